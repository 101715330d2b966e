//! What a function takes and gives, and what a struct or enum holds.

use cdi_grammar::Receiver;
use ra_ap_parser::TopEntryPoint;
use ra_ap_syntax::SyntaxKind::*;
use ra_ap_syntax::{AstNode, ast};
use smol_str::ToSmolStr;

use super::cases::{attributes, is_case};
use crate::cfg::Cfg;
use crate::summary::read::{conditions_on, generics, name, receiver};
use crate::summary::{Generics, Name, TypeRef};
use crate::syntax::{Node, Tree, is_inert_attribute, skim};

/// The header of a function, or the type of a constant or static.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Signature {
    pub(crate) generics: Generics,
    /// Nothing for a constant or static.
    pub(crate) receiver: Option<Receiver>,
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) returns: Option<TypeRef>,
    pub(crate) caller: Caller,
}

/// A parameter other than `self`, or a field.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Parameter {
    pub(crate) conditions: Vec<Cfg>,
    /// Its name, or else its position.
    pub(crate) name: Name,
    pub(crate) ty: TypeRef,
}

/// Who calls a function without naming it, going by its attributes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Caller {
    #[default]
    Nobody,
    /// Whatever an attribute macro writes.
    Macro,
    /// The tests that have a parameter of its name, as in rstest.
    Fixture,
    /// Whoever loads the library.
    Host,
    Test,
    /// A test that passes by panicking.
    PanickingTest,
}

impl Signature {
    /// Reads the text of a function without parsing its body.
    pub(crate) fn read(text: &str) -> Self {
        match Tree::parse(text, &skim(text).skipped, &TopEntryPoint::SourceFile) {
            Ok(tree) => tree
                .root()
                .children()
                .next()
                .map(Self::of)
                .unwrap_or_default(),
            Err(_) => Self::default(),
        }
    }

    pub(super) fn of(item: Node<'_>) -> Self {
        let list = item.child(PARAM_LIST);
        let parameters = list.into_iter().flat_map(|it| it.children_of(PARAM));
        // What stands before a case of rstest is about that case alone.
        let paths: Vec<_> = attributes(item).map(|(path, _)| path).collect();
        let after_cases = paths.rsplit(|it| is_case(it)).next().unwrap_or_default();
        let is_own = |it: &Caller| {
            *it != Caller::PanickingTest
                || after_cases.len() == paths.len()
                || after_cases.contains(&"should_panic")
        };

        let metas = item.children_of(ATTR).flat_map(Node::descendants);
        let callers = metas
            .filter(|it| ast::Meta::can_cast(it.kind()))
            .map(caller)
            .filter(is_own);

        Self {
            generics: generics(item),
            receiver: list.map(|it| it.child(SELF_PARAM).map_or(Receiver::None, receiver)),
            parameters: parameters.enumerate().map(parameter).collect(),
            returns: match item.kind() {
                FN => item.child(RET_TYPE).map(TypeRef::within),
                _ => Some(TypeRef::within(item)),
            },
            caller: callers.max().unwrap_or_default(),
        }
    }

    pub(crate) fn has_receiver(&self) -> bool {
        self.receiver.is_some_and(|it| it != Receiver::None)
    }
}

fn caller(meta: Node<'_>) -> Caller {
    let Some(path) = meta.child(PATH).map(Node::text) else {
        return Caller::Nobody;
    };
    let (first, last) = (path.split(':').next(), path.rsplit(':').next());

    match last.unwrap_or_default().trim() {
        "should_panic" => Caller::PanickingTest,
        "no_mangle" | "export_name" => Caller::Host,
        "fixture" => Caller::Fixture,
        word if word.contains("test") => Caller::Test,
        _ if is_inert_attribute(first.unwrap_or_default().trim()) => Caller::Nobody,
        _ => Caller::Macro,
    }
}

fn parameter((position, node): (usize, Node<'_>)) -> Parameter {
    let ident = node.child(IDENT_PAT).unwrap_or(node).child(NAME);
    Parameter {
        conditions: conditions_on(node).collect(),
        name: ident.map_or_else(|| position.to_smolstr(), name),
        ty: TypeRef::within(node),
    }
}

/// The fields of a struct, or of one variant of an enum.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Fields {
    pub(crate) variant: Option<Name>,
    pub(crate) fields: Vec<Parameter>,
}

/// Reads the text of a struct or enum.
pub(crate) fn read_fields(text: &str) -> Vec<Fields> {
    let Ok(tree) = Tree::parse(text, &[], &TopEntryPoint::SourceFile) else {
        return Vec::new();
    };
    let Some(item) = tree.root().children().next() else {
        return Vec::new();
    };

    let of = |owner: Node<'_>| {
        let list = owner
            .child(RECORD_FIELD_LIST)
            .or(owner.child(TUPLE_FIELD_LIST));
        let nodes = list.into_iter().flat_map(Node::children);
        let nodes = nodes.filter(|it| matches!(it.kind(), RECORD_FIELD | TUPLE_FIELD));
        Fields {
            variant: owner
                .child(NAME)
                .filter(|_| owner.kind() == VARIANT)
                .map(name),
            fields: nodes.enumerate().map(parameter).collect(),
        }
    };
    match item.child(VARIANT_LIST) {
        Some(list) => list.children_of(VARIANT).map(of).collect(),
        None => vec![of(item)],
    }
}
