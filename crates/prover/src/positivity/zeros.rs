//! Where a form vanishes. Bounds that people state are tight where coordinates are equal or zero, so the
//! search runs along the lines on which each coordinate is 0, 1 or a parameter. It is exact.

use super::{Form, InTime, exponents, tuples};
use crate::univariate::{coprime_factors, isolate};
use crate::{Dense, Rational};
use oneprice_kernel::{Integer, Polynomial, Sign};
use rand::{Rng, SeedableRng};

const MOST_COORDINATES: usize = 6;
const SAMPLES: usize = 300;

/// Each coordinate is a number, or else the parameter.
pub(super) type Line = Vec<Option<i64>>;

#[derive(Default)]
pub(crate) struct Zeros {
    /// With whole coordinates that have no common factor.
    pub(super) points: Vec<Vec<Integer>>,
    /// Irrational ones: a line, and a polynomial in its parameter that has one among its roots.
    pub(super) conjugates: Vec<(Line, Dense)>,
}

pub(super) fn restricted(value: &Polynomial, line: &Line) -> Dense {
    let mut coefficients = vec![Integer::default(); value.degree() as usize + 1];
    for (monomial, coefficient) in value.terms() {
        let (mut degree, mut sign) = (0, 1);
        for &(variable, power) in monomial {
            match line[variable as usize] {
                Some(number) => sign *= number.pow(power),
                None => degree += power as usize,
            }
        }
        if sign != 0 {
            coefficients[degree] += &(coefficient * &sign.into());
        }
    }
    Dense::new(coefficients)
}

/// Whether random points show the form negative, well beyond rounding.
fn seems_negative(form: &Form) -> bool {
    let compile = |value: &Polynomial| -> Vec<_> {
        let terms = value.terms().iter();
        terms
            .map(|term| (exponents(&term.0, form.signs.len()), Rational::from(term.1.clone()).to_f64()))
            .collect()
    };
    let share = |terms: &[(Vec<u32>, f64)], point: &[f64]| {
        let values = terms.iter().map(|(powers, weight)| {
            powers.iter().zip(point).fold(*weight, |value, (power, at)| value * at.powi(*power as i32))
        });
        let (sum, size) = values.fold((0.0, 0.0), |(sum, size), value| (sum + value, size + value.abs()));
        sum / size
    };
    let (value, sides) =
        (compile(&form.value), Vec::from_iter(form.sides.iter().map(|side| compile(&side.value))));
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    form.sides.iter().all(|side| side.sign != Sign::Zero)
        && (0..SAMPLES).any(|round| {
            let reach = [0.3, 1.5, 6.0][round % 3];
            let mut draw = |coordinate| {
                let sign = if form.is_free(coordinate) && random.random() { -1.0 } else { 1.0 };
                sign * f64::exp(random.random_range(-reach..reach))
            };
            let point: Vec<_> = (0..form.signs.len()).map(&mut draw).collect();
            share(&value, &point) < -1e-9 && sides.iter().all(|side| share(side, &point) > 1e-9)
        })
}

impl Zeros {
    /// `None` if the form is seen to be negative somewhere.
    pub fn of(form: &Form, in_time: InTime) -> Option<Self> {
        (!seems_negative(form)).then_some(())?;
        let (mut zeros, count) = (Self::default(), form.signs.len());
        let choices = [Some(0), Some(1), None, Some(-1)];
        let lines = if count > MOST_COORDINATES {
            vec![]
        } else {
            tuples(&choices[..if count > 4 { 3 } else { 4 }], count)
        };
        for line in lines.iter().filter(|line| line.contains(&None) && line.contains(&Some(1))) {
            if (0..count).all(|coordinate| line[coordinate] != Some(-1) || form.is_free(coordinate)) {
                zeros.search(form, line, in_time)?;
            }
        }
        zeros.points.sort_by_key(|point| point.iter().map(Integer::bits).sum::<u64>());
        Some(zeros)
    }

    pub fn is_empty(&self) -> bool {
        self.points.is_empty() && self.conjugates.is_empty()
    }

    fn search(&mut self, form: &Form, line: &Line, in_time: InTime) -> Option<()> {
        in_time()?;
        let value = restricted(&form.value, line);
        let sides: Vec<_> = form.sides.iter().map(|side| restricted(&side.value, line)).collect();
        let is_signed =
            (0..line.len()).any(|coordinate| line[coordinate].is_none() && !form.is_free(coordinate));
        let is_inside = |at: &Rational, signum: &dyn Fn(&Dense) -> i32| {
            let allows =
                |(side, dense): (&super::Side, &Dense)| signum(dense) == 0 || side.sign.allows(signum(dense));
            (at.signum() >= 0 || !is_signed) && form.sides.iter().zip(&sides).all(allows)
        };
        let mut plain: Vec<_> = (0..=i64::from(form.value.degree() / 2 + 1)).map(Rational::from).collect();
        // Where there is an equation, only its roots on the line are feasible.
        let equations = form.sides.iter().zip(&sides).filter(|(side, _)| side.sign == Sign::Zero);
        let all: Vec<_> = equations.map(|(_, dense)| dense).chain([&value]).cloned().collect();
        let vanishes = |factor: &Dense, dense: &Dense| {
            dense.coefficients().is_empty() || dense.divided_by(factor).is_some()
        };
        let factors = coprime_factors(&if sides.is_empty() { all } else { [&all[..], &sides].concat() });
        for mut factor in factors.into_iter().filter(|factor| vanishes(factor, &value)) {
            let zero = Rational::from(0);
            let roots = isolate(&factor, None, None, in_time)?.roots;
            let roots: Vec<_> =
                roots.iter().map(|root| root.refined(&factor, 30).exact_if_rational(&factor)).collect();
            for root in roots.iter().filter(|root| root.is_exact()).map(|root| &root.low) {
                factor = factor.divided_by(&Dense::new(vec![
                    (&zero - root).numerator().clone(),
                    root.denominator().clone(),
                ]))?;
                plain.push(root.clone());
            }
            if roots.iter().filter(|root| !root.is_exact()).any(|root| {
                is_inside(&root.low, &|dense| {
                    if vanishes(&factor, dense) { 0 } else { dense.sign_at(&root.low) }
                })
            }) {
                self.conjugates.push((line.clone(), factor));
            }
        }
        for at in plain.iter().filter(|at| is_inside(at, &|dense| dense.sign_at(at))) {
            let coordinate = |own: &Option<i64>| {
                own.map_or(at.numerator().clone(), |number| at.denominator() * &number.into())
            };
            let point: Vec<_> = line.iter().map(coordinate).collect();
            match value.sign_at(at) {
                -1 => return None,
                0 if !self.points.contains(&point) => self.points.push(point),
                _ => {}
            }
        }
        Some(())
    }
}
