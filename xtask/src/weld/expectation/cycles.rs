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

pub(super) fn exist(wiring: &Wiring, resolution: &Resolution, edges: Edges) -> bool {
    let mut needs = needs(wiring, resolution, edges);

    // What cannot be peeled off, leaves first, is on a cycle or leads to one.
    while let Some(leaf) = needs
        .iter()
        .find(|(_, needed)| needed.iter().all(|it| !needs.contains_key(it)))
    {
        needs.remove(&leaf.0.clone());
    }
    !needs.is_empty()
}

/// For each bean, those whose instances it needs.
fn needs(wiring: &Wiring, resolution: &Resolution, edges: Edges) -> BTreeMap<String, Vec<String>> {
    let is_pseudo_scoped = |label: &String| {
        let bean = resolution.beans.get(label);
        bean.is_some_and(|it| ["Dependent", "Singleton"].contains(&it.scope.as_str()))
    };
    let injected = |point: &Point| {
        let found = resolution.points.get(&point.id.to_string())?;
        let is_filled = !point.form.takes_many() && !found.is_unproxyable && found.beans.len() == 1;
        let bean = found.beans.first().filter(|_| is_filled)?;
        let is_direct = is_pseudo_scoped(bean) || (edges == Edges::All && !point.ty.is_interface());
        is_direct.then(|| bean.clone())
    };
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
            needed.extend(owner.filter(|it| edges == Edges::All || is_pseudo_scoped(it)));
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
