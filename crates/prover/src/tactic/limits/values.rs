//! Proves a comparison by putting in the values of its limits and suprema, or bounds on them.

use super::extreme::Set;
use super::facts::Asymptotics;
use super::shape::{is_call, is_limit_or_supremum};
use super::trend::Trend;
use crate::refute::{Effort, unlabelled};
use crate::sampling::{self, Truth};
use crate::terms::{has, is_closed, parts, replace, subterms};
use oneprice_kernel::{Axiom, Expr, Name, Op, Proof, Relation, Rule, Sort, Variable, evaluate};

/// The places to which a term with no closed form is bounded, until that decides the goal.
const DIGITS: [u32; 5] = [3, 5, 8, 14, 30];

/// The most digits in a row that it is written with.
fn longest_number(formula: &Expr) -> u32 {
    let text = crate::print::text(formula);
    text.split(|c: char| !c.is_ascii_digit()).map(str::len).max().unwrap_or(0) as u32
}

impl Asymptotics<'_, '_> {
    /// The fact that the limit or supremum equals another term.
    fn value(&mut self, atom: &Expr) -> Option<(Name, Expr)> {
        if !is_call(atom.operation()?.0, "limit") {
            return self.extreme_value(&Set::of(atom)?);
        }
        let term = parts(atom)[0].at(&self.n).ok()?;
        let Trend::Finite(value) = self.trend(&term)? else { return None };
        (subterms([&value], is_limit_or_supremum).iter().all(|own| own != atom))
            .then(|| self.limit_is(&term, &value))?
    }

    /// Ends that the term is held to lie between.
    pub fn bounds(&mut self, atom: &Expr, digits: u32) -> Option<[Expr; 2]> {
        match Set::of(atom) {
            Some(set) => self.extreme_bounds(&set, digits),
            None => self.series_bounds(atom, digits),
        }
    }

    /// `term` with closed forms for its limits and suprema where there are any. The equations are added to `facts`.
    pub fn with_values(&mut self, term: &Expr, facts: &mut Vec<(Name, Expr)>) -> Option<Expr> {
        let (mut term, mut done) = (term.clone(), Vec::new());
        while let Some(atom) =
            subterms([&term], is_limit_or_supremum).into_iter().find(|own| !done.contains(own))
        {
            done.push(atom.clone());
            let Some((label, equation)) = self.value(&atom) else { continue };
            let (value, hole) = (&parts(&equation)[1], Variable { name: "%hole".into(), sort: Sort::Real });
            let context =
                replace(&term, &atom, &Expr::variable(&hole)).ok()?.bind_as(&hole, &"hole".into()).ok()?;
            let rule = self.push(Rule::Axiom(Axiom::Rewrite, vec![context.clone(), atom, value.clone()]));
            let (label, new) = (
                self.push(Rule::Detach(rule, vec![unlabelled(Rule::Exact(label))])),
                context.at(value).ok()?,
            );
            facts.push((label, term.compare(Relation::Equal, &new).ok()?));
            term = new;
        }
        Some(term)
    }

    /// Whether floating point finds the formula false at no sample.
    pub fn is_plausible(&mut self, formula: &Expr) -> bool {
        let at_samples =
            self.samples().into_iter().filter_map(|point| super::constants::at_point(formula, &point));
        at_samples.into_iter().all(|own| sampling::truth(&own) != Truth::False)
    }

    fn seems_true(&mut self, formula: &Expr) -> bool {
        let first = self.samples().first().and_then(|point| super::constants::at_point(formula, point));
        first.is_some_and(|own| {
            sampling::truth(&own) == Truth::True || evaluate(&own, 512, 0, 5_000_000).is_ok()
        })
    }

    /// By the whole search, with all the time that is left.
    fn hold_in_full(&mut self, formula: &Expr) -> Option<(Name, Expr)> {
        let bits = [128, 512 + 4 * longest_number(formula)]
            .into_iter()
            .find(|bits| evaluate(formula, *bits, 0, 50_000_000).is_ok());
        let proof = match bits {
            Some(bits) => vec![unlabelled(Rule::Evaluate { bits, halvings: 0 })],
            None => {
                let state = self.state.inner();
                self.tactic.is_in_limits = false;
                let proof = self.tactic.prove(state, formula.clone(), None, Effort::Full);
                self.tactic.is_in_limits = true;
                proof.ok()?
            }
        };
        Some((self.hold(formula, proof), formula.clone()))
    }

