//! A log's weekly profile, and what peak and off-peak prices would add.

use super::population::Terms;
use super::response::{Response, Shape};
use super::site::Site;
use super::statistics::{mean, ratio};
use super::timeline::WEEK_HOURS;
use super::{Question, history::HOUR};
use oneprice_model::{Curve, Family, Instance, Period, Profile};
use oneprice_solver::periodic;

/// The solver's time grows faster than the fleet, so larger ones are left to `price --profile`.
const MOST_UNITS: u32 = 300;

/// The mean week of a log, from Monday at midnight.
#[derive(Clone, Debug)]
pub struct Week {
    /// By the hour, or by the day for a log of dates. Its factors have a mean of 1.
    pub profile: Profile,
    /// Customers per unit of time, at the central price if there is a curve, and with growth.
    pub rate: f64,
}

impl Week {
    /// There is none for a log with no calendar, or one that lacks some weekday.
    pub(super) fn new(site: &Site, growth: f64) -> Option<Self> {
        let (timeline, rate, demands) = (&site.arrivals().timeline, &site.arrivals().rate, site.demands());
        let grid = timeline.grid;
        if !grid.has_calendar() || grid.days < 7 {
            return None;
        }
        let mut hours = [(0.0, 0.0); WEEK_HOURS];
        for (slot, hour) in timeline.hours.iter().enumerate() {
            let own = &mut hours[usize::from(*hour)];
            *own = (own.0 + rate.mean(slot) / demands.get(slot).unwrap_or(&1.0), own.1 + grid.slot);
        }
        // An hour in which no slot begins belongs to the slot before it.
        let mut rates: Vec<_> = hours.iter().map(|(customers, time)| ratio(*customers, *time)).collect();
        (1..WEEK_HOURS).filter(|hour| hours[*hour].1 == 0.0).for_each(|hour| rates[hour] = rates[hour - 1]);
        let (overall, steps) = (mean(rates.iter().copied()), site.history.clock.steps);
        let width = if grid.per_day == 1 { 24 } else { 1 };
        let period = |rate: &f64| Period {
            length: width as f64 * HOUR / steps,
            factor: (1e4 * rate / overall).round() / 1e4,
        };
        let profile = Profile::new(rates.iter().step_by(width).map(period).collect()).ok()?;
        let party = site.parties.as_ref().map_or(1.0, |parties| parties.mean_size(1));
        Some(Self { profile, rate: growth * party * overall * steps })
    }

    /// The curve that `price` takes, touching `response` at `price`, and the mean usage there.
    /// Where prices are by time, shorter stays count as fewer customers: both lower the load and the takings alike.
    pub(super) fn market(
        &self,
        response: Response,
        price: f64,
        mean_stay: f64,
        per_time: bool,
    ) -> (Curve, f64) {
        let demand = |price| response.demand(price) * if per_time { response.stay(price) } else { 1.0 };
        let (rate, slope) = (
            self.rate * demand(price),
            (demand(0.999 * price) / demand(1.001 * price)).ln() / (0.002 * price),
        );
        let (family, a, b) = match response.shape {
            Shape::Linear => (Family::Linear, rate * slope, rate * (1.0 + slope * price)),
            _ => (Family::Exponential, slope, rate * (slope * price).exp()),
        };
        (
            Curve { family, a, b, p0: 0.0 }.rounded(),
            mean_stay * if per_time { 1.0 } else { response.stay(price) },
        )
    }
}

/// Peak and off-peak prices.
#[derive(Clone, Debug)]
pub struct Bands {
    /// The log's, with its bands.
    pub profile: Profile,
    /// By band.
    pub prices: Vec<f64>,
    /// What they add to one price's takings less the costs of rentals, as a share: in the model of a mean week,
    pub gain_in_model: f64,
    /// and on the replay.
    pub gain_on_replay: f64,
    /// The same, per unit of time.
    pub added_profit: f64,
    pub served: f64,
}

impl Bands {
    /// By the periodic solver. The replay's own best price has felt the busy days, so the bands are scaled to lie around it.
    pub(super) fn solve(
        question: &Question,
        week: &Week,
        (curve, mean_usage): (Curve, f64),
        (units, price): (u32, f64),
        stop: &(dyn Fn() -> bool + Sync),
    ) -> Option<Self> {
        let instance = Instance::new(
            (1..=MOST_UNITS).contains(&units).then_some(units)?,
            mean_usage,
            curve.demand().ok()?,
        )
        .ok()?;
        let instance = instance.with_cost(question.cost).ok()?.with_per_time(question.per_time);
        let one = periodic::best_static(&instance, &week.profile, &|_| !stop()).ok()?;
        let (profile, two) = periodic::find_bands(&instance, &week.profile, 2, &one, &|_| !stop()).ok()?;
        let scale = price / one.offers[0].price()?;
        Some(Self {
            prices: two.offers.iter().map(|offer| Some(scale * offer.price()?)).collect::<Option<_>>()?,
            gain_in_model: ratio(two.averages.performance.profit, one.averages.performance.profit) - 1.0,
            profile,
            gain_on_replay: 0.0,
            added_profit: 0.0,
            served: 0.0,
        })
    }

    /// The terms in each hour of the week.
    pub(super) fn terms(&self, response: Response) -> Vec<Terms> {
        let bands = self.profile.bands();
        (0..WEEK_HOURS)
            .map(|hour| Terms::new(response, self.prices[bands[hour * bands.len() / WEEK_HOURS]]))
            .collect()
    }
}
