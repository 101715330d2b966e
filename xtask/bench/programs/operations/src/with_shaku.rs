//! The operations in shaku, which resolves at compile time and boxes what it provides.

use std::error::Error;
use std::sync::Arc;

use shaku::{Component, HasComponent, HasProvider, Interface, Provider, module};

use crate::stopwatch::Stopwatch;
use crate::{RATE, TOTAL};

trait Rates: Interface {
    fn rate(&self) -> u64;
}

trait Stock: Interface {
    fn value(&self) -> u64;
}

trait Basket: Interface {
    fn value(&self) -> u64;
}

trait Pricing: Interface {
    fn fee(&self) -> u64;
}

trait Checkout: Interface {
    fn total(&self) -> u64;
}

#[derive(Component)]
#[shaku(interface = Rates)]
struct FixedRates;

impl Rates for FixedRates {
    fn rate(&self) -> u64 {
        RATE
    }
}

#[derive(Provider)]
#[shaku(interface = Stock)]
struct Shelves {
    #[shaku(inject)]
    rates: Arc<dyn Rates>,
}

impl Stock for Shelves {
    fn value(&self) -> u64 {
        self.rates.rate()
    }
}

#[derive(Provider)]
#[shaku(interface = Basket)]
struct Trolley {
    #[shaku(provide)]
    stock: Box<dyn Stock>,
}

impl Basket for Trolley {
    fn value(&self) -> u64 {
        self.stock.value()
    }
}

#[derive(Provider)]
#[shaku(interface = Pricing)]
struct Tariff {
    #[shaku(inject)]
    rates: Arc<dyn Rates>,
}

impl Pricing for Tariff {
    fn fee(&self) -> u64 {
        self.rates.rate()
    }
}

#[derive(Provider)]
#[shaku(interface = Checkout)]
struct Till {
    #[shaku(provide)]
    basket: Box<dyn Basket>,
    #[shaku(provide)]
    pricing: Box<dyn Pricing>,
}

impl Checkout for Till {
    fn total(&self) -> u64 {
        self.basket.value() + self.pricing.fee()
    }
}

module! {
    Shop {
        components = [FixedRates],
        providers = [Shelves, Trolley, Tariff, Till]
    }
}

pub fn add_to(stopwatch: &mut Stopwatch<'_>) -> Result<(), Box<dyn Error>> {
    let shop = || Shop::builder().build();
    let checkout = <Shop as HasProvider<dyn Checkout>>::provide;

    assert_eq!(checkout(&shop())?.total(), TOTAL);
    stopwatch.add(
        "lookup in shaku",
        shop(),
        <Shop as HasComponent<dyn Rates>>::resolve,
    );
    stopwatch.add("graph in shaku", shop(), move |it| checkout(it).unwrap());
    Ok(())
}
