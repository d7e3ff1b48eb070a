//! `sup` and `inf` over a range: a bound that holds throughout, and a point or a sequence that reaches it.

use super::super::state::{State, instance, sides};
use super::facts::{Asymptotics, Support};
use super::peaks::{self, Peak};
use super::shape::minus;
use super::trend::Trend;
use crate::print::{self, Extreme};
use crate::refute::{Effort, unlabelled};
use crate::sampling;
use crate::terms::{fill, is_closed, number, parts};
use oneprice_kernel::{Axiom, Expr, Name, Op, Proof, Relation, Rule, Sort, evaluate};

type Fact = (Name, Expr);

/// A supremum, taken apart.
pub(super) struct Set {
    pub whole: Expr,
    pub own: Extreme,
    /// Whether the range leaves out its lower end, and its upper.
    pub is_open: [bool; 2],
}

impl Set {
    pub fn of(whole: &Expr) -> Option<Self> {
        let (own, is_open) = print::extreme_over_any_range(whole)?;
        Some(Self { whole: whole.clone(), own, is_open })
    }

    /// Only if the range holds the ends that it has.
    pub fn closed(whole: &Expr) -> Option<Self> {
        Self::of(whole).filter(|set| set.is_open == [false; 2])
    }

    /// Sequences in the range, from the index 2 on, that run to the ends which it leaves out.
    pub fn toward_open_ends(&self, n: &Expr) -> Vec<Expr> {
        let Extreme { variable, low, high, .. } = &self.own;
        let ends = [(low, high, "a + 1/b"), (high, low, "a - 1/b")].into_iter().zip(self.is_open);
        let paths = ends.filter(|end| end.1 && variable.sort == Sort::Real).map(
            |((end, other, alone), _)| match other {
                Some(other) => fill("a + (c - a)*(1/b)", &[end.as_ref()?, n, other]).ok(),
                None => fill(alone, &[end.as_ref()?, n]).ok(),
            },
        );
        paths.flatten().collect()
    }

    pub fn height(&self, x: &Expr) -> Option<Expr> {
        self.own.term.substitute(std::slice::from_ref(&self.own.variable), std::slice::from_ref(x)).ok()
    }

    fn has(&self, y: &Expr) -> Option<Expr> {
        parts(&self.whole)[0].at(y).ok()
    }

    /// That `x` is in the range, unless every number is.
    pub fn guard(&self, x: &Expr) -> Option<Expr> {
        let [below, above] =
            self.is_open.map(|is_open| if is_open { Relation::Less } else { Relation::AtMost });
        let low = self.own.low.iter().map(|low| low.compare(below, x));
        let ends = low.chain(self.own.high.iter().map(|high| x.compare(above, high)));
        Expr::new(Op::And, ends.collect::<Result<Vec<_>, _>>().ok().filter(|ends| !ends.is_empty())?).ok()
    }

    /// That no height in the range passes `level`.
    fn stays_within(&self, level: &Expr) -> Option<Expr> {
        let Extreme { is_infimum, variable, term, .. } = &self.own;
        let (low, high) = if *is_infimum { (level, term) } else { (term, level) };
        let mut body = low.compare(Relation::AtMost, high).ok()?;
        if let Some(guard) = self.guard(&Expr::variable(variable)) {
            body = guard.implies(body).ok()?;
        }
        Expr::new(Op::Forall, [body.bind(variable).ok()?]).ok()
    }

    /// That every member is at most `level`.
    fn is_capped(&self, level: &Expr) -> Option<Expr> {
        let conditions = oneprice_kernel::side_conditions(&self.whole).ok()?;
        parts(parts(conditions.last()?).get(1)?)[0].at(level).ok()
    }
}

impl Asymptotics<'_, '_> {
    fn finish(&mut self, state: State, goal: &Expr, witnesses: &[&Expr]) -> Option<Proof> {
        let state = State { witnesses: witnesses.iter().rev().map(|own| (*own).clone()).collect(), ..state };
        self.search(state, goal)
    }

    /// Fixes the variable of a goal with `forall`, and assumes its premise if it has one.
    fn introduce(&mut self, state: &mut State, goal: &Expr) -> Option<(Expr, Option<Fact>, Expr)> {
        let variable = state.declare(parts(goal).first()?.binder()?);
        state.steps.push(unlabelled(Rule::Fix(variable.clone())));
        let body = instance(goal, &[Expr::variable(&variable)]).ok()?;
        let Ok([premise, rest]) = sides(&body) else { return Some((Expr::variable(&variable), None, body)) };
        let label = self.tactic.refuter.push(&mut state.steps, Rule::Assume);
        Some((Expr::variable(&variable), Some((label, premise.clone())), rest.clone()))
    }

