//! A small application, described apart from the language that it will be written in.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::departure::Departure;

/// Shrinking works on the serialized form, so every part derives the same traits.
macro_rules! parts {
    ($($item:item)*) => {
        $(#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)] $item)*
    };
}

macro_rules! ids {
    ($($name:ident $prefix:literal)*) => {
        $(
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
            pub(super) struct $name(pub(super) u32);

            impl fmt::Display for $name {
                fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                    write!(f, "{}{}", $prefix, self.0)
                }
            }
        )*
    };
}

// Each shows as the name of its item, which is the same in both languages.
ids! {
    BeanId "B"
    StereotypeId "S"
    InterceptorId "X"
    DecoratorId "D"
    ProducerId "make"
    DisposerId "dispose"
    ObserverId "on"
    PointId "p"
    EventId "e"
}

parts! {
    #[derive(Default)]
    pub(super) struct Wiring {
        /// Its place in the sequence of its seed, which names its module.
        pub(super) number: u32,
        pub(super) beans: Vec<Bean>,
        pub(super) producers: Vec<Producer>,
        pub(super) interceptors: Vec<Interceptor>,
        pub(super) decorators: Vec<Decorator>,
        pub(super) observers: Vec<Observer>,
        pub(super) disposers: Vec<Disposer>,
        pub(super) stereotypes: Vec<Stereotype>,
        /// The fields of `Main`, the bean that makes the calls whose order is compared.
        pub(super) probes: Vec<Point>,
        /// What `Main` fires.
        pub(super) events: Vec<Firing>,
        pub(super) descriptor: Descriptor,
        /// What was taken out of it because it cannot be compared.
        pub(super) left_out: Vec<Departure>,
    }

    /// What struct beans and producers have in common.
    #[derive(Default)]
    pub(super) struct Attributes {
        pub(super) scope: Option<Scope>,
        pub(super) qualifiers: Vec<Qualifier>,
        pub(super) name: Option<Name>,
        pub(super) stereotypes: Vec<StereotypeId>,
        pub(super) alternative: bool,
        pub(super) priority: Option<u32>,
        pub(super) typed: Option<Vec<Type>>,
    }

    pub(super) struct Bean {
        pub(super) id: BeanId,
        pub(super) attributes: Attributes,
        pub(super) impls: Vec<Impl>,
        /// Its superclass in Java, which it needs in order to specialize a bean or a producer.
        pub(super) parent: Option<BeanId>,
        pub(super) specializes: bool,
        pub(super) vetoed: bool,
        pub(super) serializable: bool,
        pub(super) bindings: Vec<Binding>,
        pub(super) interceptors: Vec<InterceptorId>,
        /// Whether `points` are parameters of a constructor, and not fields.
        pub(super) constructor: bool,
        pub(super) points: Vec<Point>,
        pub(super) initializer: Vec<Point>,
    }

    pub(super) struct Impl {
        pub(super) of: Trait,
        /// The bindings of the trait's method.
        pub(super) bindings: Vec<Binding>,
    }

    pub(super) struct Producer {
        /// Shared with the producer that it specializes.
        pub(super) id: ProducerId,
        pub(super) home: Home,
        pub(super) is_field: bool,
        pub(super) ty: Type,
        pub(super) attributes: Attributes,
        pub(super) specializes: bool,
        pub(super) points: Vec<Point>,
    }

    pub(super) struct Disposer {
        pub(super) id: DisposerId,
        pub(super) home: Home,
        pub(super) ty: Type,
        pub(super) qualifiers: Vec<Qualifier>,
        pub(super) points: Vec<Point>,
    }

    pub(super) struct Observer {
        pub(super) id: ObserverId,
        pub(super) home: Home,
        pub(super) event: EventType,
        pub(super) qualifiers: Vec<Qualifier>,
        pub(super) priority: Option<u32>,
        pub(super) if_exists: bool,
        pub(super) points: Vec<Point>,
    }

    pub(super) struct Interceptor {
        pub(super) id: InterceptorId,
        pub(super) bindings: Vec<Binding>,
        pub(super) priority: Option<u32>,
        pub(super) points: Vec<Point>,
    }

    pub(super) struct Decorator {
        pub(super) id: DecoratorId,
        pub(super) of: Trait,
        pub(super) qualifiers: Vec<Qualifier>,
        pub(super) priority: Option<u32>,
        pub(super) points: Vec<Point>,
    }

    pub(super) struct Stereotype {
        pub(super) id: StereotypeId,
        pub(super) scope: Option<Scope>,
        pub(super) named: bool,
        pub(super) alternative: bool,
        pub(super) priority: Option<u32>,
        pub(super) bindings: Vec<Binding>,
        pub(super) stereotypes: Vec<StereotypeId>,
    }

    pub(super) struct Point {
        pub(super) id: PointId,
        pub(super) form: Form,
        pub(super) ty: Type,
        pub(super) qualifiers: Vec<Qualifier>,
    }

    pub(super) struct Firing {
        pub(super) id: EventId,
        pub(super) event: EventType,
        pub(super) qualifiers: Vec<Qualifier>,
    }

    #[derive(Default)]
    pub(super) struct Descriptor {
        /// Whether Rust reads the beans.xml that Weld reads, and not a beans.toml.
        pub(super) is_xml: bool,
        pub(super) alternatives: Vec<Item>,
        pub(super) interceptors: Vec<Item>,
        pub(super) decorators: Vec<Item>,
        pub(super) exclude: Vec<Item>,
    }

    /// What an entry of a descriptor names.
    #[derive(Copy)]
    pub(super) enum Item {
        Bean(BeanId),
        Stereotype(StereotypeId),
        Interceptor(InterceptorId),
        Decorator(DecoratorId),
        Missing,
    }

    #[derive(Copy)]
    pub(super) enum Home {
        Free,
        Static(BeanId),
        Instance(BeanId),
    }

    #[derive(Copy)]
    pub(super) enum Type {
        Dyn(Trait),
        Struct(BeanId),
        Value,
        /// A product that has `dyn Right` among its bean types.
        Widget,
    }

    /// All but `Plain` are interfaces, and `Left` is the supertrait of `Sub`.
    #[derive(Copy)]
    pub(super) enum Trait { Left, Right, Sub, Plain }

    /// `News` is a trait of `Saved`.
    #[derive(Copy)]
    pub(super) enum EventType { Saved, Deleted, News }

    #[derive(Copy)]
    pub(super) enum Form { Shared, Cloned, Instance, All, Current }

    #[derive(Copy)]
    pub(super) enum Scope { Dependent, Singleton, Application, Request, Session }

    pub(super) enum Name { Derived, Given(String) }

    pub(super) enum Qualifier {
        Default,
        Any,
        Fast,
        Safe,
        Region { code: u32, note: u32 },
        Name(String),
    }

    /// `Audited` brings `Logged` along.
    #[derive(Copy)]
    pub(super) enum Binding { Logged, Audited, Guarded { level: u32, note: u32 } }
}

