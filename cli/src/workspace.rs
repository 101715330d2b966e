//! Loading the workspace that a command is about.

use std::mem::ManuallyDrop;
use std::path::Path;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use anyhow::bail;
use cdi_analyzer::{AnalysisHost, Refusal, Report, Severity, Stage};

use crate::arguments::Selection;
use crate::output::{counted, tell_as};
use crate::progress::Progress;
use crate::timings;

pub(crate) struct Workspace<'a> {
    /// Never dropped: the process is about to end, which frees it much faster.
    pub(crate) host: ManuallyDrop<AnalysisHost>,
    selection: &'a Selection,
    started: Instant,
    metadata: Duration,
    /// The processor time when the first check began to wire.
    reading: OnceLock<Option<Duration>>,
}

impl<'a> Workspace<'a> {
    pub(crate) fn load(selection: &'a Selection) -> anyhow::Result<Self> {
        let progress = Progress::start(selection.quiet);
        progress.step("Asking Cargo about the workspace".to_owned());

        let started = Instant::now();
        let path = selection.path.as_deref().unwrap_or(Path::new("."));
        let host = AnalysisHost::load_for_check(path, &selection.options())?;
        Ok(Self {
            host: ManuallyDrop::new(host),
            selection,
            started,
            metadata: started.elapsed(),
            reading: OnceLock::new(),
        })
    }

    /// Loads a workspace whose wiring is to be shown, which would mislead if a part were missing.
    pub(crate) fn load_whole(selection: &'a Selection) -> anyhow::Result<Self> {
        let workspace = Self::load(selection)?;
        let report = workspace.check()?;
        refuse(&report.refusals)?;

        // A mistake, such as in a descriptor, may be why the wiring is not what the user expects.
        let errors = report
            .diagnostics
            .iter()
            .filter(|it| it.severity == Severity::Error)
            .count();
        if errors > 0 && !selection.quiet {
            let errors = counted(errors, "error");
            tell_as(
                Severity::Warning,
                format_args!("`cdi-lint check` reports {errors} here"),
            );
        }
        Ok(workspace)
    }

    pub(crate) fn profile(&self) -> Option<&'a str> {
        self.selection.profile.as_deref()
    }

    pub(crate) fn check(&self) -> anyhow::Result<Report> {
        let progress = Progress::start(self.selection.quiet);
        let reading = &self.reading;
        let show = |cdi_analyzer::Progress { stage, done, total }| {
            let doing = match stage {
                Stage::Reading => "Reading crates",
                Stage::Resolving => "Resolving names in files",
                Stage::Wiring => {
                    reading.get_or_init(timings::processor_time);
                    "Wiring deployments"
                }
            };
            progress.step(format!("{doing} {done}/{total}"));
        };
        Ok(self
            .host
            .analysis()
            .check_with_progress(self.profile(), &show)?)
    }

    pub(crate) fn finish(self) {
        if self.selection.timings {
            let reading = self.reading.into_inner().flatten();
            timings::print(self.started.elapsed(), self.metadata, reading);
        }
    }
}

/// Fails with every reason for which the analyzer could not check.
pub(crate) fn refuse(refusals: &[Refusal]) -> anyhow::Result<()> {
    let reasons: Vec<_> = refusals.iter().map(|it| it.message.as_str()).collect();
    match reasons.as_slice() {
        [] => Ok(()),
        [reason] => bail!("{reason}"),
        _ => bail!(
            "the workspace could not be checked:\n  {}",
            reasons.join("\n  ")
        ),
    }
}
