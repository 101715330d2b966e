//! Tests of the analyzer through its facade.

mod cases;
mod marks;
