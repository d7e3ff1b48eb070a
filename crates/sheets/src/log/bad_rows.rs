//! Rows that cannot be read. A few may be skipped, but many, or many alike, show a fault of the whole file.

use crate::Notice;

/// So many bad rows one after another leave a hole in the log.
const LONGEST_RUN: u64 = 20;

pub enum Fault {
    /// The row is no record at all, such as a total or a booking that never began. Leaving it out loses nothing.
    NoRecord(String),
    EndsBeforeStart(String),
    Unreadable(String),
}

impl From<String> for Fault {
    fn from(problem: String) -> Self {
        Self::Unreadable(problem)
    }
}

#[derive(Default)]
pub struct BadRows {
    good: u64,
    bad: u64,
    /// The bad rows that were records.
    lost: u64,
    backwards: u64,
    first: Option<String>,
    first_lost: Option<String>,
    first_backwards: Option<String>,
    /// The records that have been lost since the last good one, and the first of them.
    run: (u64, String),
    hole: Option<String>,
}

impl BadRows {
    /// Counts a row, and gives its record if it has one.
    pub fn count<T>(&mut self, read: Result<T, Fault>) -> Option<T> {
        let fault = match read {
            Ok(record) => {
                (self.good, self.run.0) = (self.good + 1, 0);
                return Some(record);
            }
            Err(fault) => fault,
        };
        let (Fault::NoRecord(problem) | Fault::EndsBeforeStart(problem) | Fault::Unreadable(problem)) =
            &fault;
        self.bad += 1;
        self.first.get_or_insert_with(|| problem.clone());
        if let Fault::EndsBeforeStart(_) = fault {
            self.backwards += 1;
            self.first_backwards.get_or_insert_with(|| problem.clone());
        }
        if !matches!(fault, Fault::NoRecord(_)) {
            self.lost += 1;
            self.first_lost.get_or_insert_with(|| problem.clone());
            self.run.0 += 1;
            match self.run.0 {
                1 => self.run.1.clone_from(problem),
                LONGEST_RUN if self.hole.is_none() => self.hole = Some(self.run.1.clone()),
                _ => {}
            }
        }
        None
    }

    fn fault_of_file(&self) -> Option<String> {
        let (lost, backwards, records) = (self.lost, self.backwards, self.good + self.lost);
        let cause = if backwards >= 5 && 50 * backwards > records {
            format!(
                "{}. {backwards} of {records} rentals end before they start: are start and end exchanged, is AM or PM missing, or has an end after midnight the start's date? That is",
                self.first_backwards.as_ref()?
            )
        } else if (lost >= 3 && 3 * lost > records) || (lost >= 10 && 10 * lost > records) {
            format!("{}. {lost} of {records} rows cannot be read. So many are", self.first_lost.as_ref()?)
        } else {
            format!(
                "{}. {LONGEST_RUN} rows or more from there on cannot be read. A hole in the log is",
                self.hole.as_ref()?
            )
        };
        Some(format!("{cause} a fault of the whole file, which --skip-bad-rows does not pass over"))
    }

    /// The notice of the rows that are skipped, or why the log is refused.
    pub fn verdict(self, skip: bool) -> Result<Option<Notice>, String> {
        let (bad, all, fault_of_file) = (self.bad, self.good + self.bad, self.fault_of_file());
        match (self.first, fault_of_file) {
            (None, _) => Ok(None),
            (Some(first), _) if self.good == 0 && self.backwards < 5 => Err(first),
            (_, Some(fault)) => Err(fault),
            (Some(first), None) if skip => Ok(Some(Notice::new(
                "rows_skipped",
                format!("{bad} of {all} rows are left out; the first is {first}"),
            ))),
            (Some(first), None) => Err(format!(
                "{first}. {bad} of {all} rows cannot be read: mend them, or give --skip-bad-rows"
            )),
        }
    }
}
