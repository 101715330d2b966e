//! Carries messages between stdio and the tower-lsp service.
//!
//! It takes the place of `tower_lsp::Server`, which starts handlers in no promised order, does
//! not return on `exit`, and gives up after one message that is not JSON.

mod framing;
mod parent;
mod quirks;
mod text;

use std::io::{self, BufWriter};
use std::process::ExitCode;
use std::time::Duration;

use futures_util::{FutureExt, SinkExt, StreamExt};
use serde::Serialize;
use serde_json::Value;
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use tokio::sync::oneshot;
use tokio::task::JoinSet;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::{ClientSocket, LanguageServer, LspService};
use tower_service::Service;

use self::parent::Parent;

/// How long the end waits for answers that are under way, and again for the client to read them.
const GRACE: Duration = Duration::from_millis(500);

/// Serves until `exit`, the end of stdin, or that of the client's process.
pub(crate) async fn serve(
    service: LspService<impl LanguageServer>,
    socket: ClientSocket,
) -> ExitCode {
    let mut input = read_stdin();
    let (output, is_written) = write_stdout();
    let (mut to_client, mut from_client) = socket.split();
    let mut dispatcher = Dispatcher {
        service,
        output,
        running: JoinSet::new(),
        is_shut_down: false,
    };

    let mut parent = JoinSet::new();

    loop {
        tokio::select! {
            // An answer must not overtake what was said before it was ready.
            biased;
            Some(call) = to_client.next() => dispatcher.send(&call),
            Some(finished) = dispatcher.running.join_next() => dispatcher.answer(finished.ok().flatten()),
            Some(_) = parent.join_next() => break,
            body = input.recv() => match body.as_deref().map(Message::parse) {
                None => break,
                Some(Message::Call(call)) if call.method() == "exit" => break,
                Some(Message::Call(call)) => {
                    if let Some(named) = Parent::named_in(&call) {
                        parent.spawn(named.wait_for_its_end());
                    }
                    let answer = dispatcher.start(call);
                    while let Some(Some(earlier)) = to_client.next().now_or_never() {
                        dispatcher.send(&earlier);
                    }
                    dispatcher.answer(answer);
                }
                // The socket refuses an answer only after the end.
                Some(Message::Answer(answer)) => _ = from_client.send(answer).await,
                Some(Message::Invalid(refusal)) => dispatcher.send(&refusal),
            },
        }
    }

    let code = dispatcher.finish().await;
    _ = tokio::time::timeout(GRACE, is_written).await;
    code
}

enum Message {
    /// A request or a notification.
    Call(Request),
    Answer(Response),
    /// With the error to send back.
    Invalid(Response),
}

impl Message {
    fn parse(body: &[u8]) -> Self {
        let json = serde_json::from_slice::<Value>(body);
        let Ok(mut message) = json.or_else(|_| serde_json::from_str(&text::mend(body))) else {
            return Self::Invalid(Response::from_error(Id::Null, Error::parse_error()));
        };

        let parsed = if message.get("method").is_some() {
            quirks::mend(&mut message);
            serde_json::from_value(message).map(Self::Call)
        } else {
            serde_json::from_value(message).map(Self::Answer)
        };
        parsed.unwrap_or_else(|_| {
            Self::Invalid(Response::from_error(Id::Null, Error::invalid_request()))
        })
    }
}

struct Dispatcher<S> {
    service: LspService<S>,
    output: UnboundedSender<Vec<u8>>,
    running: JoinSet<Option<Response>>,
    is_shut_down: bool,
}

impl<S: LanguageServer> Dispatcher<S> {
    /// Runs a handler up to its first wait before the next message is looked at. Every handler
    /// queues its work by then, so the work is done in the order in which the client sent it.
    /// Returns the answer if that is ready already.
    fn start(&mut self, call: Request) -> Option<Response> {
        // tower-lsp would drop it, which is right only for a notification.
        if let Some(id) = call.id().filter(|_| call.method().starts_with("$/")) {
            return Some(Response::from_error(id.clone(), Error::method_not_found()));
        }

        let is_shutdown = call.method() == "shutdown";
        let mut handler = self
            .service
            .call(call)
            .map(|outcome| outcome.ok().flatten());

        match (&mut handler).now_or_never() {
            Some(answer) => {
                self.is_shut_down |= is_shutdown && answer.as_ref().is_some_and(Response::is_ok);
                answer
            }
            None => {
                self.running.spawn(handler);
                None
            }
        }
    }

    fn answer(&self, answer: Option<Response>) {
        if let Some(answer) = answer {
            self.send(&answer);
        }
    }

    fn send(&self, message: &impl Serialize) {
        let body = serde_json::to_vec(message).expect("a message is made of JSON values");
        // A client that has closed our stdout closes stdin next.
        _ = self.output.send(body);
    }

    async fn finish(mut self) -> ExitCode {
        let answer_all = async {
            while let Some(finished) = self.running.join_next().await {
                self.answer(finished.ok().flatten());
            }
        };
        _ = tokio::time::timeout(GRACE, answer_all).await;

        if self.is_shut_down {
            ExitCode::SUCCESS
        } else {
            ExitCode::FAILURE
        }
    }
}

/// Reads on a plain thread: one of tokio's would keep the runtime from ending.
fn read_stdin() -> UnboundedReceiver<Vec<u8>> {
    let (sender, receiver) = unbounded_channel();
    std::thread::spawn(move || {
        let mut stdin = io::stdin().lock();
        while let Some(body) = framing::read(&mut stdin).transpose() {
            match body {
                Ok(body) => _ = sender.send(body),
                // Where the next message starts is now anyone's guess.
                Err(error) => return tracing::error!("cannot read from the client: {error}"),
            }
        }
    });
    receiver
}

/// The receiver resolves when the sender is dropped and all has been written.
fn write_stdout() -> (UnboundedSender<Vec<u8>>, oneshot::Receiver<()>) {
    let (sender, mut receiver) = unbounded_channel::<Vec<u8>>();
    let (finish, is_written) = oneshot::channel();
    std::thread::spawn(move || {
        let mut stdout = BufWriter::new(io::stdout());
        while let Some(body) = receiver.blocking_recv()
            && framing::write(&mut stdout, &body).is_ok()
        {}
        _ = finish.send(());
    });
    (sender, is_written)
}
