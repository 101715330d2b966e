//! What follows from the graph of beans: the order of destruction, and which need no upkeep.

use cdi_rules::model::{BeanId, Id, Table};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::creation::Lifecycle;
use crate::plan::{Edge, Need, Placement, Plan, Way};

/// How many dependents may be nested before they are made and dropped without recursion.
const DEEP: usize = 32;

/// The components of a graph of beans, each after those that it points to.
fn components<Targets: IntoIterator<Item = BeanId>>(
    plan: &Plan,
    targets: impl Fn(BeanId) -> Targets,
) -> Vec<Vec<NodeIndex>> {
    let node = |bean: BeanId| NodeIndex::new(bean.index());
    let mut graph = DiGraph::<(), ()>::with_capacity(plan.beans.len(), plan.beans.len());
    for _ in plan.beans.ids() {
        graph.add_node(());
    }

    for (bean, _) in plan.wiring.beans().filter(|(_, bean)| bean.is_active) {
        for target in targets(bean) {
            graph.add_edge(node(bean), node(target), ());
        }
    }
    kosaraju_scc(&graph)
}

/// Ranks each bean above those that it may use, by whatever means.
pub(super) fn rank(plan: &mut Plan) {
    let components = components(plan, |bean| plan.wiring.used_by(bean));
    for (rank, component) in components.into_iter().enumerate() {
        for node in component {
            plan.beans[BeanId::from_index(node.index())].rank = rank;
        }
    }
}

/// Finds the beans that are plain, and those that must be remembered.
pub(super) fn weigh(plan: &mut Plan, program: &Table<BeanId, Option<Lifecycle>>) {
    let mut heights: Table<BeanId, usize> = plan.beans.map(|_, _| 0);
    let order = components(plan, |bean| {
        program[bean].iter().flat_map(|it| dependents(plan, it))
    });

    for node in order.into_iter().flatten() {
        let bean = BeanId::from_index(node.index());
        let Some(lifecycle) = &program[bean] else {
            continue;
        };

        let below = dependents(plan, lifecycle)
            .into_iter()
            .map(|it| heights[it]);
        heights[bean] = 1 + below.max().unwrap_or(0);

        let is_deep = heights[bean] > DEEP;
        let is_serializable = plan.catalog.beans[bean].passivation.is_some();
        let is_remembered = is_deep || is_serializable || needs_destroying(lifecycle);
        let is_plain = !is_remembered && is_one_call(plan, bean, lifecycle);

        let layout = &mut plan.beans[bean];
        (layout.is_deep, layout.is_remembered, layout.is_plain) =
            (is_deep, is_remembered, is_plain);
    }
}

/// The beans of which an instance gets new instances of its own.
fn dependents(plan: &Plan, lifecycle: &Lifecycle) -> Vec<BeanId> {
    let needs = lifecycle
        .needs(plan)
        .filter(|&(_, way)| way == Way::Dependent);
    needs.map(|(bean, _)| bean).collect()
}

fn needs_destroying(lifecycle: &Lifecycle) -> bool {
    let is_intercepted = (lifecycle.wrapping.as_ref()).is_some_and(|it| it.pre_destroy.is_some());
    is_intercepted || !lifecycle.pre_destroy.is_empty() || lifecycle.disposer.is_some()
}

fn is_one_call(plan: &Plan, bean: BeanId, lifecycle: &Lifecycle) -> bool {
    let is_at_hand =
        |it: BeanId| plan.beans[it].placement != Placement::Dependent || plan.beans[it].is_plain;

    lifecycle.receiver.is_none_or(is_at_hand)
        && !lifecycle.constructor.looks_up
        && lifecycle.initializers.is_empty()
        && lifecycle.post_construct.is_empty()
        && lifecycle.wrapping.is_none()
        && plan.catalog.beans[bean].wrappers.is_empty()
        && !plan.wiring.bean(bean).effects.awaits
        && are_plain(plan, &lifecycle.constructor.edges)
}

pub(super) fn are_plain(plan: &Plan, edges: &[Edge]) -> bool {
    edges.iter().all(|edge| match edge.need {
        Need::Beans => edge.targets.iter().all(|&target| plan.is_plain(target)),
        Need::Observers(_) | Need::Nothing => true,
        Need::Declared | Need::Delegate | Need::LookupDependents | Need::Origin => false,
    })
}
