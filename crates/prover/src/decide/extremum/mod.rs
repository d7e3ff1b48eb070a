//! The supremum of a term under hypotheses: a point that nearly reaches it, and a proof that nothing passes it.

mod branch;
mod growth;
mod locate;
mod place;

use growth::Path;
pub use place::Drift;

use super::ground::Ground;
use super::pursuit::{Missed, Pursuit};
use super::{Decision, Evidence, Session, least_margin};
use crate::sampling::conjuncts;
use crate::{Budget, Library, Rational, Tried, float::simplest, terms};
use locate::Located;
use oneprice_kernel::{Claim, Expr, Node, Obligation, Op, Proof, Relation, Sort, Variable, Verdict};
use place::{Place, closed_form, ten_to};
use std::time::Duration;

/// For a proof that the value at a simple point is the maximum itself. Digits do not need it.
const EXACT_TIME: Duration = Duration::from_secs(3);
/// Where the digits that were asked for are out of reach, fewer are tried.
const FEWER_DIGITS: [u32; 6] = [0, 2, 4, 6, 9, 15];

/// A closed term, and evidence for the kernel that it bounds the supremum.
#[derive(Clone, Debug)]
pub struct Bracket {
    pub value: Expr,
    pub evidence: Evidence,
}

#[derive(Clone, Debug, Default)]
pub struct Extremum {
    /// Its evidence refutes `term < value`.
    pub low: Option<Bracket>,
    /// Its evidence proves `term <= value`.
    pub high: Option<Bracket>,
    pub unbounded: Option<(Path, Evidence)>,
    /// How the term seems to near a supremum that it does not reach.
    pub drifts: Vec<Drift>,
    /// Why there was no search: the term may be undefined, or the hypotheses may have no example.
    pub flaw: Option<Decision>,
}

type Core = Vec<(Variable, [Rational; 2])>;

struct Maximiser<'a> {
    session: Session<'a>,
    /// With its example.
    base: Claim,
    term: Expr,
    hypotheses: Vec<Expr>,
    digits: u32,
    /// Boxes around the peaks, for branch and bound.
    cores: Vec<Core>,
    found: &'a mut Extremum,
}

/// The variables that may be on their way to an open end or to infinity.
fn drifts(located: &mut Located) -> Vec<Drift> {
    let (region, point) = (&mut located.region, &located.peaks[0]);
    let (values, ends) = (region.values(point), region.tightest_bounds(point));
    let mut drifts = Vec::new();
    for ((variable, value), ends) in region.variables.iter().zip(values).zip(ends) {
        for (is_upward, end) in [false, true].into_iter().zip(ends) {
            let end = match end {
                None => None,
                Some((bound, at))
                    if bound.is_strict
                        && variable.sort == Sort::Real
                        && terms::is_closed(&bound.term)
                        && (at - value.to_f64()).abs() < 0.05 + 1e-6 * at.abs() =>
                {
                    Some(bound.term)
                }
                Some(_) => continue,
            };
            drifts.push(Drift { variable: variable.clone(), is_upward, end });
        }
    }
    drifts
}

/// The whole box, if the hypotheses give one; and a smaller one that keeps away from ends with no peak near them.
fn cores(located: &mut Located) -> Vec<Core> {
    let Located { region, peaks } = located;
    let (values, ends): (Vec<_>, _) =
        (peaks.iter().map(|peak| region.values(peak)).collect(), region.tightest_bounds(&peaks[0]));
    let side = |place: usize, is_upper: bool, is_whole: bool| {
        let way = if is_upper { 1.0 } else { -1.0 };
        let peak = way * values.iter().map(|values| way * values[place].to_f64()).fold(f64::MIN, f64::max);
        let bound = ends[place][usize::from(is_upper)].as_ref().filter(|end| terms::is_closed(&end.0.term));
        let room = bound.map_or(f64::MAX, |end| (end.1 - peak).abs());
        match bound {
            Some((bound, _)) if is_whole || room <= 1e-7 * peak.abs() || room == 0.0 => {
                terms::rational(&bound.term)
                    .or_else(|| Some(terms::bounds(&bound.term, 32)?[usize::from(is_upper)].clone()))
            }
            _ if is_whole => None,
            _ => {
                let reach = way * room.min(1.0 + peak.abs());
                simplest(peak + 0.3 * reach, peak + 0.6 * reach)
            }
        }
    };
    let core = |is_whole| {
        let range = |(place, variable): (usize, &Variable)| {
            let ends = [side(place, false, is_whole)?, side(place, true, is_whole)?];
            (variable.sort == Sort::Real).then(|| (variable.clone(), ends))
        };
        region.variables.iter().enumerate().map(range).collect::<Option<Core>>()
    };
    let mut cores: Vec<_> = [true, false].into_iter().filter_map(core).collect();
    cores.dedup();
    cores
}

