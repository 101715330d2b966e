//! Finds the text that need not be parsed: comments, the arguments of macros, and the function
//! bodies that declare nothing.

use std::ops::Range;

use super::builder;
use super::hints::has_our_attribute;
use super::scan::{Lexeme, Scanner, Token};
use super::sign::Sign;
use super::vocabulary::{BuilderCall, is_builder_type, is_expression_macro, is_inert_attribute};
use crate::limits;

/// What one pass over a text found.
#[derive(Debug, Default)]
pub(crate) struct Skim {
    /// The stretches to leave out, in order.
    pub(crate) skipped: Vec<Range<usize>>,
    /// What even skipped code can tell, by offset, in order.
    pub(crate) signs: Vec<(usize, Sign)>,
    /// Whether a bracket, string or comment is left open, or closed twice.
    pub(crate) is_unbalanced: bool,
}

/// Skims `text`. `is_crate` says which names are worth a [`Sign::Crate`].
pub(crate) fn skim(text: &str, is_crate: &dyn Fn(&str) -> bool) -> Skim {
    let start = Token {
        lexeme: Lexeme::Punct(b';'),
        start: 0,
        end: 0,
    };
    let mut skimmer = Skimmer {
        text,
        is_crate,
        found: Skim::default(),
        groups: Vec::new(),
        recent: [start; 3],
        path: PathState::default(),
        signature: None,
        is_in_import: false,
        builder_words: Vec::new(),
        own_macros: Vec::new(),
        declarations: 0,
        conditions: 0,
    };

    for token in Scanner::new(text) {
        skimmer.step(token);
    }

    let mut found = skimmer.found;
    found.is_unbalanced |= !skimmer.groups.is_empty();
    if !skimmer.builder_words.is_empty() {
        let words = builder::words(text, &skimmer.builder_words).into_iter();
        found
            .signs
            .extend(words.map(|(at, word)| (at, word.into())));
    }
    found.signs.sort_by_key(|&(offset, _)| offset);
    found
}

/// An open bracket, with the counters as they stood there.
struct Group {
    bracket: u8,
    role: Role,
    /// Which sign is the innermost macro call that it lies in.
    call: Option<usize>,
    inside: usize,
    skipped: usize,
    signs: usize,
    declarations: usize,
    conditions: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Body,
    MacroInput,
    /// The braces of `use a::{b, c}`.
    ImportList,
    Attribute,
    Plain,
}

/// The path that the last word belongs to.
#[derive(Default)]
struct PathState {
    start: usize,
    is_at_head: bool,
    is_global: bool,
    starts_statement: bool,
}

/// A function whose body has not begun.
struct Signature {
    depth: usize,
    angles: usize,
}

struct Skimmer<'t> {
    text: &'t str,
    is_crate: &'t dyn Fn(&str) -> bool,
    found: Skim,
    groups: Vec<Group>,
    /// The last three tokens, latest first.
    recent: [Token; 3],
    path: PathState,
    signature: Option<Signature>,
    is_in_import: bool,
    /// Where the words stand that may have to do with the container's builder.
    builder_words: Vec<usize>,
    /// The macros that the text defines under the name of a well-known one.
    own_macros: Vec<&'t str>,
    /// How many attributes and macro calls so far might declare a bean.
    declarations: usize,
    /// How many `cfg` attributes there were so far.
    conditions: usize,
}

impl<'t> Skimmer<'t> {
    #[inline]
    fn step(&mut self, token: Token) {
        match token.lexeme {
            Lexeme::Comment => return self.found.skipped.push(token.range()),
            Lexeme::Word => self.word(token),
            Lexeme::Separator => self.separator(),
            Lexeme::Open(bracket) => self.open(bracket, token),
            Lexeme::Close(bracket) => self.close(bracket, token),
            Lexeme::Punct(byte) => self.punct(byte),
            Lexeme::Unterminated => self.found.is_unbalanced = true,
            Lexeme::Literal => self.literal(token),
        }
        self.recent = [token, self.recent[0], self.recent[1]];
    }

