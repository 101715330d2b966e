//! Which item each token of a text belongs to, told without parsing.

use std::ops::Range;

use smol_str::SmolStr;

use super::tokens::{Segments, Tokens};
use super::vocabulary::is_inert_attribute;
use crate::cfg::Truth;
use crate::limits;

/// An item, as other code would refer to it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ItemName {
    pub(crate) name: SmolStr,
    pub(crate) home: Home,
    /// The inline modules of its text that it lies in.
    pub(crate) modules: Segments,
    /// Whether an attribute has it called, without any code naming it.
    pub(crate) is_entry: Truth,
}

/// What kind of thing an [`ItemName`] is, and what it is a member of.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Home {
    /// A function, static or constant of a module.
    Module,
    Type,
    Macro,
    /// In an inherent impl of the type of this name.
    Impl(SmolStr),
    /// In the impl of a trait for the type of this name.
    TraitImpl(SmolStr),
    /// In a trait, or in its impl for any type.
    Trait,
}

impl ItemName {
    pub(crate) fn new(name: SmolStr, home: Home) -> Self {
        Self {
            name,
            home,
            modules: Segments::default(),
            is_entry: Truth::No,
        }
    }

    /// The name of the type whose impl it is in.
    pub(crate) fn owner(&self) -> Option<&SmolStr> {
        match &self.home {
            Home::Impl(owner) | Home::TraitImpl(owner) => Some(owner),
            _ => None,
        }
    }
}

/// An item that lies in no other but modules, impls and traits.
pub(super) struct Entry {
    pub(super) tokens: Range<usize>,
    /// Nothing for an import.
    pub(super) name: Option<ItemName>,
}

pub(super) struct Outline(Vec<Entry>);

/// A list of items.
#[derive(Clone)]
struct List {
    end: usize,
    home: Home,
    modules: Segments,
}

impl Outline {
    pub(super) fn new(tokens: &Tokens<'_>) -> Self {
        let mut entries = Vec::new();
        let mut lists = vec![List {
            end: tokens.len(),
            home: Home::Module,
            modules: Segments::default(),
        }];
        // What the attributes and the header so far say about the next item.
        let (mut is_entry, mut header) = (Truth::No, None);
        let mut at = 0;

        while let Some(list) = lists.last() {
            match tokens.text(at) {
                _ if at >= list.end => drop(lists.pop()),
                "#" if tokens.text(at + 1) == "[" => {
                    is_entry = is_entry.max(is_entry_attribute(tokens, at + 1));
                    at = tokens.partner(at + 1);
                }
                "impl" | "trait" => {
                    let body = tokens.find(at, &["{", ";"]);
                    header = Some(home_of(tokens, at..body));
                    at = body - 1;
                }
                "{" => {
                    lists.push(List {
                        end: tokens.partner(at),
                        home: header.take().unwrap_or(Home::Module),
                        modules: modules_within(tokens, at, &list.modules),
                    });
                    is_entry = Truth::No;
                }
                ";" => (is_entry, header) = (Truth::No, None),
                _ => {
                    if let Some((name, end)) = item_at(tokens, at, &list.home) {
                        entries.push(Entry {
                            tokens: at..end + 1,
                            name: name.map(|name| ItemName {
                                modules: list.modules.clone(),
                                is_entry,
                                ..name
                            }),
                        });
                        (at, is_entry) = (end, Truth::No);
                    }
                }
            }
            at += 1;
        }
        Self(entries)
    }

    pub(super) fn around(&self, at: usize) -> Option<&Entry> {
        let next = self.0.partition_point(|entry| entry.tokens.end <= at);
        self.0.get(next).filter(|entry| entry.tokens.contains(&at))
    }
}

/// The name and the last token of the item whose keyword is at `at`.
fn item_at(tokens: &Tokens<'_>, at: usize, list: &Home) -> Option<(Option<ItemName>, usize)> {
    let (home, ends): (_, &[_]) = match (tokens.text(at), tokens.text(at + 1)) {
        ("use", _) => return Some((None, last_token(tokens, at, &[";"]))),
        ("const", "fn" | "unsafe" | "async" | "extern") => return None,
        ("fn", _) => (list.clone(), &["{", ";"]),
        ("const" | "static", _) => (list.clone(), &[";"]),
        ("struct" | "enum" | "type", _) => (Home::Type, &["{", ";"]),
        ("macro_rules", "!") => (Home::Macro, &["{", ";"]),
        _ => return None,
    };

    let has_prefix = matches!(tokens.text(at + 1), "mut" | "ref" | "!");
    let name = tokens.word(at + 1 + usize::from(has_prefix))?.into();
    Some((
        Some(ItemName::new(name, home)),
        last_token(tokens, at, ends),
    ))
}

fn last_token(tokens: &Tokens<'_>, at: usize, ends: &[&str]) -> usize {
    let end = tokens.find(at, ends);
    match ends.contains(&tokens.text(end)) {
        true => tokens.partner(end),
        false => end - 1,
    }
}

/// The modules that the inside of the brace at `open` lies in.
fn modules_within(tokens: &Tokens<'_>, open: usize, outer: &[SmolStr]) -> Segments {
    let is_module = tokens.before(open, 2) == "mod" && outer.len() < limits::NESTING;
    let own = is_module.then(|| tokens.before(open, 1).trim_start_matches("r#").into());
    outer.iter().cloned().chain(own).collect()
}

/// Whether the attribute with its `[` at `open` is like `#[test]`. Any other macro, such as a
/// `#[fixture]`, may have its function called too.
fn is_entry_attribute(tokens: &Tokens<'_>, open: usize) -> Truth {
    let path_end = tokens.find(open + 1, &["(", "="]);
    match tokens.before(path_end, 1) {
        name if name.contains("test") => Truth::Yes,
        "cfg" | "derive" => Truth::No,
        _ if is_inert_attribute(tokens.text(open + 1)) => Truth::No,
        _ => Truth::Unknown,
    }
}

fn home_of(tokens: &Tokens<'_>, header: Range<usize>) -> Home {
    let (mut angles, mut is_of_trait, mut owner) = (0_isize, false, "");
    let mut parameters = Vec::new();

    for at in header.clone().skip(1) {
        match (tokens.text(at), tokens.word(at)) {
            ("where", _) => break,
            ("<", _) => angles += 1,
            (">", _) if tokens.before(at, 1) != "-" => angles -= 1,
            ("for", _) if angles == 0 => is_of_trait = true,
            (_, Some(word)) if angles == 0 => owner = word,
            (_, Some(word)) if owner.is_empty() => parameters.push(word),
            _ => {}
        }
    }

    let is_for_any = tokens.text(header.start) == "trait" || parameters.contains(&owner);
    match (is_for_any, is_of_trait) {
        (true, _) => Home::Trait,
        (false, true) => Home::TraitImpl(owner.into()),
        (false, false) => Home::Impl(owner.into()),
    }
}
