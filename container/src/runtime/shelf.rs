//! The instances of one context: each is made once, read without a lock, and destroyed once.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock, Weak};
use std::time::Duration;

use cdi_rules::model::BeanId;
use parking_lot::Mutex;
use smallvec::SmallVec;

use super::latch::Latch;
use super::run::Claim;
use super::{Dependents, Run};
use crate::erased::{Erased, Value, peek};
use crate::plan::{Plan, Wrapped};

pub(crate) struct Shelf {
    slots: Box<[OnceLock<Slot>]>,
    grip: Grip,
    is_closed: AtomicBool,
    state: Mutex<State>,
}

/// How the slots hold their instances. A slot cannot be emptied while others may read it.
#[derive(Clone, Copy)]
pub(super) enum Grip {
    /// So that they can be borrowed. They are dropped with the shelf.
    Strong,
    /// So that closing the shelf drops them, although they hold the container that holds it.
    Weak,
}

enum Slot {
    Strong {
        instance: Erased,
        /// Deep dependents, which are dropped one by one after the instance.
        _deep: Vec<Erased>,
    },
    Weak(Weak<Value>),
}

#[derive(Default)]
struct State {
    claims: SmallVec<[Taken; 1]>,
    /// Each with the rank of its bean.
    residents: Vec<(usize, Resident)>,
    /// Whether they are by rank and then by age, so that none uses the last.
    is_sorted: bool,
}

/// A slot that a run is filling.
struct Taken {
    slot: usize,
    holder: Arc<Run>,
    /// Made when another run first has to wait, which is rare.
    claim: Option<Arc<Claim>>,
}

pub(crate) struct Resident {
    pub(crate) bean: BeanId,
    pub(crate) instance: Erased,
    /// What is to be destroyed with it, itself included.
    pub(crate) dependents: Dependents,
}

impl Resident {
    /// Whether it is `serializable`, and has more references than its context accounts for.
    pub(crate) fn is_borrowed(&self, plan: &Plan) -> bool {
        let layout = &plan.beans[self.bean];
        if plan.catalog.beans[self.bean].passivation.is_none() {
            return false;
        }

        // Those of the slot, of this and of `dependents`, and one to drop it in order.
        let own = 3 + usize::from(layout.is_deep);
        let wrapped = layout.is_wrapped.then(|| peek::<Wrapped>(&*self.instance));
        Arc::strong_count(&self.instance) > own || wrapped.is_some_and(Wrapped::is_borrowed)
    }
}

/// What a run finds at a slot.
pub(super) enum Finding<'a> {
    Instance(Erased),
    /// Another run is making it.
    Claimed(Arc<Claim>),
    Vacant(Vacancy<'a>),
    Closed,
}

/// A claim on a slot. Dropping it lets the next run try.
pub(super) struct Vacancy<'a> {
    shelf: &'a Shelf,
    slot: usize,
}

impl Shelf {
    pub(super) fn new(slots: usize, grip: Grip) -> Self {
        Self {
            slots: (0..slots).map(|_| OnceLock::new()).collect(),
            grip,
            is_closed: AtomicBool::new(false),
            state: Mutex::default(),
        }
    }

    #[inline]
    pub(crate) fn is_closed(&self) -> bool {
        self.is_closed.load(Ordering::Acquire)
    }

    #[inline]
    pub(super) fn peek(&self, slot: usize) -> Option<&Erased> {
        match self.slots.get(slot)?.get()? {
            Slot::Strong { instance, .. } if !self.is_closed() => Some(instance),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn get(&self, slot: usize) -> Option<Erased> {
        match self.slots[slot].get()? {
            _ if self.is_closed() => None,
            Slot::Strong { instance, .. } => Some(Arc::clone(instance)),
            Slot::Weak(instance) => instance.upgrade(),
        }
    }

    pub(super) fn claim(&self, slot: usize, run: &Arc<Run>) -> Finding<'_> {
        let mut state = self.state.lock();
        if self.is_closed() {
            return Finding::Closed;
        }
        if let Some(instance) = self.get(slot) {
            return Finding::Instance(instance);
        }
        if let Some(taken) = state.claims.iter_mut().find(|it| it.slot == slot) {
            let claim = taken.claim.get_or_insert_with(|| {
                Arc::new(Claim {
                    holder: Arc::clone(&taken.holder),
                    released: Latch::default(),
                })
            });
            return Finding::Claimed(Arc::clone(claim));
        }

        state.claims.push(Taken {
            slot,
            holder: Arc::clone(run),
            claim: None,
        });
        Finding::Vacant(Vacancy { shelf: self, slot })
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.state.lock().residents.is_empty()
    }

    /// What `read` makes of each resident.
    pub(crate) fn map<R>(&self, read: impl FnMut(&Resident) -> R) -> Vec<R> {
        let state = self.state.lock();
        state.residents.iter().map(|(_, it)| it).map(read).collect()
    }

    /// Destroys each instance before those that it uses, which its `pre_destroy` may still call
    /// or even create.
    pub(super) async fn close(&self, patience: Option<Duration>) -> Vec<Erased> {
        let mut destroyed = Vec::new();
        while let Some(mut resident) = self.next_to_leave() {
            destroyed.push(resident.instance);
            destroyed.extend(resident.dependents.deep());
            resident.dependents.drain(patience).await;
        }
        destroyed
    }

    /// Closes it if nothing in it needs destroying, and tells whether it did.
    pub(super) fn close_if_plain(&self) -> bool {
        let mut state = self.state.lock();
        if !(state.residents.iter()).all(|(_, it)| it.dependents.is_empty()) {
            return false;
        }

        self.is_closed.store(true, Ordering::Release);
        let residents = std::mem::take(&mut state.residents);
        drop(state);
        drop(residents);
        true
    }

    /// Closes it without destroying anything.
    pub(super) fn abandon(&self) {
        while let Some(resident) = self.next_to_leave() {
            resident.dependents.abandon();
        }
    }

    fn next_to_leave(&self) -> Option<Resident> {
        let mut state = self.state.lock();
        if !std::mem::replace(&mut state.is_sorted, true) {
            state.residents.sort_by_key(|&(rank, _)| rank);
        }

        let last = state.residents.pop();
        if last.is_none() {
            self.is_closed.store(true, Ordering::Release);
        }
        last.map(|(_, resident)| resident)
    }
}

impl Vacancy<'_> {
    /// Fills the slot, or gives the resident back if the shelf has closed meanwhile.
    pub(super) fn fill(self, resident: Resident, rank: usize) -> Result<(), Resident> {
        let slot = match self.shelf.grip {
            Grip::Weak => Slot::Weak(Arc::downgrade(&resident.instance)),
            Grip::Strong => Slot::Strong {
                instance: Arc::clone(&resident.instance),
                _deep: resident.dependents.deep(),
            },
        };

        let mut state = self.shelf.state.lock();
        if self.shelf.is_closed() {
            return Err(resident);
        }
        self.shelf.slots[self.slot].get_or_init(|| slot);

        state.is_sorted &= state.residents.last().is_none_or(|last| last.0 <= rank);
        state.residents.push((rank, resident));
        Ok(())
    }
}

impl Drop for Vacancy<'_> {
    fn drop(&mut self) {
        let mut state = self.shelf.state.lock();
        let position = state.claims.iter().rposition(|it| it.slot == self.slot);
        let taken = position.map(|it| state.claims.remove(it));
        drop(state);

        if let Some(claim) = taken.and_then(|it| it.claim) {
            claim.released.open();
        }
    }
}
