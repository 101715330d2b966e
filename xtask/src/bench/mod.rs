//! `cargo xtask bench` and `cargo xtask generate`.

mod boot;
mod compile;
mod container;
mod fault;
mod graph;
mod lint;
mod linter;
mod programs;
mod report;
mod samples;
mod server;
mod service;
mod variants;
mod web;
mod workspace;

use std::path::PathBuf;

use anyhow::ensure;
use clap::ValueEnum;

use self::linter::Linter;
use self::service::Service;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// What to measure [default: everything]
    parts: Vec<Part>,

    /// Measure this cdi-lint instead of building one
    #[arg(long, value_name = "FILE")]
    lint: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Part {
    /// A cold check, against parsing every file
    Lint,
    /// Many binaries, profiles, boots and errors, against few
    Variants,
    /// Edits and questions over stdio, against the cold check
    Server,
    /// Calls, lookups and creation, against dill, shaku and code written by hand
    Container,
    /// Booting, against Weld SE
    Boot,
    /// Learning of a fault from cdi-lint, against building and booting
    Fault,
    /// Compiling beans, against dill
    Compile,
    /// Requests through the axum layer, against bare axum
    Web,
}

/// A missed target is a result. It is an error only when something cannot be measured, or when
/// what is measured gives a wrong answer.
pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    let parts = match options.parts.as_slice() {
        [] => Part::value_variants(),
        chosen => chosen,
    };
    let linter = || {
        options
            .lint
            .as_deref()
            .map_or_else(Linter::build, Linter::at)
    };

    for part in parts {
        match part {
            Part::Lint => lint::run(&linter()?)?,
            Part::Variants => variants::run(&linter()?)?,
            Part::Server => server::run(&linter()?)?,
            Part::Container => container::run()?,
            Part::Boot => boot::run()?,
            Part::Fault => fault::run(&linter()?)?,
            Part::Compile => compile::run()?,
            Part::Web => web::run()?,
        }
    }
    Ok(())
}

#[derive(clap::Args)]
pub(crate) struct GenerateOptions {
    /// A new or empty folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,

    /// How many beans, in hundreds: each hundred is one library of 5,000 lines
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    beans: usize,
}

pub(crate) fn generate(options: &GenerateOptions) -> anyhow::Result<()> {
    let folder = &options.folder;
    let is_taken = folder
        .read_dir()
        .is_ok_and(|mut entries| entries.next().is_some());
    ensure!(!is_taken, "{} is not empty", folder.display());

    let service = Service::write(folder, options.beans)?;
    println!("{}: {service}", folder.display());
    Ok(())
}
