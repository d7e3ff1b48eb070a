//! Brings rows into the shape of a form: the slacks of linear rows become coordinates, and with the constant 1
//! among them everything is homogeneous.

use super::{Refuter, Row, variables};
use crate::positivity::{Form, InTime, Side, Zeros};
use crate::{Algebra, Rational};
use oneprice_kernel::{Monomial, Polynomial, Sign};
use std::collections::BTreeMap;

const MOST_COORDINATES: usize = 10;
const MOST_DEGREE: u32 = 40;
const MOST_TERMS: usize = 6_000;
const MOST_SIDES: usize = 8;

/// The fact behind each part of a form. The fact behind the form's value is the denial of the goal.
#[derive(Clone)]
pub(super) struct Chart {
    pub coordinates: Vec<Row>,
    pub sides: Vec<Row>,
    pub goal: Row,
}

pub(super) fn degree_of(monomial: &Monomial) -> u32 {
    monomial.iter().map(|power| power.1).sum()
}

pub(super) fn is_homogeneous(value: &Polynomial) -> bool {
    let degree = value.degree();
    value.terms().iter().all(|term| degree_of(&term.0) == degree)
}

/// Each atom, and the constant under the empty monomial, in terms of `coordinates`, if they are independent.
fn inverse(coordinates: &[&Row]) -> Option<BTreeMap<Monomial, Polynomial>> {
    let mut solved: Vec<(Monomial, Polynomial, Polynomial)> = Vec::new();
    let weight = |value: &Polynomial, monomial: &Monomial| {
        value
            .terms()
            .iter()
            .find(|term| term.0 == *monomial)
            .map(|term| Rational::new(&term.1, value.denominator()).polynomial())
    };
    for (index, row) in (0..).zip(coordinates) {
        let (mut old, mut new) = ((*row.value).clone(), Polynomial::variable(index));
        for (monomial, known_old, known_new) in &solved {
            if let Some(weight) = weight(&old, monomial) {
                (old, new) = (&old - &(known_old * &weight), &new - &(known_new * &weight));
            }
        }
        let (monomial, coefficient) = old.terms().last()?.clone();
        let scale = Rational::new(old.denominator(), &coefficient).polynomial();
        (old, new) = (&old * &scale, &new * &scale);
        for (_, known_old, known_new) in &mut solved {
            if let Some(weight) = weight(known_old, &monomial) {
                (*known_old, *known_new) = (&*known_old - &(&old * &weight), &*known_new - &(&new * &weight));
            }
        }
        solved.push((monomial, old, new));
    }
    Some(solved.into_iter().map(|(monomial, _, new)| (monomial, new)).collect())
}

/// `value` in the coordinates, made homogeneous of `degree`.
fn converted(
    value: &Polynomial,
    atoms: &[u32],
    degree: u32,
    inverse: &BTreeMap<Monomial, Polynomial>,
) -> Option<Polynomial> {
    let Some((atom, others)) = atoms.split_first().filter(|_| !value.is_zero()) else {
        return Some(if degree == 0 || value.is_zero() {
            value.clone()
        } else {
            value * &inverse.get(&vec![])?.pow(degree)
        });
    };
    let (mut sum, own) = (Polynomial::integer(0), inverse.get(&vec![(*atom, 1)])?);
    for (power, coefficient) in value.coefficients_in(*atom).iter().enumerate().rev() {
        sum = &(&sum * own) + &converted(coefficient, others, degree - power as u32, inverse)?;
        (sum.terms().len() <= MOST_TERMS).then_some(())?;
    }
    Some(sum)
}

fn is_plain(value: &Polynomial, signs: &[Sign]) -> bool {
    let is_signed =
        |power: &(u32, u32)| power.1.is_multiple_of(2) || signs[power.0 as usize] != Sign::Unknown;
    value.terms().iter().all(|term| term.1.signum() > 0 && term.0.iter().all(is_signed))
}

