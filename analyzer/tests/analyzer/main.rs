//! Tests of the analyzer through its facade.

mod booting;
mod cargo;
mod cases;
mod edits;
mod limits;
mod marks;
mod naming;
mod resolver;
