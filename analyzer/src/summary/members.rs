//! Generics, fields, signatures and the members of traits and impls.

use std::borrow::Cow;

use cdi_grammar::{Receiver, Unproxied, implies_sized, stands_for_async};
use ra_ap_syntax::SyntaxKind::*;
use ra_ap_syntax::T;
use smol_str::ToSmolStr;

use super::attributes::{Attrs, conditions_on};
use super::borrows::returns_borrow;
use super::data::{
    Constant, Field, Function, GenericParameter, Generics, Member, MemberKind, Variant,
};
use super::expressions::is_expr;
use super::types::{Path, TypeRef, bounds, name, type_child};
use crate::cfg::CfgOptions;
use crate::files::Anchors;
use crate::syntax::Node;

/// The longest value of a constant that is kept, in bytes.
const LONGEST_VALUE: usize = 2048;

pub(crate) fn generics(item: Node<'_>) -> Generics {
    let Some(list) = item.child(GENERIC_PARAM_LIST) else {
        return Generics::default();
    };

    let parameter = |node: Node<'_>| {
        let default = match node.kind() {
            TYPE_PARAM => type_child(node).map(TypeRef::read),
            CONST_PARAM => node
                .child(CONST_ARG)
                .map(|it| TypeRef::Const(it.text().into())),
            _ => return None,
        };
        let ident = node.child(NAME)?;
        Some(GenericParameter {
            name: name(ident),
            bounds: bounds(node)
                .into_iter()
                .chain(bounds_on(item, ident.text()))
                .collect(),
            is_const: node.kind() == CONST_PARAM,
            default,
        })
    };
    Generics {
        parameters: list.children().filter_map(parameter).collect(),
        has_lifetimes: list.has(LIFETIME_PARAM),
    }
}

/// The bounds that the `where` clause of `item` puts on the type `subject`.
pub(super) fn bounds_on(item: Node<'_>, subject: &str) -> impl Iterator<Item = Path> {
    let predicates = item
        .child(WHERE_CLAUSE)
        .into_iter()
        .flat_map(Node::children);
    predicates
        .filter(move |&predicate| type_child(predicate).is_some_and(|it| it.text() == subject))
        .flat_map(bounds)
}

pub(super) fn fields(item: Node<'_>, is_marked: bool, anchors: &mut Anchors) -> Box<[Field]> {
    let list = item
        .child(RECORD_FIELD_LIST)
        .or_else(|| item.child(TUPLE_FIELD_LIST));
    let nodes = list.into_iter().flat_map(Node::children);
    let nodes = nodes.filter(|node| matches!(node.kind(), RECORD_FIELD | TUPLE_FIELD));
    let may_be_extractor = (item.children_of(ATTR)).any(|it| it.text().contains("FromRequest"));
    if !is_marked && !may_be_extractor && !nodes.clone().any(|node| node.has(ATTR)) {
        return Box::default();
    }

    let read =
        |(position, node): (usize, Node<'_>)| field(node, node.child(NAME), position, anchors);
    nodes.enumerate().map(read).collect()
}

fn field(node: Node<'_>, ident: Option<Node<'_>>, position: usize, anchors: &mut Anchors) -> Field {
    let ty = type_child(node).unwrap_or(node);
    Field {
        name: ident.map_or_else(|| position.to_smolstr(), name),
        attrs: Attrs::read([node], anchors),
        ty: TypeRef::within(node),
        // The name comes right before the type, which is how an editor finds it from a point.
        name_anchor: anchors.add(ident.unwrap_or(ty).range()),
        type_anchor: anchors.add(ty.range()),
    }
}

/// The fields or parameters that no `cfg` removes, with the positions that they then have.
pub(crate) fn configured<'f>(fields: &'f [Field], options: &CfgOptions) -> Cow<'f, [Field]> {
    let is_kept = |field: &&Field| !field.attrs.rule_out(options);
    if fields.iter().all(|field| is_kept(&field)) {
        return Cow::Borrowed(fields);
    }

    let renumber = |(position, field): (usize, &Field)| Field {
        name: match field.name.parse::<usize>() {
            Ok(_) => position.to_smolstr(),
            Err(_) => field.name.clone(),
        },
        ..field.clone()
    };
    fields
        .iter()
        .filter(is_kept)
        .enumerate()
        .map(renumber)
        .collect()
}

pub(super) fn constant(node: Node<'_>) -> Constant {
    let value = node
        .children()
        .find(|&child| is_expr(child))
        .map(Node::text);
    Constant {
        ty: TypeRef::within(node),
        value: value
            .filter(|text| text.len() <= LONGEST_VALUE)
            .map(Into::into),
    }
}

pub(super) fn variants(item: Node<'_>) -> Box<[Variant]> {
    let read = |node: Node<'_>| {
        let discriminant = node
            .children()
            .find(|&it| it.kind() == CONST_ARG || is_expr(it));
        Some(Variant {
            name: name(node.child(NAME)?),
            attrs: Attrs::of_conditions(&Vec::from_iter(conditions_on(node))),
            discriminant: discriminant.map(|it| it.text().into()),
        })
    };
    let nodes = item
        .child(VARIANT_LIST)
        .into_iter()
        .flat_map(Node::children);
    nodes.filter_map(read).collect()
}

/// The members of a trait: all of them if it is marked, or else its constants.
pub(super) fn of_trait(item: Node<'_>, is_marked: bool, anchors: &mut Anchors) -> Box<[Member]> {
    members(item, |node| is_marked || node.kind() == CONST, anchors)
}