/// `value` as a decimal term, which reads better than a fraction.
fn decimal(value: &Rational) -> Expr {
    let digits =
        value.decimal().and_then(|text| Some((text.find('.').map(|dot| text.len() - dot - 1)?, text)));
    let term = digits.and_then(|(places, text)| {
        let digits = oneprice_kernel::Integer::from_digits(&text.replace(['.', '-'], ""))?;
        terms::signed(&Expr::decimal(&digits, places as u32), value.signum()).ok()
    });
    term.unwrap_or_else(|| value.expr())
}

impl Maximiser<'_> {
    fn claim(&self, relation: Relation, value: &Expr) -> Option<Claim> {
        let mut claim = self.base.clone();
        claim.conclusion = self.term.compare(relation, value).ok()?;
        Some(claim)
    }

    /// That the term is at least `value` at `point`.
    fn reached(&self, value: &Expr, point: &[(Variable, Expr)]) -> Option<Bracket> {
        let mut claim = self.claim(Relation::Less, value)?;
        (claim.verdict, claim.point) = (Verdict::Refuted, point.to_vec());
        let ground = Ground {
            claim: &claim,
            library: self.session.library,
            budget: &self.session.budget,
            witnesses: &[],
        };
        let proofs = vec![ground.prove(&claim.obligations().ok()?.remove(0).1)?];
        Some(Bracket { value: value.clone(), evidence: Evidence { claim, proofs } })
    }

    /// Adds the proofs that `claim` is defined and has an example to that of its `statement`.
    fn completed(&self, claim: &Claim, statement: Proof) -> Option<Bracket> {
        let obligations = claim.obligations().ok()?;
        let goal = |wanted| obligations.iter().find(|entry| entry.0 == wanted).map(|entry| &entry.1);
        let defined = goal(Obligation::Defined)
            .map(|goal| self.session.prove(claim, Obligation::Defined, goal))
            .transpose()
            .ok()?;
        match self.session.with_example(claim, goal(Obligation::Example), defined, Some(statement)) {
            Ok(Decision::Proved(evidence)) => {
                Some(Bracket { value: terms::parts(&claim.conclusion)[1].clone(), evidence })
            }
            _ => None,
        }
    }

    /// Proves `term <= value`, within `session`. `Err` may have a point where the term is greater.
    fn bounded(
        &mut self,
        value: &Expr,
        session: &Session,
        is_tight: bool,
    ) -> Result<(), Option<Box<Evidence>>> {
        let claim = self.claim(Relation::AtMost, value).ok_or(None)?;
        let by_boxes = |share| {
            self.cores.iter().filter(|_| !is_tight).find_map(|core| {
                let brief = session.with_share(share);
                brief.budget.run(|| branch::prove(&brief, &claim, core, 96 + 4 * self.digits)).ok()?
            })
        };
        // In one variable, algebra is complete. It is the quicker way on a curved boundary too.
        let is_curved = self.hypotheses.iter().any(|fact| terms::variables_in([fact]).len() > 1);
        let algebra_first =
            !crate::is_analytic(&claim.conclusion) && (claim.variables.len() == 1 || is_curved);
        let statement = match (!algebra_first).then(|| by_boxes(0.6)).flatten() {
            Some(proof) => proof,
            None => {
                let session = session.with_share(if algebra_first && !is_tight { 0.7 } else { 1.0 });
                let search = || {
                    let mut pursuit = Pursuit::of_counterexample(&session, &claim).map_err(Missed::Stuck)?;
                    pursuit.quick().map_or_else(|| pursuit.thorough(&session), Ok)
                };
                match session.budget.run(search) {
                    Ok(Ok(higher)) => return Err(Some(higher.into())),
                    Ok(Err(Missed::Disproved(proof))) => proof,
                    _ => algebra_first.then(|| by_boxes(1.0)).flatten().ok_or(None)?,
                }
            }
        };
        self.found.high = Some(self.completed(&claim, statement).ok_or(None)?);
        Ok(())
    }

    /// Proves the narrowest upper bound that it can, given that the term reaches `reached`.
    fn narrow(&mut self, reached: &Rational) -> Result<(), Option<Box<Evidence>>> {
        let above = |digits: u32| {
            decimal(&(&reached.rounded(digits + 1, false) + &(&ten_to(-1 - digits as i32) * &3.into())))
        };
        if let result @ (Ok(()) | Err(Some(_))) =
            self.bounded(&above(self.digits), &self.session.with_share(0.55), false)
        {
            return result;
        }
        for digits in FEWER_DIGITS.into_iter().filter(|digits| *digits < self.digits).collect::<Vec<_>>() {
            self.bounded(&above(digits), &self.session.with_share(0.5), false)?;
        }
        Err(None)
    }

    /// A simple point at which the term is as high as at `place`, if there is one.
    fn simple_point(
        &self,
        place: &Place,
        height: &Rational,
        located: Option<&mut Located>,
    ) -> Option<Vec<(Variable, Expr)>> {
        let near = |value: &Rational| closed_form(value.to_f64(), 1e-13 * value.to_f64().abs().max(1.0));
        let recognised =
            place.values.iter().map(near).collect::<Option<Vec<_>>>().and_then(|values| place.point(&values));
        let rounded = located.into_iter().flat_map(|Located { region, peaks }| {
            let pairs = [0.3, 0.02, 1e-4]
                .into_iter()
                .flat_map(|tolerance| peaks.iter().map(move |peak| (peak, tolerance)));
            Vec::from_iter(pairs.filter_map(|(peak, tolerance)| region.exact(peak, tolerance)))
        });
        let least = height - &ten_to(-20 - self.digits as i32);
        recognised.into_iter().chain(rounded).find(|point| {
            let there = Place::at(point.clone(), &self.term, &self.hypotheses, self.digits + 25);
            let is_short = point.iter().all(|given| crate::print::text(&given.1).len() < 40);
            is_short && there.and_then(|there| there.height()).is_some_and(|there| there >= least)
        })
    }

    /// Proves that the maximum is at `point`, if that is quick. `height` is its value to many digits.
    fn attained(&mut self, point: &[(Variable, Expr)], height: &Rational) -> Option<()> {
        let (variables, values): (Vec<_>, Vec<_>) = point.iter().cloned().unzip();
        let (there, tiny) = (self.term.substitute(&variables, &values).ok()?, ten_to(-30));
        let shorter = match there.node() {
            Node::Op(Op::Neg, parts) => terms::signed(&terms::tidied(&parts[0]).ok()?, -1).ok()?,
            _ => terms::tidied(&there).ok()?,
        };
        let fraction = Rational::simplest_between(&(height - &tiny), &(height + &tiny));
        let is_equal =
            |form: &Expr| terms::bounds(form, 160).is_some_and(|[low, _]| (&low - height).abs() < tiny);
        let short = (fraction.denominator().bits() < 40).then(|| fraction.expr());
        let short = short.or_else(|| closed_form(height.to_f64(), 1e-13).filter(is_equal));
        let low = short
            .and_then(|value| self.reached(&value, point))
            .or_else(|| self.reached(&shorter, point))
            .or_else(|| self.reached(&there, point))?;
        self.bounded(&low.value, &self.session.with_share(0.25).within(EXACT_TIME), true).ok()?;
        self.found.low = Some(low);
        Some(())
    }

    /// From a candidate. `Err` may have a higher point to start again from.
    fn start_at(
        &mut self,
        mut place: Place,
        mut located: Option<&mut Located>,
    ) -> Result<(), Option<Box<Evidence>>> {
        let ulp = ten_to(-1 - self.digits as i32);
        let possible = located.as_deref_mut().map_or(vec![], drifts);
        let (followed, gain) = place.follow(&possible, &(&ulp * &ten_to(-2))).ok_or(None)?;
        place.refine(&followed);
        let height = place.height().ok_or(None)?;
        let simple = followed.is_empty().then(|| self.simple_point(&place, &height, located)).flatten();
        let point = simple.clone().or_else(|| {
            place.point(&Vec::from_iter(
                place.rounded(self.digits + 1, &(&ulp * &ten_to(-1))).iter().map(decimal),
            ))
        });
        let point = point.ok_or(None)?;
        let reached = Place::at(point.clone(), &self.term, &self.hypotheses, self.digits + 25)
            .and_then(|there| there.height())
            .ok_or(None)?;
        self.found.low = self
            .reached(&decimal(&reached.rounded(self.digits + 1, false)), &point)
            .or(self.found.low.take());
        self.found.drifts.clone_from(&followed);
        if simple.is_some() && self.attained(&point, &reached).is_some() {
            return Ok(());
        }
        if gain > ulp || height > ten_to(11) {
            let drifts = if followed.is_empty() { suspects(&place) } else { followed.clone() };
            self.found.unbounded =
                growth::unbounded(&self.session.with_share(0.6), &self.base, &self.term, &place, &drifts);
            if self.found.unbounded.is_some() {
                return Ok(());
            }
        }
        // A bound that is approached is easier to prove as it is than with a sliver of room.
        let tolerance = 1e-10 + (4.0 * gain.to_f64()).min(1e-3);
        let approached = closed_form(height.to_f64(), tolerance.max(ulp.to_f64().min(1e-6)))
            .filter(|_| !followed.is_empty());
        if approached.is_some_and(|value| self.bounded(&value, &self.session.with_share(0.4), true).is_ok()) {
            return Ok(());
        }
        self.narrow(&reached)
    }

    /// Where the hypotheses give no coordinates, the general searches find both bounds.
    fn by_decisions(&mut self) -> Option<()> {
        let estimate = -least_margin(&self.claim(Relation::AtMost, &Expr::natural(0))?)?.value;
        let (reached, exact) = (Rational::from_f64(estimate)?, closed_form(estimate, 1e-6));
        let best = exact
            .as_ref()
            .and_then(|value| terms::bounds(value, 64 + 4 * self.digits))
            .map_or(reached, |[low, _]| low);
        let below = |digits: u32| decimal(&(&best.rounded(digits + 1, false) - &ten_to(-1 - digits as i32)));
        let fewer = FEWER_DIGITS.into_iter().rev().filter(|digits| *digits < self.digits);
        let low =
            exact.clone().into_iter().chain([self.digits].into_iter().chain(fewer).map(below)).find_map(
                |value| {
                    let (claim, brief) = (self.claim(Relation::Less, &value)?, self.session.with_share(0.1));
                    Some(Bracket {
                        evidence: brief.budget.run(|| brief.counterexample(&claim, true)).ok()?.ok()?,
                        value,
                    })
                },
            );
        self.found.low = low.or(self.found.low.take());
        match exact.is_some_and(|value| self.bounded(&value, &self.session.with_share(0.4), true).is_ok()) {
            true => Some(()),
            false => self.narrow(&best).ok(),
        }
    }

    fn run(&mut self) -> Option<()> {
        let places = self.digits + 25;
        let Some(mut located) = locate::locate(&self.base, &self.term) else { return self.by_decisions() };
        self.cores = cores(&mut located);
        let place = Place::new(&mut located.region, &located.peaks[0], &self.term, &self.hypotheses, places)?;
        let mut result = self.start_at(place, Some(&mut located));
        for _ in 0..6 {
            let Err(Some(higher)) = result else { break };
            if higher.claim.point.len() < self.base.variables.len() {
                return self.by_decisions();
            }
            result =
                self.start_at(Place::at(higher.claim.point, &self.term, &self.hypotheses, places)?, None);
        }
        if self.found.low.is_none() { self.by_decisions() } else { result.ok() }
    }
}

