//! A log with a row for each rental.

use super::bad_rows::{BadRows, Fault};
use super::cancellations::Cancellations;
use super::clock::{Clock, End, Instant};
use super::labels::Gatherer;
use super::quantities::{self, Quantities};
use super::selection::{Filter, Selection};
use super::swap::{Evidence, Verdict};
use super::{LogOptions, Rentals, amount, columns, rivals};
use crate::Notice;
use crate::cell::calendar::DAY_SECONDS;
use crate::file::Row;
use crate::sheet::Sheet;
use oneprice_analyst::{fit::Rental, log::RentalLog};

#[derive(Clone, Copy, PartialEq)]
pub enum BlankPrices {
    Refused,
    /// As NaN.
    Kept,
}

/// How many rows are of some kind, and the first of them.
#[derive(Default)]
struct Tally {
    count: usize,
    first: String,
}

impl Tally {
    fn add(&mut self, describe: impl FnOnce() -> String) {
        if self.count == 0 {
            self.first = describe();
        }
        self.count += 1;
    }

    fn notice(&self, code: &'static str, treatment: &str) -> Option<Notice> {
        let more = match self.count {
            0 => return None,
            1 => String::new(),
            count => format!(", here and in {} more rows", count - 1),
        };
        Some(Notice::new(code, format!("{}; {treatment}{more}", self.first)))
    }
}

/// One pass over the rows. Its times are in seconds.
struct Pass<'a> {
    sheet: &'a Sheet,
    clock: &'a Clock<'a>,
    filter: &'a Filter,
    blank_prices: BlankPrices,
    log: RentalLog,
    groups: Option<Gatherer>,
    sites: Vec<Gatherer>,
    bad_rows: BadRows,
    evidence: Evidence,
    sentinels: Tally,
    bad_requests: Tally,
    quantities: Quantities<'a>,
    cancellations: Cancellations<'a>,
    cancelled: Tally,
}

impl<'a> Pass<'a> {
    fn over(
        sheet: &'a Sheet,
        clock: &'a Clock,
        filter: &'a Filter,
        by: Option<&str>,
        blank_prices: BlankPrices,
    ) -> Result<Self, String> {
        let groups = by.map(|headings| Gatherer::by(sheet, headings)).transpose()?;
        let mut pass = Self {
            sheet,
            clock,
            filter,
            blank_prices,
            log: RentalLog { priced: sheet.filled("price") > 0, ..RentalLog::default() },
            sites: Gatherer::of_possible_sites(sheet, groups.as_ref()),
            groups,
            bad_rows: BadRows::default(),
            evidence: Evidence::default(),
            sentinels: Tally::default(),
            bad_requests: Tally::default(),
            quantities: Quantities::new(sheet),
            cancellations: Cancellations::new(sheet, filter),
            cancelled: Tally::default(),
        };
        sheet.each_row(|row| sheet.check_swallowed_rows(row).map(|()| pass.add(row)))?;
        clock.check_order().map(|()| pass)
    }

    fn times(&self, row: &Row) -> Result<(Instant, Result<End, String>), String> {
        self.clock.start(row).map(|start| (start, self.clock.end(row, start)))
    }

    fn price(&self, row: &Row) -> Result<f64, String> {
        match self.sheet.place("price").filter(|_| self.log.priced) {
            None => Ok(0.0),
            Some(place) if self.blank_prices == BlankPrices::Kept && row.is_missing(place) => Ok(f64::NAN),
            Some(_) => amount(self.sheet, row, "price"),
        }
    }

    fn rental(&self, row: &Row, start: Instant, end: &End) -> Result<Rental, Fault> {
        let sheet = self.sheet;
        // A total of dates is no date, but a total of bare numbers would pass for a rental.
        if !self.clock.has_dates()
            && let Some(label) = sheet.total_label(row).filter(|label| *label == row.text(0))
            && 2 * sheet.sample().iter().filter(|row| row.text(0) == label).count() <= sheet.sample().len()
        {
            return Err(Fault::NoRecord(sheet.at(
                row,
                "start",
                format!("`{label}` marks a row that sums up others, and is no rental"),
            )));
        }
        let end = if let End::At(end) = end { end.seconds } else { f64::INFINITY };
        if end < start.seconds {
            let whole = |name, date_name| match sheet
                .place(date_name)
                .filter(|place| Some(*place) != sheet.place(name))
            {
                Some(place) => format!("{} {}", row.shown(place), sheet.cell(row, name)),
                None => sheet.cell(row, name).into(),
            };
            let problem = format!(
                "`{}` is before the start, `{}`",
                whole("end", "end_date"),
                whole("start", "start_date")
            );
            return Err(Fault::EndsBeforeStart(sheet.at(row, "end", problem)));
        }
        Ok(Rental { start: start.seconds, end, price: self.price(row)? })
    }

