//! Lookups of the container's own handles.

use cdi::ErrorKind;
use cdi::prelude::*;

use crate::support::Log;

#[qualifier]
#[derive(Debug)]
struct Pitch(u16);

struct Rung;

#[observes(qualifiers(Pitch(440)))]
fn hear(_: &Rung, log: Log) {
    log.add("heard");
}

trait Instrument: Send + Sync {}

#[bean(qualifiers(Pitch(440)))]
struct Bell(#[inject] Log);

#[bean]
impl Instrument for Bell {}

#[bean]
impl Bell {
    #[pre_destroy]
    fn gone(&self) {
        self.0.add("gone");
    }
}

#[bean]
struct Tower(#[inject] Instance<Container>);

#[test]
fn an_event_has_the_qualifiers_of_its_lookup() {
    let (container, log) = boot!();

    container.get::<Event<Rung>>().unwrap().fire(Rung).unwrap();
    assert!(log.take().is_empty());

    let tuned = container.get_qualified::<Event<Rung>>(Pitch(440));
    tuned.unwrap().fire(Rung).unwrap();
    assert_eq!(log.take(), ["heard"]);
}

#[test]
fn so_has_an_instance() {
    let (container, _) = boot!();
    assert!(container.get::<Instance<Bell>>().unwrap().is_unsatisfied());

    let lookups = container.instance::<Instance<dyn Instrument>>();
    let lookups = lookups.select(Pitch(440));
    assert!(!lookups.is_unsatisfied() && lookups.get().unwrap().get().is_ok());
    assert_eq!(lookups.iter().flatten().count(), 1);
}

#[test]
fn what_a_container_looks_up_dies_with_the_bean_that_found_it() {
    let (container, log) = boot!();
    let tower = container
        .get::<Container>()
        .unwrap()
        .get::<Tower>()
        .unwrap();
    let _bell = tower.0.get().unwrap().get_qualified::<Bell>(Pitch(440));

    container.destroy(&tower);
    assert_eq!(log.take(), ["gone"]);
}

#[test]
fn any_other_is_unsatisfied() {
    let (container, _) = boot!();

    let errors = [
        container.get_qualified::<Container>(Pitch(1)).unwrap_err(),
        container.current::<Container>().unwrap_err(),
        container.get::<Instance<Rung>>().unwrap_err(),
        container.get::<Event<Bell>>().unwrap_err(),
    ];
    assert!(errors.iter().all(|it| it.kind() == ErrorKind::Unsatisfied));
    assert!(
        errors[3]
            .to_string()
            .contains("`Container::event` gives one")
    );
}

#[test]
fn a_qualifier_that_no_bean_has_is_named() {
    let (container, _) = boot!();
    let error = container.get_qualified::<Bell>(Pitch(415)).err().unwrap();

    let ending = "Bell` lacks the qualifier `Pitch(415)`; it has `Pitch(440)`";
    assert!(error.to_string().ends_with(ending), "{error}");
}
