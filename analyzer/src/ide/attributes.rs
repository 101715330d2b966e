//! Attributes as they are written, found from tokens alone so that half-typed ones are too.

use ra_ap_syntax::{TextRange, TextSize};

use crate::syntax::{Lexeme, Scanner, Token};

/// The tokens of a file, without its comments.
pub(super) struct Tokens<'t> {
    text: &'t str,
    all: Vec<Token>,
}

/// Some tokens: the inside of an attribute, or an entry of a list in one.
#[derive(Clone, Copy)]
pub(super) struct Phrase<'t> {
    text: &'t str,
    tokens: &'t [Token],
    /// From the bracket or comma before it to the one after.
    pub(super) extent: TextRange,
}

/// An attribute, with the tokens that follow it.
#[derive(Clone, Copy)]
pub(super) struct Written<'t> {
    pub(super) phrase: Phrase<'t>,
    after: &'t [Token],
}

/// What an attribute stands on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Item<'t> {
    /// `struct`, `impl`, `fn`, `const`, `static` or `trait`; empty for a field or parameter.
    pub(super) keyword: &'t str,
    /// Its name, or whatever stands where a name would.
    pub(super) name: TextRange,
}

impl<'t> Tokens<'t> {
    pub(super) fn new(text: &'t str) -> Self {
        let all = Scanner::new(text).code().collect();
        Self { text, all }
    }

    /// Every attribute, those inside `cfg_attr` included, and every call of `supplied!`.
    pub(super) fn attributes(&self) -> impl Iterator<Item = Written<'_>> {
        let found = (0..self.all.len()).filter_map(|at| self.attribute_from(at));
        found.flat_map(|written| {
            let phrases = match written.phrase.name() {
                "cfg_attr" => written.phrase.entries().into_iter().skip(1).collect(),
                _ => vec![written.phrase],
            };
            phrases
                .into_iter()
                .map(move |phrase| Written { phrase, ..written })
        })
    }

    pub(super) fn attribute_at(&self, offset: TextSize) -> Option<Written<'_>> {
        self.attributes()
            .find(|it| it.phrase.extent.contains_inclusive(offset))
    }

    /// Whether `offset` is inside a string or a comment.
    pub(super) fn is_in_literal(&self, offset: TextSize) -> bool {
        let offset = usize::from(offset);
        let last = Scanner::new(self.text)
            .take_while(|token| token.start < offset)
            .last();
        last.is_some_and(|token| match token.lexeme {
            Lexeme::Literal => offset < token.end,
            Lexeme::Comment | Lexeme::Unterminated => offset <= token.end,
            _ => false,
        })
    }

    fn attribute_from(&self, at: usize) -> Option<Written<'_>> {
        let (start, inside) = match &self.all[at..] {
            [hash, open, inside @ ..]
                if hash.lexeme == Lexeme::Punct(b'#') && open.lexeme == Lexeme::Open(b'[') =>
            {
                (open.end, inside)
            }
            call @ [name, bang, ..]
                if bang.lexeme == Lexeme::Punct(b'!') && &self.text[name.range()] == "supplied" =>
            {
                (name.start, call)
            }
            _ => return None,
        };

        let (tokens, after) = inside.split_at(enclosed_length(self.text, inside));
        let phrase = Phrase {
            text: self.text,
            tokens,
            extent: range(
                start,
                after.first().map_or(self.text.len(), |next| next.start),
            ),
        };
        Some(Written { phrase, after })
    }
}

