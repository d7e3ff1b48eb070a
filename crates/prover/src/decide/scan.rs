//! Looks for a point among integers, sequences and boxes: at small sizes, then at sizes that grow geometrically,
//! with a descent in the real variables on the way.

use super::Evidence;
use super::ground::{Ground, by_intervals};
use crate::sampling::{Code, Patience, Region, Truth, conjuncts, descend, is_number};
use crate::{Budget, Library, Seen, Tried, terms};
use oneprice_kernel::{Claim, Expr, Obligation, Op, Sort, Variable};
use rand::SeedableRng;

/// Exact attempts are slow, so a scan gets this many where floats are sure, and as many where they see a tie.
const ATTEMPTS: usize = 4;
/// Ties at which intervals are asked which side is the greater.
const TIES: usize = 24;

/// What a scan is for.
#[derive(Clone)]
pub(super) struct Quest<'a> {
    pub claim: Claim,
    pub obligation: Obligation,
    pub library: Library<'a>,
    pub budget: Budget,
    pub tried: Tried,
}

pub(super) struct Scan<'a> {
    quest: Quest<'a>,
    region: Region,
    /// The last of the facts, which the descents try to bring about. The others make the region.
    target: Expr,
    code: Code,
    random: rand_chacha::ChaCha8Rng,
    attempts: [usize; 2],
    ties: usize,
    /// The bits and the work that intervals get at a tie.
    tie_effort: (u32, u64),
    /// Whether the target seemed undefined somewhere in the region.
    pub saw_undefined: bool,
}

/// The conjuncts of `facts`, with each number that they say exists as one more variable.
fn opened(facts: &[Expr], variables: &mut Vec<Variable>) -> Option<Vec<Expr>> {
    let mut all = Vec::new();
    for fact in facts.iter().flat_map(conjuncts) {
        match fact.operation() {
            Some((Op::Exists, [property])) if is_number(property.binder()?.sort) => {
                let binder = property.binder()?;
                let variable = Variable {
                    name: format!("{}#{}", binder.name, variables.len()).into(),
                    sort: binder.sort,
                };
                let body = property.at(&Expr::variable(&variable)).ok()?;
                variables.push(variable);
                all.extend(opened(&[body], variables)?);
            }
            _ => all.push(fact),
        }
    }
    Some(all)
}

impl<'a> Scan<'a> {
    /// For values of the variables that the claim's point leaves open, at which `facts` hold.
    pub fn new(quest: Quest<'a>, facts: &[Expr]) -> Option<Self> {
        let (given, values): (Vec<_>, Vec<_>) = quest.claim.point.iter().cloned().unzip();
        let open = quest.claim.variables.iter().filter(|own| !given.contains(own)).cloned();
        let (mut numbers, sequences): (Vec<_>, Vec<_>) = open.partition(|own| is_number(own.sort));
        sequences.iter().all(|own| own.full_sort() == Sort::Sequence.into()).then_some(())?;
        let facts: Vec<_> =
            facts.iter().map(|fact| fact.substitute(&given, &values).ok()).collect::<Option<_>>()?;
        let mut facts = opened(&facts, &mut numbers)?;
        let target = if quest.obligation == Obligation::Example {
            Expr::new(Op::And, []).ok()?
        } else {
            facts.pop()?
        };
        let mut region = Region::new(&numbers, &sequences, &facts)?;
        let (code, random) = (region.compile(&target)?, rand_chacha::ChaCha8Rng::seed_from_u64(1));
        // A table has too few entries to satisfy a quantifier that has no range.
        (sequences.is_empty() || !region.machine.is_sampled()).then_some(())?;
        let ties = if has_quantifier(&target) && region.machine.is_sampled() { TIES } else { 0 };
        Some(Self {
            quest,
            region,
            target,
            code,
            random,
            attempts: [0; 2],
            ties,
            tie_effort: (512, 400_000),
            saw_undefined: false,
        })
    }

