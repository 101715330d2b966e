//! Folders as inputs of the database.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{PoisonError, RwLock};

use rustc_hash::FxHashMap;

/// What lies directly in a folder. One that is missing or unreadable has nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Listing {
    pub(crate) files: BTreeSet<PathBuf>,
    pub(crate) folders: BTreeSet<PathBuf>,
}

impl Listing {
    pub(crate) fn read(folder: &Path) -> Self {
        let mut listing = Self::default();
        for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
            // A link to a folder counts as a file, since following it could lead in a circle.
            match entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                true => listing.folders.insert(entry.path()),
                false => listing.files.insert(entry.path()),
            };
        }
        listing
    }

    /// Makes this listing of `folder` lead to `file`, if that lies below it.
    pub(crate) fn lead_to(&mut self, folder: &Path, file: &Path) {
        match file.ancestors().find(|it| it.parent() == Some(folder)) {
            Some(child) if child == file => self.files.insert(child.to_owned()),
            Some(child) => self.folders.insert(child.to_owned()),
            None => false,
        };
    }
}

#[salsa::input]
pub(crate) struct Folder {
    #[returns(ref)]
    pub(crate) listing: Listing,
}

/// Every folder that has been listed. Like the table of files, it only grows.
#[derive(Default)]
pub(crate) struct FolderTable(RwLock<FxHashMap<PathBuf, Folder>>);

impl FolderTable {
    pub(crate) fn input(&self, path: &Path) -> Option<Folder> {
        let rows = self.0.read().unwrap_or_else(PoisonError::into_inner);
        rows.get(path).copied()
    }

    /// The folders whose listings can change when a file or folder comes or goes at `path`.
    pub(crate) fn around(&self, path: &Path) -> Vec<(PathBuf, Folder)> {
        let rows = self.0.read().unwrap_or_else(PoisonError::into_inner);
        rows.iter()
            .filter(|(known, _)| known.starts_with(path) || path.starts_with(known))
            .map(|(known, &folder)| (known.clone(), folder))
            .collect()
    }

    /// Adds the folder that `make` gives, unless another thread was first.
    pub(crate) fn insert(&self, path: &Path, make: impl FnOnce() -> Folder) {
        let mut rows = self.0.write().unwrap_or_else(PoisonError::into_inner);
        rows.entry(path.to_owned()).or_insert_with(make);
    }
}
