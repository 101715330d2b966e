use accounts::SignedIn;
use kernel::prelude::*;

use crate::*;

#[interface]
#[async_trait]
pub trait Booking: Send + Sync {
    async fn quote(&self, parcel: Parcel) -> Result<Cents>;
    async fn book(&self, parcel: Parcel) -> Result<Shipment>;
}

#[bean(stereotypes(UseCase), constructor)]
struct BookingImpl {
    validator: Arc<Validator>,
    broker: Arc<Broker>,
    shipments: Repo<Shipment>,
    ids: Arc<Ids>,
    clock: Arc<dyn Clock>,
    booked: Event<Booked>,
}

#[bean]
impl BookingImpl {
    #[inject]
    fn new(
        validator: Arc<Validator>,
        broker: Arc<Broker>,
        shipments: Repo<Shipment>,
        ids: Arc<Ids>,
        clock: Arc<dyn Clock>,
        booked: Event<Booked>,
    ) -> Self {
        Self {
            validator,
            broker,
            shipments,
            ids,
            clock,
            booked,
        }
    }
}

#[async_trait]
#[bean]
impl Booking for BookingImpl {
    async fn quote(&self, parcel: Parcel) -> Result<Cents> {
        self.validator.check(&parcel)?;
        Ok(self.broker.cheapest(&parcel).await?.0)
    }

    #[bindings(SignedIn)]
    async fn book(&self, parcel: Parcel) -> Result<Shipment> {
        self.validator.check(&parcel)?;
        let (price, carrier) = self.broker.cheapest(&parcel).await?;

        let due_day = self.clock.today() + carrier.days();
        let shipment = Shipment {
            id: self.ids.next(),
            carrier: carrier.name(),
            price,
            due_day,
        };
        self.shipments.save(shipment.id, shipment.clone()).await?;
        self.booked.fire_async(Booked(shipment.clone())).await?;
        Ok(shipment)
    }
}
