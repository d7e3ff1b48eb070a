//! Floating-point evaluation. It suggests points and draws plots; it proves nothing.

use crate::Rational;
use oneprice_kernel::{Expr, Integer, Meaning, Node, Op, Relation, Variable};
use rand::{Rng, SeedableRng};

/// Sums and recurrences longer than this are not evaluated.
const LONGEST: f64 = 2_000.0;

/// An expression prepared for evaluation at many points.
enum Float {
    Constant(f64),
    Variable(usize),
    Op(Op, Vec<Float>),
}

fn compile(expr: &Expr, variables: &[Variable]) -> Option<Float> {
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
            let Meaning::Recurrence { first, next, previous, .. } = &definition.meaning else { return None };
            let (last, fixed) = parts.split_last()?;
            let mut value = first.substitute(&definition.parameters, parts).ok()?;
            let names = [&definition.parameters[..], std::slice::from_ref(previous)].concat();
            for step in 0..index(last)? {
                value =
                    next.substitute(&names, &[fixed, &[Rational::from(step).expr(), value]].concat()).ok()?;
            }
            compile(&value, variables)?
        }
        Node::Op(Op::Apply | Op::Forall | Op::Exists, _) | Node::Lambda(..) | Node::Bound(..) => return None,
        Node::Op(op, parts) => Float::Op(op.clone(), all(parts)?),
    })
}

impl Float {
    /// A term's value; for a formula, by how much it fails, which is below zero where it holds with room.
    fn value(&self, point: &[f64]) -> f64 {
        let (op, parts) = match self {
            Self::Constant(value) => return *value,
            Self::Variable(index) => return point[*index],
            Self::Op(op, parts) => (op, parts),
        };
        let (values, part) =
            (parts.iter().map(|part| part.value(point)), |index: usize| parts[index].value(point));
        let undefined_fails = |value: f64| if value.is_finite() { value } else { f64::MAX };
        match op {
            Op::Add => values.sum(),
            Op::Mul => values.product(),
            Op::Neg => -part(0),
            Op::Div => part(0) / part(1),
            Op::Power(exponent) => part(0).powi(*exponent as i32),
            Op::Sqrt => part(0).sqrt(),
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

/// A search for points at which a formula holds.
pub(super) struct Landscape {
    formula: Float,
    /// For each variable: small numbers, and those that it is compared with.
    landmarks: Vec<Vec<f64>>,
    random: rand_chacha::ChaCha8Rng,
}

fn collect_landmarks(formula: &Float, landmarks: &mut [Vec<f64>]) {
    fn is_constant(term: &Float) -> bool {
        matches!(term, Float::Constant(_))
            || matches!(term, Float::Op(_, parts) if parts.iter().all(is_constant))
    }
    match formula {
        Float::Op(Op::Compare(_), sides) => match &sides[..] {
            [Float::Variable(index), other] | [other, Float::Variable(index)] if is_constant(other) => {
                landmarks[*index].extend(Some(other.value(&[])).filter(|value| value.is_finite()));
            }
            _ => {}
        },
        Float::Op(_, parts) => parts.iter().for_each(|part| collect_landmarks(part, landmarks)),
        _ => {}
    }
}

impl Landscape {
    pub fn new(formula: &Expr, variables: &[Variable]) -> Option<Self> {
        let (formula, mut landmarks) = (compile(formula, variables)?, vec![Vec::new(); variables.len()]);
        collect_landmarks(&formula, &mut landmarks);
        for own in &mut landmarks {
            let (low, high) =
                own.iter().fold((f64::MAX, f64::MIN), |(low, high), value| (value.min(low), value.max(high)));
            match own.len() {
                0 => own.extend([1.0, 0.0, -1.0, 2.0, 0.5, -2.0, 3.0]),
                _ if low == high => own.extend([low + 1.0, low - 1.0, low + 0.5, low + 2.0, low - 0.5]),
                _ => own.insert(0, low.midpoint(high)),
            }
        }
        Some(Self { formula, landmarks, random: rand_chacha::ChaCha8Rng::seed_from_u64(15_19) })
    }

    pub fn holds(&self, point: &[f64]) -> bool {
        self.formula.value(point) <= 0.0
    }

    pub fn nearly_holds(&self, point: &[f64]) -> bool {
        self.formula.value(point) <= 1e-9
    }

    /// A point made of landmarks. The first few rounds take the same one for every variable.
    pub fn plain_point(&mut self, round: usize) -> Vec<f64> {
        let pick = |own: &Vec<f64>| {
            own[if round < 3 { round } else { self.random.random_range(0..own.len()) } % own.len()]
        };
        self.landmarks.iter().map(pick).collect()
    }

    /// Walks downhill from a random start, by steps that grow when they help and shrink when they do not.
    pub fn descend(&mut self, round: usize) -> Vec<f64> {
        let (start, other) = (self.plain_point(3), self.plain_point(3));
        let reach = [1.0, 1.0, 10.0, 1.0, 1e3, 1.0, 1e6][round % 7];
        let mut point: Vec<_> =
            start.iter().zip(other).map(|(a, b)| a + (b - a) * reach * self.random.random::<f64>()).collect();
        let (mut height, mut steps) = (self.formula.value(&point), vec![0.3 * reach; point.len() + 1]);
        for turn in 0..400 * steps.len() {
            let axis = turn % steps.len();
            let moved = point.iter().enumerate().map(|(index, value)| {
                value
                    + if axis == index || axis == point.len() {
                        steps[axis] * self.random.random_range(-1.0..1.0)
                    } else {
                        0.0
                    }
            });
            let moved: Vec<_> = moved.collect();
            let there = self.formula.value(&moved);
            steps[axis] *= if there < height { 2.0 } else { 0.85 };
            if there < height {
                (point, height) = (moved, there);
            }
            if height < -1e-3 {
                break;
            }
        }
        point
    }
}
