//! The beans that an application gets by linking this crate.

use std::any::type_name;

use cdi::prelude::*;
use parking_lot::Mutex;

use crate::error::Error;
use crate::head::RequestHead;
use crate::inject::missing_layer;
use crate::session::{Registry, Session};

#[produces(scope = RequestScoped)]
fn request_head(container: Container) -> Result<RequestHead, Error> {
    of_request(&container)
}

#[produces(scope = RequestScoped)]
fn session(container: Container) -> Result<Session, Error> {
    of_request(&container)
}

/// The handle is no bean by itself, and `Inject` gives only beans.
#[produces(scope = Singleton)]
fn conversation(conversation: Conversation) -> Conversation {
    conversation
}

fn of_request<T: Clone + Send + Sync + 'static>(container: &Container) -> Result<T, Error> {
    let request = container.active_store::<RequestScoped>();
    let value = request.and_then(|request| request.value::<T>());
    value
        .map(Arc::unwrap_or_clone)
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

    pub(crate) fn add(&self, registry: &Arc<Registry>) {
        self.registries.lock().push(Arc::clone(registry));
    }

    #[observes(if_exists)]
    async fn close(&self, _: &Shutdown) {
        let registries = std::mem::take(&mut *self.registries.lock());
        for registry in registries {
            registry.close().await;
        }
    }
}
