//! Certificates as text. A misreading here cannot make a false claim pass: the kernel checks the result.

use crate::print::{self, declaration, list, text};
use oneprice_kernel::{
    Axiom, Claim, Definition, Definitions, Expr, Name, Node, Op, Parser, Proof, Rule, Scanner, Sort, Step,
    SyntaxError, Variable, limits,
};
use std::{fmt::Write, sync::Arc};

/// The version of the certificate format that this release writes, and the latest that it reads.
pub const FORMAT: u32 = 3;

const AXIOMS: [(&str, Axiom); 10] = [
    ("either", Axiom::Either),
    ("whole", Axiom::Whole),
    ("unfold", Axiom::Unfold),
    ("rewrite", Axiom::Rewrite),
    ("induct_up", Axiom::InductUp),
    ("induct_down", Axiom::InductDown),
    ("mean_value", Axiom::MeanValue),
    ("root", Axiom::Root),
    ("exp_sum", Axiom::ExpSum),
    ("exp_bound", Axiom::ExpBound),
];

pub fn axiom_name(axiom: Axiom) -> &'static str {
    AXIOMS.iter().find(|entry| entry.1 == axiom).map_or("?", |entry| entry.0)
}

/// Which claim a certificate was written for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Header {
    pub format: u32,
    pub id: String,
    pub fingerprint: String,
}

/// The proofs nested in a step.
pub fn subproofs(rule: &Rule) -> &[Proof] {
    match rule {
        Rule::Have(_, proof) | Rule::Detach(_, proof) => std::slice::from_ref(proof),
        Rule::Parts(proofs) | Rule::Cases(_, proofs) => proofs,
        _ => &[],
    }
}

/// Calls `visit` on every step, nested ones too, in the order of the text.
pub fn walk<'a>(proofs: &'a [Proof], visit: &mut impl FnMut(&'a Step)) {
    for step in proofs.iter().flatten() {
        visit(step);
        walk(subproofs(&step.rule), visit);
    }
}

/// The expressions that a step itself has.
pub fn expressions(rule: &Rule) -> &[Expr] {
    match rule {
        Rule::Witness(expr) | Rule::Combine(expr) | Rule::Absurd(expr) | Rule::Have(expr, _) => {
            std::slice::from_ref(expr)
        }
        Rule::Axiom(_, terms) | Rule::Instance(_, terms) => terms,
        _ => &[],
    }
}

/// The fact that a rule cites, its expressions and its proofs.
pub fn contents(rule: &mut Rule) -> (Option<&mut Name>, &mut [Expr], &mut [Proof]) {
    use std::slice::from_mut;
    match rule {
        Rule::Witness(expr) | Rule::Combine(expr) | Rule::Absurd(expr) => (None, from_mut(expr), &mut []),
        Rule::Have(formula, proof) => (None, from_mut(formula), from_mut(proof)),
        Rule::Axiom(_, arguments) => (None, arguments, &mut []),
        Rule::Instance(fact, terms) => (Some(fact), terms, &mut []),
        Rule::Detach(fact, proof) => (Some(fact), &mut [], from_mut(proof)),
        Rule::Part(fact, _) | Rule::Obtain(fact, _) | Rule::Exact(fact) => (Some(fact), &mut [], &mut []),
        Rule::Parts(proofs) => (None, &mut [], proofs),
        Rule::Cases(fact, proofs) => (Some(fact), &mut [], proofs),
        _ => (None, &mut [], &mut []),
    }
}

/// The text between `certificate` and `qed`, with those words.
pub fn write(header: &Header, proofs: &[Proof]) -> String {
    let mut out = format!("certificate {} {} \"{}\"\n", header.format, header.id, header.fingerprint);
    for proof in proofs {
        write_block(&mut out, proof, 0);
        out.push('\n');
    }
    out + "qed\n"
}

/// The certificate of `claim`, to be read with `definitions`.
pub fn of_claim(claim: &Claim, proofs: &[Proof], definitions: &Definitions) -> String {
    let mut variables = Vec::new();
    walk(proofs, &mut |step| {
        if let Rule::Fix(variable) | Rule::Obtain(_, variable) = &step.rule {
            variables.push(variable.spelling().into());
        }
    });
    let is_hidden = |used: &Arc<Definition>| {
        let is_replaced = definitions.get(&used.name).is_some_and(|found| !Arc::ptr_eq(found, used));
        is_replaced || variables.contains(&used.name)
    };
    let mut proofs = proofs.to_vec();
    qualify_steps(&mut proofs, &is_hidden);
    write(
        &Header { format: FORMAT, id: claim.id.clone(), fingerprint: crate::fingerprint::of_claim(claim) },
        &proofs,
    )
}

type IsHidden<'a> = &'a dyn Fn(&Arc<Definition>) -> bool;

