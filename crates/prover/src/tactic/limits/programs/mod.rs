//! Suprema that have no closed form, and dynamic programs. `docs/dynamic-programs.md` describes the methods.

mod bounded;
mod choices;
mod denial;
mod induction;
mod laws;
mod suprema;
mod tabulate;
mod terms;
mod whole;

use super::super::Tactic;
use super::super::sample::Samples;
use super::super::state::{State, sides};
use super::super::table::{Outcome, Task};
use super::extreme::Set;
use super::shape::bounded_set;
use crate::Algebra;
use crate::refute::{Effort, Row, absurd, unlabelled};
use crate::terms::{has, is, is_abs, is_closed, parts, subterms};
use oneprice_kernel::{Expr, Name, Op, Proof, Relation, Rule, Sign, Sort, Variable, evaluate};
use terms::{has_choice, is_program, is_supremum};

/// The share of the time that is left which one side goal may take.
const SIDE_SHARE: f64 = 0.3;
const SAMPLES: usize = 32;
/// Of the intervals that are tried on a side goal with no variables.
const BITS: u32 = 96;
const MOST_WORK: u64 = 1_000_000;

type Fact = (Name, Expr);

/// Which values of a program a goal is to be written in terms of earlier ones.
#[derive(Clone)]
enum Unfolding {
    None,
    /// Those with the highest index.
    Latest,
    /// Those whose index has this variable.
    Moving(Variable),
}

struct Programs<'t, 'a> {
    tactic: &'t mut Tactic<'a>,
    /// Facts about a program, which are taken at the states that a goal speaks of. An induction hypothesis is one.
    laws: Vec<Fact>,
    table: tabulate::Table,
}

fn label_of(label: &Name) -> Expr {
    Expr::variable(&Variable { name: label.clone(), sort: Sort::Real })
}

fn exact(label: &Name) -> Proof {
    vec![unlabelled(Rule::Exact(label.clone()))]
}

fn are_comparisons(goal: &Expr) -> bool {
    Sign::of_comparison(goal).is_ok() || (is(goal, &Op::And) && parts(goal).iter().all(are_comparisons))
}

/// Whether it has a value that floating point cannot give, so that no best point can be guessed.
fn has_unknowns(term: &Expr) -> bool {
    has(term, &|op, parts| *op == Op::Apply || is_program(op, parts))
}

fn has_supremum_in_step(op: &Op, parts: &[Expr]) -> bool {
    let Op::Call(own) = op else { return false };
    is_program(op, parts) && own.bodies().iter().any(|body| has(body, &is_supremum))
}

impl<'a> Tactic<'a> {
    fn by_programs(
        &mut self,
        state: &mut State,
        share: f64,
        method: impl FnOnce(&mut Programs<'_, 'a>, State) -> Option<Proof>,
    ) -> Option<Proof> {
        let had_hints = std::mem::take(&mut self.has_hints);
        self.is_in_limits = true;
        let laws = state.facts.iter().filter(|fact| is(&fact.1, &Op::Forall) && has(&fact.1, &is_program));
        let laws = laws.cloned().collect();
        let proof = self.within_share(share, |tactic| {
            method(&mut Programs { tactic, laws, table: Default::default() }, state.inner())
        });
        (self.is_in_limits, self.has_hints) = (false, had_hints);
        proof
    }

    /// The methods for limits look for the value of a supremum. These come first where there is none to find.
    pub(in super::super) fn by_limits_or_suprema(&mut self, state: &mut State, task: &Task) -> Outcome {
        let goal = task.goal;
        let is_open = !self.is_in_limits && state.witnesses.is_empty() && self.fallback.is_none();
        let set = bounded_set(goal).as_ref().and_then(Set::closed);
        let is_wanted = set.is_some() || (are_comparisons(goal) && has_choice(goal));
        if !is_open || !is_wanted || self.citable("finite-maximum-attained").is_none() {
            return self.by_limits(state, task);
        }
        let sets = subterms([goal], is_supremum);
        let has_hard_program = has(goal, &has_supremum_in_step);
        let goes_first = match &set {
            Some(set) => {
                has_unknowns(&set.whole) || (set.own.variable.sort == Sort::Int && set.is_closed_range())
            }
            None if has_hard_program => true,
            None if self.has_hints => sets.iter().any(|own| Set::closed(own).is_some() && has_unknowns(own)),
            // Intervals work out a maximum or a minimum faster.
            None if sets.is_empty() && is_closed(goal) && !is(goal, &Op::Compare(Relation::Equal)) => false,
            None => has(goal, &is_program) || sets.iter().any(has_unknowns),
        };
        // Time is kept for the other methods, where they too may prove the goal or its parts.
        let has_rivals = (is(goal, &Op::And) && !is_closed(goal)) || (sets.is_empty() && !has_hard_program);
        let share = if set.is_none() && has_rivals { 0.4 } else { 0.9 };
        let run = |this: &mut Self, state: &mut State| {
            this.refuter.start("bounds on suprema, and induction over the stages of a dynamic program")?;
            this.by_programs(state, share, |programs, mut state| match &set {
                Some(set) => programs.existence(&mut state, set).map(|proof| state.then(proof)),
                None => programs.decide(state, goal),
            })
        };
        if goes_first {
            let proof = self.by_linear_arithmetic_if_comparison(state, task)?.or_else(|| run(self, state));
            return proof.map_or_else(|| self.by_limits(state, task), |proof| Ok(Some(proof)));
        }
        let is_next =
            set.is_some() || (!is(goal, &Op::And) && sets.iter().any(|own| Set::closed(own).is_some()));
        match self.by_limits(state, task) {
            Ok(Some(proof)) => Ok(Some(proof)),
            failure if is_next => run(self, state).map_or(failure, |proof| Ok(Some(proof))),
            failure => failure,
        }
    }

