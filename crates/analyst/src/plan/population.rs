//! The customers of a replay: those of the log, those who were turned away, and those whom a lower price or growth brings.
//!
//! Each has a mark, uniform up to 1 for those who came at the logged price. They come at another price if the mark is
//! below the ratio of the two demands. So all prices are tried on the same customers.

use super::history::Visit;
use super::replay::Customer;
use super::response::Response;
use super::site::Site;
use super::statistics::{Random, exponential, poisson};
use rand::Rng;

/// A customer who is not in the log takes the stay of one of at least this many, who came at about the same hour.
const LEAST_DONORS: usize = 10;
/// However high a draw of the rate is, those turned away bring the customers to no more than this many times the log's.
const MOST_PER_LOGGED: usize = 20;

/// A slot, a time in it, and a mark.
type Place = (usize, f64, f64);

#[derive(Clone, Copy)]
pub struct Candidate {
    pub start: f64,
    /// At the logged price.
    stay: f64,
    price: f64,
    mark: f32,
    /// The demand and the mean stay at the logged price, relative to those at the central one.
    demand: f32,
    stay_factor: f32,
    /// Rounds a changed stay up or down, in a log of whole ticks.
    dither: f32,
}

/// A price, and the demand and the mean stay at it, relative to those at the central price.
#[derive(Clone, Copy)]
pub struct Terms {
    pub price: f64,
    pub demand: f64,
    pub stay_factor: f64,
}

impl Terms {
    pub fn new(response: Response, price: f64) -> Self {
        Self { price, demand: response.demand(price), stay_factor: response.stay(price) }
    }
}

/// What a customer pays for.
#[derive(Clone, Copy)]
pub struct Billing {
    pub cost: f64,
    pub per_time: bool,
    /// It replaces the logged prices.
    pub price: Option<f64>,
    /// The logged price is for the whole stay, even if the cost is by time.
    pub logged_total: bool,
}

pub struct Population<'a> {
    pub site: &'a Site,
    pub growth: f64,
    pub billing: Billing,
    demands: Vec<f64>,
    /// For each hour of the day, or each weekday in a log of dates, the visits that began in it or near it.
    donors: Vec<Vec<u32>>,
    /// Stays are multiples of this.
    stay_tick: f64,
}

impl<'a> Population<'a> {
    pub fn new(site: &'a Site, growth: f64, billing: Billing) -> Self {
        let (timeline, history) = (&site.prompt.timeline, &site.history);
        let whole = history.visits.iter().filter(|visit| visit.stay % history.tick == 0.0).count();
        let stay_tick = if 2 * whole > history.visits.len() { history.tick } else { 1.0 };
        let mut all = Self { site, growth, billing, demands: site.demands(), donors: Vec::new(), stay_tick };
        let mut own = vec![Vec::new(); if timeline.grid.per_day == 1 { 7 } else { 24 }];
        for (index, visit) in (0..).zip(&history.visits) {
            own[all.kind(timeline.grid.slot_of(visit.start))].push(index);
        }
        let near = |kind: usize| {
            let mut donors = own[kind].clone();
            for distance in 1..=own.len() / 2 {
                if donors.len() < LEAST_DONORS {
                    donors.extend(
                        own[(kind + distance) % own.len()]
                            .iter()
                            .chain(&own[(kind + own.len() - distance) % own.len()]),
                    );
                }
            }
            donors
        };
        all.donors = (0..own.len()).map(near).collect();
        all
    }

    fn kind(&self, slot: usize) -> usize {
        let timeline = &self.site.prompt.timeline;
        usize::from(if timeline.grid.per_day == 1 {
            timeline.hours[slot] / 24
        } else {
            timeline.hours[slot] % 24
        })
    }

    fn candidate(&self, start: f64, visit: &Visit, price: f64, mark: f64, random: &mut Random) -> Candidate {
        let (mut stay, dither) = (visit.stay, random.random());
        let (demand, stay_factor) = self.site.fitted().map_or((1.0, 1.0), |response| {
            if price != visit.price {
                stay = self.scaled(stay, response.stay(price) / response.stay(visit.price), dither);
            }
            (response.demand(price) as f32, response.stay(price) as f32)
        });
        Candidate { start, stay, price, mark: mark as f32, demand, stay_factor, dither }
    }

    fn scaled(&self, stay: f64, factor: f64, dither: f32) -> f64 {
        if factor == 1.0 {
            stay
        } else {
            (stay * factor / self.stay_tick + f64::from(dither)).floor() * self.stay_tick
        }
    }

