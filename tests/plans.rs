//! `plan`, and what `fit` shares with it, as a user meets them.

use crate::{Folder, assert_near, in_checkout, strings};
use serde_json::Value;

/// The time so many hours into March 2024, whose 4th is a Monday.
fn time(hours: f64) -> String {
    let minutes = (hours * 60.0).round() as u32;
    format!("2024-03-{:02} {:02}:{:02}", 1 + minutes / 1440, minutes / 60 % 24, minutes % 60)
}

/// From each rental's start and stay in hours, and its last cell.
fn log(last: &str, rentals: impl IntoIterator<Item = (f64, f64, String)>) -> Folder {
    let rows = rentals
        .into_iter()
        .map(|(start, stay, cell)| format!("{},{},{cell}\n", time(start), time(start + stay)));
    Folder::with("log.csv", format!("start,end,{last}\n{}", String::from_iter(rows)))
}

/// Each day for `days`, `count` customers come between 9 and 10 and stay three hours.
fn mornings(days: u32, count: u32, cell: &str) -> impl Iterator<Item = (f64, f64, String)> {
    (0..days * count).map(move |index| {
        (f64::from(24 * (index / count) + 9) + f64::from(index % count) / 12.0, 3.0, cell.into())
    })
}

fn example() -> Folder {
    Folder::with("log.csv", std::fs::read(in_checkout("examples/rentals.csv")).unwrap())
}

fn first_line(folder: &Folder, line: &str) -> String {
    folder.run(line).says(0, "").stdout.lines().next().unwrap().into()
}

fn only(folder: &Folder, flags: &str) -> Value {
    folder.json(format!("plan log.csv {flags}").trim())["groups"][0].take()
}

#[test]
fn the_example_gets_the_fleet_and_the_price_of_its_own_curve() {
    let truth = crate::json("size --mean-usage 3 --demand exponential:a=0.02,b=12 --cost 10 --unit-cost 9");
    let found = only(&example(), "--units 6 --cost 10 --unit-cost 9");
    let [low, high, best] =
        [&found["price"]["low"], &found["price"]["high"], &truth["price"]].map(|own| own.as_f64().unwrap());
    assert!((low..high).contains(&best), "{}", found["price"]);
    let [low, high, best] =
        [&found["units_low"], &found["units_high"], &truth["units"]].map(|own| own.as_u64().unwrap());
    assert!((low..=high).contains(&best));
    let row = &found["sizes"][found["units"].as_u64().unwrap() as usize - 1];
    assert!(
        row["units"] == found["units"]
            && row["served"] == found["served"]
            && row["profit"] == found["profit"]
    );
}

#[test]
fn a_morning_peak_needs_a_unit_for_each_customer() {
    let folder = log("note", mornings(8, 6, ""));
    let found = only(&folder, "--units 9 --service-level 0.95");
    assert!(
        found["units"] == 6
            && found["served"] == 1.0
            && found["price"].is_null()
            && found["profit"].is_null()
    );
    assert_near(&found["sizes"][2]["served"], 0.5, 1e-12);
    assert!(first_line(&folder, "fit log.csv --units 9").starts_with("Demand is not steady"));
    let fit = folder.run("fit log.csv --units 9");
    assert!(!fit.says(0, "oneprice plan log.csv --units 9 --service-level 0.95").stdout.contains("--rate"));
    // Each of six customers pays 5 a day, and a unit serves one of them.
    assert!(only(&folder, "--units 9 --unit-cost 4")["units"].is_null());
    assert_near(&only(&folder, "--units 9 --unit-cost 4 --price 5")["profit"], 6.0, 1e-12);
    assert_eq!(only(&folder, "--units 9 --unit-cost 6 --price 5")["units"], 0);
    // The sixth comes 25 minutes after the first, whose unit is back 155 minutes later.
    for (patience, units) in [("155min", 5), ("2.5h", 6), ("0.108", 5)] {
        assert_eq!(
            only(&folder, &format!("--units 9 --service-level 0.95 --patience {patience}"))["units"],
            units
        );
    }
}

