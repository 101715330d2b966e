//! The Cargo package `app`, in which the analyzer and the container find the Rust of a wiring.

use std::path::{Path, PathBuf};

use crate::package::{manifest, write_workspace};
use crate::shell::write;
use crate::weld::text::rust;

/// Writes the package with an empty `main`.
pub(super) fn create(folder: &Path) -> anyhow::Result<PathBuf> {
    let manifest =
        manifest("app") + "\n[workspace]\n\n[profile.dev.build-override]\nopt-level = 1\n";

    let package = folder.join("app");
    write_workspace(&package, &manifest)?;
    write(&package.join("src/main.rs"), "fn main() {}\n")?;
    write(&package.join("src/vocabulary.rs"), rust::VOCABULARY)?;
    Ok(package)
}
