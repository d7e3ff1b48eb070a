//! The goals which say that a limit or a supremum exists, and their denials.

use super::super::state::instance;
use super::extreme::Set;
use super::facts::Asymptotics;
use super::shape::{Convergence, bounded_set, eventual_body, opened, second};
use super::trend::Trend;
use crate::refute::unlabelled;
use crate::sampling::{self, Truth};
use crate::terms::{fill, is, number, parts};
use oneprice_kernel::{Expr, Op, Proof, Relation, Rule, Sort, Variable};

/// A series is searched this far for a term that is undefined.
const FIRST_TERMS: std::ops::RangeInclusive<i64> = -50..=200;

pub(super) enum Question {
    Converges(Expr),
    /// The sequence, and the number that the goal says it does not tend to.
    Misses(Expr, Expr),
    Eventually,
    /// `exists n: n >= start and P`, with the start.
    Recurs(Expr),
    IsBounded(Set),
    IsUnbounded(Set),
}

/// From `exists epsilon: ... and forall m: exists n: n >= m and (... or a(n) - l >= epsilon)`, a and l.
fn missed_limit(goal: &Expr) -> Option<Question> {
    let (_, body) = opened(goal, &Op::Exists)?;
    let (n, body) = opened(&opened(&second(&body, &Op::And)?, &Op::Forall)?.1, &Op::Exists)?;
    let body = second(&body, &Op::And)?;
    let far = second(&body, &Op::Or).filter(|last| is(last, &Op::Or)).unwrap_or(body);
    let [term, negative] = parts(parts(&second(&far, &Op::Or)?).first()?).to_vec().try_into().ok()?;
    Some(Question::Misses(term.bind(&n).ok()?, parts(&negative).first()?.clone()))
}

fn unbounded_set(goal: &Expr) -> Option<Question> {
    let (y, body) = opened(&opened(&second(goal, &Op::Or)?, &Op::Forall)?.1, &Op::Exists)?;
    let property =
        parts(&body).first().filter(|own| own.sort() == Sort::Formula)?.bind_as(&y, &"y".into()).ok()?;
    Set::of(&Expr::new(Op::Supremum, [property]).ok()?).map(Question::IsUnbounded)
}

fn recurrence(goal: &Expr) -> Option<Question> {
    let (n, body) = opened(goal, &Op::Exists).filter(|own| own.0.sort == Sort::Int)?;
    second(&body, &Op::And)?;
    let (Op::Compare(Relation::AtLeast), [own, start]) = parts(&body)[0].operation()? else { return None };
    (*own == Expr::variable(&n) && !start.mentions(&n) && start.sort() == Sort::Int)
        .then(|| Question::Recurs(start.clone()))
}

impl Question {
    pub fn of(goal: &Expr) -> Option<Self> {
        let n = Expr::variable(&Variable { name: "%index".into(), sort: Sort::Int });
        let converges = Convergence::of(goal).map(|own| Self::Converges(own.sequence));
        converges
            .or_else(|| eventual_body(goal, &n).map(|_| Self::Eventually))
            .or_else(|| Set::of(&bounded_set(goal)?).map(Self::IsBounded))
            .or_else(|| missed_limit(goal))
            .or_else(|| unbounded_set(goal))
            .or_else(|| recurrence(goal))
    }
}

impl Asymptotics<'_, '_> {
    pub fn answer(&mut self, question: &Question, goal: &Expr) -> Option<Proof> {
        match question {
            Question::Eventually => {
                self.eventually(&eventual_body(goal, &self.n)?, &[]).and_then(|()| self.exact(goal))
            }
            Question::Converges(sequence) => {
                let Trend::Finite(value) = self.trend(&sequence.at(&self.n).ok()?)? else { return None };
                let rest = self.exact(&parts(goal)[0].at(&value).ok()?)?;
                Some([vec![unlabelled(Rule::Witness(value))], rest].concat())
            }
            Question::Misses(sequence, l) => self.misses(sequence, l, goal),
            Question::Recurs(start) => self.recurs(start, goal),
            Question::IsBounded(set) => {
                self.extreme_value(set).map(drop).or_else(|| self.extreme_bounds(set, 1).map(drop))?;
                self.exact(goal)
            }
            Question::IsUnbounded(set) => self.no_supremum(set, goal),
        }
    }

    /// The goal is `has_no_limit` at `l`, or that with the alternative that a term is undefined.
    fn misses(&mut self, sequence: &Expr, l: &Expr, goal: &Expr) -> Option<Proof> {
        let (label, denial) = self.no_limit(&sequence.at(&self.n).ok()?)?;
        let here = (
            self.push(Rule::Instance(label, vec![l.clone()])),
            instance(&denial, std::slice::from_ref(l)).ok()?,
        );
        if here.1 == *goal {
            return Some(vec![unlabelled(Rule::Exact(here.0))]);
        }
        let (epsilon, both) = self.obtain(&here)?;
        let (positive, often) = (self.part(&both, 0)?.0, self.part(&both, 1)?.0);
        let [m, n] =
            ["after", "far"].map(|name| self.state.declare(&Variable { name: name.into(), sort: Sort::Int }));
        let (refuter, mut steps) = (&mut self.tactic.refuter, vec![unlabelled(Rule::Fix(m.clone()))]);
        let some = refuter.push(&mut steps, Rule::Instance(often, vec![Expr::variable(&m)]));
        let found = refuter.push(&mut steps, Rule::Obtain(some, n.clone()));
        let [late, far] = [0, 1]
            .map(|place| unlabelled(Rule::Exact(refuter.push(&mut steps, Rule::Part(found.clone(), place)))));
        let both = Rule::Parts(vec![vec![late], vec![unlabelled(Rule::Choose(1)), far]]);
        steps.extend([Rule::Witness(Expr::variable(&n)), both].map(unlabelled));
        let parts = Rule::Parts(vec![vec![unlabelled(Rule::Exact(positive))], steps]);
        Some([Rule::Witness(epsilon), parts].map(unlabelled).into())
    }

    /// That beyond `start` some term is undefined: every late one, or one of the first in a partial sum.
    fn recurs(&mut self, start: &Expr, goal: &Expr) -> Option<Proof> {
        let last = number(*FIRST_TERMS.end());
        let failure = second(&parts(goal)[0].at(&last).ok()?, &Op::And)?;
        let mut ways = if is(&failure, &Op::Or) { parts(&failure).to_vec() } else { vec![failure] };
        let is_seen = |formula: &Expr| sampling::truth(formula) >= Truth::Likely;
        let witness = ways.iter().filter(|way| is(way, &Op::Exists)).find_map(|way| {
            FIRST_TERMS.map(number).find(|k| parts(way)[0].at(k).is_ok_and(|own| is_seen(&own)))
        });
        ways.retain(is_seen);
        (witness.is_some() || !ways.is_empty()).then_some(())?;
        let mut state = self.inner()?;
        state.witnesses = witness.into_iter().chain(fill("a + b^2", &[&last, start]).ok()).collect();
        self.search(state, goal)
    }
}
