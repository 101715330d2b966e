//! The attributes of the cdi crate.
