//! Crates: targets with their features and dependencies settled.
//!
//! A library that two deployments build differently is two crates; where they build it alike,
//! they share one, and with it all the work.

use std::collections::BTreeSet;
use std::ops::Index;
use std::path::PathBuf;

use ra_ap_syntax::Edition;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::features::Features;
use super::package::{DependencyKind, Origin, Package, PackageId, TargetKind, Workspace};
use crate::cfg::{CfgOptions, Settable};

/// A crate's dependencies have lower ids than it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct CrateId(pub(crate) u32);

#[derive(Debug)]
pub(crate) struct Crate {
    pub(crate) name: SmolStr,
    pub(crate) package: PackageId,
    pub(crate) kind: TargetKind,
    pub(crate) root: PathBuf,
    pub(crate) edition: Edition,
    /// With a build script any unknown name is in doubt here; `cfg_options` reads the script.
    pub(crate) cfg: CfgOptions,
    /// By the names that its source gives them.
    pub(crate) dependencies: Vec<(SmolStr, CrateId)>,
    pub(crate) role: Role,
    /// Whether `cdi-axum` is among its direct or indirect dependencies.
    pub(crate) may_have_handlers: bool,
    /// The procedural macro crates that it can reach and that might know of `cdi`.
    pub(crate) private_macros: Vec<CrateId>,
}

/// What a crate has to do with wiring.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// `cdi`.
    Container,
    /// `cdi-macros`.
    Macros,
    /// `cdi-axum`.
    Web,
    /// It depends on `cdi`, directly or not, and so can declare beans.
    User,
    /// It can only define types and macros that others use.
    Foreign,
}

impl Role {
    pub(crate) fn has_beans(self) -> bool {
        matches!(self, Self::Container | Self::Web | Self::User)
    }
}

impl Crate {
    pub(crate) fn dependency(&self, name: &str) -> Option<CrateId> {
        let found = self
            .dependencies
            .binary_search_by(|(known, _)| known.as_str().cmp(name));
        found.ok().map(|index| self.dependencies[index].1)
    }
}

#[derive(Debug, Default)]
pub(crate) struct CrateGraph {
    crates: Vec<Crate>,
}

impl CrateGraph {
    /// `roots` and their direct and indirect dependencies that can have beans, dependencies first.
    pub(crate) fn archives(&self, roots: impl IntoIterator<Item = CrateId>) -> Vec<CrateId> {
        let found = self.reachable(roots, |krate| {
            let dependencies = self[krate].dependencies.iter().map(|&(_, id)| id);
            dependencies
                .filter(|&id| self[id].role.has_beans())
                .collect()
        });
        found.into_iter().collect()
    }

    /// `roots` and all that `next` leads to from them.
    pub(crate) fn reachable(
        &self,
        roots: impl IntoIterator<Item = CrateId>,
        mut next: impl FnMut(CrateId) -> Vec<CrateId>,
    ) -> BTreeSet<CrateId> {
        let mut found = BTreeSet::new();
        let mut unvisited: Vec<_> = roots.into_iter().collect();
        while let Some(krate) = unvisited.pop() {
            if found.insert(krate) {
                unvisited.extend(next(krate));
            }
        }
        found
    }
}

impl Index<CrateId> for CrateGraph {
    type Output = Crate;

    fn index(&self, id: CrateId) -> &Crate {
        &self.crates[id.0 as usize]
    }
}

/// What makes two crates one.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Identity<'w> {
    unit: Unit,
    features: Vec<&'w str>,
    dependencies: Vec<(SmolStr, CrateId)>,
}

/// A target, and whether it is compiled with `cfg(test)`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Unit {
    pub(super) package: PackageId,
    pub(super) target: usize,
    pub(super) is_test: bool,
}

pub(super) struct GraphBuilder<'w> {
    workspace: &'w Workspace,
    graph: CrateGraph,
    known: FxHashMap<Identity<'w>, CrateId>,
    /// The libraries of the build that is being added.
    libraries: FxHashMap<PackageId, Option<CrateId>>,
}

impl<'w> GraphBuilder<'w> {
    pub(super) fn new(workspace: &'w Workspace) -> Self {
        Self {
            workspace,
            graph: CrateGraph::default(),
            known: FxHashMap::default(),
            libraries: FxHashMap::default(),
        }
    }

