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
            list.clear();
        }
        // The share of the last pivot that is not returns. Carrying it avoids a subtraction.
        let mut spare = 1.0;
        for (busy, rate) in rates.iter().enumerate() {
            let (own, returns) = (shift + rate * spare, busy as f64 * service_rate);
            let inverse = 1.0 / (own + returns + service_rate);
            spare = if own > 1e-200 * service_rate { own * inverse } else { 0.0 };
            self.inverse_pivots.push(inverse);
            self.lower.push(returns * inverse);
            self.upper.push(rates.get(busy + 1).map_or(0.0, |next| next * inverse));
        }
    }

    pub fn solve(&self, values: &mut [f64]) {
        let mut last = 0.0;
        for ((value, inverse), lower) in values.iter_mut().zip(&self.inverse_pivots).zip(&self.lower) {
            last = *value * inverse + lower * last;
            *value = last;
        }
        last = 0.0;
        for (value, upper) in values.iter_mut().zip(&self.upper).rev() {
            last = *value + upper * last;
            *value = last;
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
        let (shift, rates, service_rate) = (0.3, [4.0, 2.5, 0.0, 1.0], 0.7);
        let entry = |row: usize, column: usize| match column as i32 - row as i32 {
            0 => shift + rates[row] + (row + 1) as f64 * service_rate,
            1 => -rates[column],
            -1 => -(row as f64) * service_rate,
            _ => 0.0,
        };
        let (factors, given) = (super::Tridiagonal::new(shift, &rates, service_rate), [1.0, -2.0, 3.0, 0.5]);
        let (mut plain, mut transposed) = (given, given);
        factors.solve(&mut plain);
        factors.solve_transposed(&mut transposed);
        for (row, wanted) in given.into_iter().enumerate() {
            assert!(((0..4).map(|at| entry(row, at) * plain[at]).sum::<f64>() - wanted).abs() < 1e-13);
            assert!(((0..4).map(|at| entry(at, row) * transposed[at]).sum::<f64>() - wanted).abs() < 1e-13);
        }
    }
}
