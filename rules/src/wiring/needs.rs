//! The graphs of the instances that it takes to make each bean, and to dispose of it.

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;
use rustc_hash::FxHashMap;

use super::{Access, Wiring};
use crate::model::{BeanId, PointId, ScopeId};

/// An edge from a bean to one whose instance it needs in order to be made.
pub(crate) type Needs = DiGraph<BeanId, Need>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Need {
    Injected(PointId),
    /// By `new`, so even a bean that was made at boot is made again.
    Fresh(PointId),
    DeclaringBean,
    Wrapper,
    /// By a parameter of its disposer.
    Disposal(PointId),
    /// As the `self` of its disposer.
    DisposingBean,
}

impl Need {
    pub(crate) fn point(self) -> Option<PointId> {
        match self {
            Self::Injected(point) | Self::Fresh(point) | Self::Disposal(point) => Some(point),
            Self::DeclaringBean | Self::Wrapper | Self::DisposingBean => None,
        }
    }
}

/// The graph of the `edges` from each of `beans`, whose nodes come first.
pub(crate) fn graph<Edges: Iterator<Item = (BeanId, Need)>>(
    beans: &[BeanId],
    edges: impl Fn(BeanId) -> Edges,
) -> Needs {
    let mut graph = Needs::with_capacity(beans.len(), beans.len() * 2);
    let mut nodes: FxHashMap<_, _> = beans.iter().map(|&it| (it, graph.add_node(it))).collect();

    for (from, &bean) in beans.iter().enumerate() {
        for (needed, need) in edges(bean) {
            let to = *nodes
                .entry(needed)
                .or_insert_with(|| graph.add_node(needed));
            graph.add_edge(NodeIndex::new(from), to, need);
        }
    }
    graph
}

/// Whether the beans of a strongly connected `component` need themselves.
pub(crate) fn is_cycle<N, E>(graph: &DiGraph<N, E>, component: &[NodeIndex]) -> bool {
    component.len() > 1 || graph.contains_edge(component[0], component[0])
}

/// The beans of which making `id` takes an instance. There are none if it is never made.
pub(crate) fn of_creation(wiring: &Wiring, id: BeanId) -> impl Iterator<Item = (BeanId, Need)> {
    let bean = &wiring.beans[id];
    let injected = handed(wiring, id).filter_map(|(point, needed, access)| match access {
        Access::Direct => Some((needed, Need::Injected(point))),
        Access::Fresh => Some((needed, Need::Fresh(point))),
        Access::Proxy | Access::Lazy => None,
    });
    let wrappers = wiring
        .wrappers(id)
        .into_iter()
        .map(|it| (it, Need::Wrapper));

    let owner = wiring.receiver(id).map(|it| (it, Need::DeclaringBean));
    (injected.chain(wrappers).chain(owner)).filter(|_| bean.is_active)
}

fn handed(wiring: &Wiring, id: BeanId) -> impl Iterator<Item = (PointId, BeanId, Access)> {
    (wiring.creation_points(id)).flat_map(|point| {
        wiring
            .handed_to(point)
            .map(move |(bean, how)| (point, bean, how))
    })
}

/// The beans of which it takes a new instance to make `id`, or to dispose of it. Those instances
/// are destroyed in turn, so a cycle of these never ends.
pub(crate) fn new_instances(wiring: &Wiring, id: BeanId) -> impl Iterator<Item = (BeanId, Need)> {
    let is_new =
        |&(needed, need): &_| matches!(need, Need::Fresh(_)) || is_dependent(wiring, needed);
    of_creation(wiring, id)
        .filter(is_new)
        .chain(of_disposal(wiring, id))
}

/// Every edge from `id` that can be part of a cycle.
pub(crate) fn of_life(wiring: &Wiring, id: BeanId) -> impl Iterator<Item = (BeanId, Need)> {
    of_creation(wiring, id).chain(of_disposal(wiring, id))
}

/// A constructor may call a proxy or a `Current` straight away, so what is behind those should
/// be ready before it too.
pub(super) fn boot_order(wiring: &Wiring) -> Vec<BeanId> {
    let is_at_boot = |&id: &BeanId| wiring.beans[id].is_made_at_boot;
    let (mut beans, later): (Vec<_>, Vec<_>) = wiring.beans.ids().partition(is_at_boot);
    if beans.len() < 2 {
        return beans;
    }
    beans.sort_by_key(|&id| &wiring.beans[id].label);
    let starts = (0..beans.len()).map(NodeIndex::new);
    beans.extend(later);

    let graph = graph(&beans, |id| {
        let reached = handed(wiring, id).filter(|it| matches!(it.2, Access::Proxy | Access::Lazy));
        of_creation(wiring, id).chain(reached.map(|(point, used, _)| (used, Need::Injected(point))))
    });

    let (mut order, mut search) = (Vec::new(), DfsPostOrder::empty(&graph));
    for start in starts {
        search.move_to(start);
        let finished = std::iter::from_fn(|| search.next(&graph)).map(|it| graph[it]);
        order.extend(finished.filter(is_at_boot));
    }
    order
}

pub(crate) fn of_disposal(
    wiring: &Wiring,
    product: BeanId,
) -> impl Iterator<Item = (BeanId, Need)> {
    let bean = &wiring.beans[product];
    let disposer = bean.disposer.map(|it| &wiring.model.disposers[it]);
    let disposer = disposer.filter(|it| it.doubt.is_none() && bean.is_active);

    let points = disposer.into_iter().flat_map(|it| &it.points).copied();
    let injected = points.flat_map(move |point| {
        let made = wiring.made_for(point);
        made.map(move |made| (made, Need::Disposal(point)))
    });

    let on_instance = disposer.is_some_and(|it| it.home.needs_instance());
    let receiver = (bean.declaring_bean).filter(|&it| on_instance && is_dependent(wiring, it));
    injected.chain(receiver.map(|it| (it, Need::DisposingBean)))
}

fn is_dependent(wiring: &Wiring, bean: BeanId) -> bool {
    wiring.beans[bean].scope == ScopeId::DEPENDENT
}
