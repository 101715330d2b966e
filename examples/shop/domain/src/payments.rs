use cdi::prelude::*;

use crate::money::Money;

/// How a customer pays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// At once.
    Card,
    /// Within thirty days.
    Invoice,
}

/// Tells the [`Payments`] beans apart.
#[qualifier]
pub struct PayBy(pub Method);

/// A payment did not go through.
#[derive(Debug, thiserror::Error)]
#[error("the payment was declined: {0}")]
pub struct Declined(pub String);

/// Takes money by one method.
#[interface]
pub trait Payments: Send + Sync {
    /// Returns the reference of the payment.
    fn charge(&self, amount: Money) -> Result<String, Declined>;
}
