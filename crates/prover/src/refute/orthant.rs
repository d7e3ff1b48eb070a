//! Changes variables to the slacks of the hypotheses, until every coefficient has one sign.
//!
//! A variable with one bound becomes that bound's slack. One with two becomes both slacks, which covers
//! the closed ends of its range.

use super::{Effort, Refuter, Row, absurd, power, product, sum, with};
use crate::{Algebra, Rational};
use oneprice_kernel::{Expr, Integer, Monomial, Polynomial, Proof, Relation, Sign};

/// Slack variables are numbered from here, far above any atom.
const SLACKS: u32 = 1 << 30;
const MOST_TERMS: usize = 30_000;

/// A row that reads `size * variable + rest >= 0`, or for an upper bound `rest - size * variable >= 0`.
#[derive(Clone)]
pub(super) struct Bound {
    pub row: usize,
    pub variable: u32,
    pub lower: bool,
    pub size: Row,
    pub rest: Polynomial,
}

/// The polynomial to show non-negative, times the `multipliers`, in the slacks of `used`.
#[derive(Clone)]
struct Plan {
    value: Polynomial,
    used: Vec<usize>,
    multipliers: Vec<(Row, u32)>,
    /// The widths of ranges, each with its exponent and the row of its lower bound. They may be zero.
    widths: Vec<(Polynomial, u32, usize)>,
}

struct Search<'a> {
    rows: &'a [Row],
    strict: bool,
    two_sided: bool,
    budget: usize,
}

impl Plan {
    fn slack(&mut self, bound: &Bound) -> Polynomial {
        self.used.push(bound.row);
        Polynomial::variable(SLACKS + self.used.len() as u32 - 1)
    }

    fn substituted(&self, first: &Bound, upper: Option<&Bound>) -> Option<Self> {
        let mut plan = self.clone();
        let coefficients = self.value.coefficients_in(first.variable);
        let (degree, slack) = (coefficients.len() as u32 - 1, plan.slack(first));
        (self.value.terms().len() * coefficients.len() <= MOST_TERMS && degree <= 200).then_some(())?;
        plan.value = match upper {
            None => {
                plan.multipliers.push((first.size.clone(), degree));
                let above = if first.lower { &slack - &first.rest } else { &first.rest - &slack };
                Polynomial::homogeneous(&coefficients, &above, &first.size.value)
            }
            Some(upper) => {
                let other = plan.slack(upper);
                let width = &(&upper.rest * &first.size.value) + &(&first.rest * &upper.size.value);
                match Rational::of_constant(&width) {
                    Some(width) => {
                        plan.multipliers.push(((width.signum() > 0).then(|| Row::constant(&width))?, degree))
                    }
                    None => plan.widths.push((width, degree, first.row)),
                }
                let above = &(&upper.rest * &slack) - &(&first.rest * &other);
                Polynomial::homogeneous(
                    &coefficients,
                    &above,
                    &(&(&slack * &upper.size.value) + &(&other * &first.size.value)),
                )
            }
        };
        Some(plan)
    }
}

