//! Real roots of a polynomial in one variable, isolated by bisection under Descartes' rule of signs.

mod dense;
mod factor;
mod interval;
#[cfg(test)]
mod tests;

pub use dense::Dense;
pub(crate) use factor::coprime_factors;
pub(crate) use interval::Interval;

use crate::{Budget, Rational};
use oneprice_kernel::{CountedRoots, Enclosure, Factor, Fault, Integer, Polynomial, check_roots};
use rayon::prelude::*;
use std::collections::BTreeSet;

pub(crate) struct Isolation {
    /// Ascending. Those whose intervals reach into the range, so perhaps some outside it.
    pub roots: Vec<Interval>,
    /// Ascending, with at most one sign variation between neighbours.
    cuts: Vec<Rational>,
}

/// An exponent of two above the size of every root, by Fujiwara's bound.
fn root_bound(dense: &Dense) -> i64 {
    let leading = dense.coefficients().last().map_or(0, Integer::bits) as i64;
    let sizes = (1..).zip(dense.coefficients().iter().rev().skip(1)).filter(|entry| entry.1.signum() != 0);
    sizes
        .map(|(order, coefficient)| (coefficient.bits() as i64 - leading + 1).div_euclid(order) + 2)
        .max()
        .unwrap_or(0)
}

fn variations(coefficients: &[Integer]) -> usize {
    let mut signs: Vec<_> = coefficients.iter().map(Integer::signum).filter(|sign| *sign != 0).collect();
    signs.dedup();
    signs.len().saturating_sub(1)
}

fn slacks_on(dense: &Dense, piece: &Interval) -> Vec<Integer> {
    let common = piece.low.denominator().max(piece.high.denominator());
    let [low, high] = [&piece.low, &piece.high].map(|end| end.numerator() * &(common / end.denominator()));
    let mut slacks = dense.coefficients().to_vec();
    Dense::onto_slacks(&mut slacks, &low, &(&high - &low), common);
    slacks
}

/// After this many halvings that separate no roots, they are taken for a cluster.
const PATIENCE: usize = 4;

/// Steps in a row that have left the same `count` of sign changes, and the bits that the next may gain.
#[derive(Clone, Copy, Default)]
struct Run {
    count: usize,
    length: usize,
    jump: usize,
}

/// A much narrower piece with all the sign changes, if Newton's step toward a multiple root lands on one.
fn around_cluster(
    dense: &Dense,
    piece: &Interval,
    slacks: &[Integer],
    run: Run,
) -> Option<(Vec<Integer>, Interval)> {
    let fall = Some(&(&slacks[0] * &(dense.degree() as i64).into()) - &slacks[1])
        .filter(|fall| fall.signum() != 0)?;
    let cells = &Integer::from(1) << (run.jump + 1);
    let cell = &(&(&slacks[0] * &(run.count as i64).into()) * &cells) / &fall;
    (cell.signum() >= 0 && cell <= cells).then_some(())?;
    let at = |offset: i64| {
        let share = Rational::new(&(&cell + &offset.into()).clamp(0.into(), cells.clone()), &cells);
        &piece.low + &(&(&piece.high - &piece.low) * &share)
    };
    let inner = Interval { low: at(-1), high: at(2) };
    Some((slacks_on(dense, &inner), inner)).filter(|found| variations(&found.0) == run.count)
}

/// Adds the negation of each root to ascending ones that are not negative.
fn mirror(roots: &mut Vec<Interval>) {
    let positive = roots.iter().rev().filter(|root| root.high.signum() > 0);
    let negative: Vec<_> = positive.map(|root| Interval { low: -&root.high, high: -&root.low }).collect();
    roots.splice(..0, negative);
}

/// Isolates the roots of a polynomial that has no repeated one.
pub(crate) fn isolate(
    dense: &Dense,
    from: Option<&Rational>,
    to: Option<&Rational>,
    in_time: &dyn Fn() -> Option<()>,
) -> Option<Isolation> {
    let bound = Rational::power_of_two(root_bound(dense));
    let mut isolation = Isolation { roots: vec![], cuts: vec![] };
    let mut pending = Vec::new();
    let is_mirrored = dense.is_even_or_odd() && from.is_none() && to.is_none();
    for low in [0.into(), -&bound].into_iter().take(if is_mirrored { 1 } else { 2 }) {
        let piece = Interval { high: &low + &bound, low };
        pending.push((slacks_on(dense, &piece), piece, Run::default()));
    }
    while let Some((slacks, piece, mut run)) = pending.pop() {
        in_time()?;
        if from.is_some_and(|from| piece.high <= *from) || to.is_some_and(|to| piece.low > *to) {
            continue;
        }
        let count = variations(&slacks);
        if count <= 1 {
            isolation.cuts.extend([piece.low.clone(), piece.high.clone()]);
            isolation.roots.extend((slacks[0].signum() == 0).then(|| Interval::exact(piece.low.clone())));
            isolation.roots.extend((count == 1).then_some(piece));
            continue;
        }
        run = if count == run.count {
            Run { length: run.length + 1, ..run }
        } else {
            Run { count, length: 0, jump: 2 }
        };
        if run.length >= PATIENCE {
            if let Some((inner_slacks, inner)) = around_cluster(dense, &piece, &slacks, run) {
                // Changes of sign add up, so none is left on either side. One coefficient stands for that.
                let sides = [
                    (Integer::from(1), inner.high.clone(), piece.high),
                    (slacks[0].clone(), piece.low, inner.low.clone()),
                ];
                let [above, below] = sides.map(|(first, low, high)| {
                    (low < high).then(|| (vec![first], Interval { low, high }, run))
                });
                pending.extend(
                    above
                        .into_iter()
                        .chain([(inner_slacks, inner, Run { jump: 2 * run.jump, ..run })])
                        .chain(below),
                );
                continue;
            }
            run = if run.jump > 2 { Run { jump: run.jump / 2, ..run } } else { Run { length: 0, ..run } };
        }
        let middle = piece.low.midpoint(&piece.high);
        let (mut lower, mut upper) = (slacks.clone(), slacks);
        Dense::halve(&mut lower, false);
        let ends = [&lower, &upper].map(|slacks| slacks[slacks.len() - 1].clone());
        // Changes of sign add up, so with at most one left for the upper half its ends tell all.
        if count <= variations(&lower) + 1 && ends.iter().all(|end| end.signum() != 0) {
            upper = ends.into();
        } else {
            Dense::halve(&mut upper, true);
        }
        pending.push((upper, Interval { low: middle.clone(), high: piece.high }, run));
        pending.push((lower, Interval { low: piece.low, high: middle }, run));
    }
    if is_mirrored {
        mirror(&mut isolation.roots);
        isolation.cuts.splice(..0, Vec::from_iter(isolation.cuts.iter().rev().map(|cut| -cut)));
    }
    isolation.cuts.dedup();
    Some(isolation)
}

