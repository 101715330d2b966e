//! The keys of an attribute, and the declarations that they name.

use cdi_rules::model::ScopeKind;
use serde_json::{Map, Value as Json};

use super::{Site, Subject, This};
use crate::context::{BeforeDestroyed, Destroyed, Initialized};
use crate::erased::{Erased, TypeKey, Value};
use crate::error::Error;
use crate::qualifiers::{self, Annotation, Qualifiers};

pub enum Key {
    Scope(fn() -> DeclaredScope),
    Qualifiers(&'static [DeclaredQualifier]),
    Name(&'static str),
    Named,
    Stereotypes(&'static [fn() -> &'static DeclaredStereotype]),
    Bindings(&'static [fn() -> Annotation]),
    Interceptors(&'static [TypeKey]),
    Alternative,
    Reserve,
    Priority(i32),
    Specializes(fn() -> TypeKey),
    Typed(&'static [TypeKey]),
    Eager,
    Constructor,
    Vetoed,
    Serializable(Passivation),
    View(Option<View>),
}

/// Serializes an instance.
pub type View = fn(&Value) -> Result<Json, Error>;

/// How the state of a `serializable` bean is saved and loaded.
#[derive(Clone, Copy)]
pub enum Passivation {
    /// A struct is made and injected as ever, and then its other fields are overwritten.
    Fields {
        save: fn(&Value, &mut Map<String, Json>) -> Result<(), Error>,
        load: fn(This<'_>, &mut Map<String, Json>) -> Result<(), Error>,
    },
    /// A product is saved whole, and loading it takes the place of its producer.
    Whole {
        save: View,
        load: fn(Json) -> Result<Erased, Error>,
    },
    /// A product whose type serde does not know.
    Impossible,
}

pub enum DeclaredQualifier {
    Default,
    Any,
    New,
    Name(&'static str),
    Value(fn() -> Annotation),
}

/// `#[bindings(..)]` and `#[interceptors(..)]` on a method.
pub struct Binders {
    pub bindings: &'static [fn() -> Annotation],
    pub interceptors: &'static [TypeKey],
}

#[derive(Clone, Copy)]
pub struct DeclaredScope {
    pub(crate) ty: TypeKey,
    pub(crate) name: &'static str,
    pub(crate) kind: ScopeKind,
    /// [`Initialized`], [`BeforeDestroyed`] and [`Destroyed`] for this scope.
    pub(crate) events: [(TypeKey, Subject<'static>); 3],
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a stereotype",
    note = "mark the struct `#[stereotype]`"
)]
pub trait Stereotype {
    fn declaration() -> &'static DeclaredStereotype;
}

pub struct DeclaredStereotype {
    pub ty: TypeKey,
    pub module: &'static str,
    pub ident: &'static str,
    pub site: Site,
    pub keys: &'static [Key],
}

impl DeclaredQualifier {
    pub(crate) fn evaluate(all: &[Self]) -> Qualifiers {
        let evaluate = |declared: &Self| match *declared {
            Self::Default => qualifiers::Entry::Default,
            Self::Any => qualifiers::Entry::Any,
            Self::New => qualifiers::Entry::New,
            Self::Name(name) => qualifiers::Entry::Name(name.into()),
            Self::Value(value) => qualifiers::Entry::Value(value()),
        };
        Qualifiers(all.iter().map(evaluate).collect())
    }
}

impl Binders {
    pub const NONE: Self = Self {
        bindings: &[],
        interceptors: &[],
    };
}

impl DeclaredScope {
    pub fn of<S: 'static>(name: &'static str, kind: ScopeKind) -> Self {
        fn event<E: Send + Sync>(event: &'static E) -> (TypeKey, Subject<'static>) {
            (TypeKey::of::<E>(), Subject::of(event))
        }

        Self {
            ty: TypeKey::of::<S>(),
            name,
            kind,
            events: [
                event(Initialized::<S>::EVENT),
                event(BeforeDestroyed::<S>::EVENT),
                event(Destroyed::<S>::EVENT),
            ],
        }
    }
}
