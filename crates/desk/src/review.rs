//! A reviewer's own claims: typed, or in a file. What has no certificate is searched for one.

use crate::typed::Typed;
use oneprice_kernel::{Atoms, Claim, Expr, FORMAT, Op, Relation, Sort, SyntaxError, Verdict};
use oneprice_notation::{STACK_BYTES, certificate, print};
use oneprice_prover::{Decision, Evidence, Tried, decide, search};
use oneprice_verifier::summary::{statement, wrapped};
use oneprice_verifier::{Audit, InputError, Outcome, Paper, Source, Status};
use oneprice_verifier::{Loaded, uses};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::time::{Duration, Instant};

/// Runs `work`, which should stop by the deadline that it is given. One long step may overrun that, so it
/// runs on a thread of its own, which is left behind if it does.
pub(crate) fn within<T: Send + 'static>(
    limit: Duration,
    work: impl FnOnce(Instant) -> T + Send + 'static,
) -> Option<T> {
    let (sender, receiver) = std::sync::mpsc::channel();
    let deadline = Instant::now() + limit;
    let thread =
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || sender.send(work(deadline)));
    thread.ok().and_then(|_| receiver.recv_timeout(limit + limit / 10 + Duration::from_millis(200)).ok())
}

fn has_side_conditions(expr: &Expr) -> bool {
    let is_variable = |part: &Expr| part.find_variable(&|_| true).is_some();
    match expr.operation() {
        Some((Op::Div, [_, part]) | (Op::Sqrt, [part])) if is_variable(part) => true,
        operation => operation.is_some_and(|(_, parts)| parts.iter().any(has_side_conditions)),
    }
}

/// A typed claim as a claim file.
fn typed_claim(paper: &Paper, conclusion: &Source, given: &[String]) -> Result<Source, InputError> {
    let given: Vec<_> = given.iter().map(|text| Source::new("--given", text)).collect();
    let typed = Typed::new(paper, &[conclusion].into_iter().chain(&given).collect::<Vec<_>>())?;
    let conclusions = typed.list(conclusion, Sort::Formula)?;
    let mut hypotheses =
        given.iter().map(|source| typed.list(source, Sort::Formula)).collect::<Result<Vec<_>, _>>()?.concat();
    // A hypothesis must be defined wherever those before it hold, so the plain ones go first.
    hypotheses.sort_by_key(has_side_conditions);
    let occurring = typed
        .variables
        .iter()
        .filter(|variable| conclusions.iter().chain(&hypotheses).any(|formula| formula.mentions(variable)));
    let lines = [
        ("for", occurring.map(print::declaration).collect::<Vec<_>>().join(", ")),
        ("given", print::list(&hypotheses)),
        ("show", print::list(&conclusions)),
    ];
    let lines: String = lines
        .iter()
        .filter(|line| !line.1.is_empty())
        .map(|(word, rest)| format!("  {word} {rest}\n"))
        .collect();
    Ok(Source::new("the claim", &format!("format {FORMAT}\nclaim my-claim\n{lines}")))
}

/// What there is to say of a claim beyond its outcome.
#[derive(Default)]
struct Remarks {
    /// The witness or example, in words where it has no numeral.
    values: Vec<(String, String)>,
    /// A point at which the statement has no meaning, and why.
    undefined: Option<(String, Vec<(String, String)>)>,
    tried: Vec<&'static str>,
}

/// A user's file, checked.
pub struct Review<'a> {
    audit: Audit<'a>,
    remarks: BTreeMap<usize, Remarks>,
    own_definitions: usize,
}

/// `paper` with the user's file after it, and where the user's claims and definitions start.
pub struct Desk {
    paper: Paper,
    first_claim: usize,
    first_definition: usize,
}

fn assignments(values: &[(String, String)]) -> String {
    values.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
}

fn why_undefined(condition: &Expr) -> String {
    match condition.operation() {
        Some((Op::Compare(Relation::Unequal), [below, _])) => {
            format!("the denominator {} is zero", print::text(below))
        }
        _ => {
            format!("a square root, index or derivative is undefined, since {} fails", print::text(condition))
        }
    }
}

impl Desk {
    pub fn of_file(paper: Paper, file: Source) -> Result<Self, InputError> {
        Self::new(paper, file, None)
    }

    pub fn of_typed(paper: Paper, conclusion: &str, given: &[String]) -> Result<Self, InputError> {
        let conclusion = Source::new("the claim", conclusion);
        let file = typed_claim(&paper, &conclusion, given)?;
        Self::new(paper, file, Some(&conclusion))
    }

