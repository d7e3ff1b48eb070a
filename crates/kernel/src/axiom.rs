//! Every formula that the kernel takes as true of the real numbers, on one list.

use crate::calculus::derivative_at;
use crate::{Expr, Fault, Meaning, Op, Relation, Sort, Variable};
use Relation::{AtLeast, AtMost, Equal, Less, Unequal};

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
    /// Σ(m..n) f   ⊢ (n < m → t = 0) ∧ (m ≤ n → t = Σ(m..n − 1) f + f(n)), and likewise Π
    /// r(x, n)     ⊢ (n = 0 → t = first) ∧ (n ≥ 1 → t = next at r(x, n − 1))
    /// f′(a)       ⊢ f is smooth at a → t = what `differentiate` gives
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
    /// `[f, a, b]`, for a polynomial: `⊢ a ≤ b ∧ f(a)·f(b) ≤ 0 → ∃c ∈ [a, b]. f(c) = 0`.
    Root,
}

fn all(parts: impl Into<Vec<Expr>>) -> Result<Expr, Fault> {
    Expr::new(Op::And, parts)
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
                let (premise, equation) = if self == Self::MeanValue {
                    let slope = Expr::new(Op::Derivative, [f.clone(), c])?;
                    let smooth =
                        Expr::new(Op::Forall, [inside.implies(all(smooth)?)?.bind_as(&point, &name)?])?;
                    (smooth, f.at(b)?.minus(&f.at(a)?)?.compare(Equal, &slope.times(&b.minus(a)?)?)?)
                } else if smooth.is_empty() {
                    (f.at(a)?.times(&f.at(b)?)?.compare(AtMost, &zero)?, f.at(&c)?.compare(Equal, &zero)?)
                } else {
                    return Err(Fault::WrongShape("a polynomial"));
                };
                let found = Expr::new(Op::Exists, [all([inside, equation])?.bind_as(&point, &name)?])?;
                all([a.compare(AtMost, b)?, premise])?.implies(found)
            }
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
        Some((Op::Call(definition), arguments @ [fixed @ .., index])) => {
            let Meaning::Recurrence { first, next, previous, .. } = &definition.meaning else {
                return Err(Fault::WrongShape("a term that has a definition"));
            };
            let mut before = [fixed, &[index.minus(&one)?]].concat();
            before.push(Expr::new(Op::Call(definition.clone()), before.clone())?);
            let variables = [&definition.parameters[..], std::slice::from_ref(previous)].concat();
            all([
                is(index.compare(Equal, &zero)?, &first.substitute(&definition.parameters, arguments)?)?,
                is(index.compare(AtLeast, &one)?, &next.substitute(&variables, &before)?)?,
            ])
        }
        _ => Err(Fault::WrongShape("a term that has a definition")),
    }
}
