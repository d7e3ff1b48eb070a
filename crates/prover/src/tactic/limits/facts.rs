//! Cites the lemmas about sequences, and proves their hypotheses.

use super::super::Tactic;
use super::super::state::{State, instance, sides};
use super::order::Order;
use super::shape::{comparisons, eventual_body, expanded, minus};
use super::trend::Trend;
use crate::refute::{Effort, unlabelled};
use crate::terms::{parts, rational};
use oneprice_kernel::{Expr, Name, Op, Proof, Relation, Rule, Sign, Sort, Variable, side_conditions};
use rustc_hash::FxHashMap;

/// The share of the time that is left which one side goal may take.
const SIDE_SHARE: f64 = 0.3;
/// From here on ln(ln(n)) is defined and positive.
const LEAST_INDEX: u32 = 3;

/// A fact about one index that helps to show a formula there.
#[derive(Clone)]
pub(super) enum Support {
    Lemma(&'static str, Vec<Expr>),
    /// A fact `forall x: ...`, at this term.
    Instance((Name, Expr), Expr),
}

pub(super) fn lemma(id: &'static str, values: &[&Expr]) -> Support {
    Support::Lemma(id, values.iter().map(|value| (*value).clone()).collect())
}

/// The fact `start >= 1 and forall n >= start: ...`.
#[derive(Clone)]
pub(super) struct Eventual {
    start: Expr,
    label: Name,
    formula: Expr,
}

/// A proof under way about sequences, each of which is written as a term in one index.
pub(super) struct Asymptotics<'t, 'a> {
    pub tactic: &'t mut Tactic<'a>,
    pub state: State,
    pub index: Variable,
    pub n: Expr,
    /// Facts with quantifiers. They stay out of the state, where every side goal would instantiate them.
    pub held: FxHashMap<Expr, Name>,
    /// Comparisons of constants, which side goals may use.
    pub known: Vec<(Name, Expr)>,
    /// `None` also marks what is being worked out, which ends any cycle.
    pub orders: FxHashMap<Expr, Option<Order>>,
    pub trends: FxHashMap<Expr, Option<Trend>>,
    eventual_signs: FxHashMap<Expr, Option<Eventual>>,
    pub signs: FxHashMap<Expr, Option<i32>>,
    pub simplest: FxHashMap<Expr, Expr>,
    /// The remainder of Stirling's formula, for each argument of a factorial.
    pub remainders: FxHashMap<Expr, Expr>,
    pub samples: Option<Vec<Vec<(Variable, Expr)>>>,
    pub depth: usize,
}

impl<'t, 'a> Asymptotics<'t, 'a> {
    pub fn new(tactic: &'t mut Tactic<'a>, mut state: State) -> Self {
        let index = state.declare(&Variable { name: "index".into(), sort: Sort::Int });
        state.scope.pop();
        Self {
            tactic,
            state,
            n: Expr::variable(&index),
            index,
            held: FxHashMap::default(),
            known: vec![],
            orders: FxHashMap::default(),
            trends: FxHashMap::default(),
            eventual_signs: FxHashMap::default(),
            signs: FxHashMap::default(),
            simplest: FxHashMap::default(),
            remainders: FxHashMap::default(),
            samples: None,
            depth: 0,
        }
    }

    pub fn varies(&self, term: &Expr) -> bool {
        term.mentions(&self.index)
    }

    pub fn sequence(&self, term: &Expr) -> Option<Expr> {
        term.bind_as(&self.index, &"n".into()).ok()
    }

    /// `term` with `index` for the index.
    pub fn at(&self, term: &Expr, index: &Expr) -> Option<Expr> {
        term.substitute(std::slice::from_ref(&self.index), std::slice::from_ref(index)).ok()
    }

    pub fn push(&mut self, rule: Rule) -> Name {
        self.tactic.refuter.push(&mut self.state.steps, rule)
    }

    pub fn exact(&self, formula: &Expr) -> Option<Proof> {
        Some(vec![unlabelled(Rule::Exact(self.held.get(formula)?.clone()))])
    }

