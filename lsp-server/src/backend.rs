//! The handlers. Each queues its work before it first waits, which `transport` turns into the
//! promise that work is done in the client's order.

use std::sync::OnceLock;

use cdi_analyzer::Cancellable;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, ClientSocket, LanguageServer, LspService};

use crate::capabilities::{self, Abilities};
use crate::convert::Editor;
use crate::extensions::{self, TreeNode, TreeParams};
use crate::outbox::Outbox;
use crate::requests::{actions, annotations, completion, navigation, pull, symbols};
use crate::session::Session;
use crate::settings::Settings;
use crate::worker::Worker;

pub(crate) fn service() -> (LspService<Backend>, ClientSocket) {
    let backend = |client| Backend {
        client,
        started: OnceLock::new(),
    };
    LspService::build(backend)
        .custom_method(extensions::TREE, Backend::tree)
        .finish()
}

pub(crate) struct Backend {
    client: Client,
    started: OnceLock<Started>,
}

/// What there is from `initialize` on.
struct Started {
    worker: Worker<Session>,
    abilities: Abilities,
    options: Value,
}

impl Backend {
    fn started(&self) -> &Started {
        self.started
            .get()
            .expect("tower-lsp lets nothing through before `initialize`")
    }

    fn tell(&self, job: impl FnOnce(&mut Session) + Send + 'static) {
        self.started().worker.tell(job);
    }

    async fn ask<P, T>(&self, answer: fn(&mut Session, P) -> Cancellable<T>, params: P) -> Result<T>
    where
        P: Send + 'static,
        T: Send + 'static,
    {
        let answered = self.started().worker.ask(move |session| {
            session.settle();
            answer(session, params)
        });
        answered.await?.map_err(|_| Error::content_modified())
    }

    async fn tree(&self, params: TreeParams) -> Result<Vec<TreeNode>> {
        self.ask(symbols::tree, params).await
    }

    async fn pull_settings(&self) {
        let item = ConfigurationItem {
            scope_uri: None,
            section: Some("cdi".into()),
        };
        if self.started().abilities.gives_configuration
            && let Ok(mut answers) = self.client.configuration(vec![item]).await
            && let Some(section) = answers.pop()
        {
            self.tell(move |session| session.configure(&json!({ "cdi": section })));
        }
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let abilities = Abilities::of(&params);
        let mut editor = Editor {
            abilities,
            ..Editor::default()
        };
        match params
            .workspace_folders
            .filter(|folders| !folders.is_empty())
        {
            Some(folders) => folders
                .iter()
                .for_each(|folder| editor.folders.add(&folder.uri)),
            None => params
                .root_uri
                .iter()
                .for_each(|root| editor.folders.add(root)),
        }

        let outbox = Outbox::new(self.client.clone());
        self.started.get_or_init(|| Started {
            worker: Worker::start(
                |worker| Session::new(editor, outbox, worker),
                Session::when_idle,
            ),
            abilities,
            options: params.initialization_options.unwrap_or_default(),
        });

        Ok(InitializeResult {
            capabilities: abilities.offer(),
            server_info: Some(ServerInfo {
                name: "cdi-lint".into(),
                version: Some(env!("CARGO_PKG_VERSION").into()),
            }),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        let Started {
            abilities, options, ..
        } = self.started();
        let (has_settings, options) = (Settings::read(options).is_some(), options.clone());
        self.tell(move |session| {
            session.configure(&options);
            session.discover();
        });

        if abilities.watches_files {
            let registrations = vec![capabilities::watched_files()];
            Outbox::new(self.client.clone())
                .request::<request::RegisterCapability>(RegistrationParams { registrations });
        }
        if !has_settings {
            self.pull_settings().await;
        }
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        match Settings::read(&params.settings) {
            Some(_) => self.tell(move |session| session.configure(&params.settings)),
            None => self.pull_settings().await,
        }
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        self.tell(|session| session.change_folders(params.event));
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        self.tell(move |session| session.files_changed(&params.changes));
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.tell(|session| session.open(params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.tell(|session| session.edit(params));
    }

    async fn did_save(&self, _: DidSaveTextDocumentParams) {
        self.tell(Session::save);
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.tell(move |session| session.close(&params.text_document.uri));
    }

    async fn diagnostic(
        &self,
        params: DocumentDiagnosticParams,
    ) -> Result<DocumentDiagnosticReportResult> {
        self.ask(pull::document, params).await
    }

    async fn workspace_diagnostic(
        &self,
        params: WorkspaceDiagnosticParams,
    ) -> Result<WorkspaceDiagnosticReportResult> {
        self.ask(pull::workspace, params).await
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.ask(navigation::definition, params).await
    }

    async fn goto_implementation(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.ask(navigation::implementation, params).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.ask(navigation::references, params).await
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.ask(navigation::hover, params).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.ask(annotations::inlay_hints, params).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.ask(annotations::code_lenses, params).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.ask(completion::complete, params).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.ask(actions::quick_fixes, params).await
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        self.ask(symbols::search, params).await
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<CallHierarchyItem>>> {
        self.ask(symbols::hierarchy_roots, params).await
    }

    async fn incoming_calls(
        &self,
        params: CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
        self.ask(symbols::dependents, params).await
    }

    async fn outgoing_calls(
        &self,
        params: CallHierarchyOutgoingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
        self.ask(symbols::dependencies, params).await
    }
}
