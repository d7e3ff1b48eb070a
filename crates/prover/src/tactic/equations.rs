//! Equations that pin their unknowns to a few points: intervals rule out all of a box but where the goal holds.

use super::state::State;
use super::table::{Outcome, Task};
use super::{Stuck, Tactic};
use crate::Rational;
use crate::refute::Effort;
use crate::terms::{is, variables_in};
use oneprice_kernel::{Expr, Op, Relation, Rule, Sign, Sort, Variable};

const MOST_VARIABLES: usize = 4;
const HALVINGS: u32 = 32;
const WORK: u64 = 40_000_000;

impl Tactic<'_> {
    /// That `variable` is between the nearest of `numbers` that the facts put around it.
    fn range_among(&mut self, state: &mut State, variable: &Variable, numbers: &[Rational]) -> Option<Expr> {
        let x = Expr::variable(variable);
        let mut holds = |number: &&Rational, relation| {
            x.compare(relation, &number.expr())
                .is_ok_and(|bound| self.attempt(&mut state.inner(), &bound, Effort::Linear))
        };
        let low = numbers.iter().rev().find(|own| holds(own, Relation::AtLeast))?;
        let high = numbers.iter().find(|own| holds(own, Relation::AtMost))?;
        x.between(&low.expr(), &high.expr()).ok()
    }

    pub(super) fn by_ruling_out_a_box(&mut self, state: &mut State, task: &Task) -> Outcome {
        let facts: Vec<_> = state
            .facts
            .iter()
            .map(|fact| fact.1.clone())
            .filter(|own| Sign::of_comparison(own).is_ok())
            .collect();
        let equations = Vec::from_iter(facts.iter().filter(|own| is(own, &Op::Compare(Relation::Equal))));
        let variables = variables_in(equations.iter().copied().chain([task.goal]));
        let is_pinned = (2..=MOST_VARIABLES.min(equations.len())).contains(&variables.len());
        if self.at_work > 1 || !is_pinned || variables.iter().any(|own| own.sort != Sort::Real) {
            return Ok(None);
        }
        let mut numbers =
            Vec::from_iter(facts.iter().flat_map(crate::terms::parts).filter_map(crate::terms::rational));
        numbers.sort();
        let own = facts.iter().filter(|fact| variables_in([*fact]).iter().all(|own| variables.contains(own)));
        let denials = own.map(Expr::negation).collect::<Result<Vec<_>, _>>()?;
        let any = Expr::new(Op::Or, [denials, vec![task.goal.clone()]].concat())?;
        let mut everywhere = any.clone();
        for variable in variables.iter().rev() {
            let Some(range) = self.range_among(state, variable, &numbers) else { return Ok(None) };
            everywhere = range.implies(everywhere)?.quantify(&Op::Forall, std::slice::from_ref(variable))?;
        }
        self.refuter.start("intervals on a box");
        let Some(proof) = super::analysis::evaluated(&everywhere, 64, HALVINGS, WORK) else {
            return Ok(None);
        };
        let mut own = state.inner();
        self.add(&mut own, Rule::Have(everywhere.clone(), proof), &everywhere)?;
        for variable in &variables {
            self.instantiate(&mut own, &[Expr::variable(variable)])?;
            self.settle(&mut own);
        }
        let alternatives = self.need(own.pending.iter().find(|fact| fact.1 == any))?.clone();
        own.pending.clear();
        let finish =
            |this: &mut Self, _, state| -> Result<_, Stuck> { this.finish(state, task.goal, Effort::Linear) };
        self.by_cases(own, &alternatives, finish).map(Some)
    }
}
