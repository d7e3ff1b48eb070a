//! Shows a strict bound by cases on whether a hypothesis holds with equality, as for a convex combination of
//! positive numbers.

use super::{Effort, Refuter, Row, absurd};
use oneprice_kernel::{Proof, Relation, Sign};

const MOST_CASES: usize = 4;

impl Refuter {
    pub(super) fn faces(&mut self, rows: &[Row]) -> Option<Proof> {
        let (goal, others) = rows.split_last().filter(|rows| rows.0.sign != Sign::Positive)?;
        let is_weak =
            |place: &usize| others[*place].sign == Sign::NonNegative && others[*place].value.degree() == 1;
        // Bounds on one variable come first, and among them those on a variable that multiplies others.
        let mut weak: Vec<_> = (0..others.len()).filter(is_weak).collect();
        let uses = |place: &usize| {
            let own = crate::Algebra::variables(&*others[*place].value);
            (
                own.len(),
                std::cmp::Reverse(
                    goal.value
                        .terms()
                        .iter()
                        .filter(|term| term.0.iter().any(|power| own.contains(&power.0)))
                        .count(),
                ),
            )
        };
        weak.sort_by_key(uses);
        weak.truncate(MOST_CASES);
        (!weak.is_empty()).then(|| self.start("cases on which hypotheses are tight"))??;
        self.on_faces(rows, &weak)
    }

    fn on_faces(&mut self, rows: &[Row], weak: &[usize]) -> Option<Proof> {
        let (&place, later) = weak.split_first()?;
        self.split(&rows[place].value, Relation::Greater, |this, is_slack, side| {
            let (mut proof, mut rows) = (Proof::new(), rows.to_vec());
            rows[place] = if is_slack {
                side
            } else {
                this.have(&mut proof, &rows[place].value, Relation::Equal, &mut |_, nonzero| {
                    Some(absurd(nonzero.pow(2)?.plus(&side.times(&rows[place])?)?.reason))
                })?
            };
            let effort = if later.is_empty() { Effort::Full } else { Effort::Algebraic };
            proof.extend(this.refute(&rows, effort).or_else(|| this.on_faces(&rows, later))?);
            Some(proof)
        })
    }
}
