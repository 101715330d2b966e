//! An old id gets nothing of a login, and a logout is final.

use super::*;
use crate::faults::{Call, Fault};
use crate::support::eventually;

async fn spy(cart: Inject<Cart>, gate: Inject<Gate>, journal: Inject<Journal>) {
    gate.pass().await;
    journal.note(format!("saw [{}]", cart.owner.lock().unwrap()));
}

async fn name_slowly(session: Inject<Session>, gate: Inject<Gate>) -> String {
    gate.pass().await;
    user(&session)
}

async fn renew_slowly(session: Inject<Session>, gate: Inject<Gate>) {
    gate.pass().await;
    session.renew_id();
}

async fn sign_in_slowly(cart: Inject<Cart>, session: Inject<Session>, gate: Inject<Gate>) {
    sign_in(cart, session).await.unwrap();
    gate.pass().await;
}

/// Only its task uses a bean, and that after the response.
async fn sign_in_with_task(session: Inject<Session>, Inject(welcome): Inject<Welcome>) {
    session.renew_id();
    cdi::spawn(async move {
        welcome.journal.wait_for("answered", 1).await;
        *welcome.cart.get().owner.lock().unwrap() = "ada".to_owned();
        welcome.journal.note("written");
        welcome.journal.wait_for("checked", 1).await;
    });
}

#[bean]
struct Welcome {
    #[inject]
    cart: Current<Cart>,
    #[inject]
    journal: Arc<Journal>,
}

pub(super) fn routes() -> Router {
    Router::new()
        .route("/spy", get(spy))
        .route("/user-slowly", get(name_slowly))
        .route("/renew-slowly", get(renew_slowly))
        .route("/sign-in-slowly", get(sign_in_slowly))
        .route("/sign-in-with-task", get(sign_in_with_task))
}

#[tokio::test]
async fn requests_that_were_open_neither_see_nor_take_the_new_session() {
    let (server, _, mut browser) = shop().await;
    let paths = ["/spy", "/user-slowly", "/renew-slowly", "/add-slowly/jam"];
    let [spy, name, renewal, write] = paths.map(|it| browser.start(it));
    server.journal.wait_for("waiting", 4).await;

    browser.text("/sign-in").await;
    server.gate.open();

    assert_eq!(name.await.unwrap().text, "nobody");
    for request in [spy, renewal, write] {
        let reply = request.await.unwrap();
        assert_eq!((reply.status.as_u16(), reply.set_cookie()), (409, None));
    }
    assert_eq!(server.journal.lines(), ["waiting"; 4]);
    assert_eq!(browser.text("/show").await, "ada [ada] tea");
}

#[tokio::test]
async fn the_task_of_a_login_shares_no_instance_with_the_old_id() {
    let (server, _, mut browser) = shop().await;
    let open = ["/spy", "/add-slowly/jam"].map(|it| browser.start(it));
    server.journal.wait_for("waiting", 2).await;

    browser.text("/sign-in-with-task").await;
    server.journal.note("answered");
    server.journal.wait_for("written", 1).await;
    server.gate.open();
    let [spy, write] = open;
    assert_eq!(spy.await.unwrap().status, 200);
    assert_eq!(write.await.unwrap().status, 409);

    server.journal.note("checked");
    eventually(async || browser.clone().text("/show").await.contains("[ada]")).await;
    assert_eq!(browser.text("/show").await, "nobody [ada] tea");
    assert_eq!(server.journal.count("saw []"), 1);
}

#[tokio::test]
async fn a_request_during_the_login_sees_the_old_session() {
    let (server, _, mut browser) = shop().await;
    let login = browser.start("/sign-in-slowly");
    server.journal.wait_for("waiting", 1).await;
    assert_eq!(browser.text("/show").await, "nobody [] tea");

    server.gate.open();
    assert!(login.await.unwrap().set_cookie().is_some());
    assert_eq!(browser.text("/show").await, "nobody [] ");
}

#[tokio::test]
async fn a_login_that_is_not_saved_leaves_the_old_session_whole() {
    for call in [Call::Create, Call::Save] {
        let (_server, store, mut browser) = shop().await;
        store.set(call, Fault::Fails);
        assert_eq!(browser.get("/sign-in").await.status, 503);

        store.repair();
        assert_eq!(browser.text("/show").await, "nobody [] tea");
    }
}

#[tokio::test]
async fn a_login_that_is_abandoned_in_its_handler_leaves_the_old_session_whole() {
    let (server, _, mut browser) = shop().await;
    let first = browser.send("/sign-in-slowly").await;
    server.journal.wait_for("waiting", 1).await;

    drop(first);
    assert_eq!(browser.text("/add/jam").await, "tea jam");
    assert_eq!(browser.text("/show").await, "nobody [] tea jam");
    browser.text("/sign-in").await;
    assert_eq!(browser.text("/show").await, "ada [ada] tea jam");
}

#[tokio::test]
async fn a_login_that_is_abandoned_as_it_is_saved_leaves_the_old_session_whole() {
    for call in [Call::Create, Call::Save] {
        let (server, store, mut browser) = shop().await;
        let before = store.count(call);
        store.set(call, Fault::Hangs);

        let login = browser.send("/sign-in").await;
        eventually(async || store.count(call) > before).await;
        server.disconnect(login).await;
        store.repair();

        assert_eq!(browser.text("/show").await, "nobody [] tea");
        assert_eq!(stored(&store, &browser, "/show").await, "nobody [] tea");
    }
}

#[tokio::test]
async fn a_save_that_lands_after_a_logout_elsewhere_does_not_undo_it() {
    for (path, call) in [("/add/jam", Call::Save), ("/sign-in", Call::Create)] {
        let (_server, store, mut browser) = shop().await;
        browser.text("/sign-in").await;

        let before = store.count(call);
        store.set(call, Fault::Hangs);
        let late = browser.start(path);
        eventually(async || store.count(call) > before).await;

        stored(&store, &browser, "/sign-out").await;
        store.repair();
        assert_eq!(late.await.unwrap().set_cookie(), None);

        assert_eq!(stored(&store, &browser, "/show").await, "nobody [] ");
        assert_eq!(browser.text("/show").await, "nobody [] ");
    }
}

#[tokio::test]
async fn a_cookie_with_a_max_age_is_refreshed_but_never_with_an_old_id() {
    let server = server_with(|it| it.cookie(|it| it.max_age(time::Duration::HOUR))).await;
    let mut browser = server.browser();
    let first = browser.get("/add/tea").await;
    assert!(first.set_cookie().unwrap().contains("Max-Age=3600"));
    assert_eq!(browser.get("/plain").await.set_cookie(), first.set_cookie());

    let slow = browser.start("/user-slowly");
    server.journal.wait_for("waiting", 1).await;
    browser.text("/sign-in").await;
    server.gate.open();
    assert_eq!(slow.await.unwrap().set_cookie(), None);
}
