//! The maximum or minimum of a typed expression. The search proposes, and each bound given here is one that the
//! kernel has checked of that expression, under those hypotheses.

use crate::enclose::decimals;
use crate::review::{Remarks, submission};
use crate::typed::{self, Objective};
use crate::{Review, open};
use oneprice_kernel::{Atoms, Claim, Expr, FORMAT, Integer, Op, Relation, Verdict};
use oneprice_notation::print;
use oneprice_prover::{Bracket, Drift, Evidence, Rational, maximise};
use oneprice_verifier::{Audit, Budget, Failure, InputError, Limits, Outcome, Paper, Rules, Source, values};

/// Each digit takes over three levels of bisection, and a proof may nest only so deep.
pub const MOST_DIGITS: u32 = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    Maximum,
    Minimum,
}

#[derive(Clone, Debug, Default)]
pub enum Conclusion {
    /// To the digits that were asked for.
    Enclosed,
    /// With a path on which it passes every bound.
    Unbounded(String),
    Undefined(String),
    /// Nothing satisfies the hypotheses.
    Empty,
    /// The bounds, if there are any, are further apart than was asked.
    #[default]
    Partial,
    Undecided(String),
}

#[derive(Default)]
pub struct Extreme {
    pub expression: String,
    pub given: Vec<String>,
    pub conclusion: Conclusion,
    /// Decimals at most, and at least, the supremum or the infimum.
    pub ends: [Option<String>; 2],
    /// The value itself, where the `witness` is proved to attain it.
    pub exact: Option<String>,
    /// A point at which the expression lies between the ends, in exact terms and in decimals.
    pub witness: Vec<(String, String)>,
    pub at: Vec<(String, String)>,
    /// How the value seems to be approached, where it does not seem to be reached.
    pub approached: Vec<String>,
}

fn negated(term: &Expr) -> Option<Expr> {
    match term.node() {
        oneprice_kernel::Node::Op(Op::Neg, parts) => Some(parts[0].clone()),
        _ if rational(term) == Some(0.into()) => Some(Expr::natural(0)),
        _ => Expr::new(Op::Neg, [term.clone()]).ok(),
    }
}

fn rational(term: &Expr) -> Option<Rational> {
    Rational::of_constant(&Atoms::default().polynomial(term).ok()?)
}

/// A closed term rounded down or up, to one more place than `digits`.
fn rounded(term: &Expr, digits: u32, is_up: bool) -> Option<Rational> {
    let value = rational(term).or_else(|| {
        let text = decimals(term, digits + 2).ok()?[usize::from(is_up)].clone();
        let places = text.find('.').map_or(0, |dot| text.len() - dot - 1);
        let size = Rational::new(
            &Integer::from_digits(&text.replace(['.', '-'], ""))?,
            &Integer::from(10).pow(places as u32),
        );
        Some(if text.starts_with('-') { -&size } else { size })
    });
    Some(value?.rounded(digits + 1, is_up))
}

/// A closed term as a decimal: whole if it is one, and else to about `digits` places.
fn in_decimals(term: &Expr, digits: u32) -> Option<String> {
    rational(term).and_then(|value| value.decimal()).or_else(|| rounded(term, digits, false)?.decimal())
}

fn approach(Drift { variable, is_upward, end }: &Drift) -> String {
    let way = if *is_upward { "rises" } else { "falls" };
    match end {
        Some(end) => format!("{} {way} to {}", variable.name, print::text(end)),
        None => format!("{} {way} without bound", variable.name),
    }
}

struct Checker<'a> {
    review: Review<'a>,
    index: usize,
    /// What the search maximises.
    term: Expr,
}

impl Checker<'_> {
    /// The point of `evidence`, if the kernel accepts it with this verdict for the statement of `wanted`.
    fn confirm(
        &mut self,
        evidence: &Evidence,
        wanted: &Claim,
        verdict: Verdict,
    ) -> Option<Vec<(String, String)>> {
        let Outcome::Checked(theorem, proofs) =
            self.review.audit.check_beside(self.index, submission(evidence.clone()))
        else {
            return None;
        };
        let is_wanted = theorem.claim().verdict == verdict
            && theorem.claim().statement().ok()? == wanted.statement().ok()?;
        (is_wanted && theorem.assumptions().is_empty()).then(|| values(&theorem, &proofs))
    }

    /// A lower bound refutes `term < value`, and an upper bound proves `term <= value`.
    fn bracket(
        &mut self,
        Bracket { value, evidence }: &Bracket,
        is_upper: bool,
    ) -> Option<Vec<(String, String)>> {
        let (relation, verdict) =
            if is_upper { (Relation::AtMost, Verdict::Proved) } else { (Relation::Less, Verdict::Refuted) };
        let mut wanted = self.review.audit.paper.claims[self.index].clone();
        wanted.conclusion = self.term.compare(relation, value).ok()?;
        self.confirm(evidence, &wanted, verdict)
    }
}

/// `library` with the claim that the objective is at most itself, which carries its variables and hypotheses.
fn opened(library: Paper, objective: &Objective, limits: &Limits) -> Result<Paper, InputError> {
    let Objective { variables, hypotheses, term, .. } = objective;
    let declared = Vec::from_iter(variables.iter().map(print::declaration)).join(", ");
    let lines =
        [("for", declared), ("given", print::list(hypotheses))].into_iter().filter(|line| !line.1.is_empty());
    let head: String = lines.map(|(word, rest)| format!("{word} {rest}\n")).collect();
    let text = format!("format {FORMAT}\nclaim extremum\n{head}show {0} <= {0}", print::text(term));
    let paper = open(library, Source::new("the expression", &text).into(), limits)?;
    match Ok(&paper.claims[paper.top().claims.start].conclusion)
        == term.compare(Relation::AtMost, term).as_ref()
    {
        true => Ok(paper),
        false => Err(InputError::Request("the expression does not read back as it was understood".into())),
    }
}

