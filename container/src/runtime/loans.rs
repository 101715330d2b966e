//! The dependent instances that a handle has given out.

use std::sync::{Arc, Weak};

use parking_lot::Mutex;

use super::{Core, Dependents};
use crate::erased::Erased;

/// While there are no more loans than this, each new one looks for those that are over.
const FEW: usize = 8;

/// Instances that need destroying. Each is destroyed when its borrower says so, once it is seen
/// to be out of use, or with the owner of the handle: so they do not pile up.
#[derive(Default)]
pub(crate) struct Loans(Mutex<State>);

#[derive(Default)]
struct State {
    open: Vec<Loan>,
    /// How many were in use at the last sweep.
    in_use: usize,
    is_closed: bool,
}

pub(super) struct Loan {
    lent: Box<dyn Lent>,
    /// How many references to it are the container's own.
    ours: usize,
    dependents: Dependents,
}

trait Lent: Send + Sync {
    fn references(&self) -> usize;
    fn address(&self) -> usize;
}

impl<T: ?Sized + Send + Sync> Lent for Weak<T> {
    fn references(&self) -> usize {
        self.strong_count()
    }

    fn address(&self) -> usize {
        self.as_ptr().addr()
    }
}

impl Loan {
    /// `is_remembered` says that the last of the `dependents` is, or wraps, what is lent.
    pub(super) fn new<T: ?Sized + Send + Sync + 'static>(
        lent: &Arc<T>,
        is_remembered: bool,
        dependents: Dependents,
    ) -> Self {
        // A producer may hand on one of its own dependents, which is then held here too.
        let others = dependents.instances().rev().skip(is_remembered.into());
        let is_lent =
            |(_, it): &(_, &Erased)| std::ptr::addr_eq(Arc::as_ptr(it), Arc::as_ptr(lent));

        Self {
            lent: Box::new(Arc::downgrade(lent)),
            ours: usize::from(is_remembered) + others.filter(is_lent).count(),
            dependents,
        }
    }
}

impl Loans {
    /// Takes a loan on, unless the owner is gone, and destroys those that are over.
    pub(super) fn add(&self, loan: Loan) -> bool {
        let mut state = self.0.lock();
        if state.is_closed {
            drop(state);
            return false;
        }

        // Sweeping when the number has doubled keeps the cost of each loan constant.
        let mut over = Vec::new();
        if state.open.len() <= FEW || state.open.len() >= 2 * state.in_use {
            over.extend((state.open).extract_if(.., |it| it.lent.references() <= it.ours));
            state.in_use = state.open.len();
        }
        state.open.push(loan);

        drop(state);
        drop(over);
        true
    }

    /// Ends the loan of `lent`, if there is one.
    pub(super) fn recall<T: ?Sized>(&self, lent: &Arc<T>) -> Option<Dependents> {
        let address = Arc::as_ptr(lent).addr();
        let mut state = self.0.lock();
        let position = state
            .open
            .iter()
            .rposition(|it| it.lent.address() == address)?;
        Some(state.open.remove(position).dependents)
    }

    /// Ends every loan.
    pub(super) fn recall_all(&self, core: &Arc<Core>) -> Dependents {
        let open = std::mem::take(&mut self.0.lock().open);
        let mut all = Dependents::new(core);
        open.into_iter()
            .for_each(|loan| all.append(loan.dependents));
        all
    }

    /// Ends every loan, and allows no more.
    pub(super) fn close(&self, core: &Arc<Core>) -> Dependents {
        self.0.lock().is_closed = true;
        self.recall_all(core)
    }
}
