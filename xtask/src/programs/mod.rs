//! `cargo xtask programs`: random programs that boot and look up, judged by running them.
//!
//! `text` writes a `plan` as a `program`. The `judge` holds what comes of `analyzing` it against
//! what comes of `running` it.

mod analyzing;
mod judge;
mod plan;
mod program;
mod running;
mod tally;
#[cfg(test)]
mod tests;
mod text;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::ExitCode;

use self::analyzing::Analyzer;
use self::judge::{Kind, judge};
use self::plan::Plan;
use self::program::Program;
use self::tally::Tally;
use crate::dice::Dice;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Which sequence of programs to generate.
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// How many programs to judge.
    #[arg(long, default_value_t = 2000, value_parser = clap::value_parser!(u32).range(1..))]
    count: u32,
    /// Judge only the programs with these numbers, and show their runs and diagnostics.
    #[arg(
        long,
        value_name = "NUMBERS",
        value_delimiter = ',',
        conflicts_with = "count"
    )]
    only: Vec<u32>,
    /// Write each program that is listed into this folder, as the package SEED-NUMBER.
    #[arg(long, value_name = "FOLDER")]
    keep: Option<PathBuf>,
}

pub(crate) fn run(options: &Options) -> anyhow::Result<ExitCode> {
    let tally = judge_all(options)?;
    print!("{tally}");
    Ok(match tally.meets_target() {
        true => ExitCode::SUCCESS,
        false => ExitCode::FAILURE,
    })
}

/// The same seed and number always give the same program.
fn generate(seed: u64, number: u32) -> Program {
    let mut dice = Dice::new(seed, number);
    let plan = Plan::new(&mut dice);
    text::write(dice, &plan, number)
}

/// Prints what differs on the way.
fn judge_all(options: &Options) -> anyhow::Result<Tally> {
    let (seed, is_detailed) = (options.seed, !options.only.is_empty());
    let (numbers, label): (BTreeSet<_>, _) = match is_detailed {
        true => (options.only.iter().copied().collect(), "chosen".to_owned()),
        false => ((0..options.count).collect(), format!("seed{seed}")),
    };
    let programs: Vec<_> = numbers.iter().map(|&it| generate(seed, it)).collect();

    eprintln!("compiling and running {} programs", programs.len());
    let runs = running::run_all(&label, &programs)?;

    let (mut analyzer, mut tally) = (Analyzer::default(), Tally::default());
    for (program @ Program { number, .. }, runs) in programs.iter().zip(runs) {
        let verdict = analyzer.verdict(program);
        let mut remarks = match &verdict {
            Ok(verdict) => judge(&runs, verdict, program.has_one_wiring),
            Err(error) => vec![(Kind::NoVerdict, format!("{error:#}"))],
        };
        // One of each kind tells what a program is about.
        remarks.sort_by_key(|it| it.0);
        remarks.dedup_by_key(|it| it.0);
        tally.add(&runs, &remarks);

        let mut lines = Vec::new();
        if is_detailed {
            let findings = verdict.iter().flat_map(|it| &it.findings);
            lines.extend(runs.iter().map(ToString::to_string));
            lines.extend(findings.map(ToString::to_string));
        }
        let listed = remarks.iter().filter(|(kind, _)| *kind != Kind::Hidden);
        lines.extend(listed.map(|(kind, text)| format!("{}: {text}", kind.name())));

        for line in &lines {
            println!("program {number}: {line}");
        }
        if let Some(folder) = options.keep.as_ref().filter(|_| !lines.is_empty()) {
            program.write(&folder.join(format!("{seed}-{number}")))?;
        }
    }
    Ok(tally)
}
