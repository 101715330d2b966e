//! Impls and the functions in and around them.

use std::ops::BitOr;
use std::sync::Arc;

use cdi_grammar::Attribute;

use cdi_grammar::Phase;

use super::{Bindings, Location, ObstacleId, PointId, Qualifier, SmolStr, TypeId};

/// A `#[bean] impl`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Impl {
    /// The type after `for`.
    pub owner: TypeId,
    /// `dyn Trait`, or nothing for an inherent impl.
    pub trait_type: Option<TypeId>,
    /// The type after `for`.
    pub location: Location,
    /// The methods of the trait that it writes out. Only those that are
    /// [bound defaults](BoundMethod::is_default) need be listed.
    pub written: Arc<[SmolStr]>,
    /// Set when the impl may not exist.
    pub doubt: Option<ObstacleId>,
}

/// Where a producer, disposer or observer is declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    /// Directly in a module.
    Free,
    /// In the impl of this bean, without `self`.
    Associated(TypeId),
    /// On an instance of this bean: a method or a field.
    Instance(TypeId),
}

/// What calling a function involves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effects {
    /// It is `async`.
    pub awaits: bool,
    /// It returns a `Result`.
    pub can_fail: bool,
}

/// A function that the container calls on behalf of a bean.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Callback {
    /// The struct in whose impl it stands.
    pub owner: TypeId,
    /// Its name, without `r#`.
    pub ident: SmolStr,
    /// Its name.
    pub location: Location,
    /// When it is called.
    pub kind: CallbackKind,
    /// What calling it involves.
    pub effects: Effects,
    /// Its injected parameters.
    pub points: Vec<PointId>,
}

/// When a [`Callback`] is called.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CallbackKind {
    /// `#[inject] fn` without `self`.
    Constructor,
    /// `#[inject] fn` with `&mut self`.
    Initializer,
    /// `#[post_construct]`.
    PostConstruct,
    /// `#[pre_destroy]`.
    PreDestroy,
    /// `#[around_invoke]`, in an interceptor.
    AroundInvoke,
    /// `#[around_construct]`, in an interceptor.
    AroundConstruct,
    /// `#[around_post_construct]`, in an interceptor.
    AroundPostConstruct,
    /// `#[around_pre_destroy]`, in an interceptor.
    AroundPreDestroy,
}

/// A method with `#[bindings(..)]`, `#[interceptors(..)]` or `#[exempt]` that is no observer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BoundMethod {
    /// The struct in whose impl it stands, or the `dyn Trait` of which it is a default method.
    pub owner: TypeId,
    /// The `dyn Trait` that it implements a method of, or nothing in an inherent impl.
    pub trait_type: Option<TypeId>,
    /// Its name, without `r#`.
    pub ident: SmolStr,
    /// Its name.
    pub location: Location,
    /// Whether it is an `async fn`.
    pub is_async: bool,
    /// Whether it is the `#[inject]` constructor, whose bindings choose `around_construct`s.
    pub is_constructor: bool,
    /// `#[bindings(..)]`.
    pub bindings: Bindings,
    /// `#[interceptors(..)]`.
    pub interceptors: Vec<TypeId>,
    /// The bindings and interceptors that `#[exempt]` names. Naming none means all that are not required.
    pub exempt: Option<Vec<TypeId>>,
}

/// A `#[disposes]` function.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Disposer {
    /// The module that holds it.
    pub module: SmolStr,
    /// Its name, without `r#`.
    pub ident: SmolStr,
    /// Its name.
    pub location: Location,
    /// Where it is declared.
    pub home: Home,
    /// The `T` of its first parameter, `&T`.
    pub disposed: TypeId,
    /// `qualifiers(..)`.
    pub qualifiers: Vec<Qualifier>,
    /// What calling it involves.
    pub effects: Effects,
    /// Its other parameters.
    pub points: Vec<PointId>,
    /// Set when it may not exist, or may differ from what is recorded here.
    pub doubt: Option<ObstacleId>,
}

