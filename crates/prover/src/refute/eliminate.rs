//! Uses an equation to remove a variable from the other rows, or to lower a square root's degree in them.

use super::{Refuter, Row};
use crate::Algebra;
use oneprice_kernel::{Op, Polynomial, Proof, Relation, Sign};

/// Rows that would grow past this many terms are dropped.
const MOST_TERMS: usize = 20_000;

impl Refuter {
    pub(crate) fn is_a(&self, atom: u32, op: &Op) -> bool {
        self.atoms.term(atom).and_then(|term| term.operation()).is_some_and(|found| found.0 == op)
    }

    /// The equations, each with a variable to solve it for and its degree in that, the best choice first.
    fn candidates(&self, rows: &[Row]) -> Vec<(usize, u32, u32)> {
        let in_goal = rows.last().map(|goal| goal.value.variables()).unwrap_or_default();
        let is_named = |atom: &u32| self.atoms.term(*atom).is_some_and(|term| term.operation().is_none());
        let named: Vec<_> = super::variables(rows).into_iter().filter(is_named).collect();
        let mut ranked = Vec::new();
        for (place, row) in rows.iter().enumerate().filter(|row| row.1.sign == Sign::Zero) {
            let own = row.value.variables();
            let Some(&top) = own.last() else { continue };
            if self.is_a(top, &Op::Sqrt) && row.value.degree_in(top) == 2 {
                let reducible = rows
                    .iter()
                    .enumerate()
                    .any(|other| other.0 != place && other.1.value.degree_in(top) >= 2);
                ranked.extend(reducible.then_some(((false, false, false, false, top), (place, top, 2))));
                continue;
            }
            for &variable in own.iter().filter(|variable| row.value.degree_in(**variable) == 1) {
                let constant = row.value.coefficients_in(variable)[1].as_constant().is_some();
                // A root keeps its defining equation, and an atom is kept while other atoms contain it.
                let wanted = !self.is_a(variable, &Op::Sqrt) || (constant && variable == top);
                let fixed = constant && own.len() == 1;
                // The search in one variable is complete, and its counterexample must be in that variable.
                let wanted = wanted && (fixed || named != [variable]);
                let rank = (
                    fixed,
                    variable == top && in_goal.contains(&variable),
                    variable == top,
                    constant,
                    variable,
                );
                ranked.extend(wanted.then_some((rank, (place, variable, 1))));
            }
        }
        ranked.sort_by_key(|candidate| std::cmp::Reverse(candidate.0));
        ranked.into_iter().map(|candidate| candidate.1).collect()
    }

    /// The rows after one elimination, if an equation has a leading coefficient of known sign.
    pub(super) fn eliminate(&mut self, proof: &mut Proof, rows: &[Row]) -> Option<Vec<Row>> {
        let mut candidates = self.candidates(rows);
        if self.is_thorough {
            // The other equations are kept, since the portfolio's methods use them as they are.
            candidates.sort_by_key(|(place, variable, _)| {
                rows[*place].value.variables().len() > 1 && !self.is_a(*variable, &Op::Div)
            });
        }
        self.eliminate_first(proof, rows, candidates)
    }

    pub(super) fn eliminate_where(
        &mut self,
        proof: &mut Proof,
        rows: &[Row],
        is_wanted: impl Fn(&Row) -> bool,
    ) -> Option<Vec<Row>> {
        let mut candidates = self.candidates(rows);
        // A radicand can be replaced by the square of its root.
        for (place, row) in
            rows.iter().enumerate().filter(|row| row.1.sign == Sign::Zero && self.has_root(row.1))
        {
            let is_plain = |own: &u32| !self.is_a(*own, &Op::Sqrt) && row.value.degree_in(*own) == 1;
            candidates.extend(row.value.variables().into_iter().filter(is_plain).map(|own| (place, own, 1)));
        }
        candidates.retain(|(place, _, degree)| *degree == 1 && is_wanted(&rows[*place]));
        self.eliminate_first(proof, rows, candidates.clone()).or_else(|| {
            // The equation itself may be what keeps its coefficient from zero.
            let rows = candidates.iter().take(2).find_map(|(place, variable, _)| {
                let leading = rows[*place].value.coefficients_in(*variable).pop()?;
                let size = [leading.clone(), -&leading].into_iter().find_map(|size| {
                    self.have(proof, &size, Relation::Greater, &mut |this, denial| {
                        this.products(&super::with(&rows[..rows.len() - 1], denial))
                    })
                })?;
                Some([&[size], rows].concat())
            })?;
            candidates.iter_mut().for_each(|candidate| candidate.0 += 1);
            self.eliminate_first(proof, &rows, candidates)
        })
    }

