//! From what a site's log shows to its plan.

use super::bands::{Bands, Week};
use super::choice::{self, Goal, Table};
use super::population::{Billing, Candidate, Population, Terms};
use super::replay::{self, Served};
use super::response::{Estimate, Response, Shape};
use super::site::{Site, plain_replay};
use super::statistics::{Random, mean, ratio};
use super::trend::Weeks;
use super::{Doubt, Fleet, NoPrice, Plan, Price, Question, Size, Stopped, Trend};
use rand::SeedableRng;

/// A fitted curve is used from this share of the lowest price seen, to this many times the highest.
const BEYOND_SEEN: (f64, f64) = (0.5, 1.5);
/// An assumed curve is used within this factor of its price.
const BEYOND_ASSUMED: f64 = 4.0;
/// The range of an assumed price is for an elasticity that is off by this share.
const ASSUMED_ERROR: f64 = 0.25;
/// A replay is repeated until it has had about this many of the log's customers.
const CUSTOMERS_FOR_FLEET: usize = 16_000;
const CUSTOMERS_FOR_PRICE: usize = 3_000;
const CUSTOMERS_FOR_BANDS: usize = 100_000;
const MOST_DRAWS: usize = 32;
/// Of the fleets between the least that serves all and a larger one that is kept, this many are listed.
const MOST_IDLE_SIZES: u32 = 1000;
const ALL_TIME: f64 = f64::NEG_INFINITY;

/// What a set of replays is for.
#[derive(Clone, Copy)]
struct Scenario {
    added_back: f64,
    /// `None` for the logged prices.
    terms: Option<Terms>,
    since: f64,
}

pub struct Planner<'a> {
    question: &'a Question,
    site: &'a Site,
    population: Population<'a>,
    stop: &'a (dyn Fn() -> bool + Sync),
    /// In the log's unit of time.
    span: f64,
    /// The mean posted price, or the one that was assumed.
    usual_price: Option<f64>,
}

impl<'a> Planner<'a> {
    pub fn new(question: &'a Question, site: &'a Site, stop: &'a (dyn Fn() -> bool + Sync)) -> Self {
        let refusal = site.estimate.as_ref().err().copied();
        let (price, logged_total) =
            (question.price.filter(|_| refusal.is_some()), refusal == Some(NoPrice::ByDuration));
        let billing = Billing { cost: question.cost, per_time: question.per_time, price, logged_total };
        let logged = mean(site.history.visits.iter().map(|visit| visit.price));
        Self {
            question,
            site,
            population: Population::new(site, question.growth, billing),
            stop,
            span: site.history.span() / site.history.clock.steps,
            usual_price: price.or((logged > 0.0 && !(logged_total && question.per_time)).then_some(logged)),
        }
    }

    fn has_money(&self) -> bool {
        self.population.billing.price.is_some() || !matches!(self.site.estimate, Err(NoPrice::Unpriced))
    }

    /// Calls `each` with every draw and its weight. The draws depend on the seed alone, so that scenarios share their luck.
    fn draws(
        &self,
        customers: usize,
        added_back: f64,
        most_demand: Option<f64>,
        mut each: impl FnMut(&[Candidate], f64) -> Result<(), Stopped>,
    ) -> Result<(), Stopped> {
        let is_random = most_demand.is_some() || self.population.is_random(added_back);
        let count = if is_random {
            (customers / self.site.history.visits.len() / self.question.growth.ceil() as usize)
                .clamp(1, MOST_DRAWS)
        } else {
            1
        };
        (0..count).try_for_each(|draw| {
            let mut random = Random::seed_from_u64(self.question.seed);
            random.set_stream(draw as u64);
            each(
                &self.population.draw(added_back, most_demand.unwrap_or(0.0), &mut random),
                1.0 / count as f64,
            )
        })
    }

    fn replay(
        &self,
        candidates: &[Candidate],
        terms: impl Fn(f64) -> Option<Terms>,
        since: f64,
        exact: &[u32],
    ) -> Result<Served, Stopped> {
        let customers = self.population.customers(candidates, terms);
        let served = if (self.stop)() {
            None
        } else if self.site.patience > 0.0 {
            replay::with_waiting(&Vec::from_iter(customers), since, self.site.patience, exact, self.stop)
        } else {
            Some(replay::without_waiting(customers, since))
        };
        served.ok_or(Stopped::Cancelled)
    }

