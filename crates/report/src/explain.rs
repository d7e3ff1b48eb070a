//! One claim in full: what it says, where, why it holds and what it rests on.

use oneprice_kernel::{Axiom, Claim, Expr, Node, Obligation, Op, Proof, Rule};
use oneprice_notation::certificate::{subproofs, walk};
use oneprice_notation::print;
use oneprice_verifier::abridged;
use oneprice_verifier::summary::{witness, wrapped};
use oneprice_verifier::{Audit, Outcome, Status};
use serde_json::{Value, json};

/// Proofs nested deeper than this are summed up in one line.
const DEEPEST: usize = 3;

/// A step of a checked proof, in words, and the formula that it is about.
pub struct Line {
    pub depth: usize,
    pub words: String,
    pub formula: Option<Expr>,
}

/// How many products a combination has when its sums are multiplied out.
fn products(combination: &Expr) -> u64 {
    let cites_fact = combination.find_variable(&|variable| variable.name.starts_with('$')).is_some();
    match combination.node() {
        Node::Op(Op::Add, parts) if cites_fact => parts.iter().map(products).fold(0, u64::saturating_add),
        Node::Op(Op::Mul, parts) if cites_fact => parts.iter().map(products).fold(1, u64::saturating_mul),
        _ => 1,
    }
}

fn size(proofs: &[Proof]) -> usize {
    let mut steps = 0;
    walk(proofs, &mut |_| steps += 1);
    steps
}

fn outline(proof: &Proof, depth: usize, lines: &mut Vec<Line>) {
    for step in proof {
        let mut say = |words: String, formula: Option<&Expr>| {
            lines.push(Line { depth, words, formula: formula.cloned() })
        };
        let mut inner = depth + 1;
        match &step.rule {
            Rule::Use(id) => say(format!("apply {id}"), None),
            Rule::Have(formula, _) => say("show".into(), Some(formula)),
            Rule::Witness(term) => say("take".into(), Some(term)),
            Rule::Axiom(Axiom::InductUp | Axiom::InductDown, parts) => {
                say("by induction on".into(), parts.first())
            }
            Rule::Axiom(Axiom::MeanValue, parts) => {
                say("apply the mean value theorem to".into(), parts.first())
            }
            Rule::Axiom(Axiom::Root, parts) => {
                say("apply the intermediate value theorem to".into(), parts.first())
            }
            Rule::Axiom(Axiom::Unfold, parts) => say("use the definition of".into(), parts.first()),
            Rule::Axiom(Axiom::Either, parts) => say("split into cases on".into(), parts.first()),
            Rule::Absurd(combination) if depth == 0 || products(combination) > 8 => {
                let count = products(combination);
                let words = if count == 1 {
                    "the two sides expand to polynomials that settle it".into()
                } else {
                    format!("a sum of {count} products of known sign contradicts the opposite")
                };
                say(words, None);
            }
            Rule::Parts(_) => inner = depth,
            _ => {}
        }
        let nested = subproofs(&step.rule);
        if inner <= DEEPEST {
            nested.iter().for_each(|proof| outline(proof, inner, lines));
        } else if size(nested) > 10 {
            lines.push(Line {
                depth: inner,
                words: format!("{} further steps", size(nested)),
                formula: None,
            });
        }
    }
}

/// The main steps of the proofs that the kernel checked.
pub fn steps(claim: &Claim, proofs: &[Proof]) -> Vec<Line> {
    let mut lines = Vec::new();
    for ((obligation, _), proof) in claim.obligations().unwrap_or_default().iter().zip(proofs) {
        let count = size(std::slice::from_ref(proof));
        let (what, in_full) = match obligation {
            Obligation::Defined => ("every denominator, root and index is defined", false),
            Obligation::Example => ("the hypotheses hold at the example", false),
            Obligation::Statement => ("the statement", true),
            Obligation::Counterexample => {
                ("at the witness all is defined, the hypotheses hold and the conclusion fails", true)
            }
        };
        lines.push(Line { depth: 0, words: format!("{what}: {count} kernel steps"), formula: None });
        let mut own = Vec::new();
        if in_full {
            outline(proof, 0, &mut own);
        }
        own.dedup_by(|a, b| (a.depth, &a.words, &a.formula) == (b.depth, &b.words, &b.formula));
        lines.extend(own.into_iter().map(|line| Line { depth: line.depth + 1, ..line }));
    }
    lines
}

fn step_lines(outcome: &Outcome) -> Vec<String> {
    let Outcome::Checked(theorem, proofs) = outcome else { return vec![] };
    let text = |line: Line| {
        let formula =
            line.formula.map_or(String::new(), |formula| format!(" {}", abridged(&print::text(&formula))));
        format!("{}{}{formula}", "  ".repeat(line.depth), line.words)
    };
    steps(theorem.claim(), proofs).into_iter().map(text).collect()
}

fn definitions(audit: &Audit, claim: &Claim) -> Vec<String> {
    audit.paper.definitions_of(claim).into_iter().map(|definition| print::definition(definition)).collect()
}

pub fn json(audit: &Audit, index: usize) -> Value {
    let (mut value, outcome, claim) =
        (audit.claim_json(index), &audit.outcomes[&index], &audit.paper.claims[index]);
    value["definitions"] = json!(definitions(audit, claim));
    value["steps"] = json!(step_lines(outcome));
    value["rests_on"] = json!(outcome.theorem().map(|theorem| audit.rests_on(theorem)).unwrap_or_default());
    if claim.verdict != oneprice_kernel::Verdict::Refuted {
        value["example"] =
            claim.point.iter().map(|(variable, value)| (&*variable.name, print::text(value))).collect();
    }
    value
}

pub fn text(audit: &Audit, index: usize) -> String {
    let (outcome, claim) = (&audit.outcomes[&index], &audit.paper.claims[index]);
    let mut out = format!(
        "{}: {}\n{} ({})\n",
        claim.id,
        outcome.status().word(),
        claim.source,
        audit.paper.place(index)
    );
    if !claim.note.is_empty() {
        out += &wrapped("Note:", &claim.note);
    }
    let mut section = |title: &str, lines: Vec<String>, fold: bool| {
        if !lines.is_empty() {
            out += &format!("\n{title}\n");
            lines.iter().for_each(|line| {
                out +=
                    &if fold { wrapped(" ", line).replace("\n  ", "\n      ") } else { format!("  {line}\n") }
            });
        }
    };
    section("Statement", print::statement(claim), true);
    section("Definitions", definitions(audit, claim), true);
    match outcome {
        Outcome::Checked(theorem, _) => {
            if outcome.status() == Status::Refuted {
                section("Witness", vec![witness(claim)], true);
                section("Corrected by", claim.correction.iter().cloned().collect(), true);
            } else if !claim.hypotheses.is_empty() {
                section("The hypotheses hold at", vec![witness(claim)], true);
            }
            section("Steps", step_lines(outcome), false);
            let or =
                |ids: Vec<&str>, none: &str| vec![if ids.is_empty() { none.into() } else { ids.join(", ") }];
            section(
                "Uses",
                or(theorem.depends_on().iter().map(String::as_str).collect(), "no other claim"),
                true,
            );
            section("Rests on, in all", or(audit.rests_on(theorem), "the kernel's rules alone"), true);
            section(
                "Assumes",
                or(theorem.assumptions().iter().map(String::as_str).collect(), "nothing"),
                true,
            );
        }
        Outcome::Failed(reason) | Outcome::Undecided(reason) => {
            section("Why it failed", reason.lines().map(String::from).collect(), false)
        }
    }
    out
}
