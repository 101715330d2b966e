//! Declarative transactions. It needs the `transactions` feature.
//!
//! An async method with the [`Transactional`] binding runs in a transaction of the application's
//! [`TransactionManager`] bean. With the `sqlx` feature, `Database` is such a manager.
//!
//! A transaction belongs to the task that began it. A task that is spawned has none.

#[cfg(feature = "sqlx")]
mod database;
mod interceptor;
mod manager;
mod ongoing;
#[cfg(feature = "sqlx")]
mod origin;
#[cfg(feature = "sqlx")]
mod watch;

#[cfg(feature = "sqlx")]
pub use self::database::{Connection, Database};
pub use self::interceptor::{NewTransaction, Transactional};
pub use self::manager::{Transaction, TransactionError, TransactionManager};
pub use self::ongoing::current;
