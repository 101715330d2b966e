//! The ways to a boot: each choice of arms that bears on its builder, with the calls that it makes.

use std::collections::BTreeSet;

use super::branches::Arm;
use super::builder::Booted;
use super::interpreter::Interpreter;
use super::lookups::Asked;
use super::trace::{Boot, Call, CallKind, Edge, Edges, Following, Handling, Run, Turn, Way};
use super::value::Kind;
use crate::fingerprint::Fingerprint;
use crate::limits;

/// A way, with all the arms that are taken on it.
struct Traced {
    arms: Vec<Arm>,
    calls: Vec<Call>,
}

/// A use of one function by another, with the arms that lead to it.
pub(super) struct Passage {
    pub(super) edge: Edge,
    pub(super) path: Vec<Arm>,
    /// How many of those lead to the function that has it.
    pub(super) outer: usize,
}

/// Why the calls on a builder cannot be told under some arms.
enum Untold {
    Impossible,
    /// They depend on this branch too.
    Open(usize),
}

impl<'a> Interpreter<'a> {
    pub(super) fn into_run(self) -> Run {
        Run {
            boots: (0..self.boots.len()).map(|it| self.traced(it)).collect(),
            exceeded: self.exceeded,
            entered: self.entered,
        }
    }

    fn traced(&self, position: usize) -> Boot {
        let boot = &self.boots[position];
        let (ways, is_sampled) = self.ways(boot);

        // One behind a guess is left to the search that starts from its function.
        let is_its = |asked: &&Asked<'a>| {
            asked.boot.is_none_or(|it| it == position) && asked.call.guesses <= boot.guesses
        };
        let placed = |asked: &Asked<'a>| {
            let is_on = |&way: &usize| self.branches.allow(&ways[way].arms, &asked.path);
            let on =
                Some(Vec::from_iter((0..ways.len()).filter(is_on))).filter(|it| !it.is_empty())?;
            Some(Following {
                lookup: self.lookup(asked)?,
                ways: on,
                conditions: self.conditions(&asked.path),
            })
        };

        Boot {
            place: boot.place,
            is_sure: boot.guesses == 0,
            is_expected_to_fail: self.attempts[boot.attempt.0].handling() == Handling::Expected,
            lookups: self
                .lookups
                .iter()
                .filter(is_its)
                .filter_map(placed)
                .collect(),
            avoided: ways.iter().map(|it| self.avoided(&it.arms)).collect(),
            conditional: self.conditional(),
            ways: self.named(&ways),
            is_sampled,
        }
    }

    fn avoided(&self, taken: &[Arm]) -> Edges {
        let is_on_way = |arms: &[Arm]| self.branches.allow(taken, arms);
        let come_to = self
            .passages
            .iter()
            .filter(|it| is_on_way(&it.path[..it.outer]));
        let (made, avoided): (Vec<_>, Vec<_>) =
            come_to.partition(|it| is_on_way(&it.path[it.outer..]));

        let edges = |all: Vec<&Passage>| Edges::from_iter(all.iter().map(|it| it.edge));
        &edges(avoided) - &edges(made)
    }

    /// Whether some call on the builder of `boot` has a type that is not known.
    pub(super) fn has_untyped_call(&self, boot: &Booted<'a>) -> bool {
        let (ways, _) = self.ways(boot);
        ways.iter()
            .flat_map(|it| &it.calls)
            .any(|call| match &call.kind {
                CallKind::Supply(it)
                | CallKind::Mock(it)
                | CallKind::WrappedMock(it)
                | CallKind::Only(it) => it.ty.first_doubtful().is_some(),
                CallKind::Alternative(ty) | CallKind::Interceptor(ty) | CallKind::Decorator(ty) => {
                    ty.first_doubtful().is_some()
                }
                _ => false,
            })
    }

    /// The ways to `boot`, and whether they are only a sample.
    fn ways(&self, boot: &Booted<'a>) -> (Vec<Traced>, bool) {
        let (mut ways, is_sampled) = match self.every_way(boot) {
            Some(all) => (all, false),
            None => (
                (0..limits::WAYS)
                    .filter_map(|seed| self.some_way(boot, seed))
                    .collect(),
                true,
            ),
        };
        ways.sort_by_key(|it| it.calls.len());
        (ways, is_sampled)
    }

    fn every_way(&self, boot: &Booted<'a>) -> Option<Vec<Traced>> {
        let (mut open, mut ways) = (vec![boot.path.clone()], Vec::new());
        for _ in 0..limits::WAYS * limits::WAYS {
            if ways.len() > limits::WAYS || open.len() > limits::WAYS {
                break;
            }
            let Some(mut arms) = open.pop() else {
                return Some(ways);
            };
            match self.calls(boot, &mut arms, None) {
                Ok(calls) => ways.push(Traced { arms, calls }),
                Err(Untold::Impossible) => {}
                Err(Untold::Open(branch)) => {
                    let next = self.possible_arms(branch, &arms).into_iter().rev();
                    open.extend(next.map(|arm| [&arms[..], &[arm]].concat()));
                }
            }
        }
        None
    }

    /// The way on which each arm is chosen by a hash. Among [`limits::WAYS`] of them, any two arms
    /// are all but sure to meet.
    fn some_way(&self, boot: &Booted<'a>, seed: usize) -> Option<Traced> {
        let mut arms = boot.path.clone();
        let calls = self.calls(boot, &mut arms, Some(seed)).ok()?;
        Some(Traced { arms, calls })
    }

    fn possible_arms(&self, branch: usize, taken: &[Arm]) -> Vec<Arm> {
        let all = self.branches.arms(branch);
        all.filter(|&arm| self.branches.allow(taken, &[arm]))
            .collect()
    }

    /// The calls on the builder of `boot`, in order, when `taken` are. With a `seed`, it takes the
    /// arms that it needs besides.
    fn calls(
        &self,
        boot: &Booted<'a>,
        taken: &mut Vec<Arm>,
        seed: Option<usize>,
    ) -> Result<Vec<Call>, Untold> {
        let (mut builder, mut calls) = (&boot.builder, Vec::new());
        loop {
            builder = match builder.kind() {
                Kind::Builder(None) | Kind::Default => break,
                Kind::Builder(Some((earlier, call))) => {
                    calls.push(call.clone());
                    earlier
                }
                Kind::Maybe(inner) => inner,
                Kind::Choice(all) => {
                    let possible = all
                        .iter()
                        .find(|(guard, _)| self.branches.allow(taken, guard));
                    let (guard, chosen) = possible.ok_or(Untold::Impossible)?;
                    match guard.iter().find(|it| !taken.contains(it)) {
                        Some(open) => {
                            let seed = seed.ok_or(Untold::Open(open.branch))?;
                            let arms = self.possible_arms(open.branch, taken).into_iter();
                            taken.push(
                                arms.min_by_key(|it| Fingerprint::of((seed, it)))
                                    .ok_or(Untold::Impossible)?,
                            );
                            builder
                        }
                        None => chosen,
                    }
                }
                _ => {
                    let (place, kind) = (boot.place, CallKind::Untraced);
                    calls.push(Call { place, kind });
                    break;
                }
            };
        }
        calls.reverse();
        Ok(calls)
    }

    /// `ways` as plain data, with only the branches at which they part.
    fn named(&self, ways: &[Traced]) -> Vec<Way> {
        let arms = ways
            .iter()
            .flat_map(|it| &it.arms)
            .map(|it| (it.branch, it.index));
        let arms = Vec::from_iter(BTreeSet::from_iter(arms));
        let parting = arms.chunk_by(|a, b| a.0 == b.0).filter(|it| it.len() > 1);
        let parting: Vec<_> = parting.map(|it| it[0].0).collect();

        let turn = |arm: &Arm| {
            let branch = self.branches.get(arm.branch);
            let case = &branch.arms[arm.index];
            Some(Turn {
                branch: parting.binary_search(&arm.branch).ok()?,
                arm: arm.index,
                place: branch.function.place_of(self.db, case.site),
                kind: case.kind,
            })
        };
        let way = |traced: &Traced| Way {
            turns: traced.arms.iter().filter_map(turn).collect(),
            calls: traced.calls.clone(),
        };
        ways.iter().map(way).collect()
    }
}
