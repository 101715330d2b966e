//! The arguments of an intercepted call.

use std::any::Any;
use std::fmt::{self, Debug};

/// An argument of an intercepted call. It prints as its value, if that is `Debug`. See
/// [`Invocation`](crate::Invocation) for an example.
#[derive(Clone, Copy)]
pub struct Argument<'a> {
    pub(crate) name: &'static str,
    pub(crate) content: Content<'a>,
    pub(crate) debug: Option<&'a dyn Debug>,
}

/// As much of an argument as can be downcast.
#[derive(Clone, Copy)]
pub enum Content<'a> {
    /// A value, or what a reference points to.
    Value(&'a dyn Any),
    /// A `&str`.
    Text(&'a str),
    /// Something unsized, or with a lifetime.
    Opaque,
}

impl<'a> Argument<'a> {
    /// The name of the parameter in the interface.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The value, if the parameter is a `T` or a `&T`.
    pub fn get<T: Any>(&self) -> Option<&'a T> {
        match self.content {
            Content::Value(value) => value.downcast_ref(),
            Content::Text(_) | Content::Opaque => None,
        }
    }

    /// The text, if the parameter is a `&str` or a `String`.
    pub fn as_str(&self) -> Option<&'a str> {
        match self.content {
            Content::Text(text) => Some(text),
            _ => (self.get::<String>().map(String::as_str)).or(self.get::<&str>().copied()),
        }
    }
}

impl Debug for Argument<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.debug {
            Some(value) => value.fmt(f),
            None => f.write_str(".."),
        }
    }
}
