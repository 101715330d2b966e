//! Tells which departures the Java of a wiring makes up for.

use crate::weld::departure::Departure;
use crate::weld::text::translation::{says_alternative, spelled_out};
use crate::weld::wiring::{Bean, Home, Producer, Trait, Type, Wiring};

pub(super) fn departures(wiring: &Wiring) -> impl Iterator<Item = Departure> {
    let any_bean = |test: fn(&Bean) -> bool| wiring.beans.iter().any(test);
    let any_producer = |test: &dyn Fn(&Producer) -> bool| wiring.producers.iter().any(test);
    let has_bindings = |home: Home| match home {
        Home::Instance(owner) => wiring.bean(owner).is_some_and(|it| !it.bindings.is_empty()),
        Home::Free | Home::Static(_) => false,
    };

    let found = [
        (Departure::NoInheritance, any_bean(|it| it.specializes)),
        (
            Departure::InjectionIsNotStored,
            any_bean(|it| it.serializable && it.all_points().next().is_some()),
        ),
        (
            Departure::NoSupertraitsOfProducts,
            any_producer(&|it| it.ty == Type::Dyn(Trait::Sub)),
        ),
        (
            Departure::ProducersAreNotIntercepted,
            any_producer(&|it| !it.is_field && has_bindings(it.home)),
        ),
        (
            Departure::StackedAlternative,
            (wiring.stereotypes.iter()).any(|it| says_alternative(wiring, it) != it.alternative),
        ),
        (
            Departure::StereotypedProducerPriority,
            any_producer(&|it| spelled_out(wiring, it).priority != it.attributes.priority),
        ),
        (
            Departure::DisposerOfHeir,
            any_producer(&|it| spelled_out(wiring, it).qualifiers != it.attributes.qualifiers),
        ),
    ];
    found
        .into_iter()
        .filter_map(|(departure, applies)| applies.then_some(departure))
}
