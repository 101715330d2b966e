//! Servers on loopback. Each module boots its own beans, with those of `support`.

mod commits;
mod completion;
mod conversations;
mod faults;
mod format;
mod guarantees;
mod handlers;
mod pools;
mod processes;
mod queue;
mod rejections;
mod requests;
mod rollbacks;
mod sessions;
mod support;
mod templates;
mod transactions;
mod unmanaged;
mod upgrade;
