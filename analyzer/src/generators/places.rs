//! The files and folders that the strings of a generator name.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::spelling::Spelling;
use crate::db::{Db, is_source, listing};
use crate::files::{FileId, normalize};
use crate::layout::written_files;
use crate::limits;
use crate::project::Package;

/// Files and folders that exist.
#[derive(Default)]
pub(super) struct Named {
    files: BTreeSet<PathBuf>,
    folders: BTreeSet<PathBuf>,
}

impl Named {
    /// Adds what `strings` name, as paths from any of `bases`, the first of which is a package.
    pub(super) fn look_up(&mut self, db: &dyn Db, strings: &BTreeSet<SmolStr>, bases: &[&Path]) {
        let is_near = |path: &Path| {
            let is_around = bases.iter().any(|base| base.starts_with(path));
            let is_inside = bases.iter().any(|base| path.starts_with(base));
            (is_inside || path.starts_with(&db.project().workspace.root)) && !is_around
        };

        for written in strings.iter().map(|it| relative_path(it)) {
            let paths = bases.iter().map(|base| normalize(&base.join(written)));
            paths
                .filter(|it| is_near(it))
                .for_each(|it| self.add(db, it));
        }
    }

    fn add(&mut self, db: &dyn Db, path: PathBuf) {
        let Some(siblings) = path.parent().map(|parent| listing(db, parent)) else {
            return;
        };
        if siblings.files.contains(&path) {
            self.files.insert(path);
        } else if siblings.folders.contains(&path) && !is_ignored(&path) {
            self.folders.insert(path);
        }
    }

    /// The files whose text may be written out, and the folders among the source of `package`.
    pub(super) fn into_templates_and_sources(
        mut self,
        db: &dyn Db,
        package: &Package,
    ) -> (BTreeSet<PathBuf>, BTreeSet<PathBuf>) {
        let packages = db.project().workspace.packages.iter();
        let roots: FxHashSet<_> = packages.flat_map(source_folders).collect();
        let is_module =
            |file: &Path| is_source(file) && file.ancestors().any(|it| roots.contains(it));

        for folder in &self.folders {
            let files = files_under(db, folder).into_iter();
            self.files.extend(files.filter(|it| !is_module(it)));
        }
        self.folders
            .retain(|folder| source_folders(package).any(|root| folder.starts_with(root)));

        // A README shows our attributes, and is named only to become documentation.
        self.files
            .retain(|file| file.extension().is_none_or(|it| it != "md"));
        (self.files, self.folders)
    }
}

fn source_folders(package: &Package) -> impl Iterator<Item = &Path> {
    package.targets.iter().filter_map(|it| it.root.parent())
}

/// The fixed part of a path in a string, such as `"{root}/templates/{name}.rs"` or `"key=templates"`.
fn relative_path(string: &str) -> &str {
    let value = string.rsplit('=').next().unwrap_or(string);
    let below = match value.split_once('}') {
        Some((start, rest)) if start.starts_with('{') => rest,
        _ => value,
    };
    let fixed = match below.split_once(['{', '*']) {
        Some((start, _)) => start.rsplit_once('/').map_or("", |(folder, _)| folder),
        None => below,
    };
    fixed.trim_start_matches('/')
}

/// Whether `folder` belongs to a tool rather than to the user.
fn is_ignored(folder: &Path) -> bool {
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with('.') || name == "target" || name == "node_modules"
}

/// The folders of `package` that the strings in the `input` of a macro name.
pub(crate) fn folders_named_in(db: &dyn Db, package: &Package, input: &str) -> BTreeSet<PathBuf> {
    let mut named = Named::default();
    named.look_up(db, &Spelling::of_code(input).strings, &[package.folder()]);
    named.folders
}

/// The files in and below `folder`, nearest first, without those of other packages.
pub(crate) fn files_under(db: &dyn Db, folder: &Path) -> Vec<PathBuf> {
    let (mut files, mut folders) = (Vec::new(), vec![folder]);

    for position in 0..limits::SEARCHED_ENTRIES {
        let Some(&folder) = folders.get(position) else {
            break;
        };
        let found = listing(db, folder);
        if position == 0 || !found.files.contains(&folder.join("Cargo.toml")) {
            let room = limits::SEARCHED_ENTRIES - files.len();
            files.extend(found.files.iter().take(room).cloned());

            let inner = found.folders.iter().map(PathBuf::as_path);
            folders.extend(inner.filter(|it| !is_ignored(it)));
        }
    }
    files
}

/// Those of `files` that are a module of no target of `package`, in any build.
pub(crate) fn unreached(db: &dyn Db, package: &Package, mut files: Vec<FileId>) -> Vec<FileId> {
    for target in &package.targets {
        if files.iter().any(|&it| is_source(&db.files().path(it))) {
            let reached: FxHashSet<_> = written_files(db, &target.root).iter().collect();
            files.retain(|file| !reached.contains(file));
        }
    }
    files
}
