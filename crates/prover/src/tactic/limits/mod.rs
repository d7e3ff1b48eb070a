//! Limits, infinite series, `sup`, `inf`, `floor` and `ceil`. `docs/limits.md` describes the methods.

mod cancelling;
mod classical;
mod comparison;
mod constants;
mod estimate;
mod existence;
mod extreme;
mod facts;
mod floor;
mod fraction;
mod gosper;
mod order;
mod peaks;
mod pieces;
mod products;
mod programs;
mod root_ratio;
mod series;
mod shape;
mod tail;
mod trend;
mod values;

use super::state::State;
use super::table::{Outcome, Task};
use super::{Library, Tactic};
use crate::refute::Effort;
use crate::terms::{closed_signum, is, lost_bits, parts, replace, subterms};
use crate::{Budget, Rational};
pub(crate) use constants::plain_points;
use existence::Question;
use facts::Asymptotics;
use oneprice_kernel::{Axiom, Expr, Op, Proof, Relation, enclose, limits};
pub use shape::{has_floor, has_limit, why_no_value};
pub(crate) use shape::{is_about_supremum, refutable};

impl Tactic<'_> {
    /// Runs `method` with the tactics of this module turned off, and the hints for definedness too.
    fn asymptotically<T>(
        &mut self,
        state: &mut State,
        method: impl FnOnce(&mut Asymptotics) -> Option<T>,
    ) -> Option<(State, T)> {
        let (had_hints, fallback) = (std::mem::take(&mut self.has_hints), self.fallback.take());
        self.is_in_limits = true;
        let mut asymptotics = Asymptotics::new(self, state.inner());
        let found = method(&mut asymptotics).map(|found| (asymptotics.state, found));
        (self.is_in_limits, self.has_hints, self.fallback) = (false, had_hints, fallback);
        found
    }

    /// Runs `method`, and failing that runs it on each side of a hypothesis `u != v` on the goal's variables.
    fn on_either_side(
        &mut self,
        state: &mut State,
        goal: &Expr,
        method: impl Fn(&mut Asymptotics) -> Option<Proof>,
    ) -> Option<Proof> {
        let attempt = |tactic: &mut Self, state: &mut State| {
            tactic.asymptotically(state, &method).map(|(inner, proof)| inner.then(proof))
        };
        attempt(self, state).or_else(|| {
            let is_about_goal = |fact: &Expr| fact.find_variable(&|own| goal.mentions(own)).is_some();
            let unequal = state
                .given
                .iter()
                .flat_map(shape::comparisons)
                .find(|fact| is(fact, &Op::Compare(Relation::Unequal)) && is_about_goal(fact))?;
            let [u, v] = parts(&unequal) else { return None };
            let (below, above) = (u.compare(Relation::Less, v).ok()?, u.compare(Relation::Greater, v).ok()?);
            let mut state = state.inner();
            let mut is_known =
                |order: &Expr| self.prove(state.inner(), order.clone(), None, Effort::Linear).is_ok();
            (!is_known(&below) && !is_known(&above)).then_some(())?;
            let either = self.axiom(&mut state, Axiom::Either, vec![below]).ok()?;
            let each = |tactic: &mut Self, _, mut state: State| {
                let proof = attempt(tactic, &mut state);
                tactic.need(proof).map(|proof| state.then(proof))
            };
            self.by_cases(state, &either, each).ok()
        })
    }

    pub(super) fn by_limits(&mut self, state: &mut State, task: &Task) -> Outcome {
        let is_open = !self.is_in_limits && state.witnesses.is_empty() && self.fallback.is_none();
        if !is_open || self.citable("series-between-tails").is_none() {
            return Ok(None);
        }
        let found = if let Some(question) = Question::of(task.goal) {
            self.on_either_side(state, task.goal, |own| own.answer(&question, task.goal))
        } else {
            let formulas =
                state.facts.iter().map(|fact| &fact.1).filter(|_| !self.has_hints).chain([task.goal]);
            let atoms = subterms(formulas, shape::is_limit_or_supremum);
            if !matches!(task.goal.operation(), Some((Op::Compare(_), _)))
                || atoms.iter().all(|own| state.valued.contains(own))
            {
                return Ok(None);
            }
            if let Some(proof) = self.by_linear_arithmetic(state, task)? {
                return Ok(Some(proof));
            }
            self.refuter.start("the values of limits, series and suprema");
            let found = self.on_either_side(state, task.goal, |own| own.compare(task.goal));
            if found.is_none() && !self.has_hints {
                return Err(self.no_proof(task.goal));
            }
            state.valued.extend(atoms);
            found
        };
        Ok(found)
    }
}

/// Two numbers about `digits` places apart that a closed term with limits, series or suprema seems to lie between.
/// This proves nothing until the claim that it does is proved.
pub fn estimate(term: &Expr, digits: u32, library: Library, budget: &Budget) -> Option<[Rational; 2]> {
    let mut tactic = Tactic::new(library, "", budget);
    let found = tactic.asymptotically(&mut State::default(), |own| {
        let mut valued = own.with_values(term, &mut vec![])?;
        // Intervals take a real power by its logarithm, which 0 has not.
        for power in subterms([&valued], |op, parts| *op == Op::Raise && shape::is_zero(&parts[0])) {
            if closed_signum(&parts(&power)[1]) == Some(1) {
                valued = replace(&valued, &power, &crate::terms::number(0)).ok()?;
            }
        }
        let mut ends = vec![valued.clone(); 2];
        for atom in subterms([&valued], shape::is_limit_or_supremum) {
            let range = own.bounds(&atom, digits)?;
            ends = vec![replace(&ends[0], &atom, &range[0]).ok()?, replace(&ends[1], &atom, &range[1]).ok()?];
        }
        // A closed form is both ends, and may be dear to work out.
        ends.dedup();
        let mut all = Vec::new();
        for end in &ends {
            let enclosed = enclose(end, 4 * digits + 128 + lost_bits(end)?, limits::WORK).ok()?;
            all.extend(enclosed.map(|(above, below)| Rational::new(&above, &below)));
        }
        Some([all.iter().min()?.clone(), all.iter().max()?.clone()])
    });
    found.map(|found| found.1)
}
