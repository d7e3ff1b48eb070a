//! Finds a point for a claim, as its example or its counterexample, and proves that it is one.

use super::numeric::Landscape;
use super::{Evidence, curves};
use crate::float::simplest;
use crate::refute::{Refuter, Value};
use crate::tactic::Tactic;
use crate::univariate::Interval;
use crate::{Algebra, Budget, Library, Rational, print};
use oneprice_kernel::{
    Atoms, Claim, Expr, Fault, Integer, Node, Obligation, Op, Sign, Sort, Variable, enclose, evaluate,
};
use rand::{Rng, SeedableRng};
use std::ops::Range;

/// Values for some of a claim's variables.
pub(super) type Point = Vec<(Variable, Value)>;

/// Exact attempts are slow, so each kind of search gets this many.
const ATTEMPTS: usize = 12;

pub(super) fn from_clues(refuter: &Refuter) -> Vec<Point> {
    let named = |(atom, value): &(u32, Value)| match refuter.atoms.term(*atom)?.node() {
        Node::Free(variable) => Some((variable.clone(), value.clone())),
        _ => None,
    };
    let mut points: Vec<Point> =
        refuter.clues.iter().rev().map(|clue| clue.iter().filter_map(named).collect()).collect();
    points.retain(|point| !point.is_empty());
    // Facts that share no variable are searched apart, so their clues belong together.
    let mut merged = Point::new();
    for given in points.iter().flatten() {
        if merged.iter().all(|known| known.0 != given.0) {
            merged.push(given.clone());
        }
    }
    points.insert(0, merged);
    points.dedup();
    points
}

/// The variables that have closed values, and those values.
pub(super) fn exact_values(point: &Point) -> (Vec<Variable>, Vec<Expr>) {
    let exact = |(variable, value): &(Variable, Value)| match value {
        Value::Exact(value) => Some((variable.clone(), value.expr())),
        Value::Term(term) => Some((variable.clone(), term.clone())),
        Value::Root(..) | Value::Zero(..) => None,
    };
    point.iter().filter_map(exact).unzip()
}

/// Whether intervals give a side no value although it has one, as for a real power of zero.
fn is_beyond_intervals(comparison: &Expr) -> bool {
    crate::terms::parts(comparison)
        .iter()
        .any(|side| matches!(enclose(side, 256, 5_000_000), Err(Fault::Unconfirmed(_))))
}

/// Whether a fact with no variables left is worth an attempt. Rounding suggests many points that intervals rule
/// out at once, and a strict inequality that they cannot confirm is most likely an equation.
fn is_plausible(fact: &Expr) -> bool {
    let is_confirmed = |formula: &Expr| {
        [128, 1_024 + 7 * print::text(fact).len() as u32]
            .into_iter()
            .any(|bits| evaluate(formula, bits, 0, 5_000_000).is_ok())
    };
    match Sign::of_comparison(fact) {
        _ if !crate::is_analytic(fact) || !crate::terms::is_closed(fact) => true,
        Ok((Sign::Positive | Sign::NonZero, _)) => {
            !fact.negation().is_ok_and(|opposite| evaluate(&opposite, 128, 0, 5_000_000).is_ok())
                && (is_confirmed(fact) || is_beyond_intervals(fact))
        }
        _ => !fact.negation().is_ok_and(|opposite| is_confirmed(&opposite)),
    }
}

pub(super) struct Hunt<'a> {
    claim: Claim,
    obligation: Obligation,
    /// Those that the claim's point leaves open.
    variables: Vec<Variable>,
    facts: Vec<Expr>,
    /// Terms that the facts make zero.
    equations: Vec<Expr>,
    landscape: Option<Landscape>,
    library: Library<'a>,
    budget: Budget,
}

impl<'a> Hunt<'a> {
    /// `None` if the claim has variables other than numbers.
    pub fn new(
        claim: &Claim,
        obligation: Obligation,
        facts: &[Expr],
        library: Library<'a>,
        budget: &Budget,
    ) -> Option<Self> {
        let (given, values): (Vec<_>, Vec<_>) = claim.point.iter().cloned().unzip();
        let variables: Vec<_> = claim.variables.iter().filter(|own| !given.contains(own)).cloned().collect();
        variables.iter().all(|variable| matches!(variable.sort, Sort::Int | Sort::Real)).then_some(())?;
        let facts: Vec<_> =
            facts.iter().map(|fact| fact.substitute(&given, &values).ok()).collect::<Option<_>>()?;
        let (equations, others) = curves::equations(&facts);
        let landscape = Landscape::new(&others, &equations, &variables);
        let (claim, budget) = (claim.clone(), budget.clone());
        Some(Self { claim, obligation, variables, facts, equations, landscape, library, budget })
    }

    pub fn has_landscape(&self) -> bool {
        self.landscape.is_some()
    }

    pub fn plain(&mut self) -> Option<Evidence> {
        let mut points = Vec::new();
        for round in 0..200 {
            let landscape = self.landscape.as_mut()?;
            let point = landscape.plain_point(round);
            if landscape.holds(&point) && !points.contains(&point) {
                points.push(point);
            }
        }
        points.iter().take(3).find_map(|point| self.certify(&self.rounded(point, 1e-14)?))
    }