    /// The mean over draws. Where customers wait, the sizes near that which `goal` picks are played exactly.
    fn served(
        &self,
        Scenario { added_back, terms, since }: Scenario,
        customers: usize,
        goal: Goal,
    ) -> Result<Served, Stopped> {
        let pass = |exact: &[u32]| {
            let mut sum = Served::default();
            self.draws(customers, added_back, terms.map(|terms| terms.demand), |candidates, weight| {
                self.replay(candidates, |_| terms, since, exact).map(|served| sum.add(&served, weight))
            })?;
            Ok(sum)
        };
        let mut exact = Vec::from_iter(if let Goal::Keep(units) = goal { Some(units) } else { None });
        let mut served = pass(&exact)?;
        let is_interpolated = self.site.patience > 0.0 && exact.is_empty();
        let mut reach = if is_interpolated { replay::stride(2 * served.largest()) } else { 1 };
        // Each pass plays sizes eight times closer together, around the last one's choice.
        while reach > 1 {
            let (units, step) = (goal.fleet(&served), reach.div_ceil(8));
            exact.extend((units.saturating_sub(8 * step)..=units + 8 * step).step_by(step as usize));
            (served, reach) = (pass(&exact)?, step);
        }
        Ok(served)
    }

    /// The demand curve and the prices at which it may be used.
    fn curve(&self) -> Result<(Estimate, (f64, f64)), NoPrice> {
        match (&self.site.estimate, self.question.elasticity.zip(self.usual_price)) {
            (Ok(estimate), _) => {
                let (lowest, highest) = estimate.seen;
                Ok((
                    estimate.clone(),
                    ((BEYOND_SEEN.0 * lowest).max(highest / 50.0), BEYOND_SEEN.1 * highest),
                ))
            }
            (Err(_), Some((elasticity, centre))) => {
                let curve = |factor: f64| Response {
                    shape: Shape::Exponential,
                    centre,
                    elasticity: -factor * elasticity,
                    stay_elasticity: 0.0,
                };
                let (steeper, flatter) = (vec![curve(1.0 + ASSUMED_ERROR)], vec![curve(1.0 - ASSUMED_ERROR)]);
                let estimate =
                    Estimate { best: curve(1.0), steeper, flatter, seen: (centre / 1.5, centre * 1.5) };
                Ok((estimate, (centre / BEYOND_ASSUMED, centre * BEYOND_ASSUMED)))
            }
            (Err(refusal), None) => Err(*refusal),
        }
    }

    /// There is none if no price covers the cost.
    fn table(&self, response: Response, range: (f64, f64)) -> Result<Option<Table>, Stopped> {
        let ladder = choice::ladder(response, range, self.question.cost);
        let Some(most_demand) = ladder.first().map(|terms| terms.demand) else { return Ok(None) };
        let mut rungs: Vec<_> = ladder.into_iter().map(|terms| (terms, Served::default())).collect();
        self.draws(
            CUSTOMERS_FOR_PRICE,
            self.site.added_back.likeliest,
            Some(most_demand),
            |candidates, weight| {
                rungs.iter_mut().try_for_each(|(terms, sum)| {
                    self.replay(candidates, |_| Some(*terms), ALL_TIME, &[])
                        .map(|served| sum.add(&served, weight))
                })
            },
        )?;
        Ok(Some(Table::new(rungs, self.question.cost, self.question.per_time)))
    }

    fn price(&self, estimate: &Estimate, table: &Table, goal: Goal) -> Price {
        let (best, added) = (table.choose(estimate.best, 1.0, goal), self.site.added_back);
        let unsure = added.share * ratio(added.high - added.low, 2.0 * added.likeliest);
        let height = 1.0 + (self.site.history.visits.len() as f64).recip().sqrt().hypot(unsure / 2.0);
        let ends = |curves: &[Response], height| {
            Vec::from_iter(curves.iter().map(|curve| table.choose(*curve, height, goal)))
        };
        let ends = [ends(&estimate.steeper, 1.0 / height), ends(&estimate.flatter, height)].concat();
        let prices = || ends.iter().map(|end| end.price);
        // The replay's own luck moves the best price too, by about this factor.
        let luck = 1.0 + (self.site.history.visits.len().max(CUSTOMERS_FOR_PRICE) as f64).sqrt().recip();
        let Response { centre, elasticity, stay_elasticity, .. } = estimate.best;
        Price {
            best: best.price,
            low: prices().fold(best.price, f64::min) / luck,
            high: (!best.at_top && ends.iter().all(|end| !end.at_top))
                .then(|| prices().fold(best.price, f64::max) * luck),
            at_least: best.at_top,
            assumed: self.site.estimate.is_err(),
            centre,
            elasticity: -elasticity,
            stay_elasticity: -stay_elasticity,
        }
    }

