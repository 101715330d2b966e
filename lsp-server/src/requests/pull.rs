//! Diagnostics, for a client that asks for them.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use cdi_analyzer::Cancellable;
use serde_json::json;
use tower_lsp::lsp_types::*;

use crate::session::Session;

pub(crate) fn document(
    session: &mut Session,
    params: DocumentDiagnosticParams,
) -> Cancellable<DocumentDiagnosticReportResult> {
    let paths = session.editor.folders.paths(&params.text_document.uri);
    let all = session.diagnostics()?;
    let items = paths
        .iter()
        .find_map(|path| all.get(path))
        .cloned()
        .unwrap_or_default();

    let report: DocumentDiagnosticReport = match report(items, params.previous_result_id.as_deref())
    {
        DocumentDiagnosticReportKind::Full(full) => RelatedFullDocumentDiagnosticReport {
            related_documents: None,
            full_document_diagnostic_report: full,
        }
        .into(),
        DocumentDiagnosticReportKind::Unchanged(unchanged) => {
            RelatedUnchangedDocumentDiagnosticReport {
                related_documents: None,
                unchanged_document_diagnostic_report: unchanged,
            }
            .into()
        }
    };
    Ok(report.into())
}

pub(crate) fn workspace(
    session: &mut Session,
    params: WorkspaceDiagnosticParams,
) -> Cancellable<WorkspaceDiagnosticReportResult> {
    let mut faulty = session.workspace_diagnostics()?.clone();
    let editor = &session.editor;

    // A file that the client has heard of is listed even when it is clean, which clears it.
    let mut reports = BTreeMap::new();
    for PreviousResultId { uri, value } in params.previous_result_ids {
        let items = editor
            .folders
            .paths(&uri)
            .iter()
            .find_map(|path| faulty.remove(path));
        reports
            .entry(uri)
            .or_insert_with(|| report(items.unwrap_or_default(), Some(&value)));
    }
    reports.extend(
        faulty
            .into_iter()
            .map(|(path, items)| (editor.uri(&path), report(items, None))),
    );

    let item = |(uri, report)| {
        let version = editor.version(&uri).map(i64::from);
        match report {
            DocumentDiagnosticReportKind::Full(full) => WorkspaceFullDocumentDiagnosticReport {
                uri,
                version,
                full_document_diagnostic_report: full,
            }
            .into(),
            DocumentDiagnosticReportKind::Unchanged(unchanged) => {
                WorkspaceUnchangedDocumentDiagnosticReport {
                    uri,
                    version,
                    unchanged_document_diagnostic_report: unchanged,
                }
                .into()
            }
        }
    };
    Ok(WorkspaceDiagnosticReport {
        items: reports.into_iter().map(item).collect(),
    }
    .into())
}

/// The id of a result is its hash, so nothing has to be kept between requests.
fn report(items: Vec<Diagnostic>, previous_id: Option<&str>) -> DocumentDiagnosticReportKind {
    let mut hasher = DefaultHasher::new();
    json!(items).to_string().hash(&mut hasher);
    let result_id = format!("{:x}", hasher.finish());

    if previous_id == Some(&result_id) {
        return UnchangedDocumentDiagnosticReport { result_id }.into();
    }
    FullDocumentDiagnosticReport {
        result_id: Some(result_id),
        items,
    }
    .into()
}
