//! Sums: comparison term by term, and the relations between sums that telescope.

use super::super::Tactic;
use super::context::{Context, Goal, Problem};
use super::eliminate::grouped;
use super::factor::{gcd, one, substituted};
use super::normal::Fraction;
use super::shape::{index_place, is_indexed, shifted, with_argument};
use crate::Algebra;
use crate::algebra::monomial;
use crate::refute::Row;
use crate::terms::{fill, parts, replace};
use oneprice_kernel::{Expr, Op, Polynomial, Relation, Sign, Sort, Variable};

/// A term as `above/below` times powers of atoms, where only those atoms and k itself depend on k.
struct Hypergeometric {
    above: Polynomial,
    below: Polynomial,
    powers: Vec<(u32, i64)>,
}

impl Tactic<'_> {
    /// Lets the index run in the sums, products or recurrences of the goal, and nowhere else. For sums over one
    /// range, the step of that induction compares them term by term.
    pub(super) fn by_partial_terms(&mut self, context: &mut Context, problem: &Problem) -> Option<Row> {
        let goal = &problem.goal;
        let is_long = |op: &Op, _: &[Expr]| matches!(op, Op::Sum | Op::Product);
        let mut terms = self.terms_in([&goal.value], is_long);
        if terms.is_empty() {
            terms = self.terms_in([&goal.value], |op, all| matches!(op, Op::Call(_)) && is_indexed(op, all));
        }
        let problem = &Problem {
            credit: if goal.value.terms().len() == 1 { problem.credit } else { problem.credit.min(1) },
            ..problem.clone()
        };
        let (op, all) = terms.last()?.operation()?;
        let (end, first) = (
            all[index_place(op, all)].clone(),
            if is_long(op, all) { all[0].clone() } else { Expr::natural(1) },
        );
        let index = context.inner().declare("j", Sort::Int);
        let (j, whole) = (Expr::variable(&index), self.written(&goal.value)?);
        let mut partial = whole.clone();
        for term in terms.iter().rev() {
            let (op, all) = term.operation()?;
            (self.distance(&all[index_place(op, all)], &end)?.signum() == 0).then_some(())?;
            partial = replace(&partial, term, &with_argument(term, index_place(op, all), &j)?).ok()?;
        }
        let empty = shifted(&first, -1)?;
        let property = vec![(partial.bind(&index).ok()?, goal.sign)];
        // With a product of sums, the step would not be about the terms alone.
        let groups = grouped(&goal.value, &self.atoms_in(&goal.value, |op, _| *op == Op::Sum));
        groups.iter().all(|own| own.0.iter().map(|power| power.1).sum::<u32>() <= 1).then_some(())?;
        let starts = if goal.sign == Sign::Zero { vec![&empty] } else { vec![&empty, &first] };
        let mut starts = starts.into_iter();
        if let Some(row) =
            starts.find_map(|start| self.induct(context, &property, [start, &end], problem.credit)?.pop())
        {
            return Some(row);
        }
        // What stands beside the sums is shared out equally among their terms.
        let rest = groups.first().filter(|own| own.0.is_empty() && groups.len() > 1)?.1.clone();
        let length = self.expanded(&end.minus(&empty).ok()?)?;
        if let Some(share) = rest.divided_by(&length) {
            let shared = fill("a - b*c", &[&partial, &self.written(&share)?, &end.minus(&j).ok()?]).ok()?;
            let start = if goal.sign == Sign::Positive { &first } else { &empty };
            return self
                .induct(
                    context,
                    &vec![(shared.bind(&index).ok()?, goal.sign)],
                    [start, &end],
                    problem.credit,
                )?
                .pop();
        }
        self.is_about_reals(&rest).then_some(())?;
        let size = self.linearly(context, &Goal::above_zero(length.clone(), true))?;
        let row = self.by_partial_terms(
            context,
            &problem.with_goal(Goal { value: &goal.value * &length, sign: goal.sign }),
        )?;
        self.cancelled(context, &row, &size)
    }

    /// The sign of one sum, product or recurrence.
    pub(super) fn by_partial_terms_of_one(
        &mut self,
        context: &mut Context,
        problem: &Problem,
    ) -> Option<Row> {
        (problem.goal.value.terms().len() == 1).then(|| self.by_partial_terms(context, problem))?
    }

    /// Splits off the case in which a sum or a product has no terms, or fewer than none.
    pub(super) fn by_an_empty_range(&mut self, context: &mut Context, problem: &Problem) -> Option<Row> {
        let terms = self.terms_in([&problem.goal.value], |op, _| matches!(op, Op::Sum | Op::Product));
        let empty = terms.iter().find_map(|term| {
            let [low, high, _] = parts(term) else { return None };
            let orderly = shifted(high, 1)?.compare(Relation::AtLeast, low).ok()?;
            let is_empty = high.compare(Relation::Less, low).ok()?;
            (context.samples().refutes(&orderly) && context.samples().refutes(&is_empty)).then_some(is_empty)
        })?;
        self.split(context, &problem.goal, &empty, &mut |this, context, _| this.solve(context, problem))
    }

    /// The step of an induction for an identity, or one in which a summand has changed with n.
    pub(super) fn by_creative_telescoping(
        &mut self,
        context: &mut Context,
        problem: &Problem,
    ) -> Option<Row> {
        let is_new = |sum: &u32| problem.hypotheses.iter().all(|row| row.value.degree_in(*sum) == 0);
        let has_changed = self.atoms_in(&problem.goal.value, |op, _| *op == Op::Sum).iter().any(is_new);
        let applies = problem.awaits_a_hypothesis && (problem.goal.sign == Sign::Zero || has_changed);
        applies.then(|| self.by_telescoping(context, problem))?
    }

    /// Finds coefficients under which the summands telescope, and adds the relation between the sums as a
    /// hypothesis. For one sum this is Gosper's problem, and for a sum at n and at n + 1 it is Zeilberger's.
    pub(super) fn by_telescoping(&mut self, context: &mut Context, problem: &Problem) -> Option<Row> {
        let is_sum = |op: &Op, _: &[Expr]| *op == Op::Sum;
        let newest = self.term(self.atoms_in(&problem.goal.value, is_sum).pop()?)?;
        let [low, high, _] = parts(&newest) else { return None };
        let mut sums = Vec::new();
        for atom in problem
            .polynomials()
            .flat_map(|value| self.atoms_in(value, is_sum))
            .collect::<std::collections::BTreeSet<_>>()
        {
            let sum = self.term(atom)?;
            if [low, high]
                .into_iter()
                .zip(parts(&sum))
                .all(|(own, other)| self.distance(own, other) == Some(0.into()))
            {
                sums.push(sum);
            }
        }
        let has_terms = self.goal_of(&high.compare(Relation::AtLeast, low).ok()?)?;
        let failures = self.failures(context, &has_terms);
        if !failures.is_empty() {
            let again = Problem { credit: problem.credit + 1, ..problem.clone() };
            return self.with_a_later_start(context, &again, &failures, Self::by_telescoping);
        }
        (!problem.is_telescoped).then(|| self.refuter.start("telescoping sums"))??;
        let mut inner = context.inner();
        let index = inner.declare("k", Sort::Int);
        let k = Expr::variable(&index);
        let label = self.refuter.label();
        self.suppose(&mut inner, &label, &k.between(low, &shifted(high, -1)?).ok()?)?;
        let mut related = Problem { awaits_a_hypothesis: true, is_telescoped: true, ..problem.clone() };
        for (weights, partial_sum) in self.certificates(&mut inner, &sums, &index)? {
            let mut gap = Expr::new(Op::Neg, [partial_sum]).ok()?;
            for (sum, weight) in sums.iter().zip(&weights) {
                gap = gap.plus(&self.written(weight)?.times(&with_argument(sum, 1, &k)?).ok()?).ok()?;
            }
            let constant = gap.bind(&index).ok()?.at(low).ok()?;
            let property = vec![(gap.minus(&constant).ok()?.bind(&index).ok()?, Sign::Zero)];
            related
                .hypotheses
                .extend(self.induct(context, &property, [low, high], 0).and_then(|mut rows| rows.pop()));
        }
        (related.hypotheses.len() > problem.hypotheses.len()).then(|| self.solve(context, &related))?
    }

    fn hypergeometric(&self, fraction: &Fraction, index: &Variable) -> Option<Hypergeometric> {
        let varies = |atom: &u32| {
            self.term(*atom).is_some_and(|term| term.operation().is_some() && term.mentions(index))
        };
        let mut powers = std::collections::BTreeMap::new();
        let mut plain = |value: &Polynomial, signum: i64| {
            let atoms: Vec<_> = value.variables().into_iter().filter(varies).collect();
            let [(own, rest)] = <[_; 1]>::try_from(grouped(value, &atoms)).ok()?;
            own.iter()
                .for_each(|(atom, power)| *powers.entry(*atom).or_insert(0) += signum * i64::from(*power));
            Some(rest)
        };
        let (above, below) = (plain(&fraction.above, 1)?, plain(&fraction.denominator(), -1)?);
        Some(Hypergeometric { above, below, powers: powers.into_iter().filter(|own| own.1 != 0).collect() })
    }

    /// Weights for the sums, each list with the closed form of that combination up to the index, but for a constant.
    fn certificates(
        &mut self,
        context: &mut Context,
        sums: &[Expr],
        index: &Variable,
    ) -> Option<Vec<(Vec<Polynomial>, Expr)>> {
        let k = Expr::variable(index);
        let summands =
            sums.iter().map(|sum| self.expanded(&parts(sum)[2].at(&k).ok()?)).collect::<Option<Vec<_>>>()?;
        let fractions = self.normal_forms(context, &summands)?;
        let summands: Vec<_> = fractions.iter().map(|own| self.hypergeometric(own, index)).collect();
        let mut kinds: Vec<_> = summands.iter().flatten().map(|own| own.powers.clone()).collect();
        kinds.sort();
        kinds.dedup();
        let mut found = Vec::new();
        for powers in kinds {
            let side = |signum: i64| {
                let own = powers.iter().filter(|own| own.1.signum() == signum);
                self.written(&monomial(own.map(|own| (own.0, own.1.unsigned_abs() as u32)).collect()))
            };
            let term = fill("a/b", &[&side(1)?, &side(-1)?]).ok()?;
            let both =
                [self.expanded(&term)?, self.expanded(&term.bind(index).ok()?.at(&shifted(&k, 1)?).ok()?)?];
            let both = self.normal_forms(context, &both)?;
            let (Some(now), Some(next)) =
                (self.hypergeometric(&both[0], index), self.hypergeometric(&both[1], index))
            else {
                continue;
            };
            let own: Vec<_> =
                summands.iter().map(|own| own.as_ref().filter(|own| own.powers == powers)).collect();
            if now.powers == next.powers {
                let ratio = [&next.above * &now.below, &next.below * &now.above];
                for (weights, above, below) in
                    gosper(&own, ratio, self.atom_of(&k)?, &|| self.refuter.in_time())?
                {
                    found.push((
                        weights,
                        fill("a/b*c", &[&self.written(&above)?, &self.written(&below)?, &term]).ok()?,
                    ));
                }
            }
        }
        Some(found)
    }
}