    /// The fault of a row whose start cannot be read.
    fn without_start(&self, row: &Row, problem: String) -> Fault {
        let is_blank = |name| self.sheet.place(name).is_none_or(|place| row.is_missing(place));
        if ["start", "end", "duration"].into_iter().all(is_blank) || self.sheet.total_label(row).is_some() {
            Fault::NoRecord(problem)
        } else {
            Fault::Unreadable(problem)
        }
    }

    fn add(&mut self, row: &Row) {
        let times = self.times(row);
        // The dates of the rows that are not selected still show how the file was written.
        if let Ok((Instant { day: Some(day), seconds, .. }, end)) = &times {
            let end = if let Ok(End::At(end)) = end { Some(end) } else { None };
            self.evidence.add(
                row.line,
                *day,
                end.and_then(|end| end.day),
                end.map_or(0.0, |end| end.seconds - seconds),
            );
        }
        let reads = |row: &Row| self.times(row).and_then(|times| times.1).and_then(|_| self.price(row));
        // A row that has slipped cannot say whether it is selected.
        let (sheet, checked) = (self.sheet, self.sheet.check_cells(row, reads));
        let read = match (checked.and_then(|()| self.cancellations.mark(row)), times) {
            (Err(problem), _) => Err(Fault::Unreadable(problem)),
            _ if !self.filter.keeps_row(row) => return,
            (_, Ok((start, _))) if !self.filter.keeps_start(start) => return,
            (Ok(Some(place)), _) => {
                let describe =
                    || format!("{}: `{}` marks no rental", sheet.place_of(row, place), row.shown(place));
                return self.cancelled.add(describe);
            }
            (_, Err(problem)) => Err(self.without_start(row, problem)),
            (_, Ok((start, end))) => end.map_err(Fault::from).and_then(|end| {
                Ok((self.rental(row, start, &end)?, self.quantities.count(row)?, start, end))
            }),
        };
        let Some((rental, units, start, end)) = self.bad_rows.count(read) else { return };
        if let End::Sentinel = end {
            let name = ["end_date", "end", "duration"]
                .into_iter()
                .find(|name| sheet.place(name).is_some_and(|place| Some(place) != sheet.place("start_date")));
            let name = name.unwrap_or("end");
            self.sentinels
                .add(|| sheet.at(row, name, format_args!("`{}` stands for no end", sheet.cell(row, name))));
        }
        if let Some(name) = ["requested", "wait"].into_iter().find(|name| sheet.place(name).is_some()) {
            let asked = self.clock.request(row, start).and_then(|asked| match asked <= start.seconds {
                true => Ok(asked),
                false => {
                    Err(sheet.at(row, name, format_args!("`{}` is after the start", sheet.cell(row, name))))
                }
            });
            let asked = asked.map_err(|problem| self.bad_requests.add(|| problem)).unwrap_or(start.seconds);
            self.log.arrivals.extend(std::iter::repeat_n(asked, units));
        }
        for _ in 0..units {
            self.log.rentals.push(rental);
            self.log.lines.push(row.line.try_into().unwrap_or(u32::MAX));
            self.groups.iter_mut().chain(&mut self.sites).for_each(|labels| labels.add(row));
        }
        self.sites.retain(|sites| !sites.has_too_many_for_sites());
    }

    /// Takes an end for none if it is further beyond the last start than the log is long, and than any stay could be.
    fn reopen_far_ends(&mut self) -> Option<Notice> {
        let rentals = &mut self.log.rentals;
        let starts = || rentals.iter().map(|rental| rental.start);
        let (first, last) = (starts().reduce(f64::min)?, starts().reduce(f64::max)?);
        let least = (last - first).max(if self.clock.has_dates() { 366.0 * DAY_SECONDS } else { 0.0 });
        let is_beyond = |rental: &Rental, margin: f64| rental.end.is_finite() && rental.end > last + margin;
        rentals.iter().find(|rental| is_beyond(rental, least))?;
        let stays = rentals
            .iter()
            .map(|rental| rental.end - rental.start)
            .filter(|stay| stay.is_finite() && *stay > 0.0);
        let mut stays = Vec::from_iter(stays);
        let middle = stays.len().checked_sub(1)? / 2;
        let margin = least.max(100.0 * *stays.select_nth_unstable_by(middle, f64::total_cmp).1);
        let mut far = Tally::default();
        for (rental, line) in rentals.iter_mut().zip(&self.log.lines).filter(|pair| is_beyond(pair.0, margin))
        {
            rental.end = f64::INFINITY;
            far.add(|| {
                format!("{}: the end is far beyond the rest of the log", self.sheet.line((*line).into()))
            });
        }
        far.notice("end_far_off", "the unit is taken to be still out")
    }

