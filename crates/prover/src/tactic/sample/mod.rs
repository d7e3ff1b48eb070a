//! Points at which some facts hold. The search looks at a goal there first, and spends nothing on one that
//! fails. A point proves nothing.

mod value;

use crate::Rational;
use crate::terms::{parts, variables_in};
use oneprice_kernel::{Atoms, Expr, FullSort, Op, Polynomial, Sign, Sort, Variable};
use rand::{Rng, SeedableRng, seq::IndexedRandom};
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
pub(super) use value::Approximate;
use value::{Evaluator, SHAPES, Scope, Value};

/// How far from a bound an integer or a real number is put.
const STEPS: [f64; 22] =
    [0., 0., 0., 0., 1., 1., 1., 2., 2., 3., 3., 4., 5., 6., 7., 8., 9., 11., 14., 19., 27., 45.];
const DISTANCES: [f64; 14] = [0., 0., 0.0625, 0.125, 0.25, 0.5, 0.75, 1., 1.5, 2., 3., 5., 11., 40.];
/// Where between two bounds a real number is put.
const SHARES: [f64; 7] = [0.03125, 0.125, 0.25, 0.5, 0.75, 0.875, 0.96875];
/// At larger integers a true gap may be too narrow for floats, so a value near zero says nothing there.
const SMALL: f64 = 3.0;

pub(super) struct Samples {
    points: Vec<Scope>,
    evaluator: RefCell<Evaluator>,
    /// The values of each atom, point by point.
    atoms: RefCell<FxHashMap<u32, Vec<Approximate>>>,
}

/// Gives the variables their values one after another.
struct Sampler {
    evaluator: Evaluator,
    random: ChaCha8Rng,
}

impl Sampler {
    /// Where the sides of a comparison meet as the last variable of `point` moves, by the secant method.
    fn edge(&mut self, fact: &Expr, point: &mut Scope) -> Option<f64> {
        let (Op::Compare(_), [left, right]) = fact.operation()? else { return None };
        let is_whole = point.free.last()?.0.sort == Sort::Int;
        let mut gap = |x: f64| {
            point.free.last_mut()?.1 = Value::Number(Approximate::new(x));
            Some(self.evaluator.value(left, point).value - self.evaluator.value(right, point).value)
        };
        let (mut old, mut new) = ((1.0, gap(1.0)?), (2.0, gap(2.0)?));
        for _ in 0..if is_whole { 1 } else { 12 } {
            let x = new.0 - new.1 * (new.0 - old.0) / (new.1 - old.1);
            if new.1 == 0.0 || !x.is_finite() {
                break;
            }
            (old, new) = (new, (x, if is_whole { 0.0 } else { gap(x)? }));
        }
        (new.1.abs() < 1e-9).then_some(if is_whole { new.0.round() } else { new.0 })
    }

    fn candidate(&mut self, sort: FullSort, edges: &[f64]) -> Option<Value> {
        let random = &mut self.random;
        let (edge, other) = (edges.choose(random).unwrap_or(&0.0), edges.choose(random).unwrap_or(&0.0));
        let direction = if random.random_bool(0.6) { 1.0 } else { -1.0 };
        let number = match sort.sort() {
            Sort::Int => edge + direction * STEPS.choose(random)?,
            Sort::Real if edge != other => edge + (other - edge) * SHARES.choose(random)?,
            Sort::Real => edge + direction * DISTANCES.choose(random)?,
            Sort::Function if sort != FullSort::Function2 => return None,
            _ => return Some(Value::Sequence(random.random_range(0..SHAPES), random.random_range(0..1000))),
        };
        Some(Value::Number(Approximate::new(number)))
    }

    /// `facts` has, for each variable, those in which it is the last.
    fn point(&mut self, variables: &[Variable], facts: &[Vec<&Expr>]) -> Option<Scope> {
        let mut point = Scope::default();
        for (variable, facts) in variables.iter().zip(facts) {
            point.free.push((variable.clone(), Value::Unknown));
            let is_number = matches!(variable.sort, Sort::Int | Sort::Real);
            let edges: Vec<_> =
                facts.iter().filter(|_| is_number).filter_map(|fact| self.edge(fact, &mut point)).collect();
            let found = (0..if is_number { 24 } else { 8 }).any(|_| {
                let Some(value) = self.candidate(variable.full_sort(), &edges) else { return false };
                point.free.last_mut().into_iter().for_each(|last| last.1 = value.clone());
                facts.iter().all(|fact| match self.evaluator.holds(fact, &mut point) {
                    Some(holds) => holds,
                    None => is_number,
                })
            });
            if !found {
                (!is_number).then_some(())?;
                point.free.last_mut()?.1 = Value::Unknown;
            }
        }
        Some(point)
    }
}

