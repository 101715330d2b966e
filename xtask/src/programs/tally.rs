//! Counts programs by how they ran and how they were judged.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::judge::{Kind, Remark, Run};

#[derive(Default)]
pub(super) struct Tally {
    pub(super) programs: usize,
    /// Those of which no run fails.
    pub(super) sound: usize,
    runs: usize,
    /// How many programs fail with each code.
    pub(super) codes: BTreeMap<String, usize>,
    kinds: BTreeMap<Kind, usize>,
}

impl Kind {
    const ALL: [Self; 6] = [
        Self::FalseError,
        Self::SilentMiss,
        Self::WrongBean,
        Self::NoVerdict,
        Self::Doubt,
        Self::Hidden,
    ];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::FalseError => "false error",
            Self::SilentMiss => "silent miss",
            Self::WrongBean => "wrong bean",
            Self::NoVerdict => "no verdict",
            Self::Doubt => "doubt",
            Self::Hidden => "error behind a failed boot",
        }
    }

    /// How many of so many `programs` may have it.
    fn allowance(self, programs: usize) -> usize {
        match self {
            Self::FalseError | Self::SilentMiss | Self::WrongBean | Self::NoVerdict => 0,
            Self::Doubt => programs / 100,
            Self::Hidden => programs,
        }
    }
}

impl Tally {
    pub(super) fn add(&mut self, runs: &[Run], remarks: &[Remark]) {
        self.programs += 1;
        self.sound += usize::from(!runs.iter().any(Run::has_failed));
        self.runs += runs.len();

        for code in BTreeSet::from_iter(runs.iter().flat_map(|it| &it.codes)) {
            *self.codes.entry(code.clone()).or_default() += 1;
        }
        for kind in BTreeSet::from_iter(remarks.iter().map(|it| it.0)) {
            *self.kinds.entry(kind).or_default() += 1;
        }
    }

    pub(super) fn meets_target(&self) -> bool {
        let mut kinds = self.kinds.iter();
        kinds.all(|(kind, &count)| count <= kind.allowance(self.programs))
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            programs,
            sound,
            runs,
            ..
        } = self;
        writeln!(f, "{programs} programs in {runs} runs; {sound} never fail")?;
        for (code, count) in &self.codes {
            writeln!(f, "{count:6} fail with {code}")?;
        }

        writeln!(f, "programs by what the analyzer made of them:")?;
        for kind in Kind::ALL {
            let count = self.kinds.get(&kind).copied().unwrap_or_default();
            let is_too_many = count > kind.allowance(*programs);
            let mark = if is_too_many { " (too many)" } else { "" };
            writeln!(f, "{count:6} {}{mark}", kind.name())?;
        }
        Ok(())
    }
}
