//! `price`, `simulate` and `tables`.

use crate::{Folder, cases, json, oneprice, utf16};
use rand::{Rng, SeedableRng};
use serde_json::Value;

const FLEET: &str = "--units 3 --mean-usage 10 --demand linear:a=1,b=5";

fn run(line: &str) -> crate::Run {
    oneprice(&Vec::from_iter(line.split(' ')))
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

fn assert_close(found: &Value, known: &Value) {
    match known {
        Value::Object(fields) => fields.iter().for_each(|(name, known)| assert_close(&found[name], known)),
        Value::Array(items) => {
            items.iter().enumerate().for_each(|(index, known)| assert_close(&found[index], known))
        }
        Value::Null => assert!(found.is_null()),
        _ => assert!(
            (number(found) - number(known)).abs() <= 1e-10 * number(known).abs(),
            "{found} is not {known}"
        ),
    }
}

#[test]
fn agrees_with_sixty_digit_answers() {
    for mut case in cases("prices.json") {
        let instance = case.as_object_mut().unwrap().remove("instance").unwrap();
        let curve =
            ["a", "b", "p0"].iter().filter_map(|name| Some(format!("{name}={}", instance.get(name)?)));
        let weights = instance
            .get("weights")
            .map_or("1,0,0".into(), |weights| weights.to_string().replace(['[', ']'], ""));
        let line = format!(
            "price --units {} --mean-usage {} --demand {}:{} --cost {} --weights {weights}",
            instance["units"],
            instance["mean_usage"],
            instance["kind"].as_str().unwrap(),
            Vec::from_iter(curve).join(","),
            instance["cost"].as_f64().unwrap_or(0.0),
        );
        assert_close(&json(&line), &case);
    }
}

#[test]
fn answers_in_plain_words() {
    let answers = ["", " --cost 6", " --cost 6 --weights 1,10,89", " --weights 0,0,1"].map(|more| {
        // The last line is at the level of rounding, which may differ between processors.
        run(&format!("price {FLEET}{more}"))
            .says(0, "")
            .stdout
            .split("The dynamic objective")
            .next()
            .unwrap()
            .to_owned()
    });
    insta::assert_snapshot!(answers.concat());
}

#[test]
fn a_closed_state_has_no_price_and_a_loss_has_no_ratio() {
    let answer = json(&format!("price {FLEET} --cost 6 --weights 1,10,89"));
    assert!(answer["dynamic"]["prices"][0].is_null() && answer["dynamic"]["rates"][0] == 0.0);
    assert!(
        number(&answer["dynamic"]["profit"]) < 0.0 && answer["best_static"]["ratios"]["profit"].is_null()
    );
    assert!(json(&format!("price {FLEET} --cost 6"))["best_static"]["ratios"]["objective"].is_null());
}

#[test]
fn bad_flags_name_their_cause() {
    for (old, new, cause) in [
        ("--units 3", "--units 0", "--units must be from 1 to 1000000"),
        ("--units 3", "--units 3 --cost -1", "--cost must not be negative"),
        ("--units 3", "--units 3 --weights 0,0,0", "must not all be zero"),
        ("--units 3", "--units 3 --weights 1,0", "expected three numbers"),
        ("--units 3", "--units 3 --plot chart.png", "ends in .svg"),
        ("usage 10", "usage nan", "--mean-usage must be a number"),
        ("a=1,", "", "a is missing"),
        ("a=1", "a=1,5", "write a decimal with a point"),
        ("a=1", "a=1,a=2", "a is given twice"),
        ("a=1", "a=0", "a must be above zero"),
        ("linear", "lineal", "expected linear:a=1,b=5"),
    ] {
        run(&format!("price {}", FLEET.replace(old, new))).says(2, cause);
    }
}

#[test]
fn plots_both_charts() {
    let folder = Folder::new();
    for flags in ["", " --cost 6", " --weights 0,1,0"] {
        folder.run(&format!("price {FLEET} --plot chart.svg{flags}")).says(0, "");
        let chart = folder.read("chart.svg");
        assert!(
            chart.contains("Price by free units")
                && chart.contains("Objective by price")
                && !chart.contains("NaN")
        );
    }
}

#[test]
fn reads_a_demand_table_as_people_save_it() {
    let price = |bytes: &[u8]| {
        Folder::with("t.csv", bytes).run("price --units 3 --mean-usage 10 --demand table:t.csv --format json")
    };
    let line = json("price --units 3 --mean-usage 10 --demand linear:a=0.002,b=5");
    for bytes in [
        b"price,rate\n0,5\n1250,2.5\n2500,0\n".to_vec(),
        b"Nachfrage f\xfcr 2026\r\n\r\nRATE;Price (EUR)\r\n0;2.500,00\r\n;\r\n2,5;1.250\r\n5;0\r\n".to_vec(),
        utf16("\u{feff}Price\tDemand\n$0\t5\n\"$2,500.00\"\t0", u16::to_be_bytes),
    ] {
        let answer = price(&bytes).says(0, "").json();
        ["dynamic", "best_static"]
            .iter()
            .for_each(|policy| assert_close(&answer[policy]["objective"], &line[policy]["objective"]));
    }
    price(b"price;rate\n0;5\n2.500;0\n").says(2, "line 3, column 1 (price): `2.500` is ambiguous");
    price(b"price,rate\n1,5\n2,6\n").says(2, "line 3, column 2 (rate): rate must not rise with the price");
    let kinked = Folder::with("t.csv", "price,rate\n1,10\n2,1\n10,0.8\n11,0\n");
    kinked.run("price --units 3 --mean-usage 1 --demand table:t.csv").says(0, "The guarantee does not apply");
}

/// The value at `z` of a polynomial as `derive` writes it.
fn derived_value(polynomial: &Value, z: &[f64]) -> f64 {
    let factor = |text: &str| match text
        .strip_prefix('z')
        .map(|power| power.split_once('^').unwrap_or((power, "1")))
    {
        Some((index, exponent)) => z[index.parse::<usize>().unwrap() - 1].powi(exponent.parse().unwrap()),
        None => text.parse().unwrap(),
    };
    polynomial.as_str().unwrap().split(" + ").map(|term| term.split('*').map(factor).product::<f64>()).sum()
}

#[test]
fn the_service_level_ratio_is_the_derived_one() {
    use oneprice_model::{Demand, Instance, Weights};
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    for units in 1..=6 {
        let derived = json(&format!("derive --units {units}"));
        for _ in 0..50 {
            let mut draw = || random.random_range(0.05..5.0);
            let instance =
                Instance::new(units, draw(), Demand::exponential(draw(), draw()).unwrap()).unwrap();
            let instance = instance.with_weights(Weights::new(draw(), draw(), draw()).unwrap());
            let solution = oneprice_solver::solve(&instance);
            let loads: Vec<_> =
                solution.dynamic.offers.iter().map(|offer| offer.rate() * instance.mean_usage()).collect();
            let z: Vec<f64> = (0..loads.len()).map(|first| loads[first..].iter().product()).collect();
            let ratio = solution.constructed_static.performance.service_level
                / solution.dynamic.performance.service_level;
            assert!(
                (ratio
                    - derived_value(&derived["numerator"], &z) / derived_value(&derived["denominator"], &z))
                .abs()
                    < 1e-11
            );
        }
    }
}

#[test]
fn the_simulation_agrees_with_the_formulas_where_it_should() {
    let widths_off = |flags: &str| {
        let run = json(&format!("simulate {FLEET} --customers 200000 {flags}"));
        let off = |name: &str| {
            let [mean, high] = ["mean", "high"].map(|part| number(&run["simulated"][name][part]));
            assert!(high > mean && high < 1.02 * mean);
            (mean - number(&run["formula"][name])).abs() / (high - mean)
        };
        ["profit", "market_share", "service_level"].map(off).into_iter().fold(0.0, f64::max)
    };
    // The steady state of a loss system depends on the usage time through its mean alone.
    for policy in ["dynamic", "constructed", "best"] {
        for usage in ["exponential", "fixed", "lognormal"] {
            assert!(widths_off(&format!("--policy {policy} --usage {usage}")) < 2.0, "{policy}, {usage}");
        }
    }
    let seeded =
        |seed: u32| json(&format!("simulate {FLEET} --customers 1000 --seed {seed}"))["simulated"].clone();
    assert!(seeded(1) == seeded(1) && seeded(1) != seeded(2));
    assert_eq!(json(&format!("simulate {FLEET} --cost 9"))["simulated"]["service_level"]["mean"], 1.0);
}

#[test]
fn the_tables_match_the_print_and_stay_above_the_guarantee() {
    let tables = json("tables");
    let (first, second) = (tables["table1"].as_array().unwrap(), tables["table2"].as_array().unwrap());
    assert_eq!((first.len(), second.len()), (27, 7));
    for row in first {
        assert!(
            ["constructed", "best"]
                .iter()
                .all(|price| (number(&row[price]) - number(&row["printed"][price])).abs() < 5e-4),
            "{row}"
        );
    }
    for row in second {
        assert!(
            ["objective", "profit", "market_share", "service_level"]
                .iter()
                .all(|name| (number(&row["guarantee"])..1.0).contains(&number(&row[name]))),
            "{row}"
        );
    }
    let worst = &second[1]["worst_instances"]["objective"];
    let weights = worst["weights"].to_string().replace(['[', ']'], "");
    let again = json(&format!(
        "price --units 3 --mean-usage {} --demand linear:a={},b={} --weights {weights}",
        worst["mean_usage"], worst["a"], worst["b"]
    ));
    assert_close(&again["constructed_static"]["ratios"]["objective"], &second[1]["objective"]);
    assert_ne!(
        json("tables --seed 2 --instances 5")["table1"],
        json("tables --seed 3 --instances 5")["table1"]
    );
}

#[test]
fn names_the_strongest_guarantee_whose_hypotheses_hold() {
    let folder = Folder::with("concave.csv", "price,rate\n1,10\n6,7\n8,1\n");
    folder.write("kinked.csv", "price,rate\n1,10\n2,1\n10,0.8\n11,0\n");
    let claims = json("verify")["claims"].as_array().unwrap().clone();
    for (units, market, id) in [
        (9, "linear:a=1,b=5", "linear-demand-bound"),
        (2, "linear:a=1,b=5", "two-units-linear-sharp"),
        (2, "linear:a=1,b=5 --weights 1,1,0", "concave-demand-bound"),
        (9, "exponential:a=1,b=5", "exponential-demand-bound"),
        (9, "logistic:a=1,b=5,p0=2", "logistic-demand-bound"),
        (9, "logistic:a=1,b=5,p0=2 --weights 1,1,0", "monotone-hazard-optimal"),
        (9, "table:concave.csv", "concave-demand-bound"),
        (9, "linear:a=1,b=5 --weights 9,0,1", "sharp-bound-optimal"),
        (9, "linear:a=1,b=5 --weights 0,1,0", "sharp-bound-optimal"),
        (1, "linear:a=1,b=5", "sharp-bound-optimal"),
        (5000, "linear:a=1,b=5", "sharp-bound-optimal"),
    ] {
        let answer = folder
            .run(&format!("price --format json --units {units} --mean-usage 1 --demand {market}"))
            .json();
        assert_eq!(answer["best_static_guarantee_claim"], id, "{units}, {market}");
        let claim = claims.iter().find(|claim| claim["id"] == id && claim["status"] == "proved").unwrap();
        let stated =
            claim["constant"].as_str().map_or(number(&answer["guarantee"]), |text| text.parse().unwrap());
        assert_eq!(answer["best_static_guarantee"], stated);
    }
    let kinked = folder.run("price --format json --units 9 --mean-usage 1 --demand table:kinked.csv").json();
    assert!(kinked["best_static_guarantee"].is_null() && kinked["best_static_guarantee_claim"].is_null());
}

#[test]
fn one_market_gives_three_columns_of_table_2() {
    for row in json("tables --instances 1")["table2"].as_array().unwrap() {
        let market = "--mean-usage 40 --demand linear:a=2,b=10 --weights 1,1.8543,11.5926";
        let ratios =
            &json(&format!("price --units {} {market}", row["units"]))["constructed_static"]["ratios"];
        for column in ["objective", "market_share", "service_level"] {
            assert!(
                (number(&ratios[column]) - number(&row["printed"][column])).abs() <= 1e-4,
                "{ratios} {row}"
            );
        }
    }
}
