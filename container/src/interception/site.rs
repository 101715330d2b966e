//! The call at the end of a chain of interceptors.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

use futures_util::future::BoxFuture;

use super::argument::Content;
use super::takes::{Place, Replacement};
use crate::erased::Value;

pub(crate) type Inspected<'a> = (Content<'a>, Option<&'a dyn Debug>);

/// As much as can be read of what a call gave.
#[derive(Default)]
pub(crate) struct Returned<'a> {
    pub(crate) value: Option<&'a dyn Any>,
    pub(crate) error: Option<&'a dyn Any>,
    pub(crate) debug: Option<&'a dyn Debug>,
}

/// A call with its arguments, and with its last result.
pub(crate) trait Site {
    fn target(&self) -> Option<&Value>;

    fn argument(&self, position: usize) -> Inspected<'_>;

    fn place(&mut self, _position: usize) -> Place<'_> {
        Place::Fixed
    }

    /// Has a parameter whose place is [`Place::Borrowed`] borrow `value`.
    fn replace(&mut self, _position: usize, _value: Arc<dyn Replacement>) {}

    /// Why the call cannot be made, if an earlier one has used up what it takes.
    fn obstacle(&self) -> Option<&'static str>;

    /// Puts a copy of the arguments aside, if there can be one.
    fn save(&mut self);

    /// Goes back to the arguments that were saved last.
    fn restore(&mut self);

    fn returned(&self) -> Returned<'_>;

    /// The error in a value with which an interceptor has replied.
    fn error_in<'a>(&self, _reply: &'a dyn Any) -> Option<&'a dyn Any> {
        None
    }
}

pub(crate) trait CallSite: Site {
    /// Makes the call, keeps its result, and tells whether that is an `Err`.
    fn call(&mut self) -> bool;
}

pub(crate) trait AsyncCallSite: Site + Send {
    /// Makes the call, keeps its result, and tells whether that is an `Err`.
    fn call(&mut self) -> BoxFuture<'_, bool>;
}

/// Restores the arguments when it is dropped, so also after a panic or a cancellation.
pub(super) struct Saved<'a, S: ?Sized + Site>(pub(super) &'a mut S);

impl<'a, S: ?Sized + Site> Saved<'a, S> {
    pub(super) fn new(site: &'a mut S) -> Self {
        site.save();
        Self(site)
    }
}

impl<S: ?Sized + Site> Drop for Saved<'_, S> {
    fn drop(&mut self) {
        self.0.restore();
    }
}
