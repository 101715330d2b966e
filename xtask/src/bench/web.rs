//! The throughput of axum with the layer and request-scoped beans, against bare axum.

use super::programs::Figures;
use super::report::{self, Target};

pub(super) fn run() -> anyhow::Result<()> {
    report::heading("web: requests per second to a trivial handler, on loopback");
    let rates = Figures::of_program("web")?;
    for (name, rate) in rates.iter() {
        report::figure(name, format_args!("{rate:.0}"));
    }

    let share = rates.get("the layer and three beans")? / rates.get("bare axum")?;
    report::verdict(
        "the layer and three beans / bare axum",
        share * 100.0,
        "%",
        Target::AtLeast(90.0),
    );
    Ok(())
}
