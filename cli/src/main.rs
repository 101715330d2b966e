//! `cdi-lint` finds cdi wiring mistakes without building the program.

mod arguments;
mod check;
mod explain;
mod graph;
mod output;
mod progress;
mod save;
mod source;
mod timings;
mod why;
mod workspace;

use std::process::ExitCode;

use cdi_rules::Severity;
use clap::{ColorChoice, CommandFactory};
use clap_complete::Shell;

use self::arguments::{Arguments, Command};
use self::check::Verdict;

/// A check is mostly small allocations on several threads, at which system allocators are slow.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const COULD_NOT_CHECK: u8 = 2;

fn main() -> ExitCode {
    let (command, color) = Arguments::read();
    match color {
        ColorChoice::Auto => {}
        ColorChoice::Always => anstream::ColorChoice::Always.write_global(),
        ColorChoice::Never => anstream::ColorChoice::Never.write_global(),
    }

    run(command).unwrap_or_else(|error| {
        output::tell_as(Severity::Error, format_args!("{error:#}"));
        ExitCode::from(COULD_NOT_CHECK)
    })
}

fn run(command: Command) -> anyhow::Result<ExitCode> {
    match command {
        Command::Check(arguments) => {
            if check::run(&arguments)? == Verdict::Failed {
                return Ok(ExitCode::FAILURE);
            }
        }
        Command::Graph { format, selection } => graph::run(format, &selection)?,
        Command::Why { subject, selection } => why::run(&subject, &selection)?,
        Command::Explain { code } => explain::run(code)?,
        Command::Server { .. } => return Ok(cdi_lsp::serve_stdio()),
        Command::Completions { shell } => print_completions(shell)?,
    }
    Ok(ExitCode::SUCCESS)
}

fn print_completions(shell: Shell) -> anyhow::Result<()> {
    // The generator panics when it cannot write, so it is kept away from the pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "cdi-lint", &mut script);
    output::print(|out| out.write_all(&script))
}
