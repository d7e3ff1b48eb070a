//! Which of a log's columns hold its dates and times. Headings propose them, and their contents decide.

use crate::Notice;
use crate::cell::{DateOrder, TimeUnit, clock_figures};
use crate::sheet::{Column, Content, Kind, Sheet, Tier, Wanted, key};

const COLUMNS: [Column; 13] = [
    Column::new("start", Kind::Moment).or("started begin arrival pickup rental_start from \
        | service_start start_service session_start trip_start checkin checked_in picked_up arrived admitted admission \
        plug_in connect connected connection entry début debut inicio início inizio beginn anfang von abholung anreise \
        | created opened datetime timestamp time interval date day"),
    Column::new("end", Kind::Moment).or("ended stop finish departure return returned dropoff rental_end to \
        | service_end end_service session_end trip_end checkout checked_out dropped_off finished stopped departed \
        discharged discharge completed completion closed plug_out unplug disconnect disconnected exit until \
        fin fim fine einde eind ende bis rückgabe abreise retour"),
    Column::new("start_date", Kind::Text).or("arrival_date pickup_date date | day datum fecha"),
    Column::new("end_date", Kind::Text).or("departure_date return_date dropoff_date date"),
    Column::new("duration", Kind::Duration).or("usage stay \
        | length_of_stay service_time trip_duration rental_duration dauer durée duración nights days hours minutes seconds"),
    Column::new("price", Kind::Money)
        .or("posted_price list_price unit_price")
        .hinted("rate fee fare tariff charge amount preis prix precio prezzo"),
    Column::new("sales", Kind::Rate)
        .or("sold units_sold rentals bookings | calls arrivals customers orders requests trips visits count")
        .adding_up(),
    Column::new("length", Kind::Duration).or("period_length").hinted("days hours weeks duration"),
    Column::new("available", Kind::Ratio).or("availability").hinted("stock free service"),
    Column::new("requested", Kind::Moment).or("| request arrival arrived queued enqueued joined"),
    Column::new("wait", Kind::Duration).or("| waited waiting wait_time waiting_time queue_time"),
    Column::new("quantity", Kind::Count).or("qty | anzahl menge quantité cantidad quantità quantidade aantal").adding_up(),
    Column::new("cancelled", Kind::Text),
];
pub const RENTALS: Wanted =
    Wanted { columns: &COLUMNS, required: &[&["start", "end"], &["start", "duration"]] };
pub const ANY_LOG: Wanted = Wanted {
    columns: &COLUMNS,
    required: &[&["start", "end"], &["start", "duration"], &["price", "sales"], &["start", "sales"]],
};

/// Whether the rows are intervals that follow one another, each with a count of customers, and so no rentals.
fn counts_intervals(sheet: &Sheet) -> bool {
    let rows = sheet.sample();
    let adjoining =
        rows.windows(2).filter(|pair| sheet.cell(&pair[0], "end") == sheet.cell(&pair[1], "start"));
    sheet.place("end").is_some()
        && has_counts(sheet, sheet.place("sales"))
        && rows.len() >= 3
        && 4 * adjoining.count() >= 3 * (rows.len() - 1)
}

/// Whether a row has a number above 1 at `place`.
fn has_counts(sheet: &Sheet, place: Option<usize>) -> bool {
    place.is_some_and(|place| {
        sheet.sample().iter().any(|row| row.shown(place).parse().is_ok_and(|count: f64| count > 1.0))
    })
}

/// Refuses to read a log as counts if a column that is not read could hold the ends of rentals.
pub fn check_counts(sheet: &Sheet) -> Result<(), String> {
    let is_moments = |place: &usize| sheet.content(*place).has_dates() || sheet.content(*place).has_times();
    match sheet.unread_places().find(is_moments).filter(|_| !sheet.is_named_by_user("sales")) {
        Some(place) => {
            let (other, counts) = (sheet.header().text(place), heading(sheet, "sales"));
            Err(format!(
                "{}: `{other}` has dates or times, and is not read. If each row is a rental, give --columns \"end={other}\". If it is a period, give --columns \"sales={counts}\"",
                sheet.line(sheet.header().line)
            ))
        }
        None => Ok(()),
    }
}

