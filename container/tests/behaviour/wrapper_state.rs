//! The state of interceptors and decorators across passivation.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use cdi::context::Store;
use cdi::prelude::*;
use serde_json::{Value as Json, json};

#[interceptor(serializable, formerly("shop::Quota"))]
struct Quota(AtomicU32);

#[bean]
impl Quota {
    #[around_invoke]
    fn count(&self, call: Invocation<'_>) -> Outcome {
        match self.0.fetch_add(1, Relaxed) {
            ..3 => call.proceed(),
            _ => Outcome::refuse("used up"),
        }
    }
}

#[interface]
trait Till {
    fn sell(&self) -> Result<u32, String>;
}

#[decorator(priority = 1, serializable)]
struct Bonus {
    #[delegate]
    till: Arc<dyn Till>,
    points: AtomicU32,
}

#[bean]
impl Till for Bonus {
    fn sell(&self) -> Result<u32, String> {
        Ok(self.till.sell()? + self.points.fetch_add(100, Relaxed))
    }
}

#[bean(scope = SessionScoped, serializable, interceptors(Quota))]
struct Cart {
    items: AtomicU32,
}

#[bean]
impl Till for Cart {
    fn sell(&self) -> Result<u32, String> {
        Ok(self.items.fetch_add(1, Relaxed) + 1)
    }
}

const CART: &str = concat!(module_path!(), "::Cart");

/// A session with `state` in a container of its own, and what sells in it.
async fn activated(state: &Json) -> (Store, impl Fn() -> Result<u32, String> + use<>) {
    let container = builder!().boot().await.unwrap();
    assert!(container.wiring().warnings().is_empty());

    let session = container.new_store::<SessionScoped>();
    session.activate(state).await.unwrap();

    let entered = session.clone();
    let sell = move || entered.enter(|| container.get::<dyn Till>().unwrap().sell());
    (session, sell)
}

#[tokio::test]
async fn serializable_wrappers_go_on_where_they_were() {
    let (session, sell) = activated(&json!({"version": 2, "beans": {}})).await;
    assert_eq!((sell(), sell()), (Ok(1), Ok(102)));

    let (_session, sell) = activated(&session.passivate().unwrap()).await;
    assert_eq!((sell(), sell()), (Ok(203), Err("used up".to_owned())));
}

#[tokio::test]
async fn state_that_was_saved_without_the_wrappers_opens_whole() {
    for version in [1, 2] {
        let state = json!({"version": version, "beans": {CART: {"state": {"items": 7}}}});
        let (_session, sell) = activated(&state).await;
        assert_eq!((sell(), sell()), (Ok(8), Ok(109)));
    }
}

#[tokio::test]
async fn a_wrapper_takes_the_state_of_its_former_path() {
    let cart = json!({"state": {"items": 0}, "injected": {"around: shop::Quota": {"0": 3}}});
    let (_session, sell) = activated(&json!({"version": 2, "beans": {CART: cart}})).await;
    assert_eq!(sell(), Err("used up".to_owned()));
}
