//! Values that the program hands over.

use cdi::prelude::*;

trait Clock: Send + Sync {
    fn now(&self) -> u8;
}

impl Clock for u8 {
    fn now(&self) -> u8 {
        *self
    }
}

#[qualifier]
struct Admin;

cdi::supplied!(dyn Clock);
cdi::supplied!(u16);
cdi::supplied!(u16, qualifiers(Admin));

#[bean(supplied)]
struct Config(String);

#[test]
fn each_value_goes_to_the_bean_of_its_type_and_qualifiers() {
    let builder = builder!()
        .supply::<Arc<dyn Clock>>(Arc::new(9))
        .supply(80_u16)
        .supply_qualified(Admin, 81_u16)
        .supply(Config("host".to_owned()));
    let container = builder.boot_blocking().unwrap();

    assert_eq!(container.get::<dyn Clock>().unwrap().now(), 9);
    assert_eq!(*container.get::<u16>().unwrap(), 80);
    assert_eq!(*container.get_qualified::<u16>(Admin).unwrap(), 81);
    assert_eq!(container.get::<Config>().unwrap().0, "host");
}

#[test]
fn every_missing_value_is_reported() {
    let booted = builder!().supply(80_u16).boot_blocking();
    assert_eq!(crate::support::codes(booted), ["unsatisfied-dependency"; 3]);
}
