//! The rows of a summary.

use std::sync::Arc;

use cdi_grammar::{Receiver, Unproxied};
use ra_ap_syntax::{TextRange, TextSize};
use smol_str::SmolStr;

use super::attributes::Attrs;
use super::types::{Name, Path, TypeRef};
use crate::cfg::{Cfg, CfgOptions};
use crate::files::Anchor;
use crate::limits::Limit;
use crate::syntax::Sign;

/// The declarations of a file, or of what a macro call expands to.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Summary {
    pub(super) items: Vec<Row>,
    pub(super) scopes: Vec<Scope>,
    pub(crate) bodies: Vec<BodyRow>,
    /// The `#![..]` attributes.
    pub(crate) attrs: Attrs,
    /// The limit that kept the text from being read, which leaves the summary empty.
    pub(crate) exceeded: Option<Limit>,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Row {
    pub(super) item: Arc<Item>,
    /// What the anchors of the item count from. It is kept outside the item, which so stays equal
    /// when another is added above it.
    pub(super) base: Anchor,
}

/// A function, constant or static, whose text is read when a question needs it.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct BodyRow {
    /// Itself, or the impl or trait that has it.
    pub(crate) item: ItemId,
    pub(crate) scope: ScopeId,
    pub(crate) name: Name,
    /// Its extent, with its name after that. It counts from the top of the text.
    pub(crate) anchor: Anchor,
    /// Those of a member, apart from its item's.
    pub(crate) conditions: Box<[Cfg]>,
    pub(crate) is_member: bool,
    /// Whether it has a call that may boot a container, look a bean up or fire an event.
    pub(crate) may_ask: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ItemId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ScopeId(pub(super) u32);

/// The top of the text, an inline module, or a block that has items.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Scope {
    pub(crate) items: Vec<ItemId>,
    pub(crate) marks: Vec<Mark>,
}

