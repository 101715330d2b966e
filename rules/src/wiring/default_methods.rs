//! The bindings on the default methods of an interface.
//!
//! As in CDI, a bean that writes the method itself does not inherit them. But it keeps those that are
//! `required`, or overriding a method would take its guard away unnoticed.

use super::Wiring;
use crate::model::{BeanId, BoundMethod, BoundMethodId, Shape, TypeId};

impl Wiring {
    /// The bound default methods of the interface `ty`, without those of its supertraits.
    pub(crate) fn defaults_of(&self, ty: TypeId) -> impl Iterator<Item = BoundMethodId> {
        self.default_methods.get(&ty).into_iter().flatten().copied()
    }

    /// The bound default that a method of an impl takes the place of, or the method if it is one.
    pub(crate) fn default_behind(&self, method: &BoundMethod) -> Option<BoundMethodId> {
        let mut defaults = self.defaults_of(method.trait_type?);
        defaults.find(|&id| self.model.bound_methods[id].ident == method.ident)
    }

    /// Whether `bean` has a method of its own in place of `default`. A product that is a trait object
    /// is taken to.
    pub(crate) fn replaces(&self, bean: BeanId, default: &BoundMethod) -> bool {
        let model = &self.model;
        let mut impls = self.beans[bean].impls.iter().map(|&id| &model.impls[id]);

        matches!(
            model.types[model.beans[bean].ty].shape,
            Shape::Interface { .. }
        ) || impls
            .any(|it| it.trait_type == default.trait_type && it.written.contains(&default.ident))
    }
}