    fn by_linear_arithmetic_if_comparison(&mut self, state: &mut State, task: &Task) -> Outcome {
        if Sign::of_comparison(task.goal).is_ok() { self.by_linear_arithmetic(state, task) } else { Ok(None) }
    }
}

impl Programs<'_, '_> {
    fn push(&mut self, state: &mut State, rule: Rule) -> Name {
        self.tactic.refuter.push(&mut state.steps, rule)
    }

    fn within<T>(&mut self, share: f64, method: impl FnOnce(&mut Self) -> T) -> T {
        let whole = self.tactic.narrow_budget(share);
        let result = method(self);
        self.tactic.refuter.budget = whole;
        result
    }

    fn linearly(&mut self, state: &mut State, formula: &Expr) -> Option<Proof> {
        self.tactic
            .prove(State { pending: vec![], ..state.inner() }, formula.clone(), None, Effort::Linear)
            .ok()
    }

    /// Proves a comparison whose difference `reason` expands to.
    fn by_combination(&mut self, state: &State, reason: &Expr) -> Option<Proof> {
        let mut inner = state.bare();
        let denial = label_of(&self.push(&mut inner, Rule::Deny));
        Some(inner.then(absurd(denial.plus(reason).ok()?)))
    }

    fn is_about_choices(&self, row: &Row) -> bool {
        row.value
            .variables()
            .into_iter()
            .any(|atom| self.tactic.refuter.atoms.term(atom).is_some_and(has_choice))
    }

    /// What is known apart from programs and suprema.
    fn without_choices(&self, state: &mut State) -> State {
        let mut state = state.inner();
        state.facts.retain(|fact| !has_choice(&fact.1));
        state.pending.retain(|fact| !has_choice(&fact.1));
        state.rows.retain(|row| !self.is_about_choices(row));
        state
    }

    fn samples(&self, state: &State) -> Samples {
        let facts = state.facts.iter().map(|fact| &fact.1);
        let plain = facts.filter(|fact| !has_choice(fact) && !is(fact, &Op::And) && !is(fact, &Op::Exists));
        Samples::new(&state.scope, &Vec::from_iter(plain.cloned()), SAMPLES)
    }

    /// A formula with no program or supremum, by the other methods.
    fn by_other_methods(&mut self, state: &mut State, formula: &Expr) -> Option<Proof> {
        if is_closed(formula) && evaluate(formula, BITS, 0, MOST_WORK).is_ok() {
            return Some(vec![unlabelled(Rule::Evaluate { bits: BITS, halvings: 0 })]);
        }
        let mut state = self.without_choices(state);
        self.tactic.is_in_limits = false;
        let is_algebraic = !crate::is_analytic(formula) || has(formula, &is_abs);
        let efforts = [Effort::Linear, Effort::Algebraic, Effort::Full];
        let proof =
            efforts.into_iter().filter(|own| is_algebraic || *own != Effort::Algebraic).find_map(|effort| {
                self.tactic
                    .within_share(SIDE_SHARE, |tactic| {
                        tactic.prove(state.inner(), formula.clone(), None, effort)
                    })
                    .ok()
            });
        self.tactic.is_in_limits = true;
        proof
    }

    /// A side goal. It gets no induction of its own.
    fn show(&mut self, state: &mut State, formula: &Expr) -> Option<Proof> {
        self.linearly(state, formula).or_else(|| match has_choice(formula) {
            true => self.establish(state.inner(), formula, &Unfolding::None),
            false if self.samples(state).refutes(formula) => None,
            false => self.by_other_methods(state, formula),
        })
    }