fn qualify_steps(proofs: &mut [Proof], is_hidden: IsHidden) {
    for step in proofs.iter_mut().flatten() {
        let (_, exprs, inner) = contents(&mut step.rule);
        exprs.iter_mut().for_each(|expr| *expr = qualified(expr, is_hidden).unwrap_or(expr.clone()));
        qualify_steps(inner, is_hidden);
    }
}

/// `expr` with the library's prefix on each name that would be read as another; `None` if it has none.
fn qualified(expr: &Expr, is_hidden: IsHidden) -> Option<Expr> {
    let mut is_affected = false;
    print::walk(expr, &mut |part| is_affected |= print::head(part).is_some_and(is_hidden));
    let Node::Op(op, _) = is_affected.then_some(expr.node())? else {
        let (variable, body) = print::open(expr)?;
        return qualified(&body, is_hidden)?.bind(&variable).ok();
    };
    let parts = print::children(expr).iter().map(|part| qualified(part, is_hidden).unwrap_or(part.clone()));
    let op = match print::head(expr).filter(|used| is_hidden(used)) {
        Some(used) => Op::Call(used.qualified().ok()?),
        None => op.clone(),
    };
    Expr::new(op, parts.collect::<Vec<_>>()).ok()
}

fn write_block(out: &mut String, proof: &Proof, depth: usize) {
    let flat = proof.len() <= 2 && proof.iter().all(|step| subproofs(&step.rule).is_empty());
    let separator = |depth: usize| if flat { " ".into() } else { format!("\n{}", " ".repeat(depth)) };
    out.push('{');
    for step in proof {
        let _ = write!(out, "{}{}", separator(depth + 1), step_text(step));
        for subproof in subproofs(&step.rule) {
            out.push(' ');
            write_block(out, subproof, depth + 1);
        }
        out.push(';');
    }
    let _ = write!(out, "{}}}", separator(depth));
}

/// A step, less the proofs inside it.
pub fn step_text(step: &Step) -> String {
    let rule = match &step.rule {
        Rule::Fix(variable) => format!("fix {}", declaration(variable)),
        Rule::Assume => "suppose".into(),
        Rule::Deny => "deny".into(),
        Rule::Witness(term) => format!("take {}", argument_text(term)),
        Rule::Choose(index) => format!("choose {index}"),
        Rule::Have(formula, _) => format!("have {}", text(formula)),
        Rule::Use(id) => format!("use {id}"),
        Rule::Axiom(axiom, arguments) => format!("{} {}", axiom_name(*axiom), arguments_text(arguments)),
        Rule::Instance(fact, terms) => format!("instance {fact} with {}", arguments_text(terms)),
        Rule::Detach(fact, _) => format!("detach {fact}"),
        Rule::Part(fact, index) => format!("part {fact} {index}"),
        Rule::Obtain(fact, variable) => format!("obtain {} from {fact}", declaration(variable)),
        Rule::Combine(combination) => format!("combine {}", text(combination)),
        Rule::Exact(fact) => format!("exact {fact}"),
        Rule::Absurd(combination) => format!("absurd {}", text(combination)),
        Rule::Parts(_) => "parts".into(),
        Rule::Cases(fact, _) => format!("cases {fact}"),
        Rule::Evaluate { bits, halvings } => format!("evaluate {bits}, {halvings}"),
        _ => "?".into(),
    };
    if step.label.is_empty() { rule } else { format!("{}: {rule}", step.label) }
}

/// A lambda is written `[int k: ...]`, with its variable's sort, since a step has no signature to give that.
fn argument_text(argument: &Expr) -> String {
    match crate::print::open(argument) {
        Some((variable, body)) => format!("[{}: {}]", declaration(&variable), argument_text(&body)),
        None => list(std::slice::from_ref(argument)),
    }
}

fn arguments_text(arguments: &[Expr]) -> String {
    arguments.iter().map(argument_text).collect::<Vec<_>>().join(", ")
}

/// Reads what follows the word `certificate`, as far as the proofs.
pub fn read_header(scanner: &mut Scanner) -> Result<Header, SyntaxError> {
    let start = scanner.clone();
    let format = scanner.natural("the format", u32::MAX)?;
    if !(1..=FORMAT).contains(&format) {
        return Err(
            start.error(format!("this release reads certificate formats 1 to {FORMAT}, not format {format}"))
        );
    }
    Ok(Header { format, id: scanner.id()?.into(), fingerprint: scanner.quoted()? })
}

/// Reads the proofs that start at `offset`, and the closing `qed`. Also gives the offset of what follows.
pub fn read_proofs(
    text: &str,
    offset: usize,
    definitions: &Definitions,
) -> Result<(Vec<Proof>, usize), SyntaxError> {
    let parser = Parser::new(Scanner::new(text, offset), definitions);
    let mut reader = Reader { parser, text, counted: 0, line: 1 };
    let proofs = reader.blocks(0).and_then(|proofs| reader.parser.scanner.expect("qed").map(|()| proofs));
    proofs.map(|proofs| (proofs, reader.parser.scanner.offset()))
}