impl<'t> Phrase<'t> {
    /// The path that it starts with.
    pub(super) fn path(self) -> &'t str {
        let is_part = |token: &&Token| matches!(token.lexeme, Lexeme::Word | Lexeme::Separator);
        let length = self.tokens.iter().take_while(is_part).count();
        span(&self.tokens[..length]).map_or("", |path| &self.text[path])
    }

    /// The last segment of its path.
    pub(super) fn name(self) -> &'t str {
        self.path().rsplit("::").next().unwrap_or_default().trim()
    }

    /// From its first token to its last.
    pub(super) fn range(self) -> Option<TextRange> {
        span(self.tokens)
    }

    /// Whether `offset` is after the `=` of `key = value`.
    pub(super) fn is_value_at(self, offset: TextSize) -> bool {
        let equals = self
            .tokens
            .get(1)
            .filter(|token| token.lexeme == Lexeme::Punct(b'='));
        equals.is_some_and(|equals| equals.end <= offset.into())
    }

    /// What stands between the commas of its first brackets. Empty brackets have one entry.
    pub(super) fn entries(self) -> Vec<Self> {
        let is_open = |token: &Token| matches!(token.lexeme, Lexeme::Open(_));
        let Some(open) = self.tokens.iter().position(is_open) else {
            return Vec::new();
        };
        let inside = &self.tokens[open + 1..];
        let (mut rest, closing) = inside.split_at(enclosed_length(self.text, inside));
        let end = closing
            .first()
            .map_or(self.extent.end().into(), |token| token.start);

        let mut entries = Vec::new();
        let mut start = self.tokens[open].end;
        loop {
            let length = until(rest, |token, depth| {
                depth == 0 && token.lexeme == Lexeme::Punct(b',')
            });
            let comma = rest.get(length);
            entries.push(Self {
                text: self.text,
                tokens: &rest[..length],
                extent: range(start, comma.map_or(end, |comma| comma.start)),
            });

            let Some(comma) = comma else { return entries };
            (start, rest) = (comma.end, &rest[length + 1..]);
        }
    }

    pub(super) fn entry_at(self, offset: TextSize) -> Option<Self> {
        self.entries()
            .into_iter()
            .find(|entry| entry.extent.contains_inclusive(offset))
    }
}

impl<'t> Written<'t> {
    /// The list of `#[bindings(..)]`, or of the key `bindings`.
    pub(super) fn bindings(self) -> Vec<TextRange> {
        let mut lists = [self.phrase].into_iter().chain(self.phrase.entries());
        let list = lists.find(|list| list.name() == "bindings");
        list.iter()
            .flat_map(|list| list.entries())
            .filter_map(Phrase::range)
            .collect()
    }

    pub(super) fn item(self) -> Option<Item<'t>> {
        let word = |at: usize| {
            self.after
                .get(at)
                .map_or("", |token| &self.phrase.text[token.range()])
        };
        let item = |keyword, at| {
            let name = span(self.after.get(at..=at)?)?;
            Some(Item { keyword, name })
        };

        let mut at = 0;
        loop {
            match (word(at), word(at + 1)) {
                ("#", "[") | ("pub", "(") => {
                    at += enclosed_length(self.phrase.text, &self.after[at + 2..]) + 3
                }
                ("]" | ")" | "pub" | "async" | "unsafe" | "mut", _) | ("const", "fn") => at += 1,
                (keyword @ ("struct" | "impl" | "fn" | "const" | "static" | "trait"), _) => {
                    return item(keyword, at + 1);
                }
                _ => return item("", at),
            }
        }
    }
}

/// How many tokens come before the closing bracket or, when that is not typed yet, before what
/// must be the next thing.
fn enclosed_length(text: &str, tokens: &[Token]) -> usize {
    let mut open = Vec::new();
    let is_end = |token: &Token| match token.lexeme {
        Lexeme::Open(bracket) => {
            open.push(bracket);
            false
        }
        // A `]` that meets an open `(` closes the attribute around it.
        Lexeme::Close(b']') => open.pop() != Some(b'['),
        Lexeme::Close(_) => open.pop().is_none(),
        Lexeme::Punct(b'#') => true,
        Lexeme::Punct(b';') => open.last() != Some(&b'['),
        Lexeme::Word => matches!(
            &text[token.range()],
            "pub" | "struct" | "impl" | "trait" | "async"
        ),
        _ => false,
    };
    tokens.iter().position(is_end).unwrap_or(tokens.len())
}

/// How many tokens come before the first that `is_end` accepts, given how many brackets are open.
fn until(tokens: &[Token], is_end: impl Fn(&Token, usize) -> bool) -> usize {
    let mut depth = 0_usize;
    let found = tokens.iter().position(|token| {
        match token.lexeme {
            Lexeme::Open(_) => depth += 1,
            Lexeme::Close(_) => depth = depth.saturating_sub(1),
            _ => {}
        }
        is_end(token, depth)
    });
    found.unwrap_or(tokens.len())
}

fn span(tokens: &[Token]) -> Option<TextRange> {
    Some(range(tokens.first()?.start, tokens.last()?.end))
}

pub(super) fn range(start: usize, end: usize) -> TextRange {
    TextRange::new(TextSize::new(start as u32), TextSize::new(end as u32))
}
