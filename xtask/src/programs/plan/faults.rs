//! The mistakes that a plan may have. Some turn out harmless, as real ones do.

use super::wiring::{CACHE, item};
use super::{Boot, Call, Item, Lookup, METRICS, Plan, Wanted};
use crate::dice::Dice;

/// Gives nothing if the plan has no place for it.
type Fault = fn(&mut Dice, &mut Plan) -> Option<()>;

const FAULTS: [Fault; 10] = [
    forgotten_call,
    forgotten_call,
    forgotten_call,
    wrong_argument,
    wrong_profile,
    both_alternatives,
    both_alternatives,
    wrong_injection,
    wrong_lookup,
    wrong_lookup,
];

const NOWHERE: Item = item("mocks", "Outbox");

pub(super) fn spoil(dice: &mut Dice, plan: &mut Plan) {
    // The analyzer can only doubt these, and its doubts are counted.
    if dice.number(1..=150) == 1 && meeting_arms(plan).is_some() {
        return;
    }

    let mut faults = FAULTS;
    dice.shuffle(&mut faults);
    let count = dice.one_of([0, 0, 0, 1, 1, 1, 2]);
    let made = faults.iter().filter_map(|fault| fault(dice, plan));
    made.take(count).for_each(drop);
}

/// A boot that would fail in any wiring.
pub(super) fn hopeless_boot(dice: &mut Dice) -> Boot {
    let call = dice.one_of([
        Call::AlternativePath(NOWHERE),
        Call::Only(METRICS),
        Call::Supply(METRICS),
    ]);
    Boot {
        stages: vec![vec![vec![call]]],
        ..Boot::default()
    }
}

fn any_of<'a, T>(dice: &mut Dice, all: impl IntoIterator<Item = &'a mut T>) -> Option<&'a mut T> {
    let mut all = Vec::from_iter(all);
    dice.shuffle(&mut all);
    all.pop()
}

fn arms(boots: &mut [Boot]) -> impl Iterator<Item = &mut Vec<Call>> {
    boots.iter_mut().flat_map(|it| &mut it.stages).flatten()
}

fn forgotten_call(dice: &mut Dice, plan: &mut Plan) -> Option<()> {
    let arm = any_of(dice, arms(&mut plan.boots).filter(|it| !it.is_empty()))?;
    dice.shuffle(arm);
    arm.pop().map(drop)
}

fn wrong_argument(dice: &mut Dice, plan: &mut Plan) -> Option<()> {
    let call = dice.one_of([
        Call::AlternativePath(NOWHERE),
        Call::DescriptorFile(NOWHERE),
        Call::Alternative(plan.wiring.services[0].item),
        Call::Supply(METRICS),
    ]);
    any_of(dice, arms(&mut plan.boots))?.push(call);
    Some(())
}

fn wrong_profile(dice: &mut Dice, plan: &mut Plan) -> Option<()> {
    let wrong = Call::Profile("stagging");
    let calls = arms(&mut plan.boots).flatten();
    match any_of(dice, calls.filter(|it| matches!(it, Call::Profile(_)))) {
        Some(call) => *call = wrong,
        None if dice.chance(30) => any_of(dice, arms(&mut plan.boots))?.push(wrong),
        None => return None,
    }
    Some(())
}

fn both_alternatives(dice: &mut Dice, plan: &mut Plan) -> Option<()> {
    let port = dice.pick(&plan.wiring.ports)?;
    let [first, second] = port.alternatives?;
    let selects = |call: &Call| match call {
        Call::Alternative(it) | Call::AlternativePath(it) | Call::DescriptorFile(it) => {
            [first, second].contains(it)
        }
        _ => false,
    };

    let arms = arms(&mut plan.boots).filter(|arm| arm.iter().any(selects));
    *any_of(dice, arms)? = vec![Call::Alternative(first), Call::AlternativePath(second)];
    Some(())
}

/// Something that no bean is, or no bean is qualified as.
fn unobtainable(dice: &mut Dice, plan: &Plan) -> Wanted {
    match plan.wiring.has_caches {
        true => dice.one_of([Wanted::cache("reddis"), Wanted::cache("LRU"), CACHE.into()]),
        false => METRICS.into(),
    }
}

fn wrong_injection(dice: &mut Dice, plan: &mut Plan) -> Option<()> {
    let mut wanted = unobtainable(dice, plan);
    if dice.chance(30) {
        // A cycle, or a scope that takes a proxy.
        wanted = plan.wiring.services.last()?.item.into();
    }
    any_of(dice, &mut plan.wiring.services)?.needs.push(wanted);
    Some(())
}

fn wrong_lookup(dice: &mut Dice, plan: &mut Plan) -> Option<()> {
    let wiring = &plan.wiring;
    let mut candidates = vec![unobtainable(dice, plan); 2];
    // These fail in just the wirings that do not select, or that need a proxy.
    let alternatives = wiring.ports.iter().find_map(|it| it.alternatives);
    candidates.extend(alternatives.map(|[first, _]| Wanted::from(first)));
    let scoped = wiring.services.iter().find(|it| it.needs_proxy());
    candidates.extend(scoped.map(|it| Wanted::from(it.item)));

    let lookup = Lookup::of(dice.pick(&candidates)?);
    let lookups = &mut any_of(dice, &mut plan.boots)?.lookups;
    lookups.push(lookup);
    dice.shuffle(lookups);
    Some(())
}

/// Two branches that each select an alternative, which is ambiguous only if both do.
fn meeting_arms(plan: &mut Plan) -> Option<()> {
    let port = plan.wiring.ports.iter().find(|it| it.ordinary.len() == 1)?;
    let optional = |item| vec![vec![Call::Alternative(item)], Vec::new()];
    let stages = port.alternatives?.map(optional);

    plan.boots[0].stages.extend(stages);
    plan.wiring.services[0].needs.push(port.interface.into());
    Some(())
}
