//! Expressions typed on the command line, whose variables nobody declared.

mod phrases;
mod spelling;
mod words;

use oneprice_kernel::{Atoms, Expr, FORMAT, Op, Parser, Polynomial, Scanner, Sort, SyntaxError, Variable};
use oneprice_notation::print;
use oneprice_verifier::{InputError, Paper, Source};
use phrases::{Conditions, GIVEN, KINDS};
use spelling::Spelled;

const MOST_VARIABLES: usize = 100;

/// What `name` may be short for: a root, or a product of the other variables.
fn other_reading(name: &str, variables: &[Variable]) -> Option<String> {
    if let Some(radicand) = name.strip_prefix("sqrt") {
        return Some(format!("sqrt({radicand})"));
    }
    let (mut rest, mut factors) = (name, Vec::new());
    while !rest.is_empty() {
        let fitting = variables
            .iter()
            .map(|other| &*other.name)
            .filter(|other| *other != name && rest.starts_with(other));
        let factor = fitting.max_by_key(|other| other.len())?;
        rest = &rest[factor.len()..];
        factors.push(factor);
    }
    Some(factors.join("*"))
}

/// What was typed in one place, and the same in the claim language.
struct Text<'a> {
    source: &'a Source,
    spelled: Spelled,
}

/// A name where it stands.
struct Mention<'a> {
    name: &'a str,
    text: usize,
    offset: usize,
}

pub(crate) struct Typed<'a> {
    paper: &'a Paper,
    texts: Vec<Text<'a>>,
    /// In the order in which they first appear.
    variables: Vec<Variable>,
    /// How what could be read two ways was read.
    pub readings: Vec<String>,
}

/// The offsets from the bracket that pairs with the one at `place` to that one, or the other way.
fn bracketed(text: &str, place: usize) -> std::ops::Range<usize> {
    let (mut depth, bytes) = (0, text.as_bytes());
    let mut closes = |offset: &usize| {
        depth += i32::from(bytes[*offset] == b'(') - i32::from(bytes[*offset] == b')');
        depth == 0
    };
    if bytes[place] == b'(' {
        place..(place..text.len()).find(closes).unwrap_or(text.len())
    } else {
        (0..=place).rev().find(&mut closes).unwrap_or(0)..place
    }
}

/// Whether the name at `offset` stands where only an integer can.
fn must_be_integer(text: &str, offset: usize) -> bool {
    let mut factorials = text
        .match_indices('!')
        .filter(|(place, _)| !text[place + 1..].starts_with('='))
        .map(|(place, _)| text[..place].trim_end());
    let is_under = |before: &str| match before.strip_suffix(')') {
        Some(inside) => bracketed(text, inside.len()).contains(&offset),
        None => offset + Scanner::new(text, offset).word().len() == before.len(),
    };
    let calls = |name: &'static str| {
        text.match_indices(name)
            .filter_map(|(place, _)| Some(bracketed(text, place + text[place..].find('(')?)))
    };
    let is_second =
        |call: std::ops::Range<usize>| call.contains(&offset) && text[call.start..offset].contains(',');
    factorials.any(is_under)
        || calls("factorial").any(|call| call.contains(&offset))
        || calls("binom").any(is_second)
}

