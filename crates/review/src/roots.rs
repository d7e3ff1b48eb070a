//! The real roots of a typed polynomial.

use crate::typed;
use oneprice_prover::{Rational, isolate_roots};
use oneprice_verifier::{Budget, InputError, Limits, Source, Stop};

pub const MOST_DIGITS: u32 = 100_000;
const MOST_DEGREE: u32 = 2_000;

pub struct Root {
    /// Equal if the root is rational.
    pub ends: [String; 2],
    pub multiplicity: u32,
}

fn end(flag: &str, text: Option<&str>) -> Result<Option<Rational>, InputError> {
    let unbounded =
        if flag == "--from" { ["-inf", "-oo", "-∞", "-\\infty"] } else { ["inf", "oo", "∞", "\\infty"] };
    let Some(text) = text.filter(|text| !unbounded.contains(&text.trim())) else { return Ok(None) };
    let source = Source::new(flag, text);
    let value = Rational::of_constant(&typed::polynomial(&source)?);
    value.map(Some).ok_or_else(|| InputError::Request(format!("{flag} must be a number, not `{text}`")))
}

/// The roots in the closed interval, ascending, as the kernel has checked them.
pub fn roots(
    text: &str,
    interval: (Option<&str>, Option<&str>),
    digits: u32,
    limits: &Limits,
) -> Result<Vec<Root>, InputError> {
    let budget = Budget::new(limits);
    budget.run(|| find(text, interval, digits, &budget))?
}

fn find(
    text: &str,
    (from, to): (Option<&str>, Option<&str>),
    digits: u32,
    budget: &Budget,
) -> Result<Vec<Root>, InputError> {
    let polynomial = typed::polynomial(&Source::new("the polynomial", text))?;
    let (from, to) = (end("--from", from)?, end("--to", to)?);
    if polynomial.terms().is_empty() {
        return Err(InputError::Request("the polynomial is zero, so every number is a root".into()));
    }
    if polynomial.degree() > MOST_DEGREE {
        return Err(InputError::Request(format!(
            "the polynomial is over the limit of {MOST_DEGREE} on the degree"
        )));
    }
    if let (Some(from), Some(to)) = (&from, &to)
        && from > to
    {
        return Err(InputError::Request(format!("the interval is empty: --from {from} is above --to {to}")));
    }
    let counted =
        isolate_roots(&polynomial, (from.as_ref(), to.as_ref()), digits, budget).map_err(|fault| {
            InputError::Request(format!("the kernel rejected the roots that were found: {fault}"))
        })?;
    let text = |end: &oneprice_kernel::Fraction| {
        let end = Rational::new(&end.0, &end.1);
        end.decimal().unwrap_or_else(|| end.to_string())
    };
    let root = |(low, high, multiplicity): &(_, _, u32)| Root {
        ends: [text(low), text(high)],
        multiplicity: *multiplicity,
    };
    let counted = counted.ok_or_else(|| budget.check().err().unwrap_or(Stop::Time))?;
    Ok(counted.roots().iter().map(root).collect())
}