    /// Tries each of `points`, with the variables that it leaves out solved for, or else set to plain values.
    pub fn among(&mut self, points: &[Point]) -> Option<Evidence> {
        let rounds = points.iter().take(ATTEMPTS).flat_map(|point| (0..3).map(move |round| (point, round)));
        let mut tried = Vec::new();
        for (point, round) in rounds {
            let plain = self.landscape.as_mut().map(|landscape| landscape.plain_point(round));
            let plain = self.rounded(&plain.unwrap_or(vec![round as f64; self.variables.len()]), 1e-14)?;
            let completed = self.completed(point.clone(), &plain);
            if !tried.contains(&completed)
                && let Some(evidence) = self.certify(&completed)
            {
                return Some(evidence);
            }
            tried.push(completed);
        }
        None
    }

    pub fn downhill(&mut self, rounds: Range<usize>) -> Option<Evidence> {
        let mut attempts = 0;
        for round in rounds {
            let point = self
                .landscape
                .as_mut()
                .filter(|_| attempts < ATTEMPTS && self.budget.check().is_ok())?
                .descend(round);
            for tolerance in [0.3, 1e-1, 1e-2, 1e-3, 1e-5, 1e-8, 1e-14] {
                let Some(rounded) = self.rounded(&point, tolerance) else { continue };
                let exact = self.completed(vec![], &rounded);
                let floats = self.variables.iter().map(|variable| {
                    match exact.iter().find(|given| given.0 == *variable) {
                        Some((_, Value::Exact(value))) => value.to_f64(),
                        _ => f64::NAN,
                    }
                });
                let (floats, landscape): (Vec<_>, _) = (floats.collect(), self.landscape.as_ref()?);
                if landscape.holds(&floats)
                    || (tolerance == 1e-3 && (4..8).contains(&round) && landscape.nearly_holds(&floats))
                {
                    attempts += 1;
                    if let Some(evidence) = self.certify(&exact) {
                        return Some(evidence);
                    }
                }
            }
        }
        None
    }

    /// Tries exact points on the equations, which may be irrational.
    pub fn on_curves(&mut self, rounds: Range<usize>) -> Option<Evidence> {
        let mut tried = Vec::new();
        for round in rounds.filter(|_| !self.equations.is_empty()) {
            let landscape =
                self.landscape.as_mut().filter(|_| tried.len() < ATTEMPTS && self.budget.check().is_ok())?;
            let floats = landscape.descend(round);
            if !landscape.nearly_holds(&floats) {
                continue;
            }
            let found = [0.3, 0.03, 1e-3, 1e-6, 1e-10].into_iter().find_map(|tolerance| {
                let points = (0..floats.len()).filter_map(|first| {
                    curves::point_near(&self.equations, &floats, self.rounded(&floats, tolerance)?, first)
                });
                let holds = |point: &Point| {
                    Some(self.landscape.as_ref()?.holds(&curves::approximately(point, &self.variables)?))
                };
                let points = points.filter(|point| holds(point) == Some(true) && !tried.contains(point));
                points.min_by_key(|point| {
                    point.iter().filter(|given| !matches!(given.1, Value::Exact(_))).count()
                })
            });
            if let Some(evidence) = found.as_ref().and_then(|point| self.certify(point)) {
                return Some(evidence);
            }
            tried.extend(found);
        }
        None
    }

    /// Tries round numbers, tiny and huge ones too, in exact intervals. This reaches what floats cannot hold.
    pub fn by_intervals(&self) -> Option<Evidence> {
        let formula = Expr::new(Op::And, &self.facts[..]).ok()?;
        (self.landscape.is_none() || crate::is_analytic(&formula)).then_some(())?;
        let ten = |power: u32| Rational::from(Integer::from(10).pow(power));
        let far = [1, 2, 3, 4, 6, 9, 12, 20, 50, 100, 300, 1000, 4000]
            .into_iter()
            .flat_map(|power| [ten(power), &1.into() / &ten(power)]);
        let values: Vec<_> =
            (0..=9).map(Rational::from).chain(far).flat_map(|size| [size.clone(), -&size]).collect();
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        (0..if self.variables.len() == 1 { values.len() } else { 300 })
            .take_while(|_| self.budget.check().is_ok())
            .find_map(|round| {
                let pick = |place| {
                    &values[if place == 0 { round % values.len() } else { random.random_range(0..36) }]
                };
                let picked: Vec<_> = (0..self.variables.len()).map(pick).collect();
                let bits = picked.iter().map(|value| value.denominator().bits()).max()? as u32;
                let there = formula
                    .substitute(&self.variables, &Vec::from_iter(picked.iter().map(|value| value.expr())))
                    .ok()?;
                evaluate(&there, 128 + 4 * bits, 0, 2_000_000).ok()?;
                self.certify(
                    &self
                        .variables
                        .iter()
                        .cloned()
                        .zip(picked.into_iter().cloned().map(Value::Exact))
                        .collect(),
                )
            })
    }

