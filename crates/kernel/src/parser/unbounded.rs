//! Suprema, and ranges that have no end. None of their words is a keyword.

use super::Parser;
use crate::{Expr, Fault, Op, Relation, Sort, SyntaxError, Variable};

impl Parser<'_> {
    /// A range's end and the symbol after it. `None` is infinity: `∞`, or `inf` unless the file uses that name.
    pub(super) fn end(&mut self, sign: Option<&str>, follower: &str) -> Result<Option<Expr>, SyntaxError> {
        let mut ahead = self.scanner.clone();
        let is_infinite = sign.is_none_or(|sign| ahead.eat(sign))
            && (ahead.eat("∞") || (!self.knows("inf") && ahead.eat("inf")))
            && ahead.eat(follower);
        if is_infinite {
            self.scanner = ahead;
            return Ok(None);
        }
        let end = self.finite_end()?;
        self.scanner.expect(follower).map(|()| Some(end))
    }

    /// Whether `(x in` or `(x:` comes next. No call starts so, and so `sup` and `inf` need not be keywords.
    pub(super) fn at_binder(&self) -> bool {
        let mut ahead = Parser::new(self.scanner.clone(), self.definitions);
        ahead.scanner.eat("(")
            && ahead.sorted_name().is_ok()
            && (ahead.scanner.eat("in") || ahead.scanner.eat(":"))
    }

    /// `supremum(y: P)`. Or else `sup(x in a..b: t)`, the supremum of the numbers that are at most t for some x,
    /// and `inf`, of those that are at most t for every x.
    pub(super) fn supremum(&mut self, word: &str) -> Result<Result<Expr, Fault>, SyntaxError> {
        self.scanner.expect("(")?;
        let variable = self.sorted_name()?;
        let (low, high) = match word != "supremum" && self.scanner.eat("in") {
            true => (self.end(Some("-"), "..")?, self.end(None, ":")?),
            false => self.scanner.expect(":").map(|()| (None, None))?,
        };
        if low.iter().chain(&high).any(|end| end.mentions(&variable)) {
            return Err(self.scanner.error("a range is for one variable, and cannot mention it"));
        }
        let body = self.with(std::slice::from_ref(&variable), Self::expression)?;
        self.scanner.expect(")")?;
        let property =
            if word == "supremum" { body.bind(&variable) } else { values(word, &variable, low, high, &body) };
        Ok(property.and_then(|property| Expr::new(Op::Supremum, [property])))
    }
}

fn values(
    word: &str,
    variable: &Variable,
    low: Option<Expr>,
    high: Option<Expr>,
    term: &Expr,
) -> Result<Expr, Fault> {
    let (x, value) = (Expr::variable(variable), Variable::stand_in(Sort::Real, &[]));
    let (quantifier, link) = if word == "sup" { (Op::Exists, Op::And) } else { (Op::Forall, Op::Implies) };
    let ends = [
        low.map(|low| low.compare(Relation::AtMost, &x)),
        high.map(|high| x.compare(Relation::AtMost, &high)),
    ];
    let ends = ends.into_iter().flatten().collect::<Result<Vec<_>, _>>()?;
    let mut body = Expr::variable(&value).compare(Relation::AtMost, term)?;
    if !ends.is_empty() {
        body = Expr::new(link, [Expr::new(Op::And, ends)?, body])?;
    }
    body.quantify(&quantifier, std::slice::from_ref(variable))?.bind_as(&value, &"y".into())
}
