//! What expressions mean, worked out directly in another library's fractions; and random expressions.

use num_rational::BigRational;
use oneprice_kernel::{Expr, Integer, Meaning, Node, Op, Relation, Sort, Variable};
use rand::{Rng, SeedableRng, seq::IndexedRandom};

pub type Number = BigRational;
pub type Random = rand_chacha::ChaCha8Rng;
pub type Point = Vec<(Variable, Number)>;

pub fn seeded(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

pub fn ratio(above: i64, below: i64) -> Number {
    Number::new(above.into(), below.into())
}

pub fn number(integer: &Integer) -> Number {
    integer.to_string().parse().unwrap()
}

pub fn scope() -> Vec<Variable> {
    let sorts = [("x", Sort::Real), ("y", Sort::Real), ("z", Sort::Real), ("m", Sort::Int), ("n", Sort::Int)];
    sorts.map(|(name, sort)| Variable { name: name.into(), sort }).into()
}

pub fn random_point(random: &mut Random) -> Point {
    let value = |variable: Variable| {
        let below = if variable.sort == Sort::Int { 1 } else { random.random_range(1..=3) };
        (variable, ratio(random.random_range(-3..=4), below))
    };
    scope().into_iter().map(value).collect()
}

/// Where an expression has no value.
#[derive(Debug, PartialEq)]
pub enum NoValue {
    Undefined,
    Irrational,
}

fn inside(lambda: &Expr, at: Number, point: &Point) -> (Expr, Point) {
    let variable =
        Variable { name: format!("bound{}", point.len()).into(), sort: lambda.binder().unwrap().sort };
    (lambda.at(&Expr::variable(&variable)).unwrap(), [&point[..], &[(variable, at)]].concat())
}

fn small(value: Number) -> i64 {
    value.to_integer().try_into().unwrap()
}

pub fn value(term: &Expr, point: &Point) -> Result<Number, NoValue> {
    value_and_slope(term, point, None).map(|both| both.0)
}

/// With the slope in the variable at the place `moving` of the point, by dual numbers.
fn value_and_slope(term: &Expr, point: &Point, moving: Option<usize>) -> Result<(Number, Number), NoValue> {
    let (zero, one) = (ratio(0, 1), ratio(1, 1));
    let (op, parts) = match term.meaning() {
        Node::Number(digits, scale) => return Ok((number(digits) / ratio(10, 1).pow(*scale as i32), zero)),
        Node::Free(variable) => {
            let place = point.iter().rposition(|given| given.0 == *variable).unwrap();
            return Ok((point[place].1.clone(), ratio((Some(place) == moving).into(), 1)));
        }
        Node::Op(op, parts) => (op, parts),
        node => panic!("{node:?} is no term"),
    };
    let part = |index: usize| value_and_slope(&parts[index], point, moving);
    let times = |a: (Number, Number), b: (Number, Number)| (&a.0 * &b.0, a.0 * b.1 + a.1 * b.0);
    Ok(match op {
        Op::Add => (0..parts.len())
            .try_fold((zero.clone(), zero), |a, index| part(index).map(|b| (a.0 + b.0, a.1 + b.1)))?,
        Op::Mul => (0..parts.len()).try_fold((one, zero), |a, index| part(index).map(|b| times(a, b)))?,
        Op::Neg => part(0).map(|a| (-a.0, -a.1))?,
        Op::Power(exponent) => {
            part(0).map(|base| (0..*exponent).fold((one, zero), |a, _| times(a, base.clone())))?
        }
        Op::Div => match (part(0)?, part(1)?) {
            (_, below) if below.0 == zero => return Err(NoValue::Undefined),
            (above, below) => times(above, (below.0.recip(), -below.1 / below.0.pow(2))),
        },
        Op::Sqrt => {
            let ((square, slope), moves) =
                (part(0)?, moving.is_some_and(|place| term.mentions(&point[place].0)));
            if square < zero || (square == zero && moves) {
                return Err(NoValue::Undefined);
            }
            let root = Number::new(square.numer().sqrt(), square.denom().sqrt());
            if root.pow(2) != square {
                return Err(NoValue::Irrational);
            }
            (root.clone(), if moves { slope / (root * ratio(2, 1)) } else { zero })
        }
        Op::Sum | Op::Product => {
            let terms = (small(part(0)?.0)..=small(part(1)?.0)).map(|index| {
                let (body, point) = inside(&parts[2], ratio(index, 1), point);
                value(&body, &point)
            });
            (
                if *op == Op::Sum {
                    terms.sum::<Result<_, _>>()?
                } else {
                    terms.product::<Result<_, _>>()?
                },
                zero,
            )
        }
        Op::Derivative => {
            let (body, moved) = inside(&parts[0], part(1)?.0, point);
            (value_and_slope(&body, &moved, Some(point.len()))?.1, zero)
        }
        Op::Call(definition) => {
            let Meaning::Recurrence { first, next, previous, .. } = &definition.meaning else {
                panic!("opaque")
            };
            let values = parts.iter().map(|part| value(part, point)).collect::<Result<Vec<_>, _>>()?;
            let (last, mut own): (_, Point) =
                (parts.len() - 1, definition.parameters.iter().cloned().zip(values).collect());
            let (steps, mut result) = (small(own[last].1.clone()), value(first, &own)?);
            if steps < 0 {
                return Err(NoValue::Undefined);
            }
            for step in 0..steps {
                own[last].1 = ratio(step, 1);
                result = value(next, &[&own[..], &[(previous.clone(), result)]].concat())?;
            }
            (result, zero)
        }
        // Exact for a set of integers that lies above -9, and reaches 9 only if it is unbounded.
        Op::Supremum => {
            let has = |at: &i64| {
                let (body, point) = inside(&parts[0], ratio(*at, 1), point);
                holds(&body, &point) == Ok(true)
            };
            (
                ratio(
                    (-9..=9).rev().find(has).filter(|greatest| *greatest < 9).ok_or(NoValue::Undefined)?,
                    1,
                ),
                zero,
            )
        }
        _ => panic!("{op:?} is no term"),
    })
}

/// Read from left to right. A quantifier runs over -9 to 9, which is exact for the ranges used here.
pub fn holds(formula: &Expr, point: &Point) -> Result<bool, NoValue> {
    let (op, parts) = formula.operation().unwrap();
    Ok(match op {
        Op::Compare(relation) => {
            let order = value(&parts[0], point)?.cmp(&value(&parts[1], point)?);
            match relation {
                Relation::Less => order.is_lt(),
                Relation::AtMost => order.is_le(),
                Relation::Equal => order.is_eq(),
                Relation::Unequal => order.is_ne(),
                Relation::AtLeast => order.is_ge(),
                Relation::Greater => order.is_gt(),
            }
        }
        Op::And => parts.iter().try_fold(true, |all, part| Ok(all && holds(part, point)?))?,
        Op::Or => parts.iter().try_fold(false, |any, part| Ok(any || holds(part, point)?))?,
        Op::Implies => !holds(&parts[0], point)? || holds(&parts[1], point)?,
        _ => {
            let each = (-9..=9)
                .map(|at| inside(&parts[0], ratio(at, 1), point))
                .map(|(body, point)| holds(&body, &point));
            let each = each.collect::<Result<Vec<_>, _>>()?;
            if *op == Op::Forall { !each.contains(&false) } else { each.contains(&true) }
        }
    })
}

/// Fills each `#` of a random one of `shapes` with `fill`.
pub fn shaped(random: &mut Random, shapes: &[&str], fill: &dyn Fn(&mut Random) -> String) -> String {
    let shape = shapes.choose(random).unwrap();
    shape.chars().map(|c| if c == '#' { format!("({})", fill(random)) } else { c.into() }).collect()
}

pub const POLYNOMIAL: &[&str] =
    &["# + #", "# - # + #", "#*#", "#*#*#", "-#", "#^2", "#^3", "#^0", "#/2", "#/-3"];
pub const SMOOTH: &[&str] =
    &["# + #", "# - #", "#*#*#", "-#", "#^3", "#^1", "#/#", "#/y", "sqrt(#^2)", "sqrt(#)", "square(#)"];

pub fn random_term(random: &mut Random, shapes: &[&str], depth: u32) -> String {
    if depth == 0 || random.random_ratio(1, 5) {
        return ["x", "x", "y", "z", "n", "0", "1", "2", "0.5"].choose(random).unwrap().to_string();
    }
    shaped(random, shapes, &|random| random_term(random, shapes, depth - 1))
}
