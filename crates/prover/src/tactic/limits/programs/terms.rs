//! The parts of a term that the methods for dynamic programs take apart.

use super::super::shape::{is_call, minus};
use crate::print;
use crate::terms::{has, is_abs, is_closed, parts, rational, variables_in};
use oneprice_kernel::{Atoms, Body, Definition, Expr, Node, Op, Variable};
use std::sync::Arc;

pub(super) fn is_supremum(op: &Op, _: &[Expr]) -> bool {
    *op == Op::Supremum
}

/// A recurrence whose step makes a choice, by a supremum, a maximum or a minimum.
pub(super) fn is_program(op: &Op, _: &[Expr]) -> bool {
    let Op::Call(definition) = op else { return false };
    let (Body::Recurrence { next, .. } | Body::Recursion { next, .. }) = &definition.body else {
        return false;
    };
    has(next, &|op, parts| is_supremum(op, parts) || is_abs(op, parts))
}

/// Whether the other methods can make nothing of it.
pub(super) fn has_choice(expr: &Expr) -> bool {
    has(expr, &|op, parts| is_supremum(op, parts) || is_program(op, parts))
}

pub(super) fn definition_of(call: &Expr) -> Option<&Arc<Definition>> {
    if let (Op::Call(definition), _) = call.operation()? { Some(definition) } else { None }
}

pub(super) fn index_of(call: &Expr) -> &Expr {
    parts(call).last().unwrap_or(call)
}

/// The places of the arguments that the step changes, but for the index.
pub(super) fn state_places(definition: &Definition) -> Vec<usize> {
    let Body::Recursion { next, .. } = &definition.body else { return vec![] };
    let changes = |place: &usize| {
        let own = Expr::variable(&definition.parameters[*place]);
        has(next, &|op, parts| *op == Op::Recur && parts[*place] != own)
    };
    (0..definition.parameters.len() - 1).filter(changes).collect()
}

/// A maximum, a minimum or an absolute value.
pub(super) struct Kink {
    /// Its sign tells the two cases apart.
    pub switch: Expr,
    /// Where that is at least 0, and where it is at most 0.
    pub values: [Expr; 2],
}

impl Kink {
    pub fn of(term: &Expr) -> Option<Self> {
        if let (Node::Op(Op::Named(definition), _), [a, b]) = (term.node(), print::children(term)) {
            let values = match () {
                () if print::is_builtin(definition, "max") => [a.clone(), b.clone()],
                () if print::is_builtin(definition, "min") => [b.clone(), a.clone()],
                () => return None,
            };
            return Some(Self { switch: a.minus(b).ok()?, values });
        }
        let square = term.operation().filter(|(op, parts)| is_abs(op, parts))?.1.first()?;
        let switch = parts(square).first()?.clone();
        Some(Self { values: [switch.clone(), minus(&switch)?], switch })
    }
}

/// The operation of a term and its arguments. A maximum or a minimum stays one operation.
fn shape(term: &Expr) -> Option<(&Op, &[Expr])> {
    match term.node() {
        Node::Op(op @ Op::Named(_), all) if all.len() == 3 && Kink::of(term).is_some() => {
            Some((op, &all[1..]))
        }
        Node::Op(Op::Named(_), all) => shape(&all[0]),
        Node::Op(op, all) => Some((op, all)),
        _ => None,
    }
}

/// The body of a lambda, at a variable that no text can spell and that no lambda around it has.
fn opened(lambda: &Expr, depth: usize) -> Option<(Variable, Expr)> {
    let variable = Variable::new(&format!("%bound{depth}"), lambda.binder()?.full_sort());
    Some((variable.clone(), lambda.at(&Expr::variable(&variable)).ok()?))
}

/// `term` with `change` made to each of its own parts.
pub(super) fn with_parts(term: &Expr, mut change: impl FnMut(&Expr) -> Option<Expr>) -> Option<Expr> {
    let Some((op, all)) = shape(term) else {
        return match term.node() {
            Node::Op(_, all) => change(&all[0]),
            _ => Some(term.clone()),
        };
    };
    Expr::new(op.clone(), all.iter().map(change).collect::<Option<Vec<_>>>()?).ok()
}

/// `term` with `change` made throughout, from the inside out.
fn mapped(term: &Expr, depth: usize, change: &impl Fn(Expr) -> Option<Expr>) -> Option<Expr> {
    match (term.binder(), opened(term, depth)) {
        (Some(binder), Some((variable, body))) => {
            mapped(&body, depth + 1, change)?.bind_as(&variable, &binder.spelling().into()).ok()
        }
        _ => change(with_parts(term, |part| mapped(part, depth, change))?),
    }
}

/// Unlike [`crate::terms::replace`], this looks inside abbreviations, and no binder can capture a variable of `old`.
pub(super) fn replaced(term: &Expr, old: &Expr, new: &Expr) -> Option<Expr> {
    mapped(term, 0, &|part| Some(if part == *old { new.clone() } else { part }))
}

/// Multiplied out, unless that would hide a maximum or a minimum.
pub(super) fn collected(term: &Expr) -> Option<Expr> {
    if term.expect(oneprice_kernel::Sort::Real).is_err() || has(term, &is_abs) {
        return Some(term.clone());
    }
    let mut atoms = Atoms::default();
    let value = atoms.polynomial(term).ok()?;
    atoms.write(&value).ok()
}

/// The same polynomial, with no abbreviation, and with no variable that cancels inside an atom. An atom is written
/// as it was first seen, and such a variable may be out of scope by then.
pub(super) fn plain(term: &Expr) -> Option<Expr> {
    mapped(term, 0, &|part| match part.operation() {
        Some((Op::Call(_) | Op::Apply, _)) => with_parts(&part, collected),
        Some((op @ (Op::Sqrt | Op::Exp | Op::Ln | Op::Div | Op::Raise | Op::Sum | Op::Product), all))
            if !is_abs(op, all) && Kink::of(&part).is_none() =>
        {
            with_parts(&part, |own| {
                let is_shorter = |new: &Expr| {
                    variables_in([new]).len() < variables_in([own]).len()
                        || (is_closed(new) && rational(new).is_some())
                };
                Some(collected(own).filter(is_shorter).unwrap_or_else(|| own.clone()))
            })
        }
        _ => Some(part),
    })
}

/// The distinct parts that pass `test` and have no bound variable, each after its own parts.
pub(super) fn found_in(term: &Expr, test: &impl Fn(&Expr) -> bool) -> Vec<Expr> {
    fn collect(term: &Expr, depth: usize, test: &impl Fn(&Expr) -> bool, found: &mut Vec<Expr>) {
        if let Some((_, body)) = opened(term, depth) {
            return collect(&body, depth + 1, test, found);
        }
        shape(term).into_iter().flat_map(|own| own.1).for_each(|part| collect(part, depth, test, found));
        let is_free = || term.find_variable(&|own| own.name.starts_with("%bound")).is_none();
        found.extend((test(term) && is_free() && !found.contains(term)).then(|| term.clone()));
    }
    let mut found = Vec::new();
    collect(term, 0, test, &mut found);
    found
}

pub(super) fn passes(term: &Expr, test: impl Fn(&Op, &[Expr]) -> bool) -> bool {
    term.operation().is_some_and(|(op, parts)| test(op, parts))
}

pub(super) fn calls_in(term: &Expr) -> Vec<Expr> {
    found_in(term, &|part| passes(part, is_program))
}

pub(super) fn is_floor(op: &Op, _: &[Expr]) -> bool {
    is_call(op, "floor")
}
