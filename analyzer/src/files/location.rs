//! Places in files that stay the same while text moves around them.

use std::ops::{Add, Range};

use cdi_rules::model::Location;
use ra_ap_syntax::{TextRange, TextSize};

use super::FileId;

/// The position of a range in the list beside a summary. Within an item it counts from the
/// item's first anchor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Anchor(pub(crate) u32);

impl Add for Anchor {
    type Output = Self;

    fn add(self, relative: Self) -> Self {
        Self(self.0 + relative.0)
    }
}

/// The list of ranges that is built beside a summary.
#[derive(Default)]
pub(crate) struct Anchors {
    ranges: Vec<TextRange>,
    base: usize,
}

impl Anchors {
    /// Begins an item with its extent and its name, and returns what its anchors count from.
    pub(crate) fn start_item(&mut self, extent: TextRange, name: TextRange) -> Anchor {
        self.base = self.ranges.len();
        self.ranges.extend([extent, name]);
        Anchor(self.base as u32)
    }

    pub(crate) fn add(&mut self, range: TextRange) -> Anchor {
        self.ranges.push(range);
        Anchor((self.ranges.len() - 1 - self.base) as u32)
    }

    pub(crate) fn into_ranges(self) -> impl Iterator<Item = TextRange> {
        self.ranges.into_iter()
    }
}

/// What a [`Location`] holds: an anchor of a file, a part of the text at that anchor, or a site
/// of the function there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    pub(crate) file: FileId,
    anchor: Anchor,
    offset: u16,
    /// Zero stands for the whole anchor. With [`SITE`], `offset` is the number of a site.
    length: u8,
}

const SITE: u8 = u8::MAX;
const ANCHOR_BITS: u32 = 20;
const ANCHOR_MASK: u32 = (1 << ANCHOR_BITS) - 1;

impl Place {
    pub(crate) fn new(file: FileId, anchor: Anchor) -> Self {
        Self {
            file,
            anchor: Anchor(anchor.0.min(ANCHOR_MASK)),
            offset: 0,
            length: 0,
        }
    }

    /// The stretch `part` of its text, or all of it when that lies too far in.
    pub(crate) fn narrow(self, part: Range<usize>) -> Self {
        match u16::try_from(part.start) {
            Ok(offset) => Self {
                offset,
                length: part.len().min(usize::from(SITE - 1)) as u8,
                ..self
            },
            Err(_) => self,
        }
    }

    /// A site of the function that it is.
    pub(crate) fn site(self, site: u16) -> Self {
        Self {
            offset: site,
            length: SITE,
            ..self
        }
    }

    /// The function that it is a site of, and the number of that site.
    pub(crate) fn as_site(self) -> Option<(Self, usize)> {
        (self.length == SITE).then(|| (Self::new(self.file, self.anchor), self.offset.into()))
    }

    /// The anchor before it, unless it is a part of one.
    pub(crate) fn previous(self) -> Option<Self> {
        let anchor = self.anchor.0.checked_sub(1).filter(|_| self.length == 0)?;
        Some(Self::new(self.file, Anchor(anchor)))
    }

    /// Its range in `text`, given the `ranges` of that file's anchors. For a site, that of its
    /// function.
    pub(crate) fn range(self, text: &str, ranges: &[TextRange]) -> TextRange {
        let whole = ranges
            .get(self.anchor.0 as usize)
            .copied()
            .unwrap_or_default();
        let (start, end) = match self.length {
            0 | SITE => (whole.start().into(), whole.end().into()),
            length => {
                let start = usize::from(whole.start()) + usize::from(self.offset);
                (start, start + usize::from(length))
            }
        };

        let boundary = |offset| TextSize::new(text.floor_char_boundary(offset) as u32);
        TextRange::new(boundary(start), boundary(end))
    }
}

impl From<Place> for Location {
    fn from(place: Place) -> Self {
        let whole = u64::from(place.file.0) << ANCHOR_BITS | u64::from(place.anchor.0);
        Self((whole << u16::BITS | u64::from(place.offset)) << u8::BITS | u64::from(place.length))
    }
}

impl From<Location> for Place {
    fn from(Location(bits): Location) -> Self {
        let whole = bits >> (u16::BITS + u8::BITS);
        Self {
            file: FileId((whole >> ANCHOR_BITS) as u32),
            anchor: Anchor(whole as u32 & ANCHOR_MASK),
            offset: (bits >> u8::BITS) as u16,
            length: bits as u8,
        }
    }
}

impl FileId {
    /// The file that a location of a [`Wired`](crate::Wired) deployment lies in.
    pub fn of(location: Location) -> Self {
        Place::from(location).file
    }
}
