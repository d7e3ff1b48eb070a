//! Names, and the functions that apply to what follows them.

use super::{Parser, Role};
use crate::typed::lexer;
use crate::typed::token::{Bracket, Kind, Name, Read, Space, Symbol, Word, refusal, two_readings};
use crate::typed::tree::{Head, Tree};
use crate::typed::words::{ALIASES, OPERATORS, look_up};

/// Written out, a maximum of many more is over the kernel's limit on symbols.
const MOST_TERMS: usize = 64;

/// A maximum or minimum as a balanced tree. Written out, a chain of them doubles in size with each term.
fn extreme(at: usize, function: &str, mut terms: Vec<Tree>) -> Tree {
    if terms.len() == 1 {
        return terms.remove(0);
    }
    let later = terms.split_off(terms.len().div_ceil(2));
    Tree::call(at, function, [extreme(at, function, terms), extreme(at, function, later)])
}

impl Parser<'_> {
    /// A term, or `x -> term`.
    fn argument(&mut self) -> Read<Tree> {
        if self.peek().name().is_none() || *self.ahead(1) != Symbol::Arrow {
            return self.sum();
        }
        let name = self.name()?;
        self.advance();
        self.findings.indices.extend(name.is_counter().then(|| name.id()));
        Ok(self.prefixed(Self::argument)?.lambda(&name))
    }

    fn arguments(&mut self) -> Read<Vec<Tree>> {
        // SymPy writes `\log{\left(x \right)}`.
        if *self.peek() == Symbol::Open(Bracket::Group) && self.ahead(1).opens_arguments() {
            let inside = self.group()?;
            return Ok(if inside.head == Head::Tuple { inside.parts } else { vec![inside] });
        }
        self.inside(|parser| parser.separated(Self::argument))
    }

    pub(super) fn named(&mut self, name: Name) -> Read<Tree> {
        let (at, id) = (self.at(), name.id());
        if name.accents.contains(&"bb") {
            return refusal(
                at,
                format!("`{}` is not in the language, but as a set of numbers after `in`", self.written()),
            );
        }
        self.advance();
        let is_sequence = self.context.applied.get(&name.without_subscript().id()) == Some(&Kind::Sequence);
        let is_label = |label: &String| label.len() > 2 && label.chars().all(char::is_alphabetic);
        if is_sequence && name.label.as_ref().is_some_and(|label| !is_label(label)) {
            self.findings.entries.insert(at);
            return Ok(Tree::new(at, Head::Apply(name.without_subscript()), self.indices(&name)?));
        }
        let is_in_a_name = |c: char| c.is_alphanumeric() || c == '_' || c == ',';
        if name.label.as_ref().is_some_and(|label| label.is_empty() || !label.chars().all(is_in_a_name)) {
            let stem = name.without_subscript().id();
            self.doubt(at, format!("a subscript is part of a name, so it has only letters and digits; for an index, add --given \"{stem} sequence\""));
        }
        if self.context.applied.contains_key(&id) {
            let is_call = self.peek().opens_arguments();
            return Ok(if is_call {
                Tree::new(at, Head::Apply(name), self.arguments()?)
            } else {
                Tree::variable(at, &name)
            });
        }
        let opens = self.peek().opens_arguments() && self.space() < Space::Wide;
        if opens && !self.context.standing.contains(&id) {
            return self.call(at, &name);
        }
        let is_one_symbol = matches!(self.ahead(1), Symbol::Name(_) | Symbol::Number(_))
            && matches!(self.ahead(2), Symbol::Close(_))
            && !matches!(self.ahead(3), Symbol::Caret | Symbol::Underscore | Symbol::Bang);
        let has_commas = opens && self.level_from(1).any(|symbol| *symbol == Symbol::Comma);
        if opens && (is_one_symbol || has_commas) && !self.opens_statement(0) {
            self.doubt(at, format!("`{id}` could be a factor or a function: write `{id}*(...)`, or add --given \"{id} function\""));
        }
        Ok(Tree::variable(at, &name))
    }

    /// The subscript of an entry of a sequence, as terms.
    fn indices(&mut self, name: &Name) -> Read<Vec<Tree>> {
        let (at, label) = (name.subscript.start, name.label.clone().unwrap_or_default());
        let letters: Vec<String> = label.chars().map(String::from).collect();
        if letters.len() == 2 && label.chars().all(|c| c.is_ascii_alphabetic()) {
            return Ok(letters.iter().map(|letter| Tree::variable(at, &Name::plain(letter))).collect());
        }
        if let [first, second] = &letters[..]
            && label.contains(char::is_alphabetic)
            && (first == "1" || first == "0" || first.contains(char::is_alphabetic))
        {
            return refusal(
                at,
                two_readings(&format!("_{{{first},{second}}}"), &format!("_{{{first}*{second}}}")),
            );
        }
        let tokens = if self.text[at..].starts_with(|c: char| c.is_ascii()) {
            lexer::tokens(self.text, name.subscript.clone(), self.context.is_latex)?
        } else {
            let mut lowered =
                lexer::tokens(&label, 0..label.len(), false).or_else(|error| refusal(at, error.message))?;
            lowered.iter_mut().for_each(|token| (token.at, token.end) = (at, at));
            lowered
        };
        let outer = (std::mem::replace(&mut self.tokens, tokens), std::mem::take(&mut self.place));
        let indices = self.prefixed(|parser| {
            let indices = parser.separated(Self::sum)?;
            if *parser.peek() == Symbol::End {
                Ok(indices)
            } else {
                parser.expected("the end of the subscript")
            }
        });
        (self.tokens, self.place) = outer;
        indices
    }

    /// After a name that is no variable, before its bracket.
    fn call(&mut self, at: usize, name: &Name) -> Read<Tree> {
        let id = name.id();
        let is_defined = self.context.definitions.contains_key(&*id);
        let skipped =
            usize::from(matches!(self.ahead(1), Symbol::Word(Word::Kind(Kind::Integer | Kind::Real))));
        let has_range = self.ahead(1 + skipped).name().is_some()
            && matches!(
                self.ahead(2 + skipped),
                Symbol::Word(Word::In) | Symbol::Relation(_) | Symbol::Colon
            );
        if let Some(operator) = look_up(OPERATORS, &id).filter(|own| has_range && *own != "limit") {
            return self.inside(|parser| parser.ranged(at, operator));
        }
        if id == "supremum" && !is_defined {
            return self.inside(|parser| {
                let (is_whole, name) = (parser.eat_word(Word::Kind(Kind::Integer)), parser.name()?);
                parser.expect(&Symbol::Colon, "`:`")?;
                Ok(Tree::new(at, Head::Supremum(is_whole), [parser.statement()?.lambda(&name)]))
            });
        }
        if id == "table" && !is_defined {
            return self.inside(|parser| {
                let index = parser.sum()?;
                parser.expect(&Symbol::Colon, "`:`")?;
                Ok(Tree::new(at, Head::Table, [vec![index], parser.separated(Self::sum)?].concat()))
            });
        }
        if !name.is_word() && !is_defined && name.label.as_ref().is_none_or(|label| label.len() < 3) {
            let advice = if self.role == Role::Term || self.role == Role::Equation {
                String::new()
            } else {
                format!(", and for any function add --given \"{id} function\"")
            };
            self.doubt(at, format!("unknown name `{id}`: for a product write `{id}*(...)`{advice}"));
        }
        let function = look_up(ALIASES, &id).filter(|_| !is_defined).unwrap_or(&id);
        Ok(Tree::call(at, function, self.arguments()?))
    }

    /// A command's argument, or a script: a group, or one symbol.
    pub(super) fn script(&mut self) -> Read<Tree> {
        let at = self.at();
        match self.peek().clone() {
            Symbol::Open(Bracket::Group | Bracket::Round) => self.group(),
            Symbol::Name(name) if name.label.is_none() => self.name().map(|name| Tree::variable(at, &name)),
            Symbol::Number(_)
            | Symbol::Name(_)
            | Symbol::Euler
            | Symbol::Infinity
            | Symbol::Frac
            | Symbol::Sqrt => self.prefixed(Self::primary),
            _ => self.expected("an argument in braces"),
        }
    }

    /// Like a script, but LaTeX takes one digit at a time, as in `\frac12`.
    fn command_argument(&mut self) -> Read<Tree> {
        let token = &mut self.tokens[self.place];
        match &mut token.symbol {
            Symbol::Number(digits) if digits.len() > 1 => {
                if !digits.bytes().all(|c| c.is_ascii_digit()) {
                    return self.expected("an argument in braces");
                }
                (token.at, token.space) = (token.at + 1, Space::None);
                Ok(Tree::number(token.at - 1, digits.remove(0)))
            }
            _ => self.script(),
        }
    }

    fn root(&mut self, radicand: Tree, degree: Tree) -> Tree {
        if degree.whole() == Some("2") {
            return Tree::call(radicand.at, "sqrt", [radicand]);
        }
        if degree.whole().is_none_or(|digits| digits.ends_with(['1', '3', '5', '7', '9'])) {
            self.note("a root is read as a power, which is undefined for a negative number");
        }
        radicand.raised(Tree::number(degree.at, 1).over(degree))
    }

    /// `\frac`, `\binom` or `\sqrt`.
    pub(super) fn command(&mut self) -> Read<Tree> {
        let (at, command) = (self.at(), self.advance());
        let has_degree = command == Symbol::Sqrt && *self.peek() == Symbol::Open(Bracket::Square);
        let degree = if has_degree { self.group()? } else { Tree::number(at, 2) };
        if let (Symbol::Sqrt, Symbol::Number(digits)) = (&command, self.peek())
            && digits.len() > 1
            && digits.bytes().all(|c| c.is_ascii_digit())
        {
            let (first, rest) = digits.split_at(1);
            return refusal(
                self.at(),
                two_readings(&format!("\\sqrt{{{digits}}}"), &format!("\\sqrt{{{first}}}*{rest}")),
            );
        }
        let first = self.command_argument()?;
        Ok(match command {
            Symbol::Frac => first.over(self.command_argument()?),
            Symbol::Binom => Tree::call(at, "binom", [first, self.command_argument()?]),
            _ => self.root(first, degree),
        })
    }

    /// `√`, which has no bar to show how far it reaches.
    pub(super) fn radical(&mut self, degree: u8) -> Read<Tree> {
        let at = self.at();
        self.advance();
        let is_bracketed = matches!(self.peek(), Symbol::Open(_) | Symbol::Bar);
        let radicand = if is_bracketed { self.primary()? } else { self.prefixed(Self::primary)? };
        let is_glued = self.space() == Space::None && self.peek().name().is_some();
        if !is_bracketed && (is_glued || matches!(self.peek(), Symbol::Caret | Symbol::Bang)) {
            self.doubt(at, "the root could apply to more or less of this: write `√(2*x)` or `√(2)*x`");
        }
        Ok(self.root(radicand, Tree::number(at, degree)))
    }

    /// What `function` applies to when no bracket follows it: one factor, with nothing after it that could belong.
    fn bare_operand(&mut self, function: &str) -> Read<Tree> {
        let (at, operand) = (self.at(), self.prefixed(Self::power)?);
        let is_function = |symbol: &Symbol| matches!(symbol, Symbol::Function(_) | Symbol::Operator(_));
        let is_tight = self.space() == Space::None || operand.whole() == Some("1");
        let link = match self.peek() {
            Symbol::Slash if is_tight && !is_function(self.ahead(1)) => "/",
            next if self.at_factor() && !is_function(next) => "*",
            _ => return Ok(operand),
        };
        let own = self.since(at);
        self.doubt(at, format!("the function could apply to more or less of this: write `{function}({own}{link}...)` or `{function}({own}){link}...`"));
        Ok(operand)
    }

    pub(super) fn function(&mut self, function: &'static str) -> Read<Tree> {
        let (at, is_extreme) = (self.at(), function == "min" || function == "max");
        if is_extreme && *self.ahead(1) == Symbol::Underscore {
            return self.prefixed(|parser| parser.operator(function));
        }
        self.advance();
        let (mut base, mut exponent) = (None, None);
        loop {
            if function == "log" && base.is_none() && self.eat(&Symbol::Underscore) {
                base = Some(self.script()?);
            } else if exponent.is_none() && self.eat(&Symbol::Caret) {
                let is_iterate = *self.ahead(1) == Symbol::Open(Bracket::Round)
                    && *self.peek() == Symbol::Open(Bracket::Group);
                let power = self.script()?;
                if power.head == Head::Neg || is_iterate {
                    self.doubt(at, format!("this could be a power, an inverse or a repeated function: write `{function}(x)^n`, or the function that you mean"));
                }
                exponent = Some(power);
            } else {
                break;
            }
        }
        let is_braced = *self.peek() == Symbol::Open(Bracket::Group) && !self.ahead(1).opens_arguments();
        let is_bracketed = self.peek().opens_arguments() || *self.peek() == Symbol::Open(Bracket::Group);
        let has_printed_brackets = self.peek().opens_arguments();
        let mut arguments = if is_bracketed { self.arguments()? } else { vec![self.bare_operand(function)?] };
        // Papers write ln(1 + x)^n for the logarithm of a power, and programs for the power of a logarithm.
        let could_be_base = function.starts_with('l')
            && has_printed_brackets
            && *self.peek() == Symbol::Caret
            && !arguments[0].parts.is_empty();
        let is_command = self.text[at..].starts_with('\\');
        if could_be_base && !is_command {
            self.note(format!("{function}(...)^n is read as a power of the logarithm; for the logarithm of a power, write {function}((...)^n)"));
        }
        // LaTeX prints no braces, so `\ln{x}^2` looks like ln x².
        if (is_braced && !is_extreme && *self.peek() == Symbol::Caret)
            || (could_be_base && is_command)
            || (is_bracketed && *self.peek() == Symbol::Bang && function.starts_with('l'))
        {
            let mark = if *self.peek() == Symbol::Bang { "!" } else { "^n" };
            self.doubt(
                at,
                two_readings(&format!("{function}((...){mark})"), &format!("({function}(...)){mark}")),
            );
        }
        let value = match (function, arguments.len()) {
            ("min" | "max", 1) => {
                return refusal(at, format!("`{function}` takes two terms or more, in brackets"));
            }
            ("min" | "max", ..=32) => extreme(at, function, arguments),
            ("min" | "max", _) => self.long_extreme(at, function, arguments)?,
            ("log", 2) => return refusal(at, "either term could be the base: write `log_b(x)`"),
            (_, 2..) => {
                return refusal(
                    arguments.remove(1).at,
                    format!("`{function}` takes one term: write a decimal with a point"),
                );
            }
            ("log", _) => self.logarithm(Tree::call(at, "ln", arguments), base),
            _ => Tree::call(at, function, arguments),
        };
        Ok(exponent.into_iter().fold(value, Tree::raised))
    }

    /// The kernel writes out each maximum, so a long one keeps only the one of its whole numbers that can count.
    fn long_extreme(&mut self, at: usize, function: &str, terms: Vec<Tree>) -> Read<Tree> {
        let value = |term: &Tree| match term.head {
            Head::Neg => term.parts[0].whole()?.parse::<i128>().ok().map(|size| -size),
            _ => term.whole()?.parse().ok(),
        };
        let (mut numbers, mut terms): (Vec<_>, Vec<_>) =
            terms.into_iter().partition(|term| value(term).is_some());
        if numbers.len() > 1 {
            self.note(format!("the whole numbers in a long {function} are replaced by their own {function}"));
        }
        numbers.sort_by_key(value);
        terms.extend(if function == "max" { numbers.pop() } else { numbers.into_iter().next() });
        if terms.len() > MOST_TERMS {
            return refusal(
                at,
                format!(
                    "over the limit of {MOST_TERMS} on the terms of a {function} that are not whole numbers"
                ),
            );
        }
        Ok(extreme(at, function, terms))
    }

    fn logarithm(&mut self, natural: Tree, base: Option<Tree>) -> Tree {
        let Some(base) = base else {
            self.note(
                "log is read as the natural logarithm; for another base, write log2(x), log10(x) or log_b(x)",
            );
            return natural;
        };
        natural.over(Tree::call(base.at, "ln", [base]))
    }
}
