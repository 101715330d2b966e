//! Which Cargo workspaces the client has open, found without running Cargo.

use std::fs;
use std::path::{Path, PathBuf};

use cdi_analyzer::download_folders;
use walkdir::WalkDir;

pub(super) const MANIFEST: &str = "Cargo.toml";

/// How far below a folder that is no Cargo workspace one is looked for.
const DEEPEST: usize = 3;

/// The root of the workspace that a folder lies in, or else of those just below it.
pub(super) fn roots_of_folder(folder: &Path) -> Vec<PathBuf> {
    if let Some(root) = root_around(folder) {
        return vec![root];
    }

    let mut roots = Vec::new();
    let below = WalkDir::new(folder)
        .min_depth(1)
        .max_depth(DEEPEST)
        .into_iter();
    let mut below = below.filter_entry(|it| it.file_type().is_dir() && !is_skipped(it.path()));
    while let Some(entry) = below.next() {
        if let Ok(entry) = entry
            && entry.path().join(MANIFEST).is_file()
        {
            roots.push(entry.into_path());
            below.skip_current_dir();
        }
    }
    roots
}

/// The root of the workspace that `path` belongs to. A dependency's source has none: Cargo must
/// not be run in its own cache.
pub(super) fn root_around(path: &Path) -> Option<PathBuf> {
    if download_folders().iter().any(|it| path.starts_with(it)) {
        return None;
    }

    let package = path
        .ancestors()
        .find(|folder| folder.join(MANIFEST).is_file())?;
    let root = package
        .ancestors()
        .find(|folder| is_root_of(folder, package));
    Some(root.unwrap_or(package).to_owned())
}

fn is_root_of(folder: &Path, package: &Path) -> bool {
    let Ok(text) = fs::read_to_string(folder.join(MANIFEST)) else {
        return false;
    };
    // A manifest that is being edited stays the root that it was.
    let Ok(manifest) = text.parse::<toml::Table>() else {
        return text.contains("[workspace");
    };
    let Some(workspace) = manifest.get("workspace") else {
        return false;
    };

    let covers = |key| {
        let listed = workspace
            .get(key)
            .and_then(toml::Value::as_array)
            .into_iter()
            .flatten();
        listed
            .filter_map(toml::Value::as_str)
            .any(|it| package.starts_with(folder.join(it)))
    };
    covers("members") || !covers("exclude")
}

/// Whether a folder holds no manifest that matters: it is hidden, or a tool fills it.
pub(super) fn is_skipped(folder: &Path) -> bool {
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    (name.starts_with('.') && name != ".cargo") || is_generated(folder)
}

pub(super) fn is_generated(folder: &Path) -> bool {
    folder.ends_with("node_modules") || folder.join("CACHEDIR.TAG").exists()
}
