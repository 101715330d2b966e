//! The bean model and the wiring rules that the `cdi` container and `cdi-lint` share.
//!
//! A front end describes a deployment as a [`Model`](model::Model), and [`wire`] applies every
//! rule to it. Types and locations are opaque ids here; nothing in this crate knows of syntax,
//! files or tasks.
//!
//! This crate is an implementation detail of `cdi` and has no stable interface.

mod base;
pub mod brief;
mod checks;
pub mod descriptor;
mod diagnostic;
pub mod graph;
pub mod model;
mod passes;
pub mod profiles;
mod settings;
mod wiring;

pub use cdi_grammar::{Code, Level, Severity};

pub use self::base::Base;
pub use self::diagnostic::{Diagnostic, Related, Remedy, Site};
pub use self::passes::wire;
pub use self::settings::{Absentees, Environment, Root, Selection, Settings, Supply};
pub use self::wiring::{
    Access, Cause, Chain, Disabled, Holder, Lookup, Loss, NearMiss, Obstruction, Standing, Status,
    Verdict, WiredBean, WiredObserver, WiredPoint, Wiring, Wrapping,
};
