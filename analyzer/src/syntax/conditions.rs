//! Which `cfg` each token of a text stands under, told without parsing.

use std::ops::Range;

use super::tokens::Tokens;
use crate::cfg::Cfg;
use crate::limits;

/// The conditions of a text, each with the tokens that it covers.
pub(super) struct Conditions(Vec<(Range<usize>, Cfg)>);

impl Conditions {
    pub(super) fn new(tokens: &Tokens<'_>) -> Self {
        let attributes = (0..tokens.len()).filter(|&at| is_attribute(tokens, at));
        let covering = attributes.filter_map(|at| {
            let cfg = condition(tokens, at + 1)?;
            Some((at..end_of_subject(tokens, at), cfg))
        });
        Self(covering.collect())
    }

    pub(super) fn at(&self, at: usize) -> Vec<Cfg> {
        let covering = self.0.iter().filter(|(range, _)| range.contains(&at));
        covering.map(|(_, cfg)| cfg.clone()).collect()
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
