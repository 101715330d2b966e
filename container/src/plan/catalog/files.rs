//! Locations: a file, a line and a column packed so that they sort in that order.

use std::path::Path;

use cdi_rules::model::Location;
use rustc_hash::FxHashMap;

const COLUMN_BITS: u32 = 16;
const LINE_BITS: u32 = 24;

/// A file, a line and a column.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Site(pub &'static str, pub u32, pub u32);

#[derive(Default)]
pub(crate) struct Files {
    paths: Vec<&'static str>,
    numbers: FxHashMap<&'static str, u64>,
}

impl Site {
    /// Cargo gives rustc a relative path only for the files of the workspace that it builds.
    pub(crate) fn is_in_dependency(self) -> bool {
        Path::new(self.0).is_absolute()
    }
}

impl Files {
    pub(crate) fn location(&mut self, Site(file, line, column): Site) -> Location {
        let number = *self.numbers.entry(file).or_insert_with(|| {
            self.paths.push(file);
            self.paths.len() as u64 - 1
        });
        let fit = |value: u32, bits: u32| u64::from(value.min((1 << bits) - 1));

        let file_and_line = (number << LINE_BITS) | fit(line, LINE_BITS);
        Location((file_and_line << COLUMN_BITS) | fit(column, COLUMN_BITS))
    }

    pub(crate) fn site(&self, Location(packed): Location) -> Site {
        let field = |shift: u32, bits: u32| ((packed >> shift) & ((1 << bits) - 1)) as u32;
        let file = self.paths[(packed >> (LINE_BITS + COLUMN_BITS)) as usize];
        Site(file, field(COLUMN_BITS, LINE_BITS), field(0, COLUMN_BITS))
    }
}

impl From<&'static std::panic::Location<'static>> for Site {
    fn from(caller: &'static std::panic::Location<'static>) -> Self {
        Self(caller.file(), caller.line(), caller.column())
    }
}
