//! Handlers with faulty parameters, which `cdi-lint` and `check_handlers!` must both find.

use axum::extract::Path;
use cdi::prelude::*;
use cdi_axum::{Inject, RequestHead, Session};

#[qualifier]
pub(crate) struct Spare;

#[qualifier]
pub(crate) struct Odd;

#[produces]
const ONE: u8 = 1;

#[produces(qualifiers(default, Spare))]
const TWO: u8 = 2;

#[produces(qualifiers(Spare, Odd))]
const THREE: u8 = 3;

#[bean(scope = SessionScoped, serializable)]
pub(crate) struct Cart;

#[interface]
pub(crate) trait Job {
    fn run(&self) {}
}

#[bean(bindings(ActivateRequestContext))]
pub(crate) struct Nightly;

#[bean]
impl Job for Nightly {}

type MyCart = Inject<Cart>;

pub(crate) async fn bare() {}

pub(crate) async fn sound(
    Inject(_cart): MyCart,
    _head: Inject<RequestHead>,
    _session: Inject<Session>,
    _conversation: Inject<Conversation>,
    _three: Inject<u8, (Spare, Odd)>,
    job: Inject<dyn Job>,
) {
    job.run();
}

pub(crate) async fn faulty(
    _id: Path<u32>,
    _cart: Inject<Cart, Spare>, // unsatisfied-dependency
    _number: Inject<u8>,        // ambiguous-dependency
    _job: Inject<Nightly>,      // unproxyable-dependency
    _body: String,
) {
}
