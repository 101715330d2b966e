//! The three that judge a wiring: Weld, our analyzer and our container.

pub(super) mod analyzer;
pub(super) mod container;
mod graph;
mod package;
pub(super) mod weld;

use std::path::PathBuf;

use crate::shell::project_root;

/// Where builds are kept from one run to the next.
pub(super) fn work_folder() -> PathBuf {
    project_root().join("target/weld")
}
