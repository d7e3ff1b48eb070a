//! What became of claims. The verifier words the text and the JSON, so that `cargo xtask verify` prints the same.

use crate::{Answer, Error, Outcome};
use oneprice_verifier::Audit;
use serde::{Deserialize, Serialize, Serializer};
use serde_json::Value;
use std::{collections::BTreeMap, fmt};

/// What became of a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// The kernel checked it for every value that the statement covers.
    Proved,
    /// The kernel checked a counterexample.
    Refuted,
    /// It is taken on trust.
    Assumed,
    /// Its certificate was rejected, or its statement is undefined somewhere or holds only vacuously.
    Failed,
    /// Neither a proof nor a counterexample was found within the limits.
    Undecided,
    /// It is a definition, which claims nothing. Only `explain` gives this.
    Defined,
}

/// The text, the JSON and the outcome of an answer.
#[derive(Clone, Debug)]
struct Rendered {
    text: String,
    json: Value,
    outcome: Outcome,
}

impl Default for Rendered {
    fn default() -> Self {
        Self { text: String::new(), json: Value::Null, outcome: Outcome::Done }
    }
}

/// One claim, checked. Its JSON has more than these fields: see docs/auditing.md.
#[derive(Clone, Debug, Deserialize)]
#[non_exhaustive]
pub struct Claim {
    /// A typed claim has none.
    pub id: Option<String>,
    /// What became of it.
    pub status: Status,
    /// The statement that was checked, on one line.
    pub statement: String,
    /// The ids of the claims that its proof cites.
    pub depends_on: Vec<String>,
    /// The ids of the assumed claims that it rests on.
    pub assumptions: Vec<String>,
    /// A refuted claim's counterexample: each variable's exact value.
    pub witness: Option<BTreeMap<String, String>>,
    /// Why it failed or is undecided.
    pub reason: Option<String>,
    /// The limit that stopped its search or check, if one did: `time` or `memory`.
    pub stopped: Option<String>,
    #[serde(skip)]
    rendered: Rendered,
}

/// The claims of a file or a folder, checked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Claims {
    /// In the order of their files.
    pub claims: Vec<Claim>,
    rendered: Rendered,
}

fn internal(error: serde_json::Error) -> Error {
    Error::Output(format!("the answer cannot be put as JSON: {error}"))
}

pub(super) fn outcome_of(audit: &Audit) -> Outcome {
    match audit.surprise() {
        None => Outcome::Done,
        Some(oneprice_verifier::Status::Undecided) => Outcome::Undecided,
        Some(_) => Outcome::Failed,
    }
}

impl Claim {
    pub(super) fn new(text: String, record: &impl Serialize, outcome: Outcome) -> Result<Self, Error> {
        let json = serde_json::to_value(record).map_err(internal)?;
        let claim = Self::deserialize(&json).map_err(internal)?;
        Ok(Self { rendered: Rendered { text, json, outcome }, ..claim })
    }

    /// One of a list, which speaks for it.
    fn listed(record: &Value) -> Result<Self, Error> {
        let mut claim = Self::new(String::new(), record, Outcome::Done)?;
        claim.rendered.text = format!("{}: {}\n", record["status"].as_str().unwrap_or(""), claim.statement);
        claim.rendered.outcome = match claim.status {
            Status::Failed => Outcome::Failed,
            Status::Undecided => Outcome::Undecided,
            Status::Proved | Status::Refuted | Status::Assumed | Status::Defined => Outcome::Done,
        };
        Ok(claim)
    }
}

impl Claims {
    pub(super) fn new(text: String, records: &impl Serialize, outcome: Outcome) -> Result<Self, Error> {
        let json = serde_json::to_value(records).map_err(internal)?;
        let claims =
            json["claims"].as_array().into_iter().flatten().map(Claim::listed).collect::<Result<_, _>>()?;
        Ok(Self { claims, rendered: Rendered { text, json, outcome } })
    }
}

macro_rules! rendered_answers {
    ($($answer:ty),*) => {$(
        impl Serialize for $answer {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                self.rendered.json.serialize(serializer)
            }
        }

        impl fmt::Display for $answer {
            fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.write_str(&self.rendered.text)
            }
        }

        impl Answer for $answer {
            fn outcome(&self) -> Outcome {
                self.rendered.outcome
            }
        }
    )*};
}

rendered_answers!(Claim, Claims);
