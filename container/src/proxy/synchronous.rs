//! A sync call through a proxy.

use std::sync::Arc;

use super::Proxy;
use crate::contexts::active::{self, Active};
use crate::creation::ProxyKind;
use crate::erased::Cast;
use crate::interception::{Method, Replacements, Returns, Takes};

/// A method of the interface `I` that takes the tuple `A` and returns `R`.
pub struct Signature<I: ?Sized, A, R> {
    /// Its name.
    pub name: &'static str,
    /// Calls it on a decorator that has `I`, but not the proxy's own interface.
    pub decorated: fn(&I, A, Option<&Replacements>) -> R,
    /// See [`Takes`].
    pub takes: Takes<A>,
    /// See [`Returns`].
    pub returns: Returns<R>,
}

/// Sends a call where the proxy leads. `forward` makes it on a `T`.
#[inline(always)]
pub fn call<T: ?Sized + Send + Sync + 'static, I: ?Sized + 'static, A, R>(
    proxy: &Proxy<T>,
    arguments: A,
    forward: impl Fn(&T, A, Option<&Replacements>) -> R,
    signature: &Signature<I, A, R>,
) -> R {
    let known = proxy.target.held.get_quickly::<Arc<T>>();
    active::with(
        |active| match known.or_else(|| in_innermost(proxy, active)) {
            Some(instance) => forward(instance, arguments, None),
            None => find_and_call(proxy, arguments, forward, signature),
        },
    )
}

/// The instance that a client proxy has called before, in the context that was entered last.
#[inline(always)]
fn in_innermost<'a, T: ?Sized + 'static>(
    proxy: &Proxy<T>,
    active: Active<'a>,
) -> Option<&'a Arc<T>> {
    let ProxyKind::Client(client) = &proxy.target.kind else {
        return None;
    };
    let (key, slot) = client.context?;
    active
        .innermost(key)?
        .instances
        .slot(slot)?
        .typed
        .get_quickly()
}

// Each of the following is out of line, so that the case before it needs no stack frame.

#[inline(never)]
fn find_and_call<T: ?Sized + Send + Sync + 'static, I: ?Sized + 'static, A, R>(
    proxy: &Proxy<T>,
    arguments: A,
    forward: impl Fn(&T, A, Option<&Replacements>) -> R,
    signature: &Signature<I, A, R>,
) -> R {
    active::with(|active| {
        if let ProxyKind::Client(client) = &proxy.target.kind
            && let Some((key, slot)) = client.context
            && let Some(storage) = active.storage(key)
            && let Some(slot) = storage.instances.slot(slot)
            && let Some(instance) = slot.borrow()
        {
            if client.is_kept_typed && slot.typed.is_vacant() && active.innermost(key).is_some() {
                let cast = Cast::<T>::of(proxy.target.cast());
                slot.typed.set((cast.owned)(Arc::clone(instance)));
            }
            return forward((proxy.borrowed)(&**instance), arguments, None);
        }
        match proxy.target.held.get::<Arc<T>>() {
            Some(instance) => forward(instance, arguments, None),
            None => dispatch(proxy, arguments, &forward, signature),
        }
    })
}

#[inline(never)]
fn dispatch<T: ?Sized + Send + Sync + 'static, I: ?Sized + 'static, A, R>(
    proxy: &Proxy<T>,
    arguments: A,
    forward: &dyn Fn(&T, A, Option<&Replacements>) -> R,
    signature: &Signature<I, A, R>,
) -> R {
    let core = &proxy.target.core;
    let facade = match &proxy.target.kind {
        ProxyKind::Facade(facade) => facade,
        ProxyKind::Client(client) => {
            return match core.fetch(client.target) {
                Ok(found) => forward(&proxy.keep(client, found), arguments, None),
                Err(error) => signature.returns.without_instance(error),
            };
        }
    };

    let (plan, layer) = facade.method(signature.name);
    let call = |arguments, replaced: Option<&Replacements>| match Cast::<T>::try_of(plan.cast) {
        Some(cast) => forward((cast.borrowed)(&**layer), arguments, replaced),
        None => (signature.decorated)(
            (Cast::of(plan.cast).borrowed)(&**layer),
            arguments,
            replaced,
        ),
    };
    let Some(chain) = &plan.chain else {
        return call(arguments, None);
    };

    let method = Method {
        target: facade.bare(),
        takes: &signature.takes,
        returns: &signature.returns,
    };
    method.call(
        core.interceptors(chain, &facade.interceptors),
        &call,
        arguments,
    )
}
