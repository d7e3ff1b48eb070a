//! Profiles that say when each period starts, and rows and headings that could be misread.

use crate::*;
use oneprice_model::Profile;
use oneprice_sheets::read_profile;

fn factors(rows: &str, columns: &[(&str, &str)]) -> Result<Vec<f64>, String> {
    let text = format!("start,length,factor\n{}", rows.replace(';', "\n"));
    let profile = read_profile(&with_columns(&text, columns)).map_err(|error| error.to_string())?.0;
    Ok(profile.periods().iter().map(|period| period.factor).collect())
}

#[test]
fn periods_are_put_in_the_order_of_their_starts() {
    for rows in [
        "8,2,2;0,8,1;17,7,4;10,7,3",
        "17:00,420,4;10:00,420,3;08:00,120,2;00:00,480,1",
        "Sat 00:00,2,4;Mon 00:00,1,1;Tue 00:00,3,2;Fri 00:00,1,3",
        "0,8,1;8,16,2;0,9,3;9,15,4",
        "night,8,1;morning,2,2;day,7,3;evening,7,4",
    ] {
        assert_eq!(factors(rows, &[]).unwrap(), [1.0, 2.0, 3.0, 4.0], "{rows}");
    }
    let (day, notices) = read_profile(&source("hour,length,factor,band\n8,16,2,day\n0,8,1,night")).unwrap();
    assert_eq!((&*day.band_names()[day.bands()[0]], codes(&notices)), ("night", vec!["periods_sorted"]));
}

#[test]
fn gaps_and_overlaps_are_refused() {
    for rows in ["0,8,1;8,2,2;17,7,3", "8,2,1;0,8,2;8,14,3"] {
        assert_refused(factors(rows, &[]), "do not follow one another");
        assert_eq!(factors(rows, &[("start", "none")]).unwrap(), [1.0, 2.0, 3.0]);
    }
}

/// `/` stands between lines.
fn profile(text: &str) -> Result<(Profile, Vec<Notice>), String> {
    read_profile(&source(text.replace('/', "\n"))).map_err(|error| error.to_string())
}

#[track_caller]
fn lengths(text: &str) -> Vec<f64> {
    profile(text).unwrap().0.periods().iter().map(|period| (period.length * 1e6).round() / 1e6).collect()
}

#[track_caller]
fn notices(text: &str) -> Vec<&'static str> {
    profile(text).unwrap().1.iter().map(|notice| notice.code).collect()
}

#[test]
fn the_times_must_fill_the_day_or_the_week() {
    for (rows, cause) in [
        ("08:00,4,1/12:00,6,2", "cover 10 hours from `08:00`"),
        ("8,4,1/12,6,2", "cover 10 hours from `8`"),
        ("0800,240,1/1200,360,2", "cover 10 hours"),
        ("00:00,12,1/12:00,12,2/24:00,1,1", "cover 25 hours"),
        ("00:00,8,1/08:00,60,2", "cover 68 hours"),
        ("Mon,1,1/Tue,1,2/Wed,3,1", "a week has 168"),
        ("2024-03-04 08:00,4,1/2024-03-04 12:00,4,2", "cover 8 hours"),
        ("00:00,1,1/08:00,1,2/16:00,1,3", "line 3, column 1 (hour): the periods do not follow"),
        ("0,1,1/8,1,2/16,1,3", "this starts at `8`, but the one before starts at `0`"),
        ("0,8,1/8,16,2/,24,1.5", "line 4, column 1 (hour): it has no time"),
    ] {
        assert_refused(profile(&format!("hour,length,factor/{rows}")), cause);
    }
    assert_refused(profile("hour,length (min),factor/00:00,8,1/08:00,16,2"), "do not follow");
    assert_eq!(lengths("hour,length,factor/08:00,4,1/12:00,6,2/18:00,14,0"), [4.0, 6.0, 14.0]);
    assert_eq!(lengths("hour,length,factor/00:00,0.333,1/08:00,0.667,2"), [0.333, 0.667]);
    assert_eq!(lengths("start,length,factor/Month 1,1,1/Month 2,1,2"), [1.0, 1.0]);
    assert_eq!(notices("hour,length,factor/0,4,1/4,6,2"), ["profile_part_day"]);
    assert_eq!(notices("start,length,factor/8,4,1/12,6,2"), ["profile_part_day"]);
    assert!(notices("start,length,factor/1,8,1/2,8,2").is_empty());
}

