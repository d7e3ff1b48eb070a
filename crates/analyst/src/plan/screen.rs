//! What `fit` must know of a log before it takes the demand as steady.

use super::history::{Dated, History};
use super::site::{Facts, Site, plain_replay};
use super::statistics::mean;
use super::trend::Weeks;
use super::{Doubt, Experiment, NoPrice, Pooled, USUAL_LEVEL, pooled, replay::Served};
use crate::fit::{Rental, Unfit};
use crate::log::RentalLog;

pub struct Screening {
    /// Without far-off dates, and with the mean stay where an end is missing or impossible.
    pub rentals: Vec<Rental>,
    pub doubts: Vec<Doubt>,
    pub pooled: Option<Pooled>,
    /// The central price, and the least and the greatest elasticity there with the calendar held fixed.
    pub response: Result<(f64, f64, f64), NoPrice>,
    pub experiment: Experiment,
    /// The mean of the stays that are not outlying.
    pub ordinary_stay: f64,
    /// The logged customers, replayed.
    pub served: Served,
}

pub fn screen(log: &RentalLog, units: u32, per_time: bool) -> Result<Screening, Unfit> {
    let Dated { rows, now, left_out } = Dated::new(log);
    let facts = Facts { units: Some(units), per_time, patience: 0.0, level: USUAL_LEVEL };
    let history = History::new(log, &rows, now)?;
    drop(rows);
    let site = Site::new(history, log, facts);
    let history = &site.history;
    let response = site.estimate.as_ref().map_err(|refusal| *refusal).map(|estimate| {
        let ends = || estimate.steeper.iter().chain(&estimate.flatter).map(|curve| curve.elasticity);
        (estimate.best.centre, ends().fold(f64::MAX, f64::min), ends().fold(0.0, f64::max))
    });
    let usual = Some(mean(history.visits.iter().map(|visit| visit.price)));
    let usual = usual.filter(|price| *price > 0.0 && response != Err(NoPrice::ByDuration));
    let screening = Screening {
        rentals: Vec::new(),
        pooled: pooled(log, history, USUAL_LEVEL),
        experiment: Weeks::new(&site).experiment(usual, history.visits.len() as f64 / history.span()),
        ordinary_stay: mean(
            history.visits.iter().filter(|visit| visit.is_measured()).map(|visit| visit.stay),
        ) / history.clock.steps,
        served: plain_replay(history, |visit| visit.stay),
        doubts: left_out.into_iter().chain(site.doubts).collect(),
        response,
    };
    Ok(Screening { rentals: mended(log, site.history), ..screening })
}

/// It takes the history, so that the rentals can reuse the memory of its visits.
fn mended(log: &RentalLog, history: History) -> Vec<Rental> {
    let mean_stay = history.mean_stay / history.clock.steps;
    let rentals = history.visits.into_iter().map(|visit| {
        let rental = log.rentals[visit.row as usize];
        Rental { end: if visit.is_guessed() { rental.start + mean_stay } else { rental.end }, ..rental }
    });
    rentals.collect()
}
