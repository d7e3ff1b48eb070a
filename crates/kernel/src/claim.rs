//! A claim as its file states it, and what must be proved of it.

use crate::defined::Conditions;
use crate::{Expr, Fault, Op, Prose, Variable};
use std::ops::Range;

/// The status that a file declares for a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Proved,
    Refuted,
    Assumed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obligation {
    /// Every denominator, root, index and derivative in the statement is in order.
    Defined,
    /// Some point satisfies the hypotheses.
    Example,
    Statement,
    /// At some point all is defined, the hypotheses hold and the conclusion fails.
    Counterexample,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Claim {
    pub id: String,
    pub verdict: Verdict,
    /// Its place in the paper.
    pub source: String,
    pub note: String,
    pub prose: Prose,
    /// The id of the claim that replaces a refuted one.
    pub correction: Option<String>,
    pub variables: Vec<Variable>,
    pub hypotheses: Vec<Expr>,
    pub conclusion: Expr,
    /// The example or the witness. Variables that it leaves out are left for the certificate to give.
    pub point: Vec<(Variable, Expr)>,
    /// Where it starts in its file, in bytes.
    pub offset: usize,
    /// Where the next item of its file starts, or the file ends.
    pub end: usize,
    /// Where its hints and its certificate are, if the file has them. The kernel reads neither.
    pub hints: Option<Range<usize>>,
    pub certificate: Option<Range<usize>>,
}

impl Claim {
    /// For all its variables, the hypotheses imply the conclusion.
    pub fn statement(&self) -> Result<Expr, Fault> {
        self.implication()?.quantify(&Op::Forall, &self.variables)
    }

    fn implication(&self) -> Result<Expr, Fault> {
        match self.hypotheses.as_slice() {
            [] => Ok(self.conclusion.clone()),
            hypotheses => Expr::new(Op::And, hypotheses)?.implies(self.conclusion.clone()),
        }
    }

    /// That `facts` hold at the claim's point, and that the point is defined.
    fn at_point(&self, conditions: Conditions, facts: Vec<Expr>) -> Result<Expr, Fault> {
        let (given, values): (Vec<_>, Vec<_>) = self.point.iter().cloned().unzip();
        let mut parts = Vec::new();
        for value in &values {
            // A table may give the first terms of a sequence, whose others can be anything.
            let tables = conditions.tables && value.binder().is_none();
            parts.extend(Conditions { tables, ..conditions }.of(value.within(&[])?)?);
        }
        parts.push(Expr::new(Op::And, facts)?.substitute(&given, &values)?);
        let open: Vec<_> = self.variables.iter().filter(|v| !given.contains(v)).cloned().collect();
        Expr::new(Op::And, parts)?.quantify(&Op::Exists, &open)
    }

    /// The formulas that a certificate proves, in its order.
    pub fn obligations(&self) -> Result<Vec<(Obligation, Expr)>, Fault> {
        self.obligations_by(Conditions::ALL)
    }

    /// What a certificate of formats 1 and 2 proves, which leaves out that a table's index is in range.
    /// [`crate::check`] always asks for [`Self::obligations`].
    pub fn obligations_before_format_3(&self) -> Result<Vec<(Obligation, Expr)>, Fault> {
        self.obligations_by(Conditions { tables: false, ..Conditions::ALL })
    }

    fn obligations_by(&self, conditions: Conditions) -> Result<Vec<(Obligation, Expr)>, Fault> {
        let statement = self.statement()?;
        statement.within(&[])?;
        let defined = conditions.of(&self.implication()?)?;
        if self.verdict == Verdict::Refuted {
            let facts = [self.hypotheses.clone(), vec![self.conclusion.negation()?], defined].concat();
            return Ok(vec![(Obligation::Counterexample, self.at_point(conditions, facts)?)]);
        }
        let mut obligations = Vec::new();
        if !defined.is_empty() {
            obligations.push((
                Obligation::Defined,
                Expr::new(Op::And, defined)?.quantify(&Op::Forall, &self.variables)?,
            ));
        }
        if !self.hypotheses.is_empty() {
            obligations.push((Obligation::Example, self.at_point(conditions, self.hypotheses.clone())?));
        }
        if self.verdict == Verdict::Proved {
            obligations.push((Obligation::Statement, statement));
        }
        Ok(obligations)
    }
}
