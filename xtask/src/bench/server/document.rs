//! An open file, with the edits and questions that are timed. Each checks the answer that it gets.

use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use serde_json::{Value, json};

use super::client::{Client, uri};
use crate::bench::service::CacheFile;

/// The type of the injection point that jumps and hovers start from.
const POINT: &str = "Store,";
const STRUCT_END: &str = ">>,\n}\n";
const BODY_START: &str = "recent.truncate(";

pub(super) struct Document {
    uri: String,
    text: String,
    version: u64,
}

/// An edit of the wiring that brings a fault.
#[derive(Clone, Copy)]
pub(super) enum Rewiring {
    /// Changes the qualifier of an injection point.
    Point,
    /// Declares one more public bean, which changes the names that globs bring into other crates.
    Bean,
}

impl Document {
    pub(super) fn open(client: &mut Client, file: &CacheFile<'_>) -> anyhow::Result<Self> {
        let document = Self {
            uri: uri(&file.path),
            text: file.text.to_owned(),
            version: 1,
        };
        let item = json!({ "uri": document.uri, "languageId": "rust", "version": 1, "text": document.text });

        client.notify("textDocument/didOpen", json!({ "textDocument": item }))?;
        document.expect_diagnostics(client, &[])?;
        Ok(document)
    }

    /// Makes the edit and takes it back, and times each until the diagnostics are fresh.
    pub(super) fn rewire(
        &mut self,
        client: &mut Client,
        rewiring: Rewiring,
    ) -> anyhow::Result<[Duration; 2]> {
        // No name comes twice, so that whatever remembers names shows as growth.
        let name = format!("Gone{}", self.version);
        let (sound, faulty) = match rewiring {
            Rewiring::Point => (CacheFile::SOUND, CacheFile::fault(&name)),
            Rewiring::Bean => {
                let fault = CacheFile::fault(&name);
                (
                    STRUCT_END,
                    format!(
                        "{STRUCT_END}#[bean]\npub struct {name} {{\n    {fault}\n    size: usize,\n}}\n"
                    ),
                )
            }
        };

        Ok([
            self.replace(client, sound, &faulty, &[CacheFile::CODE])?,
            self.replace(client, &faulty, sound, &[])?,
        ])
    }

    /// Like [`Self::rewire`], for a statement in a method of the bean.
    pub(super) fn edit_body(&mut self, client: &mut Client) -> anyhow::Result<[Duration; 2]> {
        let edited = format!("let _local{} = id + 1;\n        {BODY_START}", self.version);
        Ok([
            self.replace(client, BODY_START, &edited, &[])?,
            self.replace(client, &edited, BODY_START, &[])?,
        ])
    }

    pub(super) fn jump(&self, client: &mut Client) -> anyhow::Result<Duration> {
        self.ask(client, "textDocument/definition", "repository.rs")
    }

    pub(super) fn hover(&self, client: &mut Client) -> anyhow::Result<Duration> {
        self.ask(client, "textDocument/hover", "ApplicationScoped")
    }

    fn ask(&self, client: &mut Client, method: &str, expected: &str) -> anyhow::Result<Duration> {
        let params = json!({ "textDocument": { "uri": self.uri }, "position": self.position(self.find(POINT)?) });

        let started = Instant::now();
        let answer = client.request(method, params)?;
        let time = started.elapsed();

        ensure!(
            answer.to_string().contains(expected),
            "the answer to {method} lacks `{expected}`: {answer}"
        );
        Ok(time)
    }

    fn replace(
        &mut self,
        client: &mut Client,
        old: &str,
        new: &str,
        codes: &[&str],
    ) -> anyhow::Result<Duration> {
        let start = self.find(old)?;
        let end = start + old.len();
        let range = json!({ "start": self.position(start), "end": self.position(end) });
        self.text.replace_range(start..end, new);
        self.version += 1;

        let params = json!({
            "textDocument": { "uri": self.uri, "version": self.version },
            "contentChanges": [{ "range": range, "text": new }],
        });
        let started = Instant::now();
        client.notify("textDocument/didChange", params)?;
        self.expect_diagnostics(client, codes)?;
        Ok(started.elapsed())
    }

    fn expect_diagnostics(&self, client: &Client, codes: &[&str]) -> anyhow::Result<()> {
        let message = client.wait_for(|it| {
            let params = &it["params"];
            it["method"] == "textDocument/publishDiagnostics"
                && params["uri"] == self.uri
                && params["version"] == self.version
        })?;

        let found = &message["params"]["diagnostics"];
        let found_codes = found.as_array().into_iter().flatten().map(|it| &it["code"]);
        ensure!(
            found_codes.eq(codes),
            "expected {codes:?} in {}, and got {found}",
            self.uri
        );
        Ok(())
    }

    fn find(&self, text: &str) -> anyhow::Result<usize> {
        self.text
            .find(text)
            .with_context(|| format!("{} lacks `{text}`", self.uri))
    }

    /// The generated text is ASCII, so bytes are characters in every encoding.
    fn position(&self, offset: usize) -> Value {
        let before = &self.text[..offset];
        let line_start = before.rfind('\n').map_or(0, |it| it + 1);
        json!({ "line": before.matches('\n').count(), "character": offset - line_start })
    }
}
