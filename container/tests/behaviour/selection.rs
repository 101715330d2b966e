//! What the program and its descriptors select and supply.

use std::io::Write;

use cdi::prelude::*;
use cdi::{Builder, ErrorKind};

use crate::support::codes;

cdi::descriptor!("tests/behaviour/selection.toml");

#[interface]
trait Mail {
    fn via(&self) -> &'static str;
}

macro_rules! mail {
    ($($name:ident($($keys:tt)*))*) => {$(
        #[bean($($keys)*)]
        struct $name;

        #[bean]
        impl Mail for $name {
            fn via(&self) -> &'static str {
                stringify!($name)
            }
        }
    )*};
}

#[stereotype(alternative)]
struct Staging;

#[qualifier]
struct Bulk;

mail! {
    Smtp()
    Outbox(alternative)
    Sandbox(stereotypes(Staging))
    Fallback(reserve, qualifiers(default, name = "last"))
    Batch(qualifiers(Bulk))
    FastBatch(specializes = Batch)
    Retired(vetoed)
}

#[produces(alternative)]
fn null() -> Arc<dyn Mail> {
    Arc::new(Retired)
}

#[produces(qualifiers(Bulk))]
fn size() -> u16 {
    10
}

#[produces(specializes = size)]
fn larger_size() -> u16 {
    100
}

fn via(builder: Builder) -> &'static str {
    let container = builder.boot_blocking().unwrap();
    container.get::<dyn Mail>().unwrap().via()
}

#[test]
fn the_builder_selects_by_type_stereotype_or_path() {
    assert_eq!(via(builder!()), "Smtp");
    assert_eq!(via(builder!().alternative::<Outbox>()), "Outbox");
    assert_eq!(via(builder!().alternative::<Staging>()), "Sandbox");
    assert_eq!(
        via(builder!().alternative_path("behaviour::selection::null")),
        "Retired"
    );
}

#[test]
fn a_profile_adds_to_the_embedded_descriptor() {
    assert_eq!(via(builder!().profile("staging")), "Sandbox");
    assert_eq!(via(builder!().profile("bare")), "Fallback");
    assert_eq!(
        codes(builder!().profile("stagign").boot_blocking()),
        ["invalid-descriptor"]
    );
}

#[test]
fn a_descriptor_can_be_added_at_deployment_time() {
    let mut file = tempfile::Builder::new().suffix(".xml").tempfile().unwrap();
    let class = "<class>behaviour.selection.Outbox</class>";
    write!(file, "<beans><alternatives>{class}</alternatives></beans>").unwrap();

    assert_eq!(via(builder!().descriptor_file(file.path())), "Outbox");
}

#[test]
fn a_bad_descriptor_is_refused_with_its_place() {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    write!(file, "\nalternatives = ['behaviour::selection::Smtp']").unwrap();

    let builder = builder!()
        .descriptor_file(file.path())
        .descriptor_file("no/such.toml");
    let error = builder.boot_blocking().unwrap_err();
    let [entry, missing] = error.problems() else {
        panic!("{error}")
    };

    assert_eq!(
        (entry.file(), entry.line()),
        (file.path().to_str(), Some(2))
    );
    assert!(missing.message().contains("no/such.toml"));
}

#[test]
fn beans_and_producers_are_specialized() {
    let container = builder!().boot_blocking().unwrap();
    assert_eq!(
        container.get_qualified::<dyn Mail>(Bulk).unwrap().via(),
        "FastBatch"
    );
    assert_eq!(*container.get_qualified::<u16>(Bulk).unwrap(), 100);
}

#[test]
fn a_mock_beats_even_an_alternative() {
    let builder = builder!()
        .alternative::<Outbox>()
        .mock::<dyn Mail>(Arc::new(Retired));
    assert_eq!(via(builder), "Retired");
}

#[test]
fn a_mock_of_a_struct_has_its_traits() {
    let container = builder!()
        .mock_qualified(Bulk, Arc::new(FastBatch))
        .boot_blocking()
        .unwrap();
    assert_eq!(
        container.get_qualified::<dyn Mail>(Bulk).unwrap().via(),
        "FastBatch"
    );
}

#[bean]
struct Signup(#[inject] Arc<dyn Mail>);

#[test]
fn a_partial_boot_leaves_the_rest_out() {
    let builder = || builder!().scan("behaviour::refusals::a_direct_cycle");
    assert!(builder().boot_blocking().is_err());

    let container = builder().only::<Signup>().boot_blocking().unwrap();
    assert_eq!(container.get::<Signup>().unwrap().0.via(), "Smtp");

    let error = container.get_qualified::<u16>(Bulk).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsatisfied);
    assert!(
        error.to_string().contains("left out of this partial boot"),
        "{error}"
    );
}
