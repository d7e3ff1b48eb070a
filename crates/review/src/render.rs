//! A review as lines for people, and as JSON. Each statement is printed from its theorem, whole.

use crate::Review;
use crate::undecided::Undecided;
use oneprice_kernel::Verdict;
use oneprice_notation::print;
use oneprice_verifier::record::{Point, Record, Records, statement};
use oneprice_verifier::terminal::wrapped;
use oneprice_verifier::{Status, assignments};
use serde::Serialize;

#[derive(Serialize)]
pub struct Reviewed {
    #[serde(flatten)]
    pub record: Record,
    /// The user's own definitions that the statement mentions.
    definitions: Vec<String>,
    /// How what was typed was read, where it could be read two ways.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub readings: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    undefined_at: Option<Point>,
    #[serde(flatten)]
    undecided: Option<Undecided>,
}

impl Review<'_> {
    fn own_definitions(&self, index: usize) -> Vec<String> {
        let paper = self.audit.paper;
        let is_own = |used: &&_| paper.top().defined.iter().any(|own| std::sync::Arc::ptr_eq(own, used));
        paper
            .definitions_of(self.audit.claim(index))
            .into_iter()
            .filter(is_own)
            .map(print::definition)
            .collect()
    }

    fn undecided(&self, index: usize) -> Option<Undecided> {
        let is_undecided = self.audit.outcomes[&index].status() == Status::Undecided;
        is_undecided.then(|| self.remarks.get(&index).map(Undecided::new).unwrap_or_default())
    }

    pub fn records(&self) -> Records<Reviewed> {
        self.audit.records(|index, mut record| {
            let undefined = index.and_then(|index| self.remarks.get(&index)?.undefined.as_ref());
            record.reason = undefined.map(|undefined| undefined.reason.clone()).or(record.reason);
            Reviewed {
                record,
                readings: vec![],
                definitions: index.map_or(vec![], |index| self.own_definitions(index)),
                undefined_at: undefined.map(|undefined| Point(undefined.values.clone())),
                undecided: index.and_then(|index| self.undecided(index)),
            }
        })
    }

    /// What stands under a claim's status and statement.
    fn particulars(&self, index: usize) -> String {
        let (outcome, mut out) = (&self.audit.outcomes[&index], String::new());
        out.extend(self.own_definitions(index).iter().map(|definition| wrapped("  where:", definition)));
        out.extend(self.audit.warnings(index).iter().map(|warning| wrapped("  warning:", warning)));
        let witness = if outcome.status() == Status::Refuted { self.audit.point(index).0 } else { vec![] };
        out.extend((!witness.is_empty()).then(|| format!("  counterexample: {}\n", assignments(&witness))));
        if outcome.status() == Status::Proved && self.audit.paper.claims[index].verdict == Verdict::Refuted {
            out += "  the file declares it refuted\n";
        }
        out.extend(outcome.reason().map(|reason| format!("  {}\n", reason.replace('\n', "\n  "))));
        if let Some(theorem) = outcome.theorem() {
            let undefined = self.remarks.get(&index).and_then(|remarks| remarks.undefined.as_ref());
            out.extend(undefined.map(|undefined| format!("  also, {}\n", undefined.reason)));
            for (label, ids) in [("  uses:", theorem.depends_on()), ("  assumes:", theorem.assumptions())] {
                out.extend(
                    (!ids.is_empty())
                        .then(|| wrapped(label, &Vec::from_iter(ids.iter().cloned()).join(", "))),
                );
            }
        }
        out.extend(self.undecided(index).map(|undecided| undecided.text()));
        out
    }

    /// With `named`, each claim has its id and its place.
    pub fn text(&self, named: bool) -> String {
        let mut out: String =
            self.audit.cautions().iter().map(|caution| wrapped("warning:", caution)).collect();
        for (index, claim, outcome) in self.audit.shown() {
            let name = if named {
                format!(" {} ({})", claim.id, self.audit.paper.place(index))
            } else {
                String::new()
            };
            out += &format!(
                "{}{name}: {}\n{}",
                outcome.status().word(),
                statement(claim),
                self.particulars(index)
            );
        }
        out + &self.audit.gone()
    }
}
