//! Merges findings, applies the user's levels, and gives each its range.

use std::collections::BTreeSet;

use cdi_grammar::{Code, Level, Severity};
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::analysis::{line_index, shown_path};
use super::diagnostic::{Context, Diagnostic, Refusal, Related, Report};
use super::ranges::{range_of, range_of_spot};
use crate::db::Db;
use crate::declarations::Lint;
use crate::deployment::findings::{self, Findings};
use crate::deployment::may_never_boot;
use crate::files::{FileId, FileRange};
use crate::finding::{Finding, Spot};
use crate::names;
use crate::project::{CrateId, DeploymentKind};

pub(super) struct ReportBuilder<'a> {
    db: &'a dyn Db,
    /// All that are checked.
    contexts: &'a [Context],
    merged: Vec<(&'a Finding, Vec<Context>)>,
    /// The position in `merged` of the first, second, .. finding with a code at a spot. The wording
    /// is no part of the key: it may count beans, which deployments have different numbers of.
    positions: FxHashMap<(Code, &'a Spot, usize), usize>,
    refusals: FxHashSet<&'a names::Refusal>,
    lints: FxHashMap<FileId, Vec<&'a Lint>>,
}

impl<'a> ReportBuilder<'a> {
    pub(super) fn new(db: &'a dyn Db, contexts: &'a [Context]) -> Self {
        Self {
            db,
            contexts,
            merged: Vec::new(),
            positions: FxHashMap::default(),
            refusals: FxHashSet::default(),
            lints: FxHashMap::default(),
        }
    }

    pub(super) fn add_crate(&mut self, krate: CrateId) {
        self.add(findings::of_crate(self.db, krate), None);
    }

    pub(super) fn add_deployment(&mut self, context: &Context) {
        let profile = context.profile.as_deref().map(SmolStr::from);
        self.add(
            findings::of_deployment(self.db, context.deployment, profile),
            Some(context),
        );
    }

    fn add(&mut self, found: &'a Findings, context: Option<&Context>) {
        self.refusals.extend(&found.refusals);
        for lint in &found.lints {
            self.lints.entry(lint.extent.file).or_default().push(lint);
        }

        let mut counts: FxHashMap<_, usize> = FxHashMap::default();
        for finding in &found.findings {
            let count = counts.entry((finding.code, &finding.spot)).or_default();
            *count += 1;

            let next = self.merged.len();
            let position = *self
                .positions
                .entry((finding.code, &finding.spot, *count))
                .or_insert(next);
            if position == next {
                self.merged.push((finding, Vec::new()));
            }
            self.merged[position].1.extend(context.cloned());
        }
    }

    pub(super) fn finish(self) -> Report {
        let db = self.db;
        let place = |range: FileRange| (db.files().path(range.file), range.range.start());

        // An error under one profile says more than a doubt about the same point under another,
        // or in a program that may never boot.
        let errors = self
            .merged
            .iter()
            .filter(|(finding, _)| finding.severity == Severity::Error);
        let faulty: FxHashSet<_> = errors
            .filter_map(|(it, contexts)| Some((&it.spot, contexts.first()?.deployment)))
            .collect();
        let spots: FxHashSet<_> = faulty.iter().map(|&(spot, _)| spot).collect();
        let has_profiles = self.contexts.iter().any(|it| it.profile.is_some());
        let is_superseded = |finding: &Finding, contexts: &[Context]| {
            let has_error = |it: &Context| match may_never_boot(db, it.deployment) {
                true => spots.contains(&finding.spot),
                false => {
                    has_profiles
                        && it.profile.is_none()
                        && faulty.contains(&(&finding.spot, it.deployment))
                }
            };
            finding.code == Code::UnverifiedDependency && contexts.iter().all(has_error)
        };

        let diagnostics = self
            .merged
            .iter()
            .filter(|(finding, contexts)| !is_superseded(finding, contexts))
            .filter_map(|(finding, contexts)| self.diagnostic(finding, contexts));
        let mut diagnostics: Vec<_> = diagnostics.collect();
        diagnostics.sort_by_cached_key(|it| (place(it.range), it.code, it.message.clone()));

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

        Some(Diagnostic {
            code: finding.code,
            severity: self.severity(finding, range)?,
            message: finding.message.clone(),
            range,
            label: finding.label.clone(),
            related: related.collect(),
            notes: finding
                .notes
                .iter()
                .cloned()
                .chain(self.where_it_holds(contexts))
                .collect(),
            help: finding.help.clone(),
            remedies: finding.remedies.clone(),
            contexts: contexts.to_vec(),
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

    /// Notes on which deployments and profiles have a finding, where there is a choice.
    fn where_it_holds(&self, contexts: &[Context]) -> impl Iterator<Item = String> {
        let programs = |contexts: &[Context]| -> BTreeSet<&str> {
            let roots = contexts.iter().map(|it| it.deployment.root(self.db));
            roots
                .filter(|it| it.kind != DeploymentKind::Library)
                .map(|it| it.name.as_str())
                .collect()
        };
        let deployments = (programs(self.contexts).len() > 1)
            .then(|| listed("in the deployment", programs(contexts)));

        let profiles: Option<BTreeSet<_>> =
            contexts.iter().map(|it| it.profile.as_deref()).collect();
        let profiles = profiles.map(|names| listed("under the profile", names));
        deployments.into_iter().chain(profiles).flatten()
    }
}

fn listed(phrase: &str, names: BTreeSet<&str>) -> Option<String> {
    let plural = if names.len() > 1 { "s" } else { "" };
    (!names.is_empty())
        .then(|| format!("{phrase}{plural} `{}`", Vec::from_iter(names).join("`, `")))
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
