//! Decides a claim with no hints: a proof, an exact counterexample, or a plain account of what was tried.

mod numeric;
mod points;

pub use numeric::approximate;

use crate::tactic::Tactic;
use crate::{Library, Stuck, Tried};
use oneprice_kernel::{Claim, Expr, Obligation, Op, Proof, Relation, Verdict};
use points::Hunt;
use std::time::Instant;

/// A claim, with its verdict and point filled in, and proofs that the kernel has yet to check.
#[derive(Clone, Debug)]
pub struct Evidence {
    pub claim: Claim,
    pub proofs: Vec<Proof>,
    /// The value of each variable at the claim's point, in words where it has no exact numeral.
    pub values: Vec<(String, String)>,
}

#[derive(Clone, Debug)]
pub enum Decision {
    Proved(Evidence),
    Refuted(Evidence),
    /// A side `condition` of the statement fails. The claim may be false where it is defined, too.
    Undefined {
        condition: Expr,
        evidence: Evidence,
        counterexample: Option<Box<Evidence>>,
    },
    /// The hypotheses contradict each other.
    Vacuous,
    Undecided(Stuck),
}

fn falsehood() -> Expr {
    Expr::natural(0).compare(Relation::Equal, &Expr::natural(1)).expect("numbers compare")
}

/// The side conditions in `formula`, each with the premises and conditions before it.
fn conditions(formula: &Expr, before: &mut Vec<Expr>, found: &mut Vec<(Vec<Expr>, Expr)>) {
    match formula.operation() {
        Some((Op::And, parts)) => parts.iter().for_each(|part| conditions(part, before, found)),
        Some((Op::Implies, [premise, rest])) => {
            conditions(rest, &mut [&before[..], std::slice::from_ref(premise)].concat(), found)
        }
        _ => found.push((before.clone(), formula.clone())),
    }
}

struct Session<'a> {
    library: Library<'a>,
    text: &'a str,
    deadline: Instant,
    tried: Tried,
}

