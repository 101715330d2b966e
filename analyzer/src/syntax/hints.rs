//! Guesses from the tokens of a text, where parsing or expanding it would cost too much.

use super::scan::{Lexeme, Scanner};
use super::vocabulary::{is_declaring_attribute, is_expression_macro, is_inert_attribute};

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

/// Whether `text` has an attribute that is spelled as one of those that declare something.
pub(crate) fn has_our_attribute(text: &str) -> bool {
    let (mut previous, mut is_in_path) = ("", false);
    Scanner::new(text).code().any(|token| {
        let piece = &text[token.range()];
        is_in_path = (previous, piece) == ("#", "[")
            || (is_in_path
                && matches!(
                    token.lexeme,
                    Lexeme::Word | Lexeme::Separator | Lexeme::Punct(b'$')
                ));
        previous = piece;
        is_in_path && is_declaring_attribute(piece)
    })
}

/// The names of the macros that `text` calls.
pub(crate) fn called_macros(text: &str) -> impl Iterator<Item = &str> {
    let mut recent = ["", ""];
    Scanner::new(text).code().filter_map(move |token| {
        let [name, mark] = recent;
        recent = [mark, &text[token.range()]];
        (mark == "!" && matches!(token.lexeme, Lexeme::Open(_))).then_some(name)
    })
}

/// Whether `text` calls a macro that might declare something.
pub(crate) fn may_call_macro(text: &str) -> bool {
    called_macros(text).any(|name| !is_expression_macro(name))
}

/// Whether `word` is a token of `text`.
pub(crate) fn has_token(text: &str, word: &str) -> bool {
    text.contains(word) && Scanner::new(text).any(|token| &text[token.range()] == word)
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

/// Whether `text`, the source of a procedural macro, has a word that booting would take.
pub(crate) fn may_write_boot(text: &str) -> bool {
    written_words(text).any(|word| word == "boot")
}

/// The parts of the names in `text`, and of those in its strings.
fn written_words(text: &str) -> impl Iterator<Item = &str> {
    Scanner::new(text)
        .code()
        .flat_map(|token| text[token.range()].split(|character: char| !character.is_alphanumeric()))
}
