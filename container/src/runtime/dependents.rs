//! What dies with an owner.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::time::Duration;

use cdi_rules::model::BeanId;
use futures_util::FutureExt;

use super::ledger::Ledger;
use super::loans::Loans;
use super::patience::within;
use super::{Core, Destruction, Maker, Mode, Run};
use crate::erased::Erased;

/// An instance and all its dependents that need destroying, in the order in which they were
/// finished. It is flat, so that no chain of them is destroyed by recursion.
///
/// Dropping it destroys them, which is how a failed or cancelled creation is undone.
pub(crate) struct Dependents {
    core: Arc<Core>,
    remnants: Vec<Remnant>,
    /// Set if the owner is saved with its context.
    pub(crate) ledger: Option<Box<Ledger>>,
}

enum Remnant {
    Instance(BeanId, Erased),
    Loans(Arc<Loans>),
}

impl Dependents {
    pub(crate) fn new(core: &Arc<Core>) -> Self {
        Self {
            core: Arc::clone(core),
            remnants: Vec::new(),
            ledger: None,
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.remnants.is_empty()
    }

    pub(super) fn add(&mut self, bean: BeanId, instance: &Erased) {
        self.remnants
            .push(Remnant::Instance(bean, Arc::clone(instance)));
    }

    pub(super) fn add_loans(&mut self, loans: &Arc<Loans>) {
        self.remnants.push(Remnant::Loans(Arc::clone(loans)));
    }

    pub(super) fn append(&mut self, mut other: Self) {
        self.remnants.append(&mut other.remnants);
    }

    /// Moves everything out.
    pub(super) fn take(&mut self) -> Self {
        std::mem::replace(self, Self::new(&self.core))
    }

    pub(crate) fn instances(&self) -> impl DoubleEndedIterator<Item = (BeanId, &Erased)> {
        self.remnants.iter().filter_map(|remnant| match remnant {
            Remnant::Instance(bean, instance) => Some((*bean, instance)),
            Remnant::Loans(_) => None,
        })
    }

    /// Those that have to be dropped one by one, users first.
    pub(super) fn deep(&self) -> Vec<Erased> {
        let instances = self.instances().rev();
        let deep = instances.filter(|&(bean, _)| self.core.plan.beans[bean].is_deep);
        deep.map(|(_, instance)| Arc::clone(instance)).collect()
    }

    /// Drops them without destroying them. What handles lent out has no saved state, and is
    /// destroyed as ever.
    pub(super) fn abandon(mut self) {
        while self.remnants.pop().is_some() {}
    }

    pub(crate) fn destroy(mut self) -> Destruction {
        // What has saved state outlives an attempt to restore it.
        if self.ledger.as_ref().is_some_and(|it| it.is_restoring) {
            let beans = &self.core.plan.catalog.beans;
            self.remnants.retain(|remnant| match remnant {
                Remnant::Instance(bean, _) => beans[*bean].passivation.is_none(),
                Remnant::Loans(_) => true,
            });
        }
        if self.is_empty() {
            return Destruction::DONE;
        }
        let core = Arc::clone(&self.core);
        Destruction::new(Some(core), async move { self.drain(None).await })
    }

    /// Destroys them, last first. One that fails, panics or outlasts `patience` does not stop the
    /// rest.
    pub(super) async fn drain(&mut self, patience: Option<Duration>) {
        while let Some(remnant) = self.remnants.pop() {
            match remnant {
                Remnant::Instance(bean, instance) => {
                    destroy(&self.core, bean, instance, patience).await
                }
                Remnant::Loans(loans) => self.append(loans.close(&self.core)),
            }
        }
    }
}

async fn destroy(core: &Arc<Core>, bean: BeanId, instance: Erased, patience: Option<Duration>) {
    let run = Run::new(core, Mode::Async);
    let destruction = run.drive(Maker::new(&run).destroy(bean, instance));

    let label = core.plan.label(bean);
    match within(patience, AssertUnwindSafe(destruction).catch_unwind()).await {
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
