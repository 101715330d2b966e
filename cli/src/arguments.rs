//! The command line.

use std::ffi::OsStr;
use std::path::PathBuf;

use cdi_analyzer::Options;
use cdi_rules::Code;
use clap::builder::{PossibleValue, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Args, ColorChoice, CommandFactory, Parser, Subcommand, ValueEnum, ValueHint};
use clap_complete::Shell;

const EXIT_CODES: &str = "Exit codes: 0 no errors, 1 errors, 2 could not check.";

/// Finds cdi wiring mistakes without building the program.
///
/// With no command, it checks.
#[derive(Debug, Parser)]
#[command(
    name = "cdi-lint",
    version,
    after_help = EXIT_CODES,
    override_usage = "cdi-lint [check] [OPTIONS] [PATH]\n       cdi-lint <COMMAND> ..."
)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,

    /// When to use colour; `auto` honours NO_COLOR and CLICOLOR_FORCE
    #[arg(long, global = true, value_name = "WHEN", default_value_t)]
    color: ColorChoice,

    #[command(flatten)]
    check: Check,
}

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Report what would keep the container from booting
    #[command(after_help = EXIT_CODES)]
    Check(Check),
    /// Print the beans, and what each injection point gets
    Graph {
        /// How to print the graph
        #[arg(long, value_enum, default_value_t)]
        format: GraphFormat,
        #[command(flatten)]
        selection: Selection,
    },
    /// Show who provides a type, who uses it, and why other beans lost
    Why {
        /// A type or bean, by its name or the end of its path: `Payments`, `dyn shop::Repo<User>`
        #[arg(value_name = "TYPE")]
        subject: String,
        #[command(flatten)]
        selection: Selection,
    },
    /// Explain a diagnostic code, or list them all
    Explain {
        /// A code, such as `unsatisfied-dependency`
        #[arg(value_parser = CodeParser, hide_possible_values = true)]
        code: Option<Code>,
    },
    /// Run the language server on stdin and stdout, for an editor
    Server {
        /// Use stdin and stdout, which is the only way; some editors always say so
        #[arg(long)]
        stdio: bool,
    },
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: Shell,
    },
}

#[derive(Debug, Default, PartialEq, Args)]
pub(crate) struct Check {
    /// How to print the diagnostics
    #[arg(long, value_enum, default_value_t)]
    pub(crate) format: CheckFormat,

    /// Show a diagnostic for each point, rather than one for each cause
    #[arg(long)]
    pub(crate) all_points: bool,

    /// Apply the safe fixes, and report what is left
    #[arg(long)]
    pub(crate) fix: bool,

    /// Exit with 1 on warnings too
    #[arg(long, short = 'D', value_enum, value_name = "WHAT")]
    pub(crate) deny: Option<Denied>,

    #[command(flatten)]
    pub(crate) selection: Selection,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, ValueEnum)]
pub(crate) enum CheckFormat {
    #[default]
    Human,
    Concise,
    Json,
    Sarif,
    Github,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub(crate) enum Denied {
    Warnings,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub(crate) enum GraphFormat {
    #[default]
    Json,
    Dot,
    Mermaid,
    Html,
}

/// What the commands that read a workspace share.
#[derive(Debug, Default, PartialEq, Args)]
pub(crate) struct Selection {
    /// A workspace, a package, or a path in one [default: .]
    #[arg(value_hint = ValueHint::AnyPath)]
    pub(crate) path: Option<PathBuf>,

    /// Print no progress and no summary
    #[arg(long, short)]
    pub(crate) quiet: bool,

    /// Print the time of `cargo metadata`, the time of the rest, processor time and peak memory
    #[arg(long, hide = true)]
    pub(crate) timings: bool,

    /// Use these profiles of the descriptors, between commas, as CDI_PROFILE does at boot
    #[arg(long, value_name = "NAMES", help_heading = "Descriptors")]
    pub(crate) profile: Option<String>,

    /// Add a descriptor to every deployment, as `builder.descriptor_file(..)` does
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Descriptors")]
    descriptor: Vec<PathBuf>,

    #[command(flatten)]
    cargo: CargoFlags,
}

#[derive(Debug, Default, PartialEq, Args)]
#[command(next_help_heading = "As in Cargo")]
struct CargoFlags {
    /// Only this package
    #[arg(long, short, value_name = "NAME")]
    package: Vec<String>,

    /// Every package, wherever PATH is in the workspace
    #[arg(long, conflicts_with = "package")]
    workspace: bool,

    /// Only this binary
    #[arg(long, value_name = "NAME")]
    bin: Vec<String>,

    /// Only this example
    #[arg(long, value_name = "NAME")]
    example: Vec<String>,

    /// Also the test targets that boot a container
    #[arg(long)]
    tests: bool,

    /// Turn on these features, separated by commas or spaces
    #[arg(long, short = 'F')]
    features: Vec<String>,

    /// Turn on every feature
    #[arg(long)]
    all_features: bool,

    /// Leave the `default` feature off
    #[arg(long)]
    no_default_features: bool,

    /// Evaluate `cfg` for this target rather than for the host
    #[arg(long, value_name = "TRIPLE")]
    target: Option<String>,

    /// Evaluate `cfg` as a release build does, with `debug_assertions` off
    #[arg(long, short)]
    release: bool,

    /// The Cargo.toml to start from, in place of PATH
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, conflicts_with = "path")]
    manifest_path: Option<PathBuf>,

    /// Fail if Cargo.lock would change
    #[arg(long)]
    locked: bool,

    /// Keep Cargo off the network
    #[arg(long)]
    offline: bool,
}

impl Arguments {
    /// Reads the command line, or exits with the usage.
    pub(crate) fn read() -> (Command, ColorChoice) {
        let Self {
            command,
            color,
            check,
        } = Self::parse();
        match command {
            None => (Command::Check(check), color),
            Some(command) if check == Check::default() => (command, color),
            Some(_) => {
                let message = "the path and the options go after the command";
                Self::command()
                    .error(ErrorKind::ArgumentConflict, message)
                    .exit()
            }
        }
    }
}

impl Selection {
    pub(crate) fn options(&self) -> Options {
        let cargo = &self.cargo;
        Options {
            manifest_path: cargo.manifest_path.clone(),
            packages: cargo.package.clone(),
            workspace: cargo.workspace,
            bins: cargo.bin.clone(),
            examples: cargo.example.clone(),
            tests: cargo.tests,
            features: cargo.features.clone(),
            all_features: cargo.all_features,
            no_default_features: cargo.no_default_features,
            target: cargo.target.clone(),
            release: cargo.release,
            locked: cargo.locked,
            offline: cargo.offline,
            descriptors: self.descriptor.clone(),
            leaves_groups_open: false,
        }
    }
}

/// Reads a code in either spelling, and offers the codes to shell completion.
#[derive(Clone)]
struct CodeParser;

impl TypedValueParser for CodeParser {
    type Value = Code;

    fn parse_ref(
        &self,
        _: &clap::Command,
        _: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<Code, clap::Error> {
        Code::parse(&value.to_string_lossy())
            .map_err(|fault| clap::Error::raw(ErrorKind::InvalidValue, format!("{fault}\n")))
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue>>> {
        Some(Box::new(
            Code::ALL.iter().map(|code| PossibleValue::new(code.name())),
        ))
    }
}
