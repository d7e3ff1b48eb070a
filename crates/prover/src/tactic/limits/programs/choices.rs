//! Removes a supremum from an inequality. On the smaller side every choice must be bounded. On the larger side one
//! good choice is enough, and most often it is one that the smaller side made.

use super::super::super::state::State;
use super::super::extreme::Set;
use super::super::peaks::stationary_points;
use super::super::shape::{is_zero, minus};
use super::denial::{Choice, Denial};
use super::suprema::Point;
use super::terms::{collected, found_in, is_supremum, passes, plain, replaced};
use super::{Fact, Programs, label_of};
use crate::refute::unlabelled;
use crate::terms::{fill, is, is_closed, number, parts, rational, subterms, variables_in};
use oneprice_kernel::{Expr, Op, Proof, Relation, Rule, Sort};

/// A supremum in which the gap is linear.
pub(super) struct Weighted {
    set: Set,
    /// Whether the gap rises with the supremum.
    is_rising: bool,
    /// The size of the slope, and a combination that shows it not to be negative.
    weight: Expr,
    reason: Expr,
}

impl Weighted {
    pub fn is_to_be_bounded(&self) -> bool {
        self.is_rising == self.set.own.is_infimum
    }

    fn gap_at(&self, denial: &Denial, value: &Expr) -> Option<Expr> {
        replaced(&denial.gap, &self.set.whole, value)
    }

    fn with_choice(&self, mut denial: Denial, point: &Point) -> Denial {
        let ends = [self.set.own.low.clone(), self.set.own.high.clone()];
        denial.choices.push(Choice { point: point.value.clone(), ends });
        denial
    }
}

impl Programs<'_, '_> {
    pub(super) fn suprema_in(&mut self, state: &mut State, denial: &Denial) -> Vec<Weighted> {
        let weighted = |whole: &Expr| {
            let [at_0, at_1] = [0, 1].map(|own| replaced(&denial.gap, whole, &number(own)));
            let slope = collected(&at_1?.minus(at_0.as_ref()?).ok()?)?;
            is_zero(&fill("a - b - c*d", &[&denial.gap, &at_0?, &slope, whole]).ok()?).then_some(())?;
            [(true, slope.clone()), (false, minus(&slope)?)].into_iter().find_map(|(is_rising, weight)| {
                let reason = match rational(&weight) {
                    Some(value) if value.signum() > 0 => value.expr(),
                    _ => label_of(&self.have(state, &weight.compare(Relation::AtLeast, &number(0)).ok()?)?),
                };
                Some(Weighted { set: Set::closed(whole)?, is_rising, weight, reason })
            })
        };
        found_in(&denial.gap, &|part| passes(part, is_supremum)).iter().filter_map(weighted).collect()
    }

    /// With `value` for the supremum, where `excess` shows on which side of it that lies.
    fn with_value(
        &mut self,
        state: &mut State,
        denial: &Denial,
        own: &Weighted,
        value: &Expr,
        excess: &Expr,
    ) -> Option<Denial> {
        self.weakened(state, denial, &own.reason.times(excess).ok()?, &own.gap_at(denial, value)?)
    }

    /// Goes on with an unknown point of the range, whose height is as near the supremum as need be.
    pub(super) fn for_every_choice(
        &mut self,
        mut state: State,
        denial: &Denial,
        own: &Weighted,
    ) -> Option<Proof> {
        let (set, axiom) = (&own.set, self.axiom_of(&mut state, &own.set)?);
        if denial.is_strict {
            return self.by_the_best_choice(state, denial, own, &axiom);
        }
        let (id, claim) = self.tactic.citable("multiple-passes-earlier")?;
        let lemma = (self.push(&mut state, Rule::Use(id)), claim.statement().ok()?);
        let values = [&own.weight, &set.upward(&set.whole)?, &own.gap_at(denial, &number(0))?];
        let some = self.instance(&mut state, &lemma, &values, |this, state, _| {
            let proofs = [&own.reason, &denial.reason].map(|reason| this.by_combination(state, reason));
            Some(vec![unlabelled(Rule::Parts(proofs.into_iter().collect::<Option<_>>()?))])
        })?;
        let (below, found) = self.obtain(&mut state, &some)?;
        let [is_below, fails] =
            [0, 1].map(|place| self.part(&mut state, &found, place).map(|fact| label_of(&fact.0)));
        let denial = Denial { reason: fails?, ..denial.clone() };
        self.beyond(
            state,
            (set, &axiom),
            (&set.upward(&below)?, &is_below?),
            |this, mut state, point, passes| {
                let denial =
                    this.with_value(&mut state, &denial, own, &set.height(&point.value)?, &passes)?;
                this.refute(state, own.with_choice(denial, point))
            },
        )
    }

