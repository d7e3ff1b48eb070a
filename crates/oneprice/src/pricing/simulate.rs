//! A policy played out event by event, beside the formulas.

use crate::number::check_count;
use crate::text::{columns, figure, headings};
use crate::{Command, Error, Measures, Product, Reading, Run, Weights};
use oneprice_solver::{StaticPolicy, simulate_watched, solve};
use serde::{Deserialize, Serialize};
use std::{fmt, ops::RangeInclusive};

/// How many customers a run may be asked to serve.
pub const CUSTOMERS: RangeInclusive<u64> = 1_000..=10_000_000_000;

/// The policy to play.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Policy {
    /// The best price for each number of free units.
    Dynamic,
    /// The one price of the paper's eq. (9).
    Constructed,
    /// The best one price.
    Best,
}

/// How usage times are spread about their mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Usage {
    /// As the paper assumes.
    Exponential,
    /// Always the mean.
    Fixed,
    /// With a logarithm whose standard deviation is 1.
    Lognormal,
}

/// Simulate a policy.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// How many units there are.
    pub units: u32,
    /// Its demand, usage time and cost.
    pub product: Product,
    /// What the policy maximises; by default profit.
    pub weights: Weights,
    /// By default the best one price.
    pub policy: Policy,
    /// By default exponential.
    pub usage: Usage,
    /// The same seed gives the same run.
    pub seed: u64,
    /// Serve at least this many. A run also lasts at least 300 mean usage times.
    pub customers: u64,
    /// How to read a demand table.
    pub reading: Reading,
}

impl Default for Request {
    fn default() -> Self {
        Self {
            units: 0,
            product: Product::default(),
            weights: Weights::default(),
            policy: Policy::Best,
            usage: Usage::Exponential,
            seed: 1,
            customers: 1_000_000,
            reading: Reading::default(),
        }
    }
}

/// A simulated measure, with its confidence interval.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// Over the whole run.
    pub mean: f64,
    /// The lower end.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

impl From<oneprice_solver::Estimate> for Estimate {
    fn from(oneprice_solver::Estimate { mean, low, high, .. }: oneprice_solver::Estimate) -> Self {
        Self { mean, low, high }
    }
}

/// What was simulated, beside what the formulas give.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// As it was asked for.
    pub policy: Policy,
    /// As it was asked for.
    pub usage: Usage,
    /// As it was asked for.
    pub seed: u64,
    /// How many were served.
    pub customers: u64,
    /// Of each interval.
    pub confidence: f64,
    /// By the paper's eqs. (5) to (7).
    pub formula: Measures,
    /// By the simulation.
    pub simulated: Measures<Estimate>,
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { formula, simulated, customers, seed, .. } = self;
        let measures = [
            ("objective", formula.objective, simulated.objective),
            ("profit", formula.profit, simulated.profit),
            ("market share", formula.market_share, simulated.market_share),
            ("service level", formula.service_level, simulated.service_level),
        ];
        let mut rows = vec![headings(["", "formula", "simulated", "95% interval", "formula inside"])];
        rows.extend(measures.map(|(name, formula, Estimate { mean, low, high })| {
            let inside = if (low..=high).contains(&formula) { "yes" } else { "no" };
            let interval = format!("{} to {}", figure(low), figure(high));
            vec![name.into(), figure(formula), figure(mean), interval, inside.into()]
        }));
        let (policy, usage) =
            (format!("{:?}", self.policy).to_lowercase(), format!("{:?}", self.usage).to_lowercase());
        write!(
            out,
            "The {policy} policy, with {usage} usage times: {customers} customers, seed {seed}.\n\n{}\n\
             The formulas are eqs. (5) to (7), for exponential usage. By chance alone, one interval in twenty misses.\n",
            columns(&rows),
        )
    }
}

impl crate::Answer for Answer {}

impl Command for Request {
    type Answer = Answer;

    fn run(&self, run: &Run) -> Result<Answer, Error> {
        check_count("--customers", self.customers, CUSTOMERS)?;
        let instance =
            self.product.market(self.units, &self.reading, run)?.with_weights(self.weights)?.instance;
        let solution = solve(&instance);
        let one_price =
            |policy: StaticPolicy| (vec![policy.offer; instance.units() as usize], policy.performance);
        let (offers, formula) = match self.policy {
            Policy::Dynamic => (solution.dynamic.offers, solution.dynamic.performance),
            Policy::Constructed => one_price(solution.constructed_static),
            Policy::Best => one_price(solution.best_static),
        };
        let usage = match self.usage {
            Usage::Exponential => oneprice_solver::Usage::Exponential,
            Usage::Fixed => oneprice_solver::Usage::Fixed,
            Usage::Lognormal => oneprice_solver::Usage::Lognormal,
        };
        let mut report = |share| run.progress("simulating", share);
        let seen = simulate_watched(&instance, &offers, usage, self.customers, self.seed, &mut report);
        Ok(Answer {
            policy: self.policy,
            usage: self.usage,
            seed: self.seed,
            customers: seen.sales,
            confidence: 0.95,
            formula: formula.into(),
            simulated: Measures {
                objective: seen.objective.into(),
                profit: seen.profit.into(),
                market_share: seen.market_share.into(),
                service_level: seen.service_level.into(),
            },
        })
    }
}
