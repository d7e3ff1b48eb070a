//! The digits of a typed expression that has no variables.

use crate::Review;
use crate::typed::{self, Objective};
use oneprice_kernel::{Expr, FORMAT, Fault, Integer, Verdict, enclose as intervals};
use oneprice_notation::print;
use oneprice_prover::{Rational, estimate, has_limit};
use oneprice_verifier::{Budget, Failure, InputError, Limits, Outcome, Paper, Rules, Source};
use serde::Serialize;
use std::time::Duration;

/// For the search for why a term has no interval, which is quick where it succeeds.
const DIAGNOSIS_TIME: Duration = Duration::from_secs(5);
const NO_BOUNDS: &str = "the search found no bounds that close on its limit, series or supremum";

#[derive(Serialize)]
pub struct Enclosure {
    /// As it was understood.
    pub expression: String,
    pub low: String,
    pub high: String,
    pub readings: Vec<String>,
}

pub enum Enclosed {
    Between(Enclosure),
    /// The term has no value, for this reason, which the kernel has checked.
    Undefined(String),
    Undecided(String),
}

/// What `read` makes of the outcome of a claim that is written in the language.
fn outcome<T>(
    library: &Paper,
    claim: &str,
    limits: Limits,
    read: impl FnOnce(&Outcome) -> Option<T>,
) -> Option<T> {
    let paper = with_claim(library, claim)?;
    let review = Review::new(&paper, Rules { limits, ..Rules::default() }).ok()?;
    read(review.audit.outcomes.get(&paper.top().claims.start)?)
}

fn with_claim(library: &Paper, claim: &str) -> Option<Paper> {
    let text = format!("format {FORMAT} claim expression show {claim}");
    library.clone().with(Source::new("the expression", &text).into()).ok()
}

/// For a term with a limit, a series or a supremum: the search suggests two decimals, and the kernel checks a
/// proof that the term exists and lies between them.
fn proved_decimals(
    library: &Paper,
    term: &Expr,
    digits: u32,
    limits: &Limits,
    budget: &Budget,
) -> Option<[String; 2]> {
    let paper = with_claim(library, "0 = 0")?;
    let library_of = crate::library(&paper, paper.top().claims.start);
    // Spare digits make the proof easy, but a series that converges slowly may have none.
    let [low, high] =
        [4, 1].into_iter().find_map(|spare| estimate(term, digits + spare, library_of, budget))?;
    let unit = |places| Rational::new(&1.into(), &Integer::from(10).pow(places));
    let margin = if low == high { 0.into() } else { unit(digits + 2) };
    let [low, high] =
        [(&low - &margin).rounded(digits + 1, false), (&high + &margin).rounded(digits + 1, true)];
    (&high - &low < unit(digits)).then_some(())?;
    let [low, high] = [low.decimal()?, high.decimal()?];
    let claim = format!("{low} <= {} <= {high}", print::text(term));
    let limits = Limits { time: budget.time_left(), ..limits.clone() };
    outcome(library, &claim, limits, |outcome| match outcome {
        Outcome::Checked(theorem, _) => (theorem.claim().verdict == Verdict::Proved).then_some([low, high]),
        _ => None,
    })
}

/// That no bounds were found; and a smaller number of digits for which they are, if there is time to see.
fn no_bounds(library: &Paper, term: &Expr, digits: u32, limits: &Limits, budget: &Budget) -> String {
    let is_proved = |digits: &u32| proved_decimals(library, term, *digits, limits, budget).is_some();
    let fewer = [1, 2, 4, 8, 12, 20].into_iter().filter(|own| *own < digits).take_while(is_proved).last();
    fewer.map_or(NO_BOUNDS.into(), |fewer| format!("{NO_BOUNDS}; it does with --digits {fewer}"))
}

/// Why `term` is undefined, if the kernel confirms that it is.
fn undefined(library: &Paper, term: &Expr, limits: Limits) -> Option<String> {
    outcome(library, &format!("0*({}) = 0", print::text(term)), limits, |outcome| match outcome {
        Outcome::Failed(Failure::Undefined(reason)) => Some(reason.clone()),
        _ => None,
    })
}

/// Two decimals less than 10^-`digits` apart, between which the kernel's intervals put the value.
pub fn enclose(library: &Paper, text: &str, digits: u32, limits: &Limits) -> Result<Enclosed, InputError> {
    let budget = Budget::new(limits);
    budget.run(|| {
        let source = Source::new("the expression", text);
        let Objective { term, variables, readings, .. } = typed::objective(library, &source, &[])?;
        if let Some(variable) = variables.first() {
            return Err(InputError::Request(format!(
                "`{}` is a variable, so the expression has no one value",
                variable.spelling()
            )));
        }
        let is_beyond_intervals = intervals(&term, 64, u64::MAX).is_err();
        let needs_proof = is_beyond_intervals && has_limit(&term);
        let proved = needs_proof.then(|| proved_decimals(library, &term, digits, limits, &budget)).flatten();
        if is_beyond_intervals && proved.is_none() {
            let time = DIAGNOSIS_TIME.min(budget.time_left());
            if let Some(reason) = undefined(library, &term, Limits { time, ..limits.clone() }) {
                return Ok(Enclosed::Undefined(reason));
            }
        }
        let found = if needs_proof {
            proved.ok_or_else(|| no_bounds(library, &term, digits, limits, &budget))
        } else {
            // Intervals cannot work out 0^(1/2), but the search can.
            let by_proof =
                || is_beyond_intervals.then(|| proved_decimals(library, &term, digits, limits, &budget))?;
            decimals(&term, digits).or_else(|reason| by_proof().ok_or_else(|| reason.to_owned()))
        };
        Ok(match found {
            Ok([low, high]) => {
                Enclosed::Between(Enclosure { expression: print::text(&term), low, high, readings })
            }
            Err(reason) => Enclosed::Undecided(reason),
        })
    })?
}

pub(crate) fn decimals(term: &Expr, digits: u32) -> Result<[String; 2], &'static str> {
    let (least, width) = (digits * 10 / 3 + 16, Rational::new(&1.into(), &Integer::from(10).pow(digits + 1)));
    let mut reason =
        "it is too large, or too near a point where it is undefined, for intervals to enclose it";
    // Each operation loses some bits, and how many shows only in the result.
    let spares = (0..).map(|round| (64 + 2 * least.isqrt()) << round).take_while(|spare| *spare < 1 << 19);
    for (round, spare) in spares.enumerate() {
        match intervals(term, least + spare, u64::MAX) {
            Ok(ends) => {
                let [low, high] = ends.map(|(above, below)| Rational::new(&above, &below));
                if &high - &low < width {
                    let ends = [low.rounded(digits + 1, false), high.rounded(digits + 1, true)];
                    return Ok(ends.map(|end| end.decimal().unwrap_or_else(|| end.to_string())));
                }
                reason = "the intervals around it do not narrow to that many digits";
            }
            Err(Fault::WrongShape(_)) if round == 0 => {
                return Err("it has a part that intervals cannot work out");
            }
            Err(_) => {}
        }
    }
    Err(reason)
}
