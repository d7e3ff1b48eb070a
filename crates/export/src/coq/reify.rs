//! A closed formula as the data of Evaluate.v, whose meaning is the formula itself. It shares what the kernel
//! shares, so the two work out the same intervals.

use super::syntax::{Syntax, numbers, relation_name, steps_ahead};
use oneprice_kernel::{Body, Definition, Expr, Fault, Integer, Node, Op, Sort, Variable};
use oneprice_notation::print;
use std::sync::Arc;

const UNFIT: Fault = Fault::WrongShape("a formula that `evaluate` takes");

/// A recurrence, with the sequences and functions among its arguments.
type Instance = (Arc<Definition>, Vec<Expr>);

pub(super) struct Reifier<'a> {
    syntax: &'a Syntax,
    /// The bound variables, the outermost first.
    scope: Vec<Variable>,
    /// How many functions the recurrences around have bound.
    functions: usize,
    /// Each recurrence whose step this is in, and what `functions` was there.
    open: Vec<(Instance, usize)>,
}

fn node(name: &str, parts: &[&str]) -> String {
    format!("(Evaluate.{name} {})", parts.join(" "))
}

impl<'a> Reifier<'a> {
    pub fn new(syntax: &'a Syntax) -> Self {
        Self { syntax, scope: vec![], functions: 0, open: vec![] }
    }

    fn bind(&mut self, sort: Sort) -> Expr {
        self.scope.push(Variable { name: format!("%{}", self.scope.len()).into(), sort });
        Expr::variable(&self.scope[self.scope.len() - 1])
    }

    /// `next` is given the round and the last value.
    fn looped(
        &mut self,
        first: &Expr,
        count: &Expr,
        next: impl FnOnce(Expr, Expr) -> Result<Expr, Fault>,
    ) -> Result<String, Fault> {
        let (first, count) = (self.text(first)?, self.text(count)?);
        let next = next(self.bind(Sort::Int), self.bind(Sort::Real))?;
        Ok(node("Loop", &[&first, &self.text(&next)?, &count]))
    }

    fn call(&mut self, definition: &Definition, arguments: &[Expr], sort: Sort) -> Result<String, Fault> {
        let (mut bound, mut values, parameters) = (Vec::new(), arguments.to_vec(), &definition.parameters);
        for (parameter, value) in parameters.iter().zip(&mut values) {
            if matches!(parameter.sort, Sort::Int | Sort::Real) {
                bound.push(self.text(value)?);
                *value = self.bind(parameter.sort);
            }
        }
        let body = match (&definition.body, values.split_last()) {
            (Body::Abbreviation(body) | Body::Sealed { body, .. }, _) => {
                self.text(&body.substitute(parameters, &values)?)?
            }
            (Body::Recurrence { first, next, previous, .. }, Some((index, fixed))) => {
                let variables = [&parameters[..], std::slice::from_ref(previous)].concat();
                let next = |round, last| next.substitute(&variables, &[fixed, &[round, last]].concat());
                self.looped(&first.substitute(parameters, &values)?, index, next)?
            }
            _ => return Err(UNFIT),
        };
        let binder = if sort == Sort::Formula { "Given" } else { "With" };
        Ok(bound.iter().rev().fold(body, |body, value| node(binder, &[value, &body])))
    }

    /// A clause of a recurrence, as a function of its numbers.
    fn clause(
        &mut self,
        definition: &Definition,
        clause: &Expr,
        arguments: &[Expr],
    ) -> Result<String, Fault> {
        let (outer, mut values) = (self.scope.len(), arguments.to_vec());
        for (parameter, value) in definition.parameters.iter().zip(&mut values).rev().skip(1) {
            if parameter.full_sort().signature().is_none() {
                *value = self.bind(parameter.sort);
            }
        }
        let text = self.text(&clause.substitute(&definition.parameters, &values)?);
        self.scope.truncate(outer);
        text
    }

    fn recursion(&mut self, definition: &Arc<Definition>, arguments: &[Expr]) -> Result<String, Fault> {
        let mut bound = Vec::new();
        for number in numbers(arguments).rev() {
            bound.push(self.text(number)?);
            self.bind(Sort::Real);
        }
        let functions =
            arguments.iter().filter(|own| own.full_sort().signature().is_some()).cloned().collect();
        let (instance, arity) = ((definition.clone(), functions), bound.len().to_string());
        let body = match self.open.iter().find(|open| open.0 == instance) {
            Some((_, then)) => {
                node("Recall", &[&(self.functions - then + steps_ahead(arguments)).to_string(), &arity])
            }
            None => {
                let ((firsts, next), outer, mut texts) = (definition.clauses()?, self.functions, Vec::new());
                for first in firsts.iter().rev() {
                    texts.push(self.clause(definition, first, arguments)?);
                    self.functions += 1;
                }
                let (index, others) = arguments.split_last().ok_or(UNFIT)?;
                let index = self.text(index)?;
                self.functions += firsts.len();
                self.open.push((instance, self.functions));
                let at_round = [others, &[self.bind(Sort::Int)]].concat();
                let next = self.clause(definition, &next, &at_round)?;
                self.open.pop();
                self.functions = outer;
                let steps = node("Steps", &[&firsts.len().to_string(), &arity, &next, &index]);
                texts.iter().rev().fold(steps, |rest, first| node("First", &[&arity, first, &rest]))
            }
        };
        Ok(bound.iter().rev().fold(body, |body, value| node("With", &[value, &body])))
    }

