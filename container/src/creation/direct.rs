//! The typed way to make a struct from its fields.
//!
//! Any function can be called as [`Code`](super::Code), which erases what it makes. Erasing and
//! casting back took as long as making a small bean, so a graph of plain structs skips both.

use std::sync::Arc;

use super::arguments::Arguments;
use crate::erased::{Call, Step};
use crate::error::Error;

/// A new instance, or why one that it needs could not be made.
pub type Made<T> = Result<Arc<T>, Error>;

/// A bean that is made by a struct literal.
pub trait Literal {
    /// Makes it.
    fn make(arguments: &mut Arguments<'_>) -> Made<Self>;
}

/// Makes a [`Literal`] as `T`, one of its types.
pub struct Direct<T: ?Sized>(pub fn(&mut Arguments<'_>) -> Made<T>);

impl<T: ?Sized> Clone for Direct<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ?Sized> Copy for Direct<T> {}

/// The [`Body`](super::Body) of a [`Literal`].
pub fn erased<'a, T: Literal + Send + Sync + 'static>(
    _: Call<'a>,
    arguments: &mut Arguments<'_>,
) -> Result<Step<'a>, Error> {
    match T::make(arguments) {
        Ok(made) => Ok(Step::Ready(Some(made))),
        Err(error) => Err(error),
    }
}
