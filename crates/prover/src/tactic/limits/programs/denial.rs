//! The denial of an inequality, rewritten by equations and split into cases until only its choices are left.

use super::super::super::state::State;
use super::terms::{
    Kink, calls_in, found_in, has_choice, index_of, is_floor, is_supremum, passes, plain, replaced,
};
use super::{Programs, Unfolding, exact, label_of};
use crate::refute::{Effort, constant_range};
use crate::terms::{has, is, is_abs, number, parts, rational, subterms, variables_in, whole_number};
use crate::{Algebra, Rational};
use oneprice_kernel::{Axiom, Expr, Op, Proof, Relation, Rule, Sign, Sort, Variable};

/// A value at a state that is not a number is written out up to this index.
const FIRST_STAGES: i64 = 3;
/// A sum is written out up to this length, and an integer is tried at so many values.
pub(super) const FEW: i64 = 12;

/// A choice that was made where a supremum had to be bounded, and the ends of its range.
#[derive(Clone)]
pub(super) struct Choice {
    pub point: Expr,
    pub ends: [Option<Expr>; 2],
}

/// That `gap >= 0` fails, or if `is_strict`, that `gap > 0` does.
#[derive(Clone)]
pub(super) struct Denial {
    pub gap: Expr,
    pub is_strict: bool,
    /// A combination of facts that expands to `-gap`.
    pub reason: Expr,
    pub choices: Vec<Choice>,
    /// Whether a failure may be followed by a split at the edge of a range.
    pub may_split: bool,
    pub may_apply_laws: bool,
}

impl Programs<'_, '_> {
    pub(super) fn deny(&mut self, state: &mut State, goal: &Expr) -> Option<Denial> {
        let (sign, gap) = Sign::of_comparison(goal).ok()?;
        let reason = label_of(&self.push(state, Rule::Deny));
        Some(Denial {
            gap: plain(&gap)?,
            is_strict: sign == Sign::Positive,
            reason,
            choices: vec![],
            may_split: true,
            may_apply_laws: true,
        })
    }

    pub(super) fn inequality(
        &mut self,
        mut state: State,
        goal: &Expr,
        unfolding: &Unfolding,
    ) -> Option<Proof> {
        let mut denial = self.deny(&mut state, goal)?;
        let mut calls = calls_in(&denial.gap);
        let all = calls.clone();
        calls.retain(|call| match unfolding {
            Unfolding::None => false,
            Unfolding::Moving(variable) => index_of(call).mentions(variable),
            Unfolding::Latest => all.iter().all(|other| {
                let ahead = index_of(other).minus(index_of(call)).ok().as_ref().and_then(rational);
                ahead.is_none_or(|ahead| ahead.signum() <= 0)
            }),
        });
        // The earlier ones first, or the values that a later one brings in would be unfolded again.
        let offset = |call: &Expr| index_of(call).minus(index_of(&all[0])).ok().as_ref().and_then(rational);
        calls.sort_by_cached_key(offset);
        for call in &calls {
            denial = self.unfolded(&mut state, &denial, call)?;
        }
        self.with_table(state, &denial.gap.clone(), |this, state| this.refute(state, denial.clone()))
    }

    /// The denial that follows from adding `more`, a combination that expands to the old gap less the new one.
    pub(super) fn weakened(
        &mut self,
        state: &mut State,
        denial: &Denial,
        more: &Expr,
        gap: &Expr,
    ) -> Option<Denial> {
        let label = self.push(state, Rule::Combine(denial.reason.plus(more).ok()?));
        Some(Denial { gap: plain(gap)?, reason: label_of(&label), ..denial.clone() })
    }

    /// With `new` for `old`, where `proof` shows that they are equal.
    fn rewritten(
        &mut self,
        state: &mut State,
        denial: &Denial,
        [old, new]: [&Expr; 2],
        proof: Proof,
    ) -> Option<Denial> {
        let sort = if (old.sort(), new.sort()) == (Sort::Int, Sort::Int) { Sort::Int } else { Sort::Real };
        let hole = Variable { name: "%hole".into(), sort };
        let context =
            replaced(&denial.gap, old, &Expr::variable(&hole))?.bind_as(&hole, &"hole".into()).ok()?;
        let rule =
            self.push(state, Rule::Axiom(Axiom::Rewrite, vec![context.clone(), old.clone(), new.clone()]));
        let label = self.push(state, Rule::Detach(rule, proof));
        let mut denial = self.weakened(state, denial, &label_of(&label), &context.at(new).ok()?)?;
        for choice in &mut denial.choices {
            choice.point = replaced(&choice.point, old, new)?;
        }
        Some(denial)
    }

    fn equated(&mut self, state: &mut State, denial: &Denial, old: &Expr, new: &Expr) -> Option<Denial> {
        let proof = self.linearly(state, &old.compare(Relation::Equal, new).ok()?)?;
        self.rewritten(state, denial, [old, new], proof)
    }

