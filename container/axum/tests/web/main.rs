//! Servers on loopback. Each module boots its own beans, with those of `support`.

mod commits;
mod conversations;
mod faults;
mod format;
mod guarantees;
mod handlers;
mod processes;
mod queue;
mod requests;
mod sessions;
mod support;
mod templates;
mod transactions;
mod unmanaged;
mod upgrade;
