//! A sync call through a proxy.

use std::sync::Arc;

use super::Proxy;
use super::failure::{without_instance, without_result};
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
#[inline]
pub fn call<T: ?Sized + Send + Sync + 'static, I: ?Sized + 'static, A, R>(
    proxy: &Proxy<T>,
    arguments: A,
    forward: impl Fn(&T, A, Option<&Replacements>) -> R,
    signature: &Signature<I, A, R>,
) -> R {
    let held = proxy.target.held.get_quickly::<Arc<T>>();
    active::with(
        |active| match held.or_else(|| proxy.called_before(active)) {
            Some(instance) => forward(instance, arguments, None),
            None => find_and_call(proxy, arguments, forward, signature),
        },
    )
}

impl<T: ?Sized + Send + Sync + 'static> Proxy<T> {
    /// The instance in the context that was entered last, if it has been called there before.
    #[inline]
    fn called_before<'a>(&self, active: Active<'a>) -> Option<&'a Arc<T>> {
        self.target.innermost_slot(active)?.typed.get_quickly()
    }

    /// The instance, if it exists and can be borrowed.
    #[inline]
    fn existing<'a>(&'a self, active: Active<'a>) -> Option<&'a T> {
        let Some(instance) = self.target.borrow(active) else {
            return Some(self.target.held.get::<Arc<T>>()?);
        };
        if let Some(cell) = self.target.vacant_cell(active) {
            cell.set((Cast::<T>::of(self.target.cast()).owned)(Arc::clone(
                instance,
            )));
        }
        Some((self.borrowed)(&**instance))
    }
}

// Each of the following is out of line, so that the case before it needs no stack frame.

#[inline(never)]
fn find_and_call<T: ?Sized + Send + Sync + 'static, I: ?Sized + 'static, A, R>(
    proxy: &Proxy<T>,
    arguments: A,
    forward: impl Fn(&T, A, Option<&Replacements>) -> R,
    signature: &Signature<I, A, R>,
) -> R {
    active::with(|active| match proxy.existing(active) {
        Some(instance) => forward(instance, arguments, None),
        None => dispatch(proxy, arguments, &forward, signature),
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
                Err(error) => without_instance(proxy, &signature.returns, error),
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
    let around = core.interceptors(chain, &facade.interceptors);
    (method.call(around, &call, arguments)).unwrap_or_else(|reason| without_result(reason, around))
}
