//! Reads the wiring document, which the analyzer and the container both give.

use anyhow::Context;
use serde::Deserialize;

#[derive(Deserialize)]
struct Document {
    deployments: Vec<Deployment>,
}

#[derive(Deserialize)]
pub(crate) struct Deployment {
    pub(crate) beans: Vec<Bean>,
    pub(crate) injections: Vec<Injection>,
}

#[derive(Deserialize)]
pub(crate) struct Bean {
    pub(crate) id: String,
    pub(crate) kind: String,
    pub(crate) scope: String,
    pub(crate) name: Option<String>,
    pub(crate) wrapped_by: Vec<String>,
    pub(crate) disposed_by: Option<String>,
}

#[derive(Deserialize)]
pub(crate) struct Injection {
    pub(crate) point: String,
    pub(crate) form: String,
    pub(crate) targets: Vec<String>,
}

pub(crate) fn first_deployment(json: &str) -> anyhow::Result<Deployment> {
    let document: Document =
        serde_json::from_str(json).context("cannot read the wiring document")?;
    let first = document.deployments.into_iter().next();
    first.context("the wiring has no deployment")
}