/// Solves `sum of c_i r_i(k + 1) ratio = R(k + 1) ratio - R(k)` by undetermined coefficients, where r_i is the
/// rational part of a summand. Gives each list of c, with the numerator and the denominator of R.
fn gosper(
    summands: &[Option<&Hypergeometric>],
    [up, down]: [Polynomial; 2],
    k: u32,
    in_time: &dyn Fn() -> Option<()>,
) -> Option<Vec<(Vec<Polynomial>, Polynomial, Polynomial)>> {
    let next = |value: &Polynomial| substituted(value, k, &(&Polynomial::variable(k) + &one()));
    let lcm = |a: &Polynomial, b: &Polynomial| (a * b).divided_by(&gcd(a, b));
    let common = summands.iter().flatten().try_fold(one(), |all, own| lcm(&all, &own.below))?;
    let mut below = common.clone();
    // The poles of a partial sum may lie between those of the summand.
    for _ in 0..3 {
        let (ahead, behind) = (&up * &below, &down * &next(&below));
        let aboves = summands.iter().flatten().map(|own| Some(&own.above * &below.divided_by(&own.below)?));
        let aboves: Vec<_> = aboves.collect::<Option<_>>()?;
        let degree = aboves.iter().chain([&below]).map(|own| own.degree_in(k)).max()? + 2;
        let powers: Vec<_> = (0..=degree).map(|power| Polynomial::variable(k).pow(power)).collect();
        let unknowns = powers.iter().map(|power| &(power * &behind) - &(&next(power) * &ahead));
        let columns: Vec<_> = unknowns.chain(aboves.iter().map(|own| &next(own) * &ahead)).collect();
        let solutions = null_space(&columns, k, powers.len(), in_time)?;
        if !solutions.is_empty() || common.degree_in(k) == 0 {
            let spread = |solution: Vec<Polynomial>| {
                let mut weights = solution[powers.len()..].iter().cloned();
                let all = summands
                    .iter()
                    .map(|own| own.and_then(|_| weights.next()).unwrap_or(Polynomial::integer(0)));
                (
                    all.collect(),
                    Polynomial::sum(powers.iter().zip(&solution).map(|(power, own)| power * own)),
                    below.clone(),
                )
            };
            return Some(solutions.into_iter().map(spread).collect());
        }
        below = lcm(&common, &next(&below))?;
    }
    Some(vec![])
}

