//! All that one site's log shows, before any question is put to it.

use super::history::{DAY, End, History, Visit};
use super::limits::Levels;
use super::parties::Parties;
use super::queue::Queue;
use super::rate::Rate;
use super::replay::{self, Customer, Served};
use super::response::{self, Estimate, Response};
use super::statistics::{Random, ratio};
use super::timeline::{Grid, Spell, Timeline, full_spells};
use super::{Doubt, NoPrice, OddEnds, Rows, posted, turnaround};
use crate::log::RentalLog;
use rand::SeedableRng;

/// With no number of units given, the most ever out is taken for a limit only if this many customers were due while
/// that many were out. In a log with no limit about one is.
const EVIDENCE_OF_LIMIT: f64 = 6.0;
/// One or two regular customers look like a limit of one or two. So this many must have come soon after it eased.
const EVIDENCE_OF_CROWD: f64 = 20.0;
/// No more than this many customers are added back for each one logged.
const MOST_ADDED: f64 = 4.0;

/// A timeline, and the rate fitted to it.
pub struct Arrivals {
    pub timeline: Timeline,
    pub rate: Rate,
}

impl Arrivals {
    /// How many rentals began within a mean stay of the fleet's ceasing to be full, and how many the rate expects.
    fn after_spells(&self, history: &History, spells: &[Spell]) -> (f64, f64) {
        let (grid, mut seen, mut expected) = (self.timeline.grid, 0.0, 0.0);
        for spell in spells.iter().filter(|_| !grid.coarse) {
            let Some(next) = history.visits[spell.visit + 1..].iter().find(|visit| visit.start >= spell.to)
            else {
                break;
            };
            let (mut from, to) = (spell.to, next.start.min(spell.to + history.mean_stay));
            seen += f64::from(next.start == to);
            while from < to {
                let slot = grid.slot_of(from);
                let until = grid.start_of(slot + 1).min(to);
                expected += self.rate.mean(slot) * (until - from) / grid.slot;
                from = until;
            }
        }
        (seen, expected)
    }

    fn new(timeline: Timeline) -> Self {
        Self { rate: Rate::fit(&timeline, &[]), timeline }
    }

    fn expected_while_full(&self) -> f64 {
        self.rate.turned_away(&self.timeline).map(|slot| slot.1).sum()
    }
}

/// Customers who waited for a unit.
pub struct Waiting {
    pub queue: Queue,
    /// For each visit, when its customer came, if the log says.
    pub came: Option<Vec<f64>>,
    /// Of all who were served, over the whole time.
    pub arrivals: Arrivals,
}

/// Factors on the fitted rate while the fleet was full, for those who were turned away.
#[derive(Clone, Copy)]
pub struct AddedBack {
    pub low: f64,
    pub likeliest: f64,
    pub high: f64,
    /// At the likeliest factor, of all customers.
    pub share: f64,
}

/// What the user says of a site.
#[derive(Clone, Copy)]
pub struct Facts {
    pub units: Option<u32>,
    pub per_time: bool,
    /// In the log's unit of time.
    pub patience: f64,
    /// The share of customers by which the effect of doubtful rows is measured.
    pub level: f64,
}

pub struct Site {
    pub history: History,
    /// The most units that were out at once.
    pub peak: u32,
    /// How many there were.
    pub units: u32,
    /// Of those who found a unit free.
    pub prompt: Arrivals,
    pub waiting: Option<Waiting>,
    /// If there are any, the rate is that of parties.
    pub parties: Option<Parties>,
    pub added_back: AddedBack,
    /// In steps of the clock.
    pub patience: f64,
    /// The price in each slot. It is empty unless prices were posted.
    pub posted: Vec<f64>,
    pub estimate: Result<Estimate, NoPrice>,
    pub doubts: Vec<Doubt>,
}

/// The logged customers alone, with the stays that `stay` gives.
pub fn plain_replay(history: &History, stay: impl Fn(&Visit) -> f64) -> Served {
    let customers =
        history.visits.iter().map(|visit| Customer { start: visit.start, stay: stay(visit), margin: 0.0 });
    replay::without_waiting(customers, f64::NEG_INFINITY)
}

/// The units that were out when a log began are not in it, so its first stays find too many free.
fn begins_empty(history: &History, level: f64) -> Option<Doubt> {
    (history.span() < 20.0 * history.mean_stay && history.visits.len() >= 60).then_some(())?;
    let customers =
        history.visits.iter().map(|visit| Customer { start: visit.start, stay: visit.stay, margin: 0.0 });
    let later = replay::without_waiting(customers, history.first().midpoint(history.last())).least_for(level);
    (20 * later > 21 * plain_replay(history, |visit| visit.stay).least_for(level) + 20)
        .then_some(Doubt::BeginsEmpty(later))
}

