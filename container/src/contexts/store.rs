//! One context of some scope.

use std::any::{Any, TypeId};
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use cdi_rules::model::ScopeId;

use super::active::{self, Entered};
use super::conversation_control::ConversationControl;
use super::destruction::Destruction;
use super::storage::{Holder, Storage};
use crate::annotations::{ContextualScope, RequestScoped};
use crate::container::Container;

/// The instances of one context: one request, one session, one tenant.
///
/// Clones share the context, and so do the tasks that have entered it. It is destroyed exactly
/// once: by [`destroy`](Self::destroy), or when the last of those is gone.
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// struct User(&'static str);
///
/// #[produces(scope = RequestScoped)]
/// fn greeting(container: Container) -> String {
///     let request = container.active_store::<RequestScoped>().unwrap();
///     format!("Hello, {}", request.value::<User>().unwrap().0)
/// }
///
/// let container = Container::builder().boot_blocking()?;
/// let greeting = container.current::<String>()?;
///
/// let request = container.new_store::<RequestScoped>();
/// request.set_value(User("Ada"));
/// assert_eq!(*request.enter(|| greeting.get()), "Hello, Ada");
/// request.destroy();
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Store(pub(crate) Holder);

impl Container {
    /// Runs `work` in a new request context, which is destroyed afterwards, even after a panic.
    pub fn with_request<R>(&self, work: impl FnOnce() -> R) -> R {
        let request = self.new_store::<RequestScoped>();
        drop(request.0.storage().begin());
        request.enter(work)
    }

    /// Runs `work` in a new request context, which is destroyed afterwards, even after a panic or
    /// if the future is dropped.
    pub fn with_request_async<F: IntoFuture>(
        &self,
        work: F,
    ) -> impl Future<Output = F::Output> + use<F> {
        let request = self.new_store::<RequestScoped>();
        let work = request.scope(work);
        async move {
            request.initialize().await;
            drop(request);
            work.await
        }
    }

    /// A new context of the scope `S`, which is not active until it is entered.
    pub fn new_store<S: ContextualScope>(&self) -> Store {
        Store(Storage::create(self.core(), self.scope_id::<S>()))
    }

    /// The active context of the scope `S`.
    pub fn active_store<S: ContextualScope>(&self) -> Option<Store> {
        let storage = self.core().storage(self.scope_id::<S>())?;
        Some(Store(Holder::new(storage)))
    }

    pub(crate) fn scope_id<S: ContextualScope>(&self) -> ScopeId {
        let id = self.core().plan.catalog.scope_id(TypeId::of::<S>());
        id.expect("boot records every scope that is linked")
    }
}

impl Store {
    pub(crate) fn storage(&self) -> &Arc<Storage> {
        self.0.storage()
    }

    /// Runs `work` with this context active.
    pub fn enter<R>(&self, work: impl FnOnce() -> R) -> R {
        active::enter(&self.storage().entry(), work)
    }

    /// Makes this context active whenever `work` is polled or dropped.
    ///
    /// The future keeps the context alive. If it is the last to do so, it destroys the context
    /// before it completes.
    pub fn scope<F: IntoFuture>(&self, work: F) -> impl Future<Output = F::Output> + use<F> {
        let work = Entered::new(self.storage().entry(), work.into_future());
        let holder = self.0.clone();
        async move {
            let output = work.await;
            holder.release().await;
            output
        }
    }

    /// Fires [`Initialized`](crate::Initialized) now, rather than when the first bean is created.
    ///
    /// A context that never had that event has none when it is destroyed either.
    pub async fn initialize(&self) {
        self.storage().begin().await;
    }

    /// Destroys the context, even if others still hold it: users before the beans that they use.
    /// Any later call does nothing.
    pub fn destroy(&self) -> Destruction {
        self.storage().destroy()
    }

    /// Limits for how long its destruction waits for each async `pre_destroy`, disposer or event.
    /// One that takes longer is cancelled and logged, and the rest go on. The default is no limit.
    ///
    /// It also limits the creation of each bean that [`activate`](Self::activate) or
    /// [`salvage`](Self::salvage) brings back, which then counts as failed.
    pub fn set_destroy_timeout(&self, timeout: Duration) {
        self.storage().set_timeout(timeout);
    }

    /// Drops this handle, and destroys the context if nothing else holds it.
    pub fn release(self) -> Destruction {
        self.0.release()
    }

    /// Whether it has been destroyed or discarded.
    pub fn is_destroyed(&self) -> bool {
        self.storage().has_ended()
    }

    /// Whether no bean has an instance in it.
    pub fn is_empty(&self) -> bool {
        self.storage().instances.is_empty()
    }

    /// Whether something besides the store holds one of its `serializable` instances, or of their
    /// `serializable` dependents, and so may change what [`passivate`](Self::passivate) gives.
    pub fn has_borrowers(&self) -> bool {
        let plan = &self.storage().core.plan;
        let each = self.storage().instances.map(|held| held.is_borrowed(plan));
        each.contains(&true)
    }

    /// Attaches a value for beans to read, in place of any other of its type. It is dropped after
    /// the context's beans are destroyed.
    pub fn set_value<T: Any + Send + Sync>(&self, value: T) {
        let mut values = self.storage().values.lock();
        let replaced = values.iter().position(|it| it.is::<T>());
        let replaced = replaced.map(|position| values.swap_remove(position));
        values.push(Arc::new(value));

        drop(values);
        drop(replaced);
    }

    /// The attached value of type `T`.
    pub fn value<T: Any + Send + Sync>(&self) -> Option<Arc<T>> {
        self.storage().value()
    }

    /// Attaches what a [`Conversation`](crate::Conversation) acts on while this store is the
    /// active one of `ConversationScoped`.
    pub fn set_conversation(&self, control: Arc<dyn ConversationControl>) {
        self.set_value(control);
    }

    pub(super) fn into_storage(self) -> Arc<Storage> {
        Arc::clone(self.storage())
    }
}

impl fmt::Debug for Store {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let storage = self.storage();
        f.debug_struct("Store")
            .field(
                "scope",
                &storage.core.plan.catalog.scopes[storage.scope].name,
            )
            .field("is_destroyed", &self.is_destroyed())
            .finish_non_exhaustive()
    }
}
