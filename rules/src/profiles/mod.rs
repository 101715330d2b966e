//! Profiles and their groups, and how to check every combination without trying each.
//!
//! `touches` tells which profiles bear on each bean, and `influence` which on each place that can
//! have a fault. `cover` then picks a few combinations that have, for each place, every choice among
//! its own profiles. The rules judge those like any other wiring.

mod cover;
mod influence;
mod touches;

use std::collections::{BTreeMap, BTreeSet};

use smol_str::SmolStr;

pub use self::cover::{Choice, Cover, MOST_COMBINATIONS};
pub use self::influence::{Influence, influences};
use crate::descriptor::Descriptor;

/// The names of some profiles.
pub type Names = BTreeSet<SmolStr>;

/// The profiles that some descriptors define. Those of one name are one profile.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Profiles {
    /// By name.
    pub groups: BTreeMap<SmolStr, Group>,
    /// Those that are in no group.
    pub ungrouped: Names,
}

/// Profiles of which exactly one is active.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Group {
    /// Its members.
    pub profiles: Names,
    /// The one that is active unless another is named.
    pub default: Option<SmolStr>,
}

impl Profiles {
    /// Where descriptors disagree on a group or a default, the first decides.
    pub fn of<'a>(descriptors: impl Iterator<Item = &'a Descriptor>) -> Self {
        let mut this = Self::default();
        for profile in descriptors.flat_map(|it| &it.profiles) {
            let name = &profile.name;
            let known = this.group_of(name).cloned();
            let Some(group) = known.or_else(|| profile.group.clone()) else {
                this.ungrouped.insert(name.clone());
                continue;
            };

            this.ungrouped.remove(name);
            let group = this.groups.entry(group).or_default();
            group.profiles.insert(name.clone());
            if profile.is_default {
                group.default.get_or_insert_with(|| name.clone());
            }
        }
        this
    }

    /// Every name.
    pub fn all(&self) -> impl Iterator<Item = &SmolStr> + Clone {
        let grouped = self.groups.values().flat_map(|it| &it.profiles);
        grouped.chain(&self.ungrouped)
    }

    /// Whether there is a profile of this name.
    pub fn has(&self, name: &str) -> bool {
        self.all().any(|it| it == name)
    }

    /// The name of the group that has `profile`.
    pub fn group_of(&self, profile: &str) -> Option<&SmolStr> {
        let mut groups = self.groups.iter();
        let (name, _) = groups.find(|(_, it)| it.profiles.contains(profile))?;
        Some(name)
    }

    /// The names in `written`, where commas part them. A name that is defined may have commas and
    /// spaces of its own.
    pub fn named(&self, written: &str) -> Names {
        let (mut names, mut rest) = (Names::new(), written);
        while !rest.is_empty() {
            let ends_a_name = |tail: &str| tail.is_empty() || tail.starts_with(',');
            let is_next = |name: &&SmolStr| rest.strip_prefix(&***name).is_some_and(ends_a_name);

            let defined = self.all().filter(is_next).map(SmolStr::len).max();
            let end = defined
                .unwrap_or_default()
                .max(rest.find(',').unwrap_or(rest.len()));
            let name = match defined == Some(end) {
                true => &rest[..end],
                false => rest[..end].trim(),
            };
            names.extend((!name.is_empty()).then(|| name.into()));
            rest = rest.get(end + 1..).unwrap_or_default();
        }
        names
    }

    /// Those that `written` names, and the default of each group of which it names none.
    pub fn active(&self, written: Option<&str>) -> Names {
        let mut names = self.named(written.unwrap_or_default());
        for group in self.groups.values() {
            if group.profiles.is_disjoint(&names) {
                names.extend(group.default.clone());
            }
        }
        names
    }

    /// What there is to choose from, as a clause.
    pub fn describe(&self) -> String {
        let groups = (self.groups.iter())
            .map(|(name, it)| format!("{} in the group `{name}`", quoted(&it.profiles)));
        let others = (!self.ungrouped.is_empty()).then(|| quoted(&self.ungrouped));
        let all: Vec<_> = groups.chain(others).collect();
        format!("the profiles are {}", all.join("; "))
    }
}

pub(crate) fn quoted<'a>(names: impl IntoIterator<Item = &'a SmolStr>) -> String {
    let all: Vec<_> = names.into_iter().map(|it| format!("`{it}`")).collect();
    all.join(", ")
}

/// A combination, for messages.
pub fn together(names: &Names) -> String {
    quoted(names).replace("`, `", "` + `")
}
