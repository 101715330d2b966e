//! The call at the end of a chain of interceptors.

use std::fmt::Debug;

use futures_util::future::BoxFuture;

use super::argument::Content;
use crate::erased::Value;

pub(crate) type Inspected<'a> = (Content<'a>, Option<&'a dyn Debug>);

/// A call that has not been made yet.
pub(crate) trait Inspect {
    fn target(&self) -> Option<&Value>;
    fn argument(&self, position: usize) -> Inspected<'_>;
}

pub(crate) trait CallSite: Inspect {
    /// Makes the call, keeps its result, and tells whether that is an `Err`.
    fn call(&mut self) -> bool;
}

pub(crate) trait AsyncCallSite: Inspect + Send {
    /// Makes the call, keeps its result, and tells whether that is an `Err`.
    fn call(&mut self) -> BoxFuture<'_, bool>;
}
