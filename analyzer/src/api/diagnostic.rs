//! What a check finds, as plain data.

use cdi_rules::profiles::Names;
use cdi_rules::{Code, Severity};

use crate::deployment::Context;
use crate::files::FileRange;
use crate::finding::Remedies;

/// The outcome of a check. Both lists are in the order of their places.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    /// What is wrong.
    pub diagnostics: Vec<Diagnostic>,
    /// What could not be checked. If there is any, `diagnostics` may be incomplete.
    pub refusals: Vec<Refusal>,
}

/// A wiring problem, reported once however many deployments and profiles have it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// Its kind.
    pub code: Code,
    /// How serious it is, once the user's levels are applied.
    pub severity: Severity,
    /// What is wrong, in one line.
    pub message: String,
    /// What is wrong without the place, if other places can have the same fault.
    pub cause: Option<String>,
    /// The injection point, declaration or descriptor entry at fault.
    pub range: FileRange,
    /// A few words to show at `range`.
    pub label: Option<String>,
    /// The other places involved. For `descriptor-not-loaded`, the crate that could load it.
    pub related: Vec<Related>,
    /// Facts that have no place.
    pub notes: Vec<String>,
    /// What to do about it.
    pub help: Option<String>,
    /// Changes that may cure it in the first of `contexts`.
    pub(crate) remedies: Remedies,
    /// The smallest combinations of profiles that have it. There is none if it takes no profile.
    pub(crate) profiles: Vec<Names>,
    /// Where it holds. There is none when one declaration is enough to tell.
    pub contexts: Vec<Context>,
}

/// Another place that a [`Diagnostic`] involves.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Related {
    /// The place.
    pub range: FileRange,
    /// Its part in the problem.
    pub message: String,
}

/// Input that cannot be read or goes past a limit, or a profile that does not exist.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    /// Where it is.
    pub range: Option<FileRange>,
    /// What could not be checked and why, with the path of the file.
    pub message: String,
}
