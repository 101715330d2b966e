//! The container, as its users hold it.

use std::any::TypeId;
use std::fmt;
use std::sync::Arc;

use cdi_rules::model::ScopeId;
use serde_json::Value as Json;

use crate::boot::Builder;
use crate::context::{ContextualScope, RequestScoped, Store, save_instance};
use crate::erased::TypeKey;
use crate::error::{Error, ErrorKind};
use crate::handles::{Current, Event, Instance};
use crate::inspection::Wiring;
use crate::proxy;
use crate::qualifiers::Qualifiers;
use crate::runtime::{Core, Dependents, Destruction, Holder, Lender, Maker, Mode, Run, Storage};

/// A booted application: its beans, their instances and their contexts.
///
/// Clones share one container. It shuts down on [`shutdown`](Self::shutdown), or when the last
/// clone of the one that boot returned is dropped; a `Container` that was injected does not keep
/// it running. Any number of containers can live in one process.
///
/// ```standalone_crate
/// use cdi::prelude::*;
///
/// #[bean(scope = Singleton)]
/// struct Config;
///
/// let container = Container::builder().boot_blocking()?;
/// assert!(Arc::ptr_eq(&container.get::<Config>()?, &container.get::<Config>()?));
///
/// container.shutdown_blocking();
/// assert!(container.get::<Config>().is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Container {
    pub(crate) lender: Lender,
    _owner: Option<Arc<Owner>>,
}

struct Owner(Arc<Core>);

impl Drop for Owner {
    fn drop(&mut self) {
        drop(self.0.stop());
    }
}

impl Container {
    /// Prepares to boot a container with every bean that is linked into the program.
    pub fn builder() -> Builder {
        Builder::default()
    }

    pub(crate) fn owning(core: &Arc<Core>) -> Self {
        Self {
            lender: Lender::of_application(core),
            _owner: Some(Arc::new(Owner(Arc::clone(core)))),
        }
    }

    pub(crate) fn borrowed(core: &Arc<Core>) -> Self {
        Self {
            lender: Lender::new(core, None, None),
            _owner: None,
        }
    }

    pub(crate) fn core(&self) -> &Arc<Core> {
        &self.lender.core
    }

    /// The default bean of type `T`, just as an `Arc<T>` would be injected.
    ///
    /// A dependent instance belongs to the container, as it would to an [`Instance`].
    #[inline]
    pub fn get<T: ?Sized + Send + Sync + 'static>(&self) -> Result<Arc<T>, Error> {
        self.lender.get_default()
    }

    /// Like [`get`](Self::get), even if the bean's creation is async.
    pub async fn get_async<T: ?Sized + Send + Sync + 'static>(&self) -> Result<Arc<T>, Error> {
        let target = self.core().plan.default_target(TypeKey::of::<T>())?;
        self.lender.get_async(target, &Qualifiers::new()).await
    }

    /// The bean of type `T` that has these qualifiers.
    pub fn get_qualified<T: ?Sized + Send + Sync + 'static>(
        &self,
        qualifiers: impl Into<Qualifiers>,
    ) -> Result<Arc<T>, Error> {
        self.instance().select(qualifiers).get()
    }

    /// A handle on the default bean of type `T`, which then need not be proxyable.
    pub fn current<T: ?Sized + Send + Sync + 'static>(&self) -> Result<Current<T>, Error> {
        self.instance().current()
    }

    /// A lookup of the beans of type `T`.
    pub fn instance<T: ?Sized>(&self) -> Instance<T> {
        Instance::new(self.lender.clone())
    }

    /// A handle that fires events of type `T`.
    pub fn event<T: 'static>(&self) -> Event<T> {
        let audience = (self.core().plan).audience(TypeKey::of::<T>(), Qualifiers::new(), None);
        Event::new(Arc::clone(self.core()), audience)
    }

    /// Destroys a dependent instance that a lookup on the container gave.
    pub fn destroy<T: ?Sized>(&self, instance: &Arc<T>) -> Destruction {
        self.lender.destroy(instance)
    }

    /// Which beans there are, and what each injection point gets.
    pub fn wiring(&self) -> Wiring<'_> {
        Wiring::new(&self.core().plan)
    }

    /// The bean called `name` as data for a template, or nothing if no bean has that name.
    ///
    /// That is what its `Serialize` gives, or else the saved fields of a `serializable` bean. The
    /// instance is that of the active context, and is created if need be.
    pub fn view(&self, name: &str) -> Result<Option<Json>, Error> {
        let run = Run::new(self.core(), Mode::Sync);
        run.finish(self.view_in(&run, name))
    }

    /// Like [`view`](Self::view), even if the bean's creation is async.
    pub async fn view_async(&self, name: &str) -> Result<Option<Json>, Error> {
        let run = Run::new(self.core(), Mode::Async);
        Box::pin(run.drive(self.view_in(&run, name))).await
    }

    async fn view_in(&self, run: &Arc<Run>, name: &str) -> Result<Option<Json>, Error> {
        let plan = &self.core().plan;
        let mut temporary = Dependents::new(self.core());
        let bean = plan.named(name);
        let instance = Maker::new(run).receiver(bean, &mut temporary).await?;

        let view = |(bean, instance)| match plan.catalog.beans[bean].view {
            Some(view) => view(&**proxy::parts(plan, bean, &instance).0).map_err(|error| {
                error.explain(ErrorKind::Serialization, || {
                    format!("`{name}` cannot be shown")
                })
            }),
            None => save_instance(plan, bean, &instance),
        };
        bean.zip(instance).map(view).transpose()
    }

    /// Runs `work` in a new request context, which is destroyed afterwards, even after a panic.
    pub fn with_request<R>(&self, work: impl FnOnce() -> R) -> R {
        let request = self.new_store::<RequestScoped>();
        drop(request.0.storage().begin());
        request.enter(work)
    }

    /// Runs `work` in a new request context, which is destroyed afterwards, even after a panic or
    /// if the future is dropped.
    pub fn with_request_async<F: Future>(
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

    fn scope_id<S: ContextualScope>(&self) -> ScopeId {
        let id = self.core().plan.catalog.scope_id(TypeId::of::<S>());
        id.expect("boot records every scope that is linked")
    }

    /// Fires [`Shutdown`](crate::Shutdown), and destroys every instance that the container holds,
    /// each before those that it uses. Every caller waits until that is done.
    ///
    /// Requests that are under way are not waited for; their calls to application-scoped beans
    /// panic from then on.
    pub async fn shutdown(&self) {
        self.core().stop().await;
        self.core().stopped().await;
    }

    /// Like [`shutdown`](Self::shutdown), outside async code.
    pub fn shutdown_blocking(&self) {
        pollster::block_on(self.shutdown());
    }
}

impl fmt::Debug for Container {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Container")
            .field("beans", &self.wiring().beans().count())
            .field("is_running", &!self.core().shelf.is_closed())
            .finish()
    }
}
