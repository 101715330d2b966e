//! Paths and types as they are written.

use std::fmt;

use ra_ap_parser::TopEntryPoint;
use ra_ap_syntax::SyntaxKind::*;
use ra_ap_syntax::{AstNode, T, ast};
use smol_str::SmolStr;

use crate::limits;
use crate::syntax::{Node, Tree};

/// An identifier, without `r#`.
pub(crate) type Name = SmolStr;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Path {
    /// Whether it starts with `::`.
    pub(crate) is_global: bool,
    pub(crate) segments: Box<[Name]>,
    /// The arguments of the last segment that has any, without lifetimes.
    pub(crate) args: Box<[GenericArg]>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum GenericArg {
    Type(TypeRef),
    /// `Item = T`.
    Binding(Name, TypeRef),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TypeRef {
    Path(Path),
    Dyn(Box<[Path]>),
    Reference {
        is_mutable: bool,
        target: Box<TypeRef>,
    },
    Tuple(Box<[TypeRef]>),
    Slice(Box<TypeRef>),
    /// The element and the length.
    Array(Box<[TypeRef; 2]>),
    /// `fn(A) -> B`, as the parameters and then the result.
    Function(Box<[TypeRef]>),
    /// The text of an array length or const argument.
    Const(SmolStr),
    /// The text of a type that only rustc can work out, such as `<A as B>::C` or `ty!()`.
    Opaque(SmolStr),
    TooDeep,
}

impl Path {
    pub(crate) fn plain(segments: impl IntoIterator<Item = Name>) -> Self {
        Self {
            segments: segments.into_iter().collect(),
            ..Self::default()
        }
    }

    pub(crate) fn last(&self) -> &str {
        self.segments.last().map_or("", Name::as_str)
    }

    /// All but its last segment, with its arguments.
    pub(crate) fn parent(&self) -> Option<Self> {
        let (_, prefix) = self
            .segments
            .split_last()
            .filter(|(_, prefix)| !prefix.is_empty())?;
        Some(Self {
            segments: prefix.into(),
            ..self.clone()
        })
    }

    /// Its only segment.
    pub(crate) fn as_name(&self) -> Option<&Name> {
        match &*self.segments {
            [name] if !self.is_global => Some(name),
            _ => None,
        }
    }

    /// Reads a `PATH` node, unless it starts with `<T>::`.
    pub(super) fn read(node: Node<'_>) -> Option<Self> {
        Self::read_at(node, 0)
    }

    fn read_at(node: Node<'_>, depth: usize) -> Option<Self> {
        let mut path = Self::default();
        let mut segments = Vec::new();

        let outwards = std::iter::successors(Some(node), |node| node.child(PATH));
        for segment in outwards.filter_map(|node| node.child(PATH_SEGMENT)) {
            segments.push(name(segment.child(NAME_REF)?));
            path.is_global = segment.children().next()?.kind() == T![::];
            if path.args.is_empty() {
                path.args = arguments(segment, depth);
            }
        }

        segments.reverse();
        path.segments = segments.into();
        (!path.segments.is_empty()).then_some(path)
    }
}

impl TypeRef {
    /// Reads `text`, unless it is no type.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let tree = Tree::parse(text, &[], &TopEntryPoint::Type).ok()?;
        (!tree.has_errors() && is_type(tree.root())).then(|| Self::read(tree.root()))
    }

    pub(crate) fn as_path(&self) -> Option<&Path> {
        match self {
            Self::Path(path) => Some(path),
            _ => None,
        }
    }

    /// Reads the first type among the children of `parent`.
    pub(super) fn within(parent: Node<'_>) -> Self {
        Self::within_at(parent, 0)
    }

    pub(super) fn read(node: Node<'_>) -> Self {
        Self::read_at(node, 0)
    }

    fn within_at(parent: Node<'_>, depth: usize) -> Self {
        match type_child(parent) {
            Some(node) => Self::read_at(node, depth + 1),
            None => Self::Opaque("_".into()),
        }
    }

    fn read_at(node: Node<'_>, depth: usize) -> Self {
        if depth > limits::NESTING {
            return Self::TooDeep;
        }
        let inner = || Self::within_at(node, depth);

        let known = match node.kind() {
            PATH_TYPE => type_path(node, depth).map(Self::Path),
            PAREN_TYPE | FOR_TYPE => Some(inner()),
            NEVER_TYPE => Some(Self::Path(Path::plain(["!".into()]))),
            DYN_TRAIT_TYPE => bounds_at(node, depth).map(Self::Dyn),
            SLICE_TYPE => Some(Self::Slice(Box::new(inner()))),
            ARRAY_TYPE => node
                .child(CONST_ARG)
                .map(|length| Self::Array(Box::new([inner(), Self::Const(length.text().into())]))),
            REF_TYPE => Some(Self::Reference {
                is_mutable: node.has(T![mut]),
                target: Box::new(inner()),
            }),
            TUPLE_TYPE => {
                let fields = node.children().filter(|&child| is_type(child));
                Some(Self::Tuple(
                    fields.map(|it| Self::read_at(it, depth + 1)).collect(),
                ))
            }
            FN_PTR_TYPE => node.child(PARAM_LIST).map(|list| {
                let parameters = list.children_of(PARAM).map(|it| Self::within_at(it, depth));
                Self::Function(parameters.chain([result(node, depth)]).collect())
            }),
            _ => None,
        };
        known.unwrap_or_else(|| Self::Opaque(node.text().into()))
    }
}

pub(super) fn name(node: Node<'_>) -> Name {
    let text = node.text();
    text.strip_prefix("r#").unwrap_or(text).into()
}

pub(super) fn is_type(node: Node<'_>) -> bool {
    ast::Type::can_cast(node.kind())
}

pub(super) fn type_child(parent: Node<'_>) -> Option<Node<'_>> {
    parent.children().find(|&child| is_type(child))
}

/// The traits in the `TYPE_BOUND_LIST` of `parent`.
pub(super) fn bounds(parent: Node<'_>) -> Box<[Path]> {
    bounds_at(parent, 0).unwrap_or_default()
}

fn bounds_at(parent: Node<'_>, depth: usize) -> Option<Box<[Path]>> {
    let bounds = parent.child(TYPE_BOUND_LIST)?.children_of(TYPE_BOUND);
    bounds
        .filter(|bound| !bound.has(T![?]))
        .filter_map(type_child)
        .map(|bound| match TypeRef::read_at(bound, depth + 1) {
            TypeRef::Path(path) => Some(path),
            _ => None,
        })
        .collect()
}

fn type_path(node: Node<'_>, depth: usize) -> Option<Path> {
    Path::read_at(node.child(PATH)?, depth)
}

/// The type after the `->` of `parent`.
fn result(parent: Node<'_>, depth: usize) -> TypeRef {
    match parent.child(RET_TYPE) {
        Some(returned) => TypeRef::within_at(returned, depth),
        None => TypeRef::Tuple(Box::default()),
    }
}

fn arguments(segment: Node<'_>, depth: usize) -> Box<[GenericArg]> {
    let read = |argument: Node<'_>| TypeRef::within_at(argument, depth);

    if let Some(list) = segment.child(PARENTHESIZED_ARG_LIST) {
        let inputs = TypeRef::Tuple(list.children_of(TYPE_ARG).map(read).collect());
        let output = GenericArg::Binding("Output".into(), result(segment, depth));
        return [GenericArg::Type(inputs), output].into();
    }

    let written = segment
        .child(GENERIC_ARG_LIST)
        .into_iter()
        .flat_map(Node::children);
    written
        .filter_map(|argument| match argument.kind() {
            TYPE_ARG => Some(GenericArg::Type(read(argument))),
            CONST_ARG => Some(GenericArg::Type(TypeRef::Const(argument.text().into()))),
            ASSOC_TYPE_ARG => Some(GenericArg::Binding(
                name(argument.child(NAME_REF)?),
                read(argument),
            )),
            _ => None,
        })
        .collect()
}

impl fmt::Display for Path {
    /// Writes the segments alone.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.segments.join("::"))
    }
}
