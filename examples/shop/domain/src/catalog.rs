use cdi::prelude::*;

use crate::money::Money;

/// Something for sale.
#[derive(Clone, Debug)]
pub struct Product {
    /// What customers call it.
    pub name: String,
    /// What one costs.
    pub price: Money,
}

/// What is for sale.
#[interface]
pub trait Catalog: Send + Sync {
    /// The product with this stock code.
    fn find(&self, sku: &str) -> Option<Product>;
}
