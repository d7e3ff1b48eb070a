//! The grammar of terms and formulas. `docs/language.md` describes it.

mod names;
mod power;
mod unbounded;

use crate::{
    Definition, Expr, Fault, FullSort, Name, Op, Relation, Scanner, Sort, SyntaxError, Variable, limits,
};
use std::{collections::BTreeMap, sync::Arc};

pub type Definitions = BTreeMap<Name, Arc<Definition>>;

type Parsed = Result<Expr, SyntaxError>;

pub struct Parser<'a> {
    pub scanner: Scanner<'a>,
    /// The variables that may be mentioned. A later one hides an earlier one of its name.
    pub scope: Vec<Variable>,
    definitions: &'a Definitions,
    /// In the step of a recurrence: its name and its parameters.
    pub(crate) recursion: Option<(Name, Vec<Variable>)>,
    /// How deep it is in each kind of [`Nesting`].
    nesting: [usize; 2],
    /// The total size of the abbreviations that it has written out so far.
    pub(crate) written_out: usize,
}

#[derive(Clone, Copy)]
enum Nesting {
    /// The outermost expression counts as one level, though it has no brackets.
    Brackets,
    Prefixes,
}

impl<'a> Parser<'a> {
    pub fn new(scanner: Scanner<'a>, definitions: &'a Definitions) -> Self {
        Self { scanner, scope: vec![], definitions, recursion: None, nesting: [0, 1], written_out: 0 }
    }

    /// Runs `parse`, and places any fault of the expression that it builds at that expression's start.
    fn located(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Result<Result<Expr, Fault>, SyntaxError>,
    ) -> Parsed {
        let offset = self.scanner.offset();
        parse(self)?.map_err(|fault| SyntaxError { offset, message: fault.to_string() })
    }

