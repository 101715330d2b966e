//! The container at run time, beside dill, shaku and code written by hand.

use super::programs::Figures;
use super::report::{self, Target};

pub(super) fn run() -> anyhow::Result<()> {
    report::heading("container: nanoseconds for each operation");
    let times = Figures::of_program("operations")?;
    for (name, time) in times.iter() {
        report::figure(name, format_args!("{time:.2} ns"));
    }

    let ratios = [
        ("application proxy", "direct dyn call", Target::AtMost(1.5)),
        ("request proxy", "direct dyn call", Target::AtMost(4.0)),
        ("lookup in dill", "lookup", Target::AtLeast(3.0)),
        ("lookup", "lookup in shaku", Target::AtMost(1.5)),
        ("graph", "graph by hand", Target::AtMost(1.5)),
        ("graph in dill", "graph", Target::AtLeast(2.5)),
    ];
    for (one, other, target) in ratios {
        report::verdict(
            &format!("{one} / {other}"),
            times.get(one)? / times.get(other)?,
            "x",
            target,
        );
    }

    for (name, count) in Figures::of_program("allocations")?.iter() {
        report::verdict(
            &format!("allocations for {name}"),
            count,
            "",
            Target::AtMost(0.0),
        );
    }
    Ok(())
}
