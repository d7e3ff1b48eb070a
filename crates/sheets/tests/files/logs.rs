//! Logs of rentals that would give a wrong answer if they were read naively.

use crate::*;
use oneprice_sheets::DateOrder;

const OPEN: f64 = f64::INFINITY;

fn lines(header: &str, rows: impl IntoIterator<Item = String>) -> String {
    Vec::from_iter([header.into()].into_iter().chain(rows)).join("\n")
}

#[test]
fn the_columns_of_dates_and_times_are_found_by_heading_and_contents() {
    for (header, row) in [
        ("Date,Start time,Finish date,Finish time", "2025-01-06,09:00,2025-01-09,10:00"),
        ("Pickup day,Pickup time,Date returned,Time returned", "2025-01-06,09:00,2025-01-09,10:00"),
        ("Date de début,Heure de début,Date de fin,Heure de fin", "2025-01-06,9h00,2025-01-09,10h00"),
        ("Startdatum,Startzeit,Enddatum,Endzeit", "16.01.2025,09:00,19.01.2025,10:00"),
        (
            "Start Date,Start Time,End Date,End Time",
            "2025-01-06,1899-12-30 09:00,2025-01-09,1899-12-30 10:00",
        ),
        ("id,created,ended,startTime,endTime", "1,2025-01-06 09:00,2025-01-09 10:00,9,10"),
        ("created_at,start_time,end_time", "2025-01-01 08:00,2025-01-06 09:00,2025-01-09 10:00"),
        ("Start date,Start time,End date,End time", "2025-01-06,9 am,2025-01-09,10AM"),
        ("Check-in,Check-out", "2025-01-06 09:00,2025-01-09 10:00"),
        ("start,duration,fine", "2025-01-06 09:00,73,5"),
    ] {
        let read = rentals(format!("{header}\n{row}"));
        assert_eq!((read.log.rentals[0].start, stays(&read)), (9.0, vec![73.0]), "{header}");
    }
    assert_eq!(stays(&rentals("arrival_date,nights,price\n2024-03-04,2,80")), [48.0]);
    assert_eq!(stays(&rentals("start,end\n2024-03-04 23:00,01:00")), [2.0]);
    let named = with_columns(
        "When,Out,In\n2024-03-04,23:00,01:00",
        &[("start_date", "When"), ("start", "Out"), ("end", "In")],
    );
    assert_eq!(stays(&read(&named, in_hours()).unwrap()), [2.0]);
}

#[test]
fn a_date_or_a_time_that_might_be_passed_over_is_refused() {
    let due = "Date,From,To,Back on\n2025-01-06,09:00,10:00,2025-01-09";
    assert_refused(read(&source(due), skipping()), "give --columns \"end_date=Back on\"");
    for (end_date, hours) in [("Back on", 73.0), ("Date", 1.0)] {
        assert_eq!(stays(&read(&with_columns(due, &[("end_date", end_date)]), in_hours()).unwrap()), [hours]);
    }
    assert_eq!(stays(&rentals("Date,From,To,Booked\n2025-01-06,09:00,10:00,2025-01-02")), [1.0]);
    for (log, cause) in [
        ("Date,From,To,Nights\n2025-01-06,15:00,11:00,3", "`Nights` has stays of more than a day"),
        ("start,end,Out,In\n2025-01-06,2025-01-07,09:00,17:00", "`start` has no times of day, and `Out` has"),
        ("Date,start,end\n2025-01-06,9,11\n2025-01-07,9,12", "the dates in `Date` would not be read"),
        (
            "created,Out,end\n2025-01-01 08:00,2025-01-06 09:00,2025-01-06 10:00",
            "could be in `created` or in `Out`",
        ),
        (
            "start_date,start_hour,end_date,end_hour\n2025-01-06,9,2025-01-07,11",
            "those in `start_hour` cannot be read",
        ),
        ("start,hours,minutes\n2025-01-06,1,30", "or in both"),
        (
            "Start date,Start time,End date,End time\n2025-01-06,9:00,2025-01-07,10:00\n2025-01-06,9:00,2025-01-07,",
            "a date, but no time",
        ),
    ] {
        assert_refused(read(&source(log), in_hours()), cause);
    }
}

