//! A diagnostic before its places are turned into ranges.

use std::ops::Range;

use cdi_grammar::{Code, Fault, Severity};
use cdi_rules::Remedy;

use crate::files::{FileId, Place};
use crate::fingerprint::Fingerprint;

/// Where a finding points. It stays the same while code moves.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Spot {
    Place(Place),
    /// In a descriptor.
    Span(FileId, Range<usize>),
    /// The entry of a manifest for the dependency with this key.
    Dependency(FileId, String),
    /// The first line of a file.
    Start(FileId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Finding {
    pub(crate) code: Code,
    pub(crate) severity: Severity,
    pub(crate) message: String,
    pub(crate) spot: Spot,
    pub(crate) label: Option<String>,
    pub(crate) related: Vec<(Spot, String)>,
    pub(crate) notes: Vec<String>,
    pub(crate) help: Option<String>,
    pub(crate) remedies: Vec<Remedy>,
    /// The bean that it is about, whose `lints(..)` reach into its impls.
    pub(crate) owner: Option<Place>,
    /// Stands for what the lookup asks that it is about.
    pub(crate) lookup: Option<Fingerprint>,
}

impl Finding {
    pub(crate) fn new(code: Code, spot: Spot, message: String) -> Self {
        Self {
            code,
            severity: code.severity(),
            message,
            spot,
            label: None,
            related: Vec::new(),
            notes: Vec::new(),
            help: None,
            remedies: Vec::new(),
            owner: None,
            lookup: None,
        }
    }

    pub(crate) fn of_fault(place: Place, fault: Fault) -> Self {
        Self {
            help: fault.help,
            ..Self::new(Code::InvalidDeclaration, Spot::Place(place), fault.message)
        }
    }

    /// This error as a warning, since it may never happen, as `reason` says.
    pub(crate) fn doubted(mut self, reason: &str) -> Self {
        let message = format!("cannot rule out `{}`: {reason}", self.code);
        self.notes
            .push(std::mem::replace(&mut self.message, message));
        Self {
            code: Code::UnverifiedDependency,
            severity: Severity::Warning,
            remedies: Vec::new(),
            ..self
        }
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Self {
            help: Some(help.into()),
            ..self
        }
    }
}

impl Spot {
    pub(crate) fn file(&self) -> FileId {
        match self {
            Self::Place(place) => place.file,
            Self::Span(file, _) | Self::Dependency(file, _) | Self::Start(file) => *file,
        }
    }
}