    /// Errors point into what was `typed`, where the file was made from that.
    fn new(mut paper: Paper, file: Source, typed: Option<&Source>) -> Result<Self, InputError> {
        let (first_claim, first_definition, name) =
            (paper.claims.len(), paper.ordered_definitions.len(), file.name.clone());
        paper.add(file)?;
        if paper.claims.len() == first_claim {
            return Err(InputError(format!("{name}: there are no claims to check")));
        }
        for (index, claim) in paper.claims.iter().enumerate().skip(first_claim) {
            let expanded = claim.obligations().and_then(|_| Atoms::default().polynomial(&claim.statement()?));
            expanded.map_err(|fault| {
                let (source, offset) = typed.map_or((paper.file(index), claim.offset), |typed| (typed, 0));
                source.point_at(&SyntaxError { offset, message: fault.to_string() })
            })?;
        }
        Ok(Self { paper, first_claim, first_definition })
    }

    /// Replays each claim that has a certificate, and spends up to `time_limit` on each that has none.
    pub fn review(&self, time_limit: Duration) -> Review<'_> {
        let own: Vec<_> = (self.first_claim..self.paper.claims.len()).collect();
        let mut review = Review {
            audit: Audit::of(&self.paper, vec![]),
            remarks: BTreeMap::new(),
            own_definitions: self.first_definition,
        };
        for &index in own.iter().filter(|index| self.paper.claims[**index].certificate.is_none()) {
            let (outcome, remarks) = review.settle(index, time_limit);
            review.audit.outcomes.insert(index, outcome);
            review.remarks.insert(index, remarks);
        }
        review.audit.replay(own.clone());
        review.audit.shown = own;
        review
    }
}

/// The claim as it is declared, by its own hints and point if it has any; and failing that, from scratch.
fn find(paper: &Paper, index: usize, deadline: Instant, tried: Tried) -> Decision {
    let (claim, text) = (&paper.claims[index], &paper.file(index).text);
    if claim.verdict == Verdict::Refuted
        && let Ok(proofs) = search(claim, text, crate::library(paper), deadline)
    {
        return Decision::Refuted(Evidence { claim: claim.clone(), proofs, values: vec![] });
    }
    decide(claim, text, crate::library(paper), deadline, tried)
}

