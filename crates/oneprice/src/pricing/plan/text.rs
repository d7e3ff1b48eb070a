//! What follows the decision: the facts behind it, and its tables.

use super::answer::{Answer, Bands, Group, Size};
use super::decision::price_figures;
use super::words::{level, many, percent, quoted, rounded, served_closely, thousands, units};
use crate::text::{columns, figure, headings};
use oneprice_analyst::plan::{MOST_GROUPS_WITH_BANDS, Plan};

/// Sizes this many steps from the answer are shown beside it.
const NEARBY: u32 = 3;
/// A second price that adds less than this share is not worth having.
const LEAST_GAIN: f64 = 0.005;

impl Answer {
    fn today(&self, plan: &Plan) -> Option<String> {
        let today = plan.today;
        let earns = today.profit.map_or(String::new(), |profit| {
            format!(", for a profit of {} {}", rounded(profit, 3), self.times.per())
        });
        let planned = plan.fleet?.size;
        let instead =
            planned.profit.map_or(String::new(), |profit| format!(" The plan's is {}.", rounded(profit, 3)));
        let prices = plan
            .usual_price
            .map_or(String::new(), |price| format!(" at a mean price of {}", rounded(price, 3)));
        (planned != today && (today.served < 1.0 || today.profit.is_some())).then(|| {
            format!(
                "As things are, {}{prices} would serve {}{earns}.{instead}",
                units(today.units),
                self.customers(today.served)
            )
        })
    }

    fn response(plan: &Plan) -> Option<String> {
        let price = plan.price.ok().filter(|price| !price.assumed)?;
        let stays = if price.stay_elasticity < -0.01 {
            format!(", and shortens stays by {}%", rounded(-price.stay_elasticity, 2))
        } else {
            String::new()
        };
        Some(format!(
            "Near a price of {}, 1% more loses {}% of customers{stays}.",
            rounded(price.centre, 2),
            rounded(-price.elasticity, 2)
        ))
    }

    fn bands(&self, bands: &Bands) -> String {
        let Some(peak) = bands
            .prices
            .iter()
            .max_by(|a, b| a.price.total_cmp(&b.price))
            .filter(|_| bands.gain >= LEAST_GAIN)
        else {
            return format!(
                "Peak and off-peak prices would add next to nothing: under {} on the replay.",
                percent(LEAST_GAIN)
            );
        };
        format!(
            "Peak and off-peak prices would add about {} {} on the replay, or {} of the profit before the cost of the units, if \
             customers keep their times: {} at the peak ({}), and {} otherwise.",
            rounded(bands.added_profit, 2),
            self.times.per(),
            percent(bands.gain),
            rounded(peak.price, 2),
            peak.hours,
            rounded(bands.prices.iter().map(|band| band.price).fold(peak.price, f64::min), 2),
        )
    }

    /// A sentence for each.
    pub(super) fn facts(&self) -> Vec<String> {
        let rentals = many(self.groups.iter().map(|group| group.rentals).sum(), "rental");
        let Some(plan) = self.only() else {
            let sum = |of: fn(&Plan) -> u32| thousands(self.plans().map(of).sum::<u32>().into());
            let gains = self.groups.iter().filter_map(|group| group.bands.as_ref());
            let bands = gains.map(|bands| bands.added_profit.max(0.0)).reduce(|a, b| a + b).map(|added| {
                format!(
                    "Peak and off-peak prices would add about {} {} in all, if customers keep their times.",
                    rounded(added, 2),
                    self.times.per()
                )
            });
            let unchecked =
                self.groups.len() > MOST_GROUPS_WITH_BANDS && self.plans().any(|plan| plan.price.is_ok());
            let unchecked = unchecked
                .then(|| "For what peak and off-peak prices would add, plan one group with --where.".into());
            let log = format!(
                "The log has {rentals} in {}. Each group's most units out at once add up to {}.",
                self.times.length(self.span()),
                sum(|plan| plan.peak)
            );
            let added = self.plans().any(|plan| plan.need.size.units != plan.logged_need).then(|| {
                let small =
                    self.groups.iter().filter(|group| group.plan.is_none()).map(|group| group.rentals as u32);
                let need = self.plans().map(|plan| plan.logged_need).chain(small).sum();
                format!(
                    "The logged customers alone need {} for {} in each group.",
                    units(need),
                    level(self.question.level())
                )
            });
            return [Some(log), added, bands, unchecked].into_iter().flatten().collect();
        };
        let log = format!(
            "The log has {rentals} in {}, with a mean stay of {} and at most {} out at once.",
            self.times.length(plan.span),
            self.times.length(plan.mean_stay),
            units(plan.peak)
        );
        let richer =
            plan.most_profitable.filter(|best| plan.fleet.is_some_and(|fleet| fleet.size.units != *best));
        let richer = richer.map(|best| match best {
            0 => "No fleet earns what it costs to own.".into(),
            _ => format!("The most profitable fleet has {}.", units(best)),
        });
        let unchanged = (plan.price.is_ok() && plan.need_today != plan.need.size.units).then(|| {
            format!(
                "With no change in prices, serving {} takes {}.",
                level(self.question.level()),
                units(plan.need_today)
            )
        });
        let bands = self.groups[0].bands.as_ref().map(|bands| self.bands(bands));
        [Some(log), self.today(plan), unchanged, richer, Self::response(plan), bands]
            .into_iter()
            .flatten()
            .collect()
    }

