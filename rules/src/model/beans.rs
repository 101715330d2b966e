//! Declarations that make a bean.

use super::{
    Bindings, Effects, Home, Location, ObstacleId, PointId, Qualifier, ScopeId, SmolStr, TypeId,
};

/// A bean as it was declared. `each(..)` gives one of these for every instantiation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bean {
    /// The module that holds the declaration, as `module_path!()` gives it but without `r#`.
    pub module: SmolStr,
    /// The name of the struct, function, field or constant, without `r#`.
    pub ident: SmolStr,
    /// Which instantiation of a generic struct this is, from [`cdi_grammar::instantiation`].
    pub instantiation: Option<SmolStr>,
    /// Its name.
    pub location: Location,
    /// What kind of declaration it is.
    pub kind: BeanKind,
    /// The struct, or the type that is produced or supplied.
    pub ty: TypeId,
    /// The keys of its attribute.
    pub attributes: Attributes,
    /// The injected fields of a struct, or the parameters of a producer.
    pub points: Vec<PointId>,
    /// Set when the bean may not exist, or may differ from what is recorded here.
    pub doubt: Option<ObstacleId>,
}

/// What kind of declaration makes a bean.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum BeanKind {
    /// `#[bean] struct`.
    Struct,
    /// `#[produces]`.
    Producer(Producer),
    /// A value that the program hands over. Declared on a struct, it can have `#[bean] impl`s.
    Supplied {
        /// Whether it is `#[bean(supplied)] struct` rather than `supplied!(Type)`.
        is_struct: bool,
        /// The type of the value, which for a trait object is an `Arc` of it.
        value: TypeId,
    },
    /// Added by an extension, and named after it.
    Synthetic(Effects),
    /// A test's stand-in for every bean that has its type and qualifiers.
    Override,
    /// `#[interceptor] struct`.
    Interceptor,
    /// `#[decorator] struct`.
    Decorator,
}

/// What is particular to a producer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Producer {
    /// Where it is declared.
    pub home: Home,
    /// The item type of the function, by which `specializes` names it. Fields and constants
    /// have none.
    pub function: Option<TypeId>,
    /// What calling it involves.
    pub effects: Effects,
}

/// The keys of `#[bean(..)]` and its relatives, as written.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[expect(missing_docs, reason = "named after the keys")]
pub struct Attributes {
    pub scope: Option<ScopeId>,
    pub qualifiers: Vec<Qualifier>,
    pub name: Option<Name>,
    pub stereotypes: Vec<TypeId>,
    pub bindings: Bindings,
    pub interceptors: Vec<TypeId>,
    pub alternative: bool,
    pub reserve: bool,
    pub priority: Option<i32>,
    /// Set when `priority` is given but could not be evaluated; it is then `Some(0)`.
    pub priority_doubt: Option<ObstacleId>,
    /// A struct, or the item type of a producer function.
    pub specializes: Option<TypeId>,
    pub typed: Option<Vec<TypeId>>,
    /// What an extension gives a synthetic bean besides its own type. No key spells it.
    pub more_types: Vec<TypeId>,
    pub eager: bool,
    pub lazy: bool,
    pub constructor: bool,
    pub serializable: bool,
    pub vetoed: bool,
    /// For a stand-in, whether it goes inside the wrappers of the bean that it replaces.
    pub is_wrapped: bool,
    /// For a wrapper that is not `serializable`, the fields that may [hold state](cdi_grammar::Holding)
    /// and are neither injected nor `#[transient]`.
    pub unsaved: Vec<SmolStr>,
}

/// How a bean asks for a name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Name {
    /// `named`.
    Derived,
    /// `name = "x"`.
    Given(SmolStr),
}

/// An extension's removal of a bean.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Veto {
    /// Removes every declared bean whose struct or product is this type.
    pub ty: TypeId,
    /// The path of the extension.
    pub by: SmolStr,
}

impl Bean {
    /// A bean with no keys and no injection points.
    pub fn new(
        module: impl Into<SmolStr>,
        ident: impl Into<SmolStr>,
        location: Location,
        kind: BeanKind,
        ty: TypeId,
    ) -> Self {
        Self {
            module: module.into(),
            ident: ident.into(),
            instantiation: None,
            location,
            kind,
            ty,
            attributes: Attributes::default(),
            points: Vec::new(),
            doubt: None,
        }
    }

    /// Whether it is declared on a struct, which `#[bean] impl`s can then belong to.
    pub fn is_struct(&self) -> bool {
        matches!(
            self.kind,
            BeanKind::Struct
                | BeanKind::Supplied {
                    is_struct: true,
                    ..
                }
        ) || self.is_wrapper()
    }

    /// Whether it is an interceptor or a decorator, and so never injected.
    pub fn is_wrapper(&self) -> bool {
        matches!(self.kind, BeanKind::Interceptor | BeanKind::Decorator)
    }

    /// Whether a decorator whose delegate matches it wraps it.
    pub(crate) fn can_be_decorated(&self) -> bool {
        matches!(self.kind, BeanKind::Struct | BeanKind::Supplied { .. })
    }

    /// Its producer, if it is one.
    pub fn producer(&self) -> Option<&Producer> {
        match &self.kind {
            BeanKind::Producer(producer) => Some(producer),
            _ => None,
        }
    }
}
