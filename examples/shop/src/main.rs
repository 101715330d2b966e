//! A shop in three crates.

fn main() {}
