//! The search for a claim's counterexample or example. Its cheap methods come before the search for a proof, and
//! its slow ones after that has failed.

use super::points::{self, Hunt, Point};
use super::scan::{Quest, Scan};
use super::{Evidence, Session, falsehood, functions};
use crate::Stuck;
use crate::sampling::is_number;
use oneprice_kernel::{Atoms, Claim, Expr, Obligation, Proof, Sign, Sort, Verdict};

/// Floating-point operations for a scan: a hundredth of a second before the proof, and about a second after it.
const QUICK_WORK: u64 = 1_200_000;
const THOROUGH_WORK: u64 = 16_000_000;
/// The share of the time that the proof of a discrete claim may take, so that the scans after it get some.
const PROOF_SHARE: f64 = 0.88;
const SMALL_DEGREE: u32 = 8;

/// Why no point was found.
pub(super) enum Missed {
    /// This proves that there is none.
    Disproved(Proof),
    /// The search for such a proof got stuck too.
    Stuck(Stuck),
}

pub(super) struct Pursuit<'a> {
    quest: Quest<'a>,
    facts: Vec<Expr>,
    /// Values to try for the unknown sequences and functions.
    forms: Vec<Vec<Expr>>,
    hunt: Option<Hunt<'a>>,
    /// Whether it has integers, sequences, sums or recurrences.
    pub is_discrete: bool,
    /// Whether the first walks downhill wait until the search for a proof has failed.
    pub walks_last: bool,
    pub saw_undefined: bool,
}

/// `claim` with the values of its point put in, about its other variables.
fn at_its_point(claim: &Claim) -> Option<Claim> {
    let (mut rest, (variables, values)): (_, (Vec<_>, Vec<_>)) =
        (claim.clone(), claim.point.iter().cloned().unzip());
    rest.variables.retain(|variable| !variables.contains(variable));
    rest.point.clear();
    for formula in rest.hypotheses.iter_mut().chain([&mut rest.conclusion]) {
        *formula = formula.substitute(&variables, &values).ok()?;
    }
    Some(rest)
}

/// Whether it only compares small polynomials in one real variable. Algebra decides that sooner than a walk ends.
pub(super) fn is_small_univariate(claim: &Claim) -> bool {
    let mut atoms = Atoms::default();
    let is_small = |formula: &Expr| {
        let difference = Sign::of_comparison(formula).ok().and_then(|own| atoms.polynomial(&own.1).ok());
        difference.is_some_and(|own| own.degree() <= SMALL_DEGREE)
    };
    matches!(&claim.variables[..], [only] if only.sort == Sort::Real)
        && claim.hints.is_none()
        && claim.hypotheses.iter().chain([&claim.conclusion]).all(is_small)
        && (0..).map_while(|atom| atoms.term(atom)).all(|atom| atom.operation().is_none())
}

fn open_functions(claim: &Claim) -> Vec<oneprice_kernel::Variable> {
    let is_open = |variable: &&_| claim.point.iter().all(|given| given.0 != **variable);
    claim.variables.iter().filter(is_open).filter(|own| !is_number(own.sort)).cloned().collect()
}

impl<'a> Pursuit<'a> {
    /// For a point of `claim`, which is `stated` with another verdict or point.
    fn new(
        session: &Session<'a>,
        stated: &Claim,
        claim: Claim,
        obligation: Obligation,
        facts: Vec<Expr>,
    ) -> Self {
        let (library, budget, tried) = (session.library, session.budget.clone(), session.tried.clone());
        let (hunt, open) = (Hunt::new(&claim, obligation, &facts, library, &budget), open_functions(&claim));
        let forms = if open.is_empty() { vec![] } else { functions::assignments(&open, stated) };
        let quest = Quest { claim, obligation, library, budget, tried };
        Self {
            quest,
            facts,
            forms,
            hunt,
            is_discrete: !open.is_empty(),
            walks_last: false,
            saw_undefined: false,
        }
    }

    pub fn of_counterexample(session: &Session<'a>, claim: &Claim) -> Result<Self, Stuck> {
        let mut refuted = claim.clone();
        if claim.verdict != Verdict::Refuted {
            (refuted.verdict, refuted.point) = (Verdict::Refuted, vec![]);
        }
        let facts = [claim.hypotheses.clone(), vec![claim.conclusion.negation()?]].concat();
        Ok(Self::new(session, claim, refuted, Obligation::Counterexample, facts))
    }

    pub fn of_example(session: &Session<'a>, claim: &Claim) -> Self {
        Self::new(session, claim, claim.clone(), Obligation::Example, claim.hypotheses.clone())
    }

