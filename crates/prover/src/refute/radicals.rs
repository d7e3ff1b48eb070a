//! Removes a square root `s` from the rows: by cases on the signs of `A` and `B`, each `A + B s` is
//! compared with zero through `A^2 - B^2 s^2`.

use super::{Effort, Refuter, Row, absurd};
use crate::Algebra;
use oneprice_kernel::{Op, Polynomial, Proof, Relation, Sign};

pub(super) struct Radical {
    atom: u32,
    /// `size * s^2 - radicand = 0`.
    equation: Row,
    size: Row,
    /// `s >= 0`.
    root: Row,
}

impl Refuter {
    pub(super) fn outermost_radical(&mut self, proof: &mut Proof, rows: &[Row]) -> Option<Radical> {
        super::variables(rows).into_iter().rev().find_map(|atom| {
            self.is_a(atom, &Op::Sqrt).then_some(())?;
            let root =
                rows.iter().find(|row| row.is_inequality() && *row.value == Polynomial::variable(atom))?;
            let equation =
                rows.iter().find(|row| row.sign == Sign::Zero && row.value.degree_in(atom) == 2)?;
            let leading = equation.value.coefficients_in(atom).pop()?;
            let others: Vec<_> = rows.iter().filter(|row| row.value.degree_in(atom) == 0).cloned().collect();
            [1, -1].into_iter().find_map(|direction| {
                let direction = Row::constant(&direction.into());
                let leading = &leading * &direction.value;
                let size = self.positive(proof, &others, &leading).or_else(|| {
                    self.have(proof, &leading, Relation::Greater, &mut |this, denial| {
                        this.refute(&super::with(&others, denial), Effort::Full)
                    })
                })?;
                Some(Radical { atom, equation: direction.times(equation)?, size, root: root.clone() })
            })
        })
    }

    pub(super) fn remove_radical(&mut self, rows: &[Row], radical: &Radical) -> Option<Proof> {
        self.start("squaring away roots")?;
        let (mut proof, mut pending) = (Proof::new(), Vec::new());
        let radicand =
            self.reduce(&mut proof, &radical.root.pow(2)?, &radical.equation, radical.atom, &radical.size)?;
        for row in rows.iter().rev().filter(|row| row.reason != radical.root.reason) {
            pending.push(self.reduce(&mut proof, row, &radical.equation, radical.atom, &radical.size)?);
        }
        proof.extend(self.square_each(vec![radicand], pending, radical)?);
        Some(proof)
    }

    /// Moves the `pending` rows, from the last, to those that are `done` with the root.
    fn square_each(&mut self, mut done: Vec<Row>, mut pending: Vec<Row>, radical: &Radical) -> Option<Proof> {
        self.in_time()?;
        let row = loop {
            match pending.pop() {
                Some(row) if row.value.degree_in(radical.atom) == 0 => done.push(row),
                Some(row) => break row,
                None => return self.refute(&done, Effort::Full),
            }
        };
        if row.sign == Sign::NonZero {
            return self.split_nonzero(&row, &mut |this, side| {
                this.square_each(done.clone(), super::with(&pending, side), radical)
            });
        }
        if row.sign == Sign::Zero {
            pending.extend(row.as_inequalities()?);
            return self.square_each(done, pending, radical);
        }
        let parts = row.value.coefficients_in(radical.atom);
        let known: Vec<_> = done.iter().chain(&pending).cloned().collect();
        self.either_sign(&known, &parts[0], &mut |this, a_holds, a| {
            this.either_sign(&known, &parts[1], &mut |this, b_holds, b| {
                let (mut proof, b_root) = (Proof::new(), b.times(&radical.root)?);
                let squared = match (a_holds, b_holds) {
                    (false, false) => return Some(absurd(row.plus(&a)?.plus(&b_root)?.reason)),
                    (true, true) => {
                        let conjugate = &parts[0] - &b_root.value;
                        row.pow(2)?.plus(&this.free(conjugate)?.pow(2)?)?
                    }
                    (true, false) => row.times(&row.plus(&b_root)?.plus(&b_root)?)?,
                    (false, true) => row.times(&a.plus(&b_root)?)?,
                };
                let squared =
                    this.reduce(&mut proof, &squared, &radical.equation, radical.atom, &radical.size)?;
                proof.extend(this.square_each(
                    [&done[..], &[a.clone(), b, squared]].concat(),
                    pending.clone(),
                    radical,
                )?);
                Some(proof)
            })
        })
    }

    /// Continues with `value >= 0` and with `-value > 0`, or with just the one that is quick to show.
    fn either_sign(
        &mut self,
        rows: &[Row],
        value: &Polynomial,
        then: &mut dyn FnMut(&mut Self, bool, Row) -> Option<Proof>,
    ) -> Option<Proof> {
        for (holds, size) in [(true, value.clone()), (false, -value)] {
            let mut proof = Proof::new();
            if let Some(row) = self.positive(&mut proof, rows, &size) {
                return Some([proof, then(self, holds, row)?].concat());
            }
        }
        self.split(value, Relation::AtLeast, |this, holds, row| match row.is_absurd() {
            true => Some(absurd(row.reason)),
            false => then(this, holds, row),
        })
    }
}
