use std::sync::atomic::{AtomicU64, Ordering};

use cdi::prelude::*;
use shop_domain::{Declined, Money};

/// Authorizes card payments.
pub(crate) trait Gateway: Send + Sync {
    fn authorize(&self, amount: Money) -> Result<String, Declined>;
}

#[bean(scope = Singleton)]
struct Acquirer {
    #[init(Money(50_000))]
    limit: Money,
    authorized: AtomicU64,
}

#[bean]
impl Gateway for Acquirer {
    fn authorize(&self, amount: Money) -> Result<String, Declined> {
        if amount > self.limit {
            return Err(Declined(format!(
                "{amount} is over the card limit of {}",
                self.limit
            )));
        }
        let number = self.authorized.fetch_add(1, Ordering::Relaxed) + 1;
        Ok(format!("authorization {number:06}"))
    }
}

#[bean]
impl Acquirer {
    #[pre_destroy]
    fn settle(&self) {
        println!(
            "settled {} card payments",
            self.authorized.load(Ordering::Relaxed)
        );
    }
}

/// Takes the acquirer's place under the `staging` profile.
#[bean(alternative)]
struct Sandbox;

#[bean]
impl Gateway for Sandbox {
    fn authorize(&self, _amount: Money) -> Result<String, Declined> {
        Ok("sandbox, not charged".to_owned())
    }
}
