//! Brings in instances of the library's lemmas, and of the claim's own `forall` hypotheses.

use super::super::Tactic;
use super::super::state::instance;
use super::context::{Context, Goal, Problem};
use super::matching::Bindings;
use super::shape::{is_indexed, shifted, tidy_indices};
use crate::refute::Row;
use crate::terms::{fill, is, is_closed, parts, subterms, variables_in};
use crate::{Algebra, print};
use oneprice_kernel::{Claim, Expr, LIBRARY, Node, Op, Polynomial, Rule, Sign, Sort, Variable, Verdict};

/// So many instances of lemmas are tried on one goal, the best matches first.
const MOST_INSTANCES: usize = 10;

/// Which instances of the lemmas are tried.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Citing {
    /// Those from which the goal follows linearly.
    Direct,
    /// Those whose values the goal's terms give.
    Matched,
    /// Those at the next index, and those with a guess for a value that the goal does not give.
    Guessed,
}

/// The match at the next index, or with 1 or a quotient of its other values for each number that it left open.
fn guesses(way: &Bindings, open: &[Variable]) -> Vec<Bindings> {
    let numbers = way.0.iter().filter_map(|(variable, value)| Some((variable, value.as_ref()?)));
    let numbers = Vec::from_iter(numbers.filter(|own| matches!(own.0.sort, Sort::Int | Sort::Real)));
    let mut values = vec![Expr::natural(1)];
    match open {
        [] => {
            let last = numbers.iter().rfind(|own| own.0.sort == Sort::Int);
            return Vec::from_iter(last.and_then(|(index, value)| way.with(index, shifted(value, 1)?)));
        }
        [_] => {
            let pairs = numbers
                .iter()
                .flat_map(|a| numbers.iter().filter(move |b| a.0 != b.0).map(move |b| [a.1, b.1]));
            values.extend(pairs.filter_map(|pair| fill("a/b", &pair).ok()));
        }
        _ => {}
    }
    let with = |value: Expr| {
        open.iter()
            .try_fold(way.clone(), |way, own| way.with(own, value.clone()).filter(|_| own.sort == Sort::Real))
    };
    values.into_iter().filter_map(with).collect()
}

/// A formula without its premises.
fn conclusion(formula: &Expr) -> &Expr {
    if is(formula, &Op::Implies) { conclusion(&parts(formula)[1]) } else { formula }
}

fn conjuncts(formula: &Expr) -> Vec<&Expr> {
    if is(formula, &Op::And) { parts(formula).iter().flat_map(conjuncts).collect() } else { vec![formula] }
}

/// The terms by which a lemma is found.
fn is_key(op: &Op, parts: &[Expr]) -> bool {
    is_indexed(op, parts) || *op == Op::Raise
}

