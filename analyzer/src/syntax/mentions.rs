//! Where a text uses a name, and how.

use smol_str::SmolStr;

use super::outline::{ItemName, Outline};
use super::tokens::{Segments, Tokens};

/// One use of a name.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Mention {
    pub(crate) usage: Usage,
    /// The outermost item that it stands in.
    pub(crate) within: Option<ItemName>,
    pub(crate) is_under_test: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Usage {
    /// As the last segment of this path.
    Path(Segments),
    /// In `name::other`.
    Prefix,
    /// By itself and not called, as a local variable would stand.
    Bare,
    /// `.name(..)`.
    Method,
    /// `name!`.
    Macro,
    /// `use name as this`.
    Renamed(SmolStr),
}

/// The distinct uses of `name` in `text`. To define or import it is no use.
pub(crate) fn mentions_of(text: &str, name: &str) -> Vec<Mention> {
    let tokens = Tokens::new(text);
    let outline = Outline::new(&tokens);

    let mention = |at| {
        let entry = outline.around(at);
        let is_import = entry.is_some_and(|it| it.name.is_none());
        Some(Mention {
            usage: usage(&tokens, at, is_import)?,
            within: entry.and_then(|it| it.name.clone()),
            is_under_test: entry.is_some_and(|it| it.is_under_test),
        })
    };
    let positions = (0..tokens.len()).filter(|&at| tokens.text(at) == name);

    let mut mentions: Vec<_> = positions.filter_map(mention).collect();
    mentions.sort_unstable();
    mentions.dedup();
    mentions
}

fn usage(tokens: &Tokens<'_>, at: usize, is_import: bool) -> Option<Usage> {
    match (tokens.before(at, 1), tokens.text(at + 1)) {
        (_, "as") if is_import => Some(Usage::Renamed(tokens.word(at + 2)?.into())),
        _ if is_import => None,
        ("fn" | "struct" | "enum" | "mod" | "let", _) | (_, ":") => None,
        _ if tokens.is_member(at) => tokens.arguments_of(at).map(|_| Usage::Method),
        (_, "!") if tokens.text(at + 2) != "=" => Some(Usage::Macro),
        (_, "::") if tokens.text(at + 2) != "<" => Some(Usage::Prefix),
        (before, _) if before != "::" && tokens.arguments_of(at).is_none() => Some(Usage::Bare),
        _ => Some(Usage::Path(tokens.path_to(at))),
    }
}
