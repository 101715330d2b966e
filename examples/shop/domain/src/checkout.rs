use cdi::prelude::*;

use crate::basket::Basket;
use crate::catalog::Catalog;
use crate::money::Money;
use crate::payments::{Declined, Method, PayBy, Payments};

const SHIPPING: Money = Money(495);

/// Marks the total from which an order ships free.
#[qualifier]
pub struct FreeShippingFrom;

/// Turns the basket of the current request into a paid order.
#[bean(scope = ApplicationScoped)]
pub struct Checkout {
    // One checkout serves every request: this is a proxy, which finds the right basket at each call.
    #[inject]
    basket: Arc<dyn Basket>,
    #[inject]
    catalog: Arc<dyn Catalog>,
    #[inject(PayBy(Method::Card))]
    card: Arc<dyn Payments>,
    #[inject(PayBy(Method::Invoice))]
    invoice: Arc<dyn Payments>,
    #[inject(FreeShippingFrom)]
    free_shipping_from: Money,
}

/// A paid order.
#[derive(Debug)]
pub struct Receipt {
    /// Each thing that was charged for.
    pub items: Vec<(String, Money)>,
    /// Their sum.
    pub total: Money,
    /// The reference of the payment.
    pub payment: String,
}

/// Why there is no order.
#[derive(Debug, thiserror::Error)]
pub enum CheckoutError {
    /// The basket has a stock code that the catalog lacks.
    #[error("we do not sell `{0}`")]
    UnknownProduct(String),
    /// The customer could not pay.
    #[error(transparent)]
    Declined(#[from] Declined),
}

impl Checkout {
    /// Prices the basket and charges for it.
    pub fn pay(&self, method: Method) -> Result<Receipt, CheckoutError> {
        let mut items = Vec::new();
        for line in self.basket.lines() {
            let product = self
                .catalog
                .find(&line.sku)
                .ok_or(CheckoutError::UnknownProduct(line.sku))?;
            let price = Money(product.price.0 * line.quantity);
            items.push((format!("{} x {}", line.quantity, product.name), price));
        }
        if sum(&items) < self.free_shipping_from {
            items.push(("shipping".to_owned(), SHIPPING));
        }

        let payments = match method {
            Method::Card => &self.card,
            Method::Invoice => &self.invoice,
        };
        let total = sum(&items);
        Ok(Receipt {
            items,
            total,
            payment: payments.charge(total)?,
        })
    }
}

fn sum(items: &[(String, Money)]) -> Money {
    Money(items.iter().map(|(_, price)| price.0).sum())
}
