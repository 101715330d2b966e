//! Which parameter or pattern a word stands for, told without parsing.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::tokens::{Tokens, is_capitalized};
use crate::limits;

/// How many bindings of one name are tried for a word.
const MOST_BINDINGS: usize = 1024;

/// A name that a function binds.
pub(super) struct Binding {
    /// Where the name stands.
    pub(super) at: usize,
    pub(super) pattern: Range<usize>,
    /// Empty if none is written.
    pub(super) ty: Range<usize>,
    pub(super) source: Source,
    pub(super) scope: Range<usize>,
}

/// Where a bound value comes from.
#[derive(Clone)]
pub(super) enum Source {
    Expression(Range<usize>),
    /// Whatever is given the closure that starts here.
    Closure(usize),
    Elsewhere,
}

/// The bindings of a text, by name.
#[derive(Default)]
pub(super) struct Bindings<'t>(FxHashMap<&'t str, Vec<Binding>>);

impl<'t> Bindings<'t> {
    pub(super) fn new(tokens: &Tokens<'t>) -> Self {
        let mut reader = Reader {
            tokens,
            found: Self::default(),
            open: Vec::new(),
            scrutinees: FxHashMap::default(),
        };
        (0..tokens.len()).for_each(|at| reader.step(at));

        for bindings in reader.found.0.values_mut() {
            bindings.sort_by_key(|it| it.at);
        }
        reader.found
    }

    /// The binding that the word `name` at `at` makes, or else the nearest that is in scope there.
    pub(super) fn of(&self, name: &str, at: usize) -> Option<&Binding> {
        let all = self.0.get(name)?;
        let earlier = &all[..all.partition_point(|it| it.at <= at)];
        let mut nearest = earlier.iter().rev().take(MOST_BINDINGS);
        nearest.find(|it| it.at == at || it.scope.contains(&at))
    }
}

struct Reader<'a, 't> {
    tokens: &'a Tokens<'t>,
    found: Bindings<'t>,
    /// The brackets around the current token.
    open: Vec<usize>,
    /// What each `match` is on, by the brace of its arms.
    scrutinees: FxHashMap<usize, Range<usize>>,
}

impl Reader<'_, '_> {
    fn step(&mut self, at: usize) {
        let tokens = self.tokens;
        match tokens.text(at) {
            _ if tokens.partner(at) > at => self.open.push(at),
            _ if tokens.partner(at) < at => drop(self.open.pop()),
            "let" => self.local(at),
            "for" => self.for_loop(at),
            "fn" => self.function(at),
            "|" if starts_closure(tokens, at) => self.closure(at),
            "=" if tokens.text(at + 1) == ">" => self.arm(at),
            "match" => {
                let arms = tokens.find(at, &["{", ";"]);
                self.scrutinees.insert(arms, at + 1..arms);
            }
            _ => {}
        }
    }

    fn local(&mut self, at: usize) {
        let tokens = self.tokens;
        let equals = tokens.find(at, &["=", ";"]);

        let (end, scope) = if matches!(tokens.before(at, 1), "if" | "while" | "&") {
            let block = tokens.find(equals, &["{", ";"]);
            let end = tokens.find(equals, &["{", ";", "let"]);
            (end, end..tokens.partner(block))
        } else {
            let end = tokens.find(equals, &[";"]);
            let block = self.open.last().map(|&it| tokens.partner(it));
            (end, end..block.unwrap_or(tokens.len()))
        };

        let source = match equals + 1 < end {
            true => Source::Expression(equals + 1..end),
            false => Source::Elsewhere,
        };
        self.bind(at + 1..equals, &source, &scope);
    }

    fn for_loop(&mut self, at: usize) {
        let keyword = self.tokens.find(at + 1, &["in", ";", "for", "fn"]);
        if self.tokens.text(keyword) == "in" {
            let body = self.tokens.find(keyword, &["{", ";"]);
            let source = Source::Expression(keyword + 1..body);
            self.bind(at + 1..keyword, &source, &(body..self.tokens.partner(body)));
        }
    }

