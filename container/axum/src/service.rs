//! Serves one request inside its contexts.

use std::fmt;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};

use axum::http::{Request, StatusCode};
use axum::response::{IntoResponse, Response};
use cdi::Container;
use cdi::context::LazyContexts;
use futures_util::TryFutureExt;
use pin_project_lite::pin_project;
use tower::Service;

use crate::errand::Errand;
use crate::error::Error;
use crate::exchange::{Call, Conclusion};
use crate::head::{LazyHead, RequestHead};
use crate::session::{Occasion, Registry, Visit, Wanted};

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
        let host = Arc::clone(&self.host);
        let wanted = Wanted::by(&request, &host.registry);
        if wanted.is_some() || host.has_request_observers {
            // It is this one that is ready, and its clone may not be.
            let clone = self.inner.clone();
            let inner = std::mem::replace(&mut self.inner, clone);
            return Box::pin(prepare_and_serve(host, wanted, inner, request));
        }

        let call = Call::new(Arc::clone(&host.registry), LazyHead::of(&request));
        request.extensions_mut().insert(Arc::clone(call.exchange()));
        let handling = match call.enter(|| self.inner.call(request)) {
            Ok(handling) => call.run(handling.map_ok(IntoResponse::into_response)),
            Err(error) => return Box::pin(std::future::ready(Ok(error.into_response()))),
        };
        Box::pin(Serving::new(host, call, handling))
    }
}

/// For a request that has something to wait for before its handler.
async fn prepare_and_serve<S, B>(
    host: Arc<Host>,
    wanted: Option<Wanted>,
    mut inner: S,
    mut request: Request<B>,
) -> Result<Response, S::Error>
where
    S: Service<Request<B>, Response: IntoResponse>,
{
    let (registry, head) = (Arc::clone(&host.registry), RequestHead::of(&request));
    let visit = match wanted {
        Some(wanted) => match Box::pin(Visit::open(&registry, &head, wanted)).await {
            Ok(visit) => Some(visit),
            Err(error) => return Ok(error.into_response()),
        },
        None => None,
    };

    let call = Call::resume(registry, head, None, visit);
    request.extensions_mut().insert(Arc::clone(call.exchange()));

    let observed = host
        .has_request_observers
        .then(|| call.exchange().request());
    let observed = observed.flatten().cloned();
    let handling = call.run(async move {
        if let Some(context) = observed {
            Box::pin(context.initialize()).await;
        }
        inner.call(request).await.map(IntoResponse::into_response)
    });
    Serving::new(host, call, handling).await
}

pin_project! {
    /// It is written out, since an async block would copy the request several times.
    struct Serving<F> {
        // Before `call`, which ends the contexts only if nothing else has them.
        #[pin]
        handling: Option<F>,
        call: Call,
        ending: Option<(Errand<Conclusion>, Response)>,
        _host: Arc<Host>,
    }
}

impl<F> Serving<F> {
    fn new(host: Arc<Host>, call: Call, handling: F) -> Self {
        Self {
            handling: Some(handling),
            call,
            ending: None,
            _host: host,
        }
    }
}

impl<F, E> Future for Serving<F>
where
    F: Future<Output = Result<Result<Response, E>, Error>>,
{
    type Output = Result<Response, E>;

    fn poll(self: Pin<&mut Self>, task: &mut Context<'_>) -> Poll<Self::Output> {
        let mut this = self.project();
        if let Some(handling) = this.handling.as_mut().as_pin_mut() {
            let mut response = match ready!(handling.poll(task)) {
                Ok(handled) => handled?,
                Err(error) => error.into_response(),
            };
            this.handling.set(None);

            if response.status() == StatusCode::INTERNAL_SERVER_ERROR {
                prefer_rejection(this.call, &mut response);
            }
            match this.call.conclude(Occasion::Response) {
                Some(conclusion) => *this.ending = Some((conclusion, response)),
                None => return Poll::Ready(Ok(response)),
            }
        }

        const FINISHED: &str = "a finished future is not polled";
        let conclusion = ready!(Pin::new(&mut this.ending.as_mut().expect(FINISHED).0).poll(task));
        let (_, response) = this.ending.take().expect(FINISHED);
        Poll::Ready(Ok(conclusion.receipt.deliver(response)))
    }
}

/// An application that wraps every error, as in an `anyhow::Error`, answers each with 500.
#[cold]
fn prefer_rejection(call: &Call, response: &mut Response) {
    if Error::of(response).is_none()
        && let Some(rejection) = call.rejection()
    {
        *response = rejection.into_response();
    }
}

impl<S> fmt::Debug for CdiService<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CdiService").finish_non_exhaustive()
    }
}
