//! Serves a few customers, each in a request context of their own.

use cdi::prelude::*;
use shop_domain::{Basket, Checkout, FreeShippingFrom, Method, Money};
// No item of this crate is named, so without this line rustc would leave its beans out.
use shop_infra as _;

cdi::descriptor!();

#[produces(qualifiers(FreeShippingFrom))]
const FREE_SHIPPING_FROM: Money = Money(5_000);

#[bean]
struct Till {
    #[inject]
    basket: Arc<dyn Basket>,
    #[inject]
    checkout: Arc<Checkout>,
}

impl Till {
    fn serve(&self, wishes: &[(&str, u64)], method: Method) {
        for &(sku, quantity) in wishes {
            self.basket.add(sku, quantity);
        }

        match self.checkout.pay(method) {
            Ok(receipt) => {
                for (item, price) in receipt.items {
                    println!("{item:<32}{:>10}", price.to_string());
                }
                println!("paid {} ({})\n", receipt.total, receipt.payment);
            }
            Err(error) => println!("no order: {error}\n"),
        }
    }
}

fn main() -> Result<(), cdi::BoxError> {
    let container = Container::builder().boot_blocking()?;
    let till = container.get::<Till>()?;

    let customers: [(&[_], _); 4] = [
        (&[("beans", 2), ("filter", 1)], Method::Card),
        (&[("grinder", 1)], Method::Card),
        (&[("machine", 1)], Method::Card),
        (&[("machine", 1)], Method::Invoice),
    ];
    for (wishes, method) in customers {
        container.with_request(|| till.serve(wishes, method));
    }

    container.shutdown_blocking();
    Ok(())
}
