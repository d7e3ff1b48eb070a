//! Induction over the stages of a program, for all its states at once.

use super::super::super::state::{State, instance, sides};
use super::super::constants::plain_points;
use super::terms::{calls_in, definition_of, has_choice, index_of, is_program, plain, state_places};
use super::{Programs, Unfolding, exact};
use crate::refute::unlabelled;
use crate::sampling::{self, Ball, Machine, Truth};
use crate::terms::{fill, has, is, number, parts, variables_in};
use crate::{Algebra, Rational};
use oneprice_kernel::{Axiom, Body, Expr, Op, Proof, Relation, Rule, Sign, Sort, Variable};

/// Of the time that is left, for one attempt at the goal and for one conjecture.
const GOAL_SHARE: f64 = 0.35;
const CONJECTURE_SHARE: f64 = 0.15;
/// A conjecture is looked at in these states, at the first stages.
const STATES: [f64; 7] = [0.0, 1.0, 2.0, 3.0, -1.0, 0.5, -2.0];
const STAGES: [f64; 4] = [0.0, 1.0, 2.0, 3.0];
const MOST_WORK: u64 = 400_000;

/// A property that many value functions have, and that a proof of another may need.
struct Conjecture {
    /// The stage is the last.
    variables: Vec<Variable>,
    formula: Expr,
}

/// The sign of the program, its value with no stock, and that it is monotone and concave or convex.
fn conjectures(state: &State, call: &Expr) -> Option<Vec<Vec<Conjecture>>> {
    let (definition, mut names) = (definition_of(call)?, state.bare());
    let (places, last) = (state_places(definition), definition.parameters.len() - 1);
    let (mut arguments, mut variables) = (parts(call).to_vec(), Vec::new());
    for place in places.iter().chain([&last]) {
        variables.push(names.declare(&definition.parameters[*place]));
        arguments[*place] = Expr::variable(variables.last()?);
    }
    let given = if let Body::Recursion { given, .. } = &definition.body { &given[..] } else { &[] };
    let with = |place: usize, value: Expr| [&arguments[..place], &[value], &arguments[place + 1..]].concat();
    let ahead = |place: usize, step: i64| Some(with(place, arguments[place].plus(&number(step)).ok()?));
    let other = names.declare(&Variable { name: "larger".into(), sort: Sort::Real });
    // Each row has alternatives, the calls that they speak of, and a further premise.
    let mut rows = vec![(vec!["a >= 0", "a <= 0"], vec![arguments.clone()], None)];
    for place in &places {
        rows.push((vec!["a = 0"], vec![with(*place, number(0))], None));
        rows.push(if arguments[*place].sort() == Sort::Int {
            (vec!["a <= b", "a >= b"], vec![arguments.clone(), ahead(*place, 1)?], None)
        } else {
            let order = arguments[*place].compare(Relation::AtMost, &Expr::variable(&other)).ok();
            (vec!["a <= b", "a >= b"], vec![arguments.clone(), with(*place, Expr::variable(&other))], order)
        });
    }
    rows.push((vec!["a <= b", "a >= b"], vec![arguments.clone(), ahead(last, 1)?], None));
    for place in &places {
        let three = vec![arguments.clone(), ahead(*place, 1)?, ahead(*place, 2)?];
        rows.push((vec!["a + c <= 2*b", "a + c >= 2*b"], three, None));
    }
    let is_natural = |own: &Expr| own.compare(Relation::AtLeast, &number(0)).ok();
    let mut found = Vec::new();
    for (forms, calls, order) in rows {
        let mut premises = Vec::from_iter(is_natural(&arguments[last]).into_iter().chain(order));
        for own in &calls {
            premises
                .extend(given.iter().filter_map(|given| given.substitute(&definition.parameters, own).ok()));
        }
        let stocks = places.iter().filter_map(|place| is_natural(&calls[0][*place]));
        let domains = [premises.clone(), premises.into_iter().chain(stocks).collect()];
        let calls = calls
            .into_iter()
            .map(|own| Expr::new(Op::Call(definition.clone()), own).ok())
            .collect::<Option<Vec<_>>>()?;
        let mut alternatives = Vec::new();
        for (form, premises) in forms.iter().flat_map(|form| {
            domains[..1 + usize::from(given.is_empty() && !places.is_empty())]
                .iter()
                .map(move |own| (form, own))
        }) {
            let formula = Expr::new(Op::And, &premises[..])
                .ok()?
                .implies(fill(form, &Vec::from_iter(&calls)).ok()?)
                .ok()?;
            let variables =
                [&other].into_iter().chain(&variables).filter(|own| formula.mentions(own)).cloned().collect();
            alternatives.push(Conjecture { variables, formula });
        }
        found.push(alternatives);
    }
    Some(found)
}

