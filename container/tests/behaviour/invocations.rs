//! What an interceptor can do with a call: read its result, repeat it, change it, share data.

use std::future::pending;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use cdi::prelude::*;
use cdi::{Attempt, ErrorKind};
use futures_util::FutureExt;

use crate::support::Log;

/// Not `Clone`.
#[derive(Debug)]
struct Ticket;

#[derive(Debug, PartialEq)]
struct Busy(u32);

#[interceptor]
struct Retry(#[inject] Log);

#[bean]
impl Retry {
    #[around_invoke]
    fn retry(&self, mut call: Invocation<'_>) -> Outcome {
        loop {
            match call.attempt() {
                Ok(Attempt::Failed) => self.0.add(format!("{:?}", call.error::<Busy>())),
                Ok(Attempt::Succeeded) => break,
                Err(error) => {
                    assert_eq!(error.kind(), ErrorKind::Unrepeatable);
                    break self.0.add(error.to_string());
                }
            }
        }
        call.finish()
    }

    #[around_invoke]
    async fn retry_async(&self, mut call: Invocation<'_>) -> Outcome {
        while let Ok(Attempt::Failed) = call.attempt().await {
            self.0.add(format!("{:?}", call.error::<Busy>()));
            tokio::task::yield_now().await;
        }
        call.finish().await
    }

    #[around_construct]
    fn construct(&self, mut call: Invocation<'_>) -> Outcome {
        while let Ok(Attempt::Failed) = call.attempt() {
            self.0.add(
                call.error::<cdi::Error>()
                    .unwrap()
                    .cause_of_type::<std::fmt::Error>()
                    .unwrap()
                    .to_string(),
            );
        }
        assert_eq!(call.attempt().unwrap_err().kind(), ErrorKind::Unrepeatable);
        call.finish()
    }
}

/// Adds to each argument.
#[interceptor]
struct Amend;

macro_rules! amend {
    ($call:ident) => {{
        let name = $call.argument("name").unwrap().as_str().unwrap();
        $call.set_argument("name", format!("{name}!")).unwrap();
        let count = $call.argument("count").unwrap().get::<u32>().unwrap();
        $call.set_argument("count", count + 1).unwrap();
        $call.set_argument("bytes", vec![9_u8]).unwrap();
        let total = $call.argument("total").unwrap().get::<u64>().unwrap();
        $call.set_argument("total", total + 1).unwrap();
    }};
}

#[bean]
impl Amend {
    #[around_invoke]
    fn amend(&self, mut call: Invocation<'_>) -> Outcome {
        amend!(call);
        call.proceed()
    }

    #[around_invoke]
    async fn amend_async(&self, mut call: Invocation<'_>) -> Outcome {
        amend!(call);
        call.proceed().await
    }
}

#[interceptor]
struct Misuse(#[inject] Log);

#[bean]
impl Misuse {
    #[around_invoke]
    fn try_all(&self, mut call: Invocation<'_>) -> Outcome {
        for name in ["absent", "number", "text", "out", "named"] {
            let error = call.set_argument(name, 1_i8).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Argument);
            self.0.add(error.to_string().split_once("` ").unwrap().1);
        }
        call.set_argument("text", "literal").unwrap();
        call.proceed()
    }
}

/// Proceeds once more than the arguments allow.
#[interceptor]
struct Twice;

#[bean]
impl Twice {
    #[around_invoke]
    fn twice(&self, mut call: Invocation<'_>) -> Outcome {
        _ = call.attempt();
        call.proceed()
    }
}

struct Trace(Vec<&'static str>);

#[interceptor]
struct Outer(#[inject] Log);

#[bean]
impl Outer {
    #[around_invoke]
    fn watch(&self, mut call: Invocation<'_>) -> Outcome {
        assert!(call.data::<Trace>().is_none() && call.result::<Result<u32, Busy>>().is_none());
        call.set_data(Trace(vec!["outer"]));
        _ = call.attempt();

        let (result, error) = (call.result::<Result<u32, Busy>>(), call.error::<Busy>());
        let trace = &call.data::<Trace>().unwrap().0;
        self.0.add(format!("{trace:?} {result:?} {error:?}"));
        self.0.add(format!("{call:?}").rsplit("::").next().unwrap());
        call.finish()
    }
}

#[interceptor]
struct Inner;

#[bean]
impl Inner {
    #[around_invoke]
    fn answer(&self, mut call: Invocation<'_>) -> Outcome {
        call.set_data(Trace(
            [&call.data::<Trace>().unwrap().0[..], &["inner"]].concat(),
        ));
        match call.argument("case").unwrap().get::<u8>() {
            Some(1) => Outcome::reply(Ok::<u32, Busy>(1)),
            Some(2) => Outcome::reply(Err::<u32, Busy>(Busy(2))),
            Some(3) => Outcome::refuse(Busy(3)),
            _ => call.finish(),
        }
    }
}

impl std::fmt::Display for Busy {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "busy {}", self.0)
    }
}

/// Gives each attempt one poll, and makes as many as the argument says.
#[interceptor]
struct Impatient;

#[bean]
impl Impatient {
    #[around_invoke]
    async fn hurry(&self, mut call: Invocation<'_>) -> Outcome {
        let attempts = *call.argument("attempts").unwrap().get::<u32>().unwrap();
        (0..attempts).find_map(|_| call.attempt().now_or_never());
        call.finish().await
    }
}

#[interface]
trait Desk {
    fn book(&self, name: &str, count: u32, bytes: &[u8], total: &u64) -> Result<String, Busy>;
    async fn book_async(
        &self,
        name: &str,
        count: u32,
        bytes: &[u8],
        total: &u64,
    ) -> Result<String, Busy>;
    fn redeem(&self, ticket: Ticket) -> Result<(), Busy>;
    fn stamp(&self, ticket: Ticket) -> Result<(), String>;
    fn copy<'a>(&self, number: u8, text: &str, out: &mut String, named: &'a str) -> &'a str;
    fn count(&self, case: u8) -> Result<u32, Busy>;
    async fn queue(&self, attempts: u32, name: String) -> Result<String, String>;
}

