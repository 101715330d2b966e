//! Which `cfg` each token of a text stands under, told without parsing.

use std::ops::Range;

use super::tokens::Tokens;
use crate::cfg::Cfg;
use crate::limits;

/// The conditions of a text, in order.
pub(super) struct Conditions(Vec<Condition>);

struct Condition {
    cfg: Cfg,
    covered: Range<usize>,
    /// The position of the innermost condition around it.
    outer: Option<usize>,
}

impl Conditions {
    pub(super) fn new(tokens: &Tokens<'_>) -> Self {
        let mut all = Self(Vec::new());
        for at in (0..tokens.len()).filter(|&at| is_attribute(tokens, at)) {
            if let Some(cfg) = condition(tokens, at + 1) {
                let outer = all.around(at).next();
                let covered = at..end_of_subject(tokens, at);
                all.0.push(Condition {
                    cfg,
                    covered,
                    outer,
                });
            }
        }
        all
    }

    pub(super) fn at(&self, at: usize) -> Vec<Cfg> {
        self.around(at).map(|it| self.0[it].cfg.clone()).collect()
    }

    /// The positions of the conditions that cover `at`, outwards.
    fn around(&self, at: usize) -> impl Iterator<Item = usize> {
        let earlier = self.0.partition_point(|it| it.covered.start <= at);
        std::iter::successors(earlier.checked_sub(1), |&it| self.0[it].outer)
            .take(limits::NESTING)
            .filter(move |&it| self.0[it].covered.contains(&at))
    }
}

fn is_attribute(tokens: &Tokens<'_>, at: usize) -> bool {
    tokens.text(at) == "#" && tokens.text(at + 1) == "["
}

/// That of `#[cfg(..)]`, `#[test]` or `#[tokio::test]`, by its `[`.
fn condition(tokens: &Tokens<'_>, open: usize) -> Option<Cfg> {
    let path_end = tokens.find(open + 1, &["(", "="]);
    match tokens.before(path_end, 1) {
        "cfg" => predicate(tokens, path_end + 1, 0),
        "test" => Some(Cfg::flag("test")),
        _ => None,
    }
}

fn predicate(tokens: &Tokens<'_>, at: usize, depth: usize) -> Option<Cfg> {
    let name = tokens.word(at).filter(|_| depth < limits::NESTING)?;
    if tokens.text(at + 1) == "=" {
        let value = tokens.text(at + 2).strip_prefix('"')?.strip_suffix('"')?;
        return Some(Cfg::Atom((name.into(), Some(value.into()))));
    }
    if tokens.text(at + 1) != "(" {
        return Some(Cfg::flag(name));
    }

    let (mut parts, mut next) = (Vec::new(), at + 2);
    while next < tokens.partner(at + 1) {
        parts.push(predicate(tokens, next, depth + 1)?);
        next = tokens.find(next, &[","]) + 1;
    }
    match name {
        "all" => Some(Cfg::All(parts.into())),
        "any" => Some(Cfg::Any(parts.into())),
        "not" => Some(Cfg::Not(Box::new(parts.pop()?))),
        _ => None,
    }
}

/// The end of the item, statement, arm or element that the attribute at `attribute` is on.
fn end_of_subject(tokens: &Tokens<'_>, attribute: usize) -> usize {
    let mut at = attribute;
    while is_attribute(tokens, at) {
        at = tokens.partner(at + 1) + 1;
    }
    if tokens.text(at) == "pub" {
        at = tokens.arguments_of(at).map_or(at, |it| tokens.partner(it)) + 1;
    }

    let ends: &[_] = match (tokens.text(at), tokens.text(at + 2)) {
        ("let" | "use" | "static", _) | ("const", ":") => &[";"],
        ("fn" | "async" | "const" | "unsafe" | "extern" | "impl" | "trait" | "struct", _) => {
            &[";", "{"]
        }
        _ => &[";", "{", ","],
    };
    // In `cfg_if!`, the `else` is no part of what the condition is on.
    let takes_else = tokens.before(attribute, 1) != "if";

    loop {
        let end = tokens.find(at, ends);
        if tokens.text(end) != "{" {
            return end;
        }
        at = tokens.partner(end) + 1;
        match tokens.text(at) {
            "=" | "." => {}
            "else" if takes_else => {}
            _ => return at,
        }
    }
}
