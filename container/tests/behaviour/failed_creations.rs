//! A creation that fails behind a client proxy.

use std::fmt;

use cdi::prelude::*;
use cdi::{ErrorKind, Refused};

use crate::support::panic_of;

#[derive(Debug, PartialEq)]
struct NoToken;

impl fmt::Display for NoToken {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("no token")
    }
}

impl std::error::Error for NoToken {}

struct Token;

#[produces]
fn token() -> Result<Token, NoToken> {
    Err(NoToken)
}

#[interface]
trait Account {
    fn own(&self) -> Result<(), NoToken>;
    fn text(&self) -> Result<(), String>;
    fn container(&self) -> Result<(), cdi::Error>;
    fn converted(&self) -> Result<(), Refused>;
    fn other(&self) -> Result<(), u8>;
    fn plain(&self);
    async fn awaited(&self) -> anyhow::Result<()>;
}

#[interface]
#[cdi::async_trait(?Send)]
trait Local {
    async fn local(&self) -> Result<(), NoToken>;
}

#[bean(scope = RequestScoped)]
struct Caller(#[inject] Arc<Token>);

#[bean]
impl Account for Caller {
    fn own(&self) -> Result<(), NoToken> {
        Ok(())
    }

    fn text(&self) -> Result<(), String> {
        Ok(())
    }

    fn container(&self) -> Result<(), cdi::Error> {
        Ok(())
    }

    fn converted(&self) -> Result<(), Refused> {
        Ok(())
    }

    fn other(&self) -> Result<(), u8> {
        Ok(())
    }

    fn plain(&self) {}

    async fn awaited(&self) -> anyhow::Result<()> {
        Ok(())
    }
}

#[bean]
#[cdi::async_trait(?Send)]
impl Local for Caller {
    async fn local(&self) -> Result<(), NoToken> {
        Ok(())
    }
}

const ENDING: &str = "token` failed: no token";

#[test]
fn is_the_methods_error_wherever_a_refusal_would_be() {
    let (container, _) = boot!();
    let account = container.get::<dyn Account>().unwrap();

    container.with_request(|| {
        assert_eq!(account.own(), Err(NoToken));
        assert!(account.text().unwrap_err().ends_with(ENDING));
        assert_eq!(account.container().unwrap_err().kind(), ErrorKind::Creation);

        let refused = account.converted().unwrap_err();
        let error = refused.reason::<cdi::Error>().unwrap();
        assert_eq!(error.cause_of_type(), Some(&NoToken));
    });
}

#[tokio::test]
async fn of_an_async_method_too() {
    let (container, _) = boot!();
    let (account, local) = (container.get::<dyn Account>(), container.get::<dyn Local>());
    let (account, local) = (account.unwrap(), local.unwrap());

    let error = container.with_request_async(account.awaited()).await;
    assert!(error.unwrap_err().root_cause().is::<NoToken>());
    assert_eq!(
        container.with_request_async(local.local()).await,
        Err(NoToken)
    );
}

#[test]
fn is_otherwise_a_panic_as_a_call_outside_the_context_is() {
    let (container, _) = boot!();
    let account = container.get::<dyn Account>().unwrap();

    container.with_request(|| {
        assert!(panic_of(|| account.other()).ends_with(ENDING));
        assert!(panic_of(|| account.plain()).ends_with(ENDING));
    });
    assert!(panic_of(|| account.text()).contains("no such context is active"));
}