fn doubts_of_rows(history: &History, log: &RentalLog, level: f64) -> Vec<Doubt> {
    let odd = |end: End| {
        history.rows(log, end).map(|rows| {
            let other = plain_replay(history, |visit| {
                if visit.end == end { history.other_stay(log, visit) } else { visit.stay }
            });
            let as_taken = plain_replay(history, |visit| visit.stay).least_for(level);
            OddEnds { rows, as_taken, otherwise: other.least_for(level) }
        })
    };
    let doubts = [
        odd(End::NeverClosed).map(Doubt::NeverClosed),
        odd(End::Impossible).map(Doubt::ImpossibleStays),
        odd(End::Outlying).map(Doubt::OutlyingStays),
        history.rows(log, End::StillOut).map(|rows| Doubt::StillOut(rows.count)),
        (history.visits.len() < 30 || history.span() < 10.0 * history.mean_stay).then_some(Doubt::Short),
        history.is_closed_only().then_some(Doubt::ClosedOnly),
        begins_empty(history, level),
        history.clock.weekday.is_none().then_some(Doubt::NoCalendar),
    ];
    doubts.into_iter().chain(silences(history)).flatten().collect()
}

/// The number of units at which the fleet is taken as full, and the number that there were at each visit.
fn fleet(history: &History, levels: &Levels, given: Option<u32>, doubts: &mut Vec<Doubt>) -> (u32, Vec<u32>) {
    let peak = levels.peak();
    let mut limit = given.unwrap_or(peak);
    if limit < peak {
        doubts.push(Doubt::Overlap { most: peak, rentals: levels.beyond(limit) });
        limit = if levels.often_passed(limit) { peak } else { limit };
    }
    // More units than were ever out are the user's word that the fleet was never full.
    let fleet =
        if limit > peak { vec![limit; history.visits.len()] } else { levels.fleet_over_time(history, limit) };
    match fleet.iter().copied().min().filter(|least| *least < limit) {
        Some(least) => doubts.push(Doubt::FleetChanged { least, most: limit }),
        None => match levels.limit_below(limit) {
            Some(lower) if given.is_none() && lower >= 3 => {
                doubts.push(Doubt::BlurredLimit { limit: lower, most: peak });
                return (lower, vec![lower; fleet.len()]);
            }
            lower => doubts.extend(lower.map(Doubt::LowerLimit)),
        },
    }
    (limit, fleet)
}

/// Rows that repeat another's times and price.
fn duplicates(history: &History, log: &RentalLog) -> Option<Doubt> {
    let (mut rows, line) = (Vec::new(), |row: u32| log.lines.get(row as usize));
    for together in history.visits.chunk_by(|a, b| a.start == b.start).filter(|together| together.len() > 1) {
        let mut together = together.to_vec();
        together.sort_by(|a, b| a.stay.total_cmp(&b.stay));
        rows.extend(
            together
                .windows(2)
                // One row with a quantity stands for several equal rentals.
                .filter(|pair| line(pair[0].row).is_none() || line(pair[0].row) != line(pair[1].row))
                .filter(|pair| (pair[0].stay, pair[0].price) == (pair[1].stay, pair[1].price))
                .map(|pair| pair[1].row),
        );
    }
    Rows::new(log, rows).filter(|rows| 20 * rows.count > history.visits.len()).map(Doubt::Duplicates)
}

/// Times with no start that are too long for chance: two weeks, a tenth of the log, thirty mean gaps and four mean stays.
fn silences(history: &History) -> [Option<Doubt>; 2] {
    let longest = history.visits.windows(2).map(|pair| pair[1].start - pair[0].start).fold(0.0, f64::max);
    let (span, fortnight) = (history.span(), history.clock.weekday.map_or(0.0, |_| 14.0 * DAY));
    let least = (span / 10.0).max(30.0 * span / history.visits.len() as f64).max(4.0 * history.mean_stay);
    let too_long = |length: f64| (length > least.max(fortnight)).then(|| length / history.clock.steps);
    [too_long(longest).map(Doubt::Gap), too_long(history.now - history.last()).map(Doubt::Dormant)]
}

/// The number of units at which the fleet is taken as full.
struct Limit {
    units: u32,
    /// How many rentals began with that many out already.
    beyond: f64,
    /// By the user.
    given: bool,
    /// The rentals seen and expected soon after it was full.
    afterward: (f64, f64),
}

