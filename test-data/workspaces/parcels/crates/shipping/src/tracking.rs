use kernel::prelude::*;

use crate::Shipment;

#[interface]
#[async_trait]
pub trait Tracking: Send + Sync {
    async fn days_left(&self, shipment: u64) -> Result<u64>;
}

#[bean(stereotypes(UseCase), bindings(accounts::SignedIn))]
struct TrackingImpl {
    #[inject]
    shipments: Repo<Shipment>,
    #[inject]
    clock: Shared<dyn Clock>,
}

#[bean]
#[async_trait]
impl Tracking for TrackingImpl {
    async fn days_left(&self, shipment: u64) -> Result<u64> {
        let shipment = self
            .shipments
            .find(shipment)
            .await?
            .context("no such shipment")?;
        Ok(shipment.due_day.saturating_sub(self.clock.today()))
    }
}
