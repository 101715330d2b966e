//! Pays some bills, each in a request of its own.
//!
//! The teller fires a qualified event and does not know who handles it. An interceptor logs each
//! call to the teller.

mod accounts;
mod logging;
mod payments;

use cdi::prelude::*;

use crate::payments::{Bill, Method, Teller};

fn main() -> Result<(), cdi::BoxError> {
    let container = Container::builder().boot_blocking()?;
    let teller = container.get::<dyn Teller>()?;

    for (payee, cents, method) in [
        ("Water", 4_200, Method::Debit),
        ("Rent", 90_000, Method::Debit),
        ("Rent", 90_000, Method::Credit),
    ] {
        if let Err(error) = teller.pay(Bill { payee, cents }, method) {
            println!("  declined: {error:#}");
        }
    }

    container.shutdown_blocking();
    Ok(())
}
