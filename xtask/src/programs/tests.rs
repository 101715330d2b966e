//! A few programs through the whole task, and the judge on made-up runs.

use cdi_rules::Code::{AmbiguousDependency, UnsatisfiedDependency, UnverifiedDependency};
use cdi_rules::Severity::{Error, Note, Warning};
use cdi_rules::{Code, Severity};

use super::judge::Kind::{Doubt, FalseError, Hidden, SilentMiss, WrongBean};
use super::judge::{Finding, Kind, Run, Targets, Verdict, judge};
use super::program::Role;
use super::tally::Tally;
use super::{Options, judge_all};

#[test]
fn the_analyzer_agrees_with_the_runs() -> anyhow::Result<()> {
    let tally = judge_all(&Options {
        seed: 0,
        count: 40,
        only: Vec::new(),
        keep: None,
    })?;

    // Agreement on only sound programs, or on only broken ones, would be worth little.
    assert!((10..=30).contains(&tally.sound), "{tally}");
    assert!(tally.codes.len() >= 3, "{tally}");
    assert!(tally.meets_target(), "{tally}");
    Ok(())
}

fn passing(steps: &[u32]) -> Run {
    Run {
        steps: steps.to_vec(),
        ..Run::default()
    }
}

/// It fails in the last of `steps`, or else at boot.
fn unsatisfied(steps: &[u32]) -> Run {
    Run {
        codes: [UnsatisfiedDependency.name().to_owned()].into(),
        ..passing(steps)
    }
}

fn kinds(runs: &[Run], findings: &[(Severity, Code, Option<Role>)]) -> Vec<Kind> {
    let findings = findings.iter().map(|&(severity, code, role)| Finding {
        code,
        severity,
        role,
        text: String::new(),
    });
    let verdict = Verdict {
        findings: findings.collect(),
        ..Verdict::default()
    };
    Vec::from_iter(judge(runs, &verdict, false).iter().map(|it| it.0))
}

#[test]
fn an_error_needs_a_run_that_fails_with_its_code() {
    let runs = [passing(&[]), unsatisfied(&[])];
    let error = |code| [(Error, code, None)];

    assert_eq!(kinds(&runs, &error(UnsatisfiedDependency)), []);
    assert_eq!(
        kinds(&runs[..1], &error(UnsatisfiedDependency)),
        [FalseError]
    );
    assert_eq!(
        kinds(&runs, &error(AmbiguousDependency)),
        [FalseError, SilentMiss]
    );
}

#[test]
fn a_failure_needs_a_diagnostic_that_stands_for_it() {
    let runs = [passing(&[1]), unsatisfied(&[1])];
    let judged = |severity, code, role| kinds(&runs, &[(severity, code, Some(role))]);

    assert_eq!(kinds(&runs, &[]), [SilentMiss]);
    assert_eq!(judged(Warning, UnsatisfiedDependency, Role::Lookup(1)), []);
    assert_eq!(
        judged(Warning, UnverifiedDependency, Role::Lookup(1)),
        [Doubt]
    );
    assert_eq!(
        judged(Note, UnsatisfiedDependency, Role::Lookup(1)),
        [SilentMiss]
    );
    assert_eq!(
        judged(Warning, UnsatisfiedDependency, Role::Unreached),
        [SilentMiss]
    );
}

#[test]
fn a_warning_is_too_little_for_what_always_fails() {
    let warning = [(Warning, UnsatisfiedDependency, None)];
    assert_eq!(kinds(&[unsatisfied(&[])], &warning), [SilentMiss]);
    assert_eq!(
        kinds(&[unsatisfied(&[1]), passing(&[])], &warning),
        [SilentMiss]
    );
}

#[test]
fn a_lookup_is_an_error_only_if_it_must_succeed_and_never_does() {
    let runs = [unsatisfied(&[1, 2]), passing(&[1])];
    let judged = |role| kinds(&runs, &[(Error, UnsatisfiedDependency, Some(role))]);

    assert_eq!(judged(Role::Lookup(1)), [FalseError]);
    assert_eq!(judged(Role::Lookup(2)), []);
    assert_eq!(judged(Role::Lookup(3)), [Hidden]);
    assert_eq!(judged(Role::Question), [FalseError]);
    assert!(judged(Role::Unreached).contains(&FalseError));
}

#[test]
fn a_point_must_get_the_bean_that_the_graph_shows() {
    let targets = |bean: &str| Targets::from([("Orders::mail".to_owned(), vec![bean.to_owned()])]);
    let runs = [Run {
        targets: Some(targets("Smtp")),
        ..Run::default()
    }];
    let judged = |targets| {
        let findings = Vec::new();
        let remarks = judge(&runs, &Verdict { findings, targets }, true);
        remarks.first().map(|it| it.0)
    };

    assert_eq!(judged(targets("Smtp")), None);
    assert_eq!(judged(targets("Outbox")), Some(WrongBean));
    assert_eq!(judged(Targets::new()), Some(WrongBean));
}

#[test]
fn the_target_allows_one_doubt_in_a_hundred_and_no_disagreement() {
    let meets_target = |kind, count| {
        let mut tally = Tally::default();
        for number in 0..200 {
            let remark = (number < count).then(|| (kind, String::new()));
            tally.add(&[], remark.as_slice());
        }
        tally.meets_target()
    };

    assert!(meets_target(Doubt, 2));
    assert!(!meets_target(Doubt, 3));
    assert!(!meets_target(FalseError, 1));
    assert!(!meets_target(SilentMiss, 1));
}
