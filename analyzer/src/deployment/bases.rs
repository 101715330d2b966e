//! The wirings that are kept, so that others can be made by how they differ from one.
//!
//! This is a cache beside salsa. A wiring that is made from a base reads the same queries as one that
//! is made afresh, and says the same. Only its ids differ.

use std::sync::Arc;

use cdi_rules::model::{Id, Type, TypeId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::assemble::{Assembler, Layout};
use super::lookups::Lasting;
use super::pieces::{self, Piece, is_fixed};
use super::shapes::Interfaces;
use crate::cache::Cache;
use crate::db::Db;
use crate::declarations::{Fragment, Tables, declaring_files, shared_fragments};
use crate::files::FileId;
use crate::project::CrateId;
use crate::types::Head;

/// How many are kept. Each of 10,000 beans takes about 25 MB.
const MOST_BASES: usize = 4;

/// A wiring, with where its rows came from.
#[derive(Debug)]
pub(super) struct Base {
    pub(super) rules: cdi_rules::Base,
    /// With the model of `rules`.
    pub(super) tables: Tables,
    pub(super) layout: Layout,
    pub(super) lookups: Lasting,
}

/// The one that was used last comes last.
#[salsa::tracked(returns(ref))]
fn bases(_db: &dyn Db) -> Cache<Vec<Arc<Base>>> {
    Cache::default()
}

/// Keeps `base`, in place of any that is of the same crates.
pub(super) fn keep(db: &dyn Db, base: Arc<Base>) {
    let (mut all, own) = (bases(db).lock(), &base.layout.crates);
    all.retain(|it| {
        it.layout.crates.len() != own.len()
            || !own.keys().all(|krate| it.layout.crates.contains_key(krate))
    });
    if all.len() == MOST_BASES {
        all.remove(0);
    }
    all.push(base);
}

/// The base from which it takes least to make the model of `crates`, if that is worth it.
pub(super) fn nearest(db: &dyn Db, crates: &[CrateId]) -> Option<Arc<Base>> {
    let all = bases(db).lock().clone();
    let cost = |base: &Arc<Base>| Difference::of(db, base, crates).cost(base);
    let (_, nearest) = (all.iter().rev())
        .filter_map(|it| Some((cost(it)?, it)))
        .min_by_key(|it| it.0)?;

    bases(db).lock().sort_by_key(|it| Arc::ptr_eq(it, nearest));
    Some(nearest.clone())
}

/// How the declarations of some crates differ from those of a base.
#[derive(Default)]
struct Difference<'a> {
    /// In the order of a model that is made afresh.
    parts: Vec<Part<'a>>,
    removed: Vec<&'a Piece>,
}

enum Part<'a> {
    Kept(&'a [Piece]),
    Added(FileId, &'a Arc<Fragment>),
}

impl<'a> Difference<'a> {
    fn of(db: &'a dyn Db, base: &'a Base, crates: &[CrateId]) -> Self {
        let mut this = Self::default();
        for &krate in crates {
            let fragments = shared_fragments(db, krate);
            match base.layout.crates.get(&krate) {
                Some(old) if Arc::ptr_eq(&old.fragments, fragments) => {
                    this.parts.push(Part::Kept(&old.all))
                }
                old => {
                    let files = declaring_files(db, krate).iter().copied();
                    this.compare(old.map_or(&[], |it| &it.all), files.zip(&**fragments));
                }
            }
        }

        let gone = (base.layout.crates.iter()).filter(|(it, _)| crates.binary_search(it).is_err());
        this.removed.extend(gone.flat_map(|(_, it)| &it.all));
        this
    }

    fn compare(
        &mut self,
        old: &'a [Piece],
        new: impl Iterator<Item = (FileId, &'a Arc<Fragment>)>,
    ) {
        let mut old: FxHashMap<_, _> = old.iter().map(|it| (it.file, it)).collect();
        for (file, fragment) in new {
            match old.remove(&file) {
                Some(same) if same.fragment == *fragment => {
                    self.parts.push(Part::Kept(std::slice::from_ref(same)))
                }
                other => {
                    self.removed.extend(other);
                    self.parts.push(Part::Added(file, fragment));
                }
            }
        }
        self.removed.extend(old.into_values());
    }

    fn added(&self) -> impl Iterator<Item = &'a Fragment> + Clone {
        self.parts.iter().filter_map(|part| match part {
            Part::Added(_, fragment) => Some(&***fragment),
            Part::Kept(_) => None,
        })
    }

    fn changed(&self) -> impl Iterator<Item = &'a Fragment> + Clone {
        self.added()
            .chain(self.removed.iter().map(|it| &*it.fragment))
    }

    /// How many rows come or go. Nothing if a model that is made afresh is needed, or no dearer.
    fn cost(&self, base: &Base) -> Option<usize> {
        let whole = &base.tables.fragment;
        let is_about_extension = |fragment: &Fragment| {
            (whole.extensions.iter())
                .any(|&ty| fragment.types.rows().any(|it| *it == whole.types[ty]))
        };
        let has_other_scope = |fragment: &Fragment| {
            let is_known = |(id, def): &(_, _)| {
                (whole.scopes.iter()).any(|(at, it)| {
                    it == def && whole.model.scopes[*at] == fragment.model.scopes[*id]
                })
            };
            !fragment.scopes.iter().all(is_known)
        };
        if self
            .changed()
            .any(|it| is_fixed(it) || is_about_extension(it) || has_other_scope(it))
            || (!whole.vague.is_empty() && self.may_lose_a_type(base))
        {
            return None;
        }

        let rows = |it: &Fragment| it.model.beans.len() + it.model.points.len();
        let cost = self.changed().map(rows).sum();
        (cost <= (rows(whole) / 3).max(SMALL)).then_some(cost)
    }

    /// A type stays in a model when its last mention goes, where a vague one could be taken for it.
    fn may_lose_a_type(&self, base: &Base) -> bool {
        let mentioned: FxHashSet<_> = self.added().flat_map(|it| it.types.rows()).collect();
        let mut first_mentioned = self
            .removed
            .iter()
            .flat_map(|it| it.rows.start.types..it.rows.end.types);
        first_mentioned
            .any(|it| !mentioned.contains(&base.tables.fragment.types[TypeId::from_index(it)]))
    }

    fn changes_an_interface(&self) -> bool {
        let old = self.removed.iter().flat_map(|it| &it.fragment.interfaces);
        !old.eq(self.added().flat_map(|it| &it.interfaces))
    }
}

