//! Decides a user's claims. What has a certificate is replayed, and what has none is searched for one.

use oneprice_kernel::{Expr, Op, Relation};
use oneprice_notation::print;
use oneprice_prover::{Decision, Evidence, Findings, Margin, Stuck, Tried, decide, least_margin};
use oneprice_verifier::terminal::abridged;
use oneprice_verifier::{
    Audit, Budget, Failure, InputError, Limits, Outcome, Paper, Rules, Stop, Submission, assignments, values,
};
use std::collections::BTreeMap;
use std::time::Duration;

/// For the look at how near an undecided bound comes to failing.
const MARGIN_TIME: Duration = Duration::from_millis(100);

/// A point at which a statement has no meaning, as the kernel checked it.
pub(crate) struct Undefined {
    pub reason: String,
    pub values: Vec<(String, String)>,
}

/// What there is to say of a claim beyond its outcome.
#[derive(Default)]
pub(crate) struct Remarks {
    pub undefined: Option<Undefined>,
    /// Of the search, if it left the claim undecided.
    pub findings: Findings,
    pub margin: Option<Margin>,
}

/// A user's claims, checked.
pub struct Review<'a> {
    pub audit: Audit<'a>,
    pub(crate) remarks: BTreeMap<usize, Remarks>,
}

fn why_undefined(condition: &Expr) -> String {
    if let Some((Op::Forall, [property])) = condition.operation()
        && let Some((variable, body)) = print::open(property)
        && let Some([low, high, each]) = print::range(&Op::Forall, &variable, &body)
    {
        let (low, high) = (print::text(low), print::text(high));
        return format!("for some {} in {low}..{high}, {}", variable.name, why_undefined(each));
    }
    let has_sequence = condition.find_variable(&|own| own.sort == oneprice_kernel::Sort::Sequence).is_some();
    match condition.operation() {
        Some((Op::Compare(Relation::Unequal), [below, _])) => {
            format!("the denominator {} is zero", print::text(below))
        }
        Some((Op::Forall, _)) if has_sequence => format!(
            "each part must be defined for every sequence that the hypotheses before it allow, so state the sequence's sign \
             first, or make it a `recurrence` in a claim file. Here {} fails",
            print::text(condition)
        ),
        _ => {
            format!(
                "a root, logarithm, power, index or derivative is undefined, since {} fails",
                print::text(condition)
            )
        }
    }
}

pub(crate) fn submission(evidence: Evidence) -> Submission {
    Submission::new(evidence.claim, evidence.proofs)
}

impl<'a> Review<'a> {
    /// Gives each claim that has no certificate a search of its own, within the limits.
    pub fn new(paper: &'a Paper, rules: Rules) -> Result<Self, InputError> {
        let (limits, audit) = (rules.limits.clone(), Audit::new(paper, rules));
        let (mut review, mut found) = (Self { audit, remarks: BTreeMap::new() }, BTreeMap::new());
        for index in paper.top().claims.clone().filter(|index| !paper.has_certificate(*index)) {
            let (claim, library) = (&paper.claims[index], crate::library(paper, index));
            let (budget, tried, mut remarks) = (Budget::new(&limits), Tried::default(), Remarks::default());
            let decision = budget
                .run(|| decide(claim, &paper.file(index).text, library, &budget, tried.clone()))
                .unwrap_or_else(|stop| {
                    Decision::Undecided(Stuck { offset: claim.offset, message: stop.to_string() })
                });
            let stop = budget.check().err().or(tried.findings().stop);
            if matches!(decision, Decision::Undecided(_)) {
                remarks.findings = tried.findings();
                let glance = Budget::new(&Limits { time: MARGIN_TIME, ..limits.clone() });
                remarks.margin = glance.run(|| least_margin(claim)).ok().flatten();
            }
            match review.evidence_or_outcome(index, decision, stop, &mut remarks) {
                Ok(evidence) => drop(found.insert(index, submission(evidence))),
                Err(outcome) => drop(review.audit.outcomes.insert(index, outcome)),
            }
            review.remarks.insert(index, remarks);
        }
        review.audit.settle(&[], found).map(|()| review)
    }

    /// What to hand to the kernel; or the outcome, where there is nothing.
    pub(crate) fn evidence_or_outcome(
        &mut self,
        index: usize,
        decision: Decision,
        stop: Option<Stop>,
        remarks: &mut Remarks,
    ) -> Result<Evidence, Outcome> {
        let (paper, claim) = (self.audit.paper, &self.audit.paper.claims[index]);
        Err(match decision {
            Decision::Proved(evidence) | Decision::Refuted(evidence) => return Ok(evidence),
            Decision::Undefined { evidence, counterexample } => {
                let outcome = match self.audit.check_beside(index, submission(evidence)) {
                    Outcome::Checked(theorem, proofs) => {
                        let values = values(&theorem, &proofs);
                        let place = if values.is_empty() { "" } else { " at " };
                        let condition = &theorem.claim().conclusion;
                        let why = oneprice_prover::why_no_value(condition)
                            .map(|why| format!("a term is undefined: {why}"))
                            .or_else(|| crate::undefined::by_its_term(claim, condition))
                            .unwrap_or_else(|| why_undefined(condition));
                        let reason = why + place + &assignments(&values);
                        remarks.undefined = Some(Undefined { reason: reason.clone(), values });
                        Outcome::Failed(Failure::Undefined(reason))
                    }
                    rejected => rejected,
                };
                return counterexample.map(|evidence| *evidence).ok_or(outcome);
            }
            Decision::Vacuous(evidence) => match self.audit.check_beside(index, submission(evidence)) {
                Outcome::Checked(..) => Outcome::Failed(Failure::Vacuous),
                rejected => rejected,
            },
            Decision::WrongWitness => Outcome::Failed(Failure::WrongWitness(print::point(claim))),
            Decision::Undecided(_) if crate::undefined::at_its_witness(claim) => {
                Outcome::Failed(Failure::WrongWitness(print::point(claim)))
            }
            Decision::Undecided(Stuck { offset, message }) => {
                let in_hints = claim.hints.as_ref().is_some_and(|hints| hints.contains(&offset));
                let place = if in_hints { paper.file(index).place(offset) + ": " } else { String::new() };
                // Where a hint failed, or what may be undefined, says more than that a limit was reached.
                let is_telling = in_hints || message.starts_with("it may be undefined");
                let reason = match stop {
                    Some(stop) if !is_telling => stop.to_string(),
                    Some(stop) if !message.contains(&stop.to_string()) => {
                        format!("{place}{}; and {stop}", abridged(&message))
                    }
                    _ => place + &abridged(&message),
                };
                Outcome::Undecided(reason, stop)
            }
        })
    }
}
