//! A review as lines for people, and as JSON. Each statement is printed from its theorem, whole.

use crate::Review;
use oneprice_kernel::Verdict;
use oneprice_notation::print;
use oneprice_prover::Margin;
use oneprice_verifier::record::{Point, Record, Records, statement};
use oneprice_verifier::terminal::wrapped;
use oneprice_verifier::{Status, assignments};
use serde::Serialize;
use std::collections::BTreeMap;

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
    #[serde(skip_serializing_if = "Option::is_none")]
    tried: Option<Vec<&'static str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    least_margin: Option<LeastMargin>,
}

#[derive(Serialize)]
struct LeastMargin {
    value: f64,
    at: BTreeMap<String, f64>,
}

impl Review<'_> {
    fn own_definitions(&self, index: usize) -> Vec<String> {
        let paper = self.audit.paper;
        let is_own = |used: &&_| paper.top().defined.iter().any(|own| std::sync::Arc::ptr_eq(own, used));
        paper
            .definitions_of(self.audit.claim(index))
            .into_iter()
            .filter(is_own)
            .map(|own| print::definition(own))
            .collect()
    }

    fn tried(&self, index: usize) -> Option<Vec<&'static str>> {
        let is_undecided = self.audit.outcomes[&index].status() == Status::Undecided;
        is_undecided.then(|| self.remarks.get(&index).map_or(vec![], |remarks| remarks.tried.clone()))
    }

    fn margin(&self, index: usize) -> Option<&Margin> {
        self.remarks.get(&index)?.margin.as_ref()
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
                tried: index.and_then(|index| self.tried(index)),
                least_margin: index.and_then(|index| self.margin(index)).map(|Margin { value, point }| {
                    LeastMargin { value: *value, at: point.iter().cloned().collect() }
                }),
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
        if let Some(Margin { value, point }) = self.margin(index) {
            let figure = |value: f64| match format!("{value:.5e}").parse::<f64>() {
                Ok(rounded) => format!("{:?}", rounded + 0.0).trim_end_matches(".0").to_owned(),
                Err(_) => value.to_string(),
            };
            let point: Vec<_> = point.iter().map(|(name, at)| format!("{name} = {}", figure(*at))).collect();
            let place = if point.is_empty() { String::new() } else { format!(", near {}", point.join(", ")) };
            out += &wrapped("  least margin seen:", &format!("{}{place}, in floating point", figure(*value)));
        }
        out.extend(
            self.tried(index)
                .filter(|tried| !tried.is_empty())
                .map(|tried| wrapped("  tried:", &tried.join("; "))),
        );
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
