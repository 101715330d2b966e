//! What shapes a wiring besides the declarations.

use crate::model::{Absentee, Location, Qualifier, SmolStr, TypeId};
use crate::wiring::Wiring;

/// Reads an environment variable.
pub type Environment<'a> = &'a dyn Fn(&str) -> Option<String>;

/// Finds what would have had a type, but is not in the model.
pub type Absentees<'a> = &'a dyn Fn(&Wiring, TypeId) -> Vec<Absentee>;

/// What shapes a wiring besides the declarations. The default is a plain boot.
#[derive(Clone, Copy, Default)]
pub struct Settings<'a> {
    /// The profiles whose descriptor sections are added to the base, with commas between them.
    pub profile: Option<&'a str>,
    /// The call that chooses them.
    pub profile_location: Option<Location>,
    /// Whether to go without any profile, even the defaults, which no boot can.
    pub is_bare: bool,
    /// For the conditions of exclusions. Without it no variable is set.
    pub environment: Option<Environment<'a>>,
    /// Alternatives that the program selects for the whole application, each with its call.
    pub alternatives: &'a [(Selection, Option<Location>)],
    /// Interceptors that it enables likewise, outermost first.
    pub interceptors: &'a [(Selection, Option<Location>)],
    /// Decorators that it enables likewise, outermost first.
    pub decorators: &'a [(Selection, Option<Location>)],
    /// The values that the program hands over, unless that is not known.
    pub supplies: Option<&'a [Supply]>,
    /// When given, only what these lookups need is validated and active.
    pub roots: Option<&'a [Root]>,
    /// Whether this is a library on its own, whose users may satisfy what it leaves open.
    pub is_open: bool,
    /// Whether to look for `unused-bean` and `unobserved-event`.
    pub reports_unused: bool,
    /// Asked only about the type of an injection point that is unsatisfied.
    pub absentees: Option<Absentees<'a>>,
    /// Whether a place is in a dependency, whose wrappers the application is free to leave idle.
    pub is_in_dependency: Option<&'a dyn Fn(Location) -> bool>,
}

/// An alternative, an alternative stereotype, an interceptor or a decorator that the program names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Selection {
    /// By its struct.
    Type(TypeId),
    /// By its defining path.
    Path(SmolStr),
}

/// A lookup from which a partial boot starts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Root {
    /// The required type.
    pub ty: TypeId,
    /// The required qualifiers. None means `default`.
    pub qualifiers: Vec<Qualifier>,
    /// The call that asks for it.
    pub location: Option<Location>,
}

/// A value that the program hands to the builder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Supply {
    /// Its type.
    pub ty: TypeId,
    /// What tells its bean from others of that type.
    pub qualifiers: Vec<Qualifier>,
    /// The call.
    pub location: Location,
}
