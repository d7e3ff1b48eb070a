//! `fit`, on logs as people save them.

use crate::{Folder, Run, assert_near, in_checkout, json, strings};

fn fit(log: &str, flags: &str) -> Run {
    Folder::with("log.csv", log).run(format!("fit log.csv --units 1 --format json {flags}").trim())
}

#[test]
fn the_example_gives_a_price_that_price_agrees_with() {
    let folder = Folder::with("log.csv", std::fs::read(in_checkout("examples/rentals.csv")).unwrap());
    // The log is drawn from this curve.
    let truth = json("price --units 6 --mean-usage 3 --demand exponential:a=0.02,b=12 --cost 10 --per-time");
    for curve in ["exponential", "linear", "logistic"] {
        let fit = folder
            .json(&format!("fit log.csv --units 6 --cost 10 --per-time --curve {curve} --plot fit.svg"));
        let (usage, demand) = (&fit["mean_usage"], fit["demand"].as_str().unwrap());
        let again =
            json(&format!("price --units 6 --mean-usage {usage} --demand {demand} --cost 10 --per-time"));
        assert_near(&again["best_static"]["price"], fit["price"]["best"].as_f64().unwrap(), 1e-12);
        let [low, high] = ["low", "high"].map(|end| fit["price"][end].as_f64().unwrap());
        assert!((low - 1.0..high + 1.0).contains(&truth["best_static"]["price"].as_f64().unwrap()), "{fit}");
        assert!(demand.starts_with(curve) && folder.read("fit.svg").contains("95% interval"));
    }
    insta::assert_snapshot!(folder.run("fit log.csv --units 6 --cost 10").says(0, "").stdout);
}

#[test]
fn reads_the_same_rentals_however_they_are_written() {
    // One unit is out for 36 hours, free for 12, and out for 12 more.
    for (log, flags) in [
        ("start,end\n2024-03-12 00:00,2024-03-13 12:00\n2024-03-14,2024-03-14T12:00:00", ""),
        ("Ended At;Started At\n14.03.2024 12:00;14.03.2024 00:00\n13.03.2024 12:00;12.03.2024 00:00", ""),
        ("StartTime,EndTime\n3/12/24 12:00 AM,3/13/24 12:00 PM\n3/14/24 12:00 AM,3/14/24 12:00 PM", ""),
        ("start,end\n01/03/2024,02/03/2024 12:00\n03/03/2024,03/03/2024 12:00", "--dates day-first"),
        ("start,end\n2024-03-30T00:00+01:00,2024-03-31T13:00+02:00\n2024-03-31T23:00Z,2024-04-01T11:00Z", ""),
        (
            "Start Date,Start Time,End Date,End Time\n12-Mar-24,0:00,13-Mar-24,12:00\n14-Mar-24,0:00,14-Mar-24,12:00",
            "",
        ),
        ("Out,In\n1710201600,1710331200\n1710374400,1710417600", "--columns start=Out,end=in"),
        ("start,end\n202403120000,202403131200\n202403140000,202403141200", ""),
        ("start,Duration (min)\n2024-03-12,2160\n2024-03-14,720", ""),
        ("start,duration\n2024-03-12,36:00:00\n2024-03-14,12:00:00", ""),
        ("start (h),end (h)\n0,36\n48,60", "--time-unit day"),
        ("start,end\n0,1.5\n2,2.5", ""),
        ("start,end\n0,1.5\nTotal,\n2,2.5", "--skip-bad-rows"),
    ] {
        let fit = fit(log, flags).says(0, "").json();
        for (name, value) in [("mean_usage", 1.0), ("rate", 2.0), ("load", 2.0), ("service_level", 0.25)] {
            assert_near(&fit[name], value, 1e-9);
        }
        assert!(
            fit["demand"].is_null()
                && fit["price"].is_null()
                && strings(&fit["warnings"])[0].contains("no prices")
        );
    }
    let overnight = fit("date,start,end\n2024-03-12,23:00,1:00\n2024-03-13,9:00,13:00", "--time-unit hours");
    assert_near(&overnight.json()["mean_usage"], 3.0, 1e-9);
}

