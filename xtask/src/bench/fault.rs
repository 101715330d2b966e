//! How soon one learns of a wiring fault after an edit: from cdi-lint, or from building and booting.

use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::ensure;

use super::linter::Linter;
use super::report::{self, Target};
use super::samples::{median, repeat};
use super::service::{CacheFile, Service};
use super::workspace::{build, executable, without_cache};
use crate::shell::output_of;

const ROUNDS: usize = 3;

pub(super) fn run(linter: &Linter) -> anyhow::Result<()> {
    let service = Service::prepare(1_000)?;
    report::heading(format_args!("fault: {service}"));

    // No library depends on the one that is edited, which makes this the cheapest edit to build.
    let file = service.cache_file(0);
    let turns = repeat(ROUNDS, || {
        output_of(&mut Command::new(executable(&mut build(
            service.root(),
            "app",
        ))?))?;
        file.with_fault(|| {
            Ok([
                linter.check_faulty(&service, &file)?.total,
                build_and_boot(&service)?,
            ])
        })
    })?;

    let [check, boot] = [0, 1].map(|side| median(turns.iter().map(|turn| turn[side])));
    report::time("cold check, with cargo metadata", check);
    report::time("incremental debug build and boot", boot);
    report::ratio("build and boot / check", boot, check, Target::AtLeast(10.0));
    Ok(())
}

fn build_and_boot(service: &Service) -> anyhow::Result<Duration> {
    let started = Instant::now();
    let program = executable(without_cache(&mut build(service.root(), "app")))?;
    let output = Command::new(program).output()?;
    let time = started.elapsed();

    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(
        complaint.contains(CacheFile::CODE),
        "boot did not report the fault:\n{complaint}"
    );
    Ok(time)
}
