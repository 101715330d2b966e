use kernel::prelude::*;

pub trait Tax: Send + Sync {
    fn on(&self, net: Cents) -> Cents;
}

#[bean(reserve)]
struct NoTax;

#[bean]
impl Tax for NoTax {
    fn on(&self, _: Cents) -> Cents {
        0
    }
}

#[bean]
pub struct Vat(#[inject(Setting("billing.vat_percent"))] u64);

#[bean]
impl Tax for Vat {
    fn on(&self, net: Cents) -> Cents {
        net * self.0 / 100
    }
}
