//! Values of terms in floating point, with a bound on the rounding. Unlike `float`, this takes sums and
//! recurrences of any length, and sequences.

use crate::Rational;
use crate::terms::{is, parts};
use oneprice_kernel::{Axiom, Definition, Expr, Integer, Node, Op, Relation, Sort, Variable};
use rustc_hash::FxHashMap;
use std::{rc::Rc, sync::Arc};

/// Operations spent on one value.
const MOST_STEPS: u32 = 60_000;
/// Calls inside calls, and terms of a sum.
const LONGEST: usize = 200;
/// A `forall` over integers is tried so far beyond zero, where it has no end of its own.
const TRIED: [f64; 2] = [-12.0, 24.0];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Approximate {
    pub value: f64,
    pub error: f64,
}

const UNKNOWN: Approximate = Approximate { value: f64::NAN, error: f64::NAN };

impl Approximate {
    pub fn new(value: f64) -> Self {
        Self::rounded(value, 0.0)
    }

    fn rounded(value: f64, error: f64) -> Self {
        let is_exact = error == 0.0 && value.fract() == 0.0 && value.abs() < 1e15;
        Self { value, error: if is_exact { 0.0 } else { error + value.abs() * f64::EPSILON } }
    }

    pub fn plus(self, other: Self) -> Self {
        Self::rounded(self.value + other.value, self.error + other.error)
    }

    pub fn minus(self, other: Self) -> Self {
        self.plus(Self { value: -other.value, ..other })
    }

    pub fn times(self, other: Self) -> Self {
        let error = self.error * (other.value.abs() + other.error) + other.error * self.value.abs();
        Self::rounded(self.value * other.value, error)
    }

    pub fn over(self, below: Self) -> Self {
        let value = self.value / below.value;
        let room = (below.value.abs() - below.error).max(0.0);
        Self::rounded(value, (self.error + below.error * value.abs()) / room)
    }

    pub fn power(self, exponent: u32) -> Self {
        (0..exponent).fold(Self::new(1.0), |power, _| power.times(self))
    }

    /// 0 where rounding could hide the sign, and `None` where there is no value.
    pub fn signum(self) -> Option<i32> {
        let is_clear = self.value.abs() > 32.0 * self.error + 1e-290;
        (self.value.is_finite() && self.error.is_finite()).then_some(if is_clear {
            self.value.signum() as i32
        } else {
            0
        })
    }
}

/// What a variable stands for.
#[derive(Clone, Debug)]
pub(crate) enum Value {
    Number(Approximate),
    /// A made-up sequence: its shape, below [`SHAPES`], and a seed.
    Sequence(u32, u32),
    Lambda(Rc<(Expr, Scope)>),
    Unknown,
}

pub(super) const SHAPES: u32 = 7;

