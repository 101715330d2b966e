//! Puts wirings before all three sides.

use std::fmt::Write;

use super::compare::{Difference, Side, compare};
use super::expectation::Expectation;
use super::recording::Recording;
use super::shrink::shrink;
use super::sides::analyzer::Analyzer;
use super::sides::container::Container;
use super::sides::weld::Weld;
use super::text::{descriptor, java, rust};
use super::verdict::Verdict;
use super::wiring::Wiring;

/// Where Weld's verdicts come from.
pub(super) enum Oracle {
    Live(Box<Weld>),
    Recorded(Recording),
}

pub(super) struct Comparison {
    pub(super) oracle: Oracle,
    pub(super) analyzer: Analyzer,
    pub(super) container: Option<Container>,
}

pub(super) struct Outcome {
    /// Weld's verdict, as the harness wrote it.
    pub(super) weld: String,
    pub(super) expectation: Expectation,
    pub(super) differences: Vec<Difference>,
}

impl Comparison {
    pub(super) fn judge(&mut self, wirings: &[Wiring]) -> anyhow::Result<Vec<Outcome>> {
        self.judge_up_to(Side::Container, wirings)
    }

    fn judge_up_to(&mut self, last: Side, wirings: &[Wiring]) -> anyhow::Result<Vec<Outcome>> {
        let lines = match &mut self.oracle {
            Oracle::Live(weld) => weld.verdicts(wirings)?,
            Oracle::Recorded(recording) => {
                let lines = wirings
                    .iter()
                    .map(|it| recording.verdict(it).map(str::to_owned));
                lines.collect::<anyhow::Result<_>>()?
            }
        };
        let container = self.container.as_ref().filter(|_| last == Side::Container);
        let booted = container.map(|it| it.verdicts(wirings)).transpose()?;

        let mut outcomes = Vec::new();
        for (index, (wiring, weld)) in wirings.iter().zip(lines).enumerate() {
            let expectation = Expectation::new(wiring, &Verdict::parse(&weld)?);
            let analyzed = self.analyzer.verdict(wiring, &rust::items(wiring))?;
            let mut differences = Vec::from_iter(compare(
                wiring,
                &expectation.verdict,
                Side::Analyzer,
                &analyzed,
            ));

            // Where Weld stopped early, the container must still find all that the analyzer does.
            let is_complete = expectation.verdict.resolution.is_some();
            let expected = if is_complete {
                &expectation.verdict
            } else {
                &analyzed
            };
            let booted = booted.as_ref().map(|it| &it[index]);
            differences
                .extend(booted.and_then(|it| compare(wiring, expected, Side::Container, it)));

            outcomes.push(Outcome {
                weld,
                expectation,
                differences,
            });
        }
        Ok(outcomes)
    }

    /// The smallest wiring with the same kind of difference, in both languages. A recording
    /// cannot judge a changed wiring, so with one the wiring is shown whole.
    pub(super) fn explain(
        &mut self,
        wiring: &Wiring,
        difference: &Difference,
    ) -> anyhow::Result<String> {
        let (mut wiring, mut difference) = (wiring.clone(), difference.clone());
        if matches!(self.oracle, Oracle::Live(_)) {
            wiring = shrink(wiring, |smaller| {
                let outcomes =
                    self.judge_up_to(difference.kind.0, std::slice::from_ref(smaller))?;
                let mut found = outcomes.into_iter().flat_map(|it| it.differences);
                let same = found.find(|it| it.kind == difference.kind);
                Ok(same.map(|it| difference = it).is_some())
            })?;
        }

        let (name, descriptor) = descriptor::for_rust(&wiring);
        let mut text = format!("=== wiring {}: {difference}\n", wiring.number);
        writeln!(text, "--- Rust\n{}", rust::items(&wiring).join("\n"))?;
        if !descriptor.is_empty() {
            write!(text, "--- {name}\n{descriptor}")?;
        }
        writeln!(text, "--- Java\n{}", java::classes(&wiring))?;
        Ok(text)
    }
}
