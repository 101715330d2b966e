//! Contexts: which are active, the instances that each holds, and how one ends or is passivated.

pub(crate) mod active;
mod alteration;
mod callback_request;
mod conversation;
mod conversation_control;
mod custom;
mod destruction;
mod instances;
mod lazy;
mod passivation;
mod propagation;
mod stages;
mod storage;
mod store;
mod thread;
pub(crate) mod timeout;

pub(crate) use self::callback_request::CallbackRequest;
pub use self::conversation::Conversation;
pub use self::conversation_control::ConversationControl;
pub use self::custom::Context;
pub(crate) use self::destruction::Background;
pub use self::destruction::Destruction;
pub(crate) use self::instances::{ContextualInstance, Finding, Instances, Retention, Slot};
pub use self::lazy::LazyContexts;
pub use self::passivation::to_state;
pub(crate) use self::passivation::{Places, SavedBeans};
pub use self::propagation::Contexts;
#[cfg(feature = "tokio")]
pub use self::propagation::spawn;
pub(crate) use self::stages::Stage;
pub(crate) use self::storage::{Storage, StorageSource, StorageSources};
pub use self::store::Store;
pub(crate) use self::thread::ThreadContext;
