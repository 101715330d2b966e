//! What `#[interface]` says about a trait.

use super::keys::Binders;
use crate::creation::Proxying;
use crate::erased::TypeKey;
use crate::plan::catalog::Site;

/// The trait object of a trait marked [`#[interface]`](macro@crate::interface).
///
/// Only the attribute implements it, and its members are not part of the interface.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an interface",
    note = "mark the trait `#[interface]`"
)]
pub trait Interface: Send + Sync + 'static {
    #[doc(hidden)]
    const DECLARATION: &'static DeclaredInterface;
}

pub struct DeclaredInterface {
    pub site: Site,
    /// Those that the trait itself declares.
    pub methods: &'static [Method],
    pub bound_defaults: &'static [BoundMethod],
    pub flaw: Option<Flaw>,
    pub supertraits: &'static [(TypeKey, Option<&'static DeclaredInterface>)],
    pub proxying: Option<Proxying>,
}

pub struct Method {
    pub name: &'static str,
    pub is_async: bool,
    pub parameters: &'static [&'static str],
}

/// A default method or one of an impl, with what it says about its interceptors.
pub struct BoundMethod {
    pub owner: TypeKey,
    pub trait_type: Option<TypeKey>,
    pub ident: &'static str,
    pub site: Site,
    pub is_async: bool,
    pub is_constructor: bool,
    pub binders: Binders,
}

/// The method that keeps a proxy from implementing the trait.
pub enum Flaw {
    Receiver(&'static str),
    Borrows(&'static str),
}
