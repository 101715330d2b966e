//! The client's workspace folders, and with them the way between its URIs and real paths.
//!
//! Cargo reports paths with their symbolic links resolved, while a client knows a file only by
//! the path through which the user opened it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use tower_lsp::lsp_types::Url;

#[derive(Clone, Debug, Default)]
pub(crate) struct Folders {
    open: Vec<Link>,
    has_had_any: bool,
    /// The symbolic links in each Cargo workspace, by its root.
    links: BTreeMap<PathBuf, Vec<Link>>,
}

/// A path, and the same with its symbolic links resolved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Link {
    spelled: PathBuf,
    real: PathBuf,
}

impl Link {
    pub(crate) fn at(spelled: PathBuf) -> Self {
        let real = resolve(&spelled);
        Self { spelled, real }
    }
}

impl Folders {
    pub(crate) fn add(&mut self, uri: &Url) {
        self.open.extend(path_of(uri).map(Link::at));
        self.has_had_any |= !self.open.is_empty();
    }

    pub(crate) fn remove(&mut self, uri: &Url) {
        let spelled = path_of(uri);
        self.open
            .retain(|folder| Some(&folder.spelled) != spelled.as_ref());
    }

    pub(crate) fn set_links(&mut self, root: &Path, links: &[Link]) {
        self.links.insert(root.to_owned(), links.to_vec());
    }

    pub(crate) fn real_paths(&self) -> impl Iterator<Item = &Path> {
        self.open.iter().map(|folder| folder.real.as_path())
    }

    /// Whether the user works on what is at `path`. Without any folder, that is whatever is opened.
    pub(crate) fn has_in_view(&self, path: &Path) -> bool {
        !self.has_had_any || self.real_paths().any(|it| path.starts_with(it))
    }

    /// The paths by which the analyzer may know the file at `uri`. There is one for each link to
    /// it, since a `mod` item reaches a file without resolving links.
    pub(crate) fn paths(&self, uri: &Url) -> Vec<PathBuf> {
        let Some(spelled) = path_of(uri) else {
            return Vec::new();
        };
        let real = resolve(&spelled);

        let in_folder = (self.open.iter()).find_map(|it| rebase(&spelled, &it.spelled, &it.real));
        let links = self.links.values().flatten();
        let through_links = links.filter_map(|it| rebase(&real, &it.real, &it.spelled));

        let mut paths = Vec::from_iter(in_folder);
        for path in through_links.chain([real.clone()]) {
            if !paths.contains(&path) {
                paths.push(path);
            }
        }
        paths
    }

    /// The URI by which the client would open `path`.
    pub(crate) fn uri(&self, path: &Path) -> Option<Url> {
        let in_folder = self
            .open
            .iter()
            .find_map(|it| rebase(path, &it.real, &it.spelled));
        Url::from_file_path(in_folder.as_deref().unwrap_or(path)).ok()
    }
}

fn path_of(uri: &Url) -> Option<PathBuf> {
    (uri.scheme() == "file").then(|| uri.to_file_path().ok())?
}

fn rebase(path: &Path, from: &Path, to: &Path) -> Option<PathBuf> {
    let mut rebased = to.to_owned();
    rebased.extend(path.strip_prefix(from).ok()?);
    Some(rebased)
}

/// Resolves the links in as much of `path` as exists: a buffer may be unsaved, or a file deleted.
fn resolve(path: &Path) -> PathBuf {
    let resolved = |above| rebase(path, above, &dunce::canonicalize(above).ok()?);
    path.ancestors()
        .find_map(resolved)
        .unwrap_or_else(|| path.to_owned())
}
