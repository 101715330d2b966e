//! What the code of a crate does wherever it stands: naming crates, and making calls.

use rustc_hash::{FxHashMap, FxHashSet};

use super::expressions::{CrateArgument, InnerCall};
use super::{Collector, Site};
use crate::cfg::Truth;
use crate::names::def::{ModuleId, ModuleRef, Namespace, Res};
use crate::names::{Resolver, Search};
use crate::project::{CrateId, Role};
use crate::summary::{Mark, Name, Path, Setting};
use crate::syntax::{Sign, has_word, is_expression_macro};

#[derive(Default)]
pub(super) struct State {
    /// The names of dependencies that paths start with.
    crate_names: Vec<CrateName>,
    /// Those of them that stand in plain code.
    plain_names: FxHashSet<Name>,
    /// The macros that are called or imported anywhere.
    pub(super) used_macros: FxHashSet<Name>,
    pub(super) arguments: Vec<CrateArgument>,
}

struct CrateName {
    name: Name,
    /// Nothing for a path that starts with `::`.
    scope: Option<ModuleId>,
    /// The macro in whose rules it stands.
    rules: Option<Name>,
}

impl<'a> Collector<'a> {
    /// `is_expanded` tells whether it is in the input of a call whose expansion has been collected.
    pub(super) fn mark(&mut self, site: &Site<'a>, mark: &Mark, is_expanded: bool) {
        let is_off = |cfg| self.krate.cfg.check(cfg) == Truth::No;
        if site.existence.is_disabled() || mark.conditions.iter().any(is_off) {
            return;
        }

        match &mark.sign {
            Sign::Crate { .. } | Sign::Argument(..) if is_expanded => {}
            Sign::Crate { name, is_global } => self.name_crate(site, mark, name, *is_global),
            Sign::Macro(path) => self.mark_call(site, mark, path),
            _ if self.krate.role != Role::User => {}
            Sign::Argument(path, name) => self.mark_argument(site, mark, path, name),
            Sign::Declaration => {
                if let Some(anchor) = mark.anchor.filter(|_| mark.setting == Setting::Code) {
                    let description = "the input of a macro is not read in this position";
                    self.add_unread(site, site.source.place(anchor), description.into());
                }
            }
            // The expansion of a statement does not tell which function it is in.
            _ if is_expanded && !self.tree[site.module].is_block => {}
            Sign::Builder(candidate) => self.builder.add_call(site, mark, candidate),
            Sign::Returns(function, ty) => self.builder.add_result(site, function, ty),
        }
    }

    fn mark_call(&mut self, site: &Site<'a>, mark: &Mark, path: &[Name]) {
        self.marks.used_macros.extend(path.last().cloned());

        let is_inner = mark.setting == Setting::Code && self.krate.role == Role::User;
        if let Some(anchor) = mark.anchor.filter(|_| is_inner) {
            self.inner_calls.push(InnerCall {
                site: site.clone(),
                path: Path::plain(path.iter().cloned()),
                place: site.source.place(anchor),
                textual: self.macros.textual,
            });
        }
    }

    fn mark_argument(&mut self, site: &Site<'a>, mark: &Mark, path: &[Name], name: &Name) {
        let krate = self.krate.dependency(name);
        if let Some(krate) = krate.filter(|_| !matches!(mark.setting, Setting::Rules(_))) {
            self.marks.arguments.push(CrateArgument {
                krate,
                module: site.module,
                path: Path::plain(path.iter().cloned()),
                textual: self.macros.textual,
            });
        }
    }

    fn name_crate(&mut self, site: &Site<'a>, mark: &Mark, name: &Name, is_global: bool) {
        if mark.setting == Setting::Code {
            self.marks.plain_names.insert(name.clone());
        }
        self.marks.crate_names.push(CrateName {
            name: name.clone(),
            scope: (!is_global).then_some(site.module),
            rules: match &mark.setting {
                Setting::Rules(name) => Some(name.clone()),
                _ => None,
            },
        });
    }

    /// Whether `text` has the name of a dependency with beans that no plain code has named so far.
    pub(super) fn may_link(&self, text: &str) -> bool {
        self.krate.dependencies.iter().any(|(name, krate)| {
            self.db.krate(*krate).role == Role::User
                && !self.marks.plain_names.contains(name)
                && has_word(text, name)
        })
    }

    /// A path that starts with the name of a dependency may yet mean a module of that name.
    pub(super) fn settle_named_crates(&mut self) {
        let mut has_namesake = FxHashMap::default();

        for CrateName { name, scope, rules } in std::mem::take(&mut self.marks.crate_names) {
            // The calls of a macro with a well-known name are not recorded.
            let is_used =
                |it: &Name| is_expression_macro(it) || self.marks.used_macros.contains(it);
            if !rules.as_ref().is_none_or(is_used) {
                continue;
            }

            let krate = self.krate.dependency(&name);
            let Some(krate) = krate.filter(|it| !self.tree.named_crates.contains(it)) else {
                continue;
            };

            let is_module = |(id, _)| self.tree.child(id, &name).is_some();
            let may_be_shadowed = *has_namesake
                .entry(krate)
                .or_insert_with(|| self.tree.modules().any(is_module));
            if !may_be_shadowed || scope.is_none_or(|it| self.means_crate(it, name, krate)) {
                self.tree.named_crates.insert(krate);
            }
        }
    }

    fn means_crate(&self, scope: ModuleId, name: Name, krate: CrateId) -> bool {
        let mut resolver = Resolver::over(self.db, self.id, &self.tree);
        let found = resolver.resolve(
            self.module_ref(scope),
            &Path::plain([name]),
            Namespace::Types,
            Search::NearBeans,
        );
        found
            .ok()
            .is_none_or(|res| res == Res::Module(ModuleRef::root(krate)))
    }
}
