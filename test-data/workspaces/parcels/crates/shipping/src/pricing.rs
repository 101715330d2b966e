use kernel::prelude::*;

use crate::*;

pub trait Surcharge: Send + Sync {
    fn on(&self, parcel: &Parcel) -> Cents;
}

#[bean]
struct Bulky;

#[bean]
impl Surcharge for Bulky {
    fn on(&self, parcel: &Parcel) -> Cents {
        if parcel.longest_side_cm > 100 { 500 } else { 0 }
    }
}

#[bean]
struct Fuel(#[inject(Setting("shipping.fuel_cents"))] Cents);

#[bean]
impl Surcharge for Fuel {
    fn on(&self, _: &Parcel) -> Cents {
        self.0
    }
}

#[cfg_attr(feature = "customs", bean)]
pub struct Customs;

#[cfg_attr(feature = "customs", bean)]
impl Surcharge for Customs {
    fn on(&self, parcel: &Parcel) -> Cents {
        if parcel.zone == Zone::Overseas {
            900
        } else {
            0
        }
    }
}

#[decorator(priority = order::APPLICATION)]
struct WithSurcharges {
    #[delegate(any)]
    carrier: Arc<dyn Carrier>,
    #[inject]
    surcharges: Vec<Arc<dyn Surcharge>>,
}

#[bean]
impl Carrier for WithSurcharges {
    async fn quote(&self, parcel: &Parcel) -> Result<Cents> {
        let extra: Cents = self.surcharges.iter().map(|it| it.on(parcel)).sum();
        Ok(self.carrier.quote(parcel).await? + extra)
    }
}

#[bean(scope = ApplicationScoped)]
pub(crate) struct Broker {
    #[inject(any)]
    carriers: Instance<dyn Carrier>,
}

impl Broker {
    pub(crate) async fn cheapest(&self, parcel: &Parcel) -> Result<(Cents, Arc<dyn Carrier>)> {
        let mut offers = Vec::new();
        for carrier in self.carriers.select(Serves(parcel.zone)).iter() {
            let carrier = carrier?;
            offers.push((carrier.quote(parcel).await?, carrier));
        }
        offers
            .into_iter()
            .min_by_key(|offer| offer.0)
            .context("no carrier goes there")
    }
}
