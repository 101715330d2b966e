//! The layer, and its settings.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use cdi::Container;
use tower::Layer;
use tower_sessions::SessionStore;
use tower_sessions::cookie::CookieBuilder;

use crate::built_in::Layers;
use crate::service::{CdiService, Host};
use crate::session::{Registry, Settings};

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
}

impl LayerBuilder {
    /// Keeps sessions in a store of `tower-sessions`, where they outlast this process. By default
    /// they are in memory, and end when the container shuts down.
    pub fn session_store(mut self, store: impl SessionStore) -> Self {
        self.settings.store = Some(Arc::new(store));
        self
    }

    /// For how long a session may be left unused. The default is 30 minutes.
    pub fn session_timeout(mut self, timeout: Duration) -> Self {
        self.settings.session_timeout = timeout;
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

    /// Makes the layer.
    pub fn build(self) -> CdiLayer {
        // A container that was booted with `only` lacks the bean. Its sessions go with the layer.
        let layers = self.container.get::<Layers>().ok();
        let container = (layers.as_ref()).map_or(self.container.clone(), |it| it.container());

        let registry = Arc::new(Registry::new(container, self.settings));
        if let Some(layers) = layers {
            layers.add(&registry);
        }
        CdiLayer(Arc::new(Host {
            container: self.container,
            registry,
        }))
    }
}
