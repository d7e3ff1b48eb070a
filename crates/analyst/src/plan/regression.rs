//! Log-linear regression on the price, with the weekday, the season and the trend held fixed.

use super::rate::dispersion;
use super::response::Shape;
use super::statistics::ratio;
use std::f64::consts::TAU;

const MOST_ROUNDS: usize = 30;
/// Keeps the equations solvable where a control has no rows, or no sales.
const RIDGE: f64 = 1e-4;

/// A part of one day, at one price.
#[derive(Clone, Copy)]
pub struct Row {
    pub day: usize,
    pub weekday: usize,
    pub price: f64,
    /// The mean price at these hours of the week. Its effect is in the exposure.
    pub usual: f64,
    pub count: f64,
    pub exposure: f64,
}

/// What is held fixed beside the weekday.
#[derive(Clone, Copy)]
pub struct Controls {
    pub days: usize,
    /// The trend is a line with this many evenly spaced knots, its ends included.
    pub knots: usize,
    /// Waves of a year, of half a year, and so on.
    pub harmonics: usize,
}

impl Controls {
    pub fn over_time(&self) -> usize {
        self.knots + 2 * self.harmonics
    }

    /// The columns that are not zero in a row. The price's is the last of all.
    fn columns(&self, row: &Row, columns: &mut Vec<(usize, f64)>) {
        let place = (row.day as f64 + 0.5) / self.days as f64 * (self.knots - 1) as f64;
        columns.clear();
        columns.extend([(place as usize, 1.0 - place.fract()), (place as usize + 1, place.fract())]);
        for wave in 0..self.harmonics {
            let (sine, cosine) = (TAU * (wave + 1) as f64 * row.day as f64 / 365.25).sin_cos();
            columns.extend([(self.knots + 2 * wave, sine), (self.knots + 2 * wave + 1, cosine)]);
        }
        columns.extend((row.weekday > 0).then(|| (self.over_time() + row.weekday - 1, 1.0)));
    }
}

/// How the response is spread about its mean.
#[derive(Clone, Copy, PartialEq)]
pub enum Noise {
    /// Negative binomial, with the shape estimated.
    Counts,
    /// Negative binomial, with this shape.
    CountsOfShape(f64),
    /// A sum of as many lengths as the exposure, each with a spread in proportion to its mean.
    Lengths,
}

pub struct Regression {
    /// The relative fall for each relative rise in the price, at the central price.
    pub elasticity: f64,
    pub standard_error: f64,
    pub freedom: f64,
    /// The log-likelihood of counts, but for a term that depends only on the shape.
    pub likelihood: f64,
    pub scatter: f64,
    pub shape: f64,
    /// The share of the prices' variance that the controls leave.
    pub variance_left: f64,
    /// The effective number of blocks on which the estimate rests.
    pub blocks: f64,
}

/// Pearson's statistic, with little weight on the terms that expect almost nothing. A sale just before the fleet
/// filled would otherwise swamp it.
#[derive(Default)]
struct Pearson {
    squares: f64,
    weights: f64,
    terms: f64,
}

impl Pearson {
    fn add(&mut self, score: f64, variance: f64) {
        self.squares += score * score / (variance + 2.0);
        self.weights += variance / (variance + 2.0);
        self.terms += 1.0;
    }

    /// The variance over what the model gives, after fitting so many parameters.
    fn scatter(&self, parameters: f64) -> f64 {
        ratio(self.squares, self.weights) * ratio(self.terms, self.terms - parameters)
    }
}

/// Solves for two right-hand sides by Cholesky's method. Only the lower triangle is read.
fn solve(mut matrix: Vec<Vec<f64>>, mut sides: [Vec<f64>; 2]) -> [Vec<f64>; 2] {
    let size = matrix.len();
    for row in 0..size {
        for column in 0..=row {
            let known: f64 = (0..column).map(|inner| matrix[row][inner] * matrix[column][inner]).sum();
            let rest = matrix[row][column] - known;
            matrix[row][column] =
                if row == column { rest.max(1e-12).sqrt() } else { rest / matrix[column][column] };
        }
    }
    for side in &mut sides {
        for row in 0..size {
            side[row] = (side[row] - (0..row).map(|inner| matrix[row][inner] * side[inner]).sum::<f64>())
                / matrix[row][row];
        }
        for row in (0..size).rev() {
            let known: f64 = (row + 1..size).map(|inner| matrix[inner][row] * side[inner]).sum();
            side[row] = (side[row] - known) / matrix[row][row];
        }
    }
    sides
}

pub struct Design<'a> {
    /// In order of day, each with some exposure.
    pub rows: &'a [Row],
    pub controls: Controls,
    /// The price at which the elasticity is stated.
    pub centre: f64,
    /// Days this close may share their luck, and their price.
    pub block: usize,
}

