//! What may make a target run a function.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::callers::{callers, givers, owner_of};
use super::target::TargetId;
use crate::db::Db;
use crate::files::Place;
use crate::flow::Edges;
use crate::functions::FunctionId;
use crate::names::Def;
use crate::project::DeploymentKind;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Start {
    /// `main`, a test, or a function that is exported.
    Entry(FunctionId),
    /// A function that the container calls, and the type that has it.
    Declared(Place, Option<Def>),
    /// Any other method of this type, which may be a bean.
    Method(Def),
}

/// Everything from which `target` may come to `function`. For a program with one way in, the
/// search ends at that.
#[salsa::tracked(returns(ref))]
pub(crate) fn starts(db: &dyn Db, target: TargetId, function: FunctionId) -> Vec<Start> {
    starts_without(db, target, function, &Edges::default())
}

/// The [`starts`] that take none of the uses `avoided`.
pub(crate) fn starts_without(
    db: &dyn Db,
    target: TargetId,
    function: FunctionId,
    avoided: &Edges,
) -> Vec<Start> {
    let crates = target.crates(db);
    let mut found = Vec::new();
    let (mut unvisited, mut seen) = (VecDeque::from([function]), FxHashSet::from_iter([function]));

    while let Some(id) = unvisited.pop_front() {
        let Some(function) = id.get(db) else {
            continue;
        };
        if target.starts_at(db, function) || target.may_start_at(db, function) {
            found.push(Start::Entry(id));
            match target.root(db).kind {
                DeploymentKind::Test => continue,
                _ => break,
            }
        }

        let owner = owner_of(db, function);
        found.extend(match function.is_declared(db) {
            true => Some(Start::Declared(function.declared_place(db), owner)),
            false => owner.map(Start::Method),
        });

        let callers = callers(db, crates, id).filter(|&it| !avoided.contains(&(it, id)));
        let before = callers.chain(givers(db, crates, function));
        unvisited.extend(before.filter(|&it| seen.insert(it)));
    }
    found
}
