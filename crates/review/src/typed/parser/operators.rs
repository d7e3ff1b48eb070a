//! Sums, products, limits, suprema and derivatives, which bind a variable in what follows them.

use super::Parser;
use crate::typed::token::{Bracket, Kind, Name, Read, Symbol, Word, refusal, two_readings};
use crate::typed::tree::{Head, Tree};
use oneprice_kernel::Relation::{self, AtLeast, AtMost, Equal, Greater, Less};

/// A variable with its two ends. An upper end that is missing stands above the operator.
struct Bounds {
    index: Name,
    low: Tree,
    high: Option<Tree>,
}

fn is_over_integers(operator: &str) -> bool {
    operator == "sum" || operator == "product"
}

impl Parser<'_> {
    /// `k in a..b: term`, in the brackets of `sum` or the like.
    pub(super) fn ranged(&mut self, at: usize, operator: &'static str) -> Read<Tree> {
        let is_whole = self.eat_word(Word::Kind(Kind::Integer)) || is_over_integers(operator);
        let Bounds { index, low, high } = self.bounds(if is_whole { "sum" } else { operator })?;
        let Some(high) = high else { return self.expected("`..`") };
        if !self.eat(&Symbol::Comma) {
            self.expect(&Symbol::Colon, "`:`")?;
        }
        self.findings.indices.extend(is_whole.then(|| index.id()));
        Ok(Tree::new(at, Head::Ranged(operator, is_whole), [low, high, self.sum()?.lambda(&index)]))
    }

    /// The nearest value that `relation` allows beside `end`, which is below it if `is_low`.
    fn closed(&self, operator: &str, end: Tree, relation: Relation, is_low: bool) -> Read<Tree> {
        let is_infinite = end.any(&|part| part.head == Head::Infinity);
        let one = Tree::number(end.at, 1);
        match relation {
            AtMost | AtLeast => Ok(end),
            Less | Greater if is_infinite => Ok(end),
            Less | Greater if is_over_integers(operator) && is_low && end.whole() == Some("0") => Ok(one),
            Less | Greater if is_over_integers(operator) => {
                Ok(Tree::new(end.at, Head::Add, [end, if is_low { one } else { one.negative() }]))
            }
            _ => refusal(end.at, format!("the range of `{operator}` includes its ends: write `a <= x <= b`")),
        }
    }

    /// `k = 1`, `k in 1..n`, `x in [0, 1]`, `k >= 1` or `1 <= k < n`.
    fn bounds(&mut self, operator: &str) -> Read<Bounds> {
        let (at, first) = (self.at(), self.sum()?);
        let no_range = || {
            refusal(at, "expected a variable and its range, such as `k = 1`, `k in 1..n` or `1 <= k <= n`")
        };
        let link = self.advance();
        if let (Some(index), Symbol::Word(Word::In) | Symbol::Relation(Equal)) =
            (first.name().cloned(), &link)
        {
            let has_dots =
                self.level_from(0).take_while(|own| **own != Symbol::Colon).any(|own| *own == Symbol::Range);
            if link == Symbol::Word(Word::In) && !has_dots {
                let Some([(low, below), (high, above)]) = self.set()?.ends(is_over_integers(operator)) else {
                    return no_range();
                };
                let (low, high) =
                    (self.closed(operator, low, below, true)?, self.closed(operator, high, above, false)?);
                return Ok(Bounds { index, low, high: Some(high) });
            }
            let low = self.sum()?;
            let high = if self.eat(&Symbol::Range) { Some(self.sum()?) } else { None };
            return Ok(Bounds { index, low, high });
        }
        let (Symbol::Relation(relation), second) = (link, self.sum()?) else { return no_range() };
        match (first.name().cloned(), relation, second.name().cloned(), self.peek().clone()) {
            (_, Less | AtMost, Some(index), Symbol::Relation(upper @ (Less | AtMost))) => {
                self.advance();
                let high = self.sum().and_then(|high| self.closed(operator, high, upper, false))?;
                Ok(Bounds { index, low: self.closed(operator, first, relation, true)?, high: Some(high) })
            }
            (Some(index), Greater | AtLeast, ..) => {
                let low = self.closed(operator, second, relation, true)?;
                Ok(Bounds { index, low, high: Some(Tree::new(at, Head::Infinity, [])) })
            }
            _ => no_range(),
        }
    }

    /// `n \to \infty`.
    fn toward_infinity(&mut self) -> Read<Name> {
        let index = self.name()?;
        self.expect(&Symbol::Arrow, "`\\to`")?;
        self.eat(&Symbol::Plus);
        self.expect(&Symbol::Infinity, "`\\infty`, since a limit is that of a sequence")?;
        Ok(index)
    }

    /// `\sum_{k=1}^n`, `\lim_{n \to \infty}` or the like, and the product that follows it.
    pub(super) fn operator(&mut self, operator: &'static str) -> Read<Tree> {
        let at = self.at();
        self.advance();
        let mut above = if self.eat(&Symbol::Caret) { Some(self.script()?) } else { None };
        if !self.eat(&Symbol::Underscore)
            || !matches!(self.peek(), Symbol::Open(Bracket::Group | Bracket::Round))
        {
            let example = match operator {
                "limit" => "\\lim_{n \\to \\infty}",
                "sum" | "product" => "\\sum_{k=1}^{n}",
                _ => "\\sup_{a \\le x \\le b}",
            };
            return refusal(at, format!("this needs its variable and range, as in `{example}`"));
        }
        if operator == "limit" && above.is_none() {
            return self.limit(at);
        }
        let Bounds { index, low, high } = self.inside(|parser| parser.bounds(operator))?;
        if above.is_none() && self.eat(&Symbol::Caret) {
            above = Some(self.script()?);
        }
        let high = match (high, above) {
            (Some(high), None) => high,
            (None, Some(high)) if is_over_integers(operator) => high,
            _ => return refusal(at, "this needs one upper end, as in `_{k=1}^{n}` or `_{1 \\le k \\le n}`"),
        };
        // Papers let n or k run over the integers, but the notation does not say so.
        if !is_over_integers(operator) && index.is_counter() && !index.is("t") {
            let spelled = |sort: &str| format!("{operator}({sort}{} in a..b: ...)", index.id());
            self.doubt(at, two_readings(&spelled("int "), &spelled("")));
        }
        self.findings.indices.extend(is_over_integers(operator).then(|| index.id()));
        self.findings.unbracketed.insert(index.id());
        let (start, body) = (self.at(), self.signed(Self::product)?);
        // A constant factor may stand inside a sum or outside it, but not so for the others.
        let is_one_factor = !matches!(body.head, Head::Product(_)) || self.is_one_primary(start);
        if operator != "sum" && !is_one_factor && body.parts.last().is_some_and(|last| !last.mentions(&index))
        {
            let spelled = |body: &str| format!("{operator}({} in a..b: {body}", index.id());
            self.doubt(start, two_readings(&spelled("A*B)"), &spelled("A)*B")));
        }
        Ok(Tree::new(
            at,
            Head::Ranged(operator, is_over_integers(operator)),
            [low, high, body.lambda(&index)],
        ))
    }

    /// Whether all from the offset `start` up to here is one bracket or one `\frac`.
    fn is_one_primary(&self, start: usize) -> bool {
        let own =
            &self.tokens[self.tokens.partition_point(|token| token.at < start).min(self.place)..self.place];
        let (mut depth, mut outermost) = (0, 0);
        for token in own {
            outermost += usize::from(depth == 0);
            depth += i32::from(matches!(token.symbol, Symbol::Open(_)));
            depth -= i32::from(matches!(token.symbol, Symbol::Close(_)));
        }
        outermost == 1 || (outermost <= 3 && own.first().is_some_and(|first| first.symbol == Symbol::Frac))
    }

    fn limit(&mut self, at: usize) -> Read<Tree> {
        let index = self.inside(Self::toward_infinity)?;
        let id = index.id();
        self.findings.indices.insert(id.clone());
        self.findings.unbracketed.insert(id.clone());
        let body = self.signed(Self::product)?;
        if !index.is_counter() || index.is("t") {
            self.doubt(at, format!("a limit over the reals is not in the language: for one over the integers, write `limit({id} -> ...)`"));
        }
        Ok(Tree::call(at, "limit", [body.lambda(&index)]))
    }

    /// `d/dx`, the product that follows it, and any `|_{x = a}` after that.
    pub(super) fn derivative(&mut self, variables: &[Name]) -> Read<Tree> {
        let (at, is_partial) =
            (self.at(), self.written().contains("partial") || self.written().contains('∂'));
        self.advance();
        let (start, first) = (self.at(), self.place);
        let is_bracketed = self.peek().opens_arguments();
        let mut term = self.signed(Self::product)?;
        let x = variables[0].id();
        let has_break = |parser: &Self| {
            let mut depth = 0;
            parser.tokens[first..parser.place].iter().skip(usize::from(!is_bracketed)).any(|token| {
                depth += i32::from(matches!(token.symbol, Symbol::Open(_)));
                depth -= i32::from(matches!(token.symbol, Symbol::Close(_)));
                depth == 0 && (token.symbol == Symbol::Times || matches!(token.symbol, Symbol::Derivative(_)))
            })
        };
        let has_factors = matches!(term.head, Head::Product(_)) && !self.is_one_primary(start);
        let varying =
            term.parts.iter().skip(1).any(|factor| variables.iter().any(|own| factor.mentions(own)));
        if has_factors
            && varying
            && (is_bracketed || has_break(self))
            && term.parts[0].mentions(&variables[0])
        {
            self.doubt(start, two_readings(&format!("d/d{x} (A*B)"), &format!("(d/d{x} A)*B")));
        }
        if !is_partial {
            self.findings.derivatives.push((at, x.clone(), term.free()));
        }
        if term.name().is_some_and(|name| !variables.contains(name) && name.id() != x) {
            self.doubt(
                start,
                format!("this could be a constant or a function of {x}: write out its formula"),
            );
        }
        for variable in variables.iter().rev() {
            term = Tree::call(at, "derivative", [term.lambda(variable), Tree::variable(at, variable)]);
        }
        if self.eat(&Symbol::At) {
            term.parts[1] = self.inside(|parser| {
                if parser.name()?.id() != x {
                    return refusal(
                        parser.previous().at,
                        format!("expected `{x}`, the variable of the derivative"),
                    );
                }
                parser.expect(&Symbol::Relation(Equal), "`=`")?;
                parser.sum()
            })?;
        }
        Ok(term)
    }
}
