//! A plan as one page, for a manager to read or print.

use super::answer::{Answer, Group};
use super::figures::{self, Curve};
use super::words::{self, name, rounded, served, thousands};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use std::path::Path;

const MARKER: &str = "<meta name=\"generator\" content=\"oneprice plan\">";
/// More groups than this would not fit on a printed page, so the rest are folded away.
const GROUPS_PRINTED: usize = 26;
/// A curve has about this many points.
const POINTS: usize = 120;

pub fn is_ours(head: &str) -> bool {
    head.starts_with(&format!("<!DOCTYPE html><html lang=\"en\"><head><meta charset=\"utf-8\">{MARKER}"))
}

/// A fleet in all the groups together.
#[derive(Clone, Copy)]
struct Total {
    units: f64,
    served: f64,
    profit: f64,
}

fn table(header: &[String], rows: &[Vec<String>]) -> Markup {
    html! {
        table {
            thead { tr { @for cell in header { th { (cell) } } } }
            tbody { @for row in rows { tr { @for cell in row { td { (cell) } } } } }
        }
    }
}

/// How many rows the printed table of groups runs down. A long and narrow one is set in two halves, side by side.
fn rows_down(table: &[Vec<String>]) -> usize {
    let rows = &table[..table.len().min(GROUPS_PRINTED + 1)];
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count() + 1).max().unwrap_or(0);
    let is_narrow = (0..rows[0].len()).map(width).sum::<usize>() <= 60;
    (rows.len() - 1).div_ceil(if is_narrow && rows.len() > 9 { 2 } else { 1 })
}

impl Answer {
    /// With `more` units than planned in every group.
    fn total(&self, more: i64) -> Total {
        let (mut sum, mut customers) = (Total { units: 0.0, served: 0.0, profit: 0.0 }, 0.0);
        for Group { plan, units, served, rentals, .. } in &self.groups {
            let Some(plan) = plan else {
                sum.units += f64::from(units.unwrap_or(0));
                (sum.served, customers) =
                    (sum.served + served.unwrap_or(0.0) * *rentals as f64, customers + *rentals as f64);
                continue;
            };
            let count = (i64::from(plan.fleet.unwrap_or(plan.need).size.units) + more).max(0) as usize;
            if let Some(size) =
                count.checked_sub(1).and_then(|index| plan.sizes.get(index).or(plan.sizes.last()))
            {
                let idle = (count as f64 - f64::from(size.units)) * self.question.unit_cost.unwrap_or(0.0);
                (sum.served, sum.profit) = (
                    sum.served + size.served * plan.customers,
                    sum.profit + size.profit.unwrap_or(0.0) - idle,
                );
            }
            (sum.units, customers) = (sum.units + count as f64, customers + plan.customers);
        }
        Total { served: sum.served / f64::max(customers, f64::MIN_POSITIVE), ..sum }
    }

    fn curves(&self) -> Markup {
        let fleets = || self.plans().map(|plan| (plan.fleet.unwrap_or(plan.need), plan.sizes.len() as i64));
        let fewest = fleets().map(|(fleet, _)| -i64::from(fleet.size.units)).min().unwrap_or(0);
        let most = fleets()
            .map(|(fleet, largest)| largest.max(fleet.high.into()) - i64::from(fleet.size.units))
            .max()
            .unwrap_or(0);
        let (planned, stride) = (self.total(0), ((most - fewest) as usize).div_ceil(POINTS).max(1));
        let range = fleets().fold((planned.units, planned.units), |range, (fleet, _)| {
            (
                range.0 - f64::from(fleet.size.units - fleet.low),
                range.1 + f64::from(fleet.high - fleet.size.units),
            )
        });
        let totals = (fewest..=most.max(1)).step_by(stride).map(|more| (more, self.total(more)));
        let is_shown = |(more, total): &(i64, Total)| {
            *more <= 1 || total.units <= (2.0 * planned.units).max(range.1) || total.served < 0.99
        };
        let totals: Vec<_> = totals.take_while(is_shown).map(|own| own.1).collect();
        let axis = match (self.groups.len() > 1, range.0 < range.1) {
            (true, _) => "units in all, with as many more or fewer in each group",
            (false, true) => "units (the plan's range is shaded)",
            (false, false) => "units",
        };
        let curve = |title: &str, of: fn(&Total) -> f64, label: String, suffix: &str| {
            let points = totals.iter().map(|total| (total.units, of(total))).collect();
            let chosen =
                ((planned.units, of(&planned)), format!("{}: {label}", words::units(planned.units as u32)));
            Curve { title, points, chosen, range, suffix, axis }.svg()
        };
        html! {
            (curve("Customers served", |total| 100.0 * total.served, served(planned.served), "%"))
            @if self.plans().any(|plan| plan.today.profit.is_some()) {
                @let before = if self.question.unit_cost.is_some() { "" } else { ", before the cost of the units" };
                (curve(&format!("Profit {}{before}", self.times.per()), |total| total.profit, rounded(planned.profit, 3), ""))
            } @else if let Some(plan) = self.only() {
                @let rows = self.nearby(plan);
                figure { figcaption { "Nearby fleets" } (table(&rows[0], &rows[1..rows.len().min(9)])) }
            }
        }
    }

