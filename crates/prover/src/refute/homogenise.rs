//! Uses a hypothesis such as `abc = 1`, whose terms have two degrees, to give all the goal's terms one degree.
//! The hypothesis can then be dropped, and with it any irrational scale of the points where the bound is tight.

use super::coordinates::{degree_of, is_homogeneous};
use super::{Effort, Refuter, Row, with};
use crate::Algebra;
use oneprice_kernel::{Polynomial, Proof, Relation, Sign};
use std::collections::BTreeMap;

const MOST_DEGREE: u32 = 30;

fn by_degree(value: &Polynomial) -> BTreeMap<u32, Polynomial> {
    let mut parts: BTreeMap<u32, Vec<_>> = BTreeMap::new();
    value.terms().iter().for_each(|term| parts.entry(degree_of(&term.0)).or_default().push(term.clone()));
    parts
        .into_iter()
        .map(|(degree, terms)| (degree, Polynomial::new(terms, value.denominator().clone())))
        .collect()
}

impl Refuter {
    /// Homogeneous rows, if one hypothesis can make the goal so.
    pub(super) fn homogenised(&mut self, proof: &mut Proof, rows: &[Row]) -> Option<Vec<Row>> {
        let (goal, others) =
            rows.split_last().filter(|rows| rows.0.is_inequality() && !is_homogeneous(&rows.0.value))?;
        let kept: Vec<_> = others.iter().filter(|row| is_homogeneous(&row.value)).cloned().collect();
        let mut links: Vec<_> = others
            .iter()
            .filter(|row| row.sign != Sign::NonZero && by_degree(&row.value).len() == 2)
            .collect();
        links.retain(|row| {
            row.value.variables().len() > 1 && (row.value.degree() > 1 || row.sign != Sign::Zero)
        });
        links.sort_by_key(|row| row.sign != Sign::Zero);
        let goal = links.into_iter().take(3).find_map(|link| {
            by_degree(&link.value).values().find_map(|part| self.balanced(proof, &kept, goal, link, part))
        })?;
        Some(with(&kept, goal))
    }

    /// `link` is `old - new`. Each part of the goal is multiplied by a power of `old`, and some of those
    /// factors are traded for `new`.
    fn balanced(
        &mut self,
        proof: &mut Proof,
        rows: &[Row],
        goal: &Row,
        link: &Row,
        old: &Polynomial,
    ) -> Option<Row> {
        let (new, parts) = (old - &link.value, by_degree(&goal.value));
        let step = new.degree().abs_diff(old.degree());
        let level = *if new.degree() > old.degree() { parts.keys().last() } else { parts.keys().next() }?;
        parts.keys().all(|degree| degree.abs_diff(level) % step == 0).then_some(())?;
        let most = parts.keys().map(|degree| degree.abs_diff(level) / step).max()?;
        (level + most * old.degree() <= MOST_DEGREE).then_some(())?;
        let (size, sign) = [1, -1].into_iter().find_map(|sign| {
            let sign = Polynomial::integer(sign);
            Some((self.positive(proof, rows, &(old * &sign))?, sign))
        })?;
        // The goal times size^most, as a polynomial in the link.
        let (link_itself, mut by_power) = (Polynomial::variable(u32::MAX), Vec::new());
        for (degree, part) in &parts {
            let traded = degree.abs_diff(level) / step;
            by_power.push(
                &(part * &size.value.pow(most - traded)) * &(&(&new + &link_itself) * &sign).pow(traded),
            );
        }
        let mut total = size.pow(most)?.times(goal)?;
        for (power, coefficient) in (0..).zip(Polynomial::sum(by_power).coefficients_in(u32::MAX)).skip(1) {
            let weight = match link.sign {
                Sign::Zero => self.free(-&coefficient)?,
                _ => self.have(proof, &-&coefficient, Relation::AtLeast, &mut |this, denial| {
                    this.refute(&with(rows, denial), Effort::Algebraic)
                })?,
            };
            total = total.plus(&weight.times(&link.pow(power)?)?)?;
        }
        self.record(proof, &total)
    }
}
