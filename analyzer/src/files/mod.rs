//! Files as inputs of the database, and places in them.

mod content;
mod folders;
mod location;

use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard};

use ra_ap_syntax::{TextRange, TextSize};
use rustc_hash::FxHashMap;

pub(crate) use self::content::Content;
pub(crate) use self::folders::{Folder, FolderTable, Listing};
pub(crate) use self::location::{Anchor, Anchors, Place};

/// A file that the analyzer has read. Ids last until the workspace is reloaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(u32);

/// A stretch of a file, in bytes of its [text](crate::Analysis::text).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileRange {
    /// The file.
    pub file: FileId,
    /// The stretch.
    pub range: TextRange,
}

/// A point in a file, in bytes of its [text](crate::Analysis::text).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FilePosition {
    /// The file.
    pub file: FileId,
    /// The point.
    pub offset: TextSize,
}

/// The replacement of a stretch of a file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TextEdit {
    /// What is replaced; empty for an insertion.
    pub range: FileRange,
    /// What takes its place.
    pub text: String,
}

#[salsa::input]
pub(crate) struct File {
    #[returns(ref)]
    pub(crate) content: Content,
    /// The content as it was when its summary last changed. Typing in a body leaves it alone, and
    /// it is the more durable, so salsa need not even look at what is derived from it.
    #[returns(ref)]
    pub(crate) outline: Content,
}

/// Every path that has been looked at, whether or not a file was there.
///
/// Rows are only ever added, and a query that finds none is abandoned, so salsa need not track
/// the table itself.
#[derive(Default)]
pub(crate) struct FileTable {
    rows: RwLock<Rows>,
    pub(crate) folders: FolderTable,
}

#[derive(Default)]
struct Rows {
    ids: FxHashMap<Arc<Path>, FileId>,
    files: Vec<(Arc<Path>, File)>,
}

impl FileTable {
    fn rows(&self) -> RwLockReadGuard<'_, Rows> {
        self.rows.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn id(&self, path: &Path) -> Option<FileId> {
        self.rows().ids.get(path).copied()
    }

    pub(crate) fn path(&self, id: FileId) -> Arc<Path> {
        self.rows().files[id.0 as usize].0.clone()
    }

    pub(crate) fn input(&self, id: FileId) -> File {
        self.rows().files[id.0 as usize].1
    }

    /// The files at or below `path`.
    pub(crate) fn under(&self, path: &Path) -> Vec<FileId> {
        let rows = self.rows();
        let below = rows.ids.iter().filter(|(known, _)| known.starts_with(path));
        below.map(|(_, &id)| id).collect()
    }

    /// Adds the file that `make` gives, unless another thread was first.
    pub(crate) fn insert(&self, path: &Path, make: impl FnOnce() -> File) -> FileId {
        let mut rows = self.rows.write().unwrap_or_else(PoisonError::into_inner);
        if let Some(&id) = rows.ids.get(path) {
            return id;
        }

        let id = FileId(rows.files.len() as u32);
        let path: Arc<Path> = path.into();
        rows.files.push((path.clone(), make()));
        rows.ids.insert(path, id);
        id
    }
}

/// `path` without its `.` and `..`, worked out without looking at the disk.
pub(crate) fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if normal.pop() => {}
            other => normal.push(other),
        }
    }
    normal
}
