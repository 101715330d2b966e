//! Contexts that are made only when they are used.

use std::any::Any;
use std::error::Error;
use std::sync::Arc;

use cdi_rules::model::ScopeId;

use super::active::{self, Entered, Entry};
use super::storage::{LazyStorages, Storage};
use super::store::Store;
use crate::annotations::ContextualScope;
use crate::container::Container;

/// The three contexts of a web request, each of which is asked for only when a bean needs it.
///
/// Where a method gives nothing, the contexts further out apply. [`Contexts`](crate::Contexts)
/// carries this value as a whole, so it is dropped when the last task that has it is done.
///
/// ```standalone_crate
/// use std::sync::OnceLock;
///
/// use cdi::context::{LazyContexts, Store};
/// use cdi::prelude::*;
///
/// struct Call(Container, OnceLock<Store>);
///
/// impl LazyContexts for Call {
///     fn request(&self) -> Option<&Store> {
///         Some(self.1.get_or_init(|| self.0.new_store::<RequestScoped>()))
///     }
/// }
///
/// #[bean(scope = RequestScoped)]
/// struct Basket;
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> Result<(), cdi::BoxError> {
/// let container = Container::builder().boot().await?;
/// let basket = container.current::<Basket>()?;
/// let call = Arc::new(Call(container.clone(), OnceLock::new()));
///
/// container.scope_lazily(call.clone(), async {}).await;
/// assert!(call.1.get().is_none());
///
/// container.scope_lazily(call.clone(), async { basket.get() }).await;
/// assert!(call.1.get().is_some());
/// # Ok(())
/// # }
/// ```
pub trait LazyContexts: Any + Send + Sync {
    /// The store of `RequestScoped`.
    fn request(&self) -> Option<&Store> {
        None
    }

    /// The store of `SessionScoped`.
    fn session(&self) -> Option<&Store> {
        None
    }

    /// The store of `ConversationScoped`.
    fn conversation(&self) -> Option<&Store> {
        None
    }

    /// Called when [`Contexts::current`](crate::Contexts::current) takes them for another task.
    fn note_carried(&self) {}

    /// Called before a proxy or [`Current::get`](crate::Current::get) panics with `error`. It may
    /// unwind in a way of its own.
    fn before_panic(&self, _error: &(dyn Error + 'static)) {}
}

impl<C: LazyContexts> LazyStorages for C {
    fn storage(&self, scope: ScopeId) -> Option<&Arc<Storage>> {
        let store = match scope {
            ScopeId::REQUEST => self.request(),
            ScopeId::SESSION => self.session(),
            ScopeId::CONVERSATION => self.conversation(),
            _ => None,
        };
        store.map(Store::storage)
    }

    fn note_carried(&self) {
        LazyContexts::note_carried(self);
    }

    fn before_panic(&self, error: &(dyn Error + 'static)) {
        LazyContexts::before_panic(self, error);
    }
}

impl Container {
    /// Makes `contexts` active whenever `work` is polled or dropped.
    pub fn scope_lazily<C: LazyContexts, F: IntoFuture>(
        &self,
        contexts: Arc<C>,
        work: F,
    ) -> impl Future<Output = F::Output> + use<C, F> {
        Entered::new(Entry::Lazy(self.core().id, contexts), work.into_future())
    }

    /// Runs `work` with `contexts` active.
    pub fn enter_lazily<C: LazyContexts, R>(
        &self,
        contexts: Arc<C>,
        work: impl FnOnce() -> R,
    ) -> R {
        active::enter(&Entry::Lazy(self.core().id, contexts), work)
    }

    /// The innermost active [`LazyContexts`] of type `C`.
    pub fn lazy_contexts<C: LazyContexts>(&self) -> Option<Arc<C>> {
        active::lazy(self.core().id)
    }

    /// Whether anything observes the beginning or the end of the contexts of `S`. Such a context
    /// has to be made even if no bean needs it.
    pub fn is_observed<S: ContextualScope>(&self) -> bool {
        self.core().has_observers(self.scope_id::<S>())
    }
}
