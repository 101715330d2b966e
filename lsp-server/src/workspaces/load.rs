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
        if (self.known.as_ref()).is_some_and(|known| known.still_holds(&survey)) {
            return Outcome::Unchanged;
        }
        if !survey.mentions_cdi() {
            return Outcome::Idle(survey);
        }

        let progress = begin();
        let loaded = AnalysisHost::load(&self.root, &self.options);
        let manifests = loaded.iter().flat_map(|it| it.analysis().local_manifests());
        let survey = survey.after_cargo(&self.root, manifests);
        match loaded {
            Ok(host) if host.analysis().uses_cdi() => {
                Outcome::Ready(survey, Box::new(host), progress)
            }
            Ok(_) => Outcome::Idle(survey),
            Err(error) => Outcome::Failed(self.explain(&error)),
        }
    }

    fn explain(&self, error: &dyn Error) -> String {
        let mut message = with_sources(error);
        if !self.options.features.is_empty() && message.contains("feature") {
            let features = self.options.features.join("`, `");
            message += &format!("\nThe setting `cdi.features` asks for `{features}`.");
        }
        if self.options.locked && message.contains("--locked") {
            message += "\nThe setting `cdi.locked` leaves it to you to update `Cargo.lock`.";
        }
        message
    }
}

fn with_sources(error: &dyn Error) -> String {
    let chain = std::iter::successors(Some(error), |&error| error.source());
    chain
        .map(ToString::to_string)
        .collect::<Vec<_>>()
        .join(": ")
}
