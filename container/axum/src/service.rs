//! Serves one request inside its contexts.

use std::fmt;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use axum::http::Request;
use axum::response::{IntoResponse, Response};
use cdi::{Container, RequestScoped};
use tower::Service;

use crate::head::RequestHead;
use crate::inject::RequestContext;
use crate::session::{Registry, Visit};

/// A service that a [`CdiLayer`](crate::CdiLayer) has wrapped.
#[derive(Clone)]
pub struct CdiService<S> {
    host: Arc<Host>,
    inner: S,
}

/// What the services of one layer share.
pub(crate) struct Host {
    pub(crate) container: Container,
    pub(crate) registry: Arc<Registry>,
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

    fn call(&mut self, request: Request<B>) -> Self::Future {
        // It is this one that is ready, and its clone may not be.
        let clone = self.clone();
        let ready = std::mem::replace(self, clone);
        Box::pin(serve(ready.host, ready.inner, request))
    }
}

async fn serve<S, B>(
    host: Arc<Host>,
    mut inner: S,
    mut request: Request<B>,
) -> Result<Response, S::Error>
where
    S: Service<Request<B>, Response: IntoResponse>,
{
    let head = RequestHead::of(&request);
    let context = host.container.new_store::<RequestScoped>();
    context.set_value(head.clone());

    let visit = match Visit::open(&host.registry, &head, &context).await {
        Ok(visit) => visit,
        Err(error) => return Ok(error.into_response()),
    };
    context.set_value(visit.session());

    // Boxed, since each scope would copy it and double its size.
    let own = context.clone();
    let handling = Box::pin(async move {
        own.initialize().await;
        request.extensions_mut().insert(RequestContext(own));
        inner.call(request).await.map(IntoResponse::into_response)
    });

    // The request context is the innermost and ends first, so what its `pre_destroy` callbacks do
    // to the session is saved.
    let handled = context.scope(handling);
    drop(context);
    let response = visit.scope(handled).await?;

    Ok(visit.close(&head, response).await)
}

impl<S> fmt::Debug for CdiService<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CdiService").finish_non_exhaustive()
    }
}