    fn function(&mut self, at: usize) {
        let tokens = self.tokens;
        let Some(open) = tokens.parameters_of(at + 1) else {
            return;
        };
        let body = tokens.find(open, &["{", ";"]);
        let scope = body..tokens.partner(body);
        self.parameters(open + 1..tokens.partner(open), &Source::Elsewhere, &scope);
    }

    fn closure(&mut self, at: usize) {
        let bar = self.tokens.find(at + 1, &["|", ";"]);
        let scope = bar..self.tokens.find(bar, &[",", ";"]);
        if self.tokens.text(bar) == "|" {
            self.parameters(at + 1..bar, &Source::Closure(at), &scope);
        }
    }

    fn arm(&mut self, arrow: usize) {
        let tokens = self.tokens;
        let Some(scrutinee) = self.open.last().and_then(|it| self.scrutinees.get(it)) else {
            return;
        };
        let source = Source::Expression(scrutinee.clone());

        let start = arm_start(tokens, arrow);
        let guard = tokens.find(start, &["if", "="]).min(arrow);
        let end = match tokens.text(arrow + 2) {
            "{" => tokens.partner(arrow + 2),
            _ => tokens.find(arrow, &[","]),
        };
        self.bind(start..guard, &source, &(guard..end));
    }

    fn parameters(&mut self, list: Range<usize>, source: &Source, scope: &Range<usize>) {
        let mut start = list.start;
        while start < list.end {
            let end = parameter_end(self.tokens, start..list.end);
            self.bind(start..end, source, scope);
            start = end + 1;
        }
    }

    /// Binds the names of `pattern` or `pattern: Type`.
    fn bind(&mut self, written: Range<usize>, source: &Source, scope: &Range<usize>) {
        let tokens = self.tokens;
        let colon = tokens.find(written.start, &[":", "=", ";", ",", "|"]);
        let (pattern, ty) = match colon < written.end && tokens.text(colon) == ":" {
            true => (written.start..colon, colon + 1..written.end),
            false => (written, 0..0),
        };

        let names = pattern.clone().take(limits::NESTING);
        for at in names.filter(|&at| is_bound_name(tokens, &pattern, at)) {
            let bindings = self.found.0.entry(tokens.text(at)).or_default();
            bindings.push(Binding {
                at,
                pattern: pattern.clone(),
                ty: ty.clone(),
                source: source.clone(),
                scope: scope.clone(),
            });
        }
    }
}

/// Whether the `|` at `at` stands where an expression starts, and so is no operator.
fn starts_closure(tokens: &Tokens<'_>, at: usize) -> bool {
    match tokens.before(at, 1) {
        ">" => tokens.before(at, 2) == "=",
        "(" | "[" | "{" | "," | ";" | "=" | ":" | "&" | "move" | "async" | "return" => true,
        _ => false,
    }
}

fn arm_start(tokens: &Tokens<'_>, arrow: usize) -> usize {
    let mut start = arrow;
    for _ in 0..limits::NESTING {
        let last = start - 1;
        let first = tokens.partner(last);
        let ends_arm = tokens.text(last) == "}" && !is_capitalized(tokens.before(first, 1));
        if first > last || first == 0 || ends_arm || tokens.text(last) == "," {
            break;
        }
        start = first;
    }
    start
}

/// The comma after the first parameter in `list`, or the end of that.
fn parameter_end(tokens: &Tokens<'_>, list: Range<usize>) -> usize {
    let (mut at, mut angles) = (list.start, 0_isize);
    while at < list.end && (angles > 0 || tokens.text(at) != ",") {
        match tokens.text(at) {
            "<" => angles += 1,
            ">" if tokens.before(at, 1) != "-" => angles -= 1,
            _ => {}
        }
        at = tokens.partner(at).max(at) + 1;
    }
    at
}

fn is_bound_name(tokens: &Tokens<'_>, pattern: &Range<usize>, at: usize) -> bool {
    let is_name = |word: &str| !is_capitalized(word) && !matches!(word, "mut" | "ref" | "self");
    let is_field = tokens.text(at + 1) == ":" && at + 1 < pattern.end;
    let is_in_path =
        tokens.before(at, 1) == "::" || matches!(tokens.text(at + 1), "::" | "(" | "!");
    tokens.word(at).is_some_and(is_name) && !is_field && !is_in_path
}
