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
        (json!({ "version": 3, "beans": {} }), "has version 3"),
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

mod places {
    use super::*;

    #[bean(serializable, formerly("old::Street"))]
    struct Address(Mutex<String>);

    #[bean]
    struct Parcel {
        #[inject]
        sender: Arc<Address>,
    }

    #[bean(scope = SessionScoped, serializable, formerly("older::Order", "old::Order"))]
    struct Order {
        #[inject]
        shipping: Arc<Address>,
        #[inject]
        parcel: Arc<Parcel>,
        #[inject]
        billing: Arc<Address>,
        weight: Mutex<Option<f64>>,
    }

    const ORDER: &str = "behaviour::passivation::places::Order";

    fn streets(container: &Container, session: &Store) -> [String; 3] {
        let order = get::<Order>(container, session);
        [&order.billing, &order.shipping, &order.parcel.sender]
            .map(|it| it.0.lock().unwrap().clone())
    }

    #[test]
    fn dependents_come_back_by_field_and_beans_by_their_former_paths() {
        let (container, _) = boot!();
        let state = json!({ "version": 2, "beans": { "old::Order": { "state": {}, "injected": {
            "billing: old::Street": { "0": "Bill St" },
            "gift: old::Street": { "0": "Gift St" },
            "parcel / sender: old::Street": { "0": "Post St" },
            "shipping: old::Street": { "0": "Ship St" },
        }}}});
        let session = activated(&container, &state).unwrap();
        assert_eq!(
            streets(&container, &session),
            ["Bill St", "Ship St", "Post St"]
        );

        let expected = json!({ "state": { "weight": null }, "injected": {
            "billing: behaviour::passivation::places::Address": { "0": "Bill St" },
            "gift: old::Street": { "0": "Gift St" },
            "parcel / sender: behaviour::passivation::places::Address": { "0": "Post St" },
            "shipping: behaviour::passivation::places::Address": { "0": "Ship St" },
        }});
        assert_eq!(
            session.passivate().unwrap()["beans"],
            json!({ ORDER: expected })
        );
    }

    #[test]
    fn the_dependents_of_version_one_come_back_in_order() {
        let (container, _) = boot!();
        let state = json!({ "version": 1, "beans": { ORDER: { "state": {}, "dependents": {
            "old::Street": [{ "0": "Ship St" }, { "0": "Post St" }, { "0": "Bill St" }],
        }}}});
        let session = activated(&container, &state).unwrap();

        let again = activated(&container, &session.passivate().unwrap()).unwrap();
        assert_eq!(
            streets(&container, &again),
            ["Bill St", "Ship St", "Post St"]
        );
    }

    #[test]
    fn a_value_that_json_cannot_hold_is_not_saved() {
        let (container, _) = boot!();
        let session = container.new_store::<SessionScoped>();
        *get::<Order>(&container, &session).weight.lock().unwrap() = Some(f64::NAN);

        let error = format!("{:#}", session.passivate().unwrap_err());
        assert!(error.ends_with("`weight`: JSON cannot hold NaN"), "{error}");
    }

    #[test]
    fn an_instance_that_is_held_elsewhere_is_noticed() {
        let (container, _) = boot!();
        let session = container.new_store::<SessionScoped>();

        let order = get::<Order>(&container, &session);
        assert!(session.has_borrowers());
        drop(order);
        assert!(!session.has_borrowers());
    }
}

mod cycles {
    use super::*;

    /// Each pair has one bean that calls the other as it is made, once the first and once the last.
    macro_rules! pair {
        ($caller:ident, $called:ident) => {
            #[bean(scope = SessionScoped, serializable)]
            struct $called(#[inject] Current<$caller>, AtomicU8);

            #[bean(scope = SessionScoped, serializable)]
            struct $caller(#[transient] u8);

            #[bean]
            impl $caller {
                #[inject]
                fn look(&mut self, other: Current<$called>) {
                    self.0 = other.get().1.load(Relaxed);
                }
            }
        };
    }
    pair!(Advert, Wallet);
    pair!(Voucher, Account);

    #[test]
    fn beans_that_hold_each_other_get_their_states() {
        let (container, _) = boot!();
        let session = container.new_store::<SessionScoped>();
        get::<Advert>(&container, &session);
        get::<Voucher>(&container, &session);
        get::<Wallet>(&container, &session).1.store(4, Relaxed);
        get::<Account>(&container, &session).1.store(5, Relaxed);

        let session = activated(&container, &session.passivate().unwrap()).unwrap();
        assert_eq!(get::<Advert>(&container, &session).0, 4);
        assert_eq!(get::<Voucher>(&container, &session).0, 5);
    }
}

mod salvage {
    use std::sync::atomic::AtomicBool;

    use super::*;

    #[bean(scope = Singleton)]
    struct Line(AtomicBool);

    #[bean(scope = SessionScoped, serializable)]
    struct Phone(u8);

    #[bean]
    impl Phone {
        #[inject]
        fn dial(&mut self, line: Arc<Line>) -> Result<(), String> {
            (line.0.load(Relaxed).then_some(())).ok_or("no line".to_owned())
        }
    }

    #[bean(scope = SessionScoped, serializable)]
    struct Diary(u8);

    #[test]
    fn what_is_unreadable_starts_afresh_and_what_cannot_be_made_waits() {
        let (container, _) = boot!();
        let phone = json!({ "state": { "0": 7 } });
        let state = json!({ "version": 2, "beans": {
            "behaviour::passivation::salvage::Phone": phone,
            "behaviour::passivation::salvage::Diary": { "state": { "0": "text" } },
        }});

        let session = container.new_store::<SessionScoped>();
        let errors = pollster::block_on(session.salvage(&state));
        assert!(matches!(&errors[..], [it] if it.to_string().contains("Diary")));
        assert_eq!(
            session.passivate().unwrap()["beans"],
            json!({ "behaviour::passivation::salvage::Phone": phone })
        );

        container.get::<Line>().unwrap().0.store(true, Relaxed);
        assert_eq!(get::<Phone>(&container, &session).0, 7);
        assert_eq!(get::<Diary>(&container, &session).0, 0);
    }
}