/// A difference of so few rows is cheap however small the base.
const SMALL: usize = 64;

impl Base {
    /// The declarations of `crates`, for which this must be the [`nearest`]. Its lookups are still there.
    pub(super) fn resume<'a>(&'a self, db: &'a dyn Db, crates: &'a [CrateId]) -> Assembler<'a> {
        let difference = Difference::of(db, self, crates);
        let mut assembler = Assembler {
            db,
            crates,
            tables: self.tables.clone(),
            interfaces: Interfaces::default(),
            owners: self.layout.owners.clone(),
            bound_defaults: self.layout.bound_defaults.clone(),
            unsettled: (Vec::new(), self.tables.fragment.types.next_id()),
        };

        let model = &mut assembler.tables.fragment.model;
        let had_obstacles = !model.obstacles.is_empty();
        model.obstacles = self.layout.obstacles.clone();
        model.firings.clear();
        (self.layout.end.beans..model.beans.len())
            .for_each(|mock| model.beans.remove(Id::from_index(mock)));
        difference
            .removed
            .iter()
            .for_each(|it| remove(it, &mut assembler.tables));

        let mut added = Vec::new();
        for part in &difference.parts {
            match *part {
                Part::Added(file, fragment) => added.push(assembler.add_piece(file, fragment)),
                Part::Kept(all) => (all.iter())
                    .for_each(|it| assembler.interfaces.add(&it.fragment, it.first_obstacle)),
            }
        }
        respell(&difference, &added, &mut assembler.tables);

        if had_obstacles || difference.changes_an_interface() {
            let objects = self
                .tables
                .fragment
                .types
                .iter()
                .filter(|(_, it)| *it.head() == Head::Dyn);
            assembler.unsettled.0.extend(objects.map(|(id, _)| id));
        }
        assembler
    }
}

fn remove(piece: &Piece, tables: &mut Tables) {
    pieces::remove(&piece.rows, &mut tables.fragment.model);

    for (id, row) in piece
        .fragment
        .model
        .types
        .iter()
        .filter(|(_, it)| it.location.is_some())
    {
        let own = tables.ty(&piece.fragment.types[id]);
        tables.fragment.model.types[own] = Type::concrete(row.name.clone());
    }
}

/// Has each annotation spelled as the first fragment does that has it, and drops those that none has.
fn respell(difference: &Difference<'_>, added: &[Piece], tables: &mut Tables) {
    let mut added = added.chunks(1);
    let pieces = difference.parts.iter().flat_map(|part| match part {
        Part::Kept(all) => *all,
        Part::Added(..) => added.next().unwrap_or_default(),
    });

    let mut is_spelled = tables.fragment.annotations.map(|_, _| false);
    for piece in pieces {
        for (own, &id) in piece.annotations.iter() {
            let (whole, source) = (&mut tables.fragment, &piece.fragment.annotations[own]);
            let text = &piece.fragment.model.annotations[own].text;
            let is_first = !std::mem::replace(&mut is_spelled[id], true);

            if is_first
                && (whole.annotations[id].location != source.location
                    || whole.model.annotations[id].text != *text)
            {
                whole.annotations[id] = source.clone();
                whole.model.annotations[id].text = text.clone();
            }
        }
    }
    tables.retain_annotations(|id| is_spelled[id]);
}
