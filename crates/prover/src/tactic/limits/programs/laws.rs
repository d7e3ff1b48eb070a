//! Closes an inequality between values of a program, by what is known of those values.

use super::super::super::sample::Samples;
use super::super::super::state::{State, instance, sides};
use super::denial::Denial;
use super::terms::{calls_in, collected, has_choice, is_supremum, plain, replaced};
use super::{Fact, Programs, label_of};
use crate::refute::{Effort, Row, absurd};
use crate::terms::{above_zero, has, is, parts};
use crate::{Algebra, Rational};
use oneprice_kernel::{Expr, Op, Polynomial, Proof, Rule, Sign, Sort, Variable};

/// Of one law, in one inequality.
const MOST_INSTANCES: usize = 40;
/// Multiples that are subtracted in the search for one inequality.
const MOST_TRIES: usize = 200;

fn is_open(term: &Expr) -> bool {
    term.find_variable(&|own| own.name.starts_with("%law")).is_some()
}

/// The values of `variable` at which one argument of a pattern is that of a call, and no other is known to differ.
fn matches(variable: &Variable, patterns: &[Expr], calls: &[Expr]) -> Vec<Expr> {
    let mut found = Vec::new();
    for (pattern, call) in patterns.iter().flat_map(|pattern| calls.iter().map(move |call| (pattern, call))) {
        let pairs = || parts(pattern).iter().zip(parts(call));
        let agree = |(a, b): (&Expr, &Expr)| {
            is_open(a) || a == b || a.minus(b).is_ok_and(|own| super::super::shape::is_zero(&own))
        };
        if pattern.operation().map(|own| own.0) != call.operation().map(|own| own.0) || !pairs().all(agree) {
            continue;
        }
        for (wanted, own) in pairs().filter(|pair| pair.0.mentions(variable)) {
            let value = own.minus(wanted).and_then(|rest| rest.plus(&Expr::variable(variable))).ok();
            let value = value
                .as_ref()
                .and_then(collected)
                .filter(|own| !is_open(own) && own.expect(variable.sort).is_ok());
            found.extend(value.filter(|value| !found.contains(value)));
        }
    }
    found
}

/// Values for the `variables` of a law, at which it speaks of `calls` and of one other value at most.
fn assignments(
    variables: &[Variable],
    values: Vec<Expr>,
    body: &Expr,
    calls: &[Expr],
    found: &mut Vec<Vec<Expr>>,
) {
    let Some(here) = body.substitute(variables, &values).ok().as_ref().and_then(plain) else { return };
    let patterns = calls_in(&here);
    if !values.iter().any(is_open) {
        let is_known = |own: &&Expr| {
            calls.iter().any(|call| call.minus(own).is_ok_and(|own| super::super::shape::is_zero(&own)))
        };
        let known = patterns.iter().filter(is_known).count();
        found
            .extend((known > 0 && known + 1 >= patterns.len() && !found.contains(&values)).then_some(values));
        return;
    }
    let open = (0..values.len()).rev().filter(|place| is_open(&values[*place]));
    let mut options = open.map(|place| (place, matches(&variables[place], &patterns, calls)));
    let Some((place, options)) = options.find(|own| !own.1.is_empty()) else { return };
    for option in options {
        let mut values = values.clone();
        values[place] = option;
        if found.len() < MOST_INSTANCES {
            assignments(variables, values, body, calls, found);
        }
    }
}

/// The search for multiples of the facts that leave no value of a program in the gap.
struct Elimination<'d> {
    denial: &'d Denial,
    rows: Vec<Row>,
    samples: Samples,
    /// Each is the place of a row, its multiplier, and the atom that it removed.
    used: Vec<(usize, Polynomial, u32)>,
    tries: usize,
}

impl Programs<'_, '_> {
    /// Learns the law at each state where it bears on `calls`, and its premise follows linearly.
    fn apply(&mut self, state: &mut State, law: &Fact, calls: &[Expr]) -> Option<()> {
        let (mut variables, mut body, mut found) = (Vec::new(), law.1.clone(), Vec::new());
        while is(&body, &Op::Forall) {
            let sort = parts(&body)[0]
                .binder()
                .map(|own| own.sort)
                .filter(|own| matches!(own, Sort::Int | Sort::Real))?;
            variables.push(Variable { name: format!("%law{}", variables.len()).into(), sort });
            body = instance(&body, &[Expr::variable(variables.last()?)]).ok()?;
        }
        let conclusion = sides(&body).map_or(&body, |sides| &sides[1]);
        // Each part of a conjunction may be wanted at a state where the others bring in new values.
        for part in
            if is(conclusion, &Op::And) { parts(conclusion) } else { std::slice::from_ref(conclusion) }
        {
            assignments(&variables, variables.iter().map(Expr::variable).collect(), part, calls, &mut found);
        }
        let mut plainly = self.without_choices(state);
        for values in found {
            let is_met = |this: &mut Self, state: &mut State, premise: &Expr| {
                this.linearly(if has_choice(premise) { state } else { &mut plainly }, premise)
            };
            if let Some(fact) = self.instance(state, law, &Vec::from_iter(&values), is_met) {
                self.learn(state, &fact)?;
            }
        }
        Some(())
    }

