//! Sums, products, limits, suprema and derivatives, which bind a variable in what follows them.

use super::Parser;
use super::sets::Set;
use crate::typed::token::{Bracket, Kind, Name, Read, Symbol, Word, refusal, two_readings};
use crate::typed::tree::{Extreme, Head, Threshold, Tree};
use oneprice_kernel::Relation::{self, AtLeast, AtMost, Equal, Greater, Less};

/// An end of a range, with the relation that holds from the lower to the higher.
type End = (Tree, Relation);

/// A variable with its two ends. An upper end that is missing stands above the operator.
struct Bounds {
    index: Name,
    low: End,
    high: Option<End>,
    /// If the range says.
    kind: Option<Kind>,
    /// Whether it is written with comparisons, as `k > x` is.
    is_compared: bool,
}

fn is_over_integers(operator: &str) -> bool {
    operator == "sum" || operator == "product"
}

/// `operator` on `body`, from `low` to `high`.
fn over_range(at: usize, operator: &'static str, bounds: Bounds, body: Tree, is_formal: bool) -> Read<Tree> {
    let Bounds { index, low, high: Some(high), kind, is_compared } = bounds else {
        return refusal(
            at,
            "this needs one upper end, as in `_{k=1}^{n}`, `_{1 \\le k \\le n}` or `k in 1..n`",
        );
    };
    let is_open = [&low, &high].map(|(end, relation)| *relation == Less && !end.is_infinite());
    if !is_over_integers(operator) {
        let own = Extreme {
            operator: if ["sup", "max"].contains(&operator) { "sup" } else { "inf" },
            kind,
            is_open,
            is_formal,
            must_be_attained: ["max", "min"].contains(&operator),
        };
        return Ok(Tree::new(at, Head::Extreme(own), [low.0, high.0, body.lambda(&index)]));
    }
    if kind == Some(Kind::Real) {
        return refusal(at, format!("a {operator} runs over integers"));
    }
    let closed = |end: Tree, side: usize| {
        let own = Threshold { is_low: side == 0, is_strict: is_open[side] };
        let is_threshold = (is_compared || own.is_strict) && !end.is_infinite();
        if is_threshold { Tree::new(end.at, Head::Threshold(own), [end]) } else { end }
    };
    Ok(Tree::new(
        at,
        Head::Ranged(operator, true),
        [closed(low.0, 0), closed(high.0, 1), body.lambda(&index)],
    ))
}

