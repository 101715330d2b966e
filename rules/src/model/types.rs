//! What the rules need to know about a Rust type.

use std::sync::Arc;

use super::{Location, ObstacleId, SmolStr, TypeId};

/// A Rust type that a declaration mentions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Type {
    /// Its full spelling, for messages: `dyn shop::Repo<shop::User>`.
    pub name: SmolStr,
    /// Whether a proxy can stand in for it.
    pub shape: Shape,
    /// Where it, or the trait behind it, is declared with one of our attributes.
    pub location: Option<Location>,
}

/// Whether a proxy can stand in for a type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    /// `dyn Trait` for a proxyable `#[interface]`.
    Interface {
        /// Its methods, with those of the interfaces it extends.
        methods: Arc<[InterfaceMethod]>,
        /// The interfaces it extends, directly or not, as `dyn` types.
        supertraits: Arc<[TypeId]>,
    },
    /// No proxy can implement it.
    Final(Unproxyable),
    /// The front end cannot tell.
    Unknown(ObstacleId),
}

/// A method of an interface.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InterfaceMethod {
    /// Its name, without `r#`.
    pub name: SmolStr,
    /// Whether it is an `async fn`, with or without `#[async_trait]`.
    pub is_async: bool,
}

/// Why no proxy can implement a type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unproxyable {
    /// It is not a trait object.
    Concrete,
    /// It is a trait object whose trait lacks `#[interface]`.
    PlainTrait,
    /// It is an `#[interface]` with a method that does not take `&self`.
    Receiver {
        /// The method.
        method: SmolStr,
    },
    /// It is an `#[interface]` with a method that returns a borrow of `self`.
    Borrows {
        /// The method.
        method: SmolStr,
    },
    /// It is an `#[interface]` that extends a trait which no proxy can implement.
    Supertrait {
        /// The supertrait.
        name: SmolStr,
    },
}

impl Type {
    /// A type that is no trait object.
    pub fn concrete(name: impl Into<SmolStr>) -> Self {
        Self {
            name: name.into(),
            shape: Shape::Final(Unproxyable::Concrete),
            location: None,
        }
    }
}

impl Unproxyable {
    /// The reason, as a clause about the type.
    pub fn describe(&self) -> String {
        match self {
            Self::Concrete => "only a trait object can be proxied".to_owned(),
            Self::PlainTrait => "the trait is not an `#[interface]`".to_owned(),
            Self::Receiver { method } => format!("its method `{method}` does not take `&self`"),
            Self::Borrows { method } => format!("its method `{method}` returns a borrow of `self`"),
            Self::Supertrait { name } => format!("its supertrait `{name}` cannot be proxied"),
        }
    }
}

impl Shape {
    /// The methods that a proxy would forward.
    pub fn methods(&self) -> &[InterfaceMethod] {
        match self {
            Self::Interface { methods, .. } => methods,
            Self::Final(_) | Self::Unknown(_) => &[],
        }
    }

    /// The interfaces that this one extends.
    pub fn supertraits(&self) -> &[TypeId] {
        match self {
            Self::Interface { supertraits, .. } => supertraits,
            Self::Final(_) | Self::Unknown(_) => &[],
        }
    }
}
