//! The share of time spent with each number of units free, under any policy.

use crate::{Instance, Offer, Performance};

/// States this much less likely than the likeliest count as never visited.
const NEGLIGIBLE: f64 = 1e-280;

/// The steady state of a policy.
#[derive(Clone, Debug, PartialEq)]
pub struct SteadyState {
    /// The least number of free units that is ever seen.
    first: usize,
    shares: Vec<f64>,
    likeliest: usize,
    performance: Performance,
}

impl SteadyState {
    /// Under `offers`, of which the first is for one free unit.
    ///
    /// # Panics
    /// Unless there is one offer for each unit.
    pub fn new(instance: &Instance, offers: &[Offer]) -> Self {
        let units = offers.len();
        assert_eq!(units, instance.units() as usize, "a policy has one offer for each unit");
        // How much likelier one unit fewer is than `free` units.
        let odds = |free: usize| offers[free - 1].rate() * instance.mean_usage() / (units - free + 1) as f64;
        let (mut likeliest, mut relative) = (units, 1.0);
        for free in (1..=units).rev() {
            relative *= odds(free);
            if relative > 1.0 {
                (likeliest, relative) = (free - 1, 1.0);
            } else if relative < NEGLIGIBLE {
                break;
            }
        }
        // Weights only fall away from the likeliest state, so none overflows.
        let fall = |weight: &mut f64, ratio: f64| {
            *weight *= ratio;
            Some(*weight).filter(|weight| *weight >= NEGLIGIBLE)
        };
        let mut shares = Vec::with_capacity(units.min(4096) + 1);
        shares.extend((1..=likeliest).rev().map(odds).scan(1.0, fall));
        let first = likeliest - shares.len();
        shares.reverse();
        shares.push(1.0);
        shares.extend((likeliest + 1..=units).map(|free| 1.0 / odds(free)).scan(1.0, fall));
        let scale = 1.0 / shares.iter().sum::<f64>();
        let (mut profit, mut market_share, mut service_level) = (0.0, 0.0, 0.0);
        for (free, share) in (first..).zip(&mut shares) {
            *share *= scale;
            if free > 0 {
                profit += *share * instance.profit_rate(offers[free - 1]);
                market_share += *share * offers[free - 1].rate();
                service_level += *share;
            }
        }
        let service_level = if first > 0 { 1.0 } else { f64::min(service_level, 1.0) };
        Self {
            first,
            shares,
            likeliest,
            performance: instance.performance(profit, market_share, service_level),
        }
    }

    /// The share of time with exactly `free` units free: the paper's P_i.
    pub fn share(&self, free: usize) -> f64 {
        free.checked_sub(self.first).and_then(|place| self.shares.get(place)).copied().unwrap_or(0.0)
    }

    /// The likeliest number of free units.
    pub fn likeliest(&self) -> usize {
        self.likeliest
    }

    /// Eqs. (5) to (7) of the paper.
    pub fn performance(&self) -> Performance {
        self.performance
    }
}
