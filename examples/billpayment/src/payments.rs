//! The side that fires events.

use cdi::prelude::*;

use crate::logging::Logged;

/// The event.
#[derive(Debug)]
pub(crate) struct Bill {
    pub(crate) payee: &'static str,
    pub(crate) cents: u64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Method {
    Credit,
    Debit,
}

#[qualifier]
pub(crate) struct PayBy(pub(crate) Method);

#[interface]
pub(crate) trait Teller {
    fn pay(&self, bill: Bill, method: Method) -> Result<(), cdi::Error>;
}

#[bean(scope = ApplicationScoped, bindings(Logged, ActivateRequestContext))]
struct Counter {
    #[inject]
    payments: Event<Bill>,
}

#[bean]
impl Teller for Counter {
    fn pay(&self, bill: Bill, method: Method) -> Result<(), cdi::Error> {
        self.payments.select(PayBy(method)).fire(bill)
    }
}