    fn text(&self, token: Token) -> &'t str {
        &self.text[token.range()]
    }

    fn is_word(&self, token: Token, word: &str) -> bool {
        self.text.as_bytes()[token.range()] == *word.as_bytes()
    }

    #[inline]
    fn word(&mut self, token: Token) {
        let [last, before, _] = self.recent;

        match last.lexeme {
            Lexeme::Separator => self.later_segment(token),
            Lexeme::Punct(b'.') if before.lexeme != Lexeme::Punct(b'.') => self.method(token),
            _ => {
                self.path.start = token.start;
                self.path.is_at_head = true;
                self.path.is_global = false;
                self.path.starts_statement = matches!(
                    last.lexeme,
                    Lexeme::Punct(b';') | Lexeme::Open(b'{') | Lexeme::Close(b'{' | b'[')
                );
                self.argument(token);
            }
        }

        if self.signature.is_some() && is_builder_type(self.text(token)) {
            self.builder_words.push(token.start);
        }

        if last.lexeme == Lexeme::Open(b'[') && before.lexeme == Lexeme::Punct(b'#') {
            self.attribute(self.text(token));
        } else if self.is_word(last, "fn") {
            self.signature = Some(Signature {
                depth: self.groups.len(),
                angles: 0,
            });
        } else if self.is_in_import {
            self.imported(token);
        } else {
            self.is_in_import = self.is_word(token, "use")
                || (self.is_word(token, "crate") && self.is_word(last, "extern"));
        }
    }

    #[inline]
    fn argument(&mut self, token: Token) {
        if let Some(call) = self.groups.last().and_then(|it| it.call)
            && !self.text[token.end..].starts_with("::")
            && (self.is_crate)(self.text(token))
            && let Sign::Macro(path) = &self.found.signs[call].1
        {
            let sign = Sign::Argument(path.clone(), self.text(token).into());
            self.found.signs.push((token.start, sign));
        }
    }

    /// A derive turns `#[serde(with = "infra::dates")]` into a path.
    fn literal(&mut self, token: Token) {
        let is_in_list = self
            .groups
            .last()
            .is_some_and(|group| group.bracket == b'(');
        if is_in_list
            && self.recent[0].lexeme == Lexeme::Punct(b'=')
            && self
                .groups
                .iter()
                .rev()
                .take(4)
                .any(|group| group.role == Role::Attribute)
            && let Some((head, _)) = self.text(token)[1..].split_once("::")
        {
            let start = token.start + 1;
            self.path_head(Token {
                start,
                end: start + head.len(),
                ..token
            });
        }
    }

    fn later_segment(&mut self, token: Token) {
        let [separator, qualifier, _] = self.recent;

        // In `use ::a` and `impl ::a::B` a space sets the keyword off from the path.
        let is_qualified = match qualifier.lexeme {
            Lexeme::Word => !matches!(
                self.text(qualifier),
                "use" | "impl" | "dyn" | "for" | "as" | "in" | "mut" | "return" | "match" | "if"
            ),
            Lexeme::Punct(b'>') => qualifier.end == separator.start,
            _ => false,
        };
        self.path.is_at_head = !is_qualified;
        self.path.is_global = true;
        self.path.starts_statement |= !is_qualified;
        if !is_qualified {
            self.path.start = token.start;
        }

        let is_of_builder = match self.text(token) {
            "builder" => true,
            "default" => is_builder_type(self.text(qualifier)),
            name => BuilderCall::of_method(name).is_some(),
        };
        if is_of_builder && !self.is_in_import {
            self.builder_words.push(token.start);
        }
    }

    fn method(&mut self, token: Token) {
        self.path = PathState {
            start: token.start,
            ..PathState::default()
        };
        if BuilderCall::of_method(self.text(token)).is_some() {
            self.builder_words.push(token.start);
        }
    }

    fn macro_call(&mut self, name: Token) {
        let word = self.text(name);
        if matches!(word, "if" | "while" | "match" | "return") {
            return;
        }

        let is_harmless = is_expression_macro(word);
        self.declarations += usize::from(self.path.starts_statement && !is_harmless);
        if !is_harmless || self.own_macros.contains(&word) {
            let path = self.text[self.path.start..name.end].split("::");
            let sign = Sign::Macro(path.map(|it| it.trim().into()).collect());
            self.found.signs.push((name.start, sign));
        }
    }

    fn macro_definition(&mut self, name: &'t str) {
        if is_expression_macro(name) && self.own_macros.len() < limits::NESTING {
            self.own_macros.push(name);
        }
    }

    fn macro_input(&mut self, input: Range<usize>) {
        let call = self.text[..input.start - 1].trim_end_matches([' ', '!']);
        let is_quoted = call.ends_with("quote") || call.ends_with("stringify");
        if !is_quoted && has_our_attribute(&self.text[input.clone()]) {
            self.found.signs.push((input.start - 1, Sign::Declaration));
        }
    }

    /// How many signs there are so far, or may come to be.
    fn sign_count(&self) -> usize {
        self.found.signs.len() + self.builder_words.len()
    }

    fn attribute(&mut self, word: &str) {
        match word {
            "cfg" => self.conditions += 1,
            "derive" => {}
            _ if is_inert_attribute(word) => {}
            _ => self.declarations += 1,
        }
    }

    /// An import can name a crate without a `::` after it.
    fn imported(&mut self, token: Token) {
        let is_in_list = self
            .groups
            .last()
            .is_some_and(|group| group.role == Role::ImportList);
        if self.path.is_at_head && !is_in_list && !self.is_word(self.recent[0], "as") {
            self.path_head(token);
        }
    }

    fn separator(&mut self) {
        let last = self.recent[0];
        if last.lexeme == Lexeme::Word && self.path.is_at_head && !self.is_in_import {
            self.path_head(last);
        }
    }

    fn path_head(&mut self, token: Token) {
        let name = self.text(token).trim_start_matches("r#");
        if (self.is_crate)(name) {
            let sign = Sign::Crate {
                name: name.into(),
                is_global: self.path.is_global,
            };
            self.found.signs.push((token.start, sign));
        }
    }

    #[inline]
    fn punct(&mut self, byte: u8) {
        // `use<'a>` is a bound, not an import.
        self.is_in_import &= !matches!(byte, b';' | b'<');

        let depth = self.groups.len();
        let Some(signature) = self.signature.as_mut().filter(|it| it.depth == depth) else {
            return;
        };
        match byte {
            b';' => self.signature = None,
            b'<' => signature.angles += 1,
            b'>' if self.recent[0].lexeme != Lexeme::Punct(b'-') => {
                signature.angles = signature.angles.saturating_sub(1);
            }
            _ => {}
        }
    }

    fn open(&mut self, bracket: u8, token: Token) {
        let known = self.found.signs.len();
        let role = self.role_of(bracket);
        let call = match role {
            Role::MacroInput => (known < self.found.signs.len()).then_some(known),
            _ => self.groups.last().and_then(|it| it.call),
        };
        self.groups.push(Group {
            bracket,
            role,
            call,
            inside: token.end,
            skipped: self.found.skipped.len(),
            signs: self.sign_count(),
            declarations: self.declarations,
            conditions: self.conditions,
        });
    }

    fn role_of(&mut self, bracket: u8) -> Role {
        let [last, before, earlier] = self.recent;
        let depth = self.groups.len();

        if last.lexeme == Lexeme::Punct(b'!') && before.lexeme == Lexeme::Word {
            self.macro_call(before);
            return Role::MacroInput;
        }
        if before.lexeme == Lexeme::Punct(b'!') && self.is_word(earlier, "macro_rules") {
            self.macro_definition(self.text(last));
            return Role::MacroInput;
        }

        let starts_body = |it: &mut Signature| it.depth == depth && it.angles == 0;
        if bracket == b'{' && self.signature.take_if(starts_body).is_some() {
            return Role::Body;
        }
        if last.lexeme == Lexeme::Separator && !self.is_word(before, "use") {
            return Role::ImportList;
        }
        if last.lexeme == Lexeme::Punct(b'#') {
            return Role::Attribute;
        }
        Role::Plain
    }

    fn close(&mut self, bracket: u8, token: Token) {
        let Some(group) = self.groups.pop_if(|group| group.bracket == bracket) else {
            self.found.is_unbalanced = true;
            return;
        };
        self.signature.take_if(|it| it.depth > self.groups.len());

        let is_outermost = || {
            !(self.groups.iter().rev().take(limits::NESTING)).any(|it| it.role == Role::MacroInput)
        };
        if group.role == Role::MacroInput
            && self.declarations > group.declarations
            && is_outermost()
        {
            self.macro_input(group.inside..token.start);
        }

        let is_skipped = match group.role {
            Role::MacroInput => true,
            Role::Body => {
                let has_conditional_sign =
                    self.conditions > group.conditions && self.sign_count() > group.signs;
                self.declarations == group.declarations && !has_conditional_sign
            }
            Role::ImportList | Role::Attribute | Role::Plain => false,
        };
        if is_skipped {
            self.found.skipped.truncate(group.skipped);
            self.found.skipped.push(group.inside..token.start);
        }
    }
}

#[cfg(test)]
mod tests;
