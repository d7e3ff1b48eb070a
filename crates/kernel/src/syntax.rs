//! What terms and formulas are made of: definitions and operations.

use crate::{Expr, Fault, Integer, Name, Sort, Variable};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

/// A named function or formula. Only the parser makes one.
#[derive(Debug)]
#[non_exhaustive]
pub struct Definition {
    pub name: Name,
    pub parameters: Vec<Variable>,
    pub body: Body,
    /// The body, as far as format 2 can say it.
    pub meaning: Meaning,
    /// Whether it is opaque and hides an earlier definition. It is then another function, however alike they read.
    pub(crate) is_twin: bool,
}

/// Leaves out `meaning`, which would compare each body twice at every level of calls.
impl PartialEq for Definition {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Definition {}

impl Hash for Definition {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

impl Definition {
    pub(crate) fn new(name: Name, parameters: Vec<Variable>, body: Body) -> Self {
        let meaning = match body.clone() {
            Body::Abbreviation(body) => Meaning::Abbreviation(body),
            Body::Recurrence { first, next, previous, side_conditions } => {
                Meaning::Recurrence { first, next, previous, side_conditions }
            }
            Body::Opaque | Body::Recursion { .. } | Body::Sealed { .. } => Meaning::Opaque,
        };
        Self { name, parameters, body, meaning, is_twin: false }
    }

    fn identity(&self) -> (&Name, &[Variable], &Body, bool) {
        (&self.name, &self.parameters, &self.body, self.is_twin)
    }

    /// The expressions that it is made of.
    pub fn bodies(&self) -> Vec<&Expr> {
        match &self.body {
            Body::Abbreviation(body) | Body::Sealed { body, .. } => vec![body],
            Body::Recurrence { first, next, .. } => vec![first, next],
            Body::Recursion { firsts, next, given, .. } => firsts.iter().chain([next]).chain(given).collect(),
            Body::Opaque => vec![],
        }
    }

    /// For a recurrence, its first values and its next one, in its parameters and in calls of itself.
    pub fn clauses(self: &Arc<Self>) -> Result<(&[Expr], Expr), Fault> {
        let call = |arguments| Expr::new(Op::Call(self.clone()), arguments);
        match &self.body {
            Body::Recurrence { first, next, previous, .. } => {
                let before = call(self.parameters.iter().map(Expr::variable).collect())?;
                Ok((std::slice::from_ref(first), next.substitute(std::slice::from_ref(previous), &[before])?))
            }
            Body::Recursion { firsts, next, .. } => Ok((firsts, next.recurring(&call)?)),
            _ => Err(Fault::WrongShape("a term that has a definition")),
        }
    }

    /// Short for this definition, under its name with [`crate::LIBRARY`] before it.
    pub fn qualified(self: &Arc<Self>) -> Result<Arc<Self>, Fault> {
        let call =
            Expr::new(Op::Call(self.clone()), Vec::from_iter(self.parameters.iter().map(Expr::variable)))?;
        let name = format!("{}{}", crate::LIBRARY, self.name).into();
        Ok(Arc::new(Self::new(name, self.parameters.clone(), Body::Abbreviation(call))))
    }
}

/// A [`Body`] in the three cases of format 2, for programs that match on all of them. The kernel never reads it.
#[derive(Debug, PartialEq, Eq, Hash)]
pub enum Meaning {
    Abbreviation(Expr),
    Recurrence {
        first: Expr,
        next: Expr,
        previous: Variable,
        side_conditions: Expr,
    },
    /// Any other body.
    Opaque,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Body {
    /// Short for this expression in the parameters.
    Abbreviation(Expr),
    /// `first` where the last parameter is 0, and `next`, in terms of `previous`, where it is one more.
    Recurrence { first: Expr, next: Expr, previous: Variable, side_conditions: Expr },
    /// A real function about which only assumptions say anything.
    Opaque,
    /// Any other recurrence: `firsts` at the indices from 0, and `next` where the last parameter is as many more.
    /// In `next`, [`Op::Recur`] is the function itself. See [`Definition::clauses`].
    #[non_exhaustive]
    Recursion { firsts: Vec<Expr>, next: Expr, given: Vec<Expr>, side_conditions: Expr },
    /// An unknown with no obligation, like an opaque one, which is `body` wherever that is defined.
    #[non_exhaustive]
    Sealed { body: Expr, side_conditions: Expr },
}

/// A list of integers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table(pub Arc<[Integer]>);

/// Hashes the length alone, since a long table is hashed at every step that mentions it.
impl Hash for Table {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_usize(self.0.len());
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Op {
    Add,
    Neg,
    Mul,
    Div,
    Power(u32),
    Sqrt,
    /// A sequence or function, and its argument.
    Apply,
    /// The first index, the last index, and a sequence.
    Sum,
    Product,
    /// A function, and a point.
    Derivative,
    /// A recurrence or an opaque function, on its arguments.
    Call(Arc<Definition>),
    /// An abbreviation: what it stands for, then its arguments, which are kept for display alone.
    Named(Arc<Definition>),
    Compare(Relation),
    And,
    Or,
    Implies,
    Forall,
    Exists,
    Exp,
    Ln,
    Pi,
    /// A base, and an exponent that is any term.
    Raise,
    /// The entry at an index, counting from 0. Only `evaluate` knows of it.
    Table(Table),
    /// In a recurrence's definition, the function itself on these arguments.
    Recur,
    /// The least upper bound of the numbers that have a property. Over the integers, its sort is integer.
    Supremum,
}

#[derive(Clone, Debug)]
pub enum Node {
    /// Non-negative digits, and how many of them follow the decimal point.
    Number(Integer, u32),
    Free(Variable),
    Bound(usize, Sort),
    Lambda(Variable, Expr),
    Op(Op, Vec<Expr>),
}
