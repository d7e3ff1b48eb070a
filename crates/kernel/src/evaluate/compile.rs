//! A closed expression as a program. Each variable gets a slot, so that an argument is worked out once.

use super::interval::{Arithmetic, Interval};
use crate::{Body, Definition, Expr, Fault, Integer, Name, Node, Op, Relation, Sort, Variable};
use std::sync::Arc;

pub(super) enum Program {
    Constant(Interval),
    Slot(usize),
    Op(Op, Vec<Program>),
    /// A definition's name, what to put in which slots, and its body.
    Let(Name, Vec<(usize, Program)>, Box<Program>),
    /// A recurrence's index, which has no value if it may be negative.
    Index(Box<Program>),
    Floor(Box<Program>),
    /// The least or else the greatest value of a term over a range of integers: a slot, the two ends and the term.
    Extreme(bool, usize, Box<[Program; 3]>),
    /// A base, and an exponent that is not of the integer sort.
    RealPower(Box<Program>, Box<Program>),
    /// Starts at `first`, and `count` times over becomes `next`, which sees the round and the last value in slots.
    Loop {
        round: usize,
        last: usize,
        first: Box<Program>,
        next: Box<Program>,
        count: Box<Program>,
    },
    /// A recurrence at the numbers in `slots`, of which the index is the last. Its values are kept in `memo`.
    Recursion {
        memo: usize,
        slots: Vec<usize>,
        firsts: Vec<Program>,
        next: Box<Program>,
    },
    /// The value that a memo has for these numbers.
    Recall(usize, Vec<Program>),
    /// A quantifier over a range: its variable, that variable's slot, and the two ends and the body.
    Range {
        every: bool,
        variable: Variable,
        slot: usize,
        parts: Box<[Program; 3]>,
    },
}

pub(super) struct Compiler<'a> {
    pub arithmetic: &'a Arithmetic,
    /// The variable that stands for each slot.
    pub slots: Vec<Variable>,
    /// The recurrences that are being compiled, each with its sequences and functions. Its position numbers its memo.
    pub open: Vec<(Arc<Definition>, Vec<Expr>)>,
}

const UNFIT: Fault = Fault::WrongShape(
    "a closed formula with no implication, derivative, limit, supremum or unbounded quantifier",
);