/// Whether the headings name the columns of a log of periods more surely than those of a log of rentals.
pub fn is_of_periods(sheet: &Sheet, preferred: bool) -> bool {
    let both = |first, second| Some(sheet.tier(first)?.max(sheet.tier(second)?));
    let rentals = both("start", "end").into_iter().chain(both("start", "duration")).min();
    match (both("price", "sales"), rentals) {
        (_, None) => true,
        (Some(periods), Some(rentals)) => periods < rentals || (preferred && periods == rentals),
        (None, Some(_)) => counts_intervals(sheet),
    }
}

fn content(sheet: &Sheet, name: &str) -> Content {
    sheet.place(name).map_or(Content::Empty, |place| sheet.content(place))
}

fn heading<'a>(sheet: &'a Sheet, name: &str) -> &'a str {
    sheet.place(name).map_or("", |place| sheet.header().text(place))
}

fn note_choice(sheet: &mut Sheet, name: &str) {
    let message = format!(
        "the column `{}` is read as {name}: if that is another, give --columns {name}=Heading",
        heading(sheet, name)
    );
    sheet.notices.push(Notice::new("column_guessed", message));
}

/// The likeliest column for `name` whose heading is at least as sure as `tier`, and whose contents fit.
fn candidate(sheet: &Sheet, name: &str, tier: Tier, fits: impl Fn(usize, Content) -> bool) -> Option<usize> {
    let mut candidates = sheet.candidates(name).into_iter();
    candidates.find(|(own, place)| *own <= tier && fits(*place, sheet.content(*place))).map(|found| found.1)
}

/// Where customers queue, one column has their arrivals and another the start of their service.
fn prefer_start_to_arrival(sheet: &mut Sheet) {
    let arrivals = Vec::from_iter(sheet.candidates("requested").into_iter().map(|found| found.1));
    let own = content(sheet, "start");
    if sheet.place("start").is_some_and(|place| arrivals.contains(&place))
        && let Some(start) =
            candidate(sheet, "start", Tier::Likely, |place, held| held == own && !arrivals.contains(&place))
        && sheet.reassign("start", Some(start))
    {
        note_choice(sheet, "start");
    }
}

/// Beside a column of dates, one of bare numbers is such as the hour alone. Another may have the whole date.
fn prefer_dates_to_numbers(sheet: &mut Sheet, name: &str, other: &str) {
    if content(sheet, name) == Content::Numbers
        && content(sheet, other) == Content::DatesAndTimes
        && let Some(dated) = candidate(sheet, name, Tier::Possible, |_, held| held == Content::DatesAndTimes)
        && sheet.reassign(name, Some(dated))
    {
        note_choice(sheet, name);
    }
}

/// Beside a column of dates, takes numbers such as `0930` and `09.30` for times of day.
fn find_clock_figures(sheet: &mut Sheet) {
    if !(0..sheet.header().width()).any(|place| sheet.content(place) == Content::Dates) {
        return;
    }
    let is_numbers = |place: &usize| sheet.content(*place) == Content::Numbers;
    let of_name = |name| {
        let other = || candidate(sheet, name, Tier::Likely, |place, _| is_numbers(&place));
        sheet
            .place(name)
            .filter(is_numbers)
            .or_else(|| other().filter(|_| content(sheet, name) == Content::Dates))
    };
    let places = Vec::from_iter(["start", "end", "requested"].into_iter().filter_map(of_name));
    let cells = sheet.sample().iter().flat_map(|row| {
        places.iter().filter(|place| !row.is_missing(**place)).map(|place| row.shown(*place).into_owned())
    });
    let cells = Vec::from_iter(cells);
    if clock_figures::are_times(&Vec::from_iter(cells.iter().map(String::as_str))) {
        sheet.clock_places = places;
    }
}