    fn size(&self, served: &Served, units: u32) -> Size {
        let profit =
            served.by(units).margin / self.span - self.question.unit_cost.unwrap_or(0.0) * f64::from(units);
        Size { units, served: served.share(units), profit: self.has_money().then_some(profit) }
    }

    /// The replays with fewer and with more customers than are likeliest.
    fn extremes(
        &self,
        central: Scenario,
        estimate: Option<&Estimate>,
        goal: Goal,
    ) -> Result<[Option<Served>; 2], Stopped> {
        let added = self.site.added_back;
        let extreme = |added_back: f64, pick: fn(f64, f64) -> f64| {
            let terms = central.terms.zip(estimate).map(|(terms, estimate)| {
                let loads = estimate
                    .steeper
                    .iter()
                    .chain(&estimate.flatter)
                    .map(|curve| curve.demand(terms.price) * curve.stay(terms.price));
                Terms { demand: loads.map(|load| load / terms.stay_factor).fold(terms.demand, pick), ..terms }
            });
            let differs = terms.is_some()
                || (added_back != added.likeliest && !self.site.prompt.timeline.full.is_empty());
            differs
                .then(|| {
                    self.served(Scenario { added_back, terms, ..central }, CUSTOMERS_FOR_FLEET / 4, goal)
                })
                .transpose()
        };
        Ok([extreme(added.low, f64::min)?, extreme(added.high, f64::max)?])
    }

    /// Plays one price and the bands on the same customers.
    fn check_bands(
        &self,
        mut bands: Bands,
        response: Response,
        (units, price): (u32, f64),
    ) -> Result<Bands, Stopped> {
        let (timeline, by_hour, one) =
            (&self.site.prompt.timeline, bands.terms(response), Terms::new(response, price));
        let banded = |time: f64| Some(by_hour[usize::from(timeline.hours[timeline.grid.slot_of(time)])]);
        let most_demand = by_hour.iter().map(|terms| terms.demand).fold(one.demand, f64::max);
        let (mut with_one, mut with_two, exact) = (Served::default(), Served::default(), [units]);
        self.draws(
            CUSTOMERS_FOR_BANDS,
            self.site.added_back.likeliest,
            Some(most_demand),
            |candidates, weight| {
                with_one.add(&self.replay(candidates, |_| Some(one), ALL_TIME, &exact)?, weight);
                self.replay(candidates, banded, ALL_TIME, &exact).map(|served| with_two.add(&served, weight))
            },
        )?;
        let added = with_two.by(units).margin - with_one.by(units).margin;
        (bands.gain_on_replay, bands.added_profit) =
            (ratio(added, with_one.by(units).margin), added / self.span);
        Ok(Bands { served: with_two.share(units), ..bands })
    }

