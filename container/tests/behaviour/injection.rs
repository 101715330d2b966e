//! The ways to be injected, and the forms of injection point.

use cdi::prelude::*;

use crate::support::Log;

#[interface]
trait Store {
    fn name(&self) -> &'static str;
}

#[qualifier]
struct Fast;

#[qualifier]
struct Region {
    code: &'static str,
    #[nonbinding]
    why: &'static str,
}

macro_rules! store {
    ($name:ident, $($keys:tt)*) => {
        #[bean($($keys)*)]
        struct $name;

        #[bean]
        impl Store for $name {
            fn name(&self) -> &'static str {
                stringify!($name)
            }
        }
    };
}

store!(Local,);
store!(
    Europe,
    qualifiers(
        Fast,
        Region {
            code: "eu",
            why: "law"
        }
    )
);
store!(
    Archive,
    qualifiers(Region {
        code: "us",
        why: ""
    }),
    name = "cold",
    priority = 5
);

#[produces]
const RETRIES: u32 = 3;

#[bean(scope = Singleton)]
struct Shared;

type Db = Arc<dyn Store>;

#[bean]
struct Forms {
    #[inject]
    aliased: Db,
    #[inject(Fast, Region { code: "eu", why: "" })]
    qualified: Arc<dyn Store>,
    #[inject(name = "cold")]
    named: Arc<dyn Store>,
    #[inject(Fast)]
    present: Option<Arc<dyn Store>>,
    #[inject(Region { code: "ap", why: "law" })]
    absent: Option<Arc<dyn Store>>,
    #[inject(any)]
    all: Vec<Arc<dyn Store>>,
    #[inject]
    cloned: u32,
    #[inject]
    shared: Arc<Shared>,
    #[inject(new)]
    fresh: Arc<Shared>,
    #[inject]
    container: Container,
    #[init(7)]
    initialized: u8,
    defaulted: Vec<u8>,
}

#[test]
fn the_type_and_the_qualifiers_choose_the_bean() {
    let (container, _) = boot!();
    let forms = container.get::<Forms>().unwrap();

    assert_eq!(forms.aliased.name(), "Local");
    assert_eq!(forms.qualified.name(), "Europe");
    assert_eq!(forms.named.name(), "Archive");
    assert_eq!(forms.present.as_ref().unwrap().name(), "Europe");
    assert!(forms.absent.is_none());
}

#[test]
fn a_vec_is_ordered_by_priority_and_then_by_path() {
    let (container, _) = boot!();
    let forms = container.get::<Forms>().unwrap();

    let names: Vec<_> = forms.all.iter().map(|store| store.name()).collect();
    assert_eq!(names, ["Archive", "Europe", "Local"]);
}

#[test]
fn other_fields_are_clones_initial_values_or_defaults() {
    let (container, _) = boot!();
    let forms = container.get::<Forms>().unwrap();
    assert_eq!(
        (forms.cloned, forms.initialized, forms.defaulted.len()),
        (3, 7, 0)
    );
}

#[test]
fn new_gives_an_instance_apart_from_the_shared_one() {
    let (container, _) = boot!();
    let forms = container.get::<Forms>().unwrap();

    assert!(Arc::ptr_eq(&forms.shared, &forms.container.get().unwrap()));
    assert!(!Arc::ptr_eq(&forms.shared, &forms.fresh));
}

#[test]
fn containers_share_nothing() {
    let ((first, _), (second, _)) = (boot!(), boot!());
    assert!(!Arc::ptr_eq(
        &first.get::<Shared>().unwrap(),
        &second.get().unwrap()
    ));
}

#[bean(constructor)]
struct Checkout {
    log: Log,
    steps: Vec<&'static str>,
}

#[bean]
impl Checkout {
    #[post_construct]
    fn warm_up(&mut self) {
        self.steps.push("post_construct");
    }

    #[inject]
    fn set_archive(&mut self, #[inject(name = "cold")] store: Db) {
        self.steps.push(store.name());
    }

    #[inject]
    fn new(#[inject(Fast)] store: Db, log: Log) -> Self {
        let steps = vec![store.name()];
        Self { log, steps }
    }
}

#[test]
fn the_constructor_runs_first_and_post_construct_last() {
    let (container, _) = boot!();
    let checkout = container.get::<Checkout>().unwrap();
    assert_eq!(checkout.steps, ["Europe", "Archive", "post_construct"]);
}

#[test]
fn the_wiring_document_lists_what_each_point_gets() {
    let (container, _) = boot!();
    let document: serde_json::Value = container.wiring().to_json().parse().unwrap();

    let injections = document["deployments"][0]["injections"].as_array().unwrap();
    let point = "behaviour::injection::Checkout::new::store";
    let store = injections.iter().find(|it| it["point"] == point).unwrap();

    assert_eq!(
        store["resolved"],
        serde_json::json!(["behaviour::injection::Europe"])
    );
    assert_eq!(store["file"], file!());
    let line = include_str!("injection.rs")
        .lines()
        .nth(store["line"].as_u64().unwrap() as usize - 1);
    assert!(line.unwrap().contains("fn new("));
}

#[injectable]
struct Job {
    #[inject(Fast)]
    store: Db,
    #[init(1)]
    attempt: u8,
}

#[injectable]
fn describe(#[inject(Fast)] store: Db, retries: u32) -> String {
    format!("{} x{retries}", store.name())
}

#[injectable]
async fn describe_later(store: Db) -> &'static str {
    store.name()
}

#[test]
fn what_the_container_does_not_own_can_be_injected() {
    let (container, _) = boot!();

    let mut job = container.inject::<Job>().unwrap();
    job.attempt += 1;
    assert_eq!((job.store.name(), job.attempt), ("Europe", 2));

    assert_eq!(container.call(describe).unwrap(), "Europe x3");
    assert_eq!(
        pollster::block_on(container.call_async(describe_later)).unwrap(),
        "Local"
    );
}

#[test]
fn a_function_that_is_not_injectable_is_refused() {
    let (container, _) = boot!();
    let error = container.call(|retries: u32| retries).unwrap_err();
    assert!(error.to_string().contains("is not marked `#[injectable]`"));
}
