//! Arithmetic, in the type that it is done in.

use super::ty::{Head, Ty};
use crate::summary::{Literal, Operator};

/// An integer type that is no wider than 64 bits.
#[derive(Clone, Copy)]
pub(super) struct Width {
    bits: u32,
    is_signed: bool,
}

impl Width {
    pub(super) fn named(name: &str) -> Option<Self> {
        let bits = match name.strip_prefix(['u', 'i'])? {
            "8" => 8,
            "16" => 16,
            "32" => 32,
            "64" | "size" => 64,
            _ => return None,
        };
        Some(Self {
            bits,
            is_signed: name.starts_with('i'),
        })
    }

    pub(super) fn of(ty: &Ty) -> Option<Self> {
        match ty.head() {
            Head::Primitive(name) => Self::named(name),
            _ => None,
        }
    }

    fn least(self) -> i128 {
        if self.is_signed {
            -(1 << (self.bits - 1))
        } else {
            0
        }
    }

    /// Its `MIN` or `MAX`.
    pub(super) fn extreme(self, name: &str) -> Option<i128> {
        match name {
            "MIN" => Some(self.least()),
            "MAX" => Some(self.least() + (1 << self.bits) - 1),
            _ => None,
        }
    }

    /// `value as Self`.
    pub(super) fn wrap(self, value: i128) -> i128 {
        value.wrapping_sub(self.least()).rem_euclid(1 << self.bits) + self.least()
    }
}

/// A literal as the type `expected` holds it. `1f32` is read as an integer.
pub(super) fn literal(literal: &Literal, expected: Option<&Ty>) -> Literal {
    let number = match *literal {
        Literal::Integer(value) => value as f64,
        Literal::Float(bits) => f64::from_bits(bits),
        _ => return literal.clone(),
    };
    match expected.map(Ty::short_name) {
        Some("f32") => Literal::Float(f64::from(number as f32).to_bits()),
        Some("f64") => Literal::Float(number.to_bits()),
        _ => literal.clone(),
    }
}

pub(super) fn negate(operand: &Literal) -> Option<Literal> {
    match *operand {
        Literal::Float(bits) => Some(Literal::Float((0.0 - f64::from_bits(bits)).to_bits())),
        Literal::Integer(value) => value.checked_neg().map(Literal::Integer),
        _ => None,
    }
}

pub(super) fn not(operand: &Literal, width: Option<Width>) -> Option<Literal> {
    match *operand {
        Literal::Bool(value) => Some(Literal::Bool(!value)),
        Literal::Integer(value) => Some(Literal::Integer(width?.wrap(!value))),
        _ => None,
    }
}

/// Only a shift depends on the width: other code whose result would not fit does not compile.
pub(super) fn apply(
    left: i128,
    operator: Operator,
    right: i128,
    width: Option<Width>,
) -> Option<i128> {
    match operator {
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::Divide => left.checked_div(right),
        Operator::Remainder => left.checked_rem(right),
        Operator::ShiftLeft => shift_left(left, right.try_into().ok()?, width),
        Operator::ShiftRight => left.checked_shr(right.try_into().ok()?),
        Operator::And => Some(left & right),
        Operator::Or => Some(left | right),
        Operator::Xor => Some(left ^ right),
    }
}

/// Without a width, the result is known if the narrowest type that would compile loses no bit.
fn shift_left(value: i128, by: u32, width: Option<Width>) -> Option<i128> {
    let shifted = value.checked_shl(by)?;
    if let Some(width) = width {
        return Some(width.wrap(shifted));
    }

    let bits = [8, 16, 32, 64]
        .into_iter()
        .find(|&bits| by < bits && value.unsigned_abs() >> bits == 0)?;
    let narrowest = Width {
        bits,
        is_signed: true,
    };
    (narrowest.wrap(shifted) == shifted).then_some(shifted)
}
