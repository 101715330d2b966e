//! Saving and restoring `serializable` beans.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use cdi::ErrorKind;
use cdi::context::Store;
use cdi::prelude::*;
use serde_json::{Value, json};

use crate::support::Log;

#[bean(serializable)]
struct Coupon(AtomicU8);

#[bean(scope = SessionScoped, serializable)]
struct Cart {
    #[inject]
    log: Log,
    #[inject]
    coupon: Arc<Coupon>,
    items: Mutex<Vec<String>>,
    #[init(3)]
    limit: u8,
    #[transient]
    total: AtomicU8,
}

#[bean]
impl Cart {
    #[post_construct]
    fn open(&self) {
        self.log.add("opened");
    }

    #[pre_destroy]
    fn close(&self) {
        self.log.add("closed");
    }
}

#[bean(scope = SessionScoped, serializable, constructor)]
struct Visits(Arc<Parameters>, u8);

#[bean]
impl Visits {
    #[inject]
    fn new(parameters: Arc<Parameters>) -> Self {
        Self(parameters, 1)
    }
}

#[produces(scope = SessionScoped, serializable)]
fn token(log: Log) -> String {
    log.add("token");
    "abc".to_owned()
}

fn get<T: Send + Sync + 'static>(container: &Container, session: &Store) -> Arc<T> {
    session.enter(|| container.current().unwrap().get())
}

fn activated(container: &Container, state: &Value) -> Result<Store, cdi::Error> {
    let session = container.new_store::<SessionScoped>();
    pollster::block_on(session.activate(state)).map(|()| session)
}

#[test]
fn a_session_moves_to_another_container() {
    let (first, log) = boot!();
    let session = first.new_store::<SessionScoped>();
    let cart = get::<Cart>(&first, &session);
    cart.items.lock().unwrap().push("tea".to_owned());
    cart.coupon.0.store(10, Relaxed);
    cart.total.store(5, Relaxed);
    get::<String>(&first, &session);

    let state = session.passivate().unwrap();
    session.discard();
    assert_eq!(log.take(), ["opened", "token"]);

    let (second, log) = boot!();
    let session = activated(&second, &state).unwrap();
    let cart = get::<Cart>(&second, &session);

    assert_eq!(*cart.items.lock().unwrap(), ["tea"]);
    assert_eq!(
        (cart.coupon.0.load(Relaxed), cart.total.load(Relaxed)),
        (10, 0)
    );
    assert_eq!(*get::<String>(&second, &session), "abc");
    assert_eq!(session.passivate().unwrap(), state);

    session.destroy();
    assert_eq!(log.take(), ["closed"]);
}

#[test]
fn a_new_field_keeps_its_first_value_and_unknown_beans_are_kept() {
    let (container, _) = boot!();
    let state = json!({ "version": 1, "beans": {
        "behaviour::passivation::Cart": { "state": { "items": ["tea"] } },
        "behaviour::passivation::Visits": { "state": { "1": 9 } },
        "newer::Wishlist": { "state": {} },
    }});
    let session = activated(&container, &state).unwrap();

    assert_eq!(get::<Cart>(&container, &session).limit, 3);
    assert_eq!(get::<Visits>(&container, &session).1, 9);
    assert_eq!(
        session.passivate().unwrap()["beans"]["newer::Wishlist"],
        json!({ "state": {} })
    );
}

#[test]
fn state_that_cannot_be_read_is_reported() {
    let (container, _) = boot!();
    let cart = |saved| json!({ "version": 1, "beans": { "behaviour::passivation::Cart": saved } });

    for (state, reason) in [
        (json!("garbage"), "lacks `version`"),
        (json!({ "version": 2, "beans": {} }), "has version 2"),
        (cart(json!(7)), "has no `state`"),
        (cart(json!({ "state": [] })), "not an object"),
        (cart(json!({ "state": { "items": 7 } })), "field `items`"),
        (cart(json!({ "state": {}, "dependents": 7 })), "malformed"),
    ] {
        let error = activated(&container, &state).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Serialization);
        assert!(format!("{error:#}").contains(reason), "{error:#}");
    }
}

#[test]
fn a_store_that_failed_to_activate_cannot_overwrite_the_state() {
    let (container, _) = boot!();
    let session = container.new_store::<SessionScoped>();

    pollster::block_on(session.activate(&json!(null))).unwrap_err();
    assert!(session.passivate().is_err());
}
