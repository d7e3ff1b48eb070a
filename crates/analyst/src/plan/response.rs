//! How demand and the length of a stay answer to the price, where the log can tell.

use super::history::{History, Visit};
use super::rate::Rate;
use super::regression::{Controls, Design, Noise, Regression, Row};
use super::statistics::{Line, mean, ratio, student};
use super::timeline::{Timeline, WEEK_HOURS};
use super::{Doubt, NoPrice};

/// The days between two knots of the trend. It then follows any season that lasts a few months.
const KNOT_DAYS: f64 = 56.0;
const YEAR_DAYS: usize = 364;
/// Fewer changes of price than this could each have met a change in demand.
const LEAST_CHANGES: usize = 4;
/// The share of the prices' variance that the controls must leave. Prices that step with the seasons leave up to a fifth.
const LEAST_VARIANCE_LEFT: f64 = 0.35;
/// The same, for prices that change several times between two knots.
const LEAST_VARIANCE_LEFT_IF_FREQUENT: f64 = 0.15;
/// Chi-squared with one degree of freedom, at 95%.
const CRITICAL: f64 = 3.841_459;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Exponential,
    Linear,
    ConstantElasticity,
}

impl Shape {
    /// The logarithm of demand at a price, both relative to the centre, and its derivative by the elasticity there.
    pub(super) fn log_demand(self, elasticity: f64, price: f64) -> (f64, f64) {
        match self {
            Self::Exponential => (elasticity * (1.0 - price), 1.0 - price),
            Self::Linear => {
                let demand = (1.0 + elasticity * (1.0 - price)).max(1e-6);
                (demand.ln(), (1.0 - price) / demand)
            }
            Self::ConstantElasticity => (-elasticity * price.ln(), -price.ln()),
        }
    }

    /// The greatest elasticity that leaves some demand at a relative price.
    pub(super) fn steepest(self, price: f64) -> f64 {
        (if self == Self::Linear { 0.98 } else { 20.0 }) / (price - 1.0).max(1e-6)
    }
}

/// Demand and the mean stay at any price, relative to those at the central price.
#[derive(Clone, Copy, Debug)]
pub struct Response {
    pub shape: Shape,
    pub centre: f64,
    /// The relative fall in customers for each relative rise in the price, at the centre.
    pub elasticity: f64,
    /// The same for the length of a stay, which falls exponentially.
    pub stay_elasticity: f64,
}

impl Response {
    pub fn demand(&self, price: f64) -> f64 {
        self.shape.log_demand(self.elasticity, price / self.centre).0.exp()
    }

    pub fn stay(&self, price: f64) -> f64 {
        (self.stay_elasticity * (1.0 - price / self.centre)).exp()
    }
}

#[derive(Clone)]
pub struct Estimate {
    pub best: Response,
    /// Curves at the edge of what the log allows, at 95%.
    pub steeper: Vec<Response>,
    pub flatter: Vec<Response>,
    /// The lowest and the highest price that stood.
    pub seen: (f64, f64),
}

