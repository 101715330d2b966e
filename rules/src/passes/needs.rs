//! The graph of the instances that must exist before each bean can be made.

use petgraph::graph::{DiGraph, NodeIndex};

use crate::model::{BeanId, Id, PointId};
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
}

impl Need {
    pub(super) fn point(self) -> Option<PointId> {
        match self {
            Self::Injected(point) | Self::Fresh(point) => Some(point),
            Self::DeclaringBean | Self::Wrapper => None,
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