    /// A strict inequality at each point would leave a weak one for the supremum. So this takes a point that attains
    /// it, or a bound in closed form.
    fn by_the_best_choice(
        &mut self,
        mut state: State,
        denial: &Denial,
        own: &Weighted,
        axiom: &[Fact; 2],
    ) -> Option<Proof> {
        let (set, mut denial) = (&own.set, denial.clone());
        let (level, bound) = match self.best_integer(&mut state, set) {
            Some((point, bound)) => {
                self.learn(&mut state, &(point.guard.clone()?, set.guard(&point.value)?))?;
                denial = own.with_choice(denial, &point);
                (set.height(&point.value)?, bound)
            }
            None => self.highest(&mut state, set)?,
        };
        let excess = label_of(&self.capped(&mut state, (set, axiom), (&level, &bound))?);
        let denial = self.with_value(&mut state, &denial, own, &level, &excess)?;
        self.refute(state, denial)
    }

    /// Points to try, the likeliest first. A list of two stands for the mean of their heights.
    fn candidates(&mut self, state: &mut State, denial: &Denial, set: &Set) -> Vec<Vec<Expr>> {
        if let Some(best) = is_closed(&set.whole).then(|| self.table.best_point(set)).flatten() {
            return vec![vec![best]];
        }
        let is_whole = set.own.variable.sort == Sort::Int;
        let made = Vec::from_iter(denial.choices.iter().map(|choice| choice.point.clone()));
        let ends = self.ends_of(state, set);
        let pairs = |others: &[Expr]| {
            let all = made.iter().flat_map(|a| others.iter().map(move |b| vec![a.clone(), b.clone()]));
            Vec::from_iter(all.filter(|pair| pair[0] != pair[1]))
        };
        let mut twos = pairs(&made);
        twos.retain(|pair| {
            made.iter().position(|own| *own == pair[0]) < made.iter().position(|own| *own == pair[1])
        });
        let mut others = Vec::new();
        for Choice { point, ends } in &denial.choices {
            // It keeps its distance from the upper end, and so leaves the same state.
            let shifted = ends[1]
                .as_ref()
                .zip(set.own.high.as_ref())
                .and_then(|(old, new)| fill("a - b + c", &[point, old, new]).ok());
            others.extend(shifted);
            others.extend(
                [1, -1].into_iter().filter(|_| is_whole).filter_map(|step| point.plus(&number(step)).ok()),
            );
        }
        let rest = replaced(&denial.gap, &set.whole, &number(0)).unwrap_or(number(0));
        let entries = subterms([&rest], |op, _| *op == Op::Apply);
        others.extend(
            entries.iter().filter(|own| !is(&parts(own)[0], &Op::Apply)).map(|own| parts(own)[1].clone()),
        );
        let is_new = |own: &oneprice_kernel::Variable| !set.whole.mentions(own);
        others.extend(variables_in([&rest]).iter().filter(|own| is_new(own)).map(Expr::variable));
        let halves = twos.iter().chain([&ends]).filter(|pair| pair.len() == 2 && !is_whole);
        others.extend(halves.filter_map(|pair| fill("(a + b)/2", &[&pair[0], &pair[1]]).ok()));
        others.extend([0, 1].map(number).into_iter().chain(stationary_points(set).unwrap_or_default()));
        let singles = |points: &[Expr]| Vec::from_iter(points.iter().map(|own| vec![own.clone()]));
        let mut found = Vec::new();
        for points in [twos, singles(&made), singles(&ends), singles(&others), pairs(&ends)].concat() {
            let points = points.iter().map(|own| collected(&plain(own)?)).collect::<Option<Vec<_>>>();
            found.extend(points.filter(|points| !found.contains(points)));
        }
        found
    }

    pub(super) fn by_some_choice(
        &mut self,
        mut state: State,
        denial: &Denial,
        own: &Weighted,
    ) -> Option<Proof> {
        let (set, axiom) = (&own.set, self.axiom_of(&mut state, &own.set)?);
        let proof = self.candidates(&mut state, denial, set).iter().find_map(|points| {
            let (mut state, mut heights, mut excesses) = (state.inner(), vec![], vec![]);
            for value in points {
                let point = self.point_in(&mut state, set, value)?;
                excesses.push(label_of(&self.reached(&mut state, set, &axiom, &point)?));
                heights.push(set.height(value)?);
            }
            let mean = |terms: Vec<Expr>| match &terms[..] {
                [a, b] => Expr::decimal(&5.into(), 1).times(&a.plus(b).ok()?).ok(),
                _ => terms.first().cloned(),
            };
            let denial = self.with_value(&mut state, denial, own, &mean(heights)?, &mean(excesses)?)?;
            self.refute(state, denial)
        })?;
        Some(state.then(proof))
    }
}
