//! The side that observes them.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use cdi::prelude::*;

use crate::payments::{Bill, Method, PayBy};

fn euros(cents: u64) -> String {
    format!("€{}.{:02}", cents / 100, cents % 100)
}

#[bean(scope = ApplicationScoped)]
struct Bank {
    #[init(AtomicU64::new(50_000))]
    balance: AtomicU64,
    debt: AtomicU64,
}

#[bean]
impl Bank {
    /// An error stops the delivery, so the bill gets no receipt.
    #[observes(qualifiers(PayBy(Method::Debit)), priority = 1)]
    fn debit(&self, bill: &Bill) -> Result<(), String> {
        let paid = self
            .balance
            .fetch_update(Relaxed, Relaxed, |it| it.checked_sub(bill.cents));
        paid.map(drop)
            .map_err(|left| format!("only {} is left", euros(left)))
    }

    #[observes(qualifiers(PayBy(Method::Credit)), priority = 1)]
    fn credit(&self, bill: &Bill) {
        self.debt.fetch_add(bill.cents, Relaxed);
    }

    #[observes]
    fn close(&self, _: &Shutdown) {
        let [balance, debt] = [&self.balance, &self.debt].map(|it| euros(it.load(Relaxed)));
        println!("balance {balance}, debt {debt}");
    }
}

/// Each request has its own.
#[bean(scope = RequestScoped)]
struct Receipt {
    #[init(next_number())]
    number: u64,
}

fn next_number() -> u64 {
    static ISSUED: AtomicU64 = AtomicU64::new(0);
    ISSUED.fetch_add(1, Relaxed) + 1
}

#[bean]
impl Receipt {
    /// With no qualifiers, it sees every bill.
    #[observes(priority = 2)]
    fn print(&self, bill: &Bill, metadata: EventMetadata) {
        let (amount, how) = (euros(bill.cents), metadata.qualifiers());
        println!(
            "  receipt {}: {amount} to {}, {how}",
            self.number, bill.payee
        );
    }
}
