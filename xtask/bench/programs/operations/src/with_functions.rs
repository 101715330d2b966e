//! The graph in cdi, made by constructors and by producers in place of injected fields.

use cdi::prelude::*;

use crate::TOTAL;
use crate::stopwatch::Stopwatch;
use crate::with_cdi::Rates;

/// The interfaces and structs of the graph. The arguments are the attributes of each struct, and of each impl.
macro_rules! graph {
    ($(#[$marks:meta])* impls $(#[$impl_marks:meta])*) => {
        #[interface]
        trait Stock {
            fn value(&self) -> u64;
        }

        #[interface]
        trait Basket {
            fn value(&self) -> u64;
        }

        #[interface]
        trait Pricing {
            fn fee(&self) -> u64;
        }

        #[interface]
        pub trait Checkout {
            fn total(&self) -> u64;
        }

        $(#[$marks])*
        struct Shelves(Arc<dyn Rates>);

        $(#[$impl_marks])*
        impl Stock for Shelves {
            fn value(&self) -> u64 {
                self.0.rate()
            }
        }

        $(#[$marks])*
        struct Trolley(Arc<dyn Stock>);

        $(#[$impl_marks])*
        impl Basket for Trolley {
            fn value(&self) -> u64 {
                self.0.value()
            }
        }

        $(#[$marks])*
        struct Tariff(Arc<dyn Rates>);

        $(#[$impl_marks])*
        impl Pricing for Tariff {
            fn fee(&self) -> u64 {
                self.0.rate()
            }
        }

        $(#[$marks])*
        struct Till(Arc<dyn Basket>, Arc<dyn Pricing>);

        $(#[$impl_marks])*
        impl Checkout for Till {
            fn total(&self) -> u64 {
                self.0.value() + self.1.fee()
            }
        }
    };
}

mod constructors {
    use super::*;

    graph!(#[bean(constructor)] impls #[bean]);

    #[bean]
    impl Shelves {
        #[inject]
        fn new(rates: Arc<dyn Rates>) -> Self {
            Self(rates)
        }
    }

    #[bean]
    impl Trolley {
        #[inject]
        fn new(stock: Arc<dyn Stock>) -> Self {
            Self(stock)
        }
    }

    #[bean]
    impl Tariff {
        #[inject]
        fn new(rates: Arc<dyn Rates>) -> Self {
            Self(rates)
        }
    }

    #[bean]
    impl Till {
        #[inject]
        fn new(basket: Arc<dyn Basket>, pricing: Arc<dyn Pricing>) -> Self {
            Self(basket, pricing)
        }
    }
}

mod producers {
    use super::*;

    graph!(impls);

    #[produces]
    fn stock(rates: Arc<dyn Rates>) -> Arc<dyn Stock> {
        Arc::new(Shelves(rates))
    }

    #[produces]
    fn basket(stock: Arc<dyn Stock>) -> Arc<dyn Basket> {
        Arc::new(Trolley(stock))
    }

    #[produces]
    fn pricing(rates: Arc<dyn Rates>) -> Arc<dyn Pricing> {
        Arc::new(Tariff(rates))
    }

    #[produces]
    fn checkout(basket: Arc<dyn Basket>, pricing: Arc<dyn Pricing>) -> Arc<dyn Checkout> {
        Arc::new(Till(basket, pricing))
    }
}

pub fn add_to(stopwatch: &mut Stopwatch<'_>, container: &Container) -> Result<(), cdi::Error> {
    let constructed = Container::get::<dyn constructors::Checkout>;
    assert_eq!(constructed(container)?.total(), TOTAL);
    stopwatch.add("graph by constructors", container.clone(), move |it| {
        constructed(it).unwrap()
    });

    let produced = Container::get::<dyn producers::Checkout>;
    assert_eq!(produced(container)?.total(), TOTAL);
    stopwatch.add("graph by producers", container.clone(), move |it| {
        produced(it).unwrap()
    });
    Ok(())
}
