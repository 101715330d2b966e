//! The states of a session in one process, and who may write in each.
//!
//! ```text
//!                  renew_id                 the client has the new id
//! Unread --> Open ----------> Renewing --------------------------------> Renewed
//!             |   <----------    |
//!             |  failed, or left |
//!             +------------------+--> Ending --> Ended   invalidated or expired in this process
//!             +------------------+--> Gone               the store has it no longer
//! ```

use std::collections::VecDeque;

/// One request, with the tasks that it has started.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Writer(pub(super) u64);

#[derive(PartialEq, Eq)]
pub(super) enum State {
    /// The store has not yet given a record that could be read.
    Unread,
    Open,
    /// These have called `renew_id`, in this order, and have not ended.
    Renewing(VecDeque<Writer>),
    /// It goes on under another id, which those who came with this one must not reach.
    Renewed,
    /// Its instances are destroyed when the last request has left.
    Ending,
    Ended,
    /// Another process ended or renewed it, or it never was.
    Gone,
}

/// What becomes of the changes of a writer.
pub(super) enum Permission {
    Write,
    /// It depends on how a login ends.
    Wait,
    /// They end with the session, whose `pre_destroy` callbacks see them.
    Needless,
    Refused,
}

impl State {
    pub(super) fn permission(&self, writer: Writer) -> Permission {
        match self {
            Self::Unread | Self::Open => Permission::Write,
            Self::Renewing(logins) if logins.front() == Some(&writer) => Permission::Write,
            Self::Renewing(_) => Permission::Wait,
            Self::Ending | Self::Ended => Permission::Needless,
            Self::Renewed | Self::Gone => Permission::Refused,
        }
    }

    pub(super) fn is_open(&self) -> bool {
        *self == Self::Open
    }

    /// Whether it is final. The next request with this id asks the store afresh.
    pub(super) fn is_over(&self) -> bool {
        !matches!(self, Self::Unread | Self::Open | Self::Renewing(_))
    }

    pub(super) fn found(&mut self) {
        if *self == Self::Unread {
            *self = Self::Open;
        }
    }

    pub(super) fn begin_renewal(&mut self, writer: Writer) {
        match self {
            Self::Open => *self = Self::Renewing([writer].into()),
            Self::Renewing(logins) if !logins.contains(&writer) => logins.push_back(writer),
            _ => {}
        }
    }

    pub(super) fn give_up_renewal(&mut self, writer: Writer) {
        if let Self::Renewing(logins) = self {
            logins.retain(|&it| it != writer);
            if logins.is_empty() {
                *self = Self::Open;
            }
        }
    }

    /// Moves to `Renewed`, `Ending` or `Gone`. The first of those stays.
    pub(super) fn end_as(&mut self, end: Self) {
        if !self.is_over() {
            *self = end;
        }
    }

    /// Tells one caller that it is to destroy the instances.
    pub(super) fn begin_destruction(&mut self) -> bool {
        let is_due = *self == Self::Ending;
        if is_due {
            *self = Self::Ended;
        }
        is_due
    }
}
