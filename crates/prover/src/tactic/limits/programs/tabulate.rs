//! The values of a program at fixed numbers, by backward induction. Each is guessed, and then proved from those before.

use super::super::super::state::State;
use super::super::extreme::Set;
use super::super::fraction::folded;
use super::super::peaks;
use super::denial::FEW;
use super::terms::{
    Kink, calls_in, collected, has_choice, index_of, is_floor, is_program, passes, plain, replaced,
    with_parts,
};
use super::{Programs, Unfolding};
use crate::terms::{bounds, has, is_closed, number, parts, rational, whole_number};
use crate::{Rational, print, sampling};
use oneprice_kernel::{Axiom, Expr, Integer, Name, Op, Proof, Relation, Rule, Sort};

const MOST_VALUES: usize = 600;
const MOST_CHOICES: i64 = 200;
const MOST_STAGES: i64 = 100;
/// A value that is longer when written out is enclosed between decimals.
const LONGEST_TERM: usize = 60;
const LONGEST_TRANSCENDENTAL: usize = 16;
const LONGEST_FRACTION: usize = 400;
/// The places of those decimals, in one attempt after another.
const DIGITS: [u32; 3] = [4, 7, 10];

struct Entry {
    call: Expr,
    value: Expr,
    /// How many units of the last place it may be off by. Each stage adds one, as its chances add up to 1 at most.
    error: u32,
    label: Option<Name>,
}

#[derive(Default)]
pub(super) struct Table {
    /// Each after those that it depends on.
    entries: Vec<Entry>,
    digits: u32,
    pub is_being_filled: bool,
}

fn float(term: &Expr) -> Option<f64> {
    Some(sampling::value(term)).filter(|own| !own.is_unknown() && !own.is_undefined()).map(|own| own.to_f64())
}

impl Table {
    pub fn has(&self, call: &Expr) -> bool {
        self.entries.iter().any(|own| own.call == *call && own.label.is_some())
    }

    /// The fact that the call has an exact value, and that value.
    pub fn exactly(&self, call: &Expr) -> Option<(Name, Expr)> {
        let entry = self.entries.iter().find(|own| own.call == *call && own.error == 0)?;
        Some((entry.label.clone()?, entry.value.clone()))
    }

    pub fn best_point(&mut self, set: &Set) -> Option<Expr> {
        let before = self.entries.len();
        let found = self.peak(set, &mut 0);
        self.entries.truncate(before);
        found.map(|own| own.0)
    }

    /// The point that seems best, and its height.
    fn peak(&mut self, set: &Set, error: &mut u32) -> Option<(Expr, Expr)> {
        let upward = |height: &Expr| float(&set.upward(height)?);
        if set.own.variable.sort == Sort::Int && set.is_closed_range() {
            let [low, high] =
                [&set.own.low, &set.own.high].map(|end| float(&self.valued(end.as_ref()?, error)?));
            let (low, high, mut best) = (low?.ceil() as i64, high?.floor() as i64, None);
            for point in (high.saturating_sub(low) < MOST_CHOICES).then_some(low..=high)?.map(number) {
                let height = self.valued(&plain(&set.height(&point)?)?, error)?;
                let own = upward(&height)?;
                if best.as_ref().is_none_or(|(most, _, _)| own > *most) {
                    best = Some((own, point, height));
                }
            }
            return best.map(|(_, point, height)| (point, height));
        }
        let mut whole = set.whole.clone();
        for call in calls_in(&whole) {
            whole = replaced(&whole, &call, &self.valued(&call, error)?)?;
        }
        let set = Set::closed(&whole).filter(|own| !has_choice(&own.own.term))?;
        let peak = peaks::find(&set, &vec![])?;
        let is_highest = |point: &&Expr| {
            set.height(point)
                .as_ref()
                .and_then(upward)
                .is_some_and(|own| own >= peak.height - 1e-13 * peak.height.abs())
        };
        let point =
            peak.points.iter().find(is_highest).filter(|own| *error == 0 || rational(own).is_some()).cloned();
        let point = point.or_else(|| {
            *error = (*error).max(1);
            peaks::nearly_highest(&set, self.digits).map(|own| own.0)
        })?;
        Some((point.clone(), self.valued(&set.height(&point)?, error)?))
    }

    /// A closed term with no choice left in it. `error` rises to that of each value that it is made of.
    fn valued(&mut self, term: &Expr, error: &mut u32) -> Option<Expr> {
        if let Some(set) = Set::closed(term) {
            return self.peak(&set, error).map(|own| own.1);
        }
        if let Some((Op::Sum, [low, high, terms])) = term.operation().filter(|_| has_choice(term)) {
            let [low, high] = [low, high].map(|end| whole_number(&self.valued(end, error)?));
            let indices = (high? - low? <= FEW).then_some(low?..=high?)?;
            let terms = indices.map(|k| self.valued(&plain(&terms.at(&number(k)).ok()?)?, error));
            return Expr::new(Op::Add, terms.chain([Some(number(0))]).collect::<Option<Vec<_>>>()?).ok();
        }
        let term = with_parts(term, |part| self.valued(part, error))?;
        if let Some(Kink { switch, values }) = Kink::of(&term) {
            return Some(values[usize::from(float(&switch)? < 0.0)].clone());
        }
        if passes(&term, is_floor) {
            return Some(Rational::from(bounds(&parts(&term)[0], 128)?[1].floor()).expr());
        }
        if !passes(&term, is_program) {
            return Some(term);
        }
        let place = self.place_of(&plain(&term)?)?;
        *error = (*error).max(self.entries[place].error);
        Some(self.entries[place].value.clone())
    }

