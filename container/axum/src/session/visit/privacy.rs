//! Gives a visit its instances, and keeps those of a login from everything under the old id.

use std::sync::Arc;
use std::task::Waker;

use cdi::context::{LazyContexts, Store};
use cdi::{ConversationScoped, SessionScoped};
use futures_util::FutureExt;
use parking_lot::MutexGuard;

use super::{Stage, Visit};
use crate::conversation::Control;
use crate::error::Error;
use crate::session::live::{Live, Route, busy};
use crate::session::part::Part;
use crate::session::sharing::Privacy;

impl Visit {
    pub(super) fn used_beans(&self) -> Option<&Arc<Part>> {
        self.used.get()?.as_ref().or(self.beans.get())
    }

    pub(super) fn used_parts(&self) -> impl Iterator<Item = &Arc<Part>> {
        self.used_beans().into_iter().chain(self.conversation.get())
    }

    pub(super) fn is_shut_out(&self) -> bool {
        let writer = self.session.writer();
        self.used_parts().any(|it| it.sharing.shuts_out(writer))
    }

    /// To be held while its handler is polled.
    pub(crate) fn run(&self, waker: &Waker) -> MutexGuard<'_, ()> {
        self.user.run(waker)
    }

    /// Notes that its contexts have gone to a task, which no login can cancel.
    pub(crate) fn note_task(&self) {
        self.user.note_task();
        self.used_parts().for_each(|it| self.note_access(it));
    }

    fn note_access(&self, part: &Part) {
        if self.user.has_tasks() && !part.sharing.shuts_out(self.session.writer()) {
            part.sharing.note_keeper(self.session.writer());
        }
    }

    pub(super) fn begin_use(&self, part: &Arc<Part>) {
        part.sharing
            .admit(&self.user, || part.store.has_borrowers());
        self.session.note_part(part);
    }

    /// Gives the instances of its own that it uses in place of `found`, if any.
    fn begin_use_of_beans(&self, found: &Arc<Part>) -> Option<Arc<Part>> {
        let (writer, is_login) = (self.session.writer(), self.session.view().is_login);
        let is_borrowed = || found.store.has_borrowers();
        let needs_own = is_login && found.sharing.is_shared(writer, is_borrowed);
        let own = needs_own.then(|| self.copy_beans()).flatten();

        self.session.note_use();
        self.begin_use(own.as_ref().unwrap_or(found));

        let stay = self.stay.lock();
        if let Some(hold) = &stay.beans_hold {
            hold.set_renewed(stay.stage == Stage::Serving);
        }
        own
    }

    /// New instances of the saved state, unless the creation of one has to wait.
    fn copy_beans(&self) -> Option<Arc<Part>> {
        let live = self.session.live()?;
        let (record, store) = (live.record(), self.registry().new_store::<SessionScoped>());
        let copy = Part::new(store)
            .of(self.registry(), &live)
            .activate(record.context.as_ref());
        tokio::task::unconstrained(copy).now_or_never()
    }

    fn is_barred_from(&self, part: &Part) -> bool {
        self.note_access(part);
        part.sharing.shuts_out(self.session.writer()) || self.session.is_stopped()
    }

    fn new_conversation(&self) -> Store {
        let store = self.registry().new_store::<ConversationScoped>();
        store.set_conversation(Arc::<Control>::clone(&self.control));
        store
    }

    /// Fails a login if a request that it has cancelled has left an `Arc` behind.
    pub(super) fn check_privacy(&self) -> Result<(), Error> {
        for part in self.used_parts() {
            match part.sharing.privacy(self.session.writer()) {
                Privacy::Pending => return Err(busy()),
                Privacy::Doubtful if part.store.has_borrowers() => return Err(self.session.stop()),
                Privacy::Doubtful | Privacy::Private => {}
            }
        }
        Ok(())
    }

    fn route(&self) -> Option<Route> {
        let head = self.head.as_ref()?;
        Some((head.method().clone(), head.uri().path().to_owned()))
    }

    /// Sees to it that a login which was stopped succeeds when it is sent again.
    pub(super) fn note_stopped_login(&self) {
        if let Some(live) = self.session.live().filter(|_| self.session.is_stopped()) {
            live.local.lock().stopped_login = self.route();
        }
    }

    pub(super) fn repeats_stopped_login(&self, live: &Live) -> bool {
        let stopped = &live.local.lock().stopped_login;
        stopped.is_some() && *stopped == self.route()
    }
}

impl LazyContexts for Visit {
    fn session(&self) -> Option<&Store> {
        let new = || self.registry().new_store::<SessionScoped>();
        let found = self.beans.get_or_init(|| Arc::new(Part::new(new())));
        let own = self.used.get_or_init(|| self.begin_use_of_beans(found));
        let beans = own.as_ref().unwrap_or(found);

        if self.is_barred_from(beans) {
            return Some(self.stand_in_beans.get_or_init(new));
        }
        Some(&beans.store)
    }

    fn conversation(&self) -> Option<&Store> {
        let new = || self.new_conversation();
        let part = self.conversation.get_or_init(|| {
            let part = Part::new(new());
            part.sharing.admit(&self.user, || false);
            Arc::new(part)
        });

        if self.is_barred_from(part) {
            return Some(self.stand_in_conversation.get_or_init(new));
        }
        Some(&part.store)
    }
}
