//! A sync call through a proxy.

use std::sync::Arc;

use super::{Proxy, Returns};
use crate::container::Core;
use crate::contexts::active::{self, Active};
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
pub fn call<T: ?Sized + Send + Sync + 'static, I: ?Sized + 'static, A, R>(
    proxy: &Proxy<T>,
    arguments: A,
    forward: impl Fn(&T, A) -> R,
    signature: &Signature<I, A, R>,
) -> R {
    let known = proxy.target.held.get_quickly::<Arc<T>>();
    active::with(
        |active| match known.or_else(|| in_innermost(proxy, active)) {
            Some(instance) => forward(instance, arguments),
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
    forward: impl Fn(&T, A) -> R,
    signature: &Signature<I, A, R>,
) -> R {
    active::with(|active| {
        if let ProxyKind::Client(client) = &proxy.target.kind
            && let Some((key, slot)) = client.context
            && let Some(storage) = active.storage(key)
            && let Some(slot) = storage.instances.slot(slot)
            && let Some(instance) = slot.borrow()
        {
            if client.is_kept_typed && slot.typed.is_vacant() {
                let cast = Cast::<T>::of(proxy.target.cast());
                slot.typed.set((cast.owned)(Arc::clone(instance)));
            }
            return forward((proxy.borrowed)(&**instance), arguments);
        }
        match proxy.target.held.get::<Arc<T>>() {
            Some(instance) => forward(instance, arguments),
            None => dispatch(proxy, arguments, &forward, signature),
        }
    })
}

#[inline(never)]
fn dispatch<T: ?Sized + Send + Sync + 'static, I: ?Sized + 'static, A, R>(
    proxy: &Proxy<T>,
    arguments: A,
    forward: &dyn Fn(&T, A) -> R,
    signature: &Signature<I, A, R>,
) -> R {
    let core = &proxy.target.core;
    let facade = match &proxy.target.kind {
        ProxyKind::Facade(facade) => facade,
        ProxyKind::Client(client) => {
            return forward(&proxy.keep(client, core.fetch(client.target)), arguments);
        }
    };

    let (method, layer) = facade.method(signature.name);
    let call = |arguments| match Cast::<T>::try_of(method.cast) {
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
