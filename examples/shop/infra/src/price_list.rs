use std::collections::HashMap;

use cdi::prelude::*;
use shop_domain::{Catalog, Money, Product};

struct PriceList(HashMap<&'static str, Product>);

impl Catalog for PriceList {
    fn find(&self, sku: &str) -> Option<Product> {
        self.0.get(sku).cloned()
    }
}

#[derive(Debug, thiserror::Error)]
#[error("`{0}` in the price list is not `sku,name,cents`")]
struct BadRow(&'static str);

/// It can fail, so boot creates it: a bad row stops the shop before any customer comes.
#[produces(scope = ApplicationScoped)]
fn catalog() -> Result<Arc<dyn Catalog>, BadRow> {
    let rows = include_str!("../prices.csv").lines();
    let products = rows.map(|row| parse(row).ok_or(BadRow(row)));
    Ok(Arc::new(PriceList(products.collect::<Result<_, _>>()?)))
}

fn parse(row: &str) -> Option<(&str, Product)> {
    let (sku, rest) = row.split_once(',')?;
    let (name, cents) = rest.rsplit_once(',')?;
    Some((
        sku,
        Product {
            name: name.to_owned(),
            price: Money(cents.parse().ok()?),
        },
    ))
}
