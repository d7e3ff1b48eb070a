//! Differentiation by the sum, product, quotient and chain rules.

use crate::{Expr, Fault, Node, Op, Relation, Variable};

/// The derivative of `term` in `x`. It is one wherever all that this adds to `conditions` holds.
pub fn differentiate(term: &Expr, x: &Variable, conditions: &mut Vec<Expr>) -> Result<Expr, Fault> {
    let zero = Expr::natural(0);
    if !term.mentions(x) {
        return Ok(zero);
    }
    let (op, parts) = match term.node() {
        Node::Op(Op::Named(_), parts) => return differentiate(&parts[0], x, conditions),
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
        _ => return Err(Fault::WrongShape("a function made of +, -, *, /, powers, roots, exp and ln")),
    };
    let slopes =
        parts.iter().map(|part| differentiate(part, x, conditions)).collect::<Result<Vec<_>, _>>()?;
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

/// The derivative of `function` at `point`, and the conditions under which it is one.
pub(crate) fn derivative_at(function: &Expr, point: &Expr) -> Result<(Expr, Vec<Expr>), Fault> {
    let (x, body) = function.open()?;
    let mut conditions = Vec::new();
    let slope = differentiate(&body, &x, &mut conditions)?;
    let at_point = |e: &Expr| e.substitute(std::slice::from_ref(&x), std::slice::from_ref(point));
    Ok((at_point(&slope)?, conditions.iter().map(at_point).collect::<Result<_, _>>()?))
}
