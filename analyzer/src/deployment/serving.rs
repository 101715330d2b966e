//! Whether the web handlers that a program links can ever be called in it.

use cdi_grammar::Severity;
use cdi_rules::model::{Obstacle, Reach};
use cdi_rules::{Diagnostic, Wiring};

use super::adjustments::excused;
use super::linking::{DeploymentId, linked};
use super::meaning::Target;
use super::reach::{is_reached, mentions};
use crate::cfg::Truth;
use crate::db::{Db, file_at};
use crate::declarations::fragments;
use crate::names::module_tree;
use crate::project::{DeploymentKind, Role};
use crate::syntax::{Home, ItemName};

const LAYER: &str = "CdiLayer";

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

    match serves(db, id) {
        Truth::No => None,
        Truth::Unknown if diagnostic.severity == Severity::Error => {
            let name = &id.root(db).name;
            let obstacle = Obstacle {
                description: format!("it is not plain whether `{name}` serves requests").into(),
                location: None,
                reach: Reach::Everything,
            };
            Some(excused(&diagnostic, &obstacle))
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
fn serves(db: &dyn Db, id: DeploymentId) -> Truth {
    let krate = linked(db, id)[0];
    let file = file_at(db, &db.krate(krate).root);
    let reaches = |name: &str, home| {
        let item = ItemName::new(name.into(), home);
        is_reached(db, id, Target { item, krate, file })
    };
    let verdict = reaches(LAYER, Home::Type).max(reaches("check_handlers", Home::Macro));
    match verdict == Truth::No && may_produce_layer(db, id) {
        true => Truth::Unknown,
        false => verdict,
    }
}

/// Whether the layer is made in a function that the container may call, such as a producer.
fn may_produce_layer(db: &dyn Db, id: DeploymentId) -> bool {
    let crates = linked(db, id).iter().copied();
    crates
        .filter(|&krate| db.krate(krate).role == Role::User)
        .flat_map(|krate| module_tree(db, krate).files.keys())
        .flat_map(|&file| mentions(db, file, LAYER.into()))
        .filter_map(|mention| mention.within.as_ref())
        .any(|item| item.is_entry == Truth::Unknown)
}
