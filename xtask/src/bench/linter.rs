//! Runs the `cdi-lint` under measurement, and makes sure that its answers are right.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, bail, ensure};
use serde_json::Value;

use super::service::{CacheFile, Service};
use super::workspace::executable;
use crate::shell::{cargo, output_of, project_root};

pub(super) struct Linter {
    program: PathBuf,
}

/// What one run of `cdi-lint check` cost.
pub(super) struct Check {
    /// From starting the process to its end.
    pub(super) total: Duration,
    pub(super) metadata: Duration,
    /// Of all its threads. This and what follows are `None` where the system does not tell.
    pub(super) processor: Option<Duration>,
    /// The part of that which comes after reading the sources.
    pub(super) wiring: Option<Duration>,
    pub(super) peak_megabytes: Option<f64>,
}

impl Check {
    pub(super) fn without_metadata(&self) -> Duration {
        self.total.saturating_sub(self.metadata)
    }
}

impl Linter {
    pub(super) fn build() -> anyhow::Result<Self> {
        let mut build = cargo(project_root(), "build");
        Self::at(&executable(
            build.args(["--release", "--package=cdi-lint"]),
        )?)
    }

    pub(super) fn at(program: &Path) -> anyhow::Result<Self> {
        ensure!(program.is_file(), "{} is no file", program.display());
        Ok(Self {
            program: std::path::absolute(program)?,
        })
    }

    pub(super) fn command(&self, subcommand: &str) -> Command {
        let mut command = Command::new(&self.program);
        command.arg(subcommand);
        command
    }

    /// Fails if anything is reported.
    pub(super) fn check_clean(&self, service: &Service) -> anyhow::Result<Check> {
        let (check, found) = self.check(service, &[])?;
        if let Some(first) = found.first() {
            bail!(
                "{} diagnostics in the generated workspace, such as {first}",
                found.len()
            );
        }
        Ok(check)
    }

    /// Fails unless the fault that `file` has at present is reported, and nothing else.
    pub(super) fn check_faulty(
        &self,
        service: &Service,
        file: &CacheFile<'_>,
    ) -> anyhow::Result<Check> {
        let (check, found) = self.check(service, &[])?;
        let is_planted = |it: &Value| {
            it["code"] == CacheFile::CODE
                && it["file"]
                    .as_str()
                    .is_some_and(|path| file.path.ends_with(path))
        };
        ensure!(
            matches!(found.as_slice(), [only] if is_planted(only)),
            "expected the fault in {}, and got {found:?}",
            file.path.display()
        );
        Ok(check)
    }

    /// How many beans it sees in the generated crates.
    pub(super) fn count_beans(&self, service: &Service) -> anyhow::Result<usize> {
        let graph = output_of(
            self.command("graph")
                .arg(service.root())
                .arg("--format=json"),
        )?;
        let graph: Value = serde_json::from_str(&graph)?;

        let beans = graph["deployments"][0]["beans"]
            .as_array()
            .context("the graph has no beans")?;
        let ids = beans.iter().filter_map(|bean| bean["id"].as_str());
        Ok(ids.filter(|id| Service::is_feature_bean(id)).count())
    }

    /// Also gives the diagnostics.
    pub(super) fn check(
        &self,
        service: &Service,
        flags: &[&str],
    ) -> anyhow::Result<(Check, Vec<Value>)> {
        let mut command = self.command("check");
        command
            .arg(service.root())
            .args(["--format=json", "--timings"])
            .args(flags);

        let started = Instant::now();
        let output = command.output().context("cannot run cdi-lint")?;
        let total = started.elapsed();

        let remarks = String::from_utf8_lossy(&output.stderr);
        ensure!(
            matches!(output.status.code(), Some(0 | 1)),
            "cdi-lint could not check:\n{remarks}"
        );
        let time = |name| {
            Some(Duration::from_secs_f64(
                number_after(&remarks, name)? / 1000.0,
            ))
        };
        let check = Check {
            total,
            metadata: time("cargo metadata:").context("cdi-lint printed no timings")?,
            processor: time("processor time:"),
            wiring: time("of that, after reading:"),
            peak_megabytes: number_after(&remarks, "peak memory:"),
        };

        let mut document: Value = serde_json::from_slice(&output.stdout)?;
        Ok((
            check,
            serde_json::from_value(document["diagnostics"].take())?,
        ))
    }
}

/// The number on the line that starts with `name`.
pub(super) fn number_after(text: &str, name: &str) -> Option<f64> {
    let rest = text.lines().find_map(|line| line.strip_prefix(name))?;
    rest.split_whitespace().next()?.parse().ok()
}
