//! The best price in one band, while the others stay.
//!
//! In the band's rate x, the objective is reward(x) × exposure(x) + rest(x). The reward is known, kinks and all.
//! The other two each cost a periodic steady state, but are smooth, so they are interpolated. Both fall as x rises,
//! while the sales x × exposure(x) rise. That bounds the objective between any two samples, which is needed: under
//! peaks it can have several local maxima, even for a concave reward.

use super::Prices;
use super::cycle::{Cycle, FINE, ROUGH};
use crate::watch::Stopped;
use oneprice_model::{Instance, Offer};

/// The half-widths, in the logarithm of the rate, of the first and the last parabola around a maximum.
const RADII: (f64, f64) = (0.02, 0.001);
/// The tolerance for the samples of the first.
const WIDE: f64 = 1e-6;
const MOST_PARABOLAS: usize = 20;
const MOST_CANDIDATES: usize = 4;

#[derive(Clone, Copy)]
struct Sample {
    rate: f64,
    /// The mean over the cycle of the factor, counted while the band applies and a unit is free.
    exposure: f64,
    /// What the other bands and the service level add to the objective.
    rest: f64,
}

struct Search<'s, 'a> {
    cycle: &'s mut Cycle<'a>,
    instance: &'a Instance,
    bands: &'s [usize],
    band: usize,
    pieces: Vec<(f64, f64)>,
    /// The rate that is best if units never run out.
    fastest: f64,
    best: Prices,
    /// The greatest objective seen, in rough samples too.
    highest: f64,
    /// The rate of the rough sample that gave it, if one did.
    highest_at: Option<f64>,
}

/// Where `height`, which has one peak, is greatest: the point, and the height there.
fn golden_section_max((mut low, mut high): (f64, f64), height: impl Fn(f64) -> f64) -> (f64, f64) {
    const GOLDEN: f64 = 0.381_966_011_250_105;
    let at = |x: f64| (x, height(x));
    let (ends, narrow) = ([at(low), at(high)], 1e-9 * high);
    let mut best = at(low.midpoint(high));
    while high - low > narrow {
        let far = if best.0 - low > high - best.0 { low } else { high };
        let mut other = at(best.0 + GOLDEN * (far - best.0));
        if other.1 > best.1 {
            std::mem::swap(&mut best, &mut other);
        }
        *(if other.0 < best.0 { &mut low } else { &mut high }) = other.0;
    }
    ends.into_iter().fold(best, |best, end| if end.1 >= best.1 { end } else { best })
}

impl Search<'_, '_> {
    /// Also keeps the best prices so far. A sample that is only `slack` below them replaces them.
    fn sample(&mut self, rate: f64, slack: f64) -> Result<Sample, Stopped> {
        let (sample, prices) = self.measure(rate, FINE)?;
        // A parabola may take a sample beyond the end of the demand curve.
        if prices.offers[self.band].rate() == rate
            && prices.objective() > self.best.objective() * (1.0 - slack)
        {
            self.best = prices;
        }
        Ok(sample)
    }

    fn rough_sample(&mut self, rate: f64) -> Result<Sample, Stopped> {
        let (sample, prices) = self.measure(rate, ROUGH)?;
        if prices.objective() > self.highest {
            (self.highest, self.highest_at) = (prices.objective(), Some(rate));
        }
        Ok(sample)
    }

    fn measure(&mut self, rate: f64, tolerance: f64) -> Result<(Sample, Prices), Stopped> {
        let (profile, mut offers) = (self.cycle.profile, self.best.offers.clone());
        let rate_in = |band: &usize| if *band == self.band { rate } else { offers[*band].rate() };
        let rates = Vec::from_iter(self.bands.iter().map(rate_in));
        let is_idle = rates.iter().all(|rate| *rate == 0.0);
        let in_stock =
            if is_idle { vec![1.0; rates.len()] } else { self.cycle.orbit(&rates, tolerance)?.in_stock };
        offers[self.band] = self.instance.offer_at_rate(rate);
        let prices = Prices::new(self.instance, profile, self.bands, offers, in_stock);
        Ok((self.sample_of(rate, &prices), prices))
    }

