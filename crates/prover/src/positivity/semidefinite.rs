//! Looks for positive definite Gram matrices that meet the equations, by a primal-dual interior-point method
//! with the direction of Helmberg, Kojima and Monteiro, and Mehrotra's correction. There is no objective.

use super::InTime;
use super::gram::Equations;
use super::matrix::{Matrix, add_to, dot};

const MOST_ROUNDS: usize = 60;
/// The start is this multiple of the identity, for a target whose coefficients are about 1.
const START: f64 = 4.0;
/// A pivot this small, beside its diagonal entry, is that of an equation which the others imply.
const DEPENDENT: f64 = 1e-11;

pub(super) enum Outcome {
    /// With the number of independent equations.
    Inside(Vec<Matrix>, usize),
    /// The matrices approach a solution as they become singular. The number is how near they are.
    Boundary(Vec<Matrix>, f64),
}

fn each(count: usize, matrix: impl Fn(usize) -> Matrix) -> Vec<Matrix> {
    (0..count).map(matrix).collect()
}

fn moved(from: &[Matrix], step: f64, along: &[Matrix]) -> Vec<Matrix> {
    each(from.len(), |block| from[block].plus(step, &along[block]))
}

/// Nearly the longest step, up to `most`, that stays definite.
fn reach(from: &[Matrix], along: &[Matrix], most: f64) -> f64 {
    from.iter().zip(along).fold(most, |mut step, (from, along)| {
        while step > 1e-4 && !from.plus(step, along).is_definite() {
            step *= 0.85;
        }
        step
    })
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| value.abs().max(most))
}

struct Newton<'a> {
    equations: &'a Equations,
    grams: &'a [Matrix],
    inverses: Vec<Matrix>,
    factor: Matrix,
}

impl Newton<'_> {
    /// `free`, corrected so that it changes the sums by `wanted`; and the weights of that correction.
    fn direction(&self, mut free: Vec<Matrix>, wanted: &[f64]) -> (Vec<Matrix>, Vec<f64>) {
        let mut total = vec![0.0; wanted.len()];
        // The second round mends the rounding of the first.
        for _ in 0..2 {
            let mut missing = self.equations.shortfall(0.0, &free);
            add_to(&mut missing, 1.0, wanted);
            let weights = self.factor.solve(&missing);
            free = each(free.len(), |block| {
                let pull = self.grams[block].times(&self.equations.maps[block].adjoint(&weights));
                free[block].plus(1.0, &pull.times(&self.inverses[block])).symmetric()
            });
            add_to(&mut total, 1.0, &weights);
        }
        (free, total)
    }
}

