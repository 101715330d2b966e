//! Asks our analyzer, one wiring at a time.

use std::path::{Path, PathBuf};

use anyhow::Context;
use cdi_analyzer::{AnalysisHost, Options};
use cdi_rules::{Code, Severity};

use super::{graph, package};
use crate::weld::text::descriptor;
use crate::weld::verdict::{Names, Verdict};
use crate::weld::wiring::Wiring;

pub(in crate::weld) struct Analyzer {
    host: AnalysisHost,
    package: PathBuf,
}

impl Analyzer {
    /// Loads a new package in `folder`, as `cdi-lint` would.
    pub(in crate::weld) fn load(folder: &Path) -> anyhow::Result<Self> {
        let package = package::create(folder)?;
        let host = AnalysisHost::load(&package, &Options::default())?;
        Ok(Self { host, package })
    }

    /// Edits the package into `wiring`, whose module has these `items`.
    fn show(&mut self, wiring: &Wiring, items: &[String]) {
        let (group, module) = wiring.module();
        let (file, text) = descriptor::for_rust(wiring);
        let main = format!(
            "mod vocabulary;\ncdi::descriptor!({file:?});\n\
             fn main() {{ let _ = cdi::Container::builder().boot_blocking(); }}\n\
             mod {group} {{ pub mod {module} {{\n{}\n}} }}\n",
            items.join("\n")
        );
        self.host
            .set_overlay(&self.package.join("src/main.rs"), &main);
        self.host.set_overlay(&self.package.join(file), &text);
    }

    pub(in crate::weld) fn verdict(
        &mut self,
        wiring: &Wiring,
        items: &[String],
    ) -> anyhow::Result<Verdict> {
        self.show(wiring, items);
        let analysis = self.host.analysis();
        let report = analysis.check(None)?;

        // All the source is in plain sight, so a doubt is a fault too.
        let faults = report.diagnostics.iter();
        let faults = faults
            .filter(|it| it.severity == Severity::Error || it.code == Code::UnverifiedDependency);
        let refusals = report.refusals.iter().map(|it| it.message.clone());
        let problems = faults
            .map(|it| it.code.to_string())
            .chain(refusals)
            .collect();

        let deployments = analysis.deployments()?;
        let deployment = deployments
            .first()
            .context("the analyzer sees no deployment")?;
        let wired = analysis.wired(deployment.id, None)?;
        let unproxyable: Names = (wired.wiring().diagnostics().iter())
            .filter(|it| it.code == Code::UnproxyableDependency)
            .filter_map(|it| Some(wired.wiring().point_label(it.point?)))
            .collect();

        let json = analysis.graph(None)?.to_json();
        Ok(Verdict {
            problems,
            resolution: Some(graph::resolution(wiring, &json, &unproxyable)?),
            calls: None,
        })
    }
}
