//! Writing what a diagnostic asks "did you mean" about.

use std::ops::Range;

use cdi_grammar::Slip;
use ra_ap_syntax::ast::{self, HasArgList};
use ra_ap_syntax::{AstNode, TextRange};

use super::draft::{Draft, Drafted};
use super::layout::Splice;
use super::stop::Stop;
use super::workshop::Workshop;
use crate::FileRange;
use crate::db::is_source;

pub(super) fn draft(workshop: &Workshop<'_>, slip: &Slip) -> Drafted {
    let site = workshop.diagnostic.range;
    workshop.require_own(site.file)?;
    let source = workshop.sources.text(site.file)?;
    let is_descriptor = !is_source(&workshop.analysis.path(site.file));

    let site = match is_descriptor {
        true => site.range,
        false => argument(workshop, site, &slip.written)?.unwrap_or(site.range),
    };
    let site = Range::<usize>::from(site);
    let text = source.text.get(site.clone()).ok_or(Stop::Inapplicable)?;
    let part = match text.find(&*slip.written) {
        Some(start) => start..start + slip.written.len(),
        // A path is reported in full, however the descriptor spells it.
        None if is_descriptor && slip.written.contains("::") => unquoted(text),
        None => return Err(Stop::Inapplicable),
    };
    let start = site.start + part.start..site.start + part.end;
    let end = end_tag(&source.text, site.start, &slip.written).filter(|_| is_descriptor);

    let mut draft = Draft::new(format!("Change it to `{}`", slip.meant));
    draft.safe_only_if(false);
    for range in [start].into_iter().chain(end) {
        draft.edit(&source, Splice::replace(range, &*slip.meant));
    }
    Ok(draft)
}

/// The string `written`, if `site` is a call on the builder that is given it.
fn argument(workshop: &Workshop<'_>, site: FileRange, written: &str) -> Drafted<Option<TextRange>> {
    let source = workshop.sources.rust(site.file)?;
    let call = source.enclosing::<ast::MethodCallExpr>(site.range.start());
    let arguments = call.ok().and_then(|it| it.arg_list());

    let nodes = arguments.iter().flat_map(|it| it.syntax().descendants());
    let mut literals = nodes.filter_map(ast::Literal::cast).map(|it| it.token());
    let found = literals.find(|it| it.text().trim_matches('"') == written);
    Ok(found.map(|it| it.text_range()))
}

fn unquoted(text: &str) -> Range<usize> {
    let is_around = |it: char| it.is_whitespace() || matches!(it, '"' | '\'');
    let start = text.len() - text.trim_start_matches(is_around).len();
    start..start + text.trim_matches(is_around).len()
}

/// Where `name` is in the end tag, if `text` is XML with the name of an element at `offset`.
fn end_tag(text: &str, offset: usize, name: &str) -> Option<Range<usize>> {
    let skipped = text.len() - text.trim_start().len();
    let document = roxmltree::Document::parse(&text[skipped..]).ok()?;
    let element = (document.descendants())
        .find(|it| it.tag_name().name() == name && skipped + it.range().start + 1 == offset)?;

    let whole = &text[..skipped + element.range().end];
    let start = whole.rfind(name).filter(|_| !whole.ends_with("/>"))?;
    Some(start..start + name.len())
}