    pub fn plan(&self, with_bands: bool) -> Result<Plan, Stopped> {
        let (question, site, history) = (self.question, self.site, &self.site.history);
        let (had, level, steps) = (site.units, question.level(), history.clock.steps);
        let for_profit =
            question.unit_cost.filter(|_| self.has_money()).map(|cost| Goal::Profit(cost * self.span));
        let goal = match (question.service_level, question.unit_cost) {
            (Some(level), _) => Some(Goal::Serve(level)),
            (None, Some(_)) => for_profit,
            (None, None) => Some(Goal::Keep(had)),
        };
        let aim = goal.unwrap_or(Goal::Serve(level));
        let (mut doubts, mut curve) = (site.doubts.clone(), self.curve());
        let table = curve
            .as_ref()
            .ok()
            .map(|(estimate, range)| self.table(estimate.best, *range))
            .transpose()?
            .flatten();
        if curve.is_ok() && table.is_none() {
            curve = Err(NoPrice::BelowCost);
        }
        let estimate = curve.as_ref().ok().map(|curve| &curve.0);
        let mut price = match estimate.zip(table.as_ref()) {
            Some((estimate, table)) => Ok(self.price(estimate, table, aim)),
            None => Err(curve.as_ref().err().copied().unwrap_or(NoPrice::BelowCost)),
        };
        let offer = estimate.zip(price.ok()).map(|(estimate, price)| (estimate.best, price.best));
        let terms = offer.map(|(response, price)| Terms::new(response, price));
        let central = Scenario { added_back: site.added_back.likeliest, terms, since: ALL_TIME };
        let served = self.served(central, CUSTOMERS_FOR_FLEET, aim)?;
        let extremes = self.extremes(central, estimate, aim)?;
        let fleet_for = |goal: Goal| {
            let (units, ends) =
                (goal.fleet(&served), extremes.iter().flatten().map(|served| goal.fleet(served)));
            Fleet {
                size: self.size(&served, units),
                low: ends.clone().fold(units, u32::min),
                high: ends.fold(units, u32::max),
            }
        };
        let fleet = goal.map(fleet_for);
        let units = aim.fleet(&served);
        let logged_prices = Scenario { terms: None, ..central };
        let as_things_are = (terms.is_some() || (site.patience > 0.0 && had != units))
            .then(|| self.served(logged_prices, CUSTOMERS_FOR_FLEET / 2, Goal::Keep(had)))
            .transpose()?;
        let as_things_are = as_things_are.as_ref().unwrap_or(&served);
        let weeks = Weeks::new(site);
        let trend = weeks.change().filter(|_| !doubts.contains(&Doubt::ClosedOnly)).map(|change| {
            let length = history.last() - change.since;
            let goal = match aim {
                Goal::Profit(cost) => Goal::Profit(cost * length / history.span()),
                _ => Goal::Serve(level),
            };
            let recent =
                self.served(Scenario { since: change.since, ..central }, CUSTOMERS_FOR_FLEET / 2, goal)?;
            let (factor, on_last_year) = (change.factor, change.on_last_year);
            Ok(Trend {
                factor,
                on_last_year,
                length: length / steps,
                units: goal.fleet(&recent),
                served: recent.share(units),
            })
        });
        let trend = trend.transpose()?;
        if let Some((estimate, best)) = estimate.zip(offer.map(|offer| offer.1)) {
            let (lowest, highest) = estimate.seen;
            doubts.extend(
                (!(0.97 * lowest..=1.03 * highest).contains(&best))
                    .then_some(Doubt::OutsidePrices(lowest, highest)),
            );
        }
        let assumes = question.price.is_some() || question.elasticity.is_some();
        doubts.extend((assumes && site.estimate.is_ok()).then_some(Doubt::AssumptionUnused));
        let (week, mean_stay) = (Week::new(site, question.growth), history.mean_stay / steps);
        let market = week
            .as_ref()
            .zip(offer)
            .map(|(week, (response, price))| week.market(response, price, mean_stay, question.per_time));
        let bands = week.as_ref().zip(market).zip(offer).filter(|_| with_bands).and_then(
            |((week, market), (response, price))| {
                let bands = Bands::solve(question, week, market, (units, price), self.stop)?;
                Some(self.check_bands(bands, response, (units, price)))
            },
        );
        let most_profitable = for_profit.map(|goal| match estimate.zip(table.as_ref()) {
            Some((estimate, table)) if question.service_level.is_some() => {
                table.choose(estimate.best, 1.0, goal).units
            }
            _ => goal.fleet(&served),
        });
        if units == 0 {
            price = price.and(Err(NoPrice::NoFleet));
        }
        let listed = units.clamp(served.largest(), served.largest() + MOST_IDLE_SIZES);
        let sizes = (1..=listed).chain((units > listed).then_some(units));
        let rate = history.visits.len() as f64 / history.span();
        Ok(Plan {
            rentals: history.visits.len(),
            span: self.span,
            from: history.beginning() / steps,
            mean_stay,
            peak: site.peak,
            usual_price: self.usual_price,
            turned_away: site.added_back.share,
            customers: served.all().customers,
            logged_need: plain_replay(history, |visit| visit.stay).least_for(level),
            need: fleet_for(Goal::Serve(level)),
            sizes: sizes.map(|units| self.size(&served, units)).collect(),
            experiment: site.estimate.is_err().then(|| weeks.experiment(self.usual_price, rate)),
            refusal: site.estimate.as_ref().err().copied(),
            occupancy: history.occupancy(),
            trend,
            bands: bands.transpose()?,
            fleet,
            today: self.size(as_things_are, had),
            need_today: as_things_are.least_for(level),
            most_profitable,
            price,
            week,
            market,
            doubts,
        })
    }
}
