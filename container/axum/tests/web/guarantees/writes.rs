//! What is answered with success is in the session.

use super::*;
use crate::faults::{Call, Fault};
use crate::support::eventually;

async fn add_in_task(Inject(cart): Inject<Cart>, Inject(gate): Inject<Gate>) {
    cdi::spawn(async move {
        gate.pass().await;
        cart.add("late");
    });
}

async fn name_in_task(Inject(session): Inject<Session>, Inject(gate): Inject<Gate>) {
    tokio::spawn(async move {
        gate.pass().await;
        session.insert("user", "grace").unwrap();
    });
}

async fn name_slowly(session: Inject<Session>, gate: Inject<Gate>) {
    session.insert("user", "grace").unwrap();
    gate.pass().await;
}

async fn label(cart: Inject<Cart>) {
    cart.owner.lock().unwrap().push_str("label");
}

async fn label_and_add_in_task(cart: Inject<Cart>, gate: Inject<Gate>) {
    label(cart.clone()).await;
    add_in_task(cart, gate).await;
}

pub(super) fn routes() -> Router {
    Router::new()
        .route("/add-in-task", get(add_in_task))
        .route("/name-in-task", get(name_in_task))
        .route("/name-slowly", get(name_slowly))
        .route("/label", get(label))
        .route("/label-and-add-in-task", get(label_and_add_in_task))
}

#[tokio::test]
async fn a_failed_save_costs_no_other_request_its_write() {
    let (server, store, mut browser) = shop().await;
    let slow = [
        browser.start("/add-slowly/jam"),
        browser.start("/name-slowly"),
    ];
    server.journal.wait_for("waiting", 2).await;

    store.set(Call::Save, Fault::Fails);
    assert_eq!(browser.get("/label").await.status, 503);
    store.repair();
    browser.text("/add/bun").await;

    server.gate.open();
    for request in slow {
        assert_eq!(request.await.unwrap().status, 200);
    }
    let shown = stored(&store, &browser, "/show").await;
    assert!(
        shown.starts_with("grace ") && shown.ends_with("] tea bun jam"),
        "{shown}"
    );
}

#[tokio::test]
async fn a_write_over_that_of_another_process_is_refused_unless_they_are_apart() {
    for (other, status, shown) in [
        ("/add/bun", 409, "nobody [] tea bun"),
        ("/label", 200, "nobody [label] tea jam"),
    ] {
        let (server, store, mut browser) = shop().await;
        let slow = browser.start("/add-slowly/jam");
        server.journal.wait_for("waiting", 1).await;
        stored(&store, &browser, other).await;

        server.gate.open();
        assert_eq!(slow.await.unwrap().status, status);
        assert_eq!(browser.text("/show").await, shown);
    }
}

#[tokio::test]
async fn what_a_task_writes_is_saved_beside_what_came_between() {
    let (server, store, mut browser) = shop().await;
    browser.text("/add-in-task").await;
    browser.text("/name-in-task").await;
    stored(&store, &browser, "/label").await;

    server.gate.open();
    eventually(async || stored(&store, &browser, "/show").await == "grace [label] tea late").await;
}

#[tokio::test]
async fn the_task_of_a_request_that_failed_saves_the_instances_that_they_share() {
    let (server, store, mut browser) = shop().await;
    store.set(Call::Save, Fault::Fails);
    assert_eq!(browser.get("/label-and-add-in-task").await.status, 503);
    store.repair();
    assert_eq!(stored(&store, &browser, "/show").await, "nobody [] tea");

    server.gate.open();
    eventually(async || stored(&store, &browser, "/show").await == "nobody [label] tea late").await;
}

#[tokio::test]
async fn shutdown_waits_for_a_task() {
    let (server, store, mut browser) = shop().await;
    browser.text("/add-in-task").await;

    let opening = async { server.gate.open() };
    tokio::join!(server.container.shutdown(), opening);
    assert_eq!(
        stored(&store, &browser, "/show").await,
        "nobody [] tea late"
    );
}

#[tokio::test]
async fn shutdown_writes_nothing_over_newer_state() {
    let (server, store, mut browser) = shop().await;
    browser.text("/add-in-task").await;
    server.gate.open();
    eventually(async || stored(&store, &browser, "/show").await.ends_with("late")).await;
    stored(&store, &browser, "/add/jam").await;

    server.container.shutdown().await;
    assert!(
        stored(&store, &browser, "/show")
            .await
            .ends_with("tea late jam")
    );
}
