//! Takes out of a wiring the departures that cannot be compared, and notes each in `left_out`.

use super::departure::Departure;
use super::wiring::{
    Attributes, Bean, Disposer, Home, Name, Producer, Qualifier, StereotypeId, Wiring,
};

pub(super) fn leave_out(wiring: &mut Wiring) {
    bindings_of_products(wiring);
    default_among_others(wiring);
    ties_of_conditional_observers(wiring);

    let whole = wiring.clone();
    for bean in &mut wiring.beans {
        if bean.specializes && reaches_through_unselected_bean(&whole, bean) {
            bean.specializes = false;
            wiring.left_out.push(Departure::TransitiveSpecialization);
        }
    }

    let whole = wiring.clone();
    wiring.producers.retain(|producer| {
        let departure = departure_of_producer(&whole, producer);
        wiring.left_out.extend(departure);
        departure.is_none()
    });
    wiring.disposers.retain(|disposer| {
        let departure = serves_a_member(&whole, disposer).then_some(Departure::DisposerInModule);
        wiring.left_out.extend(departure);
        departure.is_none()
    });
}

/// CDI allows a stereotype with bindings only on a class.
fn bindings_of_products(wiring: &mut Wiring) {
    let binds = |id: &StereotypeId| {
        wiring
            .stacked(&[*id])
            .iter()
            .any(|it| !it.bindings.is_empty())
    };
    let binding: Vec<_> = wiring
        .stereotypes
        .iter()
        .map(|it| it.id)
        .filter(binds)
        .collect();

    for producer in &mut wiring.producers {
        let removed = producer
            .attributes
            .stereotypes
            .extract_if(.., |it| binding.contains(it));
        wiring
            .left_out
            .extend(removed.map(|_| Departure::InterceptedProducts));
    }
}

/// Weld gives such an event to the observers of `default`.
fn default_among_others(wiring: &mut Wiring) {
    let is_custom = |it: &Qualifier| !matches!(it, Qualifier::Default | Qualifier::Any);
    if !(wiring.observers.iter()).any(|it| it.qualifiers.contains(&Qualifier::Default)) {
        return;
    }

    for event in wiring
        .events
        .iter_mut()
        .filter(|it| it.qualifiers.iter().any(is_custom))
    {
        let removed = event
            .qualifiers
            .extract_if(.., |it| *it == Qualifier::Default);
        wiring
            .left_out
            .extend(removed.map(|_| Departure::DefaultObserver));
    }
}

/// The other observer may create the bean, so the order decides whether this one is notified.
fn ties_of_conditional_observers(wiring: &mut Wiring) {
    for index in 0..wiring.observers.len() {
        let is_taken = |priority| {
            let mut others = wiring.observers.iter().enumerate();
            others.any(|(other, it)| other != index && it.rank() == priority)
        };
        let observer = &wiring.observers[index];
        if observer.if_exists && is_taken(observer.rank()) {
            wiring.observers[index].priority = (observer.rank()..).find(|&it| !is_taken(it));
            wiring.left_out.push(Departure::TiedObservers);
        }
    }
}

fn reaches_through_unselected_bean(wiring: &Wiring, heir: &Bean) -> bool {
    let parent = heir.parent.and_then(|it| wiring.bean(it));
    parent.is_some_and(|it| it.specializes && !wiring.is_bean_selected(it))
}

fn departure_of_producer(wiring: &Wiring, producer: &Producer) -> Option<Departure> {
    let owner_of = |producer: &Producer| wiring.bean(producer.home.owner()?);
    let owner = owner_of(producer)?;
    let attributes = &producer.attributes;

    // Weld would inject the first, and let the second disable the producer that it specializes.
    let is_selected_alone = wiring.is_alternative(attributes)
        && wiring.is_selected(attributes, Some(owner))
        && !wiring.is_bean_selected(owner);
    let specializes_from_beyond =
        producer.specializes && !owner.specializes && wiring.is_replaced(owner);
    // It would also hold the name of the third against a longer or shorter name.
    let clashes = !wiring.is_bean_selected(owner) && is_in_a_dotted_name(wiring, attributes);
    if is_selected_alone || specializes_from_beyond || clashes {
        return Some(Departure::ProducerOfDisabledBean);
    }

    let middle = wiring.overridden(producer).filter(|it| it.specializes)?;
    let is_middle_selected = wiring.is_selected(&middle.attributes, owner_of(middle))
        && owner_of(middle).is_some_and(|it| wiring.is_bean_selected(it));
    (producer.specializes && !is_middle_selected).then_some(Departure::TransitiveSpecialization)
}

/// Whether the name in `attributes` and another are like `cart` and `cart.total`.
fn is_in_a_dotted_name(wiring: &Wiring, attributes: &Attributes) -> bool {
    let Some(Name::Given(name)) = &attributes.name else {
        return false;
    };
    let extends = |long: &str, short: &str| long.starts_with(&format!("{short}."));
    let mut names = wiring.attributes().filter_map(|it| it.name.as_ref());
    names.any(|it| matches!(it, Name::Given(other) if extends(other, name) || extends(name, other)))
}

/// In Java a disposer serves only the producers of its own class.
fn serves_a_member(wiring: &Wiring, disposer: &Disposer) -> bool {
    let mut members = wiring.producers.iter().filter(|it| it.home != Home::Free);
    disposer.home == Home::Free && members.any(|it| it.types().contains(&disposer.ty))
}
