//! The instances of one context: each is made once, read without a lock, and destroyed once.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock, Weak};
use std::time::Duration;

use cdi_rules::model::BeanId;
use parking_lot::Mutex;
use smallvec::SmallVec;

use crate::creation::{Claim, Creation, Dependents, Latch};
use crate::erased::{Erased, TypedCell, Value, peek};
use crate::plan::{Plan, Wrapped};

pub(crate) struct Instances {
    slots: Box<[Slot]>,
    retention: Retention,
    is_closed: AtomicBool,
    state: Mutex<State>,
}

/// How the slots hold their instances.
#[derive(Clone, Copy)]
pub(crate) enum Retention {
    /// So that they can be borrowed. They are dropped with the slots.
    Strong,
    /// So that closing drops them, although they hold the container that holds the slots.
    Weak,
}

/// The place of one bean.
///
/// It cannot be emptied, since a call may be borrowing from it. So it has only the first instance
/// of its bean, and those that replace that one are behind the lock.
#[derive(Default)]
pub(crate) struct Slot {
    /// The instance as the interface by which a client proxy calls it. It is dropped first.
    pub(crate) typed: TypedCell,
    first: OnceLock<Retained>,
    is_retired: AtomicBool,
}

enum Retained {
    Strong(Erased),
    Weak(Weak<Value>),
}

#[derive(Default)]
struct State {
    claims: SmallVec<[Claimed; 1]>,
    /// Each with the rank of its bean.
    held: Vec<(usize, ContextualInstance)>,
    /// Whether they are by rank and then by age, so that none uses the last.
    is_sorted: bool,
    /// The instances of retired slots.
    replacements: Vec<(usize, Erased)>,
    /// The deep dependents of what the slots hold, which are dropped one by one after that.
    deep: Vec<Erased>,
}

/// A slot that a creation is filling.
struct Claimed {
    slot: usize,
    holder: Arc<Creation>,
    /// Made when another creation first has to wait, which is rare.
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
    pub(super) fn is_borrowed(&self, plan: &Plan) -> bool {
        let layout = &plan.beans[self.bean];
        if plan.catalog.beans[self.bean].passivation.is_none() {
            return false;
        }

        // Those of the slot, of this and of `dependents`, and one to drop it in order.
        let own = 3 + usize::from(layout.is_deep);
        let wrapped = layout.is_wrapped.then(|| peek::<Wrapped>(&*self.instance));
        Arc::strong_count(&self.instance) > own
            || wrapped.is_some_and(Wrapped::is_borrowed)
            || self.dependents.is_any_borrowed()
    }

    /// Destroys it, and gives what is left to drop, in that order.
    pub(crate) async fn destroy(mut self, timeout: Option<Duration>) -> Vec<Erased> {
        let mut remains = self.dependents.deep();
        remains.insert(0, self.instance);
        self.dependents.drain(timeout).await;
        remains
    }
}

/// What a creation finds at a slot.
pub(crate) enum Finding<'a> {
    Instance(Erased),
    /// Another creation is making it.
    Claimed(Arc<Claim>),
    Vacant(Vacancy<'a>),
    Closed,
}

/// A claim on a slot. Dropping it lets the next creation try.
pub(crate) struct Vacancy<'a> {
    instances: &'a Instances,
    slot: usize,
}

impl Slot {
    #[inline]
    pub(crate) fn is_retired(&self) -> bool {
        self.is_retired.load(Ordering::Acquire)
    }

    /// Its instance, if that can be borrowed.
    #[inline]
    pub(crate) fn borrow(&self) -> Option<&Erased> {
        match self.first.get()? {
            Retained::Strong(instance) if !self.is_retired() => Some(instance),
            _ => None,
        }
    }

    #[inline]
    fn first(&self) -> Option<Erased> {
        match self.first.get()? {
            Retained::Strong(instance) => Some(Arc::clone(instance)),
            Retained::Weak(instance) => instance.upgrade(),
        }
    }

    fn retire(&self) {
        self.is_retired.store(true, Ordering::Release);
        self.typed.revoke();
    }
}

impl State {
    fn replacement(&self, slot: usize) -> Option<Erased> {
        let (_, instance) = self.replacements.iter().find(|it| it.0 == slot)?;
        Some(Arc::clone(instance))
    }
}

