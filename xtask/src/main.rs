//! Benchmarks, generators, releases and the comparison with Weld.

mod bench;
mod dice;
mod dist;
mod graph;
mod package;
mod programs;
mod shell;
mod weld;

use std::process::ExitCode;

use clap::Parser;

/// Tasks for those who work on CDI for Rust.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Measure speed and memory, as ratios within one run.
    Bench(bench::Options),
    /// Build the archive and the VS Code package of a release, for this machine.
    Dist(dist::Options),
    /// Write the workspace that the benchmarks check.
    Generate(bench::GenerateOptions),
    /// Check the analyzer on random programs, by running them.
    Programs(programs::Options),
    /// Compare random wirings with Weld SE.
    Weld(weld::Options),
}

fn main() -> anyhow::Result<ExitCode> {
    match Task::parse() {
        Task::Bench(options) => bench::run(&options).map(|()| ExitCode::SUCCESS),
        Task::Dist(options) => dist::run(&options).map(|()| ExitCode::SUCCESS),
        Task::Generate(options) => bench::generate(&options).map(|()| ExitCode::SUCCESS),
        Task::Programs(options) => programs::run(&options),
        Task::Weld(options) => weld::run(&options),
    }
}
