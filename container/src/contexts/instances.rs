//! The instances of one context: each is made once, read without a lock, and destroyed once.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock, Weak};
use std::time::Duration;

use cdi_rules::model::BeanId;
use parking_lot::Mutex;
use smallvec::SmallVec;

use crate::creation::{Claim, Creation, Dependents, Latch};
use crate::erased::{Erased, Value, peek};
use crate::plan::{Plan, Wrapped};

pub(crate) struct Instances {
    slots: Box<[OnceLock<Slot>]>,
    retention: Retention,
    is_closed: AtomicBool,
    state: Mutex<State>,
}

/// How the slots hold their instances. A slot cannot be emptied while others may read it.
#[derive(Clone, Copy)]
pub(crate) enum Retention {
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
    held: Vec<(usize, ContextualInstance)>,
    /// Whether they are by rank and then by age, so that none uses the last.
    is_sorted: bool,
}

/// A slot that a run is filling.
struct Taken {
    slot: usize,
    holder: Arc<Creation>,
    /// Made when another run first has to wait, which is rare.
    claim: Option<Arc<Claim>>,
}

pub(crate) struct ContextualInstance {
    pub(crate) bean: BeanId,
    pub(crate) instance: Erased,
    /// What is to be destroyed with it, itself included.
    pub(crate) dependents: Dependents,
}

impl ContextualInstance {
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
pub(crate) enum Finding<'a> {
    Instance(Erased),
    /// Another run is making it.
    Claimed(Arc<Claim>),
    Vacant(Vacancy<'a>),
    Closed,
}

/// A claim on a slot. Dropping it lets the next run try.
pub(crate) struct Vacancy<'a> {
    instances: &'a Instances,
    slot: usize,
}

impl Instances {
    pub(crate) fn new(slots: usize, retention: Retention) -> Self {
        Self {
            slots: (0..slots).map(|_| OnceLock::new()).collect(),
            retention,
            is_closed: AtomicBool::new(false),
            state: Mutex::default(),
        }
    }

    #[inline]
    pub(crate) fn is_closed(&self) -> bool {
        self.is_closed.load(Ordering::Acquire)
    }

    #[inline]
    pub(crate) fn peek(&self, slot: usize) -> Option<&Erased> {
        match self.slots.get(slot)?.get()? {
            Slot::Strong { instance, .. } if !self.is_closed() => Some(instance),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn get(&self, slot: usize) -> Option<Erased> {
        match self.slots[slot].get()? {
            _ if self.is_closed() => None,
            Slot::Strong { instance, .. } => Some(Arc::clone(instance)),
            Slot::Weak(instance) => instance.upgrade(),
        }
    }

    pub(crate) fn claim(&self, slot: usize, creation: &Arc<Creation>) -> Finding<'_> {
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
            holder: Arc::clone(creation),
            claim: None,
        });
        Finding::Vacant(Vacancy {
            instances: self,
            slot,
        })
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.state.lock().held.is_empty()
    }

    /// What `read` makes of each resident.
    pub(crate) fn map<R>(&self, read: impl FnMut(&ContextualInstance) -> R) -> Vec<R> {
        let state = self.state.lock();
        state.held.iter().map(|(_, it)| it).map(read).collect()
    }

    /// Destroys each instance before those that it uses, which its `pre_destroy` may still call
    /// or even create.
    pub(crate) async fn close(&self, timeout: Option<Duration>) -> Vec<Erased> {
        let mut destroyed = Vec::new();
        while let Some(mut held) = self.next_to_destroy() {
            destroyed.push(held.instance);
            destroyed.extend(held.dependents.deep());
            held.dependents.drain(timeout).await;
        }
        destroyed
    }

    /// Closes it if nothing in it needs destroying, and tells whether it did.
    pub(crate) fn close_if_plain(&self) -> bool {
        let mut state = self.state.lock();
        if !(state.held.iter()).all(|(_, it)| it.dependents.is_empty()) {
            return false;
        }

        self.is_closed.store(true, Ordering::Release);
        let held = std::mem::take(&mut state.held);
        drop(state);
        drop(held);
        true
    }

    /// Closes it without destroying anything.
    pub(crate) fn abandon(&self) {
        while let Some(held) = self.next_to_destroy() {
            held.dependents.abandon();
        }
    }

    fn next_to_destroy(&self) -> Option<ContextualInstance> {
        let mut state = self.state.lock();
        if !std::mem::replace(&mut state.is_sorted, true) {
            state.held.sort_by_key(|&(rank, _)| rank);
        }

        let last = state.held.pop();
        if last.is_none() {
            self.is_closed.store(true, Ordering::Release);
        }
        last.map(|(_, held)| held)
    }
}

impl Vacancy<'_> {
    /// Fills the slot, or gives the resident back if the shelf has closed meanwhile.
    pub(crate) fn fill(
        self,
        held: ContextualInstance,
        rank: usize,
    ) -> Result<(), ContextualInstance> {
        let slot = match self.instances.retention {
            Retention::Weak => Slot::Weak(Arc::downgrade(&held.instance)),
            Retention::Strong => Slot::Strong {
                instance: Arc::clone(&held.instance),
                _deep: held.dependents.deep(),
            },
        };

        let mut state = self.instances.state.lock();
        if self.instances.is_closed() {
            return Err(held);
        }
        self.instances.slots[self.slot].get_or_init(|| slot);

        state.is_sorted &= state.held.last().is_none_or(|last| last.0 <= rank);
        state.held.push((rank, held));
        Ok(())
    }
}

impl Drop for Vacancy<'_> {
    fn drop(&mut self) {
        let mut state = self.instances.state.lock();
        let position = state.claims.iter().rposition(|it| it.slot == self.slot);
        let taken = position.map(|it| state.claims.remove(it));
        drop(state);

        if let Some(claim) = taken.and_then(|it| it.claim) {
            claim.released.open();
        }
    }
}
