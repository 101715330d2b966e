//! The contexts of one request, which are made when they are first used.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::Pin;
use std::sync::{Arc, OnceLock};
use std::task::{Context, Poll};

use cdi::context::{LazyContexts, Store};
use cdi::{Destruction, RequestScoped};
use pin_project_lite::pin_project;

use crate::errand::Errand;
use crate::error::{DroppedRejection, Error};
use crate::head::{LazyHead, RequestHead};
use crate::interruption;
use crate::session::{Occasion, Receipt, Registry, Session, Visit};

/// The handler has it, and so does each task that carries its contexts. The last one ends them.
pub(crate) struct Exchange {
    pub(crate) registry: Arc<Registry>,
    pub(crate) head: LazyHead,
    request: OnceLock<Store>,
    has_request_ended: bool,
    visit: OnceLock<Arc<Visit>>,
    /// The error of a producer that the handler or one of its tasks has unwound with.
    rejection: OnceLock<Error>,
}

/// The duty to answer a request. If it is dropped, the session is saved in the background.
pub(crate) struct Call(Option<Arc<Exchange>>);

/// How the save of a call went.
pub(crate) struct Conclusion {
    pub(crate) receipt: Receipt,
    // After `receipt`, since what is left to do depends on whether that was delivered.
    _exchange: Arc<Exchange>,
}

impl Exchange {
    fn new(registry: Arc<Registry>, head: LazyHead) -> Self {
        Self {
            registry,
            head,
            request: OnceLock::new(),
            has_request_ended: false,
            visit: OnceLock::new(),
            rejection: OnceLock::new(),
        }
    }

    /// Whichever of `request` and `visit` it is not given, it makes when that is needed.
    fn resume(
        registry: Arc<Registry>,
        head: RequestHead,
        request: Option<Store>,
        visit: Option<Arc<Visit>>,
    ) -> Arc<Self> {
        let mut exchange = Self::new(registry, head.into());
        exchange.request = request.map(OnceLock::from).unwrap_or_default();
        exchange.visit = visit.map(OnceLock::from).unwrap_or_default();
        Arc::new(exchange)
    }

    pub(crate) fn visit(&self) -> &Arc<Visit> {
        let new = || Visit::new(Session::new(&self.registry), Some(self.head.get()));
        self.visit.get_or_init(|| Arc::new(new()))
    }

    /// Why it cannot have its session.
    pub(crate) fn outage(&self) -> Option<Error> {
        self.visit.get()?.outage()
    }

    /// Why the handler must not go on.
    pub(crate) fn halt(&self) -> Option<Error> {
        self.visit.get()?.halt()
    }

    fn release_request(&mut self) -> Option<Destruction> {
        self.has_request_ended = true;
        let destruction = self.request.take()?.release();
        (!destruction.is_finished()).then_some(destruction)
    }

    /// The request context ends first, so what its callbacks do to the session is saved. They may
    /// start tasks too, so this tells afterwards whether nothing else has the exchange.
    async fn end_request(self: &mut Arc<Self>, destruction: Option<Destruction>) -> bool {
        if let Some(destruction) = destruction.or_else(|| Arc::get_mut(self)?.release_request()) {
            let container = &self.registry.container;
            container.scope_lazily(Arc::clone(self), destruction).await;
        }
        Arc::get_mut(self).is_some()
    }

    fn conclude(
        mut self: Arc<Self>,
        destruction: Option<Destruction>,
        occasion: Occasion,
    ) -> Errand<Conclusion> {
        let token = self.registry.token();
        Errand::new(async move {
            let is_last = self.end_request(destruction).await;
            let receipt = Arc::clone(self.visit()).answer(occasion, is_last).await;

            drop(token);
            Conclusion {
                receipt,
                _exchange: self,
            }
        })
    }
}

impl LazyContexts for Exchange {
    fn request(&self) -> Option<&Store> {
        let new = || self.registry.new_store::<RequestScoped>();
        (!self.has_request_ended).then(|| self.request.get_or_init(new))
    }

    fn session(&self) -> Option<&Store> {
        self.visit().session()
    }

    fn conversation(&self) -> Option<&Store> {
        self.visit().conversation()
    }

    fn note_carried(&self) {
        self.visit.get().inspect(|it| it.note_task());
    }

