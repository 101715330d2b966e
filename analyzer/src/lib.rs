//! Static analysis of `cdi` wiring: from the files of a Cargo workspace to the model that
//! `cdi-rules` judges, without building or running anything.
//!
//! An [`AnalysisHost`] holds the state and takes changes. An [`Analysis`] is a snapshot of it that
//! answers questions, and that a change cancels.
//!
//! ```
//! use cdi_analyzer::{Code, Fixture};
//!
//! let Fixture { host, .. } = Fixture::new(
//!     "use cdi::prelude::*;
//!      trait Clock {}
//!      #[bean] struct Report { #[inject] clock: Arc<dyn Clock> }",
//! );
//! let report = host.analysis().check(None).unwrap();
//! assert_eq!(report.diagnostics[0].code, Code::UnsatisfiedDependency);
//! ```
//!
//! This crate is an implementation detail of `cdi-lint` and has no stable interface.

// salsa's macros test for a platform that this rustc does not know.
#![allow(unexpected_cfgs)]

// Each layer uses only those above it.
mod cache;
mod fingerprint;
mod limits;

mod cfg;
mod files;
mod syntax;

mod project;
mod summary;

mod body;

mod db;
mod finding;

mod layout;

mod generators;

mod names;

mod functions;
mod types;

mod declarations;

mod flow;

mod program;

mod deployment;

mod api;

#[cfg(test)]
mod survey;

mod fixes;

mod ide;

pub use cdi_rules::profiles::Profiles;
pub use cdi_rules::{Code, Severity};
pub use line_index::LineIndex;
pub use ra_ap_syntax::{TextRange, TextSize};

pub use self::api::*;
pub use self::deployment::{Context, DeploymentId};
pub use self::files::{FileId, FilePosition, FileRange, TextEdit};
pub use self::fixes::{Fix, NewFile};
pub use self::ide::*;
pub use self::project::{
    DeploymentKind, LoadError, Options, cargo_configuration_files, download_folders,
};
