//! The methods that treat the goal as a homogeneous form, and the ways to bring the rows into that shape.

use super::{Refuter, Row};
use crate::positivity::{Certificate, Form, InTime, Multiplier, subdivide, sum_of_squares, up_to_symmetry};
use oneprice_kernel::{Proof, Sign};

/// Terms, over all the pieces of a quick subdivision and of a long one.
const BUDGETS: [usize; 2] = [15_000, 400_000];

type Solver<'a> = &'a dyn Fn(&Form, InTime) -> Option<Certificate>;

fn by_cones(form: &Form, budget: usize, in_time: InTime) -> Option<Certificate> {
    up_to_symmetry(form, &|form| subdivide(form, budget, in_time))
        .or_else(|| subdivide(form, budget, in_time))
}

impl Refuter {
    /// Tries the rows made homogeneous, then with their equations solved, and then with the curved ones kept.
    fn as_form(&mut self, rows: &[Row], solve: Solver) -> Option<Proof> {
        let mut start = Proof::new();
        let rows = self.without_factors(&mut start, rows)?;
        let equations = |rows: &[Row]| rows.iter().filter(|row| row.sign == Sign::Zero).count();
        let mut seen = Vec::new();
        (0..3).find_map(|way| {
            let (mut proof, mut rows) = (start.clone(), rows.clone());
            if way == 0 {
                rows = self.homogenised(&mut proof, &rows)?;
            }
            while let Some(simpler) =
                self.eliminate_where(&mut proof, &rows, |row| way == 1 || row.value.degree() == 1)
                && equations(&simpler) < equations(&rows)
            {
                rows = self.without_factors(&mut proof, &simpler)?;
            }
            let goal = rows.last()?.value.clone();
            (!seen.contains(&goal)).then(|| seen.push(goal))?;
            let (form, chart) = self.chart(&rows, &|| self.in_time())?;
            let certificate = solve(&form, &|| self.in_time())?;
            Some([proof, self.transcribe(&certificate, &chart)?].concat())
        })
    }

    pub(super) fn cones<const LENGTH: usize>(&mut self, rows: &[Row]) -> Option<Proof> {
        self.start("subdivision of a cone")?;
        self.as_form(rows, &|form, in_time| by_cones(form, BUDGETS[LENGTH], in_time))
    }

    pub(super) fn semidefinite<const ORDER: u32>(&mut self, rows: &[Row]) -> Option<Proof> {
        self.start("sums of squares with multipliers")?;
        self.as_form(rows, &|form, in_time| sum_of_squares(form, Multiplier::of_order(form, ORDER), in_time))
    }

    pub(super) fn semidefinite_in_order(&mut self, rows: &[Row]) -> Option<Proof> {
        self.start("sums of squares with multipliers")?;
        self.as_form(rows, &|form, in_time| {
            up_to_symmetry(form, &|form| {
                subdivide(form, BUDGETS[0], in_time)
                    .or_else(|| sum_of_squares(form, Multiplier::One, in_time))
            })
        })
    }
}
