//! Observers that note how a transaction has ended.

use cdi::prelude::*;

use crate::support::Journal;

pub(crate) struct Changed;

#[observes(during = AfterSuccess, priority = 1)]
fn success(_: &Changed, journal: Arc<Journal>) {
    journal.note("success");
}

#[observes(during = AfterFailure, priority = 1)]
fn failure(_: &Changed, journal: Arc<Journal>) {
    journal.note("failure");
}

#[observes(during = AfterCompletion, priority = 2)]
fn after(_: &Changed, journal: Arc<Journal>) {
    journal.note("after");
}

pub(crate) fn builder(module: &str) -> cdi::Builder {
    crate::support::builder(module).scan(module_path!())
}
