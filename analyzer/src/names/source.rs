//! Where items come from: files and the expansions of macros.

use std::ops::Range;
use std::sync::Arc;

use ra_ap_syntax::TextRange;

use super::expand::Copies;
use crate::db::{Db, positioned, summary};
use crate::files::{Anchor, FileId, Place};
use crate::summary::{BodyRow, Item, ItemId, Summary};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    File(FileId),
    Expansion(Arc<Expanded>),
}

/// Tells a [`Source`] from the others of its crate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SourceId {
    File(FileId),
    Expansion(u32),
}

/// What a macro call gave.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Expanded {
    pub(super) number: u32,
    pub(super) text: Arc<str>,
    pub(super) summary: Arc<Summary>,
    pub(super) ranges: Arc<[TextRange]>,
    /// The file of the outermost call, and what the anchors of that call count from.
    pub(super) call: (FileId, Anchor),
    /// The tokens that came from the input of that call.
    pub(super) copies: Copies,
}

impl Expanded {
    /// Where `range` is written. For the text of a macro's rules, that is the macro's call.
    fn place(&self, range: Option<TextRange>) -> Place {
        let (file, call) = self.call;
        match range.and_then(|it| self.copies.origin(it)) {
            Some(part) => Place::new(file, call + Item::INPUT).narrow(part.into()),
            None => Place::new(file, call + Item::NAME),
        }
    }
}

impl Source {
    pub(super) fn id(&self) -> SourceId {
        match self {
            Self::File(file) => SourceId::File(*file),
            Self::Expansion(expanded) => SourceId::Expansion(expanded.number),
        }
    }

    pub(crate) fn text<'a>(&'a self, db: &'a dyn Db) -> &'a str {
        match self {
            Self::File(file) => db.content(*file).text().map_or("", |text| text),
            Self::Expansion(expanded) => &expanded.text,
        }
    }

    /// The range of each anchor.
    pub(crate) fn ranges<'a>(&'a self, db: &'a dyn Db) -> &'a [TextRange] {
        match self {
            Self::File(file) => &positioned(db, *file).ranges,
            Self::Expansion(expanded) => &expanded.ranges,
        }
    }

    pub(crate) fn text_at<'a>(&'a self, db: &'a dyn Db, anchor: Anchor) -> &'a str {
        let range = self.ranges(db).get(anchor.0 as usize);
        (range.and_then(|&it| self.text(db).get(Range::from(it)))).unwrap_or_default()
    }

    pub(crate) fn summary<'a>(&'a self, db: &'a dyn Db) -> &'a Arc<Summary> {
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

    /// Where `anchor` is written.
    pub(crate) fn place(&self, anchor: Anchor) -> Place {
        match self {
            Self::File(file) => Place::new(*file, anchor),
            Self::Expansion(expanded) => {
                expanded.place(expanded.ranges.get(anchor.0 as usize).copied())
            }
        }
    }

    /// Where a site of the function at `anchor` is written. `range` finds it in that function.
    pub(crate) fn site(
        &self,
        anchor: Anchor,
        site: u16,
        range: impl FnOnce() -> Option<TextRange>,
    ) -> Place {
        match self {
            Self::File(file) => Place::new(*file, anchor).site(site),
            Self::Expansion(expanded) => {
                let both = range().zip(expanded.ranges.get(anchor.0 as usize));
                expanded.place(both.map(|(site, function)| site + function.start()))
            }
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

    pub(crate) fn text<'a>(&'a self, db: &'a dyn Db) -> &'a str {
        self.source.text_at(db, self.base)
    }

    /// Its source, and its position among the bodies of that, if it is a function or constant.
    pub(crate) fn body(&self, db: &dyn Db) -> Option<(SourceId, u32)> {
        let bodies = &self.source.summary(db).bodies;
        let row = bodies.binary_search_by_key(&self.id, |it| it.item).ok()?;
        (!bodies[row].is_member).then_some((self.source.id(), row as u32))
    }

    /// The functions and constants in it, if it is an impl or a trait.
    pub(crate) fn members<'a>(&'a self, db: &'a dyn Db) -> impl Iterator<Item = &'a BodyRow> {
        let bodies = &self.source.summary(db).bodies;
        let own = &bodies[bodies.partition_point(|it| it.item < self.id)..];
        own.iter()
            .take_while(|it| it.item == self.id && it.is_member)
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