    pub fn hold(&mut self, formula: &Expr, proof: Proof) -> Name {
        let label = self.push(Rule::Have(formula.clone(), proof));
        self.held.insert(formula.clone(), label.clone());
        label
    }

    pub fn part(&mut self, (label, formula): &(Name, Expr), place: usize) -> Option<(Name, Expr)> {
        let (label, part) = (self.push(Rule::Part(label.clone(), place)), parts(formula).get(place)?.clone());
        self.held.insert(part.clone(), label.clone());
        Some((label, part))
    }

    /// A new variable for a fact with `exists`, and what is known of it.
    pub fn obtain(&mut self, (label, formula): &(Name, Expr)) -> Option<(Expr, (Name, Expr))> {
        let property = parts(formula).first()?;
        let name = format!("{}_{}", property.binder()?.name, self.state.scope.len()).into();
        let variable = self.state.declare(&Variable { name, sort: property.binder()?.sort });
        let value = Expr::variable(&variable);
        let (label, body) = (self.push(Rule::Obtain(label.clone(), variable)), property.at(&value).ok()?);
        self.held.insert(body.clone(), label.clone());
        Some((value, (label, body)))
    }

    /// A state for a side goal, which knows the facts about constants.
    pub fn inner(&mut self) -> Option<State> {
        let mut inner = self.state.inner();
        inner.witnesses.clear();
        for (label, fact) in &self.known {
            self.tactic.learn(&mut inner, label, fact).ok()?;
        }
        Some(inner)
    }

    /// By the ordinary search: linearly, then with every function as an unknown, and then by all methods.
    pub fn search(&mut self, mut state: State, goal: &Expr) -> Option<Proof> {
        self.tactic.refuter.in_time()?;
        let mut found = self.tactic.prove(state.inner(), goal.clone(), None, Effort::Linear).ok();
        let is_discrete = super::super::is_discrete(goal);
        let passes = if is_discrete {
            [(false, Effort::Full), (true, Effort::Algebraic)]
        } else {
            [(true, Effort::Algebraic), (false, Effort::Full)]
        };
        for (is_algebraic, effort) in passes {
            if found.is_none() {
                let before = std::mem::replace(&mut self.tactic.is_algebraic, is_algebraic);
                let attempt = |tactic: &mut Tactic| tactic.prove(state.inner(), goal.clone(), None, effort);
                found = self.tactic.within_share(SIDE_SHARE, attempt).ok();
                self.tactic.is_algebraic = before;
            }
        }
        Some(state.then(found?))
    }

    /// Proves a comparison of constants, and keeps it for later side goals.
    pub fn know(&mut self, formula: &Expr) -> Option<()> {
        if !self.held.contains_key(formula) {
            let proof = self.establish(formula)?;
            let label = self.hold(formula, proof);
            if parts(formula).iter().any(|side| rational(side).is_none()) {
                self.known.push((label, formula.clone()));
            }
        }
        Some(())
    }

    /// Holds a formula that follows linearly from `facts`.
    pub fn conclude(&mut self, formula: &Expr, facts: Vec<(Name, Expr)>) -> Option<(Name, Expr)> {
        let mut state = self.inner()?;
        facts.iter().try_for_each(|(label, fact)| self.tactic.learn(&mut state, label, fact).ok())?;
        let proof = self.tactic.prove(state, formula.clone(), None, Effort::Linear).ok()?;
        Some((self.hold(formula, proof), formula.clone()))
    }

    pub fn establish(&mut self, formula: &Expr) -> Option<Proof> {
        if !self.held.contains_key(formula)
            && let Some(body) = eventual_body(formula, &self.n)
        {
            self.eventually(&body, &[])?;
        }
        self.exact(formula).or_else(|| {
            let state = self.inner()?;
            self.search(state, formula)
        })
    }

