//! Completion.

use cdi_analyzer::{Cancellable, Completion, CompletionKind, FileId};
use tower_lsp::lsp_types::*;

use super::{at_position, convert_all, if_any};
use crate::convert::Converter;
use crate::session::Session;

pub(crate) fn complete(
    session: &mut Session,
    params: CompletionParams,
) -> Cancellable<Option<CompletionResponse>> {
    let asked = params.text_document_position;
    let mut items = at_position(session, &asked, |to, at| {
        convert_all(
            to.analysis.completions(at, session.settings.profile())?,
            |it| item(to, at.file, it),
        )
    })?;

    for (rank, item) in items.iter_mut().enumerate() {
        item.sort_text = Some(format!("{rank:06}"));
    }
    Ok(if_any(items).map(CompletionResponse::Array))
}

fn item(to: &Converter<'_>, file: FileId, completion: Completion) -> Cancellable<CompletionItem> {
    let Completion { text, closing, .. } = &completion;
    let is_snippet = to.editor.abilities.expands_snippets && !closing.is_empty();
    let new_text = if is_snippet {
        format!("{}$0{}", escape(text), escape(closing))
    } else {
        format!("{text}{closing}")
    };

    let edit = TextEdit::new(to.range(file, completion.range)?, new_text);
    Ok(CompletionItem {
        kind: Some(match completion.kind {
            CompletionKind::Key => CompletionItemKind::PROPERTY,
            CompletionKind::Value => CompletionItemKind::VALUE,
            CompletionKind::Item => CompletionItemKind::STRUCT,
            CompletionKind::Module => CompletionItemKind::MODULE,
        }),
        text_edit: Some(edit.into()),
        insert_text_format: is_snippet.then_some(InsertTextFormat::SNIPPET),
        additional_text_edits: if_any(convert_all(&completion.imports, |import| to.edit(import))?),
        label: completion.label,
        detail: Some(completion.detail).filter(|detail| !detail.is_empty()),
        ..CompletionItem::default()
    })
}

fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('$', "\\$")
}