#[test]
fn refuses_a_log_by_line_and_cause() {
    for (rows, cause) in [
        (
            "01/03/2024,02/03/2024,5\n03/03/2024,04/03/2024,5",
            "line 2, column 1 (start): `01/03/2024` is ambiguous",
        ),
        ("24-03-13,24-03-14,5\n24-03-15,24-03-16,5", "--dates day-first or --dates year-first"),
        (
            "13/03/2024,14/03/2024,5\n03/15/2024,03/16/2024,5",
            "two orders: line 3, column 1 (start): `03/15/2024` is not day-first",
        ),
        ("2024-02-01,2024-02-30,5", "line 2, column 2 (end): `2024-02-30` is not a date"),
        ("2024-02-03,2024-02-01,5", "is before the start"),
        ("2024-02-01 8:00Z,2024-02-01 9:00,5", "has no time zone"),
        ("8:00,9:00,5", "has no date"),
        ("1,2,5\n3,4,\n5,6,-1", "line 3, column 3 (price): price is missing. 2 of 3 rows cannot be read"),
        ("1,2,5\n3,4,1,200", "more cells than the header"),
        ("1,2,5", "two times or more"),
        ("1,1,5\n2,2,5", "no usage time"),
        ("", "this has 0"),
    ] {
        fit(&format!("start,end,price\n{rows}"), "").says(2, cause);
    }
    fit("out,in\n1,2", "").says(2, "--columns start=Heading");
    fit("start,end\n1,2", "--columns price=Fare").says(2, "no column Fare");
    fit("start,end\n1,2", "--columns begin=Out").says(2, "`begin` is not one of start");
    fit("start,duration\n2024-03-12,90", "").says(2, "it has no unit");
    fit("start,end,price per hour\n2024-03-12,2024-03-13,1", "--per-time").says(2, "give --time-unit hour");
    fit("price,sales\n1,2", "").says(2, "needs --mean-usage");
    fit("price,sales,available\n1,2,80", "--mean-usage 1").says(2, "from 0 to 1");
    fit("price,sales,available\n1,2,0", "--mean-usage 1").says(2, "there were sales");
}

#[test]
fn a_log_of_periods_counts_only_the_time_in_stock() {
    // The rates are 80 and 40, on the line 120 - 4 p.
    let log = "price,sales,length (weeks),available\n10,280,1,50%\n20,560,2,1\n";
    let fit = Folder::with("log.csv", log)
        .json("fit log.csv --units 90 --mean-usage 1 --curve linear --time-unit day");
    assert_eq!(fit["demand"], "linear:a=4,b=120");
}

#[test]
fn says_in_words_what_the_log_cannot_show() {
    for (rows, words) in [
        ("10,50\n10,60", "never varied"),
        ("10,50\n20,90", "Sales rise with the price"),
        ("10,900\n11,800", "outside the prices seen"),
        ("10,900\n10,300\n20,100\n20,400", "scatter more than chance"),
    ] {
        let fit = fit(&format!("price,sales\n{rows}"), "--mean-usage 1e-6").says(0, "").json();
        assert!(strings(&fit["warnings"]).concat().contains(words), "{fit}");
    }
    fit("start,end\n0,5\n1,2\n6,7", "").says(0, "More rentals overlap than there are units: 2 at once");
    fit("start,end,fare\n0,5,1\n6,7,2", "").notes("`fare` is not read: did you mean `price`?");
}

#[test]
fn a_row_of_totals_is_no_period() {
    let log = |last: &str| format!("week,price,sales\n1,10,90\n2,20,60\n{last},30,150");
    fit(&log("Grand Total"), "--mean-usage 1e-6")
        .says(2, "line 4, column 3 (sales): `Grand Total` marks a row");
    fit(&log("Total:"), "--mean-usage 1e-6 --skip-bad-rows").says(0, "\"rentals\": 150.0");
    fit(&log("Summer"), "--mean-usage 1e-6").says(0, "\"rentals\": 300.0");
}

#[test]
fn says_where_bare_numbers_may_be_a_spreadsheets_dates() {
    let log = "start,end\n45663.25,45663.75\n45665,45665.5";
    fit(log, "--time-unit hour").notes("if so, give --time-unit day");
    assert_eq!(fit(log, "--time-unit day").says(0, "\"mean_usage\": 0.5").stderr, "");
}
