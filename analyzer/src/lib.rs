//! Static analysis of cdi wiring.
