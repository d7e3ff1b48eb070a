//! Uses a hypothesis to take an atom out of the goal. With an induction hypothesis, what is left says that a
//! difference or a ratio is monotone.

use super::super::Tactic;
use super::context::{Context, Goal, Problem, scaled, signed};
use super::factor::gcd;
use super::normal::Fraction;
use super::shape::{is_builtin, is_opaque};
use crate::refute::Row;
use crate::{Algebra, Rational};
use oneprice_kernel::{Monomial, Op, Polynomial, Sign};

/// `value` as a sum over the monomials in `atoms`, each with its coefficient.
pub(super) fn grouped(value: &Polynomial, atoms: &[u32]) -> Vec<(Monomial, Polynomial)> {
    let mut groups = std::collections::BTreeMap::<Monomial, Vec<_>>::new();
    for (monomial, coefficient) in value.terms() {
        let (own, rest) = monomial.iter().partition(|power| atoms.contains(&power.0));
        groups.entry(own).or_default().push((rest, coefficient.clone()));
    }
    groups
        .into_iter()
        .map(|(own, terms)| (own, Polynomial::new(terms, value.denominator().clone())))
        .collect()
}

impl Tactic<'_> {
    /// How little is known of an atom apart from the hypotheses.
    pub(super) fn obscurity(&self, atom: u32) -> u32 {
        match self.refuter.atoms.term(atom).and_then(|term| term.operation()) {
            Some((Op::Raise, _)) => 2,
            Some((op, _)) if is_builtin(op, "factorial") => 3,
            Some((op, parts)) if is_opaque(op, parts) => 4,
            _ => 1,
        }
    }

    /// The atoms that are opaque, or have such a term inside.
    pub(super) fn unknowns(&self, value: &Polynomial) -> Vec<u32> {
        value
            .variables()
            .into_iter()
            .filter(|atom| !self.is_about_reals(&Polynomial::variable(*atom)))
            .collect()
    }

    /// Solves an equation for an atom of the goal, and puts that value in everywhere.
    pub(super) fn by_substituting(&mut self, context: &mut Context, problem: &Problem) -> Option<Row> {
        let mut choices = Vec::new();
        for (place, row) in problem.hypotheses.iter().enumerate().filter(|own| own.1.sign == Sign::Zero) {
            let is_usable =
                |atom: &u32| row.value.degree_in(*atom) == 1 && problem.goal.value.degree_in(*atom) > 0;
            choices.extend(self.unknowns(&row.value).into_iter().filter(is_usable).map(|atom| (place, atom)));
        }
        choices.sort_by_key(|(place, atom)| std::cmp::Reverse((self.obscurity(*atom), *place, *atom)));
        let mut usable = 0;
        choices.into_iter().find_map(|(place, atom)| {
            let mut rest = (usable < 2).then(|| problem.clone())?;
            let equation = rest.hypotheses.remove(place);
            rest.awaits_a_hypothesis = false;
            let [above, size] = <[_; 2]>::try_from(equation.value.coefficients_in(atom)).ok()?;
            let failures = self.failures(context, &Goal { value: size.clone(), sign: Sign::NonZero });
            if !failures.is_empty() {
                return self.with_a_later_start(context, problem, &failures, Self::solve);
            }
            let value = self.solved(context, &equation, &size, &-&above)?;
            usable += 1;
            let fractions =
                rest.polynomials().map(|own| self.substitute(context, Fraction::of(own), atom, &value));
            let fractions = fractions.collect::<Option<_>>()?;
            self.solve_as(context, &rest, fractions, Self::solve)
        })
    }

    /// Subtracts the multiple of an inequality that cancels one monomial in the unknown atoms.
    pub(super) fn by_subtracting(&mut self, context: &mut Context, problem: &Problem) -> Option<Row> {
        problem.goal.is_inequality().then_some(())?;
        let mut choices = Vec::new();
        for (place, row) in problem.hypotheses.iter().enumerate().filter(|own| own.1.is_inequality()) {
            let all = self.unknowns(&row.value);
            let hardest = Vec::from_iter(all.iter().copied().max_by_key(|atom| self.obscurity(*atom)));
            for atoms in [hardest, all] {
                let in_goal = grouped(&problem.goal.value, &atoms);
                for (monomial, size) in grouped(&row.value, &atoms) {
                    let rank = monomial.iter().map(|power| (self.obscurity(power.0), power.1)).max();
                    let weight = in_goal.iter().find(|own| own.0 == monomial);
                    choices.extend(weight.map(|weight| (rank, place, [weight.1.clone(), size])));
                }
            }
        }
        choices.sort_by_key(|choice| std::cmp::Reverse((choice.0, choice.1)));
        let mut tried = Vec::new();
        choices.into_iter().find_map(|(_, place, [weight, size])| {
            let mut rest = problem.clone();
            let row = rest.hypotheses.remove(place);
            let ratio =
                (place, super::factor::primitive(&(&(&size * &rest.goal.value) - &(&weight * &row.value))));
            (!tried.contains(&ratio)).then(|| tried.push(ratio))?;
            self.subtract(context, &rest, &row, [weight, size])
        })
    }

    /// From `size * goal = weight * row + rest`.
    pub(super) fn subtract(
        &mut self,
        context: &mut Context,
        problem: &Problem,
        row: &Row,
        [weight, size]: [Polynomial; 2],
    ) -> Option<Row> {
        let common = gcd(&weight, &size);
        let (weight, size) = (weight.divided_by(&common)?, size.divided_by(&common)?);
        let (signum, _) = self.likely_signs(context, &size).into_iter().filter(|own| own.1).max()?;
        let (weight, size) = (signed(&weight, signum), signed(&size, signum));
        let (positive, weak) =
            (Goal::above_zero(weight.clone(), true), Goal::above_zero(weight.clone(), false));
        let is_strict = problem.goal.sign == Sign::Positive;
        let gives_strictness =
            is_strict && row.sign == Sign::Positive && self.is_plausible(context, &positive);
        let rest = &(&size * &problem.goal.value) - &(&weight * &row.value);
        let rest = Goal::above_zero(rest, is_strict && !gives_strictness);
        let failures = [self.failures(context, &rest), self.failures(context, &weak)].concat();
        if !failures.is_empty() {
            let mut later = problem.clone();
            later.hypotheses.push(row.clone());
            return self.with_a_later_start(context, &later, &failures, Self::solve);
        }
        let mut factor = |this: &mut Self, goal: Goal| match Rational::of_constant(&goal.value) {
            Some(constant) => (constant.signum() > 0).then(|| Row::constant(&constant)),
            None => this.solve(context, &Problem { goal, credit: 0, ..problem.clone() }),
        };
        let size = factor(self, Goal::above_zero(size, true))?;
        let weight = factor(self, if gives_strictness { positive } else { weak })?;
        let whole = self
            .solve(context, &Problem { goal: rest, awaits_a_hypothesis: false, ..problem.clone() })?
            .plus(&weight.times(row)?)?;
        self.cancelled(context, &whole, &size)
    }

    /// Looks by linear programming for the goal as a sum of hypotheses times monomials, and of monomials, in
    /// the distances of the atoms from their lower bounds (Handelman's form).
    pub(super) fn by_multipliers(&mut self, context: &mut Context, problem: &Problem) -> Option<Row> {
        const MOST_COLUMNS: usize = 400;
        (problem.goal.is_inequality() && problem.goal.value.terms().len() < MOST_COLUMNS).then_some(())?;
        let atoms: std::collections::BTreeSet<_> =
            problem.polynomials().flat_map(Algebra::variables).collect();
        let slacks: std::collections::BTreeMap<_, _> =
            atoms.iter().filter_map(|atom| Some((*atom, slack(&context.rows, *atom)?))).collect();
        // From here on an atom with a slack stands for that slack, which is `atom - bound` or `bound - atom`.
        let moved = |value: &Polynomial| {
            slacks.iter().fold(value.clone(), |value, (atom, slack)| {
                let line = slack.value.coefficients_in(*atom);
                super::factor::substituted(
                    &value,
                    *atom,
                    &(&(&Polynomial::variable(*atom) - &line[0]) * &line[1]),
                )
            })
        };
        let is_other = |row: &&Row| {
            row.is_inequality()
                && row.value.terms().len() > 1
                && row.value.variables().is_subset(&atoms)
                && moved(&row.value).terms().iter().any(|term| term.1.signum() < 0)
        };
        let facts = problem
            .hypotheses
            .iter()
            .filter(|row| row.sign != Sign::NonZero)
            .chain(context.rows.iter().filter(is_other));
        let facts: Vec<_> = facts.map(|row| (row, moved(&row.value))).collect();
        let sign = |monomial: &Monomial| {
            let own = monomial
                .iter()
                .map(|(atom, power)| slacks.get(atom).map_or(Sign::Unknown, |row| row.sign).power(*power));
            own.fold(Sign::Positive, Sign::times)
        };
        let denial = -&moved(&problem.goal.value);
        let mut columns: Vec<(Monomial, Option<usize>, Polynomial)> = Vec::new();
        let mut open: Vec<_> =
            denial.terms().iter().map(|term| (term.0.clone(), term.1.signum(), 0)).collect();
        let mut place = 0;
        while let Some((monomial, signum, round)) =
            open.get(place).cloned().filter(|_| columns.len() < MOST_COLUMNS)
        {
            place += 1;
            if sign(&monomial) != Sign::Unknown {
                if !columns.iter().any(|own| own.0 == monomial && own.1.is_none()) {
                    columns.push((monomial.clone(), None, crate::algebra::monomial(monomial.clone())));
                }
                if signum < 0 {
                    continue;
                }
            }
            for (index, (row, value)) in facts.iter().enumerate().filter(|_| round < 2) {
                let opposite =
                    value.terms().iter().filter(|term| row.sign == Sign::Zero || term.1.signum() != signum);
                for multiplier in opposite.filter_map(|term| quotient(&monomial, &term.0)) {
                    let is_new = !columns.iter().any(|own| own.0 == multiplier && own.1 == Some(index));
                    if is_new && sign(&multiplier).times(row.sign) != Sign::Unknown {
                        let column = &crate::algebra::monomial(multiplier.clone()) * value;
                        for (own, coefficient) in column.terms() {
                            if !open.iter().any(|known| known.0 == *own && known.1 == coefficient.signum()) {
                                open.push((own.clone(), coefficient.signum(), round + 1));
                            }
                        }
                        columns.push((multiplier, Some(index), column));
                    }
                }
            }
        }
        let denied = if problem.goal.sign == Sign::Positive { Sign::NonNegative } else { Sign::Positive };
        let signed = columns.iter().map(|(monomial, fact, value)| {
            (value, sign(monomial).times(fact.map_or(Sign::Positive, |index| facts[index].0.sign)))
        });
        let signed: Vec<_> = signed.chain([(&denial, denied)]).collect();
        let mut weights = crate::simplex::cancel(&signed, &|| self.refuter.in_time())?;
        let whole = weights.pop().filter(|last| last.0 == columns.len() && last.1.signum() > 0)?.1;
        let rows = weights.iter().filter(|weight| weight.1.signum() != 0).map(|(column, weight)| {
            let (monomial, fact, _) = &columns[*column];
            let start = fact.map_or(Row::constant(&1.into()), |index| facts[index].0.clone());
            let row = monomial.iter().try_fold(start, |row, (atom, power)| {
                let factor =
                    slacks.get(atom).cloned().or_else(|| self.refuter.free(Polynomial::variable(*atom)))?;
                row.times(&factor.pow(*power)?)
            });
            scaled(&row?, &(weight / &whole))
        });
        rows.reduce(|all, next| all?.plus(&next?))?.filter(|row| problem.goal.is_met_by(row))
    }
}

/// The row of `atom - bound` for the tightest constant lower bound, or else of `bound - atom`.
fn slack(rows: &[Row], atom: u32) -> Option<Row> {
    let bounds = rows.iter().filter(|row| row.is_inequality() && row.value.degree() == 1).filter_map(|row| {
        let [rest, slope] = <[_; 2]>::try_from(row.value.coefficients_in(atom)).ok()?;
        let (rest, slope) = (Rational::of_constant(&rest)?, Rational::of_constant(&slope)?);
        Some(((slope.signum() < 0, &rest / &slope.abs(), row.sign != Sign::Positive), row, slope))
    });
    let (_, row, slope) = bounds.min_by(|a, b| a.0.cmp(&b.0))?;
    scaled(row, &(&1.into() / &slope.abs()))
}

fn quotient(above: &Monomial, below: &Monomial) -> Option<Monomial> {
    let exponent = crate::algebra::exponent;
    below.iter().all(|power| exponent(above, power.0) >= power.1).then(|| {
        above
            .iter()
            .map(|power| (power.0, power.1 - exponent(below, power.0)))
            .filter(|power| power.1 > 0)
            .collect()
    })
}
