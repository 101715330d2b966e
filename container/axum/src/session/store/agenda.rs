//! When records are due, for stores that cannot be asked.

use std::collections::HashMap;

use parking_lot::Mutex;
use tower_sessions::session::Id;

use super::{Due, POSTPONEMENT};
use crate::session::clock::Moment;

#[derive(Debug, Default)]
pub(super) struct Agenda(Mutex<HashMap<Id, Dates>>);

#[derive(Debug)]
struct Dates {
    due: Moment,
    expires: Moment,
}

impl Agenda {
    pub(super) fn note(&self, id: Id, due: Moment, expires: Moment) {
        self.0.lock().insert(id, Dates { due, expires });
    }

    pub(super) fn forget(&self, id: Id) {
        self.0.lock().remove(&id);
    }

    /// Those that are due, the earliest first. It postpones them.
    pub(super) fn due(&self) -> Vec<Due> {
        let (mut all, now) = (self.0.lock(), Moment::now());
        let mut due: Vec<_> = all.iter_mut().filter(|(_, it)| it.due <= now).collect();
        due.sort_by_key(|(_, it)| (it.due, it.expires));

        let postpone = |(&id, dates): (&Id, &mut Dates)| {
            dates.due = now.plus(POSTPONEMENT);
            let has_expired = dates.expires <= now;
            Due { id, has_expired }
        };
        due.into_iter().map(postpone).collect()
    }
}