/// The members of an impl that can bear on wiring by themselves.
pub(super) fn of_impl(item: Node<'_>, anchors: &mut Anchors) -> Box<[Member]> {
    let is_wanted = |node: Node<'_>| match node.kind() {
        FN => node.has(ATTR) || may_be_called(node),
        kind => kind != MACRO_CALL,
    };
    members(item, is_wanted, anchors)
}

fn members(
    item: Node<'_>,
    is_wanted: impl Fn(Node<'_>) -> bool,
    anchors: &mut Anchors,
) -> Box<[Member]> {
    let nodes = item
        .child(ASSOC_ITEM_LIST)
        .into_iter()
        .flat_map(Node::children);
    (nodes.filter(|&node| is_wanted(node)))
        .filter_map(|node| member(node, anchors))
        .collect()
}

fn member(node: Node<'_>, anchors: &mut Anchors) -> Option<Member> {
    let ident = match node.kind() {
        FN | CONST | TYPE_ALIAS => node.child(NAME)?,
        // A half-typed member looks like a macro call without input.
        MACRO_CALL if node.has(TOKEN_TREE) => node.child(PATH)?,
        _ => return None,
    };

    let attrs = Attrs::read([node], anchors);
    let kind = match node.kind() {
        FN => MemberKind::Function(function(node, attrs.has_macro(), anchors)),
        CONST => MemberKind::Constant(constant(node)),
        MACRO_CALL => MemberKind::Unproxied(Unproxied::MacroCall),
        _ if needs_sized(node) => MemberKind::Unproxied(Unproxied::SizedType),
        _ => MemberKind::Type(TypeRef::within(node)),
    };
    Some(Member {
        name: name(ident),
        attrs,
        kind,
        name_anchor: anchors.add(ident.range()),
        extent: anchors.add(node.range()),
    })
}

fn needs_sized(member: Node<'_>) -> bool {
    bounds_on(member, "Self").any(|bound| implies_sized(bound.last()))
}

/// Whether a function without attributes of its own may still get values from the container.
fn may_be_called(function: Node<'_>) -> bool {
    let Some(list) = function.child(PARAM_LIST) else {
        return false;
    };
    let may_be_handler =
        !list.has(SELF_PARAM) && (function.has(T![async]) || list.text().contains("Inject"));
    may_be_handler || list.children().any(|parameter| parameter.has(ATTR))
}

pub(super) fn function(node: Node<'_>, is_marked: bool, anchors: &mut Anchors) -> Function {
    let list = node.child(PARAM_LIST);
    let own = list.and_then(|list| list.child(SELF_PARAM));
    let returned = node.child(RET_TYPE);
    let is_recorded = is_marked || may_be_called(node);

    let parameter = |(position, node): (usize, Node<'_>)| {
        let ident = node
            .child(IDENT_PAT)
            .and_then(|pattern| pattern.child(NAME));
        field(node, ident, position, anchors)
    };
    let parameters = list
        .filter(|_| is_recorded)
        .into_iter()
        .flat_map(|it| it.children_of(PARAM));
    let generics = node.child(GENERIC_PARAM_LIST);
    let mut signature = list.into_iter().chain(returned).flat_map(Node::descendants);

    let awaited = returned
        .filter(|_| own.is_some() && !needs_sized(node))
        .and_then(future_output);

    Function {
        receiver: own.map_or(Receiver::None, receiver),
        is_async: node.has(T![async]) || awaited.is_some(),
        is_unsafe: node.has(T![unsafe]),
        has_body: node.has(BLOCK_EXPR),
        has_type_parameters: generics.is_some_and(|it| it.has(TYPE_PARAM) || it.has(CONST_PARAM)),
        has_impl_trait: is_recorded && signature.any(|it| it.kind() == IMPL_TRAIT_TYPE),
        needs_sized: needs_sized(node),
        returns_borrow: (own.zip(awaited.or(returned)))
            .is_some_and(|(own, returned)| returns_borrow(node, own, returned)),
        parameters: parameters.enumerate().map(parameter).collect(),
        returns: returned.filter(|_| is_recorded).map(TypeRef::within),
    }
}

/// The `Output = T` of a return type that makes its method an `async fn` in all but name.
fn future_output<'t>(returned: Node<'t>) -> Option<Node<'t>> {
    let bounds = returned.child(IMPL_TRAIT_TYPE)?.child(TYPE_BOUND_LIST)?;
    let last_segment = |bound: Node<'t>| bound.child(PATH_TYPE)?.child(PATH)?.child(PATH_SEGMENT);
    let name = |bound| {
        last_segment(bound)
            .and_then(|it| it.child(NAME_REF))
            .unwrap_or(bound)
            .text()
    };

    let all = bounds.children_of(TYPE_BOUND);
    let output = (all.clone()).find_map(|it| {
        last_segment(it)?
            .child(GENERIC_ARG_LIST)?
            .child(ASSOC_TYPE_ARG)
    });
    output.filter(|_| stands_for_async(&Vec::from_iter(all.map(name))))
}

pub(crate) fn receiver(own: Node<'_>) -> Receiver {
    let is_to_self =
        |reference: &Node<'_>| type_child(*reference).is_some_and(|it| it.text() == "Self");
    let reference = own.child(REF_TYPE).filter(is_to_self).unwrap_or(own);

    match (reference.has(T![&]), reference.has(T![mut])) {
        (true, false) => Receiver::Shared,
        (true, true) => Receiver::Mutable,
        (false, _) => Receiver::Other,
    }
}
