//! As much of an editor as it takes to time the language server over stdio.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use crate::bench::linter::{Linter, number_after};

const PATIENCE: Duration = Duration::from_secs(120);

pub(super) struct Client {
    server: Child,
    input: ChildStdin,
    output: Receiver<Value>,
    last_id: u64,
}

impl Client {
    pub(super) fn start(linter: &Linter, root: &Path) -> anyhow::Result<Self> {
        let mut command = linter.command("server");
        let mut server = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let input = server.stdin.take().context("the server has no input")?;
        let mut stdout = BufReader::new(server.stdout.take().context("the server has no output")?);

        // A thread reads, so that a silent server is an error rather than a hang.
        let (sender, output) = mpsc::channel();
        thread::spawn(move || {
            while let Some(message) = read_message(&mut stdout) {
                _ = sender.send(message);
            }
        });

        let mut client = Self {
            server,
            input,
            output,
            last_id: 0,
        };
        let capabilities = json!({
            "textDocument": { "publishDiagnostics": { "relatedInformation": true, "versionSupport": true } },
        });
        let folders = json!([{ "uri": uri(root), "name": "service" }]);
        client.request(
            "initialize",
            json!({ "capabilities": capabilities, "workspaceFolders": folders }),
        )?;
        client.notify("initialized", json!({}))?;
        Ok(client)
    }

    pub(super) fn notify(&mut self, method: &str, params: Value) -> anyhow::Result<()> {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }))
    }

    pub(super) fn request(&mut self, method: &str, params: Value) -> anyhow::Result<Value> {
        self.last_id += 1;
        let id = self.last_id;
        self.send(&json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }))?;

        let mut response = self.wait_for(|it| it["id"] == id && it["method"].is_null())?;
        ensure!(
            response["error"].is_null(),
            "{method} failed: {}",
            response["error"]
        );
        Ok(response["result"].take())
    }

    /// The first message that is wanted. Those before it are dropped.
    pub(super) fn wait_for(&self, is_wanted: impl Fn(&Value) -> bool) -> anyhow::Result<Value> {
        let deadline = Instant::now() + PATIENCE;
        loop {
            let left = deadline.saturating_duration_since(Instant::now());
            let message = self
                .output
                .recv_timeout(left)
                .context("the server does not answer")?;
            if is_wanted(&message) {
                return Ok(message);
            }
        }
    }

    /// The server's resident memory. Only Linux tells.
    pub(super) fn megabytes(&self) -> Option<f64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.server.id())).ok()?;
        Some(number_after(&status, "VmRSS:")? * 1024.0 / 1e6)
    }

    fn send(&mut self, message: &Value) -> anyhow::Result<()> {
        let body = message.to_string();
        let frame = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        self.input
            .write_all(frame.as_bytes())
            .context("the server has ended")
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

pub(super) fn uri(path: &Path) -> String {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-');

    let path = path
        .to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/");
    format!(
        "file:///{}",
        utf8_percent_encode(path.trim_start_matches('/'), ESCAPED)
    )
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let mut length = None;
    for line in output.lines() {
        match line.ok()?.split_once(": ") {
            Some(("Content-Length", value)) => length = value.parse().ok(),
            Some(_) => {}
            None => break,
        }
    }

    let mut body = vec![0; length?];
    output.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}
