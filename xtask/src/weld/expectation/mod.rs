//! From Weld's verdict to the one that we must give.

mod cycles;
mod translated;

use std::collections::BTreeSet;

use cdi_rules::Code;

use self::cycles::Edges;
use super::departure::Departure;
use super::verdict::{Names, Resolution, Verdict};
use super::wiring::{Bean, Home, Item, Point, Producer, Scope, Type, Wiring};

/// The numbers of Weld's messages, by the code that we report for the same fault.
const MESSAGES: &[(Code, &[&str])] = &[
    (Code::UnsatisfiedDependency, &["1408", "1475"]),
    (Code::AmbiguousDependency, &["1318", "1409"]),
    (Code::UnproxyableDependency, &["1410"]),
    (Code::CircularDependency, &["1443"]),
    (Code::AmbiguousName, &["1414", "1415"]),
    (Code::ConflictingScopes, &["40"]),
    (Code::InconsistentSpecialization, &["1401"]),
    (Code::InvalidSpecialization, &["41", "47", "78", "1511"]),
    (Code::InvalidDisposer, &["77", "1424"]),
    (Code::InvalidObserver, &["404"]),
    (Code::InvalidInterceptor, &["48"]),
    (Code::NotPassivationCapable, &["72"]),
    (Code::InvalidDeclaration, &["39", "183"]),
    (
        Code::InvalidDescriptor,
        &[
            "123", "1416", "1417", "1418", "1419", "1420", "1421", "1422", "1442", "1457",
        ],
    ),
];

/// What the harness reports for a problem that Weld finds in a bean that is disabled.
const IN_DISABLED_BEAN: &str = "disabled";

pub(super) struct Expectation {
    /// If it has no resolution, Weld stopped at its first problem, and we may find more.
    pub(super) verdict: Verdict,
    pub(super) departures: BTreeSet<Departure>,
}

impl Expectation {
    pub(super) fn new(wiring: &Wiring, weld: &Verdict) -> Self {
        let mut this = Self {
            verdict: Verdict {
                problems: weld.problems.iter().map(|it| code_of(it)).collect(),
                ..weld.clone()
            },
            departures: BTreeSet::new(),
        };

        if let Some(mut resolution) = this.verdict.resolution.take() {
            this.drop_excluded_interceptors(wiring, &mut resolution);
            for point in wiring.points() {
                this.departures
                    .extend(depart_at(wiring, point, &mut resolution));
            }
            if !this.departures.is_empty() {
                this.judge_points_again(wiring, &resolution);
            }
            this.add_cycles(wiring, &resolution);
            this.add_passivating_producers(wiring, &resolution);
            this.add_torn_producers(wiring);
            this.add_conditional_observers(wiring, &resolution);
            this.verdict.resolution = Some(resolution);
        }
        if this.verdict.problems.remove(&code_of(IN_DISABLED_BEAN)) {
            this.departures.insert(Departure::DisabledIsUnchecked);
        }

        let made_calls = weld.problems.iter().all(|it| it == IN_DISABLED_BEAN);
        if !made_calls || !this.verdict.problems.is_empty() {
            this.verdict.calls = None;
        }
        this.run_interceptors_once();
        this.departures.extend(translated::departures(wiring));
        this.departures.extend(&wiring.left_out);
        this
    }

    fn set(&mut self, code: Code, is_expected: bool) {
        if is_expected {
            self.verdict.problems.insert(code.to_string());
        } else {
            self.verdict.problems.remove(&code.to_string());
        }
    }

    fn drop_excluded_interceptors(&mut self, wiring: &Wiring, resolution: &mut Resolution) {
        for interceptor in &wiring.interceptors {
            let id = interceptor.id;
            let mut discovered = wiring.beans.iter().filter(|it| wiring.is_discovered(it));
            if !wiring.descriptor.exclude.contains(&Item::Interceptor(id))
                || !discovered.any(|it| it.interceptors.contains(&id))
            {
                continue;
            }

            for bean in resolution.beans.values_mut() {
                bean.wrappers.remove(&id.to_string());
            }
            for point in &interceptor.points {
                resolution.points.remove(&point.id.to_string());
            }
            self.set(Code::InvalidInterceptor, true);
            self.departures.insert(Departure::ExcludedInterceptor);
        }
    }

    /// Weld runs an interceptor twice if it is both named and bound.
    fn run_interceptors_once(&mut self) {
        let Some(calls) = &mut self.verdict.calls else {
            return;
        };
        let mut chain = BTreeSet::new();
        let is_first = |link: &&str| {
            if !link.ends_with('>') {
                chain.clear();
            }
            chain.insert(link.to_string())
        };

        let once: String = calls
            .split_inclusive(['=', '>', ','])
            .filter(is_first)
            .collect();
        if once != *calls {
            *calls = once;
            self.departures.insert(Departure::InterceptorRunsOnce);
        }
    }

