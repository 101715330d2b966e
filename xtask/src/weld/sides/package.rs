//! The Cargo package `app`, in which the analyzer and the container find the Rust of a wiring.

use std::fs;
use std::path::{Path, PathBuf};

use crate::shell::{project_root, write};
use crate::weld::text::rust;

/// Writes the package with an empty `main`, and the library versions that the project locks.
pub(super) fn create(folder: &Path) -> anyhow::Result<PathBuf> {
    let container = project_root().join("container");
    let manifest = format!(
        "[package]\nname = \"app\"\nversion = \"0.0.0\"\nedition = \"2024\"\n\n\
         [dependencies]\ncdi = {{ path = {container:?} }}\n\n\
         [profile.dev]\ndebug = false\nincremental = false\n\n\
         [profile.dev.build-override]\nopt-level = 1\n\n\
         [workspace]\n"
    );

    let package = folder.join("app");
    write(&package.join("Cargo.toml"), &manifest)?;
    write(&package.join("src/main.rs"), "fn main() {}\n")?;
    write(&package.join("src/vocabulary.rs"), rust::VOCABULARY)?;
    fs::copy(
        project_root().join("Cargo.lock"),
        package.join("Cargo.lock"),
    )?;
    Ok(package)
}
