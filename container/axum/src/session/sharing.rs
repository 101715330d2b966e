//! Who else can reach the instances in which a login may write who the user is.
//!
//! An `Arc` cannot be taken back. The handler of another request can be cancelled, but a task that
//! has kept one cannot, so there it is the login that has to stop.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, OnceLock, Weak};
use std::task::Waker;
use std::time::Duration;

use futures_util::task::AtomicWaker;
use parking_lot::{Mutex, MutexGuard};

use super::state::Writer;

/// For how long a login blocks on a handler that is running on another thread.
const PATIENCE: Duration = Duration::from_millis(100);

/// One visit, as the others see it.
pub(super) struct User {
    writer: Writer,
    is_serving: AtomicBool,
    has_tasks: AtomicBool,
    running: Mutex<()>,
    waker: AtomicWaker,
}

#[derive(Default)]
pub(super) struct Sharing {
    /// The login that has the instances to itself.
    owner: OnceLock<Writer>,
    company: Mutex<Company>,
}

/// It starts afresh whenever no handler has the instances, since only then does an `Arc` of one
/// prove that something else holds it.
#[derive(Default)]
struct Company {
    users: Vec<Weak<User>>,
    /// Who has had the instances.
    past: Party,
    /// Who may hold one outside a handler.
    keepers: Party,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Party {
    #[default]
    Nobody,
    One(Writer),
    Several,
}

/// What a login finds as it is saved.
pub(super) enum Privacy {
    Private,
    /// A handler that it has cancelled is not gone yet.
    Pending,
    /// It has shared the instances, so an `Arc` of one may be in any hands.
    Doubtful,
}

impl User {
    pub(super) fn new(writer: Writer) -> Arc<Self> {
        Arc::new(Self {
            writer,
            is_serving: AtomicBool::new(true),
            has_tasks: AtomicBool::new(false),
            running: Mutex::new(()),
            waker: AtomicWaker::new(),
        })
    }

    /// To be held while its handler is polled. A login wakes `waker` to cancel that.
    pub(super) fn run(&self, waker: &Waker) -> MutexGuard<'_, ()> {
        self.waker.register(waker);
        self.running.lock()
    }

    pub(super) fn note_task(&self) {
        self.has_tasks.store(true, SeqCst);
    }

    pub(super) fn has_tasks(&self) -> bool {
        self.has_tasks.load(SeqCst)
    }

    /// Notes that its handler is gone.
    pub(super) fn leave(&self) {
        self.is_serving.store(false, SeqCst);
    }

    fn is_serving(&self) -> bool {
        self.is_serving.load(SeqCst)
    }
}

impl Party {
    fn add(&mut self, writer: Writer) {
        *self = match self.has_other_than(writer) {
            true => Self::Several,
            false => Self::One(writer),
        };
    }

    fn has_other_than(self, writer: Writer) -> bool {
        self != Self::Nobody && self != Self::One(writer)
    }
}

impl Company {
    fn users(&self) -> impl Iterator<Item = Arc<User>> {
        self.users.iter().filter_map(Weak::upgrade)
    }

    fn others(&self, writer: Writer) -> impl Iterator<Item = Arc<User>> {
        self.users().filter(move |it| it.writer != writer)
    }

    fn refresh(&mut self, is_borrowed: impl FnOnce() -> bool) {
        self.users.retain(|it| it.strong_count() > 0);
        if self.past == Party::Nobody || self.users().any(|it| it.is_serving()) {
            return;
        }

        let mut past = Party::Nobody;
        self.users().for_each(|it| past.add(it.writer));
        self.keepers = match is_borrowed() {
            true => Party::Several,
            false => Party::Nobody,
        };
        self.past = if self.keepers == Party::Nobody {
            past
        } else {
            Party::Several
        };
    }
}

impl Sharing {
    /// Notes that `user` is about to get its first instance.
    pub(super) fn admit(&self, user: &Arc<User>, is_borrowed: impl FnOnce() -> bool) {
        let mut company = self.company.lock();
        company.refresh(is_borrowed);
        company.users.push(Arc::downgrade(user));
        company.past.add(user.writer);
    }

    /// Notes that a task of `writer` may take an instance.
    pub(super) fn note_keeper(&self, writer: Writer) {
        self.company.lock().keepers.add(writer);
    }

    /// Whether a login that has no instance yet would share these with anyone.
    pub(super) fn is_shared(&self, login: Writer, is_borrowed: impl FnOnce() -> bool) -> bool {
        let mut company = self.company.lock();
        company.refresh(is_borrowed);
        self.shuts_out(login) || company.past.has_other_than(login)
    }

    /// Shuts all others out and cancels their handlers. Tells whether that leaves `login` alone.
    pub(super) fn reserve(&self, login: Writer) -> bool {
        let company = self.company.lock();
        if company.keepers.has_other_than(login) || *self.owner.get_or_init(|| login) != login {
            return false;
        }
        let others: Vec<_> = company.others(login).collect();
        drop(company);

        others.iter().for_each(|it| it.waker.wake());
        let has_stopped = |it: &Arc<User>| it.running.try_lock_for(PATIENCE).is_some();
        others.iter().all(has_stopped) && !self.company.lock().keepers.has_other_than(login)
    }

    pub(super) fn is_reserved(&self) -> bool {
        self.owner.get().is_some()
    }

    pub(super) fn shuts_out(&self, writer: Writer) -> bool {
        self.owner.get().is_some_and(|&owner| owner != writer)
    }

    pub(super) fn privacy(&self, login: Writer) -> Privacy {
        let company = self.company.lock();
        if company.others(login).any(|it| it.is_serving()) {
            Privacy::Pending
        } else if company.past.has_other_than(login) {
            Privacy::Doubtful
        } else {
            Privacy::Private
        }
    }
}
