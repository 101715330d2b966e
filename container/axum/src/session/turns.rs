//! The queue in which processes wait for a session's beans, or for one of its conversations.
//!
//! It is part of the record. A turn lapses unless its process renews it, so one that was killed
//! holds nobody up. Turns only spare requests a conflict: `merge` keeps writes safe without them.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use tower_sessions::session::Id;

use super::clock::Moment;

const TERM: Duration = Duration::from_secs(3);

/// A turn is renewed when it has less than this left.
const MARGIN: Duration = Duration::from_millis(2500);

/// One layer of one running program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Process(u64);

/// A place in the queue, among those of one process.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Ticket(pub(super) u64);

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Turns(Vec<Turn>);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Turn {
    process: Process,
    ticket: Ticket,
    /// None for the session's beans.
    conversation: Option<String>,
    until: Moment,
}

/// The share of one request in a turn, which ends when it has none left.
pub(super) struct Hold {
    ticket: AtomicU64,
    is_renewed: AtomicBool,
}

impl Process {
    pub(super) fn random() -> Self {
        Self(Id::default().0 as u64)
    }
}

impl Hold {
    pub(super) fn new() -> Arc<Self> {
        Arc::new(Self {
            ticket: AtomicU64::new(0),
            is_renewed: AtomicBool::new(true),
        })
    }

    pub(super) fn ticket(&self) -> Ticket {
        Ticket(self.ticket.load(Relaxed))
    }

    /// Sets whether the request needs its turn for however long it takes.
    pub(super) fn set_renewed(&self, is_renewed: bool) {
        self.is_renewed.store(is_renewed, Relaxed);
    }
}

impl Turns {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn current(&self) -> impl DoubleEndedIterator<Item = &Turn> {
        self.0.iter().filter(|it| !it.until.has_passed())
    }

    fn queue(&self, conversation: Option<&str>) -> impl DoubleEndedIterator<Item = &Turn> {
        (self.current()).filter(move |it| it.conversation.as_deref() == conversation)
    }

    /// Whether any process uses, or waits for, the beans or that conversation.
    pub(super) fn is_wanted(&self, conversation: Option<&str>) -> bool {
        self.queue(conversation).next().is_some()
    }

    /// Puts `hold` in the last turn if that is its process's, and else in a new one with `ticket`.
    /// So a busy process cannot keep another waiting.
    pub(super) fn join(
        &mut self,
        process: Process,
        conversation: Option<&str>,
        hold: &Hold,
        ticket: Ticket,
    ) {
        let last = self.queue(conversation).next_back();
        let own = last.filter(|it| it.process == process).map(|it| it.ticket);
        hold.ticket.store(own.unwrap_or(ticket).0, Relaxed);

        if own.is_none() {
            self.0.push(Turn {
                process,
                ticket,
                conversation: conversation.map(str::to_owned),
                until: Moment::after(TERM),
            });
        }
    }

    /// Whether no other process is ahead of `ticket`. All are, if it has lapsed or there is none.
    pub(super) fn is_granted(
        &self,
        process: Process,
        conversation: Option<&str>,
        ticket: Option<Ticket>,
    ) -> bool {
        let is_ahead = |it: &&Turn| (it.process, Some(it.ticket)) != (process, ticket);
        let mut ahead = self.queue(conversation).take_while(is_ahead);
        ahead.all(|it| it.process == process)
    }

    /// Brings the turns of `process` in line with its `holds`, and drops those that have lapsed.
    pub(super) fn maintain(&mut self, process: Process, holds: &[Arc<Hold>]) {
        self.0.retain_mut(|turn| {
            if turn.process != process || turn.until.has_passed() {
                return !turn.until.has_passed();
            }

            let ticket = turn.ticket;
            let own = || holds.iter().filter(move |it| it.ticket() == ticket);
            if turn.until < Moment::after(MARGIN) && own().any(|it| it.is_renewed.load(Relaxed)) {
                turn.until = Moment::after(TERM);
            }
            own().next().is_some()
        });
    }
}
