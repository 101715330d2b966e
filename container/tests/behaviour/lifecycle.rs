//! What is destroyed, when, and in what order.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use cdi::prelude::*;

use crate::support::{Log, panic_of};

/// A bean that logs its name when it is destroyed.
macro_rules! mortal {
    ($(#[$bean:meta] $name:ident($($field:ty),*);)*) => {$(
        #[$bean]
        struct $name(#[inject] Log, $(#[inject] $field),*);

        #[bean]
        impl $name {
            #[pre_destroy]
            fn destroy(&self) {
                self.0.add(stringify!($name));
            }
        }
    )*};
}

mortal! {
    #[bean] Wheel();
    #[bean] Axle(Arc<Wheel>);
    #[bean(scope = RequestScoped)] Cart(Arc<Axle>);
    #[bean(scope = ApplicationScoped)] Database();
    #[bean(scope = Singleton)] Service(Current<Database>);
    #[bean(scope = Singleton)] Garage(Instance<Wheel>);
}

#[test]
fn dependents_die_after_their_owner() {
    let (container, log) = boot!();
    container.with_request(|| drop(container.current::<Cart>().unwrap().get()));
    assert_eq!(log.take(), ["Cart", "Axle", "Wheel"]);
}

#[test]
fn a_user_dies_first_even_if_it_was_made_first() {
    let (container, log) = boot!();
    container.get::<Service>().unwrap().1.get();

    container.shutdown_blocking();
    container.shutdown_blocking();
    drop(container);
    assert_eq!(log.take(), ["Service", "Database"]);
}

#[test]
fn dropping_the_last_clone_shuts_down() {
    let (container, log) = boot!();
    let clone = container.clone();
    clone.get::<Database>().unwrap();

    drop(container);
    assert!(log.take().is_empty());
    drop(clone);
    assert_eq!(log.take(), ["Database"]);
}

#[test]
fn a_request_is_destroyed_after_a_panic() {
    let (container, log) = boot!();
    let cart = container.current::<Cart>().unwrap();

    let fail = || {
        cart.get();
        panic!("oops");
    };
    panic_of(|| container.with_request(fail));
    assert_eq!(log.take(), ["Cart", "Axle", "Wheel"]);
}

#[test]
fn what_an_instance_handed_out_dies_with_its_owner() {
    let (container, log) = boot!();
    let _wheel = container.get::<Garage>().unwrap().1.get().unwrap();

    container.shutdown_blocking();
    assert_eq!(log.take(), ["Garage", "Wheel"]);
}

#[test]
fn an_instance_destroys_on_request_and_what_is_out_of_use() {
    let (container, log) = boot!();
    let wheels = &container.get::<Garage>().unwrap().1;
    let (first, second) = (wheels.get().unwrap(), wheels.get().unwrap());

    wheels.destroy(&first);
    wheels.destroy(&first);
    assert_eq!(log.take(), ["Wheel"]);

    let _third = wheels.get().unwrap();
    assert!(log.take().is_empty(), "the second is still in use");

    drop(second);
    let _fourth = wheels.get().unwrap();
    assert_eq!(log.take(), ["Wheel"]);
}

#[bean(scope = Singleton)]
struct Switch(AtomicBool);

#[bean(scope = RequestScoped)]
struct Flaky(#[inject] Arc<Axle>, #[inject] Arc<Switch>);

#[bean]
impl Flaky {
    #[post_construct]
    fn start(&self) -> Result<(), &'static str> {
        self.1.0.swap(true, Relaxed).then_some(()).ok_or("not yet")
    }
}

#[test]
fn a_failed_creation_destroys_what_it_made_and_can_be_retried() {
    let (container, log) = boot!();
    let flaky = container.current::<Flaky>().unwrap();

    container.with_request(|| {
        assert!(flaky.try_get().is_err());
        assert_eq!(log.take(), ["Axle", "Wheel"]);
        assert!(flaky.try_get().is_ok());
    });
}

#[bean(scope = Singleton)]
struct Explosive(#[inject] Arc<Axle>, #[inject] Arc<Switch>);

#[bean]
impl Explosive {
    #[post_construct]
    fn start(&self) {
        assert!(self.1.0.swap(true, Relaxed), "not yet");
    }

    #[pre_destroy]
    fn stop(&self) {
        panic!("nor now");
    }
}

#[test]
fn a_panic_poisons_nothing_and_stops_no_destruction() {
    let (container, log) = boot!();

    assert_eq!(panic_of(|| container.get::<Explosive>()), "not yet");
    assert_eq!(log.take(), ["Axle", "Wheel"]);

    container.get::<Explosive>().unwrap();
    container.shutdown_blocking();
    assert_eq!(log.take(), ["Axle", "Wheel"]);
}

#[bean(scope = Singleton)]
struct LastWords(#[inject] Current<Database>);

#[bean]
impl LastWords {
    #[pre_destroy]
    fn say(&self) {
        self.0.get().0.add("farewell");
    }
}

#[test]
fn pre_destroy_may_use_a_bean_that_was_never_made() {
    let (container, log) = boot!();
    container.get::<LastWords>().unwrap();

    container.shutdown_blocking();
    assert_eq!(log.take(), ["farewell", "Database"]);
}

#[injectable]
fn ride(axle: Arc<Axle>) {
    axle.0.add("ride");
}

#[test]
fn the_arguments_of_an_injectable_function_die_after_the_call() {
    let (container, log) = boot!();
    container.call(ride).unwrap();
    assert_eq!(log.take(), ["ride", "Axle", "Wheel"]);
}

#[produces]
fn spare(wheel: Arc<Wheel>) -> Arc<dyn Send + Sync> {
    wheel
}

#[test]
fn a_dependent_that_a_producer_hands_on_does_not_pile_up() {
    let (container, log) = boot!();
    let spares = container.instance::<dyn Send + Sync>();

    let (first, _second) = (spares.get().unwrap(), spares.get().unwrap());
    assert!(log.take().is_empty());

    drop(first);
    let _third = spares.get().unwrap();
    assert_eq!(log.take(), ["Wheel"]);
}