    fn sample_of(&self, rate: f64, prices: &Prices) -> Sample {
        let periods = self.cycle.profile.periods().iter().zip(&prices.averages.in_stock);
        let own = periods.zip(self.bands).filter(|(_, band)| **band == self.band);
        let exposure: f64 = own.map(|((period, share), _)| period.length * period.factor * share).sum();
        let exposure = exposure / self.cycle.profile.length();
        Sample {
            rate,
            exposure,
            rest: prices.objective() - self.instance.reward(prices.offers[self.band]) * exposure,
        }
    }

    /// The rate from `low` to `high` whose offer has the greatest `height`, and that height.
    fn maximise(&self, low: f64, high: f64, height: impl Fn(Offer) -> f64) -> (f64, f64) {
        let (low, high) = (low.max(self.pieces[0].0), high.min(self.fastest));
        let height = |rate: f64| height(self.instance.offer_at_rate(rate));
        let first = self.pieces.partition_point(|piece| piece.1 < low);
        let pieces = self.pieces[first..].iter().take_while(|piece| piece.0 <= high && low <= high);
        let peaks = pieces.map(|piece| golden_section_max((piece.0.max(low), piece.1.min(high)), height));
        peaks.fold((low, height(low)), |best, peak| if peak.1 > best.1 { peak } else { best })
    }

    /// No rate between two samples has a greater objective.
    fn upper_bound(&self, low: Sample, high: Sample) -> f64 {
        // Beyond this rate the sales could rise no further, and the reward for each only falls.
        let saturated = high.rate * high.exposure / low.exposure;
        let reward = self.maximise(low.rate, saturated, |offer| self.instance.reward(offer)).1;
        reward * low.exposure + low.rest
    }

    /// The best rate from `low` to `high`, and its objective, by the polynomial through `samples`.
    fn interpolated_max(&self, samples: &[Sample], low: f64, high: f64) -> (f64, f64) {
        let nodes = Vec::from_iter(samples.iter().map(|at| (at.rate.ln(), at.exposure.ln(), at.rest)));
        self.maximise(low, high, |offer| {
            let (x, mut exposure, mut rest) = (offer.rate().ln(), nodes[0].1, nodes[0].2);
            for node in &nodes[1..] {
                let others = nodes.iter().filter(|other| other.0 != node.0);
                let lagrange: f64 = others.map(|other| (x - other.0) / (node.0 - other.0)).product();
                exposure += lagrange * (node.1 - nodes[0].1);
                rest += lagrange * (node.2 - nodes[0].2);
            }
            self.instance.reward(offer) * exposure.exp() + rest
        })
    }

    /// Branch and bound, until the samples around any rate that could be best are within the ratio `finest`. Gives
    /// the samples in order, and the upper bound after each.
    fn scan(&mut self, finest: f64) -> Result<(Vec<Sample>, Vec<f64>), Stopped> {
        let mut samples = vec![self.rough_sample(self.pieces[0].0)?, self.rough_sample(self.fastest)?];
        // The prices that the search starts from are a sample that costs nothing.
        let known = self.sample_of(self.best.offers[self.band].rate(), &self.best);
        if known.rate > 1.02 * samples[0].rate && 1.02 * known.rate < self.fastest {
            samples.insert(1, known);
        }
        let mut bounds = Vec::from_iter(samples.windows(2).map(|pair| self.upper_bound(pair[0], pair[1])));
        loop {
            let is_wide = |at: &usize| samples[at + 1].rate > (finest * samples[*at].rate).max(1e-150);
            let open =
                (0..bounds.len()).filter(|at| bounds[*at] > self.highest * (1.0 + 1e-9)).filter(is_wide);
            let Some(at) = open.max_by(|a, b| bounds[*a].total_cmp(&bounds[*b])) else {
                return Ok((samples, bounds));
            };
            let (low, high) = (samples[at], samples[at + 1]);
            let rate = if low.rate > 0.0 {
                low.rate.sqrt() * high.rate.sqrt()
            } else {
                high.rate * (high.exposure / low.exposure).min(0.6)
            };
            let middle = self.rough_sample(rate)?;
            samples.insert(at + 1, middle);
            bounds.splice(at..=at, [self.upper_bound(low, middle), self.upper_bound(middle, high)]);
        }
    }

