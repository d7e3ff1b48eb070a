//! The kernel on its own. Proofs are written as certificate text, whose reader is compiled in from the
//! notation's sources, so that the kernel depends on no other crate of ours even here.

#[allow(dead_code)]
#[path = "../../../notation/src/certificate.rs"]
mod certificate;
#[allow(dead_code)]
#[path = "../../../notation/src/fingerprint.rs"]
mod fingerprint;
#[allow(dead_code)]
#[path = "../../../notation/src/print.rs"]
mod print;

mod arguments;
mod arithmetic;
mod axioms;
mod derivatives;
mod evaluation;
mod grammar;
mod intervals;
mod metering;
mod names;
mod obligations;
mod oracle;
mod recurrences;
mod released;
mod roots;
mod rules;
mod semantics;
mod suprema;
mod undefined;

use oneprice_kernel::*;

const PRELUDE: &str = "format 1
    define square(x) = x^2
    define half(int k) = k/2
    recurrence power(r, 0) = 1, power(r, n + 1) = r*power(r, n)
    recurrence harmonic(s, 0) = 1/s, harmonic(s, n + 1) = harmonic(s, n) + 1/(s + n)
    opaque mystery(x)
";

fn definitions() -> Definitions {
    let mut definitions = Definitions::new();
    Document::parse(PRELUDE, &mut definitions).unwrap();
    definitions
}

fn variable(name: &str, sort: Sort) -> Variable {
    Variable { name: name.into(), sort }
}

/// An expression in the reals x, y and z, the integers m and n, the sequence a and the function f.
fn try_parse(text: &str) -> Result<Expr, SyntaxError> {
    let definitions = definitions();
    let mut parser = Parser::new(Scanner::new(text, 0), &definitions);
    parser.scope = oracle::scope();
    parser.scope.extend([variable("a", Sort::Sequence), variable("f", Sort::Function)]);
    let expr = match parser.scanner.eat("[") {
        true => {
            let bound = parser.declaration()?;
            parser.scanner.expect(":")?;
            let lambda = parser.lambda(&bound)?;
            parser.scanner.expect("]").map(|()| lambda)?
        }
        false => parser.expression()?,
    };
    if parser.scanner.rest().is_empty() { Ok(expr) } else { Err(parser.scanner.expected("the end")) }
}

fn parse(text: &str) -> Expr {
    try_parse(text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn document(text: &str) -> Result<Document, SyntaxError> {
    Document::parse(&format!("{PRELUDE}{text}"), &mut Definitions::new())
}

/// Checks each claim of `text` by its certificate, and gives the last.
fn check_text(text: &str) -> Result<Theorem, Rejection> {
    let (text, mut definitions) = (format!("{PRELUDE}{text}"), Definitions::new());
    let document = Document::parse(&text, &mut definitions).unwrap_or_else(|error| panic!("{text}: {error}"));
    let mut theorems: Vec<Theorem> = Vec::new();
    for claim in &document.claims {
        let read = certificate::read_proofs(&text, claim.certificate.clone().unwrap().start, &definitions);
        let proofs = read.unwrap_or_else(|error| panic!("{text}: {error}")).0;
        theorems.push(check(claim, &proofs, &|id| {
            theorems.iter().find(|known| known.claim().id == id).cloned()
        })?);
    }
    Ok(theorems.pop().unwrap())
}

/// The one claim `statement`, after the definitions in `head`.
fn claim(head: &str, statement: &str) -> Claim {
    let text = format!("{head} claim c {statement}");
    document(&text).unwrap_or_else(|error| panic!("{text}: {error}")).claims.remove(0)
}

/// A term in x, y and the integer n, after the definitions in `head`.
fn term(head: &str, text: &str) -> Expr {
    print::children(&claim(head, &format!("for x, y, int n show ({text}) = 0")).conclusion)[0].clone()
}

fn conditions(term: &Expr) -> String {
    Vec::from_iter(side_conditions(term).unwrap().iter().map(print::text)).join("; ")
}

fn unfolded(term: &Expr) -> String {
    print::text(&Axiom::Unfold.formula(std::slice::from_ref(term)).unwrap())
}

/// Why the kernel rejects a text, or its grammar does; or nothing.
fn refusal(text: &str) -> String {
    match document(text) {
        Ok(_) => check_text(text).err().map(|rejection| rejection.to_string()).unwrap_or_default(),
        Err(error) => error.message,
    }
}

/// The two ends that `enclose` gives.
fn enclosure(term: &Expr, bits: u32) -> Result<[oracle::Number; 2], Fault> {
    let ends = enclose(term, bits, limits::WORK)?;
    Ok(ends.map(|(above, below)| oracle::number(&above) / oracle::number(&below)))
}