impl Instances {
    pub(crate) fn new(slots: usize, retention: Retention) -> Self {
        Self {
            slots: (0..slots).map(|_| Slot::default()).collect(),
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
    pub(crate) fn slot(&self, slot: usize) -> Option<&Slot> {
        self.slots.get(slot)
    }

    #[inline]
    pub(crate) fn get(&self, slot: usize) -> Option<Erased> {
        match &self.slots[slot] {
            it if it.is_retired() => self.state.lock().replacement(slot),
            it => it.first(),
        }
    }

    pub(crate) fn claim(&self, slot: usize, creation: &Arc<Creation>) -> Finding<'_> {
        let mut state = self.state.lock();
        if self.is_closed() {
            return Finding::Closed;
        }
        let existing = match &self.slots[slot] {
            it if it.is_retired() => state.replacement(slot),
            it => it.first(),
        };
        if let Some(instance) = existing {
            return Finding::Instance(instance);
        }
        if let Some(claimed) = state.claims.iter_mut().find(|it| it.slot == slot) {
            let claim = claimed.claim.get_or_insert_with(|| {
                Arc::new(Claim {
                    holder: Arc::clone(&claimed.holder),
                    released: Latch::default(),
                })
            });
            return Finding::Claimed(Arc::clone(claim));
        }

        state.claims.push(Claimed {
            slot,
            holder: Arc::clone(creation),
            claim: None,
        });
        Finding::Vacant(Vacancy {
            instances: self,
            slot,
        })
    }

    /// Takes the instance of `bean` out of its slot, unless `expected` is given and is another.
    pub(crate) fn remove(
        &self,
        bean: BeanId,
        slot: usize,
        expected: Option<&Erased>,
    ) -> Option<ContextualInstance> {
        let is_it = |held: &ContextualInstance| {
            held.bean == bean && expected.is_none_or(|it| Arc::ptr_eq(it, &held.instance))
        };

        let mut state = self.state.lock();
        let position = state.held.iter().position(|(_, it)| is_it(it))?;
        self.slots[slot].retire();
        state.replacements.retain(|it| it.0 != slot);
        Some(state.held.remove(position).1)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.state.lock().held.is_empty()
    }

    /// What `read` makes of each instance.
    pub(super) fn map<R>(&self, read: impl FnMut(&ContextualInstance) -> R) -> Vec<R> {
        let state = self.state.lock();
        state.held.iter().map(|(_, it)| it).map(read).collect()
    }

    /// Destroys each instance before those that it uses, which its `pre_destroy` may still call
    /// or even create. Gives what is left to drop, in that order.
    pub(crate) async fn close(&self, timeout: Option<Duration>) -> Vec<Erased> {
        let mut remains = Vec::new();
        while let Some(held) = self.next_to_destroy() {
            remains.extend(held.destroy(timeout).await);
        }
        remains
    }

    /// Closes it if nothing in it needs destroying, and tells whether it did.
    pub(super) fn close_if_plain(&self) -> bool {
        let mut state = self.state.lock();
        if !(state.held.iter()).all(|(_, it)| it.dependents.is_empty()) {
            return false;
        }

        let contents = (
            self.mark_closed(&mut state),
            std::mem::take(&mut state.held),
        );
        drop(state);
        drop(contents);
        true
    }

    /// Like [`Self::close`], but destroys only what an activation makes anew.
    pub(super) async fn abandon(&self, timeout: Option<Duration>) {
        while let Some(mut held) = self.next_to_destroy() {
            held.dependents.forget_saved();
            held.dependents.drain(timeout).await;
        }
    }

    fn next_to_destroy(&self) -> Option<ContextualInstance> {
        let mut state = self.state.lock();
        if !std::mem::replace(&mut state.is_sorted, true) {
            state.held.sort_by_key(|&(rank, _)| rank);
        }
        if let Some((_, last)) = state.held.pop() {
            return Some(last);
        }

        let replacements = self.mark_closed(&mut state);
        drop(state);
        drop(replacements);
        None
    }

    /// Gives the replacements, to be dropped once the lock is released.
    fn mark_closed(&self, state: &mut State) -> Vec<(usize, Erased)> {
        self.is_closed.store(true, Ordering::Release);
        self.slots.iter().for_each(Slot::retire);
        std::mem::take(&mut state.replacements)
    }
}

impl Vacancy<'_> {
    /// Fills the slot, or gives the instance back if the context has closed meanwhile.
    pub(crate) fn fill(
        self,
        mut held: ContextualInstance,
        rank: usize,
    ) -> Result<(), ContextualInstance> {
        let mut state = self.instances.state.lock();
        if self.instances.is_closed() {
            return Err(held);
        }

        let (slot, instance) = (&self.instances.slots[self.slot], &held.instance);
        match self.instances.retention {
            _ if slot.is_retired() => state.replacements.push((self.slot, Arc::clone(instance))),
            Retention::Weak => _ = slot.first.set(Retained::Weak(Arc::downgrade(instance))),
            Retention::Strong => {
                _ = slot.first.set(Retained::Strong(Arc::clone(instance)));
                state.deep.extend(held.dependents.deep());
            }
        }

        held.dependents.note_references();
        state.is_sorted &= state.held.last().is_none_or(|last| last.0 <= rank);
        state.held.push((rank, held));
        Ok(())
    }
}

impl Drop for Vacancy<'_> {
    fn drop(&mut self) {
        let mut state = self.instances.state.lock();
        let position = state.claims.iter().rposition(|it| it.slot == self.slot);
        let claimed = position.map(|it| state.claims.remove(it));
        drop(state);

        if let Some(claim) = claimed.and_then(|it| it.claim) {
            claim.released.open();
        }
    }
}
