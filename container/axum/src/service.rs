//! Serves one request inside its contexts.

use std::fmt;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use axum::http::Request;
use axum::response::{IntoResponse, Response};
use cdi::Container;
use tower::Service;

use crate::exchange::Call;
use crate::head::RequestHead;
use crate::session::{Occasion, Registry, Visit};

/// A service that a [`CdiLayer`](crate::CdiLayer) has wrapped.
#[derive(Clone)]
pub struct CdiService<S> {
    host: Arc<Host>,
    inner: S,
}

/// What the services of one layer share.
pub(crate) struct Host {
    /// Keeps it running.
    pub(crate) _container: Container,
    pub(crate) registry: Arc<Registry>,
    /// Whether each request needs its context, for the events of that.
    pub(crate) has_request_observers: bool,
}

impl<S> CdiService<S> {
    pub(crate) fn new(host: Arc<Host>, inner: S) -> Self {
        Self { host, inner }
    }
}

impl<S, B> Service<Request<B>> for CdiService<S>
where
    S: Service<Request<B>, Response: IntoResponse, Error: Send, Future: Send>,
    S: Clone + Send + 'static,
    B: Send + 'static,
{
    type Response = Response;
    type Error = S::Error;
    type Future = Pin<Box<dyn Future<Output = Result<Response, S::Error>> + Send>>;

    fn poll_ready(&mut self, task: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.inner.poll_ready(task)
    }

    fn call(&mut self, mut request: Request<B>) -> Self::Future {
        // It is this one that is ready, and its clone may not be.
        let clone = self.clone();
        let ready = std::mem::replace(self, clone);
        let (host, mut inner) = (ready.host, ready.inner);

        // One block rather than nested functions, each of which would hold a copy of the request.
        Box::pin(async move {
            let head = RequestHead::of(&request);
            let visit = match Visit::requested(&host.registry, &head) {
                Some(opening) => match opening.await {
                    Ok(visit) => Some(visit),
                    Err(error) => return Ok(error.into_response()),
                },
                None => None,
            };

            let call = Call::new(Arc::clone(&host.registry), head, None, visit);
            request.extensions_mut().insert(Arc::clone(call.exchange()));

            let handling = async {
                if host.has_request_observers {
                    Box::pin(call.initialize()).await;
                }
                inner.call(request).await.map(IntoResponse::into_response)
            };
            let handled = call.run(handling).await;
            let response = handled.unwrap_or_else(|error| Ok(error.into_response()))?;

            Ok(match call.conclude(Occasion::Response) {
                Some(conclusion) => conclusion.await.receipt.deliver(response),
                None => response,
            })
        })
    }
}

impl<S> fmt::Debug for CdiService<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CdiService").finish_non_exhaustive()
    }
}
