//! A wiring that is made from a base is the one that would be made afresh.

use std::collections::BTreeSet;

use cdi_rules::model::{BeanId, Model};
use cdi_rules::{Base, Settings, Wiring, wire};
use fastrand::Rng;
use proptest::prelude::*;

use crate::random::{self, STRUCTS};

/// All that a wiring says, without its ids.
fn account(wiring: &Wiring) -> BTreeSet<String> {
    let model = wiring.model();
    let labels = |beans: &[BeanId]| Vec::from_iter(beans.iter().map(|&it| &wiring.bean(it).label));

    let beans = wiring.beans().map(|(id, it)| {
        let state = (
            it.is_active,
            it.is_made_at_boot,
            it.effects,
            it.standing,
            it.priority,
        );
        let disposer = it.disposer.map(|it| &model.disposers[it].ident);
        let (status, wrappers) = (wiring.explain_status(id), labels(&wiring.wrappers(id)));
        let types = BTreeSet::from_iter(&it.types);
        format!(
            "{} {status} {state:?} {types:?} {:?} {wrappers:?} {disposer:?}",
            it.label, it.qualifiers
        )
    });
    let points = model.points.iter().map(|(id, declared)| {
        let wired = wiring.point(id);
        format!(
            "{} {:?} {:?}",
            declared.ident,
            wired.verdict,
            labels(&wired.beans)
        )
    });
    let audiences = model.types.ids().map(|ty| {
        let observers = wiring
            .observers_of(ty)
            .iter()
            .map(|&it| &wiring.observer(it).label);
        format!("{ty:?} {:?}", Vec::from_iter(observers))
    });
    let diagnostics = wiring.diagnostics().iter().map(|it| {
        let related = BTreeSet::from_iter(it.related.iter().map(|it| &it.message));
        format!(
            "{} {:?} {} {related:?} {:?}",
            it.code, it.site, it.message, it.help
        )
    });
    beans
        .chain(points)
        .chain(audiences)
        .chain(diagnostics)
        .collect()
}

/// The seed of each part that a program has.
type Parts = Vec<Option<u64>>;

fn add_parts(model: &mut Model, parts: &Parts, wanted: impl Fn(usize) -> bool) {
    for (index, seed) in parts.iter().enumerate().filter(|&(it, _)| wanted(it)) {
        seed.inspect(|&seed| random::add_part(model, index, seed));
    }
}

/// Gives `model` what a boot adds to the declarations.
fn finish(mut model: Model, seed: u64, descriptors_of: &Model) -> Model {
    let mut rng = Rng::with_seed(seed);
    if rng.u8(..4) == 0 {
        random::add_mock(&mut model, &mut rng);
    }
    model.descriptors = descriptors_of.descriptors.clone();
    model
}

fn check(seed: u64) {
    let mut rng = Rng::with_seed(seed);
    let first: Parts = (0..STRUCTS).map(|_| Some(rng.u64(..))).collect();
    let settings = |profile| Settings {
        profile,
        reports_unused: seed.is_multiple_of(16),
        ..Settings::default()
    };

    let mut model = random::empty();
    add_parts(&mut model, &first, |_| true);
    let headers = ["[profiles.a]".to_owned(), "[profiles.b]".to_owned()];
    model
        .descriptors
        .push(random::descriptor(&model, &headers, &mut rng));
    let base = Base::new(finish(model.clone(), seed, &model), &settings(Some("a")));

    let mut parts = first.clone();
    for _ in 0..6 {
        if rng.bool() {
            parts[rng.usize(..STRUCTS)] = (rng.u8(..4) > 0).then(|| rng.u64(..));
        }
        let (boot, profile) = (
            rng.u64(..),
            [None, Some("a"), Some("b"), Some("a,b")][rng.usize(..4)],
        );

        let mut edited = base.wiring().model().clone();
        let is_changed = |index: usize| parts.get(index).is_none_or(|it| *it != first[index]);
        for index in (0..=STRUCTS).filter(|&it| is_changed(it)) {
            random::remove_part(&mut edited, index);
        }
        add_parts(&mut edited, &parts, is_changed);
        let derived = account(&base.rewire(finish(edited, boot, &model), &settings(profile)));

        let mut whole = random::empty();
        add_parts(&mut whole, &parts, |_| true);
        let fresh = account(&wire(finish(whole, boot, &model), &settings(profile)));

        let (lost, gained): (Vec<_>, Vec<_>) = (
            fresh.difference(&derived).collect(),
            derived.difference(&fresh).collect(),
        );
        assert!(
            derived == fresh,
            "only afresh: {lost:#?}\nonly from the base: {gained:#?}"
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: ProptestConfig::default().cases / 2, ..ProptestConfig::default() })]

    #[test]
    fn any_edits_and_boots_give_the_wiring_that_is_made_afresh(seed in any::<u64>().no_shrink()) {
        check(seed);
    }
}
