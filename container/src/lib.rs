//! Contexts and Dependency Injection for Rust.