    /// One or more items, between commas.
    pub fn list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T, SyntaxError>,
    ) -> Result<Vec<T>, SyntaxError> {
        let mut items = vec![item(self)?];
        while self.scanner.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// A name after `int`, `seq`, `fn` or `real`, which is the default.
    pub(crate) fn sorted_name(&mut self) -> Result<Variable, SyntaxError> {
        let sorts =
            [("int", Sort::Int), ("seq", Sort::Sequence), ("fn", Sort::Function), ("real", Sort::Real)];
        let sort = sorts.into_iter().find(|sort| self.scanner.eat(sort.0)).map_or(Sort::Real, |sort| sort.1);
        if self.scanner.word().starts_with('$') {
            return Err(self.scanner.expected("a variable"));
        }
        Ok(Variable { name: self.scanner.name()?.into(), sort })
    }

    /// A variable with its sort. `seq a(i, j)` and `fn f(x, y)` take two arguments.
    pub fn declaration(&mut self) -> Result<Variable, SyntaxError> {
        let mut variable = self.sorted_name()?;
        if variable.full_sort().signature().is_some() && self.scanner.eat("(") {
            let sort = match (self.list(|parser| parser.scanner.name().map(drop))?.len(), variable.sort) {
                (1, sort) => sort.into(),
                (2, Sort::Sequence) => FullSort::Sequence2,
                (2, _) => FullSort::Function2,
                _ => return Err(self.scanner.error("a sequence or a function takes one argument or two")),
            };
            self.scanner.expect(")")?;
            variable = Variable::new(&variable.name, sort);
        }
        Ok(variable)
    }

    /// An expression of this sort. A sequence or a function is a name, or is written `k -> ...`.
    pub fn of_sort(&mut self, sort: Sort) -> Parsed {
        self.of_full_sort(sort.into())
    }

    /// Likewise, with `i -> j -> ...` for two arguments.
    pub fn of_full_sort(&mut self, sort: FullSort) -> Parsed {
        self.located(|parser| {
            let mut ahead = parser.scanner.clone();
            let expr = match (sort.signature(), ahead.name()) {
                (Some((sort, value)), Ok(name)) if ahead.eat("->") => {
                    parser.scanner = ahead;
                    let variable = Variable { name: name.into(), sort };
                    parser
                        .with(std::slice::from_ref(&variable), |parser| parser.of_full_sort(value))?
                        .bind(&variable)
                }
                _ => Ok(parser.expression()?),
            };
            Ok(expr.and_then(|expr| expr.expect_full(sort).map(|()| expr)))
        })
    }

    /// An expression, with `variable` bound in it.
    pub fn lambda(&mut self, variable: &Variable) -> Parsed {
        self.located(|parser| {
            Ok(parser.with(std::slice::from_ref(variable), Self::expression)?.bind(variable))
        })
    }

    fn with(&mut self, variables: &[Variable], parse: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        self.scope.extend_from_slice(variables);
        let parsed = parse(self);
        self.scope.truncate(self.scope.len() - variables.len());
        parsed
    }

    fn nested(
        &mut self,
        kind: Nesting,
        parse: impl FnOnce(&mut Self) -> Result<Result<Expr, Fault>, SyntaxError>,
    ) -> Parsed {
        if self.nesting[kind as usize] > limits::NESTING {
            return Err(self.scanner.error(format!("over the limit of {} on nesting", limits::NESTING)));
        }
        self.nesting[kind as usize] += 1;
        let parsed = self.located(parse);
        self.nesting[kind as usize] -= 1;
        parsed
    }

    /// A term or a formula.
    pub fn expression(&mut self) -> Parsed {
        self.nested(Nesting::Brackets, |parser| {
            let left =
                parser.joined("or", Op::Or, |parser| parser.joined("and", Op::And, Self::comparison))?;
            Ok(if parser.scanner.eat("implies") { left.implies(parser.expression()?) } else { Ok(left) })
        })
    }

    fn joined(&mut self, word: &str, op: Op, part: fn(&mut Self) -> Parsed) -> Parsed {
        self.located(|parser| {
            let mut parts = vec![part(parser)?];
            while parser.scanner.eat(word) {
                parts.push(part(parser)?);
            }
            Ok(Expr::new(op, parts))
        })
    }

    fn comparison(&mut self) -> Parsed {
        use Relation::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
        let symbols =
            [("<=", AtMost), (">=", AtLeast), ("!=", Unequal), ("<", Less), (">", Greater), ("=", Equal)];
        self.located(|parser| {
            let (mut left, mut links) = (parser.sum()?, Vec::new());
            while let Some((_, relation)) = symbols.iter().find(|symbol| parser.scanner.eat(symbol.0)) {
                let right = parser.sum()?;
                links.push(left.compare(*relation, &right));
                left = right;
            }
            let links: Result<Vec<_>, _> = links.into_iter().collect();
            Ok(links.and_then(|links| if links.is_empty() { Ok(left) } else { Expr::new(Op::And, links) }))
        })
    }

    fn sum(&mut self) -> Parsed {
        self.located(|parser| {
            let mut summands = vec![parser.signed()?];
            loop {
                if parser.scanner.eat("-") {
                    summands.push(parser.located(|parser| Ok(Expr::new(Op::Neg, [parser.signed()?])))?);
                } else if parser.scanner.eat("+") {
                    summands.push(parser.signed()?);
                } else {
                    return Ok(Expr::new(Op::Add, summands));
                }
            }
        })
    }

    fn signed(&mut self) -> Parsed {
        self.with_signs(Self::product)
    }

    fn with_signs(&mut self, operand: fn(&mut Self) -> Parsed) -> Parsed {
        if self.scanner.eat("-") {
            return self
                .nested(Nesting::Prefixes, |parser| Ok(Expr::new(Op::Neg, [parser.with_signs(operand)?])));
        }
        self.scanner.eat("+");
        operand(self)
    }

    /// Whether a name comes next. A word such as `title` counts only if the file has declared or defined it.
    fn at_name(&self) -> bool {
        let word = self.scanner.word();
        self.scanner.at_name()
            && (!["title", "role", "says", "formula", "section", "sealed"].contains(&word)
                || self.knows(word))
    }

    fn product(&mut self) -> Parsed {
        self.located(|parser| {
            let (mut factors, mut divided) = (vec![parser.power()?], false);
            loop {
                let (at_name, scanner) = (parser.at_name(), &mut parser.scanner);
                if !scanner.on_new_line() && (at_name || scanner.rest().starts_with(['(', '√'])) {
                    if divided {
                        return Err(
                            scanner.error("this could be above or below the line: add brackets or `*`")
                        );
                    }
                    factors.push(parser.power()?);
                } else if scanner.eat("*") {
                    factors.push(parser.with_signs(Self::power)?);
                    divided = false;
                } else if scanner.eat("/") {
                    factors = vec![parser.located(|parser| {
                        let divisor = parser.with_signs(Self::power)?;
                        Ok(Expr::new(Op::Mul, factors).and_then(|above| Expr::new(Op::Div, [above, divisor])))
                    })?];
                    divided = true;
                } else {
                    return Ok(Expr::new(Op::Mul, factors));
                }
            }
        })
    }

    fn primary(&mut self) -> Parsed {
        if let Some(number) = self.scanner.number()? {
            return Ok(number);
        }
        if self.scanner.eat("(") {
            let inside = self.expression()?;
            return self.scanner.expect(")").map(|()| inside);
        }
        if self.scanner.rest().starts_with('|') {
            return self.located(|parser| {
                parser.scanner.expect("|")?;
                let inside = parser.expression()?;
                parser.scanner.expect("|").map(|()| parser.builtin("abs", [inside]))
            });
        }
        if self.scanner.eat("sqrt") {
            return self.nested(Nesting::Prefixes, |parser| Ok(Expr::new(Op::Sqrt, [parser.primary()?])));
        }
        for (word, quantifier) in [("forall", Op::Forall), ("exists", Op::Exists)] {
            if self.scanner.eat(word) {
                return self.quantified(&quantifier);
            }
        }
        if !self.scanner.at_name() {
            return Err(self.scanner.expected("a number, a name or `(`"));
        }
        self.located(Self::named)
    }

    /// `x, int k: formula`, or `x in low..high: formula`.
    fn quantified(&mut self, quantifier: &Op) -> Parsed {
        self.located(|parser| {
            let variables = parser.list(Self::declaration)?;
            let range = if parser.scanner.eat("in") { Some(parser.range()?) } else { None };
            parser.scanner.expect(":")?;
            let body = parser.with(&variables, |parser| parser.of_sort(Sort::Formula))?;
            let Some((low, high)) = range else { return Ok(body.quantify(quantifier, &variables)) };
            if variables.len() > 1 || low.mentions(&variables[0]) || high.mentions(&variables[0]) {
                return Err(parser.scanner.error("a range is for one variable, and cannot mention it"));
            }
            let link = if *quantifier == Op::Forall { Op::Implies } else { Op::And };
            let inside = Expr::variable(&variables[0]).between(&low, &high);
            Ok(inside.and_then(|inside| Expr::new(link, [inside, body])?.quantify(quantifier, &variables)))
        })
    }

    fn range(&mut self) -> Result<(Expr, Expr), SyntaxError> {
        let low = self.finite_end()?;
        self.scanner.expect("..")?;
        Ok((low, self.finite_end()?))
    }

    /// An end may hold another range, so it counts as a level of nesting.
    fn finite_end(&mut self) -> Parsed {
        self.nested(Nesting::Brackets, |parser| parser.sum().map(Ok))
    }
}
