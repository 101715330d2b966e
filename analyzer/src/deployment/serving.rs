//! Whether the web handlers that a program links can ever be called in it.

use cdi_grammar::Severity;
use cdi_rules::model::{Obstacle, Reach};
use cdi_rules::{Diagnostic, Wiring};

use super::booting::DeploymentId;
use super::linking::linked;
use crate::cfg::Truth;
use crate::db::Db;
use crate::declarations::fragments;
use crate::flow::Use;
use crate::program::{Start, TargetId, starts, users_of};
use crate::project::{DeploymentKind, Role};

/// What is left of `diagnostic`, given that a worker may link handlers and serve none.
pub(super) fn if_served(
    db: &dyn Db,
    id: DeploymentId,
    wiring: &Wiring,
    diagnostic: Diagnostic,
) -> Option<Diagnostic> {
    if !is_at_handler_of_library(db, id, wiring, &diagnostic) {
        return Some(diagnostic);
    }

    match serves(db, id.target, ()) {
        Truth::No => None,
        Truth::Unknown if diagnostic.severity == Severity::Error => {
            let name = &id.root(db).name;
            let obstacle = Obstacle {
                description: format!("it is not plain whether `{name}` serves requests").into(),
                location: None,
                reach: Reach::Everything,
            };
            Some(diagnostic.doubted(&obstacle))
        }
        _ => Some(diagnostic),
    }
}

fn is_at_handler_of_library(
    db: &dyn Db,
    id: DeploymentId,
    wiring: &Wiring,
    diagnostic: &Diagnostic,
) -> bool {
    let root = id.root(db);
    let Some(point) = (diagnostic.point).filter(|_| root.kind != DeploymentKind::Library) else {
        return false;
    };

    let location = wiring.model().points[point].location;
    let libraries = linked(db, id).iter().copied();
    libraries
        .filter(|&krate| krate != root.krate && db.krate(krate).may_have_handlers)
        .flat_map(|krate| fragments(db, krate))
        .any(|fragment| fragment.extractors.contains(&location))
}

/// Whether the program comes to the layer that handlers need, or checks them itself.
#[salsa::tracked]
fn serves(db: &dyn Db, target: TargetId, _: ()) -> Truth {
    let is_of_web = |used: &Use| match used {
        Use::Type(def) => db.krate(def.module.krate).role == Role::Web,
        Use::Function(function) => db.krate(function.krate).role == Role::Web,
        Use::Member(..) => false,
    };
    let crates = target
        .crates(db)
        .iter()
        .filter(|&&it| db.krate(it).may_have_handlers);
    let users = crates.flat_map(|&krate| {
        ["CdiLayer", "check_handlers"].map(|name| users_of(db, krate, name, &is_of_web))
    });

    let truths = users
        .flatten()
        .flat_map(|user| starts(db, target, user))
        .map(|start| match start {
            Start::Entry(_) => Truth::Yes,
            Start::Declared(..) => Truth::Unknown,
            Start::Method(_) => Truth::No,
        });
    truths.max().unwrap_or(Truth::No)
}
