//! Decides a claim with limits, series or suprema. Floating point cannot work those out, so each point that may
//! refute it is put to the exact methods at once.

use super::points::{self, Point};
use super::{Decision, Evidence, NEITHER, Session};
use crate::tactic::{has_limit, is_about_supremum, plain_points, refutable, why_no_value};
use crate::{Stuck, print};
use oneprice_kernel::{Claim, Expr, Obligation, Op, Sort, Variable, Verdict};

const MOST_POINTS: usize = 18;
/// Of the time that is left, for the proof of each obligation and for each point.
const PROOF_SHARE: f64 = 0.6;
const POINT_SHARE: f64 = 0.3;

type Values = Vec<(Variable, Expr)>;

pub(super) fn applies_to(claim: &Claim) -> bool {
    let is_number = |own: &Variable| matches!(own.sort, Sort::Int | Sort::Real);
    claim.hints.is_none() && claim.variables.iter().all(is_number) && print::parts(claim).any(has_limit)
}

/// The side conditions in `formula`, each with the premises before it.
fn conditions(formula: &Expr, before: &[Expr], found: &mut Vec<(Vec<Expr>, Expr)>) {
    match formula.operation() {
        Some((Op::And, parts)) if !is_about_supremum(formula) => {
            parts.iter().for_each(|part| conditions(part, before, found))
        }
        Some((Op::Implies, [premise, rest])) => {
            conditions(rest, &[before, std::slice::from_ref(premise)].concat(), found)
        }
        _ => found.push((before.to_vec(), refutable(formula))),
    }
}

/// Those that a failed proof came upon, and then plain ones.
fn candidates(variables: &[Variable], hypotheses: &[Expr], clues: &[Point]) -> Vec<Values> {
    let whole = clues.iter().take(3).filter_map(|clue| {
        let (named, values) = points::exact_values(clue);
        let value = |own: &Variable| {
            values
                .get(named.iter().position(|name| name == own)?)
                .filter(|value| value.expect(own.sort).is_ok())
        };
        variables.iter().map(|own| Some((own.clone(), value(own)?.clone()))).collect::<Option<Values>>()
    });
    let mut found = plain_points(variables, hypotheses, MOST_POINTS);
    let suggested = Vec::from_iter(whole.filter(|point| !found.contains(point)));
    found.splice(found.len().min(1)..found.len().min(1), suggested);
    found
}

impl Session<'_> {
    fn refuted_at(&self, claim: &Claim, point: &Values) -> Option<Evidence> {
        self.budget.check().ok()?;
        let mut claim = claim.clone();
        (claim.verdict, claim.point) = (Verdict::Refuted, point.clone());
        let goal = claim.obligations().ok()?.remove(0).1;
        let share = if point.is_empty() { PROOF_SHARE } else { POINT_SHARE };
        let proof = self.aside().with_share(share).prove(&claim, Obligation::Counterexample, &goal).ok()?;
        Some(Evidence { claim, proofs: vec![proof] })
    }

    /// A point at which one of the side conditions in `defined` fails.
    fn without_value(&self, claim: &Claim, defined: &Expr) -> Option<Evidence> {
        let open = |body: Expr, own: &Variable| body.operation()?.1[0].at(&Expr::variable(own)).ok();
        let mut found = Vec::new();
        conditions(&claim.variables.iter().try_fold(defined.clone(), open)?, &[], &mut found);
        let mut sides = Vec::new();
        for (hypotheses, conclusion) in found {
            let (points, mut side) = (candidates(&claim.variables, &hypotheses, &[]), claim.clone());
            (side.hypotheses, side.conclusion) = (hypotheses, conclusion);
            if why_no_value(&side.conclusion).is_some() || print::parts(&side).any(has_limit) {
                sides.push((side, points));
            } else if let Ok(Ok(evidence)) = self.budget.run(|| self.aside().counterexample(&side, false)) {
                return Some(evidence);
            }
        }
        (0..MOST_POINTS).find_map(|place| {
            sides.iter().find_map(|(side, points)| self.refuted_at(side, points.get(place)?))
        })
    }

    pub(super) fn decide_with_limits(&self, claim: &Claim) -> Result<Decision, Stuck> {
        let obligations = claim.obligations()?;
        let goal = |wanted| obligations.iter().find(|entry| entry.0 == wanted).map(|entry| &entry.1);
        let prove = |wanted| {
            goal(wanted).map(|goal| self.with_share(PROOF_SHARE).prove(claim, wanted, goal)).transpose()
        };
        let refuted = |clues: &[Point], message: String| {
            let points = candidates(&claim.variables, &claim.hypotheses, clues);
            let found = points.iter().find_map(|point| self.refuted_at(claim, point));
            found.map(Decision::Refuted).ok_or(Stuck { offset: claim.offset, message })
        };
        let defined = match prove(Obligation::Defined) {
            Ok(proof) => proof,
            Err((stuck, _)) => {
                let found = goal(Obligation::Defined)
                    .and_then(|goal| self.with_share(0.7).without_value(claim, goal));
                return match found {
                    Some(evidence) => Ok(Decision::Undefined { evidence, counterexample: None }),
                    None => refuted(&[], format!("it may be undefined somewhere: {stuck}")),
                };
            }
        };
        match prove(Obligation::Statement) {
            Ok(statement) => {
                self.tried.forget_goal();
                self.aside().with_example(claim, goal(Obligation::Example), defined, statement)
            }
            Err((_, clues)) => refuted(&clues, NEITHER.into()),
        }
    }
}