impl Conjecture {
    /// Whether floating point finds it false at no small state.
    fn is_plausible(&self, state: &State) -> bool {
        let numbers = Vec::from_iter(state.scope.iter().filter(|own| sampling::is_number(own.sort)).cloned());
        let facts =
            Vec::from_iter(state.facts.iter().map(|fact| fact.1.clone()).filter(|own| !has_choice(own)));
        let mut machine = Machine::new(&[]);
        machine.most_work = MOST_WORK;
        let Some(code) = machine.compile(&self.formula, &[&numbers[..], &self.variables].concat()) else {
            return true;
        };
        let mut points = Vec::from_iter(
            plain_points(&numbers, &facts, 3)
                .iter()
                .map(|point| Vec::from_iter(point.iter().map(|own| sampling::value(&own.1)))),
        );
        for (place, variable) in self.variables.iter().enumerate() {
            let values = if place + 1 == self.variables.len() { &STAGES[..] } else { &STATES[..] };
            let values = values.iter().filter(|own| variable.sort == Sort::Real || own.fract() == 0.0);
            points = values
                .flat_map(|value| points.iter().map(|point| [&point[..], &[Ball::new(*value)]].concat()))
                .take(2000)
                .collect();
        }
        points.iter().all(|point| machine.read(&code, point).truth != Truth::False)
    }
}

impl Programs<'_, '_> {
    /// By the goal alone, and then with each property of its programs that can be proved on the way.
    pub(super) fn decide(&mut self, mut state: State, goal: &Expr) -> Option<Proof> {
        if !has(goal, &is_program) {
            return self.establish(state, goal, &Unfolding::None);
        }
        let mut calls = calls_in(&plain(goal)?);
        if calls.iter().all(crate::terms::is_closed) {
            return self.establish(state, goal, &Unfolding::None);
        }
        if let Some(proof) = self.attempt(&mut state, goal) {
            return Some(proof);
        }
        calls.dedup_by(|a, b| definition_of(a) == definition_of(b));
        for alternatives in
            Vec::from_iter(calls.iter().filter_map(|call| conjectures(&state, call)).flatten())
        {
            let law = alternatives.iter().find_map(|own| {
                own.is_plausible(&state).then_some(())?;
                let (formula, mut inner) =
                    (own.formula.quantify(&Op::Forall, &own.variables).ok()?, state.inner());
                let rest = self.introduce(&mut inner, &formula)?;
                let proof = self.within(CONJECTURE_SHARE, |this| this.by_induction(&mut inner, &rest))?;
                Some((self.push(&mut state, Rule::Have(formula.clone(), inner.then(proof))), formula))
            });
            if let Some(law) = law {
                self.laws.push(law);
                if let Some(proof) = self.attempt(&mut state, goal) {
                    return Some(state.then(proof));
                }
            }
        }
        None
    }

    fn attempt(&mut self, state: &mut State, goal: &Expr) -> Option<Proof> {
        let directly = |this: &mut Self, state: &mut State, unfolding| {
            this.within(GOAL_SHARE, |this| this.establish(state.inner(), goal, &unfolding))
        };
        directly(self, state, Unfolding::None)
            .or_else(|| self.within(GOAL_SHARE, |this| this.by_induction(state, goal)))
            .or_else(|| directly(self, state, Unfolding::Latest))
    }

