//! The program's functions, as the container holds them.

use std::any::Any;
use std::sync::Arc;

use super::arguments::Arguments;
use crate::erased::{Call, Erased, Step, Value};
use crate::error::Error;

/// A new instance, or why it or one that it needs could not be made.
pub(super) type Made<T> = Result<Arc<T>, Error>;

/// A function, as the macros write it.
#[derive(Clone, Copy)]
pub enum Body {
    /// Makes an instance at once.
    Constructor(&'static dyn AnyConstructor),
    /// Any other.
    Function(Function),
}

/// Takes its arguments at once, even if it is async.
type Function = for<'a> fn(Call<'a>, &mut Arguments<'_>) -> Result<Step<'a>, Error>;

/// A struct literal, a sync constructor or a sync producer, which makes a `T`.
pub struct Constructor<T: ?Sized> {
    /// Turns what it made into an instance.
    pub erase: fn(Arc<T>) -> Erased,
    /// Calls it. A producer may be a member of another instance.
    pub call: fn(Option<&Value>, &mut Arguments<'_>) -> Made<T>,
}

/// A [`Constructor`] of some type.
pub trait AnyConstructor: Any + Send + Sync {
    /// Calls it, and erases what it made.
    fn make(&self, this: Option<&Value>, arguments: &mut Arguments<'_>) -> Result<Erased, Error>;
}

impl<T: ?Sized + 'static> AnyConstructor for Constructor<T> {
    fn make(&self, this: Option<&Value>, arguments: &mut Arguments<'_>) -> Result<Erased, Error> {
        match (self.call)(this, arguments) {
            Ok(made) => Ok((self.erase)(made)),
            Err(error) => Err(error),
        }
    }
}

/// A function that the container can call.
#[derive(Clone)]
pub(crate) enum Code {
    Constructor(&'static dyn AnyConstructor),
    Function(Function),
    /// Handed over by the program or an extension.
    Given(Arc<GivenBody>),
}

type GivenBody =
    dyn for<'a> Fn(Call<'a>, &mut Arguments<'_>) -> Result<Step<'a>, Error> + Send + Sync;

impl From<Body> for Code {
    fn from(body: Body) -> Self {
        match body {
            Body::Constructor(constructor) => Self::Constructor(constructor),
            Body::Function(function) => Self::Function(function),
        }
    }
}

impl Code {
    pub(crate) fn given<F>(body: F) -> Self
    where
        F: for<'a> Fn(Call<'a>, &mut Arguments<'_>) -> Result<Step<'a>, Error>,
        F: Send + Sync + 'static,
    {
        Self::Given(Arc::new(body))
    }

    #[inline]
    pub(crate) fn call<'a>(
        &self,
        call: Call<'a>,
        arguments: &mut Arguments<'_>,
    ) -> Result<Step<'a>, Error> {
        match self {
            Self::Constructor(it) => Ok(Step::Ready(Some(it.make(call.this.value(), arguments)?))),
            Self::Function(function) => function(call, arguments),
            Self::Given(body) => body(call, arguments),
        }
    }
}
