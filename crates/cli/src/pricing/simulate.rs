//! `simulate`: a policy played out event by event, beside the formulas.

use super::{fleet::Fleet, performance_json, reading::Reading};
use crate::flags::count;
use crate::output::{Exit, Output, columns, figure};
use crate::progress::Progress;
use oneprice_solver::{Estimate, simulate_watched, solve};
use serde_json::{Value, json};

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Policy {
    /// The best price for each number of free units
    Dynamic,
    /// The one price of the paper's eq. (9)
    Constructed,
    /// The best one price
    Best,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Usage {
    /// As the paper assumes
    Exponential,
    /// Always the mean
    Fixed,
    /// With a logarithm whose standard deviation is 1
    Lognormal,
}

#[derive(clap::Args)]
pub struct Simulate {
    #[command(flatten)]
    fleet: Fleet,
    /// The policy to play
    #[arg(long, value_enum, default_value = "best")]
    policy: Policy,
    /// How usage times are spread about their mean
    #[arg(long, value_enum, default_value = "exponential")]
    usage: Usage,
    /// The same seed gives the same run
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = count::<u64>(0..=u64::MAX))]
    seed: u64,
    /// Serve at least this many customers; a run also lasts at least 300 mean usage times
    #[arg(long, value_name = "N", default_value_t = 1_000_000, value_parser = count::<u64>(1_000..=10_000_000_000))]
    customers: u64,
    #[command(flatten)]
    reading: Reading,
}

impl Simulate {
    pub fn run(self, output: Output) -> anyhow::Result<Exit> {
        let instance = self.fleet.market(&self.reading)?.instance;
        let solution = solve(&instance);
        let one_price = |policy: oneprice_solver::StaticPolicy| {
            (vec![policy.offer; instance.units() as usize], policy.performance)
        };
        let (offers, formulas) = match self.policy {
            Policy::Dynamic => (solution.dynamic.offers, solution.dynamic.performance),
            Policy::Constructed => one_price(solution.constructed_static),
            Policy::Best => one_price(solution.best_static),
        };
        let usage = match self.usage {
            Usage::Exponential => oneprice_solver::Usage::Exponential,
            Usage::Fixed => oneprice_solver::Usage::Fixed,
            Usage::Lognormal => oneprice_solver::Usage::Lognormal,
        };
        let mut progress = Progress::new("simulating");
        let mut report = |share| progress.reach(share);
        let run = simulate_watched(&instance, &offers, usage, self.customers, self.seed, &mut report);
        drop(progress);
        let measures = [
            ("objective", formulas.objective, run.objective),
            ("profit", formulas.profit, run.profit),
            ("market_share", formulas.market_share, run.market_share),
            ("service_level", formulas.service_level, run.service_level),
        ];
        let (policy, usage) =
            (format!("{:?}", self.policy).to_lowercase(), format!("{:?}", self.usage).to_lowercase());
        let text = || {
            let mut rows =
                vec![["", "formula", "simulated", "95% interval", "formula inside"].map(String::from).into()];
            rows.extend(measures.map(|(name, formula, Estimate { mean, low, high, .. })| {
                let inside = if (low..=high).contains(&formula) { "yes" } else { "no" };
                vec![
                    name.replace('_', " "),
                    figure(formula),
                    figure(mean),
                    format!("{} to {}", figure(low), figure(high)),
                    inside.into(),
                ]
            }));
            format!(
                "The {policy} policy, with {usage} usage times: {} customers, seed {}.\n\n{}\n\
                 The formulas are eqs. (5) to (7), for exponential usage. By chance alone, one interval in twenty misses.\n",
                run.sales,
                self.seed,
                columns(&rows),
            )
        };
        let estimates = measures
            .iter()
            .map(|(name, _, seen)| (*name, json!({ "mean": seen.mean, "low": seen.low, "high": seen.high })));
        let json = || {
            json!({
                "policy": policy, "usage": usage, "seed": self.seed, "customers": run.sales, "confidence": 0.95,
                "formula": performance_json(formulas), "simulated": estimates.collect::<Value>(),
            })
        };
        output.show(text, json).map(|()| Exit::Done)
    }
}