    /// Points that nearly satisfy the facts, each with one variable left out.
    pub fn lines(&mut self) -> Vec<Point> {
        let (mut lines, count) = (Vec::new(), self.variables.len());
        for round in (0..ATTEMPTS).filter(|_| count > 1 && self.budget.check().is_ok()) {
            let Some(floats) = self.landscape.as_mut().map(|landscape| landscape.descend(round)) else {
                break;
            };
            let Some(mut point) = self.rounded(&floats, [1e-1, 1e-2, 1e-4, 1e-8][round / 3]) else {
                continue;
            };
            point.remove(round % count);
            lines.push(point);
        }
        lines
    }

    fn rounded(&self, point: &[f64], tolerance: f64) -> Option<Point> {
        let simplest = |(variable, value): (&Variable, &f64)| {
            let (value, margin) = if variable.sort == Sort::Int {
                (value.round(), 0.0)
            } else {
                (*value, tolerance * value.abs().max(tolerance.sqrt()))
            };
            let (low, high) = (Rational::from_f64(value - margin)?, Rational::from_f64(value + margin)?);
            Some((variable.clone(), Value::Exact(Rational::simplest_between(&low, &high))))
        };
        self.variables.iter().zip(point).map(simplest).collect()
    }

    /// `point` with a value for every variable: from an equation that fixes it, or else from `defaults`.
    fn completed(&self, mut point: Point, defaults: &Point) -> Point {
        while let Some(next) = self.solved(&point).or_else(|| {
            defaults.iter().find(|default| point.iter().all(|given| given.0 != default.0)).cloned()
        }) {
            point.push(next);
        }
        point
    }

    fn solved(&self, point: &Point) -> Option<(Variable, Value)> {
        let (variables, values) = exact_values(point);
        self.facts.iter().find_map(|fact| {
            let (Sign::Zero, difference) = Sign::of_comparison(fact).ok()? else { return None };
            let mut atoms = Atoms::default();
            let value = atoms.polynomial(&difference.substitute(&variables, &values).ok()?).ok()?;
            let atom = *value.variables().first()?;
            let Node::Free(variable) = atoms.term(atom)?.node() else { return None };
            let [rest, slope] = <[_; 2]>::try_from(value.coefficients_in(atom)).ok()?;
            let root = &-&Rational::of_constant(&rest)? / &Rational::of_constant(&slope)?;
            point.iter().all(|given| given.0 != *variable).then(|| (variable.clone(), Value::Exact(root)))
        })
    }

    fn certify(&self, point: &Point) -> Option<Evidence> {
        let (mut claim, mut hints, mut roots) = (self.claim.clone(), String::new(), (Vec::new(), Vec::new()));
        for (variable, value) in point {
            let (function, Interval { low, high }) = match value {
                Value::Root(dense, low, high) => {
                    let mut atoms = Atoms::default();
                    atoms.polynomial(&Expr::variable(variable)).ok()?;
                    (
                        atoms.write(&dense.polynomial(0)).ok()?,
                        Interval { low: low.clone(), high: high.clone() }.refined(dense, 12),
                    )
                }
                Value::Zero(term, near) => {
                    let [low, high] = [-1e-3, 1e-3].map(|step| simplest(near + step / 2.0, near + step));
                    (term.substitute(&roots.0, &roots.1).ok()?, Interval { low: low?, high: high? })
                }
                _ => continue,
            };
            hints += &format!("root {} -> {} from {low} to {high};", variable.name, print::text(&function));
            let name = format!("point{}", "_".repeat(roots.0.len())).into();
            roots.0.push(variable.clone());
            roots.1.push(Expr::variable(&Variable { name, sort: Sort::Real }));
        }
        let mut taken = Vec::new();
        for variable in &self.variables {
            let term = match &point.iter().find(|given| given.0 == *variable)?.1 {
                Value::Exact(value) => value.expr(),
                Value::Term(term) => term.clone(),
                Value::Root(..) | Value::Zero(..) => Expr::variable(variable),
            };
            match term.substitute(&roots.0, &roots.1).ok()? {
                term if crate::terms::is_closed(&term) => claim.point.push((variable.clone(), term)),
                term => taken.push(print::text(&term)),
            }
        }
        if !taken.is_empty() {
            hints += &format!("take {};", taken.join(", "));
        }
        let (given, values) = exact_values(point);
        self.facts
            .iter()
            .all(|fact| fact.substitute(&given, &values).is_ok_and(|there| is_plausible(&there)))
            .then_some(())?;
        let hints =
            if self.obligation == Obligation::Example { format!("example {{ {hints} }};") } else { hints };
        claim.hints = Some(0..hints.len());
        let goal = claim.obligations().ok()?.into_iter().find(|entry| entry.0 == self.obligation)?.1;
        let proof = Tactic::new(self.library, &hints, &self.budget)
            .obligation(&claim, self.obligation, &goal)
            .ok()?;
        claim.hints = None;
        Some(Evidence { claim, proofs: vec![proof] })
    }
}
