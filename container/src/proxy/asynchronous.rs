//! An async call through a proxy.

use std::marker::PhantomData;
use std::sync::Arc;

use futures_util::future::BoxFuture;

use super::synchronous::{Inspector, PROCEEDS_ONCE};
use super::{Proxy, Returns};
use crate::creation::{Facade, ProxyKind};
use crate::erased::{Cast, Value};
use crate::interception::{AsyncCallSite, Inspect, Inspected};

/// Calls a method on a `T` that may not live as long as the arguments, which last for `'a`.
type Forward<'a, T, A, R> = for<'t> fn(&'t T, A, PhantomData<&'t &'a ()>) -> BoxFuture<'t, R>;

/// Puts away a result that is `Send`, for code that cannot say that it is.
pub(crate) type Hold<'a, R> = fn(R) -> Held<'a, R>;
type Held<'a, R> = Box<dyn FnOnce() -> R + Send + 'a>;

/// An async method of the interface `I`, on a proxy of `T`.
pub struct AsyncSignature<'a, T: ?Sized, I: ?Sized, A, R> {
    /// Its name.
    pub name: &'static str,
    /// Calls it on a `T`.
    pub forward: Forward<'a, T, A, R>,
    /// Calls it on a decorator that has `I`, but not `T`.
    pub decorated: Forward<'a, I, A, R>,
    /// Shows an argument.
    pub argument: Inspector<A>,
    /// See [`Returns`].
    pub returns: Returns<R>,
    /// Set if `R` is `Send`.
    pub hold: Option<Hold<'a, R>>,
}

/// Sends a call where the proxy leads.
pub fn call_async<'a, T, I, A, R>(
    proxy: &'a Proxy<T>,
    arguments: A,
    signature: AsyncSignature<'a, T, I, A, R>,
) -> BoxFuture<'a, R>
where
    T: ?Sized + Send + Sync + 'static,
    I: ?Sized + 'static,
    A: Send + 'a,
    R: 'a,
{
    if let Some(instance) = proxy.target.held.get::<Arc<T>>() {
        return (signature.forward)(instance, arguments, PhantomData);
    }

    let core = &proxy.target.core;
    let facade = match &proxy.target.kind {
        ProxyKind::Facade(facade) => facade,
        ProxyKind::Client(client) => {
            return Box::pin(async move {
                let instance = proxy.keep(client, core.fetch_async(client.target).await);
                (signature.forward)(&instance, arguments, PhantomData).await
            });
        }
    };

    let mut site = Site {
        facade,
        signature,
        arguments: Some(arguments),
        result: None,
    };
    let Some(chain) = &facade.method(site.signature.name).0.chain else {
        return site.start();
    };
    if site.signature.hold.is_none() {
        cannot_wrap(site.signature.name, "its result is not `Send`");
    }

    Box::pin(async move {
        let outcome = chain.run_async(core, &facade.interceptors, &mut site).await;
        let result = site.result.map(|held| held());
        site.signature
            .returns
            .conclude(outcome, result, core, chain)
    })
}

/// What takes the call of a method whose future is not `Send`.
pub async fn target_of_local<T: ?Sized + Send + Sync + 'static>(
    proxy: &Proxy<T>,
    name: &str,
) -> Arc<T> {
    let facade = match &proxy.target.kind {
        ProxyKind::Facade(facade) => facade,
        ProxyKind::Client(client) => {
            return proxy.keep(client, proxy.target.core.fetch_async(client.target).await);
        }
    };

    let (method, layer) = facade.method(name);
    match Cast::<T>::try_of(method.cast) {
        Some(cast) if method.chain.is_none() => (cast.owned)(Arc::clone(layer)),
        _ => cannot_wrap(name, "its future is not `Send`"),
    }
}

/// Going around an interceptor would be worse.
#[cold]
fn cannot_wrap(method: &str, reason: &str) -> ! {
    panic!("the async method `{method}` cannot be intercepted, since {reason}")
}

struct Site<'a, T: ?Sized, I: ?Sized, A, R> {
    facade: &'a Facade,
    signature: AsyncSignature<'a, T, I, A, R>,
    arguments: Option<A>,
    result: Option<Held<'a, R>>,
}

impl<'a, T: ?Sized + 'static, I: ?Sized + 'static, A, R> Site<'a, T, I, A, R> {
    fn start(&mut self) -> BoxFuture<'a, R> {
        let arguments = self.arguments.take().expect(PROCEEDS_ONCE);
        let (method, layer) = self.facade.method(self.signature.name);

        match Cast::<T>::try_of(method.cast) {
            Some(cast) => {
                (self.signature.forward)((cast.borrowed)(&**layer), arguments, PhantomData)
            }
            None => {
                let decorator = (Cast::of(method.cast).borrowed)(&**layer);
                (self.signature.decorated)(decorator, arguments, PhantomData)
            }
        }
    }
}

impl<T: ?Sized, I: ?Sized, A, R> Inspect for Site<'_, T, I, A, R> {
    fn target(&self) -> Option<&Value> {
        Some(self.facade.bare())
    }

    fn argument(&self, position: usize) -> Inspected<'_> {
        (self.signature.argument)(self.arguments.as_ref().expect(PROCEEDS_ONCE), position)
    }
}

impl<T: ?Sized + 'static, I: ?Sized + 'static, A: Send, R> AsyncCallSite for Site<'_, T, I, A, R> {
    fn call(&mut self) -> BoxFuture<'_, bool> {
        let call = self.start();
        Box::pin(async move {
            let result = call.await;
            let is_err = (self.signature.returns.is_err)(&result);
            self.result = self.signature.hold.map(|hold| hold(result));
            is_err
        })
    }
}
