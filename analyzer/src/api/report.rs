//! Merges findings, applies the user's levels, and gives each its range.

use std::collections::BTreeSet;

use cdi_grammar::{Code, Level, Severity};
use cdi_rules::profiles::{Names, together};
use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::{line_index, shown_path};
use super::diagnostic::{Diagnostic, Refusal, Related, Report};
use super::ranges::{range_of, range_of_spot};
use crate::db::Db;
use crate::declarations::Lint;
use crate::deployment::findings::{self, Findings};
use crate::deployment::verdicts::{Verdict, judge};
use crate::deployment::{Context, DeploymentId, smallest};
use crate::files::{FileId, FileRange};
use crate::finding::{Finding, Spot};
use crate::fingerprint::Fingerprint;
use crate::names;
use crate::project::CrateId;

/// What tells a finding from others. A helper may make several lookups in one place.
type Key<'a> = (Code, &'a Spot, Option<Fingerprint>);

pub(super) struct ReportBuilder<'a> {
    db: &'a dyn Db,
    /// All that are checked.
    contexts: &'a [Context],
    has_several_programs: bool,
    merged: Vec<(&'a Finding, Vec<Context>)>,
    /// The position in `merged` of the first, second, .. finding with a key. The wording
    /// is no part of the key: it may count beans, which deployments have different numbers of.
    positions: FxHashMap<(Key<'a>, usize), usize>,
    refusals: FxHashSet<&'a names::Refusal>,
    lints: FxHashMap<FileId, Vec<&'a Lint>>,
}

impl<'a> ReportBuilder<'a> {
    pub(super) fn new(db: &'a dyn Db, contexts: &'a [Context]) -> Self {
        Self {
            db,
            contexts,
            has_several_programs: programs(db, contexts).count() > 1,
            merged: Vec::new(),
            positions: FxHashMap::default(),
            refusals: FxHashSet::default(),
            lints: FxHashMap::default(),
        }
    }

    pub(super) fn add_crate(&mut self, krate: CrateId) {
        self.add(findings::of_crate(self.db, krate), None);
    }

    pub(super) fn add_context(&mut self, context: &Context) {
        self.add(findings::of_context(self.db, context), Some(context));
    }

    /// Adds what holds in no one context.
    pub(super) fn add_doubts(&mut self, found: &'a Findings) {
        self.add(found, None);
    }

    fn add(&mut self, found: &'a Findings, context: Option<&Context>) {
        self.refusals.extend(&found.refusals);
        for lint in &found.lints {
            self.lints.entry(lint.extent.file).or_default().push(lint);
        }

        let mut counts: FxHashMap<_, usize> = FxHashMap::default();
        for finding in &found.findings {
            let key = (finding.code, &finding.spot, finding.lookup);
            let count = counts.entry(key).or_default();
            *count += 1;

            let next = self.merged.len();
            let position = *self.positions.entry((key, *count)).or_insert(next);
            if position == next {
                self.merged.push((finding, Vec::new()));
            }
            self.merged[position].1.extend(context.cloned());
        }
    }

    pub(super) fn finish(mut self) -> Report {
        let db = self.db;
        let place = |range: FileRange| (db.files().path(range.file), range.range.start());

        let merged = std::mem::take(&mut self.merged).into_iter();
        let verdicts: Vec<_> = merged
            .filter_map(|(finding, contexts)| judge(db, finding, contexts, self.contexts))
            .collect();

        // An error in one wiring says more than a doubt about the same point in another.
        let findings = verdicts.iter().map(|it| &it.finding);
        let faulty: FxHashSet<_> = findings
            .filter(|it| it.severity == Severity::Error)
            .map(|it| &it.spot)
            .collect();
        let is_superseded =
            |it: &Finding| it.code == Code::UnverifiedDependency && faulty.contains(&it.spot);

        let mut diagnostics: Vec<_> = (verdicts.iter())
            .filter(|it| !is_superseded(&it.finding))
            .filter_map(|Verdict { finding, contexts }| self.diagnostic(finding, contexts))
            .collect();
        diagnostics.sort_by_cached_key(|it| (place(it.range), it.code, it.message.clone()));
        diagnostics.dedup_by(|a, b| {
            (a.range, a.severity, &a.message) == (b.range, b.severity, &b.message)
        });

        let mut refusals: Vec<_> = self.refusals.iter().map(|it| refusal(db, it)).collect();
        refusals.sort_by_cached_key(|it| (it.range.map(place), it.message.clone()));
        refusals.dedup();
        Report {
            diagnostics,
            refusals,
        }
    }

    fn diagnostic(&self, finding: &Finding, contexts: &[Context]) -> Option<Diagnostic> {
        let range = range_of_spot(self.db, &finding.spot);
        let related = finding.related.iter().map(|(spot, message)| Related {
            range: range_of_spot(self.db, spot),
            message: message.clone(),
        });

        let severity = self.severity(finding, range)?;
        let profiles = self.profiles(finding, contexts);
        Some(Diagnostic {
            code: finding.code,
            severity,
            message: finding.message.clone(),
            cause: finding.cause.clone(),
            range,
            label: finding.label.clone(),
            related: related.collect(),
            notes: finding
                .notes
                .iter()
                .cloned()
                .chain(self.in_deployments(contexts))
                .chain(under_profiles(&profiles))
                .collect(),
            help: finding.help.clone(),
            remedies: finding.remedies.clone(),
            contexts: contexts.to_vec(),
            profiles,
        })
    }

    /// The level of the nearest item that sets one wins, then the workspace's.
    fn severity(&self, finding: &Finding, range: FileRange) -> Option<Severity> {
        let code = finding.code;
        let of_owner = || self.level_around(range_of(self.db, finding.owner?), code);
        let of_workspace = || {
            self.db
                .project()
                .levels
                .iter()
                .rfind(|(it, _)| *it == code)
                .map(|&(_, level)| level)
        };

        match self
            .level_around(range, code)
            .or_else(of_owner)
            .or_else(of_workspace)
        {
            Some(Level::Report(severity)) => Some(severity),
            Some(Level::Allow) => None,
            None => (code.default_level() != Level::Allow).then_some(finding.severity),
        }
    }

    fn level_around(&self, range: FileRange, code: Code) -> Option<Level> {
        let lints = self
            .lints
            .get(&range.file)?
            .iter()
            .filter(|lint| lint.code == code);
        let extents = lints
            .rev()
            .map(|lint| (range_of(self.db, lint.extent).range, lint.level));
        let around = extents.filter(|(extent, _)| extent.contains_range(range.range));
        around
            .min_by_key(|(extent, _)| extent.len())
            .map(|(_, level)| level)
    }

    /// The smallest combinations of profiles that have a finding, unless it takes none.
    fn profiles(&self, finding: &Finding, contexts: &[Context]) -> Vec<Names> {
        let spots: Vec<_> = [finding.spot.clone()]
            .into_iter()
            .chain(finding.owner.map(Spot::Place))
            .collect();
        let all = smallest(self.db, &spots, contexts, self.contexts);
        Vec::from_iter(all.into_iter().take_while(|it| !it.is_empty()))
    }

    /// A note on which deployments have a finding, where there is a choice.
    fn in_deployments(&self, contexts: &[Context]) -> Option<String> {
        let programs = programs(self.db, contexts).filter(|_| self.has_several_programs);
        let names = BTreeSet::from_iter(programs.map(|it| it.name(self.db)));
        listed(
            "in the deployment",
            names.iter().map(|it| format!("`{it}`")).collect(),
            false,
        )
    }
}

fn programs(db: &dyn Db, contexts: &[Context]) -> impl Iterator<Item = DeploymentId> {
    let all = BTreeSet::from_iter(contexts.iter().map(|it| it.deployment));
    all.into_iter().filter(|it| !it.is_library(db))
}

fn under_profiles(combinations: &[Names]) -> Option<String> {
    let is_combined = combinations.iter().any(|it| it.len() > 1);
    listed(
        "under the profile",
        combinations.iter().map(together).collect(),
        is_combined,
    )
}

fn listed(phrase: &str, items: Vec<String>, is_plural: bool) -> Option<String> {
    const MOST: usize = 6;

    let plural = if is_plural || items.len() > 1 {
        "s"
    } else {
        ""
    };
    let rest = match items.len().saturating_sub(MOST) {
        0 => String::new(),
        more => format!(" and {more} more"),
    };
    let shown: Vec<_> = items.into_iter().take(MOST).collect();
    (!shown.is_empty()).then(|| format!("{phrase}{plural} {}{rest}", shown.join(", ")))
}

fn refusal(db: &dyn Db, refusal: &names::Refusal) -> Refusal {
    let path = shown_path(&db.project().workspace.root, &db.files().path(refusal.file));
    let reason = &refusal.reason;

    let (range, message) = match refusal.place {
        Some(place) => {
            let range = range_of(db, place);
            let line = line_index(db, range.file, ())
                .line_col(range.range.start())
                .line
                + 1;
            (
                range,
                format!("cannot check `{path}`, line {line}: {reason}"),
            )
        }
        None => (
            range_of_spot(db, &Spot::Span(refusal.file, 0..0)),
            format!("cannot read `{path}`: {reason}"),
        ),
    };
    Refusal {
        range: Some(range),
        message,
    }
}
