//! The one price in plain words.

use super::{Answer, Named, Steady, peaks_text};
use crate::text::{columns, earnings, figure, headings, percent, price_text};
use oneprice_model::{Instance, Performance, Weights};
use oneprice_solver::{Solution, StaticPolicy, ratio};

/// The text lists the dynamic prices of at most this many states.
const MOST_STATES: usize = 12;

pub fn goal(instance: &Instance) -> &'static str {
    if instance.weights() == Weights::PROFIT { "profit" } else { "your weighted objective" }
}

/// The first line. `condition` follows the price.
pub fn sale_or_not(instance: &Instance, price: Option<f64>, condition: &str) -> String {
    let per_time = if instance.is_per_time() { " per unit of usage time" } else { "" };
    match price {
        Some(price) => format!("Charge {}{per_time}{condition}.\n", figure(price)),
        None if instance.weights() == Weights::PROFIT => {
            "Do not sell: no price that customers will pay covers the cost.\n".into()
        }
        None => {
            "Do not sell: with these weights, no one price does better than keeping every unit free.\n".into()
        }
    }
}

fn advice(instance: &Instance, StaticPolicy { offer, performance, .. }: StaticPolicy) -> String {
    let mut out = sale_or_not(instance, offer.price(), "");
    if offer.price().is_some() {
        out += &format!(
            "That makes {} sales and {} per unit of time. A unit is free {} of the time.\n",
            figure(performance.market_share),
            earnings(performance.profit),
            percent(performance.service_level),
        );
    }
    out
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
        Some(guarantee) => format!("The proved guarantee is {}: see `oneprice explain {}`.\n", percent(guarantee.share), guarantee.claim),
        None if instance.demand().is_concave() => "The guarantee does not apply: the table has no price for so low a rate as eq. (9) asks for.\n".into(),
        None => "The guarantee does not apply: this table's profit rate is not concave. The prices are still the best.\n".into(),
    }
}

fn summary(steady: &Steady, answer: &Answer) -> String {
    let Steady { market, solution, current, at } = steady;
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
    if answer.periods.is_some() {
        out += "The profile is flat, so demand is steady.\n";
        out.extend(peaks_text::bands(instance, answer));
        out += &answer.cycle;
    }
    out + &against_dynamic(instance, solution) + &answer.warnings.to_string()
}

pub fn text(steady: &Steady, answer: &Answer) -> String {
    let Steady { solution, current, at, .. } = steady;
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
        named("today's price", *current),
        named("your price", *at),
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
        summary(steady, answer),
        columns(&states)
    )
}
