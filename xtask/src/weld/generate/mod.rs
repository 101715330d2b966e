//! Random wirings. The same seed and number always give the same one.
//!
//! Nothing here asks the rules: a generator that did would avoid just what they get wrong.

mod beans;
mod estimate;
mod members;
mod points;
mod values;
mod wrappers;

use super::tidy::tidy;
use super::wiring::Wiring;
use crate::dice::Dice;

pub(super) fn generate(seed: u64, number: u32) -> Wiring {
    let dice = &mut Dice::new(seed, number);
    let mut wiring = Wiring {
        number,
        ..Wiring::default()
    };
    wiring.descriptor.is_xml = dice.chance(40);

    wrappers::add(dice, &mut wiring);
    beans::add(dice, &mut wiring);
    members::add(dice, &mut wiring);
    beans::select_and_exclude(dice, &mut wiring);
    tidy(&mut wiring);

    points::add(dice, &mut wiring);
    tidy(&mut wiring);
    wiring
}
