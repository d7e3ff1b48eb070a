//! What the search saw of a claim that it left undecided. None of it is proved.

use crate::review::Remarks;
use oneprice_prover::{Margin, OpenGoal, Seen};
use oneprice_verifier::assignments;
use oneprice_verifier::record::Point;
use oneprice_verifier::terminal::{abridged, wrapped};
use serde::Serialize;
use std::collections::BTreeMap;

#[derive(Default, Serialize)]
pub(crate) struct Undecided {
    tried: Vec<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    open_goal: Option<Goal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    seems_false_at: Option<Point>,
    #[serde(skip_serializing_if = "Option::is_none")]
    seen_to_hold: Option<Range>,
    #[serde(skip_serializing_if = "Option::is_none")]
    least_margin: Option<LeastMargin>,
}

#[derive(Serialize)]
struct Goal {
    goal: String,
    facts: Vec<String>,
}

#[derive(Serialize)]
struct Range {
    variable: String,
    from: i64,
    to: i64,
    others_sampled: bool,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Positive,
    Rounding,
    Violation,
}

#[derive(Serialize)]
struct LeastMargin {
    value: f64,
    kind: Kind,
    at: BTreeMap<String, f64>,
}

/// To six significant digits.
fn figure(value: f64) -> String {
    match format!("{value:.5e}").parse::<f64>() {
        Ok(rounded) => format!("{:?}", rounded + 0.0).trim_end_matches(".0").to_owned(),
        Err(_) => value.to_string(),
    }
}

impl LeastMargin {
    fn new(Margin { value, error, point }: &Margin) -> Self {
        let kind = match *value {
            value if value.abs() <= *error => Kind::Rounding,
            value if value < 0.0 => Kind::Violation,
            _ => Kind::Positive,
        };
        Self { value: *value, kind, at: point.iter().cloned().collect() }
    }

    fn text(&self) -> String {
        let point: Vec<_> = self.at.iter().map(|(name, at)| format!("{name} = {}", figure(*at))).collect();
        let place = if point.is_empty() { String::new() } else { format!(", near {}", point.join(", ")) };
        let (label, words) = match self.kind {
            Kind::Positive => {
                ("  claim's least margin seen:", format!("{}{place}, in floating point", figure(self.value)))
            }
            Kind::Rounding => {
                ("  claim's least margin seen:", format!("0 to within rounding{place}: it seems tight there"))
            }
            Kind::Violation => (
                "  claim seems false:",
                format!(
                    "it fails by {}{place}. That is more than rounding, but the kernel has not confirmed it",
                    figure(-self.value)
                ),
            ),
        };
        wrapped(label, &words)
    }
}

impl Undecided {
    pub fn new(Remarks { findings, margin, .. }: &Remarks) -> Self {
        let findings = findings.clone();
        // A margin that missed the point where the claim seems false would only reassure.
        let is_telling = |margin: &LeastMargin| findings.suspect.is_none() || margin.kind == Kind::Violation;
        Self {
            least_margin: margin.as_ref().map(LeastMargin::new).filter(is_telling),
            tried: findings.methods.into_iter().collect(),
            open_goal: findings.open_goal.map(|OpenGoal { goal, facts }| Goal { goal, facts }),
            seems_false_at: findings.suspect.map(Point),
            seen_to_hold: findings.seen.map(|Seen { variable, from, to, is_sampled }| Range {
                variable,
                from,
                to,
                others_sampled: is_sampled,
            }),
        }
    }

    pub fn text(&self) -> String {
        let mut out = String::new();
        if let Some(Point(point)) = &self.seems_false_at {
            let place = if point.is_empty() {
                String::new()
            } else {
                format!(" at {}", abridged(&assignments(point)))
            };
            let words = format!(
                "it fails{place} by more than rounding, in floating point, but the kernel could not confirm that"
            );
            out += &wrapped("  claim seems false:", &words);
        }
        if let Some(Goal { goal, facts }) = &self.open_goal {
            out += &wrapped("  left to show:", &abridged(goal));
            let facts = Vec::from_iter(facts.iter().map(|fact| abridged(fact))).join("; ");
            out.extend((!facts.is_empty()).then(|| wrapped("  from:", &facts)));
        }
        if let Some(Range { variable, from, to, others_sampled }) = &self.seen_to_hold {
            let others = if *others_sampled { ", at sample values of the other variables" } else { "" };
            let words = format!(
                "for {variable} from {from} up to {to}{others}, in floating point. This proves nothing"
            );
            out += &wrapped("  claim seen to hold:", &words);
        }
        out.extend(self.least_margin.as_ref().map(LeastMargin::text));
        // No line breaks inside a method's name.
        let tried = Vec::from_iter(self.tried.iter().map(|method| method.replace(' ', "_"))).join("; ");
        out.extend((!tried.is_empty()).then(|| wrapped("  tried:", &tried).replace('_', " ")));
        out
    }
}
