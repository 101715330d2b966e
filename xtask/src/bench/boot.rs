//! Booting, validation included, against Weld SE and against a tenth of the beans.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use anyhow::Context;

use super::graph::{self, LARGE, SMALL};
use super::report::{self, Target};
use super::samples::{median, repeat};
use super::workspace::{build, executable};
use crate::shell::output_of;
use crate::weld;

const PROCESSES: usize = 15;
const WELD_PROCESSES: usize = 3;
const BOOTS_PER_PROCESS: usize = 11;

/// The medians over several processes.
struct Boots {
    first: Duration,
    later: Duration,
}

pub(super) fn run() -> anyhow::Result<()> {
    report::heading("boot: the first boot in a process, and later ones");
    let root = graph::write_rust()?;
    let [small, large] =
        [SMALL, LARGE].map(|package| executable(build(&root, package).arg("--release")));
    let (small, large) = (small?, large?);

    let turns = repeat(PROCESSES, || Ok((boot(&small)?, boot(&large)?)))?;
    let (small, large): (Vec<_>, Vec<_>) = turns.into_iter().unzip();
    let (small, large) = (Boots::of(&small)?, Boots::of(&large)?);
    small.report("1,000 beans");
    large.report("10,000 beans");
    report::ratio(
        "10,000 beans / 1,000 beans, first",
        large.first,
        small.first,
        Target::AtMost(12.0),
    );

    if let Some(missing) = ["java", "mvn"].into_iter().find(|it| !is_installed(it)) {
        report::skipped("Weld SE", format_args!("`{missing}` is not installed"));
        return Ok(());
    }
    let sources = graph::write_java()?;
    let weld = Boots::of(&repeat(WELD_PROCESSES, || {
        weld::time_boot(&sources, BOOTS_PER_PROCESS)
    })?)?;
    weld.report("1,000 beans in Weld SE");
    report::ratio(
        "Weld SE / cdi, first",
        weld.first,
        small.first,
        Target::AtLeast(100.0),
    );
    report::ratio(
        "Weld SE / cdi, later",
        weld.later,
        small.later,
        Target::AtLeast(100.0),
    );
    Ok(())
}

fn is_installed(program: &str) -> bool {
    output_of(Command::new(program).arg("-version")).is_ok()
}

fn boot(program: &Path) -> anyhow::Result<Vec<Duration>> {
    let output = output_of(Command::new(program).arg(BOOTS_PER_PROCESS.to_string()))?;
    output
        .lines()
        .map(|line| Ok(Duration::from_nanos(line.parse()?)))
        .collect()
}

impl Boots {
    fn of(processes: &[Vec<Duration>]) -> anyhow::Result<Self> {
        let split: Option<Vec<_>> = processes.iter().map(|it| it.split_first()).collect();
        let split = split.context("a process did not boot")?;
        Ok(Self {
            first: median(split.iter().map(|(first, _)| **first)),
            later: median(split.iter().flat_map(|(_, later)| later.iter().copied())),
        })
    }

    fn report(&self, label: &str) {
        report::time(&format!("{label}, first"), self.first);
        report::time(&format!("{label}, later"), self.later);
    }
}
