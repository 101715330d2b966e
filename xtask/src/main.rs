//! Benchmarks, generators and the comparison with Weld.

fn main() {}
