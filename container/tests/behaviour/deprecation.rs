//! Generated code uses what the user has deprecated, and must not be blamed for that.

#![deny(deprecated)]

use cdi::prelude::*;

#[interface]
trait Archive {
    #[deprecated]
    fn tapes(&self) -> u8;

    #[deprecated]
    async fn rewind(&self);
}

#[bean(scope = ApplicationScoped)]
struct Cellar {
    #[deprecated]
    #[inject]
    _shelves: u16,
}

#[bean]
impl Cellar {
    #[deprecated]
    #[post_construct]
    fn air(&self) {}
}

#[bean]
impl Archive for Cellar {
    fn tapes(&self) -> u8 {
        4
    }

    async fn rewind(&self) {}
}

#[decorator(priority = 1)]
struct Index {
    #[delegate]
    _inner: Arc<dyn Archive>,
}

#[bean]
impl Archive for Index {}

#[deprecated]
#[produces]
fn shelves() -> u16 {
    2
}

#[deprecated]
#[interface]
trait Ledger {
    fn total(&self) -> u8;
}

#[decorator]
struct Audit {
    #[expect(deprecated)]
    #[delegate]
    _inner: Arc<dyn Ledger>,
}

#[allow(deprecated)]
#[bean]
impl Ledger for Audit {}

#[deprecated]
#[bean]
struct Attic {
    #[inject]
    _shelves: u16,
}

#[deprecated]
#[qualifier]
struct Dusty {
    #[deprecated]
    layer: u8,
    #[nonbinding]
    note: &'static str,
}

#[deprecated]
#[interceptor_binding]
struct Stamped;

#[deprecated]
#[stereotype]
struct Relic;

#[deprecated]
#[scope(normal)]
struct ShiftScoped;

#[deprecated]
#[injectable]
struct Visit {
    #[inject]
    _shelves: u16,
}

#[deprecated]
#[injectable]
fn browse(#[inject] _shelves: u16) {}

#[test]
#[expect(deprecated)]
fn a_decorator_forwards_a_deprecated_method() {
    let builder = Container::builder().scan(module_path!());
    let container = builder.boot_blocking().unwrap();
    assert_eq!(container.get::<dyn Archive>().unwrap().tapes(), 4);
}