#[test]
fn lengths_follow_from_the_times_where_that_is_sure() {
    for text in [
        "hour,factor/0,1/8,2/12,3",
        "time,factor/12:00,3/00:00,1/08:00,2",
        "from,to,factor/00:00,08:00,1/08:00,12:00,2/12:00,00:00,3",
        "from,to,factor/02:00,09:59,1/10:00,13:59,2/14:00,01:59,3",
        "from,to,factor/2,10,1/10,14,2/14,2,3",
        "hour,factor/0-7,1/8-11,2/12-23,3",
        "time,factor/00:00-08:00,1/08:00 – 12:00,2/12:00 to 24:00,3",
        "length,factor/08:00,1/4:00,2/12:00:00,3",
    ] {
        assert_eq!(lengths(text), [8.0, 4.0, 12.0], "{text}");
    }
    assert_eq!(lengths("day,factor/Mon-Fri,1/Sat-Sun,2"), [5.0, 2.0]);
    assert_eq!(lengths("day,factor/Sun,1/Mon,1/Tue,1/Wed,1/Thu,1/Fri,1/Sat,2"), [1.0; 7]);
    assert_eq!(lengths("day,hour,factor/Mon,0,1/Mon,8,2/Sat,0,3"), [8.0, 112.0, 48.0]);
    assert_eq!(lengths("hour,factor/8,1/9,2/10,1/11,2/12,0"), [1.0, 1.0, 1.0, 1.0, 20.0]);
    for (text, cause) in [
        ("hour,factor/8,1/9,2/10,1/11,2", "when the period from `11` ends"),
        ("hour,factor/0,1/1,2/2,1/3,2", "when the period from `3` ends"),
        ("hour,factor/08:00,1/12:00,2", "when the period from `12:00` ends"),
        ("day,factor/Mon,1/Tue,1/Wed,1/Thu,1/Fri,2", "when the period from `Fri` ends"),
        ("start,factor/0,1/8,2/12,3", "when the period from `12` ends"),
        ("hour,factor/0,1/12,2/0,3/12,4", "line 4, column 1 (hour): another period starts at `0`"),
        ("hour,factor/00:00,1/12:00,2/24:00,1", "another period starts at `24:00`"),
        ("from,to,factor/08:00,12:00,1/12:00,18:00,2", "does not end at `08:00`"),
        ("from,to,factor/00:00,11:00,1/12:00,23:00,2", "does not end at `12:00`"),
        ("from,to,factor/0,13,1/12,24,2", "does not end at `12`"),
        ("time,factor/morning,1/night,2", "no column length"),
    ] {
        assert_refused(profile(text), cause);
    }
}

#[test]
fn a_band_is_told_by_the_files_own_clock() {
    for (rows, hours) in [
        ("06:00,4,2,a/10:00,20,1,b", ["06:00 to 10:00", "10:00 to 06:00"]),
        ("06:00,270,2,a/10:30,1170,1,b", ["06:00 to 10:30", "10:30 to 06:00"]),
        ("6,4,2,a/10,20,1,b", ["6 to 10", "10 to 6"]),
        ("Sun,1,2,b/Mon,5,1,a/Sat,1,2,b", ["Mon to Fri", "Sat to Sun"]),
        ("Mon 06:00,108,1,a/Fri 18:00,60,2,b", ["Mon 06:00 to Fri 18:00", "Fri 18:00 to Mon 06:00"]),
        ("2024-03-06,1,1,a/2024-03-07,6,2,b", ["Wed", "Thu to Tue"]),
    ] {
        let read = profile(&format!("start,length,factor,band/{rows}")).unwrap().0;
        assert_eq!([0, 1].map(|band| read.band_hours(band, None)), hours);
    }
    // 6 March 2024 was a Wednesday.
    let day = |day: u32| {
        let band = if [9, 10].contains(&day) { "b" } else { "a" };
        format!("/2024-03-{day:02} 07:00,12,2,{band}/2024-03-{day:02} 19:00,12,1,b")
    };
    let week =
        profile(&format!("start,length,factor,band{}", String::from_iter((6..13).map(day)))).unwrap().0;
    assert_eq!(week.band_hours(0, None), "Mon to Fri, 07:00 to 19:00");
}