fn bits_for(places: u32) -> u64 {
    u64::from(places) * 10 / 3 + 1
}

/// The roots of `polynomial`, in the variable 0, from `from` to `to`, as the kernel has checked them. Each
/// is exact if it is rational, and otherwise between decimals less than 10^-`digits` apart.
/// `Ok(None)` means that a limit was reached.
pub fn isolate_roots(
    polynomial: &Polynomial,
    (from, to): (Option<&Rational>, Option<&Rational>),
    digits: u32,
    budget: &Budget,
) -> Result<Option<CountedRoots>, Fault> {
    let in_time = &|| budget.check().ok();
    let inside = |point: &Rational| from.is_none_or(|from| from <= point) && to.is_none_or(|to| point <= to);
    let square_free = factor::square_free(&Dense::from_polynomial(polynomial));
    let (mut factors, mut roots) = (Vec::new(), Vec::new());
    for (index, (dense, multiplicity)) in square_free.iter().enumerate() {
        let Some(isolation) = isolate(dense, from, to, in_time) else { return Ok(None) };
        let is_mirrored = dense.is_even_or_odd() && from.is_none() && to.is_none();
        let own = isolation.roots.par_iter().filter(|root| !is_mirrored || root.low.signum() >= 0);
        let narrow = |root: &Interval| root.refined(dense, bits_for(digits + 1)).exact_if_rational(dense);
        let Ok(mut own) = own.map(|root| budget.run(|| narrow(root))).collect() else { return Ok(None) };
        if is_mirrored {
            mirror(&mut own);
        }
        roots.extend(own.into_iter().map(|root| (root, index, digits + 1)));
        let mut cuts: Vec<_> =
            from.into_iter().chain(isolation.cuts.iter().filter(|cut| inside(cut))).chain(to).collect();
        cuts.dedup();
        let cuts = cuts.into_iter().map(Rational::fraction).collect();
        factors.push(Factor {
            coefficients: dense.coefficients().to_vec(),
            multiplicity: *multiplicity,
            cuts,
        });
    }
    // Decimals are rounded outward, and get more places wherever they would overlap or cross an end.
    let shown = loop {
        if in_time().is_none() {
            return Ok(None);
        }
        let show = |(root, index, places): &mut (Interval, usize, u32)| {
            *root = root.refined(&square_free[*index].0, bits_for(*places));
            let rounded =
                || Interval { low: root.low.rounded(*places, false), high: root.high.rounded(*places, true) };
            if root.is_exact() { root.clone() } else { rounded() }
        };
        let shown: Result<Vec<_>, _> = roots.par_iter_mut().map(|root| budget.run(|| show(root))).collect();
        let Ok(shown) = shown else { return Ok(None) };
        let mut order: Vec<_> = (0..shown.len()).collect();
        order.sort_by(|a, b| shown[*a].low.cmp(&shown[*b].low));
        let overlapping = order.windows(2).filter(|pair| shown[pair[1]].low <= shown[pair[0]].high).flatten();
        let at_end = order.iter().filter(|own| {
            from.into_iter().chain(to).any(|end| shown[**own].low <= *end && *end <= shown[**own].high)
        });
        let coarse: BTreeSet<_> = overlapping.chain(at_end).filter(|own| !shown[**own].is_exact()).collect();
        if coarse.is_empty() {
            break shown;
        }
        coarse.into_iter().for_each(|own| roots[*own].2 += roots[*own].2 / 2 + 2);
    };
    let mut found: Vec<_> = shown.iter().zip(&roots).filter(|found| inside(&found.0.low)).collect();
    found.sort_by(|a, b| a.0.low.cmp(&b.0.low));
    // The kernel is quickest where many ends have one denominator.
    let whole = Rational::from(Integer::from(10).pow(digits + 1));
    let end = |end: &Rational| match end * &whole {
        scaled if scaled.denominator().is_one() && !end.denominator().is_one() => {
            (scaled.numerator().clone(), whole.numerator().clone())
        }
        _ => end.fraction(),
    };
    let enclosure = |(shown, root): (&Interval, &(Interval, usize, u32))| Enclosure {
        low: end(&shown.low),
        high: end(&shown.high),
        factor: root.1,
    };
    let enclosures: Vec<_> = found.into_iter().map(enclosure).collect();
    let (from, to) = (from.map(Rational::fraction), to.map(Rational::fraction));
    check_roots(polynomial, (from.as_ref(), to.as_ref()), &factors, &enclosures).map(Some)
}
