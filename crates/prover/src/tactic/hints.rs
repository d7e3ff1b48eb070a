//! Hints as a tree, which is read from the text between `proof` and `qed`, or built by the search.
//! `docs/language.md` lists them.
//!
//! A hint may mention the variables that earlier ones brought into scope, so a written hint is parsed only when
//! the proof reaches it.

use super::{Library, Stuck};
use oneprice_kernel::{
    Axiom, Expr, FullSort, Op, Parser, Relation, Scanner, Sort, SyntaxError, Variable, Verdict,
};
use std::rc::Rc;

#[derive(Clone, Debug)]
pub(crate) enum Hint {
    /// A claim's id, and a value for each of its variables.
    Use(String, Vec<Expr>),
    Have(Expr, Option<Hints>),
    At(Vec<Expr>),
    Take(Vec<Expr>),
    Cases(Vec<(Expr, Hints)>),
    Unfold(Vec<Expr>),
    Rewrite {
        old: Expr,
        new: Expr,
        within: Vec<Expr>,
    },
    /// `blocks` has the hints of the base and of the step.
    Induction {
        axiom: Axiom,
        property: Expr,
        start: Expr,
        blocks: [Option<Hints>; 2],
    },
    /// An axiom at these arguments. Its premise, if it has one, is proved first.
    Axiom(Axiom, Vec<Expr>),
    Evaluate {
        bits: u32,
        halvings: u32,
    },
    /// `defined { }` or `example { }`, which is meant for another obligation.
    Section,
}

/// What is left of a list of hints.
#[derive(Clone, Debug)]
pub(crate) enum Hints {
    /// From this offset in the claim's file.
    Written(usize),
    /// From this place in the list.
    Built(Rc<[Hint]>, usize),
}

impl From<Vec<Hint>> for Hints {
    fn from(hints: Vec<Hint>) -> Self {
        Self::Built(hints.into(), 0)
    }
}

impl From<SyntaxError> for Stuck {
    fn from(error: SyntaxError) -> Self {
        Self { offset: error.offset, message: error.message }
    }
}

/// The offset after the hint or block at `offset`: hints end at `;`, and a block at its `}`.
fn skip(text: &str, offset: usize, end: char) -> usize {
    let (mut scanner, mut depth) = (Scanner::new(text, offset), 0);
    while let Some(next) = scanner.rest().chars().next().filter(|_| scanner.word() != "qed") {
        depth += i32::from(next == '{') - i32::from(next == '}');
        if depth < 0 {
            break;
        }
        scanner = Scanner::new(text, scanner.offset() + scanner.word().len().max(next.len_utf8()));
        if depth == 0 && next == end {
            break;
        }
    }
    scanner.offset()
}

impl Hints {
    pub fn is_empty(&self, text: &str) -> bool {
        match self {
            Self::Written(offset) => {
                let scanner = Scanner::new(text, *offset);
                scanner.rest().is_empty() || scanner.rest().starts_with('}') || scanner.word() == "qed"
            }
            Self::Built(hints, place) => *place >= hints.len(),
        }
    }

    /// All but the first.
    pub fn rest(&self, text: &str) -> Self {
        match self {
            Self::Written(offset) => Self::Written(skip(text, *offset, ';')),
            Self::Built(hints, place) => Self::Built(hints.clone(), place + 1),
        }
    }

    /// Where the first is written.
    pub fn offset(&self, text: &str) -> Option<usize> {
        if let Self::Written(offset) = self { Some(Scanner::new(text, *offset).offset()) } else { None }
    }

    /// Whether the first starts with `word`, which is `evaluate` or `case`.
    pub fn starts_with(&self, text: &str, word: &str) -> bool {
        match self {
            Self::Written(offset) => Scanner::new(text, *offset).word() == word,
            Self::Built(hints, place) => matches!(
                (hints.get(*place), word),
                (Some(Hint::Evaluate { .. }), "evaluate") | (Some(Hint::Cases(_)), "case")
            ),
        }
    }

