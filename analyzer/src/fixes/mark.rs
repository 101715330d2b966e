//! Putting `#[bean]` on an impl or a struct, and `#[interface]` on a trait.

use cdi_rules::model::{Location, TypeId};
use ra_ap_syntax::ast::{self, HasGenericParams, HasName};
use ra_ap_syntax::{AstNode, SyntaxNode};

use super::draft::{Draft, Drafted, Stop};
use super::layout::{Splice, separator};
use super::source::{Source, code_start};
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
    let fields = node
        .field_list()
        .map_or(0, |list| list.syntax().children().count());
    draft.safe_only_if(fields == 0);
    Ok(draft)
}

pub(super) fn interface(workshop: &Workshop<'_>, ty: TypeId) -> Drafted {
    let location = workshop.wiring().model().types[ty].location;
    let (source, node) = workshop.find_own::<ast::Trait>(location.ok_or(Stop::Inapplicable)?)?;
    let name = node.name().ok_or(Stop::Inapplicable)?;

    let title = format!("Put `#[interface]` on `{name}`");
    mark(workshop, title, "interface", &source, node.syntax())
}

/// A generic item needs `each(..)` too, and only the user knows its types.
fn require_not_generic(item: &impl HasGenericParams) -> Drafted<()> {
    item.generic_param_list()
        .is_none()
        .then_some(())
        .ok_or(Stop::Inapplicable)
}

/// The attribute goes above the others, so that it sees the item before `#[async_trait]` does.
fn mark(
    workshop: &Workshop<'_>,
    title: String,
    attribute: &str,
    source: &Source,
    item: &SyntaxNode,
) -> Drafted {
    let mut draft = Draft::new(title);
    let attribute = workshop.spell_ours(&mut draft, attribute, source.position(item))?;

    let start = code_start(item);
    let gap = separator(&source.text, start, " ");
    draft.edit(
        source,
        Splice::insert(start, format!("#[{attribute}]{gap}")),
    );
    Ok(draft)
}
