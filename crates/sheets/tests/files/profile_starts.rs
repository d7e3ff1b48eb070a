//! Profiles that say when each period starts.

use crate::*;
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
