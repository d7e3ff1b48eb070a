//! Guesses where a function of one variable is highest, or for an infimum lowest.

use super::super::every_n::factors;
use super::constants::{Point, at_point};
use super::extreme::Set;
use super::fraction::{Fraction, reduced};
use super::order::atoms_with;
use super::shape::{exp, is_zero, ln, minus};
use crate::float::simplest;
use crate::sampling::{self, Truth};
use crate::terms::{bounds, fill, inlined, is_abs, number, parts, replace, subterms};
use crate::{Algebra, Rational};
use oneprice_kernel::{Atoms, Expr, Integer, Op, Sort, differentiate};

const GRID: i32 = 200;

pub(super) struct Peak {
    /// The greatest height seen, or for an infimum the greatest negative of one.
    pub height: f64,
    /// Points of the range, the likeliest to be exactly highest first.
    pub points: Vec<Expr>,
}

/// The solutions of `term = value`, where the term is x, or exp, ln or sqrt of a line in x.
fn solved(term: &Expr, value: &Expr, set: &Set) -> Option<Expr> {
    let x = &set.own.variable;
    let (inner, value) = match term.operation() {
        Some((Op::Exp, [inner])) => (inner, ln(value)?),
        Some((Op::Ln, [inner])) => (inner, exp(value)?),
        Some((Op::Sqrt, [inner])) => (inner, fill("a^2", &[value]).ok()?),
        _ => (term, value.clone()),
    };
    let [at_0, at_1] = [0, 1].map(|own| inner.substitute(std::slice::from_ref(x), &[number(own)]).ok());
    reduced(&fill("(a - b)/(c - b)", &[&value, &at_0?, &at_1?]).ok()?)
}

/// Zeros of the factors of the derivative that are of degree 1 or 2 in a single atom.
pub(super) fn stationary_points(set: &Set) -> Option<Vec<Expr>> {
    zeros_of_slope(&set.own.term, set)
}

/// The same, sought as distances from the lower end, which mostly have the simpler form where there is a pole.
fn stationary_beyond_low_end(set: &Set) -> Option<Vec<Expr>> {
    let (x, low) = (&set.own.variable, set.own.low.as_ref().filter(|low| !is_zero(low))?);
    let moved = set.height(&low.plus(&Expr::variable(x)).ok()?)?;
    zeros_of_slope(&moved, set)?.iter().map(|distance| low.plus(distance).ok()).collect()
}

/// The kink of the first `abs`, `max` or `min`; and if there is no other, the stationary points of the two pieces.
fn points_of_pieces(set: &Set) -> Option<Vec<Expr>> {
    let term = inlined(&set.own.term).ok()?;
    let sizes = subterms([&term], |op, parts| is_abs(op, parts) && parts[0].mentions(&set.own.variable));
    let size = sizes.first()?;
    let inside = &parts(&parts(size)[0])[0];
    let pieces = [Some(inside.clone()), minus(inside)].map(|own| replace(&term, size, &own?).ok());
    let smooth = pieces.iter().flatten().filter(|_| sizes.len() == 1);
    let points = smooth.filter_map(|piece| zeros_of_slope(piece, set)).flatten();
    Some(points.chain(solved(inside, &number(0), set)).collect())
}

fn zeros_of_slope(term: &Expr, set: &Set) -> Option<Vec<Expr>> {
    let (x, mut atoms) = (&set.own.variable, Atoms::default());
    let slope = Fraction::of(&differentiate(term, x, &mut vec![]).ok()?, &mut atoms)?.above;
    let mut found = Vec::new();
    for (factor, _) in factors(&slope).1 {
        let [(atom, term)] = &atoms_with(&factor, &atoms, |own| own.mentions(x))[..] else { continue };
        let coefficients = factor
            .coefficients_in(*atom)
            .iter()
            .map(|own| atoms.write(own).ok())
            .collect::<Option<Vec<_>>>()?;
        let roots: &[&str] = match &coefficients[..] {
            [_, _] => &["-a/b"],
            [_, middle, _] if *middle == number(0) => &["sqrt(-a/c)", "-sqrt(-a/c)"],
            [_, _, _] => &["(-b + sqrt(b^2 - 4*a*c))/(2*c)", "(-b - sqrt(b^2 - 4*a*c))/(2*c)"],
            _ => &[],
        };
        let values = roots
            .iter()
            .filter_map(|root| crate::terms::tidied(&fill(root, &Vec::from_iter(&coefficients)).ok()?).ok());
        found.extend(values.filter_map(|value| solved(term, &value, set)));
    }
    Some(found)
}