    pub(super) fn nearby(&self, plan: &Plan) -> Vec<Vec<String>> {
        let chosen = plan.fleet.unwrap_or(plan.need).size.units;
        let serves_all =
            plan.sizes.iter().find(|size| size.served >= 1.0).map_or(u32::MAX, |size| size.units);
        let is_shown = |size: &&Size| {
            let is_near =
                [chosen, plan.need.size.units].iter().any(|own| size.units.abs_diff(*own) <= NEARBY);
            (is_near && size.units <= serves_all) || size.units == chosen || size.units == plan.today.units
        };
        let sizes = &self.groups[0].sizes;
        let row = |size: &Size| {
            let cells = [
                if size.units == chosen { ">" } else { "" }.into(),
                size.units.to_string(),
                served_closely(size.served),
            ];
            cells.into_iter().chain(size.profit.map(|profit| rounded(profit, 4))).collect()
        };
        let mut rows = vec![headings(["", "units", "served", "profit"])];
        rows[0].truncate(if plan.today.profit.is_some() { 4 } else { 3 });
        rows.extend(sizes.iter().filter(is_shown).map(row));
        rows
    }

    /// A row for each group, under headings. Columns that are empty throughout are left out.
    pub(super) fn by_group(&self) -> Vec<Vec<String>> {
        let keeps = self.question.service_level.is_none();
        let row = |group: &Group| {
            let plan = group.plan.as_ref();
            let range = group.units_low.filter(|low| Some(*low) != group.units_high).map(|low| {
                group.units_high.map_or(format!("{low} or more"), |high| format!("{low} to {high}"))
            });
            let cells = [
                Some(group.label()),
                Some(thousands(group.rentals as f64)),
                plan.map(|plan| plan.today.units.to_string()),
                group.units.map(|units| units.to_string()),
                range,
                group.served.map(served_closely),
                plan.filter(|_| keeps).map(|plan| plan.need.size.units.to_string()),
                group.trend.map(|trend| trend.units.to_string()),
                plan.and_then(|plan| plan.price.ok()).map(|price| price_figures(&price).0),
                group.profit.map(|profit| rounded(profit, 3)),
            ];
            cells.map(Option::unwrap_or_default).to_vec()
        };
        let (by, had) = (
            self.by.as_deref().unwrap_or_default(),
            if self.question.units.is_some() { "had" } else { "most out" },
        );
        let mut rows = vec![headings([
            by, "rentals", had, "units", "range", "served", "for 95%", "recently", "price", "profit",
        ])];
        rows.extend(self.groups.iter().map(row));
        let used: Vec<_> = (0..rows[0].len())
            .filter(|column| rows[1..].iter().any(|row| !row[*column].is_empty()))
            .collect();
        rows.iter().map(|row| used.iter().map(|column| row[*column].clone()).collect()).collect()
    }

    /// The command that takes the written profile further.
    fn next_step(&self) -> Option<String> {
        let (plan, path) = (self.only()?, quoted(&self.profile_path.as_ref()?.to_string_lossy()));
        let count = plan.fleet.unwrap_or(plan.need).size.units.max(1);
        let (demand, usage) =
            plan.market.map_or(("CURVE".into(), plan.mean_stay), |(curve, usage)| (curve.to_string(), usage));
        let cost =
            if self.question.cost > 0.0 { format!(" --cost {}", self.question.cost) } else { String::new() };
        let per_time = if self.question.per_time { " --per-time" } else { "" };
        let waiting =
            if self.question.patience > 0.0 { ", for customers who do not wait at all" } else { "" };
        Some(format!(
            "\nThe profile is of a mean week, from Monday, with {} customers {}. To price it{waiting}:\n  \
             oneprice price --units {count} --mean-usage {} --demand {demand}{cost}{per_time} --profile {path}\n",
            rounded(plan.week.as_ref()?.rate, 3),
            self.times.per(),
            figure(usage)
        ))
    }

    pub(super) fn text(&self) -> String {
        let table = self.only().map_or_else(|| self.by_group(), |plan| self.nearby(plan));
        let (decision, facts) = (self.decision.join("\n"), self.facts().join("\n"));
        format!(
            "{decision}\n\n{facts}\n{}\n{}{}",
            self.warnings,
            columns(&table),
            self.next_step().unwrap_or_default()
        )
    }
}
