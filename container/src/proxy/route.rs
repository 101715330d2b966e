//! Where a proxy sends its calls.

use std::sync::Arc;

use cdi_rules::model::BeanId;

use crate::erased::{AnyCast, Erased, Typed, Value, mistyped, peek};
use crate::plan::{FacadePlan, Lens, MethodPlan, Plan, Residence, Target, View, Way};
use crate::runtime::Core;
use crate::runtime::active::ContextKey;

/// All of a proxy that does not depend on its interface.
pub(crate) struct Route {
    pub(super) core: Arc<Core>,
    pub(super) destination: Destination,
}

pub(super) enum Destination {
    Client(Client),
    Facade(Facade),
}

/// To whichever instance the bean has in the active context.
pub(super) struct Client {
    pub(super) target: Target,
    pub(super) holds: bool,
    /// Where to look first, unless the bean is application-scoped or wrapped.
    pub(super) context: Option<(ContextKey, usize)>,
}

/// Through the interceptors of one instance, and on to one of its layers.
pub(super) struct Facade {
    plan: Arc<FacadePlan>,
    layers: Box<[Erased]>,
    pub(super) interceptors: Arc<[Erased]>,
}

/// An instance of a bean that has interceptors or decorators.
pub(crate) struct Wrapped {
    pub(crate) facades: Box<[Erased]>,
    pub(crate) bare: Erased,
    pub(crate) interceptors: Arc<[Erased]>,
}

impl Route {
    pub(crate) fn client(core: &Arc<Core>, target: Target, holds: bool) -> Self {
        let context = match core.plan.beans[target.bean].residence {
            Residence::Context { scope, slot } => Some((core.key(scope), slot)),
            Residence::Container { .. } | Residence::Dependent => None,
        };
        let client = Client {
            target: Target {
                way: Way::Resident,
                ..target
            },
            holds: holds && context.is_none(),
            context: context.filter(|_| !core.plan.beans[target.bean].is_wrapped),
        };
        Self {
            core: Arc::clone(core),
            destination: Destination::Client(client),
        }
    }

    /// Makes a facade in front of `layers`.
    pub(crate) fn facade(
        core: &Arc<Core>,
        plan: &Arc<FacadePlan>,
        layers: &[Erased],
        interceptors: &Arc<[Erased]>,
    ) -> Typed {
        let route = Self {
            core: Arc::clone(core),
            destination: Destination::Facade(Facade {
                plan: Arc::clone(plan),
                layers: layers.into(),
                interceptors: Arc::clone(interceptors),
            }),
        };
        Typed {
            value: (plan.proxying.make)(route),
            cast: plan.proxying.cast,
        }
    }

    /// To the proxy's interface, from the bean's instance.
    pub(super) fn cast(&self) -> AnyCast {
        match &self.destination {
            Destination::Client(client) => self.core.plan.view(client.target).cast,
            Destination::Facade(facade) => facade.plan.bare,
        }
    }
}

impl Facade {
    pub(super) fn bare(&self) -> &Value {
        &*self.layers[0]
    }

    /// The plan for a method, and the layer that takes it.
    pub(super) fn method(&self, name: &str) -> (&MethodPlan, &Erased) {
        let method = self.plan.methods.iter().find(|method| method.name == name);
        let method = method.unwrap_or_else(|| mistyped());
        (method, &self.layers[method.layer])
    }
}

impl Lens {
    fn apply(self, instance: &Erased) -> &Erased {
        match self {
            Self::Whole => instance,
            Self::Inner => &peek::<Wrapped>(&**instance).bare,
            Self::Facade(position) => &peek::<Wrapped>(&**instance).facades[position],
        }
    }
}

/// An instance as one of its bean's types.
#[inline]
pub(crate) fn view(view: &View, instance: Erased) -> Typed {
    let value = match view.lens {
        Lens::Whole => instance,
        lens => Arc::clone(lens.apply(&instance)),
    };
    let cast = view.cast;
    Typed { value, cast }
}

/// The bare instance and the interceptors in an instance of `bean`.
pub(crate) fn parts<'a>(
    plan: &Plan,
    bean: BeanId,
    instance: &'a Erased,
) -> (&'a Erased, &'a [Erased]) {
    if !plan.beans[bean].is_wrapped {
        return (instance, &[]);
    }
    let wrapped = peek::<Wrapped>(&**instance);
    (&wrapped.bare, &wrapped.interceptors)
}
