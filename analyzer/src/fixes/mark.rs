//! Putting `#[bean]` on an impl or a struct, `#[inject]` on a field, and `#[interface]` on a trait.

use cdi_rules::model::{Location, Shape, TypeId};
use ra_ap_syntax::SyntaxKind::{RECORD_FIELD, TUPLE_FIELD};
use ra_ap_syntax::ast::{self, HasGenericParams, HasName, HasTypeBounds};
use ra_ap_syntax::{AstNode, SyntaxNode};

use super::draft::{Draft, Drafted};
use super::layout::{Splice, separator};
use super::source::{Source, attribute, code_start};
use super::stop::Stop;
use super::workshop::Workshop;
use crate::declarations::interfaces::{dispatched, is_marker_path};
use crate::summary::{Context, ItemKind, Summary, summarize};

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

pub(super) fn interface(workshop: &Workshop<'_>, ty: TypeId) -> Drafted {
    let (source, node) = workshop.find_own::<ast::Trait>(workshop.definition_of(ty)?)?;
    let ty = &workshop.wiring().model().types[ty];
    let name = node.name().ok_or(Stop::Inapplicable)?;

    // `dyn Trait + Send` has no proxy whatever the trait is.
    let is_marked = attribute(node.syntax(), &["interface"]).is_some();
    if is_marked || ty.name.contains(" + ") || !has_proxyable_methods(&node) {
        return Err(Stop::Inapplicable);
    }

    let title = format!("Put `#[interface]` on `{name}`");
    let mut draft = mark(workshop, title, "interface", &source, node.syntax())?;
    draft.safe_only_if(has_proxyable_supertraits(workshop, &source, &node)?);
    Ok(draft)
}

/// Reads the trait as the analyzer will once it is marked.
fn has_proxyable_methods(node: &ast::Trait) -> bool {
    let marked = format!("#[interface]\n{node}");
    let summary = summarize(&marked, Context::Items).summary;
    let mut items = summary.scope(Summary::TOP).items.iter();

    items.any(|&id| match &summary.item(id).kind {
        ItemKind::Trait(it) => it
            .members
            .iter()
            .filter_map(dispatched)
            .all(|it| it.is_ok()),
        _ => false,
    })
}

fn has_proxyable_supertraits(
    workshop: &Workshop<'_>,
    source: &Source,
    node: &ast::Trait,
) -> Drafted<bool> {
    let types = &workshop.wiring().model().types;
    let is_interface = |path: &str| {
        let mut interfaces = types
            .rows()
            .filter(|it| matches!(it.shape, Shape::Interface { .. }));
        interfaces.any(|it| it.name.strip_prefix("dyn ") == Some(path))
    };

    let at = source.position(node.syntax());
    let bounds = node
        .type_bound_list()
        .into_iter()
        .flat_map(|list| list.bounds());
    for bound in bounds.filter_map(|bound| bound.ty()) {
        let supertrait =
            workshop
                .analysis
                .resolve(workshop.deployment.id, at, &bound.to_string())?;
        if !supertrait
            .map(|it| it.path())
            .is_some_and(|it| is_marker_path(&it) || is_interface(&it))
        {
            return Ok(false);
        }
    }
    Ok(node.where_clause().is_none())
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

    draft.edit(source, attribute_on(source, item, &attribute));
    Ok(draft)
}

pub(super) fn attribute_on(source: &Source, item: &SyntaxNode, attribute: &str) -> Splice {
    let start = code_start(item);
    let gap = separator(&source.text, start, " ");
    Splice::insert(start, format!("#[{attribute}]{gap}"))
}
