//! The tokens of a text as a list, for the few questions that look both ways from a word.

use std::ops::Range;

use smol_str::SmolStr;

use super::scan::{Lexeme, Scanner, Token};
use crate::limits;

/// The segments of a path, without generic arguments. `_` stands for a leading `<T as Trait>`.
pub(crate) type Segments = Box<[SmolStr]>;

/// Positions count tokens. Any position may be asked about; outside the text there is nothing.
pub(super) struct Tokens<'t> {
    text: &'t str,
    all: Vec<Token>,
    /// For a bracket the position of its other half, and for anything else its own.
    partners: Vec<usize>,
}

impl<'t> Tokens<'t> {
    pub(super) fn new(text: &'t str) -> Self {
        let all: Vec<_> = Scanner::new(text).code().collect();
        let mut partners: Vec<_> = (0..all.len()).collect();
        let mut open = Vec::new();

        for (at, token) in all.iter().enumerate() {
            match token.lexeme {
                Lexeme::Open(_) => open.push(at),
                Lexeme::Close(_) => partners.swap(at, open.pop().unwrap_or(at)),
                _ => {}
            }
        }
        Self {
            text,
            all,
            partners,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    /// The position of the token that starts at `offset` of the text.
    pub(super) fn position(&self, offset: usize) -> usize {
        self.all.partition_point(|token| token.start < offset)
    }

    pub(super) fn text(&self, at: usize) -> &'t str {
        self.all.get(at).map_or("", |it| &self.text[it.range()])
    }

    /// The text of the token `steps` before `at`.
    pub(super) fn before(&self, at: usize, steps: usize) -> &'t str {
        self.text(at.wrapping_sub(steps))
    }

    pub(super) fn word(&self, at: usize) -> Option<&'t str> {
        (self.all.get(at)?.lexeme == Lexeme::Word).then(|| self.text(at))
    }

    pub(super) fn partner(&self, at: usize) -> usize {
        self.partners.get(at).copied().unwrap_or(at)
    }

    /// Whether the word at `at` names a field or method.
    pub(super) fn is_member(&self, at: usize) -> bool {
        self.before(at, 1) == "." && self.before(at, 2) != "."
    }

    /// Whether `=` follows the word at `at`, and is no part of `==` or `=>`.
    pub(super) fn is_assigned(&self, at: usize) -> bool {
        self.text(at + 1) == "=" && !matches!(self.text(at + 2), "=" | ">")
    }

    /// The first of `ends` from `at` on that is in no further bracket, or else the bracket that
    /// closes around `at`.
    pub(super) fn find(&self, mut at: usize, ends: &[&str]) -> usize {
        while at < self.len() && !ends.contains(&self.text(at)) && self.partner(at) >= at {
            at = self.partner(at) + 1;
        }
        at
    }

    /// The path whose last segment is at `at`.
    pub(super) fn path_to(&self, mut at: usize) -> Segments {
        let mut segments = vec![SmolStr::from(self.text(at).trim_start_matches("r#"))];

        while self.before(at, 1) == "::" && segments.len() < limits::NESTING {
            let end = at.wrapping_sub(2);
            at = self.before_turbofish(end);
            match self.word(at) {
                Some("use" | "return" | "in" | "match" | "if" | "for" | "mut") => break,
                Some(segment) => segments.push(segment.trim_start_matches("r#").into()),
                None => {
                    segments.extend((self.text(end) == ">").then(|| "_".into()));
                    break;
                }
            }
        }
        segments.into_iter().rev().collect()
    }

    /// The paths in `range` whose last segment passes `test`.
    pub(super) fn paths_in(
        &self,
        range: Range<usize>,
        test: impl Fn(&str) -> bool,
    ) -> impl Iterator<Item = Segments> {
        range
            .filter(move |&at| self.word(at).is_some_and(&test) && self.text(at + 1) != "::")
            .map(|at| self.path_to(at))
    }

    /// The token before the `::<..>` that ends at `end`, or `end` if none does.
    pub(super) fn before_turbofish(&self, end: usize) -> usize {
        let backwards = (0..=end).rev();
        let start = (self.text(end) == ">").then(|| self.other_angle(backwards));
        match start.flatten() {
            Some(start) if self.before(start, 1) == "::" => start.wrapping_sub(2),
            _ => end,
        }
    }

    /// The `(` of the arguments, if the word at `at` is called.
    pub(super) fn arguments_of(&self, at: usize) -> Option<usize> {
        let open = match (self.text(at + 1), self.text(at + 2)) {
            ("::", "<") => self.other_angle(at + 2..self.len())? + 1,
            _ => at + 1,
        };
        (self.text(open) == "(").then_some(open)
    }

    /// The `(` of the parameters, if the word at `at` is the name in a function's header.
    pub(super) fn parameters_of(&self, at: usize) -> Option<usize> {
        self.word(at)?;
        let open = match self.text(at + 1) {
            "<" => self.other_angle(at + 1..self.len())? + 1,
            _ => at + 1,
        };
        (self.text(open) == "(").then_some(open)
    }

    /// The angle bracket among `positions` that balances the first.
    fn other_angle(&self, positions: impl Iterator<Item = usize>) -> Option<usize> {
        let mut depth = 0_isize;
        positions.take(limits::NESTING).find(|&at| {
            match self.text(at) {
                "<" => depth += 1,
                ">" if self.before(at, 1) != "-" => depth -= 1,
                _ => {}
            }
            depth == 0
        })
    }
}

/// Whether `word` is spelled as types are.
pub(crate) fn is_capitalized(word: &str) -> bool {
    word.starts_with(char::is_uppercase)
}
