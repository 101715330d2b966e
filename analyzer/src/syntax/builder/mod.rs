//! Reads the calls that may be made on the container's builder.
//!
//! The skim only notes where a word of the builder stands, so most files never come here. Whether
//! a call is on the builder is settled later, once the paths in its [`Clue`]s can be resolved.

mod onward;
mod receiver;

use smol_str::SmolStr;

use self::onward::goes_on_to_boot;
pub(crate) use self::receiver::Clue;
pub(super) use self::receiver::Receivers;
use super::outline::{Entry, ItemName, Outline};
use super::tokens::{Segments, Tokens, is_capitalized};
use super::vocabulary::{BuilderCall, is_builder_type};
use crate::limits;

/// A call of a method that has the name of one of the builder's.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Candidate {
    pub(crate) call: BuilderCall,
    /// Where its receiver may come from.
    pub(crate) clues: Vec<Clue>,
    /// Whether it looks so much like the builder's that a receiver of unknown type is enough.
    pub(crate) is_distinctive: bool,
    pub(crate) operand: Option<Operand>,
    pub(crate) within: Option<ItemName>,
}

/// What a call names, where it spells that out.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Operand {
    Text(SmolStr),
    Type(Segments),
}

/// What a word of the builder turns out to be.
pub(super) enum Word {
    Called(Candidate),
    /// The type that a function returns.
    Returned(ItemName, Segments),
}

/// Reads the words of `text` that start at `offsets`.
pub(super) fn words(text: &str, offsets: &[usize]) -> Vec<(usize, Word)> {
    let tokens = Tokens::new(text);
    let outline = Outline::new(&tokens);
    let receivers = Receivers::new(&tokens);

    let read = |&offset: &usize| {
        let at = tokens.position(offset);
        let entry = outline.around(at);
        let word = match is_builder_type(tokens.text(at)) {
            true => result(&tokens, at, entry?)?,
            false => Word::Called(candidate(&tokens, &receivers, at, entry)?),
        };
        Some((offset, word))
    };
    offsets.iter().filter_map(read).collect()
}

/// The type at `at` of a signature, if the function or a closure that it takes returns it.
fn result(tokens: &Tokens<'_>, at: usize, entry: &Entry) -> Option<Word> {
    let mut earlier = (entry.tokens.start..at).rev().take(limits::NESTING);
    earlier.find(|&it| tokens.text(it) == ">" && tokens.before(it, 1) == "-")?;
    Some(Word::Returned(entry.name.clone()?, tokens.path_to(at)))
}

fn candidate(
    tokens: &Tokens<'_>,
    receivers: &Receivers<'_, '_>,
    at: usize,
    entry: Option<&Entry>,
) -> Option<Candidate> {
    let call = BuilderCall::of_method(tokens.text(at));
    let mut candidate = Candidate {
        call: call.unwrap_or(BuilderCall::Boot),
        clues: Vec::new(),
        is_distinctive: false,
        operand: None,
        within: entry.and_then(|it| it.name.clone()),
    };

    if tokens.is_member(at) {
        let open = tokens.arguments_of(at)?;
        if !has_shape(tokens, at, open) {
            return None;
        }
        candidate.clues = receivers.clues(at.checked_sub(2)?, entry);
        // They would make the summary of a file change with every argument.
        candidate.clues.retain(|it| !matches!(it, Clue::Passed(_)));
        candidate.is_distinctive = is_distinctive(tokens, receivers, at, open, &candidate.clues);
        candidate.operand = operand(tokens, at, open);
    } else {
        let path = tokens.path_to(at);
        let ty = path[..path.len() - 1].into();
        candidate.clues.push(match tokens.text(at) {
            "builder" => Clue::Factory(ty),
            _ => Clue::Type(ty),
        });
    }
    Some(candidate)
}

/// Whether the method at `at` has arguments, and a turbofish, where the builder's needs them.
fn has_shape(tokens: &Tokens<'_>, at: usize, open: usize) -> bool {
    let (has_turbofish, is_empty) = (open > at + 1, tokens.partner(open) == open + 1);
    match tokens.text(at) {
        "boot" | "boot_blocking" => is_empty,
        "alternative" | "only" => has_turbofish && is_empty,
        _ => !is_empty,
    }
}

fn is_distinctive(
    tokens: &Tokens<'_>,
    receivers: &Receivers<'_, '_>,
    at: usize,
    open: usize,
    clues: &[Clue],
) -> bool {
    let makes_builder = |clue: &Clue| match clue {
        Clue::Call(path) => {
            matches!(&**path, [.., ty, it] if is_capitalized(ty) && it == "builder")
        }
        _ => false,
    };
    match tokens.text(at) {
        "boot" => clues.iter().any(makes_builder),
        "mock" if open > at + 1 || tokens.text(open + 1) == "Arc" => true,
        // The rules of a macro cannot tell what it is given.
        "mock" | "scan" if tokens.before(at, 3) == "$" => true,
        "mock" | "scan" | "profile" => goes_on_to_boot(tokens, receivers, tokens.partner(open)),
        _ => true,
    }
}

fn operand(tokens: &Tokens<'_>, at: usize, open: usize) -> Option<Operand> {
    match tokens.text(at) {
        "alternative" => {
            let last = open - 2;
            let path = tokens.word(last).map(|_| tokens.path_to(last));
            path.map(Operand::Type)
        }
        "alternative_path" | "profile" if tokens.partner(open) == open + 2 => {
            let text = tokens.text(open + 1).strip_prefix('"')?.strip_suffix('"')?;
            (!text.contains('\\')).then(|| Operand::Text(text.into()))
        }
        _ => None,
    }
}
