//! The server's state, and how each notification changes it.

mod publisher;
mod reporter;

use std::path::PathBuf;
use std::sync::Arc;

use cdi_analyzer::{Cancellable, Options};
use serde_json::Value;
use tower_lsp::lsp_types::*;

use self::reporter::Reporter;
use crate::convert::Editor;
use crate::diagnostics::Diagnostics;
use crate::documents::Document;
use crate::outbox::{Outbox, Progress};
use crate::settings::Settings;
use crate::worker::Worker;
use crate::workspaces::{Surroundings, Workspaces};

pub(crate) struct Session {
    pub(crate) editor: Editor,
    pub(crate) settings: Settings,
    pub(crate) workspaces: Workspaces,
    reporter: Reporter,
    outbox: Outbox,
}

struct Background {
    outbox: Outbox,
    shows_progress: bool,
    worker: Worker<Session>,
}

impl Surroundings for Background {
    fn begin_progress(&self) -> Option<Progress> {
        self.shows_progress
            .then(|| self.outbox.progress("Loading the wiring"))
    }

    fn wake(&self) {
        self.worker.tell(|_| ());
    }
}

impl Session {
    pub(crate) fn new(editor: Editor, outbox: Outbox, worker: Worker<Self>) -> Self {
        let background = Background {
            outbox: outbox.clone(),
            shows_progress: editor.abilities.shows_progress,
            worker,
        };
        Self {
            editor,
            settings: Settings::default(),
            workspaces: Workspaces::new(Arc::new(background)),
            reporter: Reporter::new(outbox.clone()),
            outbox,
        }
    }

    /// Checks what has changed, and tells the client what has come of earlier checks. There is no
    /// delay: edits that arrive meanwhile cancel the check, and are then checked together.
    pub(crate) fn when_idle(&mut self) {
        self.workspaces.collect(&mut self.editor);
        self.workspaces.start_checks();

        // Only this thread cancels, so nothing that it asks is ever cancelled.
        _ = self
            .reporter
            .report(&self.workspaces, &self.editor, self.settings.profile());
        self.workspaces.end_progress();
    }

    /// Prepares for a request.
    pub(crate) fn settle(&mut self) {
        self.workspaces.settle(&mut self.editor);
    }

    /// The diagnostics for the files as they are now.
    pub(crate) fn diagnostics(&mut self) -> Cancellable<&Diagnostics> {
        self.workspaces.check_now()?;
        self.reporter
            .report(&self.workspaces, &self.editor, self.settings.profile())?;
        Ok(self.reporter.diagnostics())
    }

    /// Those [diagnostics](Self::diagnostics), for a client that pulls them for unopened files too.
    pub(crate) fn workspace_diagnostics(&mut self) -> Cancellable<&Diagnostics> {
        self.reporter.stop_pushing(&self.editor);
        self.diagnostics()
    }

    pub(crate) fn discover(&mut self) {
        self.workspaces
            .discover(&self.editor.folders, &self.editor.documents);
    }

    pub(crate) fn configure(&mut self, sent: &Value) {
        let settings = match Settings::read(sent) {
            Some(Ok(settings)) => settings,
            Some(Err(error)) => {
                return self
                    .outbox
                    .warn(format!("the settings are invalid: {error}"));
            }
            None => return,
        };

        let folder = self
            .editor
            .folders
            .real_paths()
            .next()
            .map(PathBuf::from)
            .unwrap_or_default();
        let build = settings.build.clone();
        let options = Options {
            features: build.features,
            all_features: build.all_features,
            no_default_features: build.no_default_features,
            target: Some(build.target).filter(|triple| !triple.is_empty()),
            tests: build.tests,
            locked: build.locked,
            workspace: true,
            descriptors: build
                .descriptors
                .iter()
                .map(|path| folder.join(path))
                .collect(),
            leaves_groups_open: true,
            ..Options::default()
        };
        self.workspaces.configure(options, settings.profile());

        if (settings.inlay_hints, settings.code_lens)
            != (self.settings.inlay_hints, self.settings.code_lens)
        {
            self.reporter.refresh_annotations(self.editor.abilities);
        }
        self.settings = settings;
    }

    pub(crate) fn change_folders(&mut self, change: WorkspaceFoldersChangeEvent) {
        change
            .removed
            .iter()
            .for_each(|folder| self.editor.folders.remove(&folder.uri));
        change
            .added
            .iter()
            .for_each(|folder| self.editor.folders.add(&folder.uri));
        self.discover();
    }

    pub(crate) fn open(&mut self, opened: TextDocumentItem) {
        let paths = self.editor.folders.paths(&opened.uri);
        self.workspaces.set_buffer(&paths, Some(&opened.text));
        let is_covered = paths.iter().all(|path| self.workspaces.covers(path));

        let (version, text) = (opened.version, opened.text);
        self.editor.documents.insert(
            opened.uri,
            Document {
                paths,
                version,
                text,
            },
        );
        if !is_covered {
            self.discover();
        }
    }

    pub(crate) fn edit(&mut self, params: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        let Some(document) = self.editor.documents.get_mut(&uri) else {
            return tracing::warn!("the client changed {uri}, which it has not opened");
        };

        document.version = version;
        for change in params.content_changes {
            document.apply(change, self.editor.abilities.encoding);
        }
        self.workspaces
            .set_buffer(&document.paths, Some(&document.text));
    }

    pub(crate) fn close(&mut self, uri: &Url) {
        if let Some(document) = self.editor.documents.remove(uri) {
            self.workspaces.set_buffer(&document.paths, None);
            self.reporter.closed(uri, &self.editor);
        }
    }

    /// A save is the moment to look at all files. Some clients that offer to watch them report only
    /// their own writes, and none watches beyond its folders.
    pub(crate) fn save(&mut self) {
        self.workspaces.look_at_disk();
        self.discover();
    }

    pub(crate) fn files_changed(&mut self, events: &[FileEvent]) {
        let changes = events.iter().flat_map(|event| {
            let paths = self.editor.folders.paths(&event.uri).into_iter();
            paths.map(|path| (path, event.typ != FileChangeType::CHANGED))
        });
        if self.workspaces.files_changed(changes.collect()) {
            self.discover();
        }
    }
}
