//! Finds the text that need not be parsed: comments, the arguments of macros, and the function
//! bodies that declare nothing.

use std::ops::Range;

use smol_str::SmolStr;

use super::hints::has_our_attribute;
use super::scan::{Lexeme, Scanner, Token};
use super::vocabulary::{is_expression_macro, is_inert_attribute, starts_item};
use crate::limits;

/// What one pass over a text found.
#[derive(Debug, Default)]
pub(crate) struct Skim {
    /// The stretches to leave out, in order.
    pub(crate) skipped: Vec<Range<usize>>,
    /// What even skipped code can tell, by offset, in order.
    pub(crate) signs: Vec<(usize, Sign)>,
    /// Where the calls are that may boot a container, look a bean up or fire an event, in order.
    pub(crate) asks: Vec<usize>,
    /// Whether a bracket, string or comment is left open, or closed twice.
    pub(crate) is_unbalanced: bool,
}

/// Something that matters wherever in the code it stands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    /// A call of a macro that is not known to declare nothing.
    Macro(Box<[SmolStr]>),
    /// The input of a macro has one of our attributes.
    Declaration,
}

pub(crate) fn skim(text: &str) -> Skim {
    let start = Token {
        lexeme: Lexeme::Punct(b';'),
        start: 0,
        end: 0,
    };
    let mut skimmer = Skimmer {
        text,
        found: Skim::default(),
        groups: Vec::new(),
        recent: [start; 3],
        path: PathState::default(),
        signature: None,
        own_macros: Vec::new(),
        declarations: 0,
        items: 0,
        conditions: 0,
    };

    for token in Scanner::new(text) {
        skimmer.step(token);
    }

    let mut found = skimmer.found;
    found.is_unbalanced |= !skimmer.groups.is_empty();
    found.signs.sort_by_key(|&(offset, _)| offset);
    found
}

/// An open bracket, with the counters as they stood there.
struct Group {
    bracket: u8,
    role: Role,
    inside: usize,
    skipped: usize,
    signs: usize,
    declarations: usize,
    items: usize,
    conditions: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Body,
    MacroInput,
    Plain,
}

/// The path that the last word belongs to.
#[derive(Default)]
struct PathState {
    start: usize,
    starts_statement: bool,
}

/// A function whose body has not begun.
struct Signature {
    depth: usize,
    angles: usize,
}

struct Skimmer<'t> {
    text: &'t str,
    found: Skim,
    groups: Vec<Group>,
    /// The last three tokens, latest first.
    recent: [Token; 3],
    path: PathState,
    signature: Option<Signature>,
    /// The macros that the text defines under the name of a well-known one.
    own_macros: Vec<&'t str>,
    /// How many attributes and macro calls so far might declare a bean.
    declarations: usize,
    /// How many items have begun so far.
    items: usize,
    /// How many `cfg` attributes there were so far.
    conditions: usize,
}

impl<'t> Skimmer<'t> {
    #[inline]
    fn step(&mut self, token: Token) {
        match token.lexeme {
            Lexeme::Comment => return self.found.skipped.push(token.range()),
            Lexeme::Word => self.word(token),
            Lexeme::Open(bracket) => self.open(bracket, token),
            Lexeme::Close(bracket) => self.close(bracket, token),
            Lexeme::Punct(byte) => self.punct(byte),
            Lexeme::Unterminated => self.found.is_unbalanced = true,
            Lexeme::Separator | Lexeme::Literal => {}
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
            _ => self.first_segment(token),
        }

        if last.lexeme == Lexeme::Open(b'[') && before.lexeme == Lexeme::Punct(b'#') {
            self.attribute(self.text(token));
        } else if self.is_word(last, "fn") {
            self.items += 1;
            self.signature = Some(Signature {
                depth: self.groups.len(),
                angles: 0,
            });
        }
    }

    #[inline]
    fn first_segment(&mut self, token: Token) {
        self.path = PathState {
            start: token.start,
            starts_statement: matches!(
                self.recent[0].lexeme,
                Lexeme::Punct(b';') | Lexeme::Open(b'{') | Lexeme::Close(b'{' | b'[')
            ),
        };
        self.items += usize::from(self.path.starts_statement && starts_item(self.text(token)));
    }

    fn later_segment(&mut self, token: Token) {
        let [separator, qualifier, _] = self.recent;

        // In `return ::a::b!()` a space sets the keyword off from the path.
        let is_qualified = match qualifier.lexeme {
            Lexeme::Word => !matches!(self.text(qualifier), "in" | "return" | "match" | "if"),
            Lexeme::Punct(b'>') => qualifier.end == separator.start,
            _ => false,
        };
        if !is_qualified {
            self.path = PathState {
                start: token.start,
                starts_statement: true,
            };
        }

        // `routing::get(..)` and `thread::current()` are functions of modules.
        if !self
            .text(qualifier)
            .starts_with(|it: char| it.is_ascii_lowercase())
        {
            self.call(token, false);
        }
    }

    fn method(&mut self, token: Token) {
        self.path = PathState {
            start: token.start,
            starts_statement: false,
        };
        self.call(token, true);
    }

    #[inline]
    fn call(&mut self, name: Token, is_method: bool) {
        let asks = match self.text(name) {
            "boot" | "boot_blocking" | "current" | "get_async" | "get_qualified" | "instance" => {
                true
            }
            "fire" | "fire_async" => true,
            "from_request_parts" | "from_request" => !is_method,
            "extract" | "extract_with_state" => is_method,
            "inject" | "call" | "call_async" => is_method,
            // That of a map takes a key.
            "get" if is_method => {
                let mut next = Scanner::new(&self.text[name.end..])
                    .code()
                    .map(|it| it.lexeme);
                matches!(
                    (next.next(), next.next()),
                    (Some(Lexeme::Separator), _) | (Some(Lexeme::Open(_)), Some(Lexeme::Close(_)))
                )
            }
            word => word == "get",
        };
        self.found.asks.extend(asks.then_some(name.start));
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

    fn attribute(&mut self, word: &str) {
        match word {
            "cfg" => self.conditions += 1,
            "derive" => {}
            _ if is_inert_attribute(word) => {}
            _ => self.declarations += 1,
        }
    }

    #[inline]
    fn punct(&mut self, byte: u8) {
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
        let role = self.role_of(bracket);
        self.groups.push(Group {
            bracket,
            role,
            inside: token.end,
            skipped: self.found.skipped.len(),
            signs: self.found.signs.len(),
            declarations: self.declarations,
            items: self.items,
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
                    self.conditions > group.conditions && self.found.signs.len() > group.signs;
                (self.declarations, self.items) == (group.declarations, group.items)
                    && !has_conditional_sign
            }
            Role::Plain => false,
        };
        if is_skipped {
            self.found.skipped.truncate(group.skipped);
            self.found.skipped.push(group.inside..token.start);
        }
    }
}

#[cfg(test)]
mod tests;
