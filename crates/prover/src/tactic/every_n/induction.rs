//! Induction: on a variable or on the index of a recurrence, by one step or several, and from a later start.

use super::super::Tactic;
use super::context::{Context, Goal, Problem};
use super::shape::{index_place, is_builtin, is_indexed, shifted, tidy_indices};
use crate::refute::{Row, unlabelled};
use crate::terms::{fill, parts, variables_in, with_sign};
use crate::{Algebra, Rational};
use oneprice_kernel::{Axiom, Body, Expr, Op, Polynomial, Relation, Rule, Sign, Sort, Variable};

/// At most this many first values are proved one by one.
pub(super) const MOST_CASES: i64 = 9;

/// That each sequence has its sign at an index.
pub(super) type Property = Vec<(Expr, Sign)>;

type Method<'a> = fn(&mut Tactic<'a>, &mut Context, &Problem) -> Option<Row>;

fn at(property: &Property, index: &Expr) -> Option<Expr> {
    let each = property
        .iter()
        .map(|(sequence, sign)| with_sign(&tidy_indices(&sequence.at(index).ok()?).ok()?, *sign).ok());
    Expr::new(Op::And, each.collect::<Option<Vec<_>>>()?).ok()
}

impl<'a> Tactic<'a> {
    /// The rows of the property at `end`, by induction from `start`.
    ///
    /// The induction is on a new variable that stays at most `end`, so all that is known of `end` can be used.
    pub(super) fn induct(
        &mut self,
        context: &mut Context,
        property: &Property,
        [start, end]: [&Expr; 2],
        credit: u32,
    ) -> Option<Vec<Row>> {
        (!context.samples().refutes(&at(property, start)?)).then_some(())?;
        let reached = self.goal_of(&end.compare(Relation::AtLeast, start).ok()?)?;
        let reached = self.linearly(context, &reached)?;
        self.refuter.start("induction")?;
        let index = context.inner().declare("j", Sort::Int);
        let j = Expr::variable(&index);
        let whole =
            j.compare(Relation::AtMost, end).ok()?.implies(at(property, &j)?).ok()?.bind(&index).ok()?;
        let (label, axiom) =
            self.axiom(&mut context.state, Axiom::InductUp, vec![whole, start.clone()]).ok()?;
        let [base, step] = parts(&parts(&axiom)[0]) else { return None };
        let mut problem = Problem::new(Goal::above_zero(Polynomial::integer(0), false), credit);

        let mut inner = context.inner();
        inner.written = None;
        let step = parts(step)[0].at(&inner.fix("j", Sort::Int)).ok()?;
        let step = self.suppose_premise(&mut inner, &step)?;
        let hypothesis = (self.step(&mut inner, Rule::Assume), parts(&step)[0].clone());
        let next = self.suppose_premise(&mut inner, &parts(&step)[1])?;
        let (hypothesis, formula) = self.discharge(&mut inner, hypothesis, 0)?;
        problem.hypotheses = self.rows_of(&mut inner, &hypothesis, &formula);
        inner.state.rows.extend_from_slice(&problem.hypotheses);
        problem.awaits_a_hypothesis = true;
        let step = self.establish(inner, &next, &problem)?;

        let problem = Problem::new(problem.goal, credit.max(1));
        let base = self.establish(context.inner(), base, &problem)?;
        let label = self.step(context, Rule::Detach(label, vec![unlabelled(Rule::Parts(vec![base, step]))]));
        let label = self.step(context, Rule::Instance(label, vec![end.clone()]));
        let instance = parts(&parts(&axiom)[1])[0].at(end).ok()?;
        let proof = self.conclude(&reached, &parts(&instance)[0])?;
        let fact = (self.step(context, Rule::Detach(label, proof)), parts(&instance)[1].clone());
        let (label, formula) = self.discharge(context, fact, 0)?;
        Some(self.rows_of(context, &label, &formula))
    }

