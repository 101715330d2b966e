//! The graphs of the instances that it takes to make each bean, and to dispose of it.

use petgraph::graph::{DiGraph, NodeIndex};

use crate::model::{BeanId, Id, PointId, ScopeId};
use crate::wiring::{Access, Wiring};

/// An edge from a bean to one whose instance it needs in order to be made.
pub(super) type Needs = DiGraph<(), Need>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Need {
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
    pub(super) fn point(self) -> Option<PointId> {
        match self {
            Self::Injected(point) | Self::Fresh(point) | Self::Disposal(point) => Some(point),
            Self::DeclaringBean | Self::Wrapper | Self::DisposingBean => None,
        }
    }
}

pub(super) fn node_of(bean: BeanId) -> NodeIndex {
    NodeIndex::new(bean.index())
}

pub(super) fn bean_at(node: NodeIndex) -> BeanId {
    BeanId::from_index(node.index())
}

pub(super) fn needs(wiring: &Wiring) -> Needs {
    let mut needs = Needs::with_capacity(wiring.beans.len(), wiring.points.len());
    for _ in wiring.beans.ids() {
        needs.add_node(());
    }

    for (id, bean) in wiring.beans.iter().filter(|(_, bean)| bean.is_active) {
        let mut add = |needed, need| needs.add_edge(node_of(id), node_of(needed), need);

        for point in wiring
            .creation_points(id)
            .filter(|&it| wiring.model.points[it].form.is_immediate())
        {
            for (needed, access) in wiring.handed_to(point) {
                match access {
                    Access::Direct => add(needed, Need::Injected(point)),
                    Access::Fresh => add(needed, Need::Fresh(point)),
                    Access::Proxy | Access::Lazy => continue,
                };
            }
        }
        for wrapper in wiring.wrappers(id) {
            add(wrapper, Need::Wrapper);
        }
        let on_instance = wiring.model.beans[id]
            .producer()
            .is_some_and(|it| it.home.needs_instance());
        if let Some(owner) = bean.declaring_bean.filter(|_| on_instance) {
            add(owner, Need::DeclaringBean);
        }
    }
    needs
}

/// An edge from a bean to each one of which it takes a new instance, to be made or to be disposed
/// of. Those instances are destroyed in turn, so a cycle here never ends.
///
/// There is no graph if no disposer makes an instance.
pub(super) fn new_instances(wiring: &Wiring, needs: &Needs) -> Option<Needs> {
    let active = wiring.beans.iter().filter(|(_, bean)| bean.is_active);
    let for_disposal: Vec<_> = active
        .flat_map(|(id, _)| made_for_disposal(wiring, id).map(move |(made, need)| (id, made, need)))
        .collect();
    if for_disposal.is_empty() {
        return None;
    }

    let mut graph = needs.filter_map(
        |_, _| Some(()),
        |edge, &need| {
            let (_, needed) = needs.edge_endpoints(edge)?;
            let is_new = matches!(need, Need::Fresh(_)) || is_dependent(wiring, bean_at(needed));
            is_new.then_some(need)
        },
    );
    for (product, made, need) in for_disposal {
        graph.add_edge(node_of(product), node_of(made), need);
    }
    Some(graph)
}

fn made_for_disposal(wiring: &Wiring, product: BeanId) -> impl Iterator<Item = (BeanId, Need)> {
    let bean = &wiring.beans[product];
    let disposer = bean.disposer.map(|it| &wiring.model.disposers[it]);
    let disposer = disposer.filter(|it| it.doubt.is_none());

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