    /// The conclusion of a lemma at `values`, once its hypotheses are shown.
    pub fn apply(&mut self, id: &str, values: &[&Expr]) -> Option<(Name, Expr)> {
        self.tactic.refuter.in_time()?;
        let (id, claim) = self.tactic.citable(id)?;
        let values = Vec::from_iter(values.iter().map(|value| (*value).clone()));
        let mut formula = instance(&claim.statement().ok()?, &values).ok()?;
        let mut label = self.push(Rule::Use(id));
        if !values.is_empty() {
            label = self.push(Rule::Instance(label, values));
        }
        if !claim.hypotheses.is_empty() {
            let [premise, conclusion] = sides(&formula).ok()?.clone();
            let proof = if claim.hypotheses.len() == 1 {
                self.establish(&premise)?
            } else {
                let proofs = parts(&premise).iter().map(|part| self.establish(part));
                vec![unlabelled(Rule::Parts(proofs.collect::<Option<_>>()?))]
            };
            (label, formula) = (self.push(Rule::Detach(label, proof)), conclusion);
        }
        self.held.insert(formula.clone(), label.clone());
        Some((label, formula))
    }

    /// That the term, or its negative, is positive from some index on.
    fn eventual_sign(&mut self, term: &Expr) -> Option<Eventual> {
        if let Some(known) = self.eventual_signs.get(term) {
            return known.clone();
        }
        self.eventual_signs.insert(term.clone(), None);
        let mut order = self.order(term)?;
        if self.sign(&order.coefficient).filter(|sign| *sign != 0)? < 0 {
            order = self.order(&minus(term)?)?;
        }
        let found = self.cite_order("order-gives-sign", &order, &[])?;
        let (start, (label, formula)) = self.obtain(&found)?;
        let eventual = Some(Eventual { start, label, formula });
        self.eventual_signs.insert(term.clone(), eventual.clone());
        eventual
    }

    /// Whether it is a line in the index that is positive from the least index on.
    fn is_plainly_positive(&self, term: &Expr) -> Option<bool> {
        let first = rational(&self.at(term, &Expr::natural(LEAST_INDEX))?)?;
        let slope = rational(&self.at(term, &self.n.plus(&Expr::natural(1)).ok()?)?.minus(term).ok()?)?;
        Some(first.signum() > 0 && slope.signum() >= 0)
    }

    /// The comparisons that must hold before `support` can be used.
    fn premises(&self, support: &Support) -> Option<Vec<Expr>> {
        let formula = match support {
            Support::Lemma(id, values) => instance(&self.tactic.citable(id)?.1.statement().ok()?, values),
            Support::Instance(fact, term) => instance(&fact.1, std::slice::from_ref(term)),
        };
        Some(sides(&formula.ok()?).map_or(vec![], |sides| comparisons(&sides[0])))
    }

    /// Shows `exists first: forall n >= first: formula`. With no supports, an inequality is shown by the sign of
    /// its leading term, and an equation by algebra where its denominators are not zero.
    pub fn eventually(&mut self, formula: &Expr, supports: &[Support]) -> Option<()> {
        let first = Variable { name: "%first".into(), sort: Sort::Int };
        let reached = self.n.compare(Relation::AtLeast, &Expr::variable(&first)).ok()?;
        let each = Expr::new(Op::Forall, [self.sequence(&reached.implies(formula.clone()).ok()?)?]).ok()?;
        let goal = Expr::new(Op::Exists, [each.bind_as(&first, &"first".into()).ok()?]).ok()?;
        if self.held.contains_key(&goal) {
            return Some(());
        }
        let mut needed = Vec::new();
        for support in supports {
            needed.extend(self.premises(support)?);
        }
        if supports.is_empty() {
            let state = self.beyond(&[])?;
            if let Ok(proof) = self.tactic.prove(state, formula.clone(), None, Effort::Linear) {
                self.hold(&goal, proof);
                return Some(());
            }
            needed.extend(side_conditions(formula).ok()?.iter().flat_map(comparisons));
            needed.extend(comparisons(formula));
        }
        let mut signs = Vec::<Eventual>::new();
        for (sign, difference) in needed.iter().filter_map(|own| Sign::of_comparison(own).ok()) {
            let difference = match parts(&difference) {
                [term, zero] if rational(zero).is_some_and(|zero| zero.signum() == 0) => term.clone(),
                _ => expanded(&difference)?,
            };
            if sign != Sign::Zero
                && self.varies(&difference)
                && self.is_plainly_positive(&difference) != Some(true)
            {
                let found = self.eventual_sign(&difference);
                signs.extend(found.filter(|new| signs.iter().all(|old| old.label != new.label)));
            }
        }
        let mut state = self.beyond(&signs)?;
        for support in supports {
            self.learn_support(&mut state, support)?;
        }
        let proof = self.search(state, formula)?;
        self.hold(&goal, proof);
        Some(())
    }

