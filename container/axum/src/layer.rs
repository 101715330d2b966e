//! The layer, and its settings.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use cdi::{Container, RequestScoped};
use tower::Layer;
use tower_sessions::SessionStore;
use tower_sessions::cookie::CookieBuilder;

use crate::built_in::Layers;
use crate::service::{CdiService, Host};
#[cfg(any(feature = "postgres", feature = "sqlite"))]
use crate::session::SessionDatabase;
use crate::session::{Records, Registry, Settings, TowerRecords};

/// Activates the request, session and conversation contexts for the routes that it wraps.
///
/// It keeps the container running. Clones share their sessions, so clone one layer for routers
/// that are wrapped separately. A route should pass through only one. See the
/// [crate](crate) and [`LayerBuilder`] for examples.
#[derive(Clone)]
pub struct CdiLayer(Arc<Host>);

impl CdiLayer {
    /// A layer with the default settings, which keeps sessions in memory.
    pub fn new(container: &Container) -> Self {
        Self::builder(container).build()
    }

    /// Prepares a layer with other settings.
    pub fn builder(container: &Container) -> LayerBuilder {
        LayerBuilder {
            container: container.clone(),
            settings: Settings::default(),
            storage: Storage::Memory,
        }
    }
}

impl<S> Layer<S> for CdiLayer {
    type Service = CdiService<S>;

    fn layer(&self, inner: S) -> CdiService<S> {
        CdiService::new(Arc::clone(&self.0), inner)
    }
}

impl fmt::Debug for CdiLayer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CdiLayer").finish_non_exhaustive()
    }
}

/// Configures a [`CdiLayer`].
///
/// ```
/// use std::time::Duration;
///
/// use cdi_axum::CdiLayer;
/// use cdi_axum::tower_sessions::cookie::SameSite;
///
/// # let container = cdi::Container::builder().boot_blocking()?;
/// let layer = CdiLayer::builder(&container)
///     .session_timeout(Duration::from_hours(8))
///     .cookie_name("shop")
///     .cookie(|cookie| cookie.same_site(SameSite::Strict))
///     .build();
/// # Ok::<(), cdi::BootError>(())
/// ```
#[derive(Debug)]
#[must_use = "a builder does nothing until it builds"]
pub struct LayerBuilder {
    container: Container,
    settings: Settings,
    pub(crate) storage: Storage,
}

#[derive(Debug)]
pub(crate) enum Storage {
    Memory,
    Tower(Arc<dyn SessionStore>),
    #[cfg(any(feature = "postgres", feature = "sqlite"))]
    Database(Arc<dyn Records>),
}

impl LayerBuilder {
    /// Keeps sessions in a store of `tower-sessions`, where they outlast this process. By default
    /// they are in memory, and end when the container shuts down.
    ///
    /// Such a store has no conditional write: of two processes that save one session at the same
    /// moment, one may undo the other's write. A `SessionDatabase` has no such limit.
    pub fn session_store(mut self, store: impl SessionStore) -> Self {
        self.storage = Storage::Tower(Arc::new(store));
        self
    }

    /// Keeps sessions in a database, which any number of processes can share. It needs the feature
    /// `postgres` or `sqlite`.
    #[cfg(any(feature = "postgres", feature = "sqlite"))]
    pub fn session_database(mut self, database: SessionDatabase) -> Self {
        self.storage = Storage::Database(Arc::new(database));
        self
    }

    /// For how long a session may be left unused. The default is 30 minutes.
    pub fn session_timeout(mut self, timeout: Duration) -> Self {
        self.settings.session_timeout = timeout;
        self
    }

    /// For how long a request waits for another process, or for a login, that has its session: once
    /// before it runs, and once to save. Then it fails with
    /// [`BusySession`](crate::ErrorKind::BusySession), if it has changes. The default is 5 seconds.
    pub fn session_wait(mut self, wait: Duration) -> Self {
        self.settings.session_wait = wait;
        self
    }

    /// How many sessions the default store keeps in memory. A request that needs one more fails
    /// with [`TooManySessions`](crate::ErrorKind::TooManySessions). The default is 100,000.
    pub fn session_limit(mut self, limit: usize) -> Self {
        self.settings.session_limit = limit;
        self
    }

    /// The name of the session's cookie. The default is `cdi-session`.
    pub fn cookie_name(mut self, name: impl Into<String>) -> Self {
        self.settings.cookie.set_name(name.into());
        self
    }

    /// Changes the attributes of the session's cookie, which are `HttpOnly; SameSite=Lax; Secure;
    /// Path=/` by default. A server that speaks plain HTTP needs `secure(false)`.
    pub fn cookie(
        mut self,
        change: impl FnOnce(CookieBuilder<'static>) -> CookieBuilder<'static>,
    ) -> Self {
        self.settings.cookie = change(self.settings.cookie.into()).build();
        self
    }

    /// For how long a conversation may be left unused, unless it sets a timeout of its own. The
    /// default is 10 minutes.
    pub fn conversation_timeout(mut self, timeout: Duration) -> Self {
        self.settings.conversation_timeout = timeout;
        self
    }

    /// For how long a request waits for another that is using its conversation, before it fails
    /// with [`BusyConversation`](crate::ErrorKind::BusyConversation). The default is one second.
    pub fn conversation_wait(mut self, wait: Duration) -> Self {
        self.settings.conversation_wait = wait;
        self
    }

    /// How many long-running conversations a session may have. To begin another fails with
    /// [`TooManyConversations`](crate::ErrorKind::TooManyConversations). The default is 32.
    pub fn conversation_limit(mut self, limit: usize) -> Self {
        self.settings.conversation_limit = limit;
        self
    }

    /// For how long a call of the session store may take before it counts as failed. The default is
    /// 5 seconds.
    pub fn store_timeout(mut self, timeout: Duration) -> Self {
        self.settings.store_timeout = timeout;
        self
    }

    /// For how long each async `pre_destroy` or disposer of a request, conversation or session may
    /// take before it is cancelled, and so may the creation of each bean that is restored. The
    /// default is 10 seconds.
    pub fn destroy_timeout(mut self, timeout: Duration) -> Self {
        self.settings.destroy_timeout = timeout;
        self
    }

    /// For how long a shutdown spends on sessions. It waits for requests and their tasks for up to
    /// half of that. It is also the container's [limit](Container::set_shutdown_timeout) for each of
    /// the application's own observers and destructors. The default is 10 seconds.
    pub fn shutdown_timeout(mut self, timeout: Duration) -> Self {
        self.settings.shutdown_timeout = timeout;
        self
    }

    /// Makes the layer.
    pub fn build(self) -> CdiLayer {
        // A container that was booted with `only` lacks the bean. Its sessions go with the layer.
        let layers = self.container.get::<Layers>().ok();
        let container = (layers.as_ref()).map_or(self.container.clone(), |it| it.container());

        let timeout = self.settings.session_timeout;
        let records: Option<Arc<dyn Records>> = match self.storage {
            Storage::Memory => None,
            Storage::Tower(store) => Some(Arc::new(TowerRecords::new(store, timeout))),
            #[cfg(any(feature = "postgres", feature = "sqlite"))]
            Storage::Database(records) => Some(records),
        };

        let registry = Registry::new(container, self.settings, records);
        let limit = layers.map_or(registry.shutdown_timeout(), |it| it.add(&registry));
        self.container.set_shutdown_timeout(limit);

        CdiLayer(Arc::new(Host {
            has_request_observers: self.container.is_observed::<RequestScoped>(),
            _container: self.container,
            registry,
        }))
    }
}
