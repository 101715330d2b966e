//! What one would write without a container.

use std::cell::RefCell;
use std::hint::black_box;
use std::sync::{Arc, OnceLock};

use crate::stopwatch::Stopwatch;
use crate::{RATE, TOTAL};

trait Rates: Send + Sync {
    fn rate(&self) -> u64;
}

trait Stock: Send + Sync {
    fn value(&self) -> u64;
}

trait Basket: Send + Sync {
    fn value(&self) -> u64;
}

trait Pricing: Send + Sync {
    fn fee(&self) -> u64;
}

trait Checkout: Send + Sync {
    fn total(&self) -> u64;
}

struct FixedRates;

impl Rates for FixedRates {
    fn rate(&self) -> u64 {
        RATE
    }
}

struct Shelves {
    rates: Arc<dyn Rates>,
}

impl Stock for Shelves {
    fn value(&self) -> u64 {
        self.rates.rate()
    }
}

struct Trolley {
    stock: Arc<dyn Stock>,
}

impl Basket for Trolley {
    fn value(&self) -> u64 {
        self.stock.value()
    }
}

struct Tariff {
    rates: Arc<dyn Rates>,
}

impl Pricing for Tariff {
    fn fee(&self) -> u64 {
        self.rates.rate()
    }
}

struct Till {
    basket: Arc<dyn Basket>,
    pricing: Arc<dyn Pricing>,
}

impl Checkout for Till {
    fn total(&self) -> u64 {
        self.basket.value() + self.pricing.fee()
    }
}

fn checkout(rates: &Arc<dyn Rates>) -> Arc<dyn Checkout> {
    let stock = Arc::new(Shelves {
        rates: Arc::clone(rates),
    });
    Arc::new(Till {
        basket: Arc::new(Trolley { stock }),
        pricing: Arc::new(Tariff {
            rates: Arc::clone(rates),
        }),
    })
}

trait Adder: Send + Sync {
    fn add(&self, number: u64) -> u64;
}

struct Step(u64);

impl Adder for Step {
    fn add(&self, number: u64) -> u64 {
        self.0 + number
    }
}

fn step() -> Arc<dyn Adder> {
    black_box(Arc::new(Step(1)))
}

struct ApplicationProxy(OnceLock<Arc<dyn Adder>>);

impl Adder for ApplicationProxy {
    fn add(&self, number: u64) -> u64 {
        self.0.get_or_init(step).add(number)
    }
}

thread_local! {
    static REQUEST: RefCell<Option<Arc<dyn Adder>>> = const { RefCell::new(None) };
}

struct RequestProxy;

impl Adder for RequestProxy {
    fn add(&self, number: u64) -> u64 {
        REQUEST.with_borrow(|it| it.as_ref().expect("a request is active").add(number))
    }
}

pub fn add_to(stopwatch: &mut Stopwatch<'_>) {
    REQUEST.set(Some(step()));
    let adders: [(_, Arc<dyn Adder>); 3] = [
        ("direct dyn call", step()),
        (
            "application proxy by hand",
            Arc::new(ApplicationProxy(OnceLock::new())),
        ),
        ("request proxy by hand", Arc::new(RequestProxy)),
    ];
    for (name, adder) in adders {
        assert_eq!(adder.add(2), 3);
        stopwatch.add(name, adder, |adder| adder.add(black_box(2)));
    }

    let rates: Arc<dyn Rates> = Arc::new(FixedRates);
    assert_eq!(checkout(&rates).total(), TOTAL);
    stopwatch.add("graph by hand", rates, checkout);
}
