//! The S-lemma: a quadratic bound under one quadratic constraint holds if, for some Lagrange multiplier, the
//! Lagrangian is a sum of squares. The multiplier is found in floating point, and the squares exactly.

use super::squares::completed_squares;
use super::{Refuter, Row};
use crate::{Algebra, Rational, float::simplest};
use oneprice_kernel::{Monomial, Polynomial, Proof, Sign};

const MOST_VARIABLES: usize = 12;

/// The Gram matrix of a quadratic in `variables`, with the constant last.
fn gram(value: &Polynomial, variables: &[u32]) -> Vec<Vec<f64>> {
    let last = variables.len();
    let mut gram = vec![vec![0.0; last + 1]; last + 1];
    for (monomial, coefficient) in value.terms() {
        let factors =
            monomial.iter().flat_map(|(variable, power)| std::iter::repeat_n(variable, *power as usize));
        let mut places = factors.filter_map(|variable| variables.binary_search(variable).ok());
        let (row, column) = (places.next().unwrap_or(last), places.next().unwrap_or(last));
        let half = Rational::new(coefficient, value.denominator()).to_f64() / 2.0;
        gram[row][column] += half;
        gram[column][row] += half;
    }
    gram
}

/// The least value of the quadratic `objective - multiplier * constraint`. It is concave in the multiplier.
fn dual(objective: &[Vec<f64>], constraint: &[Vec<f64>], multiplier: f64) -> f64 {
    let row = |(own, other): (&Vec<f64>, &Vec<f64>)| {
        Vec::from_iter(own.iter().zip(other).map(|(a, b)| a - multiplier * b))
    };
    let (mut gram, last): (Vec<_>, _) =
        (objective.iter().zip(constraint).map(row).collect(), objective.len() - 1);
    for pivot in 0..last {
        let top = gram[pivot].clone();
        if top[pivot] <= 0.0 {
            return f64::MIN;
        }
        for (row, weight) in gram.iter_mut().zip(&top).skip(pivot + 1) {
            row.iter_mut().zip(&top).for_each(|(entry, above)| *entry -= weight * above / top[pivot]);
        }
    }
    gram[last][last]
}

/// Where a concave function is greatest, by a scan of powers of two and then by ternary search.
fn best_multiplier(dual: impl Fn(f64) -> f64, may_be_negative: bool) -> Option<f64> {
    let sizes = (-120..120).map(|power| (f64::from(power) / 4.0).exp2());
    let all = sizes.flat_map(|size| [size, if may_be_negative { -size } else { size }]);
    let start = all.max_by(|a, b| dual(*a).total_cmp(&dual(*b))).filter(|start| dual(*start) > f64::MIN)?;
    let (mut near, mut far) = (start / 1.2, start * 1.2);
    for _ in 0..90 {
        let (first, second) = (near + (far - near) / 3.0, far - (far - near) / 3.0);
        if dual(first) <= dual(second) { near = first } else { far = second }
    }
    Some(far)
}

impl Refuter {
    pub(super) fn lagrange(&mut self, rows: &[Row]) -> Option<Proof> {
        let (denial, others) = rows.split_last().filter(|(denial, _)| denial.value.degree() <= 2)?;
        let objective = -&*denial.value;
        let is_constraint =
            |row: &&Row| row.value.degree() == 2 && (row.is_inequality() || row.sign == Sign::Zero);
        others.iter().filter(is_constraint).find_map(|constraint| {
            let variables =
                Vec::from_iter(objective.variables().union(&constraint.value.variables()).copied());
            self.start("a Lagrange multiplier").filter(|()| variables.len() <= MOST_VARIABLES)?;
            let grams = [&objective, &*constraint.value].map(|value| gram(value, &variables));
            let near = best_multiplier(|at| dual(&grams[0], &grams[1], at), constraint.sign == Sign::Zero)?;
            let basis: Vec<Monomial> =
                variables.iter().map(|variable| vec![(*variable, 1)]).chain([vec![]]).collect();
            [1e-3, 1e-6, 1e-12].into_iter().find_map(|tolerance| {
                let multiplier = simplest(near * (1.0 - tolerance), near * (1.0 + tolerance))?;
                let lagrangian = &objective - &(&multiplier.polynomial() * &*constraint.value);
                let squares =
                    completed_squares(&lagrangian, &basis).into_iter().map(|root| self.free(root)?.pow(2));
                let squares: Vec<_> = squares.collect::<Option<_>>()?;
                self.linear(&[rows, &squares].concat())
            })
        })
    }
}
