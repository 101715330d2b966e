//! What one side makes of a wiring, and the line in which the harness reports it.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Context;

pub(super) type Names = BTreeSet<String>;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Verdict {
    /// Our error codes or, from Weld, the numbers of its messages.
    pub(super) problems: Names,
    /// Missing if this side gave up before it resolved anything.
    pub(super) resolution: Option<Resolution>,
    /// What the calls of `Main` passed through. It means nothing where there are problems.
    pub(super) calls: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Resolution {
    /// The enabled struct beans and producers, by their paths within the wiring.
    pub(super) beans: BTreeMap<String, EnabledBean>,
    /// The injection points that are validated, by name.
    pub(super) points: BTreeMap<String, ResolvedPoint>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct EnabledBean {
    /// Without the `Scoped` at its end.
    pub(super) scope: String,
    pub(super) name: Option<String>,
    pub(super) wrappers: Names,
    pub(super) disposer: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct ResolvedPoint {
    /// Those that are left when alternatives have had their say.
    pub(super) beans: Names,
    pub(super) is_unproxyable: bool,
}

impl Verdict {
    /// Reads `problems`, or `problems|bean/scope/name/wrappers/disposer ..|point=beans ..|calls`.
    pub(super) fn parse(line: &str) -> anyhow::Result<Self> {
        let read = || match line.split('|').collect::<Vec<_>>()[..] {
            [problems] if !problems.is_empty() => Some(Self {
                problems: names(problems, ' '),
                ..Self::default()
            }),
            [problems, beans, points, calls] => Some(Self {
                problems: names(problems, ' '),
                resolution: Some(Resolution {
                    beans: beans.split_whitespace().map(bean).collect::<Option<_>>()?,
                    points: points
                        .split_whitespace()
                        .map(point)
                        .collect::<Option<_>>()?,
                }),
                calls: Some(calls.to_owned()),
            }),
            _ => None,
        };
        read().with_context(|| format!("this is no verdict of Weld's: {line:?}"))
    }
}

fn names(list: &str, separator: char) -> Names {
    list.split_terminator(separator)
        .map(str::to_owned)
        .collect()
}

fn bean(text: &str) -> Option<(String, EnabledBean)> {
    let [label, scope, name, wrappers, disposer] = text.split('/').collect::<Vec<_>>()[..] else {
        return None;
    };
    let bean = EnabledBean {
        scope: scope.to_owned(),
        name: (!name.is_empty()).then(|| name.to_owned()),
        wrappers: names(wrappers, '+'),
        disposer: (!disposer.is_empty()).then(|| disposer.to_owned()),
    };
    Some((label.to_owned(), bean))
}

fn point(text: &str) -> Option<(String, ResolvedPoint)> {
    let (name, beans) = text.split_once('=')?;
    let point = ResolvedPoint {
        beans: names(beans.trim_end_matches('!'), '+'),
        is_unproxyable: beans.ends_with('!'),
    };
    Some((name.to_owned(), point))
}