    fn occupancy(&self) -> Option<Markup> {
        // A group that covers a part of the log has no units out in the rest of it.
        let span = self.span();
        let of_hour = |hour: usize| {
            let each = self.plans().filter_map(|plan| Some(plan.occupancy.get(hour)? * plan.span / span));
            each.filter(|units| units.is_finite()).reduce(|a, b| a + b)
        };
        let hours: Vec<_> = (0..168).map(|hour| of_hour(hour).unwrap_or(f64::NAN)).collect();
        hours.iter().any(|units| units.is_finite()).then(|| figures::occupancy(&hours))
    }

    fn sites(&self) -> Markup {
        let rows = self.by_group();
        let (header, (printed, rest)) = (&rows[0], rows[1..].split_at(self.groups.len().min(GROUPS_PRINTED)));
        html! {
            h2 { "By " (header[0]) @if !rest.is_empty() { ": the largest " (printed.len()) " of " (thousands(self.groups.len() as f64)) } }
            div.groups {
                @for part in printed.chunks(rows_down(&rows)) { (table(header, part)) }
            }
            @if !rest.is_empty() {
                details { summary { "The other " (thousands(rest.len() as f64)) } (table(header, rest)) }
            }
        }
    }

    /// The size of printed type, in pixels, at which the text fits on the page beside the figures.
    fn type_size(&self) -> f64 {
        /// At 12 pixels, the lines of small type that there is room for.
        const ROOM: f64 = 38.0;
        let lines = |text: &String, width: usize| text.chars().count().div_ceil(width);
        let decision: usize = self.decision.iter().map(|sentence| lines(sentence, 50)).sum();
        let small = self.warnings.iter().map(|warning| &warning.message).chain(&self.notices);
        let small = small.map(|text| lines(text, 120)).sum::<usize>() + lines(&self.facts().join(" "), 100);
        let rows = if self.groups.len() > 1 { rows_down(&self.by_group()) } else { 0 };
        (12.0 * (ROOM / (decision + small + rows) as f64).powf(0.7)).clamp(8.5, 12.0)
    }

    pub(super) fn html(&self) -> String {
        let file =
            Path::new(&self.log).file_name().map_or(self.log.clone(), |file| file.to_string_lossy().into());
        let title = format!("Fleet and price plan from {}", name(&file));
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    (PreEscaped(MARKER))
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (title) }
                    style { (PreEscaped(include_str!("page.css"))) }
                }
                body style=(format!("--printed: {:.1}px", self.type_size())) {
                    h1 { (title) }
                    section.decision { @for sentence in &self.decision { p { (sentence.replace('`', "")) } } }
                    p.facts { (self.facts().join(" ")) }
                    div.curves { (self.curves()) }
                    @if let Some(figure) = self.occupancy() { (figure) }
                    @if self.groups.len() > 1 { (self.sites()) }
                    h2 { "Doubts" }
                    ul {
                        @for warning in self.warnings.iter() { li { (warning.message.replace('`', "")) } }
                        @for notice in &self.notices { li { "In the file, " (notice.replace('`', "")) "." } }
                        li { "The plan replays the log's own customers, so it holds while the future is like the log." }
                    }
                }
            }
        };
        page.into_string() + "\n"
    }
}
