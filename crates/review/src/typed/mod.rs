//! Claims and expressions as people type or paste them: plain text, Unicode and LaTeX.
//!
//! Text becomes tokens (`lexer`, `marks`, `regroup`) and then a tree (`parser`). Its variables are found (`thresholds`,
//! `binders`, `variables`, `confusion`), and it is written in the claim language (`infinity`, `write`) for the kernel to read.
//! Whatever has no meaning, or two, is refused on the way. `docs/typed-input.md` states the grammar.

mod binders;
mod confusion;
mod infinity;
mod lexer;
mod marks;
mod parser;
mod reading;
mod regroup;
mod runs;
mod statement;
mod thresholds;
mod token;
mod tree;
mod variables;
mod words;
mod write;

use oneprice_kernel::{
    Atoms, Definitions, Expr, FORMAT, Op, Parser, Polynomial, Scanner, Sort, SyntaxError, Variable,
};
use oneprice_notation::print;
use oneprice_verifier::{InputError, Paper, Source};
use parser::Role;
use statement::{Part, Statement};
use std::collections::BTreeSet;
use token::{Kind, Name};
use tree::Head;
use variables::Uses;
use write::Writer;

/// An error in one of the texts of a request, which count from 0.
struct Refusal {
    text: usize,
    error: SyntaxError,
}

type Located<T> = Result<T, Refusal>;

fn refuse<T>(text: usize, offset: usize, message: impl Into<String>) -> Located<T> {
    Err(Refusal { text, error: SyntaxError { offset, message: message.into() } })
}

