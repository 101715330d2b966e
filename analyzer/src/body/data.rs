//! The lowered form.

use std::ops::Index;
use std::sync::Arc;

use super::cases::{Case, Given};
use crate::cfg::Cfg;
use crate::summary::{Literal, Name, Path, ScopeId, TypeRef};

/// The parameters and code of a function, the value of a constant, or what a macro call gave.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Body {
    pub(super) exprs: Vec<Expr>,
    pub(super) patterns: Vec<Pattern>,
    /// Without `self`.
    pub(crate) parameters: Vec<PatternId>,
    /// Nothing for a method that a trait only declares.
    pub(crate) root: Option<ExprId>,
    /// The sets of arguments that the attributes of a test give it.
    pub(crate) cases: Vec<Case>,
    /// For each parameter, what its attributes say of its value.
    pub(crate) given: Vec<Given>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ExprId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PatternId(pub(super) u32);

/// A call or an arm, by its position among those of its body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Site(pub(crate) u16);

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Expr {
    /// With the type that its suffix gives it.
    Literal(Literal, Option<Name>),
    Path(Box<ValuePath>, Site),
    Call {
        callee: ExprId,
        arguments: Box<[ExprId]>,
        site: Site,
    },
    Method(Box<MethodCall>),
    Macro(Box<MacroCall>),
    Field(ExprId, Name),
    Index(ExprId, ExprId),
    Record {
        path: Box<ValuePath>,
        fields: Box<[(Name, ExprId)]>,
        rest: Option<ExprId>,
    },
    Tuple(Box<[ExprId]>),
    Array(Box<[ExprId]>),
    Unary(Unary, ExprId),
    Binary(Binary, ExprId, ExprId),
    Cast(ExprId, Box<TypeRef>),
    Assign(ExprId, ExprId),
    Block(Box<Block>),
    Closure(Box<Closure>),
    /// `match`, and `if` as a match on its condition.
    Match(ExprId, Box<[Arm]>),
    /// `let` in a chain of conditions.
    Let(PatternId, ExprId),
    /// `loop`, `while` as a loop around an `if`, and `for`.
    Loop(Box<Loop>),
    Jump(Jump, Option<ExprId>),
    /// What has `cfg` attributes.
    Configured(Box<[Cfg]>, ExprId),
    /// Anything else, and what is half typed, with the expressions in it.
    Other(Box<[ExprId]>),
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct ValuePath {
    /// All its segments, unless it starts with `<A as B>::`.
    pub(crate) path: Option<Path>,
    /// What stands before its last segment, read as a type.
    pub(crate) owner: Option<TypeRef>,
    pub(crate) name: Name,
    /// The arguments of its last segment.
    pub(crate) generics: Box<[TypeRef]>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct MethodCall {
    pub(crate) receiver: ExprId,
    pub(crate) name: Name,
    pub(crate) generics: Box<[TypeRef]>,
    pub(crate) arguments: Box<[ExprId]>,
    /// From its name to the end of its arguments.
    pub(crate) site: Site,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct MacroCall {
    pub(crate) path: Path,
    /// The text between its brackets.
    pub(crate) input: Arc<str>,
    /// The expressions that this text has, for a macro that is not expanded.
    pub(crate) arguments: Box<[ExprId]>,
    pub(crate) site: Site,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unary {
    Borrow,
    BorrowMut,
    Deref,
    Not,
    Negate,
    Await,
    Try,
    /// An `async` block, which is where its `return` and `?` lead.
    Async,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binary {
    And,
    Or,
    Equal,
    /// `+` and its relatives.
    Arithmetic,
    /// `+=` and its relatives.
    Update,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Block {
    pub(crate) label: Option<Name>,
    /// The scope of its items in the summary, if it has any.
    pub(crate) scope: Option<ScopeId>,
    pub(crate) statements: Box<[Statement]>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Statement {
    Let(Let),
    /// Which one gives the block its value shows only once `cfg`s are known.
    Expr {
        expr: ExprId,
        has_semicolon: bool,
    },
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Let {
    pub(crate) conditions: Box<[Cfg]>,
    pub(crate) pattern: PatternId,
    pub(crate) ty: Option<TypeRef>,
    pub(crate) value: Option<ExprId>,
    pub(crate) otherwise: Option<ExprId>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Closure {
    pub(crate) parameters: Box<[(PatternId, Option<TypeRef>)]>,
    pub(crate) returns: Option<TypeRef>,
    pub(crate) body: ExprId,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Arm {
    pub(crate) conditions: Box<[Cfg]>,
    pub(crate) pattern: PatternId,
    pub(crate) guard: Option<ExprId>,
    /// Nothing for the `else` that an `if` lacks, whose site is then that of the `if`.
    pub(crate) body: Option<ExprId>,
    pub(crate) site: Site,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Loop {
    pub(crate) label: Option<Name>,
    /// The `pattern in items` of a `for`.
    pub(crate) over: Option<(PatternId, ExprId)>,
    pub(crate) body: ExprId,
    pub(crate) site: Site,
}

/// With its label.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Jump {
    Return,
    Break(Option<Name>),
    Continue(Option<Name>),
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Pattern {
    Any,
    /// A new local, unless the name is that of a constant or variant.
    Name {
        name: Name,
        is_mutable: bool,
        inner: Option<PatternId>,
    },
    Literal(Literal),
    /// A tuple, struct, variant or constant. The fields of a tuple are named after their positions.
    Record {
        path: Option<Box<ValuePath>>,
        fields: Box<[(Name, PatternId)]>,
    },
    Or(Box<[PatternId]>),
    /// A range, slice or macro, with the patterns in it.
    Other(Box<[PatternId]>),
}

impl Body {
    pub(crate) const EMPTY: &Self = &Self {
        exprs: Vec::new(),
        patterns: Vec::new(),
        parameters: Vec::new(),
        root: None,
        cases: Vec::new(),
        given: Vec::new(),
    };
}

impl PatternId {
    /// The `_` that every body has.
    pub(crate) const ANY: Self = Self(u32::MAX);
}

impl Index<ExprId> for Body {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.exprs[id.0 as usize]
    }
}

impl Index<PatternId> for Body {
    type Output = Pattern;

    fn index(&self, id: PatternId) -> &Pattern {
        self.patterns.get(id.0 as usize).unwrap_or(&Pattern::Any)
    }
}
