//! Every formula that the kernel takes as true of the real numbers, on one list.

use crate::calculus::derivative_at;
use crate::{Body, Expr, Fault, Op, Relation, Sort, Variable, supremum};
use Relation::{AtLeast, AtMost, Equal, Greater, Less, Unequal};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Axiom {
    /// `[A]`, a comparison: `⊢ A ∨ ¬A`.
    Either,
    /// `[n]`, an integer: `⊢ 0 < n → 1 ≤ n`.
    Whole,
    /// `[t]`: what `t` is.
    /// ```text
    /// a/b         ⊢ b ≠ 0 → b·t = a
    /// √a          ⊢ a ≥ 0 → t ≥ 0 ∧ t·t = a
    /// ln a        ⊢ a > 0 → exp(t) = a
    /// a^b         ⊢ (a > 0 → t = exp(b·ln a)) ∧ (a = 0 ∧ b > 0 → t = 0)
    ///               and if b is an integer, ∧ (b = 0 → t = 1) ∧ (a ≠ 0 ∨ b ≥ 1 → t = a·a^(b − 1))
    /// Σ(m..n) f   ⊢ (n < m → t = 0) ∧ (m ≤ n → t = Σ(m..n − 1) f + f(n)), and likewise Π
    /// r(x, n)     ⊢ (n = 0 → t = first) ∧ … ∧ (n ≥ k → t = next at n − k), where r has k first values
    /// f′(a)       ⊢ f is smooth at a → t = what `differentiate` gives
    /// sealed f(x) ⊢ its body is defined at x → t = that body
    /// sup P       ⊢ (∃y. P(y)) ∧ (∃b. ∀y. P(y) → y ≤ b) → (∀y. P(y) → y ≤ t) ∧ (∀b < t. ∃y. P(y) ∧ b < y)
    /// ```
    Unfold,
    /// `[f, a, b]`: `⊢ a = b → f(a) = f(b)`.
    Rewrite,
    /// `[P, s]`: `⊢ P(s) ∧ (∀n ≥ s. P(n) → P(n + 1)) → ∀n ≥ s. P(n)`.
    InductUp,
    /// `[P, s]`: `⊢ P(s) ∧ (∀n ≤ s. P(n) → P(n − 1)) → ∀n ≤ s. P(n)`.
    InductDown,
    /// `[f, a, b]`: `⊢ a ≤ b ∧ f is smooth on [a, b] → ∃c ∈ [a, b]. f(b) − f(a) = f′(c)·(b − a)`.
    MeanValue,
    /// `[f, a, b]`: `⊢ a ≤ b ∧ f(a)·f(b) ≤ 0 ∧ f is smooth on [a, b] → ∃c ∈ [a, b]. f(c) = 0`.
    Root,
    /// `[a, b]`: `⊢ exp(a + b) = exp(a)·exp(b)`.
    ExpSum,
    /// `[a]`: `⊢ exp(a) ≥ 1 + a`.
    ExpBound,
}

fn all(parts: impl Into<Vec<Expr>>) -> Result<Expr, Fault> {
    Expr::new(Op::And, parts)
}

fn exp(argument: &Expr) -> Result<Expr, Fault> {
    Expr::new(Op::Exp, [argument.clone()])
}

impl Axiom {
    /// The axiom for `arguments`.
    pub fn formula(self, arguments: &[Expr]) -> Result<Expr, Fault> {
        let (zero, one) = (Expr::natural(0), Expr::natural(1));
        match (self, arguments) {
            (Self::Either, [formula]) => match formula.operation() {
                Some((Op::Compare(_), _)) => Expr::new(Op::Or, [formula.clone(), formula.negation()?]),
                _ => Err(Fault::WrongShape("a comparison")),
            },
            (Self::Whole, [term]) => {
                term.expect(Sort::Int)?;
                zero.compare(Less, term)?.implies(one.compare(AtMost, term)?)
            }
            (Self::Unfold, [term]) => unfold(term),
            (Self::Rewrite, [f, a, b]) => a.compare(Equal, b)?.implies(f.at(a)?.compare(Equal, &f.at(b)?)?),
            (Self::InductUp | Self::InductDown, [property, start]) => {
                start.expect(Sort::Int)?;
                let name = &property.binder().ok_or(Fault::WrongShape("a property"))?.name;
                let index = Variable::stand_in(Sort::Int, &[property, start]);
                let n = Expr::variable(&index);
                let (reached, next) = match self {
                    Self::InductUp => (n.compare(AtLeast, start)?, n.plus(&one)?),
                    _ => (n.compare(AtMost, start)?, n.minus(&one)?),
                };
                let each = |body| Expr::new(Op::Forall, [reached.implies(body)?.bind_as(&index, name)?]);
                let step = each(property.at(&n)?.implies(property.at(&next)?)?)?;
                all([property.at(start)?, step])?.implies(each(property.at(&n)?)?)
            }
            (Self::MeanValue | Self::Root, [f, a, b]) => {
                f.expect(Sort::Function)?;
                let point = Variable::stand_in(Sort::Real, &[f, a, b]);
                let (c, name) = (Expr::variable(&point), "point".into());
                let (inside, smooth) = (c.between(a, b)?, derivative_at(f, &c)?.1);
                let mut premises = vec![a.compare(AtMost, b)?];
                let equation = if self == Self::MeanValue {
                    let slope = Expr::new(Op::Derivative, [f.clone(), c])?;
                    f.at(b)?.minus(&f.at(a)?)?.compare(Equal, &slope.times(&b.minus(a)?)?)?
                } else {
                    premises.push(f.at(a)?.times(&f.at(b)?)?.compare(AtMost, &zero)?);
                    f.at(&c)?.compare(Equal, &zero)?
                };
                if self == Self::MeanValue || !smooth.is_empty() {
                    premises.push(Expr::new(
                        Op::Forall,
                        [inside.implies(all(smooth)?)?.bind_as(&point, &name)?],
                    )?);
                }
                let found = Expr::new(Op::Exists, [all([inside, equation])?.bind_as(&point, &name)?])?;
                all(premises)?.implies(found)
            }
            (Self::ExpSum, [a, b]) => exp(&a.plus(b)?)?.compare(Equal, &exp(a)?.times(&exp(b)?)?),
            (Self::ExpBound, [a]) => exp(a)?.compare(AtLeast, &one.plus(a)?),
            _ => Err(Fault::WrongArity),
        }
    }
}