#[test]
fn sites_are_planned_apart_and_never_pooled_in_silence() {
    let evenings = mornings(8, 3, "<b>South").map(|(start, stay, site)| (start + 8.0, stay, site));
    let folder = log("site", mornings(8, 4, "North").chain(evenings).chain([(40.0, 1.0, "East".into())]));
    let flags = "--units 9 --service-level 0.95";
    let groups = folder.json(&format!("plan log.csv {flags} --by site --out plan.html"))["groups"].take();
    let units = groups
        .as_array()
        .unwrap()
        .iter()
        .map(|own| (own["name"].as_str().unwrap(), own["units"].as_u64().unwrap()));
    assert_eq!(Vec::from_iter(units), [("North", 4), ("<b>South", 3), ("East", 1)]);
    assert!(folder.read("plan.html").contains("&lt;b&gt;South") && !folder.read("plan.html").contains("<b>"));
    assert_eq!(only(&folder, &format!("{flags} --where site=North"))["sizes"], groups[0]["sizes"]);
    assert_eq!(only(&folder, &format!("{flags} --from 2024-03-03 --to 2024-03-04"))["rentals"], 14);
    assert!(strings(&only(&folder, flags)["warning_codes"]).contains(&"pooled_sites"));
    folder.run(&format!("plan log.csv {flags}")).says(0, "takes at least 8 units");
    for changed in ["--growth 0.5", "--patience 8h"] {
        folder.run(&format!("plan log.csv {flags} {changed}")).says(0, "that fleet is no guide");
    }
    assert!(
        first_line(&folder, &format!("plan log.csv {flags}"))
            .starts_with("If any unit can serve any of the 3 sites")
    );
    assert!(first_line(&folder, "fit log.csv --units 9").contains("pool 3 sites"));
}

#[test]
fn a_row_that_was_never_closed_leaves_the_usage_alone() {
    let folder = log("note", mornings(30, 1, ""));
    folder.write("log.csv", folder.read("log.csv").replace("2024-03-03 12:00", ""));
    let (plan, fit) = (only(&folder, "--units 2 --service-level 0.95"), folder.json("fit log.csv --units 2"));
    for answer in [&plan, &fit] {
        assert_near(&answer["mean_usage"], 0.125, 1e-9);
        assert!(strings(&answer["warnings"]).concat().contains("no end for 1 rental (line 4)"));
    }
    assert!(
        first_line(&folder, "plan log.csv --units 2 --service-level 0.95")
            .starts_with("If the 1 rental with no end")
    );
}

#[test]
fn neither_command_prices_what_the_log_cannot_show() {
    let by_customer =
        log("price", (0..90).map(|index| (f64::from(index) * 7.3, 2.0, (50 + index * 37 % 41).to_string())));
    let once = log(
        "price",
        (0..90).map(|index| {
            if index < 60 {
                (f64::from(index) * 5.1, 4.0, "2".into())
            } else {
                (f64::from(index - 30) * 10.3, 1.0, "4".into())
            }
        }),
    );
    for (folder, code) in [(&by_customer, "price_by_rental"), (&once, "few_price_changes")] {
        for answer in [only(folder, "--units 3 --per-time"), folder.json("fit log.csv --units 3 --per-time")]
        {
            assert!(
                answer["price"].is_null() && strings(&answer["warning_codes"]).contains(&code),
                "{answer}"
            );
            assert!(strings(&answer["warnings"]).concat().contains("drawn by lot each week"));
            assert_eq!(
                strings(&answer["warning_codes"]).contains(&"stays_shorten"),
                code == "few_price_changes"
            );
        }
    }
    // With units to spare, the best price on an exponential curve is the cost plus the price over the elasticity.
    let assumed = only(&by_customer, "--units 30 --price 60 --elasticity -1.5 --cost 10");
    assert_near(&assumed["price"]["best"], 50.0, 1e-3);
}

#[test]
fn a_queue_is_no_flood_of_customers() {
    let folder = log(
        "note",
        (0..60).map(|index| (f64::from(index) + f64::from(index / 12) * 0.4, 1.0, String::new())),
    );
    assert!(first_line(&folder, "fit log.csv --units 1").starts_with("Customers wait in a queue"));
    assert_near(&folder.json("fit log.csv --units 1 --time-unit hour")["rate"], 0.97, 0.01);
    let plan = only(&folder, "--units 1 --service-level 0.95");
    assert!(
        strings(&plan["warning_codes"]).contains(&"queue")
            && (2..=4).contains(&plan["units"].as_u64().unwrap()),
        "{plan}"
    );
}