/// Pairs a column of times of day with the column of dates that has the same name, as in `Finish date`.
pub fn pair_date_and_time(sheet: &mut Sheet, name: &str, date_name: &str) {
    let Some(tier) = sheet.tier(name).map(|tier| tier.max(Tier::Likely)) else { return };
    let holding = |wanted: Content| candidate(sheet, name, tier, |_, held| held == wanted);
    let (dates, times) = match content(sheet, name) {
        Content::Dates => (sheet.place(name), holding(Content::Times)),
        Content::Times => (holding(Content::Dates), sheet.place(name)),
        _ => return,
    };
    if dates.is_some() && times.is_some() && (times == sheet.place(name) || sheet.reassign(name, times)) {
        sheet.reassign(date_name, dates);
    }
}

/// Whether the dates at `place` could be those of the ends: none is before its start's, and some are after.
fn could_be_end_dates(sheet: &Sheet, place: usize) -> bool {
    let starts = [sheet.place("start"), sheet.place("start_date")];
    let pairs = sheet.sample().iter().filter_map(|row| {
        Some((starts.iter().find_map(|start| row.moment((*start)?)?.date)?, row.moment(place)?.date?))
    });
    let pairs = Vec::from_iter(pairs);
    DateOrder::ALL.into_iter().any(|order| {
        let days = Vec::from_iter(
            pairs.iter().filter_map(|(start, other)| Some(other.day(order)? - start.day(order)?)),
        );
        let count = |wanted: fn(&i64) -> bool| days.iter().copied().filter(wanted).count();
        2 * days.len() > pairs.len() && count(|days| *days > 0) > 10 * count(|days| *days < 0)
    })
}

/// Why the ends, which have only times of day, may not be on the dates of their starts.
fn doubt_of_end_dates(sheet: &Sheet) -> Option<String> {
    let shares_date = sheet.place("end_date").is_none_or(|place| Some(place) == sheet.place("start_date"));
    if content(sheet, "end") != Content::Times || !shares_date || sheet.is_named_by_user("end_date") {
        return None;
    }
    let own = sheet.place("start_date").map_or(heading(sheet, "start"), |place| sheet.header().text(place));
    let otherwise =
        format!("If each rental ends within a day of its start, give --columns \"end_date={own}\"");
    let mut dated = sheet.unread_places().filter(|place| sheet.content(*place).has_dates());
    if let Some(place) = dated.find(|place| could_be_end_dates(sheet, *place)) {
        let other = sheet.header().text(place);
        return Some(format!(
            "`{}` has no dates, and `{other}` has later dates than the starts. If they are the ends', give --columns \"end_date={other}\". {otherwise}",
            heading(sheet, "end")
        ));
    }
    let (durations, unit) = sheet.unit("duration")?;
    let is_long = |row| matches!(sheet.optional(row, "duration"), Ok(Some(length)) if length * unit.seconds > TimeUnit::DAY.seconds);
    sheet.sample().iter().any(is_long).then(|| {
        format!(
            "`{}` has no dates, and `{durations}` has stays of more than a day. To read those, give --columns \"duration={durations}\". {otherwise}",
            heading(sheet, "end")
        )
    })
}