/// Weights that are free of `k`, under which the columns cancel: one list for each column from `first` on that
/// depends on those before it.
fn null_space(
    columns: &[Polynomial],
    k: u32,
    first: usize,
    in_time: &dyn Fn() -> Option<()>,
) -> Option<Vec<Vec<Polynomial>>> {
    let (mut pivots, mut found) = (Vec::<(Polynomial, Vec<Polynomial>)>::new(), Vec::new());
    for (place, column) in columns.iter().enumerate() {
        let mut value = column.clone();
        let mut weights =
            Vec::from_iter((0..columns.len()).map(|own| Polynomial::integer(i64::from(own == place))));
        while let Some((pivot, known)) =
            pivots.iter().find(|own| !value.is_zero() && own.0.degree_in(k) == value.degree_in(k))
        {
            in_time().filter(|()| value.terms().len() < 2_000)?;
            let (own, other) = (value.coefficients_in(k).pop()?, pivot.coefficients_in(k).pop()?);
            let common = gcd(&own, &other);
            let (own, other) = (own.divided_by(&common)?, other.divided_by(&common)?);
            value = &(&value * &other) - &(pivot * &own);
            weights
                .iter_mut()
                .zip(known)
                .for_each(|(weight, known)| *weight = &(&*weight * &other) - &(known * &own));
            let common = weights.iter().fold(Polynomial::integer(0), |all, own| gcd(&all, own));
            value = value.divided_by(&common)?;
            weights = weights.iter().map(|own| own.divided_by(&common)).collect::<Option<_>>()?;
        }
        if !value.is_zero() {
            pivots.push((value, weights));
        } else if place >= first {
            found.push(weights);
        }
    }
    Some(found)
}
