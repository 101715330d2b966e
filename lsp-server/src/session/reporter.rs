//! Tells the client what has changed since it was last told.

use std::path::PathBuf;
use std::sync::Arc;

use cdi_analyzer::{Cancellable, Wired};
use tower_lsp::lsp_types::Url;
use tower_lsp::lsp_types::request::{
    CodeLensRefresh, InlayHintRefreshRequest, WorkspaceDiagnosticRefresh,
};

use super::publisher::Publisher;
use crate::capabilities::Abilities;
use crate::convert::Editor;
use crate::diagnostics::{self, Diagnostics};
use crate::extensions::{State, Status, WorkspaceStatus};
use crate::outbox::Outbox;
use crate::workspaces::{Findings, Workspaces};

pub(super) struct Reporter {
    outbox: Outbox,
    /// What `diagnostics` were made from.
    basis: Vec<Basis>,
    diagnostics: Diagnostics,
    publisher: Publisher,
    /// Whether the client has asked for `workspace/diagnostic`. No capability tells if it will.
    pulls_unopened: bool,
    status: Status,
}

struct Basis {
    root: PathBuf,
    findings: Option<Arc<Findings>>,
    failure: Option<String>,
}

impl Basis {
    fn identity(&self) -> (&PathBuf, Option<*const Findings>, &Option<String>) {
        (
            &self.root,
            self.findings.as_ref().map(Arc::as_ptr),
            &self.failure,
        )
    }
}

impl Reporter {
    pub(super) fn new(outbox: Outbox) -> Self {
        Self {
            publisher: Publisher::new(outbox.clone()),
            pulls_unopened: false,
            outbox,
            basis: Vec::new(),
            diagnostics: Diagnostics::new(),
            status: Status {
                state: State::Idle,
                message: None,
                workspaces: Vec::new(),
            },
        }
    }

    pub(super) fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }

    pub(super) fn report(
        &mut self,
        workspaces: &Workspaces,
        editor: &Editor,
        profile: Option<&str>,
    ) -> Cancellable<()> {
        // Ranges of an earlier check would not fit the text that the client has now.
        if !workspaces
            .iter()
            .all(|(_, workspace)| workspace.is_checked())
        {
            return Ok(());
        }

        let basis = workspaces.iter().map(|(root, workspace)| Basis {
            root: root.to_owned(),
            findings: workspace.findings().cloned(),
            failure: workspace.failure().map(str::to_owned),
        });
        let basis: Vec<_> = basis.collect();
        let is_rewired = !wirings(&basis).eq(wirings(&self.basis));

        if !basis
            .iter()
            .map(Basis::identity)
            .eq(self.basis.iter().map(Basis::identity))
        {
            let diagnostics = diagnostics::gather(workspaces, editor)?;
            self.announce(&basis, &diagnostics, editor);
            (self.basis, self.diagnostics) = (basis, diagnostics);
        }
        if is_rewired {
            self.refresh_annotations(editor.abilities);
        }

        let status = self.current_status(workspaces, editor, profile);
        if let Some(message) = status
            .message
            .as_ref()
            .filter(|_| status.message != self.status.message)
        {
            self.outbox.warn(message);
        }
        if editor.abilities.wants_status && (is_rewired || status != self.status) {
            self.outbox.notify::<Status>(status.clone());
        }
        self.status = status;
        Ok(())
    }

    /// Hints and lenses in one file depend on the others, which a client cannot know.
    pub(super) fn refresh_annotations(&self, abilities: Abilities) {
        if abilities.refreshes_hints {
            self.outbox.request::<InlayHintRefreshRequest>(());
        }
        if abilities.refreshes_lenses {
            self.outbox.request::<CodeLensRefresh>(());
        }
    }

    /// Leaves the files that are not open to the client, which has asked for them.
    pub(super) fn stop_pushing(&mut self, editor: &Editor) {
        if editor.abilities.pulls_diagnostics {
            self.pulls_unopened = true;
            (self.publisher).publish(std::iter::empty(), &self.diagnostics, editor);
        }
    }

    /// Takes back what the client pulled for a file that it has closed, and will not ask for again.
    pub(super) fn closed(&mut self, uri: &Url, editor: &Editor) {
        if self.pushes_unopened_only(editor.abilities) {
            self.publisher.reset(uri, editor);
        }
    }

    fn pushes_unopened_only(&self, abilities: Abilities) -> bool {
        abilities.pulls_diagnostics && abilities.takes_pushed_diagnostics && !self.pulls_unopened
    }

    fn announce(&mut self, basis: &[Basis], diagnostics: &Diagnostics, editor: &Editor) {
        if !editor.abilities.pulls_diagnostics {
            let files = diagnostics
                .keys()
                .chain(open_files(basis, diagnostics, editor));
            return self.publisher.publish(files, diagnostics, editor);
        }

        if self.pushes_unopened_only(editor.abilities) {
            let is_open = |path: &PathBuf| editor.documents.contains_key(&editor.uri(path));
            let files = diagnostics.keys().filter(|path| !is_open(path));
            self.publisher.publish(files, diagnostics, editor);
        }
        if *diagnostics != self.diagnostics {
            self.outbox.request::<WorkspaceDiagnosticRefresh>(());
        }
    }

    fn current_status(
        &self,
        workspaces: &Workspaces,
        editor: &Editor,
        profile: Option<&str>,
    ) -> Status {
        let defined =
            (self.basis.iter()).filter_map(|it| Some((it, &it.findings.as_ref()?.profiles)));
        let active: Vec<_> = (defined.clone())
            .map(|(basis, profiles)| WorkspaceStatus::new(editor.uri(&basis.root), profiles))
            .collect();

        let named = defined
            .clone()
            .flat_map(|(_, it)| it.named(profile.unwrap_or_default()));
        let unknown = (named.filter(|_| !workspaces.is_loading()))
            .find(|name| !defined.clone().any(|(_, it)| it.has(name)));
        let unknown = unknown.map(|name| format!("no descriptor defines the profile `{name}`"));
        let message = self
            .basis
            .iter()
            .find_map(|basis| basis.failure.clone())
            .or(unknown);

        let state = match message {
            Some(_) => State::Failed,
            None if workspaces.is_loading() => State::Loading,
            None if active.is_empty() => State::Idle,
            None => State::Ready,
        };
        Status {
            state,
            message,
            workspaces: active,
        }
    }
}

/// Each version of an open file is answered even if it is clean, so that a client can tell "no
/// faults" from "not checked yet".
fn open_files<'a>(
    basis: &'a [Basis],
    diagnostics: &'a Diagnostics,
    editor: &'a Editor,
) -> impl Iterator<Item = &'a PathBuf> {
    let is_watched = |path: &&PathBuf| {
        basis
            .iter()
            .any(|it| it.findings.is_some() && path.starts_with(&it.root))
    };
    editor.documents.values().filter_map(move |document| {
        let mut paths = document.paths.iter();
        paths
            .clone()
            .find(|it| diagnostics.contains_key(*it))
            .or_else(|| paths.find(is_watched))
    })
}

/// The address of each wiring, which only an edit of the wiring changes.
fn wirings(basis: &[Basis]) -> impl Iterator<Item = *const ()> {
    let all = basis
        .iter()
        .flat_map(|it| &it.findings)
        .flat_map(|it| &it.wirings);
    all.map(|wired: &Wired| std::ptr::from_ref(wired.wiring()).cast())
}
