//! Covers the markets of one family with bands of C, and each band with cells of P, greedily.

use super::market::{Family, last_passing, service_level, service_levels};
use rayon::prelude::*;

/// Kept above every comparison, for the rounding of the service level and of the kernel's intervals.
const SPARE: f64 = 3e-7;

/// A row of the table, in its order of columns and its units.
#[derive(Clone, Copy, Default)]
pub struct Cell {
    pub fewest: u32,
    pub most: u32,
    pub start: i64,
    pub end: i64,
    pub rate: i64,
    pub service: i64,
    pub ceiling: i64,
    pub terms: u32,
    pub steps: u32,
}

/// A rate, and the least service level at which it keeps the share.
type Offer = (i64, f64);

fn real(ten_thousandths: i64) -> f64 {
    ten_thousandths as f64 / 1e4
}

struct Band<'a> {
    family: &'a Family,
    fewest: u32,
    most: u32,
}

impl Band<'_> {
    /// The rate that is served the most above what it `needs`, if it is served enough.
    fn best_rate(&self, top: f64, needs: impl Fn(f64) -> f64) -> Option<Offer> {
        let room = |rate: i64| service_level(self.fewest, real(rate)) / needs(real(rate));
        let rate = last_passing(1, (top * 1e4) as i64 + 1, |rate| room(rate) > room(rate - 1));
        Some((rate, needs(real(rate)) + SPARE))
            .filter(|(_, needed)| service_level(self.fewest, real(rate)) > needed + SPARE)
    }

    /// The service level at which the rate `y` earns the share of `g`.
    fn needs(&self, y: f64, p: f64, g: f64) -> f64 {
        self.family.share * g / (y * (p - (self.family.q)(y))).max(1e-300)
    }

    fn offer(&self, start: i64, ceiling: i64, end: i64) -> Option<Offer> {
        let ends = [(start, ceiling), (end, self.family.ceiling(real(end), self.most))];
        let needs =
            |y: f64| ends.iter().map(|(p, g)| self.needs(y, real(*p), *g as f64 / 1e7)).fold(0.0, f64::max);
        self.best_rate((self.family.myopic)(real(end).min(8.0)).max(real(end)).min(1e3), needs)
    }

    fn endless_offer(&self, start: i64) -> Option<Offer> {
        let (family, p) = (self.family, real(start));
        let needs =
            |y: f64| self.needs(y, p, p - family.knee + (family.psi)(family.knee)).max(family.share / y);
        self.best_rate(p.min(1e3), needs).filter(|_| p >= family.knee)
    }

    fn terms(&self, y: f64, needed: f64) -> Option<u32> {
        service_levels(self.fewest, y).position(|level| level > needed + SPARE).map(|place| place as u32 + 1)
    }

    fn cell(&self, start: i64, end: i64, (rate, needed): Offer) -> Option<Cell> {
        let ceiling = self.family.ceiling(real(start), self.most);
        let steps = self.family.steps(real(start), (ceiling - 1) as f64 / 1e7, self.most)?;
        let (service, terms) = ((needed * 1e7) as i64, self.terms(real(rate), needed)?);
        Some(Cell { fewest: self.fewest, most: self.most, start, end, rate, service, ceiling, terms, steps })
    }

    /// Its cells, unless it is too wide to have any.
    fn cells(&self) -> Option<Vec<Cell>> {
        let (family, mut cells) = (self.family, Vec::new());
        let myopic_terms = |start: i64| self.terms((family.myopic)(real(start)), family.share);
        let first = last_passing((family.least * 1e4) as i64, (family.knee * 1e4) as i64, |start| {
            myopic_terms(start).is_some()
        });
        let mut start = first;
        while cells.len() < 60 {
            if let Some(offer) = self.endless_offer(start) {
                cells.push(self.cell(start, 0, offer)?);
                cells[0].terms = cells[0].terms.max(myopic_terms(first)?);
                return Some(cells);
            }
            let ceiling = family.ceiling(real(start), self.most);
            let end = last_passing(start, 3 * start.abs() + 30_000, |end| {
                self.offer(start, ceiling, end).is_some()
            });
            cells.push(self.cell(start, end, self.offer(start, ceiling, end).filter(|_| end > start)?)?);
            start = end;
        }
        None
    }
}

/// What the kernel spends on a band, roughly, for each step that it takes up the logarithm of C.
fn cost(cells: &[Cell]) -> f64 {
    let work: u32 = cells.iter().map(|cell| 60 + cell.terms + 3 * cell.steps).sum();
    f64::from(work) / (f64::from(cells[0].most + 1) / f64::from(cells[0].fewest)).ln()
}

/// The cells of every band. The last band has one cell, and stands for all greater C.
pub fn cover(family: &Family) -> Option<Vec<Cell>> {
    let (mut cells, mut fewest) = (Vec::new(), 1);
    loop {
        let knee = (family.knee * 1e4) as i64;
        let last = Band { family, fewest, most: fewest };
        if let Some(terms) = last.terms(1.0, family.share + SPARE) {
            let service = ((family.share + SPARE) * 1e7) as i64;
            cells.push(Cell { fewest, start: knee, rate: 10_000, service, terms, ..Cell::default() });
            return Some(cells);
        }
        let mut widths: Vec<_> =
            (0..16).map(|step| (f64::from(fewest) * 0.004 * 1.45_f64.powi(step)) as u32).chain([0]).collect();
        widths.sort_unstable();
        widths.dedup();
        let bands: Vec<_> = widths
            .par_iter()
            .filter_map(|width| Band { family, fewest, most: fewest + width }.cells())
            .collect();
        let best = bands.into_iter().min_by(|a, b| cost(a).total_cmp(&cost(b)))?;
        fewest = best[0].most + 1;
        cells.extend(best);
    }
}
