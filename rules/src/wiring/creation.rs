//! What goes with making a bean, and with disposing of it, whatever else is enabled.

use super::Wiring;
use crate::model::{BeanId, BeanKind, Disposer, Effects, Home, ScopeId};

impl Wiring {
    /// What making `id` involves, apart from its dependencies.
    pub(crate) fn own_effects(&self, id: BeanId) -> Effects {
        let declared = match &self.model.beans[id].kind {
            BeanKind::Producer(producer) => producer.effects,
            BeanKind::Synthetic(effects) => *effects,
            _ => Effects::default(),
        };
        let callbacks = (self.beans[id].callbacks.iter()).map(|&it| &self.model.callbacks[it]);
        let callbacks = callbacks.filter(|it| it.kind.is_part_of_creation());
        callbacks.fold(declared, |all, callback| all | callback.effects)
    }

    /// Whether boot makes `id` if that takes waiting, so that no user of it has to.
    pub(crate) fn is_made_ahead(&self, id: BeanId) -> bool {
        self.beans[id].scope.is_container_wide() && !self.beans[id].is_lazy
    }

    /// Whether `id` by itself can be the cause of a fault in a bean that is made with it.
    pub(crate) fn may_pass_on(&self, id: BeanId) -> bool {
        self.own_effects(id).awaits
            || self.model.beans[id].attributes.lazy
            || self.short_lived_source(id).is_some()
    }

    /// The bean on whose instance the producer `id` is called.
    pub(crate) fn receiver(&self, id: BeanId) -> Option<BeanId> {
        let producer = self.model.beans[id].producer()?;
        (self.beans[id].declaring_bean).filter(|_| producer.home.needs_instance())
    }

    /// The bean that comes and goes of which `id` is a dependent product.
    pub(crate) fn short_lived_source(&self, id: BeanId) -> Option<BeanId> {
        let is_short_lived = |&it: &BeanId| ScopeId::APPLICATION.outlives(self.beans[it].scope);
        (self.receiver(id).filter(is_short_lived))
            .filter(|_| self.beans[id].scope == ScopeId::DEPENDENT)
    }

    /// Whether the two are in the same bean or, being in none, in the same module.
    pub(crate) fn is_beside(&self, producer: BeanId, disposer: &Disposer) -> bool {
        let bean = &self.model.beans[producer];
        bean.producer().is_some_and(|it| match disposer.home {
            Home::Free => bean.module == disposer.module,
            home => it.home.owner() == home.owner(),
        })
    }
}
