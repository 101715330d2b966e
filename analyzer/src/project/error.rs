//! Why a workspace could not be loaded.

use std::io;
use std::path::PathBuf;

/// Why a workspace could not be loaded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LoadError {
    /// A path that the user gave leads nowhere.
    #[error("cannot read `{}`", path.display())]
    Unreadable {
        /// The path.
        path: PathBuf,
        /// The reason.
        source: io::Error,
    },
    /// The path is in no Cargo package or workspace.
    #[error("there is no `Cargo.toml` in `{}` or any folder above it", .0.display())]
    NoManifest(PathBuf),
    /// Cargo or rustc could not be started.
    #[error("cannot run `{program}`")]
    NotStarted {
        /// The program.
        program: String,
        /// The reason.
        source: io::Error,
    },
    /// Cargo or rustc refused, or said something that makes no sense.
    #[error("`{command}` failed for `{}`:\n{message}", manifest.display())]
    Failed {
        /// The command.
        command: &'static str,
        /// The manifest that it was asked about.
        manifest: PathBuf,
        /// What it said.
        message: String,
    },
    /// A file of Cargo's configuration is not TOML.
    #[error("cannot read Cargo's configuration in `{}`: {message}", file.display())]
    CargoConfiguration {
        /// The file.
        file: PathBuf,
        /// What is wrong.
        message: String,
    },
    /// The options select something that the workspace does not have.
    #[error("{0}")]
    Selection(String),
    /// `[workspace.metadata.cdi]` is malformed.
    #[error("invalid `[workspace.metadata.cdi]` in `{}`: {message}", manifest.display())]
    Configuration {
        /// The workspace's manifest.
        manifest: PathBuf,
        /// What is wrong.
        message: String,
    },
    /// `[package.metadata.cdi]` is malformed.
    #[error("invalid `[package.metadata.cdi]` in `{}`: {message}", manifest.display())]
    PackageConfiguration {
        /// The package's manifest.
        manifest: PathBuf,
        /// What is wrong.
        message: String,
    },
    /// The threads that run queries could not be started.
    #[error("cannot start threads")]
    Threads(#[from] rayon::ThreadPoolBuildError),
}