fn unfold(term: &Expr) -> Result<Expr, Fault> {
    let (zero, one) = (Expr::natural(0), Expr::natural(1));
    let is = |guard: Expr, value: &Expr| guard.implies(term.compare(Equal, value)?);
    match term.operation() {
        Some((Op::Div, [a, b])) => b.compare(Unequal, &zero)?.implies(b.times(term)?.compare(Equal, a)?),
        Some((Op::Sqrt, [a])) => {
            let root = all([term.compare(AtLeast, &zero)?, term.times(term)?.compare(Equal, a)?])?;
            a.compare(AtLeast, &zero)?.implies(root)
        }
        Some((Op::Ln, [a])) => a.compare(Greater, &zero)?.implies(exp(term)?.compare(Equal, a)?),
        Some((Op::Raise, [a, b])) => {
            let mut clauses = vec![
                is(a.compare(Greater, &zero)?, &exp(&b.times(&Expr::new(Op::Ln, [a.clone()])?)?)?)?,
                is(all([a.compare(Equal, &zero)?, b.compare(Greater, &zero)?])?, &zero)?,
            ];
            if b.sort() == Sort::Int {
                let has_lower = Expr::new(Op::Or, [a.compare(Unequal, &zero)?, b.compare(AtLeast, &one)?])?;
                let lower = Expr::new(Op::Raise, [a.clone(), b.minus(&one)?])?;
                clauses.extend([is(b.compare(Equal, &zero)?, &one)?, is(has_lower, &a.times(&lower)?)?]);
            }
            all(clauses)
        }
        Some((op @ (Op::Sum | Op::Product), [low, high, f])) => {
            let (empty, join) = if *op == Op::Sum { (&zero, Op::Add) } else { (&one, Op::Mul) };
            let shorter = Expr::new(op.clone(), [low.clone(), high.minus(&one)?, f.clone()])?;
            let joined = Expr::new(join, [shorter, f.at(high)?])?;
            all([is(high.compare(Less, low)?, empty)?, is(low.compare(AtMost, high)?, &joined)?])
        }
        Some((Op::Derivative, [f, point])) => {
            let (slope, smooth) = derivative_at(f, point)?;
            is(all(smooth)?, &slope)
        }
        Some((Op::Supremum, [property])) => supremum::is_least_upper_bound(term, property),
        Some((Op::Call(definition), arguments)) => {
            if let Body::Sealed { body, side_conditions } = &definition.body {
                let here = |expr: &Expr| expr.substitute(&definition.parameters, arguments);
                return is(here(side_conditions)?, &here(body)?);
            }
            let ((firsts, next), parameters) = (definition.clauses()?, &definition.parameters);
            let ((index, others), mut clauses) =
                (arguments.split_last().ok_or(Fault::WrongArity)?, Vec::new());
            for (place, first) in (0..).zip(firsts) {
                clauses.push(is(
                    index.compare(Equal, &Expr::natural(place))?,
                    &first.substitute(parameters, arguments)?,
                )?);
            }
            let order = Expr::count(firsts.len());
            let next = next.substitute(parameters, &[others, &[index.minus(&order)?]].concat())?;
            clauses.push(is(index.compare(AtLeast, &order)?, &next)?);
            all(clauses)
        }
        _ => Err(Fault::WrongShape("a term that has a definition")),
    }
}