impl<'a> Typed<'a> {
    /// Takes as a variable every name in `sources` that stands somewhere with no `(` after it.
    pub fn new(paper: &'a Paper, sources: &[&'a Source]) -> Result<Self, InputError> {
        let is_latex = sources.iter().any(|source| source.text.contains(['\\', '$']));
        let spell = |source: &&'a Source| {
            Spelled::new(&source.text, is_latex)
                .map(|spelled| Text { source, spelled })
                .map_err(|error| source.point_at(&error))
        };
        let mut typed = Self {
            paper,
            texts: sources.iter().map(spell).collect::<Result<_, _>>()?,
            variables: vec![],
            readings: vec![],
        };
        (typed.variables, typed.readings) = typed.variables()?;
        if typed.texts.iter().any(|text| text.spelled.has_log) {
            typed.readings.push(
                "log is read as the natural logarithm; for another base, write log2(x), log10(x) or log_b(x)"
                    .into(),
            );
        }
        Ok(typed)
    }

    fn refuse(&self, text: usize, error: SyntaxError) -> InputError {
        let Text { source, spelled } = &self.texts[text];
        self.paper.library.explain(source, SyntaxError { offset: spelled.origin(error.offset), ..error })
    }

    fn mentions(&self) -> Result<Vec<Mention<'_>>, InputError> {
        let mut mentions = Vec::new();
        for (index, Text { spelled: Spelled { text, .. }, .. }) in self.texts.iter().enumerate() {
            let mut scanner = Scanner::new(text, 0);
            while let Some(next) = scanner.rest().chars().next() {
                let (start, name) = (scanner.clone(), scanner.word());
                if scanner.number().map_err(|error| self.refuse(index, error))?.is_some() {
                    continue;
                }
                scanner = Scanner::new(text, scanner.offset() + name.len().max(next.len_utf8()));
                let before = text[..start.offset()].trim_end();
                let is_end = before.contains(" in ") && ["inf", "oo", "infinity"].contains(&name);
                let is_phrase = before.ends_with(" in")
                    || is_end
                    || (!before.is_empty()
                        && (KINDS.contains(&name)
                            || GIVEN.contains(&name)
                            || (name == "all" && before.ends_with("for"))));
                if let Some((_, spelling)) = words::FOREIGN
                    .iter()
                    .find(|(names, _)| names.split(' ').any(|own| own == name))
                    .filter(|_| !is_end)
                {
                    let advice = if spelling.is_empty() {
                        "which has +, -, *, /, powers, sqrt, exp, ln, abs, min, max and factorials"
                    } else {
                        "so write"
                    };
                    return Err(self.refuse(
                        index,
                        start.error(
                            format!("`{name}` is not in the language, {advice} {spelling}").trim_end(),
                        ),
                    ));
                }
                if start.at_name() && !is_phrase && !scanner.rest().starts_with('(') {
                    mentions.push(Mention { name, text: index, offset: start.offset() });
                }
            }
        }
        Ok(mentions)
    }

    /// Whether a hypothesis is about the constant `name` alone, or lists it, which makes it a variable.
    fn is_constrained(&self, mentions: &[Mention], name: &str) -> bool {
        mentions.iter().filter(|mention| mention.name == name && mention.text > 0).any(|mention| {
            let text = &self.texts[mention.text].spelled.text;
            let is_listed = !text.contains(" in ")
                && (text[..mention.offset].trim_end().ends_with(',')
                    || text[mention.offset + name.len()..].trim_start().starts_with(','));
            is_listed || mentions.iter().all(|other| other.text != mention.text || other.name == name)
        })
    }

    fn variables(&self) -> Result<(Vec<Variable>, Vec<String>), InputError> {
        let (mut mentions, mut readings) = (self.mentions()?, Vec::new());
        let has = |name: &str| mentions.iter().any(|mention| mention.name == name);
        let is_base = |mention: &Mention| {
            let after =
                self.texts[mention.text].spelled.text[mention.offset + 1..].trim_start().strip_prefix('^');
            after.is_some_and(|exponent| {
                !exponent.trim_start_matches(['(', ' ']).starts_with(|c: char| c.is_ascii_digit())
            })
        };
        let is_in_a_run =
            (has("d") || has("f")) && !mentions.iter().any(|mention| mention.name == "e" && is_base(mention));
        let mut constants =
            Vec::from_iter(["pi", "π"].into_iter().filter(|name| !self.is_constrained(&mentions, name)));
        if has("e") && (is_in_a_run || self.is_constrained(&mentions, "e")) {
            readings.push("e is read as a variable; for Euler's number, write exp(1)".into());
        } else if has("e") {
            readings
                .push("e is read as Euler's number; to make it a variable, add --given \"e real\"".into());
            constants.push("e");
        }
        readings.extend(
            ["pi", "π"]
                .iter()
                .any(|name| !constants.contains(name))
                .then(|| "pi is read as a variable, since a hypothesis is about it".into()),
        );
        mentions.retain(|mention| !constants.contains(&mention.name));
        let (mut variables, mut firsts): (Vec<Variable>, _) = (Vec::new(), Vec::new());
        for mention in &mentions {
            if variables.iter().all(|known| *known.name != *mention.name) {
                let mut own = mentions.iter().filter(|other| other.name == mention.name);
                let is_integer =
                    own.any(|own| must_be_integer(&self.texts[own.text].spelled.text, own.offset));
                readings.extend(
                    is_integer
                        .then(|| format!("{} is read as an integer, since it counts factors", mention.name)),
                );
                variables.push(Variable {
                    name: mention.name.into(),
                    sort: if is_integer { Sort::Int } else { Sort::Real },
                });
                firsts.push(mention);
            }
            if variables.len() > MOST_VARIABLES {
                return Err(self.refuse(
                    mention.text,
                    SyntaxError {
                        offset: mention.offset,
                        message: format!("over the limit of {MOST_VARIABLES} on variables"),
                    },
                ));
            }
        }
        let mut factors = variables.clone();
        factors.extend(
            self.texts
                .iter()
                .any(|text| text.spelled.text.contains("e ^"))
                .then(|| Variable { name: "e".into(), sort: Sort::Real }),
        );
        for Mention { name, text, offset } in firsts {
            if let Some(meant) = other_reading(name, &factors) {
                let message = format!("`{name}` could be one variable, or {meant}: write that, or rename it");
                return Err(self.refuse(*text, SyntaxError { offset: *offset, message }));
            }
        }
        Ok((variables, readings))
    }

    fn parser<'b>(&'b self, text: &'b str) -> Parser<'b> {
        let mut parser = Parser::new(Scanner::new(text, 0), &self.paper.library.definitions);
        parser.scope.clone_from(&self.variables);
        parser
    }

    /// An expansion that explodes is refused here, before any search starts on it.
    fn screen(&self, text: usize, exprs: &[Expr]) -> Result<(), InputError> {
        let expanded = exprs.iter().try_for_each(|expr| Atoms::default().polynomial(expr).map(drop));
        expanded.map_err(|fault| self.refuse(text, SyntaxError { offset: 0, message: fault.to_string() }))
    }

    /// The one term that the first source is.
    pub fn term(&self) -> Result<Expr, InputError> {
        let mut parser = self.parser(&self.texts[0].spelled.text);
        let term = parser.of_sort(Sort::Real).and_then(|term| match parser.scanner.rest().chars().next() {
            None => Ok(term),
            Some(',') => Err(parser.scanner.error("expected one expression: write a decimal with a point")),
            Some(_) => Err(parser.scanner.expected("an operator or the end")),
        });
        let term = term.map_err(|error| self.refuse(0, error))?;
        self.screen(0, std::slice::from_ref(&term)).map(|()| term)
    }

    /// The first source's conclusions, and all the hypotheses.
    fn conditions(&self) -> Result<[Conditions; 2], InputError> {
        let [mut shown, mut given] = [Conditions::default(), Conditions::default()];
        for (index, Text { spelled, .. }) in self.texts.iter().enumerate() {
            // A word of a phrase is no factor of the term before it. Nothing is, on a new line.
            let starts_phrase =
                |rest: &str| KINDS.iter().chain(&GIVEN).any(|word| Scanner::new(rest, 0).word() == *word);
            let broken: String = spelled
                .text
                .char_indices()
                .map(|(place, c)| if c == ' ' && starts_phrase(&spelled.text[place..]) { '\n' } else { c })
                .collect();
            let mut parser = self.parser(&broken);
            let mut read = if index == 0 { shown.read(&mut parser) } else { given.read(&mut parser) };
            while read.is_ok() && GIVEN.iter().any(|word| parser.scanner.eat(word)) {
                parser.scanner.eat("all");
                read = given.read(&mut parser);
            }
            read.map_err(|error| self.refuse(index, error))?;
            self.screen(index, &[&shown.formulas[..], &given.formulas].concat())?;
        }
        Ok([shown, given])
    }

    /// The polynomial that the first source is, in at most one variable.
    pub fn polynomial(&self) -> Result<Polynomial, InputError> {
        let refuse = |message: String| self.refuse(0, SyntaxError { offset: 0, message });
        let term = &self.term()?;
        if let [first, second, ..] = &self.variables[..] {
            return Err(refuse(format!(
                "expected one variable, found `{}` and `{}`",
                first.name, second.name
            )));
        }
        let mut atoms = Atoms::default();
        let polynomial = atoms.polynomial(term).map_err(|fault| refuse(fault.to_string()))?;
        match (0..).map_while(|atom| atoms.term(atom)).find(|atom| atom.operation().is_some()) {
            Some(other) => Err(refuse(format!(
                "expected a polynomial with rational coefficients, found `{}`",
                print::text(other)
            ))),
            None => Ok(polynomial),
        }
    }
}

