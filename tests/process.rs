//! The definitions in `proofs/paper/11-process.claims` are trusted. Here the kernel works them out, and they are held
//! against a walk of every path, against the solver, and against the simulation in continuous time.

use crate::{Folder, json};
use serde_json::Value;

#[derive(Clone, Copy, PartialEq)]
enum Event {
    Sale,
    Return,
    Neither,
}

/// The number that the definitions give to a history.
fn number(history: &[Event]) -> f64 {
    history.iter().fold(0.0, |number, event| 3.0 * number + f64::from(*event as u8 + 1))
}

struct Process {
    units: usize,
    mu: f64,
    tick: f64,
}

impl Process {
    fn free(&self, history: &[Event]) -> usize {
        let count = |wanted| history.iter().filter(|event| **event == wanted).count();
        self.units + count(Event::Return) - count(Event::Sale)
    }

    /// The events that can follow a history, with their chances, at this rate of sales.
    fn next(&self, history: &[Event], rate: f64) -> Vec<(Vec<Event>, f64)> {
        let free = self.free(history);
        let sale = if free > 0 { self.tick * rate } else { 0.0 };
        let back = self.tick * self.mu * (self.units - free) as f64;
        let chances = [(Event::Sale, sale), (Event::Return, back), (Event::Neither, 1.0 - sale - back)];
        let possible = chances.into_iter().filter(|(_, chance)| *chance > 0.0);
        possible.map(|(event, chance)| ([history, &[event]].concat(), chance)).collect()
    }

    /// The expected takings, by listing every path and paying `price` at each sale on it.
    fn takings(&self, ticks: usize, policy: impl Fn(&[Event]) -> f64, price: impl Fn(f64) -> f64) -> f64 {
        let mut paths = vec![(Vec::new(), 1.0)];
        for _ in 0..ticks {
            let longer = |(path, chance): (Vec<Event>, f64)| {
                self.next(&path, policy(&path)).into_iter().map(move |(path, next)| (path, chance * next))
            };
            paths = paths.into_iter().flat_map(longer).collect();
        }
        let paid = |path: &[Event]| -> f64 {
            let sales = (0..ticks).filter(|tick| path[*tick] == Event::Sale);
            sales.map(|tick| price(policy(&path[..tick]))).sum()
        };
        paths.iter().map(|(path, chance)| chance * paid(path)).sum()
    }

    /// The most that any choice of one of `rates` after each history earns, at the price 5 - rate.
    fn most(&self, history: &[Event], ticks: usize, rates: &[f64]) -> f64 {
        let earned = |rate: &f64| -> f64 {
            let paid = |path: &[Event]| if path.last() == Some(&Event::Sale) { 5.0 - rate } else { 0.0 };
            let next = self.next(history, *rate).into_iter();
            next.map(|(path, chance)| chance * (paid(&path) + self.most(&path, ticks - 1, rates))).sum()
        };
        if ticks == 0 { 0.0 } else { rates.iter().map(earned).fold(0.0, f64::max) }
    }
}

/// Has the kernel confirm by intervals that each term lies between its bounds, with the proofs in `folder`.
#[track_caller]
fn confirm(folder: &Folder, terms: &[(f64, String, f64)]) {
    let mut text = String::from("format 3\n");
    for (id, (low, term, high)) in terms.iter().enumerate() {
        text += &format!("claim value-{id} show {low:.12} < {term} < {high:.12}\n");
        text += &format!("certificate 3 value-{id} \"0\" {{ evaluate 64, 0; }} {{ evaluate 64, 0; }} qed\n");
    }
    folder.write("own.claims", text);
    folder.run("check own.claims --proofs proofs").says(0, "proved value-0");
}

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).collect()
}

#[test]
fn the_expected_reward_is_the_mean_over_every_path() {
    let terms = [(1, 2.0, 0.125, 5), (2, 0.5, 0.2, 5), (3, 1.0, 0.1, 4), (2, 1.0, 0.05, 1)].map(
        |(units, mu, tick, ticks)| {
            let process = Process { units, mu, tick };
            let policy = |history: &[Event]| {
                ((number(history) - 7.0 * process.free(history) as f64) / 70.0).powi(2) + 1.0
            };
            let takings = process.takings(ticks, policy, |rate| 5.0 - rate);
            let rates = "i -> h -> ((h - 7*i)/70)^2 + 1";
            let term = format!(
                "expected_reward({units}, {mu}, {tick}, x -> x*(5 - x), {rates}, {units}, 0, {ticks})"
            );
            (takings - 1e-9, term, takings + 1e-9)
        },
    );
    confirm(&Folder::of_proofs(), &terms);
}

#[test]
fn the_best_policy_on_a_short_horizon_earns_the_solvers_rate_and_at_most_a_constant_more() {
    let solved = &json("price --units 2 --mean-usage 1 --demand linear:a=1,b=5")["dynamic"];
    let (gain, optimal) = (solved["profit"].as_f64().unwrap(), numbers(&solved["rates"]));
    // A rate is best at the opportunity cost 5 - 2 rate, and those costs add up to the constant.
    let constant: f64 = optimal.iter().map(|rate| 5.0 - 2.0 * rate).sum();
    let (process, rates) =
        (Process { units: 2, mu: 1.0, tick: 1.0 / 7.0 }, [&optimal[..], &[0.5, 2.5, 5.0]].concat());
    for ticks in 1..=5 {
        let above = process.most(&[], ticks, &rates) - gain * process.tick * ticks as f64;
        assert!(0.0 < above && above < constant, "{above} after {ticks} ticks");
    }
}

#[test]
fn the_reward_of_a_late_tick_is_what_the_simulation_sees_and_with_a_wrong_chance_it_is_not() {
    let market = "--units 2 --mean-usage 1 --demand linear:a=1,b=5";
    let rates = numbers(&json(&format!("price {market}"))["dynamic"]["rates"]);
    let simulated = &json(&format!("simulate {market} --policy dynamic --customers 100000"))["simulated"];
    // From one free unit, six ticks bring the chances to within 0.1% of the steady state.
    let policy = format!("i -> h -> {:.6} + {:.6}*(i - 1)", rates[0], rates[1] - rates[0]);
    let terms =
        [("profit", "x*(5 - x)"), ("market_share", "x"), ("service_level", "1")].map(|(measure, reward)| {
            let total =
                |ticks| format!("expected_reward(2, 1, 0.25, x -> {reward}, {policy}, 1, 0, {ticks})");
            let mean = simulated[measure]["mean"].as_f64().unwrap();
            (0.99 * mean, format!("({} - {})/0.25", total(7), total(6)), 1.01 * mean)
        });
    let folder = Folder::of_proofs();
    confirm(&folder, &terms);
    folder.edit("proofs/paper/11-process.claims", "= d*(C - i)*mu", "= d*(C - i)*mu*0.9");
    confirm(&folder, &terms.map(|(low, term, _)| (0.0, term, low)));
}