/// It is busy the first two times.
#[bean]
struct Clerk(AtomicU32);

impl Clerk {
    fn turn(&self) -> Result<(), Busy> {
        match self.0.fetch_add(1, Relaxed) {
            turn @ 0..2 => Err(Busy(turn)),
            _ => Ok(()),
        }
    }
}

#[bean]
impl Desk for Clerk {
    #[interceptors(Retry, Amend)]
    fn book(&self, name: &str, count: u32, bytes: &[u8], total: &u64) -> Result<String, Busy> {
        self.turn()
            .map(|()| format!("{name} {count} {bytes:?} {total}"))
    }

    #[interceptors(Amend, Retry)]
    async fn book_async(
        &self,
        name: &str,
        count: u32,
        bytes: &[u8],
        total: &u64,
    ) -> Result<String, Busy> {
        tokio::task::yield_now().await;
        self.book(name, count, bytes, total)
    }

    #[interceptors(Retry)]
    fn redeem(&self, _: Ticket) -> Result<(), Busy> {
        self.turn()
    }

    #[interceptors(Twice)]
    fn stamp(&self, _: Ticket) -> Result<(), String> {
        Ok(())
    }

    #[interceptors(Misuse)]
    fn copy<'a>(&self, _: u8, text: &str, out: &mut String, named: &'a str) -> &'a str {
        out.push_str(text);
        named
    }

    #[interceptors(Outer, Inner)]
    fn count(&self, _: u8) -> Result<u32, Busy> {
        Ok(0)
    }

    #[interceptors(Impatient)]
    async fn queue(&self, _: u32, name: String) -> Result<String, String> {
        if self.turn().is_err() {
            pending::<()>().await;
        }
        Ok(name)
    }
}

