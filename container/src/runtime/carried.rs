//! The contexts of one task, on their way to another.

use super::Holder;
use super::active::{self, Entered, Entry};

#[derive(Clone)]
pub(crate) struct Carried {
    /// Outermost first.
    entries: Vec<Entry>,
    holders: Vec<Holder>,
}

impl Carried {
    /// Every context that the current task has entered.
    pub(crate) fn active() -> Self {
        let entries = active::contexts();
        let holders = entries.iter().rev().filter_map(|entry| match entry {
            Entry::Context(_, storage) => Some(Holder::new(storage.clone())),
            _ => None,
        });
        let holders = holders.collect();
        Self { entries, holders }
    }

    pub(crate) fn enter<R>(&self, work: impl FnOnce() -> R) -> R {
        active::enter(&self.entries, work)
    }

    /// Makes the contexts active whenever `work` is polled or dropped, and then lets go of them.
    pub(crate) fn scope<F: Future>(self, work: F) -> impl Future<Output = F::Output> {
        let work = Entered::all(self.entries, work);
        async move {
            let output = work.await;
            for holder in self.holders {
                holder.release().await;
            }
            output
        }
    }
}
