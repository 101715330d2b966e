//! Completion in attributes and in descriptors.

mod arguments;
mod descriptor;
mod marked;
mod qualifiers;
mod spot;
mod toml;
mod xml;

use cdi_rules::descriptor::Format;
use ra_ap_syntax::{TextRange, TextSize};
use rustc_hash::FxHashSet;

use super::attributes::range;
use crate::{Analysis, Cancellable, FilePosition, TextEdit};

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
    fn new(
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
    fn followed_by(self, opening: &str, closing: &str) -> Self {
        Self {
            text: self.text + opening,
            closing: closing.to_owned(),
            ..self
        }
    }
}

impl Analysis {
    /// What could be typed at a position, the likeliest first.
    pub fn completions(
        &self,
        at: FilePosition,
        profile: Option<&str>,
    ) -> Cancellable<Vec<Completion>> {
        let (views, text, path) = (
            self.views(profile)?,
            self.text(at.file)?,
            self.path(at.file),
        );
        let is_loaded = views.iter().any(|view| {
            let mut descriptors = view.model().descriptors.ids();
            descriptors.any(|id| view.wired.descriptor_file(id) == at.file)
        });

        let mut found = if is_loaded
            || cdi_grammar::DESCRIPTOR_NAMES
                .iter()
                .any(|it| path.ends_with(it))
        {
            let place = match Format::of(&path) {
                Format::Toml => toml::place(&text, at.offset),
                Format::Xml => xml::place(&text, at.offset),
            };
            place
                .map(|place| descriptor::complete(place, &views))
                .unwrap_or_default()
        } else {
            arguments::complete(self, &views, &text, at)?
        };

        let mut seen = FxHashSet::default();
        found.retain(|completion| seen.insert(completion.label.clone()));
        Ok(found)
    }
}

/// The run of letters, digits and `extra` characters that `offset` is in.
fn word_at(text: &str, offset: TextSize, extra: &str) -> TextRange {
    let is_part = |it: char| it.is_alphanumeric() || extra.contains(it);
    let (before, after) = text.split_at(offset.into());
    range(
        before.trim_end_matches(is_part).len(),
        text.len() - after.trim_start_matches(is_part).len(),
    )
}
