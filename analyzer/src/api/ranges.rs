//! From locations to ranges.

use std::sync::{Arc, Mutex, PoisonError};

use cdi_rules::model::Location;
use ra_ap_syntax::{TextRange, TextSize};
use rustc_hash::FxHashMap;
use toml::de::{DeTable, DeValue};

use super::analysis::{Analysis, text};
use super::runner::Cancellable;
use crate::body::lower_function;
use crate::db::{Db, positioned};
use crate::files::{FileId, FileRange, Place};
use crate::finding::Spot;

/// The ranges of the locations in one file.
#[derive(Clone, Debug)]
pub struct Ranges {
    file: FileId,
    text: Arc<str>,
    ranges: Arc<[TextRange]>,
    /// Those of the sites of each function that was asked about.
    sites: Arc<Mutex<FxHashMap<Place, Vec<TextRange>>>>,
}

impl Ranges {
    /// The range of `location`, if it is in this file.
    pub fn get(&self, location: Location) -> Option<TextRange> {
        let place = Place::from(location);
        let whole = (place.file == self.file).then(|| place.range(&self.text, &self.ranges))?;
        let Some((function, site)) = place.as_site() else {
            return Some(whole);
        };

        let mut known = self.sites.lock().unwrap_or_else(PoisonError::into_inner);
        let sites = known
            .entry(function)
            .or_insert_with(|| sites_in(&self.text, whole));
        Some(sites.get(site).copied().unwrap_or(whole))
    }

    /// The name of the field or parameter whose injection point is at `location`. One without a
    /// name, or written by a macro, has none.
    pub fn point_name(&self, location: Location) -> Option<TextRange> {
        let (name, ty) = (
            self.get(Place::from(location).previous()?.into())?,
            self.get(location)?,
        );
        let between = self
            .text
            .get(usize::from(name.end())..usize::from(ty.start()))?;
        (between.trim() == ":").then_some(name)
    }
}

impl Analysis {
    /// Where `location` is.
    pub fn range(&self, location: Location) -> Cancellable<FileRange> {
        self.run(|db| range_of(db, location.into()))
    }

    /// Where each location in `file` is.
    pub fn ranges(&self, file: FileId) -> Cancellable<Ranges> {
        self.run(|db| Ranges {
            file,
            text: text(db, file),
            ranges: positioned(db, file).ranges.clone(),
            sites: Arc::default(),
        })
    }
}

pub(super) fn range_of(db: &dyn Db, place: Place) -> FileRange {
    #[salsa::tracked(returns(ref))]
    fn sites(db: &dyn Db, function: Place, _: ()) -> Vec<TextRange> {
        sites_in(&text(db, function.file), range_of(db, function).range)
    }

    let text = db.content(place.file).text().map_or("", |text| text);
    let site = (place.as_site()).and_then(|(function, site)| sites(db, function, ()).get(site));
    FileRange {
        file: place.file,
        range: (site.copied())
            .unwrap_or_else(|| place.range(text, &positioned(db, place.file).ranges)),
    }
}

/// The ranges of the sites of the function at `function`.
fn sites_in(text: &str, function: TextRange) -> Vec<TextRange> {
    let lowered = lower_function(&text[function], &|_| None);
    let sites = lowered.into_iter().flat_map(|it| it.sites);
    sites.map(|site| site + function.start()).collect()
}

pub(super) fn range_of_spot(db: &dyn Db, spot: &Spot) -> FileRange {
    let file = spot.file();
    let first_line = |text: &str| 0..text.lines().next().map_or(0, str::len);

    let span = match spot {
        Spot::Place(place) => return range_of(db, *place),
        Spot::Span(_, span) => span.clone(),
        Spot::Start(_) => first_line(&text(db, file)),
        Spot::Dependency(_, key) => {
            let text = text(db, file);
            let manifest = DeTable::parse(&text).ok();
            manifest
                .and_then(|it| dependency_entry(it.get_ref(), key))
                .unwrap_or_else(|| first_line(&text))
        }
    };

    let offset = |at: usize| TextSize::new(at as u32);
    FileRange {
        file,
        range: TextRange::new(offset(span.start), offset(span.end.max(span.start))),
    }
}

/// The span of `key` in `[dependencies]` or else `[dev-dependencies]`, at the top or of a `[target]`.
fn dependency_entry(manifest: &DeTable<'_>, key: &str) -> Option<std::ops::Range<usize>> {
    fn table<'t, 'i>(parent: &'t DeTable<'i>, name: &str) -> Option<&'t DeTable<'i>> {
        parent.get(name)?.get_ref().as_table()
    }

    let targets = table(manifest, "target")
        .into_iter()
        .flat_map(|targets| targets.values());
    let parents = [manifest]
        .into_iter()
        .chain(targets.filter_map(|it| DeValue::as_table(it.get_ref())));
    let parents: Vec<_> = parents.collect();
    let mut keys = ["dependencies", "dev-dependencies"]
        .into_iter()
        .flat_map(|name| parents.iter().filter_map(move |parent| table(parent, name)))
        .flat_map(|it| it.keys());
    keys.find(|known| known.get_ref() == key)
        .map(|found| found.span())
}
