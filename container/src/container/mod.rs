//! The container, as its users hold it.
//!
//! A method that gives a store, a handle or a builder stands beside that type, in a later layer.

mod core;

use std::fmt;
use std::sync::Arc;

use serde_json::Value as Json;

pub(crate) use self::core::Core;
use crate::annotations::Qualifiers;
use crate::contexts::Destruction;
use crate::creation::{Creation, Creator, Dependents, Mode};
use crate::erased::TypeKey;
use crate::error::{Error, ErrorKind};
use crate::interception::{AsyncInvocation, Invocation};
use crate::lookup::Provider;
use crate::plan::Wiring;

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
    pub(crate) provider: Provider,
    _owner: Option<Arc<Owner>>,
}

struct Owner(Arc<Core>);

impl Drop for Owner {
    fn drop(&mut self) {
        drop(self.0.stop());
    }
}

impl Container {
    pub(crate) fn owning(core: &Arc<Core>) -> Self {
        Self {
            provider: Provider::of_application(core),
            _owner: Some(Arc::new(Owner(Arc::clone(core)))),
        }
    }

    pub(crate) fn borrowed(core: &Arc<Core>) -> Self {
        Self {
            provider: Provider::new(core, None, None),
            _owner: None,
        }
    }

    pub(crate) fn core(&self) -> &Arc<Core> {
        &self.provider.core
    }

    /// The default bean of type `T`, just as an `Arc<T>` would be injected.
    ///
    /// A dependent instance belongs to the container, as it would to an
    /// [`Instance`](crate::Instance).
    #[inline]
    pub fn get<T: ?Sized + Send + Sync + 'static>(&self) -> Result<Arc<T>, Error> {
        self.provider.get_default()
    }

    /// Like [`get`](Self::get), even if the bean's creation is async.
    pub async fn get_async<T: ?Sized + Send + Sync + 'static>(&self) -> Result<Arc<T>, Error> {
        let target = self.core().plan.default_target(TypeKey::of::<T>())?;
        self.provider.get_async(target, &Qualifiers::new()).await
    }

    /// Destroys a dependent instance that a lookup on the container gave, as
    /// [`Instance::destroy`](crate::Instance::destroy) does.
    pub fn destroy<T: ?Sized>(&self, instance: &Arc<T>) -> Destruction {
        self.provider.destroy(instance, None)
    }

    /// Which beans there are, and what each injection point gets.
    pub fn wiring(&self) -> Wiring<'_> {
        Wiring::new(&self.core().plan)
    }

    /// The bean called `name` as data for a template, or nothing if no bean has that name.
    ///
    /// That is what its `Serialize` gives, or else the saved fields of a `serializable` bean. The
    /// instance is that of the active context, and is created if need be.
    ///
    /// ```standalone_crate
    /// use cdi::prelude::*;
    ///
    /// #[bean(stereotypes(Model))]
    /// #[derive(serde::Serialize)]
    /// struct Page {
    ///     #[init(1)]
    ///     number: u32,
    /// }
    ///
    /// let container = Container::builder().boot_blocking()?;
    /// let page = container.with_request(|| container.view("page"))?.unwrap();
    /// assert_eq!(page["number"], 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn view(&self, name: &str) -> Result<Option<Json>, Error> {
        let creation = Creation::new(self.core(), Mode::Sync);
        creation.finish(self.view_in(&creation, name))
    }

    /// Like [`view`](Self::view), even if the bean's creation is async.
    pub async fn view_async(&self, name: &str) -> Result<Option<Json>, Error> {
        let creation = Creation::new(self.core(), Mode::Async);
        Box::pin(creation.drive(self.view_in(&creation, name))).await
    }

    async fn view_in(&self, creation: &Arc<Creation>, name: &str) -> Result<Option<Json>, Error> {
        let plan = &self.core().plan;
        let mut temporary = Dependents::new(self.core());
        let bean = plan.named(name);
        let instance = Creator::new(creation)
            .receiver(bean, &mut temporary)
            .await?;

        let view = |(bean, instance)| match plan.catalog.beans[bean].view {
            Some(view) => view(&**plan.parts(bean, &instance).0).map_err(|error| {
                error.explain(ErrorKind::Serialization, || {
                    format!("`{name}` cannot be shown")
                })
            }),
            None => plan.save(bean, &instance),
        };
        bean.zip(instance).map(view).transpose()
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
            .field("is_running", &!self.core().instances.is_closed())
            .finish()
    }
}

impl Invocation<'_> {
    /// The container of the bean.
    pub fn container(&self) -> Container {
        Container::borrowed(self.core())
    }
}

impl AsyncInvocation<'_> {
    /// The container of the bean.
    pub fn container(&self) -> Container {
        Container::borrowed(self.core())
    }
}
