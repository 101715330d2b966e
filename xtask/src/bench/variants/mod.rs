//! What many binaries, profiles, boots and errors cost, against few.

mod shapes;

use std::time::Duration;

use anyhow::{Context, ensure};

use super::linter::{Check, Linter};
use super::report::{self, Target};
use super::samples::median;
use super::service::Service;

const ROUNDS: usize = 5;
const MOST_MEGABYTES: f64 = 400.0;

/// A check, with how many diagnostics it must give.
struct Case<'a>(&'a Service, &'a [&'a str], usize);

impl Case<'_> {
    fn check(&self, linter: &Linter) -> anyhow::Result<Check> {
        let &Self(service, flags, expected) = self;
        let (check, found) = linter.check(service, flags)?;
        service.save()?;
        ensure!(
            found.len() == expected,
            "{} diagnostics in {}, not {expected}; the first is {:?}",
            found.len(),
            service.root().display(),
            found.first()
        );
        Ok(check)
    }
}

pub(super) fn run(linter: &Linter) -> anyhow::Result<()> {
    if !cfg!(target_os = "linux") {
        report::skipped("variants", "this system does not tell the processor time");
        return Ok(());
    }
    let one = Service::prepare(shapes::BEANS)?;
    report::heading(format_args!("variants, in processor time: {one}"));

    let (sound, faulty) = (shapes::binaries(0)?, shapes::binaries(2_000)?);
    let [one, sound] = measure(linter, [Case(&one, &[], 0), Case(&sound, &[], 0)])?;
    compare(
        "50 binaries of 10 profiles",
        &sound,
        &one,
        |it| it.processor,
        3.0,
    )?;
    memory("  peak memory", &sound)?;

    // This takes long, and its memory is much the same each time.
    let faulty = [Case(&faulty, &[], 2_000).check(linter)?];
    report::time("with 2,000 errors", typical(&faulty, |it| it.processor)?);
    memory("  peak memory", &faulty)?;

    let boots = [shapes::test_boots(1)?, shapes::test_boots(300)?];
    let [one, many] = measure(linter, boots.each_ref().map(|it| Case(it, &["--tests"], 0)))?;
    compare("300 test boots", &many, &one, |it| it.processor, 3.0)?;

    let groups = shapes::groups()?;
    let cases = [Case(&groups, &["--profile=g0a"], 0), Case(&groups, &[], 0)];
    let [one, all] = measure(linter, cases)?;
    compare(
        "12 groups of 3, after reading",
        &all,
        &one,
        |it| it.wiring,
        3.0,
    )?;

    let files = [
        (shapes::fixable(200)?, 200),
        (shapes::fixable(2_000)?, 2_000),
    ];
    let [few, many] = measure(linter, files.each_ref().map(|it| Case(&it.0, &[], it.1)))?;
    compare(
        "2,000 fixable errors in a file",
        &many,
        &few,
        |it| it.processor,
        12.0,
    )?;
    let [few, many] = measure(
        linter,
        files.each_ref().map(|it| Case(&it.0, &["--fix"], 0)),
    )?;
    compare("the same with --fix", &many, &few, |it| it.processor, 12.0)
}

/// The cases take turns, which spreads whatever else the machine does over all.
fn measure<const N: usize>(
    linter: &Linter,
    cases: [Case<'_>; N],
) -> anyhow::Result<[Vec<Check>; N]> {
    let mut all = [(); N].map(|()| Vec::new());
    for _ in 0..ROUNDS {
        for (checks, case) in all.iter_mut().zip(&cases) {
            checks.push(case.check(linter)?);
        }
    }
    Ok(all)
}

type Time = fn(&Check) -> Option<Duration>;

fn typical(checks: &[Check], time: Time) -> anyhow::Result<Duration> {
    let times: Option<Vec<_>> = checks.iter().map(time).collect();
    times
        .map(median)
        .context("cdi-lint did not tell its processor time")
}

fn compare(
    label: &str,
    many: &[Check],
    few: &[Check],
    time: Time,
    most: f64,
) -> anyhow::Result<()> {
    let (many, few) = (typical(many, time)?, typical(few, time)?);
    report::time(label, many);
    report::ratio(
        &format!("  against {few:.2?}"),
        many,
        few,
        Target::AtMost(most),
    );
    Ok(())
}

fn memory(label: &str, checks: &[Check]) -> anyhow::Result<()> {
    let peak = checks
        .iter()
        .filter_map(|it| it.peak_megabytes)
        .reduce(f64::max);
    let peak = peak.context("cdi-lint did not tell its memory")?;
    report::verdict(label, peak, " MB", Target::AtMost(MOST_MEGABYTES));
    Ok(())
}