/// Of any sign, positive, between 0 and 1, rising, falling, one of 0, 1/2 and 1, or above 1.
fn entry(shape: u32, seed: u32, index: f64) -> f64 {
    let noise = ((index * 12.9898 + f64::from(seed) * 78.233).sin() * 43_758.545).rem_euclid(1.0);
    match shape {
        0 => 6.0 * noise - 3.0,
        1 => (4.0 * noise - 2.0).exp(),
        2 => 0.02 + 0.96 * noise,
        3 => index + 0.1 + 0.8 * noise,
        4 => 0.8_f64.powf(index + 0.9 * noise),
        5 => (3.0 * noise).floor() / 2.0,
        _ => 1.0 + 3.0 * noise,
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Scope {
    pub free: Vec<(Variable, Value)>,
    bound: Vec<Value>,
}

impl Scope {
    pub fn number(&self, variable: &Variable) -> Option<f64> {
        match &self.free.iter().rfind(|own| own.0 == *variable)?.1 {
            Value::Number(number) => Some(number.value),
            _ => None,
        }
    }
}

/// A definition, and what tells its arguments from others.
type Call = (*const Definition, Vec<u64>);

/// Keeps what is costly to work out again.
#[derive(Default)]
pub(crate) struct Evaluator {
    numbers: FxHashMap<Expr, Approximate>,
    unfolded: FxHashMap<Expr, Option<Expr>>,
    definitions: FxHashMap<*const Definition, (Arc<Definition>, Option<Expr>)>,
    calls: FxHashMap<Call, (Approximate, Vec<Value>)>,
    steps: u32,
    depth: usize,
}

impl Evaluator {
    pub fn value(&mut self, term: &Expr, scope: &mut Scope) -> Approximate {
        self.steps = 0;
        self.number(term, scope)
    }

    /// `None` where that cannot be told.
    pub fn holds(&mut self, formula: &Expr, scope: &mut Scope) -> Option<bool> {
        self.steps = 0;
        self.truth(formula, scope)
    }

    fn truth(&mut self, formula: &Expr, scope: &mut Scope) -> Option<bool> {
        // Whether any of them is `wanted`.
        fn any(truths: impl Iterator<Item = Option<bool>>, wanted: bool) -> Option<bool> {
            let mut found = Some(!wanted);
            for truth in truths {
                if truth == Some(wanted) {
                    return truth;
                }
                found = found.and(truth);
            }
            found
        }
        match formula.operation()? {
            (Op::Compare(relation), [left, right]) => {
                let signum = self.number(left, scope).minus(self.number(right, scope)).signum()?;
                Some(match relation {
                    Relation::Less => signum < 0,
                    Relation::AtMost => signum <= 0,
                    Relation::Equal => signum == 0,
                    Relation::Unequal => signum != 0,
                    Relation::AtLeast => signum >= 0,
                    Relation::Greater => signum > 0,
                })
            }
            (op @ (Op::And | Op::Or), all) => {
                any(all.iter().map(|part| self.truth(part, scope)), *op == Op::Or)
            }
            (Op::Implies, [premise, then]) => match self.truth(premise, scope) {
                Some(false) => Some(true),
                known => self.truth(then, scope).filter(|then| *then || known.is_some()),
            },
            (Op::Forall, [property]) if property.binder()?.sort == Sort::Int => {
                let Node::Lambda(_, body) = property.node() else { return None };
                let [low, high] = self.range(body, scope);
                let each = (low as i64..=high as i64).take(LONGEST).map(|index| {
                    scope.bound.push(Value::Number(Approximate::new(index as f64)));
                    let truth = self.truth(body, scope);
                    scope.bound.pop();
                    truth
                });
                any(each, false)
            }
            _ => None,
        }
    }

    /// The ends that the premise of `body` gives its bound variable.
    fn range(&mut self, body: &Expr, scope: &mut Scope) -> [f64; 2] {
        let (mut ends, premise) = (TRIED, parts(body).first().filter(|_| is(body, &Op::Implies)));
        scope.bound.push(Value::Unknown);
        for bound in premise.filter(|own| is(own, &Op::And)).map_or(&[][..], parts) {
            let Some((Op::Compare(Relation::AtMost | Relation::Less), sides)) = bound.operation() else {
                continue;
            };
            for side in [0, 1].into_iter().filter(|side| matches!(sides[1 - side].node(), Node::Bound(0, _)))
            {
                ends[side] = Some(self.number(&sides[side], scope).value)
                    .filter(|end| end.is_finite())
                    .unwrap_or(ends[side]);
            }
        }
        scope.bound.pop();
        ends
    }

    fn any_sort(&mut self, term: &Expr, scope: &mut Scope) -> Value {
        let found = match term.meaning() {
            Node::Free(variable) => scope.free.iter().rfind(|own| own.0 == *variable).map(|own| &own.1),
            Node::Bound(index, _) => scope.bound.iter().rev().nth(*index),
            Node::Lambda(..) => return Value::Lambda(Rc::new((term.clone(), scope.clone()))),
            Node::Op(Op::Apply, both) => {
                let (function, at) = (self.any_sort(&both[0], scope), self.number(&both[1], scope));
                return match function {
                    // A sequence of two indices is another one for each value of the first.
                    Value::Sequence(shape, seed) if term.expect(Sort::Real).is_err() => {
                        Value::Sequence(shape, seed.wrapping_add(at.value as i32 as u32))
                    }
                    _ => self.applied(&function, at),
                };
            }
            _ => return Value::Number(self.number(term, scope)),
        };
        found.cloned().unwrap_or(Value::Unknown)
    }

    fn applied(&mut self, function: &Value, at: Approximate) -> Value {
        match function {
            Value::Sequence(shape, seed) => Value::Number(Approximate::new(entry(*shape, *seed, at.value))),
            Value::Lambda(closure) => {
                let Node::Lambda(_, body) = closure.0.meaning() else { return Value::Unknown };
                let mut scope = closure.1.clone();
                scope.bound.push(Value::Number(at));
                self.any_sort(body, &mut scope)
            }
            _ => Value::Unknown,
        }
    }

    fn number(&mut self, term: &Expr, scope: &mut Scope) -> Approximate {
        self.steps += 1;
        match term.meaning() {
            _ if self.steps > MOST_STEPS => UNKNOWN,
            Node::Number(digits, scale) => *self.numbers.entry(term.clone()).or_insert_with(|| {
                Approximate::new(Rational::new(digits, &Integer::from(10).pow(*scale)).to_f64())
            }),
            Node::Op(op, parts) if *op != Op::Apply => {
                self.operation(term, op, parts, scope).unwrap_or(UNKNOWN)
            }
            _ => match self.any_sort(term, scope) {
                Value::Number(number) => number,
                _ => UNKNOWN,
            },
        }
    }

    fn operation(&mut self, term: &Expr, op: &Op, all: &[Expr], scope: &mut Scope) -> Option<Approximate> {
        let (zero, one) = (Approximate::new(0.0), Approximate::new(1.0));
        let mut part = |place: usize| self.number(&all[place], scope);
        let inexact =
            |value: f64, error: f64| Approximate { value, error: error + 2.0 * value.abs() * f64::EPSILON };
        Some(match op {
            Op::Add => (0..all.len()).map(part).fold(zero, Approximate::plus),
            Op::Mul => (0..all.len()).map(part).fold(one, Approximate::times),
            Op::Neg => zero.minus(part(0)),
            Op::Div => part(0).over(part(1)),
            Op::Power(exponent) => part(0).power(*exponent),
            Op::Pi => Approximate::new(std::f64::consts::PI),
            Op::Sqrt | Op::Exp | Op::Ln => {
                let Approximate { value, error } = part(0);
                match op {
                    Op::Sqrt if value.abs() <= error => inexact(0.0, error.sqrt()),
                    Op::Sqrt => inexact(value.sqrt(), error / value.sqrt()),
                    Op::Exp => inexact(value.exp(), value.exp() * error),
                    _ => inexact(value.ln(), error / (value - error).max(0.0)),
                }
            }
            Op::Raise => match (part(0), part(1)) {
                (base, exponent) if exponent.error == 0.0 && exponent.value.abs() <= LONGEST as f64 => {
                    let power = base.power(exponent.value.abs() as u32);
                    if exponent.value < 0.0 { one.over(power) } else { power }
                }
                (base, exponent) => {
                    let value = base.value.powf(exponent.value);
                    let share = exponent.value * base.error / base.value;
                    inexact(value, value.abs() * (share.abs() + exponent.error * base.value.abs().ln().abs()))
                }
            },
            Op::Sum | Op::Product => {
                let (low, high) = (part(0).value, part(1).value);
                (high - low < LONGEST as f64).then_some(())?;
                let sequence = self.any_sort(&all[2], scope);
                let mut total = if *op == Op::Sum { zero } else { one };
                for index in low as i64..=high as i64 {
                    let Value::Number(next) = self.applied(&sequence, Approximate::new(index as f64)) else {
                        return None;
                    };
                    total = if *op == Op::Sum { total.plus(next) } else { total.times(next) };
                }
                total
            }
            Op::Derivative => {
                let unfold = || Axiom::Unfold.formula(std::slice::from_ref(term)).ok();
                let formula = self.unfolded.entry(term.clone()).or_insert_with(unfold).clone()?;
                self.number(parts(parts(&formula).get(1)?).get(1)?, scope)
            }
            Op::Call(definition) => {
                let arguments = all.iter().map(|part| self.any_sort(part, scope)).collect();
                self.call(definition, arguments)?
            }
            _ => return None,
        })
    }

    /// By the clause of the definition that applies.
    fn call(&mut self, definition: &Arc<Definition>, arguments: Vec<Value>) -> Option<Approximate> {
        let identity = |value: &Value| match value {
            Value::Number(number) => number.value.to_bits(),
            Value::Sequence(shape, seed) => u64::from(*shape) << 32 | u64::from(*seed),
            Value::Lambda(closure) => Rc::as_ptr(closure) as u64,
            Value::Unknown => u64::MAX,
        };
        let key = (Arc::as_ptr(definition), Vec::from_iter(arguments.iter().map(identity)));
        if let Some(known) = self.calls.get(&key) {
            return Some(known.0);
        }
        (self.depth < LONGEST).then_some(())?;
        let unfold = || {
            let generic = Vec::from_iter(definition.parameters.iter().map(Expr::variable));
            Axiom::Unfold.formula(&[Expr::new(Op::Call(definition.clone()), generic).ok()?]).ok()
        };
        let clauses =
            self.definitions.entry(key.0).or_insert_with(|| (definition.clone(), unfold())).1.clone();
        let clauses = clauses.filter(|formula| is(formula, &Op::And))?;
        let free = definition.parameters.iter().cloned().zip(arguments.iter().cloned()).collect();
        let mut scope = Scope { free, bound: vec![] };
        let clause =
            parts(&clauses).iter().find(|clause| self.truth(&parts(clause)[0], &mut scope) == Some(true))?;
        self.depth += 1;
        let value = self.number(&parts(&parts(clause)[1])[1], &mut scope);
        self.depth -= 1;
        if self.steps <= MOST_STEPS && self.calls.len() < MOST_STEPS as usize {
            // The arguments are kept, so that no other lambda gets the address of one.
            self.calls.insert(key, (value, arguments));
        }
        Some(value)
    }
}