    fn add_conditional_observers(&mut self, wiring: &Wiring, resolution: &Resolution) {
        for observer in wiring.observers.iter().filter(|it| it.if_exists) {
            let owner = observer.home.owner().and_then(|it| wiring.bean(it));
            let Some(owner) = owner.filter(|it| wiring.is_discovered(it)) else {
                continue;
            };

            // Had the dependent bean been enabled, Weld would not have come this far.
            let departure = match observer.home {
                Home::Static(_) => Departure::ConditionalNeedsSelf,
                _ if wiring.scope(&owner.attributes) == Scope::Dependent
                    && !resolution.beans.contains_key(&owner.id.to_string()) =>
                {
                    Departure::ObserverOfDisabledBean
                }
                _ => continue,
            };
            self.set(Code::InvalidObserver, true);
            self.departures.insert(departure);
        }
    }

    /// Weld reads no priority from the stereotypes of a producer, and so cannot find two there.
    fn add_torn_producers(&mut self, wiring: &Wiring) {
        let is_torn = |producer: &Producer| {
            let owner = producer.home.owner().and_then(|it| wiring.bean(it));
            let stereotypes = wiring.stacked(&producer.attributes.stereotypes);
            let priorities: BTreeSet<_> = stereotypes.iter().filter_map(|it| it.priority).collect();

            owner.is_none_or(|it| wiring.is_discovered(it))
                && producer.attributes.priority.is_none()
                && priorities.len() > 1
        };
        if wiring.producers.iter().any(is_torn) {
            self.set(Code::InvalidDeclaration, true);
        }
    }

    fn judge_points_again(&mut self, wiring: &Wiring, resolution: &Resolution) {
        let single = wiring.points().filter(|it| !it.form.takes_many());
        let points: Vec<_> = single
            .filter_map(|it| resolution.points.get(&it.id.to_string()))
            .collect();

        self.set(
            Code::UnsatisfiedDependency,
            points.iter().any(|it| it.beans.is_empty()),
        );
        self.set(
            Code::AmbiguousDependency,
            points.iter().any(|it| it.beans.len() > 1),
        );
        self.set(
            Code::UnproxyableDependency,
            points.iter().any(|it| it.is_unproxyable),
        );
        self.set(
            Code::CircularDependency,
            cycles::exist(wiring, resolution, Edges::Weld),
        );
    }

    fn add_cycles(&mut self, wiring: &Wiring, resolution: &Resolution) {
        if cycles::exist(wiring, resolution, Edges::Weld) {
            // Weld's search for a cycle ends at the first ambiguous point on its way.
            if self
                .verdict
                .problems
                .contains(&Code::AmbiguousDependency.to_string())
            {
                self.set(Code::CircularDependency, true);
            }
        } else if cycles::exist(wiring, resolution, Edges::All) {
            self.set(Code::CircularDependency, true);
            self.departures.insert(Departure::MoreCycles);
        } else if cycles::exist_in_disposal(wiring, resolution) {
            self.set(Code::CircularDependency, true);
            self.departures.insert(Departure::DisposalCycles);
        }
    }

    fn add_passivating_producers(&mut self, wiring: &Wiring, resolution: &Resolution) {
        let mut enabled = wiring
            .producers
            .iter()
            .filter_map(|it| resolution.beans.get(&it.label()));
        if enabled.any(|it| it.scope == "Session") {
            self.set(Code::NotPassivationCapable, true);
            self.departures.insert(Departure::SerializableProducts);
        }
    }
}

/// An unknown message keeps its number, and so shows up as a difference.
fn code_of(message: &str) -> String {
    let known = MESSAGES
        .iter()
        .find(|(_, messages)| messages.contains(&message));
    known.map_or_else(|| format!("WELD-{message}"), |(code, _)| code.to_string())
}

/// Rewrites what Weld found at `point`, if we depart from it there.
fn depart_at(wiring: &Wiring, point: &Point, resolution: &mut Resolution) -> Option<Departure> {
    let found = resolution.points.get_mut(&point.id.to_string())?;

    let is_by_subtyping = |bean: &Bean| {
        bean.specializes
            && found.beans.contains(&bean.id.to_string())
            && !bean.types().contains(&point.ty)
    };
    if matches!(point.ty, Type::Struct(_)) && wiring.beans.iter().any(is_by_subtyping) {
        found.beans = Names::new();
        found.is_unproxyable = false;
        return Some(Departure::NoStructSubtyping);
    }
    if point.ty.is_interface() || point.form.takes_many() || found.beans.len() != 1 {
        return None;
    }

    let bean = resolution.beans.get(found.beans.first()?)?;
    if !bean.wrappers.is_empty() {
        let was_refused = std::mem::replace(&mut found.is_unproxyable, true);
        (!was_refused).then_some(Departure::NoBypass)
    } else if found.is_unproxyable && bean.scope == "Application" {
        found.is_unproxyable = false;
        Some(Departure::DirectApplicationBean)
    } else {
        None
    }
}
