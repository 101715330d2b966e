//! What one or more wirings say about a type or bean, ready to print.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use cdi_rules::model::Location;

use crate::output::{STRONG, one_line};

#[derive(Default)]
pub(super) struct Answer {
    pub(super) providers: String,
    /// The points that ask alike and fare alike, by their heading and the lines below them.
    pub(super) users: BTreeMap<(String, String), BTreeSet<String>>,
    /// Whether it is of note if there are none.
    pub(super) expects_users: bool,
    /// The observers, or the beans that are wrapped.
    pub(super) rest: String,
    /// Those of all that it names.
    pub(super) locations: Vec<Location>,
}

impl Answer {
    /// One deployment may have more points than another, but what both ask must fare the same.
    pub(super) fn agrees_with(&self, other: &Self) -> bool {
        let is_contradicted = |own: &Self, other: &Self| {
            own.users.keys().any(|key| {
                !other.users.contains_key(key) && other.users.keys().any(|it| it.0 == key.0)
            })
        };
        (&self.providers, &self.rest) == (&other.providers, &other.rest)
            && !is_contradicted(self, other)
            && !is_contradicted(other, self)
    }

    pub(super) fn add(&mut self, other: Self) {
        for (key, points) in other.users {
            self.users.entry(key).or_default().extend(points);
        }
        self.locations.extend(other.locations);
        self.locations.sort_unstable();
        self.locations.dedup();
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.providers)?;
        if self.users.is_empty() && self.expects_users {
            f.write_str(&heading("No injection point asks for it"))?;
        }
        for ((request, outcome), points) in &self.users {
            let points: String = points.iter().map(String::as_str).collect();
            write!(f, "{}{points}{outcome}", heading(request))?;
        }
        f.write_str(&self.rest)
    }
}

pub(super) fn heading(text: &str) -> String {
    format!("\n  {STRONG}{}{STRONG:#}\n", one_line(text))
}