/// An `#[observes]` function.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Observer {
    /// The module that holds it.
    pub module: SmolStr,
    /// Its name, without `r#`.
    pub ident: SmolStr,
    /// Its name.
    pub location: Location,
    /// Where it is declared.
    pub home: Home,
    /// The `E` of its first parameter, `&E`.
    pub event: TypeId,
    /// `qualifiers(..)`.
    pub qualifiers: Vec<Qualifier>,
    /// `priority = N`. Lower goes first, and the default is [`Observer::DEFAULT_PRIORITY`].
    pub priority: Option<i32>,
    /// `during = ..`.
    pub phase: Phase,
    /// `if_exists`.
    pub if_exists: bool,
    /// What calling it involves.
    pub effects: Effects,
    /// `#[bindings(..)]` on the method.
    pub bindings: Bindings,
    /// `#[interceptors(..)]` on the method.
    pub interceptors: Vec<TypeId>,
    /// As [`BoundMethod::exempt`].
    pub exempt: Option<Vec<TypeId>>,
    /// Its other parameters.
    pub points: Vec<PointId>,
}

/// `#[event] impl Trait for E`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EventImpl {
    /// `E`.
    pub event: TypeId,
    /// `dyn Trait`.
    pub trait_type: TypeId,
}

/// A call of `fire` or `fire_async`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Firing {
    /// The call.
    pub location: Location,
    /// The type of the event.
    pub event: TypeId,
    /// The injection point that its `Event` comes from, if that is known.
    pub point: Option<PointId>,
    /// Those of that point and of each `select`, if all of them are known.
    pub qualifiers: Option<Vec<Qualifier>>,
    /// Whether it is `fire_async`.
    pub is_async: bool,
}

/// A struct or function that gets injected without being a bean, such as a web handler.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Target {
    /// Its defining path.
    pub path: SmolStr,
    /// Its name.
    pub location: Location,
    /// Whether injection into it can await.
    pub is_async: bool,
    /// Its injected fields or parameters.
    pub points: Vec<PointId>,
}

impl BoundMethod {
    /// Whether it stands in an `#[interface]` rather than in an impl.
    pub fn is_default(&self) -> bool {
        self.trait_type == Some(self.owner)
    }
}

impl Home {
    /// The struct in which the member is declared.
    pub fn owner(self) -> Option<TypeId> {
        match self {
            Self::Free => None,
            Self::Associated(owner) | Self::Instance(owner) => Some(owner),
        }
    }

    /// Whether calling the member takes an instance of its owner.
    pub fn needs_instance(self) -> bool {
        matches!(self, Self::Instance(_))
    }
}

impl BitOr for Effects {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self {
            awaits: self.awaits || other.awaits,
            can_fail: self.can_fail || other.can_fail,
        }
    }
}

impl CallbackKind {
    /// The attribute that marks it.
    pub fn attribute(self) -> Attribute {
        match self {
            Self::Constructor | Self::Initializer => Attribute::Inject,
            Self::PostConstruct => Attribute::PostConstruct,
            Self::PreDestroy => Attribute::PreDestroy,
            Self::AroundInvoke => Attribute::AroundInvoke,
            Self::AroundConstruct => Attribute::AroundConstruct,
            Self::AroundPostConstruct => Attribute::AroundPostConstruct,
            Self::AroundPreDestroy => Attribute::AroundPreDestroy,
        }
    }

    /// Whether it runs while an instance of its own bean is being made.
    pub fn is_part_of_creation(self) -> bool {
        matches!(
            self,
            Self::Constructor | Self::Initializer | Self::PostConstruct
        )
    }

    /// Whether it wraps something that another bean does.
    pub fn is_around(self) -> bool {
        !self.is_part_of_creation() && self != Self::PreDestroy
    }
}

impl Observer {
    /// Whether it has `#[bindings(..)]`, `#[interceptors(..)]` or `#[exempt]`.
    pub(crate) fn chooses_interceptors(&self) -> bool {
        !self.bindings.is_empty() || !self.interceptors.is_empty() || self.exempt.is_some()
    }

    /// The priority of an observer that states none: CDI's `APPLICATION + 500`.
    pub const DEFAULT_PRIORITY: i32 = 2500;
}
