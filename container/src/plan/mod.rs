//! A valid wiring as tables: where each bean lives, and what each point, lookup and event gets.
//!
//! It calls none of the functions that make beans; `creation` has those.

pub(crate) mod catalog;
mod edges;
mod inspection;
mod instances;
mod problem;
mod resolution;

use std::sync::{Arc, OnceLock, Weak};

use cdi_rules::model::{BeanId, ObserverId, PointId, ScopeId, Table, TypeId};
use rustc_hash::FxHashMap;

use self::catalog::Catalog;
pub use self::inspection::{BeanInfo, PointInfo, Wiring};
pub(crate) use self::instances::Wrapped;
pub use self::problem::Problem;
pub(crate) use self::problem::summary;
pub(crate) use self::resolution::Question;
use crate::annotations::Qualifiers;
use crate::erased::{AnyCast, TypedCell, Value};

pub(crate) struct Plan {
    pub(crate) wiring: cdi_rules::Wiring,
    pub(crate) catalog: Catalog,
    pub(crate) beans: Table<BeanId, Layout>,
    /// How many beans each scope has. Singletons count as application-scoped.
    pub(crate) slots: Table<ScopeId, usize>,
    /// What a lookup without qualifiers gets, once one has succeeded.
    defaults: Table<TypeId, OnceLock<Target>>,
    names: OnceLock<FxHashMap<String, BeanId>>,
}

/// Where the instances of a bean live, and how they are reached.
pub(crate) struct Layout {
    pub(crate) placement: Placement,
    pub(crate) views: Box<[View]>,
    /// Higher than that of each bean it uses, and equal only on a cycle.
    pub(crate) rank: usize,
    /// Whether an instance is a [`Wrapped`].
    pub(crate) is_wrapped: bool,
    /// Whether one sync call makes an instance, and nothing is left to do or undo.
    pub(crate) is_plain: bool,
    /// Whether an instance's owner keeps it, to destroy it, save it or drop it in order.
    pub(crate) is_remembered: bool,
    /// Whether dropping an instance with all of its dependents could overflow the stack.
    pub(crate) is_deep: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Placement {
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
    /// The `Upcast` to the type, unless the instances are just that.
    pub(crate) upcast: Option<&'static Value>,
    /// From a client proxy to the type, if it can have one.
    pub(crate) proxy_cast: Option<AnyCast>,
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
    Contextual,
    /// A client proxy. One that `holds` its instance is faster, but would leak on a cycle.
    Proxy { holds: bool },
}

pub(crate) struct Edge {
    pub(crate) point: PointId,
    pub(crate) targets: Box<[Target]>,
    pub(crate) need: Need,
    /// The way to its one bean, once the fast path has been there.
    pub(crate) remembered: TypedCell,
}

/// What filling an injection point takes.
pub(crate) enum Need {
    /// Each target.
    Beans,
    /// That its target has an instance, if it has a context: a closure is going to look it up.
    Declared,
    /// What a decorator decorates.
    Delegate,
    /// A place for the dependents that a handle creates later.
    LookupDependents,
    /// The injection point of the bean that is being made.
    Origin,
    Observers(Arc<Observers>),
    Nothing,
}

/// The observers of events of one type with one set of qualifiers.
pub(crate) struct Observers {
    pub(crate) type_name: &'static str,
    pub(crate) qualifiers: Qualifiers,
    pub(crate) point: Option<PointId>,
    pub(crate) resolved: Box<[ResolvedObserver]>,
}

#[derive(Clone, Copy)]
pub(crate) struct ResolvedObserver {
    pub(crate) observer: ObserverId,
    /// From the event to the trait that is observed, if it is a trait.
    pub(crate) cast: Option<AnyCast>,
}

impl Plan {
    pub(crate) fn new(
        wiring: cdi_rules::Wiring,
        catalog: Catalog,
        beans: Table<BeanId, Layout>,
        slots: Table<ScopeId, usize>,
    ) -> Self {
        Self {
            defaults: wiring.model().types.map(|_, _| OnceLock::new()),
            wiring,
            catalog,
            beans,
            slots,
            names: OnceLock::new(),
        }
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
