//! What the client can do, and what the server offers it.

use serde_json::{Value, json};
use tower_lsp::lsp_types::*;

use crate::positions::Encoding;

/// What the server needs to know of its client.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Abilities {
    pub(crate) encoding: Encoding,
    /// Whether it asks for diagnostics, and can be told to ask again. Without the latter, a fault
    /// that is cured in another file would stay.
    pub(crate) pulls_diagnostics: bool,
    pub(crate) takes_pushed_diagnostics: bool,
    pub(crate) refreshes_hints: bool,
    pub(crate) refreshes_lenses: bool,
    pub(crate) shows_related: bool,
    pub(crate) shows_markdown: bool,
    pub(crate) shows_progress: bool,
    pub(crate) follows_definition_links: bool,
    pub(crate) follows_implementation_links: bool,
    pub(crate) expands_snippets: bool,
    pub(crate) checks_edit_versions: bool,
    pub(crate) creates_files: bool,
    pub(crate) watches_files: bool,
    pub(crate) gives_configuration: bool,
    /// Whether it asked for `cdi/status`.
    pub(crate) wants_status: bool,
}

impl Abilities {
    pub(crate) fn of(params: &InitializeParams) -> Self {
        // Paths into JSON read better than five levels of `Option`.
        let declared = json!(params.capabilities);
        let at = |path: &str| declared.pointer(path).unwrap_or(&Value::Null);
        let has = |path: &str| at(path) == true;
        let lists = |path: &str, item: &str| {
            at(path)
                .as_array()
                .is_some_and(|all| all.contains(&json!(item)))
        };

        let has_utf8 = lists("/general/positionEncodings", "utf-8");
        let options = params.initialization_options.as_ref();
        Self {
            encoding: if has_utf8 {
                Encoding::Utf8
            } else {
                Encoding::Utf16
            },
            pulls_diagnostics: at("/textDocument/diagnostic").is_object()
                && has("/workspace/diagnostic/refreshSupport"),
            takes_pushed_diagnostics: at("/textDocument/publishDiagnostics").is_object(),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
            shows_related: has("/textDocument/publishDiagnostics/relatedInformation"),
            shows_markdown: lists("/textDocument/hover/contentFormat", "markdown"),
            shows_progress: has("/window/workDoneProgress"),
            follows_definition_links: has("/textDocument/definition/linkSupport"),
            follows_implementation_links: has("/textDocument/implementation/linkSupport"),
            expands_snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            checks_edit_versions: has("/workspace/workspaceEdit/documentChanges"),
            creates_files: lists("/workspace/workspaceEdit/resourceOperations", "create"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            gives_configuration: has("/workspace/configuration"),
            wants_status: options.is_some_and(|it| it["extensions"] == true),
        }
    }

    pub(crate) fn offer(self) -> ServerCapabilities {
        let synchronization = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(true.into()),
            ..Default::default()
        };
        let diagnostics = DiagnosticOptions {
            // With a name, Helix would keep what it pulled for a file beside what is pushed later.
            identifier: None,
            inter_file_dependencies: true,
            workspace_diagnostics: true,
            ..Default::default()
        };
        let completion = CompletionOptions {
            trigger_characters: Some(["(", "=", "\"", "<", ">"].map(String::from).into()),
            ..Default::default()
        };
        let actions = CodeActionOptions {
            code_action_kinds: Some(vec![CodeActionKind::QUICKFIX]),
            ..Default::default()
        };
        let folders = WorkspaceFoldersServerCapabilities {
            supported: Some(true),
            change_notifications: Some(OneOf::Left(true)),
        };

        ServerCapabilities {
            position_encoding: Some(match self.encoding {
                Encoding::Utf8 => PositionEncodingKind::UTF8,
                Encoding::Utf16 => PositionEncodingKind::UTF16,
            }),
            text_document_sync: Some(synchronization.into()),
            diagnostic_provider: (self.pulls_diagnostics)
                .then_some(DiagnosticServerCapabilities::Options(diagnostics)),
            definition_provider: Some(OneOf::Left(true)),
            implementation_provider: Some(true.into()),
            references_provider: Some(OneOf::Left(true)),
            call_hierarchy_provider: Some(true.into()),
            hover_provider: Some(true.into()),
            inlay_hint_provider: Some(OneOf::Left(true)),
            code_lens_provider: Some(CodeLensOptions {
                resolve_provider: None,
            }),
            workspace_symbol_provider: Some(OneOf::Left(true)),
            completion_provider: Some(completion),
            code_action_provider: Some(actions.into()),
            workspace: Some(WorkspaceServerCapabilities {
                workspace_folders: Some(folders),
                file_operations: None,
            }),
            ..Default::default()
        }
    }
}

/// The files whose changes the client is asked to report.
pub(crate) fn watched_files() -> Registration {
    let watcher = |pattern: &str, kind| FileSystemWatcher {
        glob_pattern: pattern.to_owned().into(),
        kind,
    };
    let watchers = vec![
        watcher("**/*.rs", None),
        watcher("**/*.toml", None),
        watcher("**/*.xml", None),
        watcher("**/Cargo.lock", None),
        watcher("**/.cargo/config", None),
        watcher("**/rust-toolchain", None),
        // When a folder comes or goes, a client may report the folder and none of its files.
        watcher("**/*", Some(WatchKind::Create | WatchKind::Delete)),
    ];

    Registration {
        id: "cdi-files".into(),
        method: "workspace/didChangeWatchedFiles".into(),
        register_options: Some(json!(DidChangeWatchedFilesRegistrationOptions { watchers })),
    }
}
