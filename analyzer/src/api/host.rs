//! The mutable side of the facade.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rayon::ThreadPool;
use salsa::{Database as _, Setter};

use super::analysis::Analysis;
use super::head_start;
use super::runner::{Disk, Overlays, Runner, shared_pool};
use crate::db::{Database, Db, Observer, durability_of, is_outlined};
use crate::files::{Content, FileId};
use crate::project::{LoadError, Options, Project, download_folders};

/// A workspace and the changes to it.
///
/// A change cancels the questions in progress, and blocks until every [`Analysis`] is dropped.
pub struct AnalysisHost {
    db: Database,
    disk: Disk,
    pool: Arc<ThreadPool>,
    is_lowered: Arc<AtomicBool>,
    /// The path that it was loaded from.
    path: PathBuf,
    overlays: Arc<Overlays>,
}

impl AnalysisHost {
    /// Asks Cargo about the workspace at or around `path`. The packages under `path` are checked,
    /// unless `options` select others. No source is read until a question needs it.
    pub fn load(path: &Path, options: &Options) -> Result<Self, LoadError> {
        let project = Project::load(path, options)?;
        Self::new(project, path.to_owned(), Disk::Real, None)
    }

    /// As [`load`](Self::load), for a check that follows at once: sources are read while Cargo runs.
    pub fn load_for_check(path: &Path, options: &Options) -> Result<Self, LoadError> {
        let folder = options.manifest_path.as_deref().and_then(Path::parent);
        let (host, read) = head_start::during(&*shared_pool()?, folder.unwrap_or(path), || {
            Self::load(path, options)
        });
        host.inspect(|host| {
            for (path, content, summarized) in read {
                host.db.add_summarized(&path, content, summarized);
            }
        })
    }

    pub(super) fn new(
        project: Project,
        path: PathBuf,
        disk: Disk,
        observer: Option<Observer>,
    ) -> Result<Self, LoadError> {
        Ok(Self {
            db: Database::new(project, observer),
            pool: shared_pool()?,
            is_lowered: Arc::default(),
            overlays: Arc::default(),
            disk,
            path,
        })
    }

    /// A snapshot to ask questions of.
    pub fn analysis(&self) -> Analysis {
        Analysis::new(Runner {
            snapshot: self.db.snapshot(),
            disk: self.disk,
            overlays: self.overlays.clone(),
            pool: self.pool.clone(),
            is_lowered: self.is_lowered.clone(),
        })
    }

    /// Asks Cargo again, and keeps the overlays. After an error nothing has changed.
    pub fn reload(&mut self, options: &Options) -> Result<(), LoadError> {
        self.replace(Self::load(&self.path, options)?);
        Ok(())
    }

    /// Becomes `other`, and keeps the overlays.
    pub fn replace(&mut self, other: Self) {
        let old = std::mem::replace(self, other);
        for (path, content) in old.overlays.iter() {
            self.overlay(path, content.clone());
        }
    }

    /// Has `text` stand for the file at `path`, which need not exist.
    pub fn set_overlay(&mut self, path: &Path, text: &str) {
        let path = self.settle(path);
        self.overlay(&path, Content::from_buffer(text));
    }

    /// Goes back to what the disk has at `path`.
    pub fn remove_overlay(&mut self, path: &Path) {
        let path = self.settle(path);
        if Arc::make_mut(&mut self.overlays).remove(&path).is_some() {
            self.set(&path, self.disk.read(&path));
            self.list_again(&path);
        }
    }

    /// Takes note that the file or folder at `path` was created, changed or deleted.
    pub fn refresh(&mut self, path: &Path) {
        let path = self.settle(path);
        for file in self.db.files().under(&path) {
            self.read_again(file);
        }
        self.list_again(&path);
    }

    /// Takes note that anything may have changed, but for the sources that Cargo has downloaded.
    pub fn refresh_all(&mut self) {
        self.db.trigger_cancellation();
        let downloads = download_folders();
        let is_downloaded = |path: &Path| downloads.iter().any(|it| path.starts_with(it));

        let everywhere = Path::new("");
        for file in self.db.files().under(everywhere) {
            if !is_downloaded(&self.db.files().path(file)) {
                self.read_again(file);
            }
        }
        self.list_again(everywhere);
    }

    fn read_again(&mut self, file: FileId) {
        let path = self.db.files().path(file);
        if !self.overlays.contains_key(&*path) {
            self.update(file, self.disk.read(&path));
        }
    }

    /// Waits until no question can be reading files, and gives the analyzer's own path for `path`.
    fn settle(&mut self, path: &Path) -> PathBuf {
        self.db.trigger_cancellation();
        self.analysis().own_path(path)
    }

    fn overlay(&mut self, path: &Path, content: Content) {
        self.set(path, content.clone());
        let old = Arc::make_mut(&mut self.overlays).insert(path.to_owned(), content);
        if old.is_none() {
            self.list_again(path);
        }
    }

    /// Takes note that something may have come or gone at `path`.
    fn list_again(&mut self, path: &Path) {
        for (folder, input) in self.db.files().folders.around(path) {
            let listing = self.disk.list(&folder, &self.overlays);
            if *input.listing(&self.db) != listing {
                input.set_listing(&mut self.db).to(listing);
                self.is_lowered = Arc::default();
            }
        }
    }

    fn set(&mut self, path: &Path, content: Content) {
        match self.db.files().id(path) {
            Some(file) => self.update(file, content),
            None => drop(self.db.add_file(path, content)),
        }
    }

    fn update(&mut self, file: FileId, content: Content) {
        if *self.db.content(file) == content {
            return;
        }
        let input = self.db.files().input(file);
        let durability = durability_of(&self.db.files().path(file), &content);
        let setter = input.set_content(&mut self.db);
        match durability {
            Some(durability) => setter.with_durability(durability).to(content.clone()),
            None => setter.to(content.clone()),
        };

        if self.analysis().run(|db| is_outlined(db, file)) != Ok(true) {
            input.set_outline(&mut self.db).to(content);
            self.is_lowered = Arc::default();
        }
    }
}
