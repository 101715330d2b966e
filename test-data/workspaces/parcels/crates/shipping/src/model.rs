use kernel::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Zone {
    Domestic,
    Europe,
    Overseas,
}

#[qualifier]
pub struct Serves(pub Zone);

#[derive(Clone, Debug)]
pub struct Parcel {
    pub grams: u64,
    pub longest_side_cm: u64,
    pub zone: Zone,
}

#[derive(Clone, Debug)]
pub struct Shipment {
    pub id: u64,
    pub carrier: &'static str,
    pub price: Cents,
    pub due_day: u64,
}

pub struct Booked(pub Shipment);

#[interface]
pub trait Carrier: Send + Sync {
    fn name(&self) -> &'static str;
    fn days(&self) -> u64;
    async fn quote(&self, parcel: &Parcel) -> Result<Cents>;
}
