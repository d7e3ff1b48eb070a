//! The side conditions under which an expression means what it says: no division by zero, no root of a
//! negative number, no logarithm or real power of one, no recurrence at a negative index, and no derivative where there is none.

use crate::calculus::derivative_at;
use crate::{Expr, Fault, Meaning, Node, Op, Relation};
use rustc_hash::FxHashSet;

/// Formulas read from left to right: a part need only be defined where the parts before it leave it open.
pub(crate) fn side_conditions(expr: &Expr) -> Result<Vec<Expr>, Fault> {
    let zero = Expr::natural(0);
    let mut needed = Vec::new();
    match expr.meaning() {
        Node::Lambda(..) => return under_binder(expr, None),
        Node::Op(Op::Sum | Op::Product, parts) => {
            needed = under_binder(&parts[2], Some((&parts[0], &parts[1])))?;
        }
        Node::Op(Op::Derivative, parts) => {
            // The body is opened, not applied, so that nested derivatives do not repeat the point's work.
            let (x, body) = parts[0].open()?;
            needed = side_conditions(&parts[1])?;
            for condition in side_conditions(&body)? {
                needed.push(condition.substitute(std::slice::from_ref(&x), &parts[1..])?);
            }
            needed.extend(derivative_at(&parts[0], &parts[1])?.1);
        }
        Node::Op(op @ (Op::And | Op::Or | Op::Implies), parts) => {
            for part in parts.iter().rev() {
                let (own, mut later) = (side_conditions(part)?, needed);
                later.retain(|condition| !own.contains(condition));
                needed = own;
                if !later.is_empty() {
                    let guard = if *op == Op::Or { part.negation()? } else { part.clone() };
                    needed.push(guard.implies(Expr::new(Op::And, later)?)?);
                }
            }
        }
        Node::Op(op, parts) => {
            for part in parts {
                needed.extend(side_conditions(part)?);
            }
            match op {
                Op::Div if !matches!(parts[1].node(), Node::Number(digits, _) if digits.signum() > 0) => {
                    needed.push(parts[1].compare(Relation::Unequal, &zero)?);
                }
                Op::Sqrt => needed.push(parts[0].compare(Relation::AtLeast, &zero)?),
                Op::Ln => needed.push(parts[0].compare(Relation::Greater, &zero)?),
                Op::Raise => needed.push(power_condition(&parts[0], &parts[1])?),
                Op::Call(definition) => {
                    if let Meaning::Recurrence { side_conditions, .. } = &definition.meaning {
                        needed.push(side_conditions.substitute(&definition.parameters, parts)?);
                    }
                }
                _ => {}
            }
        }
        Node::Number(..) | Node::Free(_) | Node::Bound(..) => {}
    }
    let mut seen = FxHashSet::default();
    needed.retain(|condition| seen.insert(condition.clone()));
    Ok(needed)
}

/// Zero has no negative power. A power that is no integer needs a base above zero, or is a positive one of zero.
fn power_condition(base: &Expr, exponent: &Expr) -> Result<Expr, Fault> {
    let sign = |term: &Expr, relation| term.compare(relation, &Expr::natural(0));
    if exponent.sort() == crate::Sort::Int {
        return Expr::new(Op::Or, [sign(base, Relation::Unequal)?, sign(exponent, Relation::AtLeast)?]);
    }
    let at_zero = Expr::new(Op::And, [sign(base, Relation::Equal)?, sign(exponent, Relation::Greater)?])?;
    Expr::new(Op::Or, [sign(base, Relation::Greater)?, at_zero])
}

/// The conditions of a lambda's body, for every value of its variable, or every one in `range`.
fn under_binder(lambda: &Expr, range: Option<(&Expr, &Expr)>) -> Result<Vec<Expr>, Fault> {
    let Some(binder) = lambda.binder() else { return Ok(vec![]) };
    let (variable, body) = lambda.open()?;
    let (varying, mut needed): (Vec<_>, Vec<_>) =
        side_conditions(&body)?.into_iter().partition(|condition| condition.mentions(&variable));
    if !varying.is_empty() {
        let mut each = Expr::new(Op::And, varying)?.bind_as(&variable, &binder.name)?;
        if let Some((low, high)) = range {
            let index = crate::Variable::stand_in(variable.sort, &[low, high, &each]);
            let value = Expr::variable(&index);
            each = value.between(low, high)?.implies(each.at(&value)?)?.bind_as(&index, &binder.name)?;
        }
        needed.push(Expr::new(Op::Forall, [each])?);
    }
    Ok(needed)
}