    /// A proof of `stays_within`, by intervals or by the search.
    fn bound(&mut self, set: &Set, level: &Expr) -> Option<Fact> {
        let formula = set.stays_within(level)?;
        if let Some(label) = self.held.get(&formula) {
            return Some((label.clone(), formula));
        }
        let is_confirmed = is_closed(&formula) && evaluate(&formula, 96, 14, 3_000_000).is_ok();
        let proof = if is_confirmed {
            vec![unlabelled(Rule::Evaluate { bits: 96, halvings: 14 })]
        } else {
            self.establish(&formula)?
        };
        Some((self.hold(&formula, proof), formula))
    }

    /// That every member is at most `level`. For `sup` this takes the `bound`; for `inf`, a point of that height.
    fn cap(&mut self, mut state: State, set: &Set, level: &Expr, by: Result<&Fact, &Expr>) -> Option<Proof> {
        let (_, member, goal) = self.introduce(&mut state, &set.is_capped(level)?)?;
        let member = member?;
        let support = match by {
            Ok(bound) => {
                let place = state.scope.len();
                self.tactic.learn(&mut state, &member.0, &member.1).ok()?;
                Support::Instance(bound.clone(), Expr::variable(state.scope.get(place)?))
            }
            Err(point) => Support::Instance(member, point.clone()),
        };
        self.learn_support(&mut state, &support)?;
        self.search(state, &goal)
    }

    /// A member and a cap, each with its proof, from a point in the range and a level that no height passes.
    fn member_and_cap(&mut self, set: &Set, point: &Expr, level: &Expr) -> Option<[(Expr, Proof); 2]> {
        let (bound, height) = (self.bound(set, level)?, set.height(point)?);
        let (state, other) = (self.inner()?, self.inner()?);
        Some(if set.own.is_infimum {
            [
                (level.clone(), self.exact(&bound.1)?),
                (height.clone(), self.cap(state, set, &height, Err(point))?),
            ]
        } else {
            [
                (height.clone(), self.finish(other, &set.has(&height)?, &[point])?),
                (level.clone(), self.cap(state, set, level, Ok(&bound))?),
            ]
        })
    }

    /// Holds that the supremum exists, and gives its axiom, with the member and the cap.
    fn least_upper_bound(
        &mut self,
        set: &Set,
        point: &Expr,
        level: &Expr,
    ) -> Option<(Fact, [(Expr, Proof); 2])> {
        let [member, cap] = self.member_and_cap(set, point, level)?;
        let (label, axiom) =
            self.tactic.axiom(&mut self.state, Axiom::Unfold, vec![set.whole.clone()]).ok()?;
        let [premise, conclusion] = sides(&axiom).ok()?;
        let mut both = Vec::new();
        for (formula, (value, proof)) in [(set.has(&member.0)?, member), (set.is_capped(&cap.0)?, cap)] {
            self.hold(&formula, proof);
            both.push((value, self.exact(&formula)?));
        }
        let taken = both
            .iter()
            .map(|(value, proof)| [vec![unlabelled(Rule::Witness(value.clone()))], proof.clone()].concat());
        self.hold(premise, vec![unlabelled(Rule::Parts(taken.collect()))]);
        let label = self.push(Rule::Detach(label, self.exact(premise)?));
        Some(((label, conclusion.clone()), both.try_into().ok()?))
    }

    /// From a proof that `y` is a member, a proof of `y <= supremum`.
    fn at_least(&mut self, axiom: &Name, y: &Expr, member: Proof) -> Proof {
        let mut steps = Proof::new();
        let refuter = &mut self.tactic.refuter;
        let each = refuter.push(&mut steps, Rule::Part(axiom.clone(), 0));
        let here = refuter.push(&mut steps, Rule::Instance(each, vec![y.clone()]));
        let found = refuter.push(&mut steps, Rule::Detach(here, member));
        [steps, vec![unlabelled(Rule::Exact(found))]].concat()
    }

