//! Counts allocations. It is apart from the timings, because counting makes each one slower.

use std::hint::black_box;
use std::sync::atomic::{AtomicU64, Ordering};

use cdi::prelude::*;

const REPEATS: u64 = 1_000;

/// How often the interceptor or the observer has run.
static RUNS: AtomicU64 = AtomicU64::new(0);

#[interceptor_binding]
struct Passed;

#[interceptor(bindings(Passed), priority = 1)]
struct PassThrough;

#[bean]
impl PassThrough {
    #[around_invoke]
    fn pass(&self, call: Invocation<'_>) -> Outcome {
        RUNS.fetch_add(1, Ordering::Relaxed);
        call.proceed()
    }
}

#[interface]
trait Pricing: Send + Sync {
    fn price(&self, quantity: u64) -> u64;
}

#[bean(scope = ApplicationScoped, bindings(Passed))]
struct Prices;

#[bean]
impl Pricing for Prices {
    fn price(&self, quantity: u64) -> u64 {
        quantity * 3
    }
}

struct Sold(u64);

#[bean(scope = ApplicationScoped)]
struct Ledger;

#[bean]
impl Ledger {
    #[observes]
    fn record(&self, sold: &Sold) {
        RUNS.fetch_add(sold.0, Ordering::Relaxed);
    }
}

#[bean]
struct Till {
    #[inject]
    pricing: Arc<dyn Pricing>,
    #[inject]
    sold: Event<Sold>,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let container = Container::builder().boot_blocking()?;
    let till = container.get::<Till>()?;

    count("an intercepted call", || {
        _ = black_box(till.pricing.price(black_box(2)))
    });
    count("an observed event", || {
        till.sold
            .fire(black_box(Sold(1)))
            .expect("the observer cannot fail")
    });
    Ok(())
}

/// Prints the allocations of one repeat, after the first has created the beans.
fn count(name: &str, work: impl Fn()) {
    work();
    RUNS.store(0, Ordering::Relaxed);

    let counted = allocation_counter::measure(|| (0..REPEATS).for_each(|_| work()));
    assert_eq!(RUNS.load(Ordering::Relaxed), REPEATS, "{name} did not run");
    println!("{name}\t{}", counted.count_total as f64 / REPEATS as f64);
}