impl Parser<'_> {
    /// `k in a..b: term`, in the brackets of `sum` or the like.
    pub(super) fn ranged(&mut self, at: usize, operator: &'static str) -> Read<Tree> {
        let kind = [Kind::Integer, Kind::Real].into_iter().find(|kind| self.eat_word(Word::Kind(*kind)));
        let mut bounds = self.bounds(operator)?;
        if bounds.high.is_none() {
            return self.expected("`..`");
        }
        if kind.zip(bounds.kind).is_some_and(|(said, of_range)| said == Kind::Real && of_range != said) {
            return refusal(at, "this variable is declared real, but its range has only integers");
        }
        bounds.kind = kind.or(bounds.kind);
        if !self.eat(&Symbol::Comma) {
            self.expect(&Symbol::Colon, "`:`")?;
        }
        self.find_index(operator, &bounds);
        over_range(at, operator, bounds, self.sum()?, true)
    }

    /// Records the variable of `bounds`, if a subscript may stand for it.
    fn find_index(&mut self, operator: &str, Bounds { index, kind, .. }: &Bounds) {
        let may_count = kind.map_or(index.is_counter() && !index.is("t"), |kind| kind == Kind::Integer);
        self.findings.indices.extend((is_over_integers(operator) || may_count).then(|| index.id()));
    }

    /// `k = 1`, `k in 1..n`, `x in [0, 1]`, `k in N`, `k >= 1` or `1 <= k < n`. For a supremum, also `x <= 1` or `x`.
    fn bounds(&mut self, operator: &str) -> Read<Bounds> {
        let (at, first) = (self.at(), self.sum()?);
        let no_range = || {
            refusal(at, "expected a variable and its range, such as `k = 1`, `k in 1..n` or `1 <= k <= n`")
        };
        let endless = Tree::new(at, Head::Infinity, []);
        let (bottom, top) = ((endless.clone().negative(), Less), Some((endless, Less)));
        let (link, is_sum) = (self.peek().clone(), is_over_integers(operator));
        if let (Some(index), Symbol::Colon | Symbol::Close(_), false) = (first.name().cloned(), &link, is_sum)
        {
            return Ok(Bounds { index, low: bottom, high: top, kind: None, is_compared: false });
        }
        self.advance();
        if let (Some(index), Symbol::Word(Word::In) | Symbol::Relation(Equal)) =
            (first.name().cloned(), &link)
        {
            let has = |mark: Symbol| {
                self.level_from(0).take_while(|own| **own != Symbol::Colon).any(|own| *own == mark)
            };
            let (is_set, is_listed) =
                (link == Symbol::Word(Word::In) && !has(Symbol::Range), has(Symbol::Dots));
            if is_set || is_listed {
                let set = if is_set { self.set()? } else { self.members()? };
                let is_fit = !(is_sum && matches!(set, Set::Interval(_)));
                let Some(([low, high], kind)) = set.ends(at).filter(|_| is_fit) else { return no_range() };
                return Ok(Bounds { index, low, high: Some(high), kind, is_compared: false });
            }
            let low = (self.sum()?, AtMost);
            let high = if self.eat(&Symbol::Range) { Some((self.sum()?, AtMost)) } else { None };
            // Only integers are counted from `k = 1` up to an end above the operator.
            return Ok(Bounds {
                index,
                low,
                kind: high.is_none().then_some(Kind::Integer),
                high,
                is_compared: false,
            });
        }
        let (Symbol::Relation(relation), second) = (link, self.sum()?) else { return no_range() };
        let (index, low, high) =
            match (first.name().cloned(), relation, second.name().cloned(), self.peek().clone()) {
                (_, Less | AtMost, Some(index), Symbol::Relation(upper @ (Less | AtMost))) => {
                    self.advance();
                    (index, (first, relation), Some((self.sum()?, upper)))
                }
                (Some(index), Greater, ..) => (index, (second, Less), top),
                (Some(index), AtLeast, ..) => (index, (second, AtMost), top),
                (Some(index), Less | AtMost, None, _) if !is_sum => (index, bottom, Some((second, relation))),
                _ => return no_range(),
            };
        Ok(Bounds { index, low, high, kind: None, is_compared: true })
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
        let mut bounds = self.inside(|parser| parser.bounds(operator))?;
        if above.is_none() && self.eat(&Symbol::Caret) {
            above = Some(self.script()?);
        }
        if let Some(high) = above {
            if !is_over_integers(operator) && (!bounds.index.is_counter() || bounds.index.is("t")) {
                let x = bounds.index.id();
                self.doubt(
                    at,
                    two_readings(
                        &format!("_{{{x} \\in \\{{a, ..., b\\}}}}"),
                        &format!("_{{{x} \\in [a, b]}}"),
                    ),
                );
            }
            bounds.high = bounds.high.is_none().then_some((high, AtMost));
        }
        self.find_index(operator, &bounds);
        let index = bounds.index.clone();
        self.findings.unbracketed.insert(index.id());
        self.operand = (!is_over_integers(operator)).then_some(self.place);
        let (start, body) = (self.at(), self.signed(Self::product)?);
        // A constant factor may stand inside a sum or outside it, but not so for the others.
        let is_one_factor = !matches!(body.head, Head::Product(_)) || self.is_one_primary(start);
        if operator != "sum" && !is_one_factor && body.parts.last().is_some_and(|last| !last.mentions(&index))
        {
            let operator = operator.replace("max", "sup").replace("min", "inf");
            let spelled = |body: &str| format!("{operator}({} in a..b: {body}", index.id());
            self.doubt(start, two_readings(&spelled("A*B)"), &spelled("A)*B")));
        }
        over_range(at, operator, bounds, body, false)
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
        self.operand = Some(self.place);
        let body = self.signed(Self::product)?;
        Ok(Tree::new(at, Head::Limit, [body.lambda(&index)]))
    }

    /// `d/dx`, the product that follows it, and any `|_{x = a}` after that.
    pub(super) fn derivative(&mut self, variables: &[Name]) -> Read<Tree> {
        let (at, is_partial) =
            (self.at(), self.written().contains("partial") || self.written().contains('∂'));
        self.advance();
        let (start, first) = (self.at(), self.place);
        let is_bracketed = self.peek().opens_arguments();
        self.operand = Some(first);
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
