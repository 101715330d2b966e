//! What dies with an owner.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::time::Duration;

use cdi_rules::model::BeanId;
use futures_util::FutureExt;

use super::creator::Creator;
use super::driver::{Creation, Mode};
use super::lookup_dependents::LookupDependents;
use crate::container::Core;
use crate::contexts::timeout::within;
use crate::contexts::{Destruction, Places};
use crate::erased::Erased;

/// An instance and all its dependents that need destroying, in the order in which they were
/// finished. It is flat, so that no chain of them is destroyed by recursion.
///
/// Dropping it destroys them, which is how a failed or cancelled creation is undone.
pub(crate) struct Dependents {
    core: Arc<Core>,
    owned: Vec<Owned>,
    /// Set if the owner is saved with its context.
    pub(crate) places: Option<Box<Places>>,
}

enum Owned {
    Instance(BeanId, Erased),
    LookupDependents(Arc<LookupDependents>),
}

impl Dependents {
    pub(crate) fn new(core: &Arc<Core>) -> Self {
        Self {
            core: Arc::clone(core),
            owned: Vec::new(),
            places: None,
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.owned.is_empty()
    }

    pub(crate) fn add(&mut self, bean: BeanId, instance: &Erased) {
        self.owned.push(Owned::Instance(bean, Arc::clone(instance)));
    }

    /// A place for the dependents that the owner looks up later.
    pub(super) fn add_lookups(&mut self) -> Arc<LookupDependents> {
        let looked_up = Arc::default();
        (self.owned).push(Owned::LookupDependents(Arc::clone(&looked_up)));
        looked_up
    }

    /// Forgets the place for lookups that was added last, if nothing has used it or still can.
    pub(super) fn forget_unused_lookups(&mut self) {
        self.owned.pop_if(|last| match last {
            Owned::LookupDependents(it) => Arc::strong_count(it) == 1 && it.is_empty(),
            Owned::Instance(..) => false,
        });
    }

    pub(super) fn append(&mut self, mut other: Self) {
        self.owned.append(&mut other.owned);
    }

    /// Moves everything out.
    pub(crate) fn take(&mut self) -> Self {
        std::mem::replace(self, Self::new(&self.core))
    }

    pub(crate) fn instances(&self) -> impl DoubleEndedIterator<Item = (BeanId, &Erased)> {
        self.owned.iter().filter_map(|owned| match owned {
            Owned::Instance(bean, instance) => Some((*bean, instance)),
            Owned::LookupDependents(_) => None,
        })
    }

    /// Those that have to be dropped one by one, users first.
    pub(crate) fn deep(&self) -> Vec<Erased> {
        let instances = self.instances().rev();
        let deep = instances.filter(|&(bean, _)| self.core.plan.beans[bean].is_deep);
        deep.map(|(_, instance)| Arc::clone(instance)).collect()
    }

    /// The references to the `serializable` dependents of an owner that is saved.
    fn references(&self) -> usize {
        let plan = &self.core.plan;
        let saved = self
            .instances()
            .filter(|it| plan.catalog.beans[it.0].passivation.is_some());
        let count = |(bean, instance)| plan.references(bean, instance);
        saved.rev().skip(1).map(count).sum()
    }

    /// Notes that each reference there is now belongs to the owner.
    #[inline]
    pub(crate) fn note_references(&mut self) {
        if let Some(mut places) = self.places.take() {
            places.references = self.references();
            self.places = Some(places);
        }
    }

    pub(crate) fn is_any_borrowed(&self) -> bool {
        (self.places.as_ref()).is_some_and(|it| self.references() > it.references)
    }

    /// Drops, without destroying them, the instances that live on in the saved state of their
    /// context. Of an owner that is not saved, that leaves none.
    pub(crate) fn forget_saved(&mut self) {
        let beans = &self.core.plan.catalog.beans;
        let mut rest = Vec::new();
        while let Some(owned) = self.owned.pop() {
            match owned {
                Owned::Instance(bean, _)
                    if self.places.is_none() || beans[bean].passivation.is_some() => {}
                owned => rest.push(owned),
            }
        }
        self.owned.extend(rest.into_iter().rev());
    }

    pub(crate) fn destroy(mut self) -> Destruction {
        // What has saved state outlives an attempt to restore it.
        if self.places.as_ref().is_some_and(|it| it.is_restoring) {
            self.forget_saved();
        }
        if self.is_empty() {
            return Destruction::DONE;
        }
        let core = Arc::clone(&self.core);
        Destruction::new(Some(core), async move { self.drain(None).await })
    }

    /// Destroys them, last first. One that fails, panics or outlasts `timeout` does not stop the
    /// rest.
    pub(crate) async fn drain(&mut self, timeout: Option<Duration>) {
        while let Some(owned) = self.owned.pop() {
            match owned {
                Owned::Instance(bean, instance) => {
                    destroy(&self.core, bean, instance, timeout).await
                }
                Owned::LookupDependents(looked_up) => self.append(looked_up.close(&self.core)),
            }
        }
    }
}

async fn destroy(core: &Arc<Core>, bean: BeanId, instance: Erased, timeout: Option<Duration>) {
    let creation = Creation::new(core, Mode::Async);
    let destruction = creation.drive(Creator::new(&creation).destroy(bean, instance));

    let label = core.plan.label(bean);
    let timeout = timeout.or_else(|| core.timeout_while_stopping());
    match within(timeout, AssertUnwindSafe(destruction).catch_unwind()).await {
        Some(Ok(Ok(()))) => {}
        Some(Ok(Err(error))) => tracing::error!("destroying `{label}` failed: {error:#}"),
        Some(Err(_)) => tracing::error!("destroying `{label}` panicked"),
        None => tracing::error!("destroying `{label}` took too long, and was cancelled"),
    }
}

impl Drop for Dependents {
    fn drop(&mut self) {
        if !self.is_empty() {
            drop(self.take().destroy());
        }
    }
}
