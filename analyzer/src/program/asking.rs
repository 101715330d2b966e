//! The boots, lookups and firings that are written in a crate, whichever program runs them.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::callers::{callers, givers};
use crate::db::Db;
use crate::flow::{Firing, Handling, Lookup, survey};
use crate::functions::{FunctionId, asking};
use crate::limits::Limit;
use crate::project::{CrateId, Role};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Askers {
    /// The functions that have a call which may boot.
    pub(crate) booting: Vec<FunctionId>,
    pub(crate) lookups: Vec<Surveyed>,
    pub(crate) firings: Vec<Firing>,
    /// The functions that could not be followed to their end.
    pub(crate) exceeded: Vec<(FunctionId, Limit)>,
    /// The functions that look up a type which their callers choose, with those of its dependencies.
    generic: IndexSet<FunctionId>,
}

/// A lookup that calling `from` comes to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Surveyed {
    pub(crate) from: FunctionId,
    pub(crate) lookup: Lookup,
}

pub(crate) fn askers(db: &dyn Db, krate: CrateId) -> &Askers {
    match has_generic_lookups(db, krate, ()) {
        true => with_callers(db, krate, ()),
        false => own_askers(db, krate, ()),
    }
}

/// The part of [`askers`] that takes no search. It is apart so that it waits for no other crate, and
/// is not looked at again when one is typed in.
#[salsa::tracked(returns(ref))]
pub(crate) fn own_askers(db: &dyn Db, krate: CrateId, _: ()) -> Askers {
    let mut found = Askers::default();
    for &function in asking(db, krate) {
        found.add(db, function);
    }
    found
}

#[salsa::tracked]
fn has_generic_lookups(db: &dyn Db, krate: CrateId, _: ()) -> bool {
    !own_askers(db, krate, ()).generic.is_empty()
        || dependencies(db, krate).any(|it| has_generic_lookups(db, it, ()))
}

/// With the functions that call a generic lookup, which are lookups themselves.
#[salsa::tracked(returns(ref))]
fn with_callers(db: &dyn Db, krate: CrateId, _: ()) -> Askers {
    let mut found = own_askers(db, krate, ()).clone();
    found
        .generic
        .extend(dependencies(db, krate).flat_map(|it| &askers(db, it).generic));

    let (mut next, mut seen) = (0, FxHashSet::from_iter(asking(db, krate).iter().copied()));
    while let Some(&helper) = found.generic.get_index(next) {
        next += 1;
        let givers = helper
            .get(db)
            .into_iter()
            .flat_map(|it| givers(db, &[krate], it));
        for caller in callers(db, &[krate], helper)
            .chain(givers)
            .filter(|&it| seen.insert(it))
        {
            found.add(db, caller);
        }
    }
    found
}

fn dependencies(db: &dyn Db, krate: CrateId) -> impl Iterator<Item = CrateId> {
    let all = db.krate(krate).dependencies.iter().map(|&(_, id)| id);
    all.filter(|&it| db.krate(it).role == Role::User)
}

impl Askers {
    fn add(&mut self, db: &dyn Db, from: FunctionId) {
        let survey = survey(db, from, ());
        self.booting.extend(survey.boots.then_some(from));
        self.exceeded
            .extend(survey.exceeded.map(|limit| (from, limit)));
        self.generic
            .extend(survey.is_generic_lookup.then_some(from));

        self.firings.extend_from_slice(&survey.firings);

        let lookups = survey.lookups.iter().cloned();
        self.lookups
            .extend(lookups.map(|lookup| Surveyed { from, lookup }));
    }
}

/// What becomes of the failure of `surveyed` at worst, among the callers in `crates` that are left it.
pub(crate) fn handling_of(db: &dyn Db, crates: &[CrateId], surveyed: &Surveyed) -> Handling {
    let mut worst = Handling::Handled;
    let mut unvisited = vec![(surveyed.from, surveyed.lookup.handling)];
    let mut seen = FxHashSet::from_iter([surveyed.from]);

    while let Some((function, handling)) = unvisited.pop() {
        let all: Vec<_> = match handling {
            Handling::Handled | Handling::Expected => continue,
            Handling::Reported => {
                worst = handling;
                continue;
            }
            Handling::Insisted => return handling,
            Handling::Returned => callers(db, crates, function).collect(),
        };
        if all.is_empty() {
            return Handling::Insisted;
        }

        for caller in all.into_iter().filter(|&it| seen.insert(it)) {
            let made = survey(db, caller, ()).lookups.iter();
            let same = made.filter(|it| it.question == surveyed.lookup.question);
            unvisited.push((
                caller,
                same.map(|it| it.handling)
                    .max()
                    .unwrap_or(Handling::Insisted),
            ));
        }
    }
    worst
}
