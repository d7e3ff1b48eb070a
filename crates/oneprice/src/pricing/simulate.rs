//! A policy played out event by event, beside the formulas.

use super::profile;
use crate::number::check_count;
use crate::text::{columns, figure, headings, percent};
use crate::{Command, Data, Error, Measures, Product, Reading, Run, Weights};
use oneprice_model::{Instance, Performance, Profile};
use oneprice_solver::{Simulated, StaticPolicy, periodic, simulate_cancellable, solve};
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
    /// The best price for each band of a profile.
    Bands,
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

impl Usage {
    const ALL: [Self; 3] = [Self::Exponential, Self::Fixed, Self::Lognormal];

    fn law(self) -> oneprice_solver::Usage {
        match self {
            Self::Exponential => oneprice_solver::Usage::Exponential,
            Self::Fixed => oneprice_solver::Usage::Fixed,
            Self::Lognormal => oneprice_solver::Usage::Lognormal,
        }
    }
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
    /// Demand that repeats: a row for each period of a cycle, with its `length`, its `factor` and perhaps its `band`.
    pub profile: Option<Data>,
    /// For the policy of bands: find this many, in place of the profile's own.
    pub bands: Option<u32>,
    /// How to read a demand table and a profile.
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
            profile: None,
            bands: None,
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

/// The same policy under peaks, with one law of usage times.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct ByUsage {
    /// The law.
    pub usage: Usage,
    /// Per unit of time.
    pub profit: Estimate,
    /// The share of customers who found a unit free.
    pub served: Estimate,
}

/// The four measures, and the share of customers served.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Figures<T> {
    /// The paper's measures.
    #[serde(flatten)]
    pub measures: Measures<T>,
    /// Under steady demand it is the service level.
    pub served: T,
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
    /// For exponential usage: by the paper's eqs. (5) to (7) or, under peaks, in the periodic steady state.
    pub formula: Figures<f64>,
    /// By the simulation.
    pub simulated: Figures<Estimate>,
    /// Under peaks, a simulation for each law of usage times.
    pub by_usage: Option<Vec<ByUsage>>,
    /// The profile in words, or nothing.
    #[serde(skip)]
    cycle: String,
}

fn name(value: impl fmt::Debug) -> String {
    format!("{value:?}").to_lowercase()
}

fn interval(Estimate { low, high, .. }: Estimate) -> String {
    format!("{} to {}", figure(low), figure(high))
}

impl Answer {
    fn usage_table(&self, by_usage: &[ByUsage]) -> String {
        let (profit, served) = (self.formula.measures.profit, self.formula.served);
        let mut rows = vec![headings([
            "usage times",
            "profit",
            "95% interval",
            "against formula",
            "served",
            "against formula",
        ])];
        rows.extend(by_usage.iter().map(|own| {
            let moved = if profit > 0.0 {
                format!("{:+.2}%", 100.0 * (own.profit.mean / profit - 1.0))
            } else {
                String::new()
            };
            let points = format!("{:+.2} points", 100.0 * (own.served.mean - served));
            vec![
                name(own.usage),
                figure(own.profit.mean),
                interval(own.profit),
                moved,
                percent(own.served.mean),
                points,
            ]
        }));
        columns(&rows)
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (Self { customers, seed, .. }, formula, simulated) =
            (self, self.formula.measures, self.simulated.measures);
        let mut measures = vec![
            ("objective", formula.objective, simulated.objective),
            ("profit", formula.profit, simulated.profit),
            ("market share", formula.market_share, simulated.market_share),
            ("service level", formula.service_level, simulated.service_level),
        ];
        measures
            .extend(self.by_usage.as_ref().map(|_| ("served", self.formula.served, self.simulated.served)));
        let mut rows = vec![headings(["", "formula", "simulated", "95% interval", "formula inside"])];
        rows.extend(measures.into_iter().map(|(name, formula, estimate)| {
            let inside = if (estimate.low..=estimate.high).contains(&formula) { "yes" } else { "no" };
            vec![name.into(), figure(formula), figure(estimate.mean), interval(estimate), inside.into()]
        }));
        let (policy, usage) = (name(self.policy), name(self.usage));
        writeln!(
            out,
            "The {policy} policy, with {usage} usage times: {customers} customers, seed {seed}.\n{}\n{}",
            self.cycle,
            columns(&rows)
        )?;
        match &self.by_usage {
            None => writeln!(
                out,
                "The formulas are eqs. (5) to (7), for exponential usage. By chance alone, one interval in twenty misses."
            ),
            Some(by_usage) => write!(
                out,
                "The formulas are for exponential usage. By chance alone, one interval in twenty misses.\n\
                 Under peaks the spread of usage times matters, and not only their mean. With the same prices:\n\n{}",
                self.usage_table(by_usage)
            ),
        }
    }
}

