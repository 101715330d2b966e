//! What was saved comes back, and is destroyed once.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::*;
use crate::faults::{Call, Fault};

#[derive(Clone)]
struct Greeting(String);

#[produces]
fn greeting(session: Current<Session>) -> Greeting {
    Greeting(format!("hello {}", user(&session.get())))
}

#[bean(scope = SessionScoped, serializable)]
struct Profile {
    #[inject]
    greeting: Greeting,
    score: Mutex<f64>,
    grades: Mutex<Option<Grades>>,
}

/// Under a tag, serde cannot read a key back as a number.
#[derive(serde::Serialize, serde::Deserialize)]
#[serde(tag = "kind")]
enum Grades {
    ByYear { grades: BTreeMap<u16, u8> },
}

async fn grade(profile: Inject<Profile>) {
    let grades = [(2020, 1)].into();
    *profile.grades.lock().unwrap() = Some(Grades::ByYear { grades });
}

/// It is not saved, so each restore makes another.
#[bean]
struct Socket {
    #[inject]
    journal: Arc<Journal>,
    #[inject]
    session: Current<Session>,
}

#[bean]
impl Socket {
    #[post_construct]
    fn open(&self) {
        self.journal.note("opened");
    }

    #[pre_destroy]
    async fn close(&self) {
        tokio::task::yield_now().await;
        (self.journal).note(format!("closed for {}", user(&self.session.get())));
    }
}