    /// The integer variables that move the index of some atom, and leave a power's base and a recurrence's other
    /// arguments alone.
    pub(super) fn induction_variables<'p>(
        &self,
        context: &Context,
        values: impl IntoIterator<Item = &'p Polynomial>,
    ) -> Vec<Variable> {
        let terms = self.terms_in(values, |op, all| *op == Op::Apply || is_indexed(op, all));
        let relates_terms = |fact: &Expr| {
            let body =
                super::matching::Bindings::open(fact.clone()).filter(|_| crate::terms::is(fact, &Op::Forall));
            body.is_some_and(|(_, body)| crate::terms::subterms([&body], |op, _| *op == Op::Apply).len() > 1)
        };
        let has_a_recurrence = context.state.facts.iter().any(|fact| relates_terms(&fact.1));
        let moves = |variable: &Variable, term: &Expr| {
            let Some((op, all)) = term.operation() else { return false };
            let place = index_place(op, all);
            match op {
                Op::Sum | Op::Product => all[..2].iter().any(|limit| limit.mentions(variable)),
                Op::Apply if !has_a_recurrence => false,
                _ if is_builtin(op, "binom") => term.mentions(variable),
                _ => all[place].mentions(variable) && !all[..place].iter().any(|own| own.mentions(variable)),
            }
        };
        let count = |variable: &Variable| {
            let is_index = |term: &&Expr| {
                term.operation().is_some_and(|(op, all)| all[index_place(op, all)].mentions(variable))
            };
            terms.iter().filter(is_index).count()
        };
        let mut variables = variables_in(&terms);
        variables
            .retain(|variable| variable.sort == Sort::Int && terms.iter().any(|term| moves(variable, term)));
        variables.sort_by_key(|variable| std::cmp::Reverse(count(variable)));
        variables
    }

    /// The greatest of the lower bounds that the facts give an integer.
    pub(super) fn start_of(&mut self, context: &mut Context, variable: &Variable) -> Option<Expr> {
        let (samples, own) = (context.samples(), self.expanded(&Expr::variable(variable))?);
        let atom = own.variables().pop_first()?;
        let place = context.state.scope.iter().position(|known| known == variable)?;
        let bounds = context.rows.iter().filter(|row| row.is_inequality()).filter_map(|row| {
            let bound = &own - &row.value;
            let term =
                self.written(&bound).filter(|term| term.sort() == Sort::Int && !term.mentions(variable))?;
            // A later index that is bounded by this variable says nothing of where it starts.
            let is_index = |later: &Variable| {
                later.name.starts_with('j') && term.mentions(later) && context.written.is_none()
            };
            (bound.degree_in(atom) == 0 && !context.state.scope[place..].iter().any(is_index))
                .then_some(())?;
            let total: f64 =
                samples.of_polynomial(&self.refuter.atoms, &bound).iter().map(|own| own.value).sum();
            Some((total, super::shape::offset(&bound).1, term))
        });
        let given = bounds.max_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1))).map(|own| own.2);
        let least = (0..samples.len()).filter_map(|place| samples.number(place, variable)).reduce(f64::min);
        if given.as_ref().is_some_and(|given| {
            crate::terms::rational(given).is_none_or(|own| least.is_none_or(|least| own.to_f64() >= least))
        }) {
            return given;
        }
        let least = Rational::from(least? as i64);
        self.linearly(context, &Goal::above_zero(&own - &least.polynomial(), false))
            .map(|_| least.expr())
            .or(given)
    }

    pub(super) fn sequence_of(&self, value: &Polynomial, variable: &Variable) -> Option<Expr> {
        self.written(value)?.bind(variable).ok()
    }

    /// Records the step of a plain induction on the goal as it was written. If the search fails, that is what a
    /// hint would have to help with.
    fn leave_the_step(&mut self, context: &mut Context, problem: &Problem) -> Option<()> {
        let goal = context.written.clone().filter(|_| context.nesting == 0 && self.at_work == 1)?;
        let variable = self.induction_variables(context, [&problem.goal.value]).into_iter().next()?;
        self.start_of(context, &variable)?;
        let next = Expr::variable(&variable).plus(&Expr::natural(1)).ok()?;
        self.leave(&goal.bind(&variable).ok()?.at(&next).ok()?, context.assumed.iter().chain([&goal]));
        Some(())
    }

    pub(super) fn by_induction(&mut self, context: &mut Context, problem: &Problem) -> Option<Row> {
        let order = |call: &Expr| match call.operation()?.0 {
            Op::Call(definition) => match &definition.body {
                Body::Recursion { firsts, .. } => Some(firsts.len() as i64),
                _ => None,
            },
            _ => None,
        };
        let order = self.terms_in([&problem.goal.value], is_indexed).iter().filter_map(order).max();
        self.leave_the_step(context, problem);
        let plain = self.by_joint_induction(context, std::slice::from_ref(&problem.goal), problem.credit);
        plain
            .and_then(|mut rows| rows.pop())
            .or_else(|| self.by_longer_steps(context, problem, order.filter(|own| *own > 1)?))
    }

    /// Proves several goals by one induction, so that each has all of them as its hypothesis.
    pub(super) fn by_joint_induction(
        &mut self,
        context: &mut Context,
        goals: &[Goal],
        credit: u32,
    ) -> Option<Vec<Row>> {
        self.induction_variables(context, goals.iter().map(|goal| &goal.value)).into_iter().take(2).find_map(
            |variable| {
                let property =
                    goals.iter().map(|goal| Some((self.sequence_of(&goal.value, &variable)?, goal.sign)));
                let (property, start) =
                    (property.collect::<Option<_>>()?, self.start_of(context, &variable)?);
                self.induct(context, &property, [&start, &Expr::variable(&variable)], credit)
            },
        )
    }

    /// For a recurrence that changes its other arguments, as a dynamic program does: the goal is proved for all
    /// values of their variables at once.
    pub(super) fn by_general_induction(&mut self, context: &mut Context, problem: &Problem) -> Option<Row> {
        let is_recursion =
            |op: &Op, _: &[Expr]| matches!(op, Op::Call(own) if matches!(own.body, Body::Recursion { .. }));
        let calls = self.terms_in([&problem.goal.value], is_recursion);
        let variable = self.induction_variables(context, [&problem.goal.value]).into_iter().next()?;
        let mut others =
            variables_in(calls.iter().flat_map(|call| parts(call).split_last().map_or(&[][..], |own| own.1)));
        others.retain(|own| matches!(own.sort, Sort::Int | Sort::Real) && *own != variable);
        (!others.is_empty() && context.anchors.is_empty()).then_some(())?;
        let (n, start) = (Expr::variable(&variable), self.start_of(context, &variable)?);
        let premises = context.assumed.iter().filter(|fact| others.iter().any(|own| fact.mentions(own)));
        let premises: Vec<_> =
            premises.cloned().chain([n.compare(Relation::AtLeast, &start).ok()?]).collect();
        let claim = Expr::new(Op::And, premises).ok()?.implies(self.formula_of(&problem.goal)?).ok()?;
        let property = claim.quantify(&Op::Forall, &others).ok()?.bind(&variable).ok()?;
        let (label, axiom) =
            self.axiom(&mut context.state, Axiom::InductUp, vec![property, start.clone()]).ok()?;
        let [base, step] = parts(&parts(&axiom)[0]) else { return None };
        let (mut inner, like) = (context.inner(), Problem::new(problem.goal.clone(), problem.credit));
        let j = inner.fix("j", Sort::Int);
        inner.written = None;
        inner.anchors = calls.iter().filter_map(|call| call.bind(&variable).ok()?.at(&j).ok()).collect();
        let step = self.suppose_premise(&mut inner, &parts(step)[0].at(&j).ok()?)?;
        let hypothesis = self.step(&mut inner, Rule::Assume);
        inner.state.facts.push((hypothesis, parts(&step)[0].clone()));
        let step = self.establish(inner, &parts(&step)[1], &like)?;
        let both = vec![self.establish(context.inner(), base, &like)?, step];
        let label = self.step(context, Rule::Detach(label, vec![unlabelled(Rule::Parts(both))]));
        let fact = (
            self.step(context, Rule::Instance(label, vec![n.clone()])),
            parts(&parts(&axiom)[1])[0].at(&n).ok()?,
        );
        let (label, _) = self.discharge(context, fact, 0)?;
        let label = self.step(context, Rule::Instance(label, others.iter().map(Expr::variable).collect()));
        let (label, formula) = self.discharge(context, (label, claim), 0)?;
        self.row_of(&label, &formula)
    }

    /// After Gerhold and Kauers: the goal at `length` indices in a row gives it at the next.
    pub(super) fn by_longer_steps(
        &mut self,
        context: &mut Context,
        problem: &Problem,
        length: i64,
    ) -> Option<Row> {
        let variable = self.induction_variables(context, [&problem.goal.value]).into_iter().next()?;
        let (n, sequence) = (Expr::variable(&variable), self.sequence_of(&problem.goal.value, &variable)?);
        let earlier = |back: i64| {
            Some((sequence.at(&shifted(&n, -back)?).ok()?.bind(&variable).ok()?, problem.goal.sign))
        };
        let property: Property = (0..length).rev().map(earlier).collect::<Option<_>>()?;
        let start = self.start_of(context, &variable)?;
        let later = shifted(&start, length - 1)?;
        self.after_first_values(context, problem, &variable, length - 1, &mut |this, context| {
            this.induct(context, &property, [&later, &n], problem.credit)?.pop()
        })
    }

    /// Where `failures` lie at the first values of an integer only, takes those values apart and the rest by `then`.
    pub(super) fn with_a_later_start(
        &mut self,
        context: &mut Context,
        problem: &Problem,
        failures: &[usize],
        then: Method<'a>,
    ) -> Option<Row> {
        let rest = Problem { credit: problem.credit.checked_sub(1)?, ..problem.clone() };
        let samples = context.samples();
        let mut integers = variables_in([&self.written(&problem.goal.value)?])
            .into_iter()
            .filter(|own| own.sort == Sort::Int);
        let (variable, count) = integers.find_map(|variable| {
            let steps =
                samples.of_term(&Expr::variable(&variable).minus(&self.start_of(context, &variable)?).ok()?);
            let count = failures.iter().map(|place| steps[*place].value as i64 + 1).max()?;
            let has_room = steps.iter().any(|own| own.value > 2.0 * count as f64);
            (count <= MOST_CASES && has_room).then_some((variable, count))
        })?;
        self.after_first_values(context, &rest, &variable, count, &mut |this, context| {
            then(this, context, &rest)
        })
    }

    /// A goal may hold at the integers, and fail between the first two.
    pub(super) fn between_the_integers(&mut self, context: &mut Context, problem: &Problem) -> Option<Row> {
        let rest = Problem { credit: problem.credit.checked_sub(1)?, ..problem.clone() };
        let (samples, term) = (context.samples(), self.written(&problem.goal.value)?);
        variables_in([&term]).into_iter().filter(|own| own.sort == Sort::Int).find_map(|variable| {
            let start = crate::terms::rational(&self.start_of(context, &variable)?)?.to_f64();
            let fails = |count: &i64| {
                let value =
                    |place| samples.moved(&term, place, &variable, start + *count as f64 - 0.5).signum();
                (0..samples.len()).filter_map(value).any(|signum| !problem.goal.sign.allows(signum))
            };
            let count = (1..MOST_CASES).rev().find(fails)?;
            self.after_first_values(context, &rest, &variable, count, &mut |this, context| {
                this.solve(context, &rest)
            })
        })
    }

    /// Proves the goal at the first `count` values of an integer, and at the others by `rest`.
    pub(super) fn after_first_values(
        &mut self,
        context: &mut Context,
        problem: &Problem,
        variable: &Variable,
        count: i64,
        rest: &mut dyn FnMut(&mut Self, &mut Context) -> Option<Row>,
    ) -> Option<Row> {
        if count == 0 {
            return rest(self, context);
        }
        let (n, start) = (Expr::variable(variable), self.start_of(context, variable)?);
        let early = n.compare(Relation::AtMost, &shifted(&start, count - 1)?).ok()?;
        self.split(context, &problem.goal, &early, &mut |this, context, is_early| match is_early {
            true => this.at_each_value(context, problem, variable, &start, count),
            false => rest(this, context),
        })
    }

    /// The goal, where `variable` has one of the `count` values from `start` on.
    fn at_each_value(
        &mut self,
        context: &mut Context,
        problem: &Problem,
        variable: &Variable,
        start: &Expr,
        count: i64,
    ) -> Option<Row> {
        let (goal, n) = (&problem.goal, Expr::variable(variable));
        let last = shifted(start, count - 1)?;
        if count == 1 {
            let equation = self.goal_of(&fill("a = b", &[&n, start]).ok()?)?;
            let (equation, sequence) =
                (self.linearly(context, &equation)?, self.sequence_of(&goal.value, variable)?);
            let there = Goal { value: self.expanded(&sequence.at(start).ok()?)?, sign: goal.sign };
            let row = self.solve(context, &Problem::new(there, problem.credit.max(1)))?;
            return row.plus(&self.congruence(context, sequence, [&n, start], &equation)?);
        }
        let each = n.between(start, &last).ok()?.implies(self.formula_of(goal)?).ok()?;
        let all = each.quantify(&Op::Forall, std::slice::from_ref(variable)).ok()?;
        if let Some(proof) = crate::terms::is_closed(&all)
            .then(|| super::super::analysis::evaluated(&all, 256, 0, 20_000_000))
            .flatten()
        {
            let label = self.step(context, Rule::Have(all, proof));
            let fact = (self.step(context, Rule::Instance(label, vec![n])), each);
            let (label, formula) = self.discharge(context, fact, 0)?;
            return self.row_of(&label, &formula);
        }
        // Intervals cannot confirm an equation, and the first value is where a bound is often met.
        let first = n.compare(Relation::AtMost, start).ok()?;
        (count <= MOST_CASES || crate::terms::is_closed(&all)).then_some(())?;
        self.split(context, goal, &first, &mut |this, context, is_first| match is_first {
            true => this.at_each_value(context, problem, variable, start, 1),
            false => this
                .deeper(|this| {
                    Ok(this.at_each_value(
                        context,
                        problem,
                        variable,
                        &shifted(start, 1).unwrap_or(start.clone()),
                        count - 1,
                    ))
                })
                .ok()?,
        })
    }
}
