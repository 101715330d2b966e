//! What creating each bean takes: whether it awaits or can fail, and whether it happens during
//! boot.

use petgraph::algo::kosaraju_scc;
use petgraph::visit::{DfsPostOrder, EdgeRef};

use super::cycles;
use super::needs::{Need, Needs, bean_at, needs, node_of};
use crate::diagnostic::Diagnostic;
use crate::model::{BeanId, BeanKind, Effects};
use crate::wiring::{Access, Wiring};

pub(super) fn plan(wiring: &mut Wiring, found: &mut Vec<Diagnostic>) {
    let mut needs = needs(wiring);

    // Each component comes after those that it needs.
    let components = kosaraju_scc(&needs);
    cycles::report(wiring, &needs, &components, found);
    for &node in components.iter().flatten() {
        settle_effects(wiring, &needs, bean_at(node));
    }
    wiring.boot_order = boot_order(wiring, &mut needs);
}

fn settle_effects(wiring: &mut Wiring, needs: &Needs, id: BeanId) {
    let made_along = needs.edges(node_of(id)).filter_map(|edge| {
        let needed = &wiring.beans[bean_at(edge.target())];
        (!needed.is_made_at_boot || matches!(edge.weight(), Need::Fresh(_)))
            .then_some(needed.effects)
    });
    let effects = made_along.fold(own_effects(wiring, id), |all, more| all | more);

    let bean = &mut wiring.beans[id];
    bean.effects = effects;
    bean.is_made_at_boot = bean.is_active
        && bean.status.is_enabled()
        && bean.scope.is_container_wide()
        && (bean.is_eager || effects != Effects::default());
}

fn own_effects(wiring: &Wiring, id: BeanId) -> Effects {
    let declared = match &wiring.model.beans[id].kind {
        BeanKind::Producer(producer) => producer.effects,
        BeanKind::Synthetic(effects) => *effects,
        _ => Effects::default(),
    };
    let callbacks = wiring.beans[id]
        .callbacks
        .iter()
        .map(|&it| &wiring.model.callbacks[it]);
    let callbacks = callbacks.filter(|it| it.kind.is_part_of_creation());
    callbacks.fold(declared, |all, callback| all | callback.effects)
}

/// A constructor may call a proxy or a `Current` straight away, so what is behind those should
/// be ready before it too.
fn boot_order(wiring: &Wiring, needs: &mut Needs) -> Vec<BeanId> {
    let mut at_boot: Vec<_> = wiring
        .beans
        .ids()
        .filter(|&it| wiring.beans[it].is_made_at_boot)
        .collect();
    if at_boot.len() < 2 {
        return at_boot;
    }
    at_boot.sort_by_key(|&id| &wiring.beans[id].label);

    for (id, _) in wiring.beans.iter().filter(|(_, bean)| bean.is_active) {
        for point in wiring.creation_points(id) {
            for (used, access) in wiring.handed_to(point) {
                if matches!(access, Access::Proxy | Access::Lazy) {
                    needs.add_edge(node_of(id), node_of(used), Need::Injected(point));
                }
            }
        }
    }

    let mut order = Vec::with_capacity(at_boot.len());
    let mut search = DfsPostOrder::empty(&*needs);
    for start in at_boot {
        search.move_to(node_of(start));
        let finished = std::iter::from_fn(|| search.next(&*needs)).map(bean_at);
        order.extend(finished.filter(|&id| wiring.beans[id].is_made_at_boot));
    }
    order
}
