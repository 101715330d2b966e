//! Injection points.

use super::{Location, ObstacleId, PointId, Qualifier, SmolStr, TypeId};

/// An injected field or parameter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Point {
    /// Its name without `r#`; for a tuple field or a pattern that is no plain name, its position
    /// among the fields, or among the parameters after `self`, from 0.
    pub ident: SmolStr,
    /// Its type. A message about the point stands on the line where that starts.
    pub location: Location,
    /// What it asks for.
    pub form: Form,
    /// The `T` of the form; for a built-in without one, the built-in's own type.
    pub ty: TypeId,
    /// The qualifiers as written. None means `default`.
    pub qualifiers: Vec<Qualifier>,
    /// Whether it is marked `#[delegate]`.
    pub is_delegate: bool,
    /// Set when its type is not known, or it may not exist.
    pub doubt: Option<ObstacleId>,
}

/// A call that asks the running container for a bean. It gets what boot has made active, and
/// changes nothing about the wiring.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LookupSite {
    /// The path of the function that makes the call.
    pub function: SmolStr,
    /// The name of that function.
    pub location: Location,
    /// The crate in which its `Instance` is injected, whose descriptor then applies to it.
    pub from: Option<SmolStr>,
    /// Whether it can wait for the bean's creation.
    pub is_async: bool,
    /// Whether it fails without a bean. An [`Instance`](Form::Instance) that does has qualifiers
    /// which only running the program tells.
    pub needs_a_bean: bool,
    /// The path of the `#[injectable]` that it fills. Its point then asks for nothing.
    pub target: Option<SmolStr>,
    /// What it asks for, under the name of the method.
    pub point: PointId,
}

/// What an injection point asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    /// `Arc<T>`.
    Shared,
    /// `Option<Arc<T>>`.
    Optional,
    /// `Vec<Arc<T>>`.
    All,
    /// Any other `T`, which gets a clone.
    Cloned,
    /// `Current<T>`.
    Current,
    /// `Instance<T>`.
    Instance,
    /// `Event<T>`.
    Event,
    /// `InjectionPoint`.
    InjectionPoint,
    /// `EventMetadata`.
    EventMetadata,
    /// `Conversation`.
    Conversation,
    /// `Container`.
    Container,
}

impl Point {
    /// A point with no qualifiers.
    pub fn new(ident: impl Into<SmolStr>, location: Location, form: Form, ty: TypeId) -> Self {
        Self {
            ident: ident.into(),
            location,
            form,
            ty,
            qualifiers: Vec::new(),
            is_delegate: false,
            doubt: None,
        }
    }
}

impl Form {
    /// Whether the container fills it without resolving a bean.
    pub fn is_built_in(self) -> bool {
        !self.is_immediate() && !matches!(self, Self::Current | Self::Instance)
    }

    /// Whether the bean, or a proxy of it, is handed over at injection time.
    pub fn is_immediate(self) -> bool {
        matches!(
            self,
            Self::Shared | Self::Optional | Self::All | Self::Cloned
        )
    }

    /// Whether having no bean is an error.
    pub fn needs_a_bean(self) -> bool {
        matches!(self, Self::Shared | Self::Cloned | Self::Current)
    }

    /// Whether it asks for beans, and is content with none.
    pub fn may_go_without(self) -> bool {
        matches!(self, Self::Optional | Self::All | Self::Instance)
    }

    /// Whether having several beans is fine.
    pub fn takes_many(self) -> bool {
        matches!(self, Self::All | Self::Instance)
    }
}