#[test]
fn durations_are_read_as_programs_write_them() {
    for cell in [
        "1 days 02:30:00",
        "\"1 day, 2:30:00\"",
        "26:30:00",
        "1.02:30:00",
        "P1DT2H30M",
        "PT1590M",
        "1d 2h 30m",
        "26.5 hours",
        "1590 min",
    ] {
        assert_eq!(stays(&rentals(format!("start,duration\n2025-01-06,{cell}"))), [26.5], "{cell}");
    }
    assert_eq!(stays(&rentals("start,duration (h:mm)\n2025-01-06,1:30")), [1.5]);
    assert_eq!(stays(&rentals("start,duration (mm:ss)\n2025-01-06,90:00")), [1.5]);
    for cell in ["1:30", "P1M", "-1 days +23:00:00", "2h 1d", "3 laps"] {
        assert_refused(
            read(&source(format!("start,duration\n2025-01-06,{cell}")), in_hours()),
            &format!("`{cell}` is not"),
        );
    }
}

#[test]
fn an_end_that_stands_for_none_is_still_out() {
    let log = |end: &str| {
        format!(
            "start,end\n2025-01-06 09:00,2025-01-06 10:00\n2025-01-07 09:00,2025-01-07 11:00\n2025-01-08 09:00,{end}"
        )
    };
    for end in [
        "9999-12-31",
        "9999-12-31T23:59:59Z",
        "12/31/9999",
        "2099-12-31",
        "2999-01-01",
        "1900-01-01",
        "0001-01-01 00:00:00",
        "1970-01-01 01:00",
        "0000-00-00 00:00:00",
        "infinity",
    ] {
        let read = rentals(log(end));
        assert_eq!(stays(&read), [1.0, 2.0, OPEN], "{end}");
        assert!(codes(&read.notices).contains(&"end_sentinel"), "{end}");
    }
    let far = rentals(log("2038-01-19"));
    assert_eq!((stays(&far), codes(&far.notices)), (vec![1.0, 2.0, OPEN], vec!["end_far_off"]));
    assert_eq!(stays(&rentals(log("2025-03-08 09:00")))[2], 59.0 * 24.0);
    assert_eq!(stays(&rentals("start,end\n1736154000,1736157600\n1736240400,0")), [1.0, OPEN]);
    assert_eq!(stays(&rentals("start,end\n1,2\n3,5\n6,99999")), [1.0, 2.0, OPEN]);
    assert_refused(read(&source("start,end\n1900-01-01,2025-01-06"), in_hours()), "stands for no date");
}

/// One rental a night from 4 March, of which every third ends after midnight.
fn nightly(last_day: u32, write: impl Fn(u32) -> String) -> String {
    let row = |day| {
        if day % 3 == 1 {
            format!("{} 22:00,{} 01:00", write(day), write(day + 1))
        } else {
            format!("{0} 22:00,{0} 23:00", write(day))
        }
    };
    lines("start,end", (4..=last_day).map(row))
}

#[test]
fn swapped_days_and_months_are_swapped_back() {
    let right = |day| format!("2024-03-{day:02}");
    let swapped = |day| if day <= 12 { format!("2024-{day:02}-03") } else { right(day) };
    for last_day in [11, 28] {
        let (mended, twin) = (rentals(nightly(last_day, swapped)), rentals(nightly(last_day, right)));
        assert_eq!((codes(&mended.notices), codes(&twin.notices)), (vec!["dates_swapped"], vec![]));
        assert_eq!(mended.log, twin.log);
    }
    let as_written = LogOptions { dates: Some(DateOrder::YearFirst), ..in_hours() };
    assert_eq!(
        codes(&read(&source(nightly(28, swapped)), as_written).unwrap().notices),
        ["dates_may_be_swapped"]
    );
    let by_day =
        rentals(lines("start,end", (4..=20).map(|day| format!("{0} 09:00,{0} 10:00", swapped(day)))));
    assert_eq!(by_day.log.rentals[16].start, 16.0 * 24.0 + 9.0);
}

