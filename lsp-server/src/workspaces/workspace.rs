//! One Cargo workspace: its analysis, and the last check of it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Arc;

use cdi_analyzer::{Analysis, AnalysisHost, Cancellable, Profiles, Report, Wired};

use super::load::Outcome;
use super::survey::Survey;
use crate::documents::Documents;
use crate::outbox::Progress;
use crate::worker::BUG;

#[derive(Default)]
pub(crate) struct Workspace {
    /// None until a load succeeds, and while the workspace does not use `cdi`.
    host: Option<Box<AnalysisHost>>,
    /// Why the last load failed. The host is then the last good one.
    load_failure: Option<String>,
    pub(super) survey: Option<Survey>,
    pub(super) load: Load,
    pub(super) check: Check,
    pub(super) progress: Option<Progress>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Load {
    #[default]
    Done,
    Running,
    /// Something changed since it started, so another has to follow.
    Outdated,
}

#[derive(Default)]
pub(super) enum Check {
    #[default]
    Needed,
    /// A result counts only if it comes back with this very ticket.
    Running(Arc<()>),
    Done(Arc<Findings>),
}

/// What a check found. Its ranges hold until the next change.
#[derive(Default)]
pub(crate) struct Findings {
    /// None if the check ran into a bug.
    report: Option<Report>,
    pub(crate) wirings: Vec<Wired>,
    pub(crate) profiles: Profiles,
}

impl Findings {
    pub(super) fn of(analysis: &Analysis, profile: Option<&str>) -> Cancellable<Self> {
        let check = AssertUnwindSafe(|| Self::check(analysis, profile));
        catch_unwind(check).unwrap_or_else(|_| Ok(Self::default()))
    }

    fn check(analysis: &Analysis, profile: Option<&str>) -> Cancellable<Self> {
        // A profile may be meant for another of the open workspaces.
        let profiles = analysis.profiles()?;
        let named = profiles.named(profile.unwrap_or_default()).into_iter();
        let defined = Vec::from_iter(named.filter(|it| profiles.has(it))).join(",");
        Ok(Self {
            report: Some(analysis.check(Some(&*defined).filter(|it| !it.is_empty()))?),
            wirings: analysis.wirings(profile)?,
            profiles,
        })
    }
}

impl Workspace {
    pub(crate) fn analysis(&self) -> Option<Analysis> {
        self.host.as_ref().map(|host| host.analysis())
    }

    /// The findings for the files as they are now, if they are in.
    pub(crate) fn findings(&self) -> Option<&Arc<Findings>> {
        match &self.check {
            Check::Done(findings) => Some(findings),
            Check::Needed | Check::Running(_) => None,
        }
    }

    pub(crate) fn report(&self) -> Option<&Report> {
        self.findings()?.report.as_ref()
    }

    pub(crate) fn is_checked(&self) -> bool {
        self.host.is_none() || self.findings().is_some()
    }

    /// Why the workspace could not be loaded or checked.
    pub(crate) fn failure(&self) -> Option<&str> {
        let has_crashed = self.findings().is_some_and(|it| it.report.is_none());
        self.load_failure.as_deref().or(has_crashed.then_some(BUG))
    }

    /// Gives the file at `path` the text of a buffer or, with none, that on disk again.
    pub(super) fn set_buffer(&mut self, path: &Path, text: Option<&str>) {
        self.change(|host| match text {
            Some(text) => host.set_overlay(path, text),
            None => host.remove_overlay(path),
        });
    }

    pub(super) fn read_again(&mut self, path: &Path) {
        self.change(|host| host.refresh(path));
    }

    pub(super) fn read_all_again(&mut self) {
        self.change(AnalysisHost::refresh_all);
    }

    fn change(&mut self, change: impl FnOnce(&mut AnalysisHost)) {
        if let Some(host) = &mut self.host {
            self.check = Check::Needed;
            change(host);
        }
    }

    pub(super) fn finish_load(&mut self, outcome: Outcome, documents: &Documents) {
        let (survey, host, progress) = match outcome {
            Outcome::Unchanged => return,
            Outcome::Idle(survey) => (survey, None, None),
            Outcome::Ready(survey, host, progress) => (survey, Some(host), progress),
            Outcome::Failed(reason) => {
                (self.survey, self.load_failure) = (None, Some(reason));
                return;
            }
        };

        *self = Self {
            host,
            progress,
            survey: Some(survey),
            ..Self::default()
        };
        for document in documents.values() {
            for path in &document.paths {
                self.set_buffer(path, Some(&document.text));
            }
        }
    }
}