fn has_side_conditions(expr: &Expr) -> bool {
    let is_variable = |part: &Expr| part.find_variable(&|_| true).is_some();
    match expr.operation() {
        Some(
            (Op::Div, [_, part])
            | (Op::Sqrt | Op::Ln, [part])
            | (Op::Raise, [part, _])
            | (Op::Call(_), [.., part]),
        ) if is_variable(part) => true,
        operation => operation.is_some_and(|(_, parts)| parts.iter().any(has_side_conditions)),
    }
}

/// A typed claim as a claim file, and how it was read.
pub(crate) fn claim_file(
    paper: &Paper,
    conclusion: &Source,
    given: &[String],
) -> Result<(Source, Vec<String>), InputError> {
    let given: Vec<_> = given.iter().map(|text| Source::new("--given", text)).collect();
    let mut typed = Typed::new(paper, &[conclusion].into_iter().chain(&given).collect::<Vec<_>>())?;
    // The kinds are found with every variable taken for an integer, which may stand wherever a real may.
    let variables = typed.variables.clone();
    typed.variables.iter_mut().for_each(|variable| variable.sort = Sort::Int);
    let declared = typed.conditions()?.map(|conditions| conditions.declared).concat();
    let is_integer = |variable: &Variable| {
        declared.iter().any(|(own, is_integer)| own.name == variable.name && *is_integer)
    };
    typed.variables = variables
        .into_iter()
        .map(|own| Variable { sort: if is_integer(&own) { Sort::Int } else { own.sort }, ..own })
        .collect();
    let [shown, given] = typed.conditions()?;
    let mut hypotheses = given.formulas;
    // A hypothesis must be defined wherever those before it hold, so the plain ones go first.
    hypotheses.sort_by_key(has_side_conditions);
    let occurring = typed.variables.iter().filter(|variable| {
        shown.formulas.iter().chain(&hypotheses).any(|formula| formula.mentions(variable))
    });
    if !shown.declared.is_empty() || shown.formulas.is_empty() {
        return Err(typed.refuse(
            0,
            SyntaxError {
                offset: 0,
                message: "a claim is a comparison: state a variable's kind with --given".into(),
            },
        ));
    }
    let lines = [
        ("for", occurring.map(print::declaration).collect::<Vec<_>>().join(", ")),
        ("given", print::list(&hypotheses)),
        ("show", print::list(&shown.formulas)),
    ];
    let lines: String = lines
        .iter()
        .filter(|(_, rest)| !rest.is_empty())
        .map(|(word, rest)| format!("  {word} {rest}\n"))
        .collect();
    let file = Source::new("the claim", &format!("format {FORMAT}\nclaim my-claim\n{lines}"));
    Ok((file, [typed.readings, given.readings].concat()))
}
