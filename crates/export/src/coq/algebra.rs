//! Each combination of signs as a lemma about plain real variables, which Coq's `ring` checks.
//!
//! A variable stands for each way in which an atom is written. Where the kernel takes two of those for one
//! atom, the lemma has their equality as a hypothesis, and that is proved argument by argument.

use super::syntax::{Syntax, relation_name, type_of};
use oneprice_kernel::{Atoms, Expr, Fault, Name, Node, Op, Polynomial, Sign, Sort, Variable};
use oneprice_notation::print;
use rustc_hash::FxHashMap;

#[derive(Clone)]
pub(super) enum Statement {
    Formula(Expr),
    Signed(Sign, Expr),
}

#[derive(Clone)]
pub(super) struct Fact {
    pub label: Name,
    /// Its name in Coq.
    pub name: String,
    pub statement: Statement,
}

/// The lemmas so far. Many steps share one.
#[derive(Default)]
pub(super) struct Lemmas {
    numbers: FxHashMap<String, usize>,
    pub texts: Vec<String>,
}

pub(super) struct Abstraction<'a> {
    syntax: &'a Syntax,
    facts: &'a [Fact],
    atoms: Atoms,
    /// What each variable stands for, and the kernel's atom for that.
    written: Vec<(Expr, Polynomial)>,
    /// The facts used: a proof of each one's sign, the sign, and its term over the variables.
    premises: Vec<(String, Sign, String)>,
}

impl<'a> Abstraction<'a> {
    pub fn new(syntax: &'a Syntax, facts: &'a [Fact]) -> Self {
        Self { syntax, facts, atoms: Atoms::default(), written: vec![], premises: vec![] }
    }

    /// `term` over the lemma's variables.
    fn abstracted(&mut self, term: &Expr) -> Result<Expr, Fault> {
        match term.meaning() {
            Node::Number(digits, scale) => return Ok(Expr::decimal(digits, *scale)),
            Node::Op(op @ (Op::Add | Op::Neg | Op::Mul | Op::Power(_) | Op::Div), parts)
                if *op != Op::Div
                    || self
                        .atoms
                        .polynomial(&parts[1])?
                        .as_constant()
                        .is_some_and(|below| below.signum() != 0) =>
            {
                return Expr::new(
                    op.clone(),
                    parts.iter().map(|part| self.abstracted(part)).collect::<Result<Vec<_>, _>>()?,
                );
            }
            _ => {}
        }
        let index = self.written.iter().position(|known| known.0 == *term).unwrap_or(self.written.len());
        if index == self.written.len() {
            self.written.push((term.clone(), self.atoms.polynomial(term)?));
        }
        Ok(Expr::variable(&Variable { name: format!("v'{index}").into(), sort: Sort::Real }))
    }

    fn text(&mut self, term: &Expr) -> Result<String, Fault> {
        self.abstracted(term).map(|term| self.syntax.atom(&term))
    }

    fn premise(&mut self, label: &Name) -> Result<(String, Sign, Polynomial), Fault> {
        let fact = self
            .facts
            .iter()
            .rev()
            .find(|fact| fact.label == *label)
            .ok_or_else(|| Fault::UnknownFact(label.clone()))?;
        let (proof, (sign, term)) = match &fact.statement {
            Statement::Signed(sign, term) => (fact.name.clone(), (*sign, term.clone())),
            Statement::Formula(formula) => {
                let Some((Op::Compare(relation), _)) = formula.operation() else {
                    return Err(Fault::WrongShape("a comparison"));
                };
                (
                    format!("(Rules.of_{} {})", relation_name(*relation), fact.name),
                    Sign::of_comparison(formula)?,
                )
            }
        };
        let index = self.premises.iter().position(|known| known.0 == proof).unwrap_or(self.premises.len());
        if index == self.premises.len() {
            let text = self.text(&term)?;
            self.premises.push((proof, sign, text));
        }
        Ok((format!("(Fact _ _ p{index})"), sign, self.atoms.polynomial(&term)?))
    }

