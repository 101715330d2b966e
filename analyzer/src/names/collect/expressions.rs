//! Macros that are called inside expressions. They are not expanded, since that would take parsing
//! most bodies; the rare one that declares a bean becomes an obstacle.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Collector, Site};
use crate::files::Place;
use crate::names::def::{Gap, MacroDef, ModuleId, ModuleRef, Namespace, Res};
use crate::names::{Resolver, Search};
use crate::project::{Crate, CrateId};
use crate::summary::Path;
use crate::syntax::{Sign, called_macros, has_our_attribute, skim, starts_path_with_input};

/// A call that waits until every macro of the crate is known.
pub(super) struct InnerCall<'a> {
    pub(super) site: Site<'a>,
    pub(super) path: Path,
    pub(super) place: Place,
    pub(super) textual: Option<usize>,
}

/// A dependency whose name is given to the macro at `path`.
pub(super) struct CrateArgument {
    pub(super) krate: CrateId,
    pub(super) module: ModuleId,
    pub(super) path: Path,
    pub(super) textual: Option<usize>,
}

impl<'a> Collector<'a> {
    pub(super) fn settle_inner_calls(&mut self) {
        self.link_arguments();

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

        for def in verdicts.keys().filter(|def| def.krate != self.id) {
            let named = crates_named_in(&def.rules, self.krate);
            self.tree.named_crates.extend(named);
        }
        for call in declaring {
            let name = call.path.last();
            let description = format!("the macro `{name}!` is not expanded in this position");
            self.add_unread(&call.site, call.place, description);
        }
    }

    /// Links the crates whose names a macro may put at the head of a path.
    fn link_arguments(&mut self) {
        let mut arguments = std::mem::take(&mut self.marks.arguments);
        let mut resolver = Resolver::over(self.db, self.id, &self.tree);

        arguments.retain(|it| {
            let module = self.module_ref(it.module);
            let def = self.by_example(&mut resolver, module, &it.path, it.textual);
            def.is_some_and(|def| starts_path_with_input(&def.rules))
        });
        let named = arguments.iter().map(|it| it.krate);
        self.tree.named_crates.extend(named);
    }

    /// Records that the macro call at `place` has declarations that were not read.
    pub(super) fn add_unread(&mut self, site: &Site<'a>, place: Place, description: String) {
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

/// The dependencies of `user` that `rules` name when it calls their macro.
fn crates_named_in(rules: &str, user: &Crate) -> impl Iterator<Item = CrateId> {
    let signs = skim(rules, &|name| user.dependency(name).is_some()).signs;
    signs.into_iter().filter_map(|(_, sign)| match sign {
        Sign::Crate { name, .. } => user.dependency(&name),
        _ => None,
    })
}
