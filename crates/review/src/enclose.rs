//! The digits of a typed expression that has no variables.

use crate::typed::Typed;
use oneprice_kernel::{Integer, enclose as intervals};
use oneprice_notation::print;
use oneprice_prover::Rational;
use oneprice_verifier::{InputError, Paper, Source};
use serde::Serialize;
use std::time::{Duration, Instant};

#[derive(Serialize)]
pub struct Enclosure {
    /// As it was understood.
    pub expression: String,
    pub low: String,
    pub high: String,
    pub readings: Vec<String>,
}

/// Two decimals less than 10^-`digits` apart, between which the kernel's intervals put the value; or `None` if
/// it may be undefined, or time ran out.
pub fn enclose(
    library: &Paper,
    text: &str,
    digits: u32,
    time_limit: Duration,
) -> Result<Option<Enclosure>, InputError> {
    let source = Source::new("the expression", text);
    let typed = Typed::new(library, &[&source])?;
    let term = typed.term()?;
    if let Some(variable) = term.find_variable(&|_| true) {
        return Err(InputError::Request(format!(
            "`{}` is a variable, so the expression has no one value",
            variable.name
        )));
    }
    let expression = print::text(&term);
    let ends = crate::deadline::within(time_limit, &Default::default(), move |deadline| {
        let (least, width) =
            (digits * 10 / 3 + 16, Rational::new(&1.into(), &Integer::from(10).pow(digits + 1)));
        // Each operation loses some bits, and how many shows only in the result.
        let spares = (0..)
            .map(|round| (64 + 2 * least.isqrt()) << round)
            .take_while(|spare| *spare < 1 << 19 && Instant::now() < deadline);
        spares.filter_map(|spare| intervals(&term, least + spare, u64::MAX).ok()).find_map(|ends| {
            let [low, high] = ends.map(|(above, below)| Rational::new(&above, &below));
            (&high - &low < width).then(|| [low.rounded(digits + 1, false), high.rounded(digits + 1, true)])
        })
    });
    Ok(ends.flatten().map(|ends| {
        let [low, high] = ends.map(|end| end.decimal().unwrap_or_else(|| end.to_string()));
        Enclosure { expression, low, high, readings: typed.readings }
    }))
}
