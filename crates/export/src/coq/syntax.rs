//! Expressions in Coq's syntax. Terms that the kernel takes as the same are convertible there.

use oneprice_kernel::{
    Body, Definition, Expr, FullSort, Integer, LIBRARY, Node, Op, Relation, Sort, Table, Variable,
};
use oneprice_notation::print::{self, Level};
use oneprice_notation::visible;
use oneprice_verifier::Paper;
use rustc_hash::FxHashMap;
use std::{cell::RefCell, collections::BTreeSet, sync::Arc};

/// Coq's keywords, and the names that statements and proofs use.
const RESERVED: &str = "as at by cofix else end exists exists2 fix for forall fun if IF in let match mod return then using \
    where with Prop SProp Set Type Axiom Definition Theorem Variable Hypothesis Parameter Fixpoint CoFixpoint R True False I Rules \
    sqrt exp ln PI real_power entry Evaluate integer recur sum_range product_range derivative Rdiv Rplus Rmult conj proj1 proj2 eq_refl f_equal or_introl or_intror ex_intro projT1 projT2 \
    Analysis recursion argument earlier supremum integer_supremum cons nil list Z";

/// No name in a claim file has a prime, so primes keep apart what would clash.
pub(super) struct Syntax {
    theorems: BTreeSet<String>,
    /// Each definition's name in Coq. A user's may have the name of one of the library's.
    globals: FxHashMap<Arc<Definition>, String>,
    global_names: BTreeSet<String>,
    /// The tables met so far. Each is written once, under a name.
    tables: RefCell<Vec<Table>>,
}

fn is_reserved(name: &str) -> bool {
    RESERVED.split(' ').any(|word| word == name)
}

/// Coq reads some letters as symbols, so all but ASCII and Greek are written by their codes.
fn spelled(name: &str) -> String {
    let letter = |c: char| {
        if c.is_ascii() || ('α'..='ω').contains(&c) { c.into() } else { format!("u'{:x}'", u32::from(c)) }
    };
    name.replace('.', "'").chars().map(letter).collect()
}

/// The name in Coq of the claim with this id. Different ids get different names.
pub(super) fn theorem_name(id: &str) -> String {
    let name = spelled(&id.replace('-', "_"));
    let usable = name.starts_with(|c: char| c.is_ascii_alphabetic()) && !is_reserved(&name);
    if usable { name } else { format!("claim''{name}") }
}

pub(super) fn relation_name(relation: Relation) -> &'static str {
    ["lt", "le", "eq", "ne", "ge", "gt"][relation as usize]
}

pub(super) fn type_of(variable: &Variable) -> &'static str {
    match variable.full_sort() {
        FullSort::Plain(Sort::Sequence | Sort::Function) => "R -> R",
        FullSort::Sequence2 | FullSort::Function2 => "R -> R -> R",
        _ => "R",
    }
}

/// The proof of part `index` of `count`, from a proof of their conjunction.
pub(super) fn part_of(proof: &str, index: usize, count: usize) -> String {
    let rest = (0..index).fold(proof.to_owned(), |proof, _| format!("(proj2 {proof})"));
    if index + 1 == count { rest } else { format!("(proj1 {rest})") }
}

fn listed(entries: impl DoubleEndedIterator<Item = String>) -> String {
    entries.rev().fold("nil".into(), |rest, entry| format!("(cons {entry} {rest})"))
}

/// The numbers among a recurrence's arguments, but for its index.
pub(super) fn numbers(arguments: &[Expr]) -> impl DoubleEndedIterator<Item = &Expr> {
    arguments[..arguments.len().saturating_sub(1)].iter().filter(|own| own.full_sort().signature().is_none())
}

/// j, where a recurrence calls itself on `arguments` at the index n + j.
pub(super) fn steps_ahead(arguments: &[Expr]) -> usize {
    match arguments.last().and_then(Expr::operation) {
        Some((Op::Add, [_, ahead])) => match ahead.meaning() {
            Node::Number(digits, _) => digits.to_string().parse().unwrap_or_default(),
            _ => 0,
        },
        _ => 0,
    }
}

/// Text that cannot end or open a Coq comment, or a string in one.
pub(super) fn comment(text: &str) -> String {
    format!("(* {} *)\n", visible::line(text).replace("(*", "( *").replace("*)", "* )").replace('"', "'"))
}

impl Syntax {
    pub fn new(paper: &Paper) -> Self {
        let theorems = paper.claims.iter().map(|claim| theorem_name(&claim.id)).collect();
        let mut syntax = Self {
            theorems,
            globals: FxHashMap::default(),
            global_names: BTreeSet::new(),
            tables: RefCell::default(),
        };
        for definition in paper.defined() {
            let name = syntax.clear_of_theorems(&paper.name_of(definition));
            syntax.global_names.insert(name.clone());
            syntax.globals.insert(definition.clone(), name);
        }
        syntax
    }

