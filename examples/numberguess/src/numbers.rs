//! Three beans of type `u32`, which qualifiers tell apart.

use cdi::prelude::*;

#[qualifier]
pub(crate) struct MaxNumber;

#[qualifier]
pub(crate) struct MaxGuesses;

#[qualifier]
pub(crate) struct Random;

#[produces(qualifiers(MaxNumber), name = "max_number")]
const MAX_NUMBER: u32 = 100;

#[produces(qualifiers(MaxGuesses))]
const MAX_GUESSES: u32 = 10;

/// It is dependent, so it runs each time that a number is asked for.
#[produces(qualifiers(Random))]
fn random(#[inject(MaxNumber)] max: u32) -> u32 {
    fastrand::u32(1..=max)
}
