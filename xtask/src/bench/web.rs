//! The throughput of axum with the layer and request-scoped beans, against bare axum.

use super::programs::Figures;
use super::report::{self, Target};

pub(super) fn run() -> anyhow::Result<()> {
    report::heading("web: requests per second to a trivial handler, on loopback");
    let rates = Figures::of_program("web")?;
    for (name, rate) in rates.iter() {
        report::figure(name, format_args!("{rate:.0}"));
    }

    for (name, target) in [
        ("the layer alone", 95.0),
        ("the layer and three beans", 90.0),
    ] {
        let share = rates.get(name)? / rates.get("bare axum")?;
        let name = format!("{name} / bare axum");
        report::verdict(&name, share * 100.0, "%", Target::AtLeast(target));
    }
    Ok(())
}
