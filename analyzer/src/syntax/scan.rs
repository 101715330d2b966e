//! A coarse tokenizer: just enough to tell code from comments and literals.

use std::ops::Range;

use memchr::{memchr, memchr2};

/// What kind of text a [`Token`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lexeme {
    /// An identifier, keyword or number.
    Word,
    /// A string, character or lifetime.
    Literal,
    Comment,
    /// `::`.
    Separator,
    Open(u8),
    Close(u8),
    Punct(u8),
    /// A string or block comment that runs to the end of the text.
    Unterminated,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub(crate) lexeme: Lexeme,
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl Token {
    pub(crate) fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

/// The tokens of a text, without its whitespace.
#[derive(Clone)]
pub(crate) struct Scanner<'t> {
    bytes: &'t [u8],
    at: usize,
}

/// Whether a byte can be part of a word. All of a non-ASCII character is, so that no token ends
/// inside one.
const IS_WORD: [bool; 256] = {
    let mut table = [true; 256];
    let mut byte = 0_u8;
    while byte < 0x80 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

impl<'t> Scanner<'t> {
    pub(crate) fn new(text: &'t str) -> Self {
        Self {
            bytes: text.as_bytes(),
            at: 0,
        }
    }

    /// The tokens that are no comments.
    pub(crate) fn code(self) -> impl Iterator<Item = Token> + Clone + use<'t> {
        self.filter(|token| token.lexeme != Lexeme::Comment)
    }

    /// Goes on from `offset`.
    pub(super) fn resume_at(&mut self, offset: usize) {
        self.at = offset;
    }

    fn peek(&self, ahead: usize) -> u8 {
        self.bytes.get(self.at + ahead).copied().unwrap_or(0)
    }

    fn rest(&self) -> &'t [u8] {
        self.bytes.get(self.at..).unwrap_or_default()
    }

    #[inline]
    fn skip_word(&mut self) {
        while IS_WORD[usize::from(self.peek(0))] {
            self.at += 1;
        }
    }

    #[inline]
    fn word(&mut self, start: usize) -> Lexeme {
        self.skip_word();

        let may_be_raw = matches!(self.peek(0), b'"' | b'#');
        if may_be_raw && matches!(&self.bytes[start..self.at], b"r" | b"br" | b"cr") {
            return self.raw();
        }
        Lexeme::Word
    }

    /// What follows the `r` of a raw string or raw identifier.
    fn raw(&mut self) -> Lexeme {
        let hashes = self.rest().iter().take_while(|&&byte| byte == b'#').count();
        if self.peek(hashes) != b'"' {
            self.at += hashes;
            self.skip_word();
            return Lexeme::Word;
        }

        self.at += hashes + 1;
        while let Some(quote) = memchr(b'"', self.rest()) {
            self.at += quote + 1;
            if (0..hashes).all(|ahead| self.peek(ahead) == b'#') {
                self.at += hashes;
                return Lexeme::Literal;
            }
        }
        self.unterminated()
    }

    fn string(&mut self) -> Lexeme {
        while let Some(stop) = memchr2(b'"', b'\\', self.rest()) {
            let is_escape = self.peek(stop) == b'\\';
            self.at += stop + 1 + usize::from(is_escape);
            if !is_escape {
                return Lexeme::Literal;
            }
        }
        self.unterminated()
    }

    fn character_or_lifetime(&mut self) -> Lexeme {
        let width = match self.peek(0) {
            b'\\' => (2..12)
                .find(|&ahead| self.peek(ahead) == b'\'')
                .unwrap_or(0),
            0..0x80 => 1,
            first => first.leading_ones() as usize,
        };

        if self.peek(width) == b'\'' {
            self.at += width + 1;
        } else {
            self.skip_word();
        }
        Lexeme::Literal
    }

    fn line_comment(&mut self) -> Lexeme {
        self.at += memchr(b'\n', self.rest()).unwrap_or(self.rest().len());
        Lexeme::Comment
    }

    fn block_comment(&mut self) -> Lexeme {
        self.at += 1;

        let mut depth = 1_usize;
        while let Some(stop) = memchr2(b'*', b'/', self.rest()) {
            self.at += stop;
            match (self.peek(0), self.peek(1)) {
                (b'/', b'*') => depth += 1,
                (b'*', b'/') => depth -= 1,
                _ => {
                    self.at += 1;
                    continue;
                }
            }
            self.at += 2;
            if depth == 0 {
                return Lexeme::Comment;
            }
        }
        self.unterminated()
    }

    fn unterminated(&mut self) -> Lexeme {
        self.at = self.bytes.len();
        Lexeme::Unterminated
    }
}

impl Iterator for Scanner<'_> {
    type Item = Token;

    #[inline]
    fn next(&mut self) -> Option<Token> {
        while self.bytes.get(self.at)?.is_ascii_whitespace() {
            self.at += 1;
        }
        let start = self.at;
        let byte = self.bytes[start];
        self.at += 1;

        let lexeme = match byte {
            _ if IS_WORD[usize::from(byte)] => self.word(start),
            b'(' | b'[' | b'{' => Lexeme::Open(byte),
            b')' => Lexeme::Close(b'('),
            b']' => Lexeme::Close(b'['),
            b'}' => Lexeme::Close(b'{'),
            b'"' => self.string(),
            b'\'' => self.character_or_lifetime(),
            b'/' if self.peek(0) == b'/' => self.line_comment(),
            b'/' if self.peek(0) == b'*' => self.block_comment(),
            b':' if self.peek(0) == b':' => {
                self.at += 1;
                Lexeme::Separator
            }
            _ => Lexeme::Punct(byte),
        };
        Some(Token {
            lexeme,
            start,
            end: self.at,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pieces(text: &str) -> Vec<&str> {
        Scanner::new(text)
            .map(|token| &text[token.range()])
            .collect()
    }

    #[test]
    fn brackets_in_literals_and_comments_are_no_tokens() {
        let literals = [
            r#""}\"{""#,
            r###"br##"}"#"##"###,
            "'{'",
            r"'\''",
            r"'\u{7d}'",
            "'é'",
            "/* /* } */ */",
        ];
        assert_eq!(pieces(&literals.join(" ")), literals);
    }

    #[test]
    fn lifetimes_and_raw_identifiers_open_no_literal() {
        assert_eq!(pieces("&'a r#fn<'b>"), ["&", "'a", "r#fn", "<", "'b", ">"]);
    }
}
