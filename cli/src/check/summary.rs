//! The last lines of a check, which go to standard error.

use cdi_analyzer::{Deployment, DeploymentKind};
use cdi_rules::{Code, Severity};

use super::fix::Outcome;
use super::report::Report;
use crate::output::{STRONG, counted, one_line, tell, tell_as};

pub(super) fn tell_fixes(outcome: &Outcome) {
    for title in &outcome.applied {
        tell(format_args!("{STRONG}Fixed{STRONG:#}: {}", one_line(title)));
    }
    for title in &outcome.withdrawn {
        tell(format_args!(
            "{STRONG}Not fixed{STRONG:#}, since it would cause errors: {}",
            one_line(title)
        ));
    }
    for name in &outcome.saved {
        tell(format_args!("{STRONG}Wrote{STRONG:#} {}", one_line(name)));
    }
}

/// Says why `--fix` left a problem for which it knows a fix.
pub(super) fn tell_choices(report: &Report) {
    for suggestion in report.findings.iter().flat_map(|it| &it.suggestions) {
        if !suggestion.is_safe {
            tell(format_args!(
                "{STRONG}Not fixed{STRONG:#}, since it takes your judgement: {}",
                one_line(&suggestion.title)
            ));
        }
    }
}

pub(super) fn tell_verdict(report: &Report, deployments: &[Deployment], denies_warnings: bool) {
    if deployments.is_empty() && report.findings.is_empty() {
        return tell("Nothing to check: no selected crate boots a container or declares a bean.");
    }
    tell(format_args!(
        "{STRONG}Checked{STRONG:#} {}: {}.",
        subjects(deployments),
        tally(report)
    ));

    let doubts = (report.findings.iter()).filter(|it| it.code == Code::UnverifiedDependency);
    if let count @ 1.. = doubts.count() {
        tell(format_args!(
            "{} could not be verified.",
            counted(count, "point")
        ));
    }

    let fixable = report
        .findings
        .iter()
        .filter_map(|it| it.safe_suggestion())
        .count();
    if fixable > 0 {
        tell(format_args!("`--fix` can cure {fixable} of them."));
    }
    if let Some(worst) = report.findings.iter().rev().max_by_key(|it| it.severity) {
        tell(format_args!(
            "For more about a code, try `cdi-lint explain {}`.",
            worst.code
        ));
    }
    if denies_warnings && report.count(Severity::Warning) > 0 {
        tell_as(Severity::Error, "warnings are denied by `--deny warnings`");
    }
}

fn subjects(deployments: &[Deployment]) -> String {
    let libraries = deployments
        .iter()
        .filter(|it| it.kind == DeploymentKind::Library)
        .count();
    let programs = counted(deployments.len() - libraries, "deployment");
    match libraries {
        0 => programs,
        1 => format!("{programs} and 1 library on its own"),
        _ => format!("{programs} and {libraries} libraries on their own"),
    }
}

fn tally(report: &Report) -> String {
    let causes = report.causes();
    let of = |severity: Severity| {
        let (all, causes) = (
            report.count(severity),
            causes
                .iter()
                .filter(|it| it[0].severity == severity)
                .count(),
        );
        let counted_all = counted(all, severity.name());
        match causes {
            0 => None,
            _ if causes == all => Some(counted_all),
            _ => Some(format!("{counted_all} with {}", counted(causes, "cause"))),
        }
    };
    let counts = [Severity::Error, Severity::Warning, Severity::Note]
        .into_iter()
        .filter_map(of);

    if report.findings.is_empty() {
        "no problems".to_owned()
    } else {
        counts.collect::<Vec<_>>().join(", ")
    }
}