    /// The combination as Rules.v has them, with its sign and its value.
    fn combination(&mut self, expr: &Expr) -> Result<(String, Sign, Polynomial), Fault> {
        match expr.node() {
            Node::Free(variable) if variable.name.starts_with('$') => self.premise(&variable.name),
            Node::Op(op @ (Op::Add | Op::Mul | Op::Neg | Op::Power(_)), parts) => {
                let mut parts = parts
                    .iter()
                    .map(|part| self.combination(part))
                    .collect::<Result<Vec<_>, _>>()?
                    .into_iter();
                let (text, sign, value) = parts.next().ok_or(Fault::WrongArity)?;
                Ok(match op {
                    Op::Neg => (format!("(Negated {text})"), sign.negated(), -&value),
                    Op::Power(exponent) => (
                        format!("(Power {text} {exponent})"),
                        sign.power(*exponent),
                        (0..*exponent).fold(Polynomial::integer(1), |power, _| &power * &value),
                    ),
                    Op::Add => parts.fold((text, sign, value), |a, b| {
                        (format!("(Plus {} {})", a.0, b.0), a.1.plus(b.1), &a.2 + &b.2)
                    }),
                    _ => parts.fold((text, sign, value), |a, b| {
                        (format!("(Times {} {})", a.0, b.0), a.1.times(b.1), &a.2 * &b.2)
                    }),
                })
            }
            node => {
                let (text, value) = (self.text(expr)?, self.atoms.polynomial(expr)?);
                Ok(match (node, value.as_constant().is_some_and(|constant| constant.signum() > 0)) {
                    (_, false) => (format!("(Term {text})"), Sign::Unknown, value),
                    (Node::Number(_, 0), _) => (format!("(Natural {text})"), Sign::Positive, value),
                    _ => (format!("(Fact Positive {text} ltac:(numeric))"), Sign::Positive, value),
                })
            }
        }
    }

    /// Adds the lemma that `conclusion` follows by `tactic`, and gives its instance here.
    fn instance(self, lemmas: &mut Lemmas, conclusion: &str, tactic: &str) -> Result<String, Fault> {
        let (mut statement, mut pattern, mut arguments) = (String::new(), String::new(), String::new());
        for (index, (term, _)) in self.written.iter().enumerate() {
            (statement, pattern) =
                (statement + &format!("forall v'{index} : R, "), pattern + &format!(" v'{index}"));
            arguments += &format!(" {}", self.syntax.atom(term));
        }
        for (index, (term, atom)) in self.written.iter().enumerate() {
            if let Some(first) = self.written[..index].iter().position(|known| known.1 == *atom) {
                (statement, pattern) = (statement + &format!("v'{index} = v'{first} -> "), pattern + " ?");
                arguments += &format!(" {}", same_atom(self.syntax, lemmas, term, &self.written[first].0)?);
            }
        }
        for (index, (proof, sign, term)) in self.premises.iter().enumerate() {
            (statement, pattern) =
                (statement + &format!("holds {sign:?} {term} -> "), pattern + &format!(" p{index}"));
            arguments += &format!(" {proof}");
        }
        let text = format!(" : {statement}{conclusion}.\nProof. intros{pattern}. {tactic}. Qed.\n");
        let number = *lemmas.numbers.entry(text).or_insert_with_key(|text| {
            lemmas.texts.push(format!("Lemma step'{}{text}", lemmas.texts.len()));
            lemmas.texts.len() - 1
        });
        Ok(format!("(step'{number}{arguments})"))
    }

    /// A proof of the combination's sign, and the fact that it is.
    pub fn combine(mut self, lemmas: &mut Lemmas, combination: &Expr) -> Result<(String, Statement), Fault> {
        let (text, sign, value) = self.combination(combination)?;
        let term = self.atoms.write(&value)?;
        let conclusion = format!("holds {sign:?} {}", self.text(&term)?);
        let proof = self.instance(
            lemmas,
            &conclusion,
            &format!("apply (conclude {text}); [reflexivity | identity]"),
        )?;
        Ok((proof, Statement::Signed(sign, term)))
    }

