//! What is known of the value of an expression.

use std::rc::Rc;

use super::branches::{Guard, Subject};
use super::store::Location;
use super::trace::{Call, Qualifier};
use super::types;
use crate::files::Place;
use crate::limits;
use crate::summary::{Literal, Name};
use crate::types::{Head, Ty};

/// The field of a [`Kind::Record`] that has all the others, as in `..rest`.
pub(super) const REST: &str = "..";

/// A reference, a pointer of std, a lock and a future all count as what they lead to: only `ty`
/// tells them apart.
#[derive(Clone)]
pub(super) struct Value {
    pub(super) ty: Ty,
    node: Rc<Node>,
}

struct Node {
    kind: Kind,
    holds: Holds,
    /// How many parts it has, counting a shared one each time and a builder as one.
    size: usize,
}

pub(super) enum Kind {
    /// With its identity, by which two tests of it are told to agree.
    Unknown(Option<Subject>),
    /// What a derived `Default` gives.
    Default,
    Literal(Literal),
    /// The negation of an unknown `bool`.
    Not(Subject),
    /// A tuple, struct or variant.
    Record(Option<Name>, Vec<(Name, Value)>),
    /// An array, `Vec` or iterator.
    List(Vec<Value>),
    /// What a trait object was made of.
    Object(Value),
    /// `&mut`.
    Borrowed(Location),
    /// A closure or function, by its position among those of the interpreter.
    Code(usize),
    /// The first of these whose arms were all taken. If there is none, the code is not come to.
    Choice(Vec<(Guard, Value)>),
    /// What a function that was not read made of this: the same, or a wrapper of it.
    Maybe(Value),
    /// A `Result` or `Option` that has this, unless it failed, as one of these boots and lookups may.
    Attempt(Vec<AttemptId>, Value),
    /// Whether these succeeded or, with `false`, whether one failed.
    Succeeded(Vec<AttemptId>, bool),
    /// A new builder, or what a call made of an earlier one.
    Builder(Option<(Value, Call)>),
    /// What the boot at this position gave.
    Container(usize),
    /// An `Instance` or an `Event`.
    Instance(Selection),
    Qualifiers(Vec<Qualifier>),
    /// What the lookup at this position gave. Where that goes tells which type was asked for.
    Found(usize),
}

/// A boot or lookup, as something that can fail.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct AttemptId(pub(super) usize);

/// What an `Instance` asks for, apart from its type.
#[derive(Clone)]
pub(super) struct Selection {
    pub(super) boot: Option<usize>,
    /// The type of the field or parameter that it is injected into.
    pub(super) point: Option<Place>,
    pub(super) qualifiers: Option<Vec<Qualifier>>,
}

/// What a value has in it that is worth following into a function.
#[derive(Clone, Copy, Default)]
pub(super) struct Holds {
    pub(super) builder: bool,
    pub(super) container: bool,
    pub(super) code: bool,
    pub(super) outcome: bool,
}

impl Selection {
    /// That of a container.
    pub(super) fn all(boot: Option<usize>) -> Self {
        Self {
            boot,
            point: None,
            qualifiers: Some(Vec::new()),
        }
    }

    pub(super) fn injected(point: Place) -> Self {
        Self {
            boot: None,
            point: Some(point),
            qualifiers: Some(Vec::new()),
        }
    }
}

impl Holds {
    pub(super) fn and(self, other: Self) -> Self {
        Self {
            builder: self.builder || other.builder,
            container: self.container || other.container,
            code: self.code || other.code,
            outcome: self.outcome || other.outcome,
        }
    }

    pub(super) fn any(self) -> bool {
        self.builder || self.container || self.code || self.outcome
    }
}

impl Kind {
    /// The values in it. Those of a builder are none of its parts.
    pub(super) fn parts(&self) -> Vec<&Value> {
        match self {
            Self::Record(_, fields) => fields.iter().map(|(_, it)| it).collect(),
            Self::Choice(alternatives) => alternatives.iter().map(|(_, it)| it).collect(),
            Self::List(items) => items.iter().collect(),
            Self::Object(inner) | Self::Maybe(inner) | Self::Attempt(_, inner) => vec![inner],
            _ => Vec::new(),
        }
    }
}

impl Value {
    pub(super) fn new(ty: Ty, kind: Kind) -> Self {
        let own = Holds {
            builder: matches!(kind, Kind::Builder(_) | Kind::Default),
            container: matches!(kind, Kind::Container(_) | Kind::Instance(_)),
            code: matches!(kind, Kind::Code(_)),
            outcome: match &kind {
                Kind::Attempt(attempts, _) | Kind::Succeeded(attempts, _) => !attempts.is_empty(),
                _ => matches!(kind, Kind::Found(_)),
            },
        };
        let parts = kind.parts();
        let holds = parts.iter().fold(own, |all, it| all.and(it.holds()));

        // A choice of builders is only ever walked along one way.
        let is_builder = parts.iter().any(|it| it.is_builder()) && matches!(kind, Kind::Choice(_));
        let size = match is_builder {
            true => 0,
            false => parts.iter().map(|it| it.node.size.max(1)).sum::<usize>() + 1,
        };

        match size <= limits::VALUE_SIZE && ty.size() <= limits::TYPE_SIZE {
            true => Self {
                ty,
                node: Rc::new(Node { kind, holds, size }),
            },
            false if ty.size() <= limits::TYPE_SIZE => Self::of_type(ty),
            false => Self::unknown(),
        }
    }

    pub(super) fn unknown() -> Self {
        Self::of_type(types::unknown())
    }

