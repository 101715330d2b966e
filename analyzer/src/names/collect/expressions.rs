//! Macros that are called inside expressions. They are not expanded, since that would take parsing
//! most bodies; the rare one that declares a bean becomes an obstacle.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Collector, Site};
use crate::cfg::Truth;
use crate::files::Place;
use crate::names::def::{Gap, MacroDef, ModuleRef, Namespace, Res};
use crate::names::{Resolver, Search};
use crate::project::Role;
use crate::summary::{Mark, Path};
use crate::syntax::{Sign, called_macros, has_our_attribute};

/// A call that waits until every macro of the crate is known.
pub(super) struct InnerCall {
    pub(super) site: Site,
    pub(super) path: Path,
    pub(super) place: Place,
    pub(super) textual: Option<usize>,
}

impl Collector<'_> {
    pub(super) fn mark(&mut self, site: &Site, mark: &Mark) {
        let is_off = mark
            .conditions
            .iter()
            .any(|it| self.cfg.check(it) == Truth::No);
        if is_off || site.existence.is_disabled() || self.krate.role != Role::User {
            return;
        }

        let place = site.source.place(mark.anchor);
        match &mark.sign {
            Sign::Macro(path) => self.inner_calls.push(InnerCall {
                site: site.clone(),
                path: Path::plain(path.iter().cloned()),
                place,
                textual: self.macros.textual,
            }),
            Sign::Declaration => {
                let description = "the input of a macro is not read in this position";
                self.add_unread(site, place, description.into());
            }
        }
    }

    pub(super) fn settle_inner_calls(&mut self) {
        let calls = std::mem::take(&mut self.inner_calls);
        let mut resolver = Resolver::over(self.db, self.id, &self.tree);
        let mut verdicts = FxHashMap::default();

        let mut declaring = Vec::new();
        for call in &calls {
            let module = self.module_ref(call.site.module);
            if let Some(def) = self.by_example(&mut resolver, module, &call.path, call.textual)
                && *verdicts
                    .entry(def)
                    .or_insert_with_key(|def| self.declares(&mut resolver, def, call.textual))
            {
                declaring.push(call);
            }
        }

        for call in declaring {
            let name = call.path.last();
            let description = format!("the macro `{name}!` is not expanded in this position");
            self.add_unread(&call.site, call.place, description);
        }
    }

    /// Records that the macro call at `place` has declarations that were not read.
    fn add_unread(&mut self, site: &Site, place: Place, description: String) {
        let gap = Arc::new(Gap::new(description, place));
        if !site.existence.is_disabled() {
            self.tree.gaps.push(gap.clone());
            self.tree.unread_declarations.push(gap);
        }
    }

    /// Whether `def`, or a macro that it calls, writes one of our attributes.
    fn declares(
        &self,
        resolver: &mut Resolver<'_>,
        def: &Arc<MacroDef>,
        textual: Option<usize>,
    ) -> bool {
        let (mut unvisited, mut seen) = (vec![def.clone()], FxHashSet::default());

        while let Some(def) = unvisited.pop() {
            if has_our_attribute(&def.rules) {
                return true;
            }
            for name in called_macros(&def.rules).filter(|&it| seen.insert(it.to_owned())) {
                let (root, path) = (ModuleRef::root(def.krate), Path::plain([name.into()]));
                unvisited.extend(self.by_example(resolver, root, &path, textual));
            }
        }
        false
    }

    /// The `macro_rules!` macro that `path` means.
    fn by_example(
        &self,
        resolver: &mut Resolver<'_>,
        module: ModuleRef,
        path: &Path,
        textual: Option<usize>,
    ) -> Option<Arc<MacroDef>> {
        let in_scope = path.as_name().and_then(|it| self.macros.find(it, textual));
        in_scope.or_else(|| {
            match resolver.resolve(module, path, Namespace::Macros, Search::NearBeans) {
                Ok(Res::Macro(def)) => Some(def),
                _ => None,
            }
        })
    }
}
