//! The decision in two or three sentences. Whatever would make the first untrue is said in it.

use super::answer::{Answer, Group, MOSTLY_INFERRED};
use super::warnings::{direction, reason};
use super::words::{level, many, name, quoted, rounded, served, step_for, thousands, to_step, units};
use oneprice_analyst::plan::{Doubt, Fleet, Plan, Price};

/// In a log of dates, more same-day rentals than this share make the fleet an upper bound.
const MANY_SAME_DAY: f64 = 0.2;

/// A price and its interval, to the digits that the interval's width warrants.
pub fn price_figures(price: &Price) -> (String, String) {
    let width = price.high.unwrap_or(2.0 * price.best - price.low) - price.low;
    let step = step_for(width / 2.0, 1).clamp(step_for(price.best, 3), step_for(price.best, 2));
    let low = to_step((price.low / step).floor() * step, step);
    let range = price.high.map_or(format!("{low} or more"), |high| {
        format!("{low} to {}", to_step((high / step).ceil() * step, step))
    });
    (to_step(price.best, step), range)
}

/// `13 units`, or `about 120 units (110 to 140)`.
fn fleet_words(count: u32, low: u32, high: u32) -> String {
    if low == high {
        return units(count);
    }
    let step = step_for(f64::from(high - low) / 3.0, 1).max(1.0).min(step_for(count.into(), 2).max(1.0));
    let [count, low, high] = [count, low, high].map(|own| to_step(own.into(), step));
    format!("about {count} unit{} ({low} to {high})", if count == "1" { "" } else { "s" })
}

