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
    /// Its other names, between spaces. An earlier one wins over a later. A `|` begins the next [`Tier`].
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

pub fn words(text: &str) -> Vec<String> {
    text.split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

/// How sure it is that a name means a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tier {
    Sure,
    Likely,
    /// Such as `created` for a start. It is read only if nothing else could be.
    Possible,
}

/// Words that may come before the name of a moment, as in `Date of return`, run together.
const MOMENT_PREFIXES: [&str; 14] = [
    "dateof", "datede", "date", "timeof", "time", "heurede", "fechade", "fecha", "horade", "hora", "datade",
    "data", "ora", "actual",
];

/// Words that show a heading to be of another quantity than money, though it has a word such as `charge`.
const NOT_MONEY: &str = "duration time date start end id type code status point station kwh wh kw energy power percent level state";

const PERCENT: [&str; 5] = ["percent", "percentage", "pct", "prozent", "pourcent"];

/// How well a heading names a column. The least is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    pub tier: Tier,
    /// Which words follow the name: none, a unit, or `date`, which yields to a column of times.
    ending: u8,
    /// Which of the names it has, and which prefix.
    name: (usize, usize),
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

    /// Its names, with their tiers.
    fn names(&self) -> impl Iterator<Item = (Tier, &'static str)> {
        let tiers = [Tier::Sure, Tier::Likely, Tier::Possible].into_iter().zip(self.aliases.split('|'));
        let aliases = tiers.flat_map(|(tier, names)| names.split_whitespace().map(move |name| (tier, name)));
        [(Tier::Sure, self.name)].into_iter().chain(aliases)
    }

    /// For each of the column's names that `heading` has: its tier, its order, and the words after it, run together.
    fn endings(&self, heading: &str) -> Vec<(Tier, (usize, usize), String)> {
        let key = key(heading);
        let joined = key.replace('_', "");
        let prefixes = if self.kind == Kind::Moment { &MOMENT_PREFIXES[..] } else { &[] };
        let unprefixed = (1..)
            .zip(prefixes)
            .filter_map(|(spelling, prefix)| Some((Tier::Likely, spelling, joined.strip_prefix(prefix)?)));
        let mut endings = Vec::new();
        for (least_tier, spelling, text) in [(Tier::Sure, 0, joined.as_str())].into_iter().chain(unprefixed) {
            for (index, (tier, name)) in self.names().enumerate() {
                let Some(ending) = name.split('_').try_fold(text, |rest, word| rest.strip_prefix(word))
                else {
                    continue;
                };
                // So that `costs` is not a cost in seconds.
                if !(1..3).contains(&ending.len()) || ending == "at" || key.ends_with(&format!("_{ending}")) {
                    endings.push((tier.max(least_tier), (index, spelling), ending.to_owned()));
                }
            }
        }
        endings
    }

    pub fn rank(&self, heading: &str) -> Option<Rank> {
        let ranks = self.endings(heading).into_iter().filter_map(|(tier, name, ending)| {
            let likely = tier.max(Tier::Likely);
            let (tier, ending) = match (self.kind, ending.trim_end_matches("utc").trim_end_matches("local")) {
                _ if ending.is_empty() => (tier, 0),
                (Kind::Moment, "" | "time" | "at" | "on" | "datetime" | "timestamp" | "ts") => (tier, 1),
                (Kind::Moment, "date") => (tier, 2),
                (Kind::Moment, "zeit" | "tijd" | "dt" | "dateandtime") => (likely, 1),
                (Kind::Moment, "datum" | "day" | "hour") => (likely, 2),
                (Kind::Ratio, ending) if PERCENT.contains(&ending.trim_start_matches("in")) => (tier, 1),
                (Kind::Money, currency) if currency_named(currency).is_some() => (tier, 1),
                _ => self.unit_in(&ending).map(|_| (tier, 1))?,
            };
            Some(Rank { tier, ending, name })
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
        let itself = || TimeUnit::named(&key(heading)).filter(|_| self.kind == Kind::Duration);
        self.endings(heading)
            .iter()
            .find_map(|(.., ending)| self.unit_in(ending))
            .or(stated.next_back())
            .or_else(itself)
    }

    /// Whether `heading` says that the column's numbers are percentages.
    pub fn is_in_percent(&self, heading: &str) -> bool {
        let names_percent = || {
            let joined = words(heading).concat();
            PERCENT.iter().any(|word| joined.contains(word))
        };
        // A remark such as `1 = 100%` has a figure before its sign.
        let has_sign = heading
            .match_indices(['%', '％'])
            .any(|(at, _)| !heading[..at].trim_end().ends_with(char::is_numeric));
        self.kind == Kind::Ratio && (has_sign || names_percent())
    }

    /// Whether `heading`, which is not read, may have been meant as this column.
    pub fn is_near(&self, heading: &str) -> bool {
        let (key, name) = (key(heading), self.name());
        let has = |hint: &str| words(heading).iter().any(|word| word == hint);
        if self.kind == Kind::Money && NOT_MONEY.split(' ').any(has) {
            return false;
        }
        key.contains(name)
            || strsim::normalized_damerau_levenshtein(&key, name) > 0.7
            || self.hints.split(' ').any(has)
    }
}
