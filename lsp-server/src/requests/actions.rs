//! Quick fixes.

use std::collections::BTreeMap;

use cdi_analyzer::{Cancellable, Fix};
use tower_lsp::lsp_types::*;

use super::if_any;
use crate::convert::Converter;
use crate::diagnostics;
use crate::session::Session;

/// The fixes for the diagnostics on the lines of a range.
pub(crate) fn quick_fixes(
    session: &mut Session,
    params: CodeActionParams,
) -> Cancellable<Option<CodeActionResponse>> {
    let is_wanted =
        |kind: &CodeActionKind| [CodeActionKind::QUICKFIX, CodeActionKind::EMPTY].contains(kind);
    if params
        .context
        .only
        .is_some_and(|kinds| !kinds.iter().any(is_wanted))
    {
        return Ok(None);
    }

    session.workspaces.check_now()?;
    let paths = session.editor.folders.paths(&params.text_document.uri);
    let mut actions = Vec::new();

    for (_, workspace) in session.workspaces.iter() {
        let (Some(analysis), Some(report)) = (&workspace.analysis(), workspace.report()) else {
            continue;
        };
        let to = &Converter::new(analysis, &session.editor);
        let files: Vec<_> = paths
            .iter()
            .filter_map(|path| analysis.file(path))
            .collect();

        for diagnostic in report
            .diagnostics
            .iter()
            .filter(|it| files.contains(&it.range.file))
        {
            let range = to.range(diagnostic.range.file, diagnostic.range.range)?;
            if range.start.line <= params.range.end.line
                && params.range.start.line <= range.end.line
            {
                add_actions(to, diagnostic, &mut actions)?;
            }
        }
    }
    Ok(if_any(
        actions
            .into_iter()
            .map(CodeActionOrCommand::CodeAction)
            .collect(),
    ))
}

fn add_actions(
    to: &Converter<'_>,
    diagnostic: &cdi_analyzer::Diagnostic,
    actions: &mut Vec<CodeAction>,
) -> Cancellable<()> {
    let abilities = to.editor.abilities;
    let can_be_applied = |fix: &Fix| fix.new_files.is_empty() || abilities.creates_files;

    for fix in to
        .analysis
        .fixes(diagnostic)?
        .into_iter()
        .filter(can_be_applied)
    {
        let edit = Some(workspace_edit(to, &fix)?);
        if actions.iter().all(|earlier| earlier.edit != edit) {
            actions.push(CodeAction {
                title: fix.title,
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![diagnostics::convert(to, diagnostic)?]),
                is_preferred: Some(fix.is_safe),
                edit,
                ..CodeAction::default()
            });
        }
    }
    Ok(())
}

fn workspace_edit(to: &Converter<'_>, fix: &Fix) -> Cancellable<WorkspaceEdit> {
    let mut edits = BTreeMap::<Url, Vec<TextEdit>>::new();
    for edit in &fix.edits {
        edits
            .entry(to.uri(edit.range.file)?)
            .or_default()
            .push(to.edit(edit)?);
    }
    if !to.editor.abilities.checks_edit_versions && fix.new_files.is_empty() {
        return Ok(WorkspaceEdit::new(edits.into_iter().collect()));
    }

    let mut operations = Vec::new();
    for file in &fix.new_files {
        let uri = to.editor.uri(&file.path);
        let create = CreateFile {
            uri: uri.clone(),
            options: None,
            annotation_id: None,
        };
        operations.push(DocumentChangeOperation::Op(ResourceOp::Create(create)));
        edits.insert(
            uri,
            vec![TextEdit::new(Range::default(), file.text.clone())],
        );
    }
    for (uri, edits) in edits {
        operations.push(DocumentChangeOperation::Edit(TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier {
                version: to.editor.version(&uri),
                uri,
            },
            edits: edits.into_iter().map(OneOf::Left).collect(),
        }));
    }

    Ok(WorkspaceEdit {
        document_changes: Some(DocumentChanges::Operations(operations)),
        ..WorkspaceEdit::default()
    })
}