/// The best point of a grid, refined, and its signed height.
fn climb(set: &Set, sample: &Point) -> Option<(f64, f64)> {
    let end = |end: &Option<Expr>| Some(sampling::value(&at_point(end.as_ref()?, sample)?).to_f64());
    let (low, high) = (end(&set.own.low).unwrap_or(f64::MIN), end(&set.own.high).unwrap_or(f64::MAX));
    let is_whole = set.own.variable.sort == Sort::Int;
    let first = |end: f64, is_open| if is_open { end.floor() + 1.0 } else { end.ceil() };
    let (low, high) =
        if is_whole { (first(low, set.is_open[0]), -first(-high, set.is_open[1])) } else { (low, high) };
    (low <= high).then_some(())?;
    let term = at_point(&set.own.term, sample)?;
    let measured = |x: f64| {
        let x = if is_whole { x.round() } else { x }.clamp(low, high);
        let there = term
            .substitute(std::slice::from_ref(&set.own.variable), &[Rational::from_f64(x)?.expr()])
            .ok()?;
        // At a pole on an end that is left out, rounding gives any number.
        let value = sampling::value(&there);
        let is_at_open_end =
            [low, high].into_iter().zip(set.is_open).any(|(end, is_open)| is_open && x == end);
        let is_sound = |own: &f64| own.is_finite() && (!is_at_open_end || value.error() < 1e-6);
        let height = Some(value.to_f64()).filter(is_sound)?;
        Some((x, if set.own.is_infimum { -height } else { height }))
    };
    let (centre, is_finite) = (0.0_f64.clamp(low, high), high - low < 1e300);
    let grid = (0..=GRID).flat_map(|step| {
        let (near, far) = (f64::from(step - GRID / 2), (f64::from(step - GRID / 2) / 12.0).sinh());
        [
            centre + near,
            if is_finite { low + (high - low) * f64::from(step) / f64::from(GRID) } else { centre + far },
        ]
    });
    let higher = |a: (f64, f64), b: (f64, f64)| if b.1 > a.1 { b } else { a };
    let mut best = grid.filter_map(measured).reduce(higher)?;
    let mut step =
        if is_finite { (high - low) / f64::from(GRID) } else { 0.1 * (1.0 + (best.0 - centre).abs()) };
    for _ in 0..45 {
        best = [best.0 - step, best.0 + step].into_iter().filter_map(measured).fold(best, higher);
        step *= 0.6;
    }
    Some(best)
}

fn rounded(x: f64, set: &Set, tolerance: f64) -> Option<Expr> {
    let margin = if set.own.variable.sort == Sort::Int { 0.0 } else { tolerance * x.abs().max(1e-3) };
    simplest(x - margin, x + margin).or_else(|| Rational::from_f64(x)).map(|own| own.expr())
}

fn is_in_range(set: &Set, point: &Expr, sample: &Point) -> bool {
    let holds =
        |guard: Expr| at_point(&guard, sample).is_some_and(|own| sampling::truth(&own) >= Truth::Likely);
    point.expect(set.own.variable.sort).is_ok() && set.guard(point).is_none_or(holds)
}

/// Points next to the ends that the range leaves out.
fn inner_points(set: &Set) -> Vec<Expr> {
    if set.own.variable.sort == Sort::Real {
        return set.toward_open_ends(&number(2));
    }
    let ends = [(&set.own.low, 1), (&set.own.high, -1)].into_iter().zip(set.is_open).filter(|end| end.1);
    ends.filter_map(|((end, step), _)| end.as_ref()?.plus(&number(step)).ok()).collect()
}

/// With the other variables as in `sample`.
pub(super) fn find(set: &Set, sample: &Point) -> Option<Peak> {
    let (x, height) = climb(set, sample)?;
    let mut points = Vec::from_iter(set.own.low.iter().chain(&set.own.high).cloned());
    let mut stationary =
        [stationary_points(set), stationary_beyond_low_end(set)].map(Option::unwrap_or_default);
    stationary.sort_by_key(|own| (own.is_empty(), crate::print::list(own).len()));
    points.extend(points_of_pieces(set).into_iter().chain(stationary).flatten());
    points.extend(rounded(x, set, 1e-7).filter(|own| crate::print::text(own).len() < 8));
    points.push(number(0));
    points.extend(inner_points(set));
    let mut distinct = Vec::new();
    for point in points {
        distinct.extend((is_in_range(set, &point, sample) && !distinct.contains(&point)).then_some(point));
    }
    Some(Peak { height, points: distinct })
}

/// A point, and a decimal about `digits` places beyond its height, which no other height seems to pass.
pub(super) fn nearly_highest(set: &Set, digits: u32) -> Option<(Expr, Expr)> {
    let (x, _) = climb(set, &vec![])?;
    let ends = set.own.low.iter().chain(&set.own.high).cloned();
    let point = rounded(x, set, 1e-9).into_iter().chain(ends).find(|own| is_in_range(set, own, &vec![]))?;
    let ([low, high], margin) =
        (bounds(&set.height(&point)?, 256)?, Rational::new(&1.into(), &Integer::from(10).pow(digits + 1)));
    let level = if set.own.is_infimum {
        (&low - &margin).rounded(digits + 1, false)
    } else {
        (&high + &margin).rounded(digits + 1, true)
    };
    Some((point, level.expr()))
}