/// How many customers to add back, and how unsure that is.
fn added_back(
    prompt: &Arrivals,
    waiting: Option<&Waiting>,
    parties: Option<&Parties>,
    logged: f64,
    limit: Limit,
    doubts: &mut Vec<Doubt>,
) -> AddedBack {
    let expected = prompt.expected_while_full();
    let known = prompt.rate.turned_away_in_known_hours(&prompt.timeline);
    let (blind, in_stock) =
        (ratio(expected - known, expected).max(0.0), prompt.timeline.sales.iter().sum::<f64>().max(1.0));
    let expected = parties.map_or(expected, |parties| {
        let missing = parties.cut_short.iter().map(|(_, size)| parties.mean_size(*size) - *size as f64);
        expected * parties.mean_size(1) + missing.sum::<f64>()
    });
    let most = ratio(MOST_ADDED * logged, expected);
    let share = |factor: f64| factor * expected / (logged + factor * expected);
    if let Some(waiting) = waiting {
        // Those who gave up are the customers due while the fleet was full, less those who waited, if that is clear.
        let surplus = 1.0 - ratio(waiting.queue.waited as f64, expected);
        let error = (1.0 / in_stock + 1.0 / expected.max(1.0) + 0.003 + blind * blind).sqrt();
        let likeliest = if surplus > 2.0 * error { surplus.min(most) } else { 0.0 };
        doubts.extend((likeliest > 0.0).then_some(Doubt::TurnedAway { share: share(likeliest), blind }));
        let (low, high) = if likeliest > 0.0 { (likeliest - error, likeliest + error) } else { (0.0, 0.0) };
        return AddedBack { low: low.max(0.0), likeliest, high, share: share(likeliest) };
    }
    // Where a few regulars make up the demand, fewer come while they are out. That shows just after they leave.
    let (seen, due) = limit.afterward;
    let shortfall = ratio(due - seen, due.sqrt());
    let regulars =
        if shortfall > 1.5 { 1.0 - (1.0 - seen / due) * (1.0 - (1.5 / shortfall).powi(2)) } else { 1.0 };
    // Those who got a unit though none seemed free were not turned away.
    let likeliest = most.min(regulars * (1.0 - ratio(limit.beyond, expected)).max(0.0));
    // Times cut to the hour hide the moments between at which the fleet was full.
    let grid = prompt.timeline.grid;
    let hidden = if grid.coarse && grid.per_day > 1 { 1.6 } else { 1.0 };
    // The terms are for the model, the sample, the hours never seen in stock, and the reach beyond the log.
    let spread =
        (1.64 * (0.02 + 1.0 / in_stock + 0.25 * blind * blind + 0.3 * share(likeliest).powi(2)).sqrt()).exp();
    if limit.given
        || (likeliest * known >= EVIDENCE_OF_LIMIT
            && (limit.units > 2 || seen >= EVIDENCE_OF_CROWD)
            && logged >= 30.0)
    {
        doubts.extend(
            (share(likeliest) >= 0.005).then_some(Doubt::TurnedAway { share: share(likeliest), blind }),
        );
        AddedBack {
            low: likeliest / spread,
            likeliest,
            high: most.min(1.0) * spread * hidden,
            share: share(likeliest),
        }
    } else {
        doubts.extend((share(likeliest) >= 0.02).then_some(Doubt::PerhapsFull { share: share(likeliest) }));
        AddedBack { low: 0.0, likeliest: 0.0, high: likeliest, share: 0.0 }
    }
}

/// Estimates the response to price, and fits the rate again with it.
fn fit_prices(
    history: &History,
    arrivals: &mut Arrivals,
    posted: &[f64],
    per_time: bool,
) -> Result<Estimate, NoPrice> {
    let Arrivals { timeline, rate } = arrivals;
    // What a coarse slot hides depends on the response, so the two are found in turn.
    let mut rounds = if timeline.grid.coarse && !timeline.full.is_empty() { 3 } else { 1 };
    let mut known = None;
    loop {
        let estimate = response::estimate(history, timeline, rate, posted, known, per_time);
        match estimate {
            Ok(Estimate { best, .. }) => *rate = Rate::fit(timeline, &demands(posted, best)),
            Err(_) if known.is_some() => *rate = Rate::fit(timeline, &[]),
            Err(_) => {}
        }
        (rounds, known) = (rounds - 1, estimate.as_ref().ok().map(|estimate| estimate.best));
        if rounds == 0 || known.is_none() {
            return estimate;
        }
    }
}

fn demands(posted: &[f64], response: Response) -> Vec<f64> {
    posted
        .chunk_by(|a, b| a == b)
        .flat_map(|same| std::iter::repeat_n(response.demand(same[0]), same.len()))
        .collect()
}

