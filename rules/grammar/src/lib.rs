//! The attribute grammar that the cdi macros and cdi-lint share.
