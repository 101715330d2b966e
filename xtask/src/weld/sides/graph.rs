//! Puts the wiring document in the terms of a verdict.

use crate::graph::first_deployment;
use crate::weld::verdict::{EnabledBean, Names, Resolution, ResolvedPoint};
use crate::weld::wiring::Wiring;

/// `unproxyable` has the paths of the injection points with that error.
pub(super) fn resolution(
    wiring: &Wiring,
    json: &str,
    unproxyable: &Names,
) -> anyhow::Result<Resolution> {
    let deployment = first_deployment(json)?;

    // Whatever comes from another module keeps its path, and so shows up as a difference.
    let module = wiring.path("::") + "::";
    let local = |path: &String| path.strip_prefix(&module).unwrap_or(path).to_owned();

    let beans = deployment.beans.iter();
    let beans = beans.filter(|it| !["interceptor", "decorator"].contains(&it.kind.as_str()));
    let beans = beans.map(|bean| {
        let enabled = EnabledBean {
            scope: bean.scope.trim_end_matches("Scoped").to_owned(),
            name: bean.name.clone(),
            wrappers: bean.wrapped_by.iter().map(local).collect(),
            disposer: bean.disposed_by.as_deref().map(last_segment),
        };
        (local(&bean.id), enabled)
    });

    let points = deployment.injections.iter();
    let points = points.filter(|it| !["delegate", "event"].contains(&it.form.as_str()));
    let points = points.map(|injection| {
        let resolved = ResolvedPoint {
            beans: injection.targets.iter().map(local).collect(),
            is_unproxyable: unproxyable.contains(&injection.point),
        };
        (last_segment(&injection.point), resolved)
    });

    Ok(Resolution {
        beans: beans.collect(),
        points: points.collect(),
    })
}

fn last_segment(path: &str) -> String {
    path.rsplit("::").next().unwrap_or_default().to_owned()
}
