//! Demand from a log, by maximum likelihood.
//!
//! Customers arrive as a Poisson process, and are seen only while a unit is free. So a stretch at one price
//! tells its sales and its time in stock, and the likelihood is that of Poisson counts over those times.

mod estimate;
mod interval;
mod likelihood;
mod rentals;
mod screening;
mod stretches;
mod swings;

pub use swings::Cycle;

use crate::log::RentalLog;
use crate::plan::{self, Doubt, Experiment, NoPrice, Pooled};
use crate::{Curve, Family};
use oneprice_model::{Instance, Invalid, Performance};
use oneprice_solver::best_static;
use stretches::{Gap, Stretch, Stretches};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rental {
    pub start: f64,
    /// Infinite if the unit is still out.
    pub end: f64,
    /// Zero throughout a log with no prices.
    pub price: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Period {
    pub price: f64,
    pub sales: f64,
    pub length: f64,
    /// The share of time that a unit was free. All periods of a log have it, or none.
    pub available: Option<f64>,
}

pub enum Log {
    Rentals(RentalLog),
    /// The price is zero throughout a log that has none.
    Periods(Vec<Period>),
}

#[derive(Clone, Copy)]
pub struct Question {
    pub units: u32,
    pub family: Family,
    pub cost: f64,
    pub per_time: bool,
    /// A log of periods needs it. In a log of rentals it stands for the mean that is seen.
    pub mean_usage: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Warning {
    NoPrices,
    OnePrice(f64),
    SalesRise,
    /// Too few prices had a sale to fix the curve.
    TooFewPrices {
        needed: usize,
    },
    TooSteep,
    NoSaleCoversCost,
    /// The log cannot show how demand answers to price.
    Refused(NoPrice, Option<Experiment>),
    /// One that `plan` has too.
    Doubt(Doubt),
    Pooled(Pooled),
    /// The mean usage without the outlying stays, where they move it.
    UsageWithoutOutliers(f64),
    /// The fleet that would serve 95% of steady demand, and the share of the logged customers that it serves.
    Bunched {
        units: u32,
        served: f64,
    },
    OutsidePrices {
        lowest: f64,
        highest: f64,
    },
    Overlap {
        most: usize,
        rentals: usize,
    },
    /// The rate in the cycle's parts, over the mean rate.
    Swing {
        cycle: Cycle,
        least: f64,
        most: f64,
    },
    /// The sales' variance over what chance gives.
    Scatter(f64),
    StillOut(usize),
    CoarseTimes,
    Short,
    AddedBack,
    BeyondCapacity,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Unfit {
    #[error("the log needs rentals that start at two times or more, with a unit free between them")]
    NoTime,
    #[error("no rental in the log has ended after it began, so it gives no usage time")]
    NoUsage,
    #[error("a log of periods needs --mean-usage, in the unit of time of its lengths")]
    UsageMissing,
    #[error("the log has no sales, or no time with a unit free")]
    NoSales,
    #[error(transparent)]
    Invalid(#[from] Invalid),
}

/// The best price, with its 95% interval.
#[derive(Clone, Copy, Debug)]
pub struct Advice {
    pub best: f64,
    pub low: f64,
    pub high: f64,
    pub performance: Performance,
}

/// What happened at one price.
#[derive(Clone, Copy, Debug)]
pub struct Seen {
    pub price: f64,
    pub sales: f64,
    /// The time with a unit free.
    pub exposure: f64,
}

#[derive(Debug)]
pub struct Fit {
    pub mean_usage: f64,
    pub sales: f64,
    pub span: f64,
    /// Of would-be customers, over the whole log.
    pub rate: f64,
    /// The share of the log's time that a unit was free.
    pub service_level: f64,
    pub seen: Vec<Seen>,
    /// The rate in each hour of the day, over the mean rate, where the log has times of day.
    pub by_hour: Vec<(f64, f64)>,
    pub curve: Option<Curve>,
    pub advice: Option<Advice>,
    pub warnings: Vec<Warning>,
}

impl Fit {
    /// Whether customers come as the model has it: at a rate that only the price moves.
    pub fn is_steady(&self) -> bool {
        !self.warnings.iter().any(|warning| {
            matches!(warning, Warning::Swing { .. } | Warning::Bunched { .. } | Warning::Scatter(2.0..))
        })
    }
}

/// A mean usage time, and the variance of its logarithm.
#[derive(Clone, Copy)]
struct Usage {
    mean: f64,
    log_variance: f64,
}

impl Question {
    /// The fleet under `curve`.
    pub fn instance(&self, curve: Curve, mean_usage: f64) -> Result<Instance, Invalid> {
        Ok(Instance::new(self.units, mean_usage, curve.demand()?)?
            .with_cost(self.cost)?
            .with_per_time(self.per_time))
    }

    fn given_usage(&self) -> Option<Usage> {
        self.mean_usage.map(|mean| Usage { mean, log_variance: 0.0 })
    }

    /// Refuses what the model does not take, before any work is done.
    fn check(&self, mean_usage: f64) -> Result<(), Invalid> {
        self.instance(Curve { family: Family::Linear, a: 1.0, b: 1.0, p0: 0.0 }, mean_usage).map(drop)
    }

    pub fn fit(&self, log: Log) -> Result<Fit, Unfit> {
        match log {
            Log::Rentals(log) => self.fit_rentals(log),
            Log::Periods(periods) => {
                let usage = self.given_usage().ok_or(Unfit::UsageMissing)?;
                self.check(usage.mean)?;
                let stretch = |period: &Period| Stretch {
                    price: period.price,
                    sales: period.sales,
                    exposure: period.length * period.available.unwrap_or(1.0),
                    gap_before: Gap::default(),
                };
                let mut stretches = Stretches::new(periods.iter().map(stretch).collect());
                let span: f64 = periods.iter().map(|period| period.length).sum();
                let sales: f64 = periods.iter().map(|period| period.sales).sum();
                let overfull = sales * usage.mean >= f64::from(self.units) * span;
                let add_back = !overfull && periods.iter().all(|period| period.available.is_none());
                let mut fit = self.fit_stretches(&mut stretches, usage, span, add_back, None)?;
                if periods.iter().all(|period| period.price == 0.0) {
                    fit.warnings = vec![Warning::NoPrices];
                    fit.seen.clear();
                }
                fit.warnings.extend(overfull.then_some(Warning::BeyondCapacity));
                fit.warnings.extend((add_back && fit.service_level < 0.995).then_some(Warning::AddedBack));
                fit.warnings.extend((sales < 30.0).then_some(Warning::Short));
                Ok(fit)
            }
        }
    }

    fn fit_rentals(&self, log: RentalLog) -> Result<Fit, Unfit> {
        // A log that cannot be screened has no ends, or one start. It is refused below unless the usage is given.
        let mut screening = plan::screen(&log, self.units, self.per_time).ok();
        let RentalLog { rentals, priced, calendar, .. } = log;
        let mut rentals =
            screening.as_mut().map_or(rentals, |screening| std::mem::take(&mut screening.rentals));
        let queues = screening.as_ref().is_some_and(screening::has_queue);
        let mut warnings = Vec::new();
        let record = rentals::read(&mut rentals, self.units, queues, &mut warnings)?;
        let usage = self.given_usage().or(record.usage).ok_or(Unfit::NoUsage)?;
        self.check(usage.mean)?;
        let mut stretches = Stretches::new(record.stretches);
        let refusal = screening.as_ref().and_then(|screening| screening::refusal(screening, self.per_time));
        let mut fit = self.fit_stretches(&mut stretches, usage, record.span, false, refusal)?;
        if !priced {
            fit.warnings = vec![Warning::NoPrices];
            fit.seen.clear();
        }
        // A queue holds customers back, so the times of its starts are not those of the demand.
        if !queues {
            let swings = swings::find(&rentals, self.units, calendar.day.unwrap_or(1.0), |price| {
                stretches.rate_at(price)
            });
            (fit.by_hour, warnings) = (swings.by_hour, [warnings, swings.warnings].concat());
        }
        fit.warnings.extend(warnings);
        (fit.sales, fit.service_level) = (rentals.len() as f64, record.in_stock.unwrap_or(fit.service_level));
        if let Some(screening) = screening {
            screening::apply(screening, self, &mut fit);
        }
        fit.warnings
            .extend((record.span < 20.0 * usage.mean || rentals.len() < 30).then_some(Warning::Short));
        Ok(fit)
    }

    fn fit_stretches(
        &self,
        stretches: &mut Stretches,
        usage: Usage,
        span: f64,
        add_back: bool,
        refusal: Option<Warning>,
    ) -> Result<Fit, Unfit> {
        let fleet = add_back.then_some((self.units, usage.mean));
        let found = estimate::find(stretches, self.family, fleet, refusal)?;
        let seen = stretches.seen();
        let sales: f64 = seen.iter().map(|seen| seen.sales).sum();
        let exposure: f64 = seen.iter().map(|seen| seen.exposure).sum();
        let (mut warnings, mut curve, mut advice) = (Vec::new(), None, None);
        let scatter = stretches.scatter(found.as_ref().map_or(1, |found| found.likelihood.parameters()));
        match found {
            Err(warning) => warnings.push(warning),
            Ok(found) if !interval::rejects_flat(&found, scatter) => {
                warnings.push(Warning::Refused(NoPrice::Chance, None));
            }
            Ok(found) => {
                let fitted = found.likelihood.curve(found.point, 1.0).rounded();
                let best = self.instance(fitted, usage.mean).ok().map(|instance| best_static(&instance));
                curve = best.map(|_| fitted);
                match best.map(|best| (best.offer.price(), best.performance)) {
                    None => warnings.push(Warning::TooSteep),
                    Some((None, _)) => warnings.push(Warning::NoSaleCoversCost),
                    Some((Some(best), performance)) => {
                        let (low, high) = interval::of_best_price(self, &found, usage, scatter);
                        advice = Some(Advice { best, low: low.min(best), high: high.max(best), performance });
                        let (lowest, highest) = stretches.price_range();
                        if !(lowest..=highest).contains(&best) {
                            warnings.push(Warning::OutsidePrices { lowest, highest });
                        }
                    }
                }
            }
        }
        warnings.extend((scatter > 1.0).then_some(Warning::Scatter(scatter)));
        Ok(Fit {
            mean_usage: usage.mean,
            sales,
            span,
            rate: sales / exposure,
            service_level: (exposure / span).min(1.0),
            seen,
            by_hour: Vec::new(),
            curve,
            advice,
            warnings,
        })
    }
}
