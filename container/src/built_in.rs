//! The beans, stereotypes and bindings that every application has.

#![expect(
    unsafe_code,
    reason = "in this crate alone, the lint sees linkme's link sections"
)]

use std::ops::Deref;

use crate::annotations::{RequestScoped, Singleton};
use crate::attributes::{bean, interceptor, interceptor_binding, stereotype};
use crate::interception::{Invocation, Outcome};

/// The arguments of the program, without its name. Those that are not Unicode are read lossily.
///
/// ```
/// use cdi::prelude::*;
///
/// let container = Container::builder()
///     .mock(Arc::new(Parameters::from_iter(["--verbose"])))
///     .boot_blocking()?;
/// assert_eq!(container.get::<Parameters>()?[0], "--verbose");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[bean(scope = Singleton)]
#[derive(Clone, Debug)]
pub struct Parameters {
    #[init(command_line())]
    arguments: Vec<String>,
}

fn command_line() -> Vec<String> {
    let arguments = std::env::args_os().skip(1);
    arguments
        .map(|it| it.to_string_lossy().into_owned())
        .collect()
}

impl Deref for Parameters {
    type Target = [String];

    fn deref(&self) -> &[String] {
        &self.arguments
    }
}

impl<S: Into<String>> FromIterator<S> for Parameters {
    fn from_iter<I: IntoIterator<Item = S>>(arguments: I) -> Self {
        let arguments = arguments.into_iter().map(Into::into).collect();
        Self { arguments }
    }
}

/// The stereotype of a bean that a template shows: request-scoped, and named. See
/// [`Container::view`](crate::Container::view) for an example.
#[stereotype(scope = RequestScoped, named)]
#[derive(Clone, Copy, Debug)]
pub struct Model;

/// Runs a method in a request context of its own, unless one is active already. See
/// [`#[bindings(..)]`](macro@crate::bindings) for an example.
#[interceptor_binding]
#[derive(Clone, Copy, Debug)]
pub struct ActivateRequestContext;

#[interceptor(bindings(ActivateRequestContext), priority = 100)]
struct RequestContextActivator;

#[bean]
impl RequestContextActivator {
    #[around_invoke]
    fn activate(&self, call: Invocation<'_>) -> Outcome {
        let container = call.container();
        match container.active_store::<RequestScoped>() {
            Some(_) => call.proceed(),
            None => container.with_request(|| call.proceed()),
        }
    }

    #[around_invoke]
    async fn activate_async(&self, call: Invocation<'_>) -> Outcome {
        let container = call.container();
        match container.active_store::<RequestScoped>() {
            Some(_) => call.proceed().await,
            None => container.with_request_async(call.proceed()).await,
        }
    }
}
