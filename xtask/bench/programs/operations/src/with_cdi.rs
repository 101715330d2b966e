//! The operations in cdi.

use std::hint::black_box;

use cdi::prelude::*;

use crate::stopwatch::Stopwatch;
use crate::{RATE, TOTAL};

#[interface]
pub trait Rates: Send + Sync {
    fn rate(&self) -> u64;
}

#[interface]
trait Stock: Send + Sync {
    fn value(&self) -> u64;
}

#[interface]
trait Basket: Send + Sync {
    fn value(&self) -> u64;
}

#[interface]
trait Pricing: Send + Sync {
    fn fee(&self) -> u64;
}

#[interface]
trait Checkout: Send + Sync {
    fn total(&self) -> u64;
}

#[bean(scope = Singleton)]
struct FixedRates;

#[bean]
impl Rates for FixedRates {
    fn rate(&self) -> u64 {
        RATE
    }
}

#[bean]
struct Shelves {
    #[inject]
    rates: Arc<dyn Rates>,
}

#[bean]
impl Stock for Shelves {
    fn value(&self) -> u64 {
        self.rates.rate()
    }
}

#[bean]
struct Trolley {
    #[inject]
    stock: Arc<dyn Stock>,
}

#[bean]
impl Basket for Trolley {
    fn value(&self) -> u64 {
        self.stock.value()
    }
}

#[bean]
struct Tariff {
    #[inject]
    rates: Arc<dyn Rates>,
}

#[bean]
impl Pricing for Tariff {
    fn fee(&self) -> u64 {
        self.rates.rate()
    }
}

#[bean]
struct Till {
    #[inject]
    basket: Arc<dyn Basket>,
    #[inject]
    pricing: Arc<dyn Pricing>,
}

#[bean]
impl Checkout for Till {
    fn total(&self) -> u64 {
        self.basket.value() + self.pricing.fee()
    }
}

#[interface]
trait Adder: Send + Sync {
    fn add(&self, number: u64) -> u64;
}

#[bean(scope = ApplicationScoped, name = "application")]
struct ApplicationStep {
    #[init(1)]
    step: u64,
}

#[bean]
impl Adder for ApplicationStep {
    fn add(&self, number: u64) -> u64 {
        self.step + number
    }
}

#[bean(scope = RequestScoped, name = "request")]
struct RequestStep {
    #[init(1)]
    step: u64,
}

#[bean]
impl Adder for RequestStep {
    fn add(&self, number: u64) -> u64 {
        self.step + number
    }
}

#[bean]
struct Proxies {
    #[inject(name = "application")]
    application: Arc<dyn Adder>,
    #[inject(name = "request")]
    request: Arc<dyn Adder>,
}

pub fn add_to(stopwatch: &mut Stopwatch<'_>, container: &Container) -> Result<(), cdi::Error> {
    let proxies = container.get::<Proxies>()?;
    for (name, adder) in [
        ("application proxy", &proxies.application),
        ("request proxy", &proxies.request),
    ] {
        assert_eq!(adder.add(2), 3);
        stopwatch.add(name, Arc::clone(adder), |adder| adder.add(black_box(2)));
    }

    assert_eq!(container.get::<dyn Checkout>()?.total(), TOTAL);
    let request = Arc::clone(&proxies.request);
    stopwatch.add("request with one bean", container.clone(), move |it| {
        it.with_request(|| request.add(black_box(2)))
    });
    stopwatch.add("lookup", container.clone(), |it| {
        it.get::<dyn Rates>().unwrap()
    });
    stopwatch.add("graph", container.clone(), |it| {
        it.get::<dyn Checkout>().unwrap()
    });
    Ok(())
}
