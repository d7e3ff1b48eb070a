//! The axiom of the supremum, in the forms that a proof needs. For an infimum, each inequality is turned round.

use super::super::super::state::State;
use super::super::extreme::Set;
use super::super::shape::minus;
use super::{Fact, Programs, exact, label_of};
use crate::refute::{absurd, unlabelled};
use crate::terms::parts;
use oneprice_kernel::{Axiom, Expr, Name, Op, Proof, Relation, Rule, Variable};

impl Set {
    pub(super) fn is_closed_range(&self) -> bool {
        self.own.low.is_some() && self.own.high.is_some()
    }

    /// `term`, or for an infimum its negative.
    pub(super) fn upward(&self, term: &Expr) -> Option<Expr> {
        if self.own.is_infimum { minus(term) } else { Some(term.clone()) }
    }

    /// That `height` does not pass `level`.
    pub(super) fn within(&self, height: &Expr, level: &Expr) -> Option<Expr> {
        let (low, high) = if self.own.is_infimum { (level, height) } else { (height, level) };
        low.compare(Relation::AtMost, high).ok()
    }

    /// That no height in the range passes `level`.
    pub(super) fn is_within(&self, level: &Expr) -> Option<Expr> {
        let variable = Variable { name: "%choice".into(), sort: self.own.variable.sort };
        let x = Expr::variable(&variable);
        let mut body = self.within(&self.height(&x)?, level)?;
        if let Some(guard) = self.guard(&x) {
            body = guard.implies(body).ok()?;
        }
        Expr::new(Op::Forall, [body.bind_as(&variable, &self.own.variable.name).ok()?]).ok()
    }
}

/// A point of a range, with the fact that it is in the range, unless every number is.
#[derive(Clone)]
pub(super) struct Point {
    pub value: Expr,
    pub guard: Option<Name>,
}

impl Programs<'_, '_> {
    pub(super) fn point_in(&mut self, state: &mut State, set: &Set, value: &Expr) -> Option<Point> {
        value.expect(set.own.variable.sort).ok()?;
        let guard = match set.guard(value) {
            Some(guard) => Some(self.have(state, &guard)?),
            None => None,
        };
        Some(Point { value: value.clone(), guard })
    }

    /// A fact about every point of the range, at this one.
    fn at_point(&mut self, state: &mut State, each: &Name, point: &Point) -> Name {
        let here = self.push(state, Rule::Instance(each.clone(), vec![point.value.clone()]));
        point.guard.iter().fold(here, |here, guard| self.push(state, Rule::Detach(here, exact(guard))))
    }

    /// For `sup`, the proof that the height at the point is a member.
    fn membership(&mut self, point: &Point) -> Proof {
        let mut same = Proof::new();
        let denial = self.tactic.refuter.push(&mut same, Rule::Deny);
        same.extend(absurd(label_of(&denial)));
        let rest = match &point.guard {
            Some(guard) => vec![unlabelled(Rule::Parts(vec![exact(guard), same]))],
            None => same,
        };
        [vec![unlabelled(Rule::Witness(point.value.clone()))], rest].concat()
    }

    /// For `sup`, from the fact that y is a member: a point, and the fact that its height is at least y.
    fn point_of(&mut self, state: &mut State, set: &Set, member: &Fact) -> Option<(Point, Name)> {
        let (value, found) = self.obtain(state, member)?;
        if set.guard(&value).is_none() {
            return Some((Point { value, guard: None }, found.0));
        }
        let guard = Some(self.part(state, &found, 0)?.0);
        Some((Point { value, guard }, self.part(state, &found, 1)?.0))
    }

    /// The proof that the supremum exists, from a point of the range and the fact that no height passes `level`.
    pub(super) fn exists_by(
        &mut self,
        state: &mut State,
        set: &Set,
        point: &Point,
        (level, bound): (&Expr, &Name),
    ) -> Option<Proof> {
        let (height, mut inner) = (set.height(&point.value)?, state.bare());
        let (member, cap) = if set.own.is_infimum { (level, &height) } else { (&height, level) };
        let property = &parts(&set.whole)[0];
        inner.steps.push(unlabelled(Rule::Witness(cap.clone())));
        let y = self.fix(&mut inner, property.binder()?);
        let given = (self.push(&mut inner, Rule::Assume), property.at(&y).ok()?);
        let (is_member, is_cap) = if set.own.is_infimum {
            (exact(bound), exact(&self.at_point(&mut inner, &given.0, point)))
        } else {
            let (own, reached) = self.point_of(&mut inner, set, &given)?;
            let all = [self.at_point(&mut inner, bound, &own), reached, self.push(&mut inner, Rule::Deny)];
            (self.membership(point), absurd(Expr::new(Op::Add, all.map(|own| label_of(&own))).ok()?))
        };
        let is_member = [vec![unlabelled(Rule::Witness(member.clone()))], is_member].concat();
        Some(vec![unlabelled(Rule::Parts(vec![is_member, inner.then(is_cap)]))])
    }

