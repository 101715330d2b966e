//! The game of one visitor.

use std::cmp::Ordering;
use std::sync::Mutex;

use cdi::prelude::*;
use serde::{Deserialize, Serialize};

use crate::numbers::{MaxGuesses, MaxNumber, Random};

/// The session saves `round`, and the template reads it as `game.round`. The other fields are
/// injected afresh wherever the session is activated.
#[bean(scope = SessionScoped, serializable, named)]
pub(crate) struct Game {
    #[inject(MaxNumber)]
    max_number: u32,
    #[inject(MaxGuesses)]
    max_guesses: u32,
    #[inject(Random)]
    random: Current<u32>,
    round: Mutex<Round>,
}

#[derive(Default, Serialize, Deserialize)]
struct Round {
    secret: u32,
    lowest: u32,
    highest: u32,
    guesses_left: u32,
    guesses: Vec<Guess>,
    is_over: bool,
}

#[derive(Serialize, Deserialize)]
struct Guess {
    number: u32,
    verdict: Verdict,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Verdict {
    Low,
    High,
    Right,
}

/// A guess that cannot be right, and so costs nothing.
pub(crate) struct OutOfRange;

#[bean]
impl Game {
    #[post_construct]
    pub(crate) fn restart(&self) {
        *self.round.lock().unwrap() = Round {
            secret: *self.random.get(),
            lowest: 1,
            highest: self.max_number,
            guesses_left: self.max_guesses,
            ..Round::default()
        };
    }

    pub(crate) fn guess(&self, number: u32) -> Result<(), OutOfRange> {
        let mut round = self.round.lock().unwrap();
        if round.is_over {
            return Ok(());
        }
        if !(round.lowest..=round.highest).contains(&number) {
            return Err(OutOfRange);
        }

        let (verdict, lowest, highest) = match number.cmp(&round.secret) {
            Ordering::Less => (Verdict::Low, number + 1, round.highest),
            Ordering::Greater => (Verdict::High, round.lowest, number - 1),
            Ordering::Equal => (Verdict::Right, number, number),
        };
        (round.lowest, round.highest) = (lowest, highest);
        round.guesses.push(Guess { number, verdict });
        round.guesses_left -= 1;
        round.is_over = number == round.secret || round.guesses_left == 0;
        Ok(())
    }
}
