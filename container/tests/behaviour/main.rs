//! The container as its users meet it.
//!
//! All modules are linked into one program, so each test boots only the beans of its own module.

// Several beans exist only to be resolved, and their fields are never read.
#![allow(dead_code)]

#[macro_use]
mod support;

mod allocations;
mod assisted;
mod asynchronous;
mod bindings;
mod chains;
mod contexts;
mod decorators;
mod deprecation;
mod destroying;
mod events;
mod extensions;
mod failed_creations;
mod futures;
mod handles;
mod injection;
mod interceptors;
mod invocations;
mod laziness;
mod leaks;
mod lifecycle;
mod lookups;
mod meetings;
mod misuse;
mod mocks;
mod passivation;
mod post_construct;
mod producers;
mod proxies;
mod recreation;
mod refusals;
mod report;
mod request_events;
mod selection;
mod shapes;
mod stereotypes;
mod stress;
mod supplies;
mod synthetic;
mod warnings;
mod wrapper_state;