impl Search<'_> {
    fn succeeds(&self, plan: &Plan) -> bool {
        let positive = |power: &(u32, u32)| {
            power.0 >= SLACKS && self.rows[plan.used[(power.0 - SLACKS) as usize]].sign == Sign::Positive
        };
        let terms = plan.value.terms();
        terms.iter().all(|term| {
            term.1.signum() > 0 && term.0.iter().all(|power| power.0 >= SLACKS || power.1 % 2 == 0)
        }) && (!self.strict || terms.iter().any(|term| term.0.iter().all(positive)))
    }

    fn is_simple(&self, bound: &Bound) -> bool {
        self.rows[bound.row].value.variables().len() == 1
    }

    /// Each remaining variable by its tightest constant bounds.
    fn finish(&mut self, plan: &Plan, bounds: &[Bound]) -> Option<Plan> {
        let mut plan = plan.clone();
        for variable in plan.value.variables() {
            let tightest = |lower| {
                let own = bounds.iter().filter(|bound| {
                    bound.variable == variable && bound.lower == lower && self.is_simple(bound)
                });
                own.min_by_key(|bound| {
                    let place =
                        Rational::of_constant(&bound.rest).zip(Rational::of_constant(&bound.size.value));
                    (place.map(|(rest, size)| &rest / &size), self.rows[bound.row].sign != Sign::Positive)
                })
            };
            plan = match (tightest(true), tightest(false)) {
                (Some(lower), upper) => plan.substituted(lower, upper)?,
                (None, Some(upper)) => plan.substituted(upper, None)?,
                (None, None) => continue,
            };
        }
        self.succeeds(&plan).then_some(plan)
    }

    /// Tries the orders in which `depth` more variables can be replaced by the slacks of bounds that mention others.
    fn descend(
        &mut self,
        plan: &Plan,
        bounds: &[Bound],
        depth: usize,
        in_time: &dyn Fn() -> Option<()>,
    ) -> Option<Plan> {
        self.budget = self.budget.checked_sub(1 + plan.value.terms().len() / 50)?;
        in_time()?;
        if self.succeeds(plan) {
            return Some(plan.clone());
        }
        if depth == 0 {
            return self.finish(plan, bounds);
        }
        let present = plan.value.variables();
        for first in bounds.iter().filter(|bound| present.contains(&bound.variable)) {
            let remaining = |bound: &&Bound| self.rows[bound.row].value.degree_in(first.variable) == 0;
            let remaining: Vec<_> = bounds.iter().filter(remaining).cloned().collect();
            let uppers = bounds.iter().filter(|upper| {
                self.two_sided && first.lower && !upper.lower && upper.variable == first.variable
            });
            let uppers: Vec<_> = uppers.map(Some).chain([None]).collect();
            for upper in uppers {
                if self.budget > 0
                    && !(self.is_simple(first) && upper.is_none_or(|upper| self.is_simple(upper)))
                    && let Some(next) = plan.substituted(first, upper)
                    && let Some(found) = self.descend(&next, &remaining, depth - 1, in_time)
                {
                    return Some(found);
                }
            }
        }
        None
    }
}

impl Refuter {
    pub(super) fn bounds(&mut self, proof: &mut Proof, rows: &[Row], effort: Effort) -> Vec<Bound> {
        let mut bounds = Vec::new();
        for (index, row) in
            rows.iter().enumerate().filter(|row| row.1.is_inequality() && row.1.value.terms().len() <= 6)
        {
            for variable in row.value.variables() {
                let Ok([rest, slope]) = <[_; 2]>::try_from(row.value.coefficients_in(variable)) else {
                    continue;
                };
                if effort == Effort::Linear && slope.as_constant().is_none() {
                    continue;
                }
                let signed = [(true, slope.clone()), (false, -&slope)];
                let sized = signed
                    .into_iter()
                    .find_map(|(lower, size)| Some((lower, self.positive(proof, rows, &size)?)));
                bounds.extend(sized.map(|(lower, size)| Bound { row: index, variable, lower, size, rest }));
            }
        }
        bounds
    }

    /// Contradicts the last row or, with more effort, one of the few before it that are not linear.
    pub(super) fn orthant(&mut self, rows: &[Row], effort: Effort) -> Option<Proof> {
        self.start("changes of variables onto an orthant")?;
        let curved =
            (0..rows.len()).rev().filter(|place| place + 1 == rows.len() || rows[*place].value.degree() > 1);
        curved.take(if effort == Effort::Linear { 1 } else { 3 }).find_map(|place| {
            let (target, others) = (&rows[place], [&rows[..place], &rows[place + 1..]].concat());
            match target.sign {
                Sign::Zero => target
                    .as_inequalities()?
                    .into_iter()
                    .find_map(|side| self.onto_orthant(&with(&others, side), effort)),
                _ => self.onto_orthant(&with(&others, target.clone()), effort),
            }
        })
    }

