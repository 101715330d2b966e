//! A cover of the profiles has the faults of all their combinations.

use std::collections::{BTreeMap, BTreeSet};

use cdi_rules::model::{Model, SmolStr};
use cdi_rules::profiles::{Choice, Cover, Influence, Names, influences};
use cdi_rules::{Code, Settings, Site, wire};
use fastrand::Rng;
use proptest::prelude::*;

use crate::random::{self, STRUCTS};

const GROUPS: usize = 4;

fn choices() -> Vec<Choice> {
    let group = |at: usize| (0..2 + at % 2).map(move |it| Some(format!("g{at}p{it}").into()));
    let ungrouped = vec![None, Some("extra".into())];
    (0..GROUPS)
        .map(|at| group(at).collect())
        .chain([ungrouped])
        .collect()
}

fn every_combination(choices: &[Choice]) -> Vec<Names> {
    choices.iter().fold(vec![Names::new()], |so_far, choice| {
        let with = |names: &Names, it: &Option<SmolStr>| names.iter().chain(it).cloned().collect();
        (so_far
            .iter()
            .flat_map(|names| choice.iter().map(move |it| with(names, it))))
        .collect()
    })
}

fn model(seed: u64) -> Model {
    let (mut rng, mut model) = (Rng::with_seed(seed), random::empty());
    (0..STRUCTS).for_each(|index| random::add_part(&mut model, index, rng.u64(..)));
    if rng.u8(..4) == 0 {
        random::add_mock(&mut model, &mut rng);
    }

    let header = |name: SmolStr| match name.split_once('p') {
        Some((group, _)) => format!("[profiles.{name}]\ngroup = '{group}'"),
        None => format!("[profiles.{name}]"),
    };
    let headers: Vec<_> = choices()
        .into_iter()
        .flatten()
        .flatten()
        .map(header)
        .collect();
    model
        .descriptors
        .push(random::descriptor(&model, &headers, &mut rng));
    model
}

/// Each fault, with the combinations that have it.
fn faults(model: &Model, combinations: &[Names]) -> BTreeMap<(Code, String), (Site, Vec<Names>)> {
    let mut faults = BTreeMap::<_, (_, Vec<_>)>::new();
    for names in combinations {
        let written = Vec::from_iter(names.iter().cloned()).join(",");
        let settings = Settings {
            profile: Some(&written),
            ..Settings::default()
        };

        for fault in wire(model.clone(), &settings).diagnostics() {
            let key = (fault.code, format!("{:?}", fault.site));
            let (_, having) = faults
                .entry(key)
                .or_insert((fault.site.clone(), Vec::new()));
            having.push(names.clone());
        }
    }
    faults
}

fn influences_of(model: &Model) -> Vec<(Site, Influence)> {
    let bare = Settings {
        is_bare: true,
        ..Settings::default()
    };
    influences(&wire(model.clone(), &bare))
}

fn check(seed: u64) {
    let (model, choices) = (model(seed), choices());
    let influences = influences_of(&model);
    let tried: Vec<_> = Cover::new(&choices, influences.iter().map(|(_, it)| it))
        .combinations()
        .collect();
    let all = every_combination(&choices);

    let (found, real) = (faults(&model, &tried), faults(&model, &all));
    assert_eq!(
        BTreeSet::from_iter(found.keys()),
        BTreeSet::from_iter(real.keys())
    );

    // A lookup is an error only if it fails everywhere, so that must be told exactly too.
    for (key, (site, having)) in &found {
        let lacking = Vec::from_iter(tried.iter().filter(|it| !having.contains(it)).cloned());
        let is_lookup = (model.lookups.rows()).any(|it| {
            let point = &model.points[it.point];
            *site == point.location.into() && !point.form.takes_many()
        });
        if !is_lookup {
            continue;
        }
        let (_, really) = &real[key];
        assert_eq!(
            lacking.is_empty(),
            all.iter().all(|it| really.contains(it)),
            "{key:?}"
        );

        let own = Vec::from_iter(
            influences
                .iter()
                .filter(|it| it.0 == *site)
                .map(|it| it.1.clone()),
        );
        for smallest in model.profiles().smallest(&own, having, &lacking) {
            let mut with_it = all
                .iter()
                .filter(|it| it.is_superset(&smallest) && !it.contains("extra"));
            assert!(
                with_it.all(|it| really.contains(it)),
                "{key:?} is not under all of {smallest:?}"
            );
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: ProptestConfig::default().cases / 8, ..ProptestConfig::default() })]

    #[test]
    fn a_cover_has_the_faults_of_trying_each_combination(seed in any::<u64>().no_shrink()) {
        check(seed);
    }
}

/// Twelve groups of three, each with a trait of its own and a health check in one list.
#[test]
fn groups_that_have_nothing_to_do_with_each_other_take_no_more_wirings_than_one() {
    let mut builder = crate::builder::Builder::default();
    let (service, mut text, mut choices) = (
        builder.bean("Service", &["Check"]),
        String::new(),
        Vec::new(),
    );
    let checks = builder.bean("Health", &[]);
    let list = builder.inject(checks, "Check");
    builder.model.points[list].form = cdi_rules::model::Form::All;

    for group in 0..12 {
        builder.inject(service, &format!("Part{group}"));
        let names = (0..3).map(|it| format!("P{group}x{it}"));
        for name in names.clone() {
            let bean = builder.bean(&name, &[&format!("Part{group}"), "Check"]);
            builder.model.beans[bean].attributes.alternative = true;
            text +=
                &format!("[profiles.{name}]\ngroup = 'g{group}'\nalternatives = ['app::{name}']\n");
        }
        choices.push(names.map(|it| Some(it.into())).collect());
    }
    builder.descriptor(&text);

    let influences = influences_of(&builder.model);
    let cover = Cover::new(&choices, influences.iter().map(|(_, it)| it));
    assert!(influences.iter().all(|(_, it)| cover.includes(it)));
    assert_eq!(cover.combinations().count(), 3);
}