impl Tactic<'_> {
    /// The rows of a claim's conclusion at `values`, with its hypotheses proved by up to `credit`.
    fn rows_of_claim(
        &mut self,
        context: &mut Context,
        id: &str,
        claim: &Claim,
        values: Vec<Expr>,
        credit: u32,
    ) -> Option<Vec<Row>> {
        let formula = instance(&claim.statement().ok()?, &values).ok()?;
        (claim.hypotheses.is_empty() || !context.samples().refutes(&parts(&formula)[0])).then_some(())?;
        let mut label = self.step(context, Rule::Use(id.into()));
        if !values.is_empty() {
            label = self.step(context, Rule::Instance(label, values));
        }
        let (label, formula) = self.discharge(context, (label, formula), credit)?;
        Some(self.rows_of(context, &label, &formula))
    }

    /// The row of the lemma `id` at `values`.
    pub(super) fn cited(&mut self, context: &mut Context, id: &str, values: &[&Expr]) -> Option<Row> {
        let (id, claim) = self.citable(id)?;
        let values = values.iter().map(|value| (*value).clone()).collect();
        self.rows_of_claim(context, &id, claim, values, 0)?.into_iter().next()
    }

    /// The rows of the lemma `id` at the first values at which it speaks of `term`, and has a row that is `wanted`.
    pub(super) fn cited_for(
        &mut self,
        context: &mut Context,
        id: &str,
        term: &Expr,
        wanted: &dyn Fn(&Row) -> bool,
    ) -> Option<Row> {
        let (id, claim) = self.citable(id)?;
        self.applications(claim, std::slice::from_ref(term), &[], Citing::Matched)?.into_iter().find_map(
            |values| {
                let formula = claim.conclusion.substitute(&claim.variables, &values).ok()?;
                conjuncts(&formula)
                    .iter()
                    .any(|part| self.row_of(&"".into(), part).is_some_and(|row| wanted(&row)))
                    .then_some(())?;
                self.rows_of_claim(
                    context,
                    &id,
                    claim,
                    values,
                    if is(term, &Op::Sum) || is(term, &Op::Product) { super::signs::CREDIT } else { 0 },
                )?
                .into_iter()
                .find(wanted)
            },
        )
    }

    /// The rows of the `forall` facts at values that make them speak of `term`, where one of those rows is `wanted`.
    pub(super) fn instances(
        &mut self,
        context: &mut Context,
        term: &Expr,
        wanted: &mut dyn FnMut(&mut Self, &Goal) -> bool,
    ) -> Vec<Row> {
        let (mut rows, Some(head)) = (Vec::new(), term.operation().map(|own| own.0)) else { return vec![] };
        for (label, fact) in context.state.facts.clone().into_iter().filter(|fact| is(&fact.1, &Op::Forall)) {
            let Some((open, body)) = Bindings::open(fact.clone()) else { continue };
            let mut ways = Vec::new();
            for pattern in subterms([conclusion(&body)], |op, _| op == head) {
                ways.extend(self.matches(&pattern, term, &open).iter().filter_map(Bindings::values));
            }
            ways.dedup();
            for values in ways {
                let Ok(formula) = instance(&fact, &values) else { continue };
                let mut goals = conjuncts(conclusion(&formula)).into_iter();
                if goals.any(|part| self.goal_of(part).is_some_and(|goal| wanted(self, &goal))) {
                    let label = self.step(context, Rule::Instance(label.clone(), values));
                    let Some((label, formula)) = self.discharge(context, (label, formula), 0) else {
                        continue;
                    };
                    rows.extend(self.rows_of(context, &label, &formula));
                }
            }
        }
        rows
    }

    /// Takes the `forall` facts at the problem's terms, where that brings in no term beyond the indices it has.
    pub(super) fn with_instances(&mut self, context: &mut Context, problem: &Problem) -> Problem {
        let mut problem = problem.clone();
        if !context.state.facts.iter().any(|fact| is(&fact.1, &Op::Forall)) {
            return problem;
        }
        let is_call = |op: &Op, _: &[Expr]| matches!(op, Op::Apply | Op::Call(_));
        let present = self.terms_in(problem.polynomials(), is_call);
        for term in &present {
            let Some(atom) = self.atom_of(term).filter(|atom| !problem.instantiated.contains(atom)) else {
                continue;
            };
            problem.instantiated.push(atom);
            let mut wanted = |this: &mut Self, goal: &Goal| {
                this.terms_in([&goal.value], |op, _| *op == Op::Apply).iter().all(|own| {
                    let kin = present
                        .iter()
                        .filter(|other| parts(other).first() == parts(own).first() && is(other, &Op::Apply));
                    let signs: Vec<_> = kin
                        .filter_map(|other| Some(this.distance(&parts(own)[1], &parts(other)[1])?.signum()))
                        .collect();
                    signs.iter().any(|own| *own <= 0) && signs.iter().any(|own| *own >= 0)
                        || !present.iter().any(|other| parts(other).first() == parts(own).first())
                })
            };
            for row in self.instances(context, term, &mut wanted) {
                if row.value.variables().len() == 1 || row.is_inequality() && row.value.degree() == 1 {
                    context.remember(&row);
                }
                if row.value.terms().len() > 1
                    && !problem.hypotheses.iter().any(|known| known.value == row.value)
                {
                    problem.hypotheses.push(row);
                }
            }
        }
        problem
    }

    /// The values at which a lemma speaks of some of `targets`.
    fn applications(
        &mut self,
        claim: &Claim,
        targets: &[Expr],
        reals: &[Expr],
        citing: Citing,
    ) -> Option<Vec<Vec<Expr>>> {
        let (open, body) = Bindings::open(claim.statement().ok()?)?;
        let patterns =
            subterms([conclusion(&body)], |op, all| is_key(op, all) || targets.iter().all(|own| is(own, op)));
        let mut ways = vec![open.clone()];
        for pattern in patterns.iter().rev() {
            let head = pattern.operation()?.0;
            for known in ways.clone().iter().filter(|known| !known.open_in(pattern).is_empty()) {
                for target in targets.iter().filter(|target| is(target, head) || *head == Op::Apply) {
                    for way in self.matches(pattern, target, known) {
                        ways.extend((!ways.contains(&way) && ways.len() < 40).then_some(way));
                    }
                }
            }
        }
        if citing == Citing::Guessed {
            let guessed = ways.iter().skip(1).flat_map(|way| guesses(way, &way.open_in(&body)));
            return Some(guessed.filter_map(|way| way.values()).collect());
        }
        // One real variable that only the hypotheses mention may be any of the goal's.
        let completed = ways.into_iter().skip(1).flat_map(|way| match &way.open_in(&body)[..] {
            [variable] if variable.sort == Sort::Real && !conclusion(&body).mentions(variable) => {
                reals.iter().filter_map(|real| way.with(variable, real.clone())).collect()
            }
            _ => vec![way],
        });
        Some(completed.filter_map(|way| way.values()).collect())
    }

    /// Instances of the general lemmas, with those first that have the most of the goal's terms and the fewest others.
    fn lemmas_for(
        &mut self,
        context: &Context,
        goal: &Polynomial,
        citing: Citing,
    ) -> Option<Vec<(usize, Vec<Expr>)>> {
        let mut targets = self.terms_in([goal], is_key);
        let mut calls = Vec::new();
        if let Some(written) = &context.written {
            targets.extend(
                subterms([written], is_key)
                    .into_iter()
                    .filter(|own| !targets.contains(own))
                    .collect::<Vec<_>>(),
            );
            named_terms(written, &mut calls);
        }
        let known: Vec<_> = targets.iter().filter_map(|term| self.atom_of(term)).collect();
        if citing == Citing::Guessed {
            // A power or a factorial matches too many lemmas to guess at.
            targets.retain(|term| self.atom_of(term).is_some_and(|atom| self.obscurity(atom) > 3));
            targets.first()?;
        }
        targets.append(&mut calls);
        let reals = variables_in(&targets).into_iter().filter(|own| own.sort == Sort::Real);
        let reals: Vec<_> = reals.map(|own| Expr::variable(&own)).collect();
        let mut found = Vec::new();
        for index in 0..self.library.general.min(self.horizon) {
            let claim = &self.library.claims[index];
            if claim.verdict != Verdict::Proved
                || claim.source == "Former name"
                || !super::is_discrete(&claim.conclusion) && !crate::is_analytic(&claim.conclusion)
            {
                continue;
            }
            self.refuter.in_time()?;
            for values in self.applications(claim, &targets, &reals, citing).unwrap_or_default() {
                let Ok(formula) =
                    claim.conclusion.substitute(&claim.variables, &values).and_then(|own| tidy_indices(&own))
                else {
                    continue;
                };
                let own = subterms([&formula], is_key).into_iter().filter(|own| !is_closed(own));
                let atoms: std::collections::BTreeSet<_> =
                    own.filter_map(|term| self.atom_of(&term)).collect();
                let weight = |is_known: bool| -> i64 {
                    atoms
                        .iter()
                        .filter(|atom| known.contains(atom) == is_known)
                        .map(|atom| 1 << self.obscurity(*atom))
                        .sum()
                };
                let (shared, others) = (weight(true), weight(false));
                if (shared > 0 || citing == Citing::Guessed)
                    && !found.iter().any(|(_, own, known)| (*own, known) == (index, &values))
                {
                    found.push((others - 2 * shared, index, values));
                }
            }
        }
        found.sort_by_key(|own| own.0);
        Some(found.into_iter().map(|own| (own.1, own.2)).collect())
    }

    /// Adds one instance of a lemma to the hypotheses.
    pub(super) fn by_a_lemma(
        &mut self,
        context: &mut Context,
        problem: &Problem,
        citing: Citing,
    ) -> Option<Row> {
        let is_direct = citing == Citing::Direct;
        self.refuter.start("lemmas of the library")?;
        let mut tried = 0;
        self.lemmas_for(context, &problem.goal.value, citing)?.into_iter().find_map(|(index, values)| {
            let claim = (tried < MOST_INSTANCES).then_some(&self.library.claims[index])?;
            let id = format!("{LIBRARY}{}", claim.id.trim_start_matches(LIBRARY));
            if is_direct {
                let formula = claim.conclusion.substitute(&claim.variables, &values).ok()?;
                let is_goal = |this: &mut Self, part: &Expr| {
                    this.goal_of(part).is_some_and(|own| {
                        super::factor::primitive(&own.value) == super::factor::primitive(&problem.goal.value)
                    })
                };
                conjuncts(&formula).into_iter().any(|part| is_goal(self, part)).then_some(())?;
            }
            let rows = self.rows_of_claim(
                context,
                &id,
                claim,
                values,
                problem.credit.min(2) + 2 * u32::from(is_direct),
            )?;
            let mut helped = Problem { awaits_a_hypothesis: true, ..problem.clone() };
            let is_of_use = |row: &Row| {
                row.value.terms().len() > 1 && (row.sign == Sign::Zero || problem.goal.sign != Sign::Zero)
            };
            helped.hypotheses.extend(rows.into_iter().filter(|row| is_direct || is_of_use(row)));
            helped.credit -= u32::from(citing == Citing::Guessed);
            (helped.hypotheses.len() > problem.hypotheses.len()).then(|| tried += 1)?;
            self.by_linear_hypotheses(context, &helped)
                .or_else(|| (!is_direct).then(|| self.solve(context, &helped))?)
        })
    }
}

/// The calls of definitions in `expr` that give a number, outside any binder.
fn named_terms(expr: &Expr, found: &mut Vec<Expr>) {
    if matches!(expr.node(), Node::Op(Op::Named(_), _)) && expr.sort() == Sort::Real && !found.contains(expr)
    {
        found.push(expr.clone());
    }
    if expr.binder().is_none() {
        print::children(expr).iter().for_each(|part| named_terms(part, found));
    }
}
