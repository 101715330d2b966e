//! Producers, disposers and supplied values.

use std::io;
use std::sync::atomic::AtomicU8;

use cdi::prelude::*;
use cdi::{ErrorKind, Qualifiers};

use crate::support::{Log, codes};

trait Named: Send + Sync {
    fn name(&self) -> String;
}

struct Pool(&'static str);

#[bean]
impl Named for Pool {
    fn name(&self) -> String {
        self.0.to_owned()
    }
}

#[qualifier]
struct Replica;

#[produces(named)]
const MAX_TRIES: u8 = 3;

#[produces(named)]
static GREETING: &str = "hello";

#[bean]
struct Pools {
    #[inject]
    log: Log,
    #[produces]
    #[init(5432)]
    port: u16,
}

#[bean]
impl Pools {
    #[produces]
    const TIMEOUT: u64 = 30;

    #[produces(scope = Singleton)]
    fn primary(&self) -> anyhow::Result<Arc<Pool>> {
        Ok(Arc::new(Pool("primary")))
    }

    #[produces(qualifiers(Replica))]
    fn replica(_port: u16) -> Pool {
        Pool("replica")
    }

    #[disposes(qualifiers(any))]
    fn close(&self, pool: &Pool, port: u16) {
        self.log.add(format!("closed {} on {port}", pool.0));
    }

    #[pre_destroy]
    fn done(&self) {
        self.log.add("pools");
    }
}

#[test]
fn constants_statics_and_fields_produce() {
    let (container, _) = boot!();
    let named = Qualifiers::named;

    assert_eq!(
        *container.get_qualified::<u8>(named("max_tries")).unwrap(),
        3
    );
    assert_eq!(
        *container.get_qualified::<&str>(named("greeting")).unwrap(),
        "hello"
    );
    assert_eq!(*container.get::<u16>().unwrap(), 5432);
    assert_eq!(*container.get::<u64>().unwrap(), 30);
}

#[test]
fn a_product_has_the_marked_traits_of_its_type() {
    let (container, _) = boot!();
    assert_eq!(container.get::<dyn Named>().unwrap().name(), "primary");
    assert_eq!(
        container
            .get_qualified::<dyn Named>(Replica)
            .unwrap()
            .name(),
        "replica"
    );
}

#[test]
fn a_dependent_declaring_bean_lives_for_one_call() {
    let (container, log) = boot!();
    assert_eq!(log.take(), ["pools"], "boot made the fallible singleton");

    container.get::<Pool>().unwrap();
    assert!(log.take().is_empty());
}

#[test]
fn the_disposer_gets_each_product_once() {
    let (container, log) = boot!();
    let _replica = container.get_qualified::<Pool>(Replica).unwrap();

    container.shutdown_blocking();
    let mut closed = log.take();
    closed.retain(|entry| entry != "pools");
    assert_eq!(closed, ["closed replica on 5432", "closed primary on 5432"]);
}

struct Logger(String);

#[produces]
fn logger(point: InjectionPoint) -> Logger {
    Logger(point.owner().map_or("root", |owner| owner.id()).to_owned())
}

#[qualifier]
struct Setting(#[nonbinding] &'static str);

#[produces(qualifiers(Setting("")))]
fn setting(point: InjectionPoint) -> String {
    point.qualifier::<Setting>().unwrap().0.to_uppercase()
}

#[bean]
struct Mailer {
    #[inject]
    logger: Arc<Logger>,
    #[inject(Setting("host"))]
    host: String,
    #[inject(Setting("user"))]
    user: String,
    #[inject]
    settings: Instance<String>,
}

#[test]
fn a_producer_sees_its_injection_point() {
    let (container, _) = boot!();
    let mailer = container.get::<Mailer>().unwrap();

    assert_eq!(mailer.logger.0, "behaviour::producers::Mailer");
    assert_eq!((&*mailer.host, &*mailer.user), ("HOST", "USER"));
    assert_eq!(
        *mailer.settings.select(Setting("port")).get().unwrap(),
        "PORT"
    );
    assert_eq!(container.get::<Logger>().unwrap().0, "root");
}

#[derive(Debug)]
struct OnlyDebug;
struct Mute;

type Fallible<T> = Result<T, io::Error>;

#[produces]
fn by_error() -> Fallible<i8> {
    Err(io::Error::other("no disk"))
}

#[produces]
fn by_display() -> Result<i16, Box<dyn std::error::Error>> {
    Err("not Send".into())
}

#[produces]
fn by_debug() -> Result<i32, OnlyDebug> {
    Err(OnlyDebug)
}

#[produces]
fn by_name() -> Result<i64, Mute> {
    Err(Mute)
}

#[test]
fn any_error_type_will_do() {
    let (container, _) = boot!();

    let error = container.get::<i8>().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Creation);
    assert_eq!(
        format!("{error:#}"),
        "creating `behaviour::producers::by_error` failed: no disk"
    );
    assert!(error.cause_of_type::<io::Error>().is_some());

    assert!(format!("{:#}", container.get::<i16>().unwrap_err()).ends_with("not Send"));
    assert!(format!("{:#}", container.get::<i32>().unwrap_err()).ends_with("OnlyDebug"));
    assert!(format!("{:#}", container.get::<i64>().unwrap_err()).ends_with("Mute"));
}

#[test]
fn parameters_are_the_command_line() {
    let (container, _) = boot!();
    let expected: Vec<_> = std::env::args().skip(1).collect();
    assert_eq!(**container.get::<Parameters>().unwrap(), expected);
}

#[test]
fn a_value_that_nothing_takes_is_refused() {
    let builder = builder!(Log::default()).supply(AtomicU8::new(0));
    assert_eq!(codes(builder.boot_blocking()), ["invalid-declaration"]);
}
