//! The symbols of typed input. Plain text, Unicode and LaTeX all come to the same ones.

use super::words;
use oneprice_kernel::{Relation, SyntaxError};
use std::ops::Range;

pub(super) type Read<T> = Result<T, SyntaxError>;

pub(super) fn refusal<T>(offset: usize, message: impl Into<String>) -> Read<T> {
    Err(SyntaxError { offset, message: message.into() })
}

/// The message for text that has two meanings, with a spelling for each.
pub(super) fn two_readings(first: &str, second: &str) -> String {
    format!("this could be `{first}` or `{second}`: write the one that you mean")
}

/// What stands between a token and the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Space {
    None,
    Plain,
    /// `\;` and the like, or several blanks.
    Deliberate,
    /// `\quad`, a new line or the end of a formula. No product reaches across it.
    Wide,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bracket {
    Round,
    Square,
    /// `{ }`, which LaTeX does not print.
    Group,
    /// `\{ \}`.
    Curly,
    /// Bars that show which of them opens, such as `\left|` and `\lvert`.
    Bars,
    Floor,
    Ceil,
}

/// What a variable ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Real,
    Integer,
    Sequence,
    Function,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Word {
    And,
    Or,
    Not,
    Implies,
    Iff,
    In,
    NotIn,
    For,
    ForAll,
    ForSome,
    Exists,
    /// `all` or `every` with no `for`.
    All,
    If,
    Where,
    SuchThat,
    Let,
    Then,
    /// `is`, `an`, `number` and other words that say nothing beside a kind.
    Filler,
    Kind(Kind),
    Natural,
    /// `positive` and the like, as a relation to zero.
    Sign(Relation),
}

/// A name with its marks, as in `\bar\lambda_i^*`.
#[derive(Clone, Debug, Default, Eq)]
pub(super) struct Name {
    pub stem: String,
    /// The stem as it was typed, which tells `\epsilon` from `\varepsilon`.
    pub written: String,
    pub accents: Vec<&'static str>,
    /// The subscript, without its spaces and fonts.
    pub label: Option<String>,
    /// Where the subscript stands in the text.
    pub subscript: Range<usize>,
    /// The subscript in lowered characters, as in `x₁`, if the name is to keep them.
    pub lowered: Option<String>,
    pub is_starred: bool,
    /// Whether it was set as text, and so is no product of its letters.
    pub is_upright: bool,
}

/// Where and how a name was typed does not count.
impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

impl Name {
    pub fn plain(stem: &str) -> Self {
        Self { stem: stem.into(), written: stem.into(), ..Self::default() }
    }

    /// The name in the claim language.
    pub fn id(&self) -> String {
        match &self.lowered {
            Some(lowered) if self.accents.is_empty() && !self.is_starred => format!("{}{lowered}", self.stem),
            _ => self.underscored(),
        }
    }

    /// The name with an underscore before each mark, which `x₁` and `x_1` share.
    pub fn underscored(&self) -> String {
        let label = self.label.as_ref().map(|label| label.replace(',', "_"));
        let marks = self.accents.iter().copied().chain(label.as_deref());
        let parts = [self.stem.as_str()].into_iter().chain(marks).chain(self.is_starred.then_some("star"));
        parts.collect::<Vec<_>>().join("_")
    }

    pub fn without_subscript(&self) -> Self {
        Self { label: None, lowered: None, subscript: 0..0, ..self.clone() }
    }

    /// Whether it is `stem` with no marks.
    pub fn is(&self, stem: &str) -> bool {
        self.stem == stem && self.accents.is_empty() && self.label.is_none() && !self.is_starred
    }

    /// Whether it could be a word or an operator, and not one symbol.
    pub fn is_word(&self) -> bool {
        let letters = self.stem.chars().filter(|c| c.is_alphabetic()).count();
        (letters > 1 && !words::is_greek(&self.stem)) || self.is("Delta") || self.is("Δ")
    }

    /// Whether it is one of the letters that count by custom.
    pub fn is_counter(&self) -> bool {
        ["i", "j", "k", "l", "m", "n", "N", "t", "ell"].contains(&self.stem.as_str())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Symbol {
    Number(String),
    /// `½` and the like.
    Fraction(String, String),
    Name(Name),
    /// `\mathrm{e}`, which is never a variable.
    Euler,
    Infinity,
    /// One that may stand with no brackets, under its name in the claim language; or `log`.
    Function(&'static str),
    /// `\sum`, `\prod`, `\lim`, `\sup` or `\inf`, under its name in the claim language.
    Operator(&'static str),
    /// `\frac{d}{dx}`, with a variable for each differentiation.
    Derivative(Vec<Name>),
    Partial,
    /// `|_`, before the point at which a derivative is taken.
    At,
    Frac,
    Binom,
    Sqrt,
    /// `√`, `∛` or `∜`, with its degree.
    Radical(u8),
    Over,
    Choose,
    Word(Word),
    Relation(Relation),
    Plus,
    Minus,
    Times,
    Slash,
    Caret,
    Underscore,
    Bang,
    Percent,
    Prime,
    Comma,
    Period,
    Colon,
    /// `..`
    Range,
    /// `...`
    Dots,
    Arrow,
    Union,
    Intersection,
    Without,
    Open(Bracket),
    Close(Bracket),
    /// `|`, which may open or close.
    Bar,
    End,
}

impl Symbol {
    pub fn name(&self) -> Option<&Name> {
        if let Self::Name(name) = self { Some(name) } else { None }
    }

    /// Bars are left out, since they may end a factor too.
    pub fn starts_factor(&self) -> bool {
        use Symbol::*;
        matches!(self, Number(_) | Fraction(..) | Name(_) | Euler | Function(_) | Operator(_) | Derivative(_))
            || matches!(self, Frac | Binom | Sqrt | Radical(_) | Open(_))
    }

    pub fn ends_factor(&self) -> bool {
        use Symbol::*;
        matches!(self, Number(_) | Fraction(..) | Name(_) | Euler | Close(_) | Bang | Percent)
    }

    /// Whether it opens a bracket that could hold a function's arguments.
    pub fn opens_arguments(&self) -> bool {
        matches!(self, Self::Open(Bracket::Round | Bracket::Square | Bracket::Curly))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub symbol: Symbol,
    pub at: usize,
    pub end: usize,
    pub space: Space,
}
