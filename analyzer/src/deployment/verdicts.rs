//! What a fault of some wirings means for the workspace, given those that do not have it.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use cdi_grammar::{Code, Severity};
use cdi_rules::model::Location;

use super::acquittals;
use super::booting::DeploymentId;
use super::contexts::Context;
use super::findings::of_context;
use super::lookups::{Part, part};
use super::wire::wired;
use crate::db::Db;
use crate::finding::{Finding, Spot};
use crate::fingerprint::Fingerprint;
use crate::flow::{Turn, TurnKind, Way};
use crate::program::Certainty;
use crate::project::DeploymentKind;

/// A finding as it is reported, with where it holds.
pub(crate) struct Verdict<'a> {
    pub(crate) finding: Cow<'a, Finding>,
    pub(crate) contexts: Vec<Context>,
}

/// Weighs `finding`, which `contexts` have among `all` that are checked.
pub(crate) fn judge<'a>(
    db: &dyn Db,
    finding: &'a Finding,
    mut contexts: Vec<Context>,
    all: &[Context],
) -> Option<Verdict<'a>> {
    if is_acquitted(db, finding, all) {
        return None;
    }

    let is_alone = |it: &Context| it.deployment.is_library(db);
    if contexts.iter().any(is_alone) && is_covered(db, finding, all) {
        contexts.retain(|it| !is_alone(it));
        contexts.first()?;
    }

    let verdict = Verdict {
        finding: Cow::Borrowed(finding),
        contexts,
    };
    match finding.lookup {
        Some(lookup) => of_lookup(db, verdict, lookup, all),
        None if finding.severity == Severity::Error && !verdict.contexts.is_empty() => {
            Some(of_boot(db, verdict, all))
        }
        None => Some(verdict),
    }
}

fn is_acquitted(db: &dyn Db, finding: &Finding, all: &[Context]) -> bool {
    let Spot::Place(place) = finding.spot else {
        return false;
    };
    let acquits = |it| (of_context(db, it).acquittals).contains(&(finding.code, place));
    acquittals::are_possible(finding.code) && all.iter().any(acquits)
}

/// Whether some program has the point of `finding` in use.
fn is_covered(db: &dyn Db, finding: &Finding, all: &[Context]) -> bool {
    let Spot::Place(place) = finding.spot else {
        return false;
    };
    let mut programs = all.iter().filter(|it| !it.deployment.is_library(db));
    programs.any(|context| covers(db, context.clone(), place.into()))
}

#[salsa::tracked]
fn covers(db: &dyn Db, context: Context, location: Location) -> bool {
    let wiring = &wired(db, context, ()).wiring;
    wiring
        .active_points()
        .any(|(id, _)| wiring.model().points[id].location == location)
}

/// Why an error of a wiring is, or may not be, one of the program.
enum Case {
    /// With the arm that leads to it, unless every way does.
    Certain(Option<Turn>),
    Doubtful(String, Vec<Turn>),
}

fn of_boot<'a>(db: &dyn Db, mut verdict: Verdict<'a>, all: &[Context]) -> Verdict<'a> {
    let mut failing = BTreeMap::<_, BTreeSet<_>>::new();
    for context in &verdict.contexts {
        failing
            .entry(context.deployment)
            .or_default()
            .insert(context.way);
    }

    let case = |(&id, ways): (&DeploymentId, _)| {
        let case = match doubt_on_boot(db, id, all, &|other| failing.contains_key(&other)) {
            Some(reason) => Case::Doubtful(reason, Vec::new()),
            None => of_ways(&id.boot(db).ways, ways),
        };
        (id, case)
    };
    let mut cases: Vec<_> = failing.iter().map(case).collect();
    if cases.iter().any(|(_, it)| matches!(it, Case::Certain(_))) {
        cases.retain(|(_, it)| matches!(it, Case::Certain(_)));
        verdict
            .contexts
            .retain(|it| cases.iter().any(|(id, _)| *id == it.deployment));
    }

    let turns = match cases.swap_remove(0).1 {
        Case::Certain(turn) => Vec::from_iter(turn),
        Case::Doubtful(reason, turns) => {
            verdict.finding = Cow::Owned(verdict.finding.into_owned().doubted(&reason));
            turns
        }
    };
    for turn in turns {
        verdict
            .finding
            .to_mut()
            .related
            .push((Spot::Place(turn.place), describe(turn).into()));
    }
    verdict
}