    fn before_panic(&self, error: &(dyn std::error::Error + 'static)) {
        if let Some(own) = Error::within(error).filter(|it| it.is_meant_for_client()) {
            self.rejection.get_or_init(|| own.clone());
            interruption::unwind(own.clone());
        }
    }
}

impl Drop for Exchange {
    fn drop(&mut self) {
        let request = self.request.take();
        let visit = self.visit.take().filter(|it| !it.is_closed());
        let registry = &self.registry;

        match (request, visit) {
            (None, None) => {}
            (None, Some(visit)) => registry.spawn(visit.finish()),
            // Its callbacks need the contexts once more, and the drop of those finishes the visit.
            (Some(request), visit) => {
                let parts = (Arc::clone(registry), self.head.get());
                registry.spawn(async move {
                    let mut exchange = Self::resume(parts.0, parts.1, Some(request), visit);
                    exchange.end_request(None).await;
                });
            }
        }
    }
}

impl Call {
    /// One that makes each context when that is needed.
    pub(crate) fn new(registry: Arc<Registry>, head: LazyHead) -> Self {
        Self(Some(Arc::new(Exchange::new(registry, head))))
    }

    /// Like [`Self::new`], with the contexts that there are already.
    pub(crate) fn resume(
        registry: Arc<Registry>,
        head: RequestHead,
        request: Option<Store>,
        visit: Option<Arc<Visit>>,
    ) -> Self {
        Self(Some(Exchange::resume(registry, head, request, visit)))
    }

    pub(crate) fn exchange(&self) -> &Arc<Exchange> {
        self.0.as_ref().expect("only its conclusion empties a call")
    }

    /// The rejection that has made the handler fail, if it has just done so.
    pub(crate) fn rejection(&self) -> Option<Error> {
        let dropped = DroppedRejection::take().map(DroppedRejection::into_error);
        dropped.or_else(|| self.exchange().rejection.get().cloned())
    }

    /// Runs `work` in the contexts, and cancels it if it has used a session that it cannot have.
    pub(crate) fn run<F>(&self, work: F) -> impl Future<Output = Result<F::Output, Error>> + use<F>
    where
        F: Future,
    {
        let exchange = self.exchange();
        let watched = Watched {
            exchange: Arc::clone(exchange),
            work,
        };
        (exchange.registry.container).scope_lazily(Arc::clone(exchange), watched)
    }

    /// Like [`Self::run`], for work that does not wait.
    pub(crate) fn enter<R>(&self, work: impl FnOnce() -> R) -> Result<R, Error> {
        let exchange = self.exchange();
        let work = || catch_unwind(AssertUnwindSafe(work));
        let outcome = (exchange.registry.container).enter_lazily(Arc::clone(exchange), work);
        outcome.map_err(|panic| interruption::cause_of(panic, exchange.rejection.get()))
    }

    /// Ends the contexts, unless tasks have them, and saves the session. Most requests leave
    /// nothing to wait for.
    pub(crate) fn conclude(&mut self, occasion: Occasion) -> Option<Errand<Conclusion>> {
        let mut exchange = self.0.take()?;
        let destruction = match Arc::get_mut(&mut exchange) {
            Some(own) if own.visit.get().is_none() => Some(own.release_request()?),
            _ => None,
        };
        Some(exchange.conclude(destruction, occasion))
    }
}

impl Drop for Call {
    fn drop(&mut self) {
        drop(self.conclude(Occasion::Abandonment));
    }
}

pin_project! {
    struct Watched<F> {
        exchange: Arc<Exchange>,
        #[pin]
        work: F,
    }
}

impl<F: Future> Future for Watched<F> {
    type Output = Result<F::Output, Error>;

    fn poll(self: Pin<&mut Self>, task: &mut Context<'_>) -> Poll<Self::Output> {
        let this = self.project();
        let exchange = &**this.exchange;
        let _running = exchange.visit.get().map(|it| it.run(task.waker()));
        if let Some(error) = exchange.halt() {
            return Poll::Ready(Err(error));
        }

        // That of another request, or one that this has handled and gone on from.
        drop(DroppedRejection::take());
        match catch_unwind(AssertUnwindSafe(|| this.work.poll(task))) {
            Ok(Poll::Ready(output)) => Poll::Ready(Ok(output)),
            Ok(Poll::Pending) => exchange
                .halt()
                .map_or(Poll::Pending, |it| Poll::Ready(Err(it))),
            Err(panic) => Poll::Ready(Err(interruption::cause_of(panic, exchange.rejection.get()))),
        }
    }
}