    fn have(&mut self, state: &mut State, formula: &Expr) -> Option<Name> {
        let proof = self.show(state, formula)?;
        Some(self.push(state, Rule::Have(formula.clone(), proof)))
    }

    /// The conclusion of a lemma at `values`, once its hypotheses are shown. The state does not learn it.
    fn cite(&mut self, state: &mut State, id: &str, values: &[&Expr]) -> Option<Fact> {
        let (id, claim) = self.tactic.citable(id)?;
        let lemma = (self.push(state, Rule::Use(id)), claim.statement().ok()?);
        self.instance(state, &lemma, values, Self::show)
    }

    /// A fact at `values`. If it then has a premise, `prove` shows it.
    fn instance(
        &mut self,
        state: &mut State,
        (label, formula): &Fact,
        values: &[&Expr],
        prove: impl FnOnce(&mut Self, &mut State, &Expr) -> Option<Proof>,
    ) -> Option<Fact> {
        let values = Vec::from_iter(values.iter().map(|value| (*value).clone()));
        let formula = super::super::state::instance(formula, &values).ok()?;
        let label = if values.is_empty() {
            label.clone()
        } else {
            self.push(state, Rule::Instance(label.clone(), values))
        };
        let Ok([premise, conclusion]) = sides(&formula) else { return Some((label, formula)) };
        let proof = prove(self, state, premise)?;
        Some((self.push(state, Rule::Detach(label, proof)), conclusion.clone()))
    }

    fn part(&mut self, state: &mut State, (label, formula): &Fact, place: usize) -> Option<Fact> {
        Some((self.push(state, Rule::Part(label.clone(), place)), parts(formula).get(place)?.clone()))
    }

    /// A new variable for a fact with `exists`, and what is known of it.
    fn obtain(&mut self, state: &mut State, (label, formula): &Fact) -> Option<(Expr, Fact)> {
        let property = parts(formula).first()?;
        let variable = state.declare(property.binder()?);
        let value = Expr::variable(&variable);
        Some((
            value.clone(),
            (self.push(state, Rule::Obtain(label.clone(), variable)), property.at(&value).ok()?),
        ))
    }

    /// Introduces the variable of a goal with `forall`.
    fn fix(&mut self, state: &mut State, binder: &Variable) -> Expr {
        let variable = state.declare(binder);
        state.steps.push(unlabelled(Rule::Fix(variable.clone())));
        Expr::variable(&variable)
    }

    fn learn(&mut self, state: &mut State, (label, formula): &Fact) -> Option<()> {
        self.tactic.learn(state, label, formula).ok()
    }

    /// Introduces the leading variables and premises of a goal, and gives the rest.
    fn introduce(&mut self, state: &mut State, goal: &Expr) -> Option<Expr> {
        let rest = match goal.operation()? {
            (Op::Forall, [property]) => property.at(&self.fix(state, property.binder()?)).ok()?,
            (Op::Implies, [premise, rest]) => {
                self.tactic.add(state, Rule::Assume, premise).ok().map(|()| rest.clone())?
            }
            _ => return Some(goal.clone()),
        };
        self.introduce(state, &rest)
    }

    /// A proof of comparisons, which may stand under `forall` and `implies`.
    fn establish(&mut self, mut state: State, goal: &Expr, unfolding: &Unfolding) -> Option<Proof> {
        let goal = self.introduce(&mut state, goal)?;
        if let Some(impossible) = self.tactic.refuter.refute(&state.rows, Effort::Linear) {
            return Some(state.then(impossible));
        }
        let mut through = |relations: &[Relation], [left, right]: [&Expr; 2]| {
            let mut state = state.inner();
            for relation in relations {
                let side = left.compare(*relation, right).ok()?;
                let proof = self.establish(state.inner(), &side, unfolding)?;
                self.tactic.add(&mut state, Rule::Have(side.clone(), proof), &side).ok()?;
            }
            self.linearly(&mut state, &goal).map(|proof| state.then(proof))
        };
        let rest = match goal.operation()? {
            (Op::Compare(Relation::Equal), [a, b]) => {
                through(&[Relation::AtMost, Relation::AtLeast], [a, b])?
            }
            (Op::Compare(Relation::Unequal), [a, b]) => {
                through(&[Relation::Less], [a, b]).or_else(|| through(&[Relation::Greater], [a, b]))?
            }
            (Op::Compare(_), _) => self.inequality(state.inner(), &goal, unfolding)?,
            (Op::And, all) => {
                let proofs = all.iter().map(|part| self.establish(state.inner(), part, unfolding));
                vec![unlabelled(Rule::Parts(proofs.collect::<Option<_>>()?))]
            }
            _ => return None,
        };
        Some(state.then(rest))
    }
}
