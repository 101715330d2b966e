//! One completion, and the text that it replaces.

use ra_ap_syntax::{TextRange, TextSize};

use crate::TextEdit;
use crate::ide::attributes::range;

/// Something that could be typed at the cursor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    /// What the list shows.
    pub label: String,
    /// What it is.
    pub kind: CompletionKind,
    /// What it means, or which bean it gives.
    pub detail: String,
    /// What it replaces.
    pub range: TextRange,
    /// The new text before the cursor.
    pub text: String,
    /// The new text after the cursor, such as a closing bracket.
    pub closing: String,
    /// The imports that it needs.
    pub imports: Vec<TextEdit>,
}

/// What a [`Completion`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    /// A key of an attribute or a descriptor, or an XML element.
    Key,
    /// A scope, qualifier, binding, stereotype or phase.
    Value,
    /// The path of an item.
    Item,
    /// The path of a module.
    Module,
}

impl Completion {
    pub(super) fn new(
        kind: CompletionKind,
        range: TextRange,
        label: impl Into<String>,
        detail: impl Into<String>,
    ) -> Self {
        let label = label.into();
        Self {
            text: label.clone(),
            label,
            kind,
            detail: detail.into(),
            range,
            closing: String::new(),
            imports: Vec::new(),
        }
    }

    /// Goes on after the label, and leaves the cursor between `opening` and `closing`.
    pub(super) fn followed_by(self, opening: &str, closing: &str) -> Self {
        Self {
            text: self.text + opening,
            closing: closing.to_owned(),
            ..self
        }
    }
}

/// The run of letters, digits and `extra` characters that `offset` is in.
pub(super) fn word_at(text: &str, offset: TextSize, extra: &str) -> TextRange {
    let is_part = |it: char| it.is_alphanumeric() || extra.contains(it);
    let (before, after) = text.split_at(offset.into());
    range(
        before.trim_end_matches(is_part).len(),
        text.len() - after.trim_start_matches(is_part).len(),
    )
}