    /// That the supremum is an upper bound, and that nothing below it is one.
    pub(super) fn axiom_of(&mut self, state: &mut State, set: &Set) -> Option<[Fact; 2]> {
        let axiom = self.tactic.axiom(state, Axiom::Unfold, vec![set.whole.clone()]).ok()?;
        let both = self.instance(state, &axiom, &[], |this, state, _| this.existence(state, set))?;
        Some([self.part(state, &both, 0)?, self.part(state, &both, 1)?])
    }

    /// The fact that the height at the point does not pass the supremum.
    pub(super) fn reached(
        &mut self,
        state: &mut State,
        set: &Set,
        axiom: &[Fact; 2],
        point: &Point,
    ) -> Option<Name> {
        let height = set.height(&point.value)?;
        if !set.own.is_infimum {
            let member = self.membership(point);
            return self.instance(state, &axiom[0], &[&height], |_, _, _| Some(member)).map(|fact| fact.0);
        }
        let mut inner = state.bare();
        let denial = label_of(&self.push(&mut inner, Rule::Deny));
        let passed = self.instance(&mut inner, &axiom[1], &[&height], |this, state, _| {
            this.by_combination(state, &denial)
        })?;
        let (_, found) = self.obtain(&mut inner, &passed)?;
        let (member, above) = (self.part(&mut inner, &found, 0)?, self.part(&mut inner, &found, 1)?);
        let here = self.at_point(&mut inner, &member.0, point);
        let proof = inner.then(absurd(label_of(&here).plus(&label_of(&above.0)).ok()?));
        Some(self.push(state, Rule::Have(set.whole.compare(Relation::AtMost, &height).ok()?, proof)))
    }

    /// A contradiction, where `passes` is a combination which shows that the supremum passes `level`. `then` must find
    /// one from a point of the range, and a combination which shows that its height passes the level.
    pub(super) fn beyond(
        &mut self,
        mut state: State,
        (set, axiom): (&Set, &[Fact; 2]),
        (level, passes): (&Expr, &Expr),
        then: impl FnOnce(&mut Self, State, &Point, Expr) -> Option<Proof>,
    ) -> Option<Proof> {
        if set.own.is_infimum {
            let capped = self.instance(&mut state, &axiom[0], &[level], |this, state, _| {
                let mut inner = state.inner();
                let value = this.fix(&mut inner, &set.own.variable);
                let guard = set.guard(&value).map(|guard| (this.push(&mut inner, Rule::Assume), guard));
                guard.iter().try_for_each(|guard| this.learn(&mut inner, guard))?;
                let denial = label_of(&this.push(&mut inner, Rule::Deny));
                then(this, inner, &Point { value, guard: guard.map(|own| own.0) }, denial)
            })?;
            return Some(state.then(absurd(label_of(&capped.0).plus(passes).ok()?)));
        }
        let passed = self
            .instance(&mut state, &axiom[1], &[level], |this, state, _| this.by_combination(state, passes))?;
        let (_, found) = self.obtain(&mut state, &passed)?;
        let (member, above) = (self.part(&mut state, &found, 0)?, self.part(&mut state, &found, 1)?);
        let (point, reached) = self.point_of(&mut state, set, &member)?;
        if let (Some(label), Some(guard)) = (&point.guard, set.guard(&point.value)) {
            self.learn(&mut state, &(label.clone(), guard))?;
        }
        then(self, state, &point, label_of(&above.0).plus(&label_of(&reached)).ok()?)
    }

    /// The fact that the supremum does not pass `level`, from the fact that no height does.
    pub(super) fn capped(
        &mut self,
        state: &mut State,
        (set, axiom): (&Set, &[Fact; 2]),
        (level, bound): (&Expr, &Name),
    ) -> Option<Name> {
        let mut inner = state.bare();
        let denial = label_of(&self.push(&mut inner, Rule::Deny));
        let proof =
            self.beyond(inner, (set, axiom), (level, &denial), |this, mut state, point, passes| {
                let here = this.at_point(&mut state, bound, point);
                Some(state.then(absurd(passes.plus(&label_of(&here)).ok()?)))
            })?;
        Some(self.push(state, Rule::Have(set.within(&set.whole, level)?, proof)))
    }
}
