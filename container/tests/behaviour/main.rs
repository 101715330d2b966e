//! The container as its users meet it.
//!
//! All modules are linked into one program, so each test boots only the beans of its own module.

// Several beans exist only to be resolved, and their fields are never read.
#![allow(dead_code)]

#[macro_use]
mod support;

mod injection;
mod proxies;
mod refusals;
mod shapes;
