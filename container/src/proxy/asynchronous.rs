//! An async call through a proxy.

use std::marker::PhantomData;
use std::sync::Arc;

use futures_util::future::BoxFuture;

use super::Proxy;
use super::failure::{without_instance, without_result};
use crate::creation::ProxyKind;
use crate::erased::{AnyCast, Cast, Value};
use crate::error::Error;
use crate::interception::{AsyncCallee, Hold, Method, Replacements, Returns, Takes};

/// Calls a method on a `T` that may not live as long as the arguments, which last for `'a`.
type Forward<'a, T, A, R> =
    for<'t> fn(&'t T, A, Option<&'t Replacements>, PhantomData<&'t &'a ()>) -> BoxFuture<'t, R>;

/// An async method of the interface `I`, on a proxy of `T`.
pub struct AsyncSignature<'a, T: ?Sized, I: ?Sized, A, R> {
    /// Its name.
    pub name: &'static str,
    /// Calls it on a `T`.
    pub forward: Forward<'a, T, A, R>,
    /// Calls it on a decorator that has `I`, but not `T`.
    pub decorated: Forward<'a, I, A, R>,
    /// See [`Takes`].
    pub takes: Takes<A>,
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
        return (signature.forward)(instance, arguments, None, PhantomData);
    }

    let core = &proxy.target.core;
    let facade = match &proxy.target.kind {
        ProxyKind::Facade(facade) => facade,
        ProxyKind::Client(client) => {
            return Box::pin(async move {
                let instance = match core.fetch_async(client.target).await {
                    Ok(found) => proxy.keep(client, found),
                    Err(error) => return without_instance(proxy, &signature.returns, error),
                };
                (signature.forward)(&instance, arguments, None, PhantomData).await
            });
        }
    };

    let (plan, layer) = facade.method(signature.name);
    let layer = Layer {
        instance: &**layer,
        cast: plan.cast,
        forward: signature.forward,
        decorated: signature.decorated,
    };
    let Some(chain) = &plan.chain else {
        return layer.call(arguments, None);
    };
    let Some(hold) = signature.hold else {
        cannot_wrap(signature.name, "its result is not `Send`");
    };

    Box::pin(async move {
        let method = Method {
            target: facade.bare(),
            takes: &signature.takes,
            returns: &signature.returns,
        };
        let around = core.interceptors(chain, &facade.interceptors);
        let result = method.call_async(around, &layer, hold, arguments).await;
        result.unwrap_or_else(|reason| without_result(reason, around))
    })
}

/// What takes the call of a method whose future is not `Send`.
pub async fn target_of_local<T: ?Sized + Send + Sync + 'static>(
    proxy: &Proxy<T>,
    name: &str,
) -> Result<Arc<T>, Error> {
    let facade = match &proxy.target.kind {
        ProxyKind::Facade(facade) => facade,
        ProxyKind::Client(client) => {
            let found = proxy.target.core.fetch_async(client.target).await?;
            return Ok(proxy.keep(client, found));
        }
    };

    let (method, layer) = facade.method(name);
    match Cast::<T>::try_of(method.cast) {
        Some(cast) if method.chain.is_none() => Ok((cast.owned)(Arc::clone(layer))),
        _ => cannot_wrap(name, "its future is not `Send`"),
    }
}

/// Going around an interceptor would be worse.
#[cold]
fn cannot_wrap(method: &str, reason: &str) -> ! {
    panic!("the async method `{method}` cannot be intercepted, since {reason}")
}

/// The bean or the decorator that takes a call.
struct Layer<'a, T: ?Sized, I: ?Sized, A, R> {
    instance: &'a Value,
    cast: AnyCast,
    forward: Forward<'a, T, A, R>,
    decorated: Forward<'a, I, A, R>,
}

impl<'a, T: ?Sized + 'static, I: ?Sized + 'static, A, R> Layer<'a, T, I, A, R> {
    fn call<'t>(&self, arguments: A, replaced: Option<&'t Replacements>) -> BoxFuture<'t, R>
    where
        'a: 't,
    {
        match Cast::<T>::try_of(self.cast) {
            Some(cast) => (self.forward)(
                (cast.borrowed)(self.instance),
                arguments,
                replaced,
                PhantomData,
            ),
            None => {
                let decorator = (Cast::of(self.cast).borrowed)(self.instance);
                (self.decorated)(decorator, arguments, replaced, PhantomData)
            }
        }
    }
}

impl<'a, T: ?Sized + 'static, I: ?Sized + 'static, A, R> AsyncCallee<'a, A, R>
    for Layer<'a, T, I, A, R>
{
    fn start<'t>(&'t self, arguments: A, replaced: Option<&'t Replacements>) -> BoxFuture<'t, R>
    where
        'a: 't,
    {
        self.call(arguments, replaced)
    }
}
