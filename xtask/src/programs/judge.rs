//! Holds what the analyzer says of a program against what its runs did.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use cdi_rules::{Code, Severity};

use super::program::{Input, Role};
use crate::graph::first_deployment;

/// The beans that each injection point gets.
pub(super) type Targets = BTreeMap<String, Vec<String>>;

pub(super) fn targets(json: &str) -> anyhow::Result<Targets> {
    let injections = first_deployment(json)?.injections.into_iter();
    Ok(injections.map(|it| (it.point, it.targets)).collect())
}

#[derive(Default)]
pub(super) struct Run {
    pub(super) inputs: Vec<Input>,
    /// Whether it skips steps that failed before, as the program itself never would.
    pub(super) is_repeat: bool,
    /// Those that it entered.
    pub(super) steps: Vec<u32>,
    /// Those that it failed with.
    pub(super) codes: BTreeSet<String>,
    /// Those of its first container.
    pub(super) targets: Option<Targets>,
}

#[derive(Default)]
pub(super) struct Verdict {
    pub(super) findings: Vec<Finding>,
    pub(super) targets: Targets,
}

pub(super) struct Finding {
    pub(super) code: Code,
    pub(super) severity: Severity,
    /// That of the line where it stands.
    pub(super) role: Option<Role>,
    pub(super) text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    FalseError,
    SilentMiss,
    WrongBean,
    NoVerdict,
    Doubt,
    /// An error on a lookup that no run came to, since its boot always failed.
    Hidden,
}

pub(super) type Remark = (Kind, String);

impl Run {
    pub(super) fn has_failed(&self) -> bool {
        !self.codes.is_empty()
    }

    pub(super) fn failed_step(&self) -> Option<u32> {
        self.steps.last().copied().filter(|_| self.has_failed())
    }

    fn gets_past(&self, step: u32) -> bool {
        self.steps.contains(&step) && self.failed_step() != Some(step)
    }
}

/// What the two disagree on. Beans are compared if the program `has_one_wiring`.
pub(super) fn judge(runs: &[Run], verdict: &Verdict, has_one_wiring: bool) -> Vec<Remark> {
    let findings = verdict.findings.iter();
    let of_findings = findings.filter_map(|it| Some((objection(it, runs)?, it.to_string())));
    let mut remarks: Vec<_> = of_findings.collect();

    if remarks.iter().all(|(kind, _)| *kind != Kind::Doubt) {
        let misses = misses(runs, &verdict.findings).into_iter();
        remarks.extend(misses.map(|it| (Kind::SilentMiss, it)));
        if has_one_wiring {
            remarks.extend(wrong_bean(runs, verdict).map(|it| (Kind::WrongBean, it)));
        }
    }
    remarks
}

fn objection(finding: &Finding, runs: &[Run]) -> Option<Kind> {
    let is_borne_out = |run: &Run| run.codes.contains(finding.code.name());
    match (finding.severity, finding.role) {
        (Severity::Error | Severity::Warning, Some(Role::Question)) => Some(Kind::FalseError),
        _ if finding.code == Code::UnverifiedDependency => Some(Kind::Doubt),
        (Severity::Error, Some(Role::Unreached)) => Some(Kind::FalseError),
        (Severity::Error, Some(Role::Lookup(step))) if runs.iter().any(|it| it.gets_past(step)) => {
            Some(Kind::FalseError)
        }
        (Severity::Error, Some(Role::Lookup(step)))
            if runs.iter().all(|it| !it.steps.contains(&step)) =>
        {
            Some(Kind::Hidden)
        }
        (Severity::Error, _) if !runs.iter().any(is_borne_out) => Some(Kind::FalseError),
        _ => None,
    }
}

fn misses(runs: &[Run], findings: &[Finding]) -> Vec<String> {
    // A warning on a lookup that never runs does not stand for one that does.
    let is_reported = |code: &str| {
        findings.iter().any(|it| {
            matches!(it.severity, Severity::Error | Severity::Warning)
                && it.role != Some(Role::Unreached)
                && it.code.name() == code
        })
    };
    let codes: BTreeSet<_> = runs.iter().flat_map(|it| &it.codes).collect();
    let unreported = codes.into_iter().filter(|code| !is_reported(code));
    let misses: Vec<_> = unreported
        .map(|code| format!("a run fails with {code}"))
        .collect();

    if !misses.is_empty() || findings.iter().any(|it| it.severity == Severity::Error) {
        return misses;
    }
    if runs.iter().all(|it| it.is_repeat || it.has_failed()) {
        return vec!["every run fails, and there are only warnings".to_owned()];
    }

    let mut failed = runs.iter().filter_map(Run::failed_step);
    let hopeless = failed.find(|&step| !runs.iter().any(|it| it.gets_past(step)));
    Vec::from_iter(hopeless.map(|step| format!("step {step} always fails, and has only a warning")))
}

/// The analyzer also lists lookups, so only the container's points are compared.
fn wrong_bean(runs: &[Run], verdict: &Verdict) -> Option<String> {
    let has_profile = |it: &Input| matches!(it, Input::Variable(name, _) if name == "CDI_PROFILE");
    let mut plain = runs.iter().filter(|it| !it.inputs.iter().any(has_profile));
    let booted = plain.find_map(|it| it.targets.as_ref())?;

    booted.iter().find_map(|(point, beans)| {
        let shown = verdict.targets.get(point).map_or(&[][..], Vec::as_slice);
        (shown != beans).then(|| format!("{point} gets {beans:?}, and the graph has {shown:?}"))
    })
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}[{}] {}", self.severity.name(), self.code, self.text)
    }
}

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_repeat { "again" } else { "run" })?;
        for input in &self.inputs {
            match input {
                Input::Nothing => {}
                Input::Argument(word) => write!(f, " {word}")?,
                Input::Variable(name, value) => write!(f, " {name}={value}")?,
            }
        }
        write!(f, ": enters steps {:?}", self.steps)?;
        (self.codes.iter()).try_for_each(|code| write!(f, ", fails with {code}"))
    }
}
