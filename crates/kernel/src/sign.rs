//! What is known of a value's sign, and how that passes through sums, products and powers.

use crate::{Expr, Fault, Op, Relation};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sign {
    Zero,
    Positive,
    NonNegative,
    NonZero,
    Unknown,
}

use Sign::{NonNegative, NonZero, Positive, Unknown, Zero};

impl Sign {
    /// A comparison as the sign of a difference, with the greater side first.
    pub fn of_comparison(formula: &Expr) -> Result<(Self, Expr), Fault> {
        match formula.operation() {
            Some((Op::Compare(relation), [left, right])) => Ok(match relation {
                Relation::Less => (Positive, right.minus(left)?),
                Relation::AtMost => (NonNegative, right.minus(left)?),
                Relation::Equal => (Zero, left.minus(right)?),
                Relation::Unequal => (NonZero, left.minus(right)?),
                Relation::AtLeast => (NonNegative, left.minus(right)?),
                Relation::Greater => (Positive, left.minus(right)?),
            }),
            _ => Err(Fault::WrongShape("a comparison")),
        }
    }

    /// Whether a number with this `signum` can have this sign.
    pub fn allows(self, signum: i32) -> bool {
        match self {
            Zero => signum == 0,
            Positive => signum > 0,
            NonNegative => signum >= 0,
            NonZero => signum != 0,
            Unknown => true,
        }
    }

    pub fn plus(self, other: Self) -> Self {
        match (self, other) {
            (Zero, sign) | (sign, Zero) => sign,
            (NonNegative, NonNegative) => NonNegative,
            (Positive | NonNegative, Positive | NonNegative) => Positive,
            _ => Unknown,
        }
    }

    pub fn times(self, other: Self) -> Self {
        match (self, other) {
            (Zero, _) | (_, Zero) => Zero,
            (Positive, Positive) => Positive,
            (Positive | NonNegative, Positive | NonNegative) => NonNegative,
            (Positive | NonZero, Positive | NonZero) => NonZero,
            _ => Unknown,
        }
    }

    pub fn negated(self) -> Self {
        match self {
            Zero => Zero,
            Positive | NonZero => NonZero,
            NonNegative | Unknown => Unknown,
        }
    }

    pub fn power(self, exponent: u32) -> Self {
        match self {
            _ if exponent == 0 => Positive,
            NonZero if exponent.is_multiple_of(2) => Positive,
            Unknown if exponent.is_multiple_of(2) => NonNegative,
            sign => sign,
        }
    }
}
