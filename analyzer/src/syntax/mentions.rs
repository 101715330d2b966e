//! Where a text uses a name, and how.

use smol_str::SmolStr;

use super::builder::{Clue, Receivers};
use super::conditions::Conditions;
use super::imports::Imports;
use super::outline::{Entry, Home, ItemName, Outline};
use super::tokens::{Segments, Tokens};
use crate::cfg::Cfg;
use crate::limits;

/// One use of a name.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Mention {
    pub(crate) usage: Usage,
    /// The outermost item that it stands in.
    pub(crate) within: Option<ItemName>,
    pub(crate) conditions: Vec<Cfg>,
    /// What the blocks around it import, the innermost first. A glob has the name `*`.
    pub(crate) imports: Vec<(SmolStr, Segments)>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Usage {
    /// As the last segment of this path.
    Path(Segments),
    /// In `name::other`.
    Prefix,
    /// By itself and not called.
    Bare,
    /// `.name(..)`, with where its receiver may come from.
    Method(Vec<Clue>),
    /// `name!`.
    Macro,
    /// `use name as this`.
    Renamed(SmolStr),
}

/// A declaration through which code can have a type without naming it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Giver {
    /// A function that returns it, or a static that holds it.
    Value(ItemName),
    Field(SmolStr),
    /// An alias or associated type, such as the `Target` of `Deref`.
    Alias,
}

/// The distinct uses of `name` in `text`. To define it, or import it into a module, is no use, and
/// neither is a parameter or local of that name.
pub(crate) fn mentions_of(text: &str, name: &str) -> Vec<Mention> {
    let tokens = Tokens::new(text);
    let mut positions = positions_of(&tokens, name).peekable();
    if positions.peek().is_none() {
        return Vec::new();
    }

    let outline = Outline::new(&tokens);
    let receivers = Receivers::new(&tokens);
    let (conditions, imports) = (Conditions::new(&tokens), Imports::new(&tokens, &outline));

    let mention = |at| {
        let entry = outline.around(at);
        let (usage, imports) = match imports.ending_at(at) {
            Some(path) => (Usage::Path(path.clone()), Vec::new()),
            None => (usage(&tokens, &receivers, at, entry)?, imports.in_scope(at)),
        };
        Some(Mention {
            usage,
            within: entry.and_then(|it| it.name.clone()),
            conditions: conditions.at(at),
            imports,
        })
    };

    let mut mentions: Vec<_> = positions.filter_map(mention).collect();
    mentions.sort_unstable();
    mentions.dedup();
    mentions
}

/// The declarations in `text` that give the type `name`.
pub(crate) fn givers_of(text: &str, name: &str) -> Vec<Giver> {
    let tokens = Tokens::new(text);
    let outline = Outline::new(&tokens);
    let giver = |at| giver(&tokens, at, outline.around(at)?);
    positions_of(&tokens, name).filter_map(giver).collect()
}

fn positions_of(tokens: &Tokens<'_>, name: &str) -> impl Iterator<Item = usize> {
    (0..tokens.len()).filter(move |&at| tokens.text(at).trim_start_matches("r#") == name)
}

fn usage(
    tokens: &Tokens<'_>,
    receivers: &Receivers<'_, '_>,
    at: usize,
    entry: Option<&Entry>,
) -> Option<Usage> {
    let is_import = entry.is_some_and(|it| it.name.is_none());
    match (tokens.before(at, 1), tokens.text(at + 1)) {
        (_, "as") if is_import => Some(Usage::Renamed(tokens.word(at + 2)?.into())),
        _ if is_import => None,
        ("fn" | "struct" | "enum" | "mod" | "let", _) | (_, ":") => None,
        _ if tokens.is_member(at) => {
            tokens.arguments_of(at)?;
            Some(Usage::Method(receivers.clues(at.checked_sub(2)?, entry)))
        }
        (_, "!") if tokens.text(at + 2) != "=" => Some(Usage::Macro),
        (_, "::") if tokens.text(at + 2) != "<" => Some(Usage::Prefix),
        ("::", _) => Some(Usage::Path(tokens.path_to(at))),
        _ if receivers.binding(at).is_some() => None,
        _ if tokens.arguments_of(at).is_none() => Some(Usage::Bare),
        _ => Some(Usage::Path(tokens.path_to(at))),
    }
}

fn giver(tokens: &Tokens<'_>, at: usize, entry: &Entry) -> Option<Giver> {
    let (item, start) = (entry.name.as_ref()?, entry.tokens.start);
    let mut earlier = (start..at).rev().take(limits::NESTING);

    match tokens.text(start) {
        "type" => Some(Giver::Alias),
        "fn" => {
            let result = tokens.partner(tokens.parameters_of(start + 1)?)..;
            let is_result = result.contains(&at) && at < tokens.find(start, &["{", ";", "where"]);
            is_result.then(|| Giver::Value(item.clone()))
        }
        "static" | "const" => (at < tokens.find(start, &["="])).then(|| Giver::Value(item.clone())),
        _ if item.home == Home::Type => {
            let colon = earlier.find(|&it| tokens.text(it) == ":")?;
            Some(Giver::Field(tokens.before(colon, 1).into()))
        }
        _ => None,
    }
}
