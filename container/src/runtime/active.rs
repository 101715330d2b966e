//! What is active in the current task: contexts, a transaction, a creation.
//!
//! It is a thread-local stack. A future pushes its frame at each poll and pops it afterwards,
//! which is how contexts follow a task from thread to thread without help from an executor.

use std::cell::RefCell;
use std::iter::successors;
use std::mem::ManuallyDrop;
use std::pin::Pin;
use std::rc::Rc;
use std::sync::Arc;
use std::task::{Context, Poll};

use pin_project_lite::pin_project;
use smallvec::SmallVec;

use super::{Deferrals, Run, Storage};
use crate::erased::Erased;

thread_local! {
    // It is empty when a thread ends. Having no destructor keeps it usable from other ones.
    static TOP: ManuallyDrop<RefCell<Option<Rc<Frame>>>> =
        const { ManuallyDrop::new(RefCell::new(None)) };
}

/// One scope of one container.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct ContextKey(pub(super) u64);

#[derive(Clone)]
pub(crate) enum Entry {
    Context(ContextKey, Arc<Storage>),
    Transaction(Arc<Deferrals>),
    Creation(Arc<Run>),
}

pub(crate) struct Frame {
    entry: Entry,
    outer: Option<Rc<Frame>>,
}

impl Frame {
    /// The instance in a slot of this frame's context.
    #[inline]
    pub(crate) fn resident(&self, slot: usize) -> Option<&Erased> {
        match &self.entry {
            Entry::Context(_, storage) => storage.shelf.peek(slot),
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

/// The innermost frame for which `pick` has an answer.
#[inline]
fn find<R>(mut pick: impl FnMut(&Rc<Frame>) -> Option<R>) -> Option<R> {
    TOP.with(|top| {
        let top = top.borrow();
        successors(top.as_ref(), |frame| frame.outer.as_ref()).find_map(&mut pick)
    })
}

/// The frame of a context. It keeps the context's instances alive without an atomic operation.
#[inline]
pub(crate) fn frame(key: ContextKey) -> Option<Rc<Frame>> {
    find(|frame| {
        matches!(frame.entry, Entry::Context(it, _) if it == key).then(|| Rc::clone(frame))
    })
}

pub(crate) fn storage(key: ContextKey) -> Option<Arc<Storage>> {
    find(|frame| match &frame.entry {
        Entry::Context(it, storage) if *it == key => Some(Arc::clone(storage)),
        _ => None,
    })
}

/// Every active context, innermost first.
pub(crate) fn storages() -> Vec<Arc<Storage>> {
    let mut all: Vec<Arc<Storage>> = Vec::new();
    find(|frame| {
        if let Entry::Context(key, storage) = &frame.entry
            && all.iter().all(|inner| inner.key != *key)
        {
            all.push(Arc::clone(storage));
        }
        None::<()>
    });
    all
}

pub(crate) fn transaction() -> Option<Arc<Deferrals>> {
    find(|frame| match &frame.entry {
        Entry::Transaction(deferrals) => Some(Arc::clone(deferrals)),
        _ => None,
    })
}

pub(crate) fn creation() -> Option<Arc<Run>> {
    find(|frame| match &frame.entry {
        Entry::Creation(run) => Some(Arc::clone(run)),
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
