//! Removes a variable that the goal lacks, and keeps what the rows that have it say of the others.

use super::{Effort, Refuter, Row, variables};
use crate::{Algebra, Rational};
use oneprice_kernel::{Polynomial, Proof, Sign};

const MOST_PAIRS: usize = 12;

/// The rows without `variable`, and the sum of each lower bound on it with each upper one, after Fourier and
/// Motzkin. `None` unless it has constant coefficients in inequalities alone.
fn without(rows: &[Row], variable: u32) -> Option<Vec<Row>> {
    let (mut bounds, mut rest) = ([Vec::new(), Vec::new()], Vec::new());
    for row in rows {
        match &row.value.coefficients_in(variable)[..] {
            [_] => rest.push(row.clone()),
            [_, slope] if row.is_inequality() => {
                let slope = Rational::of_constant(slope)?;
                bounds[usize::from(slope.signum() > 0)]
                    .push(Row::constant(&(&1.into() / &slope.abs())).times(row)?);
            }
            _ => (row.sign == Sign::NonZero).then_some(())?,
        }
    }
    (bounds[0].len() * bounds[1].len() <= MOST_PAIRS).then_some(())?;
    let sums = bounds[0].iter().flat_map(|upper| bounds[1].iter().map(|lower| upper.plus(lower)));
    sums.chain(rest.into_iter().map(Some)).collect()
}

impl Refuter {
    pub(super) fn projection(&mut self, rows: &[Row]) -> Option<Proof> {
        let (in_goal, mut fewer) = (rows.last()?.value.variables(), rows.to_vec());
        while let Some(next) =
            variables(&fewer).difference(&in_goal).find_map(|variable| without(&fewer, *variable))
        {
            fewer = next;
        }
        if variables(&fewer) == variables(rows) {
            // What is said of the goal's variables alone may be enough.
            fewer.retain(|row| row.value.variables().is_subset(&in_goal));
        }
        (variables(&fewer) != variables(rows)).then(|| self.start("removal of other variables"))??;
        self.refute(&fewer, Effort::Full)
    }

    /// An equation that is quadratic in a variable has a discriminant that is not negative.
    pub(super) fn discriminant(&mut self, rows: &[Row]) -> Option<Proof> {
        let (mut proof, mut rows) = (Proof::new(), rows.to_vec());
        while let Some(simpler) = self.eliminate_where(&mut proof, &rows, |row| row.value.degree() == 1) {
            rows = simpler;
        }
        let in_goal = rows.last()?.value.variables();
        let (equation, variable) = rows.iter().filter(|row| row.sign == Sign::Zero).find_map(|row| {
            Some((
                row,
                *row.value.variables().difference(&in_goal).find(|own| row.value.degree_in(**own) == 2)?,
            ))
        })?;
        self.start("discriminants")?;
        let parts = equation.value.coefficients_in(variable);
        let twice = &parts[2] * &Polynomial::integer(2);
        let slope = self.free(&(&twice * &Polynomial::variable(variable)) + &parts[1])?;
        let room = slope.pow(2)?.plus(&self.free(&twice * &Polynomial::integer(-2))?.times(equation)?)?;
        let mut fewer = vec![self.record(&mut proof, &room)?];
        fewer.extend(rows.into_iter().filter(|row| row.value.degree_in(variable) == 0));
        Some([proof, self.refute(&fewer, Effort::Full)?].concat())
    }
}
