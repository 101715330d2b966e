//! Runs the programs in `xtask/bench/programs`.
//!
//! They are a workspace of their own, which keeps the libraries that they compare with out of the
//! project's builds, and each is a process of its own, since a container has all beans of its process.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::Context;

use super::workspace::{target_folder, work_folder};
use crate::shell::{cargo, output_of, project_root};

/// What a program prints: a name, a tab and a number on each line.
pub(super) struct Figures(Vec<(String, f64)>);

impl Figures {
    pub(super) fn of_program(name: &str) -> anyhow::Result<Self> {
        Self::printed_by(name, &mut Command::new(build(name)?))
    }

    /// The instructions of each operation, as callgrind counts them.
    ///
    /// Given `--count`, the program calls `counted_batch` once for each operation, and prints how
    /// often that repeated it.
    pub(super) fn instructions_of(name: &str) -> anyhow::Result<Self> {
        let (program, folder) = (build(name)?, work_folder().join("callgrind"));
        if folder.exists() {
            fs::remove_dir_all(&folder)?;
        }
        fs::create_dir_all(&folder)?;

        let mut run = Command::new("valgrind");
        run.args(["--tool=callgrind", "--callgrind-out-file=batch"]);
        run.args(["--zero-before=counted_batch", "--dump-after=counted_batch"]);
        let mut figures =
            Self::printed_by(name, run.arg(program).arg("--count").current_dir(&folder))?;

        for (number, (operation, figure)) in (1..).zip(&mut figures.0) {
            let profile = fs::read_to_string(folder.join(format!("batch.{number}")));
            let total = profile.ok().as_deref().and_then(total_of);
            *figure = total.with_context(|| format!("callgrind has no count of `{operation}`"))?
                / *figure;
        }
        Ok(figures)
    }

    fn printed_by(name: &str, run: &mut Command) -> anyhow::Result<Self> {
        let read = |line: &str| {
            let (name, number) = line.split_once('\t')?;
            Some((name.to_owned(), number.parse().ok()?))
        };
        let output = output_of(run)?;
        let figures = output.lines().map(read).collect::<Option<_>>();
        figures
            .map(Self)
            .with_context(|| format!("`{name}` printed something else than figures:\n{output}"))
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&str, f64)> {
        self.0.iter().map(|(name, number)| (name.as_str(), *number))
    }

    pub(super) fn get(&self, name: &str) -> anyhow::Result<f64> {
        let found = self
            .iter()
            .find_map(|(it, number)| (it == name).then_some(number));
        found.with_context(|| format!("nothing measured `{name}`"))
    }
}

pub(super) fn has_valgrind() -> bool {
    output_of(Command::new("valgrind").arg("--version")).is_ok()
}

fn build(name: &str) -> anyhow::Result<PathBuf> {
    // Choosing a binary rather than a package lets all of them share one build of the container.
    let mut build = cargo(&project_root().join("xtask/bench/programs"), "build");
    build.args(["--release", "--bin", name, "--target-dir"]);
    output_of(build.arg(target_folder()))?;
    Ok(target_folder().join(format!("release/{name}{EXE_SUFFIX}")))
}

fn total_of(profile: &str) -> Option<f64> {
    let total = profile.lines().find_map(|it| it.strip_prefix("totals:"))?;
    total.trim().parse().ok()
}