fn capitalised(sentence: &str) -> String {
    let mut letters = sentence.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// What the advice rests on, where the other reading of the log would change it.
fn condition(doubt: &Doubt, plan: &Plan) -> Option<String> {
    let matters =
        |ends: &oneprice_analyst::plan::OddEnds| 20 * ends.as_taken.abs_diff(ends.otherwise) > ends.as_taken;
    Some(match doubt {
        Doubt::NeverClosed(ends) if matters(ends) => {
            format!("the {} with no end lasted as long as most", many(ends.rows.count, "rental"))
        }
        Doubt::ImpossibleStays(ends) if matters(ends) => {
            format!("the {} with a far-off end lasted as long as most", many(ends.rows.count, "rental"))
        }
        Doubt::OutlyingStays(ends) if matters(ends) => {
            format!("the {} really lasted so long", many(ends.rows.count, "very long rental"))
        }
        Doubt::WholeDays { same_day } if *same_day > MANY_SAME_DAY => {
            "all of a day's rentals are out at once".into()
        }
        Doubt::Duplicates(rows) => {
            format!("the {} are different customers", many(rows.count, "repeated row"))
        }
        Doubt::Gap(_) if plan.most_profitable.is_some() => {
            "the gap in the log was a time with no demand".into()
        }
        Doubt::Dormant(_) => "it is still open".into(),
        Doubt::BlurredLimit { limit, .. } => format!("there were {}", units(*limit)),
        Doubt::Turnaround(0.0..) => "each return takes its usual turnaround".into(),
        Doubt::Turnaround(_) => "the returns were logged late".into(),
        Doubt::Taper(_) => "every unit that the log shows as free could be rented".into(),
        Doubt::Overlap { most, rentals } if 10 * rentals > plan.rentals => {
            format!("{} really were out at once", units(*most))
        }
        Doubt::BeginsEmpty(_) => "no unit was out when the log began".into(),
        Doubt::Rounded(_) => "the times are exact and not rounded".into(),
        Doubt::ClosedOnly => "no rental was still out".into(),
        Doubt::LowerLimit(limit) => format!("nobody was turned away once {} were out", units(*limit)),
        Doubt::PerhapsFull { .. } if plan.need.high > plan.need.size.units => {
            "nobody was turned away in the log".into()
        }
        _ => return None,
    })
}

impl Answer {
    fn keeps_fleet(&self) -> bool {
        self.question.service_level.is_none() && self.question.unit_cost.is_none()
    }

    /// `96% of customers`, with the growth and the waiting that it is for.
    pub(super) fn customers(&self, share: f64) -> String {
        let (growth, patience) = (self.question.growth, self.question.patience);
        let queues =
            self.plans().flat_map(|plan| &plan.doubts).any(|doubt| matches!(doubt, Doubt::Queue { .. }));
        let waiting = match patience {
            0.0 if queues => " if nobody waited".into(),
            0.0 => String::new(),
            _ => format!(" within a wait of {}", self.times.length(patience)),
        };
        let grown = if growth == 1.0 {
            String::new()
        } else {
            format!(" at {} times the log's demand", rounded(growth, 3))
        };
        format!("{} of customers{waiting}{grown}", served(share))
    }

    fn earnings(&self, profit: f64) -> String {
        format!(
            "{} about {} {}",
            if profit < 0.0 { "lose" } else { "earn" },
            rounded(profit.abs(), 2),
            self.times.per()
        )
    }

    fn fleet_clause(&self, plan: &Plan) -> String {
        let words = |fleet: Fleet| fleet_words(fleet.size.units, fleet.low, fleet.high);
        let (need, target) = (words(plan.need), level(self.question.level()));
        let at_price = if plan.price.is_ok() { " at the price below" } else { "" };
        match plan.fleet {
            _ if plan.doubts.contains(&Doubt::ClosedOnly) => format!(
                "the log cannot say how many units are needed, because it seems to lack the rentals that were still out; \
                 those that it has take {} to serve {target}",
                units(plan.need.size.units)
            ),
            _ if plan.turned_away > MOSTLY_INFERRED => format!(
                "the log cannot say how many units are needed, because its {} were so seldom free that most customers left no \
                 trace; a rough guess is that {}",
                units(plan.today.units),
                match plan.fleet.filter(|_| self.question.service_level.is_none() && !self.keeps_fleet()) {
                    Some(fleet) => format!("{} would earn the most", rounded(fleet.size.units.into(), 2)),
                    None => format!("{} would serve {target}", rounded(plan.need.size.units.into(), 2)),
                },
            ),
            None => format!(
                "the most profitable fleet needs a price, so give --price; {need} would serve {}",
                self.customers(plan.need.size.served)
            ),
            Some(fleet) if self.keeps_fleet() => {
                let had = match self.question.units {
                    Some(count) => format!("the {} that you have", units(count)),
                    None => {
                        if fleet.size.units < plan.peak {
                            format!("the {} that the log shows", units(fleet.size.units))
                        } else {
                            format!("{}, the most ever out at once,", units(fleet.size.units))
                        }
                    }
                };
                let other = if plan.need.size.units == fleet.size.units {
                    String::new()
                } else {
                    format!(", and {target} takes {need}")
                };
                format!("{had} would serve {}{at_price}{other}", self.customers(fleet.size.served))
            }
            Some(fleet) if fleet.size.units == 0 => {
                "own no units, since no fleet earns what it costs to own".into()
            }
            Some(fleet) => {
                let earns = fleet.size.profit.filter(|_| self.question.unit_cost.is_some());
                let earns = earns.map_or(String::new(), |profit| format!(" and {}", self.earnings(profit)));
                format!(
                    "own {}, which would serve {}{earns}{at_price}",
                    words(fleet),
                    self.customers(fleet.size.served)
                )
            }
        }
    }

    fn fleet_sentence(&self, plan: &Plan) -> String {
        let pooled = self
            .pooled
            .as_ref()
            .map(|pooled| format!("any unit can serve any of the {}", many(pooled.sites, "site")));
        let conditions: Vec<_> =
            pooled.into_iter().chain(plan.doubts.iter().filter_map(|doubt| condition(doubt, plan))).collect();
        let short = if plan.doubts.contains(&Doubt::Short) && !plan.doubts.contains(&Doubt::ClosedOnly) {
            "going by this short log, "
        } else {
            ""
        };
        let conditions = if conditions.is_empty() || plan.doubts.contains(&Doubt::ClosedOnly) {
            String::new()
        } else {
            format!("if {}, ", conditions.join(" and "))
        };
        let compared = if self.keeps_fleet() || plan.fleet.is_none() { Some(plan.need) } else { plan.fleet };
        let trend = plan.trend.filter(|trend| {
            compared.is_some_and(|fleet| fleet.size.units != trend.units)
                && plan.turned_away <= MOSTLY_INFERRED
        });
        let trend = trend.map_or(String::new(), |trend| {
            format!(
                "; but demand has {}, and the last {} alone would need {}",
                direction(&trend),
                self.times.length(trend.length),
                thousands(trend.units.into())
            )
        });
        capitalised(&format!("{short}{conditions}{}{trend}.", self.fleet_clause(plan)))
    }

    fn price_sentence(&self, plan: &Plan) -> String {
        let price = match &plan.price {
            Ok(price) => price,
            Err(refusal) => return format!("No price is advised: {}.", reason(*refusal).1),
        };
        let (best, range) = price_figures(price);
        let per = if self.question.per_time { format!(" {}", self.times.per()) } else { String::new() };
        let advice = match price.at_least {
            true => format!(
                "raise the price in steps toward {best}{per}: the best is higher still, too far from today's to place"
            ),
            false if price.assumed => format!("charge about {best}{per}"),
            false => format!("charge about {best}{per} (the best is likely {range})"),
        };
        if price.assumed {
            format!(
                "If 1% more on the price loses {}% of customers, as assumed, {advice}.",
                rounded(-price.elasticity, 3)
            )
        } else {
            format!("Unless past prices were set to follow demand, {advice}.")
        }
    }

    /// The share of all the groups' customers who are served.
    pub(super) fn served_in_all(&self) -> f64 {
        let customers =
            |group: &Group| group.plan.as_ref().map_or(group.rentals as f64, |plan| plan.customers);
        let served: f64 =
            self.groups.iter().map(|group| customers(group) * group.served.unwrap_or(0.0)).sum();
        served / self.groups.iter().map(customers).sum::<f64>().max(f64::MIN_POSITIVE)
    }

    fn of_groups(&self) -> Vec<String> {
        let (count, target) = (self.groups.len(), level(self.question.level()));
        let across = format!(
            "across the {} groups by {}",
            thousands(count as f64),
            self.by.as_deref().unwrap_or_default()
        );
        let sum = |of: fn(&Group) -> Option<u32>| self.groups.iter().filter_map(of).sum::<u32>();
        let total = fleet_words(
            sum(|own| own.units),
            sum(|own| own.units_low),
            sum(|own| own.plan.as_ref().and_then(|plan| plan.fleet).map(|fleet| fleet.high).or(own.units)),
        );
        let need = |of: fn(&Fleet) -> u32| {
            self.groups
                .iter()
                .map(|own| own.plan.as_ref().map_or(own.rentals as u32, |plan| of(&plan.need)))
                .sum::<u32>()
        };
        let need =
            fleet_words(need(|fleet| fleet.size.units), need(|fleet| fleet.low), need(|fleet| fleet.high));
        let (customers, profit) = (
            self.customers(self.served_in_all()),
            self.groups.iter().filter_map(|own| own.profit).reduce(|a, b| a + b),
        );
        let earns = profit
            .filter(|_| self.question.unit_cost.is_some())
            .map_or(String::new(), |profit| format!(" and {}", self.earnings(profit)));
        let fleet = match self.groups.iter().any(|group| group.units.is_some()) {
            false => format!(
                "the most profitable fleet needs a price, so give --price; {need} {across} would serve {target} in each"
            ),
            true if self.keeps_fleet() => {
                format!("the {total} {across} would serve {customers}, and {target} in each takes {need}")
            }
            true => format!("own {total} {across}, as in the table, which would serve {customers}{earns}"),
        };
        let counted = |test: &dyn Fn(&Plan) -> bool| self.plans().filter(|plan| test(plan)).count();
        let unsure = counted(&|plan| {
            plan.turned_away > MOSTLY_INFERRED
                || plan.doubts.iter().any(|doubt| condition(doubt, plan).is_some())
        });
        let growing = counted(&|plan| {
            plan.trend.is_some_and(|trend| trend.units > plan.need.size.units && trend.factor > 1.0)
        });
        let caveats = [
            (growing > 0).then(|| format!("{growing} would need more on recent demand alone")),
            (unsure > 0).then(|| format!("the log leaves {unsure} in doubt")),
        ];
        let caveats: Vec<_> = caveats.into_iter().flatten().collect();
        let caveats = if caveats.is_empty() {
            String::new()
        } else {
            format!("; but of the groups, {}", caveats.join(" and "))
        };
        let basis = if self.plans().any(|plan| plan.price.is_ok_and(|price| price.assumed)) {
            ", on the elasticity that was assumed"
        } else {
            ", unless past prices were set to follow demand"
        };
        let price = match (
            counted(&|plan| plan.price.is_ok()),
            self.plans().find_map(|plan| plan.price.err()),
        ) {
            (0, Some(refusal)) if counted(&|plan| plan.price == Err(refusal)) == self.plans().count() => {
                format!("No price is advised: {}.", reason(refusal).1)
            }
            (0, Some(refusal)) => {
                format!("No price is advised: in the largest group, {}.", reason(refusal).1)
            }
            (0, None) => "No price is advised: the groups have too few rentals.".into(),
            (priced, _) if priced == count => format!("Charge each group's price in the table{basis}."),
            (priced, _) => format!(
                "Charge the prices in the table{basis}: the log supports one for {priced} of the {count} groups."
            ),
        };
        vec![capitalised(&format!("{fleet}{caveats}.")), price]
    }

    pub(super) fn decide(&self) -> Vec<String> {
        let Some(plan) = self.only() else { return self.of_groups() };
        let sites = self.pooled.as_ref().map(|pooled| {
            // The sites' need is that of the logged customers with no waiting.
            let need = if self.question.growth == 1.0 && self.question.patience == 0.0 {
                format!(
                    "serving {} at each takes at least {}",
                    level(self.question.level()),
                    units(pooled.apart)
                )
            } else {
                "that fleet is no guide".into()
            };
            format!(
                "If each site in the column `{}` has its own units, {need}: plan them with --by {}.",
                name(&pooled.column),
                quoted(&pooled.column)
            )
        });
        [self.fleet_sentence(plan)].into_iter().chain(sites).chain([self.price_sentence(plan)]).collect()
    }
}
