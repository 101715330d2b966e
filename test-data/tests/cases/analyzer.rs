//! The analyzer's side.

use cdi_analyzer::{Analysis, AnalysisHost, Diagnostic, FileRange, Options};
use serde_json::Value;

use crate::case::Case;
use crate::outcome::{Finding, Outcome};
use crate::workspace::Workspace;

pub(crate) fn run(workspace: &Workspace) -> Vec<Outcome> {
    let analysis = AnalysisHost::load(&workspace.root, &Options::default()).unwrap();
    let analysis = analysis.analysis();

    let report = analysis.check(None).unwrap();
    assert_eq!(report.refusals, []);
    let base = analysis.graph(None).unwrap();

    let outcome = |case: &Case| {
        let of_profile = case
            .profile
            .as_deref()
            .map(|profile| analysis.graph(Some(profile)).unwrap());
        let deployments = &of_profile.as_ref().unwrap_or(&base).deployments;
        let deployment = deployments.iter().find(|it| it.name == case.id);
        let json = case.in_own_names(&serde_json::to_string(&deployment).unwrap());

        let mut outcome = Outcome {
            graph: serde_json::from_str::<Value>(&json).unwrap(),
            ..Outcome::default()
        };

        // A profile that is meant for another build is checked only when it is asked for.
        let asked = case
            .profile
            .as_deref()
            .map(|it| analysis.check(Some(it)).unwrap());
        let is_new = |it: &&Diagnostic| report.diagnostics.iter().all(|old| old.range != it.range);
        let once_asked = asked.iter().flat_map(|it| &it.diagnostics).filter(is_new);

        for diagnostic in report.diagnostics.iter().chain(once_asked) {
            let (file, line) = place(&analysis, diagnostic.range);
            if file.starts_with(&case.id) {
                let (severity, code) = (
                    diagnostic.severity.name().into(),
                    diagnostic.code.name().into(),
                );
                outcome.findings.insert(Finding {
                    file: case.in_own_names(&file),
                    line,
                    severity,
                    code,
                });
                outcome.messages += &case.in_own_names(&describe(&analysis, diagnostic));
            }
        }
        outcome
    };
    workspace.cases.iter().map(outcome).collect()
}

fn place(analysis: &Analysis, range: FileRange) -> (String, u32) {
    let line = analysis
        .line_index(range.file)
        .unwrap()
        .line_col(range.range.start())
        .line;
    (analysis.relative_path(range.file), line + 1)
}

fn describe(analysis: &Analysis, diagnostic: &Diagnostic) -> String {
    let at = |range| {
        let (file, line) = place(analysis, range);
        format!("{file}:{line}")
    };
    let Diagnostic {
        severity,
        code,
        message,
        ..
    } = diagnostic;

    let mut lines = vec![format!(
        "{}: {}[{code}]: {message}",
        at(diagnostic.range),
        severity.name()
    )];
    lines.extend(diagnostic.label.iter().map(|label| format!("  ^ {label}")));
    lines.extend(
        diagnostic
            .related
            .iter()
            .map(|it| format!("  {}: {}", at(it.range), it.message)),
    );
    lines.extend(
        diagnostic
            .notes
            .iter()
            .map(|note| format!("  note: {note}")),
    );
    lines.extend(diagnostic.help.iter().map(|help| format!("  help: {help}")));
    lines.join("\n") + "\n"
}