#[test]
fn monthly_leases_are_not_taken_for_swapped_dates() {
    for days in [1..=1, 1..=12, 1..=28] {
        let leases = (1..=11).flat_map(|month| {
            days.clone().map(move |day| format!("2024-{month:02}-{day:02},2024-{:02}-{day:02}", month + 1))
        });
        assert!(stays(&rentals(lines("start,end", leases))).iter().all(|hours| *hours >= 29.0 * 24.0));
    }
}

#[test]
fn skipping_bad_rows_hides_no_fault_of_the_whole_file() {
    let log = |bad: &dyn Fn(u32) -> bool, row: &str| {
        source(lines(
            "start,end",
            (0..400).map(|index| if bad(index) { row.into() } else { format!("{index},{}", index + 1) }),
        ))
    };
    assert_refused(
        read(&log(&|index| index % 5 == 0, "x,y"), skipping()),
        "80 of 400 rows cannot be read. So many are a fault",
    );
    assert_refused(read(&log(&|index| index >= 375, "x,y"), skipping()), "line 377");
    assert_refused(
        read(&log(&|index| index % 20 == 0, "5,4"), skipping()),
        "20 of 400 rentals end before they start",
    );
    let few = read(&log(&|index| index % 100 == 0, "5,4"), skipping()).unwrap();
    assert_eq!((few.log.rentals.len(), codes(&few.notices)), (396, vec!["rows_skipped"]));
    let never_began = lines(
        "id,start,end",
        (0..40).map(|id| if id % 2 == 0 { format!("{id},,") } else { format!("{id},1,2") }),
    );
    assert_eq!(read(&source(never_began), skipping()).unwrap().log.rentals.len(), 20);
}

#[test]
fn a_queue_has_arrivals_before_its_starts() {
    for log in [
        "arrival,start_time,end_time\n2024-03-04 08:30,2024-03-04 09:00,2024-03-04 10:00",
        "Arrival,Service start,Departure\n2024-03-04 08:30,2024-03-04 09:00,2024-03-04 10:00",
        "Date,Requested at,start,end\n2024-03-04,8:30,9:00,10:00",
        "start,end,Wait (min)\n2024-03-04 09:00,2024-03-04 10:00,30",
    ] {
        let read = rentals(log);
        assert_eq!((stays(&read), read.log.arrivals), (vec![1.0], vec![8.5]), "{log}");
    }
    assert!(rentals("arrival,departure\n1,2").log.arrivals.is_empty());
    let late = rentals("start,end,arrived\n1,5,3");
    assert_eq!((late.log.arrivals.len(), codes(&late.notices)), (0, vec!["waits_unread"]));
}

#[test]
fn only_a_column_that_could_be_a_price_is_suggested_as_one() {
    let notices = |heading: &str| rentals(format!("start,end,{heading}\n1,2,50")).notices.len();
    assert_eq!(["Charge.Duration", "Charge point", "Charge (kWh)", "Charge"].map(notices), [0, 0, 0, 1]);
}

#[test]
fn a_spanish_am_settles_the_order_only_if_it_keeps_the_log_short() {
    assert_eq!(stays(&rentals("start,end\n06/01/2025 02:00 a. m.,07/01/2025 05:00 p. m.")), [39.0]);
    assert_refused(
        read(&source("start,end\n01/06/2025 02:00 a. m.,01/07/2025 05:00 p. m."), in_hours()),
        "is ambiguous",
    );
}
