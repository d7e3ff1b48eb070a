//! `price --current`, `size` and `classes`.

use crate::{Folder, assert_near, in_checkout, json, strings};

fn run(line: &str) -> crate::Run {
    Folder::new().run(line)
}

#[test]
fn todays_figures_give_the_curve_with_those_turned_away() {
    // One unit that is busy half the time turns half away. So the rate is 1, on the line 3 - p/5.
    let fleet = "price --units 1 --mean-usage 1 --current price=10,sales=0.5,elasticity=-2";
    let answer = json(&format!("{fleet} --curve linear --at 5"));
    assert_near(&answer["current"]["rate"], 1.0, 1e-12);
    assert_near(&answer["current"]["profit"], 5.0, 1e-12);
    assert_near(&answer["at"]["profit"], 10.0 / 3.0, 1e-12);
    let keys = |name: &str| Vec::from_iter(answer[name].as_object().unwrap().keys());
    assert!(keys("at") == keys("best_static") && keys("current") == keys("best_static"));
    assert_near(&json(&format!("{fleet} --at 5"))["at"]["rate"], std::f64::consts::E, 1e-12);
    let beyond = json(&format!("{fleet} --curve linear --at 99"));
    assert!(
        beyond["at"]["price"] == 99.0
            && beyond["at"]["profit"] == 0.0
            && beyond["warnings"] == serde_json::json!([])
    );
    run(&format!("{fleet} --cost 9"))
        .says(0, "Today's price of 10 makes a profit of 0.5")
        .says(0, "warning: The advice is");
    for (old, new, cause) in [
        ("0.5", "1", "would keep 1 busy on average"),
        ("-2", "2", "elasticity must be below zero"),
        (",sales=0.5", "", "sales is missing"),
        ("-2", "-2 --curve logistic", "a logistic curve has three"),
        ("-2", "-2 --demand linear:a=1,b=5", "cannot be used with"),
        ("-2", "-2 --at -1", "--at must not be negative"),
    ] {
        run(&fleet.replace(old, new)).says(2, cause);
    }
}

#[test]
fn a_price_by_time_earns_for_the_whole_usage() {
    let daily = "--units 1 --mean-usage 4 --demand linear:a=0.05,b=0.75 --cost 2 --per-time";
    // The unit is busy half the time, at 10 less 2.
    assert_near(&json(&format!("price {daily} --at 10"))["at"]["profit"], 4.0, 1e-12);
    let played = json(&format!("simulate {daily}"));
    assert_near(&played["simulated"]["profit"]["mean"], played["formula"]["profit"].as_f64().unwrap(), 0.01);
}

#[test]
fn warns_at_the_edge_of_a_table_and_only_there() {
    for (rows, words) in [
        ("10,9\n20,7\n30,6", "may lie beyond it"),
        ("30,9\n31,1\n32,0", "may lie below it"),
        ("10,9\n20,7\n30,0", ""),
    ] {
        let folder = Folder::with("t.csv", format!("price,rate\n{rows}"));
        for command in ["price --units 30", "size --unit-cost 0.1"] {
            let answer = folder.json(&format!("{command} --mean-usage 1 --demand table:t.csv"));
            let warnings = strings(&answer["warnings"]).concat();
            assert!(warnings.contains(words) && warnings.is_empty() == words.is_empty(), "{answer}");
        }
        folder
            .run("price --units 1 --mean-usage 1 --demand table:t.csv --at 5")
            .says(2, "--at 5 is outside the table");
    }
}

#[test]
fn sizes_a_fleet_for_a_service_level() {
    let answer = json("size --mean-usage 1 --rate 17 --service-level 0.99");
    assert!(answer["units"] == 27 && answer["price"].is_null() && answer["profit"].is_null());
    assert!(answer["nearby"][2]["units"] == 26 && answer["nearby"][2]["service_level"].as_f64() < Some(0.99));
    run("size --mean-usage 1 --rate 17 --service-level 99%").says(0, "Own 27 units.");
    run("size --mean-usage 1 --rate 17").says(2, "--rate needs --service-level");
    run("size --mean-usage 1 --rate 2e6 --service-level 0.9").says(2, "more than 1000000 units");
    run("size --mean-usage 1 --rate nan --service-level 0.9").says(2, "from 1e-30 to 1e30");
    run("size --mean-usage 0 --rate 1 --service-level 0.9").says(2, "--mean-usage must be above zero");
}

