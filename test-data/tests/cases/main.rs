//! Runs every case through the analyzer and through the container. See `README.md` beside
//! `cases/`.

mod analyzer;
mod case;
mod container;
mod outcome;
mod programs;
mod workspace;

use std::collections::BTreeMap;
use std::sync::LazyLock;

use self::case::Case;
use self::outcome::Outcome;
use self::workspace::Workspace;

static WORKSPACE: LazyLock<Workspace> = LazyLock::new(|| Workspace::write(case::read_all()));
static ANALYZED: LazyLock<Vec<Outcome>> = LazyLock::new(|| analyzer::run(&WORKSPACE));

/// Fails with every difference of every case, not just the first.
fn assert_no_differences<'a>(cases: impl Iterator<Item = (&'a Case, Vec<String>)>) {
    let mut report = String::new();
    for (case, differences) in cases.filter(|(_, differences)| !differences.is_empty()) {
        report += &format!("\n{}: {} (cases/{})\n", case.topic, case.name, case.id);
        report.extend(
            differences
                .iter()
                .map(|difference| format!("    {difference}\n")),
        );
    }
    assert!(report.is_empty(), "{report}");
}

#[test]
fn the_analyzer_says_what_is_marked() {
    let cases = WORKSPACE.cases.iter().zip(&*ANALYZED);
    assert_no_differences(
        cases.map(|(case, analyzed)| (case, analyzed.differences_from_marks(case))),
    );
}

#[test]
fn the_container_agrees_with_the_analyzer() {
    let runs = container::run(&WORKSPACE);
    let cases = WORKSPACE.cases.iter().zip(ANALYZED.iter().zip(runs));
    assert_no_differences(
        cases.map(|(case, (analyzed, run))| (case, run.differences_from(analyzed))),
    );
}

#[test]
fn the_messages_read_as_they_did() {
    let mut by_topic = BTreeMap::<&str, String>::new();
    for (case, analyzed) in WORKSPACE.cases.iter().zip(&*ANALYZED) {
        if !analyzed.messages.is_empty() && case.topic != case::EXPLANATIONS {
            let text = by_topic.entry(&case.topic).or_default();
            *text += &format!("=== {}\n{}\n", case.name, analyzed.messages);
        }
    }

    if case::filter().is_none() {
        for (topic, messages) in by_topic {
            insta::assert_snapshot!(topic, messages);
        }
    }
}