/// For a huge value that no one variable raises: the variables that are huge, or else each as near a pole.
fn suspects(place: &Place) -> Vec<Drift> {
    let all = || place.free.iter().cloned().zip(place.values.iter());
    let far = all().filter(|(_, value)| value.abs() > 100.into());
    let far: Vec<_> =
        far.map(|(variable, value)| Drift { variable, is_upward: value.signum() > 0, end: None }).collect();
    let near_a_pole = |(variable, value): (Variable, &Rational)| {
        let pole = simplest(value.to_f64() - 1e-4, value.to_f64() + 1e-4).filter(|pole| pole != value)?;
        Some(Drift { variable, is_upward: *value < pole, end: Some(pole.expr()) })
    };
    if far.is_empty() { all().filter_map(near_a_pole).collect() } else { far }
}

/// Encloses the supremum of `term` to `digits`, under the hypotheses of `claim`, whose conclusion is `term <= term`.
/// What was found before a limit was reached is kept.
pub fn maximise(claim: &Claim, term: &Expr, digits: u32, library: Library, budget: &Budget) -> Extremum {
    let (session, mut found) =
        (Session { library, text: "", budget: budget.clone(), tried: Tried::default() }, Extremum::default());
    let search = || match session.premises(claim) {
        Ok(base) => {
            let hypotheses = base.hypotheses.iter().flat_map(conjuncts).collect();
            let (session, term) = (session.clone(), term.clone());
            Maximiser { session, base, term, hypotheses, digits, cores: vec![], found: &mut found }.run();
        }
        Err(flaw) => found.flaw = Some(*flaw),
    };
    let _ = budget.run(search);
    found
}

impl Session<'_> {
    /// `claim` with an example, once its terms are shown to be defined.
    fn premises(&self, claim: &Claim) -> Result<Claim, Box<Decision>> {
        let obligations = claim.obligations().map_err(|fault| Decision::Undecided(fault.into()))?;
        let goal = |wanted| obligations.iter().find(|entry| entry.0 == wanted).map(|entry| &entry.1);
        if let Some(defined) = goal(Obligation::Defined) {
            if let Some(evidence) = self.undefined(claim, defined, false) {
                return Err(Decision::Undefined { evidence, counterexample: None }.into());
            }
            self.defined(claim, defined, None)?;
        }
        match self
            .with_example(claim, goal(Obligation::Example), None, None)
            .unwrap_or_else(Decision::Undecided)
        {
            Decision::Proved(evidence) => Ok(evidence.claim),
            flaw => Err(flaw.into()),
        }
    }
}
