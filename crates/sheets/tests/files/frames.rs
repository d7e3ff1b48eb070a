//! Columns in memory.

use crate::*;
use oneprice_sheets::{Series, Values};

const HOUR: i64 = 3_600_000_000;
/// 2024-03-04.
const DAY: i32 = 19_786;

fn frame<const N: usize>(columns: [(&str, Values); N]) -> Source {
    Source::new(
        Data::frame("frame", columns.map(|(heading, values)| Series::new(heading, values)).into()).unwrap(),
    )
}

/// So many hours into 2024-03-04.
fn stamps(hours: [i64; 2], offsets: Option<Vec<i32>>) -> Values {
    Values::Timestamps { micros: hours.map(|hours| (i64::from(DAY) * 24 + hours) * HOUR).into(), offsets }
}

#[test]
fn each_type_of_time_gives_the_log_that_its_text_gives() {
    let text = rentals("start,end\n2024-03-04 09:00,2024-03-04 11:00\n2024-03-05 23:00,2024-03-06 02:00").log;
    assert_eq!(
        (text.calendar.origin, text.calendar.day, text.rentals[1].start),
        (Some(DAY.into()), Some(24.0), 47.0)
    );
    let times = |hours: [i64; 2]| hours.map(|hours| hours * HOUR).to_vec();
    for source in [
        frame([("start", stamps([9, 47], None)), ("end", stamps([11, 50], None))]),
        frame([
            ("start", stamps([14, 52], Some(vec![-18_000]))),
            ("end", stamps([16, 55], Some(vec![-18_000, -14_400]))),
        ]),
        frame([("start", stamps([9, 47], None)), ("duration", Values::Durations(times([2, 3])))]),
        frame([("start", stamps([9, 47], None)), ("duration (min)", Values::Integers(vec![120, 180]))]),
        frame([
            ("date", Values::Dates(vec![DAY, DAY + 1])),
            ("start", Values::Times(times([9, 23]))),
            ("end", Values::Times(times([11, 2]))),
        ]),
        frame([
            ("start", Values::text(["2024-03-04 9:00", "5 Mar 2024 11 pm"])),
            ("end", stamps([11, 50], None)),
        ]),
    ] {
        let log = read(&source, in_hours()).unwrap().log;
        assert_eq!((log.rentals, log.calendar, log.lines), (text.rentals.clone(), text.calendar, vec![1, 2]));
    }
}

#[test]
fn a_missing_end_is_still_out_and_a_missing_start_is_refused() {
    let gaps = [
        Series::new("end", Values::Numbers(vec![2.0, f64::NAN])),
        Series::new("end", Values::Integers(vec![2, 0])).with_missing(vec![false, true]),
        Series::new("duration", Values::Durations(vec![2 * HOUR, i64::MIN])),
    ];
    for gap in gaps {
        let data =
            Data::frame("frame", vec![Series::new("start", Values::Integers(vec![0, 1])), gap]).unwrap();
        assert_eq!(stays(&read(&Source::new(data), in_hours()).unwrap()), [2.0, f64::INFINITY]);
    }
    let gap =
        frame([("start", Values::Numbers(vec![0.0, f64::NAN])), ("end", Values::Numbers(vec![1.0, 2.0]))]);
    assert_refused(read(&gap, in_hours()), "frame: row 2, column 1 (start): start is missing");
    let flags = frame([("start", Values::Integers(vec![0])), ("end", Values::Booleans(vec![true]))]);
    assert_refused(read(&flags, in_hours()), "`TRUE` is not a number");
}

#[test]
fn columns_that_do_not_fit_together_are_refused() {
    let beside_two = |values| {
        Data::frame("frame", vec![Series::new("a", Values::Integers(vec![1, 2])), Series::new("b", values)])
    };
    assert_refused(beside_two(Values::Numbers(vec![1.0])), "column `b`: its length");
    assert_refused(beside_two(Values::Text { text: "é".into(), ends: vec![1, 2] }), "do not divide its text");
    assert_refused(
        beside_two(Values::Categories { names: vec!["x".into()], codes: vec![0, 1] }),
        "a code has no name",
    );
    assert_refused(beside_two(stamps([1, 2], Some(Vec::new()))), "an offset");
    assert!(beside_two(Values::text(["é", ""])).is_ok());
}

#[test]
fn a_priced_catalogue_keeps_its_types() {
    let kept = [
        ("name", Values::text(["007", "NA"])),
        ("units", Values::Integers(vec![1, 0])),
        ("mean_usage", Values::Numbers(vec![1e-12; 2])),
        ("demand", Values::text(["linear"; 2])),
        ("a", Values::Numbers(vec![1.0; 2])),
        ("b", Values::Numbers(vec![50.0; 2])),
        ("bought", stamps([1, 2], Some(vec![3600, 7200]))),
        ("new", Values::Booleans(vec![true, false])),
        ("turnaround", Values::Durations(vec![HOUR, 30 * HOUR])),
    ];
    let columns = priced(&frame(kept.clone())).columns;
    for (column, (heading, values)) in columns.iter().zip(&kept) {
        assert_eq!((&*column.heading, &column.values, column.is_missing(1)), (*heading, values, false));
    }
    let best = &columns[kept.len()];
    assert!(matches!(&best.values, Values::Numbers(prices) if (prices[0] - 25.0).abs() < 1e-6));
    assert_eq!((&*best.heading, &best.missing[..]), ("best_price", &[false, true][..]));
    let of_text = priced(&source(format!("{PRODUCT_HEADER},code\nVan,{IDLE},\"$1,000\",007"))).columns;
    assert_eq!(
        [&of_text[6].values, &of_text[7].values],
        [&Values::Numbers(vec![1000.0]), &Values::text(["007"])]
    );
}
