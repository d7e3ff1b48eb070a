//! Floating-point evaluation. It suggests points and draws plots; it proves nothing.

use crate::Rational;
use oneprice_kernel::{Body, Expr, Integer, Node, Op, Relation, Variable};

/// Sums and recurrences longer than this are not evaluated.
const LONGEST: f64 = 2_000.0;

/// An expression prepared for evaluation at many points.
pub(crate) enum Float {
    Constant(f64),
    Variable(usize),
    Op(Op, Vec<Float>),
}

pub(crate) fn compile(expr: &Expr, variables: &[Variable]) -> Option<Float> {
    let all = |parts: &[Expr]| parts.iter().map(|part| compile(part, variables)).collect::<Option<Vec<_>>>();
    let index = |term: &Expr| {
        Some(compile(term, &[])?.value(&[])).filter(|index| index.abs() <= LONGEST).map(|index| index as i64)
    };
    Some(match expr.meaning() {
        Node::Number(digits, scale) => {
            Float::Constant(Rational::new(digits, &Integer::from(10).pow(*scale)).to_f64())
        }
        Node::Free(variable) => Float::Variable(variables.iter().position(|known| known == variable)?),
        Node::Op(op @ (Op::Sum | Op::Product), parts) => {
            let terms =
                (index(&parts[0])?..=index(&parts[1])?).map(|k| parts[2].at(&Rational::from(k).expr()).ok());
            Float::Op(
                if *op == Op::Sum { Op::Add } else { Op::Mul },
                all(&terms.collect::<Option<Vec<_>>>()?)?,
            )
        }
        Node::Op(Op::Derivative, _) => {
            let unfolded = oneprice_kernel::Axiom::Unfold.formula(std::slice::from_ref(expr)).ok()?;
            compile(&unfolded.operation()?.1[1].operation()?.1[1], variables)?
        }
        Node::Op(Op::Call(definition), parts) => {
            let Body::Recurrence { first, next, previous, .. } = &definition.body else { return None };
            let (last, fixed) = parts.split_last()?;
            let mut value = first.substitute(&definition.parameters, parts).ok()?;
            let names = [&definition.parameters[..], std::slice::from_ref(previous)].concat();
            for step in 0..index(last).filter(|last| *last >= 0)? {
                value =
                    next.substitute(&names, &[fixed, &[Rational::from(step).expr(), value]].concat()).ok()?;
            }
            compile(&value, variables)?
        }
        Node::Op(Op::Pi, _) => Float::Constant(std::f64::consts::PI),
        Node::Op(Op::Table(_) | Op::Apply | Op::Forall | Op::Exists, _)
        | Node::Lambda(..)
        | Node::Bound(..) => return None,
        Node::Op(op, parts) => Float::Op(op.clone(), all(parts)?),
    })
}

/// `powi`, with no call for the commonest exponents.
fn power(base: f64, exponent: i32) -> f64 {
    match exponent {
        1 => base,
        2 => base * base,
        3 => base * (base * base),
        _ => base.powi(exponent),
    }
}

impl Float {
    /// A term's value; for a formula, by how much it fails, which is below zero where it holds with room.
    #[inline]
    pub fn value(&self, point: &[f64]) -> f64 {
        match self {
            Self::Constant(value) => *value,
            Self::Variable(index) => point[*index],
            Self::Op(op, parts) => Self::operate(op, parts, point),
        }
    }