    /// The first, in which the variables of `scope` may stand.
    pub fn first(&self, text: &str, library: Library, scope: &[Variable]) -> Result<Hint, SyntaxError> {
        match self {
            Self::Written(offset) => {
                let mut parser = Parser::new(Scanner::new(text, *offset), library.definitions);
                parser.scope = scope.to_vec();
                Reader { parser, text, library }.hint()
            }
            Self::Built(hints, place) => Ok(hints[*place].clone()),
        }
    }

    /// The hints of the block `name { ... };`, if those written at `offset` have one.
    pub fn section(text: &str, mut offset: usize, name: &str) -> Option<Self> {
        while !Self::Written(offset).is_empty(text) {
            let mut scanner = Scanner::new(text, offset);
            if scanner.eat(name) && scanner.eat("{") {
                return Some(Self::Written(scanner.offset()));
            }
            offset = skip(text, offset, ';');
        }
        None
    }
}

struct Reader<'a> {
    parser: Parser<'a>,
    text: &'a str,
    library: Library<'a>,
}

impl Reader<'_> {
    fn hint(&mut self) -> Result<Hint, SyntaxError> {
        let (start, word) = (self.parser.scanner.clone(), self.parser.scanner.word());
        self.parser.scanner.eat(word);
        let hint = match word {
            "evaluate" => return self.evaluate(),
            "defined" | "example" => self.required_block().map(|_| Hint::Section)?,
            "use" => self.citation(&start)?,
            "at" => Hint::At(self.parser.list(argument)?),
            "take" => Hint::Take(self.parser.list(argument)?),
            "have" => Hint::Have(self.parser.of_sort(Sort::Formula)?, self.block()),
            "case" => self.cases(&start)?,
            "unfold" => Hint::Unfold(self.parser.list(Parser::expression)?),
            "rewrite" => self.rewrite(&start)?,
            "exp_sum" => Hint::Axiom(Axiom::ExpSum, self.parser.list(Parser::expression)?),
            "exp_bound" => Hint::Axiom(Axiom::ExpBound, self.parser.list(Parser::expression)?),
            "induction" => self.induction()?,
            "root" => Hint::Axiom(Axiom::Root, self.function_on_a_range()?),
            "mean_value" => Hint::Axiom(Axiom::MeanValue, self.function_on_a_range()?),
            _ => return Err(start.expected("a hint")),
        };
        self.parser.scanner.expect(";").map(|()| hint)
    }

    /// Passes over a block, if one stands here.
    fn block(&mut self) -> Option<Hints> {
        let scanner = &mut self.parser.scanner;
        let start = scanner.rest().starts_with('{').then(|| scanner.offset())?;
        *scanner = Scanner::new(self.text, skip(self.text, start, '}'));
        Some(Hints::Written(start + 1))
    }

    fn required_block(&mut self) -> Result<Hints, SyntaxError> {
        self.block().ok_or_else(|| self.parser.scanner.expected("`{`"))
    }

    /// `evaluate 64` or `evaluate 64, 20`, with the bits and the halvings.
    fn evaluate(&mut self) -> Result<Hint, SyntaxError> {
        let scanner = &mut self.parser.scanner;
        let bits = scanner.natural("the bits", u32::MAX)?;
        let halvings = if scanner.eat(",") { scanner.natural("the halvings", u32::MAX)? } else { 0 };
        Ok(Hint::Evaluate { bits, halvings })
    }

    /// `case A { ... } case B { ... }`.
    fn cases(&mut self, start: &Scanner) -> Result<Hint, SyntaxError> {
        let mut cases = Vec::new();
        while cases.is_empty() || self.parser.scanner.eat("case") {
            cases.push((self.parser.of_sort(Sort::Formula)?, self.required_block()?));
        }
        self.parser.scanner.clone().expect(";")?;
        if cases.len() < 2 {
            Err(start.error("a case split needs two cases"))
        } else {
            Ok(Hint::Cases(cases))
        }
    }

    /// `rewrite a = b in t, u`.
    fn rewrite(&mut self, start: &Scanner) -> Result<Hint, SyntaxError> {
        let equation = self.parser.of_sort(Sort::Formula)?;
        let Some((Op::Compare(Relation::Equal), [old, new])) = equation.operation() else {
            return Err(start.error("expected an equation"));
        };
        self.parser.scanner.expect("in")?;
        let within = self.parser.list(|parser| parser.of_sort(Sort::Real))?;
        Ok(Hint::Rewrite { old: old.clone(), new: new.clone(), within })
    }

    /// `x -> t from a to b`.
    fn function_on_a_range(&mut self) -> Result<Vec<Expr>, SyntaxError> {
        let mut arguments = vec![self.parser.of_sort(Sort::Function)?];
        for word in ["from", "to"] {
            self.parser.scanner.expect(word)?;
            arguments.push(self.parser.of_sort(Sort::Real)?);
        }
        Ok(arguments)
    }

    /// `use id with x = 1`. A variable with no value takes the one of its name here.
    fn citation(&mut self, start: &Scanner) -> Result<Hint, SyntaxError> {
        let id = self.parser.scanner.reference()?;
        let claim =
            self.library.claim(&id).ok_or_else(|| start.error(format!("there is no claim `{id}`")))?;
        if claim.verdict == Verdict::Refuted {
            return Err(start.error(format!("`{id}` is refuted, so it cannot be used")));
        }
        let mut given = Vec::new();
        if self.parser.scanner.eat("with") {
            given = self.parser.list(|parser| {
                let variable = claim.variables.iter().find(|own| own.spelling() == parser.scanner.word());
                let variable =
                    variable.ok_or_else(|| parser.scanner.expected(&format!("a variable of `{id}`")))?;
                parser.scanner.name()?;
                parser.scanner.expect("=")?;
                Ok((variable, parser.of_full_sort(variable.full_sort())?))
            })?;
        }
        let value = |variable: &Variable| {
            let here = || {
                self.parser.scope.iter().find(|own| own.spelling() == variable.spelling()).map(Expr::variable)
            };
            let value =
                given.iter().find(|given| given.0 == variable).map(|given| given.1.clone()).or_else(here);
            value.ok_or_else(|| start.error(format!("`{id}` needs a value for `{}`", variable.spelling())))
        };
        let values = claim.variables.iter().map(value).collect::<Result<_, _>>()?;
        Ok(Hint::Use(id, values))
    }

    /// `induction n from 0: P { base } { step }`, or `induction n down from C: ...`.
    fn induction(&mut self) -> Result<Hint, SyntaxError> {
        let parser = &mut self.parser;
        let index = Variable::new(parser.declaration()?.spelling(), Sort::Int.into());
        let axiom = if parser.scanner.eat("down") { Axiom::InductDown } else { Axiom::InductUp };
        parser.scanner.expect("from")?;
        let start = parser.of_sort(Sort::Int)?;
        parser.scanner.expect(":")?;
        let property = parser.lambda(&index)?;
        Ok(Hint::Induction { axiom, property, start, blocks: [self.block(), self.block()] })
    }
}

/// A term, a sequence written `k -> ...`, or a function written `fn x -> ...`.
fn argument(parser: &mut Parser) -> Result<Expr, SyntaxError> {
    let sorts = match parser.scanner.eat("fn") {
        true => [Sort::Function.into(), Sort::Function.into(), FullSort::Function2],
        false => [Sort::Real.into(), Sort::Sequence.into(), FullSort::Sequence2],
    };
    let mut ahead = parser.scanner.clone();
    match sorts[(0..2).take_while(|_| ahead.name().is_ok() && ahead.eat("->")).count()] {
        FullSort::Plain(Sort::Real) => parser.expression(),
        sort => parser.of_full_sort(sort),
    }
}
