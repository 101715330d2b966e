//! Where items come from: files and the expansions of macros.

use std::ops::Range;
use std::sync::Arc;

use ra_ap_syntax::TextRange;

use crate::db::{Db, summary};
use crate::files::{Anchor, FileId, Place};
use crate::summary::{Item, ItemId, Summary};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Source {
    File(FileId),
    Expansion(Arc<Expanded>),
}

/// What a macro call gave.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Expanded {
    pub(super) summary: Arc<Summary>,
    /// The file of the outermost call, and what the anchors of that call count from.
    pub(super) call: (FileId, Anchor),
    /// For each anchor, the part of that call's input that it came from, if it did.
    pub(super) origins: Box<[Option<TextRange>]>,
}

impl Source {
    pub(super) fn summary<'a>(&'a self, db: &'a dyn Db) -> &'a Arc<Summary> {
        match self {
            Self::File(file) => summary(db, *file),
            Self::Expansion(expanded) => &expanded.summary,
        }
    }

    /// The file in which its text, or the call that gave it, is written.
    pub(super) fn file(&self) -> FileId {
        match self {
            Self::File(file) => *file,
            Self::Expansion(expanded) => expanded.call.0,
        }
    }

    /// Where `anchor` is written. For the text of a macro's rules, that is the macro's call.
    pub(super) fn place(&self, anchor: Anchor) -> Place {
        let expanded = match self {
            Self::File(file) => return Place::new(*file, anchor),
            Self::Expansion(expanded) => expanded,
        };

        let (file, call) = expanded.call;
        match expanded.origins.get(anchor.0 as usize) {
            Some(&Some(part)) => Place::new(file, call + Item::INPUT).narrow(part.into()),
            _ => Place::new(file, call + Item::NAME),
        }
    }
}

/// An item of a file or of an expansion.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ItemRef {
    pub(super) source: Source,
    pub(super) id: ItemId,
    pub(super) base: Anchor,
}

impl ItemRef {
    pub(crate) fn item<'a>(&'a self, db: &'a dyn Db) -> &'a Arc<Item> {
        self.source.summary(db).item(self.id)
    }

    /// The file in which it, or the call that gave it, is written.
    pub(crate) fn file(&self) -> FileId {
        self.source.file()
    }

    /// Where an anchor of the item is written.
    pub(crate) fn place(&self, anchor: Anchor) -> Place {
        self.source.place(self.base + anchor)
    }

    /// Where `part` of the text at `anchor` is written.
    pub(crate) fn part(&self, anchor: Anchor, part: Range<usize>) -> Place {
        match self.source {
            Source::File(_) => self.place(anchor).narrow(part),
            Source::Expansion(_) => self.place(anchor),
        }
    }

    /// A place that covers every place within `extent`.
    pub(crate) fn cover(&self, extent: Anchor) -> Place {
        match &self.source {
            Source::File(_) => self.place(extent),
            Source::Expansion(expanded) => {
                Place::new(expanded.call.0, expanded.call.1 + Item::EXTENT)
            }
        }
    }

    /// Whether it is written out in a file rather than made by a macro.
    pub(crate) fn is_written(&self) -> bool {
        matches!(self.source, Source::File(_))
    }
}