    pub(super) fn finish(self) -> CrateGraph {
        self.graph
    }

    /// Adds a crate with all its dependencies.
    pub(super) fn add_build(&mut self, unit: Unit, features: &Features<'w>) -> CrateId {
        self.libraries.clear();
        self.add(unit, features)
    }

    fn library(&mut self, package: PackageId, features: &Features<'w>) -> Option<CrateId> {
        if let Some(&known) = self.libraries.get(&package) {
            return known;
        }

        let unit = self.workspace[package].library().map(|target| Unit {
            package,
            target,
            is_test: false,
        });
        let krate = unit.map(|unit| self.add(unit, features));
        self.libraries.insert(package, krate);
        krate
    }

    fn add(&mut self, unit: Unit, features: &Features<'w>) -> CrateId {
        let identity = Identity {
            unit,
            features: features.of(unit.package).collect(),
            dependencies: self.dependencies(unit, features),
        };
        if let Some(&known) = self.known.get(&identity) {
            return known;
        }

        let id = CrateId(self.graph.crates.len() as u32);
        let krate = self.describe(id, &identity);
        self.graph.crates.push(krate);
        self.known.insert(identity, id);
        id
    }

    fn dependencies(&mut self, unit: Unit, features: &Features<'w>) -> Vec<(SmolStr, CrateId)> {
        let package = &self.workspace[unit.package];
        let kind = package.targets[unit.target].kind;
        let has_development = unit.is_test || kind == TargetKind::Example;
        let mut dependencies = Vec::new();

        if let Some(own) = package.library().filter(|&library| library != unit.target) {
            let name = package.targets[own].crate_name();
            dependencies.extend(self.library(unit.package, features).map(|id| (name, id)));
        }
        for dependency in features.dependencies(unit.package) {
            let is_visible = match dependency.kind {
                DependencyKind::Normal => kind != TargetKind::ProcMacro,
                DependencyKind::Development => has_development,
                DependencyKind::Build => false,
            };
            if is_visible
                && !dependency.is_for_other_platform
                && let Some(id) = self.library(dependency.package, features)
            {
                dependencies.push((dependency.extern_name.clone(), id));
            }
        }

        dependencies.sort_unstable();
        dependencies.dedup();
        dependencies
    }

    fn describe(&self, id: CrateId, identity: &Identity<'_>) -> Crate {
        let package = &self.workspace[identity.unit.package];
        let target = &package.targets[identity.unit.target];
        let below = || identity.dependencies.iter().map(|&(_, id)| &self.graph[id]);

        let role = match (package.name.as_str(), target.kind) {
            ("cdi", TargetKind::Library) if !identity.unit.is_test => Role::Container,
            ("cdi-axum", TargetKind::Library) if !identity.unit.is_test => Role::Web,
            ("cdi-macros", TargetKind::ProcMacro) => Role::Macros,
            _ if below().any(|it| it.role.has_beans()) => Role::User,
            _ => Role::Foreign,
        };

        let mut private_macros: BTreeSet<_> =
            below().flat_map(|it| it.private_macros.clone()).collect();
        if role == Role::Foreign && may_know_of_beans(package) {
            private_macros.insert(id);
        }

        // Published crates mostly probe for the compiler, and would drown in doubt.
        let is_open = package.build_script.is_some()
            && (role == Role::User || package.origin != Origin::CratesIo);

        Crate {
            name: target.crate_name(),
            package: identity.unit.package,
            kind: target.kind,
            root: target.root.clone(),
            edition: target.edition,
            cfg: CfgOptions {
                platform: self.workspace.platform.clone(),
                features: identity.features.iter().map(|&it| it.into()).collect(),
                is_test: identity.unit.is_test,
                settable: if is_open {
                    Settable::any()
                } else {
                    Settable::default()
                },
            },
            dependencies: identity.dependencies.clone(),
            role,
            may_have_handlers: role == Role::Web || below().any(|it| it.may_have_handlers),
            private_macros: private_macros.into_iter().collect(),
        }
    }
}

/// Published macros that write beans say so in their name; any other macro has to be read.
fn may_know_of_beans(package: &Package) -> bool {
    package.is_proc_macro() && (package.origin != Origin::CratesIo || package.name.contains("cdi"))
}