    fn clear_of_theorems(&self, name: &str) -> String {
        let name = spelled(name);
        let is_taken = self.theorems.contains(&name) || is_reserved(&name);
        name + if is_taken { "'_" } else { "" }
    }

    pub fn global(&self, definition: &Arc<Definition>) -> String {
        match print::bodies(definition).first().and_then(|body| print::head(body)) {
            Some(meant) if definition.name.starts_with(LIBRARY) => self.global(meant),
            _ => self.globals.get(definition).cloned().unwrap_or_else(|| definition.name.replace("pi", "PI")),
        }
    }

    pub fn table(&self, table: &Table) -> String {
        let mut tables = self.tables.borrow_mut();
        let place = tables.iter().position(|known| known == table).unwrap_or(tables.len());
        if place == tables.len() {
            tables.push(table.clone());
        }
        format!("table''{place}")
    }

    /// The definitions of the tables, in pieces that Coq's parser can nest.
    pub fn tables(&self) -> String {
        let define = |(place, table): (usize, &Table)| {
            let piece = |entries: &[Integer]| {
                format!("({}nil)", entries.iter().map(|entry| format!("{entry} :: ")).collect::<String>())
            };
            format!(
                "Definition table''{place} : list Z := (\n  {})%Z%list.\n\n",
                Vec::from_iter(table.0.chunks(100).map(piece)).join(" ++\n  ")
            )
        };
        self.tables.borrow().iter().enumerate().map(define).collect()
    }

    pub fn local(&self, variable: &Variable) -> String {
        let name = self.clear_of_theorems(variable.spelling());
        if self.global_names.contains(&name) { name + "''" } else { name }
    }

    pub fn typed(&self, variable: &Variable) -> String {
        format!("({} : {})", self.local(variable), type_of(variable))
    }

    fn numbers(&self, arguments: &[Expr]) -> String {
        listed(numbers(arguments).map(|number| self.atom(number)))
    }

    /// The arguments of Language.v's `recursion`, for a recurrence at its own parameters.
    pub fn recursion(&self, parameters: &[Variable], firsts: &[Expr], next: &Expr) -> String {
        let arguments = Vec::from_iter(parameters.iter().map(Expr::variable));
        let named = |(place, number)| format!("let {} := argument {place} at' in ", self.text(number));
        let names: String = numbers(&arguments).enumerate().map(named).collect();
        let function = |body: &Expr| format!("(fun at' : list R => {names}{})", self.text(body));
        let index = arguments.last().map(|index| self.text(index)).unwrap_or_default();
        let next = format!("(fun ({index} : R) (before' : list (list R -> R)) => {})", function(next));
        format!("{} {next} {index} {}", listed(firsts.iter().map(function)), self.numbers(&arguments))
    }

    /// The hypothesis that an integer variable is one.
    pub fn integrality(&self, variable: &Variable) -> String {
        format!("{}'integer", spelled(&variable.name))
    }

    /// The pattern that introduces a variable, with its integrality.
    pub fn introduce(&self, variable: &Variable) -> String {
        let name = self.local(variable);
        if variable.sort == Sort::Int { format!("{name} {}", self.integrality(variable)) } else { name }
    }

    /// The pattern that opens an `exists`, and names what holds of its variable.
    pub fn unpack(&self, variable: &Variable, fact: &str) -> String {
        match variable.sort {
            Sort::Int => format!("[{} [{} {fact}]]", self.local(variable), self.integrality(variable)),
            _ => format!("[{} {fact}]", self.local(variable)),
        }
    }

    /// A proof that a term of the integer sort is an integer.
    pub fn integer_proof(&self, term: &Expr) -> String {
        let fold = |lemma: &str, parts: &[Expr]| {
            parts
                .iter()
                .map(|part| self.integer_proof(part))
                .reduce(|all, next| format!("(Rules.{lemma} {all} {next})"))
        };
        match term.meaning() {
            Node::Number(digits, _) => Some(format!("(Rules.int_numeral {digits})")),
            Node::Free(variable) => Some(self.integrality(variable)),
            Node::Op(Op::Add, parts) => fold("int_add", parts),
            Node::Op(Op::Mul, parts) => fold("int_mul", parts),
            Node::Op(Op::Neg, parts) => Some(format!("(Rules.int_neg {})", self.integer_proof(&parts[0]))),
            Node::Op(Op::Power(exponent), parts) => {
                Some(format!("(Rules.int_pow {exponent} {})", self.integer_proof(&parts[0])))
            }
            Node::Op(Op::Supremum, parts) => {
                Some(format!("(Analysis.int_supremum {})", self.atom(&parts[0])))
            }
            Node::Op(Op::Call(definition), arguments) => match &definition.body {
                Body::Sealed { body, .. } => body
                    .substitute(&definition.parameters, arguments)
                    .ok()
                    .map(|body| self.integer_proof(&body)),
                _ => None,
            },
            _ => None,
        }
        .unwrap_or("_".into())
    }

