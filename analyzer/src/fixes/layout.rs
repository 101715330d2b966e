//! Edits to one text, laid out like what is around them.

use std::ops::Range;

/// The replacement of a stretch of one text. Its lines end in `\n`, whatever the file's do.
#[derive(Debug)]
pub(super) struct Splice {
    pub(super) range: Range<usize>,
    pub(super) text: String,
}

impl Splice {
    pub(super) fn replace(range: impl Into<Range<usize>>, text: impl Into<String>) -> Self {
        Self {
            range: range.into(),
            text: text.into(),
        }
    }

    pub(super) fn insert(offset: impl Into<usize>, text: impl Into<String>) -> Self {
        let offset = offset.into();
        Self::replace(offset..offset, text)
    }
}

pub(super) fn line_start(text: &str, offset: usize) -> usize {
    text[..offset].rfind('\n').map_or(0, |newline| newline + 1)
}

/// Where the line ending after `offset` starts, or the text ends.
pub(super) fn line_end(text: &str, offset: usize) -> usize {
    text[offset..]
        .find(['\r', '\n'])
        .map_or(text.len(), |length| offset + length)
}

/// The indentation of what starts at `offset`, if it is the first thing on its line.
pub(super) fn indentation(text: &str, offset: usize) -> Option<&str> {
    let before = &text[line_start(text, offset)..offset];
    before.trim().is_empty().then_some(before)
}

/// What to put between the thing at `offset` and a sibling: a new line if it is on one of its
/// own, and otherwise `inline`.
pub(super) fn separator(text: &str, offset: usize, inline: &str) -> String {
    indentation(text, offset).map_or_else(|| inline.to_owned(), |indent| format!("\n{indent}"))
}

/// `new` with the line endings that `text` has near `offset`.
pub(super) fn with_line_endings(new: &str, text: &str, offset: usize) -> String {
    let next = text[offset..].find('\n').map(|length| offset + length);
    match next.or_else(|| text.rfind('\n')) {
        Some(newline) if text[..newline].ends_with('\r') => {
            new.replace("\r\n", "\n").replace('\n', "\r\n")
        }
        _ => new.to_owned(),
    }
}
