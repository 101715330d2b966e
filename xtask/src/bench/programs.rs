//! Runs the programs in `xtask/bench/programs`.
//!
//! They are a workspace of their own, which keeps the libraries that they compare with out of the
//! project's builds, and each is a process of its own, since a container has all beans of its process.

use anyhow::Context;

use super::workspace::target_folder;
use crate::shell::{cargo, output_of, project_root};

/// What a program prints: a name, a tab and a number on each line.
pub(super) struct Figures(Vec<(String, f64)>);

impl Figures {
    pub(super) fn of_program(name: &str) -> anyhow::Result<Self> {
        // Choosing a binary rather than a package lets all of them share one build of the container.
        let mut run = cargo(&project_root().join("xtask/bench/programs"), "run");
        run.args(["--release", "--bin", name, "--target-dir"]);
        run.arg(target_folder());

        let read = |line: &str| {
            let (name, number) = line.split_once('\t')?;
            Some((name.to_owned(), number.parse().ok()?))
        };
        let output = output_of(&mut run)?;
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
