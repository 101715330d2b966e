//! The ways to print a report.

mod concise;
mod github;
mod human;
mod json;
mod sarif;

use std::path::{Path, PathBuf};

use super::report::Report;
use crate::arguments::{Check, CheckFormat};
use crate::output::{print, print_styled};

pub(super) fn print_report(report: &Report, arguments: &Check) -> anyhow::Result<()> {
    match arguments.format {
        CheckFormat::Human => print_styled(|out| human::write(out, report, arguments.all_points)),
        CheckFormat::Concise => print_styled(|out| concise::write(out, report)),
        CheckFormat::Json => print(|out| json::write(out, report)),
        CheckFormat::Sarif => print(|out| sarif::write(out, report, &checkout(&report.root))),
        CheckFormat::Github => print(|out| github::write(out, report, &checkout(&report.root))),
    }
}

/// GitHub places a path from the top of the repository, which may be above the workspace.
fn checkout(root: &Path) -> PathBuf {
    std::env::var_os("GITHUB_WORKSPACE")
        .and_then(|folder| dunce::canonicalize(folder).ok())
        .filter(|folder| root.starts_with(folder))
        .unwrap_or_else(|| root.to_owned())
}
