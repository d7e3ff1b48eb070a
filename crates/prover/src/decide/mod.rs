//! Decides a claim with no hints: a proof, an exact counterexample, or a plain account of what was tried.

mod curves;
mod margin;
mod numeric;
mod points;

pub use margin::{Margin, least_margin};

use crate::tactic::Tactic;
use crate::{Budget, Library, Stuck, Tried};
use oneprice_kernel::{Claim, Expr, Obligation, Op, Proof, Relation, Sort, Verdict};
use points::Hunt;

/// A claim, with its verdict and point filled in, and proofs that the kernel has yet to check.
#[derive(Clone, Debug)]
pub struct Evidence {
    pub claim: Claim,
    pub proofs: Vec<Proof>,
}

#[derive(Clone, Debug)]
pub enum Decision {
    Proved(Evidence),
    Refuted(Evidence),
    /// `evidence` refutes a side condition of the statement. The claim may be false where it is defined, too.
    Undefined {
        evidence: Evidence,
        counterexample: Option<Box<Evidence>>,
    },
    /// The hypotheses contradict each other. The evidence is for a claim that says so.
    Vacuous(Evidence),
    /// The claim is declared refuted, but not by the witness that it states.
    WrongWitness,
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

struct Session<'a> {
    library: Library<'a>,
    text: &'a str,
    budget: &'a Budget,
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
        let mut tactic = Tactic::new(self.library, self.text, self.budget);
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
        let mut hunt = Hunt::new(claim, obligation, facts, self.library, self.budget).ok_or(None)?;
        self.tried.insert("a numerical search for points");
        if let Some(evidence) = hunt.plain().or_else(|| hunt.downhill(0..4)).or_else(|| hunt.on_curves(0..6))
        {
            return Ok(evidence);
        }
        let mut opposite = at_its_point(claim).ok_or(None)?;
        opposite.verdict = Verdict::Proved;
        if obligation == Obligation::Example {
            (opposite.conclusion, opposite.hints) = (falsehood(), None);
        }
        match self.prove(&opposite, Obligation::Statement, &opposite.statement().map_err(|_| None)?) {
            Ok(proof) => Err(Some(proof)),
            Err((_, points)) => {
                let found =
                    hunt.among(&points).or_else(|| hunt.by_intervals()).or_else(|| hunt.downhill(4..60));
                found
                    .or_else(|| hunt.on_curves(6..60))
                    .or_else(|| self.on_lines(&opposite, &mut hunt))
                    .ok_or(None)
            }
        }
    }

    /// Fixes all the variables but one, for which the search is complete. This reaches the points of a
    /// curve, which are mostly irrational.
    fn on_lines(&mut self, opposite: &Claim, hunt: &mut Hunt) -> Option<Evidence> {
        hunt.lines().into_iter().find_map(|point| {
            let (mut slice, (variables, values)) = (opposite.clone(), points::exact_values(&point));
            (slice.point, slice.hints) = (variables.into_iter().zip(values).collect(), None);
            let slice = at_its_point(&slice)?;
            let (_, clues) = self.prove(&slice, Obligation::Statement, &slice.statement().ok()?).err()?;
            hunt.among(&Vec::from_iter(clues.into_iter().map(|clue| [clue, point.clone()].concat())))
        })
    }

    fn counterexample(&mut self, claim: &Claim) -> Result<Evidence, Option<Proof>> {
        let mut refuted = claim.clone();
        if claim.verdict != Verdict::Refuted {
            (refuted.verdict, refuted.point) = (Verdict::Refuted, vec![]);
        }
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
                evidence,
                counterexample: self.counterexample(claim).ok().map(Box::new),
            })
        })
    }

    /// `proof` shows that the claim's hypotheses imply a falsehood.
    fn vacuous(&mut self, claim: &Claim, proof: Proof) -> Result<Decision, Stuck> {
        let mut closed = Claim::clone(claim);
        (closed.verdict, closed.conclusion, closed.hints) = (Verdict::Proved, falsehood(), None);
        closed.conclusion = closed.statement()?;
        (closed.variables, closed.hypotheses) = (vec![], vec![]);
        let obligations = closed.obligations()?;
        let proofs = obligations.iter().map(|(obligation, goal)| match obligation {
            Obligation::Statement => Ok(proof.clone()),
            _ => self.prove(claim, *obligation, goal).map_err(|(stuck, _)| stuck),
        });
        Ok(Decision::Vacuous(Evidence { proofs: proofs.collect::<Result<_, _>>()?, claim: closed }))
    }

    fn decide(&mut self, claim: &Claim) -> Result<Decision, Stuck> {
        let stop = |message: String| Stuck { offset: claim.offset, message };
        let obligations = claim.obligations()?;
        let goal = |wanted| obligations.iter().find(|entry| entry.0 == wanted).map(|entry| &entry.1);
        let mut evidence = Evidence { claim: claim.clone(), proofs: vec![] };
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
        let statement = match goal(Obligation::Statement).map(|_| self.counterexample(claim)) {
            None => None,
            Some(Ok(evidence)) => return Ok(Decision::Refuted(evidence)),
            Some(Err(Some(proof))) => Some(proof),
            Some(Err(None)) => {
                let statement = claim.statement()?;
                let has_numbers_only =
                    claim.variables.iter().all(|variable| matches!(variable.sort, Sort::Int | Sort::Real));
                if has_numbers_only && claim.hints.is_none() {
                    return Err(stop("found neither a proof nor a counterexample".into()));
                }
                Some(self.prove(claim, Obligation::Statement, &statement).map_err(|(stuck, _)| stuck)?)
            }
        };
        if let Some(example) = goal(Obligation::Example) {
            match self.prove(claim, Obligation::Example, example) {
                Ok(proof) => evidence.proofs.push(proof),
                Err((stuck, _)) if claim.point.len() == claim.variables.len() && !claim.point.is_empty() => {
                    return Err(Stuck { message: format!("the example fails: {stuck}"), ..stuck });
                }
                Err(_) => match self.find(claim, Obligation::Example, &claim.hypotheses) {
                    Ok(found) => {
                        evidence = Evidence { proofs: [evidence.proofs, found.proofs].concat(), ..found }
                    }
                    Err(Some(proof)) if claim.point.is_empty() => return self.vacuous(claim, proof),
                    Err(Some(_)) => {
                        return Err(stop("the example fails: no other values complete it".into()));
                    }
                    Err(None) => {
                        return Err(stop(
                            "it follows from the hypotheses, but no point that satisfies them was found"
                                .into(),
                        ));
                    }
                },
            }
        }
        evidence.proofs.extend(statement);
        Ok(Decision::Proved(evidence))
    }

    /// A claim that is declared refuted: by its own witness and hints, and failing that, from scratch.
    fn decide_refuted(&mut self, claim: &Claim) -> Result<Decision, Stuck> {
        let goal = claim.obligations()?.remove(0).1;
        let stuck = match self.prove(claim, Obligation::Counterexample, &goal) {
            Ok(proof) => {
                return Ok(Decision::Refuted(Evidence { claim: claim.clone(), proofs: vec![proof] }));
            }
            Err((stuck, _)) => stuck,
        };
        let mut afresh = claim.clone();
        afresh.hints = None;
        if claim.point.is_empty() {
            afresh.verdict = Verdict::Proved;
            return self.decide(&afresh);
        }
        match self.counterexample(&afresh) {
            Ok(evidence) => Ok(Decision::Refuted(evidence)),
            Err(Some(_)) => Ok(Decision::WrongWitness),
            Err(None) => Err(Stuck { message: format!("its witness may be wrong: {stuck}"), ..stuck }),
        }
    }
}

/// Decides `claim`, which was read from `text`, whatever verdict it declares.
pub fn decide<'a>(
    claim: &Claim,
    text: &'a str,
    library: Library<'a>,
    budget: &'a Budget,
    tried: Tried,
) -> Decision {
    let mut session = Session { library, text, budget, tried };
    let decision =
        if claim.verdict == Verdict::Refuted { session.decide_refuted(claim) } else { session.decide(claim) };
    decision.unwrap_or_else(|stuck| {
        let message = budget.check().map_or_else(|stop| stop.to_string(), |()| stuck.message);
        Decision::Undecided(Stuck { message, offset: stuck.offset })
    })
}
