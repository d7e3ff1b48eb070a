//! Shows that a supremum exists: its range has a point, and its term is bounded there.

use super::super::super::state::State;
use super::super::extreme::Set;
use super::super::peaks::stationary_points;
use super::super::shape::{call, exp, minus, over};
use super::suprema::Point;
use super::terms::{collected, has_choice, is_floor, plain};
use super::{Programs, Unfolding, label_of};
use crate::refute::absurd;
use crate::terms::{fill, is_abs, number, parts, rational};
use crate::{Algebra, Rational, algebra};
use oneprice_kernel::{Atoms, Expr, Monomial, Name, Op, Polynomial, Proof, Relation, Rule, Sort, Variable};
use std::collections::BTreeMap;

/// Where no rule bounds a term, these are tried.
const PLAIN_SIZES: [i64; 3] = [1, 100, 1_000_000];

/// A variable that is fixed at any point of a range.
struct Varying {
    variable: Variable,
    ends: [Option<Expr>; 2],
    /// Terms whose size is bounded already, each with that bound.
    sizes: Vec<(Expr, Expr)>,
}

impl Varying {
    /// `term` at each end.
    fn at_ends(&self, term: &Expr) -> Vec<Expr> {
        let at = |end: &Expr| {
            term.substitute(std::slice::from_ref(&self.variable), std::slice::from_ref(end)).ok()
        };
        self.ends.iter().flatten().filter_map(|end| plain(&at(end)?)).collect()
    }
}

impl Programs<'_, '_> {
    /// The ends of the range, each moved inward to an integer if the variable is one.
    pub(super) fn ends_of(&mut self, state: &mut State, set: &Set) -> Vec<Expr> {
        let ends = [(&set.own.low, true), (&set.own.high, false)].into_iter().filter_map(|(end, is_low)| {
            let end = collected(end.as_ref()?)?;
            if end.expect(set.own.variable.sort).is_ok() {
                return Some(end);
            }
            let signed = |term: Expr| if is_low { minus(&term) } else { Some(term) };
            let inner = signed(end)?;
            if let Some(value) = rational(&inner) {
                return collected(&signed(Rational::from(value.floor()).expr())?);
            }
            let bounds = self.cite(state, "floor-bounds", &[&inner])?;
            self.learn(state, &bounds)?;
            signed(call("floor", &inner)?)
        });
        ends.collect()
    }

    fn any_point(&mut self, state: &mut State, set: &Set) -> Option<Point> {
        let candidates = [self.ends_of(state, set), vec![number(0)]].concat();
        candidates.iter().find_map(|value| self.point_in(state, set, value))
    }

    /// In a finite range of integers: a best point, and the fact that no height passes its own.
    pub(super) fn best_integer(&mut self, state: &mut State, set: &Set) -> Option<(Point, Name)> {
        let (low, high) = (set.own.low.as_ref()?, set.own.high.as_ref()?);
        (set.own.variable.sort == Sort::Int).then_some(())?;
        let first = self.any_point(state, set)?;
        let heights = set.upward(&set.own.term)?.bind(&set.own.variable).ok()?;
        let (id, claim) = self.tactic.citable("finite-maximum-attained")?;
        let lemma = (self.push(state, Rule::Use(id)), claim.statement().ok()?);
        let is_inside = |_: &mut Self, _: &mut State, _: &Expr| first.guard.as_ref().map(super::exact);
        let some = self.instance(state, &lemma, &[&heights, low, high, &first.value], is_inside)?;
        let (value, found) = self.obtain(state, &some)?;
        let (guard, each) = (self.part(state, &found, 0)?, self.part(state, &found, 1)?);
        let (formula, mut inner) = (set.is_within(&set.height(&value)?)?, state.bare());
        let k = self.fix(&mut inner, &set.own.variable);
        let given = self.push(&mut inner, Rule::Assume);
        let here = self.instance(&mut inner, &each, &[&k], |_, _, _| Some(super::exact(&given)))?;
        let denial = self.push(&mut inner, Rule::Deny);
        let proof = inner.then(absurd(label_of(&here.0).plus(&label_of(&denial)).ok()?));
        Some((Point { value, guard: Some(guard.0) }, self.push(state, Rule::Have(formula, proof))))
    }

    /// A height that no other passes, with that fact: the one at a zero of the derivative, or at an end.
    pub(super) fn highest(&mut self, state: &mut State, set: &Set) -> Option<(Expr, Name)> {
        let points = [stationary_points(set).unwrap_or_default(), self.ends_of(state, set)].concat();
        points.iter().find_map(|point| {
            let level = plain(&set.height(point)?)?;
            let formula = set.is_within(&level)?;
            let proof = self.establish(state.inner(), &formula, &Unfolding::None)?;
            Some((level, self.push(state, Rule::Have(formula, proof))))
        })
    }

