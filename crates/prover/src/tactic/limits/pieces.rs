//! Series whose terms change their formula at some index, as max(k - c, 0) does.

use super::facts::{Asymptotics, lemma};
use super::order::Order;
use super::series::Sum;
use super::shape::{expanded, minus};
use crate::Rational;
use crate::terms::{inlined, is_abs, number, parts, rational, replace, subterms, tidied};
use oneprice_kernel::{Expr, Op, Relation, Sort};

impl Asymptotics<'_, '_> {
    /// Splits the sum where the inside of an absolute value, a maximum or a minimum changes its sign.
    pub fn beyond_a_kink(&mut self, term: &Expr, sum: &Sum) -> Option<Order> {
        let plain = inlined(&sum.term).ok()?;
        let size = subterms([&plain], |op, parts| is_abs(op, parts) && parts[0].mentions(&sum.k)).pop()?;
        let inside = &parts(&parts(&size)[0])[0];
        let slope = rational(&sum.shifted(inside, 1)?.minus(inside).ok()?).filter(|own| own.signum() != 0)?;
        let start = sum.sequence(inside)?.at(&number(0)).ok()?;
        let kink = expanded(&start.times(&(&Rational::from(-1) / &slope).expr()).ok()?)?;
        let kink = rational(&kink).map_or(kink, |own| (-&Rational::from((-&own).floor())).expr());
        (kink.sort() == Sort::Int && !self.varies(&kink)).then_some(())?;
        let is_inside = self.know(&sum.low.compare(Relation::AtMost, &kink).ok()?).is_some();
        let middle = if is_inside { kink } else { sum.low.clone() };
        let late = if slope.signum() > 0 { inside.clone() } else { minus(inside)? };
        let [before, after] = [minus(&late)?, late].map(|own| {
            let piece = replace(&plain, &size, &own).ok()?;
            sum.sequence(&super::fraction::reduced(&piece).or_else(|| tidied(&piece).ok())?)
        });
        self.in_two_pieces(term, sum, &middle, [&before?, &after?])
    }

    /// Splits the sum into that of `before` up to `middle`, and that of `after` from there on.
    pub fn in_two_pieces(
        &mut self,
        term: &Expr,
        sum: &Sum,
        middle: &Expr,
        [before, after]: [&Expr; 2],
    ) -> Option<Order> {
        let head =
            Expr::new(Op::Sum, [sum.low.clone(), middle.minus(&number(1)).ok()?, before.clone()]).ok()?;
        let rest = Expr::new(Op::Sum, [middle.clone(), sum.high.clone(), after.clone()]).ok()?;
        let support = lemma("sum-in-two-pieces", &[&sum.low, middle, &sum.high, &sum.terms, before, after]);
        self.rewritten(term, &head.plus(&rest).ok()?, &[support])
    }
}
