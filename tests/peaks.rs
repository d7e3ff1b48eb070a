//! `price`, `size` and `simulate` with a profile, and `size` for customers who queue.

use crate::{Folder, assert_near, json, oneprice, strings};
use serde_json::Value;

const VANS: &str = "--units 5 --mean-usage 2 --demand linear:a=0.1,b=8 --cost 10";
const WEEK: &str = "length,factor,band\n5,0.5,weekdays\n2,3,weekend\n";

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn one_unit_earns_what_its_two_states_give_in_closed_form() {
    let folder = Folder::with("p.csv", "length,factor\n1,2\n3,0\n");
    let answer = folder.json("price --units 1 --mean-usage 1 --demand linear:a=1,b=3 --at 2 --profile p.csv");
    // The chance of being busy tends to 2/3 at the rate 3 for one unit of time, and then decays for three.
    let decay = (-3.0_f64).exp();
    let at_start = 2.0 / 3.0 * (1.0 - decay) * decay / (1.0 - decay * decay);
    let free = 1.0 / 3.0 + (2.0 / 3.0 - at_start) * (1.0 - decay) / 3.0;
    assert_near(&answer["at"]["served"], free, 1e-9);
    assert_near(&answer["at"]["profit"], 2.0 * 2.0 * free / 4.0, 1e-9);
    assert!(answer["by_band"].is_null());
}

#[test]
fn peaks_get_three_policies_and_no_guarantee() {
    let folder = Folder::with("p.csv", WEEK);
    let answer = folder.json(&format!("price {VANS} --profile p.csv --plot p.svg"));
    let [one, bands, dynamic] =
        ["best_static", "by_band", "dynamic"].map(|name| number(&answer[name]["profit"]));
    assert!(one < bands && bands < dynamic);
    assert!(
        number(&answer["by_band"]["prices"]["weekdays"]) < number(&answer["by_band"]["prices"]["weekend"])
    );
    assert!(number(&answer["best_static"]["served"]) < number(&answer["best_static"]["service_level"]));
    for field in ["guarantee", "best_static_guarantee", "best_static_guarantee_claim", "constructed_static"] {
        assert_eq!(answer.get(field), Some(&Value::Null));
    }
    assert!(folder.read("p.svg").contains("Share served over the cycle"));
    let text = folder.run(&format!("price {VANS} --profile p.csv"));
    text.says(0, "A second price would add")
        .says(0, "No guarantee applies")
        .says(0, "not to shift their times");
    let found = folder.json(&format!("price {VANS} --profile p.csv --bands 3"));
    assert_near(&found["by_band"]["profit"], bands, 1e-9);
    assert_eq!(found["by_band"]["hours"]["peak"], "5 to 7");
    assert_eq!(strings(&found["warning_codes"]), ["fewer_bands"]);
}

#[test]
fn a_flat_profile_gives_the_steady_answers() {
    let steady = json(&format!("price {VANS}"));
    for profile in ["length,factor,band\n4,2,a\n3,2,b\n", "length,factor,band\n0.1,2,a\n"] {
        let (folder, halved) = (Folder::with("p.csv", profile), "--demand linear:a=0.05,b=4 --profile p.csv");
        let flat = folder.json(&format!("price --units 5 --mean-usage 2 --cost 10 {halved}"));
        for field in ["best_static", "dynamic", "constructed_static", "guarantee", "best_static_guarantee"] {
            assert_eq!(flat[field], steady[field]);
        }
        assert_near(&flat["by_band"]["prices"]["a"], number(&steady["best_static"]["price"]), 1e-12);
        assert_eq!(
            folder.json(&format!("size --mean-usage 2 --unit-cost 9 {halved}")),
            json("size --mean-usage 2 --unit-cost 9 --demand linear:a=0.1,b=8")
        );
    }
}

#[test]
fn todays_sales_are_a_mean_over_the_cycle() {
    let folder = Folder::with("p.csv", WEEK);
    let today = |sales| {
        format!(
            "price --units 5 --mean-usage 2 --current price=50,sales={sales},elasticity=-1.5 --profile p.csv"
        )
    };
    assert_near(&folder.json(&today(1.7))["current"]["market_share"], 1.7, 1e-7);
    folder.write("p.csv", "length,factor\n50,0\n2,3\n");
    folder.run(&today(1.7)).says(2, "cannot carry these sales with this profile's peaks");
}

#[test]
fn a_fleet_is_sized_by_the_customers_served_and_not_by_the_time() {
    let folder = Folder::with("p.csv", WEEK);
    let sized = folder.json("size --mean-usage 2 --rate 3 --service-level 0.95 --profile p.csv");
    let smaller = &sized["nearby"][2];
    assert!(
        number(&sized["served"]) >= 0.95
            && number(&smaller["served"]) < 0.95
            && number(&smaller["service_level"]) > 0.95
    );
    let market = "--mean-usage 2 --demand linear:a=0.1,b=8 --profile p.csv";
    let best = folder.json(&format!("size {market} --unit-cost 9 --plot p.svg"));
    let priced = folder.json(&format!("price {market} --units {}", best["units"]));
    assert_near(
        &priced["best_static"]["profit"],
        number(&best["profit"]) + 9.0 * number(&best["units"]),
        1e-12,
    );
}

