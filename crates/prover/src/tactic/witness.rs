//! Finds the number that a goal with `exists` asks for: a sampled one, or a zero by the intermediate value theorem.

use super::Tactic;
use super::hints::Hint;
use super::sample::Samples;
use super::state::State;
use super::table::{Outcome, Task};
use crate::terms::{is, is_closed, parts};
use crate::{Rational, float::simplest};
use oneprice_kernel::{Axiom, Expr, Op, Sign, Sort, Variable};

const SAMPLES: usize = 40;

fn conjuncts(formula: &Expr) -> Vec<Expr> {
    if is(formula, &Op::And) {
        parts(formula).iter().flat_map(conjuncts).collect()
    } else {
        vec![formula.clone()]
    }
}

/// Two fractions between which the first of the equations changes sign, and at which the other conditions hold.
fn bracket(x: &Variable, conditions: &[Expr]) -> Option<(Expr, [Rational; 2])> {
    let place = conditions.iter().position(|own| matches!(Sign::of_comparison(own), Ok((Sign::Zero, _))))?;
    let term = Sign::of_comparison(&conditions[place]).ok()?.1;
    let samples = Samples::new(
        std::slice::from_ref(x),
        &[&conditions[..place], &conditions[place + 1..]].concat(),
        SAMPLES,
    );
    let values = samples.of_term(&term).into_iter().enumerate();
    let mut signs: Vec<_> = values
        .filter_map(|(place, value)| {
            Some((samples.number(place, x)?, value.signum().filter(|own| *own != 0)?))
        })
        .collect();
    signs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let pair = signs.windows(2).find(|pair| pair[0].1 != pair[1].1)?;
    let exact = |end: f64| simplest(end - 1e-9, end + 1e-9);
    Some((term.bind(x).ok()?, [exact(pair[0].0)?, exact(pair[1].0)?]))
}

impl Tactic<'_> {
    /// For a closed goal with one number to find, and no value for it in the hints.
    pub(super) fn by_a_witness(&mut self, state: &mut State, task: &Task) -> Outcome {
        let Some((Op::Exists, [property])) = task.goal.operation() else { return Ok(None) };
        let is_open =
            self.is_statement && state.witnesses.is_empty() && !self.has_hints && is_closed(task.goal);
        let Some(binder) =
            property.binder().filter(|own| is_open && matches!(own.sort, Sort::Int | Sort::Real))
        else {
            return Ok(None);
        };
        let x = state.bare().declare(binder);
        let conditions = conjuncts(&property.at(&Expr::variable(&x))?);
        let mut plans = Vec::new();
        let samples = Samples::new(std::slice::from_ref(&x), &conditions, SAMPLES);
        let values = (0..samples.len())
            .filter_map(|place| samples.number(place, &x))
            .filter_map(|own| simplest(own - 1e-9, own + 1e-9));
        let value = values.min_by_key(|own| own.numerator().bits() + own.denominator().bits());
        plans.extend(
            value.filter(|own| own.denominator().bits() < 12).map(|own| vec![Hint::Take(vec![own.expr()])]),
        );
        if let Some((function, [low, high])) = bracket(&x, &conditions).filter(|_| x.sort == Sort::Real) {
            let point = state.bare().declare(&Variable { name: "point".into(), sort: Sort::Real });
            let root = Hint::Axiom(Axiom::Root, vec![function, low.expr(), high.expr()]);
            plans.push(vec![root, Hint::Take(vec![Expr::variable(&point)])]);
        }
        Ok(plans.into_iter().find_map(|hints| {
            self.within_share(0.5, |this| {
                this.prove(state.inner(), task.goal.clone(), Some(hints.into()), task.effort)
            })
            .ok()
        }))
    }
}
