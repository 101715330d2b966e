//! The diagnostics of every file, as the client gets them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use cdi_analyzer::{Cancellable, Severity};
use tower_lsp::lsp_types::*;

use crate::convert::{Converter, Editor};
use crate::workspaces::{Workspace, Workspaces};

const SOURCE: &str = "cdi";

/// By path. A file with none has no entry.
pub(crate) type Diagnostics = BTreeMap<PathBuf, Vec<Diagnostic>>;

pub(crate) fn gather(workspaces: &Workspaces, editor: &Editor) -> Cancellable<Diagnostics> {
    let mut all = Diagnostics::new();
    for (root, workspace) in workspaces.iter() {
        let earlier = all.clone();
        for (path, diagnostic) in of_workspace(root, workspace, editor)? {
            // Two workspaces that share a crate may find the same fault in it.
            if !earlier
                .get(&path)
                .is_some_and(|it| it.contains(&diagnostic))
            {
                all.entry(path).or_default().push(diagnostic);
            }
        }
    }
    Ok(all)
}

fn of_workspace(
    root: &Path,
    workspace: &Workspace,
    editor: &Editor,
) -> Cancellable<Vec<(PathBuf, Diagnostic)>> {
    let on_manifest = |message| {
        (
            root.join("Cargo.toml"),
            could_not_check(Range::default(), message),
        )
    };
    let mut found: Vec<_> = workspace.failure().map(on_manifest).into_iter().collect();

    let (Some(analysis), Some(report)) = (&workspace.analysis(), workspace.report()) else {
        return Ok(found);
    };

    let converter = &Converter::new(analysis, editor);
    for diagnostic in &report.diagnostics {
        found.push((
            analysis.path(diagnostic.range.file).to_path_buf(),
            convert(converter, diagnostic)?,
        ));
    }
    for refusal in &report.refusals {
        found.push(match refusal.range {
            Some(at) => {
                let range = converter.range(at.file, at.range)?;
                (
                    analysis.path(at.file).to_path_buf(),
                    could_not_check(range, &refusal.message),
                )
            }
            None => on_manifest(&refusal.message),
        });
    }
    Ok(found)
}

/// It is no error, since the wiring may be fine.
fn could_not_check(range: Range, reason: &str) -> Diagnostic {
    Diagnostic {
        range,
        severity: Some(DiagnosticSeverity::WARNING),
        source: Some(SOURCE.into()),
        message: format!("could not check the wiring: {reason}"),
        ..Diagnostic::default()
    }
}

pub(crate) fn convert(
    converter: &Converter<'_>,
    diagnostic: &cdi_analyzer::Diagnostic,
) -> Cancellable<Diagnostic> {
    let related = |it: &cdi_analyzer::Related| {
        Ok(DiagnosticRelatedInformation {
            location: converter.location(it.range)?,
            message: it.message.clone(),
        })
    };
    let related = diagnostic
        .related
        .iter()
        .map(related)
        .collect::<Cancellable<Vec<_>>>()?;

    // Why each near miss lost is the heart of a message, so no client goes without it.
    let unshown = related
        .iter()
        .filter(|_| !converter.editor.abilities.shows_related);
    let notes = unshown.map(|it| &it.message).chain(&diagnostic.notes);
    let mut lines = vec![diagnostic.message.clone()];
    lines.extend(notes.map(|note| format!("note: {note}")));
    lines.extend(diagnostic.help.iter().map(|help| format!("help: {help}")));

    Ok(Diagnostic {
        range: converter.range(diagnostic.range.file, diagnostic.range.range)?,
        severity: Some(match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Note => DiagnosticSeverity::INFORMATION,
        }),
        code: Some(NumberOrString::String(diagnostic.code.name().into())),
        source: Some(SOURCE.into()),
        message: lines.join("\n"),
        related_information: Some(related).filter(|it| !it.is_empty()),
        ..Diagnostic::default()
    })
}
