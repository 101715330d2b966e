//! Compiling 1,000 beans, against the same graph in dill.

use std::fs::File;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant, SystemTime};

use super::graph::{self, DILL, SMALL};
use super::report::{self, Target};
use super::workspace::{build, executable, without_cache};
use crate::shell::output_of;

pub(super) fn run() -> anyhow::Result<()> {
    report::heading("compile: a debug build of 1,000 beans, with its dependencies built");
    let root = graph::write_rust()?;

    // Running them shows that both are whole programs with a valid wiring.
    for package in [SMALL, DILL] {
        output_of(&mut Command::new(executable(&mut build(&root, package))?))?;
    }

    // Each takes about a minute, which evens out noise without a repeat.
    let (cdi, dill) = (rebuild(&root, SMALL)?, rebuild(&root, DILL)?);
    report::time("cdi", cdi);
    report::time("dill", dill);
    report::ratio("cdi / dill", cdi, dill, Target::AtMost(1.5));
    Ok(())
}

/// The packages are not incremental, so a newer file has all of one compiled again.
fn rebuild(root: &Path, package: &str) -> anyhow::Result<Duration> {
    let library = root.join("crates").join(package).join("src/lib.rs");
    File::options()
        .append(true)
        .open(library)?
        .set_modified(SystemTime::now())?;

    let started = Instant::now();
    output_of(without_cache(&mut build(root, package)))?;
    Ok(started.elapsed())
}
