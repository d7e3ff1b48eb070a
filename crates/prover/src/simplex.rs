//! The exact simplex method, for a Farkas certificate: weights under which polynomials cancel, with some weight
//! on a positive one.

use crate::Rational;
use crate::algebra::content;
use oneprice_kernel::{Integer, Monomial, Polynomial, Sign};
use std::collections::BTreeMap;

const MOST_PIVOTS: usize = 3_000;

/// A homogeneous equation in the weights, ascending by column.
type Equation = Vec<(usize, Integer)>;

fn entry(equation: &Equation, column: usize) -> Option<&Integer> {
    equation.binary_search_by_key(&column, |entry| entry.0).ok().map(|place| &equation[place].1)
}

/// Clears `column` from `target`, which is scaled by a positive number only.
fn clear(target: &mut Equation, pivot: &Equation, column: usize) {
    let (Some(own), Some(other)) = (entry(target, column), entry(pivot, column)) else { return };
    let factor = -own;
    let mut merged: Equation = target.iter().map(|(column, value)| (*column, value * other)).collect();
    merged.extend(pivot.iter().map(|(column, value)| (*column, value * &factor)));
    merged.sort_by_key(|entry| entry.0);
    merged.dedup_by(|next, kept| {
        next.0 == kept.0 && {
            kept.1 += &next.1;
            true
        }
    });
    merged.retain(|entry| entry.1.signum() != 0);
    let common = content(merged.iter().map(|entry| &entry.1));
    if !common.is_one() {
        merged.iter_mut().for_each(|entry| entry.1 = &entry.1 / &common);
    }
    *target = merged;
}

struct Tableau {
    /// The last is the objective.
    equations: Vec<Equation>,
    basis: Vec<Option<usize>>,
}

impl Tableau {
    fn pivot(&mut self, row: usize, column: usize) {
        let mut pivot = std::mem::take(&mut self.equations[row]);
        if entry(&pivot, column).is_some_and(|value| value.signum() < 0) {
            pivot.iter_mut().for_each(|entry| entry.1 = -&entry.1);
        }
        self.equations.iter_mut().for_each(|equation| clear(equation, &pivot, column));
        (self.equations[row], self.basis[row]) = (pivot, Some(column));
    }
}

/// Removes the columns that must have no weight, since nothing could cancel one of their monomials.
fn presolve(equations: &mut Vec<Equation>, signs: &[Sign]) {
    let mut dead = vec![false; signs.len()];
    loop {
        let mut changed = false;
        for equation in equations.iter_mut() {
            equation.retain(|entry| !dead[entry.0]);
            let one_sided = equation
                .iter()
                .all(|entry| signs[entry.0] != Sign::Zero && entry.1.signum() == equation[0].1.signum());
            if equation.len() == 1 || one_sided {
                changed |= !equation.is_empty();
                equation.drain(..).for_each(|entry| dead[entry.0] = true);
            }
        }
        equations.retain(|equation| !equation.is_empty());
        if !changed {
            return;
        }
    }
}