    /// Has it look harder at ties, and at a quantifier that holds at all its samples, which takes a proof.
    pub fn patient(self) -> Self {
        Self { ties: 0, tie_effort: (2_048, 4_000_000), ..self }
    }

    /// Whether it has integers, sequences, sums or recurrences.
    pub fn is_discrete(&self) -> bool {
        self.region.integers() > 0
            || self.region.dimension() > self.region.variables.len()
            || self.region.machine.has_routines()
    }

    /// Whether it is a box of several variables, or has so many that a random walk is slow.
    pub fn is_wide(&self) -> bool {
        let count = self.region.variables.len();
        count > 5 || (count > 2 && (0..count).all(|place| self.region.sides(place) == [true, true]))
    }

    /// `None` outside the region.
    fn truth(&mut self, point: &[f64]) -> Option<Truth> {
        let values = self.region.inside(point).ok()?;
        let truth = self.region.machine.read(&self.code, &values).truth;
        self.saw_undefined |= truth == Truth::Undefined;
        Some(truth)
    }

    /// Below zero where the facts hold, and above 2 outside the region.
    fn height(&mut self, point: &[f64]) -> f64 {
        match self.region.inside(point) {
            Ok(values) => self.region.machine.read(&self.code, &values).gap.min(2.0),
            Err(reading) => 3.0 + reading.gap.max(0.0),
        }
    }

    fn allow(&mut self, work: u64) {
        self.region.machine.most_work = self.region.machine.work + work;
    }

    fn is_spent(&self) -> bool {
        self.region.machine.work > self.region.machine.most_work || self.quest.budget.check().is_err()
    }

    /// Evidence at simple numbers near `point`, where the target has this `truth`.
    fn certify(&mut self, point: &[f64], truth: Truth) -> Option<Evidence> {
        let is_tie = truth != Truth::True;
        (truth >= Truth::Doubtful && self.attempts[usize::from(is_tie)] < ATTEMPTS).then_some(())?;
        (!is_tie || self.ties < TIES).then(|| self.ties += usize::from(is_tie))?;
        if self.region.dimension() > self.region.variables.len() {
            self.region.machine.clear_marks();
            self.truth(point);
        }
        let tolerances: &[f64] =
            if is_tie { &[1e-6] } else { &[0.3, 0.06, 0.01, 1e-3, 1e-5, 1e-8, 1e-12, 0.0] };
        let is_small = point[..self.region.integers()].iter().all(|size| size.abs() <= 12.0);
        let (mut last, mut failures) = (None, 0);
        for tolerance in tolerances {
            let Some(exact) =
                self.region.exact(point, *tolerance).filter(|exact| last.as_ref() != Some(exact))
            else {
                continue;
            };
            let (variables, values): (Vec<_>, Vec<_>) = last.insert(exact).iter().cloned().unzip();
            let target = self.target.substitute(&variables, &values).ok()?;
            if is_tie {
                match by_intervals(&target, self.tie_effort.0, self.tie_effort.1) {
                    Ok(_) => {}
                    Err(false) if truth == Truth::Likely && is_small => {}
                    Err(_) => return None,
                }
            } else if crate::sampling::truth(&target) != Truth::True {
                continue;
            }
            if let Some(evidence) = self.prove_at(last.clone()?) {
                return Some(evidence);
            }
            failures += 1;
            if failures == 4 || (failures == 2 && self.region.machine.is_sampled()) {
                break;
            }
        }
        self.attempts[usize::from(is_tie)] += 1;
        if let (false, Some(exact)) = (is_tie || self.region.machine.is_sampled(), last) {
            self.quest.tried.suspect(
                exact.iter().map(|(variable, value)| (shown(variable), crate::print::text(value))).collect(),
            );
        }
        None
    }