    /// A proof of `False`.
    pub fn absurd(mut self, lemmas: &mut Lemmas, combination: &Expr) -> Result<String, Fault> {
        let (text, sign, value) = self.combination(combination)?;
        let constant = self.syntax.atom(&self.atoms.write(&value)?);
        self.instance(
            lemmas,
            "False",
            &format!("apply (refute {text} {sign:?} {constant}); [clear; numeric | reflexivity | identity]"),
        )
    }
}

/// The operation of a formula with these parts, as a function of them. Formulas stand in a supremum.
fn connective(syntax: &Syntax, op: &Op, parts: &[Expr]) -> Result<String, Fault> {
    if let Some(bound) = parts.first().and_then(Expr::binder) {
        let kind = type_of(bound);
        let (quantifier, link) = if *op == Op::Forall { ("forall", "->") } else { ("exists", "/\\") };
        let integer = if bound.sort == Sort::Int { format!("integer x' {link} ") } else { String::new() };
        return Ok(format!("(fun P' : ({kind}) -> Prop => {quantifier} x' : {kind}, {integer}P' x')"));
    }
    let (sort, kind) = if matches!(op, Op::Compare(_)) { (Sort::Real, "R") } else { (Sort::Formula, "Prop") };
    let names = Vec::from_iter((0..parts.len()).map(|place| format!("part'{place}")));
    let variables = Vec::from_iter(
        names.iter().map(|name| Expr::variable(&Variable { name: name.as_str().into(), sort })),
    );
    Ok(format!("(fun {} : {kind} => {})", names.join(" "), syntax.text(&Expr::new(op.clone(), variables)?)))
}

fn same_atom(syntax: &Syntax, lemmas: &mut Lemmas, a: &Expr, b: &Expr) -> Result<String, Fault> {
    let (Some((op, left)), Some((_, right))) = (a.operation(), b.operation()) else {
        return Err(Fault::WrongShape("two atoms"));
    };
    let head = match op {
        Op::Div => Some("Rdiv".into()),
        _ if a.sort() == Sort::Formula => Some(connective(syntax, op, left)?),
        _ => syntax.head(op, left),
    };
    let mut proof = head.map(|head| format!("(@eq_refl _ {head})"));
    for (a, b) in left.iter().zip(right) {
        let argument = same_term(syntax, lemmas, a, b)?;
        proof =
            Some(proof.map_or(argument.clone(), |proof| format!("(Rules.congruence {proof} {argument})")));
    }
    proof.ok_or(Fault::WrongArity)
}

fn same_term(syntax: &Syntax, lemmas: &mut Lemmas, a: &Expr, b: &Expr) -> Result<String, Fault> {
    if a == b {
        return Ok(format!("(@eq_refl _ {})", syntax.atom(a)));
    }
    if let Some((mut variable, _)) = print::open(a) {
        while a.mentions(&variable)
            || b.find_variable(&|free| free.spelling() == variable.spelling()).is_some()
        {
            variable.name = format!("{}'", variable.name).into();
        }
        let at = Expr::variable(&variable);
        let bodies = same_term(syntax, lemmas, &a.at(&at)?, &b.at(&at)?)?;
        return Ok(format!(
            "(Rules.pointwise {} {} (fun {} => {bodies}))",
            syntax.atom(a),
            syntax.atom(b),
            syntax.typed(&variable)
        ));
    }
    if a.expect(Sort::Real).is_err() {
        return same_atom(syntax, lemmas, a, b);
    }
    let mut abstraction = Abstraction::new(syntax, &[]);
    let equation = format!("{} = {}", abstraction.text(a)?, abstraction.text(b)?);
    abstraction.instance(lemmas, &equation, "identity")
}
