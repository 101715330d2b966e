//! `cdi-lint check`: what would keep the container from booting.

mod batch;
mod encoding;
mod fix;
mod formats;
mod report;
mod summary;

use cdi_rules::Severity;

use self::report::Report;
use crate::arguments::{Check, CheckFormat, Denied};
use crate::workspace::{Workspace, refuse};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Passed,
    Failed,
}

pub(crate) fn run(arguments: &Check) -> anyhow::Result<Verdict> {
    let is_quiet = arguments.selection.quiet;
    let mut workspace = Workspace::load(&arguments.selection)?;
    let mut checked = workspace.check()?;

    if arguments.fix && checked.refusals.is_empty() {
        let outcome = fix::apply_safe_fixes(&mut workspace, &mut checked)?;
        if !is_quiet {
            summary::tell_fixes(&outcome);
        }
    }

    let analysis = workspace.host.analysis();
    let mut report = Report::new(&analysis, checked.diagnostics)?;
    if arguments.fix {
        if !is_quiet {
            summary::tell_choices(&report);
        }
        report.distrust_suggestions();
    }

    // An empty document would say that all is well.
    if checked.refusals.is_empty() || !report.findings.is_empty() {
        formats::print_report(&report, arguments)?;
    }
    refuse(&checked.refusals)?;

    let denies_warnings = arguments.deny == Some(Denied::Warnings);
    if !is_quiet && !matches!(arguments.format, CheckFormat::Json | CheckFormat::Sarif) {
        summary::tell_verdict(&report, &analysis.deployments()?, denies_warnings);
    }
    workspace.finish();

    let is_denied = denies_warnings && report.count(Severity::Warning) > 0;
    Ok(if is_denied || report.count(Severity::Error) > 0 {
        Verdict::Failed
    } else {
        Verdict::Passed
    })
}
