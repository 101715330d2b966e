//! The buffers that the client has open.

use std::collections::HashMap;
use std::path::PathBuf;

use line_index::LineIndex;
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, Url};

use crate::positions::{Encoding, Lines};

pub(crate) type Documents = HashMap<Url, Document>;

pub(crate) struct Document {
    /// Every path by which the analyzer may know the file.
    pub(crate) paths: Vec<PathBuf>,
    pub(crate) version: i32,
    pub(crate) text: String,
}

impl Document {
    pub(crate) fn apply(&mut self, change: TextDocumentContentChangeEvent, encoding: Encoding) {
        let Some(range) = change.range else {
            self.text = change.text;
            return;
        };

        let lines = Lines {
            text: &self.text,
            index: &LineIndex::new(&self.text),
            encoding,
        };
        let replaced = std::ops::Range::<usize>::from(lines.text_range(range));
        self.text.replace_range(replaced, &change.text);
    }
}
