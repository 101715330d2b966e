//! Whether a method returns a borrow of `self`.

use cdi_grammar::{hides_a_lifetime, outlived};
use ra_ap_syntax::SyntaxKind::*;

use super::types::name;
use crate::syntax::Node;

/// Whether the type that `function` has `returned` borrows from its receiver `own`.
pub(super) fn returns_borrow(function: Node<'_>, own: Node<'_>, returned: Node<'_>) -> bool {
    let named = own.child(REF_TYPE).unwrap_or(own).child(LIFETIME);
    let of_self = named.map(|it| outlived(it.text(), &lifetime_bounds(function)));
    borrows(returned, &of_self.unwrap_or_default(), true)
}

/// Each `'a: 'b`, as a pair.
fn lifetime_bounds(function: Node<'_>) -> Vec<(&str, &str)> {
    let lists = [GENERIC_PARAM_LIST, WHERE_CLAUSE].map(|kind| function.child(kind));
    let mut pairs = Vec::new();

    for entry in lists.into_iter().flatten().flat_map(Node::children) {
        let mut lifetimes = entry
            .descendants()
            .filter(|it| it.kind() == LIFETIME)
            .map(Node::text);
        if let Some(longer) = lifetimes.next().filter(|_| entry.has(LIFETIME)) {
            pairs.extend(lifetimes.map(|shorter| (longer, shorter)));
        }
    }
    pairs
}

/// Whether a part of a return type has the elided lifetime of `self`, or one named in `of_self`.
fn borrows(node: Node<'_>, of_self: &[&str], elision_means_self: bool) -> bool {
    let is_borrow = match node.kind() {
        REF_TYPE => elision_means_self && !node.has(LIFETIME),
        PATH_SEGMENT => elision_means_self && has_hidden_lifetime(node),
        LIFETIME if node.text() == "'_" => elision_means_self,
        LIFETIME => of_self.contains(&node.text()),
        _ => false,
    };

    // `fn(&T) -> &U` and `Fn(&T) -> &U` elide lifetimes of their own.
    let is_signature = node.kind() == FN_PTR_TYPE || node.has(PARENTHESIZED_ARG_LIST);
    let elision_means_self = elision_means_self && !is_signature;
    is_borrow
        || node
            .children()
            .any(|child| borrows(child, of_self, elision_means_self))
}

fn has_hidden_lifetime(segment: Node<'_>) -> bool {
    let arguments = segment.child(GENERIC_ARG_LIST);
    arguments.is_some_and(|it| it.has(TYPE_ARG) && !it.has(LIFETIME_ARG))
        && segment
            .child(NAME_REF)
            .is_some_and(|it| hides_a_lifetime(&name(it)))
}
