//! Shorthand for building terms and formulas, and negation.

use crate::{Expr, Fault, Op, Relation};

impl Expr {
    pub(crate) fn count(count: usize) -> Self {
        Self::decimal(&(count as i64).into(), 0)
    }

    pub fn compare(&self, relation: Relation, right: &Self) -> Result<Self, Fault> {
        Self::new(Op::Compare(relation), [self.clone(), right.clone()])
    }

    pub fn implies(&self, conclusion: Self) -> Result<Self, Fault> {
        Self::new(Op::Implies, [self.clone(), conclusion])
    }

    pub fn plus(&self, right: &Self) -> Result<Self, Fault> {
        Self::new(Op::Add, [self.clone(), right.clone()])
    }

    pub fn minus(&self, right: &Self) -> Result<Self, Fault> {
        self.plus(&Self::new(Op::Neg, [right.clone()])?)
    }

    pub fn times(&self, right: &Self) -> Result<Self, Fault> {
        Self::new(Op::Mul, [self.clone(), right.clone()])
    }

    /// `low <= self and self <= high`.
    pub fn between(&self, low: &Self, high: &Self) -> Result<Self, Fault> {
        Self::new(Op::And, [low.compare(Relation::AtMost, self)?, self.compare(Relation::AtMost, high)?])
    }

    /// The formula that holds exactly where this one does not.
    pub fn negation(&self) -> Result<Self, Fault> {
        use Relation::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
        let negations = |parts: &[Self]| parts.iter().map(Self::negation).collect::<Result<Vec<_>, _>>();
        match self.operation() {
            Some((Op::Compare(relation), [left, right])) => {
                let opposite = match relation {
                    Less => AtLeast,
                    AtMost => Greater,
                    Equal => Unequal,
                    Unequal => Equal,
                    AtLeast => Less,
                    Greater => AtMost,
                };
                left.compare(opposite, right)
            }
            Some((Op::And, parts)) => Self::new(Op::Or, negations(parts)?),
            Some((Op::Or, parts)) => Self::new(Op::And, negations(parts)?),
            Some((Op::Implies, [premise, then])) => Self::new(Op::And, [premise.clone(), then.negation()?]),
            Some((quantifier @ (Op::Forall | Op::Exists), [property])) => {
                let (variable, body) = property.open()?;
                let name = &property.binder().unwrap_or(&variable).name;
                let dual = if *quantifier == Op::Forall { Op::Exists } else { Op::Forall };
                Self::new(dual, [body.negation()?.bind_as(&variable, name)?])
            }
            _ => Err(Fault::WrongShape("a formula")),
        }
    }
}
