//! Asks the analyzer, one program at a time.

use std::collections::HashMap;
use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::bail;
use cdi_analyzer::{Analysis, AnalysisHost, Diagnostic, Options};
use tempfile::TempDir;

use super::judge::{Finding, Verdict, targets};
use super::program::{Program, Role};

/// Loading a workspace takes far longer than checking it. So there is one with a library and one
/// without, and each program takes the place of the one before.
#[derive(Default)]
pub(super) struct Analyzer {
    workspaces: HashMap<bool, (TempDir, AnalysisHost)>,
}

impl Analyzer {
    /// Fails if the analyzer refuses the program or panics.
    pub(super) fn verdict(&mut self, program: &Program) -> anyhow::Result<Verdict> {
        let (folder, host) = match self.workspaces.remove(&program.has_library()) {
            Some((folder, mut host)) => {
                fs::remove_dir_all(folder.path())?;
                program.write(folder.path())?;
                host.refresh(folder.path());
                (folder, host)
            }
            None => {
                let folder = TempDir::new()?;
                program.write(folder.path())?;
                let host = AnalysisHost::load(folder.path(), &Options::default())?;
                (folder, host)
            }
        };

        let Ok(verdict) = catch_unwind(AssertUnwindSafe(|| ask(&host.analysis()))) else {
            bail!("the analyzer panics");
        };
        self.workspaces
            .insert(program.has_library(), (folder, host));
        verdict
    }
}

fn ask(analysis: &Analysis) -> anyhow::Result<Verdict> {
    let report = analysis.check(None)?;
    if let Some(refusal) = report.refusals.first() {
        bail!("the analyzer refuses: {}", refusal.message);
    }

    let findings = report.diagnostics.iter().map(|it| finding(analysis, it));
    Ok(Verdict {
        findings: findings.collect::<anyhow::Result<_>>()?,
        // With no deployment it shows no point, which is for the judge to notice.
        targets: targets(&analysis.graph(None)?.to_json()).unwrap_or_default(),
    })
}

fn finding(analysis: &Analysis, diagnostic: &Diagnostic) -> anyhow::Result<Finding> {
    let (file, start) = (diagnostic.range.file, diagnostic.range.range.start());
    let line = analysis.line_index(file)?.line_col(start).line as usize;
    let (path, message) = (analysis.relative_path(file), &diagnostic.message);

    Ok(Finding {
        code: diagnostic.code,
        severity: diagnostic.severity,
        role: analysis.text(file)?.lines().nth(line).and_then(Role::of),
        text: format!("{path}:{}: {message}", line + 1),
    })
}