impl crate::Answer for Answer {}

impl Request {
    fn answer(
        &self,
        formula: (Performance, f64),
        seen: Simulated,
        served: oneprice_solver::Estimate,
    ) -> Answer {
        let measures = Measures {
            objective: seen.objective.into(),
            profit: seen.profit.into(),
            market_share: seen.market_share.into(),
            service_level: seen.service_level.into(),
        };
        Answer {
            policy: self.policy,
            usage: self.usage,
            seed: self.seed,
            customers: seen.sales,
            confidence: 0.95,
            formula: Figures { measures: formula.0.into(), served: formula.1 },
            simulated: Figures { measures, served: served.into() },
            by_usage: None,
            cycle: String::new(),
        }
    }

    fn under_steady(&self, instance: &Instance, run: &Run) -> Result<Answer, Error> {
        let solution = solve(instance);
        let one_price =
            |policy: StaticPolicy| (vec![policy.offer; instance.units() as usize], policy.performance);
        let (offers, formula) = match self.policy {
            Policy::Dynamic => (solution.dynamic.offers, solution.dynamic.performance),
            Policy::Constructed => one_price(solution.constructed_static),
            Policy::Best | Policy::Bands => one_price(solution.best_static),
        };
        let length = (self.customers, self.seed);
        let seen =
            simulate_cancellable(instance, &offers, self.usage.law(), length, &run.watch("simulating"))?;
        Ok(self.answer((formula, formula.service_level), seen, seen.service_level))
    }

    fn under_peaks(&self, instance: &Instance, mut profile: Profile, run: &Run) -> Result<Answer, Error> {
        Error::unless(
            self.policy != Policy::Constructed,
            "--policy constructed is for steady demand, and this profile has peaks: take best, bands or dynamic",
        )?;
        let mut prices = periodic::best_static(instance, &profile, &run.watch("finding one price"))?;
        if self.policy == Policy::Bands {
            let no_bands =
                Error::Argument("--policy bands needs a profile that names its bands, or --bands".into());
            (profile, prices) =
                profile::by_band(instance, &profile, self.bands, &prices, run)?.ok_or(no_bands)?;
        }
        let dynamic = (self.policy == Policy::Dynamic)
            .then(|| {
                periodic::optimal_dynamic(instance, &profile, &prices, &run.watch("finding dynamic prices"))
            })
            .transpose()?;
        let (policy, formula) = match &dynamic {
            Some(dynamic) => (periodic::Policy::Dynamic(dynamic), &dynamic.averages),
            None => (periodic::Policy::Prices(&prices), &prices.averages),
        };
        let (watch, mut runs) = (run.watch("simulating"), Vec::new());
        for usage in Usage::ALL {
            let watch = |share: f64| watch((runs.len() as f64 + share) / Usage::ALL.len() as f64);
            let seen = periodic::simulate(
                instance,
                &profile,
                policy,
                usage.law(),
                (self.customers, self.seed),
                &watch,
            )?;
            runs.push((usage, seen));
        }
        let own = runs.iter().find(|(usage, _)| *usage == self.usage).unwrap_or(&runs[0]).1;
        let by_usage = runs.iter().map(|&(usage, seen)| ByUsage {
            usage,
            profit: seen.measures.profit.into(),
            served: seen.served.into(),
        });
        Ok(Answer {
            by_usage: Some(by_usage.collect()),
            ..self.answer((formula.performance, formula.served), own.measures, own.served)
        })
    }
}

impl Command for Request {
    type Answer = Answer;

    fn run(&self, run: &Run) -> Result<Answer, Error> {
        check_count("--customers", self.customers, CUSTOMERS)?;
        profile::check_bands(self.bands, self.profile.as_ref())?;
        let has_bands = self.policy == Policy::Bands;
        Error::unless(self.profile.is_some() || !has_bands, "--policy bands goes with --profile")?;
        Error::unless(self.bands.is_none() || has_bands, "--bands goes with --policy bands")?;
        let profile = profile::read(self.profile.as_ref(), &self.reading, run)?;
        let market = self.product.market(self.units, profile.as_ref(), &self.reading, run)?;
        let instance = market.with_weights(self.weights)?.instance;
        let cycle = profile.as_ref().map(|profile| profile::in_words(profile, instance.mean_usage()));
        let answer = match profile {
            None => self.under_steady(&instance, run),
            Some(flat) if flat.is_flat() => {
                self.under_steady(&periodic::at_mean_demand(&instance, &flat)?, run)
            }
            Some(profile) => self.under_peaks(&instance, profile, run),
        }?;
        Ok(Answer { cycle: cycle.unwrap_or_default(), ..answer })
    }
}
