//! A diagnostic before its places are turned into ranges.

use std::ops::Range;
use std::sync::Arc;

use cdi_grammar::{Code, Fault, Severity};
use cdi_rules::{Diagnostic, Remedy, Site, Wiring};
use rustc_hash::FxHashSet;

use crate::cache::Cache;
use crate::db::Db;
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

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Finding {
    pub(crate) code: Code,
    pub(crate) severity: Severity,
    pub(crate) message: String,
    pub(crate) cause: Option<String>,
    pub(crate) spot: Spot,
    pub(crate) label: Option<String>,
    pub(crate) related: Vec<(Spot, String)>,
    pub(crate) notes: Vec<String>,
    pub(crate) help: Option<String>,
    pub(crate) remedies: Remedies,
    /// The bean that it is about, whose `lints(..)` reach into its impls.
    pub(crate) owner: Option<Place>,
    /// Stands for what the lookup asks that it is about.
    pub(crate) lookup: Option<Fingerprint>,
}

/// The changes that may cure a finding.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Remedies {
    /// None of them has an id in it.
    Given(Vec<Remedy>),
    /// Those of the diagnostic of the rules that has this site and message. They are looked up when
    /// they are wanted, as the ids of a wiring hold for that one object only.
    Of(Site, Fingerprint),
}

impl Remedies {
    pub(crate) const NONE: Self = Self::Given(Vec::new());

    pub(crate) fn of(diagnostic: &Diagnostic) -> Self {
        match diagnostic.remedies.is_empty() {
            true => Self::NONE,
            false => Self::Of(
                diagnostic.site.clone(),
                Fingerprint::of(&diagnostic.message),
            ),
        }
    }

    /// With the ids of `wiring`, which has the finding.
    pub(crate) fn all<'a>(&'a self, wiring: &'a Wiring) -> &'a [Remedy] {
        match self {
            Self::Given(all) => all,
            Self::Of(site, message) => (wiring.diagnostics_at(site))
                .find(|it| Fingerprint::of(&it.message) == *message)
                .map_or(&[], |it| &it.remedies),
        }
    }
}

/// `findings`, as the one copy of each that all the wirings share which have it.
pub(crate) fn interned(db: &dyn Db, findings: Vec<Finding>) -> Vec<Arc<Finding>> {
    #[salsa::tracked(returns(ref))]
    fn known(_db: &dyn Db) -> Cache<FxHashSet<Arc<Finding>>> {
        Cache::default()
    }

    let mut known = known(db).lock();
    let intern = |finding: Finding| {
        if let Some(same) = known.get(&finding) {
            return same.clone();
        }
        // Rather than grow, it first lets go of those that edits have cured.
        if known.len() == known.capacity() {
            known.retain(|it| Arc::strong_count(it) > 1);
            let count = known.len();
            known.reserve(count);
        }
        let finding = Arc::new(finding);
        known.insert(finding.clone());
        finding
    };
    findings.into_iter().map(intern).collect()
}

impl Finding {
    pub(crate) fn new(code: Code, spot: Spot, message: String) -> Self {
        Self {
            code,
            severity: code.severity(),
            message,
            cause: None,
            spot,
            label: None,
            related: Vec::new(),
            notes: Vec::new(),
            help: None,
            remedies: Remedies::NONE,
            owner: None,
            lookup: None,
        }
    }

    pub(crate) fn of_fault(place: Place, fault: Fault, remedy: Option<Remedy>) -> Self {
        let remedy = remedy.or(fault.slip.map(Remedy::Respell));
        Self {
            help: fault.help,
            remedies: Remedies::Given(Vec::from_iter(remedy)),
            ..Self::new(Code::InvalidDeclaration, Spot::Place(place), fault.message)
        }
    }

    /// This error as a warning, since it may never happen, as `reason` says.
    pub(crate) fn doubted(mut self, reason: &str) -> Self {
        let message = format!("cannot rule out `{}`: {reason}", self.code);
        self.cause = Some(message.clone());
        self.notes
            .push(std::mem::replace(&mut self.message, message));
        Self {
            code: Code::UnverifiedDependency,
            severity: Severity::Warning,
            remedies: Remedies::NONE,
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
