//! Exact points on equations, near a point in floating point. Each variable in turn is solved for, is the root of
//! a polynomial, or is rounded.

use super::points::Point;
use crate::refute::Value;
use crate::sampling::conjuncts;
use crate::univariate::{coprime_factors, isolate};
use crate::{Algebra, Dense, Rational, terms};
use oneprice_kernel::{Atoms, Expr, Node, Sign, Variable};

/// The terms that must be zero, by an equation or by two opposite bounds; and the other facts.
pub(super) fn equations(facts: &[Expr]) -> (Vec<Expr>, Vec<Expr>) {
    let (facts, mut atoms) = (Vec::from_iter(facts.iter().flat_map(conjuncts)), Atoms::default());
    let signed = |fact| {
        let (sign, difference) = Sign::of_comparison(fact).ok()?;
        let value = atoms.polynomial(&difference).ok()?;
        Some((sign, &value * &value.normaliser().polynomial(), difference))
    };
    let signed: Vec<_> = facts.iter().map(signed).collect();
    let (mut zeros, mut others) = (Vec::new(), Vec::new());
    for (place, (fact, own)) in facts.iter().zip(&signed).enumerate() {
        let opposite = own.as_ref().filter(|own| own.0 == Sign::NonNegative).and_then(|own| {
            signed
                .iter()
                .position(|other| other.as_ref().is_some_and(|other| other.0 == own.0 && other.1 == -&own.1))
        });
        match (own, opposite) {
            (_, Some(opposite)) if opposite < place => {}
            (Some((Sign::Zero, _, difference)), _) | (Some((_, _, difference)), Some(_)) => {
                zeros.push(difference.clone())
            }
            _ => others.push(fact.clone()),
        }
    }
    (zeros, others)
}

fn nearest_root(dense: &Dense, near: f64) -> Option<Value> {
    let factors = coprime_factors(std::slice::from_ref(dense));
    let roots = factors.iter().flat_map(|factor| {
        let roots = isolate(factor, None, None, &|| Some(())).map_or(vec![], |found| found.roots);
        roots.into_iter().map(move |root| (root.refined(factor, 16).exact_if_rational(factor), factor))
    });
    let (root, factor) =
        roots.min_by(|a, b| (a.0.low.to_f64() - near).abs().total_cmp(&(b.0.low.to_f64() - near).abs()))?;
    Some(if root.is_exact() {
        Value::Exact(root.low)
    } else {
        Value::Root(factor.clone(), root.low, root.high)
    })
}

struct Solver {
    equations: Vec<Expr>,
    /// Each variable that has no value yet, where it should be, and that number rounded.
    open: Vec<(Variable, f64, Value)>,
    point: Point,
}

impl Solver {
    fn assign(&mut self, place: usize, value: Value) -> Option<()> {
        let variable = self.open.remove(place).0;
        let term = match &value {
            Value::Exact(number) => Some(number.expr()),
            Value::Term(term) => Some(term.clone()),
            Value::Root(..) | Value::Zero(..) => None,
        };
        if let Some(term) = term {
            let put = |within: &Expr| {
                within.substitute(std::slice::from_ref(&variable), std::slice::from_ref(&term)).ok()
            };
            self.equations = self.equations.iter().map(put).collect::<Option<_>>()?;
            for (_, known) in &mut self.point {
                if let Value::Term(within) = known {
                    let whole = put(within)?;
                    *known = terms::rational(&whole).map_or(Value::Term(whole), Value::Exact);
                }
            }
        }
        self.point.push((variable, value));
        Some(())
    }

    /// The same, where the equation has one open variable and irrational coefficients.
    fn by_newton(&self, equation: &Expr) -> Option<(usize, Value)> {
        let mut variables = terms::variables_in([equation]);
        let open: Vec<_> =
            (0..self.open.len()).filter(|place| variables.contains(&self.open[*place].0)).collect();
        let [place] = open[..] else { return None };
        let (unknown, mut at, _) = self.open[place].clone();
        variables.retain(|variable| *variable != unknown);
        let known = approximately(&self.point, &variables)?;
        let function = crate::float::compile(equation, &[variables, vec![unknown]].concat())?;
        let value = |at: f64| function.value(&[&known[..], &[at]].concat());
        (0..40).for_each(|_| at -= value(at) * 1e-7 / (value(at + 1e-7) - value(at)));
        at.is_finite().then(|| (place, Value::Zero(equation.clone(), at)))
    }

    /// A variable's place among the open ones, and the value that `equation` gives it.
    fn solved(&self, equation: &Expr) -> Option<(usize, Value)> {
        let mut atoms = Atoms::default();
        let value = atoms.polynomial(equation).ok()?;
        value.variables().into_iter().rev().find_map(|atom| {
            let Node::Free(variable) = atoms.term(atom)?.node() else { return None };
            let place = self.open.iter().position(|open| open.0 == *variable)?;
            if value.variables().len() == 1 {
                return Some((place, nearest_root(&Dense::from_polynomial(&value), self.open[place].1)?));
            }
            let [rest, slope] = <[_; 2]>::try_from(value.coefficients_in(atom)).ok()?;
            let term = atoms
                .write(&(&rest * &(&Rational::from(-1) / &Rational::of_constant(&slope)?).polynomial()))
                .ok()?;
            term.find_variable(&|own| own == variable).is_none().then_some((place, Value::Term(term)))
        })
    }
}

/// `rounded` has a simple value near each of `floats`. Variables are given theirs from the place `first` on.
pub(super) fn point_near(equations: &[Expr], floats: &[f64], rounded: Point, first: usize) -> Option<Point> {
    let mut open: Vec<_> =
        rounded.into_iter().zip(floats).map(|((variable, value), float)| (variable, *float, value)).collect();
    let count = open.len().max(1);
    open.rotate_left(first % count);
    let mut solver = Solver { equations: equations.to_vec(), open, point: vec![] };
    while let Some((_, _, default)) = solver.open.first().cloned() {
        let first_by = |way: fn(&Solver, &Expr) -> Option<(usize, Value)>| {
            solver
                .equations
                .iter()
                .enumerate()
                .find_map(|(index, equation)| Some((index, way(&solver, equation)?)))
        };
        let solved = first_by(Solver::solved).or_else(|| first_by(Solver::by_newton));
        let (place, value) = match solved {
            Some((index, solution)) => {
                solver.equations.remove(index);
                solution
            }
            None => (0, default),
        };
        solver.assign(place, value)?;
    }
    Some(solver.point)
}

/// The point in floating point, in the order of `variables`.
pub(super) fn approximately(point: &Point, variables: &[Variable]) -> Option<Vec<f64>> {
    let value_of =
        |variable: &Variable| point.iter().find(|given| given.0 == *variable).map(|given| &given.1);
    let number = |variable: &Variable| match value_of(variable) {
        Some(Value::Exact(number)) => number.to_f64(),
        Some(Value::Root(dense, low, high)) => dense.narrow_root(low.clone(), high.clone(), 60).0.to_f64(),
        Some(Value::Zero(_, near)) => *near,
        _ => f64::NAN,
    };
    let numbers: Vec<_> = variables.iter().map(number).collect();
    let whole = |(variable, number): (&Variable, &f64)| match value_of(variable)? {
        Value::Term(term) => Some(crate::float::compile(term, variables)?.value(&numbers)),
        _ => Some(*number),
    };
    variables.iter().zip(&numbers).map(whole).collect()
}