    fn prove_at(&self, point: Vec<(Variable, Expr)>) -> Option<Evidence> {
        let Quest { obligation, library, budget, .. } = &self.quest;
        let mut claim = self.quest.claim.clone();
        let (own, others): (Vec<_>, Vec<_>) =
            point.into_iter().partition(|given| claim.variables.contains(&given.0));
        claim.point.extend(own);
        claim.point.sort_by_key(|given| claim.variables.iter().position(|own| *own == given.0));
        claim.hints = None;
        let goal = claim.obligations().ok()?.into_iter().find(|entry| entry.0 == *obligation)?.1;
        let witnesses = &Vec::from_iter(others.into_iter().map(|given| given.1));
        let proof = Ground { claim: &claim, library: *library, budget, witnesses }.prove(&goal)?;
        Some(Evidence { claim, proofs: vec![proof] })
    }

    /// A sample at which the integer at the place `driver`, if there is one, is `size` from its bound.
    fn sample(&mut self, driver: usize, size: f64, round: usize) -> Vec<f64> {
        let mut point = self.region.sample(size, round, &mut self.random);
        if driver < self.region.integers() {
            let is_mirrored = self.region.sides(driver) == [false, false] && round % 2 == 1;
            point[driver] = if is_mirrored { -size } else { size };
        }
        point
    }

    fn rounds(&self, wanted: usize) -> usize {
        match (self.region.dimension(), self.region.integers()) {
            (0, _) => 1,
            (1, 1) => 1 + usize::from(self.region.sides(0) == [false, false]),
            _ => wanted,
        }
    }

    /// Moves the driver back toward `sound`, to where the facts first hold: a smaller point is cheaper to check.
    fn shrink(&mut self, point: &mut [f64], driver: usize, sound: f64) {
        let (mut sound, mut found) = (sound.copysign(point[driver]), point[driver]);
        self.region.machine.most_work += 20_000_000;
        while (found - sound).abs() > 1.0 {
            point[driver] = sound.midpoint(found).round();
            if self.truth(point) == Some(Truth::True) { found = point[driver] } else { sound = point[driver] }
        }
        point[driver] = found;
    }

    /// Tries samples at each of the `sizes`, which ascend.
    fn sweep(&mut self, driver: usize, sizes: impl Iterator<Item = f64>, rounds: usize) -> Option<Evidence> {
        let (mut before, mut next_tie) = (None, 0.0);
        for size in sizes {
            for round in 0..self.rounds(rounds) {
                let mut point = self.sample(driver, size, round);
                let truth = self.truth(&point).filter(|_| !self.is_spent());
                match truth {
                    None if self.is_spent() => return None,
                    Some(Truth::True) if driver < self.region.integers() => {
                        self.shrink(&mut point, driver, before.unwrap_or(size));
                    }
                    Some(Truth::True) => {}
                    // Ties come in runs, as in an identity, so only a few of each run are looked into.
                    Some(Truth::Doubtful | Truth::Unknown | Truth::Likely) if size >= next_tie => {
                        next_tie = if size < 4.0 { size + 1.0 } else { 2.0 * size };
                    }
                    _ => continue,
                }
                if let Some(evidence) = self.certify(&point, truth?) {
                    return Some(evidence);
                }
            }
            before = Some(size);
        }
        None
    }

    /// Descends from several starts at one size, and further from the lowest ends.
    fn descents(&mut self, size: f64, starts: usize) -> Option<Evidence> {
        let mut points: Vec<_> = (0..4 * starts).map(|round| self.sample(0, size, round)).collect();
        for (kept, finest, sweeps) in [(starts, 0.1, 6), (starts.div_ceil(8), 1e-9, 80)] {
            let mut ranked: Vec<_> = points.into_iter().map(|point| (self.height(&point), point)).collect();
            ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
            ranked.dedup_by(|a, b| a.1 == b.1);
            points = ranked.into_iter().take(kept).map(|ranked| ranked.1).collect();
            for point in &mut points {
                (!self.is_spent()).then_some(())?;
                self.region.machine.clear_marks();
                self.height(point);
                let (freedoms, patience) =
                    (self.region.freedoms(false), Patience { finest, sweeps, enough: -0.01 });
                descend(point, &freedoms, patience, &mut |point| self.height(point));
                if self.truth(point) == Some(Truth::True)
                    && let Some(evidence) = self.certify(point, Truth::True)
                {
                    return Some(evidence);
                }
            }
        }
        None
    }

