//! Bundles of keys.

use super::{Attributes, Bindings, Location, ScopeId, SmolStr, TypeId};

/// A `#[stereotype]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stereotype {
    /// The struct.
    pub ty: TypeId,
    /// Its defining path.
    pub path: SmolStr,
    /// Its name.
    pub location: Location,
    /// `scope = S`.
    pub scope: Option<ScopeId>,
    /// `named`.
    pub named: bool,
    /// `alternative`.
    pub alternative: bool,
    /// `reserve`.
    pub reserve: bool,
    /// `eager`.
    pub eager: bool,
    /// `priority = N`.
    pub priority: Option<i32>,
    /// `bindings(..)`.
    pub bindings: Bindings,
    /// `stereotypes(..)`.
    pub stereotypes: Vec<TypeId>,
}

impl Stereotype {
    /// The one whose keys are `attributes`.
    pub fn new(ty: TypeId, path: SmolStr, location: Location, attributes: Attributes) -> Self {
        Self {
            ty,
            path,
            location,
            scope: attributes.scope,
            named: attributes.name.is_some(),
            alternative: attributes.alternative,
            reserve: attributes.reserve,
            eager: attributes.eager,
            priority: attributes.priority,
            bindings: attributes.bindings,
            stereotypes: attributes.stereotypes,
        }
    }
}
