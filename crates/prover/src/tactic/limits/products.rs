//! Products that telescope, and sums of logarithms that do.

use super::facts::{Asymptotics, lemma};
use super::gosper::Summation;
use super::order::Order;
use super::series::Sum;
use super::shape::{is_zero, ln, over};
use crate::terms::{number, parts, replace, subterms};
use oneprice_kernel::{Expr, Op};

impl Sum {
    /// c ln(t), if the term is c ln(t(k + 1)/t(k)).
    pub fn logarithmic_antidifference(&self) -> Option<Expr> {
        let found = subterms([&self.term], |op, parts| *op == Op::Ln && parts[0].mentions(&self.k));
        let [logarithm] = &found[..] else { return None };
        let factor = replace(&self.term, logarithm, &number(1)).ok().filter(|own| !own.mentions(&self.k))?;
        is_zero(&factor.times(logarithm).ok()?.minus(&self.term).ok()?).then_some(())?;
        replace(&self.term, logarithm, &ln(&Summation::new(&self.k)?.antiquotient(&parts(logarithm)[0])?)?)
            .ok()
    }
}

impl Asymptotics<'_, '_> {
    pub fn order_of_partial_product(&mut self, term: &Expr) -> Option<Order> {
        let own = Sum::of(term)?;
        let t = own.sequence(&Summation::new(&own.k)?.antiquotient(&own.term)?)?;
        let ends = over(&t.at(&own.high.plus(&number(1)).ok()?).ok()?, &t.at(&own.low).ok()?)?;
        self.rewritten(term, &ends, &[lemma("product-of-ratios", &[&own.low, &own.high, &own.terms, &t])])
    }
}