/// A [`Sign`] with the conditions under which it counts.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Mark {
    pub(crate) sign: Sign,
    pub(crate) conditions: Vec<Cfg>,
    /// It counts from the top of the text.
    pub(crate) anchor: Anchor,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Item {
    /// Empty for the kinds that have none.
    pub(crate) name: Name,
    pub(crate) visibility: Visibility,
    pub(crate) attrs: Attrs,
    pub(crate) generics: Generics,
    pub(crate) kind: ItemKind,
    /// Whether it has a syntax error.
    pub(crate) is_broken: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum ItemKind {
    /// Its fields are recorded only when it, or one of them, has an attribute macro.
    Struct(Box<[Field]>),
    Enum(Box<[Variant]>),
    Union,
    Trait(Trait),
    Impl(Impl),
    Alias(TypeRef),
    Function(Function),
    Constant(Constant),
    /// `mod m { .. }`, or `mod m;` without a scope.
    Module(Option<ScopeId>),
    Block(ScopeId),
    Use(Box<[Import]>),
    /// `extern crate this as name`.
    ExternCrate(Name),
    /// `macro_rules!`, with the text between its outer brackets.
    MacroRules(Arc<str>),
    MacroCall(MacroCall),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Visibility {
    Private,
    Public,
    /// `pub(crate)`, `pub(super)` or `pub(in path)`.
    Within(Box<[Name]>),
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Generics {
    /// The type and const parameters.
    pub(crate) parameters: Box<[GenericParameter]>,
    pub(crate) has_lifetimes: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct GenericParameter {
    pub(crate) name: Name,
    pub(crate) is_const: bool,
    pub(crate) default: Option<TypeRef>,
    /// Its traits, those of the `where` clause included.
    pub(crate) bounds: Box<[Path]>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Variant {
    pub(crate) name: Name,
    /// Only its `cfg`s.
    pub(crate) attrs: Attrs,
    /// The text after its `=`.
    pub(crate) discriminant: Option<SmolStr>,
}

/// A field, or a parameter other than `self`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Field {
    /// Its name, or else its position.
    pub(crate) name: Name,
    pub(crate) attrs: Attrs,
    pub(crate) ty: TypeRef,
    pub(crate) name_anchor: Anchor,
    pub(crate) type_anchor: Anchor,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Trait {
    pub(crate) supertraits: Box<[Path]>,
    /// Only its constants, unless the trait has an attribute macro.
    pub(crate) members: Box<[Member]>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Impl {
    pub(crate) self_type: TypeRef,
    pub(crate) trait_path: Option<Path>,
    /// The constants and types, and the functions that the container might call.
    pub(crate) members: Box<[Member]>,
}

/// An item of a trait or impl.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Member {
    pub(crate) name: Name,
    pub(crate) attrs: Attrs,
    pub(crate) kind: MemberKind,
    pub(crate) name_anchor: Anchor,
    pub(crate) extent: Anchor,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum MemberKind {
    Function(Function),
    Constant(Constant),
    Type(TypeRef),
    /// What bears on wiring only in that an `#[interface]` cannot have it.
    Unproxied(Unproxied),
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Function {
    pub(crate) receiver: Receiver,
    pub(crate) is_async: bool,
    pub(crate) is_unsafe: bool,
    pub(crate) has_body: bool,
    /// Whether it has type or const parameters.
    pub(crate) has_type_parameters: bool,
    pub(crate) has_impl_trait: bool,
    /// Whether it has `where Self: Sized`.
    pub(crate) needs_sized: bool,
    /// Whether its return type borrows from `self`.
    pub(crate) returns_borrow: bool,
    /// Recorded, like `returns`, only when the container might call the function.
    pub(crate) parameters: Box<[Field]>,
    pub(crate) returns: Option<TypeRef>,
}

/// A `const` or `static`.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Constant {
    pub(crate) ty: TypeRef,
    /// The text of its value, unless that is too long to be a qualifier, name or priority.
    pub(crate) value: Option<SmolStr>,
}

/// One leaf of a `use` tree.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Import {
    pub(crate) path: Path,
    pub(crate) kind: ImportKind,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum ImportKind {
    Named(Name),
    /// `a::{self}`, which imports only from the namespace of types.
    Module(Name),
    Glob,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct MacroCall {
    pub(crate) path: Path,
    /// The text between its brackets.
    pub(crate) input: Arc<str>,
}

impl Summary {
    pub(crate) const TOP: ScopeId = ScopeId(0);

    pub(crate) fn item(&self, id: ItemId) -> &Arc<Item> {
        &self.items[id.0 as usize].item
    }

    /// What the anchors of the item count from.
    pub(crate) fn base(&self, id: ItemId) -> Anchor {
        self.items[id.0 as usize].base
    }

    pub(crate) fn scope(&self, id: ScopeId) -> &Scope {
        &self.scopes[id.0 as usize]
    }

    /// The scope of the block or inline module that starts at `offset`, given the `ranges`.
    pub(crate) fn block_at(&self, ranges: &[TextRange], offset: TextSize) -> Option<ScopeId> {
        self.items.iter().find_map(|row| match row.item.kind {
            ItemKind::Block(scope) | ItemKind::Module(Some(scope)) => {
                (ranges.get(row.base.0 as usize)?.start() == offset).then_some(scope)
            }
            _ => None,
        })
    }

    /// A summary of nothing.
    pub(crate) fn empty(exceeded: Option<Limit>) -> Self {
        Self {
            scopes: vec![Scope::default()],
            exceeded,
            ..Self::default()
        }
    }
}

impl Item {
    /// The whole item, attributes included.
    pub(crate) const EXTENT: Anchor = Anchor(0);
    /// Its name; for an impl the type after `for`, and for a macro call the path.
    pub(crate) const NAME: Anchor = Anchor(1);
    /// The input of a macro call.
    pub(crate) const INPUT: Anchor = Anchor(2);

    /// Those that are recorded, if it is an impl or trait.
    pub(crate) fn members(&self) -> &[Member] {
        match &self.kind {
            ItemKind::Impl(Impl { members, .. }) | ItemKind::Trait(Trait { members, .. }) => {
                members
            }
            _ => &[],
        }
    }

    /// Itself if it is a function, or else its recorded function `name`.
    pub(crate) fn function(&self, name: &str) -> Option<&Function> {
        if let ItemKind::Function(function) = &self.kind {
            return Some(function);
        }
        self.members().iter().find_map(|member| match &member.kind {
            MemberKind::Function(function) if member.name == name => Some(function),
            _ => None,
        })
    }
}

impl Impl {
    /// Its `type Name = ..;` members that no `cfg` rules out.
    pub(crate) fn associated_types<'a>(
        &'a self,
        options: &'a CfgOptions,
    ) -> impl Iterator<Item = (&'a Name, &'a TypeRef)> {
        self.members.iter().filter_map(|member| match &member.kind {
            MemberKind::Type(ty) if !member.attrs.rule_out(options) => Some((&member.name, ty)),
            _ => None,
        })
    }
}
