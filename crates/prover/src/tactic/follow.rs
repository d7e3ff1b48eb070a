//! Follows hints: each adds facts, splits the proof or ends it.

use super::hints::{Hint, Hints};
use super::state::{State, instance, sides};
use super::stuck::Look;
use super::unfold::hole;
use super::{Stuck, Tactic};
use crate::print;
use crate::refute::{Effort, unlabelled};
use crate::terms::{is, parts, replace};
use oneprice_kernel::{Claim, Expr, Fault, Op, Proof, Rule};

impl Tactic<'_> {
    /// The first of `hints`, once what is pending has brought its variables into scope.
    fn next_hint(&mut self, state: &mut State, hints: &Hints) -> Result<Hint, Stuck> {
        self.offset = hints.offset(self.text).unwrap_or(self.offset);
        if !["evaluate", "case"].iter().any(|word| hints.starts_with(self.text, word)) {
            self.settle(state);
        }
        Ok(hints.first(self.text, self.library, &state.scope)?)
    }

    /// Follows the last of `lists`, then the one before, and so on, and then finishes.
    pub(super) fn follow(&mut self, mut state: State, goal: &Expr, lists: &[Hints]) -> Result<Proof, Stuck> {
        let Some((hints, outer)) = lists.split_last() else {
            return self.finish(state, goal, Effort::Full);
        };
        let mut hints = hints.clone();
        while !hints.is_empty(self.text) {
            // A hint that is wrong in itself leaves no goal.
            if self.at_work == 0 {
                self.refuter.tried.forget_goal();
            }
            let hint = self.next_hint(&mut state, &hints)?;
            let start = self.offset;
            let placed = |stuck: Stuck| Stuck {
                offset: if stuck.offset == 0 { start } else { stuck.offset },
                ..stuck
            };
            hints = hints.rest(self.text);
            match hint {
                Hint::Evaluate { bits, halvings } => {
                    return by_intervals(state, goal, bits, halvings).map_err(placed);
                }
                Hint::Cases(cases) => {
                    return self.cases(state, goal, &cases, &[outer, &[hints]].concat()).map_err(placed);
                }
                hint => self.perform(&mut state, hint).map_err(placed)?,
            }
        }
        self.offset = hints.offset(self.text).unwrap_or(self.offset);
        self.follow(state, goal, outer)
    }

    /// Follows those hints that apply here, and passes over the rest.
    pub(super) fn follow_softly(&mut self, state: &mut State, mut hints: Hints) {
        // Many of them are meant to fail, and an induction for each would use up the time.
        let outer = std::mem::replace(&mut self.is_nested, true);
        while !hints.is_empty(self.text) {
            let _ =
                self.unshown(|this| this.next_hint(state, &hints).and_then(|hint| this.perform(state, hint)));
            hints = hints.rest(self.text);
        }
        self.is_nested = outer;
    }

    /// Shows that the cases leave no gap, and goes on in each with its own hints and then those `after`.
    fn cases(
        &mut self,
        mut state: State,
        goal: &Expr,
        cases: &[(Expr, Hints)],
        after: &[Hints],
    ) -> Result<Proof, Stuck> {
        let any = Expr::new(Op::Or, Vec::from_iter(cases.iter().map(|case| case.0.clone())))?;
        let offset = self.offset;
        let gap = |_| Stuck {
            offset,
            message: format!("the cases may leave a gap: found no proof of `{}`", print::text(&any)),
        };
        let cover = self.prove(state.inner(), any.clone(), None, Effort::Full).map_err(|stuck| match self
            .failure(&state, &any, Look::Far)
        {
            Some((_, place)) => Stuck { offset, message: format!("the cases leave a gap{place}") },
            None => gap(stuck),
        })?;
        let label = self.refuter.push(&mut state.steps, Rule::Have(any.clone(), cover));
        self.by_cases(state, &(label, any), |this, case, state| {
            this.follow(state, goal, &[after, std::slice::from_ref(&cases[case].1)].concat())
        })
    }

    /// Learns what a hint adds. One that splits or ends the proof adds nothing.
    pub(super) fn perform(&mut self, state: &mut State, hint: Hint) -> Result<(), Stuck> {
        match hint {
            Hint::Section | Hint::Cases(_) | Hint::Evaluate { .. } => Ok(()),
            Hint::Use(id, values) => {
                let claim = self.need(self.library.claim(&id))?;
                self.cite(state, &id, claim, values, Effort::Full).map(drop)
            }
            Hint::At(terms) => self.instantiate(state, &terms),
            Hint::Take(terms) => {
                state.witnesses.splice(..0, terms.into_iter().rev());
                Ok(())
            }
            Hint::Have(formula, hints) => {
                let mut inner = state.inner();
                inner.witnesses.clear();
                let proof = self.unless_false(state, &formula, hints.is_none(), |this| {
                    this.prove(inner, formula.clone(), hints, Effort::Full)
                })?;
                self.add(state, Rule::Have(formula.clone(), proof), &formula)
            }
            Hint::Unfold(terms) => terms.iter().try_for_each(|term| self.unfold(state, term, Effort::Full)),
            Hint::Rewrite { old, new, within } => within.iter().try_for_each(|term| {
                let hole = hole(term, &old, &new);
                self.rewrite(state, &replace(term, &old, &Expr::variable(&hole))?.bind(&hole)?, &old, &new)
            }),
            Hint::Axiom(axiom, arguments) => {
                let fact = self.axiom(state, axiom, arguments)?;
                if is(&fact.1, &Op::Implies) {
                    self.detach(state, &fact, Effort::Full)
                } else {
                    self.learn(state, &fact.0, &fact.1)
                }
            }
            Hint::Induction { axiom, property, start, blocks } => {
                let (label, formula) = self.axiom(state, axiom, vec![property, start])?;
                let [premise, conclusion] = sides(&formula)?;
                let (mut inner, is_bare) =
                    (state.inner(), blocks.iter().flatten().all(|own| own.is_empty(self.text)));
                let goals = print::children(premise).iter().zip(blocks);
                let proofs = self.unless_false(state, conclusion, is_bare, |this| {
                    goals
                        .map(|(goal, hints)| this.prove(inner.inner(), goal.clone(), hints, Effort::Full))
                        .collect()
                })?;
                let both = vec![unlabelled(Rule::Parts(proofs))];
                self.add(state, Rule::Detach(label, both), conclusion)
            }
        }
    }

    /// Learns a claim's conclusion at `values`, once its hypotheses are shown, and gives that conclusion.
    pub(super) fn cite(
        &mut self,
        state: &mut State,
        id: &str,
        claim: &Claim,
        values: Vec<Expr>,
        effort: Effort,
    ) -> Result<Expr, Stuck> {
        let formula = instance(&claim.statement()?, &values)?;
        let mut label = self.refuter.push(&mut state.steps, Rule::Use(id.into()));
        if !values.is_empty() {
            label = self.refuter.push(&mut state.steps, Rule::Instance(label, values));
        }
        if claim.hypotheses.is_empty() {
            return self.learn(state, &label, &formula).map(|()| formula);
        }
        let unmet = |stuck: Stuck| Stuck {
            message: format!("a hypothesis of `{id}` is not met: {}", stuck.message),
            ..stuck
        };
        let conclusion = sides(&formula)?[1].clone();
        self.detach(state, &(label, formula), effort).map(|()| conclusion).map_err(unmet)
    }
}

/// Ends the proof by intervals, at the witnesses that were taken.
fn by_intervals(mut state: State, goal: &Expr, bits: u32, halvings: u32) -> Result<Proof, Stuck> {
    let mut goal = goal.clone();
    while let Some(witness) = state.witnesses.pop() {
        goal = parts(&goal).first().ok_or(Fault::WrongShape("a goal with `exists`"))?.at(&witness)?;
        state.steps.push(unlabelled(Rule::Witness(witness)));
    }
    oneprice_kernel::evaluate(&goal, bits, halvings, oneprice_kernel::limits::WORK)?;
    Ok(state.then(vec![unlabelled(Rule::Evaluate { bits, halvings })]))
}
