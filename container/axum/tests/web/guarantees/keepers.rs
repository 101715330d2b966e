//! An `Arc` that was kept under the old id shows nothing of a login, and changes nothing in it.

use super::*;

#[bean(serializable)]
struct Badge(Mutex<String>);

#[bean(scope = SessionScoped, serializable)]
struct Coat(#[inject] Arc<Badge>);

#[bean(scope = ConversationScoped, serializable)]
struct Form(#[inject] Arc<Badge>);

#[bean]
struct Desk {
    #[inject]
    coat: Current<Coat>,
    #[inject]
    form: Current<Form>,
    #[inject]
    session: Current<Session>,
    #[inject]
    conversation: Conversation,
    #[inject]
    gate: Arc<Gate>,
    #[inject]
    journal: Arc<Journal>,
}

impl Desk {
    /// That of the conversation, if there is one.
    fn badge(&self) -> Arc<Badge> {
        match self.conversation.is_transient().unwrap() {
            true => Arc::clone(&self.coat.get().0),
            false => Arc::clone(&self.form.get().0),
        }
    }

    fn forge(&self, badge: &Badge) {
        let seen = std::mem::replace(&mut *badge.0.lock().unwrap(), "eve".to_owned());
        self.journal.note(format!("saw [{seen}]"));
    }
}

async fn keep(Path(way): Path<String>, Inject(desk): Inject<Desk>) {
    let (badge, gate) = (desk.badge(), Arc::clone(&desk.gate));
    let badge = (!way.starts_with("current")).then_some(badge);
    let task = async move {
        desk.gate.pass().await;
        desk.forge(&badge.unwrap_or_else(|| desk.badge()));
    };

    match way.starts_with("tokio") {
        true => drop(tokio::spawn(task)),
        false => drop(cdi::spawn(task)),
    }
    if way.ends_with("open") {
        gate.pass().await;
    }
}

async fn sign_in_late(desk: Inject<Desk>) {
    let badge = desk.badge();
    desk.session.get().renew_id();
    *badge.0.lock().unwrap() = "ada".to_owned();
}

async fn sign_in_first(desk: Inject<Desk>) {
    desk.session.get().renew_id();
    *desk.badge().0.lock().unwrap() = "ada".to_owned();
}

/// Its own task is no danger to it.
async fn sign_in_and_keep(desk: Inject<Desk>) {
    let (badge, gate) = (desk.badge(), Arc::clone(&desk.gate));
    cdi::spawn(async move { (gate.pass().await, badge) });
    sign_in_late(desk).await;
}

async fn open_form(desk: Inject<Desk>) {
    desk.conversation.begin_with_id("a").unwrap();
    desk.form.get();
}

pub(super) fn routes() -> Router {
    let name = async |desk: Inject<Desk>| desk.badge().0.lock().unwrap().clone();
    Router::new()
        .route("/keep/{way}", get(keep))
        .route("/sign-in-late", get(sign_in_late))
        .route("/sign-in-first", get(sign_in_first))
        .route("/sign-in-and-keep", get(sign_in_and_keep))
        .route("/form", get(open_form))
        .route("/badge", get(name))
}

/// A server, and a browser under whose id a task waits at the gate.
async fn kept(way: &str, query: &str) -> (Server, Browser) {
    let (server, _, mut browser) = shop().await;
    browser.text("/form").await;
    browser.text("/badge").await;

    let request = browser.start(&format!("/keep/{way}{query}"));
    let is_open = way.ends_with("open");
    server
        .journal
        .wait_for("waiting", 1 + usize::from(is_open))
        .await;
    if !is_open {
        request.await.unwrap();
    }
    (server, browser)
}

async fn assert_untouched(server: Server, mut browser: Browser, query: &str) {
    server.gate.open();
    server.journal.wait_for("saw []", 1).await;
    assert_eq!(browser.text(&format!("/badge{query}")).await, "ada");
    assert!(browser.text("/show").await.ends_with("tea"));
}

#[tokio::test]
async fn a_login_that_has_the_same_instance_stops_before_it_writes_and_succeeds_again() {
    let cases = [
        ("cdi", ""),
        ("tokio", ""),
        ("cdi-open", ""),
        ("cdi", "?cid=a"),
        ("tokio", "?cid=a"),
    ];
    for (way, query) in cases {
        let (server, mut browser) = kept(way, query).await;
        let login = format!("/sign-in-late{query}");

        let reply = browser.get(&login).await;
        assert_eq!(
            (reply.status.as_u16(), reply.set_cookie()),
            (409, None),
            "{way}{query}"
        );
        assert_eq!(browser.text(&format!("/badge{query}")).await, "");

        browser.text(&login).await;
        assert_untouched(server, browser, query).await;
    }
}

#[tokio::test]
async fn a_login_that_renews_first_has_instances_of_its_own() {
    for way in ["cdi", "tokio", "cdi-open", "tokio-open", "current"] {
        let (server, mut browser) = kept(way, "").await;
        browser.text("/sign-in-first").await;
        assert_untouched(server, browser, "").await;
    }
}

#[tokio::test]
async fn a_task_that_keeps_nothing_stops_no_login_and_gets_nothing_of_it() {
    for query in ["", "?cid=a"] {
        let (server, mut browser) = kept("current", query).await;
        browser.text(&format!("/sign-in-late{query}")).await;
        assert_untouched(server, browser, query).await;
    }
}

#[tokio::test]
async fn a_login_fails_if_a_request_that_it_has_cancelled_leaves_an_arc_behind() {
    let (server, mut browser) = kept("tokio-open", "").await;
    let reply = browser.get("/sign-in-late").await;
    assert_eq!((reply.status.as_u16(), reply.set_cookie()), (409, None));

    browser.text("/sign-in-late").await;
    server.gate.open();
    assert_eq!(browser.text("/badge").await, "ada");
}

#[tokio::test]
async fn the_task_of_the_login_itself_may_keep_an_instance() {
    let (_server, _, mut browser) = shop().await;
    browser.text("/badge").await;
    browser.text("/sign-in-and-keep").await;
    assert_eq!(browser.text("/badge").await, "ada");
}
