//! Guesses from the tokens of a text, where parsing or expanding it would cost too much.

use std::collections::BTreeSet;

use smol_str::SmolStr;

use super::scan::{Lexeme, Scanner};
use super::vocabulary::{is_expression_macro, is_inert_attribute, is_lookup_method};

/// Whether `text` has an attribute that might be one of ours, or the type of a handler's parameter.
pub(crate) fn may_hold_wiring(text: &str) -> bool {
    let mut recent = ["", ""];
    Scanner::new(text).code().any(|token| {
        let piece = &text[token.range()];
        let starts_attribute = recent == ["#", "["];
        recent = [recent[1], piece];

        let is_harmless = is_inert_attribute(piece) || matches!(piece, "derive" | "cfg");
        (starts_attribute && !is_harmless) || piece == "Inject"
    })
}

/// Whether `text` calls a macro that might declare something.
pub(crate) fn may_call_macro(text: &str) -> bool {
    let mut recent = ["", ""];
    Scanner::new(text).code().any(|token| {
        let [name, mark] = recent;
        recent = [mark, &text[token.range()]];
        mark == "!" && matches!(token.lexeme, Lexeme::Open(_)) && !is_expression_macro(name)
    })
}

/// Whether `text` might define a type, constant, module or macro outside an impl or function.
pub(crate) fn may_define_names(text: &str) -> bool {
    let mut tokens = Scanner::new(text).code();

    while let Some(token) = tokens.next() {
        match &text[token.range()] {
            "struct" | "enum" | "union" | "trait" | "type" | "const" | "static" | "mod" | "use"
            | "crate" | "!" => return true,
            "impl" | "fn" => {
                let mut depth = 0_isize;
                tokens.find(|token| {
                    match token.lexeme {
                        Lexeme::Open(_) => depth += 1,
                        Lexeme::Close(_) => depth -= 1,
                        _ => {}
                    }
                    let is_end = matches!(token.lexeme, Lexeme::Close(b'{') | Lexeme::Punct(b';'));
                    depth < 0 || (depth == 0 && is_end)
                });
            }
            _ => {}
        }
    }
    false
}

/// The words of the statements in `text` that may look a bean up, sorted.
pub(crate) fn words_near_lookups(text: &str) -> Vec<SmolStr> {
    let mut words = BTreeSet::new();
    let (mut statement, mut looks_up) = (Vec::new(), false);

    for token in Scanner::new(text).code() {
        let piece = &text[token.range()];
        match token.lexeme {
            Lexeme::Word => {
                looks_up |= is_lookup_method(piece) && text[..token.start].ends_with('.');
                statement.push(piece);
            }
            Lexeme::Punct(b';') | Lexeme::Close(b'{') => {
                let keep = std::mem::take(&mut looks_up);
                words.extend(statement.drain(..).filter(|_| keep));
            }
            _ => {}
        }
    }
    words.into_iter().map(SmolStr::from).collect()
}

/// Whether `text`, the source of a procedural macro, has a word that writing a bean would take.
pub(crate) fn may_write_beans(text: &str) -> bool {
    let words = Scanner::new(text).code().flat_map(|token| {
        text[token.range()].split(|character: char| !character.is_alphanumeric())
    });
    words
        .into_iter()
        .any(|word| matches!(word, "cdi" | "bean" | "produces" | "supplied" | "include"))
}

/// The outermost functions and statics of `text` that mention `word`. A mention outside all of
/// them, as in an import, is put down to the one above it, or to an empty name.
pub(crate) fn functions_mentioning(text: &str, word: &str) -> Vec<SmolStr> {
    let mut functions = Vec::new();
    let (mut current, mut previous) = ("", "");
    // How many brackets are open, and how many were where the current function began.
    let (mut depth, mut outside) = (0_usize, None);

    for token in Scanner::new(text).code() {
        let piece = &text[token.range()];
        match token.lexeme {
            Lexeme::Word
                if outside.is_none()
                    && matches!(previous, "fn" | "static" | "ref")
                    && piece != "ref" =>
            {
                (current, outside) = (piece, Some(depth));
            }
            Lexeme::Word if piece == word => functions.push(current.into()),
            Lexeme::Open(_) => depth += 1,
            Lexeme::Close(_) => depth = depth.saturating_sub(1),
            _ => {}
        }

        let may_end = matches!(token.lexeme, Lexeme::Close(b'{') | Lexeme::Punct(b';'));
        outside.take_if(|outside| may_end && depth <= *outside);
        previous = piece;
    }

    functions.dedup();
    functions
}
