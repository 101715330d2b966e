//! The beans that an application gets by linking this crate.

use std::any::type_name;
use std::time::Duration;

use cdi::prelude::*;
use futures_util::future::join_all;
use parking_lot::Mutex;

use crate::error::Error;
use crate::exchange::Exchange;
use crate::head::RequestHead;
use crate::inject::missing_layer;
use crate::session::{Registry, Session};

#[produces(scope = RequestScoped)]
fn request_head(container: Container) -> Result<RequestHead, Error> {
    of_request(&container, |exchange| exchange.head.get())
}

#[produces(scope = RequestScoped)]
fn session(container: Container) -> Result<Session, Error> {
    of_request(&container, |it| it.visit().session.clone()).inspect(Session::note_use)
}

/// The handle is no bean by itself, and `Inject` gives only beans.
#[produces(scope = Singleton)]
fn conversation(conversation: Conversation) -> Conversation {
    conversation
}

/// Callbacks that run outside a handler have the value on their request context.
fn of_request<T>(container: &Container, of_exchange: fn(&Exchange) -> T) -> Result<T, Error>
where
    T: Clone + Send + Sync + 'static,
{
    let request = container.active_store::<RequestScoped>();
    let attached = request.and_then(|it| it.value()).map(Arc::unwrap_or_clone);
    attached
        .or_else(|| container.lazy_contexts().as_deref().map(of_exchange))
        .ok_or_else(|| missing_layer(type_name::<T>()))
}

/// Keeps the sessions of every layer until the container shuts down, which is after the server
/// has dropped the layers.
#[bean(scope = Singleton)]
pub(crate) struct Layers {
    #[inject]
    container: Container,
    registries: Mutex<Vec<Arc<Registry>>>,
}

#[bean]
impl Layers {
    /// A handle that does not keep the container running.
    pub(crate) fn container(&self) -> Container {
        self.container.clone()
    }

    /// Gives the longest time that any layer may take to shut down.
    pub(crate) fn add(&self, registry: &Arc<Registry>) -> Duration {
        let mut registries = self.registries.lock();
        registries.push(Arc::clone(registry));
        let limits = registries.iter().map(|it| it.shutdown_timeout());
        limits.max().unwrap_or_default()
    }

    #[observes(if_exists)]
    async fn close(&self, _: &Shutdown) {
        let registries = std::mem::take(&mut *self.registries.lock());
        join_all(registries.iter().map(Registry::close)).await;
    }
}