    /// Runs `stage` with each closed form for the unknown functions. It is told the form's place in the list.
    fn with_forms(
        &mut self,
        mut stage: impl FnMut(&mut Scan, usize) -> Option<Evidence>,
    ) -> Option<Evidence> {
        let open = open_functions(&self.quest.claim);
        self.forms.iter().enumerate().find_map(|(place, values)| {
            let mut quest = self.quest.clone();
            quest.claim.point.extend(open.iter().cloned().zip(values.iter().cloned()));
            let mut scan = Scan::new(quest, &self.facts)?;
            let found = stage(&mut scan, place);
            self.saw_undefined |= scan.saw_undefined;
            found
        })
    }

    pub fn quick(&mut self) -> Option<Evidence> {
        self.quest.tried.insert("a numerical search for points");
        let by_form = |scan: &mut Scan, place| {
            if place == 0 { scan.run(QUICK_WORK / 8) } else { scan.glance(QUICK_WORK / 100) }
        };
        if let Some(evidence) = self.with_forms(by_form) {
            return Some(evidence);
        }
        let mut scan = Scan::new(self.quest.clone(), &self.facts);
        self.is_discrete |= scan.as_ref().is_some_and(Scan::is_discrete);
        let goes_first = self.is_discrete || !self.hunt.as_ref().is_some_and(Hunt::has_landscape);
        if let Some(scan) = scan.as_mut().filter(|_| goes_first) {
            // Algebra soon finds where a polynomial fails, so counting can wait until after it.
            let is_algebraic =
                !self.facts.iter().any(|fact| crate::is_analytic(fact) || crate::is_discrete(fact));
            let found =
                scan.run(QUICK_WORK).or_else(|| (!is_algebraic).then(|| scan.count_up(QUICK_WORK / 20))?);
            self.saw_undefined |= scan.saw_undefined;
            if found.is_some() {
                return found;
            }
        }
        let hunt = self.hunt.as_mut()?;
        let found = hunt
            .plain()
            .or_else(|| (!self.walks_last).then(|| hunt.downhill(0..4))?)
            .or_else(|| hunt.on_curves(0..6));
        found.or_else(|| scan.filter(|scan| !goes_first && scan.is_wide())?.run(QUICK_WORK))
    }

    /// First a proof that there is no point, and then points where that gets stuck, and longer searches.
    pub fn thorough(mut self, session: &Session<'a>) -> Result<Evidence, Missed> {
        let stuck = |fault: oneprice_kernel::Fault| Missed::Stuck(fault.into());
        let mut opposite =
            at_its_point(&self.quest.claim).ok_or_else(|| stuck(oneprice_kernel::Fault::WrongArity))?;
        opposite.verdict = Verdict::Proved;
        if self.quest.obligation == Obligation::Example {
            (opposite.conclusion, opposite.hints) = (falsehood(), None);
        }
        let (goal, share) =
            (opposite.statement().map_err(stuck)?, if self.is_discrete { PROOF_SHARE } else { 1.0 });
        match session.with_share(share).prove(&opposite, Obligation::Statement, &goal) {
            Ok(proof) => Err(Missed::Disproved(proof)),
            Err((stuck, clues)) => {
                let found = match self.is_discrete {
                    true => self.by_scans().or_else(|| self.by_clues(session, &opposite, &clues)),
                    false => self.by_clues(session, &opposite, &clues).or_else(|| self.by_scans()),
                };
                found.ok_or(Missed::Stuck(stuck))
            }
        }
    }

    fn by_scans(&mut self) -> Option<Evidence> {
        let found = Scan::new(self.quest.clone(), &self.facts).and_then(|scan| {
            let mut scan = scan.patient();
            scan.count_up(THOROUGH_WORK / 2).or_else(|| scan.run(THOROUGH_WORK))
        });
        found.or_else(|| self.with_forms(|scan, _| scan.run(QUICK_WORK / 4)))
    }

    fn by_clues(&mut self, session: &Session<'a>, opposite: &Claim, clues: &[Point]) -> Option<Evidence> {
        let hunt = self.hunt.as_mut()?;
        let postponed = self.walks_last.then(|| hunt.downhill(0..4)).flatten();
        let found = postponed
            .or_else(|| hunt.among(clues))
            .or_else(|| hunt.by_intervals())
            .or_else(|| hunt.downhill(4..60));
        found.or_else(|| hunt.on_curves(6..60)).or_else(|| on_lines(&session.aside(), opposite, hunt))
    }
}

/// Fixes all the variables but one, for which the search is complete. This reaches the points of a curve, which
/// are mostly irrational.
fn on_lines(session: &Session, opposite: &Claim, hunt: &mut Hunt) -> Option<Evidence> {
    hunt.lines().into_iter().find_map(|point| {
        let (mut slice, (variables, values)) = (opposite.clone(), points::exact_values(&point));
        (slice.point, slice.hints) = (variables.into_iter().zip(values).collect(), None);
        let slice = at_its_point(&slice)?;
        let (_, clues) = session.prove(&slice, Obligation::Statement, &slice.statement().ok()?).err()?;
        hunt.among(&Vec::from_iter(clues.into_iter().map(|clue| [clue, point.clone()].concat())))
    })
}