impl Session<'_> {
    /// A proof of the obligation, or the points that the search came upon in its place.
    fn prove(
        &mut self,
        claim: &Claim,
        obligation: Obligation,
        goal: &Expr,
    ) -> Result<Proof, (Stuck, Vec<points::Point>)> {
        let mut tactic = Tactic::new(self.library, self.text, self.deadline);
        tactic.refuter.tried = self.tried.clone();
        let proof = tactic.obligation(claim, obligation, goal);
        proof.map_err(|stuck| (stuck, points::from_clues(&tactic.refuter)))
    }

    /// Evidence for `claim` at a point where `facts` hold: first at plain points, then where a proof of the
    /// opposite gets stuck. `Err` holds that proof, if there is one.
    fn find(
        &mut self,
        claim: &Claim,
        obligation: Obligation,
        facts: &[Expr],
    ) -> Result<Evidence, Option<Proof>> {
        let mut hunt = Hunt::new(claim, obligation, facts, self.library, self.deadline).ok_or(None)?;
        self.tried.insert("a numerical search for points");
        if let Some(evidence) = hunt.plain().or_else(|| hunt.downhill(0..4)) {
            return Ok(evidence);
        }
        let mut opposite = claim.clone();
        if obligation == Obligation::Example {
            (opposite.conclusion, opposite.hints) = (falsehood(), None);
        }
        match self.prove(&opposite, Obligation::Statement, &opposite.statement().map_err(|_| None)?) {
            Ok(proof) => Err(Some(proof)),
            Err((_, points)) => {
                let found = hunt.among(&points).or_else(|| hunt.downhill(4..60));
                found.or_else(|| self.on_lines(&opposite, &mut hunt)).ok_or(None)
            }
        }
    }

    /// Fixes all the variables but one, for which the search is complete. This reaches the points of a
    /// curve, which are mostly irrational.
    fn on_lines(&mut self, opposite: &Claim, hunt: &mut Hunt) -> Option<Evidence> {
        hunt.lines().into_iter().find_map(|point| {
            let (mut slice, (variables, values)) = (opposite.clone(), points::exact_values(&point));
            slice.variables.retain(|variable| !variables.contains(variable));
            for formula in slice.hypotheses.iter_mut().chain([&mut slice.conclusion]) {
                *formula = formula.substitute(&variables, &values).ok()?;
            }
            slice.hints = None;
            let (_, clues) = self.prove(&slice, Obligation::Statement, &slice.statement().ok()?).err()?;
            hunt.among(&Vec::from_iter(clues.into_iter().map(|clue| [clue, point.clone()].concat())))
        })
    }

    fn counterexample(&mut self, claim: &Claim) -> Result<Evidence, Option<Proof>> {
        let mut refuted = claim.clone();
        refuted.verdict = Verdict::Refuted;
        let facts = [claim.hypotheses.clone(), vec![claim.conclusion.negation().map_err(|_| None)?]].concat();
        self.find(&refuted, Obligation::Counterexample, &facts)
    }

    fn undefined(&mut self, claim: &Claim, defined: &Expr) -> Option<Decision> {
        let mut body = defined.clone();
        for variable in &claim.variables {
            body = body.operation()?.1[0].at(&Expr::variable(variable)).ok()?;
        }
        let mut found = Vec::new();
        conditions(&body, &mut vec![], &mut found);
        found.into_iter().find_map(|(hypotheses, condition)| {
            let mut side = claim.clone();
            (side.hypotheses, side.conclusion, side.hints) = (hypotheses, condition.clone(), None);
            let evidence = self.counterexample(&side).ok()?;
            Some(Decision::Undefined {
                condition,
                evidence,
                counterexample: self.counterexample(claim).ok().map(Box::new),
            })
        })
    }

    fn decide(&mut self, claim: &Claim) -> Result<Decision, Stuck> {
        let stop = |message: String| Stuck { offset: claim.offset, message };
        let obligations = claim.obligations()?;
        let goal = |wanted| obligations.iter().find(|entry| entry.0 == wanted).map(|entry| &entry.1);
        let mut evidence = Evidence { claim: claim.clone(), proofs: vec![], values: vec![] };
        if let Some(defined) = goal(Obligation::Defined) {
            match self.prove(claim, Obligation::Defined, defined) {
                Ok(proof) => evidence.proofs.push(proof),
                Err((stuck, _)) => {
                    return self.undefined(claim, defined).ok_or(Stuck {
                        message: format!("it may be undefined somewhere: {stuck}"),
                        ..stuck
                    });
                }
            }
        }
        let statement = match self.counterexample(claim) {
            Ok(evidence) => return Ok(Decision::Refuted(evidence)),
            Err(Some(proof)) => proof,
            Err(None) => {
                let statement = claim.statement()?;
                let has_numbers_only =
                    Hunt::new(claim, Obligation::Statement, &[], self.library, self.deadline).is_some();
                if has_numbers_only && claim.hints.is_none() {
                    return Err(stop("found neither a proof nor a counterexample".into()));
                }
                self.prove(claim, Obligation::Statement, &statement).map_err(|(stuck, _)| stuck)?
            }
        };
        if let Some(example) = goal(Obligation::Example) {
            match self.prove(claim, Obligation::Example, example) {
                Ok(proof) => evidence.proofs.push(proof),
                Err((stuck, _)) if !claim.point.is_empty() => {
                    return Err(Stuck { message: format!("the example fails: {stuck}"), ..stuck });
                }
                Err(_) => match self.find(claim, Obligation::Example, &claim.hypotheses) {
                    Ok(found) => {
                        evidence = Evidence { proofs: [evidence.proofs, found.proofs].concat(), ..found }
                    }
                    Err(Some(_)) => return Ok(Decision::Vacuous),
                    Err(None) => {
                        return Err(stop(
                            "it follows from the hypotheses, but no point that satisfies them was found"
                                .into(),
                        ));
                    }
                },
            }
        }
        evidence.proofs.push(statement);
        Ok(Decision::Proved(evidence))
    }
}

/// Decides `claim`, which was read from `text`, whatever verdict it declares.
pub fn decide<'a>(
    claim: &Claim,
    text: &'a str,
    library: Library<'a>,
    deadline: Instant,
    tried: Tried,
) -> Decision {
    let mut session = Session { library, text, deadline, tried };
    let mut claim = claim.clone();
    if claim.verdict != Verdict::Proved {
        (claim.verdict, claim.point, claim.hints) = (Verdict::Proved, vec![], None);
    }
    session.decide(&claim).unwrap_or_else(|stuck| {
        let message =
            if Instant::now() < deadline { stuck.message } else { "the time limit was reached".into() };
        Decision::Undecided(Stuck { message, offset: stuck.offset })
    })
}
