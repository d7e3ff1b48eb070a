//! Tokens to a tree, by recursive descent. `docs/typed-input.md` states the grammar.

mod conditions;
mod functions;
mod operators;
mod quantifiers;
mod sets;
mod statements;
mod terms;

use super::token::{Bracket, Kind, Name, Read, Space, Symbol, Token, Word, refusal};
use super::tree::Tree;
use super::words;
use oneprice_kernel::{Definitions, SyntaxError, limits};
use std::collections::{BTreeMap, BTreeSet};

/// The most symbols that a tree may have once `a, b in S`, `iff` and the like are written out.
const MOST_SYMBOLS: usize = 200_000;

/// What is known of the whole input before any of it is parsed.
pub(super) struct Context<'a> {
    pub definitions: &'a Definitions,
    pub is_latex: bool,
    /// The names that stand somewhere with no bracket after them, and so are variables.
    pub standing: BTreeSet<String>,
    /// The names in the hypotheses.
    pub constrained: BTreeSet<String>,
    /// The variables that are sequences or functions.
    pub applied: BTreeMap<String, Kind>,
}

/// What parsing one text finds out, beside its tree.
#[derive(Default)]
pub(super) struct Findings {
    /// The variables that are declared as sequences or functions.
    pub applied: BTreeMap<String, Kind>,
    /// The bound names that may stand in a subscript.
    pub indices: BTreeSet<String>,
    /// The indices of `\sum` and the like, whose reach no bracket shows.
    pub unbracketed: BTreeSet<String>,
    /// Where an entry of a sequence is written with a subscript.
    pub entries: BTreeSet<usize>,
    /// Where `d/dx` stands, with its variable and all the names in what it applies to.
    pub derivatives: Vec<(usize, String, BTreeSet<String>)>,
    pub readings: Vec<String>,
    /// The first place that has two readings. Parsing goes on, since a later declaration may settle it.
    pub doubt: Option<SyntaxError>,
}

/// What a text is to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Claim,
    Hypothesis,
    Term,
    /// A term, or an equation, which stands for the difference of its sides.
    Equation,
}

/// What holds between one pair of brackets.
#[derive(Clone, Copy, Default)]
struct Level {
    open_bars: usize,
    /// Whether a factor has followed a bar that was taken to close.
    has_factor_after_bar: bool,
    /// Whether this is the condition of a quantifier, which a deliberate space ends.
    is_binder: bool,
}

pub(super) struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    place: usize,
    role: Role,
    context: &'a Context<'a>,
    findings: &'a mut Findings,
    level: Level,
    /// The variables of the quantifiers that it is under.
    bound: Vec<Name>,
    /// How deep it is in brackets, and in signs, exponents and other prefixes.
    nesting: [usize; 2],
    /// The symbols that have been copied so far.
    copied: usize,
    /// Where the operand of the latest derivative, limit or supremum starts.
    operand: Option<usize>,
}

pub(super) fn parse(
    text: &str,
    tokens: &[Token],
    role: Role,
    context: &Context,
    findings: &mut Findings,
) -> Read<Tree> {
    let (tokens, level) = (tokens.to_vec(), Level::default());
    let mut parser = Parser {
        text,
        tokens,
        place: 0,
        role,
        context,
        findings,
        level,
        bound: vec![],
        nesting: [0; 2],
        copied: 0,
        operand: None,
    };
    let tree = match role {
        Role::Claim | Role::Hypothesis => parser.statement(),
        Role::Term => parser.sum(),
        Role::Equation => parser.equation(),
    };
    let tree = tree.and_then(|tree| match parser.peek() {
        Symbol::End => Ok(tree),
        Symbol::Comma if !tree.is_formula() => {
            refusal(parser.at(), "expected one expression: write a decimal with a point")
        }
        Symbol::Word(Word::For | Word::ForAll | Word::If | Word::Where | Word::SuchThat)
            if role == Role::Term =>
        {
            refusal(parser.at(), "expected one expression: state a variable's range with --given")
        }
        _ => parser.expected("an operator or the end"),
    });
    parser.findings.doubt.take().map_or(tree, Err)
}

impl<'a> Parser<'a> {
    fn token(&self, ahead: usize) -> &Token {
        &self.tokens[(self.place + ahead).min(self.tokens.len() - 1)]
    }

    fn ahead(&self, ahead: usize) -> &Symbol {
        &self.token(ahead).symbol
    }

    fn peek(&self) -> &Symbol {
        self.ahead(0)
    }

    fn previous(&self) -> &Token {
        &self.tokens[self.place.saturating_sub(1)]
    }

    fn at(&self) -> usize {
        self.token(0).at
    }

    fn space(&self) -> Space {
        self.token(0).space
    }

    fn advance(&mut self) -> Symbol {
        let symbol = self.peek().clone();
        self.place = (self.place + 1).min(self.tokens.len() - 1);
        symbol
    }

    fn eat(&mut self, symbol: &Symbol) -> bool {
        let is_there = self.peek() == symbol;
        self.place += usize::from(is_there);
        is_there
    }

    fn eat_word(&mut self, word: Word) -> bool {
        self.eat(&Symbol::Word(word))
    }

    fn expect(&mut self, symbol: &Symbol, what: &str) -> Read<()> {
        if self.eat(symbol) { Ok(()) } else { self.expected(what) }
    }

