//! Paths and types as they are written.

use std::fmt;

use ra_ap_parser::TopEntryPoint;
use ra_ap_syntax::SyntaxKind::*;
use ra_ap_syntax::{AstNode, T, ast};
use smol_str::{SmolStr, format_smolstr};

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
        /// Whether it says `'static`.
        is_static: bool,
        target: Box<TypeRef>,
    },
    Tuple(Box<[TypeRef]>),
    Slice(Box<TypeRef>),
    /// The element and the length.
    Array(Box<[TypeRef; 2]>),
    /// `fn(A) -> B`.
    Function {
        /// What stands before `fn`: `unsafe`, and an ABI other than Rust's.
        qualifiers: SmolStr,
        /// The parameters and then the result.
        parts: Box<[TypeRef]>,
    },
    /// The parameters or the result of `Fn(A) -> B`, whose lifetimes are their own.
    Signature(Box<TypeRef>),
    Associated(Box<Qualified>),
    /// The text of an array length or const argument.
    Const(SmolStr),
    /// The text of a type that only rustc can work out, such as `ty!()`.
    Opaque(SmolStr),
    TooDeep,
}

/// `<A as B>::C`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Qualified {
    pub(crate) owner: TypeRef,
    pub(crate) of_trait: Path,
    pub(crate) name: Name,
    pub(crate) text: SmolStr,
}

impl Qualified {
    /// Reads a `PATH` node, if it has this form.
    pub(crate) fn read(node: Node<'_>, depth: usize) -> Option<Box<Self>> {
        let anchor = node.child(PATH)?.child(PATH_SEGMENT)?.child(TYPE_ANCHOR)?;
        let last = node
            .child(PATH_SEGMENT)
            .filter(|it| !it.has(GENERIC_ARG_LIST))?;
        let of_trait = anchor.children().filter(|&child| is_type(child)).nth(1)?;

        Some(Box::new(Self {
            owner: TypeRef::within_at(anchor, depth),
            of_trait: type_path(of_trait, depth + 1)?,
            name: name(last.child(NAME_REF)?),
            text: node.text().into(),
        }))
    }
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

    /// Reads a `PATH` node, unless it starts with `<A as B>::` or with a type that is no path.
    pub(crate) fn read(node: Node<'_>) -> Option<Self> {
        Self::read_at(node, 0)
    }

    fn read_at(node: Node<'_>, depth: usize) -> Option<Self> {
        let mut path = Self::default();
        let mut segments = Vec::new();

        let outwards = std::iter::successors(Some(node), |node| node.child(PATH));
        for segment in outwards.filter_map(|node| node.child(PATH_SEGMENT)) {
            if let Some(anchor) = segment.child(TYPE_ANCHOR) {
                let inner = type_child(anchor)
                    .filter(|_| !anchor.has(T![as]) && depth < limits::NESTING)?;
                let owner = type_path(inner, depth + 1)?;
                segments.extend(owner.segments.into_iter().rev());
                (path.is_global, path.args) = (owner.is_global, owner.args);
                break;
            }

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
    pub(crate) fn within(parent: Node<'_>) -> Self {
        Self::within_at(parent, 0)
    }

    pub(crate) fn read(node: Node<'_>) -> Self {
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
            PATH_TYPE => (node
                .child(PATH)
                .and_then(|path| Qualified::read(path, depth)))
            .map(Self::Associated)
            .or_else(|| type_path(node, depth).map(Self::Path)),
            PAREN_TYPE | FOR_TYPE => Some(inner()),
            NEVER_TYPE => Some(Self::Path(Path::plain(["!".into()]))),
            DYN_TRAIT_TYPE => bounds_at(node, depth).map(Self::Dyn),
            SLICE_TYPE => Some(Self::Slice(Box::new(inner()))),
            ARRAY_TYPE => node
                .child(CONST_ARG)
                .map(|length| Self::Array(Box::new([inner(), Self::Const(length.text().into())]))),
            REF_TYPE => Some(Self::Reference {
                is_mutable: node.has(T![mut]),
                is_static: node
                    .child(LIFETIME)
                    .is_some_and(|it| it.text() == "'static"),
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
                Self::Function {
                    qualifiers: function_qualifiers(node),
                    parts: parameters.chain([result(node, depth)]).collect(),
                }
            }),
            _ => None,
        };
        known.unwrap_or_else(|| Self::Opaque(node.text().into()))
    }
}

pub(crate) fn name(node: Node<'_>) -> Name {
    let text = node.text();
    text.strip_prefix("r#").unwrap_or(text).into()
}

pub(super) fn is_type(node: Node<'_>) -> bool {
    ast::Type::can_cast(node.kind())
}

pub(crate) fn type_child(parent: Node<'_>) -> Option<Node<'_>> {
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

fn function_qualifiers(pointer: Node<'_>) -> SmolStr {
    let safety = if pointer.has(T![unsafe]) {
        "unsafe "
    } else {
        ""
    };
    let abi = pointer
        .child(ABI)
        .map(|abi| abi.text().split('"').nth(1).unwrap_or("C"));

    match abi {
        None | Some("Rust") => safety.into(),
        Some(abi) => format_smolstr!("{safety}extern \"{abi}\" "),
    }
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
        let [inputs, output] =
            [inputs, result(segment, depth)].map(|it| TypeRef::Signature(Box::new(it)));
        return [
            GenericArg::Type(inputs),
            GenericArg::Binding("Output".into(), output),
        ]
        .into();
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
