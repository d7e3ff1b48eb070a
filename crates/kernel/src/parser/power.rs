//! What may follow a term: `!`, and an exponent.

use super::{Nesting, Parsed, Parser};
use crate::builtin::builtin;
use crate::scanner::SUPERSCRIPTS;
use crate::{Expr, Node, Op, Scanner, SyntaxError, limits};

/// Whether a `!` stands here that does not start `!=`.
fn at_factorial(scanner: &Scanner) -> bool {
    scanner.rest().strip_prefix('!').is_some_and(|rest| !rest.starts_with('='))
}

/// Raised digits, if they stand here.
fn raised_digits(scanner: &mut Scanner) -> Result<Option<u32>, SyntaxError> {
    let raised = scanner.rest().chars().map_while(|c| SUPERSCRIPTS.chars().position(|s| s == c));
    let raised: String = raised.map(|digit| digit.to_string()).collect();
    if raised.is_empty() {
        return Ok(None);
    }
    let exponent = Scanner::new(&raised, 0).natural("an exponent", limits::EXPONENT);
    let exponent = exponent.map_err(|error| scanner.error(error.message))?;
    scanner.advance(scanner.rest().chars().take(raised.len()).map(char::len_utf8).sum());
    Ok(Some(exponent))
}

/// After `^`: whether the exponent is negative, and its size, if it is a whole number and no more.
fn whole_exponent(scanner: &mut Scanner) -> Result<Option<(bool, u32)>, SyntaxError> {
    let mut ahead = scanner.clone();
    let close = [("(", ")"), ("{", "}")].into_iter().find(|(open, _)| ahead.eat(open));
    let (negative, mut digits) = (ahead.eat("-"), ahead.clone());
    let is_whole = ahead.number()?.is_some_and(|number| matches!(number.node(), Node::Number(_, 0)));
    let is_closed = close.is_none_or(|(_, close)| ahead.eat(close));
    if !is_whole || !is_closed || at_factorial(&ahead) || ahead.clone().eat("^") {
        return Ok(None);
    }
    *scanner = ahead;
    Ok(Some((negative, digits.natural("an exponent", limits::EXPONENT)?)))
}

impl Parser<'_> {
    pub(super) fn power(&mut self) -> Parsed {
        self.located(|parser| {
            let base = parser.located(|parser| {
                let primary = parser.primary()?;
                let is_factorial = at_factorial(&parser.scanner) && parser.scanner.eat("!");
                Ok(if is_factorial { parser.builtin("factorial", [primary]) } else { Ok(primary) })
            })?;
            if ["^+", "^{+}", "⁺"].iter().any(|plus| parser.scanner.eat(plus)) {
                return Ok(parser.builtin("max", [base, Expr::natural(0)]));
            }
            let whole = match raised_digits(&mut parser.scanner)? {
                Some(exponent) => Some((false, exponent)),
                None if parser.scanner.eat("^") => whole_exponent(&mut parser.scanner)?,
                None => return Ok(Ok(base)),
            };
            let Some((negative, exponent)) = whole else {
                let exponent = parser.nested(Nesting::Prefixes, |parser| parser.with_signs(Self::exponent).map(Ok))?;
                let is_e = matches!(base.node(), Node::Op(Op::Named(own), _) if *own.name == *"e" && Some(own) == builtin("e"));
                return Ok(if is_e { parser.builtin("exp", [exponent]) } else { Expr::new(Op::Raise, [base, exponent]) });
            };
            let power = Expr::new(Op::Power(exponent), [base]);
            Ok(if negative { power.and_then(|power| Expr::new(Op::Div, [Expr::natural(1), power])) } else { power })
        })
    }

    fn exponent(&mut self) -> Parsed {
        if !self.scanner.eat("{") {
            return self.power();
        }
        let inside = self.expression()?;
        self.scanner.expect("}").map(|()| inside)
    }
}
