//! Headings that put a log's times in doubt: a second start or end, or two zones.

use super::clock::{Clock, End};
use crate::cell::{calendar::DAY_SECONDS, moment::ZONES};
use crate::file::Row;
use crate::sheet::{Content, Sheet, Tier, words};

const ACTUAL: &str = "actual actually real effective réel réelle tatsächlich tatsächliche ist";
const PLANNED: &str = "due planned scheduled expected estimated est booked reserved requested promised agreed \
    original latest earliest deadline prévu prévue geplant geplante soll";
/// Words for the times of something else than the rental.
const OTHER_MATTERS: &str =
    "billing invoice payment contract subscription membership shift week month period warranty";
const NAMES: [(&str, &str); 3] = [
    ("start", "start started begin pickup picked collected collection checkin départ début abholung"),
    ("end", "end ended return returned back finish finished dropoff dropped checkout retour fin rückgabe"),
    ("duration", "duration stay nights days hours minutes"),
];

/// The words of a heading, which may be run together as in `actualReturn`.
fn parts(heading: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (c, next) in heading.chars().zip(heading.chars().skip(1).chain([' '])) {
        spaced.push(c);
        spaced.extend((c.is_lowercase() && next.is_uppercase()).then_some(' '));
    }
    words(&spaced)
}

fn has(heading: &str, list: &str) -> bool {
    let parts = parts(heading);
    let pairs = Vec::from_iter(parts.windows(2).map(<[String]>::concat));
    list.split(' ').any(|known| parts.iter().chain(&pairs).any(|word| word == known))
}

/// The zone that a heading states, spelt so that equal zones are equal.
fn zone(heading: &str) -> Option<String> {
    const OTHERS: &str = "local eastern central mountain pacific europe america asia africa australia";
    let parts = parts(heading);
    parts.iter().enumerate().find_map(|(at, word)| {
        if let Some((_, hours)) = ZONES.iter().find(|zone| zone.0 == word) {
            let shift = parts.get(at + 1).and_then(|next| next.parse::<i32>().ok()).unwrap_or(0);
            let shift = if shift >= 100 { shift / 100 } else { shift };
            return Some((hours + if heading.contains('+') { shift } else { -shift }).to_string());
        }
        let city = parts.get(at + 1).filter(|_| heading.contains('/') && word != "local");
        OTHERS
            .split(' ')
            .any(|known| known == word)
            .then(|| format!("{word}{}", city.map_or("", String::as_str)))
    })
}

fn check_zones(sheet: &Sheet) -> Result<(), String> {
    let has_offsets =
        |place| sheet.sample().iter().any(|row| row.moment(place).is_some_and(|own| own.offset.is_some()));
    let places = ["start", "end", "requested"].into_iter().filter_map(|name| sheet.place(name));
    let headings = places.filter(|place| !has_offsets(*place)).map(|place| sheet.header().text(place));
    let stated = Vec::from_iter(headings.filter_map(|heading| Some((heading, zone(heading)?))));
    match stated.windows(2).find(|pair| pair[0].1 != pair[1].1) {
        Some([(first, _), (second, _)]) => Err(format!(
            "`{first}` and `{second}` state different time zones: put both in one zone and head them alike, or write each time with its offset, as in 14:30+01:00"
        )),
        _ => Ok(()),
    }
}

/// Whether the cell at `place`, which has `content`, is another time than the row's start or end.
fn differs(clock: &Clock, row: &Row, name: &str, place: usize, content: Content) -> Option<bool> {
    let start = clock.start(row).ok()?;
    let end = if let End::At(end) = clock.end(row, start).ok()? { Some(end) } else { None };
    let own = if name == "start" { start } else { end? };
    let Ok(other) = clock.other(row, place, start) else { return Some(true) };
    let (apart, stay) = (own.seconds - other.seconds, end.map_or(0.0, |end| end.seconds - start.seconds));
    let slack = f64::max(60.0, 0.02 * stay);
    Some(match content {
        Content::Dates => !(0.0..DAY_SECONDS).contains(&apart),
        Content::Times => (apart + slack).rem_euclid(DAY_SECONDS) > 2.0 * slack,
        _ => apart.abs() > slack,
    })
}

/// A column that is not read, could be `name` as well as the one that is, and disagrees with it.
fn rival(sheet: &Sheet, clock: &Clock, name: &str, own: usize, synonyms: &str) -> Option<usize> {
    let (header, candidates) = (sheet.header(), sheet.candidates(name));
    let is_compared_as_text =
        name == "duration" || sheet.content(own) == Content::Numbers && !clock.has_dates();
    sheet.unread_places().find(|&place| {
        let (heading, content) = (header.text(place), sheet.content(place));
        let is_candidate =
            name != "duration" && candidates.iter().any(|found| found.1 == place && found.0 <= Tier::Likely);
        let is_actual = has(heading, ACTUAL);
        let is_other_zone = zone(heading) != zone(header.text(own)) && zone(heading).is_some() && !is_actual;
        if has(heading, PLANNED) || has(heading, OTHER_MATTERS) || is_other_zone {
            return false;
        }
        let is_named = if is_compared_as_text {
            content == sheet.content(own) && (is_candidate || (is_actual && has(heading, synonyms)))
        } else {
            let is_bare = name == "end" && is_actual && !has(heading, NAMES[0].1);
            (content.has_dates() || content.has_times())
                && (is_candidate || is_bare || has(heading, synonyms))
        };
        let filled = || sheet.sample().iter().filter(|row| !row.is_missing(place));
        let disagrees = |row: &&Row| match is_compared_as_text {
            true => row.shown(place) != row.shown(own),
            false => differs(clock, row, name, place, content) == Some(true),
        };
        is_named && 50 * filled().filter(disagrees).count() > filled().count()
    })
}

/// Refuses a log whose times may not be those for which its units were out.
pub fn check(sheet: &Sheet, clock: &Clock) -> Result<(), String> {
    let (header, has_end) = (sheet.header(), sheet.place("end").is_some());
    let at_header = |problem: String| format!("{}: {problem}", sheet.line(header.line));
    check_zones(sheet).map_err(at_header)?;
    for (name, synonyms) in NAMES.into_iter().filter(|pair| pair.0 != "duration" || !has_end) {
        let read = if name == "end" && !has_end { "duration" } else { name };
        let Some(own) = sheet.place(read).filter(|_| !sheet.is_named_by_user(read)) else { continue };
        let is_comparable = read == name || clock.has_dates();
        if is_comparable
            && !sheet.is_named_by_user(&format!("{name}_date"))
            && !has(header.text(own), ACTUAL)
            && let Some(other) = rival(sheet, clock, name, own, synonyms)
        {
            let (own, other) = (header.text(own), header.text(other));
            return Err(at_header(format!(
                "the {name}s could be in `{own}` or in `{other}`, which disagree. Name the one that says when units were really out: give --columns \"{name}={other}\" or --columns \"{read}={own}\""
            )));
        }
    }
    Ok(())
}
