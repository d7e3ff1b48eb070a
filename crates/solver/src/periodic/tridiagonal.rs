//! The linear systems of the birth-death chain, by the Thomas algorithm.
//!
//! With n units busy, let d(n) be the opportunity cost of one more sale. Backward in time it changes by
//! (J d)(n) = λ(n + 1) d(n + 1) + n μ d(n - 1) - (λ(n) + (n + 1) μ) d(n), for n below C.
//! The transpose of J moves the chain's cumulative distribution forward in time.

/// The factors of `shift - J`. Its columns are diagonally dominant, so it needs no pivoting.
#[derive(Default)]
pub struct Tridiagonal {
    inverse_pivots: Vec<f64>,
    /// n μ over the pivot of row n.
    lower: Vec<f64>,
    /// λ(n + 1) over the pivot of row n.
    upper: Vec<f64>,
}

impl Tridiagonal {
    pub fn new(shift: f64, rates: &[f64], service_rate: f64) -> Self {
        let mut factors = Self::default();
        factors.factor(shift, rates, service_rate);
        factors
    }

    /// `rates` are those of sales with 0 to C - 1 units busy.
    pub fn factor(&mut self, shift: f64, rates: &[f64], service_rate: f64) {
        for list in [&mut self.inverse_pivots, &mut self.lower, &mut self.upper] {
            list.resize(rates.len(), 0.0);
        }
        // The share of the last pivot that is not returns. Carrying it avoids a subtraction.
        let (mut spare, mut busy) = (1.0, 0.0);
        for ((rate, inverse), lower) in rates.iter().zip(&mut self.inverse_pivots).zip(&mut self.lower) {
            let (sales, returns) = (rate * spare, busy * service_rate);
            *inverse = 1.0 / (sales + (shift + returns + service_rate));
            // The least amount keeps it clear of the subnormal numbers, which are slow.
            spare = (sales + (shift + 1e-200 * service_rate)) * *inverse;
            (*lower, busy) = (returns * *inverse, busy + 1.0);
        }
        for ((upper, inverse), next) in self.upper.iter_mut().zip(&self.inverse_pivots).zip(&rates[1..]) {
            *upper = next * inverse;
        }
        self.upper[rates.len() - 1] = 0.0;
    }

    /// Each sweep goes two rows at a time, which halves the chain of operations that wait for one another.
    pub fn solve(&self, values: &mut [f64]) {
        let (pairs, odd) = values.as_chunks_mut::<2>();
        let mut last = 0.0;
        let factors = self.inverse_pivots.as_chunks::<2>().0.iter().zip(self.lower.as_chunks::<2>().0);
        for (pair, (inverse, lower)) in pairs.iter_mut().zip(factors) {
            let (first, second) = (pair[0] * inverse[0], pair[1] * inverse[1]);
            *pair = [first + lower[0] * last, (second + lower[1] * first) + (lower[1] * lower[0]) * last];
            last = pair[1];
        }
        last = match odd {
            [value] => {
                *value = *value * self.inverse_pivots[2 * pairs.len()] + self.lower[2 * pairs.len()] * last;
                *value
            }
            _ => 0.0,
        };
        for (pair, upper) in pairs.iter_mut().zip(self.upper.as_chunks::<2>().0).rev() {
            *pair =
                [(pair[0] + upper[0] * pair[1]) + (upper[0] * upper[1]) * last, pair[1] + upper[1] * last];
            last = pair[0];
        }
    }

    pub fn solve_transposed(&self, values: &mut [f64]) {
        let mut carried = 0.0;
        for (value, upper) in values.iter_mut().zip(&self.upper) {
            *value += carried;
            carried = upper * *value;
        }
        carried = 0.0;
        for ((value, inverse), lower) in values.iter_mut().zip(&self.inverse_pivots).zip(&self.lower).rev() {
            let sum = *value + carried;
            (*value, carried) = (sum * inverse, sum * lower);
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn both_systems_are_solved() {
        (1..=5).for_each(check);
    }

    fn check(size: usize) {
        let (shift, rates, service_rate) = (0.3, &[4.0, 2.5, 0.0, 1.0, 0.2][..size], 0.7);
        let entry = |row: usize, column: usize| match column as i32 - row as i32 {
            0 => shift + rates[row] + (row + 1) as f64 * service_rate,
            1 => -rates[column],
            -1 => -(row as f64) * service_rate,
            _ => 0.0,
        };
        let (factors, given) =
            (super::Tridiagonal::new(shift, rates, service_rate), &[1.0, -2.0, 3.0, 0.5, 2.0][..size]);
        let (mut plain, mut transposed) = (given.to_vec(), given.to_vec());
        factors.solve(&mut plain);
        factors.solve_transposed(&mut transposed);
        for (row, wanted) in given.iter().enumerate() {
            assert!(((0..size).map(|at| entry(row, at) * plain[at]).sum::<f64>() - wanted).abs() < 1e-13);
            assert!(
                ((0..size).map(|at| entry(at, row) * transposed[at]).sum::<f64>() - wanted).abs() < 1e-13
            );
        }
    }
}
