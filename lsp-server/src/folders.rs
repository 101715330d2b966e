//! The client's workspace folders, and with them the way between its URIs and real paths.
//!
//! Cargo reports paths with their symbolic links resolved, while a client knows a file only by
//! the path through which the user opened it.

use std::path::{Path, PathBuf};

use tower_lsp::lsp_types::Url;

#[derive(Clone, Debug, Default)]
pub(crate) struct Folders(Vec<Folder>);

#[derive(Clone, Debug)]
struct Folder {
    spelled: PathBuf,
    real: PathBuf,
}

impl Folders {
    pub(crate) fn add(&mut self, uri: &Url) {
        if let Some(spelled) = path_of(uri) {
            let real = resolve(&spelled);
            self.0.push(Folder { spelled, real });
        }
    }

    pub(crate) fn remove(&mut self, uri: &Url) {
        let spelled = path_of(uri);
        self.0
            .retain(|folder| Some(&folder.spelled) != spelled.as_ref());
    }

    pub(crate) fn real_paths(&self) -> impl Iterator<Item = &Path> {
        self.0.iter().map(|folder| folder.real.as_path())
    }

    /// The paths by which the analyzer may know the file at `uri`. There are two for a link
    /// inside a folder, since a `mod` item reaches a file without resolving links.
    pub(crate) fn paths(&self, uri: &Url) -> Vec<PathBuf> {
        let Some(spelled) = path_of(uri) else {
            return Vec::new();
        };

        let in_folder = (self.0.iter()).find_map(|it| rebase(&spelled, &it.spelled, &it.real));
        let mut paths: Vec<_> = in_folder.into_iter().chain([resolve(&spelled)]).collect();
        paths.dedup();
        paths
    }

    /// The URI by which the client would open `path`.
    pub(crate) fn uri(&self, path: &Path) -> Option<Url> {
        let in_folder = self
            .0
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
