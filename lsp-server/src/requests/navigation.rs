//! Definition, implementation, references and hover.

use cdi_analyzer::Cancellable;
use tower_lsp::lsp_types::*;

use super::{at_position, convert_all, if_any};
use crate::session::Session;

pub(crate) fn definition(
    session: &mut Session,
    params: GotoDefinitionParams,
) -> Cancellable<Option<GotoDefinitionResponse>> {
    jump(
        session,
        params,
        session.editor.abilities.follows_definition_links,
    )
}

pub(crate) fn implementation(
    session: &mut Session,
    params: GotoDefinitionParams,
) -> Cancellable<Option<GotoDefinitionResponse>> {
    jump(
        session,
        params,
        session.editor.abilities.follows_implementation_links,
    )
}

fn jump(
    session: &Session,
    params: GotoDefinitionParams,
    as_links: bool,
) -> Cancellable<Option<GotoDefinitionResponse>> {
    let asked = params.text_document_position_params;
    let links = at_position(session, &asked, |to, at| {
        let Some(jump) = to.analysis.jump(at, session.settings.profile())? else {
            return Ok(Vec::new());
        };

        let origin = to.range(at.file, jump.from)?;
        convert_all(jump.to, |target| {
            let Location { uri, range } = to.location(target)?;
            Ok(LocationLink {
                origin_selection_range: Some(origin),
                target_uri: uri,
                target_range: range,
                target_selection_range: range,
            })
        })
    })?;

    let plain = |link: LocationLink| Location::new(link.target_uri, link.target_range);
    Ok(if_any(links).map(|links| match as_links {
        true => GotoDefinitionResponse::Link(links),
        false => GotoDefinitionResponse::Array(links.into_iter().map(plain).collect()),
    }))
}

pub(crate) fn references(
    session: &mut Session,
    params: ReferenceParams,
) -> Cancellable<Option<Vec<Location>>> {
    let asked = params.text_document_position;
    let found = at_position(session, &asked, |to, at| {
        let found = to.analysis.references(
            at,
            params.context.include_declaration,
            session.settings.profile(),
        )?;
        convert_all(found, |range| to.location(range))
    });
    found.map(if_any)
}

pub(crate) fn hover(session: &mut Session, params: HoverParams) -> Cancellable<Option<Hover>> {
    let asked = params.text_document_position_params;
    let found = at_position(session, &asked, |to, at| {
        let hover = to.analysis.hover(at, session.settings.profile())?;
        convert_all(hover, |hover| {
            Ok((to.range(at.file, hover.range)?, hover.text))
        })
    })?;

    let (ranges, texts): (Vec<_>, Vec<_>) = found.into_iter().unzip();
    let kind = if session.editor.abilities.shows_markdown {
        MarkupKind::Markdown
    } else {
        MarkupKind::PlainText
    };
    Ok(ranges.first().map(|&range| Hover {
        contents: HoverContents::Markup(MarkupContent {
            kind,
            value: texts.join("\n\n---\n\n"),
        }),
        range: Some(range),
    }))
}
