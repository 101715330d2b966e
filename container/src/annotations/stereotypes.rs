//! What marks a stereotype.

/// A struct marked [`#[stereotype]`](macro@crate::stereotype). Only the attribute implements it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a stereotype",
    note = "mark the struct `#[stereotype]`"
)]
pub trait Stereotype: 'static {}
