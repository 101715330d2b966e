//! The doubts that come of calls on a builder whose arguments are not known.

use std::collections::BTreeSet;

use cdi_grammar::{Code, Severity};
use cdi_rules::model::{BeanKind, Location, Obstacle, Reach, TypeId};
use cdi_rules::{Diagnostic, Standing, Status, Wiring};

use super::wire::Assembled;
use crate::flow::{Call, CallKind};

/// What `calls` may do to the points that resolve in `wiring`.
pub(super) fn obstacle_to_selection(calls: &[Call], wiring: &Wiring) -> Option<Obstacle> {
    let may_select = |call: &&Call| {
        use CallKind::*;
        matches!(
            call.kind,
            Alternative(_) | AlternativePath(_) | DescriptorFile(_) | Untraced
        )
    };
    let call = calls.iter().find(may_select)?;

    let types: BTreeSet<_> = selectable(wiring).collect();
    (!types.is_empty()).then(|| Obstacle {
        reach: Reach::Types(types.into_iter().collect()),
        ..obstacle_of(call)
    })
}

/// Whether `call` may enable an interceptor or a decorator.
pub(super) fn may_enable_wrappers(call: &Call) -> bool {
    use CallKind::*;
    matches!(
        call.kind,
        Interceptor(_) | Decorator(_) | DescriptorFile(_) | Untraced
    )
}

/// The types of the alternatives that are not selected everywhere, and of what they produce and
/// observe.
fn selectable(wiring: &Wiring) -> impl Iterator<Item = TypeId> {
    let is_selectable = |id| {
        let bean = wiring.bean(id);
        bean.standing == Standing::Alternative && bean.status != Status::Enabled
    };
    let beans = wiring.beans().filter(move |(id, bean)| {
        is_selectable(*id) || bean.declaring_bean.is_some_and(is_selectable)
    });
    beans.flat_map(|(_, bean)| {
        let observers = bean.observers.iter();
        let events = observers.map(|&it| wiring.model().observers[it].event);
        bean.types.iter().copied().chain(events)
    })
}

/// `diagnostic`, or a doubt if it is an error that one of the calls may cure.
pub(super) fn unless_cured(assembled: &Assembled, diagnostic: Diagnostic) -> Diagnostic {
    let cure = assembled
        .unknown_calls
        .iter()
        .find(|it| may_cure(assembled, it, &diagnostic));
    match cure {
        Some(call) => diagnostic.doubted(&obstacle_of(call)),
        None => diagnostic,
    }
}

fn may_cure(assembled: &Assembled, call: &Call, fault: &Diagnostic) -> bool {
    let model = assembled.wiring.model();
    let is_of_profile =
        fault.code == Code::InvalidDescriptor && fault.site == assembled.profile_site;

    fault.severity == Severity::Error
        && match &call.kind {
            // These may take away the bean at fault, but mend no descriptor.
            CallKind::DescriptorFile(_) | CallKind::Untraced => {
                fault.code != Code::InvalidDescriptor || is_of_profile
            }
            CallKind::Scan(_) | CallKind::Only(_) => fault.code != Code::InvalidDescriptor,
            CallKind::Mock(request) | CallKind::WrappedMock(request) => (fault.point)
                .is_some_and(|it| request.ty.may_be(&assembled.types[model.points[it].ty])),
            CallKind::Supply(request) => {
                let waiting = fault
                    .bean
                    .filter(|_| fault.code == Code::UnsatisfiedDependency && fault.point.is_none());
                waiting.is_some_and(|it| matches!(model.beans[it].kind, BeanKind::Supplied { value, .. } if request.ty.may_be(&assembled.types[value])))
            }
            CallKind::Interceptor(_) => fault.code == Code::UnboundBinding,
            CallKind::Alternative(_) | CallKind::AlternativePath(_) => false,
            CallKind::Decorator(_) | CallKind::Profile { .. } => false,
        }
}

/// A warning for each of the calls that may break a boot with nothing else to say so.
pub(super) fn warnings(assembled: &Assembled) -> impl Iterator<Item = Diagnostic> {
    let may_break = |call: &&Call| match call.kind {
        CallKind::Scan(_)
        | CallKind::Only(_)
        | CallKind::Supply(_)
        | CallKind::Interceptor(_)
        | CallKind::Decorator(_)
        | CallKind::Untraced => !assembled
            .wiring
            .diagnostics()
            .iter()
            .any(|it| may_cure(assembled, call, it)),
        _ => false,
    };
    assembled
        .unknown_calls
        .iter()
        .filter(may_break)
        .map(|call| {
            let message = format!("cannot verify this boot: {}", obstacle_of(call).description);
            let location = Location::from(call.place);
            Diagnostic::new(Code::UnverifiedDependency, location, message)
                .note("the container still checks this when it boots")
        })
}

fn obstacle_of(call: &Call) -> Obstacle {
    let description = match call.kind {
        CallKind::DescriptorFile(_) => {
            "the program adds a descriptor when it runs, which `--descriptor` could name"
        }
        CallKind::Alternative(_) | CallKind::AlternativePath(_) => {
            "the program chooses an alternative when it runs"
        }
        CallKind::Interceptor(_) | CallKind::Decorator(_) => {
            "it is not plain which interceptor or decorator this enables"
        }
        CallKind::Profile { .. } => "the program chooses a profile when it runs",
        CallKind::Scan(_) | CallKind::Only(_) => {
            "the program chooses which beans to boot when it runs"
        }
        CallKind::Mock(_) | CallKind::WrappedMock(_) => {
            "it is not plain which bean this replaces; write `mock::<Type>(..)`"
        }
        CallKind::Supply(_) => {
            "it is not plain which bean this value is for; write `supply::<Type>(..)`"
        }
        CallKind::Untraced => "the builder goes through code that cannot be followed",
    };
    Obstacle {
        description: description.into(),
        location: Some(call.place.into()),
        reach: Reach::Everything,
    }
}
