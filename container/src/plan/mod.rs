//! A valid wiring, compiled into what the running container follows: indices and functions.

mod edges;
mod layout;
mod lookup;
mod order;
mod recipes;
mod wrapping;

use std::any;
use std::sync::{Arc, OnceLock, Weak};

use cdi_rules::Wiring;
use cdi_rules::model::{BeanId, ObserverId, PointId, ScopeId, Table, TypeId};
use rustc_hash::FxHashMap;

pub(crate) use self::lookup::Question;
pub(crate) use self::wrapping::{FacadePlan, MethodPlan, Wrapping};
use crate::catalog::{Catalog, Code};
use crate::declared::Proxying;
use crate::erased::{AnyCast, Value};
use crate::interception::Chain;
use crate::qualifiers::Qualifiers;

pub(crate) struct Plan {
    pub(crate) wiring: Wiring,
    pub(crate) catalog: Catalog,
    pub(crate) beans: Table<BeanId, Layout>,
    /// None for a bean that is not active.
    recipes: Table<BeanId, Option<Recipe>>,
    observers: Table<ObserverId, Option<Reaction>>,
    pub(crate) targets: FxHashMap<any::TypeId, Routine>,
    /// How many beans each scope has. Singletons count as application-scoped.
    pub(crate) slots: Table<ScopeId, usize>,
    /// What a lookup without qualifiers gets, once one has succeeded.
    defaults: Table<TypeId, OnceLock<Target>>,
    names: OnceLock<FxHashMap<String, BeanId>>,
}

/// Where the instances of a bean live, and how they are reached.
pub(crate) struct Layout {
    pub(crate) residence: Residence,
    pub(crate) views: Box<[View]>,
    /// Higher than that of each bean it uses, and equal only on a cycle.
    pub(crate) rank: usize,
    /// Whether an instance is a [`Wrapped`](crate::proxy::Wrapped).
    pub(crate) is_wrapped: bool,
    /// Whether one sync call makes an instance, and nothing is left to do or undo.
    pub(crate) is_plain: bool,
    /// Whether an instance's owner keeps it, to destroy it, save it or drop it in order.
    pub(crate) is_remembered: bool,
    /// Whether dropping an instance with all of its dependents could overflow the stack.
    pub(crate) is_deep: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Residence {
    Dependent,
    Container { slot: usize },
    Context { scope: ScopeId, slot: usize },
}

/// One type of a bean.
pub(crate) struct View {
    pub(crate) ty: TypeId,
    pub(crate) lens: Lens,
    /// From what the lens gives to the type.
    pub(crate) cast: AnyCast,
    pub(crate) proxying: Option<Proxying>,
    /// Its client proxies: one that holds on to the instance, and one that does not.
    pub(crate) proxies: [OnceLock<Weak<Value>>; 2],
}

/// Which part of an instance has a type.
#[derive(Clone, Copy)]
pub(crate) enum Lens {
    Whole,
    /// The bean itself, inside its wrapping.
    Inner,
    Facade(usize),
}

/// A bean, and how it is handed over.
#[derive(Clone, Copy)]
pub(crate) struct Target {
    pub(crate) bean: BeanId,
    pub(crate) view: usize,
    pub(crate) way: Way,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Way {
    /// A new instance, which belongs to whoever asks.
    Dependent,
    /// The instance in the bean's context.
    Resident,
    /// A client proxy. One that `holds` its instance is faster, but would leak on a cycle.
    Proxy { holds: bool },
}

/// A function with its injection points resolved.
pub(crate) struct Routine {
    pub(crate) code: Code,
    pub(crate) edges: Box<[Edge]>,
}

pub(crate) struct Edge {
    pub(crate) point: PointId,
    pub(crate) targets: Box<[Target]>,
    pub(crate) need: Need,
    /// Its first target, with the cast of its view, if that is dependent. A graph of dependents
    /// is made without a look at any other table.
    pub(crate) dependent: Option<(BeanId, AnyCast)>,
}

/// What filling an injection point takes.
pub(crate) enum Need {
    /// Each target.
    Beans,
    /// What a decorator decorates.
    Delegate,
    /// A place for the dependents that a handle creates later.
    Loans,
    /// The injection point of the bean that is being made.
    Origin,
    Audience(Arc<Audience>),
    Nothing,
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

/// The observers of events of one type with one set of qualifiers.
pub(crate) struct Audience {
    pub(crate) type_name: &'static str,
    pub(crate) qualifiers: Qualifiers,
    pub(crate) point: Option<PointId>,
    pub(crate) listeners: Box<[Listener]>,
}

#[derive(Clone, Copy)]
pub(crate) struct Listener {
    pub(crate) observer: ObserverId,
    /// From the event to the trait that is observed, if it is a trait.
    pub(crate) cast: Option<AnyCast>,
}

impl Plan {
    /// Compiles a wiring that has no errors.
    pub(crate) fn new(wiring: Wiring, catalog: Catalog) -> Self {
        let (beans, slots) = layout::lay_out(&wiring, &catalog);
        let mut plan = Self {
            defaults: wiring.model().types.map(|_, _| OnceLock::new()),
            wiring,
            catalog,
            beans,
            recipes: Table::default(),
            observers: Table::default(),
            targets: FxHashMap::default(),
            slots,
            names: OnceLock::new(),
        };

        order::rank(&mut plan);
        plan.recipes = plan.beans.map(|id, _| plan.compile_recipe(id));
        order::weigh(&mut plan);
        plan.observers = (plan.catalog.observers).map(|id, _| plan.compile_reaction(id));
        plan.targets = plan.compile_targets();
        plan
    }

    #[inline]
    pub(crate) fn recipe(&self, bean: BeanId) -> &Recipe {
        let recipe = self.recipes[bean].as_ref();
        recipe.expect("only active beans are resolved")
    }

    pub(crate) fn reaction(&self, observer: ObserverId) -> &Reaction {
        let reaction = self.observers[observer].as_ref();
        reaction.expect("only active observers are in an audience")
    }

    #[inline]
    pub(crate) fn view(&self, target: Target) -> &View {
        &self.beans[target.bean].views[target.view]
    }

    pub(crate) fn label(&self, bean: BeanId) -> &str {
        &self.wiring.bean(bean).label
    }

    /// Whether a target can be had on the spot and leaves nothing to destroy.
    #[inline]
    pub(crate) fn is_plain(&self, target: Target) -> bool {
        target.way != Way::Dependent || self.beans[target.bean].is_plain
    }
}
