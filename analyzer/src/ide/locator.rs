//! Finds many locations at the price of one query for each file.

use std::collections::hash_map::Entry;

use cdi_rules::model::Location;
use rustc_hash::FxHashMap;

use crate::{Analysis, Cancellable, FileId, FileRange, Ranges};

pub(super) struct Locator<'a> {
    analysis: &'a Analysis,
    files: FxHashMap<FileId, Ranges>,
}

impl<'a> Locator<'a> {
    pub(super) fn new(analysis: &'a Analysis) -> Self {
        Self {
            analysis,
            files: FxHashMap::default(),
        }
    }

    pub(super) fn range(&mut self, location: Location) -> Cancellable<FileRange> {
        let file = FileId::of(location);
        let ranges = match self.files.entry(file) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(self.analysis.ranges(file)?),
        };
        Ok(FileRange {
            file,
            range: ranges.get(location).unwrap_or_default(),
        })
    }
}
