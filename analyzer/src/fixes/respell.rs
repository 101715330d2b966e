//! Writing what a diagnostic asks "did you mean" about.

use std::ops::Range;

use cdi_grammar::Slip;

use super::draft::{Draft, Drafted};
use super::layout::Splice;
use super::stop::Stop;
use super::workshop::Workshop;
use crate::db::is_source;

pub(super) fn draft(workshop: &Workshop<'_>, slip: &Slip) -> Drafted {
    let site = workshop.diagnostic.range;
    workshop.require_own(site.file)?;
    let source = workshop.sources.text(site.file)?;
    let is_descriptor = !is_source(&workshop.analysis.path(site.file));

    let site = Range::<usize>::from(site.range);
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