pub(super) fn solve(equations: &Equations, in_time: InTime) -> Option<Outcome> {
    let (maps, count, length) = (&equations.maps, equations.maps.len(), equations.target.len());
    let zeros = each(count, |block| Matrix::zero(maps[block].basis.rows, maps[block].basis.rows));
    let mut duals = each(count, |block| Matrix::identity(maps[block].basis.rows));
    let (mut grams, mut weights) = (moved(&zeros, START, &duals), vec![0.0; length]);
    let order = maps.iter().map(|map| map.basis.rows as f64).sum::<f64>();
    let gap = |grams: &[Matrix], duals: &[Matrix]| {
        grams.iter().zip(duals).map(|(x, z)| dot(&x.entries, &z.entries)).sum::<f64>() / order
    };
    let (mut dependent, mut left, mut best) = (Vec::new(), 1.0, None::<(Vec<Matrix>, f64)>);
    for round in 0..MOST_ROUNDS {
        let Some(inverses) = duals.iter().map(Matrix::inverse).collect::<Option<Vec<_>>>() else { break };
        let mut response = Matrix::zero(length, length);
        for block in 0..count {
            in_time()?;
            maps[block].add_response(&grams[block], &inverses[block], &mut response);
        }
        if round == 0 {
            let most = largest(&response.entries);
            let kept: Vec<_> = response.pivots(DEPENDENT * most).iter().map(|pivot| pivot.place).collect();
            dependent = (0..length).filter(|row| !kept.contains(row)).collect();
        }
        dependent.iter().for_each(|row| response[*row][*row] = 0.0);
        let newton = Newton { equations, grams: &grams, inverses, factor: response.factor(1e-15).0 };
        let shortfall = equations.shortfall(1.0, &grams);
        let straight = newton.direction(zeros.clone(), &shortfall).0;
        let arrived = moved(&grams, 1.0, &straight);
        let error = largest(&equations.shortfall(1.0, &arrived));
        (round > 0 || error < 1e-7).then_some(())?;
        if error < 1e-12 && reach(&grams, &straight, 1.3) == 1.3 && left > 1e-9 {
            return Some(Outcome::Inside(arrived, length - dependent.len()));
        }
        let nearness = largest(&shortfall).max(left);
        match &best {
            Some((_, known)) if *known < nearness => break,
            _ => best = Some((grams.clone(), nearness)).filter(|_| nearness < 1e-5),
        }
        let slack = each(count, |block| duals[block].plus(1.0, &maps[block].adjoint(&weights)));
        let step = |centre: f64, second: &[Matrix]| {
            let share = 1.0 - centre / gap(&grams, &duals);
            let free = each(count, |block| {
                let size = grams[block].rows;
                let inner =
                    Matrix::zero(size, size).plus(centre, &Matrix::identity(size)).plus(-1.0, &second[block]);
                inner
                    .plus(share, &grams[block].times(&slack[block]))
                    .times(&newton.inverses[block])
                    .plus(-1.0, &grams[block])
            });
            let (primal, change) =
                newton.direction(free, &Vec::from_iter(shortfall.iter().map(|own| share * own)));
            let dual = each(count, |block| {
                zeros[block].plus(-share, &slack[block]).plus(-1.0, &maps[block].adjoint(&change))
            });
            let length = reach(&duals, &dual, reach(&grams, &primal, 1.1)) / 1.1;
            (primal, dual, change, length, share)
        };
        let (primal, dual, _, bold, _) = step(0.0, &zeros);
        let centre = gap(&grams, &duals) * (1.0 - bold).powi(2).max(0.05);
        let (primal, dual, change, taken, share) =
            step(centre, &each(count, |block| zeros[block].plus(bold, &primal[block].times(&dual[block]))));
        (grams, duals, left) =
            (moved(&grams, taken, &primal), moved(&duals, taken, &dual), left * (1.0 - taken * share));
        add_to(&mut weights, taken, &change);
        // The duals then show that any solution has a trace far above the start's.
        (equations.dual_objective(&weights) < 300.0 * order * START * left).then_some(())?;
        if taken < 1e-2 || left < 1e-13 {
            break;
        }
    }
    best.map(|(grams, nearness)| Outcome::Boundary(grams, nearness))
}

/// In one variable, a polynomial is a sum of squares exactly when it is nowhere negative.
#[cfg(test)]
mod tests {
    use super::*;
    use rand::{Rng, SeedableRng};

    fn solved(coefficients: &[f64]) -> Option<Outcome> {
        solve(&Equations::of_univariate(coefficients), &|| Some(()))
    }

    /// The coefficients of the polynomial that a Gram matrix stands for.
    fn expanded(gram: &Matrix) -> Vec<f64> {
        let mut sums = vec![0.0; 2 * gram.rows - 1];
        (0..gram.rows).for_each(|a| (0..gram.rows).for_each(|b| sums[a + b] += gram[a][b]));
        sums
    }

    fn distance(gram: &Matrix, target: &[f64]) -> f64 {
        expanded(gram).iter().zip(target).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
    }

    #[test]
    fn a_positive_polynomial_gets_a_definite_gram_matrix() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for size in (2..7).cycle().take(40) {
            let entries = (0..size * size).map(|_| random.random_range(-1.0..1.0)).collect();
            let root = Matrix { rows: size, columns: size, entries };
            let target = expanded(&root.times(&root.transposed()).plus(0.05, &Matrix::identity(size)));
            let Some(Outcome::Inside(grams, rank)) = solved(&target) else { panic!("{target:?}") };
            assert!(rank == target.len() && grams[0].is_definite() && distance(&grams[0], &target) < 1e-10);
        }
    }

    #[test]
    fn one_with_real_zeros_is_approached_by_singular_matrices() {
        // (x^2 - 1)^2, whose only Gram matrix has rank 1.
        let target = [1.0, 0.0, -2.0, 0.0, 1.0];
        let Some(Outcome::Boundary(grams, nearness)) = solved(&target) else { panic!("not on the boundary") };
        assert!(nearness < 1e-6 && distance(&grams[0], &target) < 1e-5);
        assert_eq!(grams[0].pivots(1e-2).len(), 1);
    }

    #[test]
    fn one_that_dips_below_zero_gets_none() {
        assert!(solved(&[0.99, 0.0, -2.0, 0.0, 1.0]).is_none());
        assert!(matches!(solved(&[1.01, 0.0, -2.0, 0.0, 1.0]), Some(Outcome::Inside(..))));
        assert!(solve(&Equations::of_univariate(&[1.0, 0.0, 1.0]), &|| None).is_none());
    }
}
