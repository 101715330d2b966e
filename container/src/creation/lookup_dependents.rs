//! The dependent instances that were looked up through one handle.

use std::sync::{Arc, Weak};

use parking_lot::Mutex;

use super::dependents::Dependents;
use crate::container::Core;
use crate::erased::{Erased, SeveralTypes};

/// While there are no more than this, each new one looks for those that are out of use.
const FEW: usize = 8;

/// Instances that need destroying. Each is destroyed when its user says so, once it is seen
/// to be out of use, or with the owner of the handle: so they do not pile up.
#[derive(Default)]
pub(crate) struct LookupDependents(Mutex<State>);

#[derive(Default)]
struct State {
    open: Vec<LookedUp>,
    /// How many were in use at the last sweep.
    in_use: usize,
    is_closed: bool,
}

pub(crate) struct LookedUp {
    instance: Box<dyn Reference>,
    /// How many references to it are the container's own.
    ours: usize,
    dependents: Dependents,
}

trait Reference: Send + Sync {
    fn references(&self) -> usize;
    fn address(&self) -> usize;
}

impl<T: ?Sized + Send + Sync> Reference for Weak<T> {
    fn references(&self) -> usize {
        self.strong_count()
    }

    fn address(&self) -> usize {
        self.as_ptr().addr()
    }
}

impl LookedUp {
    /// `is_remembered` says that the last of the `dependents` is, or wraps, the instance.
    pub(crate) fn new<T: ?Sized + Send + Sync + 'static>(
        instance: &Arc<T>,
        is_remembered: bool,
        dependents: Dependents,
    ) -> Self {
        // A producer may hand on one of its own dependents, which is then held here too.
        let others = dependents.instances().rev().skip(is_remembered.into());
        let is_instance =
            |(_, it): &(_, &Erased)| std::ptr::addr_eq(Arc::as_ptr(it), Arc::as_ptr(instance));

        let own = dependents.instances().next_back().filter(|_| is_remembered);
        let address = Arc::as_ptr(instance).addr();
        let own = own.map_or(0, |(_, it)| SeveralTypes::references(&**it, address));

        Self {
            instance: Box::new(Arc::downgrade(instance)),
            ours: own + others.filter(is_instance).count(),
            dependents,
        }
    }
}

impl LookupDependents {
    /// Adds one, unless the owner is gone, and destroys those that are out of use.
    pub(crate) fn add(&self, looked_up: LookedUp) -> bool {
        let mut state = self.0.lock();
        if state.is_closed {
            drop(state);
            return false;
        }

        // Sweeping when the number has doubled keeps the cost of each lookup constant.
        let mut over = Vec::new();
        if state.open.len() <= FEW || state.open.len() >= 2 * state.in_use {
            over.extend((state.open).extract_if(.., |it| it.instance.references() <= it.ours));
            state.in_use = state.open.len();
        }
        state.open.push(looked_up);

        drop(state);
        drop(over);
        true
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.lock().open.is_empty()
    }

    /// Takes `instance` out, if it is among them.
    pub(crate) fn remove<T: ?Sized>(&self, instance: &Arc<T>) -> Option<Dependents> {
        let address = Arc::as_ptr(instance).addr();
        let mut state = self.0.lock();
        let position = state
            .open
            .iter()
            .rposition(|it| it.instance.address() == address)?;
        Some(state.open.remove(position).dependents)
    }

    /// Takes all out.
    pub(crate) fn remove_all(&self, core: &Arc<Core>) -> Dependents {
        let open = std::mem::take(&mut self.0.lock().open);
        let mut all = Dependents::new(core);
        open.into_iter()
            .for_each(|looked_up| all.append(looked_up.dependents));
        all
    }

    /// Takes all out, and allows no more.
    pub(crate) fn close(&self, core: &Arc<Core>) -> Dependents {
        self.0.lock().is_closed = true;
        self.remove_all(core)
    }
}
