//! The functions that make, wrap, notify and destroy instances, with their points resolved.

use std::any;
use std::sync::Arc;

use cdi_rules::model::{BeanId, ObserverId, Table, TypeId};
use rustc_hash::FxHashMap;

use super::{Chain, Code, Proxying};
use crate::erased::AnyCast;
use crate::plan::Edge;

pub(crate) struct Recipes {
    /// None for a bean that is not active.
    pub(crate) beans: Table<BeanId, Option<Recipe>>,
    pub(crate) observers: Table<ObserverId, Option<Reaction>>,
    pub(crate) targets: FxHashMap<any::TypeId, Routine>,
    pub(crate) proxying: Table<TypeId, Option<Proxying>>,
    /// What the program handed over lives as long as the container, even if its bean is not active.
    pub(crate) _given: Vec<Code>,
}

impl Recipes {
    #[inline]
    pub(crate) fn bean(&self, bean: BeanId) -> &Recipe {
        let recipe = self.beans[bean].as_ref();
        recipe.expect("only active beans are resolved")
    }

    pub(crate) fn reaction(&self, observer: ObserverId) -> &Reaction {
        let reaction = self.observers[observer].as_ref();
        reaction.expect("only active observers are in an audience")
    }
}

/// A function with its injection points resolved.
pub(crate) struct Routine {
    pub(crate) code: Code,
    pub(crate) edges: Box<[Edge]>,
}

/// How the instances of a bean are made and destroyed.
pub(crate) struct Recipe {
    /// The bean on which a producer is called.
    pub(crate) receiver: Option<BeanId>,
    pub(crate) constructor: Routine,
    pub(crate) initializers: Box<[Routine]>,
    pub(crate) post_construct: Box<[Routine]>,
    pub(crate) pre_destroy: Box<[Routine]>,
    pub(crate) disposer: Option<Box<Disposal>>,
    pub(crate) wrapping: Option<Box<Wrapping>>,
}

pub(crate) struct Disposal {
    pub(crate) receiver: Option<BeanId>,
    pub(crate) routine: Routine,
    /// From the product to the type of the disposer's parameter.
    pub(crate) cast: AnyCast,
}

/// How an observer is notified.
pub(crate) struct Reaction {
    pub(crate) receiver: Option<BeanId>,
    pub(crate) routine: Routine,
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
    pub(crate) fn wrappers(&self) -> impl Iterator<Item = BeanId> {
        let decorators = self.decorators.iter().map(|&(decorator, _)| decorator);
        self.interceptors.iter().copied().chain(decorators)
    }
}
