//! What is active in the current task: contexts, a transaction, a creation.
//!
//! It is a thread-local stack. A future pushes its frame at each poll and pops it afterwards,
//! which is how contexts follow a task from thread to thread without help from an executor.

use std::any::Any;
use std::cell::RefCell;
use std::iter::successors;
use std::mem::ManuallyDrop;
use std::pin::Pin;
use std::rc::Rc;
use std::sync::Arc;
use std::task::{Context, Poll};

use cdi_rules::model::ScopeId;
use pin_project_lite::pin_project;
use smallvec::SmallVec;

use super::storage::{LazyStorages, Storage};
use crate::creation::Creation;
use crate::erased::Erased;
use crate::events::Deferrals;

thread_local! {
    // It is empty when a thread ends. Having no destructor keeps it usable from other ones.
    static TOP: ManuallyDrop<RefCell<Option<Rc<Frame>>>> =
        const { ManuallyDrop::new(RefCell::new(None)) };
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct ContainerId(pub(crate) u64);

/// One scope of one container.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct ContextKey(pub(crate) ContainerId, pub(crate) ScopeId);

#[derive(Clone)]
pub(crate) enum Entry {
    Context(ContextKey, Arc<Storage>),
    Lazy(ContainerId, Arc<dyn LazyStorages>),
    Transaction(Arc<Deferrals>),
    Creation(Arc<Creation>),
}

struct Frame {
    entry: Entry,
    outer: Option<Rc<Frame>>,
}

impl Frame {
    #[inline]
    fn storage(&self, key: ContextKey) -> Option<&Arc<Storage>> {
        match &self.entry {
            Entry::Context(it, storage) if *it == key => Some(storage),
            Entry::Lazy(container, lazy) if *container == key.0 => lazy.storage(key.1),
            _ => None,
        }
    }
}

/// Runs `work` with `entries` active, the last innermost.
pub(crate) fn enter<R>(entries: &[Entry], work: impl FnOnce() -> R) -> R {
    struct Pop(Option<Rc<Frame>>);

    impl Drop for Pop {
        fn drop(&mut self) {
            drop(TOP.with(|top| top.replace(self.0.take())));
        }
    }

    let push = |outer, entry| Some(Rc::new(Frame { entry, outer }));
    let _pop = Pop(TOP.with(|top| {
        let outer = top.borrow().clone();
        top.replace(entries.iter().cloned().fold(outer, push))
    }));
    work()
}

/// The innermost frame. It keeps all active contexts alive without an atomic operation.
pub(crate) struct Top(Option<Rc<Frame>>);

impl Top {
    #[inline]
    pub(crate) fn get() -> Self {
        Self(TOP.with(|top| top.borrow().clone()))
    }

    #[inline]
    fn frames(&self) -> impl Iterator<Item = &Frame> {
        successors(self.0.as_deref(), |frame| frame.outer.as_deref())
    }

    /// The context of `key` that the task has entered.
    #[inline]
    pub(crate) fn storage(&self, key: ContextKey) -> Option<&Arc<Storage>> {
        self.frames().find_map(|frame| frame.storage(key))
    }

    /// The instance in a slot of that context.
    #[inline]
    pub(crate) fn contextual(&self, key: ContextKey, slot: usize) -> Option<&Erased> {
        self.storage(key)?.instances.peek(slot)
    }
}

/// What `pick` makes of the innermost frame for which it has an answer.
#[inline]
fn find<R>(pick: impl FnMut(&Frame) -> Option<R>) -> Option<R> {
    Top::get().frames().find_map(pick)
}

/// The entries of every active context, outermost first.
pub(crate) fn contexts() -> Vec<Entry> {
    let mut all = Vec::new();
    for Frame { entry, .. } in Top::get().frames() {
        let is_hidden = all.iter().any(|inner| match (inner, entry) {
            (Entry::Context(inner, _), Entry::Context(outer, _)) => inner == outer,
            (Entry::Lazy(_, inner), Entry::Lazy(_, outer)) => Arc::ptr_eq(inner, outer),
            _ => false,
        });
        if matches!(entry, Entry::Context(..) | Entry::Lazy(..)) && !is_hidden {
            all.insert(0, entry.clone());
        }
    }
    all
}

pub(crate) fn lazy<C: Any + Send + Sync>(container: ContainerId) -> Option<Arc<C>> {
    find(|frame| match &frame.entry {
        Entry::Lazy(it, lazy) if *it == container => (Arc::clone(lazy) as Erased).downcast().ok(),
        _ => None,
    })
}

pub(crate) fn transaction() -> Option<Arc<Deferrals>> {
    find(|frame| match &frame.entry {
        Entry::Transaction(deferrals) => Some(Arc::clone(deferrals)),
        _ => None,
    })
}

pub(crate) fn creation() -> Option<Arc<Creation>> {
    find(|frame| match &frame.entry {
        Entry::Creation(creation) => Some(Arc::clone(creation)),
        _ => None,
    })
}

pin_project! {
    /// A future that is polled, and dropped, with some entries active.
    pub(crate) struct Entered<F> {
        entries: SmallVec<[Entry; 1]>,
        #[pin]
        work: Option<F>,
    }

    impl<F> PinnedDrop for Entered<F> {
        fn drop(this: Pin<&mut Self>) {
            let mut this = this.project();
            if this.work.is_some() {
                enter(this.entries, || this.work.set(None));
            }
        }
    }
}

impl<F> Entered<F> {
    pub(crate) fn new(entry: Entry, work: F) -> Self {
        Self {
            entries: SmallVec::from_buf([entry]),
            work: Some(work),
        }
    }

    pub(crate) fn all(entries: impl IntoIterator<Item = Entry>, work: F) -> Self {
        Self {
            entries: entries.into_iter().collect(),
            work: Some(work),
        }
    }
}

impl<F: Future> Future for Entered<F> {
    type Output = F::Output;

    fn poll(self: Pin<&mut Self>, task: &mut Context<'_>) -> Poll<F::Output> {
        let mut this = self.project();
        enter(this.entries, || {
            let work = this.work.as_mut().as_pin_mut();
            let polled = work.expect("a finished future is not polled").poll(task);
            if polled.is_ready() {
                this.work.set(None);
            }
            polled
        })
    }
}
