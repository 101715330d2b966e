//! The language server for cdi wiring.
