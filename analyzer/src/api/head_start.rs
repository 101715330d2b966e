//! Summarizes source files while Cargo is still being asked which of them matter.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::ThreadPool;
use walkdir::{DirEntry, WalkDir};

use crate::cache::Cache;
use crate::db::{is_source, parse};
use crate::files::Content;
use crate::summary::Summarized;

pub(super) type Summaries = Vec<(PathBuf, Content, Summarized)>;

/// Gives what `wait` does, and the files under `folder` that there was time for meanwhile.
pub(super) fn during<T>(
    pool: &ThreadPool,
    folder: &Path,
    wait: impl FnOnce() -> T,
) -> (T, Summaries) {
    let Ok(folder) = dunce::canonicalize(folder) else {
        return (wait(), Vec::new());
    };
    let entries = WalkDir::new(folder).into_iter().filter_entry(is_promising);
    let (entries, read) = (Cache::new(entries), Cache::<Summaries>::default());
    let is_over = AtomicBool::new(false);

    let work = || {
        while !is_over.load(Ordering::Relaxed) {
            let Some(entry) = entries.lock().next() else {
                break;
            };
            let file = entry.ok().filter(|it| it.file_type().is_file());
            if let Some(path) = file.map(DirEntry::into_path).filter(|it| is_source(it)) {
                let content = Content::read(&path);
                let summarized = parse(&content);
                read.lock().push((path, content, summarized));
            }
        }
    };
    let answer = pool.in_place_scope(|scope| {
        // Cargo needs a core of its own.
        (1..pool.current_num_threads()).for_each(|_| scope.spawn(|_| work()));
        let answer = wait();
        is_over.store(true, Ordering::Relaxed);
        answer
    });
    (answer, std::mem::take(&mut *read.lock()))
}

fn is_promising(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    let is_rarely_read = matches!(
        &*name,
        "target" | "vendor" | "node_modules" | "tests" | "benches"
    );
    entry.depth() == 0 || !(is_rarely_read || name.starts_with('.'))
}