#[bean(serializable)]
struct Aerial(#[inject] Arc<Socket>);

#[bean]
impl Aerial {
    #[pre_destroy]
    fn end(&self) {
        self.0.journal.note("aerial ended");
    }
}

#[bean(scope = SessionScoped, serializable)]
struct Radio {
    #[inject]
    _aerial: Arc<Aerial>,
}

#[bean(scope = ConversationScoped, serializable)]
struct Wizard {
    #[inject]
    session: Current<Session>,
    #[inject]
    cart: Current<Cart>,
}

#[bean]
impl Wizard {
    #[pre_destroy]
    fn end(&self) {
        let (cart, user) = (self.cart.get(), user(&self.session.get()));
        cart.add("wand");
        cart.journal.note(format!("wizard of {user}"));
    }
}

/// Whether a `Line` takes for ever to make.
#[bean(scope = Singleton)]
struct Outage(AtomicBool);

#[derive(Clone)]
struct Line;

#[produces]
async fn line(outage: Arc<Outage>) -> Line {
    if outage.0.load(Relaxed) {
        std::future::pending().await
    }
    Line
}

#[bean(scope = SessionScoped, serializable)]
struct Phone {
    #[inject]
    _line: Line,
    calls: Mutex<u32>,
}

async fn call(phone: Inject<Phone>) -> String {
    let mut calls = phone.calls.lock().unwrap();
    *calls += 1;
    calls.to_string()
}

async fn score(Path(points): Path<f64>, profile: Inject<Profile>) -> String {
    let mut score = profile.score.lock().unwrap();
    *score += points;
    format!("{} {score}", profile.greeting.0)
}

async fn remember_nan(session: Inject<Session>) -> Result<(), Error> {
    session.insert("mean", [f32::NAN])
}

async fn begin(_: Inject<Wizard>, conversation: Inject<Conversation>) {
    conversation.begin_with_id("a").unwrap();
}

pub(super) fn routes() -> Router {
    Router::new()
        .route("/call", get(call))
        .route("/grade", get(grade))
        .route("/radio", get(async |_: Inject<Radio>| {}))
        .route("/score/{points}", get(score))
        .route("/remember-nan", get(remember_nan))
        .route("/wizard", get(async |_: Inject<Wizard>| {}))
        .route("/begin", get(begin))
        .route(
            "/end",
            get(async |it: Inject<Conversation>| it.end().unwrap()),
        )
}

#[tokio::test]
async fn a_bean_that_is_made_from_the_session_is_restored() {
    let (_server, store, mut browser) = shop().await;
    browser.text("/sign-in").await;
    browser.text("/score/1").await;
    assert_eq!(stored(&store, &browser, "/score/1").await, "hello ada 2");
}

#[tokio::test]
async fn a_value_that_would_not_come_back_fails_its_own_request_alone() {
    let (_server, _, mut browser) = shop().await;
    browser.text("/score/1").await;

    for path in ["/score/NaN", "/score/inf", "/remember-nan", "/grade"] {
        assert_eq!(browser.get(path).await.status, 500, "{path}");
    }
    assert_eq!(browser.text("/score/1").await, "hello nobody 2");
}

#[tokio::test]
async fn the_dependents_of_an_instance_that_is_left_behind_are_destroyed_unless_they_are_saved() {
    let (server, store, mut browser) = shop().await;
    browser.text("/radio").await;

    browser.text("/sign-in").await;
    browser.text("/radio").await;
    server.journal.wait_for("closed for ada", 1).await;

    stored(&store, &browser, "/add/jam").await;
    browser.text("/radio").await;
    server.journal.wait_for("closed for ada", 2).await;

    server.container.shutdown().await;
    let count = |line| server.journal.count(line);
    assert_eq!(
        ["opened", "closed for ada", "aerial ended"].map(count),
        [3, 3, 0]
    );
}

#[tokio::test]
async fn callbacks_see_the_session_however_their_bean_ends() {
    let server = server_with(|it| it.conversation_timeout(Duration::ZERO)).await;
    let mut browser = server.browser();
    browser.text("/sign-in").await;

    browser.text("/wizard").await;
    browser.text("/begin").await;
    server.journal.wait_for("wizard of ada", 2).await;
    assert_eq!(browser.text("/show").await, "ada [ada] wand wand");

    browser.text("/sign-out").await;
    assert_eq!(server.journal.count("cart of ada"), 1);
}

#[tokio::test]
async fn a_conversation_whose_end_is_not_saved_is_not_destroyed_yet() {
    let (server, store, mut browser) = shop().await;
    browser.text("/begin").await;

    store.set(Call::Save, Fault::Fails);
    assert_eq!(browser.get("/end?cid=a").await.status, 503);
    store.repair();
    browser.text("/end?cid=a").await;

    assert_eq!(server.journal.lines(), ["wizard of nobody"]);
    assert_eq!(
        stored(&store, &browser, "/show").await,
        "nobody [] tea wand"
    );
}

#[tokio::test]
async fn a_session_that_two_processes_have_served_is_destroyed_once() {
    let store = FaultyStore::default();
    let timeout = Duration::from_secs(2);
    let start = || server_with(|it| it.session_store(store.connect()).session_timeout(timeout));
    let (one, two) = (start().await, start().await);

    let mut browser = one.browser();
    browser.text("/sign-in").await;
    browser.at(two.address).text("/show").await;

    let count = || one.journal.count("cart of ada") + two.journal.count("cart of ada");
    crate::support::eventually(async || count() > 0).await;
    tokio::time::sleep(timeout).await;
    assert_eq!(count(), 1);
}

#[tokio::test]
async fn a_constructor_that_hangs_on_a_restore_holds_up_nothing_and_keeps_its_state() {
    let (_server, store, mut browser) = shop().await;
    browser.text("/call").await;

    let limit = Duration::from_millis(200);
    let other = server_with(|it| it.session_store(store.connect()).destroy_timeout(limit)).await;
    let outage = other.container.get::<Outage>().unwrap();
    let mut there = browser.at(other.address);

    outage.0.store(true, Relaxed);
    assert_eq!(there.text("/plain").await, "plain");
    assert_eq!(there.text("/add/jam").await, "tea jam");
    assert_eq!(stored(&store, &browser, "/call").await, "2");
    assert_eq!(there.text("/plain").await, "plain");

    outage.0.store(false, Relaxed);
    assert_eq!(there.text("/call").await, "3");

    outage.0.store(true, Relaxed);
    assert_eq!(stored(&store, &browser, "/call").await, "4");
    there.text("/sign-out").await;
    assert_eq!(stored(&store, &browser, "/call").await, "1");
}
