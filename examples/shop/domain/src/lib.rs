//! The rules of the shop. This crate injects ports that only `shop-infra` implements.

mod basket;
mod catalog;
mod checkout;
mod money;
mod payments;

pub use self::basket::{Basket, Line};
pub use self::catalog::{Catalog, Product};
pub use self::checkout::{Checkout, CheckoutError, FreeShippingFrom, Receipt};
pub use self::money::Money;
pub use self::payments::{Declined, Method, PayBy, Payments};
