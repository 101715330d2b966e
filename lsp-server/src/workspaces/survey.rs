//! A look at what Cargo would read, to tell whether it is worth running.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use walkdir::WalkDir;

use super::discovery::{MANIFEST, is_skipped};

const LOCK_FILE: &str = "Cargo.lock";

/// Two are equal when Cargo would describe the workspace in the same way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Survey {
    layout: Digest,
    lock_file: Digest,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Digest {
    hash: u64,
    mentions_cdi: bool,
}

impl Survey {
    pub(super) fn of(root: &Path) -> Self {
        let below = WalkDir::new(root)
            .follow_links(true)
            .sort_by_file_name()
            .into_iter();
        let below = below.filter_entry(|it| {
            it.depth() == 0 || !it.file_type().is_dir() || !is_skipped(it.path())
        });

        let mut layout = Digest::default();
        for entry in below.flatten().filter(|entry| entry.file_type().is_file()) {
            if is_configuration(entry.path()) {
                layout.add(entry.path(), &fs::read(entry.path()).unwrap_or_default());
            } else if may_be_a_target(entry.path()) {
                layout.add(entry.path(), &[]);
            }
        }
        Self {
            layout,
            ..Self::default()
        }
        .with_lock_file_of(root)
    }

    /// Cargo may write the lock file, and that is no reason to run it again.
    pub(super) fn with_lock_file_of(self, root: &Path) -> Self {
        let path = root.join(LOCK_FILE);
        let mut lock_file = Digest::default();
        if path.is_file() {
            lock_file.add(&path, &fs::read(&path).unwrap_or_default());
        }
        Self { lock_file, ..self }
    }

    pub(super) fn mentions_cdi(self) -> bool {
        self.layout.mentions_cdi || self.lock_file.mentions_cdi
    }
}

impl Digest {
    fn add(&mut self, path: &Path, content: &[u8]) {
        let mut hasher = DefaultHasher::new();
        (self.hash, path, content).hash(&mut hasher);
        self.hash = hasher.finish();
        self.mentions_cdi |= content
            .split(|byte| !byte.is_ascii_alphanumeric())
            .any(|word| word == b"cdi");
    }
}

/// Whether a change to the content of this file can change a survey.
pub(super) fn is_read_by_cargo(path: &Path) -> bool {
    is_configuration(path) || path.ends_with(LOCK_FILE)
}

fn is_configuration(path: &Path) -> bool {
    [MANIFEST, ".cargo/config.toml", "rust-toolchain.toml"]
        .iter()
        .any(|name| path.ends_with(name))
}

/// Whether Cargo may take the file for a target without being told.
fn may_be_a_target(path: &Path) -> bool {
    let is_in = |folder| path.parent().is_some_and(|parent| parent.ends_with(folder));
    ["main.rs", "lib.rs", "build.rs"]
        .iter()
        .any(|name| path.ends_with(name))
        || (path.extension().is_some_and(|it| it == "rs")
            && ["bin", "examples", "tests"].into_iter().any(is_in))
}