#[test]
fn a_unit_of_time_that_the_starts_show_is_named() {
    let minutes = profile("start,length,factor/00:00,480,1/08:00,960,2").unwrap();
    assert!(minutes.1[0].message.contains("in minutes") && minutes.0.clock().unit() == Some("minute"));
    assert!(notices("start,length,factor/00:00,8,1/08:00,16,2").is_empty());
    let slots = String::from_iter((0..48).map(|slot| format!("/{}:{:02},1,{slot}", slot / 2, slot % 2 * 30)));
    assert!(profile(&format!("start,length,factor{slots}")).unwrap().1[0].message.contains("30 minutes"));
}

#[test]
fn a_heading_in_percent_makes_percentages() {
    let peak = |text: &str| profile(text).map(|read| read.0.peak_factor());
    for heading in ["factor (%)", "Factor %", "factor_pct", "factor [percent]", "Factor in percent"] {
        assert_eq!(peak(&format!("length,{heading}/8,20/4,250")), Ok(2.5), "{heading}");
        assert_eq!(peak(&format!("length,{heading}/8,20%/4,250%")), Ok(2.5), "{heading}");
        assert_refused(peak(&format!("length,{heading}/8,0.2/4,2.5")), "the heading is in percent");
    }
    assert_eq!(peak("length,factor (1 = 100%)/8,0.2/4,2.5"), Ok(2.5));
    for share in ["80", "0.8"] {
        let log = source(format!("price,sales,available (%)\n10,5,{share}"));
        assert_eq!(periods(&log, in_hours()).unwrap()[0].available, Some(0.8));
    }
}

#[test]
fn a_summary_is_told_from_a_long_night() {
    for text in [
        "length,factor/16,0.5/8,2/24,2.5",
        "length,factor/16,0.5/8,2/24,1",
        "length,factor/5,1/2,3/7,2",
        "length,factor/4,0.5/4,2/4,0.5/12,1",
    ] {
        assert_refused(profile(text), "If it is one, cut it into two rows");
    }
    assert_refused(profile("n,length,factor/0,1,1/1,1,3/2,1,2/Max,1,3"), "`Max` marks a row that sums up");
    assert_refused(profile("hour,factor/0,1/8,3/16,2/Max,3"), "`Max` is not a time");
    assert_eq!(notices("length,factor/6,1/6,2/12,3"), ["possible_total"]);
    for text in [
        "start,length,factor/08:00,4,0.5/12:00,4,2/16:00,4,0.5/20:00,12,1",
        "length,factor/4,1/4,2/4,1/12,1.5",
        "name,length,factor/min,8,1/mid,8,2/max,8,3",
    ] {
        assert!(notices(text).is_empty(), "{text}");
    }
}