    pub(super) fn of_type(ty: Ty) -> Self {
        Self::new(ty, Kind::Unknown(None))
    }

    pub(super) fn unit() -> Self {
        Self::of_type(types::unit())
    }

    pub(super) fn literal(literal: Literal) -> Self {
        Self::new(types::of_literal(&literal), Kind::Literal(literal))
    }

    /// `Some(payload)`, `Ok(payload)` or the like, as a value of `ty`.
    pub(super) fn variant(ty: Ty, name: &str, payload: Option<Self>) -> Self {
        let fields = payload.map(|it| (Name::new_static("0"), it));
        Self::new(ty, Kind::Record(Some(name.into()), Vec::from_iter(fields)))
    }

    /// `self` after it went through a function that was not read.
    pub(super) fn maybe(self) -> Self {
        match self.kind() {
            Kind::Maybe(_) => self,
            Kind::Unknown(_) if types::is_unknown(&self.ty) => Self::of_type(self.ty),
            _ => Self::new(types::unknown(), Kind::Maybe(self)),
        }
    }

    pub(super) fn kind(&self) -> &Kind {
        &self.node.kind
    }

    pub(super) fn holds(&self) -> Holds {
        self.node.holds
    }

    /// Whether it is a builder, or a choice of them.
    pub(super) fn is_builder(&self) -> bool {
        matches!(self.kind(), Kind::Builder(_)) || self.node.size == 0
    }

    pub(super) fn with_type(&self, ty: Ty) -> Self {
        match ty.size() <= limits::TYPE_SIZE {
            true => Self {
                ty,
                node: self.node.clone(),
            },
            false => Self::unknown(),
        }
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        match (self.kind(), other.kind()) {
            (Kind::Literal(own), Kind::Literal(others)) => own == others,
            _ => Rc::ptr_eq(&self.node, &other.node),
        }
    }

    pub(super) fn text(&self) -> Option<&Name> {
        match self.kind() {
            Kind::Literal(Literal::String(text)) => Some(text),
            _ => None,
        }
    }

    pub(super) fn truth(&self) -> Option<bool> {
        match self.kind() {
            Kind::Literal(Literal::Bool(truth)) => Some(*truth),
            _ => None,
        }
    }

    /// The field `name`, if the value is a record that spells it out.
    pub(super) fn field(&self, name: &str) -> Option<&Self> {
        let Kind::Record(_, fields) = self.kind() else {
            return None;
        };
        fields.iter().find(|(it, _)| it == name).map(|(_, it)| it)
    }

    /// What is left once code that was not followed may have changed it.
    pub(super) fn forgotten(&self) -> Self {
        match self.kind() {
            Kind::Record(variant, fields) if self.holds().any() => {
                let forget = |(name, it): &(Name, Self)| (name.clone(), it.forgotten());
                let fields = fields.iter().map(forget).collect();
                Self::new(self.ty.clone(), Kind::Record(variant.clone(), fields))
            }
            Kind::Borrowed(_) => self.clone(),
            Kind::Default => Self::of_type(self.ty.clone()),
            _ if self.holds().any() => self.clone(),
            _ => Self::of_type(self.ty.clone()),
        }
    }

    /// One value for what several arms gave. There must be at least one.
    pub(super) fn merge(alternatives: Vec<(Guard, Self)>) -> Self {
        let values = || alternatives.iter().map(|(_, it)| it);
        let first = &alternatives[0].1;
        if values().all(|it| it.is_same(first)) {
            return first.clone();
        }

        // Values of two types are on their way to becoming one trait object.
        let ty = values().fold(types::unknown(), |all, it| types::filled(&all, &it.ty));
        let is_one_type = values().all(|it| types::fits(&it.ty, &ty));
        if is_one_type && values().all(|it| matches!(it.kind(), Kind::Unknown(_))) {
            return Self::of_type(ty);
        }

        match first.kind() {
            Kind::Record(variant, fields)
                if is_one_type && values().all(|it| it.is_like(first)) =>
            {
                let merge = |(name, _): &(Name, Self)| {
                    let of = |(guard, it): &(Guard, Self)| {
                        Some((guard.clone(), it.field(name)?.clone()))
                    };
                    (
                        name.clone(),
                        Self::merge(alternatives.iter().filter_map(of).collect()),
                    )
                };
                Self::new(
                    ty,
                    Kind::Record(variant.clone(), fields.iter().map(merge).collect()),
                )
            }
            _ if is_one_type => Self::new(ty, Kind::Choice(alternatives)),
            _ => {
                let object = values().find(|it| *types::innermost(&it.ty).head() == Head::Dyn);
                let ty = object.map_or_else(types::unknown, |it| it.ty.clone());
                let typed = |(guard, it): &(Guard, Self)| match object {
                    Some(_) if it.ty != ty => (
                        guard.clone(),
                        Self::new(ty.clone(), Kind::Object(it.clone())),
                    ),
                    _ => (guard.clone(), it.clone()),
                };
                Self::new(
                    ty.clone(),
                    Kind::Choice(alternatives.iter().map(typed).collect()),
                )
            }
        }
    }

    /// Whether both are records of one variant that spell out the same fields.
    fn is_like(&self, other: &Self) -> bool {
        match (self.kind(), other.kind()) {
            (Kind::Record(own, fields), Kind::Record(others, more)) => {
                own == others
                    && fields.len() == more.len()
                    && more.iter().all(|(name, _)| self.field(name).is_some())
            }
            _ => false,
        }
    }
}
