//! The container at run time, beside dill, shaku and code written by hand.

use super::programs::{self, Figures};
use super::report::{self, Target};

const RATIOS: [(&str, &str, Target); 8] = [
    (
        "application proxy",
        "application proxy by hand",
        Target::AtMost(1.5),
    ),
    (
        "request proxy",
        "request proxy by hand",
        Target::AtMost(1.5),
    ),
    ("lookup", "lookup in shaku", Target::AtMost(1.5)),
    ("lookup in dill", "lookup", Target::AtLeast(3.0)),
    ("graph", "graph by hand", Target::AtMost(1.5)),
    (
        "graph by constructors",
        "graph by hand",
        Target::AtMost(1.5),
    ),
    ("graph by producers", "graph by hand", Target::AtMost(1.5)),
    ("graph in dill", "graph", Target::AtLeast(2.5)),
];

pub(super) fn run() -> anyhow::Result<()> {
    report::heading("container: nanoseconds for each operation");
    compare(&Figures::of_program("operations")?, 2)?;

    report::heading("container: instructions for each operation");
    if programs::has_valgrind() {
        compare(&Figures::instructions_of("operations")?, 0)?;
    } else {
        report::skipped("callgrind", "valgrind is not installed");
    }

    report::heading("container: allocations");
    for (name, count) in Figures::of_program("allocations")?.iter() {
        report::verdict(name, count, "", Target::AtMost(0.0));
    }
    Ok(())
}

fn compare(costs: &Figures, decimals: usize) -> anyhow::Result<()> {
    for (name, cost) in costs.iter() {
        report::figure(name, format_args!("{cost:.decimals$}"));
    }
    for (one, other, target) in RATIOS {
        let ratio = costs.get(one)? / costs.get(other)?;
        report::verdict(&format!("{one} / {other}"), ratio, "x", target);
    }
    Ok(())
}
