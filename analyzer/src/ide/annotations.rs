//! What an editor shows between the lines: inlay hints and code lenses.

use std::collections::BTreeMap;

use cdi_rules::Verdict;
use cdi_rules::model::{BeanKind, Form, Location, PointId};
use ra_ap_syntax::{TextRange, TextSize};
use rustc_hash::FxHashSet;

use super::links::Target;
use super::subjects::Origin;
use super::view::{View, distinct, short_name};
use crate::{Analysis, Cancellable, FileId};

/// How many beans a hint names before it counts the rest.
const MOST_NAMES: usize = 3;

/// What an injection point gets, to show after its type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InlayHint {
    /// The end of the type.
    pub offset: TextSize,
    /// The names of the beans. Where deployments or profiles differ, `|` stands between them.
    pub label: String,
}

/// A count of users, to show above a bean or an observer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lens {
    /// Its name, where [`Analysis::references`] lists them.
    pub range: TextRange,
    /// Such as "2 injection points".
    pub title: String,
}

impl Analysis {
    /// The hints of a file, in order.
    pub fn inlay_hints(&self, file: FileId, profile: Option<&str>) -> Cancellable<Vec<InlayHint>> {
        let ranges = self.ranges(file)?;
        let mut labels = BTreeMap::<TextSize, Vec<String>>::new();
        for view in &self.views(profile)? {
            for (id, point) in view.model().points.iter() {
                if let Some(range) = ranges.get(point.location)
                    && let Some(label) = outcome(view, id)
                {
                    labels.entry(range.end()).or_default().push(label);
                }
            }
        }

        let hint = |(offset, labels)| InlayHint {
            offset,
            label: format!("→ {}", abridge(distinct::<String>(labels), " | ")),
        };
        Ok(labels.into_iter().map(hint).collect())
    }

    /// The lenses of a file, in order.
    pub fn lenses(&self, file: FileId, profile: Option<&str>) -> Cancellable<Vec<Lens>> {
        let mut users = BTreeMap::<Location, Users>::new();
        for view in &self.views(profile)? {
            count_users(view, file, &mut users);
        }

        let ranges = self.ranges(file)?;
        let lens = |(location, users): (_, Users)| {
            Some(Lens {
                range: ranges.get(location)?,
                title: users.title(),
            })
        };
        let mut lenses: Vec<_> = users.into_iter().filter_map(lens).collect();
        lenses.sort_by_key(|lens| lens.range.start());
        Ok(lenses)
    }
}

/// What a point gets, in a few words. Nothing where a diagnostic or the type says it all.
pub(super) fn outcome(view: &View, id: PointId) -> Option<String> {
    let (point, wired) = (&view.model().points[id], view.wiring().point(id));
    let name = |&bean| short_name(&view.wiring().bean(bean).label).to_owned();
    let names = || abridge(wired.beans.iter().map(name).collect(), ", ");

    match wired.verdict {
        Verdict::Inactive | Verdict::Unsatisfied | Verdict::Ambiguous => None,
        _ if point.form == Form::Event => Some(count(
            view.observers_reached(id).count(),
            "observer",
            "observers",
        )),
        _ if point.form.is_built_in() => None,
        Verdict::Resolved if wired.beans.is_empty() => Some("none".to_owned()),
        Verdict::Resolved => Some(names()),
        Verdict::Unverified(_) => Some(format!("{}?", names())),
    }
}

fn abridge(mut names: Vec<String>, separator: &str) -> String {
    if names.len() > MOST_NAMES {
        let rest = names.len() - MOST_NAMES;
        names.truncate(MOST_NAMES);
        names.push(format!("{rest} more"));
    }
    names.join(separator)
}

fn count(number: usize, one: &str, many: &str) -> String {
    match number {
        0 => format!("no {many}"),
        1 => format!("1 {one}"),
        _ => format!("{number} {many}"),
    }
}

/// The places that lead to one target, in any view.
struct Users {
    /// What those in Rust code are called, in the singular and the plural.
    noun: (&'static str, &'static str),
    origins: FxHashSet<Origin>,
}

impl Users {
    fn of(view: &View, target: Target) -> Option<Self> {
        let noun = match target {
            Target::Bean(id) => match view.model().beans[id].kind {
                BeanKind::Interceptor => ("binding", "bindings"),
                BeanKind::Decorator => return None,
                _ => ("injection point", "injection points"),
            },
            Target::Observer(_) => ("event source", "event sources"),
            Target::Stereotype(_) => return None,
        };
        Some(Self {
            noun,
            origins: FxHashSet::default(),
        })
    }

    fn title(&self) -> String {
        let entries = self
            .origins
            .iter()
            .filter(|it| matches!(it, Origin::Descriptor(_)))
            .count();
        let in_code = count(self.origins.len() - entries, self.noun.0, self.noun.1);
        match entries {
            0 => in_code,
            _ => format!(
                "{in_code}, {}",
                count(entries, "descriptor entry", "descriptor entries")
            ),
        }
    }
}

fn count_users(view: &View, file: FileId, users: &mut BTreeMap<Location, Users>) {
    let is_here = |&target: &Target| FileId::of(view.location(target)) == file;
    let here: Vec<_> = view.all_targets().filter(is_here).collect();
    if here.is_empty() {
        return;
    }

    for target in here {
        if let Some(none_yet) = Users::of(view, target) {
            users.entry(view.location(target)).or_insert(none_yet);
        }
    }
    for source in view.sources() {
        for target in view.targets(&source).into_iter().filter(is_here) {
            if let Some(users) = users.get_mut(&view.location(target)) {
                users.origins.insert(Origin::of(view, &source));
            }
        }
    }
}