impl Refuter {
    /// Independent rows, as many of them signed as can be, of which most of the other linear rows are positive
    /// combinations.
    fn coordinates(&self, linear: &[Row], atoms: &[u32]) -> Option<Vec<Row>> {
        let free =
            atoms.iter().map(|atom| self.free(Polynomial::variable(*atom))).collect::<Option<Vec<_>>>()?;
        let mut chosen: Vec<&Row> = Vec::new();
        for row in linear.iter().chain(&free) {
            chosen.push(row);
            chosen.truncate(chosen.len() - usize::from(inverse(&chosen).is_none()));
        }
        let implied = |chosen: &[&Row]| {
            let (inverse, signs) = (inverse(chosen)?, Vec::from_iter(chosen.iter().map(|row| row.sign)));
            let converted = linear.iter().filter_map(|row| converted(&row.value, atoms, 1, &inverse));
            Some(converted.filter(|value| is_plain(value, &signs)).count())
        };
        let mut best = implied(&chosen);
        for (row, place) in
            (0..2).flat_map(|_| linear).flat_map(|row| (0..atoms.len() + 1).map(move |place| (row, place)))
        {
            if best < Some(linear.len()) && chosen.get(place).is_some_and(|old| old.is_inequality()) {
                let mut other = chosen.clone();
                other[place] = row;
                if implied(&other) > best {
                    (best, chosen) = (implied(&other), other);
                }
            }
        }
        Some(chosen.into_iter().cloned().collect())
    }

    /// The form that contradicts the last row if it is nowhere negative.
    pub(super) fn chart(&self, rows: &[Row], in_time: InTime) -> Option<(Form, Chart)> {
        let (goal, others) = rows.split_last().filter(|rows| rows.0.is_inequality())?;
        let others: Vec<_> =
            others.iter().filter(|row| row.sign != Sign::NonZero && row.value.degree() > 0).collect();
        let atoms = Vec::from_iter(variables(rows));
        (atoms.len() < MOST_COORDINATES && rows.iter().all(|row| row.value.degree() <= MOST_DEGREE))
            .then_some(())?;
        let mut linear: Vec<_> = others
            .iter()
            .filter(|row| row.is_inequality() && row.value.degree() == 1)
            .map(|row| (*row).clone())
            .collect();
        linear.sort_by_key(|row| (row.value.terms().len(), row.sign != Sign::Positive));
        let is_affine = !others.iter().chain([&goal]).all(|row| is_homogeneous(&row.value));
        linear.splice(..0, is_affine.then(|| Row::constant(&1.into())));
        let coordinates = self.coordinates(&linear, &atoms)?;
        let (inverse, signs) =
            (inverse(&Vec::from_iter(&coordinates))?, Vec::from_iter(coordinates.iter().map(|row| row.sign)));
        let convert = |value: &Polynomial| converted(value, &atoms, value.degree(), &inverse);
        let mut form = Form { value: convert(&-&*goal.value)?, signs, sides: vec![] };
        let mut chart = Chart { coordinates, sides: vec![], goal: goal.clone() };
        let mut by_size = others;
        by_size.sort_by_key(|row| (row.sign != Sign::Zero, row.value.degree(), row.value.terms().len()));
        for row in by_size {
            in_time()?;
            let value = convert(&row.value)?;
            let is_idle = row.is_inequality() && (is_plain(&value, &form.signs) || self.is_cleared(row));
            if !is_idle && form.sides.len() < MOST_SIDES && form.sides.iter().all(|side| side.value != value)
            {
                form.sides.push(Side { value, sign: row.sign });
                chart.sides.push(row.clone());
            }
        }
        if goal.sign != Sign::Positive {
            let one = inverse
                .get(&vec![])
                .filter(|_| Zeros::of(&form, in_time).is_some_and(|zeros| zeros.is_empty()));
            make_strict(&mut form, &mut chart, one)?;
        }
        Some((form, chart))
    }
}

/// For a strict bound, subtracts a small positive part of the form, so that the rest need only be nonnegative.
fn make_strict(form: &mut Form, chart: &mut Chart, one: Option<&Polynomial>) -> Option<()> {
    let least = form.value.terms().iter().map(|term| term.1.abs()).min()?;
    let weight = &Rational::new(&least, form.value.denominator()) * &Rational::power_of_two(-16);
    let (sliver, row) = match one {
        Some(one) => {
            let degree = form.value.degree();
            let size =
                one.terms().iter().map(|term| Rational::new(&term.1.abs(), one.denominator())).max()?;
            let weight = (0..degree).fold(weight, |weight, _| &weight / &size);
            (&one.pow(degree) * &weight.polynomial(), Row::constant(&weight))
        }
        None => {
            let terms =
                form.value.terms().iter().filter(|term| term.1.signum() > 0 && form.is_positive(&term.0));
            let (monomial, _) = terms.max_by_key(|term| term.0.len())?;
            let row = monomial.iter().try_fold(Row::constant(&weight), |row, power| {
                row.times(&chart.coordinates[power.0 as usize].pow(power.1)?)
            })?;
            (&crate::algebra::monomial(monomial.clone()) * &weight.polynomial(), row)
        }
    };
    (form.value, chart.goal) = (&form.value - &sliver, chart.goal.plus(&row)?);
    Some(())
}
