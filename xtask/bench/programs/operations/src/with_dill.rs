//! The operations in dill.

use std::sync::Arc;

use dill::{Catalog, InjectionError, Singleton, component, interface, scope};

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

#[component]
#[interface(dyn Rates)]
#[scope(Singleton)]
struct FixedRates;

impl Rates for FixedRates {
    fn rate(&self) -> u64 {
        RATE
    }
}

#[component]
#[interface(dyn Stock)]
struct Shelves {
    rates: Arc<dyn Rates>,
}

impl Stock for Shelves {
    fn value(&self) -> u64 {
        self.rates.rate()
    }
}

#[component]
#[interface(dyn Basket)]
struct Trolley {
    stock: Arc<dyn Stock>,
}

impl Basket for Trolley {
    fn value(&self) -> u64 {
        self.stock.value()
    }
}

#[component]
#[interface(dyn Pricing)]
struct Tariff {
    rates: Arc<dyn Rates>,
}

impl Pricing for Tariff {
    fn fee(&self) -> u64 {
        self.rates.rate()
    }
}

#[component]
#[interface(dyn Checkout)]
struct Till {
    basket: Arc<dyn Basket>,
    pricing: Arc<dyn Pricing>,
}

impl Checkout for Till {
    fn total(&self) -> u64 {
        self.basket.value() + self.pricing.fee()
    }
}

pub fn add_to(stopwatch: &mut Stopwatch<'_>) -> Result<(), InjectionError> {
    let catalog = Catalog::builder()
        .add::<FixedRates>()
        .add::<Shelves>()
        .add::<Trolley>()
        .add::<Tariff>()
        .add::<Till>()
        .build();

    assert_eq!(catalog.get_one::<dyn Checkout>()?.total(), TOTAL);
    stopwatch.add("lookup in dill", catalog.clone(), |it| {
        it.get_one::<dyn Rates>().unwrap()
    });
    stopwatch.add("graph in dill", catalog, |it| {
        it.get_one::<dyn Checkout>().unwrap()
    });
    Ok(())
}