    /// Apart from `value`, so that the leaves, which are most of a term, cost no call.
    #[inline(never)]
    fn operate(op: &Op, parts: &[Self], point: &[f64]) -> f64 {
        let (values, part) =
            (parts.iter().map(|part| part.value(point)), |index: usize| parts[index].value(point));
        let undefined_fails = |value: f64| if value.is_finite() { value } else { f64::MAX };
        match op {
            Op::Add => values.sum(),
            Op::Mul => values.product(),
            Op::Neg => -part(0),
            Op::Div => part(0) / part(1),
            Op::Power(exponent) => power(part(0), *exponent as i32),
            Op::Sqrt => part(0).sqrt(),
            // What is positive does not round to zero.
            Op::Exp => part(0).exp().clamp(f64::MIN_POSITIVE, f64::INFINITY),
            Op::Raise => match part(0) {
                base if base > 0.0 => base.powf(part(1)).clamp(f64::MIN_POSITIVE, f64::INFINITY),
                base => base.powf(part(1)),
            },
            Op::Ln => part(0).ln(),
            Op::Compare(relation) => {
                let excess = part(0) - part(1);
                undefined_fails(match relation {
                    Relation::AtMost => excess,
                    Relation::AtLeast => -excess,
                    Relation::Less => excess + f64::MIN_POSITIVE,
                    Relation::Greater => -excess + f64::MIN_POSITIVE,
                    Relation::Equal => (excess.abs() - 1e-12).max(0.0),
                    Relation::Unequal => f64::MIN_POSITIVE - excess.abs(),
                })
            }
            Op::And => values.fold(f64::MIN, f64::max),
            Op::Or => values.fold(f64::MAX, f64::min),
            _ => (-part(0)).min(part(1)),
        }
    }
}

/// The value of a term with no variables, in floating point.
pub fn approximate(term: &Expr) -> Option<f64> {
    Some(compile(term, &[])?.value(&[])).filter(|value| value.is_finite())
}

impl Float {
    /// A term's value, and roughly how far rounding may have moved it.
    pub fn with_error(&self, point: &[f64]) -> (f64, f64) {
        let Self::Op(op, parts) = self else {
            return (self.value(point), self.value(point).abs() * f64::EPSILON);
        };
        let mut parts = parts.iter().map(|part| part.with_error(point));
        let (a, da) = parts.next().unwrap_or_else(|| (self.value(point), 0.0));
        let (value, error) = match op {
            Op::Add => parts.fold((a, da), |(a, da), (b, db)| (a + b, da + db)),
            Op::Mul => parts.fold((a, da), |(a, da), (b, db)| (a * b, da * b.abs() + db * a.abs() + da * db)),
            Op::Div => parts.fold((a, da), |(a, da), (b, db)| {
                (a / b, (da + db * (a / b).abs()) / (b.abs() - db).max(0.0))
            }),
            Op::Raise => parts.fold((a, da), |(a, da), (b, db)| {
                (a.powf(b), a.powf(b).abs() * (b * da / a + db * a.abs().ln()).abs())
            }),
            Op::Neg => (-a, da),
            Op::Power(exponent) => (
                power(a, *exponent as i32),
                f64::from(*exponent) * power(a.abs() + da, *exponent as i32 - 1) * da,
            ),
            Op::Sqrt if a.abs() <= da => (0.0, da.sqrt()),
            Op::Sqrt => (a.sqrt(), da / a.sqrt()),
            Op::Exp => (a.exp(), a.exp() * da),
            Op::Ln if a.abs() <= da => (0.0, f64::INFINITY),
            Op::Ln => (a.ln(), da / a),
            _ => (a, da),
        };
        (value, error + value.abs() * f64::EPSILON + f64::MIN_POSITIVE)
    }
}

/// A term in one variable.
pub(crate) struct Curve(Float);

impl Curve {
    pub fn new(term: &Expr, x: &Variable) -> Option<Self> {
        compile(term, std::slice::from_ref(x)).map(Self)
    }

    pub fn at(&self, x: f64) -> f64 {
        self.0.value(&[x])
    }

    /// Its sign, unless rounding or overflow hides that, or it is undefined.
    pub fn signum(&self, x: f64) -> Option<i32> {
        let (value, error) = self.0.with_error(&[x]);
        (value.abs() > 8.0 * error).then_some(if value > 0.0 { 1 } else { -1 })
    }
}

/// The simplest fraction between two numbers, in either order.
pub(crate) fn simplest(a: f64, b: f64) -> Option<Rational> {
    Some(Rational::simplest_between(&Rational::from_f64(a.min(b))?, &Rational::from_f64(a.max(b))?))
}