/// Reads `text` under the hypotheses in `given`, for [`extreme`]; and says how it was read.
pub fn open_objective(
    library: Paper,
    text: &str,
    given: &[String],
    limits: &Limits,
) -> Result<(Paper, Vec<String>), InputError> {
    let objective =
        open::reading(limits, || typed::objective(&library, &Source::new("the expression", text), given))?;
    if let Some(function) = objective
        .variables
        .iter()
        .find(|own| Expr::variable(own).expect(oneprice_kernel::Sort::Real).is_err())
    {
        return Err(InputError::Request(format!(
            "`{}` is {}, and only numbers can vary",
            function.spelling(),
            function.full_sort()
        )));
    }
    Ok((opened(library, &objective, limits)?, objective.readings))
}

/// Encloses the supremum or infimum of the objective that `paper` was opened with, in less than 10^-`digits`.
pub fn extreme(paper: &Paper, sense: Sense, digits: u32, limits: &Limits) -> Result<Extreme, InputError> {
    let base = &paper.claims[paper.top().claims.start];
    let objective = &print::children(&base.conclusion)[0];
    let (index, is_minimum, budget) =
        (paper.top().claims.start, sense == Sense::Minimum, Budget::new(limits));
    let signed = |term: &Expr| if is_minimum { negated(term) } else { Some(term.clone()) };
    let term =
        signed(objective).ok_or_else(|| InputError::Request("the expression is nested too deeply".into()))?;
    let found = maximise(base, &term, digits, crate::library(paper, index), &budget);
    let audit = Audit::new(paper, Rules { limits: limits.clone(), ..Rules::default() });
    let mut checker =
        Checker { review: Review { audit, remarks: Default::default() }, index, term: term.clone() };
    let mut extreme = Extreme {
        expression: print::text(objective),
        given: base.hypotheses.iter().map(print::text).collect(),
        ..Extreme::default()
    };
    let stop = budget.check().err();
    if let Some(flaw) = found.flaw {
        extreme.conclusion =
            match checker.review.evidence_or_outcome(index, flaw, stop, &mut Remarks::default()) {
                Err(Outcome::Failed(Failure::Undefined(reason))) => Conclusion::Undefined(reason),
                Err(Outcome::Failed(Failure::Vacuous)) => Conclusion::Empty,
                other => {
                    let reason = other.err().and_then(|outcome| outcome.reason()).unwrap_or_default();
                    Conclusion::Undecided(reason.replace(
                        "it follows from the hypotheses, but no point that satisfies them",
                        "no point that satisfies the hypotheses",
                    ))
                }
            };
        return Ok(extreme);
    }
    if let Some((path, evidence)) = &found.unbounded
        && let Some(wanted) = path.claim(base, &term)
        && checker.confirm(evidence, &wanted, Verdict::Proved).is_some()
    {
        let point = Vec::from_iter(
            path.point.iter().map(|(variable, value)| format!("{} = {}", variable.name, print::text(value))),
        );
        let (t, passes) =
            (print::declaration(&path.parameter), if is_minimum { "at most -t" } else { "at least t" });
        extreme.conclusion = Conclusion::Unbounded(format!(
            "for every {t} >= {}, it is {passes} at {}",
            path.start,
            point.join(", ")
        ));
        return Ok(extreme);
    }
    let low = found.low.and_then(|low| Some((checker.bracket(&low, false)?, low)));
    let high = found.high.filter(|high| checker.bracket(high, true).is_some());
    let end = |bracket: &Bracket, is_upper| {
        rounded(&bracket.value, digits, is_upper).map(|end| if is_minimum { -&end } else { end })
    };
    let mut ends =
        [low.as_ref().and_then(|low| end(&low.1, false)), high.as_ref().and_then(|high| end(high, true))];
    ends.rotate_left(usize::from(is_minimum));
    extreme.conclusion = match &ends {
        [Some(low), Some(high)] if high - low < Rational::new(&1.into(), &Integer::from(10).pow(digits)) => {
            Conclusion::Enclosed
        }
        [None, None] => Conclusion::Undecided(
            stop.map_or("found no bound that the kernel confirms".into(), |stop| stop.to_string()),
        ),
        _ => Conclusion::Partial,
    };
    extreme.ends = ends.map(|end| end?.decimal());
    if let Some((witness, low)) = low {
        let point = &low.evidence.claim.point;
        let decimal = |(name, words): &(String, String)| {
            let term = point.iter().find(|given| *given.0.name == **name).map(|given| &given.1);
            (name.clone(), term.and_then(|term| in_decimals(term, digits)).unwrap_or_else(|| words.clone()))
        };
        (extreme.at, extreme.witness) = (witness.iter().map(decimal).collect(), witness);
        extreme.exact = high
            .filter(|high| high.value == low.value)
            .and_then(|high| signed(&high.value))
            .as_ref()
            .map(print::text);
    }
    extreme.approached = found.drifts.iter().filter(|_| extreme.exact.is_none()).map(approach).collect();
    Ok(extreme)
}