    fn onto_orthant(&mut self, rows: &[Row], effort: Effort) -> Option<Proof> {
        let (goal, others) = rows.split_last().filter(|rows| rows.0.is_inequality())?;
        let mut proof = Proof::new();
        let bounds = self.bounds(&mut proof, others, effort);
        let budget = [40, 1_500, 6_000][effort as usize];
        let mut search = Search {
            rows: others,
            strict: goal.sign != Sign::Positive,
            two_sided: effort == Effort::Full,
            budget,
        };
        let start = Plan { value: -&*goal.value, used: vec![], multipliers: vec![], widths: vec![] };
        let plan = (0..=4).find_map(|depth| search.descend(&start, &bounds, depth, &|| self.in_time()))?;
        proof.extend(self.conclude(plan, rows)?);
        Some(proof)
    }

    /// A range is one point, as `narrow` says, so its variable is at the bound `lower`.
    pub(super) fn pinned(&mut self, others: &[Row], goal: &Row, narrow: Row, lower: usize) -> Option<Proof> {
        let (mut proof, known) = (Proof::new(), with(others, narrow));
        let pinned = self.have(&mut proof, &others[lower].value, Relation::Equal, &mut |this, denial| {
            this.refute(&with(&known, denial), Effort::Algebraic)
        })?;
        let known = [&known[..lower], &known[lower + 1..], &[pinned, goal.clone()]].concat();
        Some([proof, self.refute(&known, Effort::Full)?].concat())
    }

    fn conclude(&mut self, mut plan: Plan, rows: &[Row]) -> Option<Proof> {
        let (goal, others) = rows.split_last()?;
        if let Some((width, degree, lower)) = plan.widths.pop() {
            return self.split(&width, Relation::Greater, |this, wide, side| {
                if wide {
                    return this.conclude(
                        Plan {
                            multipliers: [&plan.multipliers[..], &[(side, degree)]].concat(),
                            ..plan.clone()
                        },
                        rows,
                    );
                }
                this.pinned(others, goal, side, lower)
            });
        }
        let mut scale = Rational::from(plan.value.denominator().clone());
        let mut factors = vec![goal.reason.clone()];
        for (multiplier, degree) in &plan.multipliers {
            match Rational::of_constant(&multiplier.value) {
                Some(constant) => scale = (0..*degree).fold(scale, |scale, _| &scale * &constant),
                None => factors.push(power(&multiplier.reason, *degree)?),
            }
        }
        let reason = |variable: u32| match variable.checked_sub(SLACKS) {
            Some(slack) => Some(others[plan.used[slack as usize]].reason.clone()),
            None => self.atoms.term(variable).cloned(),
        };
        let mut summands = vec![product([scale.expr()].into_iter().chain(factors))?];
        if !plan.value.is_zero() {
            summands.push(nested(plan.value.terms(), 0, &reason)?);
        }
        Some(absurd(sum(summands)?))
    }
}

/// Sorted terms that agree in their first `shared` powers, with common powers taken out, which saves the
/// kernel most of the multiplying.
pub(super) fn nested(
    terms: &[(Monomial, Integer)],
    shared: usize,
    reason: &dyn Fn(u32) -> Option<Expr>,
) -> Option<Expr> {
    let groups = terms.chunk_by(|a, b| a.0.get(shared) == b.0.get(shared));
    let summands = groups.map(|group| match group {
        [(monomial, coefficient)] => {
            let powers =
                monomial[shared..].iter().map(|(variable, exponent)| power(&reason(*variable)?, *exponent));
            product(
                [Some(Rational::from(coefficient.clone()).expr())]
                    .into_iter()
                    .chain(powers)
                    .collect::<Option<Vec<_>>>()?,
            )
        }
        _ => {
            let (variable, exponent) = group[0].0[shared];
            product([power(&reason(variable)?, exponent)?, nested(group, shared + 1, reason)?])
        }
    });
    sum(summands.collect::<Option<_>>()?)
}
