//! A plan as data.

use super::words::{Times, listed, many, name};
use super::{Request, warnings};
use crate::{Error, TimeUnit, Warning, Warnings};
use oneprice_analyst::log::RentalLog;
use oneprice_analyst::plan::{self as analyst, Doubt, Plan, Plans, Pooled, Question};
use serde::Serialize;
use std::{fmt, path::PathBuf};

pub(super) const WEEKDAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
/// If more than this share of the customers are inferred, the log does not bound the fleet from above.
pub(super) const MOSTLY_INFERRED: f64 = 0.5;

/// One size of fleet, at the plan's price.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Size {
    /// How many units it has.
    pub units: u32,
    /// The share of customers that it serves.
    pub served: f64,
    /// Per unit of time, after the cost of the units, if there are prices.
    pub profit: Option<f64>,
}

impl From<analyst::Size> for Size {
    fn from(analyst::Size { units, served, profit }: analyst::Size) -> Self {
        Self { units, served, profit }
    }
}

/// The price to charge.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Price {
    /// The most profitable, among those at which the demand curve is trusted.
    pub best: f64,
    /// The lower end of its 95% interval. For an assumed curve, the price at an elasticity a quarter stronger.
    pub low: f64,
    /// The upper end, unless it lies beyond the prices at which the curve is trusted.
    pub high: Option<f64>,
}

/// Recent demand that differs from the earlier.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Trend {
    /// The recent rate of customers, over that before.
    pub factor: f64,
    /// How long the recent time is.
    pub length: f64,
    /// What that time alone needs.
    pub units: u32,
    /// The share of its customers that the plan's fleet serves.
    pub served: f64,
}

/// What would show how demand answers to price.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Experiment {
    /// Two prices, to be drawn by lot each week, if today's is known.
    pub prices: Option<[f64; 2]>,
    /// For how long, if the log has a calendar.
    pub weeks: Option<u32>,
    /// How many customers that takes.
    pub rentals: u64,
}

/// Hours of the week that share a price.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Band {
    /// `peak` or `off-peak`.
    pub name: String,
    /// When it applies, in words.
    pub hours: String,
    /// What to charge then.
    pub price: f64,
}

/// Peak and off-peak prices, for the plan's fleet.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Bands {
    /// There is one if a second price would add next to nothing.
    pub prices: Vec<Band>,
    /// What they add on the replay, as a share of one price's profit before the cost of the units.
    pub gain: f64,
    /// The same in the model of a mean week, which found them.
    pub gain_in_model: f64,
    /// What they add on the replay, per unit of time.
    pub added_profit: f64,
    /// The share of customers who are served.
    pub served: f64,
}

impl Bands {
    fn new(bands: &analyst::Bands) -> Self {
        let band = |(index, (name, price)): (usize, (&String, &f64))| Band {
            name: name.clone(),
            hours: bands.profile.band_hours(index, Some(WEEKDAYS)),
            price: *price,
        };
        Self {
            prices: bands.profile.band_names().iter().zip(&bands.prices).enumerate().map(band).collect(),
            gain: bands.gain_on_replay,
            gain_in_model: bands.gain_in_model,
            added_profit: bands.added_profit,
            served: bands.served,
        }
    }
}

/// The plan for one site or product, or for the whole log. What the log cannot give is `None`.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Group {
    /// Its value in the column of groups.
    pub name: Option<String>,
    /// The fleet to own.
    pub units: Option<u32>,
    /// The same, if fewer customers were turned away than is likeliest.
    pub units_low: Option<u32>,
    /// The same, if more were.
    pub units_high: Option<u32>,
    /// The share of customers that the fleet serves.
    pub served: Option<f64>,
    /// Per unit of time, after the cost of the units.
    pub profit: Option<f64>,
    /// The price to charge.
    pub price: Option<Price>,
    /// Of the number of customers, at the log's mean price or at the assumed one.
    pub elasticity: Option<f64>,
    /// Of the length of a stay, at the same price.
    pub stay_elasticity: Option<f64>,
    /// What would give a price, where the log does not.
    pub experiment: Option<Experiment>,
    /// What a second price would add.
    pub bands: Option<Bands>,
    /// How demand has grown or fallen, if it has.
    pub trend: Option<Trend>,
    /// The fleet that there was, at the prices that there were.
    pub today: Option<Size>,
    /// The least fleet at which the logged customers alone reach the service level, or 95%.
    pub units_as_logged: Option<u32>,
    /// The same for all the customers, at the log's prices.
    pub units_at_logged_prices: Option<u32>,
    /// The share of all customers who were turned away, by estimate.
    pub turned_away: Option<f64>,
    /// How many the log has.
    pub rentals: usize,
    /// How long a customer keeps a unit, on average.
    pub mean_usage: Option<f64>,
    /// Each fleet from one unit to the least that serves all.
    pub sizes: Vec<Size>,
    /// The doubts.
    #[serde(flatten)]
    pub warnings: Warnings,
    #[serde(skip)]
    pub(super) plan: Option<Plan>,
}

