//! Checks a claim's proofs. Nothing else can make a [`Theorem`].

use crate::proof::Checker;
use crate::{Claim, Expr, Fault, Obligation, Proof, Rejection, Verdict};
use std::{collections::BTreeSet, sync::Arc};

#[derive(Debug)]
struct Checked {
    claim: Claim,
    formula: Expr,
    depends_on: BTreeSet<String>,
    assumptions: BTreeSet<String>,
}

/// A claim that has its declared verdict, provided that its [`Self::assumptions`] hold.
#[derive(Clone, Debug)]
pub struct Theorem(Arc<Checked>);

impl Theorem {
    pub fn claim(&self) -> &Claim {
        &self.0.claim
    }

    /// What holds: the claim's statement or, if that is refuted, its negation.
    pub fn formula(&self) -> &Expr {
        &self.0.formula
    }

    /// The ids of the claims that its own certificate used.
    pub fn depends_on(&self) -> &BTreeSet<String> {
        &self.0.depends_on
    }

    /// The ids of all the assumed claims that it rests on, itself included if it is one.
    pub fn assumptions(&self) -> &BTreeSet<String> {
        &self.0.assumptions
    }
}

/// Checks one proof for each of the claim's obligations. `theorems` finds the claims that they use.
pub fn check(
    claim: &Claim,
    proofs: &[Proof],
    theorems: &dyn Fn(&str) -> Option<Theorem>,
) -> Result<Theorem, Rejection> {
    check_while(claim, proofs, theorems, &|| true)
}

/// [`check`], which gives up with [`Fault::OutOfTime`] at the first step where `in_time` is false.
pub fn check_while(
    claim: &Claim,
    proofs: &[Proof],
    theorems: &dyn Fn(&str) -> Option<Theorem>,
    in_time: &dyn Fn() -> bool,
) -> Result<Theorem, Rejection> {
    let whole = |fault| Rejection { obligation: Obligation::Statement, line: 0, fault };
    let obligations = claim.obligations().map_err(whole)?;
    if obligations.len() != proofs.len() {
        return Err(whole(Fault::MissingCase { needed: obligations.len(), given: proofs.len() }));
    }
    let mut checker = Checker::new(theorems, in_time);
    for ((obligation, goal), proof) in obligations.into_iter().zip(proofs) {
        checker.check(goal, proof).map_err(|(line, fault)| Rejection { obligation, line, fault })?;
    }
    let mut formula = claim.statement().map_err(whole)?;
    let mut assumptions: BTreeSet<_> =
        checker.used.values().flat_map(Theorem::assumptions).cloned().collect();
    match claim.verdict {
        Verdict::Proved => {}
        Verdict::Refuted => formula = formula.negation().map_err(whole)?,
        Verdict::Assumed => drop(assumptions.insert(claim.id.clone())),
    }
    let depends_on = checker.used.values().map(|theorem| theorem.claim().id.clone()).collect();
    Ok(Theorem(Arc::new(Checked { claim: claim.clone(), formula, depends_on, assumptions })))
}
