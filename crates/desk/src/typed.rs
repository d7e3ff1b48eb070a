//! Expressions typed on the command line, whose variables nobody declared.

use oneprice_kernel::{Atoms, Expr, FORMAT, Op, Parser, Polynomial, Scanner, Sort, SyntaxError, Variable};
use oneprice_notation::{lookalike, print};
use oneprice_verifier::{InputError, Paper, Source};

/// Read as variables, these would silently mean something else than the user does.
const FOREIGN: &str =
    "pi π Pi PI inf Inf infinity oo nan NaN sin cos tan exp log ln abs min max floor ceil not mod Sqrt SQRT";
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

pub(crate) struct Typed<'a> {
    paper: &'a Paper,
    /// In the order in which they first appear.
    pub variables: Vec<Variable>,
}

impl<'a> Typed<'a> {
    /// Takes as a real variable every name in `sources` that stands somewhere with no `(` after it.
    pub fn new(paper: &'a Paper, sources: &[&Source]) -> Result<Self, InputError> {
        let (mut variables, mut places): (Vec<Variable>, _) = (Vec::new(), Vec::new());
        for source in sources {
            let mut scanner = Scanner::new(&source.text, 0);
            while let Some(next) = scanner.rest().chars().next() {
                let (start, word) = (scanner.clone(), scanner.word());
                let refuse = |message: String| Err(source.point_at(&start.error(message)));
                if FOREIGN.split(' ').any(|foreign| foreign == word) || word.starts_with('$') {
                    return refuse(format!(
                        "`{word}` is not in the language, which has +, -, *, /, whole powers and sqrt"
                    ));
                }
                if let Some(raised) = word.find(lookalike::is_raised) {
                    let place = Scanner::new(&source.text, start.offset() + raised);
                    return Err(source.point_at(&place.error("an exponent is a whole number")));
                }
                if scanner.number().map_err(|error| source.point_at(&error))?.is_some() {
                    continue;
                }
                scanner = Scanner::new(&source.text, scanner.offset() + word.len().max(next.len_utf8()));
                if start.at_name()
                    && word != "sqrt"
                    && !scanner.rest().starts_with('(')
                    && variables.iter().all(|known| *known.name != *word)
                {
                    variables.push(Variable { name: word.into(), sort: Sort::Real });
                    places.push((source, start.clone()));
                }
                if variables.len() > MOST_VARIABLES {
                    return refuse(format!("over the limit of {MOST_VARIABLES} on variables"));
                }
            }
        }
        for (variable, (source, start)) in variables.iter().zip(places) {
            if let Some(meant) = other_reading(&variable.name, &variables) {
                let message = format!(
                    "`{}` could be one variable, or {meant}: write that, or rename it",
                    variable.name
                );
                return Err(source.point_at(&start.error(message)));
            }
        }
        Ok(Self { paper, variables })
    }

    /// The expressions of this sort, between commas, that make up `source`.
    pub fn list(&self, source: &Source, sort: Sort) -> Result<Vec<Expr>, InputError> {
        let mut parser = Parser::new(Scanner::new(&source.text, 0), &self.paper.library.definitions);
        parser.scope.clone_from(&self.variables);
        let list = parser.list(|parser| {
            let start = parser.scanner.clone();
            let expr = parser.expression()?;
            if !parser.scanner.rest().is_empty() && !parser.scanner.rest().starts_with(',') {
                return Err(parser.scanner.expected("an operator or the end"));
            }
            match expr.expect(sort) {
                Err(_) if sort == Sort::Formula => {
                    Err(parser.scanner.expected("a comparison, such as `>= 0`"))
                }
                Err(fault) => Err(start.error(fault.to_string())),
                // An expansion that explodes is refused here, before any search starts on it.
                Ok(()) => Atoms::default()
                    .polynomial(&expr)
                    .map(|_| expr)
                    .map_err(|fault| start.error(fault.to_string())),
            }
        });
        list.map_err(|error| self.paper.library.explain(source, error))
    }

    /// The polynomial that `source` is, in at most one variable.
    pub fn polynomial(&self, source: &Source) -> Result<Polynomial, InputError> {
        let refuse = |message: String| source.point_at(&SyntaxError { offset: 0, message });
        let [term] = &self.list(source, Sort::Real)?[..] else {
            return Err(refuse("expected one expression: write a decimal with a point".into()));
        };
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
        Some((Op::Div, [_, part]) | (Op::Sqrt, [part])) if is_variable(part) => true,
        operation => operation.is_some_and(|(_, parts)| parts.iter().any(has_side_conditions)),
    }
}

/// A typed claim as a claim file.
pub(crate) fn claim_file(paper: &Paper, conclusion: &Source, given: &[String]) -> Result<Source, InputError> {
    let given: Vec<_> = given.iter().map(|text| Source::new("--given", text)).collect();
    let typed = Typed::new(paper, &[conclusion].into_iter().chain(&given).collect::<Vec<_>>())?;
    let conclusions = typed.list(conclusion, Sort::Formula)?;
    let mut hypotheses =
        given.iter().map(|source| typed.list(source, Sort::Formula)).collect::<Result<Vec<_>, _>>()?.concat();
    // A hypothesis must be defined wherever those before it hold, so the plain ones go first.
    hypotheses.sort_by_key(has_side_conditions);
    let occurring = typed
        .variables
        .iter()
        .filter(|variable| conclusions.iter().chain(&hypotheses).any(|formula| formula.mentions(variable)));
    let lines = [
        ("for", occurring.map(print::declaration).collect::<Vec<_>>().join(", ")),
        ("given", print::list(&hypotheses)),
        ("show", print::list(&conclusions)),
    ];
    let lines: String = lines
        .iter()
        .filter(|line| !line.1.is_empty())
        .map(|(word, rest)| format!("  {word} {rest}\n"))
        .collect();
    Ok(Source::new("the claim", &format!("format {FORMAT}\nclaim my-claim\n{lines}")))
}