#[test]
fn a_row_for_several_days_is_taken_on_each() {
    let week = [[8.0, 16.0].repeat(5), vec![24.0, 24.0]].concat();
    for (weekdays, weekend) in
        [("Mon-Fri", "Sat-Sun"), ("Weekday", "weekend"), ("Monday to Friday", "Sat & Sun")]
    {
        let rows = format!("{weekdays},00:00,08:00,0.2/{weekdays},08:00,24:00,2/{weekend},00:00,24:00,1");
        assert_eq!(lengths(&format!("day,from,to,factor/{rows}")), week, "{weekdays}");
    }
    assert_eq!(lengths("day,length,factor/Weekday,5,1/Weekend,2,3"), [5.0, 2.0]);
    for (text, cause) in [
        ("day,from,to,factor/Mon-Fri,08:00,18:00,2/Mon-Fri,18:00,08:00,0", "does not end at"),
        ("day,from,to,factor/Mon-Fri,08:00,18:00,2/Sat-Sun,18:00,08:00,1", "does not end at"),
        ("day,length,factor/Weekday,8,1/Weekday,16,2/Weekend,8,1/Weekend,16,3", "stands for several days"),
        ("day,time,length,factor/Weekday,early,8,1/Weekend,late,16,2", "needs a time of day"),
        ("day,hour,factor/1,0,1/1,12,2/2,0,1/2,12,3", "`2` is not read as a day"),
    ] {
        assert_refused(profile(text), cause);
    }
}

#[test]
fn a_clock_is_read_as_it_is_written_or_refused() {
    assert_eq!(lengths("from,to,factor/00.00,08.30,1/08.30,09.00,8/09.00,24.00,1"), [8.5, 0.5, 15.0]);
    assert_eq!(lengths("from,to,factor/0.00,8.50,1/8.50,9.00,8/9.00,24.00,1"), [8.5, 0.5, 15.0]);
    assert_eq!(lengths("from,to,factor/midnight,8am,1/8am,noon,3/noon,midnight,1"), [8.0, 4.0, 12.0]);
    assert_eq!(lengths("time,factor/6-10am,3/10-4pm,1/4:00-10:00 PM,2/10pm-6am,0"), [4.0, 6.0, 6.0, 8.0]);
    assert_eq!(lengths("from,to,factor/08:00,12:00,3/12:00,05:00,1/05:00,08:00,2"), [3.0, 4.0, 17.0]);
    assert_eq!(notices("time,factor/0,1/0.25,2/0.5,3/0.75,1"), ["profile_time_unit"]);
    for (text, cause) in [
        ("from,to,factor/0.00,8.30,1/8.30,9.00,8/9.00,24.00,1", "a time of day or a decimal"),
        ("from,to,factor/8:00,12:00,3/12:00,5:00,1/5:00,8:00,2", "the morning or the afternoon"),
        ("day,hour,factor/Mon,6,1/Mon,22,2/Mon,0,3/Tue,6,1/Tue,22,2/Tue,0,0", "in the night after it"),
        ("from,to,factor/dawn,8am,1/8am,dusk,3/dusk,dawn,1", "`dawn` is not a time"),
    ] {
        assert_refused(profile(text), cause);
    }
}

#[test]
fn factors_and_lengths_that_likely_mean_something_else_are_refused() {
    let counted = String::from_iter((1..=24).map(|hour| format!("/{hour},{}", hour % 5)));
    assert_refused(profile(&format!("hours,factor{counted}")), "counts up by one");
    assert_eq!(lengths(&format!("hour,factor{counted}")), [1.0; 24]);
    assert_eq!(lengths(&format!("length,factor{counted}"))[23], 24.0);
    assert_refused(profile("length,factor/8,100%/16,150"), "`150` has no % sign");
    assert_refused(profile("length,factor/8,+0%/16,+50%"), "a change in demand");
    assert_eq!(profile("length,factor/8,0/4,50%/10,1.5").unwrap().0.peak_factor(), 1.5);
}

#[test]
fn days_that_are_not_read_are_not_taken_for_every_day() {
    let file = |day: &str| format!("day,from,to,factor\n{day},08:00,18:00,2\n{day},18:00,08:00,0");
    for day in ["Werktag", "Mon-Fri (not holidays)"] {
        assert_refused(profile(&file(day)), "is not read as days");
        let daily = read_profile(&with_columns(&file(day), &[("day", "none")])).unwrap().0;
        assert_eq!(daily.periods().len(), 2);
    }
    assert_eq!(lengths(&file("Mon-Sun")), [10.0, 14.0].repeat(7));
}
