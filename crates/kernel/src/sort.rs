//! Sorts, and the variables that have them.

use crate::Expr;
use std::{fmt, sync::Arc};

pub type Name = Arc<str>;

/// Starts the name of a sequence or function of two arguments. No text can spell it.
/// Released programs build a [`Variable`] whole and match on every [`Sort`], so neither has room for the count.
const OF_TWO: &str = "2:";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Int,
    Real,
    /// From integers to reals.
    Sequence,
    /// From reals to reals.
    Function,
    Formula,
    /// A formula with one variable bound, as a quantifier takes it.
    Property,
}

impl fmt::Display for Sort {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = ["an integer", "a real number", "a sequence", "a function", "a formula", "a property"];
        formatter.write_str(names[*self as usize])
    }
}

/// A sort that also counts the arguments of a sequence or a function. The kernel checks by this one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FullSort {
    Plain(Sort),
    /// From two integers to reals, which it takes one at a time.
    Sequence2,
    /// From two reals to reals, likewise.
    Function2,
}

impl From<Sort> for FullSort {
    fn from(sort: Sort) -> Self {
        Self::Plain(sort)
    }
}

impl FullSort {
    pub fn sort(self) -> Sort {
        match self {
            Self::Plain(sort) => sort,
            Self::Sequence2 => Sort::Sequence,
            Self::Function2 => Sort::Function,
        }
    }

    /// For a sequence or a function, the sorts of its first argument and of its value there.
    pub fn signature(self) -> Option<(Sort, Self)> {
        match self {
            Self::Plain(Sort::Sequence) => Some((Sort::Int, Sort::Real.into())),
            Self::Plain(Sort::Function) => Some((Sort::Real, Sort::Real.into())),
            Self::Sequence2 => Some((Sort::Int, Sort::Sequence.into())),
            Self::Function2 => Some((Sort::Real, Sort::Function.into())),
            Self::Plain(_) => None,
        }
    }
}

impl fmt::Display for FullSort {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Plain(sort) => sort.fmt(formatter),
            Self::Sequence2 => formatter.write_str("a sequence of two indices"),
            Self::Function2 => formatter.write_str("a function of two arguments"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    /// Its [`Self::spelling`], after a mark if it takes two arguments.
    pub name: Name,
    pub sort: Sort,
}

impl Variable {
    pub fn new(spelling: &str, sort: FullSort) -> Self {
        let mark = if matches!(sort, FullSort::Plain(_)) { "" } else { OF_TWO };
        Self { name: [mark, spelling.trim_start_matches(OF_TWO)].concat().into(), sort: sort.sort() }
    }

    /// Its name as a claim writes it.
    pub fn spelling(&self) -> &str {
        self.name.trim_start_matches(OF_TWO)
    }

    pub fn full_sort(&self) -> FullSort {
        match self.sort {
            Sort::Sequence if self.name.starts_with(OF_TWO) => FullSort::Sequence2,
            Sort::Function if self.name.starts_with(OF_TWO) => FullSort::Function2,
            sort => sort.into(),
        }
    }

    /// A fresh variable: none of `others` mentions it, and its name cannot be typed.
    pub(crate) fn stand_in(sort: Sort, others: &[&Expr]) -> Self {
        let mut variable = Self { name: "%".into(), sort };
        while others.iter().any(|other| other.mentions(&variable)) {
            variable.name = format!("{}%", variable.name).into();
        }
        variable
    }

    pub(crate) fn is_stand_in(&self) -> bool {
        self.spelling().starts_with('%')
    }
}
