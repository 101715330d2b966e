//! What Cargo says about a workspace: which crates there are, and how each is compiled.

mod cargo;
mod conditions;
mod config;
mod environment;
mod error;
mod features;
mod graph;
mod levels;
pub(crate) mod metadata;
mod options;
mod package;
mod platform;
mod resolver;
mod selection;
mod tools;

use std::path::{Path, PathBuf};

use cdi_grammar::{Code, Level};

pub(crate) use self::conditions::Presence;
pub use self::config::cargo_configuration_files;
use self::environment::Environment;
pub use self::error::LoadError;
pub(crate) use self::graph::{Crate, CrateGraph, CrateId, Role};
pub use self::options::Options;
pub(crate) use self::package::{
    Dependency, DependencyKind, Origin, Package, PackageId, Target, TargetKind, Workspace,
};
pub use self::selection::DeploymentKind;
pub(crate) use self::selection::Root;
pub use self::tools::download_folders;

/// A workspace and the part of it that is checked. It does not change while a database lives.
#[derive(Debug)]
pub(crate) struct Project {
    pub(crate) workspace: Workspace,
    pub(crate) graph: CrateGraph,
    /// The targets that may be deployments, then the libraries.
    pub(crate) roots: Vec<Root>,
    /// `[workspace.metadata.cdi]`.
    pub(crate) levels: Vec<(Code, Level)>,
    /// The descriptors that are added to every deployment.
    pub(crate) descriptors: Vec<PathBuf>,
    /// See [`Options::leaves_groups_open`].
    pub(crate) leaves_groups_open: bool,
    pub(crate) environment: Environment,
}

impl Project {
    /// Asks Cargo about the workspace at or around `path`.
    pub(crate) fn load(path: &Path, options: &Options) -> Result<Self, LoadError> {
        let (manifest, folder) = cargo::locate(options.manifest_path.as_deref().unwrap_or(path))?;
        let workspace = cargo::describe(&manifest, options)?;

        let mut options = options.clone();
        for descriptor in &mut options.descriptors {
            *descriptor = cargo::canonical(descriptor)?;
        }
        Self::new(workspace, &folder, &options)
    }

    /// Selects the packages of `workspace` that lie under `folder`, or that `options` name.
    pub(crate) fn new(
        workspace: Workspace,
        folder: &Path,
        options: &Options,
    ) -> Result<Self, LoadError> {
        let (graph, roots) = selection::select(&workspace, folder, options)?;
        Ok(Self {
            levels: levels::read(&workspace)?,
            descriptors: options.descriptors.clone(),
            leaves_groups_open: options.leaves_groups_open,
            environment: Environment::of_process(),
            workspace,
            graph,
            roots,
        })
    }

    pub(crate) fn package_of(&self, krate: CrateId) -> &Package {
        &self.workspace[self.graph[krate].package]
    }
}
