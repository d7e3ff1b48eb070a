//! The side conditions under which an expression means what it says: no division by zero, no root of a
//! negative number, no logarithm or real power of one, no index out of range, and no derivative where there is none.

use crate::builtin::is_limit;
use crate::calculus::derivative_at;
use crate::{Body, Definition, Expr, Fault, Node, Op, Relation, Sort, Variable, supremum};
use rustc_hash::FxHashSet;
use std::{slice::from_ref, sync::Arc};

/// The formulas that must all hold for `expr` to be defined.
pub fn side_conditions(expr: &Expr) -> Result<Vec<Expr>, Fault> {
    Conditions::ALL.of(expr)
}

/// Which conditions are collected.
#[derive(Clone, Copy)]
pub(crate) struct Conditions<'a> {
    /// Whether a table's index must be in range.
    pub tables: bool,
    /// In the step of a recurrence: its parameters, and what they are given to satisfy.
    pub recurrence: Option<(&'a [Variable], &'a [Expr])>,
}

impl Conditions<'_> {
    pub const ALL: Self = Self { tables: true, recurrence: None };

    /// Formulas read from left to right: a part need only be defined where those before it do not decide the whole.
    pub fn of(self, expr: &Expr) -> Result<Vec<Expr>, Fault> {
        let mut needed = Vec::new();
        match expr.meaning() {
            Node::Lambda(..) => return self.under_binder(expr, None),
            Node::Op(Op::Sum | Op::Product, parts) => {
                let terms = self.under_binder(&parts[2], Some((&parts[0], &parts[1])))?;
                needed = [self.of(&parts[0])?, self.of(&parts[1])?, terms].concat();
            }
            Node::Op(Op::Derivative, parts) => {
                // The body is opened, not applied, so that nested derivatives do not repeat the point's work.
                let (x, body) = parts[0].open()?;
                needed = self.of(&parts[1])?;
                for condition in self.of(&body)? {
                    needed.push(condition.substitute(from_ref(&x), &parts[1..])?);
                }
                needed.extend(derivative_at(&parts[0], &parts[1])?.1);
            }
            Node::Op(op @ (Op::And | Op::Or | Op::Implies), parts) => {
                for part in parts.iter().rev() {
                    let (own, mut later) = (self.of(part)?, needed);
                    later.retain(|condition| !own.contains(condition));
                    needed = own;
                    if !later.is_empty() {
                        let guard = if *op == Op::Or { part.negation()? } else { part.clone() };
                        needed.push(guard.implies(Expr::new(Op::And, later)?)?);
                    }
                }
            }
            Node::Op(Op::Call(definition), parts) if is_limit(definition) => {
                needed = self.of_limit(definition, parts)?
            }
            Node::Op(op, parts) => {
                for part in parts {
                    needed.extend(self.of(part)?);
                }
                needed.extend(self.of_operation(op, parts)?);
            }
            Node::Number(..) | Node::Free(_) | Node::Bound(..) => {}
        }
        let mut seen = FxHashSet::default();
        needed.retain(|condition| seen.insert(condition.clone()));
        Ok(needed)
    }

    /// What `op` needs beyond defined arguments. No arm is a wildcard, so a new operation must be decided here.
    fn of_operation(self, op: &Op, parts: &[Expr]) -> Result<Option<Expr>, Fault> {
        let zero = Expr::natural(0);
        Ok(Some(match op {
            Op::Add | Op::Neg | Op::Mul | Op::Power(_) | Op::Exp | Op::Pi | Op::Apply => return Ok(None),
            Op::Compare(_) | Op::Forall | Op::Exists => return Ok(None),
            Op::Div if matches!(parts[1].node(), Node::Number(digits, _) if digits.signum() > 0) => {
                return Ok(None);
            }
            Op::Div => parts[1].compare(Relation::Unequal, &zero)?,
            Op::Sqrt => parts[0].compare(Relation::AtLeast, &zero)?,
            Op::Ln => parts[0].compare(Relation::Greater, &zero)?,
            Op::Raise => power_condition(&parts[0], &parts[1])?,
            Op::Table(_) if !self.tables => return Ok(None),
            Op::Table(table) => {
                let (before, after) = (Expr::new(Op::Neg, [Expr::natural(1)])?, Expr::count(table.0.len()));
                Expr::new(
                    Op::And,
                    [before.compare(Relation::Less, &parts[0])?, parts[0].compare(Relation::Less, &after)?],
                )?
            }
            Op::Supremum => supremum::exists(&parts[0])?,
            Op::Recur => match self.recurrence.ok_or(Fault::WrongShape("a recurrence"))? {
                (_, []) => return Ok(None),
                (parameters, given) => Expr::new(Op::And, given)?.substitute(parameters, parts)?,
            },
            Op::Call(definition) => return self.of_call(definition, parts),
            Op::Sum | Op::Product | Op::Derivative | Op::And | Op::Or | Op::Implies | Op::Named(_) => {
                return Err(Fault::WrongShape("an operation that uses all its arguments"));
            }
        }))
    }

    /// The sequence is defined from some index on, and some number is its limit.
    fn of_limit(self, limit: &Definition, sequence: &[Expr]) -> Result<Vec<Expr>, Fault> {
        let index = Variable::stand_in(Sort::Int, &[&sequence[0]]);
        let mut needed = self.of(&sequence[0].at(&Expr::variable(&index))?)?;
        if !needed.is_empty() {
            needed = vec![supremum::eventually(
                &index,
                sequence[0].binder().map_or("n", |own| &own.name),
                needed,
            )?];
        }
        let limits = limit.bodies()[0].substitute(&limit.parameters, sequence)?;
        needed.push(Expr::new(Op::Exists, limits.operation().ok_or(Fault::WrongArity)?.1)?);
        Ok(needed)
    }

    fn of_call(self, definition: &Arc<Definition>, arguments: &[Expr]) -> Result<Option<Expr>, Fault> {
        let parameters = &definition.parameters;
        let needed = match &definition.body {
            Body::Opaque | Body::Sealed { .. } => return Ok(None),
            Body::Abbreviation(_) => return Err(Fault::WrongShape("an abbreviation written out")),
            Body::Recurrence { first, next, previous, .. } if !self.tables => {
                let before = Expr::new(Op::Recur, Vec::from_iter(parameters.iter().map(Expr::variable)))?;
                &self.of_recurrence(
                    parameters,
                    &[],
                    &[],
                    from_ref(first),
                    &next.substitute(from_ref(previous), &[before])?,
                )?
            }
            Body::Recurrence { side_conditions, .. } | Body::Recursion { side_conditions, .. } => {
                side_conditions
            }
        };
        let needed = needed.recurring(&|arguments| Expr::new(Op::Call(definition.clone()), arguments))?;
        needed.substitute(parameters, arguments).map(Some)
    }

    /// The index is not negative, and every value on the way to it is defined. Which values the `changing`
    /// parameters reach is not tracked: the steps must be defined at all that satisfy `given`, as each call must.
    pub fn of_recurrence(
        self,
        parameters: &[Variable],
        changing: &[Variable],
        given: &[Expr],
        firsts: &[Expr],
        next: &Expr,
    ) -> Result<Expr, Fault> {
        let index = parameters.last().ok_or(Fault::WrongArity)?;
        let (zero, n) = (Expr::natural(0), Expr::variable(index));
        let steps =
            Expr::new(Op::Sum, [zero.clone(), n.minus(&Expr::count(firsts.len()))?, next.bind(index)?])?;
        let inside = Conditions { tables: self.tables, recurrence: Some((parameters, given)) };
        let mut needed = [&[n.compare(Relation::AtLeast, &zero)?], given].concat();
        for mut condition in inside.of(&Expr::new(Op::Add, [firsts, &[steps]].concat())?)? {
            if !given.is_empty() {
                condition = Expr::new(Op::And, given)?.implies(condition)?;
            }
            let varying = Vec::from_iter(changing.iter().filter(|own| condition.mentions(own)).cloned());
            needed.push(condition.quantify(&Op::Forall, &varying)?);
        }
        Expr::new(Op::And, needed)
    }

    /// The conditions of a lambda's body, for every value of its variable, or every one in `range`.
    fn under_binder(self, lambda: &Expr, range: Option<(&Expr, &Expr)>) -> Result<Vec<Expr>, Fault> {
        let Some(binder) = lambda.binder() else { return self.of(lambda) };
        let (variable, body) = lambda.open()?;
        let (varying, mut needed): (Vec<_>, Vec<_>) =
            self.of(&body)?.into_iter().partition(|condition| condition.mentions(&variable));
        if !varying.is_empty() {
            let mut each = Expr::new(Op::And, varying)?.bind_as(&variable, &binder.name)?;
            if let Some((low, high)) = range {
                let index = Variable::stand_in(variable.sort, &[low, high, &each]);
                let value = Expr::variable(&index);
                each = value.between(low, high)?.implies(each.at(&value)?)?.bind_as(&index, &binder.name)?;
            }
            needed.push(Expr::new(Op::Forall, [each])?);
        }
        Ok(needed)
    }
}

/// An integer exponent needs a base other than 0, or to be at least 0. A real one needs a positive base, or to
/// be positive with the base 0.
pub(crate) fn power_condition(base: &Expr, exponent: &Expr) -> Result<Expr, Fault> {
    let sign = |term: &Expr, relation| term.compare(relation, &Expr::natural(0));
    if exponent.sort() == Sort::Int {
        return Expr::new(Op::Or, [sign(base, Relation::Unequal)?, sign(exponent, Relation::AtLeast)?]);
    }
    let at_zero = Expr::new(Op::And, [sign(base, Relation::Equal)?, sign(exponent, Relation::Greater)?])?;
    Expr::new(Op::Or, [sign(base, Relation::Greater)?, at_zero])
}
