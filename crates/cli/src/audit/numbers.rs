//! Commands that work out one of the paper's numbers.

use super::built_in;
use crate::flags::count;
use crate::output::{Exit, Output, note, percent};
use oneprice_model::MOST_UNITS;
use oneprice_paper::{derive, guarantee, maximum};
use serde_json::{Value, json};

#[derive(clap::Args)]
pub struct Derive {
    /// The capacity C, up to 10: each one more has nearly four times the terms
    #[arg(long, value_name = "C", value_parser = count::<u32>(1..=u64::from(derive::MOST_UNITS)))]
    units: u32,
}

impl Derive {
    pub fn run(self, output: Output) -> anyhow::Result<Exit> {
        let (units, derivation) = (self.units, derive::derive(self.units));
        let [above, below] = derivation.texts();
        let ((least, monomial), terms) = (derivation.least_ratio(), derivation.terms.len());
        let (at, factor) = (derive::monomial_text(monomial), u64::from(units).pow(units));
        let text = || {
            format!(
                "R(z) for C = {units}, from the steady state and eq. (9), less the common factor {factor}.\n\n\
             numerator   = {above}\ndenominator = {below}\n\n\
             Each has {terms} terms. The least ratio of coefficients is {least}, at {at}, so R >= {least} for z >= 0.\n"
            )
        };
        let json = || {
            json!({
                "numerator": Value::from(above.as_str()), "denominator": Value::from(below.as_str()), "terms": terms,
                "least_ratio": least.to_string(), "least_ratio_at": at, "common_factor": factor.to_string(),
            })
        };
        output.show(text, json)?;
        // Freeing the terms one by one takes longer than leaving them to the process's end.
        std::mem::forget(derivation);
        Ok(Exit::Done)
    }
}

#[derive(clap::Args)]
pub struct Maximum {
    /// Each enclosure is less than 10^-N wide; up to 10000
    #[arg(long, value_name = "N", default_value_t = 30, value_parser = count::<u32>(1..=u64::from(maximum::MOST_DIGITS)))]
    digits: u32,
}

impl Maximum {
    pub fn run(self, output: Output) -> anyhow::Result<Exit> {
        let maximum::Enclosures { theta, beta, value } =
            match maximum::maximum(&built_in()?, self.digits, &Default::default()) {
                Ok(enclosures) => enclosures,
                Err(reason) => {
                    note(&format!("error: the enclosure was not proved: {reason}"));
                    return Ok(Exit::Failed);
                }
            };
        let line =
            |(name, [low, high]): (&str, &[String; 2])| format!("{name:8} >= {low}\n{:8} <= {high}\n", "");
        let lines = [("theta*", &theta), ("beta*", &beta), ("h(beta*)", &value)].map(line).concat();
        let text = || {
            format!(
                "Over all beta >= 0, h is greatest at beta* = theta*^2. The kernel has checked that\n\n{lines}"
            )
        };
        output.show(text, || json!({ "theta": theta, "beta": beta, "value": value })).map(|()| Exit::Done)
    }
}

#[derive(clap::Args)]
pub struct Bound {
    /// The capacity C, up to a million; up to 100 the fraction is given too
    #[arg(long, value_name = "C", value_parser = count::<u32>(1..=u64::from(MOST_UNITS)))]
    units: u32,
}

impl Bound {
    pub fn run(self, output: Output) -> anyhow::Result<Exit> {
        let exact =
            (self.units <= guarantee::MOST_EXACT_UNITS).then(|| guarantee::exact(self.units).to_string());
        let (units, value) = (self.units, oneprice_model::guarantee(self.units));
        let text = || {
            format!(
                "G({units}) = {}{value:.12}\nWith {units} units, one price keeps at least {} of what the best dynamic pricing earns.\n\
             The bound is due to Elmachtoub and Shi (arXiv 2302.11723). For its proof: oneprice explain sharp-bound\n",
                exact.as_ref().map_or(String::new(), |exact| format!("{exact} = ")),
                percent(value),
            )
        };
        output
            .show(text, || json!({ "units": units, "guarantee": value, "exact": exact }))
            .map(|()| Exit::Done)
    }
}