    pub(super) fn by_laws(&mut self, mut state: State, denial: &Denial) -> Option<Proof> {
        let (own, before) = (calls_in(&denial.gap), state.facts.len());
        let comparisons = state.facts.iter().filter(|fact| Sign::of_comparison(&fact.1).is_ok());
        let mut calls = own.clone();
        for call in Vec::from_iter(comparisons.flat_map(|fact| calls_in(&fact.1))) {
            calls.extend((!calls.contains(&call)).then_some(call));
        }
        // A value that an instance brought in must not call for further instances.
        if denial.may_apply_laws && !calls.is_empty() {
            for law in self.laws.clone() {
                self.apply(&mut state, &law, &calls);
            }
        }
        let gap = self.tactic.refuter.atoms.polynomial(&denial.gap).ok()?;
        let sign = if denial.is_strict { Sign::NonNegative } else { Sign::Positive };
        let denied = Row { value: (-&gap).into(), sign, reason: denial.reason.clone() };
        if let Some(proof) =
            self.tactic.refuter.refute(&[&state.rows[..], &[denied]].concat(), Effort::Linear)
        {
            return Some(state.then(proof));
        }
        if !own.is_empty() && state.facts.len() > before && self.kink_in_facts(&state).is_some() {
            return self.refute(state, Denial { may_apply_laws: false, ..denial.clone() });
        }
        (!has(&denial.gap, &is_supremum)).then_some(())?;
        let rows = state.rows.iter().filter(|row| row.sign != Sign::NonZero && self.is_about_choices(row));
        let mut search = Elimination {
            denial,
            rows: rows.cloned().collect(),
            samples: self.samples(&state),
            used: vec![],
            tries: 0,
        };
        let proof = self.eliminate(&mut state, &mut search, &gap);
        let is_linear = |atom| self.slope(&gap, atom).is_some();
        let is_curved = !self.values_in(&gap).into_iter().all(is_linear);
        let proof = proof.or_else(|| {
            (is_curved || search.tries == 0).then(|| self.as_unknowns(&mut state, denial, &own))?
        })?;
        Some(state.then(proof))
    }

    fn values_in(&self, value: &Polynomial) -> Vec<u32> {
        let atoms = &self.tactic.refuter.atoms;
        value.variables().into_iter().filter(|atom| atoms.term(*atom).is_some_and(has_choice)).collect()
    }

    /// The coefficient of a value of a program, unless such values stand in that too, or this one is inside a function.
    fn slope(&self, value: &Polynomial, atom: u32) -> Option<Polynomial> {
        let is_call = super::terms::passes(self.tactic.refuter.atoms.term(atom)?, super::is_program);
        let [_, slope] = <[_; 2]>::try_from(value.coefficients_in(atom)).ok()?;
        (is_call && self.values_in(&slope).is_empty()).then_some(slope)
    }

    fn seems(&self, samples: &Samples, value: &Polynomial, sign: Sign) -> bool {
        samples.failures(&samples.of_polynomial(&self.tactic.refuter.atoms, value), sign).is_empty()
    }

