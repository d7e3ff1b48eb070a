//! Differentiation by the sum, product, quotient and chain rules.

use crate::defined::power_condition;
use crate::{Expr, Fault, Node, Op, Relation, Sort, Variable, limits};

const UNKNOWN: Fault =
    Fault::WrongShape("a function made of +, -, *, /, powers, roots, exp, ln and finite sums");

/// The derivative of `term` in `x`. It is valid wherever the formulas that this adds to `conditions` hold.
pub fn differentiate(term: &Expr, x: &Variable, conditions: &mut Vec<Expr>) -> Result<Expr, Fault> {
    slope_of(term, x, Place::default(), conditions)
}

/// Where in the function a term stands.
#[derive(Clone, Copy, Default)]
struct Place {
    in_sum: bool,
    /// How many derivatives are around it.
    order: usize,
}

/// The sum of the terms' derivatives, with each condition for every index.
fn slope_of_sum(
    parts: &[Expr],
    x: &Variable,
    place: Place,
    conditions: &mut Vec<Expr>,
) -> Result<Expr, Fault> {
    let (index, mut own) = (Variable::stand_in(Sort::Int, &Vec::from_iter(parts)), Vec::new());
    let (k, name) = (Expr::variable(&index), &parts[2].binder().ok_or(UNKNOWN)?.name);
    let slope = slope_of(&parts[2].at(&k)?, x, Place { in_sum: true, ..place }, &mut own)?;
    for condition in own {
        let each = k.between(&parts[0], &parts[1])?.implies(condition)?;
        conditions.push(Expr::new(Op::Forall, [each.bind_as(&index, name)?])?);
    }
    Expr::new(Op::Sum, [parts[0].clone(), parts[1].clone(), slope.bind_as(&index, name)?])
}

/// The derivative of what an inner derivative unfolds to. The two are equal wherever the inner conditions hold,
/// and that is all around `x`: each says that a part of the function is positive or not zero, and the function is
/// differentiated in `x` as well, which makes that part continuous.
fn slope_of_derivative(
    parts: &[Expr],
    x: &Variable,
    place: Place,
    conditions: &mut Vec<Expr>,
) -> Result<Expr, Fault> {
    let place = Place { order: place.order + 1, ..place };
    if place.order >= limits::ORDER {
        return Err(Fault::TooLarge("the order of a derivative", limits::ORDER as u64));
    }
    let (inner, mut own) = slope_at(&parts[0], &parts[1], place.order)?;
    slope_of(&parts[0].at(&parts[1])?, x, place, &mut own)?;
    let slope = slope_of(&inner, x, place, &mut own)?;
    let mut seen = rustc_hash::FxHashSet::default();
    conditions.extend(own.into_iter().filter(|condition| seen.insert(condition.clone())));
    Ok(slope)
}

fn slope_of(term: &Expr, x: &Variable, place: Place, conditions: &mut Vec<Expr>) -> Result<Expr, Fault> {
    let zero = Expr::natural(0);
    if !term.mentions(x) {
        return Ok(zero);
    }
    let (op, parts) = match term.node() {
        Node::Op(Op::Named(_), parts) => return slope_of(&parts[0], x, place, conditions),
        Node::Op(Op::Sum, parts) if !parts[0].mentions(x) && !parts[1].mentions(x) => {
            return slope_of_sum(parts, x, place, conditions);
        }
        Node::Op(Op::Derivative, parts) => return slope_of_derivative(parts, x, place, conditions),
        Node::Op(
            op @ (Op::Add
            | Op::Neg
            | Op::Mul
            | Op::Div
            | Op::Power(_)
            | Op::Sqrt
            | Op::Exp
            | Op::Ln
            | Op::Raise),
            parts,
        ) => (op, parts),
        Node::Free(_) => return Ok(Expr::natural(1)),
        _ => return Err(UNKNOWN),
    };
    let slopes =
        parts.iter().map(|part| slope_of(part, x, place, conditions)).collect::<Result<Vec<_>, _>>()?;
    let (first, slope) = (&parts[0], &slopes[0]);
    match op {
        Op::Mul => {
            let (mut product, mut slope) = (first.clone(), slope.clone());
            for (part, part_slope) in parts.iter().zip(&slopes).skip(1) {
                slope = slope.times(part)?.plus(&product.times(part_slope)?)?;
                product = product.times(part)?;
            }
            Ok(slope)
        }
        Op::Div if !parts[1].mentions(x) => Expr::new(Op::Div, [slope.clone(), parts[1].clone()]),
        Op::Div => {
            conditions.push(parts[1].compare(Relation::Unequal, &zero)?);
            let numerator = slope.times(&parts[1])?.minus(&first.times(&slopes[1])?)?;
            Expr::new(Op::Div, [numerator, Expr::new(Op::Power(2), [parts[1].clone()])?])
        }
        Op::Power(exponent) => {
            let lower = Expr::new(Op::Power(exponent.saturating_sub(1)), [first.clone()])?;
            Expr::natural(*exponent).times(&lower)?.times(slope)
        }
        Op::Sqrt => {
            conditions.push(first.compare(Relation::Greater, &zero)?);
            Expr::new(Op::Div, [slope.clone(), Expr::natural(2).times(term)?])
        }
        Op::Exp => term.times(slope),
        // Saved certificates have the rule below for such a power outside a sum.
        Op::Raise if place.in_sum && parts[1].sort() == Sort::Int && !parts[1].mentions(x) => {
            conditions.push(power_condition(first, &parts[1])?);
            let lower = Expr::new(Op::Raise, [first.clone(), parts[1].minus(&Expr::natural(1))?])?;
            parts[1].times(&lower)?.times(slope)
        }
        Op::Ln | Op::Raise => {
            conditions.push(first.compare(Relation::Greater, &zero)?);
            let log_slope = Expr::new(Op::Div, [slope.clone(), first.clone()])?;
            let ([_, exponent], [_, exponent_slope]) = (&parts[..], &slopes[..]) else {
                return Ok(log_slope);
            };
            let log = Expr::new(Op::Ln, [first.clone()])?;
            term.times(&exponent_slope.times(&log)?.plus(&exponent.times(&log_slope)?)?)
        }
        _ => Expr::new(op.clone(), slopes),
    }
}

/// The derivative of `function` at `point`, and the conditions under which it is valid.
pub(crate) fn derivative_at(function: &Expr, point: &Expr) -> Result<(Expr, Vec<Expr>), Fault> {
    slope_at(function, point, 0)
}

fn slope_at(function: &Expr, point: &Expr, order: usize) -> Result<(Expr, Vec<Expr>), Fault> {
    let (x, body) = function.open()?;
    let mut conditions = Vec::new();
    let slope = slope_of(&body, &x, Place { in_sum: false, order }, &mut conditions)?;
    let at_point = |e: &Expr| e.substitute(std::slice::from_ref(&x), std::slice::from_ref(point));
    Ok((at_point(&slope)?, conditions.iter().map(at_point).collect::<Result<_, _>>()?))
}
