//! What a text spells, in its code and in its strings alike.

use std::collections::BTreeSet;

use cdi_grammar::Attribute;
use smol_str::SmolStr;

use crate::syntax::{Lexeme, Scanner, is_declaring_attribute};

/// A longer string is no name or path.
const LONGEST_NAME: usize = 256;

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Spelling {
    /// Whether it has one of our attributes, or `supplied!`.
    pub(super) has_declaration: bool,
    /// Whether it has something else that writing those may take, such as the word `cdi`.
    pub(super) has_ours: bool,
    pub(super) words: BTreeSet<SmolStr>,
    /// The words that stand where the name of a crate can.
    pub(super) path_heads: BTreeSet<SmolStr>,
    /// The strings that could be a name or the path of a file.
    pub(super) strings: BTreeSet<SmolStr>,
    /// How the names of the `cfg`s start that it puts together when it runs.
    pub(super) cfg_prefixes: BTreeSet<SmolStr>,
}

impl Spelling {
    /// Of Rust source, whose comments do not count.
    pub(super) fn of_code(text: &str) -> Self {
        let (mut plain, mut strings) = (String::with_capacity(text.len()), Vec::new());
        for token in Scanner::new(text).code() {
            let piece = &text[token.range()];
            match contents(piece).filter(|_| token.lexeme == Lexeme::Literal) {
                Some(string) => {
                    plain.push_str(&string.replace("\\n", " ").replace("\\t", " "));
                    strings.push(string);
                }
                None => plain.push_str(piece),
            }
            plain.push(' ');
        }

        let mut spelling = Self::of_template(&plain);
        let mut parts = spelling.words.iter().flat_map(|word| word.split('_'));
        spelling.has_ours |=
            parts.any(|part| part == "cdi") || strings.iter().copied().any(is_declaring_attribute);

        let prefixes = strings.iter().flat_map(|it| cfg_prefixes(it));
        spelling.cfg_prefixes = prefixes.map(SmolStr::from).collect();
        strings.retain(|it| it.len() <= LONGEST_NAME && !it.contains('\n'));
        spelling.strings = strings.into_iter().map(SmolStr::from).collect();
        spelling
    }

    /// Of any other text. There `cdi` counts only in a path, since each manifest has the word.
    pub(super) fn of_template(text: &str) -> Self {
        let pieces = pieces(text);
        let mut spelling = Self::default();

        for start in 0..pieces.len() {
            match pieces[start..] {
                ["#", "[", name, ..] | ["cdi", ":", ":", name, ..]
                    if Attribute::from_name(name).is_some() =>
                {
                    spelling.has_declaration = true
                }
                ["supplied", "!", ..] => spelling.has_declaration = true,
                ["use" | "crate", head, ..] | [head, ":", ":", ..] if is_word(head) => {
                    spelling.path_heads.insert(head.into());
                }
                _ => {}
            }
        }

        let words = pieces.into_iter().filter(|piece| is_word(piece));
        spelling.words = words.map(SmolStr::from).collect();
        spelling.has_ours |= spelling.path_heads.contains("cdi");
        spelling
    }

    pub(super) fn extend(&mut self, other: &Self) {
        self.has_declaration |= other.has_declaration;
        self.has_ours |= other.has_ours;
        self.words.extend(other.words.iter().cloned());
        self.path_heads.extend(other.path_heads.iter().cloned());
        self.strings.extend(other.strings.iter().cloned());
        self.cfg_prefixes.extend(other.cfg_prefixes.iter().cloned());
    }
}

/// What stands between the quotes of `literal`.
fn contents(literal: &str) -> Option<&str> {
    Some(literal.split_once('"')?.1.rsplit_once('"')?.0)
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn is_word(piece: &str) -> bool {
    piece.starts_with(is_in_word)
}

/// The word that `text` starts with, which may be empty, and the rest.
fn split_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|it| !is_in_word(it)).unwrap_or(text.len()))
}

/// The words of `text` and each of its other characters, without whitespace.
fn pieces(text: &str) -> Vec<&str> {
    let (mut pieces, mut rest) = (Vec::new(), text.trim_start());
    while let Some(first) = rest.chars().next() {
        let (piece, after) = match is_in_word(first) {
            true => split_word(rest),
            false => rest.split_at(first.len_utf8()),
        };
        pieces.push(piece);
        rest = after.trim_start();
    }
    pieces
}

/// The `has_` of `"cargo::rustc-cfg=has_{name}"`, and of a string that ends after it.
fn cfg_prefixes(string: &str) -> impl Iterator<Item = &str> {
    string.split("rustc-cfg=").skip(1).filter_map(|after| {
        let (start, rest) = split_word(after);
        let is_cut_short = rest.is_empty() && (start.is_empty() || start.ends_with('_'));
        (rest.starts_with('{') || is_cut_short).then_some(start)
    })
}
