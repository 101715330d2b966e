//! `undelivered-event`: `fire` has only async observers, or `fire_async` only sync ones.
//!
//! This speaks of one wiring. The analyzer drops the warning if the event arrives in another.

use cdi_grammar::Code;

use crate::diagnostic::{Diagnostic, Remedy};
use crate::model::{Firing, ObserverId, Phase};
use crate::settings::Settings;
use crate::wiring::{Verdict, Wiring};

pub(super) fn check(wiring: &Wiring, settings: &Settings<'_>, found: &mut Vec<Diagnostic>) {
    // The application that uses a library may well bring an observer of the right kind.
    if settings.is_open {
        return;
    }

    for firing in &wiring.model.firings {
        let is_idle =
            (firing.point).is_some_and(|it| wiring.points[it].verdict == Verdict::Inactive);
        let missed: Vec<_> = wiring.audience_of(firing).collect();
        if !is_idle && !missed.is_empty() && !wiring.delivers(firing) && !may_hide(wiring, firing) {
            found.push(report(wiring, firing, missed));
        }
    }
}

/// Whether there may be an observer out of sight, of the event or of one of its traits.
fn may_hide(wiring: &Wiring, firing: &Firing) -> bool {
    let model = &wiring.model;
    let marked = (model.event_impls.iter()).filter(|it| it.event == firing.event);
    let mut types = marked.map(|it| it.trait_type).chain([firing.event]);
    types.any(|ty| model.may_hide(Some(ty)).is_some())
}

fn report(wiring: &Wiring, firing: &Firing, missed: Vec<ObserverId>) -> Diagnostic {
    let observers = &wiring.model.observers;
    let (call, kind, help) = match firing.is_async {
        true => (
            "fire_async",
            "sync",
            "call `fire`, or make the observers `async fn`",
        ),
        false => (
            "fire",
            "async",
            "await `fire_async`, or take `async` off the observers",
        ),
    };

    let ty = wiring.type_name(firing.event);
    let message =
        format!("`{call}` notifies nobody, since the observers of this `{ty}` are {kind}");
    let mut diagnostic = Diagnostic::new(Code::UndeliveredEvent, firing.location, message)
        .help(help)
        .about(firing.point.and_then(|it| wiring.owner_of(it)));

    for &id in missed.iter().take(Diagnostic::MOST_RELATED) {
        let message = format!("`{}` is {kind}", wiring.observers[id].label);
        diagnostic = diagnostic.related(observers[id].location, message);
    }

    diagnostic
        .remedies
        .push(Remedy::SwitchFiring(firing.location));
    // An observer of a transaction phase cannot be async.
    if missed
        .iter()
        .all(|&it| observers[it].phase == Phase::InProgress)
    {
        diagnostic.remedies.push(Remedy::SwitchObservers(missed));
    }
    diagnostic
}