impl Compiler<'_> {
    fn slot(&mut self, sort: Sort) -> (usize, Expr) {
        let (slot, variable) =
            (self.slots.len(), Variable { name: format!("%slot{}", self.slots.len()).into(), sort });
        self.slots.push(variable);
        (slot, Expr::variable(&self.slots[slot]))
    }

    fn boxed(&mut self, expr: &Expr) -> Result<Box<Program>, Fault> {
        self.compile(expr).map(Box::new)
    }

    fn all<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> Result<Vec<Program>, Fault> {
        exprs.into_iter().map(|expr| self.compile(expr)).collect()
    }

    fn call(&mut self, definition: &Arc<Definition>, arguments: &[Expr]) -> Result<Program, Fault> {
        let (functions, numbers): (Vec<_>, Vec<_>) =
            arguments.iter().cloned().partition(|argument| argument.full_sort().signature().is_some());
        let instance = (definition.clone(), functions);
        if let Some(memo) = self.open.iter().position(|open| *open == instance) {
            return Ok(Program::Recall(memo, self.all(&numbers)?));
        }
        let (mut bindings, mut values) = (Vec::new(), arguments.to_vec());
        for (parameter, value) in definition.parameters.iter().zip(&mut values) {
            if matches!(parameter.sort, Sort::Int | Sort::Real) {
                // An abbreviation's conditions are those of its body at the arguments, so an integer keeps its sort.
                let is_abbreviation = matches!(definition.body, Body::Abbreviation(_));
                let sort = if is_abbreviation { value.sort() } else { parameter.sort };
                let (program, (slot, variable)) = (self.compile(value)?, self.slot(sort));
                bindings.push((slot, program));
                *value = variable;
            }
        }
        let body = match (&definition.body, values.split_last()) {
            (Body::Abbreviation(body) | Body::Sealed { body, .. }, _) => {
                self.compile(&body.substitute(&definition.parameters, &values)?)?
            }
            (Body::Recurrence { first, next, previous, .. }, Some((index, fixed))) => {
                let ((round, at), (last, before)) = (self.slot(Sort::Int), self.slot(Sort::Real));
                let variables = [&definition.parameters[..], std::slice::from_ref(previous)].concat();
                let next = self.boxed(&next.substitute(&variables, &[fixed, &[at, before]].concat())?)?;
                let first = self.boxed(&first.substitute(&definition.parameters, &values)?)?;
                let count = Program::Index(self.boxed(index)?).into();
                Program::Loop { round, last, first, next, count }
            }
            (Body::Recursion { .. }, _) => {
                let ((firsts, next), memo) = (definition.clauses()?, self.open.len());
                self.open.push(instance);
                let mut here =
                    |clause: &Expr| self.compile(&clause.substitute(&definition.parameters, &values)?);
                let (firsts, next) =
                    (firsts.iter().map(&mut here).collect::<Result<_, _>>()?, here(&next)?.into());
                self.open.pop();
                Program::Recursion { memo, slots: bindings.iter().map(|own| own.0).collect(), firsts, next }
            }
            _ => return Err(UNFIT),
        };
        Ok(Program::Let(definition.name.clone(), bindings, body.into()))
    }

    /// `forall k: low <= k and k <= high implies body`, or `exists` with `and` for `implies`.
    fn range(&mut self, every: bool, property: &Expr) -> Result<(Variable, usize, [Expr; 3]), Fault> {
        let variable = property
            .binder()
            .filter(|own| own.sort == Sort::Int || (every && own.sort == Sort::Real))
            .ok_or(UNFIT)?
            .clone();
        let (slot, value) = self.slot(variable.sort);
        let opened = property.at(&value)?;
        let Some((link, [guard, body])) = opened.operation() else { return Err(UNFIT) };
        let Some((_, [above, below])) = guard.operation() else { return Err(UNFIT) };
        let (Some((Op::Compare(Relation::AtMost), [low, _])), Some((_, [_, high]))) =
            (above.operation(), below.operation())
        else {
            return Err(UNFIT);
        };
        let is_range =
            *link == if every { Op::Implies } else { Op::And } && *guard == value.between(low, high)?;
        if !is_range || low.mentions(&self.slots[slot]) || high.mentions(&self.slots[slot]) {
            return Err(UNFIT);
        }
        Ok((variable, slot, [low.clone(), high.clone(), body.clone()]))
    }

    fn three(&mut self, [low, high, body]: [&Expr; 3]) -> Result<Box<[Program; 3]>, Fault> {
        Ok([self.compile(low)?, self.compile(high)?, self.compile(body)?].into())
    }

    /// A floor, or `sup` or `inf` over a range of integers. `y` gets no slot, so no other part can mention it.
    fn supremum(&mut self, property: &Expr) -> Result<Program, Fault> {
        let (y, body) = property.open()?;
        let above_y = |formula: &Expr| match formula.operation() {
            Some((Op::Compare(Relation::AtMost), [own, term])) if *own == Expr::variable(&y) => {
                Ok(term.clone())
            }
            _ => Err(UNFIT),
        };
        match (y.sort, body.operation()) {
            (Sort::Real, Some((op @ (Op::Forall | Op::Exists), [inner]))) => {
                let (index, slot, [low, high, comparison]) = self.range(*op == Op::Forall, inner)?;
                let parts = self.three([&low, &high, &above_y(&comparison)?])?;
                (index.sort == Sort::Int)
                    .then_some(Program::Extreme(*op == Op::Forall, slot, parts))
                    .ok_or(UNFIT)
            }
            (Sort::Int, _) => Ok(Program::Floor(self.boxed(&above_y(&body)?)?)),
            _ => Err(UNFIT),
        }
    }

    pub fn compile(&mut self, expr: &Expr) -> Result<Program, Fault> {
        self.arithmetic.spend(200).ok_or(super::TOO_MUCH_WORK)?;
        Ok(match expr.node() {
            Node::Number(digits, scale) => Program::Constant(
                self.arithmetic.integer(digits.clone()).over(&Integer::from(10).pow(*scale)),
            ),
            Node::Free(variable) => {
                Program::Slot(self.slots.iter().rposition(|own| own == variable).ok_or(UNFIT)?)
            }
            Node::Op(Op::Named(definition), parts) => self.call(definition, &parts[1..])?,
            Node::Op(Op::Call(definition), parts) => self.call(definition, parts)?,
            Node::Op(op @ (Op::Sum | Op::Product), parts) => {
                let ((round, at), (last, before)) = (self.slot(Sort::Int), self.slot(Sort::Real));
                let (empty, join) = if *op == Op::Sum { (0, Op::Add) } else { (1, Op::Mul) };
                let next = self.boxed(&Expr::new(join, [before, parts[2].at(&parts[0].plus(&at)?)?])?)?;
                let count = self.boxed(&parts[1].minus(&parts[0])?.plus(&Expr::natural(1))?)?;
                Program::Loop { round, last, first: self.boxed(&Expr::natural(empty))?, next, count }
            }
            Node::Op(Op::Raise, parts) if parts[1].sort() != Sort::Int => {
                Program::RealPower(self.boxed(&parts[0])?, self.boxed(&parts[1])?)
            }
            Node::Op(Op::Supremum, parts) => self.supremum(&parts[0])?,
            Node::Op(op @ (Op::Forall | Op::Exists), parts) => {
                let (variable, slot, parts) = self.range(*op == Op::Forall, &parts[0])?;
                Program::Range {
                    every: *op == Op::Forall,
                    variable,
                    slot,
                    parts: self.three(parts.each_ref())?,
                }
            }
            Node::Op(Op::Implies | Op::Apply | Op::Derivative | Op::Recur, _)
            | Node::Lambda(..)
            | Node::Bound(..) => {
                return Err(UNFIT);
            }
            Node::Op(op, parts) => Program::Op(op.clone(), self.all(parts)?),
        })
    }
}
