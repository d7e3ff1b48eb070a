//! Decides a claim with no hints: a proof, an exact counterexample, or a plain account of what was tried.

mod curves;
mod extremum;
mod functions;
mod ground;
mod limits;
mod margin;
mod numeric;
mod points;
mod pursuit;
mod scan;
mod solution;

pub use extremum::{Bracket, Drift, Extremum, maximise};
pub use margin::{Margin, least_margin};

use crate::tactic::Tactic;
use crate::{Budget, Library, Stuck, Tried};
use ground::Ground;
use oneprice_kernel::{Claim, Expr, Obligation, Op, Proof, Relation, Verdict};
use pursuit::{Missed, Pursuit, is_small_univariate};
use std::time::Duration;

/// How long a claim that is already refuted is searched for a point where it is undefined too.
const AFTERTHOUGHT: Duration = Duration::from_secs(1);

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

const NEITHER: &str = "found neither a proof nor a counterexample";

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

#[derive(Clone)]
struct Session<'a> {
    library: Library<'a>,
    text: &'a str,
    budget: Budget,
    tried: Tried,
}

impl Session<'_> {
    /// For a search about another statement, whose findings would mislead.
    fn aside(&self) -> Self {
        Self { tried: Tried::default(), ..self.clone() }
    }

    fn within(&self, time: Duration) -> Self {
        Self { budget: self.budget.portion(time), ..self.clone() }
    }

    /// With this share of the time that is left.
    fn with_share(&self, share: f64) -> Self {
        Duration::try_from_secs_f64(self.budget.time_left().as_secs_f64() * share)
            .map_or(self.clone(), |time| self.within(time))
    }

    /// A proof of the obligation, or the points that the search came upon in its place.
    fn prove(
        &self,
        claim: &Claim,
        obligation: Obligation,
        goal: &Expr,
    ) -> Result<Proof, (Stuck, Vec<points::Point>)> {
        let mut tactic = Tactic::new(self.library, self.text, &self.budget);
        tactic.refuter.tried = self.tried.clone();
        let proof = self.budget.run(|| tactic.obligation(claim, obligation, goal));
        let proof =
            proof.unwrap_or_else(|stop| Err(Stuck { offset: claim.offset, message: stop.to_string() }));
        if let (Err(_), Err(stop)) = (&proof, self.budget.check()) {
            self.tried.stop_at(stop);
        }
        proof.map_err(|stuck| (stuck, points::from_clues(&tactic.refuter)))
    }

    /// The same for an example or a witness, which is worked out if the claim gives it in full and has no hints.
    fn prove_point(&self, claim: &Claim, obligation: Obligation, goal: &Expr) -> Result<Proof, Stuck> {
        let ground = Ground { claim, library: self.library, budget: &self.budget, witnesses: &[] };
        let is_plain = claim.hints.is_none() && claim.point.len() == claim.variables.len();
        let worked_out = is_plain.then(|| ground.prove(goal)).flatten();
        worked_out.map_or_else(|| self.prove(claim, obligation, goal).map_err(|(stuck, _)| stuck), Ok)
    }

    fn counterexample(&self, claim: &Claim, is_thorough: bool) -> Result<Evidence, Missed> {
        let mut pursuit = Pursuit::of_counterexample(self, claim).map_err(Missed::Stuck)?;
        match pursuit.quick() {
            Some(evidence) => Ok(evidence),
            None if is_thorough => pursuit.thorough(self),
            None => Err(Missed::Stuck(Stuck { offset: claim.offset, message: NEITHER.into() })),
        }
    }

    /// A counterexample to one of the side conditions in `defined`.
    fn undefined(&self, claim: &Claim, defined: &Expr, is_thorough: bool) -> Option<Evidence> {
        let mut body = defined.clone();
        for variable in &claim.variables {
            body = body.operation()?.1[0].at(&Expr::variable(variable)).ok()?;
        }
        let mut found = Vec::new();
        conditions(&body, &mut vec![], &mut found);
        let search = |is_thorough| {
            found.iter().find_map(|(hypotheses, condition)| {
                let mut side = claim.clone();
                (side.hypotheses, side.conclusion, side.hints) =
                    (hypotheses.clone(), condition.clone(), None);
                self.aside().counterexample(&side, is_thorough).ok()
            })
        };
        self.budget.run(|| search(false).or_else(|| is_thorough.then(|| search(true))?)).ok()?
    }

    /// A false claim may be undefined elsewhere too, which is worth a short look.
    fn refuted(
        &self,
        claim: &Claim,
        defined: Option<&Expr>,
        is_discrete: bool,
        evidence: Evidence,
    ) -> Decision {
        let brief = self.aside().with_share(0.5).within(AFTERTHOUGHT);
        let is_open =
            |defined: &&Expr| is_discrete || brief.prove(claim, Obligation::Defined, defined).is_err();
        match defined.filter(is_open).and_then(|defined| brief.undefined(claim, defined, !is_discrete)) {
            Some(undefined) => {
                Decision::Undefined { evidence: undefined, counterexample: Some(evidence.into()) }
            }
            None => Decision::Refuted(evidence),
        }
    }

    /// The proof that the claim is defined; or the decision, where there is none.
    fn defined(
        &self,
        claim: &Claim,
        defined: &Expr,
        pursuit: Option<&Pursuit>,
    ) -> Result<Proof, Box<Decision>> {
        let is_discrete = pursuit.is_some_and(|pursuit| pursuit.is_discrete);
        let elsewhere = |this: &Self| {
            let search = || this.counterexample(claim, true).ok();
            pursuit.and_then(|_| this.budget.run(search).ok()?).map(Box::new)
        };
        if pursuit.is_some_and(|pursuit| pursuit.saw_undefined)
            && let Some(evidence) = self.undefined(claim, defined, false)
        {
            return Err(Decision::Undefined { evidence, counterexample: None }.into());
        }
        self.with_share(if is_discrete { 0.7 } else { 0.9 })
            .prove(claim, Obligation::Defined, defined)
            .map_err(|(stuck, _)| {
                Box::new(match self.with_share(0.7).undefined(claim, defined, true) {
                    Some(evidence) => {
                        let counterexample =
                            (!is_discrete).then(|| elsewhere(&self.aside().with_share(0.8))).flatten();
                        Decision::Undefined { evidence, counterexample }
                    }
                    None => {
                        // Its own attempt at a proof must not replace the goal that is left.
                        let (left, found) = (self.tried.open_goal(), elsewhere(self));
                        left.into_iter().for_each(|goal| self.tried.leave(goal));
                        let message = format!("it may be undefined somewhere: {stuck}");
                        found.map_or(Decision::Undecided(Stuck { message, ..stuck }), |found| {
                            Decision::Refuted(*found)
                        })
                    }
                })
            })
    }

    /// `proof` shows that the claim's hypotheses imply a falsehood.
    fn vacuous(&self, claim: &Claim, proof: Proof) -> Result<Decision, Stuck> {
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

    fn decide(&self, claim: &Claim) -> Result<Decision, Stuck> {
        if limits::applies_to(claim) {
            return self.decide_with_limits(claim);
        }
        let obligations = claim.obligations()?;
        let goal = |wanted| obligations.iter().find(|entry| entry.0 == wanted).map(|entry| &entry.1);
        let mut pursuit =
            goal(Obligation::Statement).map(|_| Pursuit::of_counterexample(self, claim)).transpose()?;
        if let Some(pursuit) = &mut pursuit {
            pursuit.walks_last = goal(Obligation::Defined).is_none() && is_small_univariate(claim);
            if let Some(evidence) = pursuit.quick() {
                return Ok(self.refuted(claim, goal(Obligation::Defined), pursuit.is_discrete, evidence));
            }
        }
        if pursuit.is_some()
            && let Some(evidence) = self.with_share(0.4).by_a_solution(claim, Obligation::Counterexample)
        {
            return Ok(Decision::Refuted(evidence));
        }
        let defined = match goal(Obligation::Defined)
            .map(|goal| self.defined(claim, goal, pursuit.as_ref()))
            .transpose()
        {
            Ok(proof) => proof,
            Err(decision) => return Ok(*decision),
        };
        let statement = match pursuit.map(|pursuit| pursuit.thorough(self)) {
            None => None,
            Some(Ok(evidence)) => return Ok(Decision::Refuted(evidence)),
            Some(Err(Missed::Disproved(proof))) => Some(proof),
            Some(Err(Missed::Stuck(stuck))) if claim.hints.is_some() => return Err(stuck),
            Some(Err(Missed::Stuck(_))) => {
                return Err(Stuck { offset: claim.offset, message: NEITHER.into() });
            }
        };
        self.tried.forget_goal();
        self.aside().with_example(claim, goal(Obligation::Example), defined, statement)
    }

    /// Completes the proofs with that of an `example`, if the claim needs one.
    fn with_example(
        &self,
        claim: &Claim,
        example: Option<&Expr>,
        defined: Option<Proof>,
        statement: Option<Proof>,
    ) -> Result<Decision, Stuck> {
        let stop = |message: &str| Err(Stuck { offset: claim.offset, message: message.into() });
        let found = match example.map(|example| self.prove_point(claim, Obligation::Example, example)) {
            None => Evidence { claim: claim.clone(), proofs: vec![] },
            Some(Ok(proof)) => Evidence { claim: claim.clone(), proofs: vec![proof] },
            Some(Err(stuck)) if claim.point.len() == claim.variables.len() && !claim.point.is_empty() => {
                return Err(Stuck { message: format!("the example fails: {stuck}"), ..stuck });
            }
            Some(Err(_)) => {
                let mut pursuit = Pursuit::of_example(self, claim);
                let solution = || self.with_share(0.7).by_a_solution(claim, Obligation::Example);
                match pursuit.quick().or_else(solution).map_or_else(|| pursuit.thorough(self), Ok) {
                    Ok(found) => found,
                    Err(Missed::Disproved(proof)) if claim.point.is_empty() => {
                        return self.vacuous(claim, proof);
                    }
                    Err(Missed::Disproved(_)) => {
                        return stop("the example fails: no other values complete it");
                    }
                    Err(Missed::Stuck(_)) => {
                        return stop(
                            "it follows from the hypotheses, but no point that satisfies them was found: give one \
                             as its `example`, in a claim file",
                        );
                    }
                }
            }
        };
        let proofs = defined.into_iter().chain(found.proofs).chain(statement).collect();
        Ok(Decision::Proved(Evidence { claim: found.claim, proofs }))
    }

    /// A claim that is declared refuted: by its own witness and hints, and failing that, from scratch.
    fn decide_refuted(&self, claim: &Claim) -> Result<Decision, Stuck> {
        let goal = claim.obligations()?.remove(0).1;
        let stuck = match self.prove_point(claim, Obligation::Counterexample, &goal) {
            Ok(proof) => {
                return Ok(Decision::Refuted(Evidence { claim: claim.clone(), proofs: vec![proof] }));
            }
            Err(stuck) => stuck,
        };
        let mut afresh = claim.clone();
        afresh.hints = None;
        if claim.point.is_empty() {
            afresh.verdict = Verdict::Proved;
            return self.decide(&afresh);
        }
        match self.counterexample(&afresh, true) {
            Ok(evidence) => Ok(Decision::Refuted(evidence)),
            Err(Missed::Disproved(_)) => Ok(Decision::WrongWitness),
            Err(Missed::Stuck(_)) => {
                Err(Stuck { message: format!("its witness may be wrong: {stuck}"), ..stuck })
            }
        }
    }
}

/// A point at which `claim` provably fails, if the cheap searches find one.
pub(crate) fn quick_witness(claim: &Claim, library: Library, budget: &Budget) -> Option<Evidence> {
    let session = Session { library, text: "", budget: budget.clone(), tried: Tried::default() };
    session.counterexample(claim, false).ok()
}

/// Decides `claim`, which was read from `text`, whatever verdict it declares.
pub fn decide(claim: &Claim, text: &str, library: Library, budget: &Budget, tried: Tried) -> Decision {
    if claim.verdict != Verdict::Refuted {
        tried.leave(crate::OpenGoal::new(&claim.conclusion, &claim.hypotheses));
    }
    let session = Session { library, text, budget: budget.clone(), tried };
    let decision =
        if claim.verdict == Verdict::Refuted { session.decide_refuted(claim) } else { session.decide(claim) };
    decision.unwrap_or_else(Decision::Undecided)
}
