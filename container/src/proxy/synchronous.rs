//! A sync call through a proxy.

use std::sync::Arc;

use super::{Proxy, Returns};
use crate::container::Core;
use crate::contexts::active;
use crate::creation::{Facade, ProxyKind};
use crate::erased::{Cast, Value};
use crate::interception::{CallSite, Chain, Inspect, Inspected};

/// Shows the argument at some position of the tuple `A`.
pub(super) type Inspector<A> = for<'a> fn(&'a A, usize) -> Inspected<'a>;

/// A method of the interface `I` that takes the tuple `A` and returns `R`.
pub struct Signature<I: ?Sized, A, R> {
    /// Its name.
    pub name: &'static str,
    /// Calls it on a decorator that has `I`, but not the proxy's own interface.
    pub decorated: fn(&I, A) -> R,
    /// Shows an argument.
    pub argument: Inspector<A>,
    /// See [`Returns`].
    pub returns: Returns<R>,
}

/// Sends a call where the proxy leads. `forward` makes it on a `T`.
#[inline(always)]
pub fn call<T: ?Sized + 'static, I: ?Sized + 'static, A, R>(
    proxy: &Proxy<T>,
    arguments: A,
    forward: impl Fn(&T, A) -> R,
    signature: &Signature<I, A, R>,
) -> R {
    match proxy.held() {
        Some(instance) => forward(instance, arguments),
        None => find_and_call(proxy, arguments, forward, signature),
    }
}

// Each of the following is out of line, so that the case before it needs no stack frame.

#[inline(never)]
fn find_and_call<T: ?Sized + 'static, I: ?Sized + 'static, A, R>(
    proxy: &Proxy<T>,
    arguments: A,
    forward: impl Fn(&T, A) -> R,
    signature: &Signature<I, A, R>,
) -> R {
    if let ProxyKind::Client(client) = &proxy.target.kind
        && let Some((key, slot)) = client.context
        && let top = active::Top::get()
        && let Some(instance) = top.contextual(key, slot)
    {
        return forward((proxy.borrowed)(&**instance), arguments);
    }
    dispatch(proxy, arguments, &forward, signature)
}

#[inline(never)]
fn dispatch<T: ?Sized + 'static, I: ?Sized + 'static, A, R>(
    proxy: &Proxy<T>,
    arguments: A,
    forward: &dyn Fn(&T, A) -> R,
    signature: &Signature<I, A, R>,
) -> R {
    let core = &proxy.target.core;
    let facade = match &proxy.target.kind {
        ProxyKind::Facade(facade) => facade,
        ProxyKind::Client(client) => {
            return forward(&proxy.keep(client, core.pull(client.target)), arguments);
        }
    };

    let (method, layer) = facade.method(signature.name);
    let call = |arguments| match method.cast.downcast_ref::<Cast<T>>() {
        Some(cast) => forward((cast.borrowed)(&**layer), arguments),
        None => (signature.decorated)((Cast::of(method.cast).borrowed)(&**layer), arguments),
    };
    let Some(chain) = &method.chain else {
        return call(arguments);
    };

    let site = Site {
        facade,
        arguments: Some(arguments),
        call: &call,
        result: None,
        argument: signature.argument,
        returns: &signature.returns,
    };
    site.intercept(core, chain)
}

/// An intercepted call. Methods with the same types share its code.
struct Site<'a, A, R> {
    facade: &'a Facade,
    arguments: Option<A>,
    call: &'a dyn Fn(A) -> R,
    result: Option<R>,
    argument: Inspector<A>,
    returns: &'a Returns<R>,
}

impl<A, R> Site<'_, A, R> {
    fn intercept(mut self, core: &Arc<Core>, chain: &Chain) -> R {
        let outcome = chain.run(core, &self.facade.interceptors, &mut self);
        self.returns.conclude(outcome, self.result, core, chain)
    }
}

impl<A, R> Inspect for Site<'_, A, R> {
    fn target(&self) -> Option<&Value> {
        Some(self.facade.bare())
    }

    fn argument(&self, position: usize) -> Inspected<'_> {
        (self.argument)(self.arguments.as_ref().expect(PROCEEDS_ONCE), position)
    }
}

impl<A, R> CallSite for Site<'_, A, R> {
    fn call(&mut self) -> bool {
        let result = (self.call)(self.arguments.take().expect(PROCEEDS_ONCE));
        (self.returns.is_err)(self.result.insert(result))
    }
}

pub(super) const PROCEEDS_ONCE: &str = "`proceed` consumes the invocation";