    fn supremum(&mut self, expr: &Expr, property: &Expr) -> Result<String, Fault> {
        let Some(print::Extreme { is_infimum, variable, low, high, term }) = print::extreme(expr) else {
            let comparison = property.at(&Expr::natural(0))?;
            return Ok(node("Floor", &[&self.text(&comparison.operation().ok_or(UNFIT)?.1[1])?]));
        };
        let (low, high) = (self.text(&low.ok_or(UNFIT)?)?, self.text(&high.ok_or(UNFIT)?)?);
        let term = term.substitute(&[variable], &[self.bind(Sort::Int)])?;
        Ok(node("Extreme", &[&is_infimum.to_string(), &low, &high, &self.text(&term)?]))
    }

    fn range(&mut self, every: bool, property: &Expr) -> Result<String, Fault> {
        let sort = property.binder().ok_or(UNFIT)?.sort;
        let opened = property.at(&self.bind(sort))?;
        let part = |expr: &Expr, place: usize| {
            expr.operation().and_then(|(_, parts)| parts.get(place).cloned()).ok_or(UNFIT)
        };
        let (guard, body) = (part(&opened, 0)?, self.text(&part(&opened, 1)?)?);
        self.scope.pop();
        let (low, high) =
            (self.text(&part(&part(&guard, 0)?, 0)?)?, self.text(&part(&part(&guard, 1)?, 1)?)?);
        Ok(node(
            if !every {
                "Any"
            } else if sort == Sort::Int {
                "Each"
            } else {
                "Throughout"
            },
            &[&low, &high, &body],
        ))
    }

    fn operation(&mut self, op: &Op, parts: &[Expr]) -> Result<String, Fault> {
        let texts = parts.iter().map(|part| self.text(part)).collect::<Result<Vec<_>, _>>()?;
        let own: Vec<_> = texts.iter().map(String::as_str).collect();
        Ok(match op {
            Op::Pi => "Evaluate.Pi".into(),
            Op::Neg | Op::Sqrt | Op::Exp | Op::Ln => node(&format!("{op:?}"), &own),
            Op::Add | Op::Mul | Op::Div | Op::Raise => texts
                .into_iter()
                .reduce(|left, right| node(&format!("{op:?}"), &[&left, &right]))
                .ok_or(UNFIT)?,
            Op::Power(exponent) => node("Pow", &[own[0], &exponent.to_string()]),
            Op::Table(table) => node("Entry", &[&self.syntax.table(table), own[0]]),
            Op::Compare(relation) => {
                node("Compare", &[&format!("Evaluate.{}", relation_name(*relation)), own[0], own[1]])
            }
            Op::And | Op::Or => {
                let name = if *op == Op::And { "Both" } else { "Either" };
                texts.into_iter().rev().reduce(|right, left| node(name, &[&left, &right])).ok_or(UNFIT)?
            }
            _ => return Err(UNFIT),
        })
    }

    pub fn text(&mut self, expr: &Expr) -> Result<String, Fault> {
        let (outer, number) = (self.scope.len(), |digits: &Integer| node("Num", &[&digits.to_string()]));
        let text = match expr.node() {
            Node::Number(digits, 0) => number(digits),
            Node::Number(digits, scale) => {
                node("Div", &[&number(digits), &number(&Integer::from(10).pow(*scale))])
            }
            Node::Free(variable) => node(
                "Var",
                &[&self.scope.iter().rev().position(|own| own == variable).ok_or(UNFIT)?.to_string()],
            ),
            Node::Op(Op::Named(definition), parts) => self.call(definition, &parts[1..], expr.sort())?,
            Node::Op(Op::Call(definition), parts) if matches!(definition.body, Body::Recursion { .. }) => {
                self.recursion(definition, parts)?
            }
            Node::Op(Op::Supremum, parts) => self.supremum(expr, &parts[0])?,
            Node::Op(Op::Call(definition), parts) => self.call(definition, parts, expr.sort())?,
            Node::Op(op @ (Op::Sum | Op::Product), parts) => {
                let (empty, join) = if *op == Op::Sum { (0, Op::Add) } else { (1, Op::Mul) };
                let count = parts[1].minus(&parts[0])?.plus(&Expr::natural(1))?;
                self.looped(&Expr::natural(empty), &count, |round, last| {
                    Expr::new(join, [last, parts[2].at(&parts[0].plus(&round)?)?])
                })?
            }
            Node::Op(op @ (Op::Forall | Op::Exists), parts) => self.range(*op == Op::Forall, &parts[0])?,
            Node::Op(op, parts) => self.operation(op, parts)?,
            _ => return Err(UNFIT),
        };
        self.scope.truncate(outer);
        Ok(text)
    }
}
