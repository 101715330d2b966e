//! What every other crate shares.

mod config;
mod observability;
mod repository;
mod time;

pub use config::*;
pub use observability::*;
pub use repository::*;
pub use time::*;

pub type Result<T, E = anyhow::Error> = std::result::Result<T, E>;
pub type Shared<T> = std::sync::Arc<T>;
pub type Cents = u64;

pub mod prelude {
    pub use anyhow::{Context as _, bail, ensure};
    pub use async_trait::async_trait;
    pub use cdi::prelude::*;

    pub use crate::*;
}