    /// Proves the goal for every number between the bounds of each atom.
    fn by_bounds(&mut self, goal: &Expr, atoms: &[Expr]) -> Option<Vec<(Name, Expr)>> {
        let longest = longest_number(goal);
        let goals = match goal.operation()? {
            (Op::Compare(Relation::Unequal), [left, right]) => {
                [Relation::Less, Relation::Greater].map(|own| left.compare(own, right).ok()).to_vec()
            }
            _ => vec![],
        };
        if !goals.is_empty() {
            return goals.into_iter().flatten().find_map(|strict| self.by_bounds(&strict, atoms));
        }
        let mut places = if longest > DIGITS[3] { vec![longest + 4] } else { DIGITS.to_vec() };
        places.reverse();
        let mut least = 0;
        while let Some(digits) = places.pop() {
            let Some(ranges) = atoms.iter().map(|atom| self.bounds(atom, digits)).collect::<Option<Vec<_>>>()
            else {
                // A series that converges slowly may give fewer places.
                let is_series = |atom: &Expr| is_closed(atom) && Set::of(atom).is_none();
                places = Vec::from_iter((digits > least && atoms.iter().any(is_series)).then(|| digits - 1));
                continue;
            };
            least = digits + 1;
            let corners = (0..1_usize << atoms.len().min(4)).map(|corner| {
                let mut ends = ranges.iter().zip(atoms).enumerate();
                ends.try_fold(goal.clone(), |goal, (place, (range, atom))| {
                    replace(&goal, atom, &range[(corner >> place) & 1]).ok()
                })
            });
            let corners = corners.collect::<Option<Vec<_>>>()?;
            let is_false = |own: &Expr| {
                own.negation()
                    .is_ok_and(|opposite| evaluate(&opposite, 256 + 4 * digits, 0, 5_000_000).is_ok())
            };
            let failures =
                corners.iter().filter(|corner| is_false(corner) || !self.is_plausible(corner)).count();
            if failures == corners.len() {
                return None;
            }
            if failures == 0
                && let Some(facts) = self.throughout(goal, atoms, &ranges)
            {
                return Some(facts);
            }
        }
        None
    }

    fn throughout(&mut self, goal: &Expr, atoms: &[Expr], ranges: &[[Expr; 2]]) -> Option<Vec<(Name, Expr)>> {
        let mut general = goal.clone();
        let inside = atoms
            .iter()
            .zip(ranges)
            .map(|(atom, [low, high])| atom.between(low, high).ok())
            .collect::<Option<Vec<_>>>()?;
        for (atom, range) in atoms.iter().zip(&inside).rev() {
            let hole = Variable { name: "%hole".into(), sort: Sort::Real };
            let body = replace(&range.implies(general).ok()?, atom, &Expr::variable(&hole)).ok()?;
            general = Expr::new(Op::Forall, [body.bind_as(&hole, &"value".into()).ok()?]).ok()?;
        }
        let mut fact = self.within(0.5, |this| this.hold_in_full(&general))?;
        for (atom, range) in atoms.iter().zip(&inside) {
            let (here, body) =
                (self.push(Rule::Instance(fact.0, vec![atom.clone()])), parts(&fact.1)[0].at(atom).ok()?);
            fact = (self.push(Rule::Detach(here, self.exact(range)?)), parts(&body)[1].clone());
        }
        Some(vec![fact])
    }

    fn within<T>(&mut self, share: f64, method: impl FnOnce(&mut Self) -> T) -> T {
        let whole = self.tactic.narrow_budget(share);
        let result = method(self);
        self.tactic.refuter.budget = whole;
        result
    }

    /// Learns what the limits and suprema in the hypotheses are.
    fn value_hypotheses(&mut self) -> Option<()> {
        let formulas = self
            .state
            .facts
            .iter()
            .map(|fact| &fact.1)
            .filter(|own| matches!(own.operation(), Some((Op::Compare(_), _))));
        for atom in subterms(formulas, is_limit_or_supremum) {
            if !self.state.valued.contains(&atom) {
                self.state.valued.push(atom.clone());
                if let Some((label, equation)) = self.value(&atom) {
                    self.tactic.learn(&mut self.state, &label, &equation).ok()?;
                }
            }
        }
        Some(())
    }

    pub fn compare(&mut self, goal: &Expr) -> Option<Proof> {
        self.value_hypotheses()?;
        let ((op, sides), mut facts) = (goal.operation()?, Vec::new());
        let sides =
            sides.iter().map(|side| self.with_values(side, &mut facts)).collect::<Option<Vec<_>>>()?;
        let mut valued = Expr::new(op.clone(), &sides[..]).ok()?;
        if *op == Op::Compare(Relation::Unequal) {
            // Linear arithmetic carries an inequality over to the goal, but not a disequality.
            let strict = [Relation::Less, Relation::Greater].map(|own| sides[0].compare(own, &sides[1]).ok());
            valued = strict.into_iter().flatten().find(|own| self.seems_true(own)).unwrap_or(valued);
        }
        let atoms = subterms([&valued], is_limit_or_supremum);
        // The closed form of a tail has the sum of the terms before it, which says little of its size.
        let is_tail = !is_closed(goal) && has(&valued, &|op, own| *op == Op::Sum && !is_closed(&own[1]));
        if let Some(found) =
            is_tail.then(|| self.within(0.5, |this| this.by_first_term_and_tail(goal))).flatten()
        {
            facts.extend(found);
        } else if atoms.is_empty() {
            facts.push(self.hold_in_full(&valued)?);
        } else if let Some((_, proved)) = self.conclude(goal, facts.clone()) {
            return self.exact(&proved);
        } else {
            facts.extend(self.by_bounds(&valued, &atoms).or_else(|| self.by_first_term_and_tail(&valued))?);
        }
        self.conclude(goal, facts)?;
        self.exact(goal)
    }
}
