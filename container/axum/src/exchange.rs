//! The contexts of one request, which are made when they are first used.

use std::pin::Pin;
use std::sync::{Arc, OnceLock};
use std::task::{Context, Poll};

use cdi::context::{LazyContexts, Store};
use cdi::{Destruction, RequestScoped};
use pin_project_lite::pin_project;

use crate::errand::Errand;
use crate::error::Error;
use crate::head::RequestHead;
use crate::session::{Occasion, Receipt, Registry, Session, Visit};

/// The handler has it, and so does each task that carries its contexts. The last one ends them.
pub(crate) struct Exchange {
    pub(crate) registry: Arc<Registry>,
    pub(crate) head: RequestHead,
    /// It holds none once that context has ended.
    request: OnceLock<Option<Store>>,
    visit: OnceLock<Arc<Visit>>,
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
    pub(crate) fn visit(&self) -> &Arc<Visit> {
        let new = || Visit::new(Session::new(&self.registry), Some(self.head.clone()));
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
        let request = std::mem::replace(&mut self.request, OnceLock::from(None));
        let destruction = request.into_inner()??.release();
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
        let new = || Some(self.registry.new_store::<RequestScoped>());
        self.request.get_or_init(new).as_ref()
    }

    fn session(&self) -> Option<&Store> {
        self.visit().session()
    }

    fn conversation(&self) -> Option<&Store> {
        self.visit().conversation()
    }
}

impl Drop for Exchange {
    fn drop(&mut self) {
        let request = self.request.take().flatten();
        let visit = self.visit.take().filter(|it| !it.is_closed());
        let (registry, head) = (&self.registry, &self.head);

        match (request, visit) {
            (None, None) => {}
            (None, Some(visit)) => registry.spawn(visit.finish()),
            // Its callbacks need the contexts once more, and the drop of those finishes the visit.
            (Some(request), visit) => {
                let parts = (Arc::clone(registry), head.clone());
                registry.spawn(async move {
                    let mut exchange = Arc::new(Self {
                        registry: parts.0,
                        head: parts.1,
                        request: OnceLock::from(Some(request)),
                        visit: visit.map(OnceLock::from).unwrap_or_default(),
                    });
                    exchange.end_request(None).await;
                });
            }
        }
    }
}

impl Call {
    /// Whichever of `request` and `visit` it is not given, it makes when that is needed.
    pub(crate) fn new(
        registry: Arc<Registry>,
        head: RequestHead,
        request: Option<Store>,
        visit: Option<Arc<Visit>>,
    ) -> Self {
        Self(Some(Arc::new(Exchange {
            registry,
            head,
            request: (request.map(|it| OnceLock::from(Some(it)))).unwrap_or_default(),
            visit: visit.map(OnceLock::from).unwrap_or_default(),
        })))
    }

    pub(crate) fn exchange(&self) -> &Arc<Exchange> {
        self.0.as_ref().expect("only its conclusion empties a call")
    }

    /// Makes the request context now, and tells its observers.
    pub(crate) async fn initialize(&self) {
        if let Some(request) = self.exchange().request() {
            request.initialize().await;
        }
    }

    /// Runs `work` in the contexts, and cancels it if it has used a session that it cannot have.
    pub(crate) fn run<F: Future>(&self, work: F) -> impl Future<Output = Result<F::Output, Error>> {
        let exchange = self.exchange();
        let watched = Watched { exchange, work };
        (exchange.registry.container).scope_lazily(Arc::clone(exchange), watched)
    }

    /// Ends the contexts, unless tasks have them, and saves the session. Most requests leave
    /// nothing to wait for.
    pub(crate) fn conclude(mut self, occasion: Occasion) -> Option<Errand<Conclusion>> {
        self.begin_conclusion(occasion)
    }

    fn begin_conclusion(&mut self, occasion: Occasion) -> Option<Errand<Conclusion>> {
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
        drop(self.begin_conclusion(Occasion::Abandonment));
    }
}

pin_project! {
    struct Watched<'a, F> {
        exchange: &'a Exchange,
        #[pin]
        work: F,
    }
}

impl<F: Future> Future for Watched<'_, F> {
    type Output = Result<F::Output, Error>;

    fn poll(self: Pin<&mut Self>, task: &mut Context<'_>) -> Poll<Self::Output> {
        let this = self.project();
        if this.exchange.halt().is_none()
            && let Poll::Ready(output) = this.work.poll(task)
        {
            return Poll::Ready(Ok(output));
        }
        (this.exchange.halt()).map_or(Poll::Pending, |error| Poll::Ready(Err(error)))
    }
}
