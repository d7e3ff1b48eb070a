//! One product: its units, demand and cost, and what its owner wants.

use crate::invalid::{Invalid, non_negative, positive};
use crate::{Demand, Erlang, Offer, SteadyState};

/// The most units that an instance may have.
pub const MOST_UNITS: u32 = 1_000_000;

/// How much each of the three objectives counts: the paper's α. They sum to one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Weights([f64; 3]);

impl Weights {
    /// Profit alone.
    pub const PROFIT: Self = Self([1.0, 0.0, 0.0]);

    /// Scales the three to sum to one. None is negative, and not all are zero.
    pub fn new(profit: f64, market_share: f64, service_level: f64) -> Result<Self, Invalid> {
        let weights = [
            non_negative("w_profit", profit)?,
            non_negative("w_share", market_share)?,
            non_negative("w_service", service_level)?,
        ];
        match weights.iter().sum::<f64>() {
            0.0 => Err(Invalid::new("w_profit", "and the other two weights must not all be zero")),
            total => Ok(Self(weights.map(|weight| weight / total))),
        }
    }

    /// The weight on profit.
    #[inline]
    pub fn profit(self) -> f64 {
        self.0[0]
    }

    /// The weight on market share.
    #[inline]
    pub fn market_share(self) -> f64 {
        self.0[1]
    }

    /// The weight on service level.
    pub fn service_level(self) -> f64 {
        self.0[2]
    }
}

/// A policy's long-run averages.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Performance {
    /// The weighted sum of the other three.
    pub objective: f64,
    /// Profit per unit of time.
    pub profit: f64,
    /// Sales per unit of time.
    pub market_share: f64,
    /// The share of time that a unit is free.
    pub service_level: f64,
}

/// One product. Every value in it has been checked.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    units: u32,
    mean_usage: f64,
    demand: Demand,
    cost: f64,
    weights: Weights,
    per_time: bool,
}

fn fleet_size(units: u32) -> Result<u32, Invalid> {
    if (1..=MOST_UNITS).contains(&units) {
        Ok(units)
    } else {
        Err(Invalid::new("units", format!("must be from 1 to {MOST_UNITS}, not {units}")))
    }
}

impl Instance {
    /// `units` units, each kept by a customer for `mean_usage` on average, at no cost and for profit alone.
    pub fn new(units: u32, mean_usage: f64, demand: Demand) -> Result<Self, Invalid> {
        Ok(Self {
            units: fleet_size(units)?,
            mean_usage: positive("mean_usage", mean_usage)?,
            demand,
            cost: 0.0,
            weights: Weights::PROFIT,
            per_time: false,
        })
    }

    /// With this cost for serving one customer.
    pub fn with_cost(self, cost: f64) -> Result<Self, Invalid> {
        Ok(Self { cost: non_negative("cost", cost)?, ..self })
    }

    /// With these weights on the objectives.
    pub fn with_weights(self, weights: Weights) -> Self {
        Self { weights, ..self }
    }

    /// With this many units.
    pub fn with_units(self, units: u32) -> Result<Self, Invalid> {
        Ok(Self { units: fleet_size(units)?, ..self })
    }

    /// With this demand curve.
    pub fn with_demand(self, demand: Demand) -> Self {
        Self { demand, ..self }
    }

    /// With prices and the cost for each unit of usage time, or else for each customer.
    pub fn with_per_time(self, per_time: bool) -> Self {
        Self { per_time, ..self }
    }

    /// Whether the prices and the cost are for each unit of usage time.
    pub fn is_per_time(&self) -> bool {
        self.per_time
    }

    /// How many times a customer pays the price who keeps a unit for `usage`.
    #[inline]
    pub fn billed(&self, usage: f64) -> f64 {
        if self.per_time { usage } else { 1.0 }
    }

    /// The paper's C.
    pub fn units(&self) -> u32 {
        self.units
    }

    /// The paper's 1/μ.
    pub fn mean_usage(&self) -> f64 {
        self.mean_usage
    }

    /// The demand curve.
    pub fn demand(&self) -> &Demand {
        &self.demand
    }

    /// The paper's c.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// The weights on the objectives.
    pub fn weights(&self) -> Weights {
        self.weights
    }

    /// The offer on the demand curve whose rate is nearest to `rate`. A rate of zero is closed.
    pub fn offer_at_rate(&self, rate: f64) -> Offer {
        self.demand.at_rate(rate)
    }

    /// The offer at `price`, which is closed if nobody buys there. A table has no offer beyond its prices.
    pub fn offer_at_price(&self, price: f64) -> Result<Offer, Invalid> {
        self.demand.at_price(non_negative("price", price)?)
    }

    /// The one price of the paper's eq. (9): it sells at the mean rate of `offers` while a unit is free.
    ///
    /// # Panics
    /// Unless there is one offer for each unit.
    pub fn constructed_offer(&self, offers: &[Offer]) -> Offer {
        let steady = SteadyState::new(self, offers);
        let Performance { market_share, service_level, .. } = steady.performance();
        let shares = (1..).zip(offers).map(|(free, offer)| (*offer, steady.share(free) / service_level));
        self.demand.at_mean_rate(market_share / service_level, shares)
    }

    /// Profit per unit of time while `offer` stands and a unit is free.
    #[inline]
    pub fn profit_rate(&self, offer: Offer) -> f64 {
        // Adding zero turns the -0 of a closed offer into 0.
        offer.rate() * (offer.price - self.cost) * self.billed(self.mean_usage) + 0.0
    }

    /// The weighted profit and sales per unit of time while `offer` stands and a unit is free.
    #[inline]
    pub fn reward(&self, offer: Offer) -> f64 {
        self.weights.profit() * self.profit_rate(offer) + self.weights.market_share() * offer.rate()
    }

    /// The slope of [`Self::reward`] against the rate, on one of [`Demand::pieces`].
    pub fn marginal_reward(&self, piece: usize, offer: Offer) -> f64 {
        let profit = if self.weights.profit() > 0.0 {
            (self.demand.marginal_revenue(piece, offer) - self.cost) * self.billed(self.mean_usage)
        } else {
            0.0
        };
        self.weights.profit() * profit + self.weights.market_share()
    }

    /// The offer with the greatest reward, less `opportunity_cost` for each sale. If none beats not selling, it is closed.
    #[inline(always)]
    pub fn best_offer(&self, opportunity_cost: f64) -> Offer {
        let on_price = self.weights.profit() * self.billed(self.mean_usage);
        let cost = self.cost + (opportunity_cost - self.weights.market_share()) / on_price;
        if cost.is_nan() { Offer::CLOSED } else { self.demand.best_offer(cost.clamp(-1e95, 1e95)) }
    }

    /// The three objectives with their weighted sum.
    pub fn performance(&self, profit: f64, market_share: f64, service_level: f64) -> Performance {
        let [on_profit, on_share, on_service] = self.weights.0;
        Performance {
            objective: on_profit * profit + on_share * market_share + on_service * service_level,
            profit,
            market_share,
            service_level,
        }
    }

    /// The long-run averages when `offer` stands whenever a unit is free.
    pub fn static_performance(&self, offer: Offer) -> Performance {
        let service_level = Erlang::new(self.units, offer.rate() * self.mean_usage).service_level;
        self.performance(self.profit_rate(offer) * service_level, offer.rate() * service_level, service_level)
    }
}
