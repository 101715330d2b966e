//! Benchmarks, generators and the comparison with Weld.

mod bench;
mod weld;

use std::process::ExitCode;

use clap::Parser;

/// Tasks for those who work on CDI for Rust.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Measure speed and memory, as ratios within one run.
    Bench(bench::Options),
    /// Compare random wirings with Weld SE.
    Weld(weld::Options),
}

fn main() -> anyhow::Result<ExitCode> {
    match Task::parse() {
        Task::Bench(options) => bench::run(&options),
        Task::Weld(options) => weld::run(&options),
    }
}