#[test]
fn sizes_a_fleet_for_profit_at_the_price_that_price_gives() {
    let (folder, market) = (Folder::new(), "--mean-usage 3 --demand exponential:a=0.02,b=12");
    let answer = folder.json(&format!("size {market} --unit-cost 9 --plot size.svg"));
    assert!(answer["units"] == 9 && folder.read("size.svg").contains("Profit by fleet size"));
    for size in answer["nearby"].as_array().unwrap() {
        let alone = &json(&format!("price {market} --units {}", size["units"]))["best_static"];
        assert_eq!(size["price"], alone["price"]);
        assert_near(
            &size["profit"],
            alone["profit"].as_f64().unwrap() - 9.0 * size["units"].as_f64().unwrap(),
            1e-12,
        );
        assert!(size["profit"].as_f64() <= answer["profit"].as_f64());
    }
    run(&format!("size {market} --unit-cost 9 --service-level 0.95"))
        .says(0, "Own 14 units")
        .says(0, "most profitable fleet has 9");
    run(&format!("size {market} --unit-cost 900")).says(0, "Own no units");
    run(&format!("size {market}")).says(2, "--unit-cost above zero");
    run("size --mean-usage 1 --unit-cost 1 --current price=9,sales=1,elasticity=-2")
        .says(2, "--units and --current");
    // One unit earns 10/2 and two earn 10*4/5, so at 4 each only the first pays.
    let fixed = json("size --mean-usage 1 --rate 1 --price 12 --cost 2 --unit-cost 4");
    assert!(fixed["units"] == 1 && fixed["profit"] == 1.0);
}

#[test]
fn two_equal_classes_are_one_with_twice_the_demand() {
    let header = "name,mean_usage,demand,a,b,cost";
    let folder =
        Folder::with("c.csv", format!("{header}\nA,2,linear,1,5,1\nB,2,linear,1,5,1\nDear,2,linear,1,5,9\n"));
    let answer = folder.json("classes c.csv --units 3 --plot classes.svg");
    let alone = json("price --units 3 --mean-usage 2 --demand linear:a=2,b=10 --cost 1");
    assert_near(&answer["classes"][1]["price"], alone["best_static"]["price"].as_f64().unwrap(), 1e-9);
    assert_near(&answer["profit"], alone["best_static"]["profit"].as_f64().unwrap(), 1e-12);
    assert!(answer["upper_bound"].as_f64() > alone["dynamic"]["profit"].as_f64());
    assert!(answer["classes"][2]["price"].is_null() && answer["classes"][2]["rate"] == 0.0);
    assert_eq!(json(&format!("explain {}", answer["guarantee_claim"].as_str().unwrap()))["status"], "proved");
    folder.write("c.csv", format!("{header}\nA,2,linear,1,5,1\nB,0,linear,1,5,1\n"));
    folder.run("classes c.csv --units 3").says(2, "line 3, column 2 (mean_usage)");
    folder.write("c.csv", std::fs::read(in_checkout("examples/classes.csv")).unwrap());
    insta::assert_snapshot!(folder.run("classes c.csv --units 8").says(0, "").stdout);
}

#[test]
fn a_mistyped_number_gets_a_spelling_that_works() {
    let fleet = "price --units 3 --mean-usage 10 --demand linear:a=1,b=5";
    assert_eq!(json(&fleet.replace('3', "3.0")), json(fleet));
    run(&fleet.replace("10", "10d")).says(2, "write 10 alone");
    run(&format!("{fleet} --cost 1,5")).says(2, "with a point, as 1.5");
    run("bound --units 2.5").says(2, "expected a whole number");
}
