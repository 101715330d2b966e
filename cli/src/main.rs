//! Finds cdi wiring mistakes without building the program.

fn main() {}
