//! Running Cargo, on a thread of its own.

use std::error::Error;
use std::path::PathBuf;

use cdi_analyzer::{AnalysisHost, Options};

use super::survey::Survey;
use crate::outbox::Progress;

/// What to load.
pub(super) struct Order {
    pub(super) root: PathBuf,
    pub(super) options: Options,
    /// The survey of the last load, if that is still good with these options.
    pub(super) known: Option<Survey>,
}

pub(super) enum Outcome {
    Unchanged,
    /// The workspace does not use `cdi`.
    Idle(Survey),
    /// The progress goes on until the first diagnostics are out.
    Ready(Survey, Box<AnalysisHost>, Option<Progress>),
    Failed(String),
}

impl Order {
    pub(super) fn run(&self, begin: impl FnOnce() -> Option<Progress>) -> Outcome {
        let survey = Survey::of(&self.root);
        if Some(survey) == self.known {
            return Outcome::Unchanged;
        }
        if !survey.mentions_cdi() {
            return Outcome::Idle(survey);
        }

        let progress = begin();
        let loaded = AnalysisHost::load(&self.root, &self.options);
        let survey = survey.with_lock_file_of(&self.root);
        match loaded {
            Ok(host) if host.analysis().uses_cdi() => {
                Outcome::Ready(survey, Box::new(host), progress)
            }
            Ok(_) => Outcome::Idle(survey),
            Err(error) => Outcome::Failed(self.explain(&error)),
        }
    }

    fn explain(&self, error: &dyn Error) -> String {
        let message = with_sources(error);
        if self.options.features.is_empty() || !message.contains("feature") {
            return message;
        }
        let features = self.options.features.join("`, `");
        format!("{message}\nThe setting `cdi.features` asks for `{features}`.")
    }
}

fn with_sources(error: &dyn Error) -> String {
    let chain = std::iter::successors(Some(error), |&error| error.source());
    chain
        .map(ToString::to_string)
        .collect::<Vec<_>>()
        .join(": ")
}
