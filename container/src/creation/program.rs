//! The functions that make, wrap, notify and destroy instances, with their points resolved.

use std::any;
use std::sync::Arc;

use cdi_rules::model::{BeanId, ObserverId, Table, TypeId};
use rustc_hash::FxHashMap;

use super::code::Code;
use super::proxy_target::Proxying;
use crate::erased::AnyCast;
use crate::interception::Chain;
use crate::plan::{Edge, Need, Placement, Plan, Way};

pub(crate) struct Program {
    /// None for a bean that is not active.
    pub(crate) beans: Table<BeanId, Option<Lifecycle>>,
    pub(crate) observers: Table<ObserverId, Option<ObserverMethod>>,
    pub(crate) targets: FxHashMap<any::TypeId, InjectedFunction>,
    pub(crate) proxying: Table<TypeId, Option<Proxying>>,
    /// What the program handed over lives as long as the container, even if its bean is not active.
    pub(crate) _given: Vec<Code>,
}

impl Program {
    #[inline]
    pub(crate) fn bean(&self, bean: BeanId) -> &Lifecycle {
        let lifecycle = self.beans[bean].as_ref();
        lifecycle.expect("only active beans are resolved")
    }

    /// The injection points that the fast path may fill.
    pub(crate) fn plain_edges(&self) -> impl Iterator<Item = &Edge> {
        let constructors = self.beans.rows().flatten().map(|it| &it.constructor);
        let observers = self.observers.rows().flatten().map(|it| &it.function);
        constructors.chain(observers).flat_map(|it| &*it.edges)
    }

    pub(crate) fn observer_method(&self, observer: ObserverId) -> &ObserverMethod {
        let observer_method = self.observers[observer].as_ref();
        observer_method.expect("only active observers are resolved")
    }
}

/// A function with its injection points resolved.
pub(crate) struct InjectedFunction {
    pub(crate) code: Code,
    pub(crate) edges: Arc<[Edge]>,
    /// Whether it is a closure of a synthetic bean, which gets a container for its lookups.
    pub(crate) looks_up: bool,
}

/// How the instances of a bean are made and destroyed.
pub(crate) struct Lifecycle {
    /// The bean on which a producer is called.
    pub(crate) receiver: Option<BeanId>,
    pub(crate) constructor: InjectedFunction,
    pub(crate) initializers: Box<[InjectedFunction]>,
    pub(crate) post_construct: Box<[InjectedFunction]>,
    pub(crate) pre_destroy: Box<[InjectedFunction]>,
    pub(crate) disposer: Option<Box<Disposer>>,
    pub(crate) wrapping: Option<Box<Wrapping>>,
}

impl Lifecycle {
    /// The beans that it takes to make an instance, and how each is handed over.
    pub(crate) fn needs(&self, plan: &Plan) -> impl Iterator<Item = (BeanId, Way)> {
        let functions = [&self.constructor].into_iter().chain(&self.initializers);
        let edges = functions.flat_map(|function| &*function.edges);
        let edges = edges.filter(|edge| matches!(edge.need, Need::Beans | Need::Declared));
        let injected = edges.flat_map(|it| &it.targets).map(|it| (it.bean, it.way));

        let wrappers = self.wrapping.iter().flat_map(|it| it.wrappers());
        let members = wrappers.chain(self.receiver);
        injected.chain(members.map(|bean| match plan.beans[bean].placement {
            Placement::Dependent => (bean, Way::Dependent),
            _ => (bean, Way::Contextual),
        }))
    }

    /// The interceptors that `pick` chooses among those of the lifecycle.
    pub(super) fn chain(&self, pick: fn(&Wrapping) -> &Option<Chain>) -> Option<&Chain> {
        pick(self.wrapping.as_deref()?).as_ref()
    }
}

pub(crate) struct Disposer {
    pub(crate) receiver: Option<BeanId>,
    pub(crate) function: InjectedFunction,
    /// From the product to the type of the disposer's parameter.
    pub(crate) cast: AnyCast,
}

/// How an observer is notified.
pub(crate) struct ObserverMethod {
    pub(crate) receiver: Option<BeanId>,
    pub(crate) function: InjectedFunction,
    pub(crate) chain: Option<Chain>,
    /// Whether its arguments can be had on the spot and leave nothing to destroy.
    pub(crate) is_plain: bool,
}

/// What surrounds each instance of a bean.
///
/// The instance and its decorators are its layers, numbered from 0 for the instance outwards.
pub(crate) struct Wrapping {
    pub(crate) interceptors: Box<[BeanId]>,
    /// Innermost first, each with the facade that it gets as its delegate.
    pub(crate) decorators: Box<[(BeanId, Arc<FacadePlan>)]>,
    /// One for each interface of the bean, over all layers.
    pub(crate) facades: Box<[Arc<FacadePlan>]>,
    pub(crate) construct: Option<Chain>,
    pub(crate) post_construct: Option<Chain>,
    pub(crate) pre_destroy: Option<Chain>,
}

/// An interface in front of some layers.
pub(crate) struct FacadePlan {
    pub(crate) proxying: Proxying,
    pub(crate) methods: Box<[MethodPlan]>,
    /// From the bare instance to the interface.
    pub(crate) bare: AnyCast,
}

/// Where the calls of one method go.
pub(crate) struct MethodPlan {
    pub(crate) name: &'static str,
    pub(crate) chain: Option<Chain>,
    pub(crate) layer: usize,
    /// From that layer to the facade's interface, or to the supertrait that declares the method.
    pub(crate) cast: AnyCast,
}

impl Wrapping {
    fn wrappers(&self) -> impl Iterator<Item = BeanId> {
        let decorators = self.decorators.iter().map(|&(decorator, _)| decorator);
        self.interceptors.iter().copied().chain(decorators)
    }
}