impl Site {
    pub fn new(mut history: History, log: &RentalLog, facts: Facts) -> Self {
        let whole_days = history.hold_same_day_rentals();
        let mut doubts = doubts_of_rows(&history, log, facts.level);
        doubts.extend(whole_days);
        let (mut levels, logged) = (Levels::new(&history), history.visits.len());
        let peak = levels.peak();
        let (limit, fleet) = match turnaround::corrected(&history, &levels, facts.units) {
            Some((corrected, units)) => {
                doubts.push(Doubt::Turnaround(corrected.turnaround / history.clock.steps));
                (levels, history) = (Levels::new(&corrected), corrected);
                (units, levels.fleet_over_time(&history, units))
            }
            None => fleet(&history, &levels, facts.units, &mut doubts),
        };
        let (spells, patience) =
            (full_spells(&history, &fleet), (facts.patience * history.clock.steps).round());
        let queue = Queue::find(&history, &spells, limit).map(|queue| {
            (
                Arrivals::new(Timeline::new(
                    &history,
                    &queue.spells(),
                    queue.prompt_starts(&history).into_iter(),
                )),
                queue,
            )
        });
        // Far more handovers than customers due are renewals: one customer's stay, logged in parts.
        let queue = queue.filter(|(prompt, queue)| {
            2 * queue.waited > logged || 2.0 * prompt.expected_while_full() > queue.waited as f64
        });
        let parties = (queue.is_none() && !Grid::new(&history).coarse)
            .then(|| Parties::find(&history, &spells))
            .flatten();
        doubts.extend(parties.as_ref().and_then(|_| duplicates(&history, log)));
        let leads = |(index, _): &(usize, _)| {
            !levels.is_beyond(*index, limit)
                && parties.as_ref().is_none_or(|parties| !parties.follows[*index])
        };
        let leaders =
            history.visits.iter().map(|visit| visit.start).enumerate().filter(leads).map(|own| own.1);
        let (mut prompt, queue) = match queue {
            Some((prompt, queue)) => (prompt, Some(queue)),
            None => (Arrivals::new(Timeline::new(&history, &spells, leaders)), None),
        };
        let mut waiting = queue.map(|queue| {
            let came = history.logged_arrivals(log);
            doubts.push(Doubt::Queue { waited: queue.waited as f64 / logged as f64, logged: came.is_some() });
            let times = came.clone().unwrap_or_else(|| {
                queue.arrivals(
                    &history,
                    &prompt.timeline,
                    &prompt.rate,
                    patience,
                    &mut Random::seed_from_u64(0),
                )
            });
            Waiting { arrivals: Arrivals::new(Timeline::new(&history, &[], times.into_iter())), came, queue }
        });
        let posted = if log.priced {
            posted::by_slot(&history.visits, &prompt.timeline)
        } else {
            Err(NoPrice::Unpriced)
        };
        let estimate = match (&posted, &mut waiting) {
            (Err(refusal), _) => Err(*refusal),
            (_, Some(waiting)) if 2 * waiting.queue.waited >= logged => Err(NoPrice::Queue),
            (Ok(posted), Some(waiting)) => {
                fit_prices(&history, &mut waiting.arrivals, posted, facts.per_time)
            }
            (Ok(posted), None) => fit_prices(&history, &mut prompt, posted, facts.per_time),
        };
        doubts.extend(posted.is_ok().then(|| response::stays_shorten(&history)).flatten());
        if waiting.is_none()
            && parties.is_none()
            && !prompt.timeline.grid.coarse
            && limit <= levels.peak()
            && limit >= 3
        {
            doubts.extend(levels.taper(&history, &prompt.timeline, &prompt.rate, &fleet).map(Doubt::Taper));
        }
        let units = limit;
        let limit = Limit {
            units,
            beyond: levels.beyond(units) as f64,
            given: facts.units == Some(units),
            afterward: prompt.after_spells(&history, &spells),
        };
        let added_back =
            added_back(&prompt, waiting.as_ref(), parties.as_ref(), logged as f64, limit, &mut doubts);
        let grid = prompt.timeline.grid;
        let is_rounded = grid.coarse && grid.per_day > 1 && added_back.share > 0.02;
        doubts.extend(is_rounded.then_some(Doubt::Rounded(grid.slot / history.clock.steps)));
        Self {
            history,
            peak,
            units: facts.units.unwrap_or(units),
            prompt,
            waiting,
            parties,
            added_back,
            patience,
            posted: posted.unwrap_or_default(),
            estimate,
            doubts,
        }
    }

    /// The rate of all customers, but for any who left a queue.
    pub fn arrivals(&self) -> &Arrivals {
        self.waiting.as_ref().map_or(&self.prompt, |waiting| &waiting.arrivals)
    }

    /// The response to price that the rate was fitted with.
    pub fn fitted(&self) -> Option<Response> {
        self.estimate.as_ref().ok().map(|estimate| estimate.best)
    }

    /// For each slot, the factor by which its price moved the rate. It is empty if that is not known.
    pub fn demands(&self) -> Vec<f64> {
        self.fitted().map_or(Vec::new(), |response| demands(&self.posted, response))
    }
}
