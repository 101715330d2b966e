//! Putting `#[bean]` on an impl or a struct, and `#[inject]` on a field.

use cdi_rules::model::Location;
use ra_ap_syntax::SyntaxKind::{RECORD_FIELD, TUPLE_FIELD};
use ra_ap_syntax::ast::{self, HasGenericParams, HasName};
use ra_ap_syntax::{AstNode, SyntaxNode};

use super::draft::{Draft, Drafted};
use super::layout::{Splice, separator};
use super::source::{Source, attribute, code_start};
use super::stop::Stop;
use super::workshop::Workshop;

pub(super) fn implementation(workshop: &Workshop<'_>, location: Location) -> Drafted {
    let (source, node) = workshop.find_own::<ast::Impl>(location)?;
    let (implemented, owner) = node
        .trait_()
        .zip(node.self_ty())
        .ok_or(Stop::Inapplicable)?;
    require_not_generic(&node)?;

    let title = format!("Put `#[bean]` on `impl {implemented} for {owner}`");
    mark(workshop, title, "bean", &source, node.syntax())
}

pub(super) fn structure(workshop: &Workshop<'_>, location: Location) -> Drafted {
    let (source, node) = workshop.find_own::<ast::Struct>(location)?;
    let name = node.name().ok_or(Stop::Inapplicable)?;
    require_not_generic(&node)?;

    let title = format!("Put `#[bean]` on `{name}`");
    let mut draft = mark(workshop, title, "bean", &source, node.syntax())?;

    // A field would start as its default, which it may lack, or which may be of no use.
    let is_filled = |field: SyntaxNode| attribute(&field, &["inject", "init"]).is_some();
    let fields = node.field_list();
    draft.safe_only_if(fields.is_none_or(|list| list.syntax().children().all(is_filled)));
    Ok(draft)
}

pub(super) fn field(workshop: &Workshop<'_>, location: Location) -> Drafted {
    let (source, ty) = workshop.find_own::<ast::Type>(location)?;
    let is_field = |it: &SyntaxNode| matches!(it.kind(), RECORD_FIELD | TUPLE_FIELD);
    let field = ty
        .syntax()
        .ancestors()
        .find(is_field)
        .ok_or(Stop::Inapplicable)?;

    // The macro on the struct takes it by its name, so it needs no import.
    let mut draft = Draft::new("Put `#[inject]` on the field".to_owned());
    draft.edit(&source, attribute_on(&source, &field, "inject"));
    Ok(draft)
}

/// A generic item needs `each(..)` too, and only the user knows its types.
fn require_not_generic(item: &impl HasGenericParams) -> Drafted<()> {
    item.generic_param_list()
        .is_none()
        .then_some(())
        .ok_or(Stop::Inapplicable)
}

/// The attribute goes above the others, so that it sees the item before `#[async_trait]` does.
pub(super) fn mark(
    workshop: &Workshop<'_>,
    title: String,
    attribute: &str,
    source: &Source,
    item: &SyntaxNode,
) -> Drafted {
    let mut draft = Draft::new(title);
    let attribute = workshop.spell_ours(&mut draft, attribute, source.position(item))?;

    draft.edit(source, attribute_on(source, item, &attribute));
    Ok(draft)
}

pub(super) fn attribute_on(source: &Source, item: &SyntaxNode, attribute: &str) -> Splice {
    let start = code_start(item);
    let gap = separator(&source.text, start, " ");
    Splice::insert(start, format!("#[{attribute}]{gap}"))
}
