//! The fleet size in plain words and in charts.

use super::{Answer, Size};
use crate::pricing::plot;
use crate::text::{columns, counted, earnings, figure, headings, percent, price_text};
use oneprice_analyst::size;
use oneprice_chart::{Chart, Series};

impl Answer {
    /// What a fleet does that reaches `share`, such as `serves 95% of customers`.
    fn reaches(&self, share: &str) -> String {
        match self.within {
            Some(time) => format!("serves {share} of customers within {}", figure(time)),
            None if self.sizing.has_peaks() => format!("serves {share} of customers"),
            None => format!("has a unit free {share} of the time"),
        }
    }

    /// Rounded down, with enough decimals to be compared with the level that was asked for, and at least `fewest`.
    fn share(&self, share: f64, fewest: i32) -> String {
        let missed = self.level.map_or(1.0, |level| 100.0 * (1.0 - level));
        let decimals = ((-missed.log10() - 1e-3).ceil() as i32).clamp(fewest, 12);
        let scale = 10_f64.powi(decimals);
        format!("{:.*}%", decimals as usize, (100.0 * share * scale + 1e-9).floor() / scale)
    }

    fn service(&self) -> String {
        let reached = |share: f64| self.share(share, 2);
        let Size { served, service_level, waiting, mean_wait, .. } = self.chosen;
        match (waiting, mean_wait) {
            (Some(waiting), Some(wait)) => format!(
                "It {}. {} wait at all, and the mean wait of all is {}.\n\
                 Customers are taken to queue until they are served, in order, with exponential usage times (Erlang C).\n",
                self.reaches(&reached(served)),
                percent(waiting),
                figure(wait)
            ),
            _ if self.sizing.has_peaks() => format!(
                "It {}, and a unit is free {} of the time.\n\
                 Customers are taken not to shift their times, and usage times to be exponential.\n",
                self.reaches(&reached(served)),
                reached(service_level)
            ),
            _ => format!("A unit is free {} of the time.\n", reached(service_level)),
        }
    }

    fn advice(&self) -> String {
        let Size { units, price, profit, .. } = self.chosen;
        if units == 0 {
            return "Own no units: no fleet earns what it costs to own.\n".into();
        }
        let (sets_prices, has_peaks) = (self.sizing.sets_prices(), self.sizing.has_peaks());
        if sets_prices && price.is_none() {
            return "Do not sell: no price that customers will pay covers the cost, whatever the fleet.\n"
                .into();
        }
        let charge = price.map_or(String::new(), |price| format!(", and charge {}", figure(price)));
        let why = match self.level {
            None if sets_prices && has_peaks => "With one price, no fleet earns more.".into(),
            None => "No fleet earns more.".into(),
            Some(level) => {
                let start = if sets_prices { "At its own best price, no" } else { "No" };
                format!(
                    "{start} smaller fleet {}.",
                    self.reaches(&format!("{}%", (level * 1e14).round() / 1e12))
                )
            }
        };
        let makes = profit.map_or(String::new(), |profit| {
            let end = if has_peaks || self.within.is_some() { "\n" } else { " " };
            format!("That makes {} per unit of time, after the cost of the units.{end}", earnings(profit))
        });
        let mut out = format!("Own {}{charge}. {why}\n{makes}{}", counted(units, "unit"), self.service());
        if let Some(best) = self.most_profitable.filter(|best| best.units != units) {
            let (units, share) = (counted(best.units, "unit"), percent(best.served));
            out += &match best.profit.filter(|_| best.units > 0).map(earnings) {
                None => "No fleet earns what it costs to own.\n".into(),
                Some(most) if has_peaks => {
                    format!("The most profitable fleet has {units}, serves {share} and makes {most}.\n")
                }
                Some(most) => {
                    format!("The most profitable fleet has {units}, a service level of {share} and {most}.\n")
                }
            };
        }
        out
    }

    pub(super) fn text(&self) -> String {
        // A share near 100% needs more digits to tell the sizes apart.
        let share = |share: f64| self.share(share, 3);
        let mut rows = vec![match self.within {
            Some(_) => headings(["", "units", "served in time", "mean wait"]),
            None if self.sizing.has_peaks() => headings(["", "units", "served", "time in stock"]),
            None => headings(["", "units", "service level"]),
        }];
        rows[0].extend(self.chosen.profit.iter().flat_map(|_| headings(["price", "profit"])));
        rows.extend(self.nearby.iter().map(|size| {
            let mark = if size.units == self.chosen.units { ">" } else { "" };
            let mut row = vec![mark.into(), size.units.to_string(), share(size.served)];
            row.extend(self.within.map(|_| size.mean_wait.map_or("endless".into(), figure)));
            row.extend(self.sizing.has_peaks().then(|| share(size.service_level)));
            row.extend(size.profit.iter().flat_map(|profit| [price_text(size.price), figure(*profit)]));
            row
        }));
        format!("{}{}{}\n{}", self.advice(), self.cycle, self.warnings, columns(&rows))
    }

    pub(super) fn charts(&self) -> Vec<Chart> {
        let (sizing, units) = (&self.sizing, f64::from(self.chosen.units));
        let reach = 5.0 + 6.0 * units.sqrt();
        let (low, high) = ((units - reach).max(1.0), (units + reach).min(sizing.most_units().into()));
        // Under peaks each size is dear, so only those that the search visited are drawn.
        if !sizing.has_peaks() {
            plot::steps(low, high).for_each(|units| drop(sizing.at(units.round() as u32, &|_| true)));
        }
        let (known, drawn) = (sizing.known(), low.round() as u32..=high.round() as u32);
        let chart = |title: &str, y_label, of: fn(&size::Size) -> Option<f64>| {
            let point = |size: &size::Size| Some((f64::from(size.units), of(size)?));
            let series = vec![
                Series::line("each fleet", known.range(drawn.clone()).filter_map(|(_, size)| point(size))),
                Series::dots("the advice", [point(known.get(&self.chosen.units)?)?]),
            ];
            Some(Chart { title: title.into(), x_label: "units", y_label, counts: true, series })
        };
        let y_label = match self.within {
            Some(_) => "% of customers served in time",
            None if sizing.has_peaks() => "% of customers served",
            None => "% of time with a unit free",
        };
        let profit = chart("Profit by fleet size", "profit, after the units' cost", |size| size.profit);
        profit
            .into_iter()
            .chain(chart("Service level by fleet size", y_label, |size| Some(100.0 * size.served)))
            .collect()
    }
}
