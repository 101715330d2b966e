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

        let index = &LineIndex::new(&self.text);
        let lines = Lines {
            text: &self.text,
            index,
            encoding,
        };
        let (start, end) = (range.start.min(range.end), range.start.max(range.end));
        let mut replaced = std::ops::Range::<usize>::from(lines.text_range(range));

        // The half of a surrogate pair that stays behind still takes a column.
        let mut text = change.text;
        if lines.halved_at(start).is_some() {
            text.insert(0, char::REPLACEMENT_CHARACTER);
        }
        if let Some(halved) = lines.halved_at(end) {
            text.push(char::REPLACEMENT_CHARACTER);
            replaced.end += halved.len_utf8();
        }
        self.text.replace_range(replaced, &text);
    }
}
