//! None of these needs Java.

use std::fs;

use cdi_rules::Code;
use tempfile::TempDir;

use super::Findings;
use super::compare::{Aspect, Side, compare};
use super::comparison::{Comparison, Oracle};
use super::departure::Departure;
use super::generate::generate;
use super::recording::{self, Recording};
use super::shrink::shrink;
use super::sides::analyzer::Analyzer;
use super::text::rust;
use super::verdict::Verdict;
use super::wiring::{EventType, Home, Observer, ObserverId, Wiring};
use crate::shell::project_root;

#[test]
fn the_analyzer_agrees_with_the_recorded_verdicts() -> anyhow::Result<()> {
    let recording = Recording::read(&recording::committed())?;
    let (seed, numbers) = (recording.seed, Vec::from_iter(0..recording.count()));
    let folder = TempDir::new()?;
    let mut comparison = Comparison {
        oracle: Oracle::Recorded(recording),
        analyzer: Analyzer::load(folder.path())?,
        container: None,
    };

    let Findings {
        tally, differences, ..
    } = Findings::gather(&mut comparison, seed, &numbers)?;
    if let Some((wiring, difference)) = differences.first() {
        panic!("{}", comparison.explain(wiring, difference)?);
    }

    // Agreement on few wirings, or on only invalid ones, would be worth little.
    assert!(tally.wirings.all >= 300);
    assert!(tally.wirings.valid * 5 >= tally.wirings.all * 2, "{tally}");
    assert!(tally.features.values().all(|it| it.valid > 0), "{tally}");
    for code in [
        Code::UnsatisfiedDependency,
        Code::AmbiguousDependency,
        Code::CircularDependency,
    ] {
        assert!(tally.problems.contains_key(code.name()), "{tally}");
    }
    Ok(())
}

#[test]
fn a_wiring_that_weld_did_not_see_is_refused() -> anyhow::Result<()> {
    let recording = Recording::read(&recording::committed())?;
    let mut wiring = generate(recording.seed, 0);
    wiring.beans[0].vetoed ^= true;

    let refusal = recording.verdict(&wiring).unwrap_err().to_string();
    assert!(
        refusal.starts_with("the generator has drifted"),
        "{refusal}"
    );
    assert!(refusal.contains("--record"), "{refusal}");
    Ok(())
}

#[test]
fn the_order_of_declarations_changes_nothing() -> anyhow::Result<()> {
    const SEED: u64 = 7;
    let folder = TempDir::new()?;
    let mut analyzer = Analyzer::load(folder.path())?;
    let mut rng = fastrand::Rng::with_seed(SEED);

    for number in 0..150 {
        let mut wiring = generate(SEED, number);
        let first = analyzer.verdict(&wiring, &rust::items(&wiring))?;

        for _ in 0..2 {
            shuffle(&mut rng, &mut wiring);
            let mut items = rust::items(&wiring);
            rng.shuffle(&mut items);
            assert_eq!(
                analyzer.verdict(&wiring, &items)?,
                first,
                "\n{}",
                items.join("\n")
            );
        }
    }
    Ok(())
}

/// Members, fields, and the lists in attributes and descriptors whose order has no meaning.
fn shuffle(rng: &mut fastrand::Rng, wiring: &mut Wiring) {
    rng.shuffle(&mut wiring.producers);
    rng.shuffle(&mut wiring.disposers);
    rng.shuffle(&mut wiring.observers);
    rng.shuffle(&mut wiring.descriptor.alternatives);
    rng.shuffle(&mut wiring.descriptor.exclude);

    for points in wiring.point_lists() {
        rng.shuffle(points);
        points
            .iter_mut()
            .for_each(|it| rng.shuffle(&mut it.qualifiers));
    }
    for bean in &mut wiring.beans {
        rng.shuffle(&mut bean.bindings);
        rng.shuffle(&mut bean.attributes.qualifiers);
        rng.shuffle(&mut bean.attributes.stereotypes);
    }
}

#[test]
fn each_aspect_of_a_verdict_is_compared() -> anyhow::Result<()> {
    let observer = |id, priority| Observer {
        id: ObserverId(id),
        home: Home::Free,
        event: EventType::Saved,
        qualifiers: Vec::new(),
        priority,
        if_exists: false,
        points: Vec::new(),
    };
    let wiring = Wiring {
        observers: vec![observer(1, Some(10)), observer(2, None), observer(3, None)],
        ..Wiring::default()
    };
    let line = "|B1/Request/cart/D2+X3/|p4=B1|p4.left=X3>D2>B1, e5=on1,on2,on3,";
    let expected = Verdict::parse(line)?;
    let aspect = |from, to| {
        let ours = Verdict::parse(&line.replacen(from, to, 1)).unwrap();
        compare(&wiring, &expected, Side::Container, &ours).map(|it| it.kind.1)
    };

    assert_eq!(
        aspect("|", "x|"),
        Some(Aspect::Problems(vec!["x".to_owned()]))
    );
    assert_eq!(aspect("Request", "Session"), Some(Aspect::Bean));
    assert_eq!(aspect("p4=B1", "p4=B2"), Some(Aspect::Point));
    assert_eq!(aspect("X3>D2", "D2>X3"), Some(Aspect::Calls));
    assert_eq!(aspect("on1,on2", "on2,on1"), Some(Aspect::Calls));
    assert_eq!(aspect("on2,on3", "on3,on2"), None);
    Ok(())
}

#[test]
fn shrinking_leaves_only_what_matters() -> anyhow::Result<()> {
    let specializes = |wiring: &Wiring| wiring.beans.iter().any(|it| it.specializes);
    let mut wirings = (0..).map(|number| generate(1, number));
    let large = wirings
        .find(|it| it.beans.len() > 4 && specializes(it))
        .unwrap();

    let small = shrink(large, |it| Ok(specializes(it)))?;
    let (parent, heir) = (small.beans[0].id, small.beans[1].id);
    assert_eq!(
        rust::items(&small)[1..4],
        [
            format!("#[bean]\nstruct {parent} {{}}"),
            format!("#[bean(specializes = {parent})]\nstruct {heir} {{}}"),
            "#[bean]\nstruct Main {}".to_owned(),
        ]
    );
    Ok(())
}

#[test]
fn the_docs_list_each_departure() -> anyhow::Result<()> {
    let page = fs::read_to_string(project_root().join("docs/coming-from-java.md"))?;
    for departure in Departure::ALL {
        assert!(page.contains(departure.title()), "{departure:?} is missing");
    }
    Ok(())
}
