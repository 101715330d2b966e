//! Counts the wirings that had each feature, each verdict and each departure.

use std::collections::BTreeMap;
use std::fmt;

use super::departure::{Departure, Handling};
use super::expectation::Expectation;
use super::wiring::{
    Attributes, Bean, Form, Home, Item, Point, Producer, Qualifier, Scope, Type, Wiring,
};

type Feature = (&'static str, fn(&Wiring) -> bool);

#[rustfmt::skip]
const FEATURES: &[Feature] = &[
    ("qualifiers", |w| any_attributes(w, |it| !it.qualifiers.is_empty())),
    ("qualifier members", |w| any_qualifier(w, |it| matches!(it, Qualifier::Region { .. }))),
    ("`any`", |w| any_qualifier(w, |it| *it == Qualifier::Any)),
    ("names", |w| any_attributes(w, |it| it.name.is_some())),
    ("injection by name", |w| any_qualifier(w, |it| matches!(it, Qualifier::Name(_)))),
    ("`typed`", |w| any_attributes(w, |it| it.typed.is_some())),
    ("alternatives", |w| any_attributes(w, |it| it.alternative)),
    ("priorities", |w| any_attributes(w, |it| it.priority.is_some())),
    ("listed alternatives", |w| !w.descriptor.alternatives.is_empty()),
    ("listed stereotypes", |w| w.descriptor.alternatives.iter().any(|it| matches!(it, Item::Stereotype(_)))),
    ("listed interceptors", |w| !w.descriptor.interceptors.is_empty()),
    ("listed decorators", |w| !w.descriptor.decorators.is_empty()),
    ("exclusions", |w| !w.descriptor.exclude.is_empty()),
    ("beans.xml for Rust", |w| w.descriptor.is_xml),
    ("vetoes", |w| any_bean(w, |it| it.vetoed)),
    ("stereotypes", |w| any_attributes(w, |it| !it.stereotypes.is_empty())),
    ("stacked stereotypes", |w| w.stereotypes.iter().any(|it| !it.stereotypes.is_empty())),
    ("specializing beans", |w| any_bean(w, |it| it.specializes)),
    ("specializing producers", |w| any_producer(w, |it| it.specializes)),
    ("producer methods", |w| any_producer(w, |it| it.home != Home::Free && !it.is_field)),
    ("producer fields", |w| any_producer(w, |it| it.is_field)),
    ("free producers", |w| any_producer(w, |it| it.home == Home::Free)),
    ("disposers", |w| !w.disposers.is_empty()),
    ("singletons", |w| has_scope(w, Scope::Singleton)),
    ("application scope", |w| has_scope(w, Scope::Application)),
    ("request scope", |w| has_scope(w, Scope::Request)),
    ("session scope", |w| has_scope(w, Scope::Session)),
    ("unproxyable types", |w| any_point(w, |it| !it.ty.is_interface())),
    ("self-injection", |w| any_bean(w, |bean| bean.all_points().any(|it| bean.types().contains(&it.ty)))),
    ("constructors", |w| any_bean(w, |it| it.constructor && !it.points.is_empty())),
    ("initializers", |w| any_bean(w, |it| !it.initializer.is_empty())),
    ("clones", |w| any_point(w, |it| it.form == Form::Cloned)),
    ("`Instance`", |w| any_point(w, |it| it.form == Form::Instance)),
    ("`Vec`", |w| any_point(w, |it| it.form == Form::All)),
    ("`Current`", |w| any_point(w, |it| it.form == Form::Current)),
    ("concrete products", |w| any_producer(w, |it| !matches!(it.ty, Type::Dyn(_)))),
    ("interceptors", |w| !w.interceptors.is_empty()),
    ("method bindings", |w| any_bean(w, |it| it.impls.iter().any(|it| !it.bindings.is_empty()))),
    ("`interceptors(..)`", |w| any_bean(w, |it| !it.interceptors.is_empty())),
    ("decorators", |w| !w.decorators.is_empty()),
    ("observers", |w| !w.observers.is_empty()),
    ("conditional observers", |w| w.observers.iter().any(|it| it.if_exists)),
];

fn any_attributes(wiring: &Wiring, test: impl Fn(&Attributes) -> bool) -> bool {
    wiring.attributes().any(test)
}

fn any_bean(wiring: &Wiring, test: impl Fn(&Bean) -> bool) -> bool {
    wiring.beans.iter().any(test)
}

fn any_producer(wiring: &Wiring, test: impl Fn(&Producer) -> bool) -> bool {
    wiring.producers.iter().any(test)
}

fn any_point(wiring: &Wiring, test: impl Fn(&Point) -> bool) -> bool {
    wiring.points().any(test)
}

fn any_qualifier(wiring: &Wiring, test: impl Fn(&Qualifier) -> bool) -> bool {
    wiring.points().flat_map(|it| &it.qualifiers).any(test)
}

fn has_scope(wiring: &Wiring, scope: Scope) -> bool {
    any_attributes(wiring, |it| it.scope == Some(scope))
}

#[derive(Clone, Copy, Default)]
pub(super) struct Count {
    pub(super) all: usize,
    pub(super) valid: usize,
}

#[derive(Default)]
pub(super) struct Tally {
    pub(super) wirings: Count,
    pub(super) features: BTreeMap<&'static str, Count>,
    /// By code. A wiring may count for several.
    pub(super) problems: BTreeMap<String, usize>,
    departures: BTreeMap<Departure, Count>,
    /// Wirings that Weld gave up on before validation.
    cut_short: usize,
    points: usize,
    calls: usize,
    wrapped_calls: usize,
}

impl Tally {
    pub(super) fn add(&mut self, wiring: &Wiring, expectation: &Expectation) {
        let verdict = &expectation.verdict;
        let count = |count: &mut Count, occurs: bool| {
            count.all += usize::from(occurs);
            count.valid += usize::from(occurs && verdict.problems.is_empty());
        };

        count(&mut self.wirings, true);
        for (name, occurs) in FEATURES {
            count(self.features.entry(name).or_default(), occurs(wiring));
        }
        for &departure in Departure::ALL {
            let occurs = expectation.departures.contains(&departure);
            count(self.departures.entry(departure).or_default(), occurs);
        }
        for code in &verdict.problems {
            *self.problems.entry(code.clone()).or_default() += 1;
        }

        match &verdict.resolution {
            Some(resolution) => self.points += resolution.points.len(),
            None => self.cut_short += 1,
        }
        let chains = verdict.calls.iter().flat_map(|it| it.split_inclusive(','));
        for chain in chains.filter(|it| it.ends_with(',')) {
            self.calls += 1;
            self.wrapped_calls += usize::from(chain.contains('>'));
        }
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let features = FEATURES
            .iter()
            .filter_map(|(name, _)| Some((*name, self.features.get(name)?)));
        table(f, "Feature", features)?;

        for (handling, title) in [
            (Handling::Expected, "Departure, expected in the verdict"),
            (Handling::Translated, "Departure, made up for in the Java"),
            (Handling::LeftOut, "Departure, left out of the wiring"),
        ] {
            let rows = self
                .departures
                .iter()
                .filter(|(it, _)| it.handling() == handling);
            table(
                f,
                title,
                rows.map(|(departure, count)| (departure.title(), count)),
            )?;
        }

        writeln!(f, "{:<58}{:>8}", "Verdict", "wirings")?;
        writeln!(f, "  {:<56}{:>8}", "valid", self.wirings.valid)?;
        for (code, count) in &self.problems {
            writeln!(f, "  {code:<56}{count:>8}")?;
        }

        let Self {
            cut_short,
            points,
            calls,
            wrapped_calls,
            ..
        } = self;
        writeln!(
            f,
            "\nWeld stopped at a definition error in {cut_short} wirings."
        )?;
        writeln!(
            f,
            "In the others it resolved {points} injection points and made {calls} calls,"
        )?;
        writeln!(
            f,
            "{wrapped_calls} of them through interceptors or decorators."
        )
    }
}

fn table<'a>(
    f: &mut fmt::Formatter<'_>,
    title: &str,
    rows: impl Iterator<Item = (&'a str, &'a Count)>,
) -> fmt::Result {
    writeln!(f, "{title:<58}{:>8}{:>8}", "wirings", "valid")?;
    for (name, count) in rows {
        writeln!(f, "  {name:<56}{:>8}{:>8}", count.all, count.valid)?;
    }
    writeln!(f)
}
