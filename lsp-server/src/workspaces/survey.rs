//! A look at what Cargo would read, to tell whether it is worth running.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use cdi_analyzer::cargo_configuration_files;
use walkdir::WalkDir;

use super::discovery::{MANIFEST, is_skipped};
use crate::folders::Link;

const LOCK_FILE: &str = "Cargo.lock";
const TOOLCHAIN_FILES: [&str; 2] = ["rust-toolchain", "rust-toolchain.toml"];

#[derive(Clone, Debug, Default)]
pub(super) struct Survey {
    layout: Digest,
    configuration: Digest,
    lock_file: Digest,
    /// The manifests of path dependencies outside the root, which only Cargo can name.
    outside: (Vec<PathBuf>, Digest),
    pub(super) links: Vec<Link>,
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

        let (mut layout, mut links) = (Digest::default(), Vec::new());
        for entry in below.flatten() {
            let path = entry.path();
            if entry.path_is_symlink() {
                links.push(Link::at(path.to_owned()));
            }
            if path.ends_with(MANIFEST) {
                layout.add_file(path);
            } else if entry.file_type().is_file() && may_be_a_target(path) {
                layout.add(path, &[]);
            }
        }

        let toolchains =
            (root.ancestors()).flat_map(|it| TOOLCHAIN_FILES.map(|name| it.join(name)));
        Self {
            layout,
            configuration: Digest::of(toolchains.chain(cargo_configuration_files(root))),
            lock_file: Digest::of([root.join(LOCK_FILE)]),
            outside: Default::default(),
            links,
        }
    }

    /// Cargo may write the lock file, and that is no reason to run it again.
    pub(super) fn after_cargo(self, root: &Path, manifests: impl Iterator<Item = PathBuf>) -> Self {
        let outside: Vec<_> = manifests.filter(|it| !it.starts_with(root)).collect();
        let digest = Digest::of(&outside);
        Self {
            lock_file: Digest::of([root.join(LOCK_FILE)]),
            outside: (outside, digest),
            ..self
        }
    }

    /// Whether loading the workspace `now` would give what it gave.
    pub(super) fn still_holds(&self, now: &Self) -> bool {
        let digests = |it: &Self| [it.layout, it.configuration, it.lock_file];
        let (outside, digest) = &self.outside;
        digests(self) == digests(now) && self.links == now.links && Digest::of(outside) == *digest
    }

    pub(super) fn mentions_cdi(&self) -> bool {
        self.layout.mentions_cdi || self.lock_file.mentions_cdi
    }
}

impl Digest {
    fn of(files: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        let mut digest = Self::default();
        (files.into_iter()).for_each(|it| digest.add_file(it.as_ref()));
        digest
    }

    fn add_file(&mut self, path: &Path) {
        if path.is_file() {
            self.add(path, &fs::read(path).unwrap_or_default());
        }
    }

    fn add(&mut self, path: &Path, content: &[u8]) {
        let mut hasher = DefaultHasher::new();
        (self.hash, path, content).hash(&mut hasher);
        self.hash = hasher.finish();
        self.mentions_cdi |= content
            .split(|byte| !byte.is_ascii_alphanumeric())
            .any(|word| word == b"cdi");
    }
}

/// Whether a change to the content of this file can change a survey. Cargo's configuration may
/// include any TOML file.
pub(super) fn is_read_by_cargo(path: &Path) -> bool {
    let mut names = TOOLCHAIN_FILES.iter().chain(&[LOCK_FILE, ".cargo/config"]);
    path.extension().is_some_and(|it| it == "toml") || names.any(|name| path.ends_with(name))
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
