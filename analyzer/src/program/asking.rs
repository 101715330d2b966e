//! The boots and lookups that are written in a crate, whichever program runs them.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::callers::callers;
use crate::db::Db;
use crate::flow::{Handling, Lookup, survey};
use crate::functions::{FunctionId, asking};
use crate::limits::Limit;
use crate::project::{CrateId, Role};

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Askers {
    /// The functions that have a call which may boot.
    pub(crate) booting: Vec<FunctionId>,
    pub(crate) lookups: Vec<Surveyed>,
    /// The functions that could not be followed to their end.
    pub(crate) exceeded: Vec<(FunctionId, Limit)>,
    /// The functions that look up a type which their callers choose, with those of its dependencies.
    generic: IndexSet<FunctionId>,
}

/// A lookup that calling `from` comes to.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Surveyed {
    pub(crate) from: FunctionId,
    pub(crate) lookup: Lookup,
}

/// Does the part of [`askers`] that waits for no other crate's.
pub(crate) fn survey_crate(db: &dyn Db, krate: CrateId) {
    for &function in asking(db, krate) {
        survey(db, function, ());
    }
}

pub(crate) fn askers(db: &dyn Db, krate: CrateId) -> &Askers {
    #[salsa::tracked(returns(ref))]
    fn askers(db: &dyn Db, krate: CrateId, _: ()) -> Askers {
        let own = [krate];
        let dependencies = db.krate(krate).dependencies.iter().map(|&(_, id)| id);
        let dependencies = dependencies.filter(|&it| db.krate(it).role == Role::User);

        let mut found = Askers::default();
        found
            .generic
            .extend(dependencies.flat_map(|it| &askers(db, it, ()).generic));
        let mut all = asking(db, krate).to_vec();
        all.extend(
            found
                .generic
                .iter()
                .flat_map(|&helper| callers(db, &own, helper)),
        );

        let (mut next, mut seen) = (0, FxHashSet::default());
        while let Some(&from) = all.get(next) {
            next += 1;
            if !seen.insert(from) {
                continue;
            }

            let survey = survey(db, from, ());
            found.booting.extend(survey.boots.then_some(from));
            found
                .exceeded
                .extend(survey.exceeded.map(|limit| (from, limit)));
            found
                .lookups
                .extend(survey.lookups.iter().map(|it| Surveyed {
                    from,
                    lookup: it.clone(),
                }));
            if survey.is_generic_lookup {
                found.generic.insert(from);
                all.extend(callers(db, &own, from));
            }
        }
        found
    }
    askers(db, krate, ())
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