    /// By the clause of the definition of a recurrence or a sum that applies.
    pub(super) fn unfolded(&mut self, state: &mut State, denial: &Denial, term: &Expr) -> Option<Denial> {
        let clauses = self.tactic.axiom(state, Axiom::Unfold, vec![term.clone()]).ok()?;
        let (label, equation) = (0..parts(&clauses.1).len()).rev().find_map(|place| {
            let clause = self.part(state, &clauses, place)?;
            self.instance(state, &clause, &[], Self::linearly)
        })?;
        self.rewritten(state, denial, [term, &parts(&equation)[1]], exact(&label))
    }

    /// One step that needs no cases: a known value, a first stage, a short sum or the floor of a whole number.
    fn simplified(&mut self, state: &mut State, denial: &Denial) -> Option<Denial> {
        found_in(&denial.gap, &|part| part.operation().is_some()).iter().find_map(|term| {
            if let Some((label, value)) = self.table.exactly(term) {
                return self.rewritten(state, denial, [term, &value], exact(&label));
            }
            if passes(term, is_floor) {
                let inner = &parts(term)[0];
                let value = rational(inner).map(|own| Rational::from(own.floor()).expr());
                let value = value.or_else(|| (inner.sort() == Sort::Int).then(|| inner.clone()))?;
                let (label, _) = self.cite(state, "floor-is", &[inner, &value])?;
                return self.rewritten(state, denial, [term, &value], exact(&label));
            }
            let length = match term.operation()? {
                (Op::Sum, [low, high, _]) if has_choice(term) => whole_number(&high.minus(low).ok()?)? - FEW,
                _ if passes(term, super::is_program) && !self.table.has(term) => {
                    whole_number(index_of(term))? - if self.table.is_being_filled { 0 } else { FIRST_STAGES }
                }
                _ => return None,
            };
            (length <= 0).then(|| self.unfolded(state, denial, term))?
        })
    }

    /// Goes on where the comparison holds, and where it fails. A case that cannot arise needs nothing.
    fn split(
        &mut self,
        mut state: State,
        comparison: &Expr,
        mut then: impl FnMut(&mut Self, State, bool) -> Option<Proof>,
    ) -> Option<Proof> {
        let either = self.push(&mut state, Rule::Axiom(Axiom::Either, vec![comparison.clone()]));
        let (label, mut proofs) = (self.tactic.refuter.label(), Vec::new());
        for (holds, case) in [(true, comparison.clone()), (false, comparison.negation().ok()?)] {
            let mut inner = state.inner();
            self.learn(&mut inner, &(label.clone(), case))?;
            proofs.push(match self.tactic.refuter.refute(&inner.rows, Effort::Linear) {
                Some(impossible) => inner.then(impossible),
                None => then(self, inner, holds)?,
            });
        }
        state.steps.push(oneprice_kernel::Step { line: 0, label, rule: Rule::Cases(either, proofs) });
        Some(state.steps)
    }

    fn by_sides_of(&mut self, mut state: State, denial: &Denial, term: &Expr) -> Option<Proof> {
        let Kink { switch, values } = Kink::of(term)?;
        let on_side = |this: &mut Self, mut state: State, is_above: bool| {
            let fact = this.cite(
                &mut state,
                if is_above { "abs-of-positive" } else { "abs-of-negative" },
                &[&switch],
            )?;
            this.learn(&mut state, &fact)?;
            state.valued.push(parts(&fact.1)[0].clone());
            let denial = this.equated(&mut state, denial, term, &values[usize::from(!is_above)])?;
            this.refute(state, denial)
        };
        let [above, below] =
            [Relation::AtLeast, Relation::AtMost].map(|own| switch.compare(own, &number(0)).ok());
        for (side, is_above) in [(above.as_ref()?, true), (below.as_ref()?, false)] {
            if self.linearly(&mut state, side).is_some() {
                return on_side(self, state, is_above);
            }
        }
        self.split(state, &above?, on_side)
    }

    /// An absolute value in the facts whose sign has not been settled.
    pub(super) fn kink_in_facts(&self, state: &State) -> Option<Expr> {
        let comparisons = state.facts.iter().map(|fact| &fact.1).filter(|fact| !is(fact, &Op::Forall));
        subterms(comparisons, is_abs).into_iter().find(|own| !state.valued.contains(own) && !has_choice(own))
    }

    /// The integers of the gap that are no stage, each with the constant ends that the facts give it.
    fn integers(&mut self, state: &State, denial: &Denial) -> Vec<(Expr, [Rational; 2])> {
        let calls = calls_in(&denial.gap);
        let mut variables = variables_in([&denial.gap]);
        variables
            .retain(|own| own.sort == Sort::Int && calls.iter().all(|call| !index_of(call).mentions(own)));
        let ranges = variables.iter().map(Expr::variable).filter_map(|own| {
            let atom = self.tactic.refuter.atoms.polynomial(&own).ok()?.variables().pop_first()?;
            Some((own, constant_range(&state.rows, atom)?))
        });
        ranges.collect()
    }

