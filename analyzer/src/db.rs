//! The salsa database, and the queries on single files.
//!
//! No query does I/O. One that needs a file which has not been read [gives up](want), and the
//! facade reads the file and asks again. That is how dependencies are read only on demand.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use salsa::Durability;

use crate::cache::Cache;
use crate::files::{Content, File, FileId, FileTable, Folder, Listing};
use crate::project::{Crate, CrateId, Project};
use crate::summary::{Context, Summarized, Summary, summarize};

#[salsa::db]
pub(crate) trait Db: salsa::Database {
    fn project(&self) -> &Project;

    fn files(&self) -> &FileTable;

    fn krate(&self, id: CrateId) -> &Crate {
        &self.project().graph[id]
    }

    fn content(&self, file: FileId) -> &Content;
}

#[salsa::db]
#[derive(Clone)]
pub(crate) struct Database {
    storage: salsa::Storage<Self>,
    project: Arc<Project>,
    files: Arc<FileTable>,
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    fn project(&self) -> &Project {
        &self.project
    }

    fn files(&self) -> &FileTable {
        &self.files
    }

    fn content(&self, file: FileId) -> &Content {
        self.files.input(file).content(self)
    }
}

/// A database that threads can share. A change waits until none is left.
#[derive(Clone)]
pub(crate) struct Snapshot {
    storage: salsa::StorageHandle<Database>,
    pub(crate) project: Arc<Project>,
    pub(crate) files: Arc<FileTable>,
}

impl Snapshot {
    /// A handle for one thread.
    pub(crate) fn database(&self) -> Database {
        Database {
            storage: self.storage.clone().into_storage(),
            project: self.project.clone(),
            files: self.files.clone(),
        }
    }
}

/// Told the name of each query that runs.
pub(crate) type Observer = Arc<dyn Fn(&str) + Send + Sync>;

impl Database {
    pub(crate) fn new(project: Project, observer: Option<Observer>) -> Self {
        let callback = observer.map(|observer| -> Box<dyn Fn(salsa::Event) + Send + Sync> {
            Box::new(move |event| {
                if let salsa::EventKind::WillExecute { database_key } = event.kind {
                    observer(
                        format!("{database_key:?}")
                            .split('(')
                            .next()
                            .unwrap_or_default(),
                    );
                }
            })
        });

        Self {
            storage: salsa::Storage::new(callback),
            project: Arc::new(project),
            files: Arc::default(),
        }
    }

    pub(crate) fn snapshot(&self) -> Snapshot {
        Snapshot {
            storage: self.storage.clone().into_zalsa_handle(),
            project: self.project.clone(),
            files: self.files.clone(),
        }
    }

    /// Adds a file that has not been looked at before.
    pub(crate) fn add_file(&self, path: &Path, content: Content) -> FileId {
        // What is derived from dependencies alone then needs no checking after an edit.
        let workspace = &self.project.workspace;
        let is_in_member = || {
            workspace
                .members()
                .any(|(_, package)| path.starts_with(package.folder()))
        };
        let outline = match path.starts_with(&workspace.root) || is_in_member() {
            true => Durability::MEDIUM,
            false => Durability::HIGH,
        };
        let of_content = durability_of(path, &content).unwrap_or(outline);

        self.files.insert(path, || {
            File::builder(content.clone(), content)
                .content_durability(of_content)
                .outline_durability(outline)
                .new(self)
        })
    }

    /// Adds a file whose summary has been made already.
    pub(crate) fn add_summarized(&self, path: &Path, content: Content, summarized: Summarized) {
        let file = self.files.input(self.add_file(path, content.clone()));
        made_ahead(self).lock().insert(file, (content, summarized));
    }

    /// Adds a folder that has not been listed before.
    pub(crate) fn add_folder(&self, path: &Path, listing: Listing) {
        let builder = Folder::builder(listing).durability(Durability::MEDIUM);
        self.files.folders.insert(path, || builder.new(self));
    }
}