    /// The rates near which the maximum may lie, the likeliest first.
    fn candidates(&mut self) -> Result<Vec<f64>, Stopped> {
        let is_concave = self.instance.demand().is_concave();
        let (samples, bounds) = self.scan(if is_concave { 1.4 } else { 1.1 })?;
        let first = usize::from(samples[0].rate == 0.0);
        let could_close = first == 0 || samples[0].rest >= self.highest * (1.0 - ROUGH);
        if could_close && self.best.offers[self.band] != Offer::CLOSED {
            self.sample(0.0, 0.0)?;
        }
        let peak = |at: usize| {
            let (low, high) = (samples[at].rate, samples[at + 1].rate);
            let near = &samples[at.saturating_sub(1).max(first)..samples.len().min(at + 3)];
            self.interpolated_max(near, low, high)
        };
        let open = (first..bounds.len()).filter(|at| bounds[*at] >= self.highest * (1.0 - ROUGH));
        let peaks = Vec::from_iter(open.map(peak));
        let is_local_max = |at: &usize| {
            let neighbours = &peaks[at.saturating_sub(1)..peaks.len().min(at + 2)];
            !is_concave
                || neighbours.iter().all(|other| {
                    other.1 <= peaks[*at].1 || other.0 > 2.0 * peaks[*at].0 || 2.0 * other.0 < peaks[*at].0
                })
        };
        let mut peaks = Vec::from_iter((0..peaks.len()).filter(is_local_max).map(|at| peaks[at]));
        peaks.sort_by(|a, b| b.1.total_cmp(&a.1));
        peaks.dedup_by_key(|peak| peak.0);
        // The interpolation errs by less than this share of the objective.
        let doubt = if is_concave { 1e-2 } else { 1e-3 };
        let close = peaks.iter().take_while(|peak| peak.1 >= peaks[0].1 * (1.0 - doubt));
        Ok(close.take(MOST_CANDIDATES).map(|peak| peak.0).collect())
    }

    /// Climbs from `rate` to a local maximum, by ever narrower parabolas.
    fn refine(&mut self, mut rate: f64) -> Result<(), Stopped> {
        let mut radius = RADII.0;
        for round in 0..MOST_PARABOLAS {
            let ratio = radius.exp();
            // The first parabola is wide, so it needs fewer digits.
            let mut sample = |rate: f64| match round {
                0 => self.measure(rate, WIDE).map(|measured| measured.0),
                _ => self.sample(rate, 0.0),
            };
            let near = [sample(rate)?, sample(rate / ratio)?, sample(rate * ratio)?];
            let next = self.interpolated_max(&near, rate / ratio.powi(3), rate * ratio.powi(3)).0;
            let moved = (std::mem::replace(&mut rate, next) / next).ln().abs();
            if moved > 2.9 * radius {
                radius = RADII.0.min(2.0 * radius);
            } else if radius > RADII.1 {
                radius = if moved > RADII.0 { moved / 10.0 } else { RADII.1 };
            } else {
                break;
            }
        }
        // So near the maximum, the parabola places it better than a comparison of objectives can.
        self.sample(rate, 1e-10).map(drop)
    }
}

/// `start`, with the best offer in `band`. If `is_stationary`, its own offer is known to be a local maximum.
pub fn best_in_band(
    cycle: &mut Cycle,
    bands: &[usize],
    band: usize,
    start: Prices,
    is_stationary: bool,
) -> Result<Prices, Stopped> {
    let (instance, known) = (cycle.instance, start.offers[band].rate());
    let fastest = instance.best_offer(0.0).rate();
    let has_demand =
        cycle.profile.periods().iter().zip(bands).any(|(period, own)| *own == band && period.factor > 0.0);
    if fastest == 0.0 || !has_demand {
        return Ok(start);
    }
    let pieces = instance.demand().pieces();
    let mut search = Search {
        cycle,
        instance,
        bands,
        band,
        pieces,
        fastest,
        highest: start.objective(),
        highest_at: None,
        best: start,
    };
    for rate in search.candidates()? {
        if !is_stationary || (rate / known).ln().abs() > 0.1 {
            search.refine(rate)?;
        }
    }
    // A fleet that never runs out has its maximum at the first sample, with nothing to refine.
    if let Some(rate) = search.highest_at.filter(|_| search.highest > search.best.objective()) {
        search.sample(rate, 0.0)?;
    }
    Ok(search.best)
}
