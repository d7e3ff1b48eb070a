//! `price`: the one price for one product, in plain words.

use super::fleet::{Fleet, Market};
use super::{earnings, headings, performance_json, plot, price_text, reading::Reading, warnings};
use crate::flags;
use crate::output::{Exit, Output, columns, figure, percent};
use anyhow::anyhow;
use oneprice_model::{Instance, Performance, Weights};
use oneprice_solver::{Solution, StaticPolicy, ratio, solve};
use serde_json::{Value, json};
use std::path::PathBuf;

/// The text lists the dynamic prices of at most this many states.
const MOST_STATES: usize = 12;

#[derive(clap::Args)]
pub struct Price {
    #[command(flatten)]
    fleet: Fleet,
    /// Also show what this price would earn
    #[arg(long, value_name = "PRICE", value_parser = flags::amount, allow_negative_numbers = true)]
    at: Option<f64>,
    /// Draw the dynamic prices against the static one, and the objective against price
    #[arg(long, value_name = "FILE.svg", value_parser = plot::path)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

/// A price that the user names, beside the best.
#[derive(Clone, Copy)]
struct Named {
    label: &'static str,
    price: f64,
    policy: StaticPolicy,
}

struct Answer {
    market: Market,
    solution: Solution,
    current: Option<Named>,
    at: Option<Named>,
    warnings: Vec<String>,
}

fn goal(instance: &Instance) -> &'static str {
    if instance.weights() == Weights::PROFIT { "profit" } else { "your weighted objective" }
}

fn advice(instance: &Instance, best: StaticPolicy) -> String {
    let (offer, best) = (best.offer, best.performance);
    match offer.price() {
        Some(price) => format!(
            "Charge {}{}.\nThat makes {} sales and {} per unit of time. A unit is free {} of the time.\n",
            figure(price),
            if instance.is_per_time() { " per unit of usage time" } else { "" },
            figure(best.market_share),
            earnings(best.profit),
            percent(best.service_level),
        ),
        None if instance.weights() == Weights::PROFIT => {
            "Do not sell: no price that customers will pay covers the cost.\n".into()
        }
        None => {
            "Do not sell: with these weights, no one price does better than keeping every unit free.\n".into()
        }
    }
}

/// What the best price gains on one that the user names.
fn comparison(instance: &Instance, named: Named, best: Performance) -> String {
    let (own, gain) =
        (named.policy.performance, (best.objective - named.policy.performance.objective).max(0.0));
    let share = ratio(gain, own.objective).map_or(String::new(), |share| format!(", or {}", percent(share)));
    format!(
        "{} {} makes {}: the best price would add {} to {}{share}.\n",
        named.label,
        figure(named.price),
        earnings(own.profit),
        figure(if gain > 1e-12 * own.objective { gain } else { 0.0 }),
        goal(instance)
    )
}

fn against_dynamic(instance: &Instance, solution: &Solution) -> String {
    let (best, dynamic, goal) =
        (solution.best_static.performance, solution.dynamic.performance, goal(instance));
    let added = dynamic.objective - best.objective;
    let out = match ratio(best.objective, dynamic.objective) {
        Some(kept) if added > 1e-12 * dynamic.objective => format!(
            "Dynamic pricing would add {} to {goal}: one price keeps {} of it.\n",
            figure(added),
            percent(kept)
        ),
        _ => "Dynamic pricing would add nothing.\n".into(),
    };
    out + &match solution.best_static_guarantee {
        Some(floor) => format!("The proven floor is {}: see `oneprice explain {}`.\n", percent(floor.share), floor.claim),
        None if instance.demand().is_concave() => "The guarantee does not apply: the table has no price for so low a rate as eq. (9) asks for.\n".into(),
        None => "The guarantee does not apply: this table's profit rate is not concave. The prices are still the best.\n".into(),
    }
}

fn summary(Answer { market, solution, current, at, warnings }: &Answer) -> String {
    let (instance, best) = (&market.instance, solution.best_static);
    let mut out = advice(instance, best);
    out.extend(
        [current, at].into_iter().flatten().map(|named| comparison(instance, *named, best.performance)),
    );
    if let (Some((_, curve)), Some(Named { policy, .. })) = (market.today, current) {
        out += &format!(
            "Today {} would-be customers come per unit of time, and {} of them find no unit free.\nThe curve is --demand {}\n",
            figure(policy.offer.rate()),
            percent(1.0 - policy.performance.service_level),
            curve.rounded()
        );
    }
    out + &against_dynamic(instance, solution) + &warnings::text(warnings)
}

