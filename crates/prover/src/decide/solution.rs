//! Examples and counterexamples for a sequence that the hypotheses give by a recurrence, as in
//! `a(0) = 1, forall int k: k >= 0 implies a(k + 1) = 2*a(k) + k`. The library says that it has a solution.

use super::pursuit::Pursuit;
use super::{Evidence, Session};
use crate::print;
use crate::sampling::{Truth, conjuncts, is_number, truth};
use crate::tactic::Tactic;
use crate::terms::{self, is, number, parts, rational, replace, subterms, tidied, whole_number};
use oneprice_kernel::{Claim, Expr, LIBRARY, Obligation, Op, Relation, Sort, Variable};

/// A counterexample's terms are worked out one by one, up to so many, each of at most so many characters.
const MOST_TERMS: usize = 120;
const LONGEST_TERM: usize = 2_000;

type Arguments = Vec<(&'static str, Expr)>;

/// `sequence(index + order) = step`, for each index from `start` on.
struct Recurrence {
    sequence: Variable,
    start: i64,
    index: Variable,
    /// In `step`, these stand for the terms from `index` on. There are one or two.
    earlier: Vec<Variable>,
    step: Expr,
}

fn unknown(name: &str, sort: Sort) -> Variable {
    Variable { name: format!("{name}#").into(), sort }
}

/// What `equation`, which is linear in `term`, makes it.
fn solved(equation: &Expr, term: &Expr) -> Option<Expr> {
    let Some((Op::Compare(Relation::Equal), [left, right])) = equation.operation() else { return None };
    if left == term || right == term {
        return Some(if left == term { right } else { left }.clone());
    }
    let at = |value| replace(&left.minus(right).ok()?, term, &number(value)).ok();
    let (rest, slope) = (tidied(&at(0)?).ok()?, tidied(&at(0)?.minus(&at(1)?).ok()?).ok()?);
    Expr::new(Op::Div, [rest, slope]).ok()
}

impl Recurrence {
    fn read(sequence: &Variable, fact: &Expr) -> Option<Self> {
        let index = unknown("k", Sort::Int);
        let (k, property) = (Expr::variable(&index), parts(fact).first().filter(|_| is(fact, &Op::Forall))?);
        let body = property.at(&k).ok().filter(|body| is(body, &Op::Implies))?;
        let [guard, equation] = parts(&body) else { return None };
        let holds =
            |at: &i64| guard.substitute(std::slice::from_ref(&index), &[number(*at)]).map(|own| truth(&own));
        let least = (-9..=99).find(|at| holds(at) == Ok(Truth::True))?;
        let terms = subterms([equation], |op, own| *op == Op::Apply && own[0] == Expr::variable(sequence));
        let ahead = |term: Expr| Some((whole_number(&parts(&term)[1].minus(&k).ok()?)?, term));
        let mut terms = terms.into_iter().map(ahead).collect::<Option<Vec<_>>>()?;
        terms.sort_by_key(|term| term.0);
        let ((highest, next), lowest) = (terms.pop()?, terms.first()?.0);
        (1..=2).contains(&(highest - lowest)).then_some(())?;
        let earlier = Vec::from_iter(["x", "y"].map(|name| unknown(name, Sort::Real)));
        let earlier = earlier[..(highest - lowest) as usize].to_vec();
        let mut step = solved(equation, &next)?;
        for (ahead, term) in &terms {
            step = replace(&step, term, &Expr::variable(earlier.get((ahead - lowest) as usize)?)).ok()?;
        }
        if lowest != 0 {
            step = step.substitute(std::slice::from_ref(&index), &[k.minus(&number(lowest)).ok()?]).ok()?;
        }
        let own = Self { sequence: sequence.clone(), start: least + lowest, index, earlier, step };
        (!own.step.mentions(sequence)).then_some(own)
    }

    /// The term `place` after the first.
    fn term(&self, place: usize) -> Option<Expr> {
        Expr::variable(&self.sequence).at(&number(self.start + place as i64)).ok()
    }

    /// The library's definition and lemma, and their arguments by name.
    fn in_library(&self, firsts: &[Expr]) -> Option<(&'static str, &'static str, Arguments)> {
        let bound = |body: &Expr, variable: &Variable, name: &str| body.bind_as(variable, &name.into()).ok();
        let mut arguments = vec![("start", number(self.start))];
        arguments.extend(["first", "second"].into_iter().zip(firsts.iter().cloned()));
        let [x, y] = &self.earlier[..] else {
            let real = unknown("k", Sort::Real);
            // The lemma's step takes its index as a real number.
            let step = replace(&self.step, &Expr::variable(&self.index), &Expr::variable(&real)).ok()?;
            arguments.insert(0, ("f", bound(&bound(&step, &self.earlier[0], "x")?, &real, "k")?));
            return Some(("after_steps", "recurrence-has-a-solution", arguments));
        };
        let summands =
            if is(&self.step, &Op::Add) { parts(&self.step) } else { std::slice::from_ref(&self.step) };
        let (h, g): (Vec<_>, Vec<_>) = summands.iter().cloned().partition(|own| own.mentions(&self.index));
        let [h, g] = [h, g].map(|own| Expr::new(Op::Add, [vec![number(0)], own].concat()).ok());
        let (h, g) = (h.filter(|h| !h.mentions(x) && !h.mentions(y))?, g?);
        arguments
            .splice(..0, [("g", bound(&bound(&g, y, "y")?, x, "x")?), ("h", bound(&h, &self.index, "k")?)]);
        Some(("after_double_steps", "recurrence-of-two-steps-has-a-solution", arguments))
    }

    /// Hints that give the solution as the sequence, and work out `count` of its terms.
    fn hints(&self, firsts: &[Expr], count: usize) -> Option<String> {
        let (_, lemma, arguments) = self.in_library(firsts)?;
        let given =
            Vec::from_iter(arguments.iter().map(|(name, value)| format!("{name} = {}", print::text(value))));
        let (mut hints, mut values) =
            (format!("use {LIBRARY}{lemma} with {}; take solution;", given.join(", ")), firsts.to_vec());
        let variables = [std::slice::from_ref(&self.index), &self.earlier].concat();
        for place in 0..count {
            let index = self.start + place as i64;
            let next =
                self.step.substitute(&variables, &[&[number(index)], &values[place..]].concat()).ok()?;
            values.push(rational(&next).map_or(next, |value| value.expr()));
            let value = Some(print::text(values.last()?)).filter(|text| text.len() <= LONGEST_TERM);
            let Some(value) = value else { break };
            hints += &format!("have solution({}) = {value} {{ at {index}; }};", index + firsts.len() as i64);
        }
        Some(hints)
    }
}

impl Session<'_> {
    /// Evidence for the `obligation` of an example or a counterexample, if the claim has such a sequence.
    pub(super) fn by_a_solution(&self, claim: &Claim, obligation: Obligation) -> Option<Evidence> {
        let (numbers, others): (Vec<_>, Vec<_>) =
            claim.variables.iter().cloned().partition(|own| is_number(own.sort));
        let ([sequence], true) = (&others[..], claim.point.is_empty()) else { return None };
        let facts = Vec::from_iter(claim.hypotheses.iter().flat_map(conjuncts));
        let mut recurrence = facts.iter().find_map(|fact| Recurrence::read(sequence, fact))?;
        // A first value that no hypothesis gives is one more number to look for.
        let (mut about_numbers, mut firsts) = (claim.clone(), Vec::new());
        about_numbers.variables = numbers.clone();
        for place in 0..recurrence.earlier.len() {
            let term = recurrence.term(place)?;
            let stated =
                facts.iter().filter(|fact| parts(fact).contains(&term)).find_map(|fact| solved(fact, &term));
            firsts.push(stated.filter(|value| !value.mentions(sequence)).unwrap_or_else(|| {
                about_numbers.variables.push(unknown(&format!("first{place}"), Sort::Real));
                Expr::variable(&about_numbers.variables[about_numbers.variables.len() - 1])
            }));
        }
        let point = self.numbers_for(&recurrence, &firsts, about_numbers, obligation)?;
        let (variables, values): (Vec<_>, Vec<_>) = point.iter().cloned().unzip();
        let there = |term: &Expr| term.substitute(&variables, &values).ok();
        let firsts = firsts.iter().map(there).collect::<Option<Vec<_>>>()?;
        recurrence.step = there(&recurrence.step)?;

        let mut found = claim.clone();
        found.point = point.into_iter().filter(|given| numbers.contains(&given.0)).collect();
        if obligation == Obligation::Counterexample {
            found.verdict = oneprice_kernel::Verdict::Refuted;
        }
        let goal = found.obligations().ok()?.into_iter().find(|entry| entry.0 == obligation)?.1;
        let closed =
            subterms([&goal], |op, own| matches!(op, Op::Apply | Op::Sum | Op::Product) && own.len() > 1);
        let last = closed
            .iter()
            .filter(|own| terms::is_closed(&parts(own)[1]))
            .filter_map(|own| whole_number(&parts(own)[1]));
        let count = usize::try_from(last.max().unwrap_or(0) + 1 - recurrence.start).unwrap_or(0);
        let hints = recurrence.hints(&firsts, Some(count).filter(|count| *count <= MOST_TERMS)?)?;
        let hints = if obligation == Obligation::Example { format!("example {{ {hints} }};") } else { hints };
        found.hints = Some(0..hints.len());
        let prove = || Tactic::new(self.library, &hints, &self.budget).obligation(&found, obligation, &goal);
        let proof = self.budget.run(prove).ok()?.ok()?;
        found.hints = None;
        Some(Evidence { claim: found, proofs: vec![proof] })
    }

    /// Values for the variables of `claim`, with the library's solution in place of the sequence.
    fn numbers_for(
        &self,
        recurrence: &Recurrence,
        firsts: &[Expr],
        mut claim: Claim,
        obligation: Obligation,
    ) -> Option<Vec<(Variable, Expr)>> {
        let ((name, _, arguments), k) = (recurrence.in_library(firsts)?, Expr::variable(&recurrence.index));
        let definition = self.library.definitions.get(&*format!("{LIBRARY}{name}"))?.clone();
        let mut arguments = Vec::from_iter(arguments.into_iter().map(|own| own.1));
        arguments.push(k.minus(&number(recurrence.start)).ok()?);
        let solution = Expr::new(Op::Call(definition), arguments).ok()?.bind(&recurrence.index).ok()?;
        let solved = |formula: &Expr| {
            formula
                .substitute(std::slice::from_ref(&recurrence.sequence), std::slice::from_ref(&solution))
                .ok()
        };
        // What holds of the solution by its making, or for every index, is left to the proof.
        let is_left = |fact: &Expr| {
            let is_first = |(place, first)| {
                recurrence
                    .term(place)
                    .is_some_and(|term| parts(fact).contains(&term) && parts(fact).contains(first))
            };
            fact.mentions(&recurrence.sequence)
                && (is(fact, &Op::Forall) || firsts.iter().enumerate().any(is_first))
        };
        let facts = claim.hypotheses.iter().flat_map(conjuncts).filter(|fact| !is_left(fact));
        claim.hypotheses = facts.map(|fact| solved(&fact)).collect::<Option<_>>()?;
        (claim.conclusion, claim.hints) = (solved(&claim.conclusion)?, None);
        let aside = self.aside();
        let mut pursuit = match obligation {
            Obligation::Counterexample => Pursuit::of_counterexample(&aside, &claim).ok()?,
            _ if claim.hypotheses.is_empty() => {
                return Some(claim.variables.into_iter().map(|own| (own, number(1))).collect());
            }
            _ => Pursuit::of_example(&aside, &claim),
        };
        Some(pursuit.quick()?.claim.point).filter(|point| point.len() == claim.variables.len())
    }
}
