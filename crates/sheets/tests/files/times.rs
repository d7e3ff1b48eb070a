//! Second starts and ends, zones in headings, and times of day with no colon.

use crate::*;

const ROW: &str = "2025-01-06 09:00,2025-01-07 09:00";

#[test]
fn a_second_start_or_end_that_disagrees_must_be_chosen() {
    for (name, heading, hours) in [
        ("end", "Actual return", 2.0),
        ("end", "Returned", 2.0),
        ("end", "actualEndTime", 2.0),
        ("end", "Brought back", 2.0),
        ("start", "Picked up at", 22.0),
        ("start", "Start actual", 22.0),
    ] {
        let log = format!("start,end,{heading}\n{ROW},2025-01-06 11:00");
        assert_refused(read(&source(&log), in_hours()), &format!("--columns \"{name}={heading}\""));
        for (chosen, hours) in [(heading, hours), (name, 24.0)] {
            assert_eq!(stays(&read(&with_columns(&log, &[(name, chosen)]), in_hours()).unwrap()), [hours]);
        }
    }
    for log in [
        "start,duration,Actual return\n2025-01-06 09:00,24,2025-01-06 11:00",
        "start,duration,Actual duration\n2025-01-06 09:00,24,2",
        "start,end,actual_end\n0,24,2",
    ] {
        assert_refused(read(&source(log), in_hours()), "which disagree");
    }
}

#[test]
fn a_planned_or_repeated_time_is_passed_over() {
    for (heading, cell) in [
        ("Due back", "2025-01-06 11:00"),
        ("Scheduled start", "2025-01-06 08:00"),
        ("Created", "2025-01-01 08:00"),
        ("Returned", "2025-01-07 09:00:20"),
        ("End date", "2025-01-07"),
        ("End time", "09:00"),
        ("End UTC", "2025-01-07 08:00"),
        ("End station", "7"),
    ] {
        assert_eq!(stays(&rentals(format!("start,end,{heading}\n{ROW},{cell}"))), [24.0], "{heading}");
    }
}

#[test]
fn headings_in_two_zones_are_refused() {
    for header in [
        "Start (UTC),End (local)",
        "start_local,endUtc",
        "Start (UTC+1),End (UTC-1)",
        "Start (CET),End (GMT)",
    ] {
        assert_refused(read(&source(format!("{header}\n{ROW}")), in_hours()), "different time zones");
    }
    for header in ["Start (UTC),End (GMT)", "Start (local time),End (local)", "Start (UTC),End"] {
        assert_eq!(stays(&rentals(format!("{header}\n{ROW}"))), [24.0]);
    }
    assert_eq!(stays(&rentals("Start (UTC),End (local)\n2025-01-06 09:00Z,2025-01-06 12:00+01:00")), [2.0]);
}

#[test]
fn times_with_no_colon_are_read_beside_dates() {
    let log = |[a, b, c, d]: [&str; 4]| format!("Date,From,To\n2025-01-06,{a},{b}\n2025-01-07,{c},{d}");
    for cells in
        [["0930", "1100", "2330", "0000"], ["930", "1100", "2330", "0"], ["09.30", "11.00", "23.30", "00.00"]]
    {
        let read = rentals(log(cells));
        assert_eq!((read.log.rentals[1].start, stays(&read)), (47.5, vec![1.5, 0.5]));
    }
    assert_eq!(
        stays(&rentals("Start date,Start time,End date,End time\n2025-01-06,0930,2025-01-07,1000")),
        [24.5]
    );
    for cells in [["9.50", "11.25", "10.00", "12.50"], ["540", "600", "720", "840"]] {
        assert_refused(read(&source(log(cells)), in_hours()), "write them as in 09:30");
        let named = with_columns(&log(cells), &[("start_date", "Date"), ("start", "From")]);
        assert_refused(read(&named, in_hours()), "write them as in 09:30");
    }
}