fn desk() -> (Arc<dyn Desk>, Log) {
    let (container, log) = boot!();
    (container.get().unwrap(), log)
}

#[test]
fn each_attempt_starts_from_the_arguments_of_its_interceptor() {
    let (desk, log) = desk();
    assert_eq!(desk.book("Ada", 1, &[1], &10).unwrap(), "Ada! 2 [9] 11");
    assert_eq!(log.take(), ["Some(Busy(0))", "Some(Busy(1))"]);
}

#[tokio::test]
async fn replaced_arguments_last_for_every_attempt() {
    let (desk, log) = desk();
    let booked = tokio::spawn(async move { desk.book_async("Ada", 1, &[1], &10).await });
    assert_eq!(booked.await.unwrap().unwrap(), "Ada! 2 [9] 11");
    assert_eq!(log.take(), ["Some(Busy(0))", "Some(Busy(1))"]);
}

#[test]
fn a_call_that_cannot_be_repeated_says_so() {
    let (desk, log) = desk();
    let ending = "cannot be called again: not all of its arguments are `Clone`";

    assert_eq!(desk.redeem(Ticket), Err(Busy(0)));
    assert!(log.take()[1].ends_with(ending));
    assert!(desk.stamp(Ticket).unwrap_err().ends_with(ending));
}

#[test]
fn a_value_that_does_not_fit_is_an_error() {
    let ((desk, log), mut out) = (desk(), String::new());
    assert_eq!(desk.copy(0, "given", &mut out, "kept"), "kept");

    assert_eq!(out, "literal");
    assert_eq!(
        log.take(),
        [
            "has no parameter `absent`",
            "takes `u8` for `number`, not `i8`",
            "takes `std::string::String` for `text`, not `i8`",
            "does not let `out` be replaced",
            "does not let `named` be replaced",
        ]
    );
}

#[test]
fn an_interceptor_reads_what_those_after_it_gave_and_shared() {
    let (desk, log) = desk();
    let cases = [
        (Ok(0), "Some(Ok(0)) None", "count(0) -> Ok(0)"),
        (Ok(1), "Some(Ok(1)) None", "count(1) -> Ok"),
        (
            Err(Busy(2)),
            "Some(Err(Busy(2))) Some(Busy(2))",
            "count(2) -> Ok",
        ),
        (
            Err(Busy(3)),
            "None Some(Busy(3))",
            "count(3) -> Refused(busy 3)",
        ),
    ];

    for (case, (result, read, shown)) in (0..).zip(cases) {
        assert_eq!(desk.count(case), result);
        assert_eq!(
            log.take(),
            [&format!(r#"["outer", "inner"] {read}"#), shown]
        );
    }
}

#[tokio::test]
async fn a_cancelled_attempt_can_be_repeated_and_is_otherwise_a_failure() {
    assert_eq!(desk().0.queue(3, "Ada".into()).await.unwrap(), "Ada");

    let failure = desk().0.queue(2, "Ada".into()).await.unwrap_err();
    assert!(failure.ends_with("queue` was interrupted"), "{failure}");
}

#[bean(scope = Singleton)]
struct Tries(AtomicU32);

#[bean(constructor)]
struct Line(u32);

#[bean]
impl Line {
    #[inject]
    #[interceptors(Retry)]
    fn new(tries: Arc<Tries>) -> Result<Self, std::fmt::Error> {
        match tries.0.fetch_add(1, Relaxed) {
            0 => Err(std::fmt::Error),
            tries => Ok(Self(tries)),
        }
    }
}

#[test]
fn a_constructor_is_repeated_until_it_has_made_its_instance() {
    let (container, log) = boot!();
    assert_eq!(container.get::<Line>().unwrap().0, 1);
    assert_eq!(log.take(), [std::fmt::Error.to_string()]);
}
