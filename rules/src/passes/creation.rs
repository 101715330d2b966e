//! What creating each bean takes: whether it awaits or can fail, and whether it happens during
//! boot.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashSet;

use super::cycles;
use crate::diagnostic::Diagnostic;
use crate::model::{BeanId, Effects, Table};
use crate::wiring::Wiring;
use crate::wiring::needs::{self, Need, Needs};

/// For each bean of a base, a number that is greater than those of the beans that it needs, but for
/// those in one cycle with it.
pub(crate) type Ranks = Table<BeanId, usize>;

/// Gives the beans that are in a cycle.
pub(super) fn plan(
    wiring: &mut Wiring,
    ranks: Option<&Ranks>,
    found: &mut Vec<Diagnostic>,
) -> Vec<BeanId> {
    let mut beans = wiring.focus.beans.clone();
    beans.extend(ranks.into_iter().flat_map(|it| on_ways_back(wiring, it)));
    let graph = needs::graph(&beans, |id| needs::of_creation(wiring, id));

    // Each component comes after those that it needs.
    let components = kosaraju_scc(&graph);
    for component in &components {
        if component[0].index() < wiring.focus.beans.len() {
            settle_effects(wiring, &graph, component);
        }
    }
    cycles::report(wiring, &beans, &graph, &components, found)
}

/// The beans out of focus through which a cycle may lead. Any cycle has an edge that goes against
/// the order of the base, and then comes back down to where such an edge starts.
fn on_ways_back(wiring: &Wiring, ranks: &Ranks) -> Vec<BeanId> {
    let rank = |bean: BeanId| ranks.get(bean).copied().unwrap_or(usize::MAX);
    let edges = |from: BeanId| needs::of_life(wiring, from).map(move |(to, _)| (from, to));

    let all = wiring.focus.beans.iter().flat_map(|&it| edges(it));
    let (sources, mut pending): (Vec<_>, Vec<_>) =
        all.filter(|&(from, to)| rank(to) >= rank(from)).unzip();
    let floor = sources.into_iter().map(rank).min().unwrap_or_default();

    let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
    while let Some(bean) = pending.pop() {
        if rank(bean) >= floor && seen.insert(bean) {
            found.extend((!wiring.focus.has(bean)).then_some(bean));
            pending.extend(edges(bean).map(|(_, to)| to));
        }
    }
    found
}

/// Beans that need each other share their effects, as none of them comes first.
fn settle_effects(wiring: &mut Wiring, graph: &Needs, component: &[NodeIndex]) {
    let is_lazy = is_lazy(wiring, graph, component);
    let edges = component.iter().flat_map(|&node| graph.edges(node));
    let made_along = edges.filter_map(|edge| {
        let needed = &wiring.beans[graph[edge.target()]];
        (!needed.is_made_at_boot || matches!(edge.weight(), Need::Fresh(_)))
            .then_some(needed.effects)
    });
    let own = component
        .iter()
        .map(|&node| wiring.own_effects(graph[node]));
    let effects = made_along
        .chain(own)
        .fold(Effects::default(), |all, more| all | more);

    for id in component.iter().map(|&node| graph[node]) {
        wiring.beans[id].is_lazy = is_lazy && !wiring.beans[id].is_eager;
        let is_wanted = wiring.beans[id].is_eager
            || (effects != Effects::default() && wiring.is_made_ahead(id));
        let bean = &mut wiring.beans[id];
        bean.effects = effects;
        bean.is_made_at_boot = bean.is_active
            && bean.status.is_enabled()
            && bean.scope.is_container_wide()
            && is_wanted;
    }
}

/// Whether one of these is `lazy`, or to make them at boot would be to make such a bean.
fn is_lazy(wiring: &Wiring, graph: &Needs, component: &[NodeIndex]) -> bool {
    component.iter().any(|&node| {
        let mut shared = (graph.edges(node)).filter(|it| !matches!(it.weight(), Need::Fresh(_)));
        wiring.model.beans[graph[node]].attributes.lazy
            || shared.any(|it| wiring.beans[graph[it.target()]].is_lazy)
    })
}
