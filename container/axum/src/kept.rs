//! Contexts for what goes on after the response: streams and WebSockets.

use std::any::type_name;
use std::fmt;
use std::sync::Arc;

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use cdi::context::{LazyContexts, Store};

use crate::error::Error;
use crate::exchange::{Call, Exchange};
use crate::head::RequestHead;
use crate::inject::missing_layer;
use crate::session::{Occasion, Registry, Session, Visit};

/// Extracts the contexts of a request, for a streaming body or a WebSocket.
///
/// The request context lives until the last clone is dropped. The session is held only during
/// each [`run`](Self::run), so a connection that is idle keeps no other process waiting, and
/// learns of a logout.
///
/// ```standalone_crate
/// use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
///
/// use axum::body::Body;
/// use cdi::prelude::*;
/// use cdi_axum::{Inject, KeptContexts};
/// use futures_util::{StreamExt, stream};
///
/// #[bean(scope = SessionScoped, serializable)]
/// struct Progress(AtomicU32);
///
/// #[bean]
/// struct Reader(#[inject] Current<Progress>);
///
/// // To inject `Progress` makes sure of a session while the response can still set its cookie.
/// async fn lines(contexts: KeptContexts, reader: Inject<Reader>, _: Inject<Progress>) -> Body {
///     Body::from_stream(stream::iter(["one", "two"]).then(move |line| {
///         let (contexts, reader) = (contexts.clone(), reader.clone());
///         let count = async move { reader.0.get().0.fetch_add(1, Relaxed) };
///         async move { contexts.run(count).await.map(|number| format!("{number} {line}\n")) }
///     }))
/// }
/// # let _: axum::routing::MethodRouter = axum::routing::get(lines);
/// ```
#[derive(Clone)]
pub struct KeptContexts(Arc<Kept>);

struct Kept {
    registry: Arc<Registry>,
    head: RequestHead,
    session: Session,
    request: Option<Store>,
}

impl KeptContexts {
    /// Runs `work` as a further step of the request: in its request context, with the latest state
    /// of its session and of its long-running conversation. What `work` changes is saved before
    /// this returns.
    ///
    /// It fails as a request would. After a logout or a login in another request, that is with
    /// [`SessionEnded`](crate::ErrorKind::SessionEnded), and `work` is not run.
    ///
    /// Steps run one at a time, and only after the handler has returned. Each has a transient
    /// conversation of its own. None can create a session or renew its id, for want of a cookie.
    pub async fn run<F: IntoFuture>(&self, work: F) -> Result<F::Output, Error> {
        let kept = &self.0;
        let visit = Visit::resume(&kept.session, &kept.head).await?;
        let mut call = kept.call(kept.request.clone(), visit);

        let output = call.run(work.into_future()).await;
        if let Some(conclusion) = call.conclude(Occasion::Afterwards) {
            conclusion.await.receipt.into_result()?;
        }
        output
    }
}

impl Kept {
    fn call(&self, request: Option<Store>, visit: Visit) -> Call {
        let (registry, head) = (Arc::clone(&self.registry), self.head.clone());
        Call::resume(registry, head, request, Some(Arc::new(visit)))
    }
}

/// The callbacks of the request context may use the session, so its end is one more step.
impl Drop for Kept {
    fn drop(&mut self) {
        let Some(request) = self.request.take().filter(|it| !it.is_empty()) else {
            return;
        };
        let last = Self {
            registry: Arc::clone(&self.registry),
            head: self.head.clone(),
            session: self.session.clone(),
            request: None,
        };

        self.registry.spawn(async move {
            let visit = Visit::resume(&last.session, &last.head).await;
            let none = |_| Visit::new(Session::new(&last.registry), None);
            drop(last.call(Some(request), visit.unwrap_or_else(none)));
        });
    }
}

impl<S: Sync> FromRequestParts<S> for KeptContexts {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Error> {
        let exchange = parts.extensions.get::<Arc<Exchange>>();
        let exchange = exchange.ok_or_else(|| missing_layer(type_name::<Self>()))?;

        Ok(Self(Arc::new(Kept {
            registry: Arc::clone(&exchange.registry),
            head: exchange.head.get(),
            session: exchange.visit().session.clone(),
            request: exchange.request().cloned(),
        })))
    }
}

impl fmt::Debug for KeptContexts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("KeptContexts").finish_non_exhaustive()
    }
}
