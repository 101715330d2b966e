//! Times single operations of cdi, dill, shaku and code written by hand.
//!
//! A lookup finds the singleton `Rates`. A graph is a new `Checkout` with a `Basket` and a
//! `Pricing`; the basket has a `Stock`, and the stock and the pricing share the singleton.

mod by_hand;
mod stopwatch;
mod with_cdi;
mod with_dill;
mod with_functions;
mod with_shaku;

use self::stopwatch::Stopwatch;

/// What `Checkout::total` gives if the graph is whole.
const TOTAL: u64 = 2 * RATE;
const RATE: u64 = 21;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let container = cdi::Container::builder().boot_blocking()?;

    let (flags, names): (Vec<_>, Vec<_>) = std::env::args().skip(1).partition(|it| it == "--count");

    container.with_request(|| {
        let mut stopwatch = Stopwatch::new(names.into_iter().next());
        by_hand::add_to(&mut stopwatch);
        with_cdi::add_to(&mut stopwatch, &container)?;
        with_functions::add_to(&mut stopwatch, &container)?;
        with_dill::add_to(&mut stopwatch)?;
        with_shaku::add_to(&mut stopwatch)?;

        if flags.is_empty() {
            stopwatch.run();
        } else {
            stopwatch.count();
        }
        Ok(())
    })
}
