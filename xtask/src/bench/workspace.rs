//! What the generated Cargo workspaces have in common.

use std::fs;
use std::path::{Path, PathBuf};

use crate::shell::{project_root, write};

/// Where generated code and its builds are kept from one run to the next.
pub(super) fn work_folder() -> PathBuf {
    project_root().join("target/bench")
}

/// The manifest line that depends on this project's container.
pub(super) fn container_dependency() -> String {
    format!(
        "cdi = {{ path = {:?} }}\n",
        project_root().join("container")
    )
}

pub(super) fn package_manifest(name: &str, dependencies: &str) -> String {
    format!(
        "[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition = \"2024\"\n\n\
         [dependencies]\n{dependencies}"
    )
}

/// Starts a new workspace on the library versions of the `lock` file.
pub(super) fn seed_lock_file(folder: &Path, lock: &Path) -> anyhow::Result<()> {
    let own = folder.join("Cargo.lock");
    if own.exists() {
        return Ok(());
    }
    write(&own, &fs::read_to_string(lock)?)
}
