//! Boots that succeed on each way through their branches, and lookups that succeed after them.
//!
//! No two branches bear on the same bean, so that a fault in one does not depend on the other.

use super::{Boot, Call, Lookup, METRICS, MODULES, PROFILES, Port, Stage, Wiring};
use crate::dice::Dice;

pub(super) fn sound(dice: &mut Dice, wiring: &Wiring, is_alone: bool) -> Boot {
    let is_partial = wiring.has_legacy || dice.chance(15);
    // Leaving beans out bears on all of them.
    let mut branches = Branches(if is_alone && !is_partial { 2 } else { 1 });
    let mut boot = Boot {
        stages: Vec::new(),
        lookups: lookups(dice, wiring, is_partial),
    };

    if is_partial {
        let mut arms = vec![narrowing(dice, wiring, &boot.lookups)];
        if !wiring.has_legacy {
            arms.resize(branches.arms(dice, 50).min(2), Vec::new());
        }
        boot.stages.push(arms);
    }
    for port in &wiring.ports {
        let stages = choices(dice, wiring, port, &mut branches);
        boot.stages.extend(stages);
    }
    for &item in &wiring.supplied {
        let arms = branches.arms(dice, 15);
        boot.stages.push(vec![vec![Call::Supply(item)]; arms]);
    }

    dice.shuffle(&mut boot.stages);
    boot
}

/// How many more a boot may have.
struct Branches(u32);

impl Branches {
    /// The number of arms of the next stage.
    fn arms(&mut self, dice: &mut Dice, percent: u32) -> usize {
        if self.0 == 0 || !dice.chance(percent) {
            return 1;
        }
        self.0 -= 1;
        dice.one_of([2, 2, 2, 3])
    }
}

fn choices(dice: &mut Dice, wiring: &Wiring, port: &Port, branches: &mut Branches) -> Vec<Stage> {
    let is_optional = port.ordinary.len() == 1;
    if is_optional && dice.chance(35) {
        return Vec::new();
    }

    let is_profiled = wiring.profiled.as_ref() == Some(port);
    let choice = |dice: &mut Dice, index: usize| match port.alternatives {
        _ if is_profiled => Call::Profile(PROFILES[index % 2]),
        Some(alternatives) if dice.chance(80) => {
            let (by_type, by_path) = (Call::Alternative, Call::AlternativePath);
            let calls = [by_type, by_type, by_path, by_path, Call::DescriptorFile];
            dice.one_of(calls)(alternatives[index % 2])
        }
        _ => Call::Mock(port.clone()),
    };

    let first = dice.one_of([0, 1]);
    let arms = (0..branches.arms(dice, 45)).map(|arm| {
        let is_empty = is_optional && arm > 0 && dice.chance(60);
        Vec::from_iter((!is_empty).then(|| choice(dice, first + arm)))
    });
    let mut stages = vec![arms.collect()];

    // Whichever comes later replaces the other.
    if is_profiled && dice.chance(15) {
        stages.push(vec![vec![choice(dice, first + 1)]]);
    }
    stages
}

/// Calls that leave out the legacy bean, and keep what `lookups` insist on.
fn narrowing(dice: &mut Dice, wiring: &Wiring, lookups: &[Lookup]) -> Vec<Call> {
    // A scan of modules would miss the descriptor, which the crate's root loads.
    if wiring.profiled.is_none() && dice.chance(50) {
        let modules = MODULES
            .iter()
            .filter(|it| !["legacy", "domain"].contains(it));
        return modules.map(|it| Call::Scan(format!("app::{it}"))).collect();
    }
    if !wiring.has_legacy && dice.chance(15) {
        return vec![Call::Scan("app".to_owned())];
    }

    let services = wiring.services.iter().map(|it| it.item);
    let roots = services.filter(|&item| lookups.iter().any(|it| it.wanted.item == item));
    roots.map(Call::Only).collect()
}

fn lookups(dice: &mut Dice, wiring: &Wiring, is_partial: bool) -> Vec<Lookup> {
    let services = wiring.services.iter().map(|service| Lookup {
        is_current: service.needs_proxy() || dice.chance(10),
        ..Lookup::of(service.item)
    });
    let mut lookups: Vec<_> = services.collect();
    if !is_partial {
        lookups.extend(wiring.offers().into_iter().map(Lookup::of));
    }
    dice.shuffle(&mut lookups);
    lookups.truncate(dice.one_of([1, 2, 2, 3]));

    if dice.chance(35) {
        let wanted = dice.one_of([METRICS, METRICS, wiring.ports[0].interface]);
        lookups.push(Lookup {
            is_question: true,
            ..Lookup::of(wanted)
        });
        dice.shuffle(&mut lookups);
    }
    lookups
}
