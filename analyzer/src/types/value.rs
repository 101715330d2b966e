//! The values of constant expressions.

use super::ty::{Head, Ty};
use crate::summary::{Literal, Name, Operator};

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

    pub(super) fn negate(&self) -> Option<Literal> {
        match self {
            Self::Literal(Literal::Float(bits)) => {
                Some(Literal::Float((0.0 - f64::from_bits(*bits)).to_bits()))
            }
            _ => self.integer()?.checked_neg().map(Literal::Integer),
        }
    }

    /// Integer arithmetic. Code whose result would not fit its type does not compile.
    pub(super) fn apply(&self, operator: Operator, right: &Self) -> Option<Literal> {
        let (left, right) = (self.integer()?, right.integer()?);
        let result = match operator {
            Operator::Add => left.checked_add(right),
            Operator::Subtract => left.checked_sub(right),
            Operator::Multiply => left.checked_mul(right),
            Operator::Divide => left.checked_div(right),
            Operator::Remainder => left.checked_rem(right),
            Operator::ShiftLeft => left.checked_shl(right.try_into().ok()?),
            Operator::ShiftRight => left.checked_shr(right.try_into().ok()?),
            Operator::And => Some(left & right),
            Operator::Or => Some(left | right),
            Operator::Xor => Some(left ^ right),
        };
        result.map(Literal::Integer)
    }
}

/// The least and greatest values of an integer type that is no wider than 64 bits.
pub(super) fn integer_range(name: &str) -> Option<(i128, i128)> {
    let bits = match name.get(1..)? {
        "8" => 8,
        "16" => 16,
        "32" => 32,
        "64" | "size" => 64,
        _ => return None,
    };

    match name.as_bytes()[0] {
        b'u' => Some((0, (1 << bits) - 1)),
        b'i' => Some((-(1 << (bits - 1)), (1 << (bits - 1)) - 1)),
        _ => None,
    }
}