/// Low for a file that is typed in, so that a keystroke leaves alone what was read from the bodies
/// of all others. Module trees depend on the whole text of a build script.
pub(crate) fn durability_of(path: &Path, content: &Content) -> Option<Durability> {
    let is_typed_in =
        matches!(content, Content::Buffer(_)) && is_source(path) && !path.ends_with("build.rs");
    is_typed_in.then_some(Durability::LOW)
}

pub(crate) fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "rs")
}

/// What a query unwinds with when it needs files that have not been read.
pub(crate) struct Wanted(pub(crate) Vec<PathBuf>);

/// Abandons the queries in progress, which leaves no trace of them, until `paths` are read.
pub(crate) fn want(paths: Vec<PathBuf>) -> ! {
    std::panic::resume_unwind(Box::new(Wanted(paths)))
}

/// The file at `path`, which may prove to be missing.
pub(crate) fn file_at(db: &dyn Db, path: &Path) -> FileId {
    db.files()
        .id(path)
        .unwrap_or_else(|| want(vec![path.to_owned()]))
}

/// The files at `paths`. Those that have not been read are asked for together.
pub(crate) fn files_at<'p>(db: &dyn Db, paths: impl Iterator<Item = &'p Path>) -> Vec<FileId> {
    let (mut files, mut unread) = (Vec::new(), Vec::new());
    for path in paths {
        match db.files().id(path) {
            Some(file) => files.push(file),
            None => unread.push(path.to_owned()),
        }
    }
    if unread.is_empty() {
        files
    } else {
        want(unread)
    }
}

/// What a query unwinds with when it needs a folder that has not been listed.
pub(crate) struct WantedFolder(pub(crate) PathBuf);

/// What lies in the folder at `path`.
pub(crate) fn listing<'a>(db: &'a dyn Db, path: &Path) -> &'a Listing {
    match db.files().folders.input(path) {
        Some(folder) => folder.listing(db),
        None => std::panic::resume_unwind(Box::new(WantedFolder(path.to_owned()))),
    }
}

/// The declarations of a file. An edit that changes none leaves them as they are.
pub(crate) fn summary(db: &dyn Db, file: FileId) -> &Arc<Summary> {
    &parse_outline(db, db.files().input(file)).summary
}

/// The summary with its ranges, which change with nearly every edit.
pub(crate) fn positioned(db: &dyn Db, file: FileId) -> &Summarized {
    let file = db.files().input(file);
    match file.content(db) == file.outline(db) {
        true => parse_outline(db, file),
        false => parse_content(db, file),
    }
}

/// Whether the outline of `file` still tells what its content declares.
pub(crate) fn is_outlined(db: &dyn Db, file: FileId) -> bool {
    let input = db.files().input(file);
    let has_text = input.content(db).text().is_some() && input.outline(db).text().is_some();
    has_text && positioned(db, file).summary == *summary(db, file)
}

#[salsa::tracked(returns(ref), no_eq)]
fn parse_outline(db: &dyn Db, file: File) -> Summarized {
    let ready = made_ahead(db).lock().remove(&file);
    match ready.filter(|(content, _)| content == file.outline(db)) {
        Some((_, summarized)) => summarized,
        None => parse(file.outline(db)),
    }
}

#[salsa::tracked(returns(ref))]
fn made_ahead(_db: &dyn Db) -> Cache<FxHashMap<File, (Content, Summarized)>> {
    Cache::default()
}

#[salsa::tracked(returns(ref), no_eq)]
fn parse_content(db: &dyn Db, file: File) -> Summarized {
    parse(file.content(db))
}

pub(crate) fn parse(content: &Content) -> Summarized {
    summarize(content.text().map_or("", |text| text), Context::Items)
}

/// Whether a file is there, and if so why it cannot be read as Rust.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Presence {
    Readable,
    Missing,
    Unreadable(Arc<str>),
}

pub(crate) fn presence(db: &dyn Db, file: FileId) -> Presence {
    match db.files().input(file).outline(db) {
        Content::Text(_) | Content::Buffer(_) => Presence::Readable,
        Content::Missing => Presence::Missing,
        Content::Bytes(_) => Presence::Unreadable("it is not valid UTF-8".into()),
        Content::Unreadable(reason) => Presence::Unreadable(reason.clone()),
    }
}
