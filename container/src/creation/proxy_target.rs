//! Where a proxy sends its calls.

use std::any::Any;
use std::sync::Arc;

use super::program::{FacadePlan, MethodPlan};
use crate::container::Core;
use crate::contexts::Slot;
use crate::contexts::active::{Active, ContextKey};
use crate::erased::{AnyCast, Erased, Typed, TypedCell, Value, mistyped};
use crate::plan::{Placement, Target, Way};

/// Makes proxies of an interface.
#[derive(Clone, Copy)]
pub struct Proxying {
    pub(crate) make: fn(ProxyTarget) -> Arc<dyn AnyProxy>,
    /// From such a proxy to the interface.
    pub(crate) cast: AnyCast,
}

/// A proxy of some interface.
pub(crate) trait AnyProxy: Any + Send + Sync {
    fn target(&self) -> &ProxyTarget;
}

/// All of a proxy that does not depend on its interface.
pub(crate) struct ProxyTarget {
    pub(crate) core: Arc<Core>,
    pub(crate) kind: ProxyKind,
    /// The instance of an application-scoped bean, once it is known and until it is destroyed.
    pub(crate) held: TypedCell,
}

#[repr(u8)]
pub(crate) enum ProxyKind {
    Client(Client),
    Facade(Facade),
}

/// To whichever instance the bean has in the active context.
pub(crate) struct Client {
    pub(crate) target: Target,
    pub(crate) holds: bool,
    /// Where to look first, unless the bean is application-scoped or wrapped.
    context: Option<(ContextKey, usize)>,
    /// Whether a slot there may keep the instance as this interface too. The references to one
    /// that is `serializable` are counted.
    is_kept_typed: bool,
}

/// Through the interceptors of one instance, and on to one of its layers.
pub(crate) struct Facade {
    plan: Arc<FacadePlan>,
    layers: Box<[Erased]>,
    pub(crate) interceptors: Arc<[Erased]>,
}

impl ProxyTarget {
    pub(crate) fn client(core: &Arc<Core>, target: Target, holds: bool) -> Self {
        let context = match core.plan.beans[target.bean].placement {
            Placement::Context { scope, slot } => Some((core.key(scope), slot)),
            Placement::Container { .. } | Placement::Dependent => None,
        };
        let client = Client {
            target: Target {
                way: Way::Contextual,
                ..target
            },
            holds: holds && context.is_none(),
            is_kept_typed: core.plan.catalog.beans[target.bean].passivation.is_none(),
            context: context.filter(|_| !core.plan.beans[target.bean].is_wrapped),
        };
        Self {
            core: Arc::clone(core),
            kind: ProxyKind::Client(client),
            held: TypedCell::default(),
        }
    }

    /// Makes a facade in front of `layers`.
    pub(crate) fn facade(
        core: &Arc<Core>,
        plan: &Arc<FacadePlan>,
        layers: &[Erased],
        interceptors: &Arc<[Erased]>,
    ) -> Typed {
        let target = Self {
            core: Arc::clone(core),
            held: TypedCell::default(),
            kind: ProxyKind::Facade(Facade {
                plan: Arc::clone(plan),
                layers: layers.into(),
                interceptors: Arc::clone(interceptors),
            }),
        };
        Typed {
            value: (plan.proxying.make)(target),
            cast: plan.proxying.cast,
        }
    }

    #[inline]
    fn context(&self) -> Option<(ContextKey, usize)> {
        match &self.kind {
            ProxyKind::Client(client) => client.context,
            ProxyKind::Facade(_) => None,
        }
    }

    /// The slot of its bean, if that is in the context that was entered last.
    #[inline]
    pub(crate) fn innermost_slot<'a>(&self, active: Active<'a>) -> Option<&'a Slot> {
        let (key, slot) = self.context()?;
        active.innermost(key)?.instances.slot(slot)
    }

    /// The instance of its bean in a context that the task has entered.
    #[inline]
    pub(crate) fn borrow<'a>(&self, active: Active<'a>) -> Option<&'a Erased> {
        let (key, slot) = self.context()?;
        active.storage(key)?.instances.slot(slot)?.borrow()
    }

    /// Where to keep that instance as the proxy's interface, if that is yet to be done.
    #[inline]
    pub(crate) fn vacant_cell<'a>(&self, active: Active<'a>) -> Option<&'a TypedCell> {
        let is_kept = matches!(&self.kind, ProxyKind::Client(client) if client.is_kept_typed);
        let cell = &self.innermost_slot(active)?.typed;
        (is_kept && cell.is_vacant()).then_some(cell)
    }

    /// To the proxy's interface, from the bean's instance.
    pub(crate) fn cast(&self) -> AnyCast {
        match &self.kind {
            ProxyKind::Client(client) => self.core.plan.view(client.target).cast,
            ProxyKind::Facade(facade) => facade.plan.bare,
        }
    }
}

impl Facade {
    pub(crate) fn bare(&self) -> &Value {
        &*self.layers[0]
    }

    /// The plan for a method, and the layer that takes it.
    pub(crate) fn method(&self, name: &str) -> (&MethodPlan, &Erased) {
        let method = self.plan.methods.iter().find(|method| method.name == name);
        let method = method.unwrap_or_else(|| mistyped());
        (method, &self.layers[method.layer])
    }
}