    fn place_of(&mut self, call: &Expr) -> Option<usize> {
        if let Some(place) = self.entries.iter().position(|own| own.call == *call) {
            return Some(place);
        }
        let index = whole_number(index_of(call)).filter(|own| (0..=MOST_STAGES).contains(own))?;
        (self.entries.len() < MOST_VALUES).then_some(())?;
        let clauses = Axiom::Unfold.formula(std::slice::from_ref(call)).ok()?;
        let clause = parts(&clauses).get(index as usize).or(parts(&clauses).last())?;
        let mut error = 0;
        let value = self.valued(&plain(&parts(&parts(clause)[1])[1])?, &mut error)?;
        let mut value = collected(&plain(&folded(&value).unwrap_or(value))?)?;
        let longest = match rational(&value) {
            Some(_) => LONGEST_FRACTION,
            None if has(&value, &|op, _| matches!(op, Op::Exp | Op::Ln)) => LONGEST_TRANSCENDENTAL,
            None => LONGEST_TERM,
        };
        if error > 0 || print::text(&value).len() > longest {
            (value, error) = (bounds(&value, 128)?[0].rounded(self.digits + 2, false).expr(), error + 1);
        }
        self.entries.push(Entry { call: call.clone(), value, error, label: None });
        Some(self.entries.len() - 1)
    }

    fn statement(&self, place: usize) -> Option<Expr> {
        let Entry { call, value, error, .. } = &self.entries[place];
        if *error == 0 {
            return call.compare(Relation::Equal, value).ok();
        }
        let (middle, margin) =
            (rational(value)?, Rational::new(&i64::from(*error).into(), &Integer::from(10).pow(self.digits)));
        call.between(&(&middle - &margin).expr(), &(&middle + &margin).expr()).ok()
    }
}

impl Programs<'_, '_> {
    /// Proves the entries from `first` on.
    fn fill(&mut self, state: &mut State, first: usize) -> Option<()> {
        for place in first..self.table.entries.len() {
            let formula = self.table.statement(place)?;
            let proof = self.establish(state.bare(), &formula, &Unfolding::Latest)?;
            let label = self.push(state, Rule::Have(formula.clone(), proof));
            self.laws.extend((self.table.entries[place].error > 0).then(|| (label.clone(), formula)));
            self.table.entries[place].label = Some(label);
        }
        Some(())
    }

    /// Runs `then` with a table of the values that `gap` has at fixed numbers, or failing that with none.
    pub(super) fn with_table(
        &mut self,
        mut state: State,
        gap: &Expr,
        mut then: impl FnMut(&mut Self, State) -> Option<Proof>,
    ) -> Option<Proof> {
        let mut calls = calls_in(gap);
        calls.retain(|own| is_closed(own) && whole_number(index_of(own)) != Some(0) && !self.table.has(own));
        if calls.is_empty() || self.table.is_being_filled {
            return then(self, state);
        }
        let (entries, laws) = (self.table.entries.len(), self.laws.len());
        for digits in DIGITS {
            self.table.digits = digits;
            let mut inner = state.inner();
            let guessed = calls
                .iter()
                .try_fold(gap.clone(), |gap, call| replaced(&gap, call, &self.table.valued(call, &mut 0)?));
            let is_exact = self.table.entries[entries..].iter().all(|own| own.error == 0);
            // A goal that the guesses leave false is not worth their proofs, and one that they leave near needs more places.
            let margin = guessed.as_ref().filter(|own| is_closed(own) && !has_choice(own)).and_then(float);
            let is_false = margin.is_some_and(|own| own < -0.1_f64.powi(digits as i32 - 1));
            let is_near = !is_exact && margin.is_some_and(|own| own < 0.1_f64.powi(digits as i32 - 1));
            self.table.is_being_filled = true;
            let is_filled =
                guessed.is_some() && !is_false && !is_near && self.fill(&mut inner, entries).is_some();
            self.table.is_being_filled = false;
            let proof = is_filled.then(|| then(self, inner)).flatten();
            self.table.entries.truncate(entries);
            self.laws.truncate(laws);
            if proof.is_some() || is_false {
                return proof.map(|proof| state.then(proof));
            }
            if guessed.is_none() || is_exact || !(is_filled || is_near) {
                break;
            }
        }
        then(self, state)
    }
}
