//! Servers on loopback. Each module boots its own beans, with those of `support`.

mod conversations;
mod format;
mod handlers;
mod processes;
mod queue;
mod requests;
mod sessions;
mod support;
mod templates;
mod transactions;
mod unmanaged;