    /// The lower bounds that the facts give `n`: any that has other variables, and then the greatest number.
    fn starts(&mut self, state: &State, n: &Expr, states: &[Variable]) -> Vec<Expr> {
        let atoms = &mut self.tactic.refuter.atoms;
        let Ok(own) = atoms.polynomial(n) else { return vec![] };
        let rests =
            state.rows.iter().filter(|row| row.sign == Sign::NonNegative).map(|row| &own - &*row.value);
        let rests = Vec::from_iter(rests.filter(|rest| rest.variables().is_disjoint(&own.variables())));
        let least = rests.iter().filter_map(Rational::of_constant).max().unwrap_or(0.into());
        let others = rests.iter().filter(|rest| rest.degree() > 0).filter_map(|rest| atoms.write(rest).ok());
        let starts =
            others.filter(|start| !states.iter().any(|own| start.mentions(own))).chain([least.expr()]);
        starts.filter(|start| start.sort() == Sort::Int).collect()
    }

    fn by_induction(&mut self, state: &mut State, goal: &Expr) -> Option<Proof> {
        let calls = calls_in(&plain(goal)?);
        let stages = variables_in(calls.iter().map(index_of));
        let arguments = calls.iter().flat_map(|call| {
            definition_of(call)
                .map_or(vec![], |own| state_places(own))
                .into_iter()
                .map(move |place| &parts(call)[place])
        });
        let mut states = variables_in(arguments);
        states.retain(|own| sampling::is_number(own.sort) && !stages.contains(own));
        let mut plans = Vec::new();
        for stage in stages.iter().filter(|own| own.sort == Sort::Int) {
            plans.extend(
                self.starts(state, &Expr::variable(stage), &states).into_iter().map(|start| (stage, start)),
            );
        }
        plans.sort_by_key(|plan| crate::terms::is_closed(&plan.1));
        plans.iter().find_map(|(stage, start)| self.induct(state.inner(), goal, (stage, start), &states))
    }

    fn induct(
        &mut self,
        mut state: State,
        goal: &Expr,
        (stage, start): (&Variable, &Expr),
        states: &[Variable],
    ) -> Option<Proof> {
        let n = Expr::variable(stage);
        let reached = self.linearly(&mut state, &n.compare(Relation::AtLeast, start).ok()?)?;
        let varies = |fact: &&Expr| states.iter().chain([stage]).any(|own| fact.mentions(own));
        let facts = state
            .facts
            .iter()
            .map(|fact| &fact.1)
            .filter(|own| Sign::of_comparison(own).is_ok() || is(own, &Op::Or));
        let premises = Vec::from_iter(facts.filter(varies).cloned());
        let claim = if premises.is_empty() {
            goal.clone()
        } else {
            Expr::new(Op::And, premises).ok()?.implies(goal.clone()).ok()?
        };
        let property = claim.quantify(&Op::Forall, states).ok()?.bind(stage).ok()?;
        let axiom = self.tactic.axiom(&mut state, Axiom::InductUp, vec![property, start.clone()]).ok()?;
        let each = self.instance(&mut state, &axiom, &[], |this, state, premise| {
            let [base, step] = parts(premise) else { return None };
            // What is known of the claim's own state would only burden the cases.
            let mut general = state.inner();
            general.facts.retain(|fact| !states.iter().any(|own| fact.1.mentions(own)));
            let base = this.establish(general.inner(), base, &Unfolding::None)?;
            let j = this.fix(&mut general, stage);
            let moving = Unfolding::Moving(general.scope.last()?.clone());
            let [is_reached, step] = sides(&instance(step, &[j]).ok()?).ok()?.clone();
            this.tactic.add(&mut general, Rule::Assume, &is_reached).ok()?;
            let [hypothesis, next] = sides(&step).ok()?;
            let label = this.push(&mut general, Rule::Assume);
            this.laws.push((label, hypothesis.clone()));
            let step =
                [moving, Unfolding::None].iter().find_map(|own| this.establish(general.inner(), next, own));
            this.laws.pop();
            Some(vec![unlabelled(Rule::Parts(vec![base, general.then(step?)]))])
        })?;
        let here = self.instance(&mut state, &each, &[&n], |_, _, _| Some(reached))?;
        let states = Vec::from_iter(states.iter().map(Expr::variable));
        let (label, _) = self.instance(&mut state, &here, &Vec::from_iter(&states), Self::linearly)?;
        Some(state.then(exact(&label)))
    }
}
