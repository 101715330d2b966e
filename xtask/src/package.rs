//! Cargo packages for generated code.

use std::fs;
use std::path::Path;

use crate::shell::{project_root, write};

/// The manifest of a package that depends on this project's `cdi`.
pub(crate) fn manifest(name: &str) -> String {
    let container = project_root().join("container");
    format!(
        "[package]\nname = {name:?}\nversion = \"0.0.0\"\nedition = \"2024\"\n\n\
         [dependencies]\ncdi = {{ path = {container:?} }}\n"
    )
}

/// Makes `folder` a workspace that is quick to build, with the library versions that the project
/// locks. `manifest` has no `[profile.dev]`.
pub(crate) fn write_workspace(folder: &Path, manifest: &str) -> anyhow::Result<()> {
    let manifest = format!("{manifest}\n[profile.dev]\ndebug = false\nincremental = false\n");
    write(&folder.join("Cargo.toml"), &manifest)?;
    fs::copy(project_root().join("Cargo.lock"), folder.join("Cargo.lock"))?;
    Ok(())
}