/// The rows of sales, and the rows of stays.
fn rows(
    history: &History,
    timeline: &Timeline,
    rate: &Rate,
    posted: &[f64],
    known: Option<Response>,
) -> [Vec<Row>; 2] {
    let (grid, hour) = (timeline.grid, |slot: usize| usize::from(timeline.hours[slot]));
    // Under two weeks, an hour of the week comes once, so the hour of the day stands for it.
    let cycle = if grid.days >= 14 { WEEK_HOURS } else { 24 };
    let mut usual = [(0.0, 0.0); WEEK_HOURS];
    for (slot, price) in posted.iter().enumerate() {
        let own = &mut usual[hour(slot) % cycle];
        *own = (own.0 + rate.open[slot] * price, own.1 + rate.open[slot]);
    }
    let usual = usual.map(|(sum, time)| ratio(sum, time));
    // A stay is measured against the mean of those that began at its hour of the day.
    let (mut stays, mut by_hour) = (vec![(0.0, 0.0); grid.slots()], [(0.0, 0.0); 24]);
    for visit in history.visits.iter().filter(|visit| visit.is_measured()) {
        let slot = grid.slot_of(visit.start);
        for sum in [&mut stays[slot], &mut by_hour[hour(slot) % 24]] {
            *sum = (sum.0 + visit.stay, sum.1 + 1.0);
        }
    }
    let by_hour = by_hour.map(|(sum, count)| (sum + history.mean_stay) / (count + 1.0));
    let closed = closed_days(timeline);
    [false, true].map(|of_stays| {
        let mut rows = Vec::<Row>::new();
        for (slot, price) in
            posted.iter().copied().enumerate().filter(|(slot, _)| !closed[slot / grid.per_day])
        {
            let (day, usual) = (slot / grid.per_day, usual[hour(slot) % cycle]);
            let (count, exposure) = if of_stays {
                (stays[slot].0 / by_hour[hour(slot) % 24], stays[slot].1)
            } else {
                let priced = known.map_or(1.0, |known| known.demand(usual));
                (timeline.sales[slot], rate.open[slot] * rate.by_hour[hour(slot)] * priced)
            };
            match rows.last_mut().filter(|last| last.day == day && last.price == price) {
                Some(last) => {
                    (last.count, last.exposure) = (last.count + count, last.exposure + exposure);
                    last.usual += exposure * usual;
                }
                None => rows.push(Row {
                    day,
                    weekday: grid.weekday(day),
                    price,
                    usual: exposure * usual,
                    count,
                    exposure,
                }),
            }
        }
        rows.retain(|row| row.exposure > 1e-9);
        rows.iter_mut().for_each(|row| row.usual /= row.exposure);
        rows
    })
}

/// Days in a run of four or more with no sale, though units were free and thirty sales were due. No price is known for them.
fn closed_days(timeline: &Timeline) -> Vec<bool> {
    let by_day = |slots: &[f64]| {
        Vec::from_iter(slots.chunks(timeline.grid.per_day).map(|day| day.iter().sum::<f64>()))
    };
    let days: Vec<_> = by_day(&timeline.sales).into_iter().zip(by_day(&timeline.open)).collect();
    let rate = ratio(timeline.sales.iter().sum(), timeline.open.iter().sum());
    let is_closed = |run: &[(f64, f64)]| {
        run[0].0 == 0.0 && run.len() >= 4 && rate * run.iter().map(|day| day.1).sum::<f64>() > 30.0
    };
    days.chunk_by(|a, b| (a.0 == 0.0) == (b.0 == 0.0))
        .flat_map(|run| vec![is_closed(run); run.len()])
        .collect()
}

/// How the price moved from day to day, beyond its weekly pattern.
struct Movement {
    changes: usize,
    /// The days for which a price typically stood.
    spell: f64,
    /// Whether it repeats after a year, and no sooner.
    annual: bool,
}

impl Movement {
    fn of(rows: &[Row], days: usize) -> Self {
        let mut by_day = vec![None; days];
        for day in rows.chunk_by(|a, b| a.day == b.day) {
            let exposure: f64 = day.iter().map(|row| row.exposure).sum();
            by_day[day[0].day] =
                Some(day.iter().map(|row| row.exposure * (row.price - row.usual)).sum::<f64>() / exposure);
        }
        let known: Vec<f64> = by_day.iter().flatten().copied().collect();
        let variance = mean(known.iter().map(|price| price * price));
        let steps: Vec<_> = known.windows(2).map(|pair| (pair[1] - pair[0]).powi(2)).collect();
        // A change in the course of a day shows as two steps.
        let is_change = |step: &f64| *step > variance / 9.0;
        let runs = steps.chunk_by(|a, b| is_change(a) == is_change(b)).filter(|run| is_change(&run[0]));
        let correlation = |lag: usize| {
            Line::through(by_day.iter().zip(&by_day[lag..]).filter_map(|(a, b)| a.zip(*b))).correlation
        };
        let annual = days > YEAR_DAYS * 3 / 2 && {
            let yearly = correlation(YEAR_DAYS);
            yearly > 0.7
                && (2..=26).all(|weeks| {
                    correlation(7 * weeks) < yearly - 0.1 || correlation(14 * weeks) < yearly - 0.1
                })
        };
        Self {
            changes: runs.map(|run| run.len().div_ceil(2)).sum(),
            spell: ratio(2.0 * variance, mean(steps.iter().copied())).max(1.0),
            annual,
        }
    }