    /// Tries each value of an integer, by halving its range.
    fn by_values_of(
        &mut self,
        mut state: State,
        denial: &Denial,
        (k, ends): &(Expr, [Rational; 2]),
    ) -> Option<Proof> {
        let fraction = ends.iter().find(|end| !end.denominator().is_one());
        if ends[0] == ends[1] && fraction.is_none() {
            let denial = self.equated(&mut state, denial, k, &ends[0].expr())?;
            return self.refute(state, denial);
        }
        let cut = Rational::from(fraction.cloned().unwrap_or_else(|| ends[0].midpoint(&ends[1])).floor());
        self.split(state, &k.compare(Relation::AtMost, &cut.expr()).ok()?, |this, state, _| {
            let narrower = this.integers(&state, denial).into_iter().find(|own| own.0 == *k)?;
            this.by_values_of(state, denial, &narrower)
        })
    }

    /// Takes apart a choice at an end of its range, where its neighbour is out of range; or a state at zero.
    fn by_an_edge(&mut self, mut state: State, denial: &Denial) -> Option<Proof> {
        let narrow =
            self.integers(&state, denial).into_iter().find(|(_, [low, high])| high - low <= FEW.into());
        if let Some(narrow) = narrow {
            return self.by_values_of(state, denial, &narrow);
        }
        let mut edges = Vec::new();
        for Choice { point, ends } in &denial.choices {
            edges.extend(ends.iter().rev().flatten().map(|end| (point.clone(), end.clone())));
        }
        let calls = calls_in(&denial.gap);
        let states =
            variables_in(calls.iter().flat_map(|call| parts(call).split_last().map_or(&[][..], |own| own.1)));
        edges.extend(states.iter().map(|own| (Expr::variable(own), number(0))));
        let (k, end, inside) = edges.into_iter().find_map(|(k, end)| {
            let variable =
                variables_in([&k]).pop().filter(|own| own.sort == Sort::Int && Expr::variable(own) == k)?;
            (end.sort() == Sort::Int && denial.gap.mentions(&variable)).then_some(())?;
            let mut holds = |relation| self.linearly(&mut state, &k.compare(relation, &end).ok()?);
            let sides = [(Relation::AtMost, Relation::Less), (Relation::AtLeast, Relation::Greater)];
            let (_, strict) = sides
                .into_iter()
                .find(|(weak, strict)| holds(*weak).is_some() && holds(*strict).is_none())?;
            Some((k.clone(), end.clone(), k.compare(strict, &end).ok()?))
        })?;
        self.split(state, &inside, |this, mut state, is_inside| {
            let denial = if is_inside { denial.clone() } else { this.equated(&mut state, denial, &k, &end)? };
            this.refute(state, denial)
        })
    }

    /// A contradiction. Cases that do not depend on the program come first, since they rewrite its states.
    pub(super) fn refute(&mut self, mut state: State, mut denial: Denial) -> Option<Proof> {
        self.tactic.refuter.in_time()?;
        while let Some(simpler) = self.simplified(&mut state, &denial) {
            denial = simpler;
            self.tactic.refuter.in_time()?;
        }
        let kinks = found_in(&denial.gap, &|part| Kink::of(part).is_some());
        if has_choice(&denial.gap) {
            let outside = kinks.iter().find(|own| !has_choice(own)).cloned();
            if let Some(kink) = outside.or_else(|| self.kink_in_facts(&state)) {
                return self.by_sides_of(state, &denial, &kink);
            }
            let widest = Rational::from(if self.table.is_being_filled { 1000 } else { 1 });
            let narrow =
                self.integers(&state, &denial).into_iter().find(|(_, [low, high])| high - low <= widest);
            if let Some(narrow) = narrow {
                return self.by_values_of(state, &denial, &narrow);
            }
        }
        let sets = self.suprema_in(&mut state, &denial);
        if let Some(weighted) = sets.iter().find(|own| own.is_to_be_bounded()) {
            return self.for_every_choice(state, &denial, weighted);
        }
        // Inside a supremum that is still to be chosen, a maximum of earlier values is the same for each choice.
        if let Some(kink) =
            kinks.iter().find(|own| has_choice(own) && (sets.is_empty() || !has(own, &is_supremum)))
        {
            return self.by_sides_of(state, &denial, kink);
        }
        let last = Denial { may_split: false, ..denial.clone() };
        let proof = match sets.first() {
            Some(weighted) => self.by_some_choice(state.inner(), &last, weighted),
            None => self.by_laws(state.inner(), &last),
        };
        let proof = proof.or_else(|| denial.may_split.then(|| self.by_an_edge(state.inner(), &denial))?)?;
        Some(state.then(proof))
    }
}
