//! Figures for a manager: no more digits than are known.

use crate::TimeUnit;
use crate::text::{counted, figure};

/// To the nearest multiple of `step`, which is a power of ten.
pub fn to_step(value: f64, step: f64) -> String {
    let rounded = (value / step).round() * step;
    if (1e3..1e12).contains(&rounded.abs()) && step >= 1.0 { thousands(rounded) } else { figure(rounded) }
}

/// The power of ten that leaves `value` with this many digits.
pub fn step_for(value: f64, digits: i32) -> f64 {
    if value == 0.0 { 1.0 } else { 10_f64.powi(value.abs().log10().floor() as i32 + 1 - digits) }
}

pub fn rounded(value: f64, digits: i32) -> String {
    to_step(value, step_for(value, digits))
}

/// A whole number, with commas.
pub fn thousands(value: f64) -> String {
    let digits = format!("{:.0}", value.abs());
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    format!("{}{}", if value < 0.0 { "-" } else { "" }, groups.join(","))
}

/// `1 rental`, or `3,395 rentals`.
pub fn many(count: usize, noun: &str) -> String {
    counted(thousands(count as f64), noun)
}

pub fn units(count: u32) -> String {
    many(count as usize, "unit")
}

/// A share that is served, rounded down where it is high, so that a target is not shown as met when it is not.
pub fn served(share: f64) -> String {
    if share < 0.89 {
        return format!("{:.0}%", share * 100.0);
    }
    let digits = if share < 0.99 { 1.0 } else { 10.0 };
    format!("{}%", (share * 100.0 * digits + 1e-7).floor() / digits)
}

/// The same with a decimal, for a table.
pub fn served_closely(share: f64) -> String {
    format!("{:.1}%", (share * 1e3 + 1e-7).floor() / 10.0)
}

/// Any other share.
pub fn percent(share: f64) -> String {
    if share.abs() < 0.03 { format!("{:.1}%", share * 100.0) } else { format!("{:.0}%", share * 100.0) }
}

/// A share that the user asked for, as they wrote it.
pub fn level(share: f64) -> String {
    format!("{}%", figure(share * 100.0))
}

/// `A`, `A and B`, or `A, B and 4 more`.
pub fn listed(shown: &[String], all: usize) -> String {
    match shown {
        _ if all > shown.len() => {
            format!("{} and {} more", shown.join(", "), thousands((all - shown.len()) as f64))
        }
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => shown.concat(),
    }
}

/// A name from the user's file, on one line.
pub fn name(text: &str) -> String {
    text.chars().map(|letter| if letter.is_control() { ' ' } else { letter }).collect()
}

/// As one word of a shell's command line.
pub fn quoted(word: &str) -> String {
    let is_plain = |letter: char| letter.is_alphanumeric() || "_-./,:=".contains(letter);
    if word.chars().all(is_plain) { word.into() } else { format!("'{}'", name(word).replace('\'', "'\\''")) }
}

/// The log's unit of time, if it has one.
#[derive(Clone, Copy)]
pub struct Times(pub Option<TimeUnit>);

impl Times {
    pub fn per(self) -> String {
        self.0.map_or("per unit of time".into(), |unit| format!("per {unit}"))
    }

    /// In the unit that suits its size.
    pub fn length(self, length: f64) -> String {
        const DAY: f64 = 86_400.0;
        let Some(unit) = self.0 else { return format!("{} units of time", rounded(length, 3)) };
        let seconds = length * unit.seconds;
        let (size, noun) = match seconds {
            ..60.0 => (1.0, "second"),
            ..3_599.0 => (60.0, "minute"),
            _ if seconds < 2.0 * DAY && (seconds - DAY).abs() > 1.0 => (3_600.0, "hour"),
            _ if seconds < 45.0 * DAY => (DAY, "day"),
            _ if seconds < 730.0 * DAY => (7.0 * DAY, "week"),
            _ => (365.25 * DAY, "year"),
        };
        counted(rounded(seconds / size, if seconds / size < 100.0 { 2 } else { 3 }), noun)
    }
}
