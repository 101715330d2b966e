//! Packages as their manifests describe them, before features are resolved.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Index;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ra_ap_syntax::Edition;
use smol_str::SmolStr;

use crate::cfg::Atom;

#[derive(Debug)]
pub(crate) struct Workspace {
    pub(crate) root: PathBuf,
    /// The members and everything that they depend on.
    pub(crate) packages: Vec<Package>,
    /// What rustc sets for the target platform.
    pub(crate) platform: Arc<BTreeSet<Atom>>,
    /// Whether it has `resolver = "1"`, where any dependency on any platform enables features.
    pub(crate) unifies_all_features: bool,
    /// The tables that set levels: that of the package at the root, then the workspace's.
    pub(crate) settings: Vec<serde_json::Value>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct PackageId(pub(crate) usize);

#[derive(Debug)]
pub(crate) struct Package {
    pub(crate) name: SmolStr,
    pub(crate) version: SmolStr,
    pub(crate) manifest: PathBuf,
    pub(crate) origin: Origin,
    pub(crate) features: BTreeMap<String, Vec<String>>,
    /// Those that have an effect on the target platform.
    pub(crate) dependencies: Vec<Dependency>,
    pub(crate) targets: Vec<Target>,
    pub(crate) build_script: Option<PathBuf>,
    /// The crates that it depends on only for tests, with a feature, or on some platform.
    pub(crate) conditional_crates: Vec<SmolStr>,
    /// `generated-beans`: whether its hidden code may declare beans though nothing shows it.
    pub(crate) has_generated_beans: bool,
    /// `linked-whole`: whether its `staticlib` is linked with all its object files.
    pub(crate) is_linked_whole: bool,
    /// `boots`: the names of the targets that boot a container.
    pub(crate) boots: Option<Vec<SmolStr>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Member,
    /// A path or git dependency, or one from a private registry.
    Private,
    CratesIo,
}

#[derive(Debug)]
pub(crate) struct Dependency {
    /// Its name in the manifest, which features use.
    pub(crate) key: String,
    /// Its name in source code.
    pub(crate) extern_name: SmolStr,
    pub(crate) package: PackageId,
    pub(crate) kind: DependencyKind,
    /// The `[target]` table that lists it.
    pub(crate) platform: Option<cargo_platform::Platform>,
    /// If so, it is not compiled, and only enables features under the first resolver.
    pub(crate) is_for_other_platform: bool,
    pub(crate) is_optional: bool,
    pub(crate) uses_default_features: bool,
    pub(crate) features: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum DependencyKind {
    Normal,
    Development,
    Build,
}

#[derive(Debug)]
pub(crate) struct Target {
    pub(crate) name: SmolStr,
    pub(crate) kind: TargetKind,
    pub(crate) root: PathBuf,
    pub(crate) edition: Edition,
    pub(crate) required_features: Vec<String>,
    /// Whether `cargo test` or `cargo bench` builds it with `cfg(test)`.
    pub(crate) is_tested: bool,
    /// Whether it is a library that is linked by itself, for a program in another language.
    pub(crate) is_exported: bool,
    /// Whether it is a `staticlib`.
    pub(crate) is_static: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TargetKind {
    Library,
    ProcMacro,
    Binary,
    Example,
    Test,
}

impl Workspace {
    pub(crate) fn members(&self) -> impl Iterator<Item = (PackageId, &Package)> + Clone {
        let all = self.packages.iter().enumerate();
        all.filter(|(_, package)| package.origin == Origin::Member)
            .map(|(index, package)| (PackageId(index), package))
    }

    pub(crate) fn manifest(&self) -> PathBuf {
        self.root.join("Cargo.toml")
    }
}

impl Index<PackageId> for Workspace {
    type Output = Package;

    fn index(&self, id: PackageId) -> &Package {
        &self.packages[id.0]
    }
}

impl Package {
    pub(crate) fn folder(&self) -> &Path {
        self.manifest.parent().unwrap_or(&self.manifest)
    }

    /// The position of its library among its targets.
    pub(crate) fn library(&self) -> Option<usize> {
        let is_library =
            |it: &Target| matches!(it.kind, TargetKind::Library | TargetKind::ProcMacro);
        self.targets.iter().position(is_library)
    }

    pub(crate) fn is_proc_macro(&self) -> bool {
        self.targets
            .iter()
            .any(|target| target.kind == TargetKind::ProcMacro)
    }
}

impl Target {
    pub(crate) fn crate_name(&self) -> SmolStr {
        self.name.replace('-', "_").into()
    }
}