impl Bean {
    pub(super) fn all_points(&self) -> impl Iterator<Item = &Point> {
        self.points.iter().chain(&self.initializer)
    }

    pub(super) fn implements(&self, of: Trait) -> bool {
        self.impls.iter().any(|it| it.of == of)
    }

    /// Its struct and its traits, before `typed` restricts them.
    pub(super) fn own_types(&self) -> Vec<Type> {
        let traits = self.impls.iter().map(|it| Type::Dyn(it.of));
        [Type::Struct(self.id)].into_iter().chain(traits).collect()
    }

    pub(super) fn types(&self) -> Vec<Type> {
        let typed = self.attributes.typed.clone();
        typed.unwrap_or_else(|| self.own_types())
    }
}

impl Producer {
    /// Its path within the wiring's module.
    pub(super) fn label(&self) -> String {
        match self.home.owner() {
            Some(owner) => format!("{owner}::{}", self.id),
            None => self.id.to_string(),
        }
    }

    pub(super) fn types(&self) -> Vec<Type> {
        match (&self.attributes.typed, self.ty) {
            (Some(typed), _) => typed.clone(),
            (None, Type::Widget) => vec![Type::Widget, Type::Dyn(Trait::Right)],
            (None, ty) => vec![ty],
        }
    }
}

impl Observer {
    /// Its priority, or that of an observer which states none.
    pub(super) fn rank(&self) -> u32 {
        self.priority.unwrap_or(2500)
    }
}

impl Home {
    pub(super) fn owner(self) -> Option<BeanId> {
        match self {
            Self::Free => None,
            Self::Static(owner) | Self::Instance(owner) => Some(owner),
        }
    }
}

impl Trait {
    /// The method that it declares itself.
    pub(super) fn method(self) -> Option<&'static str> {
        match self {
            Self::Left => Some("left"),
            Self::Right => Some("right"),
            Self::Sub => Some("sub"),
            Self::Plain => None,
        }
    }

    pub(super) fn with_supertraits(self) -> Vec<Self> {
        match self {
            Self::Sub => vec![Self::Left, Self::Sub],
            _ => vec![self],
        }
    }
}

impl Type {
    pub(super) fn is_interface(self) -> bool {
        matches!(self, Self::Dyn(of) if of != Trait::Plain)
    }

    /// The methods that can be called on it.
    pub(super) fn methods(self) -> Vec<&'static str> {
        let Self::Dyn(of) = self else {
            return Vec::new();
        };
        let traits = of.with_supertraits();
        traits.into_iter().filter_map(Trait::method).collect()
    }
}

impl Form {
    pub(super) fn takes_many(self) -> bool {
        matches!(self, Self::Instance | Self::All)
    }
}

impl Scope {
    pub(super) fn is_normal(self) -> bool {
        !matches!(self, Self::Dependent | Self::Singleton)
    }

    /// Its name in both languages.
    pub(super) fn name(self) -> String {
        let suffix = if self.is_normal() { "Scoped" } else { "" };
        format!("{self:?}{suffix}")
    }
}

impl fmt::Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bean(id) => id.fmt(f),
            Self::Stereotype(id) => id.fmt(f),
            Self::Interceptor(id) => id.fmt(f),
            Self::Decorator(id) => id.fmt(f),
            Self::Missing => f.write_str("Missing"),
        }
    }
}
