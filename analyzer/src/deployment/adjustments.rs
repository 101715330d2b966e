//! What a program does to its wiring while it runs, which no analysis can follow.

use std::collections::BTreeSet;

use cdi_grammar::Severity;
use cdi_rules::model::{Obstacle, Reach, TypeId};
use cdi_rules::{Standing, Status, Wiring};

use super::descriptors::profiles;
use super::linking::{DeploymentId, makes_call};
use crate::db::Db;
use crate::syntax::BuilderCall;

/// The obstacles that the builder calls of a deployment put in the way of `wiring`.
pub(super) fn obstacles(
    db: &dyn Db,
    id: DeploymentId,
    profile: Option<&str>,
    wiring: &Wiring,
) -> Vec<Obstacle> {
    let calls = |call| makes_call(db, id, call);
    let mut obstacles = Vec::new();
    let mut add = |description: &str, types: BTreeSet<TypeId>| {
        obstacles.extend((!types.is_empty()).then(|| Obstacle {
            description: description.into(),
            location: None,
            reach: Reach::Types(types.into_iter().collect()),
        }));
    };

    if db.project().descriptors.is_empty() && calls(BuilderCall::DescriptorFile) {
        let description =
            "the program adds a descriptor when it runs, which `--descriptor` could name";
        add(
            description,
            selectable(wiring).chain(faulty(wiring)).collect(),
        );
    }
    if calls(BuilderCall::Select) {
        add(
            "the program selects alternatives when it runs",
            selectable(wiring).collect(),
        );
    }
    if calls(BuilderCall::Override) {
        add(
            "the program overrides beans when it runs",
            faulty(wiring).collect(),
        );
    }
    if calls(BuilderCall::Only) {
        add(
            "the program boots only some of its beans",
            faulty(wiring).collect(),
        );
    }
    if profile.is_none() && calls(BuilderCall::Profile) && !profiles(db, id).is_empty() {
        add(
            "the program chooses a profile when it runs, so it may never boot without one",
            faulty(wiring).collect(),
        );
    }
    obstacles
}

/// The types of the alternatives that are not selected everywhere, and of what they produce.
fn selectable(wiring: &Wiring) -> impl Iterator<Item = TypeId> {
    let is_selectable = |id| {
        let bean = wiring.bean(id);
        bean.standing == Standing::Alternative && bean.status != Status::Enabled
    };
    let beans = wiring.beans().filter(move |(id, bean)| {
        is_selectable(*id) || bean.declaring_bean.is_some_and(is_selectable)
    });
    beans.flat_map(|(_, bean)| bean.types.iter().copied())
}

/// The types of the injection points at which there is an error.
fn faulty(wiring: &Wiring) -> impl Iterator<Item = TypeId> {
    let errors = wiring
        .diagnostics()
        .iter()
        .filter(|it| it.severity == Severity::Error);
    errors.filter_map(|error| Some(wiring.model().points[error.point?].ty))
}
