//! Looks for cycles in what Weld resolved, since we count more kinds of edge than it does.

use std::collections::BTreeMap;

use crate::weld::verdict::Resolution;
use crate::weld::wiring::{Home, Point, Wiring};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Edges {
    /// To pseudo-scoped beans and to decorators.
    Weld,
    /// Also to interceptors, to an application bean that gets no proxy, and from a producer to
    /// its declaring bean whatever the scope.
    All,
}

/// For each bean, those whose instances it needs.
type Needs = BTreeMap<String, Vec<String>>;

pub(super) fn exist(wiring: &Wiring, resolution: &Resolution, edges: Edges) -> bool {
    has_cycle(needs(wiring, resolution, edges))
}

/// Whether disposing of some dependent product makes another of its kind.
pub(super) fn exist_in_disposal(wiring: &Wiring, resolution: &Resolution) -> bool {
    let mut needs = needs(wiring, resolution, Edges::All);
    for (label, bean) in &resolution.beans {
        let mut disposers = wiring.disposers.iter();
        let Some(disposer) = disposers.find(|it| Some(it.id.to_string()) == bean.disposer) else {
            continue;
        };

        let needed = needs.entry(label.clone()).or_default();
        let points = disposer.points.iter();
        needed.extend(points.filter_map(|it| injected(it, resolution, Edges::All)));
        if let Home::Instance(owner) = disposer.home {
            needed.push(owner.to_string());
        }
    }

    // Interceptors and decorators are not listed, and are dependent.
    needs.retain(|label, _| (resolution.beans.get(label)).is_none_or(|it| it.scope == "Dependent"));
    has_cycle(needs)
}

fn has_cycle(mut needs: Needs) -> bool {
    // What cannot be peeled off, leaves first, is on a cycle or leads to one.
    while let Some(leaf) = needs
        .iter()
        .find(|(_, needed)| needed.iter().all(|it| !needs.contains_key(it)))
    {
        needs.remove(&leaf.0.clone());
    }
    !needs.is_empty()
}

fn is_pseudo_scoped(label: &str, resolution: &Resolution) -> bool {
    let bean = resolution.beans.get(label);
    bean.is_some_and(|it| ["Dependent", "Singleton"].contains(&it.scope.as_str()))
}

/// The bean whose instance `point` gets.
fn injected(point: &Point, resolution: &Resolution, edges: Edges) -> Option<String> {
    let found = resolution.points.get(&point.id.to_string())?;
    let is_filled = !point.form.takes_many() && !found.is_unproxyable && found.beans.len() == 1;
    let bean = found.beans.first().filter(|_| is_filled)?;

    let is_direct =
        is_pseudo_scoped(bean, resolution) || (edges == Edges::All && !point.ty.is_interface());
    is_direct.then(|| bean.clone())
}

fn needs(wiring: &Wiring, resolution: &Resolution, edges: Edges) -> Needs {
    let injected = |point: &Point| injected(point, resolution, edges);
    let all_injected = |points: &[Point]| points.iter().filter_map(injected).collect::<Vec<_>>();

    let mut needs = BTreeMap::new();
    for bean in &wiring.beans {
        let enabled = resolution.beans.get(&bean.id.to_string());
        let is_decorator = |name: &String| {
            wiring
                .decorators
                .iter()
                .any(|it| it.id.to_string() == *name)
        };
        let wrappers = enabled
            .into_iter()
            .flat_map(|it| it.wrappers.iter().cloned());
        let wrappers = wrappers.filter(|it| edges == Edges::All || is_decorator(it));

        let needed = bean.all_points().filter_map(injected).chain(wrappers);
        needs.insert(bean.id.to_string(), needed.collect());
    }
    for producer in &wiring.producers {
        let mut needed = all_injected(&producer.points);
        if let Home::Instance(owner) = producer.home {
            let owner = Some(owner.to_string());
            needed
                .extend(owner.filter(|it| edges == Edges::All || is_pseudo_scoped(it, resolution)));
        }
        needs.insert(producer.label(), needed);
    }
    for interceptor in &wiring.interceptors {
        needs.insert(
            interceptor.id.to_string(),
            all_injected(&interceptor.points),
        );
    }
    for decorator in &wiring.decorators {
        needs.insert(decorator.id.to_string(), all_injected(&decorator.points));
    }
    needs
}
