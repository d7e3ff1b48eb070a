//! Where a term seems greatest, in floating point: descents from the best of many samples.

use crate::sampling::{Code, Patience, Region, conjuncts, descend};
use oneprice_kernel::{Claim, Expr};
use rand::{Rng, SeedableRng};

const SIZES: [f64; 12] = [0.0, 1.0, 2.0, 3.0, 4.0, 6.0, 9.0, 15.0, 30.0, 100.0, 1e3, 1e4];
/// Floating-point operations for each stage.
const WORK: u64 = 6_000_000;
/// For one evaluation, which bounds the length of a sum.
const WORK_AT_A_POINT: u64 = 300_000;
/// Exact intervals have to work out the point afterwards, many times over.
const LONGEST_SUM: f64 = 1e4;
const OUTSIDE: f64 = 1e6;

pub(super) struct Located {
    pub region: Region,
    /// The coordinates of the highest point, and then of any that seem as high.
    pub peaks: Vec<Vec<f64>>,
}

/// Lower where the term is surely greater, and on a scale that does not overflow.
fn height(region: &mut Region, code: &Code, point: &[f64]) -> f64 {
    region.machine.most_work = region.machine.work + WORK_AT_A_POINT;
    match region.inside(point) {
        Ok(values) => {
            let value = region.machine.value(code, &values);
            let least = value.to_f64().min(1e300) - 2.0 * value.error().min(1e290);
            if value.is_undefined() || value.is_unknown() { OUTSIDE } else { -least.max(-1e300).asinh() }
        }
        Err(reading) => OUTSIDE + 1.0 + reading.gap.max(0.0),
    }
}

pub(super) fn locate(claim: &Claim, term: &Expr) -> Option<Located> {
    let hypotheses: Vec<_> = claim.hypotheses.iter().flat_map(conjuncts).collect();
    let mut region = Region::new(&claim.variables, &[], &hypotheses)?;
    let (code, mut freedoms) = (region.compile(term)?, region.freedoms(true));
    for own in freedoms.iter_mut().filter(|own| own.is_whole && region.machine.has_routines()) {
        (own.low, own.high) = (own.low.max(-LONGEST_SUM), own.high.min(LONGEST_SUM));
    }
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let mut points = Vec::new();
    for size in SIZES {
        points.extend((0..16).map(|round| region.sample(size, round, &mut random)));
    }
    for round in 0..3_000 {
        let reach = [2.0, 10.0, 100.0, 1e3, 1e5, 1e-2, 1e12, 1e24][round % 8];
        let spread = freedoms.iter().map(|own| {
            let at = random.random_range(own.low.max(-reach)..=own.high.min(reach));
            if own.is_whole { at.round() } else { at }
        });
        points.push(spread.collect());
    }
    let mut ranked: Vec<(f64, Vec<f64>)> = Vec::new();
    for (kept, patience) in [(0, None), (32, Some((1e-3, 20))), (8, Some((1e-13, 400)))] {
        if patience.is_some() {
            points = distinct(ranked.drain(..).map(|ranked| ranked.1), kept);
        }
        let most_work = region.machine.work + WORK;
        for mut point in points.drain(..) {
            let mut height = |point: &[f64]| height(&mut region, &code, point);
            let there = match patience {
                Some((finest, sweeps)) => {
                    descend(&mut point, &freedoms, Patience { finest, sweeps, enough: -690.0 }, &mut height)
                }
                None => height(&point),
            };
            ranked.push((there, point));
            if region.machine.work > most_work {
                break;
            }
        }
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    }
    let best = ranked.first().map(|ranked| ranked.0).filter(|best| *best < OUTSIDE)?;
    let peaks = ranked.into_iter().filter(|ranked| ranked.0 < best + 1e-9).map(|ranked| ranked.1).collect();
    Some(Located { region, peaks })
}

/// The first `count` points that are not near an earlier one.
fn distinct(points: impl Iterator<Item = Vec<f64>>, count: usize) -> Vec<Vec<f64>> {
    let mut kept: Vec<Vec<f64>> = Vec::new();
    for point in points {
        let is_near = |other: &Vec<f64>| {
            other.iter().zip(&point).all(|(a, b)| (a - b).abs() <= 0.02 * a.abs().max(b.abs()))
        };
        if kept.len() < count && !kept.iter().any(is_near) {
            kept.push(point);
        }
    }
    kept
}
