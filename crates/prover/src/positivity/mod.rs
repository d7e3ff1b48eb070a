//! Shows that a homogeneous polynomial is nowhere negative on a cone. Nothing here knows of facts or rules:
//! `refute::coordinates` brings a problem into this shape, and `refute::transcribe` makes a proof of the answer.

mod basis;
mod cones;
mod gram;
mod matrix;
mod rounding;
mod semidefinite;
mod squares;
mod symmetry;
mod zeros;

pub(crate) use cones::subdivide;
pub(crate) use squares::{Multiplier, sum_of_squares};
pub(crate) use symmetry::up_to_symmetry;
pub(crate) use zeros::Zeros;

use crate::{Algebra, Dense, Rational};
use oneprice_kernel::{Integer, Monomial, Polynomial, Sign};
use std::{collections::BTreeMap, rc::Rc};

/// `None` once the search should give up.
pub(crate) type InTime<'a> = &'a dyn Fn() -> Option<()>;

/// A side constraint: a hypothesis other than the sign of a coordinate.
#[derive(Clone)]
pub(crate) struct Side {
    pub value: Polynomial,
    pub sign: Sign,
}

/// All its polynomials are homogeneous, in coordinates that are numbered from 0.
#[derive(Clone)]
pub(crate) struct Form {
    pub value: Polynomial,
    /// Of each coordinate: positive, not negative, or unknown.
    pub signs: Vec<Sign>,
    pub sides: Vec<Side>,
}

/// `weight`, times these sides, times the square of `root`. Unless a side is an equation, `weight` has no
/// negative coefficient and no coordinate of unknown sign.
pub(crate) struct Summand {
    pub weight: Polynomial,
    pub sides: Vec<usize>,
    pub root: Option<Polynomial>,
}

/// A form with no sides that is not negative where no coordinate is, and which several cases share.
pub(crate) struct Lemma {
    pub value: Polynomial,
    pub certificate: Certificate,
}

pub(crate) enum Certificate {
    /// The value times the multiplier is the sum of these.
    Sum {
        value: Polynomial,
        multiplier: Multiplier,
        summands: Vec<Summand>,
    },
    /// This side has no positive coefficient, and a negative one on positive coordinates.
    Empty {
        side: usize,
        value: Polynomial,
    },
    /// Cases on the sign of a coordinate. In the second it stands for its negation.
    Sign(usize, Box<[Certificate; 2]>),
    Cut(Cut, Box<[Certificate; 2]>),
    /// The lemma, at these coordinates.
    Shared(Rc<Lemma>, Vec<usize>),
}

/// Cases on `first - ratio * second`. Where that is not negative it replaces `first`, and elsewhere its
/// negation replaces `second`.
#[derive(Clone)]
pub(crate) struct Cut {
    pub first: usize,
    pub second: usize,
    pub ratio: Rational,
}

/// `value` with `(y_moved + ratio * y_along) / scale` in place of `y_moved`.
fn sheared(value: &Polynomial, moved: usize, along: usize, ratio: &Rational, scale: &Rational) -> Polynomial {
    let (moved, along, most) = (moved as u32, along as u32, value.degree_in(moved as u32));
    let common = ratio.denominator() * scale.numerator();
    let (start, width) = (ratio.numerator() * scale.denominator(), ratio.denominator() * scale.denominator());
    let mut lines: BTreeMap<(Monomial, u32), Vec<Integer>> = BTreeMap::new();
    for (monomial, coefficient) in value.terms() {
        let [own, other] = [moved, along].map(|variable| crate::algebra::exponent(monomial, variable));
        let rest = monomial.iter().copied().filter(|power| power.0 != moved && power.0 != along).collect();
        let line = lines.entry((rest, own + other)).or_default();
        line.resize(line.len().max(own as usize + 1), Integer::default());
        line[own as usize] = coefficient.clone();
    }
    let mut terms = Vec::new();
    for ((rest, degree), mut line) in lines {
        Dense::move_to(&mut line, &start, &width, &common);
        let padding = common.pow(most + 1 - line.len() as u32);
        for (own, coefficient) in (0..).zip(line) {
            let mut monomial = rest.clone();
            monomial.extend([(moved, own), (along, degree - own)].into_iter().filter(|power| power.1 > 0));
            monomial.sort_unstable();
            terms.push((monomial, if padding.is_one() { coefficient } else { &coefficient * &padding }));
        }
    }
    Polynomial::new(terms, value.denominator() * &common.pow(most))
}

/// The powers of the first `count` variables.
fn exponents(monomial: &Monomial, count: usize) -> Vec<u32> {
    let mut powers = vec![0; count];
    monomial.iter().for_each(|power| powers[power.0 as usize] = power.1);
    powers
}

fn sparse(powers: &[u32]) -> Monomial {
    (0..).zip(powers.iter().copied()).filter(|power| power.1 > 0).collect()
}

/// All lists of `count` entries from `choices`.
fn tuples<T: Copy>(choices: &[T], count: usize) -> Vec<Vec<T>> {
    (0..count).fold(vec![vec![]], |shorter, _| {
        shorter.iter().flat_map(|start| choices.iter().map(|last| [&start[..], &[*last]].concat())).collect()
    })
}

impl Form {
    fn changed(&self, change: impl Fn(&Polynomial) -> Polynomial) -> Self {
        let sides = self.sides.iter().map(|side| Side { value: change(&side.value), sign: side.sign });
        Self { value: change(&self.value), signs: self.signs.clone(), sides: sides.collect() }
    }

    /// The form in each case of the cut.
    fn halves(&self, Cut { first, second, ratio }: &Cut) -> [Self; 2] {
        let one = Rational::from(1);
        let mut above = self.changed(|value| sheared(value, *first, *second, ratio, &one));
        let mut below = self.changed(|value| sheared(value, *second, *first, &one, ratio));
        (above.signs[*first], below.signs[*second]) = (Sign::NonNegative, Sign::Positive);
        [above, below]
    }

    pub fn is_free(&self, coordinate: usize) -> bool {
        self.signs[coordinate] == Sign::Unknown
    }

    pub fn is_positive(&self, monomial: &Monomial) -> bool {
        monomial.iter().all(|power| self.signs[power.0 as usize] == Sign::Positive)
    }
}
