//! The values of constant expressions.

use super::ty::{Head, Ty};
use crate::summary::{Literal, Name};

/// A reference counts as what it refers to, and a `String` as its text.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    Literal(Literal),
    /// A tuple, array or `Vec`.
    Sequence(Vec<Value>),
    /// A struct, or a variant of an enum.
    Record {
        of: Head,
        variant: Option<Name>,
        /// By name; those of a tuple are named after their positions.
        fields: Vec<(Name, Value)>,
    },
    /// It takes running code to know. Its type may be known all the same.
    Unknown(Option<Ty>),
}

impl Value {
    pub(super) const UNKNOWN: Self = Self::Unknown(None);

    pub(crate) fn integer(&self) -> Option<i128> {
        match self {
            Self::Literal(Literal::Integer(value)) => Some(*value),
            _ => None,
        }
    }

    pub(crate) fn field(&self, name: &str) -> Option<&Self> {
        match self {
            Self::Record { fields, .. } => fields
                .iter()
                .find(|(known, _)| known == name)
                .map(|(_, it)| it),
            Self::Sequence(parts) => parts.get(name.parse::<usize>().ok()?),
            Self::Literal(_) | Self::Unknown(_) => None,
        }
    }
}