#[test]
fn the_cycle_is_shown_as_it_was_read() {
    let folder =
        Folder::with("p.csv", "from,to,factor (%),band\n06:00,10:00,250,peak\n10:00,06:00,50,rest\n");
    for command in [
        format!("price {VANS}"),
        format!("simulate {VANS} --customers 1e4"),
        "size --mean-usage 2 --rate 3 --service-level 0.9".into(),
    ] {
        let cycle =
            "The cycle of 2 periods lasts 24 hours, and the mean usage 2 hours. The mean factor is 0.833333.";
        folder.run(&format!("{command} --profile p.csv")).says(0, cycle);
    }
    let priced = folder.json(&format!("price {VANS} --profile p.csv"));
    assert_eq!(priced["by_band"]["hours"]["peak"], "06:00 to 10:00");
    assert_eq!(priced["periods"][1]["start"], 10.0);
}

#[test]
fn a_size_says_no_more_than_it_knows() {
    let folder = Folder::with("p.csv", WEEK);
    let size = |flags: &str| folder.run(&format!("size --mean-usage 2 --profile p.csv {flags}"));
    size("--demand linear:a=1,b=10 --cost 12 --service-level 0.9").says(0, "Do not sell");
    size("--rate 4 --service-level 0.9999999")
        .says(0, "fleet serves 99.99999% of")
        .says(0, "It serves 99.99999%");
    size("--rate 4 --service-level 0.999999999999").says(2, "at most 0.99999999");
}

#[test]
fn a_simulation_shows_what_other_usage_times_change() {
    let folder = Folder::with("p.csv", WEEK);
    for policy in ["best", "bands", "dynamic"] {
        let run = folder.json(&format!("simulate {VANS} --profile p.csv --policy {policy} --customers 1e5"));
        assert_near(&run["simulated"]["profit"]["mean"], number(&run["formula"]["profit"]), 0.01);
        assert_eq!(run["by_usage"][1]["usage"], "fixed");
        assert!(number(&run["by_usage"][1]["profit"]["high"]) < number(&run["formula"]["profit"]));
    }
}

#[test]
fn customers_who_queue_are_sized_by_erlang_c() {
    let line = "size --mean-usage 3 --rate 3.3333 --service-level 0.8 --within 0.3333";
    let sized = json(line);
    assert_eq!(sized["units"], 14);
    assert_near(&sized["waiting"], 0.1741, 1e-3);
    assert_near(&sized["mean_wait"], 0.1741 * 3.0 / 4.0, 1e-3);
    oneprice(&Vec::from_iter(line.split(' ')))
        .says(0, "No smaller fleet serves 80% of customers within 0.3333.");
}

#[test]
fn what_does_not_go_with_a_profile_or_a_queue_is_refused() {
    let folder = Folder::with("p.csv", WEEK);
    for (line, words) in [
        (format!("price {VANS} --profile p.csv --bands 13"), "--bands"),
        (format!("simulate {VANS} --profile p.csv --policy constructed"), "is for steady demand"),
        (format!("simulate {VANS} --policy bands"), "goes with --profile"),
        (
            "price --units 20000 --mean-usage 1 --demand linear:a=1,b=5 --profile p.csv".into(),
            "at most 10000 units",
        ),
        (
            "size --mean-usage 1 --rate 3 --service-level 0.9 --within 1 --profile p.csv".into(),
            "--within is for steady demand",
        ),
        (
            "size --mean-usage 1 --demand linear:a=1,b=5 --service-level 0.9 --within 1".into(),
            "--within goes with --rate",
        ),
        (
            "size --mean-usage 3 --rate 3 --service-level 0.9 --within 20s".into(),
            "convert it to the unit of the other figures",
        ),
    ] {
        folder.run(&line).says(2, words);
    }
    for (profile, words) in [
        ("length,factor\n1,1\n0,2\n", "line 3"),
        ("length,factor\n1,-1\n", "must not be negative"),
        ("length,factor\n1,0\n", "no customer ever comes"),
        ("length,factor,band\n1,1,a\n1,2,\n", "line 3"),
    ] {
        folder.write("p.csv", profile);
        folder.run(&format!("price {VANS} --profile p.csv")).says(2, words);
    }
}

#[test]
fn columns_name_the_headings_of_a_demand_table_and_of_a_profile() {
    let folder = Folder::with("ours.csv", "price,rate,length,factor\n0,5,1,2\n5,0,3,1\n");
    folder.write("own.csv", "fee,flow,span,level\n0,5,1,2\n5,0,3,1\n");
    let priced =
        |files: &str| folder.json(&format!("price --units 2 --mean-usage 1 {files}"))["best_static"].take();
    assert_eq!(
        priced(
            "--demand table:own.csv --profile own.csv --columns price=fee,rate=flow,length=span,factor=level"
        ),
        priced("--demand table:ours.csv --profile ours.csv")
    );
}
