//! What interceptors can make of a method's parameters.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

use super::argument::Content;
use super::site::Inspected;
use crate::erased::TypeKey;

/// What the probes found out about the tuple `A` of a method's arguments.
pub struct Takes<A> {
    /// Shows the argument at some position.
    pub inspect: for<'a> fn(&'a A, usize) -> Inspected<'a>,
    /// How the argument at some position can be replaced.
    pub place: for<'a> fn(&'a mut A, usize) -> Place<'a>,
    /// Set if they are all `Clone`.
    pub copy: Option<fn(&A) -> A>,
}

/// How an argument can be replaced.
pub enum Place<'a> {
    /// By writing here a value of this type.
    Owned(&'a mut dyn Any, TypeKey),
    /// By one of the `Replacements` that this accepts, which are of this type.
    Borrowed(fn(&dyn Any) -> bool, TypeKey),
    /// Not at all.
    Fixed,
}

pub(crate) trait Replacement: Any + Debug + Send + Sync {}

impl<T: Any + Debug + Send + Sync> Replacement for T {}

/// The values that reference parameters borrow in place of the caller's, by position. They cannot
/// go into the tuple of arguments, which may outlive them.
#[derive(Clone, Default)]
pub struct Replacements(Vec<(usize, Arc<dyn Replacement>)>);

impl Replacements {
    fn find(&self, position: usize) -> Option<&dyn Replacement> {
        let (_, value) = self.0.iter().rfind(|it| it.0 == position)?;
        Some(&**value)
    }

    pub(crate) fn get(&self, position: usize) -> Option<&dyn Any> {
        Some(self.find(position)?)
    }
}

/// The arguments of one intercepted call.
pub(super) struct Passed<A> {
    /// None once the method has taken them.
    pub(super) values: Option<A>,
    pub(super) replacements: Replacements,
    /// For each interceptor that may make another attempt, outermost first.
    saved: Vec<(Option<A>, Replacements)>,
}

impl<A> Passed<A> {
    pub(super) fn new(values: A) -> Self {
        Self {
            values: Some(values),
            replacements: Replacements::default(),
            saved: Vec::new(),
        }
    }

    pub(super) fn inspect(&self, takes: &Takes<A>, position: usize) -> Inspected<'_> {
        match (&self.values, self.replacements.find(position)) {
            (_, Some(value)) => (Content::Value(value), Some(value)),
            (Some(values), None) => (takes.inspect)(values, position),
            (None, None) => (Content::Opaque, None),
        }
    }

    pub(super) fn place(&mut self, takes: &Takes<A>, position: usize) -> Place<'_> {
        match &mut self.values {
            Some(values) => (takes.place)(values, position),
            None => Place::Fixed,
        }
    }

    pub(super) fn replace(&mut self, position: usize, value: Arc<dyn Replacement>) {
        self.replacements.0.push((position, value));
    }

    pub(super) fn take(&mut self) -> A {
        let values = self.values.take();
        values.expect("an invocation proceeds only with its arguments")
    }

    pub(super) fn save(&mut self, takes: &Takes<A>) {
        let copy = match (&self.values, takes.copy) {
            (Some(values), Some(copy)) => Some(copy(values)),
            _ => None,
        };
        self.saved.push((copy, self.replacements.clone()));
    }

    pub(super) fn restore(&mut self) {
        if let Some(saved) = self.saved.pop() {
            (self.values, self.replacements) = saved;
        }
    }
}