    /// The smallest sizes alone, and few ties, within this much `work`.
    pub fn glance(&mut self, work: u64) -> Option<Evidence> {
        self.ties = self.ties.max(TIES - 2);
        self.small(work)
    }

    fn small(&mut self, work: u64) -> Option<Evidence> {
        self.allow(work);
        let sizes = if self.region.integers() > 0 { 8 } else { 1 };
        self.sweep(0, (0..sizes).map(f64::from), 24)
    }

    /// All the stages, each within a share of about `work` operations.
    pub fn run(&mut self, work: u64) -> Option<Evidence> {
        let integers = self.region.integers();
        if self.is_discrete() {
            self.quest.tried.insert("a search for counterexamples at small and large sizes");
        }
        if let Some(evidence) = self.small(work / 8) {
            return Some(evidence);
        }
        if self.region.dimension() > integers {
            let sizes: &[f64] =
                if integers > 0 { &[0.0, 1.0, 2.0, 3.0, 4.0, 6.0, 9.0, 14.0, 30.0, 100.0] } else { &[1.0] };
            let starts = if integers > 0 { 2 } else { 4 * self.region.variables.len().min(10) }
                * (1 + work as usize / 4_000_000);
            self.allow(work / 3);
            if let Some(evidence) = sizes.iter().find_map(|size| self.descents(*size, starts.max(1))) {
                return Some(evidence);
            }
        }
        (0..integers).find_map(|driver| {
            (driver == 0 || self.region.sides(driver) != [true, true]).then_some(())?;
            self.allow(work / 2 / integers as u64);
            let next = |size: &f64| Some(size + 1.0 + if *size < 40.0 { 0.0 } else { (size / 4.0).floor() });
            self.sweep(driver, std::iter::successors(Some(0.0), next).take_while(|size| *size < 1e15), 6)
        })
    }

    /// Tries every size in turn, within this much `work`, and notes how far the facts were seen to fail.
    pub fn count_up(&mut self, work: u64) -> Option<Evidence> {
        let is_counted =
            self.quest.obligation == Obligation::Counterexample && self.quest.claim.point.is_empty();
        (is_counted && self.region.integers() > 0 && self.region.sides(0) != [false, true]).then_some(())?;
        self.allow(work);
        let (mut first, mut last, mut next_note) = (None, None, 0);
        for size in 0..=1_000_000 {
            let mut seen = None;
            for round in 0..self.rounds(4) {
                let point = self.sample(0, size.into(), round);
                match self.truth(&point) {
                    Some(Truth::True) => return self.note(first.zip(last)).certify(&point, Truth::True),
                    Some(Truth::False | Truth::Doubtful) if point[0] >= 0.0 => {
                        seen = self.region.values(&point)[0].whole()
                    }
                    Some(Truth::False | Truth::Doubtful) | None => {}
                    Some(_) => return self.note(first.zip(last)).certify(&point, Truth::Unknown),
                }
            }
            if self.is_spent() || (seen.is_some() && seen == last) {
                break;
            }
            (first, last) = (first.or(seen), seen.or(last));
            if size >= next_note {
                self.note(first.zip(last));
                next_note = 2 * size;
            }
        }
        self.note(first.zip(last));
        None
    }

    fn note(&mut self, range: Option<(i64, i64)>) -> &mut Self {
        if let Some((from, to)) = range {
            let (variable, is_sampled) = (
                shown(&self.region.variables[0]),
                self.region.dimension() > 1 || has_quantifier(&self.target),
            );
            self.quest.tried.see(Seen { variable, from, to, is_sampled });
        }
        self
    }
}

fn has_quantifier(formula: &Expr) -> bool {
    !terms::subterms([formula], |op, _| matches!(op, Op::Forall | Op::Exists)).is_empty()
}

fn shown(variable: &Variable) -> String {
    variable.name.split('#').next().unwrap_or_default().into()
}
