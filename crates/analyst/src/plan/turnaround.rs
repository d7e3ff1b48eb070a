//! A steady gap between the logged end of a rental and the time at which its unit is free.
//!
//! It hides a full fleet. With a turnaround, units look free when they are not. With ends that are logged late, more
//! look out than there are. Either way, one shift of all the ends brings back a number that is often reached and never passed.

use super::history::History;
use super::limits::Levels;
use super::statistics::quantile;
use std::{cmp::Reverse, collections::BinaryHeap};

/// The longest turnaround, and the latest logging, as shares of the mean stay.
const LONGEST: f64 = 0.5;
const LATEST: f64 = 0.3;
/// The share of rentals that may break the rule.
const EXCEPTIONS: f64 = 0.002;
/// A turnaround of its own length again must have been just missed by this many rentals.
const EVIDENCE: usize = 15;
/// Ends logged late are looked for in fleets up to this many below the peak.
const MOST_FLEETS_TRIED: u32 = 30;

/// For each rental that needed a unit back, the longest that any of `units` had been idle. It is negative if none was.
fn idle_times(history: &History, units: u32) -> Vec<f64> {
    let (mut out, mut idle) = (BinaryHeap::new(), Vec::new());
    for visit in history.visits.iter().filter(|visit| !visit.is_guessed()) {
        if out.len() >= units as usize {
            idle.extend(out.pop().map(|Reverse(back)| visit.start - back as f64));
        }
        out.push(Reverse((visit.start + visit.stay) as i64));
    }
    idle
}

fn shifted(history: &History, shift: f64) -> History {
    let mut history = History { turnaround: shift, ..history.clone() };
    history.visits.iter_mut().for_each(|visit| visit.stay = (visit.stay + shift).max(0.0));
    history
}

/// The history with all its ends shifted, and the limit that this shows. `given` is the number of units that the user names.
pub fn corrected(history: &History, levels: &Levels, given: Option<u32>) -> Option<(History, u32)> {
    let peak = levels.peak();
    let shows_limit = |units: u32, shift: f64| {
        let history = shifted(history, shift);
        Levels::new(&history).is_limit(units).then_some((history, units))
    };
    let least_idle = |units: u32| {
        let mut idle = idle_times(history, units);
        (idle.len() >= 100).then(|| (quantile(&mut idle, EXCEPTIONS), idle))
    };
    let turnaround = |units: u32| {
        let (least, idle) = least_idle(units)?;
        let just_missed = idle.iter().filter(|idle| **idle > least && **idle <= 2.0 * least).count();
        let exceptions = (EXCEPTIONS * idle.len() as f64) as usize;
        let is_clear =
            least > history.tick.min(0.02 * history.mean_stay) && just_missed >= EVIDENCE + 3 * exceptions;
        (is_clear && least <= LONGEST * history.mean_stay).then(|| shows_limit(units, least))?
    };
    let late = |units: u32| {
        let (least, idle) = least_idle(units)?;
        // A steady delay piles the overlaps up near their bound. A few wrong rows do not.
        let near_bound = idle.iter().filter(|idle| **idle <= least / 2.0).count();
        let is_clear = least < 0.0 && near_bound >= EVIDENCE.max(idle.len() / 50);
        (is_clear && -least <= LATEST * history.mean_stay).then_some((units, least))
    };
    match given {
        Some(units) if units > peak => None,
        Some(units) if units < peak => late(units).and_then(|(units, shift)| shows_limit(units, shift)),
        Some(_) => turnaround(peak),
        None if levels.is_limit(peak) => turnaround(peak),
        None => turnaround(peak).or_else(|| {
            let fleets = (peak.saturating_sub(MOST_FLEETS_TRIED).max(3)..peak).rev();
            let is_near =
                |units: &u32| least_idle(*units).is_some_and(|idle| -idle.0 <= LATEST * history.mean_stay);
            let (units, shift) = late(fleets.take_while(is_near).last()?)?;
            shows_limit(units, shift)
        }),
    }
}
