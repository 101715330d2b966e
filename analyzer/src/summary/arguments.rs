//! The arguments of attributes and macros, which are kept as text until they prove to be ours.

use std::ops::Range;

use crate::syntax::{Lexeme, Scanner, Token};

/// A stretch of the text between the brackets of an attribute or macro call.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Snippet<'t> {
    pub(crate) text: &'t str,
    /// Where it starts within those brackets.
    pub(crate) offset: usize,
}

/// One entry of a list of keys.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Argument<'t> {
    /// `key`.
    Flag(Snippet<'t>),
    /// `key = value`.
    Value(Snippet<'t>, Snippet<'t>),
    /// `key(list)`.
    List(Snippet<'t>, Snippet<'t>),
    Other,
}

impl<'t> Snippet<'t> {
    pub(crate) fn new(text: &'t str) -> Self {
        Self { text, offset: 0 }
    }

    pub(crate) fn range(self) -> Range<usize> {
        self.offset..self.offset + self.text.len()
    }

    fn slice(self, range: Range<usize>) -> Self {
        Self {
            offset: self.offset + range.start,
            text: &self.text[range],
        }
    }

    /// Its entries between commas, without the comments and spaces around them.
    pub(crate) fn split(self) -> Vec<Self> {
        let tokens: Vec<_> = Scanner::new(self.text).code().collect();
        let mut entries = Vec::new();

        let mut rest = &tokens[..];
        while let [first, ..] = rest {
            let length = entry_length(rest);
            let end = rest[..length].last().map_or(first.start, |last| last.end);
            entries.push(self.slice(first.start..end));
            rest = rest.get(length + 1..).unwrap_or_default();
        }
        entries
    }

    /// Reads an entry that [`Snippet::split`] gave.
    pub(crate) fn argument(self) -> Argument<'t> {
        let mut tokens = Scanner::new(self.text).code();
        let Some(key) = tokens.next().filter(|token| token.lexeme == Lexeme::Word) else {
            return Argument::Other;
        };
        let key = self.slice(key.range());
        let Some(second) = tokens.next() else {
            return Argument::Flag(key);
        };

        let end = self.text.len();
        match second.lexeme {
            Lexeme::Punct(b'=') => {
                let start = tokens.next().map_or(end, |token| token.start);
                Argument::Value(key, self.slice(start..end))
            }
            _ => match self.slice(second.start..end).inside(b'(') {
                Some(list) => Argument::List(key, list),
                None => Argument::Other,
            },
        }
    }

    /// What is in the brackets, if it is all one group that opens with `bracket`.
    pub(crate) fn inside(self, bracket: u8) -> Option<Self> {
        let mut tokens = Scanner::new(self.text).code();
        let open = tokens
            .next()
            .filter(|token| token.lexeme == Lexeme::Open(bracket))?;

        let mut depth = 1;
        let close = tokens.find(|token| {
            depth += nesting(token);
            depth == 0
        })?;
        tokens
            .next()
            .is_none()
            .then(|| self.slice(open.end..close.start))
    }
}

fn nesting(token: &Token) -> isize {
    match token.lexeme {
        Lexeme::Open(_) => 1,
        Lexeme::Close(_) => -1,
        _ => 0,
    }
}

/// How many tokens come before the first comma that is in no brackets, `<..>` included.
fn entry_length(tokens: &[Token]) -> usize {
    let (mut depth, mut angles) = (0, 0_usize);
    let mut first_comma = None;

    for (index, token) in tokens.iter().enumerate() {
        depth += nesting(token);
        let follows = |byte| index > 0 && tokens[index - 1].lexeme == Lexeme::Punct(byte);

        match token.lexeme {
            _ if depth > 0 => {}
            // The `<` of a shift opens nothing.
            Lexeme::Punct(b'<') if follows(b'<') => angles = angles.saturating_sub(1),
            Lexeme::Punct(b'<') => angles += 1,
            Lexeme::Punct(b'>') if !follows(b'-') => angles = angles.saturating_sub(1),
            Lexeme::Punct(b',') if angles == 0 => return index,
            Lexeme::Punct(b',') => first_comma = first_comma.or(Some(index)),
            _ => {}
        }
    }
    first_comma.filter(|_| angles > 0).unwrap_or(tokens.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_outer_commas_split() {
        let text = "a = 1 << 2, /* c, */ b(x, y), dyn M<K, fn() -> V>, \",\",";
        let entries: Vec<_> = Snippet::new(text)
            .split()
            .iter()
            .map(|it| it.text)
            .collect();
        assert_eq!(
            entries,
            ["a = 1 << 2", "b(x, y)", "dyn M<K, fn() -> V>", "\",\""]
        );
    }
}
