//! Bounds each part of a sum on its own where the parts share no variable, so that the work adds up
//! over the parts and does not multiply.

use super::boxes::Side;
use super::{Effort, Refuter, Row, Value, absurd, with};
use crate::float::simplest;
use crate::{Algebra, Rational};
use oneprice_kernel::{Polynomial, Proof, Relation};
use std::collections::BTreeMap;

const STARTS: u32 = 24;

/// The terms of `value` that are not constant, in groups that share no variable.
fn independent_parts(value: &Polynomial) -> Vec<Polynomial> {
    let mut parts: Vec<Polynomial> = Vec::new();
    for term in value.terms().iter().filter(|term| !term.0.is_empty()) {
        let shares = |part: &mut Polynomial| term.0.iter().any(|power| part.degree_in(power.0) > 0);
        let own = Polynomial::new(vec![term.clone()], value.denominator().clone());
        let joined = Polynomial::sum(parts.extract_if(.., shares).chain([own]));
        parts.push(joined);
    }
    parts
}

/// Roughly the greatest value of `part` within the rows' constant bounds, and where it is.
fn peak(part: &Polynomial, rows: &[Row]) -> (f64, BTreeMap<u32, f64>) {
    let range = |variable: u32| {
        let [low, high] = [true, false].map(|lower| Some(Side::bound(rows, variable, lower)?.0.to_f64()));
        let low = low.unwrap_or(high.unwrap_or(0.0).min(0.0) - 10.0);
        (variable, low, high.unwrap_or(low.max(0.0) + 10.0).max(low))
    };
    let ranges: Vec<_> = part.variables().into_iter().map(range).collect();
    let weights: Vec<_> =
        part.terms().iter().map(|term| Rational::new(&term.1, part.denominator()).to_f64()).collect();
    let height = |point: &BTreeMap<u32, f64>| -> f64 {
        let monomials = part
            .terms()
            .iter()
            .map(|term| term.0.iter().map(|power| point[&power.0].powi(power.1 as i32)).product::<f64>());
        monomials.zip(&weights).map(|(monomial, weight)| monomial * weight).sum()
    };
    let climb = |start: u32| {
        // Multiples of irrational numbers spread the starts evenly.
        let share = |variable: u32| (f64::from(start) * (f64::from(variable) + 2.3).sqrt()).fract();
        let mut point: BTreeMap<_, _> =
            ranges.iter().map(|(own, low, high)| (*own, low + (high - low) * share(*own))).collect();
        let (mut best, mut step) = (height(&point), 0.125);
        for _ in 0..200 {
            let before = best;
            for ((variable, low, high), direction) in
                ranges.iter().flat_map(|range| [(range, 1.0), (range, -1.0)])
            {
                let mut moved = point.clone();
                moved.insert(
                    *variable,
                    (point[variable] + direction * step * (high - low)).min(*high).max(*low),
                );
                if height(&moved) > best {
                    (best, point) = (height(&moved), moved);
                }
            }
            step /= if best > before { 1.0 } else { 2.0 };
        }
        (best, point)
    };
    (0..STARTS).map(climb).max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
}

impl Refuter {
    pub(super) fn separately(&mut self, rows: &[Row]) -> Option<Proof> {
        let (goal, others) =
            rows.split_last().filter(|rows| rows.0.is_inequality() && rows.0.value.terms().len() <= 500)?;
        let parts = Some(independent_parts(&goal.value)).filter(|parts| parts.len() > 1)?;
        self.start("bounds on independent parts")?;
        let constant = Rational::of_constant(&(&*goal.value - &Polynomial::sum(parts.clone())))?;
        let peaks: Vec<_> = parts.iter().map(|part| peak(part, others)).collect();
        let room = -(constant.to_f64() + peaks.iter().map(|peak| peak.0).sum::<f64>()) / parts.len() as f64;
        let noise = 1e-13 * peaks.iter().map(|peak| peak.0.abs()).sum::<f64>().max(1.0);
        let (below, above) = if room > noise { (room / 2.0, room * 0.9) } else { (-noise, noise) };
        let bounds =
            peaks.iter().map(|peak| simplest(peak.0 + below, peak.0 + above)).collect::<Option<Vec<_>>>()?;
        if goal.sign.allows(bounds.iter().fold(constant, |sum, bound| &sum + bound).signum()) {
            for margin in [1e-7, 1e-3] {
                let point = peaks.iter().flat_map(|peak| &peak.1);
                let point = point.map(|(variable, at)| {
                    Some((*variable, Value::Exact(simplest(at - margin, at + margin)?)))
                });
                self.clues.extend(point.collect::<Option<Vec<_>>>());
            }
            return None;
        }
        let (mut proof, mut total) = (Proof::new(), goal.clone());
        for (part, bound) in parts.iter().zip(bounds) {
            let slack = self.have(
                &mut proof,
                &(&bound.polynomial() - part),
                Relation::AtLeast,
                &mut |this, denial| this.refute(&with(others, denial), Effort::Full),
            )?;
            total = total.plus(&slack)?;
        }
        Some([proof, absurd(total.reason)].concat())
    }
}