    /// The days in a block: those of a spell, in whole weeks if it is near one, and few enough to leave some freedom.
    fn block(&self, controls: Controls, weekly: bool) -> usize {
        let days = self.spell.min(controls.days as f64 / (controls.over_time() + 5) as f64);
        (if weekly && days >= 4.0 { 7.0 * (days / 7.0).round() } else { days.round().max(1.0) }) as usize
    }
}

/// The first design in which the price can be told from the calendar, and its fit.
fn identify<'a>(
    rows: &'a [Row],
    timeline: &Timeline,
    centre: f64,
) -> Result<(Design<'a>, Regression), NoPrice> {
    let (days, dated) = (timeline.grid.days, timeline.grid.has_calendar());
    let movement = Movement::of(rows, days);
    let spacing = if dated { KNOT_DAYS } else { 8.0 * movement.spell };
    let knots = |spacing: f64| ((days as f64 / spacing).round() as usize).clamp(1, 200) + 1;
    let local = Controls { days, knots: knots(spacing), harmonics: 0 };
    let annual =
        (dated && days > YEAR_DAYS * 3 / 2).then(|| Controls { days, knots: knots(365.0), harmonics: 4 });
    let mut refusal = NoPrice::FollowsSeason;
    for controls in [local].into_iter().chain(annual).filter(|_| !(dated && movement.annual)) {
        let design = Design { rows, controls, centre, block: movement.block(controls, dated) };
        let fit = design.fit(Shape::Exponential, Noise::Counts);
        let frequent = movement.changes >= 3 * controls.over_time();
        if fit.variance_left < if frequent { LEAST_VARIANCE_LEFT_IF_FREQUENT } else { LEAST_VARIANCE_LEFT } {
            continue;
        }
        if movement.changes >= LEAST_CHANGES && fit.blocks >= 2.5 && fit.freedom >= 3.0 {
            return Ok((design, fit));
        }
        refusal = NoPrice::FewChanges;
    }
    let prices = rows.windows(2).filter(|pair| pair[0].price != pair[1].price).count();
    Err(if prices < 2 || days < 14 { NoPrice::FewChanges } else { refusal })
}

