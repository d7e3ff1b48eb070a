//! Proves the premises and the steps that are more than one comparison.

use super::super::Tactic;
use super::context::{Context, Goal, Problem};
use crate::refute::{Effort, Row, unlabelled};
use crate::terms::parts;
use oneprice_kernel::{Axiom, Expr, Name, Op, Polynomial, Proof, Rule};

impl Tactic<'_> {
    /// A proof of a formula that may have `and`, `or`, `implies` and `forall`. The goal of `like` is ignored.
    pub(super) fn establish(
        &mut self,
        mut context: Context,
        formula: &Expr,
        like: &Problem,
    ) -> Option<Proof> {
        if let Some((label, _)) = context.state.facts.iter().find(|fact| fact.1 == *formula) {
            let exact = unlabelled(Rule::Exact(label.clone()));
            return Some(context.state.then(vec![exact]));
        }
        let rest = match formula.operation()? {
            (Op::Forall, [property]) => {
                let binder = property.binder()?;
                let variable = context.fix(binder.spelling(), binder.full_sort());
                return self.establish(context, &property.at(&variable).ok()?, like);
            }
            (Op::Implies, _) => {
                let conclusion = self.suppose_premise(&mut context, formula)?;
                match self.refuter.refute(&context.state.rows, Effort::Linear) {
                    Some(impossible) => impossible,
                    None => return self.establish(context, &conclusion, like),
                }
            }
            _ => self.establish_here(&mut context, formula, like)?,
        };
        Some(context.state.then(rest))
    }

    /// The same, with the steps that other proofs can use left in `context`.
    pub(super) fn establish_here(
        &mut self,
        context: &mut Context,
        formula: &Expr,
        like: &Problem,
    ) -> Option<Proof> {
        match formula.operation()? {
            (Op::Compare(_), _) => {
                let is_long = super::is_discrete(formula) && crate::terms::is_closed(formula);
                if let Some(proof) = is_long.then(|| super::super::analysis::plainly_true(formula)).flatten()
                {
                    return Some(proof);
                }
                let goal = self.goal_of(formula)?;
                let row = self.solve(context, &like.with_goal(goal))?;
                self.conclude(&row, formula)
            }
            (Op::And, all) => {
                let proofs = all.iter().map(|part| self.establish_here(context, part, like));
                Some(vec![unlabelled(Rule::Parts(proofs.collect::<Option<_>>()?))])
            }
            (Op::Or, all) => {
                self.prove(context.state.inner(), formula.clone(), None, Effort::Linear).ok().or_else(|| {
                    all.iter().enumerate().find_map(|(place, part)| {
                        Some(
                            [
                                vec![unlabelled(Rule::Choose(place))],
                                self.establish_here(context, part, like)?,
                            ]
                            .concat(),
                        )
                    })
                })
            }
            (Op::Forall | Op::Implies, _) => self.establish(context.inner(), formula, like),
            _ => None,
        }
    }

    /// The conclusion of a fact, with its premises proved by up to `credit`.
    pub(super) fn discharge(
        &mut self,
        context: &mut Context,
        (label, fact): (Name, Expr),
        credit: u32,
    ) -> Option<(Name, Expr)> {
        let Some((Op::Implies, [premise, conclusion])) = fact.operation() else { return Some((label, fact)) };
        let like = Problem::new(Goal::above_zero(Polynomial::integer(0), false), credit);
        let proof = self.establish_here(context, premise, &like)?;
        let label = self.step(context, Rule::Detach(label, proof));
        self.discharge(context, (label, conclusion.clone()), credit)
    }

    /// That `term` is the same with `new` for its variable as with `old`, from the row of `old - new`.
    pub(super) fn congruence(
        &mut self,
        context: &mut Context,
        function: Expr,
        [old, new]: [&Expr; 2],
        equation: &Row,
    ) -> Option<Row> {
        let (label, fact) =
            self.axiom(&mut context.state, Axiom::Rewrite, vec![function, old.clone(), new.clone()]).ok()?;
        let proof = self.conclude(equation, &parts(&fact)[0])?;
        let label = self.step(context, Rule::Detach(label, proof));
        self.row_of(&label, &parts(&fact)[1])
    }
}
