//! The grammar of a claim file: its version, definitions and claims.

use crate::prose::quotation;
use crate::recurrence::recurrence;
use crate::{
    Body, Claim, Definition, Definitions, Expr, Fault, Heading, LIBRARY, Op, Parser, Prose, Role, Scanner,
    Sort, SyntaxError, Verdict, side_conditions,
};
use std::{ops::Range, sync::Arc};

/// The version of the claim language that this release writes, and the latest that it reads.
pub const FORMAT: u32 = 3;

#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Document {
    pub heading: Option<Heading>,
    /// Its own definitions, in order.
    pub definitions: Vec<Arc<Definition>>,
    pub claims: Vec<Claim>,
}

impl Document {
    /// Reads `text`, which may use `definitions` and adds its own to them. It may redefine a name only
    /// if the old definition is also there under that name with [`LIBRARY`] before it.
    pub fn parse(text: &str, definitions: &mut Definitions) -> Result<Self, SyntaxError> {
        let mut scanner = Scanner::new(text, 0);
        if !scanner.eat("format") {
            return Err(scanner.expected(&format!("the line `format {FORMAT}`")));
        }
        let start = scanner.clone();
        let format = scanner.natural("the format", u32::MAX)?;
        if !(1..=FORMAT).contains(&format) {
            return Err(start.error(format!("this release reads formats 1 to {FORMAT}, not format {format}")));
        }
        let (mut document, mut section, mut written_out) = (Self::default(), String::new(), 0);
        document.heading = scanner.eat("paper").then(|| Heading::read(&mut scanner)).transpose()?;
        while !scanner.rest().is_empty() {
            if scanner.eat("section") {
                section = quotation(&mut scanner)?;
                continue;
            }
            let mut parser = Parser::new(scanner.clone(), definitions);
            parser.written_out = written_out;
            if !["define", "recurrence", "opaque", "sealed"].contains(&scanner.word()) {
                document.claims.push(claim(&mut parser, &section)?);
                (scanner, written_out) = (Scanner::new(text, parser.scanner.offset()), parser.written_out);
                continue;
            }
            let mut definition = definition(&mut parser)?;
            definition.is_twin =
                definition.body == Body::Opaque && definitions.contains_key(&definition.name);
            let definition = Arc::new(definition);
            let (name, end) = (&definition.name, parser.scanner.offset());
            written_out = parser.written_out;
            let in_library = definitions.get(&*format!("{LIBRARY}{name}"));
            let is_taken = |old| !in_library.is_some_and(|kept| Arc::ptr_eq(old, kept));
            if definitions.get(name).is_some_and(is_taken)
                || ["sqrt", "sum", "product", "derivative"].contains(&&**name)
            {
                return Err(scanner.error(format!("`{name}` is already defined")));
            }
            definitions.insert(name.clone(), definition.clone());
            document.definitions.push(definition);
            scanner = Scanner::new(text, end);
        }
        Ok(document)
    }
}

pub(crate) fn declare(parser: &mut Parser) -> Result<(), SyntaxError> {
    let start = parser.scanner.clone();
    let variable = parser.declaration()?;
    if parser.scope.iter().any(|known| known.spelling() == variable.spelling()) {
        return Err(start.error(format!("`{}` is declared twice", variable.spelling())));
    }
    parser.scope.push(variable);
    Ok(())
}

/// Parses an expression, and refuses it if it mentions anything out of scope, such as a label `$1`.
pub(crate) fn closed(
    parser: &mut Parser,
    parse: impl FnOnce(&mut Parser) -> Result<Expr, SyntaxError>,
) -> Result<Expr, SyntaxError> {
    let start = parser.scanner.clone();
    let expr = parse(parser)?;
    expr.within(&parser.scope).cloned().map_err(|fault| start.error(fault.to_string()))
}

fn definition(parser: &mut Parser) -> Result<Definition, SyntaxError> {
    let keyword = parser.scanner.word();
    parser.scanner.expect(keyword)?;
    let name = parser.sorted_name()?.name;
    if keyword == "recurrence" {
        return recurrence(parser, name);
    }
    if parser.scanner.eat("(") {
        parser.list(declare)?;
        parser.scanner.expect(")")?;
    }
    let mut defined = Body::Opaque;
    if keyword != "opaque" {
        parser.scanner.expect("=")?;
        let start = parser.scanner.clone();
        let body = closed(parser, |parser| parser.expression())?;
        if !matches!(body.sort(), Sort::Int | Sort::Real | Sort::Formula) {
            return Err(start.expected("a number or a formula"));
        }
        defined = if keyword == "sealed" {
            sealed(body).map_err(|fault| start.error(fault.to_string()))?
        } else {
            Body::Abbreviation(body)
        };
    }
    Ok(Definition::new(name, parser.scope.clone(), defined))
}

