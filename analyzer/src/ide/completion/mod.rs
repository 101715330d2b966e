//! Completion in attributes and in descriptors.

mod arguments;
mod descriptor;
mod item;
mod marked;
mod qualifiers;
mod spot;
mod toml;
mod xml;

use cdi_grammar::DESCRIPTOR_NAMES;
use cdi_rules::descriptor::Format;
use rustc_hash::FxHashSet;

pub use self::item::{Completion, CompletionKind};
use crate::{Analysis, Cancellable, FilePosition};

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

        let mut found = if is_loaded || DESCRIPTOR_NAMES.iter().any(|it| path.ends_with(it)) {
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
