//! A cold check of a large workspace, against parsing it and against a tenth of it.

use std::hint::black_box;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::ensure;
use ra_ap_syntax::{Edition, SourceFile};
use rayon::prelude::*;

use super::linter::{Check, Linter};
use super::report::{self, Target};
use super::samples::median;
use super::service::Service;

const ROUNDS: usize = 7;

pub(super) fn run(linter: &Linter) -> anyhow::Result<()> {
    let (large, small) = (Service::prepare(10_000)?, Service::prepare(1_000)?);
    report::heading(format_args!("lint: {large}"));
    verify(linter, &large)?;
    verify(linter, &small)?;

    // Taking turns spreads whatever else the machine does over all three.
    let (mut parses, mut larges, mut smalls) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..ROUNDS {
        parses.push(parse_all(&large));
        larges.push(linter.check_clean(&large)?);
        smalls.push(linter.check_clean(&small)?);
    }

    let parse = median(parses);
    let [check, small_check] =
        [&larges, &smalls].map(|it| median(it.iter().map(Check::without_metadata)));
    report::time(
        &format!(
            "parse every file, on {} threads",
            rayon::current_num_threads()
        ),
        parse,
    );
    report::time(
        "cargo metadata",
        median(larges.iter().map(|it| it.metadata)),
    );
    report::time("cold check, without cargo metadata", check);
    report::time(
        "cold check of 1,000 beans, without cargo metadata",
        small_check,
    );

    let whole = median(larges.iter().map(|it| it.total));
    report::time("the whole process", whole);

    report::ratio("check / parse", check, parse, Target::AtMost(1.0));
    report::ratio("process / parse", whole, parse, Target::AtMost(0.75));
    report::ratio(
        "process / parse, the aim",
        whole,
        parse,
        Target::AtMost(0.5),
    );
    report::ratio(
        "10,000 beans / 1,000 beans",
        check,
        small_check,
        Target::AtMost(12.0),
    );
    match larges
        .iter()
        .filter_map(|it| it.peak_megabytes)
        .reduce(f64::max)
    {
        Some(peak) => report::verdict("peak memory", peak, " MB", Target::AtMost(300.0)),
        None => report::skipped("peak memory", "this system does not tell"),
    }
    Ok(())
}

/// A check that saw nothing would be clean and fast too.
fn verify(linter: &Linter, service: &Service) -> anyhow::Result<()> {
    let (seen, enabled) = (linter.count_beans(service)?, service.enabled_beans());
    ensure!(
        seen == enabled,
        "cdi-lint sees {seen} of {enabled} enabled beans"
    );

    let file = service.cache_file(0);
    file.with_fault(|| linter.check_faulty(service, &file))?;
    Ok(())
}

/// The texts are in memory already, so unlike the check this pays for no reading.
fn parse_all(service: &Service) -> Duration {
    let sources: Vec<_> = service.sources().collect();

    let started = Instant::now();
    sources
        .par_iter()
        .for_each(|text| drop(black_box(SourceFile::parse(text, Edition::Edition2024))));
    let time = started.elapsed();

    // ra_ap_syntax frees trees on a thread of its own, which must not disturb the next measurement.
    thread::sleep(Duration::from_millis(300));
    time
}
