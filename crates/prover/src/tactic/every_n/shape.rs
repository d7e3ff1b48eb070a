//! The kinds of term that depend on an index, and how their indices compare.

use super::super::Tactic;
use crate::terms::subterms;
use crate::{Algebra, Rational, print};
use oneprice_kernel::{Atoms, Body, Definition, Expr, Fault, Node, Op, Polynomial, Sort, builtins};

pub(super) fn is_recurrence(definition: &Definition) -> bool {
    matches!(definition.body, Body::Recurrence { .. } | Body::Recursion { .. })
}

pub(super) fn is_builtin(op: &Op, name: &str) -> bool {
    matches!(op, Op::Call(own) if *own.name == *name && builtins().contains(own))
}

/// A sum, a product, a recurrence, a term of a sequence, or a power with a whole exponent.
pub(super) fn is_indexed(op: &Op, parts: &[Expr]) -> bool {
    match op {
        Op::Sum | Op::Product => true,
        Op::Raise | Op::Apply => {
            parts[1].sort() == Sort::Int && parts[0].full_sort() != Sort::Function.into()
        }
        Op::Call(definition) => is_recurrence(definition),
        _ => false,
    }
}

/// Whether the methods for real variables can only take it as an unknown.
pub(super) fn is_opaque(op: &Op, parts: &[Expr]) -> bool {
    is_indexed(op, parts)
        || !matches!(
            op,
            Op::Add
                | Op::Neg
                | Op::Mul
                | Op::Div
                | Op::Power(_)
                | Op::Sqrt
                | Op::Exp
                | Op::Ln
                | Op::Pi
                | Op::Raise
        )
}

/// Whether it has a sum, a product, a recurrence, a sequence or a power with a whole exponent, at any depth.
pub fn is_discrete(expr: &Expr) -> bool {
    match expr.meaning() {
        Node::Op(op, parts) => is_indexed(op, parts) || parts.iter().any(is_discrete),
        Node::Lambda(_, body) => is_discrete(body),
        _ => false,
    }
}

/// The place of the argument that a term is defined by recursion on.
pub(super) fn index_place(op: &Op, parts: &[Expr]) -> usize {
    if matches!(op, Op::Call(_)) { parts.len() - 1 } else { 1 }
}

/// `term` with `new` as its argument at `place`.
pub(super) fn with_argument(term: &Expr, place: usize, new: &Expr) -> Option<Expr> {
    let (op, parts) = term.operation()?;
    Expr::new(op.clone(), [&parts[..place], std::slice::from_ref(new), &parts[place + 1..]].concat()).ok()
}

pub(super) fn shifted(term: &Expr, step: i64) -> Option<Expr> {
    tidy_indices(&term.plus(&Rational::from(step).expr()).ok()?).ok()
}

/// `term` with its integer expressions multiplied out. An atom is written as it was first seen, and `(j - j)!`
/// could not be written where `j` is out of scope.
pub(super) fn tidy_indices(term: &Expr) -> Result<Expr, Fault> {
    fn inside(term: &Expr, is_index: bool) -> Result<Expr, Fault> {
        if let Some((variable, body)) = print::open(term) {
            return inside(&body, true)?.bind(&variable);
        }
        let Some((op, parts)) = term.operation() else { return Ok(term.clone()) };
        if is_index && term.sort() == Sort::Int && matches!(op, Op::Add | Op::Mul) {
            let mut atoms = Atoms::default();
            let value = atoms.polynomial(term)?;
            return atoms.write(&value);
        }
        // An absolute value is known by its square, so a power keeps its shape.
        let tidy =
            parts.iter().map(|part| inside(part, is_index || !matches!(op, Op::Add | Op::Mul | Op::Neg)));
        let tidy = tidy.collect::<Result<Vec<_>, _>>()?;
        if tidy == parts { Ok(term.clone()) } else { Expr::new(op.clone(), tidy) }
    }
    inside(term, term.sort() == Sort::Int)
}

/// `value` as a part with no constant term, and that term.
pub(super) fn offset(value: &Polynomial) -> (Polynomial, Rational) {
    let constant = value.terms().first().filter(|term| term.0.is_empty());
    let constant = constant.map_or(0.into(), |term| Rational::new(&term.1, value.denominator()));
    (value - &constant.polynomial(), constant)
}

impl Tactic<'_> {
    /// The terms that pass `test` in the atoms of `values`, at any depth outside a binder.
    pub(super) fn terms_in<'p>(
        &self,
        values: impl IntoIterator<Item = &'p Polynomial>,
        test: impl Fn(&Op, &[Expr]) -> bool,
    ) -> Vec<Expr> {
        let atoms: std::collections::BTreeSet<_> = values.into_iter().flat_map(Algebra::variables).collect();
        subterms(atoms.into_iter().filter_map(|atom| self.refuter.atoms.term(atom)), test)
    }

    /// The atoms of `value` whose own operation passes `test`, the oldest first.
    pub(super) fn atoms_in(&self, value: &Polynomial, test: impl Fn(&Op, &[Expr]) -> bool) -> Vec<u32> {
        let passes = |atom: &u32| {
            self.refuter
                .atoms
                .term(*atom)
                .and_then(Expr::operation)
                .is_some_and(|(op, parts)| test(op, parts))
        };
        value.variables().into_iter().filter(passes).collect()
    }

    pub(super) fn is_about_reals(&self, value: &Polynomial) -> bool {
        self.terms_in([value], is_opaque).is_empty()
    }

    /// `a - b`, if that is a constant.
    pub(super) fn distance(&mut self, a: &Expr, b: &Expr) -> Option<Rational> {
        Rational::of_constant(&(&self.expanded(a)? - &self.expanded(b)?))
    }
}