    pub fn learn_support(&mut self, state: &mut State, support: &Support) -> Option<()> {
        let (mut label, formula, values) = match support {
            Support::Lemma(id, values) => {
                let (id, claim) = self.tactic.citable(id)?;
                (
                    self.tactic.refuter.push(&mut state.steps, Rule::Use(id)),
                    claim.statement().ok()?,
                    values.clone(),
                )
            }
            Support::Instance((label, formula), term) => (label.clone(), formula.clone(), vec![term.clone()]),
        };
        let formula = instance(&formula, &values).ok()?;
        if !values.is_empty() {
            label = self.tactic.refuter.push(&mut state.steps, Rule::Instance(label, values));
        }
        let Ok([premise, conclusion]) = sides(&formula) else {
            return self.tactic.learn(state, &label, &formula).ok();
        };
        let proof = self.search(state.inner(), premise)?;
        self.tactic.add(state, Rule::Detach(label, proof), conclusion).ok()
    }

    /// Holds `forall n: n >= start implies formula`, by the search with `supports`.
    pub fn onward(&mut self, start: &Expr, formula: &Expr, supports: &[Support]) -> Option<(Name, Expr)> {
        let (reached, mut state) = (self.n.compare(Relation::AtLeast, start).ok()?, self.inner()?);
        state.steps.push(unlabelled(Rule::Fix(self.index.clone())));
        state.scope.push(self.index.clone());
        self.tactic.add(&mut state, Rule::Assume, &reached).ok()?;
        supports.iter().try_for_each(|support| self.learn_support(&mut state, support))?;
        let proof = self.search(state, formula)?;
        let each = Expr::new(Op::Forall, [self.sequence(&reached.implies(formula.clone()).ok()?)?]).ok()?;
        Some((self.hold(&each, proof), each))
    }

    /// The opening of a proof that something holds eventually: the index is fixed, beyond the start of each of `signs`.
    fn beyond(&mut self, signs: &[Eventual]) -> Option<State> {
        let mut state = self.inner()?;
        let starts = signs.iter().map(|own| own.start.clone()).chain([Expr::natural(LEAST_INDEX)]);
        let start = Expr::new(Op::Add, Vec::from_iter(starts)).ok()?;
        state.steps.extend([Rule::Witness(start.clone()), Rule::Fix(self.index.clone())].map(unlabelled));
        state.scope.push(self.index.clone());
        // The starts serve only to bring in the signs, and would burden every later search.
        let mut late = state.bare();
        self.tactic.add(&mut late, Rule::Assume, &self.n.compare(Relation::AtLeast, &start).ok()?).ok()?;
        for own in signs {
            self.tactic.add(&mut late, Rule::Part(own.label.clone(), 0), &parts(&own.formula)[0]).ok()?;
        }
        state.steps.append(&mut late.steps);
        let least = self.n.compare(Relation::AtLeast, &Expr::natural(LEAST_INDEX)).ok()?;
        let proof = self.tactic.prove(late.inner(), least.clone(), None, Effort::Linear).ok()?;
        self.tactic.add(&mut state, Rule::Have(least.clone(), proof), &least).ok()?;
        for own in signs {
            let each = self.tactic.refuter.push(&mut state.steps, Rule::Part(own.label.clone(), 1));
            let here = self.tactic.refuter.push(&mut state.steps, Rule::Instance(each, vec![self.n.clone()]));
            let formula = instance(&parts(&own.formula)[1], std::slice::from_ref(&self.n)).ok()?;
            let [premise, conclusion] = sides(&formula).ok()?;
            let proof = self.tactic.prove(late.inner(), premise.clone(), None, Effort::Linear).ok()?;
            self.tactic.add(&mut state, Rule::Detach(here, proof), conclusion).ok()?;
        }
        Some(state)
    }
}
