//! Learns the definitions of atoms: quotients, roots, derivatives, and sums and recurrences of known length.

use super::state::{State, sides};
use super::{Stuck, Tactic};
use crate::Algebra;
use crate::refute::{Effort, Row};
use oneprice_kernel::{Axiom, Body, Expr, Op, Relation, Rule, Sort, Variable};
use std::collections::BTreeSet;

/// Sums and recurrences up to this long are written out without a hint.
const SHORT: i64 = 12;

fn atoms_of(rows: &[Row]) -> BTreeSet<u32> {
    rows.iter().flat_map(|row| row.value.variables()).collect()
}

impl Tactic<'_> {
    pub(super) fn can_unfold(&self, state: &State) -> bool {
        let is_defined =
            |atom: &u32| {
                self.refuter.atoms.term(*atom).and_then(Expr::operation).is_some_and(|(op, parts)| {
                    *op != Op::Apply && !crate::terms::is_transcendental(op, parts)
                })
            };
        atoms_of(&state.rows).iter().any(|atom| !state.unfolded.contains(atom) && is_defined(atom))
    }

    /// Unfolds the atoms of the goal, and then of the facts.
    pub(super) fn unfold_atoms(
        &mut self,
        state: &mut State,
        goal: &Row,
        effort: Effort,
    ) -> Result<(), Stuck> {
        for atom in goal.value.variables().into_iter().chain(atoms_of(&state.rows)) {
            self.unfold_atom(state, atom, effort)?;
        }
        // What makes a denominator or a root defined may be a fact that was itself not unfolded yet.
        for atom in std::mem::take(&mut state.postponed) {
            state.unfolded.retain(|known| *known != atom);
            self.unfold_atom(state, atom, effort)?;
        }
        Ok(())
    }

    fn unfold_within(&mut self, state: &mut State, term: &Expr, effort: Effort) -> Result<(), Stuck> {
        let atoms = self.refuter.atoms.polynomial(term)?.variables();
        atoms.into_iter().try_for_each(|atom| self.unfold_atom(state, atom, effort))
    }

    fn is_short(&mut self, length: &Expr) -> Result<bool, Stuck> {
        Ok(self.refuter.atoms.polynomial(length)?.as_constant().is_some_and(|length| length <= SHORT.into()))
    }

    fn unfold_atom(&mut self, state: &mut State, atom: u32, effort: Effort) -> Result<(), Stuck> {
        let term = self.refuter.atoms.term(atom).cloned().filter(|_| !state.unfolded.contains(&atom));
        let Some((term, (op, parts))) = term.as_ref().and_then(|term| Some((term, term.operation()?))) else {
            return Ok(());
        };
        state.unfolded.push(atom);
        self.refuter.in_time().ok_or_else(|| self.stuck("ran out of time"))?;
        let (zero, before) = (Expr::natural(0), state.rows.len());
        let wanted = match op {
            Op::Div | Op::Sqrt => {
                parts.iter().try_for_each(|part| self.unfold_within(state, part, effort))?;
                true
            }
            Op::Derivative => self.unfold_within(state, &parts[0].at(&parts[1])?, effort).map(|()| true)?,
            Op::Sum | Op::Product => self.is_short(&parts[1].minus(&parts[0])?)?,
            Op::Call(definition)
                if matches!(definition.body, Body::Recurrence { .. } | Body::Recursion { .. }) =>
            {
                self.is_short(&parts[parts.len() - 1])?
            }
            _ => false,
        };
        if !wanted {
            return Ok(());
        }
        // A known sign lets the refuter clear the denominator with no case split.
        let positive = *op == Op::Div
            && self.attempt(state, &parts[1].compare(Relation::Greater, &zero)?, Effort::Algebraic);
        let below = if positive { self.refuter.atoms.polynomial(&parts[1]).ok() } else { None };
        if let Some(below) = below.filter(|below| {
            state.rows[..before].iter().all(|row| !row.is_inequality() || *row.value != *below)
        }) {
            self.refuter.implied.push(below.into());
        }
        if *op == Op::Div && !positive {
            self.attempt(state, &parts[1].compare(Relation::Less, &zero)?, Effort::Algebraic);
        }
        if self.unfold(state, term, effort).is_err() {
            state.postponed.push(atom);
            return Ok(());
        }
        if *op == Op::Sqrt
            && self.attempt(state, &parts[0].compare(Relation::Greater, &zero)?, Effort::Algebraic)
        {
            self.attempt(state, &term.compare(Relation::Greater, &zero)?, Effort::Algebraic);
        }
        if positive {
            for relation in [Relation::Greater, Relation::AtLeast] {
                if self.attempt(&mut state.inner(), &parts[0].compare(relation, &zero)?, Effort::Linear) {
                    self.attempt(state, &term.compare(relation, &zero)?, Effort::Algebraic);
                    break;
                }
            }
        }
        atoms_of(&state.rows[before..]).into_iter().try_for_each(|atom| self.unfold_atom(state, atom, effort))
    }

    /// Learns the clause of the term's definition that applies.
    pub(super) fn unfold(&mut self, state: &mut State, term: &Expr, effort: Effort) -> Result<(), Stuck> {
        let (label, formula) = self.axiom(state, Axiom::Unfold, vec![term.clone()])?;
        let Some((Op::And, clauses)) = formula.operation() else {
            return self.in_isolation(state, |this, state| this.detach(state, &(label, formula), effort));
        };
        for (index, clause) in clauses.iter().enumerate() {
            let part = self.refuter.push(&mut state.steps, Rule::Part(label.clone(), index));
            if self.detach(state, &(part, clause.clone()), Effort::Linear).is_ok() {
                return Ok(());
            }
        }
        Err(self.no_proof(&sides(&clauses[1])?[0]))
    }

    /// Runs a side proof with every atom that the facts have counted as unfolded: otherwise each such proof
    /// would start on all the others.
    fn in_isolation<T>(&mut self, state: &mut State, run: impl FnOnce(&mut Self, &mut State) -> T) -> T {
        let (unfolded, pending) = (state.unfolded.len(), std::mem::take(&mut state.pending));
        let postponed = std::mem::take(&mut state.postponed);
        state.unfolded.extend(atoms_of(&state.rows));
        let result = run(self, state);
        state.unfolded.truncate(unfolded);
        state.postponed = postponed;
        state.pending.splice(..0, pending);
        result
    }

    /// Learns `formula` if it can be proved.
    pub(super) fn attempt(&mut self, state: &mut State, formula: &Expr, effort: Effort) -> bool {
        self.in_isolation(state, |this, state| {
            let proof = this.prove(state.inner(), formula.clone(), None, effort);
            proof.and_then(|proof| this.add(state, Rule::Have(formula.clone(), proof), formula)).is_ok()
        })
    }

    /// Equates atoms that differ in one argument only, where those arguments are equal by linear arithmetic.
    pub(super) fn equate_atoms(&mut self, state: &mut State) -> Result<(), Stuck> {
        let terms: Vec<_> = atoms_of(&state.rows)
            .into_iter()
            .filter_map(|atom| self.refuter.atoms.term(atom).cloned())
            .collect();
        for (left, right) in terms
            .iter()
            .enumerate()
            .flat_map(|(index, left)| terms[..index].iter().map(move |right| (left, right)))
        {
            let (Some((op, own)), Some((other_op, others))) = (left.operation(), right.operation()) else {
                continue;
            };
            if op != other_op || own.len() != others.len() {
                continue;
            }
            let mut differing = Vec::new();
            for (place, (a, b)) in own.iter().zip(others).enumerate() {
                let difference = &self.refuter.atoms.polynomial(a)? - &self.refuter.atoms.polynomial(b)?;
                differing.extend((!difference.is_zero()).then_some((place, difference.degree() > 0)));
            }
            let [(place, true)] = differing[..] else { continue };
            let (a, b) = (&own[place], &others[place]);
            if a.expect(Sort::Real).is_ok()
                && self.attempt(state, &a.compare(Relation::Equal, b)?, Effort::Linear)
            {
                let hole = hole(left, a, b);
                let mut arguments = own.to_vec();
                arguments[place] = Expr::variable(&hole);
                self.rewrite(state, &Expr::new(op.clone(), arguments)?.bind(&hole)?, a, b)?;
            }
        }
        Ok(())
    }

    /// Learns that `context` is the same at `a` and at `b`.
    pub(super) fn rewrite(
        &mut self,
        state: &mut State,
        context: &Expr,
        a: &Expr,
        b: &Expr,
    ) -> Result<(), Stuck> {
        let implication = self.axiom(state, Axiom::Rewrite, vec![context.clone(), a.clone(), b.clone()])?;
        self.detach(state, &implication, Effort::Full)
    }
}

/// A variable that can stand for `a` or `b` in `term`.
pub(super) fn hole(term: &Expr, a: &Expr, b: &Expr) -> Variable {
    let mut name = String::from("hole");
    while term.find_variable(&|variable| *variable.name == *name).is_some() {
        name.push('_');
    }
    Variable {
        name: name.into(),
        sort: if (a.sort(), b.sort()) == (Sort::Int, Sort::Int) { Sort::Int } else { Sort::Real },
    }
}
