//! Bounds a sum or a product by a number that is close to its limit. The room left for the tail is fitted to the
//! terms, as in Kummer's test, and is then proved by induction.

use super::super::Tactic;
use super::context::{Context, Goal, Problem};
use super::shape::shifted;
use crate::float::simplest;
use crate::refute::Row;
use crate::terms::{fill, rational, variables_in};
use oneprice_kernel::{Expr, Op, Sign};

/// How many indices are looked at. The room must do from three quarters of them on.
const WATCHED: usize = 160;

/// The goal's value and what the next step takes from it, at each index from `first` on.
struct Course {
    first: f64,
    values: Vec<f64>,
    losses: Vec<f64>,
}

impl Course {
    /// `[a, b]`, where each value is a times its loss plus b times the next, as for the terms of a linear recurrence.
    fn exact_tail(&self) -> Option<[Expr; 2]> {
        let (w, t) = (&self.values, &self.losses);
        let determinant = t[2] * t[4] - t[3] * t[3];
        let sizes = [w[2] * t[4] - w[3] * t[3], t[2] * w[3] - t[3] * w[2]].map(|own| own / determinant);
        let fits = |at: usize| (sizes[0] * t[at] + sizes[1] * t[at + 1] - w[at]).abs() < 1e-9 * w[at];
        (4..10).all(fits).then_some(())?;
        let [a, b] = sizes.map(|size| simplest(size - 1e-7, size + 1e-7));
        Some([a?.expr(), b?.expr()])
    }

    /// After how many first values the loss times `c*n + d` covers all that follows it, with `[c, d]`.
    fn fitted_tail(&self) -> Option<(usize, [Expr; 2])> {
        let (t, last) = (&self.losses, self.losses.len() - 2);
        let index = |at: usize| self.first + at as f64;
        // For terms like 1/n^p this grows as n/p, and the tail is about n/(p - 1) terms.
        let reach = |at: usize| t[at] / (t[at] - t[at + 1]);
        let growth = (reach(last) - reach(last / 2)) / (last - last / 2) as f64;
        let c = if growth < 0.01 { 0.0 } else { growth / (1.0 - growth) };
        let c = simplest(0.995 * c, 1.02 * c).filter(|c| c.signum() >= 0)?;
        let slope = c.to_f64();
        let needed = |at: usize| reach(at) * (1.0 + slope) - slope * index(at + 1);
        let (mut least, mut found) = (needed(last).max(2.0 * needed(last) - needed(last / 2)), None);
        for at in (0..=last).rev().take_while(|at| t[*at] > t[*at + 1] && t[*at + 1] > 0.0) {
            least = least.max(needed(at));
            let low = least.max(-slope * index(at));
            let room = self.values[at] / t[at] - slope * index(at) - low;
            if room > 1e-3 && 4 * at <= 3 * last {
                found = Some((at, simplest(low + room / 3.0, low + 2.0 * room / 3.0)?));
            }
        }
        found.map(|(delay, d)| (delay, [c.expr(), d.expr()]))
    }
}

impl Tactic<'_> {
    pub(super) fn by_a_fitted_tail(&mut self, context: &mut Context, problem: &Problem) -> Option<Row> {
        let (goal, samples) = (Some(&problem.goal).filter(|goal| goal.is_inequality())?, context.samples());
        self.atoms_in(&goal.value, |op, _| matches!(op, Op::Sum | Op::Product)).first()?;
        let whole = self.written(&goal.value).filter(|_| samples.len() > 0)?;
        let [variable] = &variables_in([&whole])[..] else { return None };
        self.induction_variables(context, [&goal.value]).first()?;
        let (n, start) = (Expr::variable(variable), self.start_of(context, variable)?);
        let first = rational(&start)?.to_f64();
        let values =
            Vec::from_iter((0..WATCHED).map(|at| samples.moved(&whole, 0, variable, first + at as f64)));
        let losses = values.windows(2).map(|pair| pair[0].minus(pair[1])).enumerate();
        let losses = losses.take_while(|(at, loss)| *at < 11 || loss.value > 1e4 * loss.error);
        let (losses, values) =
            (losses.map(|own| own.1.value).collect(), values.iter().map(|own| own.value).collect());
        let course = Course { first, values, losses };
        (course.losses[10] > 0.0).then_some(())?;
        let later = |steps| whole.bind(variable).ok()?.at(&shifted(&n, steps)?).ok();
        let loss = whole.minus(&later(1)?).ok()?;
        if let Some([a, b]) = course.exact_tail() {
            let tail = fill("a*b + c*d", &[&a, &loss, &b, &later(1)?.minus(&later(2)?).ok()?]).ok()?;
            let tail = self.expanded(&tail)?;
            let equation = Goal { value: &goal.value - &tail, sign: Sign::Zero };
            let equation = self.solve(context, &Problem::new(equation, problem.credit))?;
            return equation
                .plus(&self.solve(context, &problem.with_goal(Goal { value: tail, sign: goal.sign }))?);
        }
        let (delay, [c, d]) = course.fitted_tail()?;
        let room = fill("(a*b + c)*d", &[&c, &n, &d, &loss]).ok()?;
        self.with_room(context, problem, variable, &room, delay as i64)
    }
}
