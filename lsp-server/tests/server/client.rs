//! A small editor: it starts the server, keeps buffers, and records what it is told.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub(crate) struct Client {
    root: PathBuf,
    server: Child,
    incoming: Receiver<Value>,
    last_id: u32,
    buffers: HashMap<String, String>,
    /// What the server said it can do.
    pub(crate) offer: Value,
    /// The server's requests and notifications so far.
    pub(crate) heard: Vec<Value>,
    /// The answer to `workspace/configuration`.
    pub(crate) settings: Value,
}

impl Client {
    /// A client that watches files, and has no other optional ability.
    pub(crate) fn start(root: &Path) -> Self {
        Self::start_with(
            root,
            json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } }),
        )
    }

    pub(crate) fn start_with(root: &Path, capabilities: Value) -> Self {
        let mut client = Self::spawn(root, &[]);
        client.initialize(json!({ "capabilities": capabilities }));
        client
    }

    pub(crate) fn spawn(root: &Path, environment: &[(&str, &Path)]) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cdi-lsp"));
        command
            .env_remove("RUSTFLAGS")
            .env_remove("CARGO_ENCODED_RUSTFLAGS")
            .envs(environment.iter().copied())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let mut server = command.spawn().unwrap();

        Self {
            root: root.to_owned(),
            incoming: listen(server.stdout.take().unwrap()),
            server,
            last_id: 0,
            buffers: HashMap::new(),
            offer: Value::Null,
            heard: Vec::new(),
            settings: Value::Null,
        }
    }

    pub(crate) fn initialize(&mut self, mut params: Value) {
        params["workspaceFolders"] = json!([{ "uri": self.uri(""), "name": "root" }]);
        self.offer = self.request("initialize", params)["capabilities"].take();
        self.notify("initialized", json!({}));
    }

    pub(crate) fn send_bytes(&mut self, body: &[u8]) {
        let message = [
            format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(),
            body,
        ]
        .concat();
        self.server
            .stdin
            .as_mut()
            .unwrap()
            .write_all(&message)
            .unwrap();
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = json!("2.0");
        self.send_bytes(message.to_string().as_bytes());
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "method": method, "params": params }));
    }

    pub(crate) fn begin(&mut self, method: &str, params: Value) -> Value {
        self.last_id += 1;
        self.send(json!({ "id": self.last_id, "method": method, "params": params }));
        json!(self.last_id)
    }

    /// The whole response with this id.
    pub(crate) fn response(&mut self, id: &Value) -> Value {
        self.next(|message| message.get("method").is_none() && message["id"] == *id)
    }

    pub(crate) fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.begin(method, params);
        let mut response = self.response(&id);
        assert_eq!(response["error"], Value::Null, "{method}");
        response["result"].take()
    }

    fn next(&mut self, is_awaited: impl Fn(&Value) -> bool) -> Value {
        loop {
            let message = self.incoming.recv_timeout(PATIENCE);
            let message =
                message.unwrap_or_else(|error| panic!("{error}, after {:#}", json!(self.heard)));

            if let Some(method) = message.get("method") {
                let result = (method == "workspace/configuration").then(|| json!([self.settings]));
                if let Some(id) = message.get("id") {
                    self.send(json!({ "id": id, "result": result }));
                }
                self.heard.push(message.clone());
            }
            if is_awaited(&message) {
                return message;
            }
        }
    }

    /// Waits until what has been heard satisfies `is_done`.
    pub(crate) fn wait_until(&mut self, is_done: impl Fn(&Self) -> bool) {
        while !is_done(self) {
            self.next(|_| true);
        }
    }

    /// The parameters of each `method` that has been heard.
    pub(crate) fn all(&self, method: &str) -> Vec<&Value> {
        self.heard
            .iter()
            .filter(|it| it["method"] == method)
            .map(|it| &it["params"])
            .collect()
    }

    /// The diagnostics that were last published for a file.
    pub(crate) fn published(&self, path: &str) -> &[Value] {
        let all = self.all("textDocument/publishDiagnostics");
        let last = all.into_iter().rfind(|it| it["uri"] == self.uri(path));
        last.map_or(&[], |it| it["diagnostics"].as_array().unwrap())
    }

    /// Waits until the diagnostics of a file have exactly these codes.
    pub(crate) fn expect_codes(&mut self, path: &str, codes: &[&str]) {
        self.wait_until(|client| {
            client
                .published(path)
                .iter()
                .map(|it| &it["code"])
                .eq(codes)
        });
    }

    pub(crate) fn process_id(&self) -> u32 {
        self.server.id()
    }

    pub(crate) fn close_stdin(&mut self) {
        self.server.stdin = None;
    }

    pub(crate) fn exit_code(&mut self) -> Option<i32> {
        // The listener ends with the server's stdout.
        while self.incoming.recv_timeout(PATIENCE).is_ok() {}
        assert_eq!(
            self.incoming.try_recv(),
            Err(mpsc::TryRecvError::Disconnected),
            "the server goes on"
        );
        self.server.wait().unwrap().code()
    }

    pub(crate) fn uri(&self, path: &str) -> String {
        Url::from_file_path(self.root.join(path)).unwrap().into()
    }

    pub(crate) fn document(&self, path: &str) -> Value {
        json!({ "uri": self.uri(path) })
    }

    fn text(&self, path: &str) -> String {
        let on_disk = || std::fs::read_to_string(self.root.join(path)).unwrap();
        self.buffers.get(path).cloned().unwrap_or_else(on_disk)
    }

    /// The range of the first `needle` in a file, in the encoding that was agreed on.
    pub(crate) fn find(&self, path: &str, needle: &str) -> Value {
        let text = self.text(path);
        let position = |offset: usize| {
            let line = text[..offset].rsplit('\n').next().unwrap();
            let is_utf8 = self.offer["positionEncoding"] == "utf-8";
            let character = if is_utf8 {
                line.len()
            } else {
                line.encode_utf16().count()
            };
            json!({ "line": text[..offset].matches('\n').count(), "character": character })
        };

        let start = text
            .find(needle)
            .unwrap_or_else(|| panic!("{path} lacks {needle:?}"));
        json!({ "start": position(start), "end": position(start + needle.len()) })
    }

    pub(crate) fn location(&self, path: &str, needle: &str) -> Value {
        json!({ "uri": self.uri(path), "range": self.find(path, needle) })
    }

    /// The parameters of a request about the start of `needle`.
    pub(crate) fn at(&self, path: &str, needle: &str) -> Value {
        json!({ "textDocument": self.document(path), "position": self.find(path, needle)["start"] })
    }

    pub(crate) fn ask(&mut self, method: &str, path: &str, needle: &str) -> Value {
        self.request(&format!("textDocument/{method}"), self.at(path, needle))
    }

    pub(crate) fn open(&mut self, path: &str) {
        let text = self.text(path);
        let item =
            json!({ "uri": self.uri(path), "languageId": "rust", "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
        self.buffers.insert(path.to_owned(), text);
    }

    /// Replaces the first `old` in the buffer, with an incremental change.
    pub(crate) fn edit(&mut self, path: &str, old: &str, new: &str) {
        self.last_id += 1;
        let document = json!({ "uri": self.uri(path), "version": self.last_id });
        let change = json!({ "range": self.find(path, old), "text": new });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [change] }),
        );
        self.buffers
            .insert(path.to_owned(), self.text(path).replacen(old, new, 1));
    }

    pub(crate) fn save(&mut self, path: &str) {
        self.notify(
            "textDocument/didSave",
            json!({ "textDocument": self.document(path) }),
        );
    }

    pub(crate) fn close(&mut self, path: &str) {
        self.notify(
            "textDocument/didClose",
            json!({ "textDocument": self.document(path) }),
        );
        self.buffers.remove(path);
    }

    /// Reports that a file was created (1), changed (2) or deleted (3).
    pub(crate) fn saw(&mut self, kind: u8, path: &str) {
        let changes = json!([{ "uri": self.uri(path), "type": kind }]);
        self.notify(
            "workspace/didChangeWatchedFiles",
            json!({ "changes": changes }),
        );
    }

    pub(crate) fn configure(&mut self, settings: Value) {
        self.notify(
            "workspace/didChangeConfiguration",
            json!({ "settings": { "cdi": settings } }),
        );
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

fn listen(stdout: ChildStdout) -> Receiver<Value> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut stdout = BufReader::new(stdout);
        let mut header = String::new();
        while stdout.read_line(&mut header).unwrap() > 0 {
            let length: usize = header
                .strip_prefix("Content-Length:")
                .unwrap()
                .trim()
                .parse()
                .unwrap();
            let mut body = vec![0; "\r\n".len() + length];
            stdout.read_exact(&mut body).unwrap();
            _ = sender.send(serde_json::from_slice(&body).unwrap());
            header.clear();
        }
    });
    receiver
}
