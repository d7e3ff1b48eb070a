//! `price`: the one price for one product, in plain words.

use super::{fleet::Fleet, performance_json, plot};
use crate::output::{Exit, Output, columns, figure, percent};
use oneprice_model::{Instance, Offer, Performance, Weights};
use oneprice_solver::{Solution, StaticPolicy, ratio, solve};
use serde_json::{Value, json};
use std::path::PathBuf;

/// The text lists the dynamic prices of at most this many states.
const MOST_STATES: usize = 12;

#[derive(clap::Args)]
pub struct Price {
    #[command(flatten)]
    fleet: Fleet,
    /// Draw the dynamic prices against the static one, and the objective against price
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

fn price_text(offer: Offer) -> String {
    offer.price().map_or("closed".into(), figure)
}

fn advice(instance: &Instance, solution: &Solution) -> String {
    let (StaticPolicy { offer, performance: best, .. }, dynamic) =
        (solution.best_static, solution.dynamic.performance);
    let goal = if instance.weights() == Weights::PROFIT { "profit" } else { "your weighted objective" };
    let mut out = match offer.price() {
        Some(price) => format!(
            "Charge {}.\nThat makes {} sales and a {} of {} per unit of time. A unit is free {} of the time.\n",
            figure(price),
            figure(best.market_share),
            if best.profit < 0.0 { "loss" } else { "profit" },
            figure(best.profit.abs()),
            percent(best.service_level),
        ),
        None if instance.weights() == Weights::PROFIT => {
            "Do not sell: no price that customers will pay covers the cost.\n".into()
        }
        None => {
            "Do not sell: with these weights, no one price does better than keeping every unit free.\n".into()
        }
    };
    let added = dynamic.objective - best.objective;
    out += &match ratio(best.objective, dynamic.objective) {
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

fn text(instance: &Instance, solution: &Solution) -> String {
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
    let policies = columns(&[
        ["policy", "price", "objective", "profit", "sales", "service level"].map(String::from).into(),
        row("best one price", price_text(solution.best_static.offer), solution.best_static.performance),
        row(
            "price of eq. (9)",
            price_text(solution.constructed_static.offer),
            solution.constructed_static.performance,
        ),
        row("dynamic", "below".into(), solution.dynamic.performance),
    ]);
    let offers = &solution.dynamic.offers;
    let state =
        |free: usize| vec![free.to_string(), price_text(offers[free - 1]), figure(offers[free - 1].rate())];
    let mut states = vec![["free units", "dynamic price", "rate"].map(String::from).into()];
    let listed = if offers.len() > MOST_STATES { MOST_STATES - 2 } else { offers.len() };
    states.extend((1..=listed).map(state));
    if listed < offers.len() {
        states.extend([vec!["...".into()], state(offers.len())]);
    }
    let gap = solution.dynamic.optimality_gap;
    format!(
        "{}\n{policies}\n{}\nThe dynamic objective is within {gap:.1e} of the optimum.\n",
        advice(instance, solution),
        columns(&states)
    )
}

fn json(instance: &Instance, solution: &Solution) -> Value {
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
        ("concave", json!(instance.demand().is_concave())),
    ];
    fields.into_iter().collect()
}

impl Price {
    pub fn run(self, output: Output) -> anyhow::Result<Exit> {
        let instance = self.fleet.instance()?;
        let solution = solve(&instance);
        if let Some(path) = &self.plot {
            let is_svg = path.extension().is_none_or(|extension| extension.eq_ignore_ascii_case("svg"));
            anyhow::ensure!(is_svg, "--plot: the plot is SVG, so name a file that ends in .svg");
            oneprice_verifier::write_text(path, &plot::svg(&instance, &solution))?;
        }
        output.show(|| text(&instance, &solution), || json(&instance, &solution)).map(|()| Exit::Done)
    }
}
