//! Which interceptors a method gets: from its trait, despite its bean, and by the builder.

use cdi::prelude::*;

use crate::support::Log;

#[interceptor_binding]
struct Logged;

#[interceptor_binding(bindings(Logged))]
struct Audited;

#[interceptor_binding(required)]
struct Role(#[nonbinding] &'static str);

macro_rules! interceptor {
    ($name:ident($($key:tt)*) |$call:ident| $entry:expr) => {
        #[interceptor($($key)*)]
        struct $name(#[inject] Log);

        #[bean]
        impl $name {
            #[around_invoke]
            fn around(&self, $call: Invocation<'_>) -> Outcome {
                self.0.add($entry);
                $call.proceed()
            }
        }
    };
}

interceptor!(Porter(bindings(Role("")), priority = 1) | call | call.binding::<Role>().unwrap().0);
interceptor!(Auditor(bindings(Audited), priority = 2) | call | "audit");
interceptor!(Logger(bindings(Logged), priority = 3) | call | "log");
interceptor!(Tracer() | call | "trace");
interceptor!(First(bindings(Logged)) | call | "first");
interceptor!(Second(bindings(Logged)) | call | "second");

#[interface]
trait Door {
    #[bindings(Role("clerk"), Logged)]
    #[interceptors(Tracer)]
    fn open(&self) {}
}

macro_rules! door {
    ($name:literal $bean:ident($($key:tt)*) { $($method:tt)* }) => {
        #[bean(name = $name, $($key)*)]
        struct $bean;

        #[bean]
        impl Door for $bean { $($method)* }
    };
}

door!("inherits" Inherits() {});
door!("overrides" Overrides(bindings(Role("anyone"))) { fn open(&self) {} });
door!("adds" Adds() { #[bindings(Audited)] fn open(&self) {} });
door!("restates" Restates() { #[bindings(Role("chief"))] fn open(&self) {} });
door!("public" Public() { #[exempt(Role)] fn open(&self) {} });

#[produces(name = "product")]
fn product() -> Arc<dyn Door> {
    Arc::new(Inherits)
}

fn door(container: &Container, name: &'static str) -> Arc<dyn Door> {
    (container.get_qualified(cdi::Qualifiers::named(name))).unwrap()
}

#[test]
fn a_default_method_has_its_bindings_and_an_override_the_required_ones() {
    let (container, log) = boot!();
    let opening = |name| {
        door(&container, name).open();
        log.take()
    };

    assert_eq!(opening("inherits"), ["trace", "clerk", "log"]);
    assert_eq!(opening("overrides"), ["clerk"]);
    assert_eq!(opening("adds"), ["clerk", "audit", "log"]);
    assert_eq!(opening("restates"), ["chief"]);
    assert_eq!(opening("product"), ["clerk"]);
    assert!(opening("public").is_empty());
}

struct Rung;

#[interface]
trait Desk {
    fn plain(&self) {}
    fn bare(&self);
    fn unaudited(&self);
    fn untraced(&self);
    fn only_logged(&self);
}

#[bean(bindings(Role("clerk"), Audited), interceptors(Tracer))]
struct Front;

#[bean]
impl Desk for Front {
    #[exempt]
    fn bare(&self) {}

    #[exempt(Audited)]
    fn unaudited(&self) {}

    #[exempt(Tracer, Role)]
    fn untraced(&self) {}

    #[exempt(Role, Audited, Tracer)]
    #[bindings(Logged)]
    fn only_logged(&self) {}
}

#[bean]
impl Front {
    #[observes]
    #[exempt(Role, Audited)]
    fn answer(&self, _: &Rung) {}
}

#[test]
fn a_method_is_exempt_from_what_it_names_or_from_all_that_is_not_required() {
    let (container, log) = boot!();
    let desk = container.get::<dyn Desk>().unwrap();
    let calling = |method: fn(&(dyn Desk + 'static))| {
        method(&*desk);
        log.take()
    };

    assert_eq!(calling(Desk::plain), ["trace", "clerk", "audit", "log"]);
    assert_eq!(calling(Desk::bare), ["clerk"]);
    assert_eq!(calling(Desk::unaudited), ["trace", "clerk"]);
    assert_eq!(calling(Desk::untraced), ["audit", "log"]);
    assert_eq!(calling(Desk::only_logged), ["log"]);

    container.event().fire(Rung).unwrap();
    assert_eq!(log.take(), ["trace"]);
}

#[decorator]
struct Chime(#[delegate(name = "inherits")] Arc<dyn Door>, #[inject] Log);

#[bean]
impl Door for Chime {
    fn open(&self) {
        self.1.add("chime");
        self.0.open();
    }
}

#[test]
fn the_builder_enables_wrappers_in_the_order_of_its_calls() {
    let log = Log::default();
    let builder = builder!(log).decorator::<Chime>();
    let builder = (builder.interceptor::<Second>().interceptor::<First>()).interceptor::<Porter>();
    door(&builder.boot_blocking().unwrap(), "inherits").open();

    let expected = ["trace", "clerk", "log", "second", "first", "chime"];
    assert_eq!(log.take(), expected);
}

#[test]
fn the_builder_enables_only_a_wrapper_of_the_kind_that_it_says() {
    let booted = builder!(Log::default())
        .decorator::<First>()
        .boot_blocking();
    assert_eq!(crate::support::codes(booted), ["invalid-descriptor"]);
}