impl Samples {
    /// Up to `count` points. A sequence that no made-up one fits has no value.
    pub fn new(variables: &[Variable], facts: &[Expr], count: usize) -> Self {
        let mut due = vec![Vec::new(); variables.len()];
        for fact in facts {
            let own = variables_in([fact]);
            variables
                .iter()
                .rposition(|variable| own.contains(variable))
                .inspect(|last| due[*last].push(fact));
        }
        let mut sampler = Sampler { evaluator: Evaluator::default(), random: ChaCha8Rng::seed_from_u64(1) };
        let count = if variables.is_empty() { 1 } else { count };
        let points = (0..4 * count).filter_map(|_| sampler.point(variables, &due)).take(count).collect();
        Self { points, evaluator: sampler.evaluator.into(), atoms: RefCell::default() }
    }

    pub fn of_term(&self, term: &Expr) -> Vec<Approximate> {
        self.points.iter().map(|point| self.evaluator.borrow_mut().value(term, &mut point.clone())).collect()
    }

    pub fn of_polynomial(&self, atoms: &Atoms, polynomial: &Polynomial) -> Vec<Approximate> {
        let mut known = self.atoms.borrow_mut();
        let mut totals = vec![Approximate::new(0.0); self.points.len()];
        for (monomial, coefficient) in polynomial.terms() {
            let coefficient = Rational::new(coefficient, polynomial.denominator()).to_f64();
            let mut products = vec![Approximate::new(coefficient); totals.len()];
            for (atom, exponent) in monomial {
                let values = known
                    .entry(*atom)
                    .or_insert_with(|| atoms.term(*atom).map_or(vec![], |term| self.of_term(term)));
                products
                    .iter_mut()
                    .zip(values)
                    .for_each(|(own, value)| *own = own.times(value.power(*exponent)));
            }
            totals.iter_mut().zip(products).for_each(|(total, product)| *total = total.plus(product));
        }
        totals
    }

    /// Whether no point gives the polynomial a value.
    pub fn is_blind(&self, atoms: &Atoms, polynomial: &Polynomial) -> bool {
        self.of_polynomial(atoms, polynomial).iter().all(|value| value.signum().is_none())
    }

    fn is_small(point: &Scope) -> bool {
        let is_small = |variable| point.number(variable).is_none_or(|value| value.abs() <= SMALL);
        point.free.iter().all(|(variable, _)| variable.sort != Sort::Int || is_small(variable))
    }

    /// The places of the points at which `values` plainly lack `sign`.
    pub fn failures(&self, values: &[Approximate], sign: Sign) -> Vec<usize> {
        let fails = |place: &usize| {
            values[*place].signum().is_some_and(|signum| {
                let is_sure =
                    signum != 0 || values[*place].error == 0.0 || Self::is_small(&self.points[*place]);
                is_sure && !sign.allows(signum)
            })
        };
        (0..values.len()).filter(fails).collect()
    }

    /// Whether the formula fails at some point. One that is strict may seem to where its sides are too near.
    pub fn refutes(&self, formula: &Expr) -> bool {
        match Sign::of_comparison(formula) {
            Ok((sign, difference)) => !self.failures(&self.of_term(&difference), sign).is_empty(),
            _ if crate::terms::is(formula, &Op::And) => parts(formula).iter().any(|part| self.refutes(part)),
            _ => self.against(formula).any(|place| Self::is_small(&self.points[place])),
        }
    }

    /// The places of the points at which the formula seems to fail.
    pub fn against(&self, formula: &Expr) -> impl Iterator<Item = usize> {
        (0..self.points.len()).filter(|place| {
            self.evaluator.borrow_mut().holds(formula, &mut self.points[*place].clone()) == Some(false)
        })
    }

    pub fn len(&self) -> usize {
        self.points.len()
    }

    pub fn number(&self, place: usize, variable: &Variable) -> Option<f64> {
        self.points.get(place)?.number(variable)
    }

    /// The term at the point at `place`, with `variable` moved to `value`.
    pub fn moved(&self, term: &Expr, place: usize, variable: &Variable, value: f64) -> Approximate {
        let mut point = self.points[place].clone();
        point.free.push((variable.clone(), Value::Number(Approximate::new(value))));
        self.evaluator.borrow_mut().value(term, &mut point)
    }
}
