//! When a supremum exists, and the one axiom about it.

use crate::{Expr, Fault, Op, Relation, Sort, Variable};

/// `quantifier` over a variable of this name and sort, which none of `others` mentions.
fn over(
    quantifier: Op,
    (name, sort): (&str, Sort),
    others: &[&Expr],
    body: impl FnOnce(&Expr) -> Result<Expr, Fault>,
) -> Result<Expr, Fault> {
    let variable = Variable::stand_in(sort, others);
    Expr::new(quantifier, [body(&Expr::variable(&variable))?.bind_as(&variable, &name.into())?])
}

/// The name and the sort of the variable that `property` binds.
fn member(property: &Expr) -> Result<(&str, Sort), Fault> {
    property.binder().map(|binder| (&*binder.name, binder.sort)).ok_or(Fault::WrongShape("a property"))
}

/// `∀y. P(y) → y ≤ bound`.
fn is_bounded_by(property: &Expr, bound: &Expr) -> Result<Expr, Fault> {
    over(Op::Forall, member(property)?, &[property, bound], |y| {
        property.at(y)?.implies(y.compare(Relation::AtMost, bound)?)
    })
}

/// Some number has the property, and those that have it are bounded above.
pub(crate) fn exists(property: &Expr) -> Result<Expr, Fault> {
    let is_bounded =
        over(Op::Exists, ("bound", Sort::Real), &[property], |bound| is_bounded_by(property, bound))?;
    Expr::new(Op::And, [Expr::new(Op::Exists, [property.clone()])?, is_bounded])
}

/// The completeness of the reals: `supremum` is an upper bound, and nothing below it is one.
pub(crate) fn is_least_upper_bound(supremum: &Expr, property: &Expr) -> Result<Expr, Fault> {
    let is_least = over(Op::Forall, ("below", Sort::Real), &[supremum], |below| {
        let is_passed = over(Op::Exists, member(property)?, &[property, below], |y| {
            Expr::new(Op::And, [property.at(y)?, below.compare(Relation::Less, y)?])
        })?;
        below.compare(Relation::Less, supremum)?.implies(is_passed)
    })?;
    exists(property)?.implies(Expr::new(Op::And, [is_bounded_by(property, supremum)?, is_least])?)
}

/// `∃m. ∀n ≥ m. P(n)`, for the `conditions` of the sequence at n.
pub(crate) fn eventually(index: &Variable, name: &str, conditions: Vec<Expr>) -> Result<Expr, Fault> {
    let each = Expr::new(Op::And, conditions)?.bind(index)?;
    over(Op::Exists, ("start", Sort::Int), &[&each], |start| {
        over(Op::Forall, (name, Sort::Int), &[&each, start], |n| {
            n.compare(Relation::AtLeast, start)?.implies(each.at(n)?)
        })
    })
}
