//! From a log of rentals to a fleet size and a price, by replaying the log's own customers. See docs/planning.md.

mod bands;
mod choice;
mod doubt;
mod history;
mod limits;
mod parties;
mod planner;
mod population;
mod posted;
mod queue;
mod rate;
mod regression;
pub mod replay;
mod response;
mod screen;
mod site;
mod statistics;
mod timeline;
mod trend;
mod turnaround;

pub use bands::{Bands, Week};
pub use doubt::{Doubt, Experiment, NoPrice, OddEnds, Pooled, Rows};
pub(crate) use screen::{Screening, screen};

use crate::fit::Unfit;
use crate::log::{Labels, RentalLog};
use history::{Dated, History};
use oneprice_model::Curve;
use planner::Planner;
use rayon::prelude::*;
use replay::Customer;
use site::{Facts, Site};
use std::sync::atomic::{AtomicUsize, Ordering};

/// Where no share of customers is asked for, fleets are compared at this one.
pub const USUAL_LEVEL: f64 = 0.95;
/// Peak and off-peak prices are found for each group, if there are no more groups than this.
pub const MOST_GROUPS_WITH_BANDS: usize = 20;

/// Times and rates are in the log's unit of time.
#[derive(Clone, Copy, Debug)]
pub struct Question {
    /// How many there were in each group.
    pub units: Option<u32>,
    pub service_level: Option<f64>,
    pub unit_cost: Option<f64>,
    pub cost: f64,
    pub per_time: bool,
    /// It multiplies the demand.
    pub growth: f64,
    /// Today's price, and the elasticity there, which is negative. They stand in where the log gives no curve.
    pub price: Option<f64>,
    pub elasticity: Option<f64>,
    pub patience: f64,
    pub seed: u64,
}

