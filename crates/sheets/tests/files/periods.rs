//! Logs of periods, and profiles.

use crate::*;
use oneprice_sheets::read_profile;

const WEEKS: &str = "week,price,sales\n1,60,21\n2,80,14\n3,100,9\n4,120,6";

fn sales(log: &str, options: LogOptions) -> Result<f64, String> {
    Ok(periods(&source(log), options)?.iter().map(|period| period.sales).sum())
}

#[test]
fn a_total_is_known_by_its_words_or_by_its_sum() {
    for last in [
        "Total 2025,90,49",
        "Gesamtergebnis,,50",
        "Итого:,90,50",
        "Sum of sales,360,50",
        "Kokku,90,50",
        ",90,50",
        "5,90,50",
        "Keskmine,90,12.5",
    ] {
        let log = format!("{WEEKS}\n{last}");
        assert_refused(sales(&log, in_hours()), "line 6, column 3 (sales)");
        assert_eq!(sales(&log, skipping()), Ok(50.0), "{last}");
    }
    let quarters = format!("{WEEKS}\nQ1,90,50\n5,60,20\n6,80,15\n7,100,5\nQ2,80,40\nYear,85,90");
    assert_eq!(sales(&quarters, skipping()), Ok(90.0));
    assert_eq!(sales(&WEEKS.replace("\n1,", "\nKokku,90,50\n1,"), skipping()), Ok(50.0));
    assert_eq!(sales("price,sales\n60,21\n80,14\n100,9\n80,44", skipping()), Ok(44.0));
    assert_refused(read(&source("id,start,end\na,1,2\nb,3,4\nTotal,4,6"), in_hours()), "sums up others");
}

#[test]
fn a_period_that_only_resembles_a_total_is_kept() {
    assert_eq!(sales(&format!("{WEEKS}\n5,30,50"), in_hours()), Ok(100.0));
    assert_eq!(sales(&format!("{WEEKS}\nEaster,90,12"), in_hours()), Ok(62.0));
    assert_eq!(sales("price,sales\n10,50\n20,30\n30,15\n40,5", in_hours()), Ok(100.0));
    assert_eq!(sales("product,price,sales\nTotal Gym,10,5\nTotal Gym,20,3", in_hours()), Ok(8.0));
}

#[test]
fn counts_with_no_price_last_from_one_time_to_the_next() {
    let log =
        "DateTime,Calls\n2024-03-04 07:00,90\n2024-03-04 07:15,104\n2024-03-04 07:30,97\n2024-03-05 07:00,80";
    let read = periods(&source(log), in_hours()).unwrap();
    assert!(read.len() == 4 && read.iter().all(|period| (period.length, period.price) == (0.25, 0.0)));
    assert_refused(
        periods(&source(format!("{log}\n2024-03-05 07:00,3")), in_hours()),
        "another row has the same time",
    );
    // With prices, a row is one unit of time, and `days` is no stay.
    assert_eq!(
        periods(&source("start,days,price,sales\n2024-03-04,7,10,5"), in_hours()).unwrap()[0].length,
        1.0
    );
}

#[test]
fn a_profile_has_lengths_factors_and_perhaps_bands() {
    let (day, notices) =
        read_profile(&source("Length (h);Factor;Band\n7,5;20%;Night\n4;3;Peak\n12,5;1;night")).unwrap();
    assert_eq!(
        Vec::from_iter(day.periods().iter().map(|period| (period.length, period.factor))),
        [(7.5, 0.2), (4.0, 3.0), (12.5, 1.0)]
    );
    assert_eq!((day.band_names(), day.bands()), (&["Night", "Peak"].map(String::from)[..], &[0, 1, 0][..]));
    assert_eq!(codes(&notices), ["profile_time_unit", "names_merged"]);
    assert_eq!(read_profile(&source("length,factor,band\n1,2,\n3,0,")).unwrap().0.band_names().len(), 1);
    for (rows, cause) in [
        ("1,1,a\n0,1,a", "line 3, column 1 (length)"),
        ("1,-1,a", "line 2, column 2 (factor)"),
        ("1,1,a\n1,2,", "line 3, column 3 (band)"),
        ("8,1,a\n16,2,b\n24,1.5,Total", "sums up others"),
        ("1,0,a", "no factor above zero"),
    ] {
        assert_refused(read_profile(&source(format!("length,factor,band\n{rows}"))), cause);
    }
}

#[test]
fn counts_and_rentals_are_not_taken_for_each_other() {
    let intervals = source("from,to,calls\n0,2,30\n2,4,45\n4,6,20");
    assert_eq!(
        periods(&intervals, in_hours()).unwrap()[1],
        Period { price: 0.0, sales: 45.0, length: 2.0, available: None }
    );
    assert_refused(read(&intervals, in_hours()), "each row is an interval with a count of `calls`");
    let unnamed_end = source("start,Back,customers\n2024-03-04,2024-03-06,2\n2024-03-05,2024-03-06,1");
    assert_refused(periods(&unnamed_end, in_hours()), "give --columns \"end=Back\"");
}
