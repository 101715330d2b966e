//! `cdi-lint graph`: the beans, and what each injection point gets.

mod diagram;
mod dot;
mod html;
mod mermaid;

use self::diagram::Diagram;
use crate::arguments::{GraphFormat, Selection};
use crate::output;
use crate::workspace::Workspace;

pub(crate) fn run(format: GraphFormat, selection: &Selection) -> anyhow::Result<()> {
    let workspace = Workspace::load_whole(selection)?;
    let graph = workspace.host.analysis().graph(workspace.profile())?;
    let diagrams = || {
        graph
            .deployments
            .iter()
            .map(Diagram::new)
            .collect::<Vec<_>>()
    };

    output::print(|out| match format {
        GraphFormat::Json => writeln!(out, "{}", graph.to_json()),
        GraphFormat::Dot => dot::write(out, &diagrams()),
        GraphFormat::Mermaid => mermaid::write(out, &diagrams()),
        GraphFormat::Html => html::write(out, &diagrams()),
    })?;
    workspace.finish();
    Ok(())
}