    /// `term` as the argument for a variable of this sort, with the proof that an integer needs.
    pub fn argument_for(&self, sort: Sort, term: &Expr) -> String {
        if sort == Sort::Int {
            format!("{} {}", self.atom(term), self.integer_proof(term))
        } else {
            self.atom(term)
        }
    }

    /// In brackets, unless it is a name or a whole number.
    pub fn atom(&self, expr: &Expr) -> String {
        match expr.node() {
            Node::Free(_) | Node::Number(_, 0) => self.text(expr),
            _ => format!("({})", self.text(expr)),
        }
    }

    fn at_least(&self, expr: &Expr, least: Level) -> String {
        let level = match expr.node() {
            Node::Number(_, 1..) => Level::Product,
            Node::Op(Op::And, _) => Level::And,
            _ => print::level(expr),
        };
        if level < least { format!("({})", self.text(expr)) } else { self.text(expr) }
    }

    fn joined(&self, parts: &[Expr], separator: &str, least: Level) -> String {
        parts.iter().map(|part| self.at_least(part, least)).collect::<Vec<_>>().join(separator)
    }

    /// The function that a node applies to its arguments, unless it is written as an operator.
    pub fn head(&self, op: &Op, parts: &[Expr]) -> Option<String> {
        Some(match op {
            Op::Sqrt => "sqrt".into(),
            Op::Exp => "exp".into(),
            Op::Ln => "ln".into(),
            Op::Pi => "PI".into(),
            Op::Raise => "real_power".into(),
            Op::Table(table) => format!("(entry {})", self.table(table)),
            Op::Sum => "sum_range".into(),
            Op::Product => "product_range".into(),
            Op::Derivative => "derivative".into(),
            Op::Supremum if parts[0].binder()?.sort == Sort::Int => "integer_supremum".into(),
            Op::Supremum => "supremum".into(),
            Op::Call(definition) | Op::Named(definition) => self.global(definition),
            _ => return None,
        })
    }

    pub fn text(&self, expr: &Expr) -> String {
        let parts = print::children(expr);
        let op = match expr.node() {
            Node::Number(digits, 0) => return digits.to_string(),
            Node::Number(digits, scale) => return format!("{digits} / {}", Integer::from(10).pow(*scale)),
            Node::Free(variable) => return self.local(variable),
            Node::Op(op, _) => op,
            _ => {
                return print::open(expr).map_or("_".into(), |(variable, body)| {
                    format!("fun {} : {} => {}", self.local(&variable), type_of(&variable), self.text(&body))
                });
            }
        };
        match op {
            Op::Add => parts[1..].iter().fold(self.at_least(&parts[0], Level::Negation), |sum, part| {
                match part.node() {
                    Node::Op(Op::Neg, inner) => sum + " - " + &self.at_least(&inner[0], Level::Product),
                    _ => sum + " + " + &self.at_least(part, Level::Product),
                }
            }),
            // Coq reads `- 2` as one numeral, and `- a * b` as `(- a) * b`.
            Op::Neg if matches!(parts[0].node(), Node::Free(_)) => format!("- {}", self.text(&parts[0])),
            Op::Neg => format!("- ({})", self.text(&parts[0])),
            Op::Mul | Op::Div => {
                let sign = if *op == Op::Mul { " * " } else { " / " };
                self.at_least(&parts[0], Level::Product)
                    + sign
                    + &self.joined(&parts[1..], sign, Level::Power)
            }
            Op::Power(exponent) => format!("{} ^ {exponent}", self.at_least(&parts[0], Level::Atom)),
            Op::Compare(Relation::Unequal) => self.joined(parts, " <> ", Level::Sum),
            Op::Compare(relation) => {
                self.joined(parts, &format!(" {} ", print::symbol(*relation)), Level::Sum)
            }
            Op::And if parts.is_empty() => "True".into(),
            Op::And => self.joined(parts, " /\\ ", Level::Comparison),
            Op::Or => self.joined(parts, " \\/ ", Level::And),
            Op::Implies => format!("{} -> {}", self.at_least(&parts[0], Level::Or), self.text(&parts[1])),
            Op::Recur => format!("earlier {} before' {}", steps_ahead(parts), self.numbers(parts)),
            Op::Forall | Op::Exists => print::open(&parts[0]).map_or("_".into(), |(variable, body)| {
                let (name, kind) = (self.local(&variable), type_of(&variable));
                match (op, variable.sort) {
                    (Op::Forall, Sort::Int) => {
                        format!("forall {name} : R, integer {name} -> {}", self.text(&body))
                    }
                    (Op::Forall, _) => format!("forall {name} : {kind}, {}", self.text(&body)),
                    (_, Sort::Int) => format!("exists {name} : R, integer {name} /\\ ({})", self.text(&body)),
                    _ => format!("exists {name} : {kind}, {}", self.text(&body)),
                }
            }),
            _ => self
                .head(op, parts)
                .into_iter()
                .chain(parts.iter().map(|part| self.atom(part)))
                .collect::<Vec<_>>()
                .join(" "),
        }
    }
}