/// Why the starts may lack a date or a time that another column has.
fn doubt_of_starts(sheet: &Sheet) -> Option<String> {
    let drops_dates = sheet.is_named_by_user("start_date") && content(sheet, "start") == Content::Numbers;
    if sheet.is_named_by_user("start") && !drops_dates {
        return None;
    }
    let (own, is_guess) = (heading(sheet, "start"), sheet.tier("start") == Some(Tier::Possible));
    let unread = |wanted: fn(Content) -> bool| {
        Vec::from_iter(sheet.unread_places().filter(|place| wanted(sheet.content(*place))))
    };
    let (times, dates) = (unread(|held| held == Content::Times), unread(Content::has_dates));
    let confirm = format!("If `{own}` is all that is needed, give --columns \"start={own}\"");
    match content(sheet, "start") {
        Content::Dates if times.len() > usize::from(!is_guess && !content(sheet, "end").has_times()) => {
            let other = sheet.header().text(times[0]);
            Some(format!(
                "`{own}` has no times of day, and `{other}` has, but is not read. Name the columns as in --columns \"start_date={own},start={other}\", and likewise end_date and end. {confirm}"
            ))
        }
        Content::Dates if !is_guess => {
            let is_hour = |place: usize| {
                let heading = key(sheet.header().text(place));
                ["time", "hour", "heure", "hora", "zeit"].iter().any(|word| heading.contains(word))
            };
            let unreadable = |place, held| is_hour(place) && matches!(held, Content::Numbers | Content::Text);
            let other = sheet.header().text(candidate(sheet, "start", Tier::Likely, unreadable)?);
            Some(format!(
                "`{own}` has no times of day, and those in `{other}` cannot be read: write them as in 09:30. {confirm}"
            ))
        }
        Content::Numbers => {
            let is_clock = |row| {
                sheet.optional(row, "start").ok().flatten().is_none_or(|time| (0.0..=2400.0).contains(&time))
            };
            let varies = |place: &usize| {
                sheet.sample().windows(2).any(|pair| pair[0].shown(*place) != pair[1].shown(*place))
            };
            let dated = sheet
                .place("start_date")
                .filter(|place| sheet.content(*place).has_dates())
                .into_iter()
                .chain(dates)
                .find(varies)?;
            sheet.sample().iter().all(is_clock).then(|| {
                format!(
                    "`{own}` has bare numbers, so the dates in `{}` would not be read. If the numbers are times of day, write them as in 09:30. Only if they count on from day to day, give --columns \"start={own}\"",
                    sheet.header().text(dated)
                )
            })
        }
        _ if is_guess && !dates.is_empty() => Some(format!(
            "the starts could be in `{own}` or in `{}`: give --columns start=Heading",
            sheet.header().text(dates[0])
        )),
        _ => None,
    }
}

/// Chooses the columns of a log of rentals, and refuses one in which a date or a time might be passed over.
pub fn settle(sheet: &mut Sheet) -> Result<(), String> {
    if counts_intervals(sheet) && sheet.place("price").is_none() {
        let (line, counts) = (sheet.line(sheet.header().line), heading(sheet, "sales"));
        return Err(format!(
            "{line}: each row is an interval with a count of `{counts}`, and this needs a row for each rental"
        ));
    }
    find_clock_figures(sheet);
    let named = |name| sheet.is_named_by_user(name);
    let is_duration_surer =
        sheet.tier("duration").is_some_and(|tier| Some(tier) < sheet.tier("end")) || named("duration");
    let is_end_doubtful = sheet.tier("end") > Some(Tier::Sure)
        && matches!(content(sheet, "end"), Content::Text | Content::Empty);
    if is_duration_surer || (is_end_doubtful && sheet.place("duration").is_some()) {
        sheet.reassign("end", None);
    }
    prefer_start_to_arrival(sheet);
    prefer_dates_to_numbers(sheet, "start", "end");
    prefer_dates_to_numbers(sheet, "end", "start");
    pair_date_and_time(sheet, "start", "start_date");
    pair_date_and_time(sheet, "end", "end_date");
    let is_start = |place| [sheet.place("start"), sheet.place("start_date")].contains(&Some(place));
    if sheet.place("requested").is_some_and(is_start) {
        let other =
            sheet.candidates("requested").into_iter().map(|found| found.1).find(|place| !is_start(*place));
        sheet.reassign("requested", other);
    }
    let is_part = |heading: &str| TimeUnit::named(&key(heading)).is_some() && key(heading).ends_with('s');
    let split = sheet.unread().find(|other| is_part(other) && is_part(heading(sheet, "duration")));
    let split =
        split.filter(|_| sheet.place("end").is_none() && !sheet.is_named_by_user("duration")).map(|other| {
            format!(
                "the durations could be in `{}`, in `{other}` or in both: give --columns duration=Heading",
                heading(sheet, "duration")
            )
        });
    if let Some(doubt) = doubt_of_starts(sheet).or_else(|| doubt_of_end_dates(sheet)).or(split) {
        return Err(format!("{}: {doubt}", sheet.line(sheet.header().line)));
    }
    if sheet.tier("start") == Some(Tier::Possible)
        && !sheet.notices.iter().any(|notice| notice.code == "column_guessed")
    {
        note_choice(sheet, "start");
    }
    Ok(())
}