struct Reader<'a> {
    parser: Parser<'a>,
    text: &'a str,
    /// Lines are counted as far as this offset.
    counted: usize,
    line: usize,
}

impl Reader<'_> {
    fn blocks(&mut self, depth: usize) -> Result<Vec<Proof>, SyntaxError> {
        let mut proofs = Vec::new();
        while self.parser.scanner.rest().starts_with('{') {
            proofs.push(self.block(depth)?);
        }
        Ok(proofs)
    }

    fn block(&mut self, depth: usize) -> Result<Proof, SyntaxError> {
        if depth > limits::DEPTH {
            return Err(self
                .parser
                .scanner
                .error(format!("over the limit of {} on the depth of a proof", limits::DEPTH)));
        }
        self.parser.scanner.expect("{")?;
        let (scope, mut steps) = (self.parser.scope.len(), Vec::new());
        while !self.parser.scanner.eat("}") {
            let offset = self.parser.scanner.offset();
            self.line += self.text[self.counted..offset].matches('\n').count();
            self.counted = offset;
            let (line, mut label) = (self.line, Name::from(""));
            if self.parser.scanner.word().starts_with('$') {
                label = self.label()?;
                self.parser.scanner.expect(":")?;
            }
            steps.push(Step { line, label, rule: self.rule(depth + 1)? });
            self.parser.scanner.expect(";")?;
        }
        self.parser.scope.truncate(scope);
        Ok(steps)
    }

    fn label(&mut self) -> Result<Name, SyntaxError> {
        Ok(self.parser.scanner.name()?.into())
    }

    fn index(&mut self) -> Result<usize, SyntaxError> {
        Ok(self.parser.scanner.natural("the index of a part", u32::MAX)? as usize)
    }

    fn variable(&mut self) -> Result<Variable, SyntaxError> {
        let variable = self.parser.declaration()?;
        self.parser.scope.push(variable.clone());
        Ok(variable)
    }

    fn rule(&mut self, depth: usize) -> Result<Rule, SyntaxError> {
        let start = self.parser.scanner.clone();
        let word = start.word();
        self.parser.scanner.eat(word);
        Ok(match word {
            "fix" => Rule::Fix(self.variable()?),
            "suppose" => Rule::Assume,
            "deny" => Rule::Deny,
            "take" => Rule::Witness(argument(&mut self.parser)?),
            "choose" => Rule::Choose(self.index()?),
            "have" => Rule::Have(self.parser.of_sort(Sort::Formula)?, self.block(depth)?),
            "use" => Rule::Use(self.parser.scanner.reference()?),
            "instance" => {
                let fact = self.label()?;
                self.parser.scanner.expect("with")?;
                Rule::Instance(fact, self.parser.list(argument)?)
            }
            "detach" => Rule::Detach(self.label()?, self.block(depth)?),
            "part" => Rule::Part(self.label()?, self.index()?),
            "obtain" => {
                let variable = self.variable()?;
                self.parser.scanner.expect("from")?;
                Rule::Obtain(self.label()?, variable)
            }
            "combine" => Rule::Combine(self.parser.expression()?),
            "exact" => Rule::Exact(self.label()?),
            "absurd" => Rule::Absurd(self.parser.expression()?),
            "evaluate" => {
                let scanner = &mut self.parser.scanner;
                let bits = scanner.natural("the bits", u32::MAX)?;
                scanner.expect(",")?;
                Rule::Evaluate { bits, halvings: scanner.natural("the halvings", u32::MAX)? }
            }
            "parts" => Rule::Parts(self.blocks(depth)?),
            "cases" => Rule::Cases(self.label()?, self.blocks(depth)?),
            _ => match AXIOMS.iter().find(|entry| entry.0 == word) {
                Some((_, axiom)) => Rule::Axiom(*axiom, self.parser.list(argument)?),
                None => return Err(start.expected("a proof step")),
            },
        })
    }
}

fn argument(parser: &mut Parser) -> Result<Expr, SyntaxError> {
    if !parser.scanner.eat("[") {
        return parser.expression();
    }
    let variable = parser.declaration()?;
    parser.scanner.expect(":")?;
    // A function of two arguments has one pair of brackets inside another.
    parser.scope.push(variable.clone());
    let (start, is_nested) = (parser.scanner.clone(), parser.scanner.eat("["));
    let body = if is_nested { inner_lambda(parser) } else { parser.expression() };
    parser.scope.pop();
    let lambda = body?.bind(&variable).map_err(|fault| start.error(fault.to_string()))?;
    parser.scanner.expect("]").map(|()| lambda)
}

fn inner_lambda(parser: &mut Parser) -> Result<Expr, SyntaxError> {
    let variable = parser.declaration()?;
    parser.scanner.expect(":")?;
    let lambda = parser.lambda(&variable)?;
    parser.scanner.expect("]").map(|()| lambda)
}
