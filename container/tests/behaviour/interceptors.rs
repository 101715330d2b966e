//! Interceptors.

use std::fmt;

use cdi::prelude::*;
use cdi::{ErrorKind, Refused};

use crate::support::{Log, panic_of};

#[interceptor_binding]
struct Logged;

#[interceptor_binding(bindings(Logged))]
struct Secure {
    #[nonbinding]
    role: &'static str,
}

#[interceptor(bindings(Logged), priority = 20)]
struct Logger(#[inject] Log);

#[bean]
impl Logger {
    #[around_invoke]
    fn log(&self, call: Invocation<'_>) -> Outcome {
        let arguments: Vec<_> = call.arguments().collect();
        let entry = format!("{}{arguments:?}", call.method());

        let outcome = call.proceed();
        self.0.add(format!("{entry} {outcome:?}"));
        outcome
    }

    #[around_invoke]
    async fn log_async(&self, call: Invocation<'_>) -> Outcome {
        let method = call.method();
        let outcome = call.proceed().await;

        tokio::task::yield_now().await;
        self.0.add(format!("async {method} {outcome:?}"));
        outcome
    }
}

#[derive(Debug, PartialEq)]
struct Denied(&'static str);

impl fmt::Display for Denied {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "needs {}", self.0)
    }
}

#[interceptor(bindings(Secure { role: "" }), priority = 10)]
struct Guard(#[inject] Log);

#[bean]
impl Guard {
    #[around_invoke]
    fn check(&self, call: Invocation<'_>) -> Outcome {
        let role = call.binding::<Secure>().unwrap().role;
        self.0.add("guard");

        match call.argument("user").and_then(|user| user.as_str()) {
            Some(user) if user == role => call.proceed(),
            _ => Outcome::refuse(Denied(role)),
        }
    }
}

#[interceptor]
struct Cache;

#[bean]
impl Cache {
    #[around_invoke]
    fn answer(&self, call: Invocation<'_>) -> Outcome {
        match call.argument("cents").unwrap().get::<u32>() {
            Some(0) => Outcome::reply(99_u32),
            _ => call.proceed(),
        }
    }
}

struct Opaque;

#[interface]
trait Account {
    fn balance(&self) -> u32;
}

#[interface]
trait Vault: Account {
    fn pay(&self, cents: u32, _: Opaque) -> Result<u32, String>;
    fn fee(&self, cents: &u32) -> u32;
    fn open(&self, user: &str) -> Result<(), Denied>;
    fn audit(&self, user: String) -> anyhow::Result<()>;
    fn seal(&self, user: &str);
    async fn count(&self, coins: &[u8]) -> Result<usize, ()>;
}

#[bean(scope = ApplicationScoped, bindings(Logged))]
struct Steel;

// Not marked, and intercepted all the same.
impl Account for Steel {
    fn balance(&self) -> u32 {
        7
    }
}

#[bean]
impl Vault for Steel {
    fn pay(&self, cents: u32, _: Opaque) -> Result<u32, String> {
        7_u32.checked_sub(cents).ok_or("overdrawn".to_owned())
    }

    #[interceptors(Cache)]
    fn fee(&self, cents: &u32) -> u32 {
        cents / 10
    }

    #[bindings(Secure { role: "teller" })]
    fn open(&self, _: &str) -> Result<(), Denied> {
        Ok(())
    }

    #[bindings(Secure { role: "auditor" })]
    fn audit(&self, _: String) -> anyhow::Result<()> {
        Ok(())
    }

    #[bindings(Secure { role: "manager" })]
    fn seal(&self, _: &str) {}

    async fn count(&self, coins: &[u8]) -> Result<usize, ()> {
        Some(coins.len()).filter(|&count| count > 0).ok_or(())
    }
}

struct Alarm;

#[bean]
impl Steel {
    #[observes]
    fn ring(&self, _: &Alarm) -> Result<(), &'static str> {
        Err("jammed")
    }
}

fn vault() -> (Arc<dyn Vault>, Log, Container) {
    let (container, log) = boot!();
    (container.get().unwrap(), log, container)
}

#[test]
fn an_interceptor_reads_the_call_and_tells_ok_from_err() {
    let (vault, log, _container) = vault();

    assert_eq!(vault.pay(5, Opaque), Ok(2));
    assert!(vault.pay(8, Opaque).is_err());
    assert_eq!(vault.balance(), 7);
    assert_eq!(
        log.take(),
        ["pay[5, ..] Ok", "pay[8, ..] Err", "balance[] Ok"]
    );
}