#[test]
fn a_fleet_that_was_hardly_ever_free_gets_no_confident_answer() {
    // The units go out within minutes of 9, each at a different time from day to day, and are kept until night.
    let rentals = (0..120).map(|index| {
        (
            f64::from(24 * (index / 4) + 9) + f64::from(index % 4 * 7 + index * 5 % 7) / 60.0,
            12.0,
            String::new(),
        )
    });
    let folder = log("note", rentals);
    assert!(
        first_line(&folder, "plan log.csv --units 4 --service-level 0.95")
            .starts_with("The log cannot say how many")
    );
    assert!(only(&folder, "--units 4 --service-level 0.95")["units_high"].is_null());
}

#[test]
fn the_page_and_the_profile_replace_only_their_own_kind() {
    let (folder, plan) = (example(), "plan log.csv --units 6 --cost 10");
    let line = format!("{plan} --out plan.html --write-profile week.csv");
    folder.run(&line).says(0, "");
    let text = folder.run(&line).says(0, "--profile week.csv").stdout.clone();
    for part in
        ["Customers served", "Profit per day", "by hour of the week", "Doubts", text.lines().next().unwrap()]
    {
        assert!(folder.read("plan.html").contains(part), "{part}");
    }
    let priced = folder.json(text.lines().last().unwrap().trim().strip_prefix("oneprice ").unwrap());
    assert_near(
        &priced["best_static"]["price"],
        only(&folder, "--units 6 --cost 10")["price"]["best"].as_f64().unwrap(),
        0.05,
    );
    folder.run(&format!("{plan} --out log.csv")).says(2, "this is an input");
    folder.run(&format!("{plan} --out week.csv")).says(2, "not a plan");
    folder.write("week.csv", folder.read("week.csv") + "1,1\n");
    folder.run(&line).says(2, "not a profile");
}

#[test]
fn a_written_profile_keeps_its_unit_and_says_what_its_command_leaves_out() {
    let folder = example();
    for (flags, unit, cycle, advice) in [
        ("--time-unit day", "days", "lasts 7 days", "To price it:"),
        ("--time-unit hour", "hours", "lasts 168 hours", "To price it:"),
        ("--time-unit month", "months", "lasts 0.2299", "To price it:"),
        ("--patience 1h", "days", "lasts 7 days", "To price it, for customers who do not wait at all:"),
    ] {
        let plan = folder.run(&format!("plan log.csv --units 6 --cost 10 --write-profile week.csv {flags}"));
        let command = plan.says(0, advice).stdout.lines().last().unwrap().trim();
        assert!(folder.read("week.csv").starts_with(&format!("length ({unit}),factor,")));
        folder.run(command.strip_prefix("oneprice ").unwrap()).says(0, cycle);
    }
}

#[test]
fn bad_flags_are_refused_by_name() {
    let folder = log("note", mornings(3, 2, ""));
    for (flags, cause) in [
        ("--elasticity 1.4", "--elasticity must be from"),
        ("--elasticity -1.4", "needs --price"),
        ("--growth 0", "--growth must be a factor"),
        ("--patience soon", "--patience: expected a time"),
        ("--patience -1", "--patience must be"),
        ("--unit-cost 0", "--unit-cost must be above zero"),
        ("--where site", "expected a heading"),
        ("--write-profile week.csv", "must cover a whole week"),
    ] {
        folder.run(&format!("plan log.csv {flags}")).says(2, cause);
    }
}

#[test]
fn a_quantity_is_counted_and_is_no_repeated_row() {
    let rows: String = (0..200).map(|day| format!("{day},{day}.5,3\n")).collect();
    let folder = Folder::with("log.csv", format!("start,end,quantity\n{rows}"));
    let text = folder.run("plan log.csv --units 9 --service-level 0.95").says(0, "3 units").stdout.clone();
    assert!(!text.contains("repeated"), "{text}");
}
