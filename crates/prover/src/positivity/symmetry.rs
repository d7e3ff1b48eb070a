//! Takes the coordinates in order, without loss of generality. The form in the gaps between them is the same
//! for all orders that a symmetry joins, so it is proved once.

use super::{Certificate, Cut, Form, Lemma, exponents};
use oneprice_kernel::{Integer, Polynomial, Sign};
use std::rc::Rc;

const MOST_SORTED: usize = 5;

/// The largest set of coordinates that the form treats alike.
fn alike(form: &Form) -> Vec<usize> {
    let count = form.signs.len();
    let signature = |coordinate: usize| {
        let uses = form.value.terms().iter().map(|term| (exponents(&term.0, count)[coordinate], &term.1));
        let mut uses: Vec<(u32, &Integer)> = uses.collect();
        uses.sort();
        uses
    };
    let signatures: Vec<_> = (0..count).map(signature).collect();
    let twins = |own: usize| Vec::from_iter((0..count).filter(|other| signatures[*other] == signatures[own]));
    (0..count).map(twins).max_by_key(Vec::len).unwrap_or_default()
}

struct Sorter<'a> {
    solve: &'a dyn Fn(&Form) -> Option<Certificate>,
    unsorted: Vec<usize>,
    lemmas: Vec<Rc<Lemma>>,
}

impl Sorter<'_> {
    /// `gaps` ascend from the least coordinate. The first of `rest` is known to exceed `place` of them.
    fn insert(&mut self, form: &Form, gaps: &[usize], rest: &[usize], place: usize) -> Option<Certificate> {
        let Some((&next, later)) = rest.split_first() else { return self.in_order(form, gaps) };
        let placed = [&gaps[..place], &[next], &gaps[place..]].concat();
        let Some(&rival) = gaps.get(place) else { return self.insert(form, &placed, later, 0) };
        let cut = Cut { first: next, second: rival, ratio: 1.into() };
        let [above, below] = form.halves(&cut);
        let cases = [self.insert(&above, gaps, rest, place + 1)?, self.insert(&below, &placed, later, 0)?];
        Some(Certificate::Cut(cut, Box::new(cases)))
    }

    fn in_order(&mut self, form: &Form, gaps: &[usize]) -> Option<Certificate> {
        if form.value.terms().iter().all(|term| term.1.signum() > 0) {
            return (self.solve)(form);
        }
        let order = [gaps, &self.unsorted].concat();
        let renamed = |(monomial, coefficient): &(_, Integer)| {
            let powers = exponents(monomial, order.len());
            (super::sparse(&Vec::from_iter(order.iter().map(|old| powers[*old]))), coefficient.clone())
        };
        let value = Polynomial::new(
            form.value.terms().iter().map(renamed).collect(),
            form.value.denominator().clone(),
        );
        if !self.lemmas.iter().any(|lemma| lemma.value == value) {
            let form =
                Form { value: value.clone(), signs: vec![Sign::NonNegative; order.len()], sides: vec![] };
            self.lemmas.push(Rc::new(Lemma { certificate: (self.solve)(&form)?, value: form.value }));
        }
        Some(Certificate::Shared(self.lemmas.iter().find(|lemma| lemma.value == value)?.clone(), order))
    }
}

/// `None` too if the form has no symmetry, a side, or a coordinate of unknown sign.
pub(crate) fn up_to_symmetry(
    form: &Form,
    solve: &dyn Fn(&Form) -> Option<Certificate>,
) -> Option<Certificate> {
    (form.sides.is_empty() && !form.signs.contains(&Sign::Unknown)).then_some(())?;
    let sorted = Some(alike(form)).filter(|alike| (2..=MOST_SORTED).contains(&alike.len()))?;
    let unsorted = (0..form.signs.len()).filter(|coordinate| !sorted.contains(coordinate)).collect();
    Sorter { solve, unsorted, lemmas: vec![] }.insert(form, &[], &sorted, 0)
}
