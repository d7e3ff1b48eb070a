//! Cuts the cone until the form has no negative coefficient on any piece: successive difference substitution,
//! one edge at a time. The form's zeros are made corners first, since no piece around one could succeed.

use super::{Certificate, Cut, Form, InTime, Multiplier, Summand, Zeros, exponents};
use crate::Rational;
use oneprice_kernel::{Integer, Polynomial, Sign};
use std::collections::BTreeMap;

const MOST_DEPTH: usize = 60;
const MOST_CORNERS: usize = 40;

struct Search<'a> {
    /// Terms, over all the pieces.
    budget: usize,
    in_time: InTime<'a>,
}

type Point = Vec<Rational>;

/// Each term's coefficient over its multinomial, which is near the form's value at its exponents.
fn heights(form: &Form) -> BTreeMap<Vec<u32>, f64> {
    let factorial = |count: u32| (1..=count).map(f64::from).product::<f64>();
    let height = |(monomial, coefficient): &(_, Integer)| {
        let powers = exponents(monomial, form.signs.len());
        let spread: f64 = powers.iter().copied().map(factorial).product();
        (powers, Rational::from(coefficient.clone()).to_f64() * spread)
    };
    form.value.terms().iter().map(height).collect()
}

/// The edge along which the form bends most at its worst term. `None` if it is negative near a corner.
fn worst_edge(mut heights: BTreeMap<Vec<u32>, f64>, mut open: Vec<usize>) -> Option<(usize, usize)> {
    // At a corner where it vanishes, the lowest terms decide, and cuts of the corner's own edges leave them as they are.
    for (place, &corner) in open.iter().enumerate() {
        let top = heights.keys().map(|powers| powers[corner]).max()?;
        if heights.iter().any(|(powers, height)| powers[corner] == top && *height < 0.0) {
            heights.retain(|powers, _| powers[corner] == top);
            open.remove(place);
            return worst_edge(heights, open);
        }
    }
    let (worst, height) = heights.iter().min_by(|a, b| a.1.total_cmp(b.1))?;
    let neighbour = |from: usize, to: usize| {
        let mut powers = worst.clone();
        (powers[from], powers[to]) = (powers[from] - 1, powers[to] + 1);
        heights.get(&powers).copied().unwrap_or(0.0)
    };
    open.retain(|coordinate| worst[*coordinate] > 0);
    let edges = open.iter().enumerate().flat_map(|(place, i)| open[..place].iter().map(move |j| (*j, *i)));
    let bend = |(i, j): (usize, usize)| {
        (neighbour(i, j) + neighbour(j, i) - 2.0 * height) * f64::from(worst[i] * worst[j])
    };
    edges.max_by(|a, b| bend(*a).total_cmp(&bend(*b)))
}

/// A cut along which a linear side is zero, if it changes sign.
fn along_a_side(form: &Form) -> Option<Cut> {
    form.sides.iter().filter(|side| side.sign != Sign::Zero && side.value.degree() == 1).find_map(|side| {
        let with_sign = |signum| side.value.terms().iter().find(|term| term.1.signum() == signum);
        let (rising, falling) = (with_sign(1)?, with_sign(-1)?);
        let ratio = Rational::new(&falling.1.abs(), &rising.1);
        Some(Cut { first: rising.0[0].0 as usize, second: falling.0[0].0 as usize, ratio })
    })
}

fn through_a_zero(zeros: &[Point]) -> Option<Cut> {
    zeros.iter().find_map(|zero| {
        let mut support = (0..zero.len()).filter(|coordinate| zero[*coordinate].signum() != 0);
        let (first, second) = (support.next()?, support.next()?);
        Some(Cut { first, second, ratio: &zero[first] / &zero[second] })
    })
}

impl Search<'_> {
    fn signs(&mut self, form: &Form, zeros: &[Point]) -> Option<Certificate> {
        let Some(free) = (0..form.signs.len()).find(|coordinate| form.is_free(*coordinate)) else {
            return self.piece(form, zeros, 0);
        };
        let mut case = |sign: Sign, direction: i64| {
            let mut form = form.changed(|value| {
                let flip = |(monomial, coefficient): &(_, Integer)| {
                    let power = crate::algebra::exponent(monomial, free as u32);
                    (monomial.clone(), coefficient * &direction.pow(power).into())
                };
                Polynomial::new(value.terms().iter().map(flip).collect(), value.denominator().clone())
            });
            form.signs[free] = sign;
            self.signs(&form, &moved(zeros, free, |zero| &zero[free] * &direction.into()))
        };
        Some(Certificate::Sign(free, Box::new([case(Sign::NonNegative, 1)?, case(Sign::Positive, -1)?])))
    }

    fn piece(&mut self, form: &Form, zeros: &[Point], depth: usize) -> Option<Certificate> {
        (self.in_time)()?;
        self.budget =
            self.budget.checked_sub(form.value.terms().len() + 20).filter(|_| depth < MOST_DEPTH)?;
        for (side, own) in form.sides.iter().enumerate() {
            let terms = own.value.terms();
            if terms.iter().all(|term| term.1.signum() < 0)
                && (own.sign == Sign::Positive || terms.iter().any(|term| form.is_positive(&term.0)))
            {
                return Some(Certificate::Empty { side, value: own.value.clone() });
            }
        }
        if form.value.terms().iter().all(|term| term.1.signum() > 0) {
            let whole = Summand { weight: form.value.clone(), sides: vec![], root: None };
            return Some(Certificate::Sum {
                value: form.value.clone(),
                multiplier: Multiplier::One,
                summands: vec![whole],
            });
        }
        let cut = along_a_side(form).or_else(|| through_a_zero(zeros)).or_else(|| {
            let (first, second) = worst_edge(heights(form), (0..form.signs.len()).collect())?;
            Some(Cut { first, second, ratio: 1.into() })
        })?;
        let gap = |zero: &Point| &zero[cut.first] - &(&cut.ratio * &zero[cut.second]);
        let [above, below] = form.halves(&cut);
        let above = self.piece(&above, &moved(zeros, cut.first, gap), depth + 1)?;
        let below = self.piece(&below, &moved(zeros, cut.second, |zero| -&gap(zero)), depth + 1)?;
        Some(Certificate::Cut(cut, Box::new([above, below])))
    }
}

/// The zeros with a new value for one coordinate, less those where that is negative.
fn moved(zeros: &[Point], coordinate: usize, value: impl Fn(&Point) -> Rational) -> Vec<Point> {
    let one = |zero: &Point| {
        let mut point = zero.clone();
        point[coordinate] = Some(value(zero)).filter(|value| value.signum() >= 0)?;
        Some(point)
    };
    zeros.iter().filter_map(one).collect()
}

/// Gives up after `budget` terms.
pub(crate) fn subdivide(form: &Form, budget: usize, in_time: InTime) -> Option<Certificate> {
    // Curved sides are of use only where they rule a whole piece out.
    let mut flat = form.clone();
    flat.sides.retain(|side| side.sign != Sign::Zero && side.value.degree() == 1);
    let zeros = Zeros::of(&flat, in_time)?;
    let corners = zeros
        .points
        .iter()
        .take(MOST_CORNERS)
        .map(|point| point.iter().cloned().map(Rational::from).collect());
    Search { budget, in_time }.signs(form, &Vec::from_iter(corners))
}