    /// From a proof that `level` is a cap, a proof of `supremum <= level`.
    fn at_most(&mut self, outer: &State, set: &Set, axiom: &Fact, level: &Expr, cap: Proof) -> Option<Proof> {
        let (mut state, capped) = (outer.bare(), set.is_capped(level)?);
        let cap = self.tactic.refuter.push(&mut state.steps, Rule::Have(capped.clone(), cap));
        let goal = set.whole.compare(Relation::AtMost, level).ok()?;
        let either = self.tactic.axiom(&mut state, Axiom::Either, vec![goal.clone()]).ok()?;
        let least = self.tactic.refuter.push(&mut state.steps, Rule::Part(axiom.0.clone(), 1));
        let passed = instance(&parts(&axiom.1)[1], std::slice::from_ref(level)).ok()?;
        let proof = self.tactic.by_cases(state, &either, |tactic, case, mut state| {
            if case == 1 {
                let (here, place) = (
                    tactic.refuter.push(&mut state.steps, Rule::Instance(least.clone(), vec![level.clone()])),
                    state.scope.len(),
                );
                tactic.detach(&mut state, &(here, passed.clone()), Effort::Linear)?;
                let y = Expr::variable(&state.scope[place]);
                let here =
                    tactic.refuter.push(&mut state.steps, Rule::Instance(cap.clone(), vec![y.clone()]));
                tactic.detach(&mut state, &(here, instance(&capped, &[y])?), Effort::Linear)?;
                let contradiction = tactic.refuter.refute(&state.rows, Effort::Linear);
                return tactic.need(contradiction).map(|proof| state.then(proof));
            }
            tactic.prove(state, goal.clone(), None, Effort::Linear)
        });
        proof.ok()
    }

    /// The facts that the supremum lies between the height of the point and the level, and its axiom.
    fn bracket(&mut self, set: &Set, point: &Expr, level: &Expr) -> Option<(Fact, Vec<Fact>)> {
        let (axiom, [(low, member), (high, cap)]) = self.least_upper_bound(set, point, level)?;
        let outer = self.state.inner();
        let proofs = [self.at_least(&axiom.0, &low, member), self.at_most(&outer, set, &axiom, &high, cap)?];
        let formulas = [
            low.compare(Relation::AtMost, &set.whole).ok()?,
            set.whole.compare(Relation::AtMost, &high).ok()?,
        ];
        let facts =
            formulas.into_iter().zip(proofs).map(|(formula, proof)| (self.hold(&formula, proof), formula));
        Some((axiom.clone(), facts.collect()))
    }

    /// The fact that no height in the range passes the supremum.
    fn reach(&mut self, set: &Set, axiom: &Fact) -> Option<Fact> {
        let (formula, mut state) = (set.stays_within(&set.whole)?, self.inner()?);
        let (x, guard, _) = self.introduce(&mut state, &formula)?;
        guard.iter().try_for_each(|guard| self.tactic.learn(&mut state, &guard.0, &guard.1).ok())?;
        let height = set.height(&x)?;
        let rest = if set.own.is_infimum {
            let cap = self.cap(state.inner(), set, &height, Err(&x))?;
            self.at_most(&state, set, axiom, &height, cap)?
        } else {
            let member = self.finish(state.inner(), &set.has(&height)?, &[&x])?;
            self.at_least(&axiom.0, &height, member)
        };
        Some((self.hold(&formula, state.then(rest)), formula))
    }

    /// Sequences that run to an end of the range which is infinite, or left out.
    fn paths(&self, set: &Set) -> Vec<Expr> {
        let parities = [0, 1].into_iter().filter(|_| set.own.variable.sort == Sort::Int);
        let rising =
            [self.n.clone()].into_iter().chain(parities.filter_map(|rest| self.at_parity(&self.n, rest)));
        let both = rising.flat_map(|up| {
            [minus(&up).filter(|_| set.own.low.is_none()), Some(up).filter(|_| set.own.high.is_none())]
        });
        both.flatten().chain(set.toward_open_ends(&self.n)).collect()
    }

    /// Shows that the supremum exists, and gives the fact that it has a value in closed form.
    pub fn extreme_value(&mut self, set: &Set) -> Option<Fact> {
        let samples = self.samples();
        let Peak { height: seen, points } = peaks::find(set, samples.first()?)?;
        let is_highest = |value: &Expr| {
            let own =
                super::constants::at_point(value, &samples[0]).map(|own| sampling::value(&own).to_f64());
            own.is_some_and(|own| (if set.own.is_infimum { -own } else { own }) >= seen - 1e-9 * seen.abs())
        };
        for point in points.iter().filter(|point| set.height(point).as_ref().is_some_and(is_highest)).take(2)
        {
            let level = self.simplified(&set.height(point)?)?;
            if let Some((_, facts)) = self.bracket(set, point, &level) {
                return self.conclude(&set.whole.compare(Relation::Equal, &level).ok()?, facts);
            }
        }
        self.paths(set).into_iter().find_map(|path| {
            let heights = set.height(&path)?;
            let Trend::Finite(level) = self.trend(&heights)? else { return None };
            let (axiom, mut facts) =
                is_highest(&level).then(|| self.bracket(set, points.first()?, &level))??;
            let (id, relation) = if set.own.is_infimum {
                ("limit-at-least", Relation::AtLeast)
            } else {
                ("limit-at-most", Relation::AtMost)
            };
            let support = Support::Instance(self.reach(set, &axiom)?, path);
            self.eventually(&heights.compare(relation, &set.whole).ok()?, &[support])?;
            facts.push(self.apply(id, &[&self.sequence(&heights)?, &level, &set.whole])?);
            self.conclude(&set.whole.compare(Relation::Equal, &level).ok()?, facts)
        })
    }

