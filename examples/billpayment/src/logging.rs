//! An interceptor that knows nothing about bills.

use cdi::prelude::*;

#[interceptor_binding]
pub(crate) struct Logged;

#[interceptor(bindings(Logged), priority = 2000)]
struct Logger;

#[bean]
impl Logger {
    #[around_invoke]
    fn log(&self, call: Invocation<'_>) -> Outcome {
        let method = call.method();
        println!("{method}{:?}", call.arguments().collect::<Vec<_>>());

        let outcome = call.proceed();
        println!(
            "  {method} {}",
            if outcome.is_ok() {
                "succeeded"
            } else {
                "failed"
            }
        );
        outcome
    }
}
