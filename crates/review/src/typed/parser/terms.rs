//! Sums, products, powers and brackets.

use super::Parser;
use crate::typed::token::{Bracket, Name, Read, Space, Symbol, refusal, two_readings};
use crate::typed::tree::{Head, Tree};
use oneprice_kernel::Relation;

fn is_numeric_fraction(tree: &Tree) -> bool {
    matches!(&tree.head, Head::Product(divides) if divides[..] == [false, true])
        && tree.parts.iter().all(|part| part.whole().is_some())
}

fn is_e(tree: &Tree) -> bool {
    tree.head == Head::Euler || tree.name().is_some_and(|name| name.is("e"))
}

impl Parser<'_> {
    pub(super) fn equation(&mut self) -> Read<Tree> {
        let left = self.sum()?;
        if !self.eat(&Symbol::Relation(Relation::Equal)) {
            return Ok(left);
        }
        Ok(Tree::new(left.at, Head::Add, [left, self.sum()?.negative()]))
    }

    pub(super) fn sum(&mut self) -> Read<Tree> {
        let (at, mut summands) = (self.at(), vec![self.signed(Self::product)?]);
        loop {
            if self.eat(&Symbol::Plus) {
                summands.push(self.signed(Self::product)?);
            } else if self.eat(&Symbol::Minus) {
                summands.push(self.signed(Self::product)?.negative());
            } else {
                return Ok(Tree::joined(at, Head::Add, summands));
            }
        }
    }

    pub(super) fn signed(&mut self, operand: fn(&mut Self) -> Read<Tree>) -> Read<Tree> {
        let at = self.at();
        if self.eat(&Symbol::Minus) {
            return Ok(Tree::new(at, Head::Neg, [self.prefixed(|parser| parser.signed(operand))?]));
        }
        self.eat(&Symbol::Plus);
        operand(self)
    }

    /// Whether a factor starts here that multiplies the one before it with no sign between them.
    pub(super) fn at_factor(&self) -> bool {
        let is_bar = *self.peek() == Symbol::Bar && self.level.open_bars == 0;
        let is_zero = self.previous().symbol == Symbol::Number("0".into())
            && self.tokens[self.place.saturating_sub(2)].symbol != Symbol::Caret;
        // Nobody writes `0 y` for a product, so `x > 0 y > 0` is two conditions.
        let parting = match (is_zero, self.level.is_binder) {
            (true, _) => Space::Plain,
            (_, true) => Space::Deliberate,
            _ => Space::Wide,
        };
        (is_bar || self.peek().starts_factor()) && self.space() < parting && !self.opens_statement(0)
    }

    pub(super) fn product(&mut self) -> Read<Tree> {
        let (at, mut start) = (self.at(), self.at());
        let (mut factors, mut divides) = (vec![self.power()?], vec![false]);
        loop {
            let is_division = *self.peek() == Symbol::Slash;
            if self.eat(&Symbol::Times) || self.eat(&Symbol::Slash) {
                start = self.at();
                factors.push(self.signed(Self::power)?);
            } else if self.at_factor() {
                if divides.last() == Some(&true) {
                    self.doubt(self.at(), "this could be above or below the line: add brackets or `*`, as in `1/(2*x)` or `1/2*x`");
                }
                let (left, next) = (self.since(start), self.at());
                factors.push(self.juxtaposed(&factors[factors.len() - 1], left)?);
                start = next;
            } else {
                return Ok(Tree::joined(at, Head::Product(divides), factors));
            }
            divides.push(is_division);
        }
    }

    /// The factor that follows `last`, which was typed as `left`, with no sign between them.
    fn juxtaposed(&mut self, last: &Tree, left: &str) -> Read<Tree> {
        let (at, first, is_spaced) = (self.at(), self.peek().clone(), self.space() > Space::None);
        if first == Symbol::Bar && self.level.has_factor_after_bar {
            self.doubt(at, "these bars could pair in two ways: write `abs(a)*b*abs(c)` or `abs(a*abs(b)*c)`");
        }
        self.level.has_factor_after_bar |= self.previous().symbol == Symbol::Bar && first != Symbol::Bar;
        let factor = self.power()?;
        let (right, is_after_number) = (self.since(at), matches!(last.head, Head::Number(_)));
        let product = format!("{left}*{right}");
        match first {
            Symbol::Number(_) if is_after_number => {
                self.doubt(at, two_readings(&product, &format!("{left}{right}")))
            }
            // A power that is copied from a page loses its height: x² becomes `x 2`.
            Symbol::Number(_) if factor.parts.is_empty() => {
                self.doubt(at, two_readings(&product, &format!("{left}^{right}")))
            }
            Symbol::Number(_) if left == "x" && factor.parts[0].whole() == Some("10") => {
                self.doubt(at, two_readings(&format!("*x*{right}"), &format!("*{right}")));
            }
            Symbol::Frac | Symbol::Fraction(..) if last.whole().is_some() && is_numeric_fraction(&factor) => {
                self.doubt(at, two_readings(&product, &format!("({left} + {right})")));
            }
            Symbol::Open(Bracket::Round) if is_spaced && matches!(factor.head, Head::Number(_)) => {
                self.doubt(at, format!("this could be a factor or the number of an equation: write `{product}`, or leave it out"));
            }
            _ => {}
        }
        Ok(factor)
    }

    /// Passes over the `^+` or `_+` of a positive part, if one stands here.
    fn eat_positive_part(&mut self) -> bool {
        let is_script = matches!(self.peek(), Symbol::Caret | Symbol::Underscore);
        let length = match [1, 2, 3].map(|ahead| self.ahead(ahead)) {
            [Symbol::Plus, ..] if is_script => 2,
            [Symbol::Open(Bracket::Group), Symbol::Plus, Symbol::Close(_)] if is_script => 4,
            _ => return false,
        };
        self.place += length;
        if length == 2
            && self.space() == Space::None
            && matches!(self.peek(), Symbol::Name(_) | Symbol::Number(_))
        {
            let next = self.written();
            self.doubt(self.at(), two_readings(&format!("max(..., 0)*{next}"), &format!("^({next})")));
        }
        true
    }

    pub(super) fn power(&mut self) -> Read<Tree> {
        let (at, mut base) = (self.at(), self.primary()?);
        if self.eat(&Symbol::Bang) {
            if *self.peek() == Symbol::Bang {
                return refusal(
                    self.at(),
                    "this could be a double factorial or `(n!)!`: write that, or a product(k in 1..n: ...)",
                );
            }
            base = Tree::call(at, "factorial", [base]);
        }
        if self.eat_positive_part() {
            return Ok(Tree::call(at, "max", [base, Tree::number(at, 0)]));
        }
        let left = self.since(at);
        if !self.eat(&Symbol::Caret) {
            return Ok(base);
        }
        let (start, first) = (self.at(), self.peek().clone());
        let is_braced = first == Symbol::Open(Bracket::Group);
        let is_in_brackets =
            is_braced && self.ahead(1).opens_arguments() && self.level_from(1).take(2).count() == 1;
        let exponent =
            self.prefixed(|parser| if is_braced { parser.group() } else { parser.signed(Self::power) })?;
        let (right, next) = (self.since(start), self.written());
        if matches!(base.head, Head::Name(_) | Head::Apply(_)) && !is_e(&base) {
            self.doubt_label(left, &exponent, is_in_brackets);
        }
        let is_bare = !matches!(self.previous().symbol, Symbol::Close(_));
        let is_glued =
            is_bare && self.at_factor() && self.space() == Space::None && self.peek().name().is_some();
        let is_exponential = is_e(&base) || matches!(base.head, Head::Number(_));
        let is_cut_short = match first {
            Symbol::Minus => is_exponential && is_bare && self.at_factor(),
            Symbol::Number(_) => is_exponential && is_glued && !self.context.is_latex,
            _ => false,
        };
        if is_cut_short {
            self.doubt(
                start,
                two_readings(&format!("{left}^({right}*{next})"), &format!("{left}^({right})*{next}")),
            );
        } else if right.trim_start_matches('-') == "1"
            && *self.peek() == Symbol::Slash
            && self.space() == Space::None
        {
            self.doubt(
                start,
                two_readings(&format!("{left}^({right}/...)"), &format!("({left}^{right})/...")),
            );
        } else if *self.peek() == Symbol::Bang || self.previous().symbol == Symbol::Bang {
            let right = right.trim_end_matches('!');
            self.doubt(start, two_readings(&format!("({left}^{right})!"), &format!("{left}^({right}!)")));
        }
        Ok(base.raised(exponent))
    }

    /// A superscript on the name `base` may be a label, as in `p^{(2)}`, `p^{\text{opt}}` and `p^H`.
    fn doubt_label(&mut self, base: &str, exponent: &Tree, is_in_brackets: bool) {
        let is_index = !exponent.any(&|part| match &part.head {
            Head::Number(_) => part.whole().is_none(),
            Head::Product(divides) => divides.contains(&true),
            head => !matches!(head, Head::Name(_) | Head::Add | Head::Neg),
        });
        let name = exponent.name();
        if (is_in_brackets && is_index && exponent.head != Head::Neg)
            || name.is_some_and(|name| name.is_upright)
        {
            let message =
                format!("this could be a label or a power: write `{base}_{{...}}` or `{base}^(...)`");
            self.doubt(exponent.at, message);
        } else if let Some(id) = name.map(Name::id)
            && id != "N"
            && id.bytes().all(|c| c.is_ascii_uppercase())
            && !self.context.constrained.contains(&id)
        {
            self.note(format!("{base}^{id} is read as a power; for a label, write {base}_{id}"));
        }
    }

    fn number(&mut self, digits: String) -> Tree {
        let at = self.at();
        if digits.starts_with('0') && digits[1..].starts_with(|c: char| c.is_ascii_digit()) {
            self.doubt_comma(self.place.saturating_sub(1));
        }
        self.advance();
        let number = Tree::number(at, digits);
        let is_glued = self.space() == Space::None || self.written().starts_with('\\');
        if *self.peek() != Symbol::Percent || !is_glued || self.ahead(1).starts_factor() {
            return number;
        }
        self.advance();
        number.over(Tree::number(at, 100))
    }

    pub(super) fn primary(&mut self) -> Read<Tree> {
        let at = self.at();
        let leaf = match self.peek().clone() {
            Symbol::Number(digits) => return Ok(self.number(digits)),
            Symbol::Fraction(above, below) => Tree::number(at, above).over(Tree::number(at, below)),
            Symbol::Euler => Tree::new(at, Head::Euler, []),
            Symbol::Infinity => Tree::new(at, Head::Infinity, []),
            Symbol::Name(name) => return self.named(name),
            Symbol::Open(_) => return self.bracketed(),
            Symbol::Bar => return self.bars(),
            Symbol::Function(function) => return self.function(function),
            Symbol::Frac | Symbol::Binom | Symbol::Sqrt => return self.command(),
            Symbol::Radical(degree) => return self.radical(degree),
            Symbol::Operator(operator) => return self.prefixed(|parser| parser.operator(operator)),
            Symbol::Derivative(variables) => return self.prefixed(|parser| parser.derivative(&variables)),
            _ => return self.expected("a number, a name or `(`"),
        };
        self.advance();
        Ok(leaf)
    }

    fn bars(&mut self) -> Read<Tree> {
        let at = self.at();
        self.advance();
        self.level.open_bars += 1;
        let inside = self.deeper(0, Self::sum)?;
        self.level.open_bars -= 1;
        self.expect(&Symbol::Bar, "the closing `|`")?;
        Ok(Tree::call(at, "abs", [inside]))
    }

    /// What stands in the bracket that opens here: a statement, a term or a tuple.
    pub(super) fn group(&mut self) -> Read<Tree> {
        let (at, is_statement) = (self.at(), self.opens_statement(0));
        let inside = self.inside(|parser| {
            if is_statement {
                return parser.statement();
            }
            let first = Tree::joined(at, Head::Tuple, parser.separated(Self::sum)?);
            Ok(if parser.eat(&Symbol::Over) {
                first.over(parser.sum()?)
            } else if parser.eat(&Symbol::Choose) {
                Tree::call(at, "binom", [first, parser.sum()?])
            } else {
                first
            })
        })?;
        Ok(inside)
    }

    fn bracketed(&mut self) -> Read<Tree> {
        let (at, first, is_operand) = (self.at(), self.place, self.operand == Some(self.place));
        let (opening, inside) = (self.peek().clone(), self.group()?);
        match opening {
            Symbol::Open(Bracket::Bars) => return Ok(Tree::call(at, "abs", [inside])),
            Symbol::Open(Bracket::Floor) => return Ok(Tree::call(at, "floor", [inside])),
            Symbol::Open(Bracket::Ceil) => return Ok(Tree::call(at, "ceil", [inside])),
            Symbol::Open(bracket @ (Bracket::Square | Bracket::Curly))
                if !inside.is_formula() && (!is_operand || inside.parts.is_empty()) =>
            {
                self.doubt_part(first, bracket, &inside)
            }
            _ => {}
        }
        Ok(inside)
    }

    /// `[x]` may be the integer part, and `\{x\}` the fractional part. The bracket opens at the token `first`, and has just
    /// closed. It is in doubt where it groups nothing.
    fn doubt_part(&mut self, first: usize, bracket: Bracket, inside: &Tree) {
        let (before, within) = (self.tokens[..first].last(), &self.tokens[first + 1..self.place - 1]);
        let is_outer =
            within.iter().any(|own| matches!(own.symbol, Symbol::Open(Bracket::Round | Bracket::Square)));
        let is_raised = matches!(self.peek(), Symbol::Caret | Symbol::Underscore | Symbol::Bang);
        let before = before.map(|own| &own.symbol);
        let is_alone = matches!(before, None | Some(Symbol::Relation(_) | Symbol::Plus))
            && matches!(self.peek(), Symbol::Relation(_) | Symbol::Plus | Symbol::Minus | Symbol::End);
        let is_idle = match inside.head {
            _ if is_raised => false,
            Head::Tuple => false,
            // Papers set such summands apart, as in `[f(x) - f(y)] + ...`.
            Head::Add if is_outer && bracket == Bracket::Square => false,
            _ if is_alone || inside.parts.is_empty() => true,
            Head::Add => false,
            _ => !is_outer && !matches!(before, Some(Symbol::Slash | Symbol::Caret)),
        };
        let own =
            within.first().zip(within.last()).and_then(|(first, last)| self.text.get(first.at..last.end));
        let own = own.filter(|own| own.len() <= 60 && !own.contains('\n')).unwrap_or("...");
        let part = match bracket {
            Bracket::Square => format!("floor({own})"),
            _ => format!("({own} - floor({own}))"),
        };
        let has_fraction =
            inside.any(&|own| matches!(&own.head, Head::Product(divides) if divides.contains(&true)));
        if is_idle {
            self.doubt(self.tokens[first].at, two_readings(&format!("({own})"), &part));
        } else if has_fraction && !is_raised && bracket == Bracket::Square {
            self.note("square brackets only group; for the integer part, write floor(...)");
        }
    }
}