    /// Shows that a supremum with no variables exists, and lies between two terms about `digits` places apart.
    pub fn extreme_bounds(&mut self, set: &Set, digits: u32) -> Option<[Expr; 2]> {
        let (point, level) = peaks::nearly_highest(set, digits).filter(|_| is_closed(&set.whole))?;
        let (_, facts) = self.bracket(set, &point, &level)?;
        let ends = [parts(&facts[0].1)[0].clone(), parts(&facts[1].1)[1].clone()];
        self.conclude(&set.whole.between(&ends[0], &ends[1]).ok()?, facts).map(|_| ends)
    }

    /// `goal` says that the set has no member, or no upper bound.
    pub fn no_supremum(&mut self, set: &Set, goal: &Expr) -> Option<Proof> {
        let (is_infimum, [no_member, no_cap]) = (set.own.is_infimum, <&[_; 2]>::try_from(parts(goal)).ok()?);
        let chosen =
            |place: bool, proof: Proof| [vec![unlabelled(Rule::Choose(place.into()))], proof].concat();
        let least_gap = if set.is_open == [false; 2] { 1 } else { 0 };
        if let (Some(low), Some(high)) = (&set.own.low, &set.own.high)
            && self.sign(&low.minus(high).ok()?)? >= least_gap
        {
            let mut state = self.inner()?;
            let (bound, _, rest) = self.introduce(&mut state, if is_infimum { no_cap } else { no_member })?;
            return Some(chosen(is_infimum, self.finish(state, &rest, &[&bound.plus(&number(1)).ok()?])?));
        }
        let (path, heights) = self.paths(set).into_iter().find_map(|path| {
            let heights =
                set.height(&path).and_then(|own| if is_infimum { minus(&own) } else { Some(own) })?;
            (self.trend(&heights)? == Trend::Rising).then_some((path, heights))
        })?;
        let end = set.own.low.clone().or_else(|| minus(set.own.high.as_ref()?));
        let first = end.filter(|_| !set.toward_open_ends(&self.n).contains(&path)).unwrap_or(number(0));
        // The proof goes on under the goal's `forall`, so it takes the place of the state.
        let mut state = self.state.inner();
        let (bound, _, rest) = self.introduce(&mut state, if is_infimum { no_member } else { no_cap })?;
        let outer = std::mem::replace(&mut self.state, state);
        let level = if is_infimum { minus(&bound) } else { Some(bound) };
        let proof = level.and_then(|level| self.far_along(set, [&path, &heights], [&first, &level], &rest));
        let inner = std::mem::replace(&mut self.state, outer);
        Some(chosen(!is_infimum, inner.then(proof?)))
    }

    /// Proves `goal` at a point of the path that is in the range, and whose height is above `level`.
    fn far_along(
        &mut self,
        set: &Set,
        [path, heights]: [&Expr; 2],
        [first, level]: [&Expr; 2],
        goal: &Expr,
    ) -> Option<Proof> {
        let whole = self.apply("floor-bounds", &[&fill("1 + a^2", &[first]).ok()?])?;
        let least = parts(&parts(&whole.1)[0])[0].plus(&number(1)).ok()?;
        let found = self.apply("eventually-above", &[&self.sequence(heights)?, level, &least])?;
        let (start, late) = self.obtain(&found)?;
        let (beyond, each, mut state) = (self.part(&late, 0)?, self.part(&late, 1)?, self.inner()?);
        [whole, beyond].iter().try_for_each(|fact| self.tactic.learn(&mut state, &fact.0, &fact.1).ok())?;
        self.learn_support(&mut state, &Support::Instance(each, start.clone()))?;
        let point = self.at(path, &start)?;
        let height = set.height(&point)?;
        self.finish(state, goal, &if set.own.is_infimum { vec![&point] } else { vec![&height, &point] })
    }
}