    /// Subtracts multiples of the facts, each of which removes one value. The multipliers are chances, as a rule.
    fn eliminate(&mut self, state: &mut State, search: &mut Elimination, rest: &Polynomial) -> Option<Proof> {
        self.tactic.refuter.in_time().filter(|()| search.tries < MOST_TRIES)?;
        let options = self.values_in(rest).into_iter().map(|atom| {
            let slope = self.slope(rest, atom)?;
            let signs = [&slope, &-&slope].map(|own| self.seems(&search.samples, own, Sign::NonNegative));
            let multiples = search.rows.iter().enumerate().filter_map(|(place, row)| {
                let own = Rational::of_constant(&self.slope(&row.value, atom)?)?;
                let is_fresh = search.used.iter().all(|used| row.value.degree_in(used.2) == 0);
                (is_fresh && (row.sign == Sign::Zero || signs[usize::from(own.signum() < 0)]))
                    .then(|| (place, &slope * &(&1.into() / &own).polynomial(), atom))
            });
            Some(Vec::from_iter(multiples))
        });
        let Some(mut options) = options.collect::<Option<Vec<_>>>()?.into_iter().min_by_key(Vec::len) else {
            return self.by_the_rest(state, search, rest);
        };
        let left = |(place, multiplier, _): &(usize, Polynomial, u32)| {
            rest - &(multiplier * &*search.rows[*place].value)
        };
        options.sort_by_cached_key(|own| self.values_in(&left(own)).len());
        let options = Vec::from_iter(options.into_iter().map(|own| (left(&own), own)));
        options.into_iter().find_map(|(rest, own)| {
            search.tries += 1;
            search.used.push(own);
            let proof = self.eliminate(state, search, &rest);
            search.used.pop();
            proof
        })
    }

    /// Shows that the multipliers and what is left have their signs.
    fn by_the_rest(&mut self, state: &mut State, search: &Elimination, rest: &Polynomial) -> Option<Proof> {
        let seems = |value: &Polynomial, sign| self.seems(&search.samples, value, sign);
        seems(rest, Sign::NonNegative).then_some(())?;
        // A strict inequality needs one strict summand: a multiple of a strict fact, or else what is left.
        let is_strict = |own: &(usize, Polynomial, u32)| {
            search.rows[own.0].sign == Sign::Positive && seems(&own.1, Sign::Positive)
        };
        let strict = search.used.iter().position(is_strict).filter(|_| search.denial.is_strict);
        let is_rest_strict = search.denial.is_strict && strict.is_none();
        (!is_rest_strict || seems(rest, Sign::Positive)).then_some(())?;
        let mut signed = |this: &mut Self, value: &Polynomial, is_strict: bool| {
            let formula = above_zero(&this.tactic.refuter.atoms.write(value).ok()?, is_strict).ok()?;
            let proof = this.by_other_methods(state, &formula)?;
            Some(label_of(&this.push(state, Rule::Have(formula, proof))))
        };
        let mut summands = vec![search.denial.reason.clone()];
        for (order, (place, multiplier, _)) in search.used.iter().enumerate() {
            let factor = match search.rows[*place].sign {
                Sign::Zero => self.tactic.refuter.atoms.write(multiplier).ok()?,
                _ => signed(self, multiplier, strict == Some(order))?,
            };
            summands.push(factor.times(&search.rows[*place].reason).ok()?);
        }
        summands.push(signed(self, rest, is_rest_strict)?);
        Some(absurd(Expr::new(Op::Add, summands).ok()?))
    }

    /// Proves the inequality for all numbers that satisfy what is known of the `calls`.
    fn as_unknowns(&mut self, state: &mut State, denial: &Denial, calls: &[Expr]) -> Option<Proof> {
        let mut names = state.bare();
        let unknowns = Vec::from_iter(
            calls.iter().map(|_| names.declare(&Variable { name: "value".into(), sort: Sort::Real })),
        );
        let general = |formula: &Expr| {
            let mut pairs = calls.iter().zip(&unknowns);
            let formula = pairs.try_fold(plain(formula)?, |formula, (call, own)| {
                replaced(&formula, call, &Expr::variable(own))
            });
            formula.filter(|own| !has_choice(own))
        };
        let known = state
            .facts
            .iter()
            .map(|fact| &fact.1)
            .filter(|own| has_choice(own) && Sign::of_comparison(own).is_ok());
        let premises = Vec::from_iter(known.filter_map(general));
        let goal = general(&above_zero(&denial.gap, denial.is_strict).ok()?).filter(|_| !calls.is_empty())?;
        let facts =
            state.facts.iter().map(|fact| &fact.1).filter(|own| !has_choice(own) && !is(own, &Op::And));
        let facts = Vec::from_iter(facts.chain(&premises).cloned());
        (!Samples::new(&names.scope, &facts, 4 * super::SAMPLES).refutes(&goal)).then_some(())?;
        let claim =
            if premises.is_empty() { goal } else { Expr::new(Op::And, premises).ok()?.implies(goal).ok()? };
        let claim = claim.quantify(&Op::Forall, &unknowns).ok()?;
        let proof = self.by_other_methods(state, &claim)?;
        let lemma = (self.push(state, Rule::Have(claim.clone(), proof)), claim);
        let (label, _) = self.instance(state, &lemma, &Vec::from_iter(calls), Self::linearly)?;
        Some(absurd(denial.reason.plus(&label_of(&label)).ok()?))
    }
}