    /// A proof that the supremum exists. The steps that it needs are taken in `state`.
    pub(super) fn existence(&mut self, state: &mut State, set: &Set) -> Option<Proof> {
        if let Some((point, bound)) = self.best_integer(state, set) {
            return self.exists_by(state, set, &point, (&set.height(&point.value)?, &bound));
        }
        let point = self.any_point(state, set)?;
        let (level, bound) = self.crude_bound(state, set).or_else(|| self.highest(state, set))?;
        self.exists_by(state, set, &point, (&level, &bound))
    }

    /// A level that no height passes, with that fact, from a bound on the size of each part of the term.
    fn crude_bound(&mut self, state: &mut State, set: &Set) -> Option<(Expr, Name)> {
        let mut inner = state.inner();
        let x = self.fix(&mut inner, &set.own.variable);
        set.guard(&x).iter().try_for_each(|guard| self.tactic.add(&mut inner, Rule::Assume, guard).ok())?;
        let ends = [set.own.low.clone(), set.own.high.clone()];
        let (mut varying, height) =
            (Varying { variable: inner.scope.last()?.clone(), ends, sizes: vec![] }, set.height(&x)?);
        let level = set.upward(&self.size(&mut inner, &mut varying, &plain(&height)?)?)?;
        let rest = self.linearly(&mut inner, &set.within(&height, &level)?)?;
        Some((level.clone(), self.push(state, Rule::Have(set.is_within(&level)?, inner.then(rest)))))
    }

    fn learn_lemma(&mut self, state: &mut State, id: &str, values: &[&Expr]) -> Option<Expr> {
        let fact = self.cite(state, id, values)?;
        self.learn(state, &fact).map(|()| fact.1)
    }

    /// A term without the variable. That `term` lies within it of zero then follows linearly from the state.
    fn size(&mut self, state: &mut State, x: &mut Varying, term: &Expr) -> Option<Expr> {
        if let Some(value) = rational(term) {
            return Some(value.abs().expr());
        }
        if !term.mentions(&x.variable) {
            return Some(
                parts(&parts(&self.learn_lemma(state, "within-absolute-value", &[term])?)[1])[1].clone(),
            );
        }
        let mut atoms = Atoms::default();
        let value = atoms.polynomial(term).ok()?;
        let mut groups = BTreeMap::<Monomial, Vec<_>>::new();
        for (monomial, coefficient) in value.terms() {
            let (moving, fixed): (Monomial, Monomial) = monomial
                .iter()
                .partition(|power| atoms.term(power.0).is_some_and(|own| own.mentions(&x.variable)));
            groups.entry(moving).or_default().push((fixed, coefficient.clone()));
        }
        let mut summands = Vec::new();
        for (monomial, coefficient) in groups {
            let coefficient = atoms.write(&Polynomial::new(coefficient, value.denominator().clone())).ok()?;
            let weight = self.size(state, x, &coefficient)?;
            if monomial.is_empty() {
                summands.push(weight);
                continue;
            }
            let moving = atoms.write(&algebra::monomial(monomial.clone())).ok()?;
            let factors =
                monomial.iter().flat_map(|(atom, exponent)| (0..*exponent).filter_map(|_| atoms.term(*atom)));
            let size = self
                .product_size(state, x, &Vec::from_iter(factors))
                .or_else(|| self.plain_size(state, &moving))?;
            if rational(&coefficient).is_none() {
                self.learn_lemma(state, "product-within-sizes", &[&coefficient, &moving, &weight, &size])?;
            }
            summands.push(weight.times(&size).ok()?);
        }
        Expr::new(Op::Add, summands).ok()
    }

    fn product_size(&mut self, state: &mut State, x: &mut Varying, factors: &[&Expr]) -> Option<Expr> {
        let (first, rest) = factors.split_first()?;
        let (mut product, mut size) = ((*first).clone(), self.atom_size(state, x, first)?);
        for factor in rest {
            let own = self.atom_size(state, x, factor)?;
            self.learn_lemma(state, "product-within-sizes", &[&product, factor, &size, &own])?;
            (product, size) = (product.times(factor).ok()?, size.times(&own).ok()?);
        }
        Some(size)
    }

