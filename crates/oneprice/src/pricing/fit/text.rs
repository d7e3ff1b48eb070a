//! A fit in words.

use super::Answer;
use crate::pricing::plan::words::quoted;
use crate::text::{columns, counted, earnings, figure, headings, percent};
use oneprice_analyst::fit::{Advice, Question, Warning};
use oneprice_analyst::plan::Doubt;

/// The text lists what happened at each price, if there are no more.
const MOST_PRICES_SHOWN: usize = 12;

impl Answer {
    fn per(&self) -> String {
        self.unit.map_or("per unit of time".into(), |unit| format!("per {unit}"))
    }

    fn time(&self, length: f64) -> String {
        self.unit.map_or(format!("{} units of time", figure(length)), |unit| {
            counted(figure(length), &unit.to_string())
        })
    }

    /// Why the log's mean figures would mislead as a basis for a fleet or a price.
    fn misfit(&self) -> Option<String> {
        let cause = |warning: &Warning| match warning {
            Warning::Pooled(pooled) => Some(format!("The log seems to pool {} sites", pooled.sites)),
            Warning::Doubt(Doubt::Queue { .. }) => Some("Customers wait in a queue".into()),
            Warning::Doubt(Doubt::StaysShorten { .. }) => Some("Stays shorten as the price rises".into()),
            Warning::Doubt(Doubt::Turnaround(_)) => Some("Units are not free at their logged ends".into()),
            Warning::Doubt(Doubt::ClosedOnly) => {
                Some("The rentals that were still out seem to be missing".into())
            }
            Warning::UsageWithoutOutliers(_) => Some("A few very long stays weigh on the mean usage".into()),
            _ => None,
        };
        self.fit.warnings.iter().find_map(cause).or((!self.steady).then(|| "Demand is not steady".into()))
    }

    fn referral(&self) -> Option<String> {
        let pooled = self.fit.warnings.iter().find_map(|warning| match warning {
            Warning::Pooled(pooled) => Some(format!(" --by {}", quoted(&pooled.column))),
            _ => None,
        });
        let remedy =
            self.plan.as_ref().map_or("Give a log of rentals to `oneprice plan` instead.".into(), |plan| {
                format!("Replay the log instead:\n  {plan}{}", pooled.unwrap_or_default())
            });
        Some(format!(
            "{}, so a fleet or a price from the figures below would mislead. {remedy}\n\n",
            self.misfit()?
        ))
    }

    fn advice(&self, Advice { best, low, high, performance }: Advice) -> String {
        format!(
            "{} {}{}. The 95% interval is {} to {}.\nThat makes {} sales and {} {}. A unit is free {} of the time.\n\n",
            if self.misfit().is_some() { "If the model held, the best price would be" } else { "Charge" },
            figure(best),
            if self.question.per_time { format!(" {}", self.per()) } else { String::new() },
            figure(low),
            figure(high),
            figure(performance.market_share),
            earnings(performance.profit),
            self.per(),
            percent(performance.service_level),
        )
    }

    fn by_price(&self) -> String {
        let mut rows = vec![headings(["price", "sales", "time in stock", "rate", "fitted rate"])];
        rows[0].truncate(4 + usize::from(self.fitted.is_some()));
        for seen in self.fit.seen.iter().filter(|seen| seen.exposure > 0.0) {
            let figures = [seen.price, seen.sales, seen.exposure, seen.sales / seen.exposure];
            rows.push(figures.into_iter().chain(self.fitted_rate(seen.price)).map(figure).collect());
        }
        if (2..=MOST_PRICES_SHOWN).contains(&self.fit.seen.len()) {
            format!("\n{}", columns(&rows))
        } else {
            String::new()
        }
    }

    /// The command that takes these figures further.
    fn next_step(&self) -> String {
        let (usage, Question { cost, per_time, .. }) = (figure(self.fit.mean_usage), self.question);
        let cost = if cost > 0.0 { format!(" --cost {cost}") } else { String::new() };
        let flags = match self.fit.curve {
            Some(curve) => format!(
                "--demand {curve}{cost}{} --unit-cost COST",
                if per_time { " --per-time" } else { "" }
            ),
            None => format!("--rate {} --service-level 0.95", figure(self.fit.rate)),
        };
        format!("\nFor a fleet size:\n  oneprice size --mean-usage {usage} {flags}\n")
    }

    pub(super) fn text(&self) -> String {
        let fit = &self.fit;
        let log = format!(
            "The log has {} in {}, and the mean usage is {}.\n\
             A unit was free {} of the time. Then {} customers came {}: a load of {} erlangs.\n",
            counted(fit.sales, "rental"),
            self.time(fit.span),
            self.time(fit.mean_usage),
            percent(fit.service_level),
            figure(fit.rate),
            self.per(),
            figure(self.load),
        );
        let advice = fit.advice.map_or(String::new(), |advice| self.advice(advice));
        let curve = fit.curve.map_or(String::new(), |curve| format!("The curve is --demand {curve}\n"));
        let (referral, next_step) =
            self.referral().map_or((String::new(), self.next_step()), |words| (words, String::new()));
        [referral, advice, log, curve, self.warnings.to_string(), self.by_price(), next_step].concat()
    }
}