    fn finish(mut self, skip_bad_rows: bool) -> Result<(RentalLog, Vec<Notice>), String> {
        let skipped = std::mem::take(&mut self.bad_rows).verdict(skip_bad_rows)?;
        let mut notices = Vec::from_iter(self.clock.notices().chain(skipped));
        notices.extend(self.sentinels.notice("end_sentinel", "the unit is taken to be still out"));
        notices.extend(self.reopen_far_ends());
        notices.extend(self.cancelled.notice("cancelled_rows", "the row is left out"));
        notices.extend(self.quantities.verdict(&self.log.rentals)?);
        let mut log = self.log;
        if 10 * self.bad_requests.count > log.rentals.len() {
            log.arrivals = Vec::new();
            notices
                .extend(self.bad_requests.notice("waits_unread", "the column is not read, since that is so"));
        } else {
            notices
                .extend(self.bad_requests.notice("waits_unread", "the customer is taken not to have waited"));
        }
        let none_left = match (self.cancelled.count, self.sheet.place("quantity")) {
            (0, None) => "no rental is left by --where, --from and --to",
            _ => "no rental is left: each row is cancelled, has a quantity of 0, or is not selected",
        };
        let first = log.rentals.iter().map(|rental| rental.start).reduce(f64::min);
        log.calendar = self.clock.calendar(first.ok_or(none_left)?);
        let (origin, unit) =
            (log.calendar.origin.unwrap_or(0) as f64 * DAY_SECONDS, self.clock.unit_seconds());
        let times = log.rentals.iter_mut().flat_map(|rental| [&mut rental.start, &mut rental.end]);
        times.chain(&mut log.arrivals).for_each(|time| *time = (*time - origin) / unit);
        notices.extend(self.groups.as_ref().and_then(Gatherer::notice));
        log.groups = self.groups.map(|groups| groups.finish(self.sheet));
        let sites = self.sites.into_iter().filter(|sites| sites.looks_like_sites(&log.rentals));
        log.possible_sites = sites.map(|sites| sites.finish(self.sheet)).collect();
        Ok((log, notices))
    }
}

pub fn read(
    mut sheet: Sheet,
    options: LogOptions,
    selection: &Selection,
    blank_prices: BlankPrices,
) -> Result<Rentals, String> {
    columns::settle(&mut sheet)?;
    quantities::settle(&mut sheet)?;
    // With a clock of its own, since the dates of other columns must not decide how the log's are read.
    rivals::check(&sheet, &Clock::new(&sheet, options)?)?;
    sheet.note_near_misses(&["price"]);
    let (clock, by) = (Clock::new(&sheet, options)?, selection.by.as_deref());
    let filter = Filter::new(&sheet, &clock, selection)?;
    let pass = Pass::over(&sheet, &clock, &filter, by, blank_prices)?;
    let verdict = pass.evidence.verdict();
    let example =
        pass.evidence.first_mended.map_or(String::new(), |line| format!(", as at {}", sheet.line(line)));
    let swapped = format!("day and month are swapped wherever the day is 12 or less{example}");
    let ((log, notices), swap) = if verdict == Verdict::Swapped && options.dates.is_none() {
        drop(pass);
        let mut clock = Clock::new(&sheet, options)?;
        clock.swapped = true;
        let read = Pass::over(&sheet, &clock, &filter, by, blank_prices)?.finish(options.skip_bad_rows);
        let message = format!(
            "{swapped}, so they are swapped back. To read the dates as they are, name their order with --dates"
        );
        (
            read.map_err(|problem| format!("{swapped}. With them swapped back, {problem}"))?,
            Some(Notice::new("dates_swapped", message)),
        )
    } else if verdict == Verdict::AsWritten {
        (pass.finish(options.skip_bad_rows)?, None)
    } else {
        let message = format!(
            "it may be that {swapped}: the dates would fit together better. They are read as they are"
        );
        let read = pass
            .finish(options.skip_bad_rows)
            .map_err(|problem| format!("{problem}. It may be that {swapped}"))?;
        (read, Some(Notice::new("dates_may_be_swapped", message)))
    };
    let unit = clock.unit;
    sheet.notices.extend(swap.into_iter().chain(notices));
    Ok(Rentals { log, unit, notices: sheet.notices })
}
