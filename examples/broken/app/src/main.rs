use cdi::prelude::*;
use domain::Loans;
use infra as _;

cdi::descriptor!();

fn main() -> Result<(), cdi::BoxError> {
    let container = Container::builder().boot_blocking()?;
    let loans = container.get::<Loans>()?;
    println!("due on day {}", loans.clock.today() + loans.days);
    Ok(())
}
