//! Balances the brackets of a half-typed file, going by indentation.
//!
//! Without this, one missing `}` would put every later item inside the item being typed.

use ra_ap_syntax::{TextRange, TextSize};

use super::scan::{Lexeme, Scanner, Token};

/// The words that can begin a line which starts an item.
const ITEM_STARTS: &[&str] = &[
    "#",
    "async",
    "const",
    "enum",
    "fn",
    "impl",
    "macro_rules",
    "mod",
    "pub",
    "static",
    "struct",
    "trait",
    "type",
    "use",
];

/// A text whose brackets are balanced.
pub(crate) struct Repaired {
    pub(crate) text: String,
    /// The offsets, in `text`, of the bytes that were added, in order.
    added: Vec<usize>,
}

struct Opener {
    bracket: u8,
    /// The indentation of its line.
    indent: usize,
}

impl Repaired {
    pub(crate) fn new(source: &str) -> Self {
        let has_open_literal = Scanner::new(source).any(|it| it.lexeme == Lexeme::Unterminated);
        let mut repairer = Repairer {
            source,
            repaired: Self {
                text: String::with_capacity(source.len()),
                added: Vec::new(),
            },
            copied: 0,
            open: Vec::new(),
            indent: 0,
        };

        let mut scanner = Scanner::new(source);
        while let Some(token) = scanner.next() {
            // The quote that is missing need not be the last, so no string is trusted to span lines.
            let line_end = || source[token.range()].find('\n').map(|at| token.start + at);
            let cut = match token.lexeme {
                Lexeme::Unterminated => Some(line_end().unwrap_or(token.end)),
                Lexeme::Literal if has_open_literal => line_end(),
                _ => None,
            };
            match cut {
                Some(end) => {
                    repairer.blank(token.start, end);
                    scanner.resume_at(end);
                }
                None => repairer.step(token),
            }
        }
        repairer.finish()
    }

    /// Where `range` of the repaired text lies in the source.
    pub(crate) fn source_range(&self, range: TextRange) -> TextRange {
        let map = |offset: TextSize| {
            let added = self.added.partition_point(|&at| at < usize::from(offset));
            offset - TextSize::new(added as u32)
        };
        TextRange::new(map(range.start()), map(range.end()))
    }
}

struct Repairer<'t> {
    source: &'t str,
    repaired: Repaired,
    /// How much of the source has been dealt with.
    copied: usize,
    open: Vec<Opener>,
    indent: usize,
}

impl Repairer<'_> {
    fn step(&mut self, token: Token) {
        let gap = &self.source[self.copied..token.start];
        if let Some(newline) = gap.rfind('\n') {
            self.indent = gap.len() - newline - 1;
            self.start_line(token);
        }

        match token.lexeme {
            Lexeme::Open(bracket) => self.open.push(Opener {
                bracket,
                indent: self.indent,
            }),
            Lexeme::Close(bracket) => {
                let mut nearest = self.open.iter().rev().take(8);
                let Some(unclosed) = nearest.position(|it| it.bracket == bracket) else {
                    return self.blank(token.start, token.end);
                };
                (0..unclosed).for_each(|_| self.close_one());
                self.open.pop();
            }
            _ => {}
        }
        self.copy_to(token.end);
    }

    /// Closes what the indentation of a line that starts with `token` shows to have ended.
    fn start_line(&mut self, token: Token) {
        let ended_from = match token.lexeme {
            Lexeme::Close(_) => self.indent + 1,
            _ if ITEM_STARTS.contains(&&self.source[token.range()]) => self.indent,
            _ => return,
        };

        let has_ended = |opener: &Opener| opener.indent >= ended_from;
        if self.open.last().is_some_and(has_ended) {
            // The closer must not end up in a line comment.
            self.add('\n');
        }
        while self.open.last().is_some_and(has_ended) {
            self.close_one();
        }
    }

    fn close_one(&mut self) {
        match self.open.pop().map(|opener| opener.bracket) {
            Some(b'(') => self.add(')'),
            Some(b'[') => self.add(']'),
            Some(_) => self.add('}'),
            None => {}
        }
    }

    fn add(&mut self, character: char) {
        self.repaired.added.push(self.repaired.text.len());
        self.repaired.text.push(character);
    }

    fn copy_to(&mut self, end: usize) {
        self.repaired.text.push_str(&self.source[self.copied..end]);
        self.copied = end;
    }

    fn blank(&mut self, start: usize, end: usize) {
        self.copy_to(start);
        self.repaired.text.extend((start..end).map(|_| ' '));
        self.copied = end;
    }

    fn finish(mut self) -> Repaired {
        self.copy_to(self.source.len());
        self.add('\n');
        while !self.open.is_empty() {
            self.close_one();
        }
        self.repaired
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn repaired(text: &str) -> String {
        Repaired::new(text)
            .text
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
    }

    #[test]
    fn an_item_ends_where_the_next_begins() {
        assert_eq!(
            repaired("fn f() {\n  g(1,\nstruct S;"),
            "fn f() { g(1, )} struct S;"
        );
        assert_eq!(
            repaired("mod m {\n  fn f() {\n}\nstruct S;"),
            "mod m { fn f() { } } struct S;"
        );
    }

    #[test]
    fn an_open_string_ends_with_its_line() {
        assert_eq!(
            repaired("f(\"a);\nconst B = \"b\";"),
            "f( ) const B = \"b\";"
        );
    }
}