fn text(answer: &Answer) -> String {
    let solution = &answer.solution;
    let row = |name: &str, price: String, of: Performance| {
        vec![
            name.into(),
            price,
            figure(of.objective),
            figure(of.profit),
            figure(of.market_share),
            percent(of.service_level),
        ]
    };
    let one_price =
        |name, policy: StaticPolicy| row(name, price_text(policy.offer.price()), policy.performance);
    let named = |name, named: Option<Named>| {
        named.map(|named| row(name, figure(named.price), named.policy.performance))
    };
    let policies = [
        Some(headings(["policy", "price", "objective", "profit", "sales", "service level"])),
        Some(one_price("best one price", solution.best_static)),
        named("today's price", answer.current),
        named("your price", answer.at),
        Some(one_price("price of eq. (9)", solution.constructed_static)),
        Some(row("dynamic", "below".into(), solution.dynamic.performance)),
    ];
    let policies = columns(&Vec::from_iter(policies.into_iter().flatten()));
    let offers = &solution.dynamic.offers;
    let state = |free: usize| {
        vec![free.to_string(), price_text(offers[free - 1].price()), figure(offers[free - 1].rate())]
    };
    let mut states = vec![headings(["free units", "dynamic price", "rate"])];
    let listed = if offers.len() > MOST_STATES { MOST_STATES - 2 } else { offers.len() };
    states.extend((1..=listed).map(state));
    if listed < offers.len() {
        states.extend([vec!["...".into()], state(offers.len())]);
    }
    let gap = solution.dynamic.optimality_gap;
    format!(
        "{}\n{policies}\n{}\nThe dynamic objective is within {gap:.1e} of the optimum.\n",
        summary(answer),
        columns(&states)
    )
}

fn json(Answer { market, solution, current, at, warnings }: &Answer) -> Value {
    let whole = solution.dynamic.performance;
    let one_price = |policy: StaticPolicy| {
        let (mut value, own) = (performance_json(policy.performance), policy.performance);
        (value["rate"], value["price"]) = (json!(policy.offer.rate()), json!(policy.offer.price()));
        value["ratios"] = json!({
            "objective": ratio(own.objective, whole.objective),
            "profit": ratio(own.profit, whole.profit),
            "market_share": ratio(own.market_share, whole.market_share),
            "service_level": ratio(own.service_level, whole.service_level),
        });
        value
    };
    // A price at which nobody buys is still the price that was named.
    let named = |named: &Option<Named>| {
        named.map_or(Value::Null, |named| {
            let mut value = one_price(named.policy);
            value["price"] = json!(named.price);
            value
        })
    };
    let mut dynamic = performance_json(whole);
    dynamic["rates"] = solution.dynamic.offers.iter().map(|offer| offer.rate()).collect();
    dynamic["prices"] = solution.dynamic.offers.iter().map(|offer| offer.price()).collect();
    dynamic["optimality_gap"] = json!(solution.dynamic.optimality_gap);
    let fields = [
        ("dynamic", dynamic),
        ("constructed_static", one_price(solution.constructed_static)),
        ("best_static", one_price(solution.best_static)),
        ("guarantee", json!(solution.guarantee)),
        ("best_static_guarantee", json!(solution.best_static_guarantee.map(|floor| floor.share))),
        ("best_static_guarantee_claim", json!(solution.best_static_guarantee.map(|floor| floor.claim))),
        ("concave", json!(market.instance.demand().is_concave())),
        ("at", named(at)),
        ("current", named(current)),
        ("demand", json!(market.today.map(|today| today.1.to_string()))),
        ("warnings", json!(warnings)),
    ];
    fields.into_iter().collect()
}

impl Price {
    pub fn run(self, output: Output) -> anyhow::Result<Exit> {
        let market = self.fleet.market(&self.reading)?;
        let instance = &market.instance;
        let named = |label, price: f64| {
            instance.offer_at_price(price).map(|offer| Named {
                label,
                price,
                policy: StaticPolicy::new(instance, offer),
            })
        };
        let at = self
            .at
            .map(|price| named("A price of", price))
            .transpose()
            .map_err(|invalid| anyhow!("--at {}", invalid.problem))?;
        let current = market.today.map(|today| named("Today's price of", today.0.price)).transpose()?;
        let solution = solve(instance);
        if let Some(path) = &self.plot {
            let marks = [("today's price", current), ("your price", at)];
            let marks = marks.into_iter().filter_map(|(label, named)| Some((label, named?.price)));
            plot::save(path, &plot::of_price(instance, &solution, marks))?;
        }
        let warnings = warnings::of_advice(&market, solution.best_static.offer.price());
        let answer = Answer { market, solution, current, at, warnings };
        output.show(|| text(&answer), || json(&answer)).map(|()| Exit::Done)
    }
}
