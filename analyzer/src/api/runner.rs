//! Runs queries: on threads with room to recurse, and again once the files they want are read.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

use crate::db::{Database, Db, Snapshot, Wanted, WantedFolder, is_source, summary};
use crate::files::{Content, FileId, Listing};
use crate::limits;

/// A change to the [`AnalysisHost`](crate::AnalysisHost) came before the answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the question was cancelled by a change")]
pub struct Cancelled;

/// An answer, unless a change came first.
pub type Cancellable<T> = Result<T, Cancelled>;

/// Where the files that no overlay covers come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Disk {
    Real,
    Empty,
}

impl Disk {
    pub(super) fn read(self, path: &Path) -> Content {
        match self {
            Self::Real => Content::read(path),
            Self::Empty => Content::Missing,
        }
    }

    /// What lies in `folder`, where each of `overlays` counts as a file.
    pub(super) fn list(self, folder: &Path, overlays: &Overlays) -> Listing {
        let mut listing = match self {
            Self::Real => Listing::read(folder),
            Self::Empty => Listing::default(),
        };
        overlays
            .keys()
            .for_each(|file| listing.lead_to(folder, file));
        listing
    }
}

/// The text of each file whose content on disk does not count.
pub(super) type Overlays = BTreeMap<PathBuf, Content>;

/// The threads that every host of the process shares.
pub(super) fn shared_pool() -> Result<Arc<ThreadPool>, ThreadPoolBuildError> {
    static POOL: OnceLock<Arc<ThreadPool>> = OnceLock::new();
    if let Some(pool) = POOL.get() {
        return Ok(pool.clone());
    }

    let builder = ThreadPoolBuilder::new().stack_size(limits::STACK_SIZE);
    let pool = builder
        .thread_name(|index| format!("cdi-analyzer-{index}"))
        .build()?;
    Ok(POOL.get_or_init(|| Arc::new(pool)).clone())
}

#[derive(Clone)]
pub(super) struct Runner {
    pub(super) snapshot: Snapshot,
    pub(super) disk: Disk,
    pub(super) overlays: Arc<Overlays>,
    pub(super) pool: Arc<ThreadPool>,
    /// Whether every crate has been lowered since an outline last changed.
    pub(super) is_lowered: Arc<AtomicBool>,
}

impl Runner {
    /// Runs `query`, perhaps several times.
    pub(super) fn run<T: Send>(&self, query: impl Fn(&dyn Db) -> T + Sync) -> Cancellable<T> {
        self.pool
            .install(|| self.attempt(&self.snapshot.database(), &query))
    }

    /// Runs `query` for each of `subjects` in parallel, so that its answers are there when asked for.
    ///
    /// No query may do this itself: a thread that steals work while it holds a query could come
    /// to wait for that very query.
    pub(super) fn prepare<S: Sync>(
        &self,
        subjects: &[S],
        query: impl Fn(&dyn Db, &S) + Sync,
    ) -> Cancellable<()> {
        let each = |db: &mut Database, subject| self.attempt(db, &|db| query(db, subject));
        self.pool.install(|| {
            subjects
                .par_iter()
                .try_for_each_init(|| self.snapshot.database(), each)
        })
    }

    fn attempt<T>(&self, db: &Database, query: &dyn Fn(&dyn Db) -> T) -> Cancellable<T> {
        loop {
            let payload = match catch_unwind(AssertUnwindSafe(|| query(db))) {
                Ok(answer) => return Ok(answer),
                Err(payload) => payload,
            };

            if let Some(WantedFolder(path)) = payload.downcast_ref() {
                self.list(db, path);
                continue;
            }
            match (payload.downcast_ref(), payload.downcast_ref()) {
                (Some(Wanted(paths)), _) => self.read_all(paths)?,
                // The thread that this one waited for gave up. If it panicked, so will this one.
                (_, Some(salsa::Cancelled::PropagatedPanic)) => {}
                (_, Some(_)) => return Err(Cancelled),
                (None, None) => resume_unwind(payload),
            }
        }
    }

    /// Reads files, and summarizes those that are source, in parallel.
    fn read_all(&self, paths: &[PathBuf]) -> Cancellable<()> {
        let each = |db: &mut Database, path: &PathBuf| {
            let file = self.open(db, path);
            self.attempt(db, &|db| {
                if is_source(path) {
                    summary(db, file);
                }
            })
        };
        paths
            .par_iter()
            .try_for_each_init(|| self.snapshot.database(), each)
    }

    fn list(&self, db: &Database, folder: &Path) {
        db.add_folder(folder, self.disk.list(folder, &self.overlays));
    }

    pub(super) fn open(&self, db: &Database, path: &Path) -> FileId {
        db.files()
            .id(path)
            .unwrap_or_else(|| db.add_file(path, self.disk.read(path)))
    }
}
