//! Groups, sites and a choice of rows.

use crate::*;
use oneprice_sheets::read_rentals;

const LOG: &str = "start,end,Site name,kind,price
2024-03-04 09:00,2024-03-04 10:00,North,van,5
2024-03-31 23:00,2024-04-01 01:00,South,van,
2024-04-01 00:00,2024-04-01 03:00,north,car,7
2024-04-02 09:00,broken,,car,7";

fn selected(selection: Selection) -> Result<Rentals, String> {
    read_rentals(&source(LOG), in_hours(), &selection).map_err(|error| error.to_string())
}

fn only(conditions: &[(&str, &str)]) -> Selection {
    Selection {
        only: conditions.iter().map(|pair| (pair.0.into(), pair.1.into())).collect(),
        ..Selection::default()
    }
}

fn between(from: &str, to: &str) -> Selection {
    Selection { from: Some(from.into()), to: Some(to.into()), ..Selection::default() }
}

#[test]
fn keeps_the_rows_that_are_asked_for_and_minds_no_fault_in_others() {
    for (selection, lines) in [
        (only(&[("site_name", "NORTH")]), &[2, 4][..]),
        (only(&[("Site name", "North"), ("Site name", "South"), ("kind", "van")]), &[2, 3]),
        (between("2024-03-05", "2024-03-31"), &[3]),
        (between("2024", "2024-03"), &[2, 3]),
        (between("2024-03-31 23:00", "2024-04-01 00:00"), &[3, 4]),
    ] {
        assert_eq!(selected(selection).unwrap().log.lines, lines);
    }
    for (selection, cause) in [
        (Selection::default(), "`broken` is not a date"),
        (only(&[("depot", "North")]), "there is no column `depot`: the columns are start, end, Site name"),
        (only(&[("kind", "van"), ("kind", "bus")]), "no row has `bus`"),
        (between("03/04/2024", "2025"), "--from: `03/04/2024` is ambiguous"),
        (between("2025", "2024"), "--from is after --to"),
        (between("2020", "2021"), "no rental is left"),
    ] {
        assert_refused(selected(selection), cause);
    }
}

#[test]
fn sorts_rentals_into_groups() {
    let by = |headings: &str| {
        selected(Selection { by: Some(headings.into()), ..between("2024", "2024-04-01") }).unwrap()
    };
    let read = by("site name");
    let groups = read.log.groups.unwrap();
    assert_eq!(
        (&*groups.column, groups.names.join("+"), groups.of_rental),
        ("Site name", "North+South".into(), vec![0, 1, 0])
    );
    assert_eq!(codes(&read.notices), ["names_merged"]);
    assert!(read.log.rentals[1].price.is_nan() && read.log.rentals[2].price == 7.0);
    assert_eq!(by("Site name,kind").log.groups.unwrap().names, ["North / van", "South / van", "north / car"]);
}

#[test]
fn finds_the_columns_that_look_like_sites() {
    let header = "start,end,stationId,locationId,userId,weekday,end_station,Paikka,Laite,depot";
    let row = |index: usize| {
        let (two, day) = (index % 2, ["Mon", "Tue"][index % 2]);
        // Three rentals are out at once, so `Laite` could name single units and `Paikka` could not.
        format!("\n{index},{},{},{two},{two},{day},{two},p{two},u{},Main", index + 3, index % 4, index % 3)
    };
    let log = rentals(header.to_owned() + &String::from_iter((0..40).map(row))).log;
    assert_eq!(
        Vec::from_iter(log.possible_sites.iter().map(|sites| &*sites.column)),
        ["locationId", "stationId", "Paikka"]
    );
    assert_eq!(log.possible_sites[1].of_rental[..5], [0, 1, 2, 3, 0]);
}

#[test]
fn a_name_is_the_same_however_its_accents_and_spaces_are_typed() {
    let log =
        source("start,end,site\n1,2,Café Nord\n1,2,Cafe\u{301}  nord.\n1,2,Ｃafé\u{a0}Nord\n1,2,Cafe Nord");
    let selection = Selection { by: Some("site".into()), ..Selection::default() };
    assert_eq!(
        read_rentals(&log, in_hours(), &selection).unwrap().log.groups.unwrap().of_rental,
        [0, 0, 0, 1]
    );
    assert_eq!(read_rentals(&log, in_hours(), &only(&[("site", "CAFÉ NORD")])).unwrap().log.lines, [2, 3, 4]);
}
