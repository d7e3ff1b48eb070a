//! The syntax tree of typed input.

use super::token::{Kind, Name};
use oneprice_kernel::Relation;
use std::collections::BTreeSet;

#[derive(Clone, Debug)]
pub(super) struct Tree {
    /// Its offset in what was typed.
    pub at: usize,
    pub head: Head,
    pub parts: Vec<Tree>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Head {
    Number(String),
    Name(Name),
    Euler,
    Infinity,
    Add,
    Neg,
    /// For each factor, whether it divides.
    Product(Vec<bool>),
    Power,
    /// A function of the claim language or of the library.
    Call(String),
    /// A variable that is a sequence or a function.
    Apply(Name),
    /// `table(index: entries)`.
    Table,
    Lambda(Name),
    /// A sum, product, supremum or infimum: its two ends, and a lambda. The flag says that it is over integers.
    Ranged(&'static str, bool),
    /// A supremum or infimum with the same parts, until `binders` settles its variable's kind.
    Extreme(Extreme),
    /// An end of a sum or product that is given by a comparison, until `thresholds` makes an integer of it.
    Threshold(Threshold),
    /// `\lim` on a lambda, until `binders` settles that its variable is an integer.
    Limit,
    /// `supremum(y: P)`, on a lambda. The flag says that it is over integers.
    Supremum(bool),
    Tuple,
    /// A chain, with a relation between each two parts.
    Compare(Vec<Relation>),
    And,
    /// Conditions between commas. At the top they stay apart, and elsewhere they are joined by `and`.
    List,
    Or,
    Implies,
    /// Says what a variable ranges over. With no kind, it stands in `a..b`, which is clear only of an integer.
    Declare(Name, Option<Kind>),
    /// Its parts are a list of conditions, and what is claimed under them. `A if B` is one with no names.
    Quantified(Quantifier),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Quantifier {
    pub is_universal: bool,
    /// Whether it is written as the claim language has it, so that it stays a part of the conclusion.
    pub is_formal: bool,
    pub names: Vec<Name>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Extreme {
    /// `sup` or `inf`.
    pub operator: &'static str,
    /// If its range says.
    pub kind: Option<Kind>,
    /// Whether the range leaves out its lower end, and its upper.
    pub is_open: [bool; 2],
    /// Whether it is written as the claim language has it.
    pub is_formal: bool,
    /// Whether it is written as a maximum or a minimum.
    pub must_be_attained: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Threshold {
    pub is_low: bool,
    pub is_strict: bool,
}

/// The relation that holds just where `relation` fails.
pub(super) fn opposite(relation: Relation) -> Relation {
    match relation {
        Relation::Less => Relation::AtLeast,
        Relation::AtMost => Relation::Greater,
        Relation::Equal => Relation::Unequal,
        Relation::Unequal => Relation::Equal,
        Relation::AtLeast => Relation::Less,
        Relation::Greater => Relation::AtMost,
    }
}

impl Tree {
    pub fn new(at: usize, head: Head, parts: impl Into<Vec<Self>>) -> Self {
        Self { at, head, parts: parts.into() }
    }

    /// `head` on several parts, or the part itself if there is just one.
    pub fn joined(at: usize, head: Head, mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 { parts.remove(0) } else { Self::new(at, head, parts) }
    }

    pub fn number(at: usize, digits: impl ToString) -> Self {
        Self::new(at, Head::Number(digits.to_string()), [])
    }

    pub fn variable(at: usize, name: &Name) -> Self {
        Self::new(at, Head::Name(name.clone()), [])
    }

    pub fn call(at: usize, function: &str, arguments: impl Into<Vec<Self>>) -> Self {
        Self::new(at, Head::Call(function.into()), arguments)
    }

    pub fn over(self, divisor: Self) -> Self {
        Self::new(self.at, Head::Product(vec![false, true]), [self, divisor])
    }

    pub fn raised(self, exponent: Self) -> Self {
        Self::new(self.at, Head::Power, [self, exponent])
    }

    pub fn negative(self) -> Self {
        Self::new(self.at, Head::Neg, [self])
    }

    pub fn compared(self, relation: Relation, other: Self) -> Self {
        Self::new(self.at, Head::Compare(vec![relation]), [self, other])
    }

    pub fn lambda(self, name: &Name) -> Self {
        Self::new(self.at, Head::Lambda(name.clone()), [self])
    }

    pub fn quantified(self, quantifier: Quantifier, conditions: Vec<Self>) -> Self {
        Self::new(self.at, Head::Quantified(quantifier), [Self::new(self.at, Head::List, conditions), self])
    }

    /// This, under hypotheses.
    pub fn provided(self, conditions: Vec<Self>) -> Self {
        self.quantified(Quantifier { is_universal: true, is_formal: false, names: vec![] }, conditions)
    }

    pub fn name(&self) -> Option<&Name> {
        if let Head::Name(name) = &self.head { Some(name) } else { None }
    }

    /// The digits of a number that has no point and no sign.
    pub fn whole(&self) -> Option<&str> {
        match &self.head {
            Head::Number(digits) if digits.bytes().all(|c| c.is_ascii_digit()) => Some(digits),
            _ => None,
        }
    }

    /// Whether it is ∞ or -∞.
    pub fn is_infinite(&self) -> bool {
        (if self.head == Head::Neg { &self.parts[0] } else { self }).head == Head::Infinity
    }

    /// This integer plus 1, or less 1.
    pub fn next_integer(self, is_above: bool) -> Self {
        let one = Self::number(self.at, 1);
        if is_above && self.whole() == Some("0") {
            return one;
        }
        Self::new(self.at, Head::Add, [self, if is_above { one } else { one.negative() }])
    }

    /// A name that stands nowhere in it, if possible one of `wanted`.
    pub fn unused_name(&self, wanted: &[&str]) -> Name {
        let mut used = self.free();
        self.walk(&mut |_, bound| used.extend(bound.last().cloned()));
        let mut id = wanted.iter().find(|id| !used.contains(**id)).unwrap_or(&wanted[0]).to_string();
        while used.contains(&id) {
            id += "_";
        }
        Name::plain(&id)
    }

    pub fn is_formula(&self) -> bool {
        use Head::*;
        matches!(self.head, Compare(_) | And | List | Or | Implies | Declare(..) | Quantified(_))
    }

    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.parts.iter().any(|part| part.any(test))
    }

    pub fn size(&self) -> usize {
        1 + self.parts.iter().map(Self::size).sum::<usize>()
    }

    /// Calls `visit` on each part, with the names that are bound there.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self, &[String])) {
        self.walk_under(&mut Vec::new(), visit);
    }

    fn walk_under<'a>(&'a self, bound: &mut Vec<String>, visit: &mut impl FnMut(&'a Self, &[String])) {
        visit(self, bound);
        let outside = bound.len();
        match &self.head {
            Head::Lambda(name) => bound.push(name.id()),
            Head::Quantified(quantifier) => bound.extend(quantifier.names.iter().map(Name::id)),
            _ => {}
        }
        self.parts.iter().for_each(|part| part.walk_under(bound, visit));
        bound.truncate(outside);
    }

    /// The names that are free in it, the constants `e` and `pi` among them.
    pub fn free(&self) -> BTreeSet<String> {
        let mut free = BTreeSet::new();
        self.walk(&mut |part, bound| {
            if let Head::Name(name) | Head::Apply(name) | Head::Declare(name, _) = &part.head {
                free.extend(Some(name.id()).filter(|id| !bound.contains(id)));
            }
        });
        free
    }

    pub fn mentions(&self, name: &Name) -> bool {
        self.free().contains(&name.id())
    }

    /// The conditions of a list, with those of the lists in it.
    pub fn conditions(self) -> Vec<Self> {
        if self.head == Head::List {
            self.parts.into_iter().flat_map(Self::conditions).collect()
        } else {
            vec![self]
        }
    }

    /// The formula that holds just where this one fails. A declaration has none.
    pub fn negation(self) -> Option<Self> {
        let Self { at, head, mut parts } = self;
        let each = |parts: Vec<Self>| parts.into_iter().map(Self::negation).collect::<Option<Vec<_>>>();
        Some(match head {
            Head::Compare(relations) => {
                let link = |(sides, relation): (&[Self], Relation)| {
                    sides[0].clone().compared(opposite(relation), sides[1].clone())
                };
                Self::joined(at, Head::Or, parts.windows(2).zip(relations).map(link).collect())
            }
            Head::And | Head::List if !parts.is_empty() => Self::joined(at, Head::Or, each(parts)?),
            Head::Or => Self::new(at, Head::And, each(parts)?),
            Head::Implies | Head::Quantified(_) => {
                let denied = parts.pop()?.negation()?;
                parts.push(denied);
                let head = match head {
                    Head::Quantified(own) => Head::Quantified(Quantifier {
                        is_universal: !own.is_universal,
                        is_formal: true,
                        ..own
                    }),
                    _ => Head::And,
                };
                Self::new(at, head, parts)
            }
            _ => return None,
        })
    }
}
