//! Puts the calls that fire events into a model.

use cdi_rules::model::{self, Form, Location, PointId};
use rustc_hash::FxHashMap;

use super::booting::DeploymentId;
use super::calls::entered;
use super::linking::linked;
use crate::db::Db;
use crate::declarations::Tables;
use crate::flow::Firing;
use crate::functions::mentioning;
use crate::program::own_askers;
use crate::project::Role;
use crate::summary::Name;

pub(super) fn enter(db: &dyn Db, id: DeploymentId, tables: &mut Tables) {
    let crates = || (linked(db, id).iter().copied()).filter(|&it| db.krate(it).role == Role::User);

    // An extension may add sync observers, which no declaration shows.
    let word = Name::new_static("add_observer");
    let has_unseen_observers = !tables.fragment.extensions.is_empty()
        && crates().any(|it| !mentioning(db, it, &word).is_empty());

    let points = tables.fragment.model.points.iter();
    let events = points.filter(|(_, it)| it.form == Form::Event);
    let events = events.map(|(id, it)| (it.location, id)).collect();

    for firing in crates().flat_map(|it| &own_askers(db, it, ()).firings) {
        if firing.is_async || !has_unseen_observers {
            let row = row(firing, &events, tables);
            tables.fragment.model.firings.push(row);
        }
    }
}

fn row(
    firing: &Firing,
    events: &FxHashMap<Location, PointId>,
    tables: &mut Tables,
) -> model::Firing {
    let selected = entered(&firing.request, firing.place, tables).map(|(_, it)| it);
    let point = firing.point.and_then(|it| events.get(&it.into())).copied();

    // A field that a constructor fills, or a parameter of a helper, may have any qualifiers.
    let injected = match (
        firing.point,
        point.map(|it| &tables.fragment.model.points[it]),
    ) {
        (None, _) => Some(Vec::new()),
        (_, Some(point)) if point.doubt.is_none() => Some(point.qualifiers.clone()),
        _ => None,
    };

    model::Firing {
        location: firing.place.into(),
        event: tables.ty(&firing.request.ty),
        point,
        qualifiers: injected
            .zip(selected)
            .map(|(own, more)| [own, more].concat()),
        is_async: firing.is_async,
    }
}
