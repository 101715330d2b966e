//! What even the code that is not parsed can tell.

use smol_str::SmolStr;

use super::builder::{Candidate, Word};
use super::outline::ItemName;
use super::tokens::Segments;

/// Something that matters wherever in the code it stands.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Sign {
    /// A path starts with the name of a crate, which makes rustc link it.
    Crate { name: SmolStr, is_global: bool },
    /// A call that may be on the container's builder.
    Builder(Box<Candidate>),
    /// A function returns a type that may be the container's builder.
    Returns(Box<ItemName>, Segments),
    /// A call of a macro that is not known to declare nothing.
    Macro(Segments),
    /// The macro at this path is given the name of a crate, which it may start a path with.
    Argument(Segments, SmolStr),
    /// The input of a macro has one of our attributes.
    Declaration,
}

impl From<Word> for Sign {
    fn from(word: Word) -> Self {
        match word {
            Word::Called(candidate) => Self::Builder(Box::new(candidate)),
            Word::Returned(function, ty) => Self::Returns(Box::new(function), ty),
        }
    }
}