/// Weights, free on the columns of sign zero and otherwise not negative, under which the columns sum to
/// zero although a positive one has weight. No column is the zero polynomial.
pub(crate) fn cancel(
    columns: &[(&Polynomial, Sign)],
    in_time: &dyn Fn() -> Option<()>,
) -> Option<Vec<(usize, Rational)>> {
    let signs: Vec<_> = columns.iter().map(|column| column.1).collect();
    let mut by_monomial: BTreeMap<&Monomial, Equation> = BTreeMap::new();
    for (column, (polynomial, _)) in columns.iter().enumerate() {
        for (monomial, coefficient) in polynomial.terms() {
            by_monomial.entry(monomial).or_default().push((column, coefficient.clone()));
        }
    }
    let mut equations: Vec<_> = by_monomial.into_values().collect();
    presolve(&mut equations, &signs);
    equations.sort_by_key(Vec::len);
    let strict =
        equations.iter().flatten().map(|entry| entry.0).filter(|column| signs[*column] == Sign::Positive);
    let objective: BTreeMap<_, _> = strict.map(|column| (column, Integer::from(-1))).collect();
    (!objective.is_empty()).then_some(())?;
    let rows = equations.len();
    equations.push(objective.into_iter().collect());
    let mut tableau = Tableau { equations, basis: vec![None; rows] };
    for only_free in [true, false] {
        for row in 0..rows {
            let mut candidates = tableau.equations[row].iter().map(|entry| entry.0);
            if tableau.basis[row].is_none()
                && let Some(column) = candidates.find(|column| !only_free || signs[*column] == Sign::Zero)
            {
                in_time()?;
                tableau.pivot(row, column);
            }
        }
    }
    // Every vertex is the origin, so Bland's rule is what ends the search: at an optimum, or along a ray.
    for _ in 0..MOST_PIVOTS {
        in_time()?;
        let entering = tableau.equations[rows].iter().find(|entry| entry.1.signum() < 0)?.0;
        let moving = (0..rows)
            .filter_map(|row| Some((tableau.basis[row]?, row, entry(&tableau.equations[row], entering)?)));
        match moving.clone().filter(|(basic, _, rate)| signs[*basic] != Sign::Zero && rate.signum() > 0).min()
        {
            Some((_, row, _)) => tableau.pivot(row, entering),
            None => {
                let weights = moving.map(|(basic, row, rate)| {
                    Some((basic, Rational::new(&-rate, entry(&tableau.equations[row], basic)?)))
                });
                let mut weights = weights.chain([Some((entering, 1.into()))]).collect::<Option<Vec<_>>>()?;
                weights.sort();
                let unscale = |(column, weight): (usize, Rational)| {
                    (column, &weight * &columns[column].0.denominator().clone().into())
                };
                return Some(weights.into_iter().map(unscale).collect());
            }
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{Rng, SeedableRng};

    /// The constant, and then the coefficient of each variable, all over `denominator`.
    fn linear(coefficients: &[i64], denominator: i64) -> Polynomial {
        let monomials = (0..).map(|place| if place == 0 { vec![] } else { vec![(place, 1)] });
        Polynomial::new(
            monomials.zip(coefficients.iter().map(|own| (*own).into())).collect(),
            denominator.into(),
        )
    }

    /// Whether weights are found. Any that are must be a Farkas certificate.
    fn is_refuted(rows: &[(Polynomial, Sign)]) -> bool {
        let columns: Vec<_> =
            rows.iter().filter(|row| !row.0.terms().is_empty()).map(|row| (&row.0, row.1)).collect();
        let Some(weights) = cancel(&columns, &|| Some(())) else { return false };
        let sum =
            Polynomial::sum(weights.iter().map(|(place, weight)| columns[*place].0 * &weight.polynomial()));
        assert!(sum.terms().is_empty());
        assert!(
            weights.iter().all(|(place, weight)| columns[*place].1 == Sign::Zero || weight.signum() >= 0)
        );
        assert!(
            weights.iter().any(|(place, weight)| columns[*place].1 == Sign::Positive && weight.signum() > 0)
        );
        true
    }

    #[test]
    fn strictness_and_equations_decide_the_borderline() {
        let with = |first, second| is_refuted(&[(linear(&[-1, 1], 3), first), (linear(&[1, -1], 1), second)]);
        assert!(with(Sign::Positive, Sign::NonNegative) && with(Sign::Positive, Sign::Zero));
        assert!(!with(Sign::NonNegative, Sign::NonNegative));
        let same_way =
            |second| is_refuted(&[(linear(&[-1, 1], 1), Sign::Positive), (linear(&[-2, 2], 1), second)]);
        assert!(same_way(Sign::Zero) && !same_way(Sign::NonNegative));
    }

    /// Rows that hold at a chosen point have no certificate. With the denial of their sum, they have one.
    #[test]
    fn finds_a_certificate_exactly_when_there_is_one() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for _ in 0..300 {
            let point: Vec<i64> =
                (0..random.random_range(1..6)).map(|_| random.random_range(-4..5)).collect();
            let (mut rows, mut sum) = (vec![(linear(&[1], 1), Sign::Positive)], linear(&[1], 7));
            for _ in 0..random.random_range(1..10) {
                let slopes: Vec<i64> = point.iter().map(|_| random.random_range(-3..4)).collect();
                let (sign, slack) =
                    [(Sign::Zero, 0), (Sign::NonNegative, 0), (Sign::Positive, 2)][random.random_range(0..3)];
                let constant = slack - slopes.iter().zip(&point).map(|(slope, at)| slope * at).sum::<i64>();
                let row = linear(&[&[constant], &slopes[..]].concat(), random.random_range(1..5));
                let weight: i64 = random.random_range(if sign == Sign::Zero { -3 } else { 0 }..4);
                sum = &sum + &(&row * &Polynomial::integer(weight));
                rows.push((row, sign));
            }
            assert!(!is_refuted(&rows));
            rows.insert(random.random_range(0..rows.len()), (-&sum, Sign::NonNegative));
            assert!(is_refuted(&rows));
        }
    }

    #[test]
    fn gives_up_when_told_to() {
        let (above, below) = (linear(&[0, 1], 1), linear(&[0, -1], 1));
        assert!(cancel(&[(&above, Sign::Positive), (&below, Sign::Positive)], &|| None).is_none());
    }
}