    fn has_root(&self, row: &Row) -> bool {
        row.value.variables().last().is_some_and(|top| self.is_a(*top, &Op::Sqrt))
    }

    /// The elimination that leaves the fewest terms.
    pub(super) fn eliminate_lightly(&mut self, proof: &mut Proof, rows: &[Row]) -> Option<Vec<Row>> {
        let candidates = self.candidates(rows).into_iter().filter(|(_, _, degree)| *degree == 1).take(12);
        let outcomes = candidates.filter_map(|candidate| {
            let mut steps = Proof::new();
            Some((self.eliminate_first(&mut steps, rows, vec![candidate])?, steps))
        });
        let size = |rows: &[Row]| rows.iter().map(|row| row.value.terms().len()).sum::<usize>();
        let (simpler, steps) =
            outcomes.min_by_key(|(simpler, _)| (rows.len().saturating_sub(simpler.len()), size(simpler)))?;
        proof.extend(steps);
        Some(simpler)
    }

    fn eliminate_first(
        &mut self,
        proof: &mut Proof,
        rows: &[Row],
        candidates: Vec<(usize, u32, u32)>,
    ) -> Option<Vec<Row>> {
        candidates.into_iter().find_map(|(place, variable, degree)| {
            self.start("substitution of equations")?;
            let leading = rows[place].value.coefficients_in(variable).pop()?;
            let (size, direction) = match self.positive(proof, rows, &leading) {
                Some(size) => (size, 1),
                None => (self.positive(proof, rows, &-&leading)?, -1),
            };
            let equation = Row::constant(&direction.into()).times(&rows[place])?;
            let mut reduced = Vec::new();
            for (index, row) in rows.iter().enumerate() {
                match index == place {
                    true => reduced.extend((degree > 1).then(|| row.clone())),
                    false => {
                        let simpler = self.reduce(proof, row, &equation, variable, &size);
                        if self.is_cleared(row) {
                            self.implied.extend(simpler.as_ref().map(|row| row.value.clone()));
                        }
                        reduced.extend(simpler);
                    }
                }
            }
            if size.value.degree_in(variable) == 0 {
                reduced.insert(0, size);
            }
            Some(reduced)
        })
    }

    /// The pseudo-remainder of `row` by `equation`, whose leading coefficient is the positive `size`.
    pub(crate) fn reduce(
        &mut self,
        proof: &mut Proof,
        row: &Row,
        equation: &Row,
        variable: u32,
        size: &Row,
    ) -> Option<Row> {
        let degree = equation.value.degree_in(variable);
        let (mut rest, mut quotient, mut rounds) = ((*row.value).clone(), Polynomial::integer(0), 0);
        while rest.degree_in(variable) >= degree {
            self.in_time()?;
            let excess = Polynomial::variable(variable).pow(rest.degree_in(variable) - degree);
            let top = &rest.coefficients_in(variable).pop()? * &excess;
            (rest.terms().len() <= MOST_TERMS
                && top.terms().len() * equation.value.terms().len() <= 50 * MOST_TERMS)
                .then_some(())?;
            rest = &(&rest * &size.value) - &(&top * &equation.value);
            quotient = &(&quotient * &size.value) + &top;
            rounds += 1;
        }
        if rounds == 0 {
            return Some(row.clone());
        }
        let scaled = super::product([super::power(&size.reason, rounds)?, row.reason.clone()])?;
        let multiple = super::product([self.free(-&quotient)?.reason, equation.reason.clone()])?;
        self.record(proof, &Row { value: rest.into(), sign: row.sign, reason: scaled.plus(&multiple).ok()? })
    }

    /// A quotient's denominator that may have either sign, so that only a case split can remove the quotient.
    pub(super) fn undecided_coefficient(&self, rows: &[Row]) -> Option<Polynomial> {
        self.candidates(rows).into_iter().find_map(|(place, variable, _)| {
            let leading = rows[place].value.coefficients_in(variable).pop()?;
            let is_split = |row: &Row| row.sign == Sign::Zero && *row.value == leading;
            (self.is_a(variable, &Op::Div) && leading.as_constant().is_none() && !rows.iter().any(is_split))
                .then_some(leading)
        })
    }
}
