//! Hands a goal to the methods for real variables, with each integer and each unknown atom as a real variable.

use super::super::Tactic;
use super::super::sample::Samples;
use super::context::{Context, Goal, Problem, negated, signed};
use super::eliminate::grouped;
use super::shape::is_opaque;
use crate::refute::{Effort, Row};
use crate::terms::{fill, is, is_transcendental, parts, variables_in, with_sign};
use crate::{Algebra, Rational};
use oneprice_kernel::{Expr, Node, Op, Polynomial, Rule, Sign, Sort, Variable};

/// A false goal is costly to search, so one that passes on a few samples is looked at on many.
const SAMPLES: [usize; 3] = [6, 30, 200];

/// Real variables in the place of terms.
struct Abstraction {
    scope: super::super::state::State,
    /// Each with its atom and its term.
    variables: Vec<(Variable, u32, Expr)>,
    keeps_powers: bool,
}

impl Tactic<'_> {
    fn abstracted(&mut self, term: &Expr, names: &mut Abstraction) -> Option<Expr> {
        match term.meaning() {
            Node::Number(..) => return Some(term.clone()),
            Node::Op(op, all) if !is_opaque(op, all) || (*op == Op::Raise && names.keeps_powers) => {
                let all = all.iter().map(|part| self.abstracted(part, names));
                return Expr::new(op.clone(), all.collect::<Option<Vec<_>>>()?).ok();
            }
            _ => {}
        }
        let atom = self.atom_of(term)?;
        if !names.variables.iter().any(|known| known.1 == atom) {
            let name = format!("z{}", names.variables.len() + 1).into();
            names.variables.push((
                names.scope.declare(&Variable { name, sort: Sort::Real }),
                atom,
                term.clone(),
            ));
        }
        names.variables.iter().find(|known| known.1 == atom).map(|known| Expr::variable(&known.0))
    }

    /// Learns constant bounds on the variables of the goal, so that the other variables can be left out.
    fn learn_bounds(&mut self, context: &mut Context, value: &Polynomial) -> Option<()> {
        let samples = context.samples();
        for variable in variables_in([&self.written(value)?]) {
            let least =
                (0..samples.len()).filter_map(|place| samples.number(place, &variable)).reduce(f64::min);
            let (Some(least), Some(own)) = (least, self.expanded(&Expr::variable(&variable))) else {
                continue;
            };
            if variable.sort == Sort::Real {
                self.sign_of(context, &own);
            } else if let Some(row) =
                self.linearly(context, &Goal::above_zero(&own - &Polynomial::integer(least as i64), false))
            {
                context.remember(&row);
            }
        }
        Some(())
    }

    /// With `is_thorough` by all the methods, and else by algebra alone.
    pub(super) fn as_reals(
        &mut self,
        context: &mut Context,
        problem: &Problem,
        is_thorough: bool,
    ) -> Option<Row> {
        let is_thorough = is_thorough || self.is_about_reals(&problem.goal.value);
        self.learn_bounds(context, &problem.goal.value)?;
        self.generalised(context, problem, false, is_thorough)
    }

    /// The same, with the powers kept, as real powers of positive bases.
    pub(super) fn as_real_powers(&mut self, context: &mut Context, problem: &Problem) -> Option<Row> {
        let powers = self.terms_in([&problem.goal.value], is_opaque);
        for power in &powers {
            let base = is(power, &Op::Raise).then(|| self.expanded(&parts(power)[0]))??;
            self.sign_of(context, &base).filter(|own| own.0 > 0 && own.1.sign == Sign::Positive)?;
        }
        self.generalised(context, &Problem::new(problem.goal.clone(), problem.credit), true, true)
    }

    fn generalised(
        &mut self,
        context: &mut Context,
        problem: &Problem,
        keeps_powers: bool,
        is_thorough: bool,
    ) -> Option<Row> {
        let mut names = Abstraction { scope: context.state.bare(), variables: vec![], keeps_powers };
        let mut open = |this: &mut Self, value: &Polynomial, sign| {
            let formula = with_sign(&this.abstracted(&this.written(value)?, &mut names)?, sign).ok()?;
            Some((variables_in([&formula]), formula))
        };
        let (mut variables, conclusion) = open(self, &problem.goal.value, problem.goal.sign)?;
        let mut facts: Vec<(&Row, Vec<Variable>, Expr)> = Vec::new();
        let rows = context.rows.clone();
        for row in rows.iter().chain(&problem.hypotheses).filter(|row| row.value.degree() > 0) {
            let is_new = !facts.iter().any(|known| known.0.value == row.value && known.0.sign == row.sign);
            let is_wanted = row.value.terms().len() <= 2
                || problem.hypotheses.iter().any(|own| own.value == row.value)
                || self.is_about_reals(&row.value);
            // The sign of a root or of exp is known there, and would only slow the search.
            let is_known = row.value.terms().len() == 1
                && !self.atoms_in(&row.value, |op, _| matches!(op, Op::Exp | Op::Sqrt)).is_empty();
            if is_new && is_wanted && !is_known {
                facts.extend(open(self, &row.value, row.sign).map(|(own, formula)| (row, own, formula)));
            }
        }
        // The facts about the goal's own variables may be enough. If not, those about their neighbours are added.
        let mut premises: Vec<_>;
        loop {
            premises = facts.iter().filter(|fact| fact.1.iter().all(|own| variables.contains(own))).collect();
            variables
                .sort_by_key(|own| names.variables.iter().find(|known| known.0 == *own).map(|known| known.1));
            let formulas = Vec::from_iter(premises.iter().map(|fact| fact.2.clone()));
            if !SAMPLES.iter().any(|count| Samples::new(&variables, &formulas, *count).refutes(&conclusion)) {
                break;
            }
            let linked = facts.iter().filter(|fact| fact.1.iter().any(|own| variables.contains(own)));
            let more = variables_in(linked.map(|fact| &fact.2).chain([&conclusion]));
            (more.len() > variables.len()).then(|| variables = more)?;
        }
        let premise = Expr::new(Op::And, Vec::from_iter(premises.iter().map(|fact| fact.2.clone()))).ok()?;
        let body = if premises.is_empty() { conclusion } else { premise.implies(conclusion).ok()? };
        let lemma = body.quantify(&Op::Forall, &variables).ok()?;
        let proof =
            self.real_lemma(context, &lemma, if is_thorough { Effort::Full } else { Effort::Algebraic })?;
        let term = |own: &Variable| {
            names.variables.iter().find(|known| known.0 == *own).map(|known| known.2.clone())
        };
        let terms: Vec<_> = variables.iter().map(term).collect::<Option<_>>()?;
        let (mut label, body) =
            (self.step(context, Rule::Have(lemma, proof)), body.substitute(&variables, &terms).ok()?);
        if !terms.is_empty() {
            label = self.step(context, Rule::Instance(label, terms.clone()));
        }
        if !premises.is_empty() {
            let proofs = premises
                .iter()
                .map(|fact| self.conclude(fact.0, &fact.2.substitute(&variables, &terms).ok()?));
            let mut proofs: Vec<_> = proofs.collect::<Option<_>>()?;
            let proof = if proofs.len() == 1 {
                proofs.pop()?
            } else {
                vec![crate::refute::unlabelled(Rule::Parts(proofs))]
            };
            label = self.step(context, Rule::Detach(label, proof));
        }
        self.row_of(&label, if premises.is_empty() { &body } else { &parts(&body)[1] })
    }

    /// A closed statement about real numbers. The search comes to the same ones again and again.
    fn real_lemma(
        &mut self,
        context: &Context,
        lemma: &Expr,
        effort: Effort,
    ) -> Option<oneprice_kernel::Proof> {
        let is_same = |known: &&super::Attempt| {
            known.lemma == *lemma
                && if known.proof.is_some() {
                    known.scope == context.state.scope
                } else {
                    known.effort >= effort
                }
        };
        if let Some(known) = self.attempts.iter().find(is_same) {
            return known.proof.clone();
        }
        let outer = std::mem::replace(&mut self.is_nested, true);
        let proof = self.within_share(0.3, |this| {
            this.aside(|this| this.prove(context.state.bare(), lemma.clone(), None, effort).ok())
        });
        self.is_nested = outer;
        self.attempts.push(super::Attempt {
            lemma: lemma.clone(),
            scope: context.state.scope.clone(),
            effort,
            proof: proof.clone(),
        });
        proof
    }

    /// A goal with no unknown atom.
    pub(super) fn about_reals(&mut self, context: &mut Context, problem: &Problem) -> Option<Row> {
        let is_plain = |row: &&Row| self.is_about_reals(&row.value);
        let hypotheses = problem.hypotheses.iter().filter(is_plain).cloned().collect();
        let plain = Problem { hypotheses, ..problem.clone() };
        let has_powers = !self.atoms_in(&plain.goal.value, |op, _| *op == Op::Raise).is_empty();
        self.by_multipliers(context, &plain)
            .or_else(|| has_powers.then(|| self.by_taking_logarithms(context, &plain))?)
            .or_else(|| self.by_a_bound_on_a_variable(context, &plain))
            .or_else(|| self.by_rational_bounds(context, &plain, None))
            .or_else(|| self.by_logarithms_of_ratios(context, &plain))
            .or_else(|| self.as_reals(context, &plain, true))
            .or_else(|| self.between_the_integers(context, &plain))
    }

    /// Where a variable stands outside exp and ln only, and linearly, one of its bounds may take its place.
    fn by_a_bound_on_a_variable(&mut self, context: &mut Context, problem: &Problem) -> Option<Row> {
        let functions = self.terms_in([&problem.goal.value], is_transcendental);
        let inside = variables_in(&functions);
        (problem.goal.is_inequality() && !inside.is_empty()).then_some(())?;
        problem.goal.value.variables().into_iter().find_map(|atom| {
            let Node::Free(variable) = self.term(atom)?.node().clone() else { return None };
            let [_, weight] = <[_; 2]>::try_from(problem.goal.value.coefficients_in(atom)).ok()?;
            let is_bound = |row: &&Row| {
                row.is_inequality() && row.value.degree() == 1 && row.value.variables() == [atom].into()
            };
            let bounds: Vec<_> = context
                .rows
                .iter()
                .filter(is_bound)
                .filter(|_| !inside.contains(&variable))
                .cloned()
                .collect();
            bounds.iter().find_map(|row| {
                let size = row.value.coefficients_in(atom).pop()?;
                self.subtract(context, &Problem { credit: 0, ..problem.clone() }, row, [weight.clone(), size])
            })
        })
    }

    /// Replaces each logarithm of a number above 1 by a rational bound, which is close where the number is near 1.
    /// The logarithm that is `kept` stays.
    fn by_rational_bounds(
        &mut self,
        context: &mut Context,
        problem: &Problem,
        kept: Option<u32>,
    ) -> Option<Row> {
        let varying =
            self.atoms_in(&problem.goal.value, |op, all| *op == Op::Ln && !crate::terms::is_closed(&all[0]));
        let (mut rest, mut gains) = (problem.goal.clone(), Vec::new());
        for atom in varying.into_iter().filter(|atom| problem.goal.is_inequality() && kept != Some(*atom)) {
            let [_, weight] = <[_; 2]>::try_from(rest.value.coefficients_in(atom)).ok()?;
            let (signum, size) = self.sign_of(context, &weight)?;
            let lemma = if signum > 0 { "ln-at-least-rational" } else { "ln-at-most-rational" };
            let gain = size.times(&self.cited(context, lemma, &[&parts(&self.term(atom)?)[0]])?)?;
            rest.value = &rest.value - &gain.value;
            gains.push(gain);
        }
        gains.first()?;
        gains.iter().try_fold(self.solve(context, &problem.with_goal(rest))?, |all, gain| all.plus(gain))
    }

    /// Writes `ln(n + 1)` as `ln(n) + ln((n + 1)/n)`, where `ln(n)` then cancels or is the only large logarithm.
    fn by_logarithms_of_ratios(&mut self, context: &mut Context, problem: &Problem) -> Option<Row> {
        let varying =
            self.atoms_in(&problem.goal.value, |op, all| *op == Op::Ln && !crate::terms::is_closed(&all[0]));
        let arguments = varying.iter().map(|atom| self.expanded(&parts(&self.term(*atom)?)[0]));
        let mut logarithms: Vec<_> =
            arguments.collect::<Option<Vec<_>>>()?.into_iter().zip(varying).collect();
        logarithms.sort_by_key(|own| super::shape::offset(&own.0).1);
        let ((base, lowest), others) = logarithms.split_first().filter(|own| !own.1.is_empty())?;
        let is_shifted = others.iter().all(|other| (&other.0 - base).degree() == 0);
        (base.degree() == 1 && (is_shifted || base.variables().len() == 1)).then_some(())?;
        let leading = |value: &Polynomial| {
            Rational::of_constant(&value.coefficients_in(*base.variables().first()?).pop()?)
        };
        let (mut value, mut change) = (problem.goal.value.clone(), None::<Row>);
        for (argument, atom) in others {
            let power = base.pow(argument.degree());
            let below = &power * &(&leading(argument)? / &leading(&power)?).polynomial();
            let ratio = fill("ln(a/b)", &[&self.written(argument)?, &self.written(&below)?]).ok()?;
            let both = [self.expanded(&ratio)?, Polynomial::variable(*lowest)];
            let equation = self.normal_forms(context, &both)?.remove(0).equation?;
            // The equation is ln(ratio) - ln(argument) + ... = 0.
            let [_, weight] = <[_; 2]>::try_from(value.coefficients_in(*atom)).ok()?;
            let step = self.multiple(&equation, &weight)?;
            value = &value + &step.value;
            change = Some(match change {
                Some(change) => change.plus(&step)?,
                None => step,
            });
        }
        let has_cancelled = value.degree_in(*lowest) == 0;
        let ratios = problem.with_goal(Goal { value, sign: problem.goal.sign });
        let row = self
            .by_rational_bounds(context, &ratios, Some(*lowest))
            .or_else(|| has_cancelled.then(|| self.as_reals(context, &ratios, true))?)?;
        row.plus(&negated(&change?)?)
    }

    /// Compares two positive products of powers by their logarithms.
    pub(super) fn by_taking_logarithms(&mut self, context: &mut Context, problem: &Problem) -> Option<Row> {
        let goal = &problem.goal;
        let is_power = |op: &Op, _: &[Expr]| *op == Op::Raise;
        (goal.sign != Sign::NonZero
            && self.terms_in([&goal.value], is_opaque).iter().all(|own| is(own, &Op::Raise)))
        .then_some(())?;
        let powers = self.atoms_in(&goal.value, is_power);
        let [first, second] = <[_; 2]>::try_from(grouped(&goal.value, &powers)).ok()?;
        let signum = self.likely_signs(context, &first.1).into_iter().find(|own| own.1)?.0;
        let [first, second] =
            [first, second].map(|(monomial, size)| &crate::algebra::monomial(monomial) * &size);
        let [large, small] = if signum > 0 { [first, -&second] } else { [second, -&first] };
        let mut positive =
            |value: &Polynomial| self.solve(context, &Problem::new(Goal::above_zero(value.clone(), true), 0));
        let sizes = [positive(&large)?, positive(&small)?];
        sizes.iter().for_each(|row| context.remember(row));
        let [a, b] = [self.written(&large)?, self.written(&small)?];
        let gap = self.expanded(&fill("ln(a) - ln(b)", &[&a, &b]).ok()?)?;
        let gap = self.solve(context, &problem.with_goal(Goal { value: gap, sign: goal.sign }))?;
        // By the tangent, a - b is at least b times the gap of their logarithms.
        let at_least = self.cited(context, "ln-below-tangent", &[&a, &b])?.plus(&sizes[1].times(&gap)?)?;
        if goal.sign != Sign::Zero {
            return Some(at_least);
        }
        let at_most =
            self.cited(context, "ln-below-tangent", &[&b, &a])?.plus(&sizes[0].times(&negated(&gap)?)?)?;
        (*at_most.value == signed(&goal.value, -1)).then_some(())?;
        [at_least, at_most].iter().for_each(|row| context.remember(row));
        self.linearly(context, goal)
    }
}
