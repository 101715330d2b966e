//! Inlay hints and code lenses.

use cdi_analyzer::Cancellable;
use line_index::TextRange;
use serde_json::json;
use tower_lsp::lsp_types::*;

use super::{convert_all, if_any, in_file};
use crate::extensions::SHOW_USERS;
use crate::session::Session;

pub(crate) fn inlay_hints(
    session: &mut Session,
    params: InlayHintParams,
) -> Cancellable<Option<Vec<InlayHint>>> {
    if !session.settings.inlay_hints {
        return Ok(None);
    }

    let found = in_file(session, &params.text_document.uri, |to, file| {
        let hints = to.analysis.inlay_hints(file, session.settings.profile())?;
        convert_all(hints, |hint| {
            Ok((
                to.range(file, TextRange::empty(hint.offset))?.start,
                hint.label,
            ))
        })
    })?;

    let visible = found
        .into_iter()
        .filter(|(at, _)| (params.range.start..=params.range.end).contains(at));
    let hints = visible.map(|(position, label)| InlayHint {
        position,
        label: label.into(),
        padding_left: Some(true),
        padding_right: None,
        kind: None,
        text_edits: None,
        tooltip: None,
        data: None,
    });
    Ok(if_any(hints.collect()))
}

pub(crate) fn code_lenses(
    session: &mut Session,
    params: CodeLensParams,
) -> Cancellable<Option<Vec<CodeLens>>> {
    if !session.settings.code_lens {
        return Ok(None);
    }

    let uri = &params.text_document.uri;
    let found = in_file(session, uri, |to, file| {
        convert_all(
            to.analysis.lenses(file, session.settings.profile())?,
            |lens| {
                let range = to.range(file, lens.range)?;
                let arguments = vec![json!(uri), json!(range.start)];
                let command = Command::new(lens.title, SHOW_USERS.into(), Some(arguments));
                Ok(CodeLens {
                    range,
                    command: Some(command),
                    data: None,
                })
            },
        )
    });
    found.map(if_any)
}
