//! What a program declares, boots and looks up, apart from how it is written.
//!
//! A plan is made sound and then perhaps spoiled. It expects nothing: only a run tells its faults.

mod boots;
mod faults;
mod wiring;

pub(super) use self::wiring::{BACKEND, CACHES, Item, LEGACY, METRICS, MODULES, PROFILES};
pub(super) use self::wiring::{Port, Wanted, Wiring};
use crate::dice::Dice;

pub(super) struct Plan {
    pub(super) wiring: Wiring,
    pub(super) boots: Vec<Boot>,
    /// A faulty boot in a function that nothing calls.
    pub(super) unreached: Option<Boot>,
}

#[derive(Default)]
pub(super) struct Boot {
    pub(super) stages: Vec<Stage>,
    pub(super) lookups: Vec<Lookup>,
}

/// The calls on the builder in each arm of one branch. With a single arm there is no branch.
pub(super) type Stage = Vec<Vec<Call>>;

#[derive(Clone)]
pub(super) enum Call {
    Alternative(Item),
    AlternativePath(Item),
    /// Of a file that selects this alternative.
    DescriptorFile(Item),
    Mock(Port),
    Only(Item),
    Profile(&'static str),
    Scan(String),
    Supply(Item),
}

pub(super) struct Lookup {
    pub(super) wanted: Wanted,
    /// Whether it asks for a `Current`, which needs no proxy.
    pub(super) is_current: bool,
    /// Whether its failure is handled.
    pub(super) is_question: bool,
}

impl Plan {
    pub(super) fn new(dice: &mut Dice) -> Self {
        let wiring = Wiring::new(dice);
        let count = dice.one_of([1, 1, 1, 1, 1, 1, 2, 2, 3]);
        let boots = (0..count).map(|_| boots::sound(dice, &wiring, count == 1));

        let mut plan = Self {
            boots: boots.collect(),
            unreached: dice.maybe(15, faults::hopeless_boot),
            wiring,
        };
        faults::spoil(dice, &mut plan);
        plan
    }

    pub(super) fn has_branches(&self) -> bool {
        let mut stages = self.boots.iter().flat_map(|it| &it.stages);
        stages.any(|arms| arms.len() > 1)
    }
}

impl Boot {
    fn calls(&self) -> impl Iterator<Item = &Call> {
        self.stages.iter().flatten().flatten()
    }

    /// Whether it may leave beans out.
    pub(super) fn is_partial(&self) -> bool {
        self.calls()
            .any(|it| matches!(it, Call::Only(_) | Call::Scan(_)))
    }
}

impl Lookup {
    fn of(wanted: impl Into<Wanted>) -> Self {
        Self {
            wanted: wanted.into(),
            is_current: false,
            is_question: false,
        }
    }
}
