//! Statements at sample points, in floating point with error bounds. It suggests points, and proves nothing.

mod ball;
mod bounds;
mod compile;
mod descent;
mod extreme;
mod machine;
mod region;

pub(crate) use ball::Ball;
pub(crate) use bounds::{conjuncts, simplified};
pub(crate) use compile::{Code, is_number};
pub(crate) use descent::{Patience, descend};
pub(crate) use machine::{Machine, PROBES};
use oneprice_kernel::{Expr, Relation};
pub(crate) use region::Region;

/// What floating point says of a formula. A conjunction is the least of its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Truth {
    Undefined,
    False,
    /// False if two sides that agree to within rounding are equal.
    Doubtful,
    /// Rounding swamps it, or it is too costly to work out.
    Unknown,
    /// True if two sides that agree to within rounding are equal.
    Likely,
    True,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading {
    pub truth: Truth,
    /// By how much it fails, beside the size of its terms. Below zero it holds with room.
    pub gap: f64,
}

impl Reading {
    fn of(truth: Truth) -> Self {
        Self { truth, gap: if truth == Truth::True { -1.0 } else { 1.0 } }
    }

    fn of_comparison(left: Ball, relation: Relation, right: Ball) -> Self {
        let difference = left.plus(right.negated());
        if difference.is_undefined() {
            return Self::of(Truth::Undefined);
        }
        if difference.is_unknown() {
            return Self::of(Truth::Unknown);
        }
        let size = left.magnitude().plus(right.magnitude());
        let (allowed, excess) = (|signum: i32| relation_allows(relation, signum), difference.share_of(size));
        let truth = match difference.signum() {
            Some(signum) if allowed(signum) => Truth::True,
            Some(_) => Truth::False,
            // An error that is large beside both 1 and the sides shows cancellation, and no equality.
            None if difference.error() > 1e-6 && difference.radius().share_of(left).abs() > 1e-6 => {
                Truth::Unknown
            }
            None if allowed(0) => Truth::Likely,
            None => Truth::Doubtful,
        };
        let gap = match relation {
            Relation::Less | Relation::AtMost => excess,
            Relation::Greater | Relation::AtLeast => -excess,
            Relation::Equal => excess.abs(),
            Relation::Unequal => -excess.abs(),
        };
        Self { truth, gap }
    }

    fn negated(self) -> Self {
        let truth = match self.truth {
            Truth::False => Truth::True,
            Truth::Doubtful => Truth::Likely,
            Truth::Likely => Truth::Doubtful,
            Truth::True => Truth::False,
            Truth::Undefined | Truth::Unknown => return self,
        };
        Self { truth, gap: -self.gap }
    }

    fn negated_if(self, is_negated: bool) -> Self {
        if is_negated { self.negated() } else { self }
    }

    /// As in the language, a part need not be defined once one before it has failed.
    fn all(parts: impl Iterator<Item = Self>) -> Self {
        let mut all = Self::of(Truth::True);
        for part in parts {
            if part.truth == Truth::Undefined && all.truth <= Truth::Doubtful {
                break;
            }
            all.truth = all.truth.min(part.truth);
            all.gap =
                if all.gap > 0.0 && part.gap > 0.0 { all.gap + part.gap } else { all.gap.max(part.gap) };
        }
        all
    }
}

fn relation_allows(relation: Relation, signum: i32) -> bool {
    match relation {
        Relation::Less => signum < 0,
        Relation::AtMost => signum <= 0,
        Relation::Equal => signum == 0,
        Relation::Unequal => signum != 0,
        Relation::AtLeast => signum >= 0,
        Relation::Greater => signum > 0,
    }
}

/// Of a formula with no variables.
pub(crate) fn truth(formula: &Expr) -> Truth {
    let mut machine = Machine::new(&[]);
    machine.compile(formula, &[]).map_or(Truth::Unknown, |code| machine.read(&code, &[]).truth)
}

/// How many bits after the point the smallest value in a formula with no variables takes, if it is tiny.
pub(crate) fn depth(formula: &Expr) -> u32 {
    let mut machine = Machine::new(&[]);
    if let Some(code) = machine.compile(formula, &[]) {
        machine.read(&code, &[]);
    }
    u32::try_from(-machine.least_scale).unwrap_or(u32::MAX)
}

/// Of a term with no variables.
pub(crate) fn value(term: &Expr) -> Ball {
    let mut machine = Machine::new(&[]);
    machine.compile(term, &[]).map_or(Ball::UNKNOWN, |code| machine.value(&code, &[]))
}
