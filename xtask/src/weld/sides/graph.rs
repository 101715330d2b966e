//! Reads the wiring document, which the analyzer and the container both give.

use anyhow::Context;
use serde::Deserialize;

use crate::weld::verdict::{EnabledBean, Names, Resolution, ResolvedPoint};
use crate::weld::wiring::Wiring;

#[derive(Deserialize)]
struct Document {
    deployments: Vec<Deployment>,
}

#[derive(Deserialize)]
struct Deployment {
    beans: Vec<Bean>,
    injections: Vec<Injection>,
}

#[derive(Deserialize)]
struct Bean {
    id: String,
    kind: String,
    scope: String,
    name: Option<String>,
    wrapped_by: Vec<String>,
    disposed_by: Option<String>,
}

#[derive(Deserialize)]
struct Injection {
    point: String,
    form: String,
    targets: Vec<String>,
}

/// `unproxyable` has the paths of the injection points with that error.
pub(super) fn resolution(
    wiring: &Wiring,
    json: &str,
    unproxyable: &Names,
) -> anyhow::Result<Resolution> {
    let document: Document =
        serde_json::from_str(json).context("cannot read the wiring document")?;
    let deployment = document
        .deployments
        .first()
        .context("the wiring has no deployment")?;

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
