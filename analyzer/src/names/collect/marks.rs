//! What the code of a crate does wherever it stands: naming crates, and calling the builder.

use rustc_hash::FxHashMap;

use super::{Collector, Site};
use crate::cfg::{Cfg, Truth};
use crate::names::def::{ModuleId, ModuleRef, Namespace, Res};
use crate::names::{Resolver, Search};
use crate::project::{CrateId, Role};
use crate::summary::{Mark, Name, Path};
use crate::syntax::{BuilderCall, Sign};

impl<'a> Collector<'a> {
    pub(super) fn mark(&mut self, site: &Site<'a>, mark: &Mark) {
        let is_off = |cfg| self.krate.cfg.check(cfg) == Truth::No;
        if site.existence.is_disabled() || mark.conditions.iter().any(is_off) {
            return;
        }

        match &mark.sign {
            Sign::Crate {
                name,
                is_global: true,
            } => self.tree.named_crates.extend(self.krate.dependency(name)),
            Sign::Crate { name, .. } => self.crate_names.push((site.module, name.clone())),
            Sign::Builder(..) if self.krate.role != Role::User => {}
            Sign::Builder(call, function) => {
                let is_under_test =
                    site.is_under_test || mark.conditions.iter().any(Cfg::needs_test);
                self.tree.boots_in_test |= is_under_test && *call == BuilderCall::Boot;
                self.tree.builder_calls.insert((*call, function.clone()));
            }
        }
    }

    /// A path that starts with the name of a dependency may yet mean a module of that name.
    pub(super) fn settle_named_crates(&mut self) {
        let mut has_namesake = FxHashMap::default();

        for (scope, name) in std::mem::take(&mut self.crate_names) {
            let krate = self.krate.dependency(&name);
            let Some(krate) = krate.filter(|it| !self.tree.named_crates.contains(it)) else {
                continue;
            };

            let is_module = |(id, _)| self.tree.child(id, &name).is_some();
            let may_be_shadowed = *has_namesake
                .entry(krate)
                .or_insert_with(|| self.tree.modules().any(is_module));
            if !may_be_shadowed || self.means_crate(scope, name, krate) {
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
