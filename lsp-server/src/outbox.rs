//! What the server says to the client unasked.

use std::fmt::Display;

use tokio::runtime::Handle;
use tokio::sync::oneshot;
use tower_lsp::Client;
use tower_lsp::lsp_types::notification::{self, Notification};
use tower_lsp::lsp_types::request::{Request, WorkDoneProgressCreate};
use tower_lsp::lsp_types::*;

/// The client, for threads outside the runtime.
#[derive(Clone)]
pub(crate) struct Outbox {
    client: Client,
    runtime: Handle,
}

/// Work that the client shows as under way until this is dropped.
pub(crate) struct Progress {
    _until_dropped: oneshot::Sender<()>,
}

impl Outbox {
    pub(crate) fn new(client: Client) -> Self {
        Self {
            client,
            runtime: Handle::current(),
        }
    }

    /// Notifications from one thread arrive in order.
    pub(crate) fn notify<N: Notification>(&self, params: N::Params) {
        self.runtime
            .block_on(self.client.send_notification::<N>(params));
    }

    /// Sends a request whose answer does not matter.
    pub(crate) fn request<R: Request<Params: Send> + 'static>(&self, params: R::Params) {
        let client = self.client.clone();
        self.runtime.spawn(async move {
            if let Err(error) = client.send_request::<R>(params).await {
                tracing::warn!("the client refused `{}`: {error}", R::METHOD);
            }
        });
    }

    pub(crate) fn warn(&self, message: impl Display) {
        self.notify::<notification::ShowMessage>(ShowMessageParams {
            typ: MessageType::WARNING,
            message: format!("cdi: {message}"),
        });
    }

    pub(crate) fn progress(&self, title: &str) -> Progress {
        let (sender, dropped) = oneshot::channel();
        let client = self.client.clone();
        let token = ProgressToken::String(format!("cdi/{}", client.next_request_id()));
        let begin = WorkDoneProgressBegin {
            title: title.to_owned(),
            ..Default::default()
        };

        self.runtime.spawn(async move {
            let create = WorkDoneProgressCreateParams {
                token: token.clone(),
            };
            if client
                .send_request::<WorkDoneProgressCreate>(create)
                .await
                .is_err()
            {
                return;
            }

            let report = |step| {
                client.send_notification::<notification::Progress>(ProgressParams {
                    token: token.clone(),
                    value: ProgressParamsValue::WorkDone(step),
                })
            };
            report(WorkDoneProgress::Begin(begin)).await;
            _ = dropped.await;
            report(WorkDoneProgress::End(Default::default())).await;
        });
        Progress {
            _until_dropped: sender,
        }
    }
}