impl Review<'_> {
    fn check(&mut self, claim: &Claim, proofs: Vec<oneprice_kernel::Proof>) -> Outcome {
        self.audit.replay(uses(&proofs).into_iter().filter_map(|id| self.audit.paper.index(id)).collect());
        self.audit.check(claim, Loaded { proofs, file: "the certificate that was found".into() })
    }

    fn settle(&mut self, index: usize, time_limit: Duration) -> (Outcome, Remarks) {
        let (paper, mut remarks) = (self.audit.paper.clone(), Remarks::default());
        if paper.claims[index].verdict == Verdict::Assumed {
            return (self.check(&paper.claims[index], vec![]), remarks);
        }
        let tried = Tried::default();
        let shared = tried.clone();
        let evidence = match within(time_limit, move |deadline| find(&paper, index, deadline, shared)) {
            Some(Decision::Proved(evidence) | Decision::Refuted(evidence)) => evidence,
            Some(Decision::Undefined { condition, evidence, counterexample }) => {
                let checked = self.check(&evidence.claim, evidence.proofs);
                let place = if evidence.values.is_empty() {
                    String::new()
                } else {
                    format!(" at {}", assignments(&evidence.values))
                };
                let reason = format!("{}{place}", why_undefined(&condition));
                remarks.undefined = checked.theorem().map(|_| (reason.clone(), evidence.values));
                match counterexample {
                    Some(evidence) => *evidence,
                    None if remarks.undefined.is_some() => return (Outcome::Failed(reason), remarks),
                    None => return (checked, remarks),
                }
            }
            Some(Decision::Vacuous) => {
                return (
                    Outcome::Failed("nothing satisfies the hypotheses, so the claim says nothing".into()),
                    remarks,
                );
            }
            Some(Decision::Undecided(obstacle)) => {
                let (paper, message) = (self.audit.paper, oneprice_verifier::abridged(&obstacle.message));
                let in_hints =
                    paper.claims[index].hints.as_ref().is_some_and(|hints| hints.contains(&obstacle.offset));
                let place =
                    if in_hints { paper.file(index).place(obstacle.offset) + ": " } else { String::new() };
                return (Outcome::Undecided(place + &message), Remarks { tried: tried.list(), ..remarks });
            }
            None => {
                return (
                    Outcome::Undecided("the time limit was reached".into()),
                    Remarks { tried: tried.list(), ..remarks },
                );
            }
        };
        (self.check(&evidence.claim, evidence.proofs), Remarks { values: evidence.values, ..remarks })
    }

    /// The worst status among claims that do not have the status declared for them, if there are any.
    pub fn surprise(&self) -> Option<Status> {
        let is_as_declared = |claim: &Claim, outcome: &Outcome| {
            outcome.theorem().is_some_and(|theorem| theorem.claim().verdict == claim.verdict)
        };
        self.audit
            .shown()
            .filter(|shown| !is_as_declared(shown.1, shown.2))
            .map(|shown| shown.2.status())
            .min()
    }

    fn witness(&self, index: usize, claim: &Claim) -> Vec<(String, String)> {
        let stated = || {
            claim
                .point
                .iter()
                .map(|(variable, value)| (variable.name.to_string(), print::text(value)))
                .collect()
        };
        self.remarks
            .get(&index)
            .map(|remarks| remarks.values.clone())
            .filter(|values| !values.is_empty())
            .unwrap_or_else(stated)
    }

    pub fn json(&self) -> Vec<Value> {
        let one = |(index, _, outcome): (usize, &Claim, &Outcome)| {
            let mut value = self.audit.claim_json(index);
            if let Some(theorem) = outcome.theorem().filter(|_| outcome.status() == Status::Refuted) {
                value["witness"] = self.witness(index, theorem.claim()).into_iter().collect();
            }
            if let Some((reason, values)) =
                self.remarks.get(&index).and_then(|remarks| remarks.undefined.as_ref())
            {
                (value["reason"], value["undefined_at"]) = (json!(reason), values.iter().cloned().collect());
            }
            if outcome.status() == Status::Undecided {
                value["tried"] = json!(self.remarks[&index].tried);
            }
            value
        };
        self.audit.shown().map(one).collect()
    }

    /// With `named`, each claim has its id and its place.
    pub fn text(&self, named: bool) -> String {
        let mut out = String::new();
        for (index, claim, outcome) in self.audit.shown() {
            let name = if named {
                format!(" {} ({})", claim.id, self.audit.paper.place(index))
            } else {
                String::new()
            };
            out += &format!(
                "{}{name}: {}\n",
                outcome.status().word(),
                oneprice_verifier::abridged(&statement(claim))
            );
            let remarks = self.remarks.get(&index);
            match outcome {
                Outcome::Checked(theorem, _) => {
                    let witness = assignments(&self.witness(index, theorem.claim()));
                    if outcome.status() == Status::Refuted && !witness.is_empty() {
                        out += &format!("  counterexample: {witness}\n");
                    }
                    if outcome.status() == Status::Proved && claim.verdict == Verdict::Refuted {
                        out += "  the file declares it refuted\n";
                    }
                    remarks
                        .iter()
                        .flat_map(|remarks| &remarks.undefined)
                        .for_each(|undefined| out += &format!("  also, {}\n", undefined.0));
                    for (label, ids) in
                        [("  uses:", theorem.depends_on()), ("  assumes:", theorem.assumptions())]
                    {
                        if !ids.is_empty() {
                            out += &wrapped(label, &Vec::from_iter(ids.iter().cloned()).join(", "));
                        }
                    }
                }
                Outcome::Failed(reason) | Outcome::Undecided(reason) => {
                    out += &format!("  {}\n", reason.replace('\n', "\n  "))
                }
            }
            if let Some(remarks) = remarks.filter(|remarks| !remarks.tried.is_empty()) {
                out += &wrapped("  tried:", &remarks.tried.join("; "));
            }
        }
        out
    }

    /// A file of every claim with its verdict and certificate, unless one has neither.
    pub fn saved(&self) -> Option<String> {
        let definitions = &self.audit.paper.ordered_definitions[self.own_definitions..];
        let mut out = format!("format {FORMAT}\n");
        definitions.iter().for_each(|definition| out += &format!("\n{}\n", print::definition(definition)));
        for (index, _, outcome) in self.audit.shown() {
            let Outcome::Checked(theorem, proofs) = outcome else { return None };
            let (claim, file) = (theorem.claim(), self.audit.paper.file(index));
            let hints = self.audit.paper.claims[index]
                .hints
                .clone()
                .map(|hints| format!("  proof{}qed\n", &file.text[hints]));
            out += &format!(
                "\n{}{}{}",
                print::claim(claim),
                hints.unwrap_or_default(),
                certificate::of_claim(claim, proofs)
            );
        }
        Some(out)
    }
}