fn sealed(body: Expr) -> Result<Body, Fault> {
    body.expect(Sort::Real)?;
    Ok(Body::Sealed { side_conditions: Expr::new(Op::And, side_conditions(&body)?)?, body })
}

/// The note, and what else is said in words. Each part may stand once, in any order.
fn prose(parser: &mut Parser, section: &str) -> Result<(String, Prose), SyntaxError> {
    let (mut note, mut prose) = (String::new(), Prose { section: section.into(), ..Prose::default() });
    let mut unread = vec!["note", "title", "role", "says", "formula", "constant"];
    while let Some(place) = unread.iter().position(|word| parser.scanner.eat(word)) {
        let scanner = &mut parser.scanner;
        match unread.remove(place) {
            "note" => note = scanner.quoted()?,
            "title" => prose.title = quotation(scanner)?,
            "says" => prose.says = quotation(scanner)?,
            "formula" => prose.formula = quotation(scanner)?,
            "role" => prose.role = Role::read(scanner)?,
            _ => prose.constant = Some(closed(parser, |parser| parser.of_sort(Sort::Real))?),
        }
    }
    Ok((note, prose))
}

fn claim(parser: &mut Parser, section: &str) -> Result<Claim, SyntaxError> {
    let offset = parser.scanner.offset();
    let verdicts = [("claim", Verdict::Proved), ("refute", Verdict::Refuted), ("assume", Verdict::Assumed)];
    let Some((_, verdict)) = verdicts.into_iter().find(|verdict| parser.scanner.eat(verdict.0)) else {
        return Err(parser
            .scanner
            .expected("`claim`, `refute`, `assume`, `define`, `recurrence`, `sealed` or `opaque`"));
    };
    let (id, source) = (parser.scanner.id()?.to_owned(), parser.scanner.quoted()?);
    let (note, prose) = prose(parser, section)?;
    if parser.scanner.eat("for") {
        parser.list(declare)?;
    }
    let formulas =
        |parser: &mut Parser| parser.list(|parser| closed(parser, |parser| parser.of_sort(Sort::Formula)));
    let mut hypotheses = Vec::new();
    while parser.scanner.eat("given") {
        hypotheses.extend(formulas(parser)?);
    }
    parser.scanner.expect("show")?;
    let conclusion =
        Expr::new(Op::And, formulas(parser)?).map_err(|fault| parser.scanner.error(fault.to_string()))?;
    let variables = std::mem::take(&mut parser.scope);
    let mut point = Vec::new();
    if parser.scanner.eat(if verdict == Verdict::Refuted { "witness" } else { "example" }) {
        let mut open = variables.clone();
        point = parser.list(|parser| {
            let place = open.iter().position(|variable| variable.spelling() == parser.scanner.word());
            let variable =
                open.remove(place.ok_or_else(|| parser.scanner.expected("a variable with no value yet"))?);
            parser.scanner.name()?;
            parser.scanner.expect("=")?;
            closed(parser, |parser| parser.of_full_sort(variable.full_sort())).map(|value| (variable, value))
        })?;
    }
    let scanner = &mut parser.scanner;
    let correction = if scanner.eat("corrected") { Some(scanner.reference()?) } else { None };
    let (hints, certificate) = (block(scanner, "proof")?, block(scanner, "certificate")?);
    Ok(Claim {
        id,
        verdict,
        source,
        note,
        prose,
        correction,
        variables,
        hypotheses,
        conclusion,
        point,
        offset,
        end: scanner.offset(),
        hints,
        certificate,
    })
}

/// Passes over the text from `keyword` to `qed`, if it starts here.
fn block(scanner: &mut Scanner, keyword: &str) -> Result<Option<Range<usize>>, SyntaxError> {
    let opening = scanner.clone();
    if !scanner.eat(keyword) {
        return Ok(None);
    }
    loop {
        let (end, word) = (scanner.offset(), scanner.word());
        if scanner.eat("qed") {
            return Ok(Some(opening.offset() + keyword.len()..end));
        }
        // Otherwise a lost `qed` would swallow the next claim, unseen.
        let next_claim = scanner.on_new_line() && ["claim", "refute", "show"].contains(&word);
        match scanner.rest().chars().next() {
            Some(symbol) if !next_claim => scanner.advance(word.len().max(symbol.len_utf8())),
            _ => return Err(opening.error(format!("this `{keyword}` has no `qed`: it is cut short"))),
        };
    }
}
