//! An audit as lines for people, and as JSON.

use crate::{Audit, Outcome, Status};
use oneprice_kernel::{Claim, Expr, Node, Op, Verdict};
use oneprice_notation::print;
use serde_json::{Value, json};
use std::fmt::Write;

/// The first fraction or decimal that a side of a comparison in `formula` is, or is multiplied by.
fn first_constant(formula: &Expr) -> Option<&Expr> {
    fn numeral(term: &Expr) -> Option<&Expr> {
        match term.node() {
            Node::Number(_, 1..) => Some(term),
            Node::Op(Op::Div, parts) if parts.iter().all(|part| matches!(part.node(), Node::Number(..))) => {
                Some(term)
            }
            Node::Op(Op::Mul, parts) => numeral(&parts[0]),
            _ => None,
        }
    }
    match formula.node() {
        Node::Op(Op::Compare(_), sides) => sides.iter().find_map(numeral),
        Node::Op(Op::Implies, sides) => first_constant(&sides[1]),
        Node::Op(Op::Named(_), _) => None,
        _ => print::children(formula).iter().find_map(first_constant),
    }
}

/// The constant of a claim, read from its statement.
pub fn constant(claim: &Claim) -> Option<String> {
    first_constant(&claim.conclusion).map(print::text)
}

pub fn statement(claim: &Claim) -> String {
    print::statement(claim).join("  ")
}

/// Whether a claim is one of the results, as against a step on the way to one.
pub fn is_theorem(claim: &Claim) -> bool {
    ["theorem-", "sharp-bound", "two-units-linear-sharp"].iter().any(|start| claim.id.starts_with(start))
        && !claim.source.starts_with("For ")
}

/// `words` after `label`, in lines that fit a terminal.
pub fn wrapped(label: &str, words: &str) -> String {
    let (mut out, mut width) = (label.to_owned(), label.len());
    for word in words.split(' ') {
        if width + word.len() > 108 && width > label.len() {
            out += &format!("\n{}", " ".repeat(label.len()));
            width = label.len();
        }
        out += &format!(" {word}");
        width += word.len() + 1;
    }
    out + "\n"
}

pub fn witness(claim: &Claim) -> String {
    if claim.point.is_empty() {
        "the point that its certificate constructs".into()
    } else {
        print::point(claim)
    }
}

impl Audit<'_> {
    pub fn shown(&self) -> impl Iterator<Item = (usize, &Claim, &Outcome)> {
        self.shown.iter().map(|index| (*index, &self.paper.claims[*index], &self.outcomes[index]))
    }

    pub fn count(&self, status: Status) -> usize {
        let orphans = if status == Status::Failed { self.orphans.len() } else { 0 };
        orphans + self.shown().filter(|shown| shown.2.status() == status).count()
    }

    pub fn text(&self) -> String {
        let mut out = String::new();
        let width = self.shown().map(|shown| shown.1.id.len()).max().unwrap_or(0);
        for (_, claim, outcome) in self.shown() {
            let constant = constant(claim).unwrap_or_default();
            let constant = if constant.len() > 13 { format!("{}...", &constant[..10]) } else { constant };
            let line =
                format!("{:width$}  {constant:13}  {:8} {}", claim.id, outcome.status().word(), claim.source);
            let _ = writeln!(out, "{}", line.trim_end());
            let Some(theorem) = outcome.theorem().filter(|_| claim.verdict != Verdict::Assumed) else {
                continue;
            };
            if is_theorem(claim) {
                out += &wrapped("    rests on:", &self.rests_on(theorem).join(", "));
            }
            if !theorem.assumptions().is_empty() {
                out += &wrapped(
                    "    assumes: ",
                    &Vec::from_iter(theorem.assumptions().iter().cloned()).join(", "),
                );
            }
        }
        let misprints: Vec<_> = self.shown().filter(|shown| shown.2.status() == Status::Refuted).collect();
        if !misprints.is_empty() {
            out += "\nWrong as printed in our copy:\n";
        }
        for (_, claim, _) in misprints {
            let _ = writeln!(out, "  {} ({})", claim.id, claim.source);
            out += &wrapped("   ", &claim.note);
            out += &wrapped("    witness:", &witness(claim));
            claim.correction.iter().for_each(|id| out += &wrapped("    corrected by:", id));
        }
        for (index, claim, outcome) in self.shown() {
            if let Outcome::Failed(reason) | Outcome::Undecided(reason) = outcome {
                let word = outcome.status().word().to_uppercase();
                let _ = writeln!(
                    out,
                    "\n{word} {} at {}\n  {}",
                    claim.id,
                    self.paper.place(index),
                    reason.replace('\n', "\n  ")
                );
            }
        }
        for id in &self.orphans {
            let _ = writeln!(out, "\nFAILED {id}\n  {ORPHAN}");
        }
        let counts = [Status::Proved, Status::Refuted, Status::Assumed, Status::Failed];
        let counts = counts.map(|status| format!("{} {}", self.count(status), status.word())).join(", ");
        let verdict = if self.passed() {
            "Every claim has the status that its file declares."
        } else {
            "The check FAILED."
        };
        format!("{out}\n{counts}. {verdict}\n")
    }

    pub fn claim_json(&self, index: usize) -> Value {
        let outcome = &self.outcomes[&index];
        let (theorem, place) = (outcome.theorem(), self.paper.place(index));
        let claim = theorem.map_or(&self.paper.claims[index], |theorem| theorem.claim());
        let mut value = json!({
            "id": claim.id,
            "status": outcome.status().word(),
            "statement": statement(claim),
            "source": claim.source,
            "depends_on": Vec::from_iter(theorem.into_iter().flat_map(|theorem| theorem.depends_on())),
            "assumptions": Vec::from_iter(theorem.into_iter().flat_map(|theorem| theorem.assumptions())),
            "constant": constant(claim),
            "note": claim.note,
            "place": place,
        });
        if outcome.status() == Status::Refuted {
            value["witness"] =
                claim.point.iter().map(|(variable, value)| (&*variable.name, print::text(value))).collect();
            value["corrected_by"] = json!(claim.correction);
        }
        if let Outcome::Failed(reason) | Outcome::Undecided(reason) = outcome {
            value["reason"] = json!(reason);
        }
        value
    }

    pub fn json(&self) -> Value {
        let orphans = self.orphans.iter().map(|id| {
            json!({"id": id, "status": "failed", "statement": "", "source": "", "depends_on": [], "assumptions": [], "reason": ORPHAN})
        });
        json!({ "claims": self.shown.iter().map(|index| self.claim_json(*index)).chain(orphans).collect::<Vec<_>>() })
    }
}

const ORPHAN: &str = "its certificate is here, but the claim is gone";