impl Group {
    fn new(plan: Plan, question: &Question, times: Times) -> Self {
        let (fleet, price) = (plan.fleet, plan.price.ok());
        let target =
            (question.service_level.is_some() || plan.most_profitable.is_none()).then(|| question.level());
        let is_bounded =
            !plan.doubts.iter().any(|doubt| matches!(doubt, Doubt::ClosedOnly | Doubt::Taper(_)));
        let doubts = plan.doubts.iter().map(|doubt| warnings::of_doubt(doubt, times));
        let trend = plan.trend.map(|trend| warnings::of_trend(&trend, target, times));
        let refusal = plan.price.err().map(|refusal| {
            let experiment = plan.experiment.as_ref().filter(|_| plan.refusal == Some(refusal));
            warnings::of_refusal(refusal, experiment, plan.today.profit.is_some())
        });
        let assumed = plan.refusal.filter(|_| price.is_some()).map(|refusal| {
            let experiment = plan.experiment.as_ref().map(warnings::experiment).unwrap_or_default();
            let reason = warnings::reason(refusal).1;
            Warning::new(
                "assumed_elasticity",
                format!("The price rests on the elasticity that was assumed, since {reason}. {experiment}"),
            )
        });
        Self {
            units: fleet.map(|fleet| fleet.size.units),
            units_low: fleet.map(|fleet| fleet.low),
            units_high: fleet
                .filter(|fleet| {
                    is_bounded && (plan.turned_away <= MOSTLY_INFERRED || fleet.low == fleet.high)
                })
                .map(|fleet| fleet.high),
            served: fleet.map(|fleet| fleet.size.served),
            profit: fleet.and_then(|fleet| fleet.size.profit),
            price: price.map(|analyst::Price { best, low, high, .. }| Price { best, low, high }),
            elasticity: price.map(|price| price.elasticity + 0.0),
            stay_elasticity: price.filter(|price| !price.assumed).map(|price| price.stay_elasticity + 0.0),
            experiment: plan.experiment.map(|own| Experiment {
                prices: warnings::experiment_prices(&own),
                weeks: own.weeks,
                rentals: own.rentals,
            }),
            bands: plan.bands.as_ref().map(Bands::new),
            trend: plan.trend.map(|analyst::Trend { factor, length, units, served, .. }| Trend {
                factor,
                length,
                units,
                served,
            }),
            today: Some(plan.today.into()),
            units_as_logged: Some(plan.logged_need),
            units_at_logged_prices: Some(plan.need_today),
            turned_away: Some(plan.turned_away),
            mean_usage: Some(plan.mean_stay),
            sizes: plan.sizes.iter().copied().map(Size::from).collect(),
            warnings: Warnings(doubts.chain(trend).chain(refusal).chain(assumed).collect()),
            plan: Some(plan),
            ..Self::default()
        }
    }

    /// A group whose rentals all start at once, or have no ends, can only be given a unit for each.
    fn too_small(rentals: usize, question: &Question) -> Self {
        let units = match (question.service_level, question.unit_cost) {
            (Some(level), _) => Some((level * rentals as f64 - 1e-9).ceil() as u32),
            (None, Some(_)) => None,
            (None, None) => Some(question.units.unwrap_or(rentals as u32)),
        };
        let message =
            format!("There is too little to replay in {}, so each is given a unit.", many(rentals, "rental"));
        Self {
            units,
            units_low: units.map(|units| if question.service_level.is_some() { 1 } else { units }),
            units_high: units,
            served: units.map(|units| (f64::from(units) / rentals as f64).min(1.0)),
            warnings: Warnings(vec![Warning::new("too_few_rentals", message)]),
            ..Self::default()
        }
    }

    pub(super) fn label(&self) -> String {
        self.name.as_deref().filter(|own| !own.is_empty()).map_or("(blank)".into(), name)
    }
}

