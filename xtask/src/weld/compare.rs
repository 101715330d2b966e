//! How one of our verdicts differs from the expected one.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Debug};

use super::verdict::Verdict;
use super::wiring::Wiring;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Side {
    Analyzer,
    Container,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Aspect {
    /// With the codes that only one of the two reports.
    Problems(Vec<String>),
    Bean,
    Point,
    Calls,
}

#[derive(Clone, Debug)]
pub(super) struct Difference {
    /// What shrinking preserves.
    pub(super) kind: (Side, Aspect),
    detail: String,
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {}", self.kind.0, self.detail)
    }
}

/// The first way in which `ours` differs, looking at causes before their effects.
pub(super) fn compare(
    wiring: &Wiring,
    expected: &Verdict,
    side: Side,
    ours: &Verdict,
) -> Option<Difference> {
    let difference = |aspect, detail| Difference {
        kind: (side, aspect),
        detail,
    };

    if let (Some(expected), Some(ours)) = (&expected.resolution, &ours.resolution) {
        if let Some(detail) = first_unequal(&expected.beans, &ours.beans) {
            return Some(difference(Aspect::Bean, detail));
        }
        if let Some(detail) = first_unequal(&expected.points, &ours.points) {
            return Some(difference(Aspect::Point, detail));
        }
    }

    let is_complete = expected.resolution.is_some();
    let missing = expected.problems.difference(&ours.problems);
    let extra = ours
        .problems
        .difference(&expected.problems)
        .filter(|_| is_complete);
    let first_line = |it: &String| it.lines().next().map(str::to_owned);
    let codes: Vec<_> = missing.chain(extra).filter_map(first_line).collect();
    if !codes.is_empty() {
        let detail = unequal("problems", &expected.problems, &ours.problems);
        return Some(difference(Aspect::Problems(codes), detail));
    }

    let [expected, ours] =
        [expected.calls.as_ref()?, ours.calls.as_ref()?].map(|it| steps(wiring, it));
    first_unequal(&expected, &ours).map(|detail| difference(Aspect::Calls, detail))
}

fn unequal(subject: impl fmt::Display, expected: impl Debug, ours: impl Debug) -> String {
    format!("{subject}: expected {expected:?}, found {ours:?}")
}

fn first_unequal<T: PartialEq + Debug>(
    expected: &BTreeMap<String, T>,
    ours: &BTreeMap<String, T>,
) -> Option<String> {
    let keys: BTreeSet<_> = expected.keys().chain(ours.keys()).collect();
    let key = keys
        .into_iter()
        .find(|&key| expected.get(key) != ours.get(key))?;
    Some(unequal(key, expected.get(key), ours.get(key)))
}

/// The chains of each step of a trace, such as `X1>D2>B3`. CDI leaves open the order of the beans
/// of an `Instance` and of observers with the same priority, so those are sorted.
fn steps<'a>(wiring: &Wiring, trace: &'a str) -> BTreeMap<String, Vec<&'a str>> {
    let priority = |chain: &str| {
        let target = chain.rsplit('>').next()?;
        let observer = wiring
            .observers
            .iter()
            .find(|it| it.id.to_string() == target)?;
        Some(observer.rank())
    };

    let steps = trace.split_whitespace().enumerate().map(|(index, step)| {
        let (name, chains) = step.split_once('=').unwrap_or((step, ""));
        let mut chains: Vec<_> = chains.split_terminator(',').collect();
        for tied in chains.chunk_by_mut(|a, b| priority(a) == priority(b)) {
            tied.sort_unstable();
        }
        (format!("step {index:02}, {name}"), chains)
    });
    steps.collect()
}
