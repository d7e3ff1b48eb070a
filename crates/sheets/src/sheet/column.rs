//! The columns that a reader looks for, and the headings that name them.

use crate::cell::{TimeUnit, number::currency_named};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Text,
    Count,
    /// A number that may be written as a percentage.
    Ratio,
    Duration,
    /// So many for each unit of time.
    Rate,
    Money,
    Moment,
}

#[derive(Clone, Copy)]
pub struct Column {
    name: &'static str,
    /// Its other names, between spaces. An earlier one wins over a later.
    aliases: &'static str,
    pub kind: Kind,
    /// Words in a heading that may mean this column, but not surely enough to read it.
    hints: &'static str,
    /// Whether a cell that is merged over several rows holds their total, and not the value of each.
    pub adds_up: bool,
}

/// A heading in lower case, with `_` between its words and less any remark in brackets.
pub fn key(heading: &str) -> String {
    words(heading.split(['(', '[']).next().unwrap_or("")).join("_")
}

fn words(text: &str) -> Vec<String> {
    text.split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

/// How well a heading names a column. The least is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    /// Which words follow the name: none, a unit, or `date`, which yields to a column of times.
    ending: u8,
    name: usize,
}

impl Column {
    pub const fn new(name: &'static str, kind: Kind) -> Self {
        Self { name, aliases: "", kind, hints: "", adds_up: false }
    }

    pub const fn or(self, aliases: &'static str) -> Self {
        Self { aliases, ..self }
    }

    pub const fn hinted(self, hints: &'static str) -> Self {
        Self { hints, ..self }
    }

    pub const fn adding_up(self) -> Self {
        Self { adds_up: true, ..self }
    }

    pub fn name(&self) -> &'static str {
        self.name
    }

    pub fn is_numeric(&self) -> bool {
        !matches!(self.kind, Kind::Text | Kind::Moment)
    }

    /// The unit of time in the words that follow a name, run together: `inhours`, `perday`, `usdpernight`.
    fn unit_in(&self, ending: &str) -> Option<TimeUnit> {
        match self.kind {
            Kind::Duration => TimeUnit::named(ending.strip_prefix("in").unwrap_or(ending)),
            Kind::Rate | Kind::Money => {
                let (before, unit) = ending.split_once("per").unwrap_or(("", ending));
                TimeUnit::named(unit).filter(|_| before.is_empty() || currency_named(before).is_some())
            }
            _ => None,
        }
    }

    /// Each of the column's names with which `heading` starts, by its index, and what follows it.
    fn endings(&self, heading: &str) -> impl Iterator<Item = (usize, String)> {
        let key = key(heading);
        [self.name].into_iter().chain(self.aliases.split_whitespace()).enumerate().filter_map(
            move |(index, name)| {
                let ending = key.replace('_', "").strip_prefix(&name.replace('_', ""))?.to_owned();
                // So that `costs` is not a cost in seconds.
                (!(1..3).contains(&ending.len()) || ending == "at" || key.ends_with(&format!("_{ending}")))
                    .then_some((index, ending))
            },
        )
    }

    pub fn rank(&self, heading: &str) -> Option<Rank> {
        let ranks = self.endings(heading).filter_map(|(name, ending)| {
            let ending = match (self.kind, ending.trim_end_matches("utc").trim_end_matches("local")) {
                _ if ending.is_empty() => 0,
                (Kind::Moment, "" | "time" | "at" | "on" | "datetime" | "timestamp" | "ts") => 1,
                (Kind::Moment, "date") => 2,
                (Kind::Money, currency) if currency_named(currency).is_some() => 1,
                _ => self.unit_in(&ending).map(|_| 1)?,
            };
            Some(Rank { ending, name })
        });
        ranks.min()
    }

    /// The unit of time that `heading` states, after the name or in brackets.
    pub fn unit(&self, heading: &str) -> Option<TimeUnit> {
        let remark = heading.find(['(', '[']).map_or("", |start| &heading[start..]).replace('/', " per ");
        let remark = words(&remark);
        let stated = remark.iter().enumerate().filter_map(|(index, word)| {
            let is_rate =
                word.ends_with("ly") || remark[..index].last().is_some_and(|before| before == "per");
            TimeUnit::named(word).filter(|_| match self.kind {
                Kind::Duration | Kind::Moment => true,
                Kind::Rate | Kind::Money => is_rate,
                _ => false,
            })
        });
        // `h:mm:ss` is a format, and no unit.
        let mut stated = stated.filter(|_| !heading.contains(':'));
        self.endings(heading).find_map(|(_, ending)| self.unit_in(&ending)).or(stated.next_back())
    }

    /// Whether `heading`, which is not read, may have been meant as this column.
    pub fn is_near(&self, heading: &str) -> bool {
        let (key, name) = (key(heading), self.name());
        let has = |hint: &str| words(heading).iter().any(|word| word == hint);
        key.contains(name)
            || strsim::normalized_damerau_levenshtein(&key, name) > 0.7
            || self.hints.split(' ').any(has)
    }
}
