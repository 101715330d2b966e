//! The one shape in which the container calls the program's functions.

#![expect(missing_docs, reason = "only generated code names these")]

use std::any::Any;
use std::sync::Arc;

use futures_util::future::BoxFuture;

use super::{AnyCast, Cast, Erased, Value, mistyped, peek};
use crate::error::Error;

/// The arguments that are not injected.
pub struct Call<'a> {
    pub this: This<'a>,
    pub subject: Subject<'a>,
}

/// The instance on which a method is called.
pub enum This<'a> {
    None,
    Shared(&'a Value),
    Unique(&'a mut Value),
}

/// The event of an observer, or the product of a disposer.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub(crate) value: &'a Value,
    pub(crate) cast: AnyCast,
}

/// What a function made, if anything, or the future that will tell.
pub enum Step<'a> {
    Ready(Option<Erased>),
    Pending(BoxFuture<'a, Result<Option<Erased>, Error>>),
}

/// Erases what a constructor or producer made.
#[inline]
pub fn made<T: Any + Send + Sync>(value: T) -> Option<Erased> {
    Some(Arc::new(value))
}

impl Call<'_> {
    pub(crate) const NONE: Self = Self {
        this: This::None,
        subject: Subject::NONE,
    };
}

impl<'a> This<'a> {
    /// An instance that is being made, which is unique unless the program supplied it.
    pub(crate) fn unfinished(value: &'a mut Erased) -> Self {
        if Arc::strong_count(value) > 1 {
            return Self::Shared(&**value);
        }
        Arc::get_mut(value).map_or(Self::None, Self::Unique)
    }

    pub(crate) fn reborrow(&mut self) -> This<'_> {
        match self {
            Self::None => This::None,
            Self::Shared(value) => This::Shared(*value),
            Self::Unique(value) => This::Unique(*value),
        }
    }

    pub(crate) fn value(&self) -> Option<&Value> {
        match self {
            Self::None => None,
            Self::Shared(value) => Some(*value),
            Self::Unique(value) => Some(*value),
        }
    }

    pub fn shared<T: Any>(self) -> &'a T {
        match self {
            Self::None => mistyped(),
            Self::Shared(value) => peek(value),
            Self::Unique(value) => peek(value),
        }
    }

    pub fn unique<T: Any>(self) -> Result<&'a mut T, Error> {
        match self.into_unique()?.downcast_mut() {
            Some(value) => Ok(value),
            None => mistyped(),
        }
    }

    pub(crate) fn into_unique(self) -> Result<&'a mut Value, Error> {
        match self {
            Self::Unique(value) => Ok(value),
            Self::None | Self::Shared(_) => Err(Error::of_program(
                "a supplied value is shared, and so cannot be borrowed mutably, unless its scope \
                 is `Singleton` or `ApplicationScoped`",
            )),
        }
    }
}

impl<'a> Subject<'a> {
    pub(crate) const NONE: Self = Self {
        value: &(),
        cast: Cast::<()>::SIZED,
    };

    pub(crate) fn of<T: Any + Send + Sync>(value: &'a T) -> Self {
        let cast = Cast::<T>::SIZED;
        Self { value, cast }
    }

    pub fn get<T: ?Sized + 'static>(self) -> &'a T {
        (Cast::of(self.cast).borrowed)(self.value)
    }
}

impl<'a> Step<'a> {
    pub fn pending(made: impl Future<Output = Result<Option<Erased>, Error>> + Send + 'a) -> Self {
        Self::Pending(Box::pin(made))
    }
}
