//! What is active in the current task: contexts, a transaction, a creation.
//!
//! It is a list that runs through the thread's stack. A future adds its entries at each poll and
//! removes them afterwards, which is how contexts follow a task from thread to thread without help
//! from an executor.

use std::any::Any;
use std::cell::Cell;
use std::error::Error;
use std::iter::successors;
use std::pin::Pin;
use std::ptr;
use std::sync::Arc;
use std::task::{Context, Poll};

use cdi_rules::model::{Id, ScopeId};
use pin_project_lite::pin_project;
use smallvec::SmallVec;

use super::storage::{LazyStorages, Storage};
use crate::creation::Creation;
use crate::erased::Erased;

thread_local! {
    // Having no destructor keeps it usable from other ones.
    static INNERMOST: Cell<*const Frame<'static>> = const { Cell::new(ptr::null()) };
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct ContainerId(pub(crate) u64);

/// One scope of one container, in one word.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct ContextKey(u64);

impl ContextKey {
    const SCOPE_BITS: u32 = u16::BITS;

    pub(crate) fn new(container: ContainerId, scope: ScopeId) -> Self {
        assert!(scope.index() >> Self::SCOPE_BITS == 0, "too many scopes");
        Self(container.0 << Self::SCOPE_BITS | scope.index() as u64)
    }

    fn container(self) -> ContainerId {
        ContainerId(self.0 >> Self::SCOPE_BITS)
    }

    fn scope(self) -> ScopeId {
        ScopeId::from_index(usize::from(self.0 as u16))
    }
}

#[derive(Clone)]
#[repr(u8)]
pub(crate) enum Entry {
    Context(ContextKey, Arc<Storage>),
    Lazy(ContainerId, Arc<dyn LazyStorages>),
    /// The observers that wait for it, which are of a later layer.
    Transaction(Erased),
    Creation(Arc<Creation>),
    /// What is further out belongs to other work, which this thread has put aside.
    Boundary,
}

struct Frame<'a> {
    entry: &'a Entry,
    outer: Option<&'a Frame<'a>>,
}

/// The active entries.
#[derive(Clone, Copy)]
pub(crate) struct Active<'a>(Option<&'a Frame<'a>>);

/// What `read` makes of the active entries. They outlive it, so it borrows instances from them
/// without counting references.
#[inline]
#[expect(unsafe_code, reason = "a thread-local cannot have a lifetime")]
pub(crate) fn with<R>(read: impl FnOnce(Active<'_>) -> R) -> R {
    // SAFETY: a pointer is there only while `enter`, further up this stack, keeps its frame alive.
    read(Active(unsafe { INNERMOST.get().as_ref() }))
}

/// Runs `work` with `entry` active.
pub(crate) fn enter<R>(entry: &Entry, work: impl FnOnce() -> R) -> R {
    struct Restore(*const Frame<'static>);

    impl Drop for Restore {
        #[inline]
        fn drop(&mut self) {
            INNERMOST.set(self.0);
        }
    }

    with(|Active(outer)| {
        let frame = Frame { entry, outer };
        let _restore = Restore(INNERMOST.replace(ptr::from_ref(&frame).cast()));
        work()
    })
}

/// Runs `work` with `entries` active, the last innermost.
pub(super) fn enter_all<R>(entries: &[Entry], work: impl FnOnce() -> R) -> R {
    match entries {
        [] => work(),
        [outermost, rest @ ..] => enter(outermost, || enter_all(rest, work)),
    }
}

impl<'a> Active<'a> {
    /// Those of the thread, innermost first.
    #[inline]
    fn all(self) -> impl Iterator<Item = &'a Entry> {
        successors(self.0, |frame| frame.outer).map(|frame| frame.entry)
    }

    /// Those of the current work, innermost first.
    #[inline]
    fn own(self) -> impl Iterator<Item = &'a Entry> {
        self.all().take_while(|it| !matches!(it, Entry::Boundary))
    }

    /// The context of `key` that the task has entered.
    #[inline]
    pub(crate) fn storage(self, key: ContextKey) -> Option<&'a Arc<Storage>> {
        self.own().find_map(|entry| match entry {
            Entry::Context(it, storage) if *it == key => Some(storage),
            Entry::Lazy(container, lazy) if *container == key.container() => {
                lazy.storage(key.scope())
            }
            _ => None,
        })
    }

    /// Like [`Self::storage`], if that is what the task entered last.
    #[inline]
    pub(crate) fn innermost(self, key: ContextKey) -> Option<&'a Storage> {
        match self.0?.entry {
            Entry::Context(it, storage) if *it == key => Some(storage),
            _ => None,
        }
    }
}

/// The entries of every active context that another task may share, outermost first.
pub(super) fn contexts() -> Vec<Entry> {
    let mut all = Vec::new();
    let mut add = |entry: &Entry| {
        let is_shared = match entry {
            Entry::Context(..) => true,
            Entry::Lazy(_, lazy) => lazy.is_propagated(),
            _ => false,
        };
        let is_hidden = all.iter().any(|inner| match (inner, entry) {
            (Entry::Context(inner, _), Entry::Context(outer, _)) => inner == outer,
            (Entry::Lazy(_, inner), Entry::Lazy(_, outer)) => Arc::ptr_eq(inner, outer),
            _ => false,
        });
        if is_shared && !is_hidden {
            all.insert(0, entry.clone());
        }
    };
    with(|active| active.own().for_each(&mut add));
    all
}

pub(super) fn lazy<C: Any + Send + Sync>(container: ContainerId) -> Option<Arc<C>> {
    let pick = |entry: &Entry| match entry {
        Entry::Lazy(it, lazy) if *it == container => (Arc::clone(lazy) as Erased).downcast().ok(),
        _ => None,
    };
    with(|active| active.own().find_map(pick))
}

/// Lets the active contexts unwind in their own way, where a call cannot return `error`.
#[cold]
pub(crate) fn before_panic(error: &(dyn Error + 'static)) {
    let tell = |entry: &Entry| {
        if let Entry::Lazy(_, lazy) = entry {
            lazy.before_panic(error);
        }
    };
    with(|active| active.own().for_each(tell));
}

/// Panics with the error of a call that cannot return one.
#[cold]
#[track_caller]
pub(crate) fn fail(error: &(dyn Error + 'static)) -> ! {
    before_panic(error);
    panic!("{error:#}")
}

pub(crate) fn transaction() -> Option<Erased> {
    let pick = |entry: &Entry| match entry {
        Entry::Transaction(observers) => Some(Arc::clone(observers)),
        _ => None,
    };
    with(|active| active.own().find_map(pick))
}

/// The innermost creation on this stack. Even one that has been put aside cannot go on before the
/// current work is done.
pub(crate) fn creation() -> Option<Arc<Creation>> {
    let pick = |entry: &Entry| match entry {
        Entry::Creation(creation) => Some(Arc::clone(creation)),
        _ => None,
    };
    with(|active| active.all().find_map(pick))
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
                enter_all(this.entries, || this.work.set(None));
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
        enter_all(this.entries, || {
            let work = this.work.as_mut().as_pin_mut();
            let polled = work.expect("a finished future is not polled").poll(task);
            if polled.is_ready() {
                this.work.set(None);
            }
            polled
        })
    }
}
