//! The snapshot, and its questions about the workspace and its files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ::line_index::LineIndex;

use super::runner::{Cancellable, Disk, Runner};
use crate::db::Db;
use crate::deployment::descriptor;
use crate::files::{Content, FileId, FileTable, normalize};
use crate::project::{Origin, Project, Role};
use crate::syntax::check_depth;

/// A snapshot of an [`AnalysisHost`](crate::AnalysisHost).
///
/// Questions run on the analyzer's own threads, and block the caller.
#[derive(Clone)]
pub struct Analysis {
    pub(super) runner: Runner,
}

impl Analysis {
    pub(super) fn new(runner: Runner) -> Self {
        Self { runner }
    }

    pub(crate) fn project(&self) -> &Project {
        &self.runner.snapshot.project
    }

    /// Runs `query`, which may be abandoned and run again.
    pub(crate) fn run<T: Send>(&self, query: impl Fn(&dyn Db) -> T + Sync) -> Cancellable<T> {
        self.runner.run(query)
    }

    /// The folder of the workspace's manifest.
    pub fn root(&self) -> &Path {
        &self.project().workspace.root
    }

    /// Whether any member of the workspace depends on `cdi`.
    pub fn uses_cdi(&self) -> bool {
        let project = self.project();
        project
            .roots
            .iter()
            .any(|root| project.graph[root.krate].role == Role::User)
    }

    /// The manifests of the packages that are not from crates.io.
    pub fn local_manifests(&self) -> Vec<PathBuf> {
        let all = self.project().workspace.packages.iter();
        all.filter(|it| it.origin != Origin::CratesIo)
            .map(|it| it.manifest.clone())
            .collect()
    }

    /// Whether `file` belongs to a member of the workspace, rather than to a dependency.
    pub(crate) fn is_in_member(&self, file: FileId) -> bool {
        let path = self.path(file);
        let around = self
            .project()
            .workspace
            .packages
            .iter()
            .filter(|it| path.starts_with(it.folder()));
        match around.max_by_key(|package| package.folder().as_os_str().len()) {
            Some(nearest) => nearest.origin == Origin::Member,
            None => path.starts_with(self.root()),
        }
    }

    /// The file at `path`, if it has an overlay or a question has needed it.
    pub fn file(&self, path: &Path) -> Option<FileId> {
        self.runner.snapshot.files.id(&self.own_path(path))
    }

    /// The file at `path`, which is read if it has not been. It may not [exist](Self::exists).
    pub fn open(&self, path: &Path) -> FileId {
        let path = self.own_path(path);
        self.runner.open(&self.runner.snapshot.database(), &path)
    }

    /// The path under which the analyzer knows, or would know, the file at `path`.
    pub(super) fn own_path(&self, path: &Path) -> PathBuf {
        let (files, path) = (&self.runner.snapshot.files, normalize(path));

        // The root has no link in it, and a `mod` item does not resolve those below it.
        let is_own = path.starts_with(self.root()) || files.id(&path).is_some();
        if is_own || self.runner.disk == Disk::Empty {
            return path;
        }
        real_path(files, path)
    }

    /// The absolute path of `file`.
    pub fn path(&self, file: FileId) -> Arc<Path> {
        self.runner.snapshot.files.path(file)
    }

    /// The path of `file` from the [root](Self::root), with `/` between its parts. That of a file
    /// outside the root is absolute.
    pub fn relative_path(&self, file: FileId) -> String {
        shown_path(self.root(), &self.path(file))
    }

    /// Whether there is a file, on disk or as an overlay.
    pub fn exists(&self, file: FileId) -> Cancellable<bool> {
        self.run(|db| *db.content(file) != Content::Missing)
    }

    /// The text of `file`: decoded, without a byte-order mark, with its line endings as saved.
    pub fn text(&self, file: FileId) -> Cancellable<Arc<str>> {
        self.run(|db| text(db, file))
    }

    /// The lines of the [text](Self::text) of `file`.
    pub fn line_index(&self, file: FileId) -> Cancellable<Arc<LineIndex>> {
        self.run(|db| line_index(db, file, ()).clone())
    }

    /// Whether `file` is shallow enough for a parser, which recurses, to read all of it.
    pub(crate) fn is_parsable(&self, file: FileId) -> Cancellable<bool> {
        self.run(|db| check_depth(&text(db, file)).is_ok())
    }
}

pub(super) fn text(db: &dyn Db, file: FileId) -> Arc<str> {
    // XML may declare that bytes which look like UTF-8 are something else.
    let has_extension = |wanted| {
        db.files()
            .path(file)
            .extension()
            .is_some_and(|it| it.eq_ignore_ascii_case(wanted))
    };

    match db.content(file) {
        Content::Text(_) if has_extension("xml") => descriptor(db, file).text.clone(),
        Content::Bytes(_) if !has_extension("rs") => descriptor(db, file).text.clone(),
        content => content.text().cloned().unwrap_or_default(),
    }
}

#[salsa::tracked(returns(ref), no_eq)]
pub(super) fn line_index(db: &dyn Db, file: FileId, _: ()) -> Arc<LineIndex> {
    Arc::new(LineIndex::new(&text(db, file)))
}

pub(super) fn shown_path(root: &Path, path: &Path) -> String {
    let shown = path.strip_prefix(root).unwrap_or(path);
    shown
        .to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/")
}

fn real_path(files: &FileTable, path: PathBuf) -> PathBuf {
    // The file may be gone or not yet there, and links below a package's folder are not followed
    // when modules are looked for. So each folder above it is tried, outermost last.
    let through = |above: &Path| {
        Some(
            dunce::canonicalize(above)
                .ok()?
                .join(path.strip_prefix(above).ok()?),
        )
    };
    let candidates: Vec<_> = path
        .ancestors()
        .filter_map(through)
        .map(|it| normalize(&it))
        .collect();
    let known = candidates
        .iter()
        .find(|candidate| files.id(candidate).is_some());
    known.or(candidates.first()).cloned().unwrap_or(path)
}
