//! Pushes diagnostics, and knows which the client holds.

use std::collections::BTreeMap;
use std::path::PathBuf;

use tower_lsp::lsp_types::notification::PublishDiagnostics;
use tower_lsp::lsp_types::{PublishDiagnosticsParams, Url};

use crate::convert::Editor;
use crate::diagnostics::Diagnostics;
use crate::outbox::Outbox;

pub(super) struct Publisher {
    outbox: Outbox,
    published: BTreeMap<PathBuf, PublishDiagnosticsParams>,
}

impl Publisher {
    pub(super) fn new(outbox: Outbox) -> Self {
        Self {
            outbox,
            published: BTreeMap::new(),
        }
    }

    /// Makes the client hold the diagnostics of `files`, and none that were pushed for others.
    pub(super) fn publish<'a>(
        &mut self,
        files: impl Iterator<Item = &'a PathBuf>,
        diagnostics: &Diagnostics,
        editor: &Editor,
    ) {
        let entry = |path: &PathBuf| {
            let uri = editor.uri(path);
            let params = PublishDiagnosticsParams {
                diagnostics: diagnostics.get(path).cloned().unwrap_or_default(),
                version: editor.version(&uri),
                uri,
            };
            (path.clone(), params)
        };
        let current: BTreeMap<_, _> = files.map(entry).collect();

        // Clearing goes first: to the client, the old and the new URI of a file may be the same.
        for (path, old) in &self.published {
            if !old.diagnostics.is_empty() && current.get(path).is_none_or(|it| it.uri != old.uri) {
                self.clear(&old.uri, editor);
            }
        }
        for (path, params) in &current {
            if self.published.get(path) != Some(params) {
                self.outbox.notify::<PublishDiagnostics>(params.clone());
            }
        }
        self.published = current;
    }

    /// Empties what the client holds for `uri`. The next publication fills it again.
    pub(super) fn reset(&mut self, uri: &Url, editor: &Editor) {
        self.published.retain(|_, it| it.uri != *uri);
        self.clear(uri, editor);
    }

    fn clear(&self, uri: &Url, editor: &Editor) {
        let params = PublishDiagnosticsParams::new(uri.clone(), Vec::new(), editor.version(uri));
        self.outbox.notify::<PublishDiagnostics>(params);
    }
}
