//! The tactics of the search, in the order in which they are tried. A new method is one more entry.

use super::state::State;
use super::{Stuck, Tactic};
use crate::refute::Effort;
use oneprice_kernel::{Expr, Proof};

/// What a tactic is asked to prove.
pub(super) struct Task<'a> {
    pub goal: &'a Expr,
    pub effort: Effort,
    /// How many clues the refuter had before the first tactic was tried.
    pub old_clues: usize,
}

/// A proof that goes on from the state's steps; or `None`, to leave the goal to the next tactic; or an error,
/// to give it up.
pub(super) type Outcome = Result<Option<Proof>, Stuck>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    /// Any goal, once its leading variables and premises are introduced, and before it is taken apart.
    Whole,
    Comparison,
}

struct Entry {
    stage: Stage,
    /// The least effort at which it is tried.
    effort: Effort,
    run: fn(&mut Tactic, &mut State, &Task) -> Outcome,
}

const fn on(stage: Stage, effort: Effort, run: fn(&mut Tactic, &mut State, &Task) -> Outcome) -> Entry {
    Entry { stage, effort, run }
}

const TACTICS: &[Entry] = {
    use {Effort::*, Stage::*};
    &[
        on(Whole, Full, |_, _, task| Ok(super::analysis::plainly_true(task.goal))),
        on(Whole, Full, |_, _, task| Ok(super::analysis::true_with_more_bits(task.goal))),
        on(Whole, Full, |tactic, state, task| tactic.by_rounding_constants(state, task)),
        on(Whole, Full, |tactic, state, task| tactic.by_limits_or_suprema(state, task)),
        on(Whole, Full, |tactic, state, task| tactic.for_every_n_jointly(state, task)),
        on(Whole, Full, |tactic, state, task| tactic.by_a_witness(state, task)),
        on(Comparison, Linear, |tactic, state, task| tactic.by_linear_arithmetic(state, task)),
        on(Comparison, Full, |tactic, state, task| tactic.by_floors(state, task)),
        on(Comparison, Full, |tactic, state, task| tactic.algebra_first(state, task)),
        on(Comparison, Full, |tactic, state, task| tactic.for_every_n(state, task)),
        on(Comparison, Full, |tactic, state, task| tactic.by_rearranging(state, task)),
        on(Comparison, Algebraic, |tactic, state, task| tactic.by_algebra_or_analysis(state, task)),
        on(Comparison, Full, |tactic, state, task| tactic.by_integer_cases(state, task)),
        on(Comparison, Full, |tactic, state, task| tactic.by_known_alternatives(state, task)),
        on(Comparison, Full, |tactic, state, task| tactic.by_ruling_out_a_box(state, task)),
    ]
};

impl Tactic<'_> {
    /// Hints mostly bring in all that a goal needs, and a derivative with no sum needs nothing. So algebra has
    /// its turn at those before the methods for every n.
    fn algebra_first(&mut self, state: &mut State, task: &Task) -> Outcome {
        let is_likely = self.has_hints || !super::is_discrete(task.goal);
        if !is_likely || self.is_nested || !self.is_for_every_n(state, task.goal) {
            return Ok(None);
        }
        self.is_nested = true;
        let mut own = state.inner();
        let proof = self
            .within_share(0.3, |this| this.try_tactics(Stage::Comparison, &mut own, task.goal, task.effort));
        self.is_nested = false;
        Ok(proof.ok().flatten().map(|proof| own.then(proof)))
    }

    /// Tries the tactics of `stage` until one proves the goal or gives it up.
    pub(super) fn try_tactics(
        &mut self,
        stage: Stage,
        state: &mut State,
        goal: &Expr,
        effort: Effort,
    ) -> Outcome {
        let task = Task { goal, effort, old_clues: self.refuter.clues.len() };
        for entry in TACTICS.iter().filter(|entry| entry.stage == stage && entry.effort <= effort) {
            if let Some(proof) = self.unshown(|this| (entry.run)(this, state, &task))? {
                return Ok(Some(proof));
            }
        }
        Ok(None)
    }
}
