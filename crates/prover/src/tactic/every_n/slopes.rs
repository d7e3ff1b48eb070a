//! The mean value theorem: a goal that holds at one end of a range, and has a slope of one sign, holds at the other.

use super::super::Tactic;
use super::context::{Context, Goal, Problem, scaled, signed};
use super::is_discrete;
use super::shape::is_opaque;
use crate::Algebra;
use crate::refute::Row;
use crate::terms::{fill, is_transcendental, parts, replace, subterms, variables_in};
use oneprice_kernel::{Axiom, Expr, Op, Polynomial, Rule, Sign, Sort, Variable};

/// A function, and two places of which the first is not above the second.
#[derive(Clone, Copy)]
struct Stretch<'e> {
    function: &'e Expr,
    ends: [&'e Expr; 2],
    /// The row of the second place minus the first.
    width: &'e Row,
    /// 1 if the function is to rise, and -1 if it is to fall.
    signum: i32,
}

/// Whether `x` is in the base of a whole power, outside any sum.
fn has_a_power_of(term: &Expr, x: &Variable) -> bool {
    !subterms([term], |op, all| *op == Op::Raise && all[1].sort() == Sort::Int && all[0].mentions(x))
        .is_empty()
}

impl Tactic<'_> {
    /// The row of what the function gains on the stretch, which has `sign` as its slope has.
    fn gain(&mut self, context: &mut Context, stretch: Stretch, sign: Sign, credit: u32) -> Option<Row> {
        let Stretch { function, ends: [low, high], width, signum } = stretch;
        let change = self.expanded(&function.at(high).ok()?.minus(&function.at(low).ok()?).ok()?)?;
        let goal = Goal { value: signed(&change, signum), sign };
        let mut inner = context.inner();
        inner.written = None;
        let arguments = vec![function.clone(), low.clone(), high.clone()];
        let theorem = self.axiom(&mut inner.state, Axiom::MeanValue, arguments).ok()?;
        self.refuter.start("the mean value theorem")?;
        let (label, found) = self.discharge(&mut inner, theorem, super::signs::CREDIT)?;
        let point = inner.declare("point", Sort::Real);
        let (label, point) =
            (self.step(&mut inner, Rule::Obtain(label, point.clone())), Expr::variable(&point));
        let found = parts(&found)[0].at(&point).ok()?;
        let range = self.step(&mut inner, Rule::Part(label.clone(), 0));
        self.suppose(&mut inner, &range, &parts(&found)[0])?;
        let mean = self.rows_of(&mut inner, &label, &found).pop()?;
        let slope =
            signed(&self.expanded(&Expr::new(Op::Derivative, [function.clone(), point]).ok()?)?, signum);
        let slope = self.solve(&mut inner, &Problem::new(Goal { value: slope, sign }, credit))?;
        let row = slope.times(width)?.plus(&scaled(&mean, &i64::from(signum).into())?)?;
        let rest = self.conclude(&row, &self.formula_of(&goal)?)?;
        self.proved(context, &goal, inner.state.then(rest))
    }

    /// The goal as `f(a) - f(b)`, for two real variables.
    fn as_a_difference(&mut self, goal: &Polynomial) -> Option<(Expr, [Variable; 2])> {
        let whole = self.written(goal)?;
        let reals: Vec<_> = variables_in([&whole]).into_iter().filter(|own| own.sort == Sort::Real).collect();
        let mut pairs =
            reals.iter().enumerate().flat_map(|(place, a)| reals[..place].iter().map(move |b| (a, b)));
        pairs.find_map(|(a, b)| {
            let has_a = |atom: &(u32, u32)| self.term(atom.0).is_some_and(|term| term.mentions(a));
            let own = goal.terms().iter().filter(|term| term.0.iter().any(has_a)).cloned().collect();
            let own = self
                .written(&Polynomial::new(own, goal.denominator().clone()))
                .filter(|own| !own.mentions(b))?;
            let other = replace(&own, &Expr::variable(a), &Expr::variable(b)).ok()?;
            let is_curved = is_discrete(&own) || !subterms([&own], is_transcendental).is_empty();
            (is_curved && self.expanded(&own.minus(&other).ok()?)? == *goal)
                .then_some((own.bind(a).ok()?, [a.clone(), b.clone()]))
        })
    }

    /// `f(a) >= f(b)`, where the order of a and b is known.
    pub(super) fn by_a_monotone_function(&mut self, context: &mut Context, problem: &Problem) -> Option<Row> {
        let goal = Some(&problem.goal).filter(|goal| goal.is_inequality())?;
        let (function, ends) = self.as_a_difference(&goal.value)?;
        let [a, b] = ends.map(|end| Expr::variable(&end));
        let (signum, width, ends) =
            [(1, [&b, &a]), (-1, [&a, &b])].into_iter().find_map(|(signum, ends)| {
                let width = Goal { value: self.expanded(&ends[1].minus(ends[0]).ok()?)?, sign: goal.sign };
                Some((signum, self.linearly(context, &width)?, ends))
            })?;
        self.gain(
            context,
            Stretch { function: &function, ends, width: &width, signum },
            goal.sign,
            problem.credit,
        )
    }

    /// That `function` has the goal's sign at `place`: it has that sign at `bound`, and grows away from there.
    fn away_from_a_bound(
        &mut self,
        context: &mut Context,
        problem: &Problem,
        function: &Expr,
        [bound, place]: [&Expr; 2],
    ) -> Option<Row> {
        let distance = self.expanded(&place.minus(bound).ok()?)?;
        let (signum, is_apart) = *self.likely_signs(context, &distance).first()?;
        let there = self.expanded(&function.at(bound).ok()?)?;
        let is_strict = problem.goal.sign == Sign::Positive;
        let starts_above = is_strict && self.is_plausible(context, &Goal::above_zero(there.clone(), true));
        let (there, must_grow) = (Goal::above_zero(there, starts_above), is_strict && !starts_above);
        let slope = self.expanded(&Expr::new(Op::Derivative, [function.clone(), place.clone()]).ok()?)?;
        let slope = Goal::above_zero(signed(&slope, signum), false);
        (self.is_plausible(context, &there)
            && self.is_plausible(context, &slope)
            && (is_apart || !must_grow))
            .then_some(())?;
        let width = Goal::above_zero(signed(&distance, signum), must_grow);
        let width = self.solve(context, &Problem { goal: width, credit: 0, ..problem.clone() })?;
        let width = self.labelled(context, width);
        context.remember(&width);
        let mut gain = |this: &mut Self, [near, far]: [&Expr; 2], width: &Row, sign| {
            let ends = if signum > 0 { [near, far] } else { [far, near] };
            this.gain(context, Stretch { function, ends, width, signum }, sign, problem.credit)
        };
        let gain = if must_grow {
            // The slope may vanish at the bound, so only the far half is counted on.
            let middle = fill("1/2*(a + b)", &[bound, place]).ok()?;
            let half = scaled(&width, &crate::Rational::ratio(1, 2))?;
            gain(self, [&middle, place], &half, Sign::Positive)?.plus(&gain(
                self,
                [bound, &middle],
                &half,
                Sign::NonNegative,
            )?)?
        } else {
            gain(self, [bound, place], &width, Sign::NonNegative)?
        };
        gain.plus(&self.solve(context, &Problem::new(there, problem.credit))?)
    }

    /// Where a term of a recurrence stands inside exp or ln, the bound that a hypothesis gives it takes its place.
    pub(super) fn by_a_monotone_step(&mut self, context: &mut Context, problem: &Problem) -> Option<Row> {
        let whole = self.written(&problem.goal.value).filter(|_| problem.goal.is_inequality())?;
        let functions = subterms([&whole], |op, _| matches!(op, Op::Exp | Op::Ln));
        let [term] = &subterms(&functions, is_opaque)[..] else { return None };
        let (atom, t) = (self.atom_of(term)?, context.inner().declare("t", Sort::Real));
        let function = replace(&whole, term, &Expr::variable(&t)).ok()?.bind(&t).ok()?;
        problem.hypotheses.iter().filter(|row| row.is_inequality()).find_map(|row| {
            let [rest, size] = <[_; 2]>::try_from(row.value.coefficients_in(atom)).ok()?;
            let bound = match (-&rest).divided_by(&size) {
                Some(bound) => self.written(&bound)?,
                None => fill("a/b", &[&self.written(&-&rest)?, &self.written(&size)?]).ok()?,
            };
            subterms([&bound], |_, _| true).iter().all(|own| own != term).then_some(())?;
            self.away_from_a_bound(context, problem, &function, [&bound, term])
        })
    }

    /// A sum of powers of x against exp or ln, as in Taylor's theorem: from x = 0, by the slope, whose sums telescope.
    pub(super) fn by_the_slope_of_a_sum(&mut self, context: &mut Context, problem: &Problem) -> Option<Row> {
        let goal = Some(&problem.goal).filter(|goal| goal.is_inequality())?;
        let whole = self.written(&goal.value)?;
        let [sum] = &subterms([&whole], |op, _| *op == Op::Sum)[..] else { return None };
        let functions = subterms([&whole], |op, _| matches!(op, Op::Exp | Op::Ln));
        let x =
            variables_in(&functions).into_iter().find(|own| own.sort == Sort::Real && sum.mentions(own))?;
        // The slope of a sum for exp is nearly that sum again, and the two cancel once it is divided by exp.
        let exp = functions.iter().find(|own| crate::terms::is(own, &Op::Exp) && own.mentions(&x));
        let divisor = exp.filter(|exp| {
            let (Some(exp), Some(sum)) = (self.atom_of(exp), self.atom_of(sum)) else { return false };
            goal.value.coefficients_in(sum).last().is_some_and(|weight| weight.degree_in(exp) == 0)
        });
        let body = divisor.map_or(Ok(whole.clone()), |exp| fill("a/b", &[&whole, exp])).ok()?;
        // Only inside a sum does the kernel differentiate a whole power at 0.
        let index = context.inner().declare("i", Sort::Int);
        let function = match has_a_power_of(&body, &x) {
            true => Expr::new(Op::Sum, [Expr::natural(0), Expr::natural(0), body.bind(&index).ok()?]).ok()?,
            false => body,
        };
        let (function, place) = (function.bind(&x).ok()?, Expr::variable(&x));
        let mut helped = problem.clone();
        let row = self.away_from_a_bound(context, problem, &function, [&Expr::natural(0), &place])?;
        helped.hypotheses.push(row);
        self.solve(context, &helped)
    }
}