impl Design<'_> {
    /// By Fisher scoring. The standard error is widened by the scatter of rows or of blocks, whichever is more.
    pub fn fit(&self, curve: Shape, noise: Noise) -> Regression {
        let (rows, last) = (self.rows, self.controls.over_time() + 6);
        let sum = |of: fn(&Row) -> f64| rows.iter().map(of).sum::<f64>();
        let level = ratio(sum(|row| row.count), sum(|row| row.exposure));
        let steepest = curve.steepest(rows.iter().map(|row| row.price).fold(0.0, f64::max) / self.centre);
        let flattest =
            -curve.steepest(2.0 - rows.iter().map(|row| row.price).fold(f64::MAX, f64::min) / self.centre);
        let (mut estimate, mut influence, mut columns) = (vec![0.0; last + 1], Vec::new(), Vec::new());
        let mut shape = if let Noise::CountsOfShape(shape) = noise { shape } else { 50.0 };
        // Fills in the row's columns, and gives its mean and its weight.
        let predict = |row: &Row, estimate: &[f64], shape: f64, columns: &mut Vec<(usize, f64)>| {
            self.controls.columns(row, columns);
            let [own, usual] =
                [row.price, row.usual].map(|price| curve.log_demand(estimate[last], price / self.centre));
            let linear: f64 = columns.iter().map(|(column, value)| estimate[*column] * value).sum();
            columns.push((last, own.1 - usual.1));
            let mean = level * row.exposure * (linear + own.0 - usual.0).clamp(-30.0, 30.0).exp();
            (mean, if noise == Noise::Lengths { row.exposure } else { mean / (1.0 + mean / shape) })
        };
        for round in 0..MOST_ROUNDS {
            let mut information = vec![vec![0.0; last + 1]; last + 1];
            let mut score: Vec<_> = estimate.iter().map(|value| -RIDGE * value).collect();
            (0..=last).for_each(|column| information[column][column] = RIDGE);
            let mut means = Vec::with_capacity(rows.len());
            for row in rows {
                let (mean, weight) = predict(row, &estimate, shape, &mut columns);
                means.push((row.count, mean));
                for (place, (column, value)) in columns.iter().enumerate() {
                    score[*column] += weight * value * (row.count / mean - 1.0);
                    for (earlier, other) in &columns[..=place] {
                        information[*column][*earlier] += weight * value * other;
                    }
                }
            }
            let unit = (0..=last).map(|column| f64::from(column == last)).collect();
            let step;
            [step, influence] = solve(information, [score, unit]);
            let before = estimate[last];
            // Long steps overshoot in a log-linear model.
            let damping = 1.0 / step[..last].iter().fold(1.0_f64, |most, step| most.max(step.abs() / 2.0));
            estimate.iter_mut().zip(&step).for_each(|(value, step)| *value += damping * step);
            estimate[last] = estimate[last].clamp(before.midpoint(flattest), before.midpoint(steepest));
            if noise == Noise::Counts && matches!(round, 2 | 4) {
                shape = dispersion(means.iter().copied());
            } else if (round > 4 || (round > 1 && noise != Noise::Counts))
                && (estimate[last] - before).abs() < 0.01 * influence[last].sqrt()
            {
                break;
            }
        }
        let (mut likelihood, mut moments, mut leverages) = (0.0, [0.0; 3], (0.0, 0.0));
        let (mut by_row, mut by_block) = (Pearson::default(), Pearson::default());
        let mut weekdays = [false; 7];
        for block in rows.chunk_by(|a, b| a.day / self.block == b.day / self.block) {
            let (mut weights, mut residuals, mut leverage) = (0.0, 0.0, 0.0);
            for row in block {
                let (mean, weight) = predict(row, &estimate, shape, &mut columns);
                let (residual, price) = (row.count / mean - 1.0, columns[columns.len() - 1].1);
                likelihood += row.count * mean.ln() - (shape + row.count) * (mean / shape).ln_1p();
                by_row.add(weight * residual, weight);
                moments =
                    [moments[0] + weight, moments[1] + weight * price, moments[2] + weight * price * price];
                leverage += weight
                    * columns.iter().map(|(column, value)| influence[*column] * value).sum::<f64>().powi(2);
                (weights, residuals) = (weights + weight, residuals + weight * residual);
                weekdays[row.weekday] = true;
            }
            by_block.add(residuals, weights);
            leverages = (leverages.0 + leverage, leverages.1 + leverage * leverage);
        }
        let weekdays = weekdays.iter().filter(|seen| **seen).count() as f64 - 1.0;
        let spent = self.controls.over_time() as f64 + 1.0;
        let freedom =
            by_block.terms - spent - if self.block < 7 { weekdays / self.block as f64 } else { 0.0 };
        let scatter = by_block.scatter(by_block.terms - freedom).max(by_row.scatter(spent + weekdays));
        let scatter = if noise == Noise::Lengths { scatter } else { scatter.max(1.0) };
        Regression {
            elasticity: estimate[last],
            standard_error: (scatter * influence[last]).sqrt(),
            freedom,
            likelihood,
            scatter,
            shape,
            variance_left: ratio(
                1.0 / influence[last] - RIDGE,
                moments[2] - ratio(moments[1].powi(2), moments[0]),
            ),
            blocks: ratio(leverages.0.powi(2), leverages.1),
        }
    }
}
