//! Request, session and conversation scopes for [`cdi`] on [`axum`].
//!
//! [`CdiLayer`] activates the contexts for the routes that it wraps, and [`Inject`](enum@Inject)
//! hands beans to their handlers.
//!
//! ```standalone_crate
//! use std::sync::atomic::{AtomicU32, Ordering};
//!
//! use axum::{Router, routing::get};
//! use cdi::prelude::*;
//! use cdi_axum::{CdiLayer, Inject};
//!
//! #[bean(scope = SessionScoped, serializable)]
//! struct Visits {
//!     count: AtomicU32,
//! }
//!
//! async fn home(Inject(visits): Inject<Visits>) -> String {
//!     format!("Visit {}", visits.count.fetch_add(1, Ordering::Relaxed) + 1)
//! }
//!
//! let container = Container::builder().boot_blocking()?;
//! cdi_axum::check_handlers!(&container, home)?;
//!
//! let app: Router = Router::new().route("/", get(home)).layer(CdiLayer::new(&container));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | Feature | Adds |
//! |---|---|
//! | `transactions` | `transaction`: the `Transactional` binding, and a trait for its manager |
//! | `sqlx` | `transaction::Database`, the manager for a sqlx pool |
//! | `postgres`, `sqlite` | `SessionDatabase`: sessions that processes share; also `sqlx` |
//! | `minijinja` | `Templates`, in which named beans are variables |
//! | `queue` | `queue`: a request context for each message |
//!
//! Types of axum 0.8, tower-sessions 0.15, sqlx 0.9 and minijinja 3 are in its signatures, so moving
//! to a breaking release of one of those is a breaking release of this crate.

mod built_in;
mod check;
mod conversation;
mod errand;
mod error;
mod exchange;
mod head;
mod inject;
mod interruption;
mod kept;
mod layer;
mod limit;
#[cfg(feature = "queue")]
pub mod queue;
mod service;
mod session;
#[cfg(feature = "minijinja")]
mod templates;
#[cfg(feature = "transactions")]
pub mod transaction;

#[cfg(feature = "minijinja")]
pub use minijinja;
pub use tower_sessions;

pub use self::check::HandlerError;
pub use self::error::{Error, ErrorKind};
pub use self::head::RequestHead;
pub use self::inject::Inject;
// A glob yields to the type of the same name, and leaves the variant for patterns.
#[doc(hidden)]
pub use self::inject::Inject::*;
pub use self::kept::KeptContexts;
pub use self::layer::{CdiLayer, LayerBuilder};
pub use self::service::CdiService;
pub use self::session::Session;
#[cfg(any(feature = "postgres", feature = "sqlite"))]
pub use self::session::SessionDatabase;
#[cfg(feature = "minijinja")]
pub use self::templates::Templates;

#[doc(hidden)]
pub mod __private {
    pub use crate::check::{Checker, OtherExtractor, Parameter, parameters};
}

#[cfg(doctest)]
#[doc = include_str!("../../../docs/web.md")]
mod manual {}
