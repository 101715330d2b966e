//! `cargo xtask weld`: random wirings, judged by Weld SE, by our analyzer and by our container.
//!
//! `generate` makes a `wiring`, and `text` writes it in both languages for the three `sides`.
//! `expectation` turns Weld's `verdict` into the one that we must give, and `compare` checks ours.

mod broken_rules;
mod compare;
mod comparison;
mod departure;
mod expectation;
mod generate;
mod leave_out;
mod queries;
mod recording;
mod shrink;
mod sides;
mod tally;
#[cfg(test)]
mod tests;
mod text;
mod tidy;
mod verdict;
mod wiring;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::ExitCode;

use tempfile::TempDir;

use self::compare::Difference;
use self::comparison::{Comparison, Oracle};
use self::generate::generate;
use self::recording::Recording;
use self::sides::analyzer::Analyzer;
use self::sides::container::Container;
use self::sides::weld::Weld;
pub(crate) use self::sides::weld::time_boot;
use self::tally::Tally;
use self::wiring::Wiring;

/// How many wirings share a run of javac, and a binary.
const BATCH: usize = 100;

const DEFAULT_COUNT: u32 = 500;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Which sequence of wirings to generate.
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// How many wirings to compare [default: 500, or all of a recording].
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..))]
    count: Option<u32>,
    /// Compare only the wirings with these numbers.
    #[arg(long, value_name = "NUMBERS", value_delimiter = ',', conflicts_with_all = ["count", "record"])]
    only: Vec<u32>,
    /// Compare the analyzer alone, and compile no Rust.
    #[arg(long)]
    no_container: bool,
    /// How many differences to show a shrunk case of.
    #[arg(long, value_name = "CASES", default_value_t = 1)]
    show: usize,
    /// Write Weld's verdicts to this file.
    #[arg(long, value_name = "FILE")]
    record: Option<PathBuf>,
    /// Take the seed and Weld's verdicts from this file, and run no Java.
    #[arg(long, value_name = "FILE", conflicts_with_all = ["seed", "record"])]
    replay: Option<PathBuf>,
    /// Break rules one by one in a copy of the project, and check that the comparison fails.
    #[arg(long, exclusive = true)]
    break_rules: bool,
    /// Compare nothing, but time `--count` boots of Weld on the Java sources in this folder.
    #[arg(
        long,
        value_name = "FOLDER",
        conflicts_with_all = ["seed", "only", "no_container", "show", "record", "replay"]
    )]
    time_boot: Option<PathBuf>,
}

pub(crate) fn run(options: &Options) -> anyhow::Result<ExitCode> {
    let is_success = if options.break_rules {
        broken_rules::are_all_caught()?
    } else if let Some(sources) = &options.time_boot {
        for time in time_boot(sources, options.count.unwrap_or(1) as usize)? {
            println!("{time:.1?}");
        }
        true
    } else {
        all_agree(options)?
    };
    Ok(if is_success {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}

fn all_agree(options: &Options) -> anyhow::Result<bool> {
    let (seed, count, oracle) = match options.replay.as_deref().map(Recording::read).transpose()? {
        Some(recording) => (
            recording.seed,
            recording.count(),
            Oracle::Recorded(recording),
        ),
        None => (
            options.seed,
            DEFAULT_COUNT,
            Oracle::Live(Box::new(Weld::start()?)),
        ),
    };
    let numbers: Vec<_> = if options.only.is_empty() {
        (0..options.count.unwrap_or(count)).collect()
    } else {
        BTreeSet::from_iter(options.only.clone())
            .into_iter()
            .collect()
    };

    let folder = TempDir::new()?;
    let container = (!options.no_container).then(|| Container::new(&sides::work_folder()));
    let mut comparison = Comparison {
        oracle,
        analyzer: Analyzer::load(folder.path())?,
        container: container.transpose()?,
    };

    let findings = Findings::gather(&mut comparison, seed, &numbers)?;
    if let Some(path) = &options.record {
        findings.recording.write(path)?;
    }
    println!("{}", findings.tally);
    findings.show(&mut comparison, options.show)?;

    let (count, sides) = (
        findings.differences.len(),
        if options.no_container {
            ""
        } else {
            " and the container"
        },
    );
    println!(
        "{count} differences between Weld and the analyzer{sides} in {} wirings of seed {seed}",
        numbers.len()
    );
    Ok(count == 0)
}

struct Findings {
    tally: Tally,
    recording: Recording,
    differences: Vec<(Wiring, Difference)>,
}

impl Findings {
    fn gather(comparison: &mut Comparison, seed: u64, numbers: &[u32]) -> anyhow::Result<Self> {
        let mut this = Self {
            tally: Tally::default(),
            recording: Recording::new(seed),
            differences: Vec::new(),
        };

        for batch in numbers.chunks(BATCH) {
            let wirings: Vec<_> = batch.iter().map(|&number| generate(seed, number)).collect();
            for (wiring, outcome) in wirings.iter().zip(comparison.judge(&wirings)?) {
                this.tally.add(wiring, &outcome.expectation);
                this.recording.push(wiring, &outcome.weld);
                for difference in outcome.differences {
                    println!("wiring {}: {difference}", wiring.number);
                    this.differences.push((wiring.clone(), difference));
                }
            }
            eprintln!("compared {} of {}", this.tally.wirings.all, numbers.len());
        }
        Ok(this)
    }

    /// Shows up to `most` cases, and one of each kind before a second of any.
    fn show(&self, comparison: &mut Comparison, most: usize) -> anyhow::Result<()> {
        let mut kinds = BTreeSet::new();
        let (first, repeated): (Vec<_>, Vec<_>) = self
            .differences
            .iter()
            .partition(|(_, it)| kinds.insert(&it.kind));

        for (wiring, difference) in first.into_iter().chain(repeated).take(most) {
            println!("{}", comparison.explain(wiring, difference)?);
        }
        Ok(())
    }
}
