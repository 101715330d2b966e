use std::sync::atomic::{AtomicU64, Ordering};

use cdi::prelude::*;
use shop_domain::{Declined, Method, Money, PayBy, Payments};

use crate::gateway::Gateway;

#[bean(qualifiers(PayBy(Method::Card)))]
struct CardPayments {
    #[inject]
    gateway: Arc<dyn Gateway>,
}

#[bean]
impl Payments for CardPayments {
    fn charge(&self, amount: Money) -> Result<String, Declined> {
        Ok(format!("card, {}", self.gateway.authorize(amount)?))
    }
}

#[bean(scope = ApplicationScoped, qualifiers(PayBy(Method::Invoice)))]
struct Invoices {
    issued: AtomicU64,
}

#[bean]
impl Payments for Invoices {
    fn charge(&self, _amount: Money) -> Result<String, Declined> {
        let number = self.issued.fetch_add(1, Ordering::Relaxed) + 1;
        Ok(format!("invoice {number:04}"))
    }
}