/// `known` is the response that `rate` was fitted with.
pub fn estimate(
    history: &History,
    timeline: &Timeline,
    rate: &Rate,
    posted: &[f64],
    known: Option<Response>,
    per_time: bool,
) -> Result<Estimate, NoPrice> {
    let [sales, stays] = rows(history, timeline, rate, posted, known);
    let seen =
        sales.iter().fold((f64::MAX, 0.0_f64), |seen, row| (seen.0.min(row.price), seen.1.max(row.price)));
    let centre =
        ratio(sales.iter().map(|row| row.count * row.price).sum(), sales.iter().map(|row| row.count).sum());
    if seen.0 >= seen.1 || centre <= 0.0 {
        return Err(NoPrice::FewChanges);
    }
    let (design, exponential) = identify(&sales, timeline, centre)?;
    let stay = Design { rows: &stays, ..design }.fit(Shape::Exponential, Noise::Lengths);
    let reach = student(1.96, exponential.freedom);
    let stay_score =
        if stay.freedom >= 3.0 { ratio(stay.elasticity, stay.standard_error.max(1e-9)) } else { 0.0 };
    let stays_fall = stay_score > student(2.6, stay.freedom.max(3.0));
    if exponential.elasticity <= reach * exponential.standard_error && !(per_time && stays_fall) {
        let rises = exponential.elasticity < -reach * exponential.standard_error;
        return Err(if rises { NoPrice::SalesRise } else { NoPrice::Chance });
    }
    // A fall in the stay that chance could explain is shrunk toward none. It counts in full toward the interval.
    let counts = per_time || stays_fall;
    let stay_elasticity =
        if counts && stay_score > 1.0 { stay.elasticity * (1.0 - stay_score.powi(-2)) } else { 0.0 };
    let (stay_centre, stay_error) =
        if counts && stay.freedom >= 3.0 { (stay.elasticity, stay.standard_error) } else { (0.0, 0.0) };
    let others =
        [Shape::Linear, Shape::ConstantElasticity].into_iter().take(if seen.0 > 0.0 { 2 } else { 1 });
    let (noise, scatter) = (Noise::CountsOfShape(exponential.shape), exponential.scatter);
    let mut fits = vec![(Shape::Exponential, exponential)];
    fits.extend(
        others.map(|shape| (shape, design.fit(shape, noise))).filter(|fit| fit.1.likelihood.is_finite()),
    );
    let top = fits.iter().map(|fit| fit.1.likelihood).fold(f64::MIN, f64::max);
    let deviance = |fit: &Regression| 2.0 * (top - fit.likelihood) / scatter;
    // The curve is exponential unless another shape fits clearly better.
    let chosen = if deviance(&fits[0].1) < 2.0 {
        0
    } else {
        fits.iter().position(|fit| fit.1.likelihood == top).unwrap_or(0)
    };
    let curve = |shape, elasticity: f64, stay: f64| Response {
        shape,
        centre,
        elasticity: elasticity.max(0.0),
        stay_elasticity: stay.max(0.0),
    };
    let best = curve(fits[chosen].0, fits[chosen].1.elasticity, stay_elasticity);
    let (mut steeper, mut flatter) = (Vec::new(), Vec::new());
    for (index, (shape, fit)) in fits.iter().enumerate() {
        let left = 1.0 - deviance(fit) / CRITICAL;
        // The exponential curve keeps its whole interval unless it is rejected, since chance may favour another.
        let room = if index == chosen || (index == 0 && left > 0.0) { 1.0 } else { left };
        if room > 0.0 && (index == chosen || *shape != Shape::ConstantElasticity) {
            // The point of the confidence ellipse at which the two elasticities have the greatest sum.
            let scale = reach * room.sqrt() / fit.standard_error.hypot(stay_error);
            let (shift, stay_shift) = (scale * fit.standard_error.powi(2), scale * stay_error.powi(2));
            steeper.push(curve(*shape, fit.elasticity + shift, stay_centre + stay_shift));
            flatter.push(curve(*shape, fit.elasticity - shift, stay_centre - stay_shift));
        }
    }
    Ok(Estimate { best, steeper, flatter, seen })
}

/// Says so if stays are plainly shorter at higher prices. Nothing is held fixed here.
pub fn stays_shorten(history: &History) -> Option<Doubt> {
    let measured = || history.visits.iter().filter(|visit| visit.is_measured());
    let line = Line::through(measured().map(|visit| (visit.price, visit.stay)));
    let centre = mean(measured().map(|visit| visit.price));
    let [cheap, dear] = [false, true].map(|dear| {
        let half = || measured().filter(move |visit| (visit.price > centre) == dear);
        (
            mean(half().map(|visit| visit.price)),
            mean(half().map(|visit: &Visit| visit.stay)) / history.clock.steps,
        )
    });
    (line.t_statistic() < -3.5 && dear.1 < 0.95 * cheap.1).then_some(Doubt::StaysShorten { cheap, dear })
}