/// The fleet to own and the price to charge.
#[derive(Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// In a few sentences.
    pub decision: Vec<String>,
    /// Unless the log's times are bare numbers.
    pub time_unit: Option<String>,
    /// The largest first. There is one if the log is planned as a whole.
    pub groups: Vec<Group>,
    /// Those of the whole log, and one of each kind that its groups have.
    #[serde(flatten)]
    pub warnings: Warnings,
    #[serde(skip)]
    pub(super) question: Question,
    #[serde(skip)]
    pub(super) times: Times,
    /// The log's name.
    #[serde(skip)]
    pub(super) log: String,
    /// The heading of the column of groups.
    #[serde(skip)]
    pub(super) by: Option<String>,
    #[serde(skip)]
    pub(super) pooled: Option<Pooled>,
    /// How the log was read, and which of its rows.
    #[serde(skip)]
    pub(super) notices: Vec<String>,
    #[serde(skip)]
    pub(super) profile_path: Option<PathBuf>,
}

/// For each kind of warning, that of the largest group which has it, and the names of the others.
fn summarised(groups: &[Group]) -> Vec<Warning> {
    let mut kinds: Vec<(&Warning, Vec<String>)> = Vec::new();
    for (group, warning) in groups.iter().flat_map(|group| group.warnings.iter().map(move |own| (group, own)))
    {
        match kinds.iter_mut().find(|kind| kind.0.code == warning.code) {
            Some(kind) => kind.1.push(group.label()),
            None => kinds.push((warning, vec![group.label()])),
        }
    }
    let summary = |(warning, names): (&Warning, Vec<String>)| {
        let others = match &names[1..] {
            [] => String::new(),
            _ if names.len() == groups.len() => " (Likewise in all the others.)".into(),
            others => {
                format!(" (Likewise in {}.)", listed(&others[..others.len().min(2)], others.len()))
            }
        };
        Warning::new(warning.code, format!("{}: {}{others}", names[0], warning.message))
    };
    kinds.into_iter().map(summary).collect()
}

impl Answer {
    pub(super) fn new(
        request: &Request,
        question: Question,
        Plans { groups, left_out, pooled }: Plans,
        log: &RentalLog,
        unit: Option<TimeUnit>,
        mut notices: Vec<String>,
    ) -> Result<Self, Error> {
        let (times, is_alone) = (Times(unit), groups.len() == 1);
        let group = |analyst::Group { name, rentals, plan }| match plan {
            Ok(plan) => Ok(Group { name, rentals, ..Group::new(plan, &question, times) }),
            Err(unfit) if is_alone => Err(Error::Input(format!("{}: {unfit}", request.log))),
            Err(_) => Ok(Group { name, rentals, ..Group::too_small(rentals, &question) }),
        };
        let mut groups = groups.into_iter().map(group).collect::<Result<Vec<_>, _>>()?;
        let of_log = pooled
            .iter()
            .map(|pooled| warnings::of_pooled(pooled, request.by.as_deref()))
            .chain(left_out.iter().map(|doubt| warnings::of_doubt(doubt, times)));
        let all = match &mut groups[..] {
            [only] => {
                only.warnings.0.splice(..0, of_log);
                only.warnings.clone()
            }
            several => Warnings(of_log.chain(summarised(several)).collect()),
        };
        notices.extend(
            request.only.iter().map(|(column, value)| format!("rows with {column} = {value} are chosen")),
        );
        notices.extend(request.from.iter().map(|date| format!("rentals before {date} are left out")));
        notices.extend(request.to.iter().map(|date| format!("rentals after {date} are left out")));
        let mut answer = Self {
            decision: Vec::new(),
            time_unit: unit.map(|unit| unit.to_string()),
            groups,
            warnings: all,
            question,
            times,
            log: request.log.to_string(),
            by: log.groups.as_ref().map(|labels| name(&labels.column)),
            pooled,
            notices,
            profile_path: request.write_profile.clone(),
        };
        answer.decision = answer.decide();
        Ok(answer)
    }

    /// The plan, if there is just one.
    pub(super) fn only(&self) -> Option<&Plan> {
        if let [only] = &self.groups[..] { only.plan.as_ref() } else { None }
    }

    /// From the beginning of the earliest group to the end of the latest.
    pub(super) fn span(&self) -> f64 {
        let from = self.plans().map(|plan| plan.from).fold(f64::MAX, f64::min);
        self.plans().map(|plan| plan.from + plan.span - from).fold(0.0, f64::max)
    }

    pub(super) fn plans(&self) -> impl Iterator<Item = &Plan> + Clone {
        self.groups.iter().filter_map(|group| group.plan.as_ref())
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.text())
    }
}

impl crate::Answer for Answer {
    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn page(&self) -> Option<String> {
        Some(self.html())
    }
}
