//! Between places in a file and the parts of a wiring that stand there.

use std::collections::hash_map::Entry;

use cdi_rules::model::{Location, PointId};
use ra_ap_syntax::{TextRange, TextSize};
use rustc_hash::FxHashMap;

use super::attributes::{Tokens, Written};
use super::links::{Source, Target};
use super::locator::Locator;
use super::view::View;
use crate::{Analysis, Cancellable, FileId, FilePosition, FileRange, Ranges};

/// A position, and what the text there says about it.
pub(super) struct Cursor {
    at: FilePosition,
    ranges: Ranges,
    attribute: Option<InAttribute>,
}

/// The part of an attribute that the cursor is in.
struct InAttribute {
    /// Where the name of the thing that it stands on starts.
    item: TextSize,
    range: TextRange,
    part: Part,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    /// `inject` or `delegate`, with its qualifiers.
    Injection,
    /// The entry at this position of `bindings(..)`.
    Binding(usize),
}

impl InAttribute {
    fn new(written: Written<'_>, offset: TextSize) -> Option<Self> {
        let (part, range) = if matches!(written.phrase.name(), "inject" | "delegate") {
            (Part::Injection, written.phrase.extent)
        } else {
            let mut bindings = written.bindings().into_iter().enumerate();
            let (index, range) = bindings.find(|(_, range)| range.contains_inclusive(offset))?;
            (Part::Binding(index), range)
        };

        let item = written.item()?.name.start();
        Some(Self { item, range, part })
    }
}

impl Cursor {
    /// What leads elsewhere from here, with the range that it covers. The instantiations of a
    /// generic bean give several.
    pub(super) fn sources<'v>(&self, view: &'v View) -> Vec<(Source<'v>, TextRange)> {
        let points = view.model().points.iter();
        let points = points
            .filter_map(|(id, point)| Some((Source::Point(id), self.on_point(point.location)?)));

        let entries = view.descriptor_sources().filter_map(|source| {
            let Origin::Descriptor(FileRange { file, range }) = Origin::of(view, &source) else {
                return None;
            };
            (file == self.at.file && range.contains_inclusive(self.at.offset))
                .then_some((source, range))
        });
        points.chain(self.bindings(view)).chain(entries).collect()
    }

    pub(super) fn points(&self, view: &View) -> Vec<PointId> {
        let points = view.model().points.iter();
        points
            .filter(|(_, point)| self.on_point(point.location).is_some())
            .map(|(id, _)| id)
            .collect()
    }

    /// What has its name here, with the range of that name.
    pub(super) fn targets(&self, view: &View) -> Vec<(Target, TextRange)> {
        let named_here = |target| Some((target, self.on(view.location(target))?));
        view.all_targets().filter_map(named_here).collect()
    }

    /// The range of `location`, if the cursor is in it.
    pub(super) fn on(&self, location: Location) -> Option<TextRange> {
        self.ranges
            .get(location)
            .filter(|range| range.contains_inclusive(self.at.offset))
    }

    fn on_point(&self, location: Location) -> Option<TextRange> {
        let ty = self.ranges.get(location)?;
        let whole = self
            .ranges
            .point_name(location)
            .map_or(ty, |name| name.cover(ty));

        match &self.attribute {
            Some(it) => {
                (it.part == Part::Injection && it.item == whole.start()).then_some(it.range)
            }
            None => whole.contains_inclusive(self.at.offset).then_some(whole),
        }
    }

    fn bindings<'v>(&self, view: &View) -> Vec<(Source<'v>, TextRange)> {
        let Some(InAttribute {
            item,
            range,
            part: Part::Binding(index),
        }) = self.attribute
        else {
            return Vec::new();
        };

        let here = view.bound().filter(|&bound| {
            let name = self.ranges.get(view.bound_location(bound));
            name.is_some_and(|name| name.start() == item) && index < view.bindings(bound).len()
        });
        here.map(|bound| (Source::Binding(bound, index), range))
            .collect()
    }
}

/// Where a source is, in terms that do not depend on the wiring that it was found in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Origin {
    Point(Location),
    /// The name of what is bound, and the position in its list.
    Binding(Location, usize),
    Descriptor(FileRange),
}

impl Origin {
    pub(super) fn of(view: &View, source: &Source<'_>) -> Self {
        match *source {
            Source::Point(id) => Self::Point(view.model().points[id].location),
            Source::Binding(bound, index) => Self::Binding(view.bound_location(bound), index),
            Source::Entry(id, entry) => Self::Descriptor(view.descriptor_range(id, &entry.span)),
            Source::Exclusion(id, span) => Self::Descriptor(view.descriptor_range(id, span)),
        }
    }
}

/// The entries of each `bindings(..)` list of a file, by where the name of its item starts.
type BindingLists = FxHashMap<TextSize, Vec<TextRange>>;

impl Analysis {
    pub(super) fn cursor(&self, at: FilePosition) -> Cancellable<Cursor> {
        let text = self.text(at.file)?;
        let tokens = Tokens::new(&text);
        let written = tokens.attribute_at(at.offset);
        Ok(Cursor {
            at,
            ranges: self.ranges(at.file)?,
            attribute: written.and_then(|written| InAttribute::new(written, at.offset)),
        })
    }

    pub(super) fn locate_origins(&self, origins: Vec<Origin>) -> Cancellable<Vec<FileRange>> {
        let mut lists = FxHashMap::<FileId, BindingLists>::default();
        let mut locator = Locator::new(self);
        let mut locate = |origin| match origin {
            Origin::Descriptor(range) => Ok(range),
            Origin::Point(location) => locator.range(location),
            Origin::Binding(owner, index) => {
                let name = locator.range(owner)?;
                let of_file = match lists.entry(name.file) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(new) => new.insert(binding_lists(&self.text(name.file)?)),
                };

                // What a macro wrote has no list of its own in the file.
                let entry = of_file
                    .get(&name.range.start())
                    .and_then(|list| list.get(index));
                Ok(entry.map_or(name, |&range| FileRange { range, ..name }))
            }
        };
        origins.into_iter().map(&mut locate).collect()
    }
}

fn binding_lists(text: &str) -> BindingLists {
    let tokens = Tokens::new(text);
    let list = |written: Written<'_>| {
        let entries = Some(written.bindings()).filter(|entries| !entries.is_empty())?;
        Some((written.item()?.name.start(), entries))
    };
    tokens.attributes().filter_map(list).collect()
}
