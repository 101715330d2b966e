use kernel::prelude::*;
use shipping::Zone::{self, *};
use shipping::{Carrier, Parcel, Serves};

const HOME: Zone = Domestic;

#[bean(stereotypes(Adapter))]
struct Tariffs;

impl Tariffs {
    fn price(&self, parcel: &Parcel, cents_a_kilo: Cents) -> Cents {
        parcel.grams.div_ceil(1000) * cents_a_kilo
    }
}

macro_rules! carrier {
    ($(#[$meta:meta])* $name:ident, $days:expr, $rate:expr, [$($zone:expr),+]) => {
        $(#[$meta])*
        #[bean(stereotypes(Adapter), qualifiers($(Serves($zone)),+))]
        struct $name(#[inject] Arc<Tariffs>);

        $(#[$meta])*
        #[bean]
        impl Carrier for $name {
            fn name(&self) -> &'static str {
                stringify!($name)
            }

            fn days(&self) -> u64 {
                $days
            }

            async fn quote(&self, parcel: &Parcel) -> Result<Cents> {
                Ok(self.0.price(parcel, $rate))
            }
        }

        $(#[$meta])*
        #[bean]
        #[async_trait]
        impl HealthCheck for $name {
            async fn is_healthy(&self) -> bool {
                true
            }
        }
    };
}

carrier!(Post, 3, 400, [HOME, Europe]);
carrier!(Bicycle, 1, 700, [HOME]);
carrier!(Van, 2, 450, [Domestic]);
carrier!(Rail, 5, 350, [Zone::Europe]);
carrier!(Ferry, 6, 380, [Europe]);
carrier!(
    #[cfg(feature = "overseas")]
    Air,
    4,
    2500,
    [Europe, Overseas]
);
carrier!(
    #[cfg(feature = "overseas")]
    Sea,
    30,
    600,
    [Overseas]
);