    /// By the search, for a term such as `x*exp(-x)` whose factors are not all bounded.
    fn plain_size(&mut self, state: &mut State, term: &Expr) -> Option<Expr> {
        let (samples, _) =
            (self.samples(state), (!has_choice(term) && term.operation().is_some()).then_some(())?);
        let far = |size: i64| samples.of_term(term).iter().any(|own| own.value.abs() > size as f64);
        let size = number(PLAIN_SIZES.into_iter().find(|size| !far(*size))?);
        crate::is_analytic(term)
            .then_some(())
            .or_else(|| super::has(term, &|op, _| *op == Op::Div).then_some(()))?;
        self.learn_shown(state, &fill("-b <= a <= b", &[term, &size]).ok()?).map(|()| size)
    }

    fn learn_shown(&mut self, state: &mut State, formula: &Expr) -> Option<()> {
        let label = self.have(state, formula)?;
        self.learn(state, &(label, formula.clone()))
    }

    /// A positive term without the variable, which `term` or its negative is shown never to fall below.
    fn least_size(&mut self, state: &mut State, x: &Varying, term: &Expr) -> Option<Expr> {
        let mut atoms = Atoms::default();
        let value = atoms.polynomial(term).ok()?;
        let is_fixed = |atom: &u32| atoms.term(*atom).is_some_and(|own| !own.mentions(&x.variable));
        let moving = value.variables().into_iter().filter(|atom| !is_fixed(atom));
        let fixed = atoms
            .write(&moving.fold(value.clone(), |rest, atom| rest.coefficients_in(atom).swap_remove(0)))
            .ok();
        let small =
            PLAIN_SIZES.into_iter().flat_map(|size| [1, -1].map(|sign| Rational::ratio(sign, size).expr()));
        let candidates = Vec::from_iter(fixed.into_iter().chain(x.at_ends(term)).chain(small));
        candidates.iter().find_map(|level| {
            [("0 < b <= a", Some(level.clone())), ("a <= -b < 0", minus(level))].into_iter().find_map(
                |(form, least)| {
                    self.learn_shown(state, &fill(form, &[term, least.as_ref()?]).ok()?).and(least)
                },
            )
        })
    }

    fn atom_size(&mut self, state: &mut State, x: &mut Varying, atom: &Expr) -> Option<Expr> {
        if let Some(known) = x.sizes.iter().find(|own| own.0 == *atom) {
            return Some(known.1.clone());
        }
        let size = self.size_by_rule(state, x, atom).or_else(|| self.plain_size(state, atom))?;
        x.sizes.push((atom.clone(), size.clone()));
        Some(size)
    }

    fn size_by_rule(&mut self, state: &mut State, x: &mut Varying, atom: &Expr) -> Option<Expr> {
        let one_more = |term: &Expr| term.plus(&number(1)).ok();
        let Some((op, all)) = atom.operation() else {
            let [low, high] = x.ends.clone();
            return self.size(state, x, &low?)?.plus(&self.size(state, x, &high?)?).ok();
        };
        if *op == Op::Raise {
            // A power is monotone in its base, and in its exponent.
            let ends = x.at_ends(atom);
            let below = |end: &Expr| atom.between(&number(0), end).ok();
            let top = ends
                .iter()
                .rev()
                .find(|end| below(end).and_then(|own| self.learn_shown(state, &own)).is_some())?;
            return Some(top.clone());
        }
        let u = if is_abs(op, all) { &parts(&all[0])[0] } else { all.first()? };
        (matches!(op, Op::Sqrt | Op::Exp | Op::Ln | Op::Div) || is_floor(op, all)).then_some(())?;
        let size = self.size(state, x, u)?;
        match op {
            Op::Sqrt if is_abs(op, all) => {
                self.learn_lemma(state, "abs-within-size", &[u, &size]).and(Some(size))
            }
            Op::Sqrt => self.learn_lemma(state, "root-within-size", &[u, &size]).and(one_more(&size)),
            Op::Exp => self.learn_lemma(state, "exp-within-size", &[u, &size]).and(exp(&one_more(&size)?)),
            Op::Ln => {
                let least = self.least_size(state, x, u)?;
                let reciprocal = over(&number(1), &least)?;
                self.learn_lemma(state, "ln-within-size", &[u, &size, &least])?;
                self.learn_shown(state, &reciprocal.compare(Relation::Greater, &number(0)).ok()?)?;
                size.plus(&reciprocal).ok()
            }
            Op::Div => {
                let least = self.least_size(state, x, &all[1])?;
                self.learn_lemma(state, "quotient-within-size", &[u, &all[1], &size, &least])
                    .and(over(&size, &least))
            }
            _ => self.learn_lemma(state, "floor-bounds", &[u]).and(one_more(&size)),
        }
    }
}