/// Why a fault of `id` may never show, given which deployments `have_it`.
fn doubt_on_boot(
    db: &dyn Db,
    id: DeploymentId,
    all: &[Context],
    have_it: &dyn Fn(DeploymentId) -> bool,
) -> Option<String> {
    let boot = id.boot(db);
    let is_shared =
        |other: &DeploymentId| other.target != id.target && other.boot(db).place == boot.place;
    let is_sure = match boot.certainty {
        Certainty::Sure => true,
        Certainty::Possible => all
            .iter()
            .map(|it| it.deployment)
            .filter(is_shared)
            .all(have_it),
        Certainty::Suspected => false,
    };
    (!is_sure).then(|| {
        format!(
            "it is not plain whether `{}` boots a container",
            id.root(db).name
        )
    })
}

fn of_ways(ways: &[Way], failing: &BTreeSet<usize>) -> Case {
    let sound = || {
        ways.iter()
            .enumerate()
            .filter(|(it, _)| !failing.contains(it))
            .map(|(_, way)| way)
    };
    let faulty = || failing.iter().filter_map(|&it| ways.get(it));
    if sound().next().is_none() {
        return Case::Certain(None);
    }

    let is_enough = |turn: &&Turn| {
        turn.kind != TurnKind::Supposed && sound().all(|way| !way.turns.contains(turn))
    };
    if let Some(&turn) = faulty().flat_map(|way| &way.turns).find(is_enough) {
        return Case::Certain(Some(turn));
    }

    // Those of its turns are left out without which the fault still comes.
    let mut turns = faulty()
        .next()
        .map(|it| it.turns.clone())
        .unwrap_or_default();
    for position in (0..turns.len()).rev() {
        let turn = turns.remove(position);
        if sound().any(|way| turns.iter().all(|it| way.turns.contains(it))) {
            turns.insert(position, turn);
        }
    }
    let reason = match turns.len() {
        0 | 1 => "it depends on whether some code runs",
        _ => "it takes several branches together, which may never meet",
    };
    Case::Doubtful(reason.into(), turns)
}

fn describe(turn: Turn) -> &'static str {
    match turn.kind {
        TurnKind::Taken => "when the program takes this arm",
        TurnKind::Skipped => "when this condition does not hold",
        TurnKind::Supposed => "depending on whether this runs",
    }
}

fn of_lookup<'a>(
    db: &dyn Db,
    mut verdict: Verdict<'a>,
    lookup: Fingerprint,
    all: &[Context],
) -> Option<Verdict<'a>> {
    let parts: Vec<_> = all
        .iter()
        .map(|it| (it, part(db, it.clone(), lookup)))
        .collect();
    let greatest = parts
        .iter()
        .map(|&(_, part)| part)
        .max()
        .filter(|&it| it != Part::None)?;
    let mut concerned: Vec<_> = parts
        .iter()
        .filter(|(_, part)| *part == greatest)
        .map(|&(it, _)| it)
        .collect();

    // That a test has a stand-in for the bean is no help to a program that lacks it.
    let is_of_program = |it: &Context| it.deployment.root(db).kind != DeploymentKind::Test;
    if verdict
        .contexts
        .iter()
        .any(|it| is_of_program(it) && concerned.contains(&it))
    {
        concerned.retain(|it| is_of_program(it));
    }
    verdict.contexts.retain(|it| concerned.contains(&it));
    verdict.contexts.first()?;

    let fails_in = |context: &&Context| {
        let mut found = of_context(db, context).findings.iter();
        found.any(|it| it.severity == Severity::Error && it.lookup == Some(lookup))
    };
    let note = match (greatest, concerned.iter().all(fails_in)) {
        (Part::Idle, _) if verdict.finding.code == Code::UnverifiedDependency => return None,
        _ if verdict.finding.severity != Severity::Error => return Some(verdict),
        (Part::Counts, true) => None,
        (Part::Counts, false) => Some("it fails in only some of the wirings that it runs in"),
        (Part::Survives, true) => Some("a caller gets the error, and goes on"),
        (_, true) => Some("nothing that is checked leads to this lookup"),
        (_, false) => return None,
    };

    let has_it = |id| verdict.contexts.iter().any(|it| it.deployment == id);
    let doubts = verdict
        .contexts
        .iter()
        .map(|it| doubt_on_boot(db, it.deployment, all, &has_it));
    let doubt = doubts.min().flatten();

    let mut finding = verdict.finding.into_owned();
    if let Some(note) = note {
        finding.severity = Severity::Warning;
        finding.notes.push(note.into());
    }
    verdict.finding = Cow::Owned(match doubt {
        Some(reason) => finding.doubted(&reason),
        None => finding,
    });
    Some(verdict)
}