impl Default for Question {
    fn default() -> Self {
        Self {
            units: None,
            service_level: None,
            unit_cost: None,
            cost: 0.0,
            per_time: false,
            growth: 1.0,
            price: None,
            elasticity: None,
            patience: 0.0,
            seed: 1,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Size {
    pub units: u32,
    /// The share of customers.
    pub served: f64,
    /// Per unit of time, after the cost of the units.
    pub profit: Option<f64>,
}

/// A fleet, and those for fewer and for more customers than are likeliest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fleet {
    pub size: Size,
    pub low: u32,
    pub high: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Price {
    pub best: f64,
    pub low: f64,
    /// `None` if it lies beyond the prices at which the curve is trusted.
    pub high: Option<f64>,
    /// Whether the best lies beyond them too, so that `best` is the highest of them.
    pub at_least: bool,
    /// Whether the curve is the user's, and not the log's.
    pub assumed: bool,
    /// The price at which the elasticities hold. They are not positive.
    pub centre: f64,
    pub elasticity: f64,
    pub stay_elasticity: f64,
}

/// Recent demand that differs from the earlier.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trend {
    /// The recent rate over that before, and over that of the same weeks a year earlier.
    pub factor: f64,
    pub on_last_year: Option<f64>,
    /// Of the recent time.
    pub length: f64,
    /// What that time alone needs.
    pub units: u32,
    /// The share of its customers whom the plan's fleet serves.
    pub served: f64,
}

#[derive(Clone, Debug)]
pub struct Plan {
    pub rentals: usize,
    /// The time that it covers, and when that begins.
    pub span: f64,
    pub from: f64,
    pub mean_stay: f64,
    /// The most units that were out at once.
    pub peak: u32,
    /// The mean of the log's prices, or the one that was assumed.
    pub usual_price: Option<f64>,
    /// The share of all customers who were added back.
    pub turned_away: f64,
    /// How many the replay has, at the plan's price.
    pub customers: f64,
    /// `None` if the most profitable fleet was asked for, and there are no prices.
    pub fleet: Option<Fleet>,
    /// The least fleet for the service level, or the usual one.
    pub need: Fleet,
    /// The same for the logged customers alone, with no growth and no waiting.
    pub logged_need: u32,
    pub most_profitable: Option<u32>,
    /// The fleet that there was, at the prices that there were.
    pub today: Size,
    /// The least fleet for the service level at those prices.
    pub need_today: u32,
    /// From one unit up, at the plan's price.
    pub sizes: Vec<Size>,
    pub price: Result<Price, NoPrice>,
    /// Why the log gives no curve of its own, and what would give one.
    pub refusal: Option<NoPrice>,
    pub experiment: Option<Experiment>,
    pub trend: Option<Trend>,
    /// The mean number of units out in each hour of the week, from Monday: NaN for an hour that the log lacks.
    /// It is empty with no calendar.
    pub occupancy: Vec<f64>,
    pub week: Option<Week>,
    /// The demand curve and the mean usage that go with the week's profile.
    pub market: Option<(Curve, f64)>,
    pub bands: Option<Bands>,
    pub doubts: Vec<Doubt>,
}

#[derive(Debug)]
pub struct Group {
    /// `None` for the whole log.
    pub name: Option<String>,
    pub rentals: usize,
    pub plan: Result<Plan, Unfit>,
}

#[derive(Debug)]
pub struct Plans {
    /// The largest first.
    pub groups: Vec<Group>,
    /// Rows that belong to no plan.
    pub left_out: Option<Doubt>,
    pub pooled: Option<Pooled>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Stopped {
    Cancelled,
}

fn split(rows: &[u32], labels: &Labels) -> Vec<Vec<u32>> {
    let mut groups = vec![Vec::new(); labels.names.len()];
    rows.iter().for_each(|row| groups[labels.of_rental[*row as usize] as usize].push(*row));
    groups
}

/// What one site's customers need together, and split by the likeliest column of sites.
fn pooled(log: &RentalLog, history: &History, level: f64) -> Option<Pooled> {
    let labels = log.possible_sites.first()?;
    let site = |visit: &history::Visit| labels.of_rental[visit.row as usize];
    let need = |visits: &[history::Visit]| {
        let customers =
            visits.iter().map(|visit| Customer { start: visit.start, stay: visit.stay, margin: 0.0 });
        replay::without_waiting(customers, f64::NEG_INFINITY).least_for(level)
    };
    let mut visits = history.visits.clone();
    visits.sort_by_key(site);
    let needs: Vec<_> = visits.chunk_by(|a, b| site(a) == site(b)).map(need).collect();
    (needs.len() > 1).then(|| Pooled {
        column: labels.column.clone(),
        sites: needs.len(),
        in_all: needs.len(),
        apart: needs.iter().sum(),
        together: need(&history.visits),
    })
}

impl Question {
    pub fn level(&self) -> f64 {
        self.service_level.unwrap_or(USUAL_LEVEL)
    }

    /// `watch` hears the share that is done, and cancels the work by returning false.
    pub fn plan(&self, log: &RentalLog, watch: &(dyn Fn(f64) -> bool + Sync)) -> Result<Plans, Stopped> {
        let Dated { rows, now, left_out } = Dated::new(log);
        let (all, done) = (rows.len(), AtomicUsize::new(0));
        let mut groups: Vec<_> = match &log.groups {
            Some(labels) => labels.names.iter().cloned().map(Some).zip(split(&rows, labels)).collect(),
            None => vec![(None, rows)],
        };
        groups.retain(|(name, rows)| name.is_none() || !rows.is_empty());
        groups.sort_by(|a, b| b.1.len().cmp(&a.1.len()).then(a.0.cmp(&b.0)));
        let with_bands = groups.len() <= MOST_GROUPS_WITH_BANDS;
        let facts = Facts {
            units: self.units,
            per_time: self.per_time,
            patience: self.patience,
            level: self.level(),
        };
        let stop = || !watch(done.load(Ordering::Relaxed) as f64 / all.max(1) as f64);
        let plan = |(name, rows): (Option<String>, Vec<u32>)| {
            let (plan, pooled) = match History::new(log, &rows, now) {
                Ok(history) => {
                    let site = Site::new(history, log, facts);
                    let pooled = pooled(log, &site.history, self.level());
                    (Ok(Planner::new(self, &site, &stop).plan(with_bands)?), pooled)
                }
                Err(unfit) => (Err(unfit), None),
            };
            done.fetch_add(rows.len(), Ordering::Relaxed);
            Ok((Group { name, rentals: rows.len(), plan }, pooled))
        };
        let (groups, pooled): (Vec<_>, Vec<_>) =
            groups.into_par_iter().map(plan).collect::<Result<_, Stopped>>()?;
        let pooled = pooled.into_iter().flatten().reduce(|sum, own| Pooled {
            sites: sum.sites.max(own.sites),
            in_all: sum.in_all + own.in_all,
            apart: sum.apart + own.apart,
            together: sum.together + own.together,
            ..sum
        });
        // Within groups, a column whose every value needs about one unit names the units themselves.
        let names_sites =
            |pooled: &Pooled| log.groups.is_none() || 5 * pooled.apart as usize > 6 * pooled.in_all;
        Ok(Plans { groups, left_out, pooled: pooled.filter(names_sites) })
    }
}