#[test]
fn the_lower_priority_is_outermost_and_sees_the_nonbinding_member() {
    let (vault, log, _container) = vault();

    assert_eq!(vault.open("teller"), Ok(()));
    assert_eq!(log.take(), ["guard", r#"open["teller"] Ok"#]);
    assert!(vault.audit("auditor".to_owned()).is_ok());
}

#[test]
fn a_refusal_is_an_error_where_the_method_can_return_one() {
    let (vault, log, _container) = vault();

    assert_eq!(vault.open("thief"), Err(Denied("teller")));
    let refused = vault.audit("thief".to_owned()).unwrap_err();
    assert_eq!(
        refused.downcast_ref::<Refused>().unwrap().reason(),
        Some(&Denied("auditor"))
    );

    assert!(panic_of(|| vault.seal("thief")).contains("Steel::seal`: needs manager"));
    assert_eq!(log.take(), ["guard"; 3]);
}

#[test]
fn a_listed_interceptor_goes_first_and_can_reply() {
    let (vault, log, _container) = vault();
    assert_eq!((vault.fee(&0), vault.fee(&50)), (99, 5));
    assert_eq!(log.take(), ["fee[50] Ok"]);
}

#[tokio::test]
async fn an_async_method_gets_the_async_twin() {
    let (vault, log, _container) = vault();
    assert_eq!(
        (vault.count(&[1, 2]).await, vault.count(&[]).await),
        (Ok(2), Err(()))
    );
    assert_eq!(log.take(), ["async count Ok", "async count Err"]);
}

#[test]
fn observers_are_intercepted() {
    let (container, log) = boot!();
    assert_eq!(
        container.event().fire(Alarm).unwrap_err().kind(),
        ErrorKind::Observer
    );
    assert_eq!(log.take(), ["ring[..] Err"]);
}

#[test]
fn no_lookup_goes_around_an_interceptor() {
    let (container, _) = boot!();
    assert_eq!(
        container.get::<Steel>().err().unwrap().kind(),
        ErrorKind::Unproxyable
    );
    assert_eq!(
        container.current::<Steel>().unwrap_err().kind(),
        ErrorKind::Unproxyable
    );
}

struct Paper;

impl Account for Paper {
    fn balance(&self) -> u32 {
        1
    }
}

#[produces(bindings(Logged))]
fn paper() -> Arc<dyn Account> {
    Arc::new(Paper)
}

#[test]
fn a_product_can_be_intercepted() {
    let (container, log) = boot!();
    assert_eq!(container.get::<dyn Account>().unwrap().balance(), 1);
    assert_eq!(log.take(), ["balance[] Ok"]);
}

#[interceptor_binding]
struct Watched;

#[interceptor(bindings(Watched), priority = 1)]
struct Watcher(#[inject] Log);

#[bean]
impl Watcher {
    fn watch(&self, call: Invocation<'_>) -> Outcome {
        let state = call.target::<Engine>().map(|engine| engine.1);
        self.0.add(format!("{} {state:?}", call.method()));
        call.proceed()
    }

    #[around_construct]
    fn construct(&self, call: Invocation<'_>) -> Outcome {
        self.watch(call)
    }

    #[around_post_construct]
    fn start(&self, call: Invocation<'_>) -> Outcome {
        self.watch(call)
    }

    #[around_pre_destroy]
    fn stop(&self, call: Invocation<'_>) -> Outcome {
        self.watch(call)
    }

    #[pre_destroy]
    fn leave(&self) {
        self.0.add("watcher gone");
    }
}

#[bean(bindings(Watched))]
struct Engine(#[inject] Log, bool);

#[bean]
impl Engine {
    #[post_construct]
    fn start(&mut self) {
        self.1 = true;
    }
}

#[test]
fn the_lifecycle_is_intercepted_and_the_interceptor_dies_last() {
    let (container, log) = boot!();
    container.destroy(&container.get::<Engine>().unwrap());

    let expected = [
        "new None",
        "post_construct Some(false)",
        "pre_destroy Some(true)",
        "watcher gone",
    ];
    assert_eq!(log.take(), expected);
}

mod generic_results {
    use cdi::prelude::*;

    use crate::support::Log;

    #[interceptor]
    struct Watch(#[inject] Log);

    #[bean]
    impl Watch {
        #[around_invoke]
        fn around(&self, call: Invocation<'_>) -> Outcome {
            let outcome = call.proceed();
            self.0.add(format!("{outcome:?}"));
            outcome
        }
    }

    #[interface]
    trait Relay<T> {
        type Reply;

        fn echo(&self, value: T) -> T {
            value
        }

        fn reply(&self, value: Self::Reply) -> Self::Reply {
            value
        }
    }

    #[bean(interceptors(Watch))]
    struct Wire;

    #[bean]
    impl Relay<Result<u8, u8>> for Wire {
        type Reply = Result<std::convert::Infallible, String>;
    }

    #[bean]
    impl Relay<Option<Result<u8, u8>>> for Wire {
        type Reply = ();
    }

    #[test]
    fn an_error_is_seen_behind_a_parameter_or_an_associated_type() {
        type Failure = Result<std::convert::Infallible, String>;
        let (container, log) = boot!();

        let relay = container.get::<dyn Relay<Result<u8, u8>, Reply = Failure>>();
        let relay = relay.unwrap();
        _ = (
            relay.echo(Ok(1)),
            relay.echo(Err(1)),
            relay.reply(Err("no".into())),
        );
        assert_eq!(log.take(), ["Ok", "Err", "Err"]);

        let relay = container.get::<dyn Relay<Option<Result<u8, u8>>, Reply = ()>>();
        relay.unwrap().echo(Some(Err(1)));
        assert_eq!(log.take(), ["Ok"]);
    }
}

mod a_reply_around_the_constructor {
    use cdi::prelude::*;

    #[interceptor]
    struct Proceeds;

    #[bean]
    impl Proceeds {
        #[around_construct]
        fn construct(&self, call: Invocation<'_>) -> Outcome {
            _ = call.proceed();
            Outcome::reply(())
        }
    }

    #[bean(interceptors(Proceeds))]
    struct Sound(#[init(7)] u8);

    #[bean(constructor, interceptors(Proceeds))]
    struct Broken;

    #[bean]
    impl Broken {
        #[inject]
        fn new() -> Result<Self, &'static str> {
            Err("no parts")
        }
    }

    #[test]
    fn keeps_the_instance_or_the_failure() {
        let (container, _) = boot!();
        assert_eq!(container.get::<Sound>().unwrap().0, 7);

        let error = container.get::<Broken>().err().unwrap();
        assert!(format!("{error:#}").ends_with("no parts"));
    }
}