    /// The token that stands here, as it was typed.
    fn written(&self) -> &'a str {
        self.text.get(self.at()..self.token(0).end).unwrap_or_default()
    }

    /// What was typed from `start` up to here, shortened for a message.
    fn since(&self, start: usize) -> &'a str {
        let typed = self.text.get(start..self.previous().end).unwrap_or_default();
        if typed.len() > 60 || typed.contains('\n') { "..." } else { typed }
    }

    fn expected<T>(&self, what: &str) -> Read<T> {
        if let Some(function) = words::lattice(self.written()) {
            let sign = self.written();
            return refusal(
                self.at(),
                format!("`{sign}` joins two conditions: between terms, write `{function}(a, b)`"),
            );
        }
        let message = match self.peek() {
            Symbol::End => format!("expected {what}, found the end"),
            Symbol::Dots => "the terms that `...` stands for are not known: write sum(k in 1..n: term) or product(k in 1..n: term)".into(),
            Symbol::Prime => "a prime could be a derivative or another variable: write `d/dx (...)`, or a name such as `x_2`".into(),
            _ => format!("expected {what}, found `{}`", self.written().escape_debug().to_string().replace("\\\\", "\\")),
        };
        refusal(self.at(), message)
    }

    fn doubt(&mut self, offset: usize, message: impl Into<String>) {
        self.findings.doubt.get_or_insert(SyntaxError { offset, message: message.into() });
    }

    fn note(&mut self, reading: impl Into<String>) {
        self.findings.readings.push(reading.into());
    }

    fn name(&mut self) -> Read<Name> {
        let Some(name) = self.peek().name().cloned() else { return self.expected("a variable") };
        self.advance();
        Ok(name)
    }

    fn copy(&mut self, tree: &Tree) -> Read<Tree> {
        self.copied += tree.size();
        if self.copied > MOST_SYMBOLS {
            return refusal(
                tree.at,
                format!("over the limit of {MOST_SYMBOLS} on the symbols that lists and sets stand for"),
            );
        }
        Ok(tree.clone())
    }

    fn deeper<T>(&mut self, kind: usize, parse: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        if self.nesting[kind] >= limits::NESTING {
            return refusal(self.at(), format!("over the limit of {} on nesting", limits::NESTING));
        }
        self.nesting[kind] += 1;
        let parsed = parse(self);
        self.nesting[kind] -= 1;
        parsed
    }

    /// Parses what a sign, a function or a quantifier applies to.
    fn prefixed<T>(&mut self, parse: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        self.deeper(1, parse)
    }

    /// Parses what stands in the bracket that opens here.
    fn inside<T>(&mut self, parse: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        let (at, &Symbol::Open(bracket)) = (self.at(), self.peek()) else { return self.expected("`(`") };
        self.deeper(0, |parser| {
            parser.advance();
            let outer = std::mem::take(&mut parser.level);
            let parsed = parse(parser)?;
            parser.level = outer;
            match parser.peek() {
                Symbol::Close(own) if *own == bracket => parser.place += 1,
                Symbol::Bar if bracket == Bracket::Bars => parser.place += 1,
                Symbol::End => return refusal(at, "this bracket is never closed"),
                _ => return parser.expected("an operator or the closing bracket"),
            }
            Ok(parsed)
        })
    }

    /// The symbols from `ahead` on that are in no further bracket, up to the end of the present one.
    fn level_from(&self, ahead: usize) -> impl Iterator<Item = &Symbol> {
        let mut depth = 0;
        let depths = self.tokens.iter().skip(self.place + ahead).map(move |token| {
            depth += i32::from(matches!(token.symbol, Symbol::Open(_)));
            depth -= i32::from(matches!(token.symbol, Symbol::Close(_)));
            (depth, &token.symbol)
        });
        depths.take_while(|(depth, _)| *depth >= 0).filter(|(depth, _)| *depth == 0).map(|(_, symbol)| symbol)
    }

    /// Whether a bracket opens `ahead` that holds a statement, and not a term.
    fn opens_statement(&self, ahead: usize) -> bool {
        matches!(self.ahead(ahead), Symbol::Open(_))
            && self
                .level_from(ahead + 1)
                .any(|symbol| matches!(symbol, Symbol::Relation(_) | Symbol::Word(_)))
    }

    fn separated<T>(&mut self, mut item: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(&Symbol::Comma) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// The numbers on both sides of the comma at `place`, if no space parts them.
    fn digits_around(&self, place: usize) -> Option<(String, String)> {
        match self.tokens.get(place.checked_sub(1)?..place + 2)? {
            [
                Token { symbol: Symbol::Number(left), .. },
                Token { symbol: Symbol::Comma, space: Space::None, at, .. },
                Token { symbol: Symbol::Number(right), space: Space::None, .. },
            ] if !left.contains('.') && self.text[*at..].starts_with(',') => {
                Some((left.clone(), right.clone()))
            }
            _ => None,
        }
    }

    /// Refuses the comma at `place` if it may be a part of a number.
    fn doubt_comma(&mut self, place: usize) {
        if let Some((left, right)) = self.digits_around(place) {
            let message = format!(
                "this could be `{left}{right}`, `{left}.{right}` or the two numbers `{left}, {right}`: write the one that you mean"
            );
            self.doubt(self.tokens[place].at, message);
        }
    }
}