/// A claim or a term with its hypotheses, as the kernel has read it.
struct Understood {
    /// Those that occur, in the order in which they first do.
    variables: Vec<Variable>,
    hypotheses: Vec<Expr>,
    /// The conclusions, or the one term.
    shown: Vec<Expr>,
    readings: Vec<String>,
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

/// The names of the variables, free or bound.
fn taken(statement: &Statement, variables: &[Variable]) -> BTreeSet<String> {
    let mut taken: BTreeSet<_> = variables.iter().map(|variable| variable.spelling().to_owned()).collect();
    for part in statement.parts() {
        part.tree.walk(&mut |tree, _| match &tree.head {
            Head::Lambda(name) => taken.extend([name.id()]),
            Head::Quantified(quantifier) => taken.extend(quantifier.names.iter().map(Name::id)),
            _ => {}
        });
    }
    taken
}

/// The variables that `declarations` spell.
fn declare(declarations: &[String], definitions: &Definitions) -> Located<Vec<Variable>> {
    let declare = |declaration: &String| {
        let variable = Parser::new(Scanner::new(declaration, 0), definitions).declaration();
        variable.or_else(|_| {
            refuse(0, 0, format!("`{declaration}` is a word of the claim language: rename the variable"))
        })
    };
    declarations.iter().map(declare).collect()
}

fn understand(texts: &[&str], role: Role, definitions: &Definitions) -> Located<Understood> {
    let reading::Parsed { trees, findings, applied, mut readings } =
        reading::parse(texts, role, definitions)?;
    let mut statement = Statement::new(trees);
    let sequences =
        applied.into_iter().filter(|(_, kind)| *kind == Kind::Sequence).map(|(id, _)| id).collect();
    let uses = Uses { definitions, sequences };
    thresholds::settle(&mut statement, &uses, &mut readings)?;
    binders::settle(&mut statement, &uses, &mut readings)?;
    let mut variables = declare(&variables::declarations(&statement, &uses, &mut readings)?, definitions)?;
    confusion::check(&statement, &findings)?;
    for (parts, is_conclusion) in [(&mut statement.shown, true), (&mut statement.given, false)] {
        parts.iter_mut().for_each(|part| infinity::rewrite(&mut part.tree, is_conclusion, &mut readings));
    }
    let (taken, mut atoms) = (taken(&statement, &variables), Atoms::default());
    let mut read = |Part { text, tree }: &Part, sort: Sort| {
        let written = Writer::new(tree, &uses, &taken).map_err(|error| Refusal { text: *text, error })?;
        let mut parser = Parser::new(Scanner::new(&written.text, 0), definitions);
        parser.scope.clone_from(&variables);
        let expr = parser.of_sort(sort).and_then(|expr| match parser.scanner.rest() {
            "" => Ok(expr),
            _ => Err(parser.scanner.expected("an operator or the end")),
        });
        let expr = expr.or_else(|error| refuse(*text, written.origin(error.offset), error.message))?;
        // An expansion that explodes is refused here, before any search starts on it.
        atoms.polynomial(&expr).or_else(|fault| refuse(*text, 0, fault.to_string()))?;
        Ok(expr)
    };
    let sort = if role == Role::Claim { Sort::Formula } else { Sort::Real };
    let shown = statement.shown.iter().map(|part| read(part, sort)).collect::<Located<Vec<_>>>()?;
    let given = statement.given.iter().filter(|part| !matches!(part.tree.head, Head::Declare(..)));
    let mut hypotheses = given.map(|part| read(part, Sort::Formula)).collect::<Located<Vec<_>>>()?;
    if shown.is_empty() {
        return refuse(0, 0, "a claim is a comparison: state a variable's kind with --given");
    }
    // A hypothesis must be defined wherever those before it hold, so the plain ones go first.
    hypotheses.sort_by_key(has_side_conditions);
    variables.retain(|variable| shown.iter().chain(&hypotheses).any(|expr| expr.mentions(variable)));
    let mut seen = BTreeSet::new();
    readings.retain(|reading| seen.insert(reading.clone()));
    Ok(Understood { variables, hypotheses, shown, readings })
}

/// Reads `source` in `role`, under the hypotheses in `given`.
fn read(paper: &Paper, source: &Source, role: Role, given: &[String]) -> Result<Understood, InputError> {
    let given: Vec<_> = given.iter().map(|text| Source::new("--given", text)).collect();
    let sources: Vec<_> = [source].into_iter().chain(&given).collect();
    let texts: Vec<_> = sources.iter().map(|source| &*source.text).collect();
    understand(&texts, role, &paper.library.definitions)
        .map_err(|Refusal { text, error }| paper.library.explain(sources[text], error))
}

/// A typed term, under hypotheses.
pub struct Objective {
    pub variables: Vec<Variable>,
    pub hypotheses: Vec<Expr>,
    pub term: Expr,
    /// How each thing that needed a convention was read.
    pub readings: Vec<String>,
}

pub fn objective(paper: &Paper, source: &Source, given: &[String]) -> Result<Objective, InputError> {
    let Understood { variables, hypotheses, mut shown, readings } = read(paper, source, Role::Term, given)?;
    Ok(Objective { variables, hypotheses, term: shown.remove(0), readings })
}

/// A typed polynomial in at most one variable. An equation stands for the difference of its sides.
pub(crate) fn polynomial(source: &Source) -> Result<Polynomial, InputError> {
    let refuse = |message: String| source.point_at(&SyntaxError { offset: 0, message });
    let Understood { variables, shown, .. } = read(&Paper::default(), source, Role::Equation, &[])?;
    if let [first, second, ..] = &variables[..] {
        return Err(refuse(format!("expected one variable, found `{}` and `{}`", first.name, second.name)));
    }
    // The roots come with no echo of the polynomial, so a power that has lost its height would go unseen.
    if let Some((base, power)) = variables.first().and_then(|own| variables::flattened(&own.name))
        && !source.text.contains(['^', '*'])
        && !source.text.contains(oneprice_notation::lookalike::is_raised)
    {
        return Err(refuse(token::two_readings(&format!("{base}^{power}"), &format!("{base}_{power}"))));
    }
    let mut atoms = Atoms::default();
    let polynomial = atoms.polynomial(&shown[0]).map_err(|fault| refuse(fault.to_string()))?;
    match (0..).map_while(|atom| atoms.term(atom)).find(|atom| atom.operation().is_some()) {
        Some(other) => Err(refuse(format!(
            "expected a polynomial with rational coefficients, found `{}`",
            print::text(other)
        ))),
        None => Ok(polynomial),
    }
}

/// A typed claim as a claim file, and how it was read.
pub(crate) fn claim_file(
    paper: &Paper,
    conclusion: &Source,
    given: &[String],
) -> Result<(Source, Vec<String>), InputError> {
    let Understood { variables, hypotheses, shown, readings } = read(paper, conclusion, Role::Claim, given)?;
    let lines = [
        ("for", variables.iter().map(print::declaration).collect::<Vec<_>>().join(", ")),
        ("given", print::list(&hypotheses)),
        ("show", print::list(&shown)),
    ];
    let lines: String = lines
        .iter()
        .filter(|(_, rest)| !rest.is_empty())
        .map(|(word, rest)| format!("  {word} {rest}\n"))
        .collect();
    Ok((Source::new("the claim", &format!("format {FORMAT}\nclaim my-claim\n{lines}")), readings))
}
