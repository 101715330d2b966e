use std::sync::{Mutex, MutexGuard, PoisonError};

use cdi::prelude::*;

/// A quantity of one product.
#[derive(Clone, Debug)]
pub struct Line {
    /// The stock code.
    pub sku: String,
    /// How many.
    pub quantity: u64,
}

/// What the customer of the current request is buying.
#[interface]
pub trait Basket: Send + Sync {
    /// Adds a line.
    fn add(&self, sku: &str, quantity: u64);

    /// The lines so far.
    fn lines(&self) -> Vec<Line>;
}

#[bean(scope = RequestScoped)]
struct RequestBasket {
    lines: Mutex<Vec<Line>>,
}

impl RequestBasket {
    fn lock(&self) -> MutexGuard<'_, Vec<Line>> {
        self.lines.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[bean]
impl Basket for RequestBasket {
    fn add(&self, sku: &str, quantity: u64) {
        self.lock().push(Line {
            sku: sku.to_owned(),
            quantity,
        });
    }

    fn lines(&self) -> Vec<Line> {
        self.lock().clone()
    }
}