    fn donor(&self, slot: usize, random: &mut Random) -> &'a Visit {
        let donors = &self.donors[self.kind(slot)];
        &self.site.history.visits[donors[random.random_range(0..donors.len())] as usize]
    }

    /// Adds `count` who come with `leader`'s stay, if parties share one.
    fn add_members(
        &self,
        (slot, start, mark): Place,
        leader: &Visit,
        count: usize,
        all: &mut Vec<Candidate>,
        random: &mut Random,
    ) {
        let own_stays = self.site.parties.as_ref().is_some_and(|parties| !parties.share_stays);
        for _ in 0..count {
            let donor = if own_stays { self.donor(slot, random) } else { leader };
            let price = self.site.posted.get(slot).copied().unwrap_or(donor.price);
            all.push(self.candidate(start, donor, price, mark, random));
        }
    }

    /// Adds one customer, or one party.
    fn add_arrival(&self, (slot, start, mark): Place, all: &mut Vec<Candidate>, random: &mut Random) {
        let count = self.site.parties.as_ref().map_or(1, |parties| parties.draw_size(1, random));
        let (leader, tick) = (self.donor(slot, random), self.site.history.tick);
        self.add_members((slot, (start / tick).floor() * tick, mark), leader, count, all, random);
    }

    /// `all` holds the log's own customers, in order.
    fn add_turned_away(&self, factor: f64, all: &mut Vec<Candidate>, random: &mut Random) {
        let (timeline, rate) = (&self.site.prompt.timeline, &self.site.prompt.rate);
        let (mut expected_in, most) = (rate.sampler(), MOST_PER_LOGGED * all.len());
        if let Some(parties) = &self.site.parties {
            for (last, size) in parties.cut_short.iter().copied() {
                let (visit, missing) =
                    (&self.site.history.visits[last], parties.draw_size(size, random) - size);
                let place = (timeline.grid.slot_of(visit.start), visit.start, all[last].mark.into());
                self.add_members(place, visit, missing, all, random);
            }
        }
        for piece in &timeline.full {
            let count = match rate.draw_hidden(piece.slot, random) {
                Some(hidden) => (factor * hidden + random.random::<f64>()) as usize,
                None => {
                    let expected =
                        factor * expected_in(piece.slot, random) * piece.length / timeline.grid.slot;
                    poisson(random, expected.min(most as f64))
                }
            };
            for _ in 0..count.min(most.saturating_sub(all.len())) {
                let start = piece.from + piece.length * random.random::<f64>();
                self.add_arrival((piece.slot, start, random.random()), all, random);
            }
        }
    }

    /// Adds those who come only if demand is above what it was, up to `reach` times that at the central price.
    fn add_newcomers(&self, reach: f64, all: &mut Vec<Candidate>, random: &mut Random) {
        let (timeline, rate) = (&self.site.arrivals().timeline, &self.site.arrivals().rate);
        let left_queue = if self.site.waiting.is_some() { self.site.added_back.share } else { 0.0 };
        let (mut expected_in, mut until_next) = (rate.sampler(), exponential(random));
        for slot in 0..timeline.grid.slots() {
            let beyond = (reach / self.demands.get(slot).copied().unwrap_or(1.0)).max(self.growth) - 1.0;
            let expected = beyond.max(0.0) * expected_in(slot, random) / (1.0 - left_queue);
            while until_next < expected {
                let start = timeline.grid.start_of(slot) + timeline.grid.slot * until_next / expected;
                if (timeline.window.0..timeline.window.1).contains(&start) {
                    let mark = 1.0 + beyond * random.random::<f64>();
                    self.add_arrival((slot, start, mark), all, random);
                }
                until_next += exponential(random);
            }
            until_next -= expected;
        }
    }

    /// Whether two draws can differ in whom they hold at the logged prices.
    pub fn is_random(&self, added_back: f64) -> bool {
        let site = self.site;
        self.growth != 1.0
            || site.waiting.is_some()
            || (added_back > 0.0 && !site.prompt.timeline.full.is_empty())
    }

    /// In order of start. They serve for the logged prices, and for any with a demand up to `most_demand`.
    pub fn draw(&self, added_back: f64, most_demand: f64, random: &mut Random) -> Vec<Candidate> {
        let site = self.site;
        let (history, prompt) = (&site.history, &site.prompt);
        let came = site.waiting.as_ref().map(|waiting| {
            let infer =
                || waiting.queue.arrivals(history, &prompt.timeline, &prompt.rate, site.patience, random);
            waiting.came.clone().unwrap_or_else(infer)
        });
        let (mut all, mut mark) = (Vec::with_capacity(history.visits.len()), 0.0);
        for (index, visit) in history.visits.iter().enumerate() {
            let start =
                came.as_ref().map_or(visit.start, |came| (came[index] / history.tick).round() * history.tick);
            if site.parties.as_ref().is_none_or(|parties| !parties.follows[index]) {
                // A mark must stay below 1 when it is rounded.
                mark = f64::from(random.random::<f32>());
            }
            all.push(self.candidate(start, visit, visit.price, mark, random));
        }
        if added_back > 0.0 {
            self.add_turned_away(added_back, &mut all, random);
        }
        let least = self.demands.iter().copied().fold(1.0, f64::min);
        if self.growth * (most_demand / least).max(1.0) > 1.0 {
            self.add_newcomers(self.growth * most_demand, &mut all, random);
        }
        all.sort_by(|a, b| a.start.total_cmp(&b.start));
        all
    }

    /// Those who come on the terms that hold at each time, or at the logged prices where there are none.
    pub fn customers<'b>(
        &'b self,
        candidates: &'b [Candidate],
        terms: impl Fn(f64) -> Option<Terms> + 'b,
    ) -> impl Iterator<Item = Customer> + 'b {
        let (billing, steps) = (self.billing, self.site.history.clock.steps);
        let turnaround = self.site.history.turnaround;
        candidates.iter().filter_map(move |own| {
            let terms = terms(own.start);
            let demand = terms.map_or(1.0, |terms| terms.demand / f64::from(own.demand));
            (f64::from(own.mark) < self.growth * demand).then(|| {
                let factor = terms.map_or(1.0, |terms| terms.stay_factor / f64::from(own.stay_factor));
                let stay = self.scaled(own.stay, factor, own.dither);
                let billed = if billing.per_time { (stay - turnaround).max(0.0) / steps } else { 1.0 };
                let paid = match terms.map(|terms| terms.price).or(billing.price) {
                    Some(price) => price * billed,
                    None => own.price * if billing.logged_total { 1.0 } else { billed },
                };
                Customer { start: own.start, stay, margin: paid - billing.cost * billed }
            })
        })
    }
}
