//! What the arms that lead to some code say of the wiring: a program may ask for a bean, or test the
//! name of a profile, before it counts on either.

use indexmap::IndexMap;

use super::branches::Arm;
use super::interpreter::Interpreter;
use super::trace::{Condition, Conditional};
use super::value::{AttemptId, Kind, Value};
use crate::summary::Name;

/// What a branch asks of some boots and lookups.
pub(super) struct Asking {
    pub(super) attempts: Vec<AttemptId>,
    /// The tags of the arms for their failure.
    pub(super) failing: &'static [&'static str],
}

impl Interpreter<'_> {
    /// Notes that `name` is given to a builder as that of a profile.
    pub(super) fn note_profile(&mut self, name: &Value) {
        match name.kind() {
            Kind::Unknown(subject) => self.profile_names.extend(subject),
            kind => kind
                .parts()
                .into_iter()
                .for_each(|it| self.note_profile(it)),
        }
    }

    pub(super) fn conditions(&self, path: &[Arm]) -> Vec<Condition> {
        let mut all = Vec::new();
        for &arm in path {
            let branch = self.branches.get(arm.branch);
            let tag = branch.arms[arm.index].tag.as_ref();

            if branch
                .subject
                .is_some_and(|it| self.profile_names.contains(&it))
            {
                let profile =
                    |tag: &Name, holds| Condition::Profile(tag.trim_matches('"').into(), holds);
                match tag {
                    Some(tag) => all.push(profile(tag, true)),
                    None => all.extend(self.branches.excluded_by(arm).map(|it| profile(it, false))),
                }
            }
            if let Some((asking, tag)) = self.questions.get(&arm.branch).zip(tag) {
                // Of several that fail together it is not known which does.
                let succeeds = !asking.failing.contains(&tag.as_str());
                let known =
                    (asking.attempts.iter()).filter(|_| succeeds || asking.attempts.len() == 1);
                let places = known.filter_map(|&it| self.place_of_question(it));
                all.extend(places.map(|it| Condition::Finds(it, succeeds)));
            }
        }
        all
    }

    /// The uses that are never made without a condition.
    pub(super) fn conditional(&self) -> Vec<Conditional> {
        if self.questions.is_empty() && self.profile_names.is_empty() {
            return Vec::new();
        }
        let mut all = IndexMap::<_, Vec<_>>::new();
        for it in &self.passages {
            (all.entry(it.edge).or_default()).push(self.conditions(&it.path[it.outer..]));
        }
        all.retain(|_, it| !it.contains(&Vec::new()));
        all.into_iter().collect()
    }
}
