//! The keys of an attribute, and the declarations that they name.

use crate::annotations::{Annotation, DeclaredScope, Entry, Qualifiers, Stereotype};
use crate::erased::TypeKey;
use crate::plan::catalog::{Passivation, Site, View};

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
    Lazy,
    Constructor,
    Vetoed,
    Serializable(Passivation),
    Formerly(&'static [&'static str]),
    View(Option<View>),
    Unsaved(&'static [&'static str]),
}

pub enum DeclaredQualifier {
    Default,
    Any,
    New,
    Name(&'static str),
    Value(fn() -> Annotation),
}

/// `#[bindings(..)]`, `#[interceptors(..)]` and `#[exempt]` on a method.
pub struct Binders {
    pub bindings: &'static [fn() -> Annotation],
    pub interceptors: &'static [TypeKey],
    pub exempt: Option<&'static [TypeKey]>,
}

/// How a [`Stereotype`] was declared.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a stereotype",
    note = "mark the struct `#[stereotype]`"
)]
pub trait DeclaresStereotype: Stereotype {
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
            Self::Default => Entry::Default,
            Self::Any => Entry::Any,
            Self::New => Entry::New,
            Self::Name(name) => Entry::Name(name.into()),
            Self::Value(value) => Entry::Value(value()),
        };
        Qualifiers(all.iter().map(evaluate).collect())
    }
}

impl Binders {
    pub const NONE: Self = Self {
        bindings: &[],
        interceptors: &[],
        exempt: None,
    };
}
