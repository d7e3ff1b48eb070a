//! Everything that a reviewer must trust: the claim language, exact polynomials and the proof rules.
//!
//! Only [`check`] makes a [`Theorem`], and only [`check_roots`] makes [`CountedRoots`]. The crate has no
//! floats, no I/O and no knowledge of pricing. `docs/soundness.md` says why each rule is sound.

mod axiom;
mod builtin;
mod calculus;
mod claim;
mod defined;
mod document;
mod error;
mod evaluate;
mod expr;
mod formula;
mod integer;
pub mod limits;
pub mod meter;
mod normal;
mod parser;
mod polynomial;
mod proof;
mod prose;
mod recurrence;
mod roots;
mod rule;
mod scanner;
mod sign;
mod sort;
mod supremum;
mod syntax;
mod theorem;

pub use axiom::Axiom;
pub use builtin::builtins;
pub use calculus::differentiate;
pub use claim::{Claim, Obligation, Verdict};
pub use defined::side_conditions;
pub use document::{Document, FORMAT};
pub use error::{Fault, Rejection, SyntaxError};
pub use evaluate::{enclose, evaluate};
pub use expr::Expr;
pub use integer::Integer;
pub use normal::Atoms;
pub use parser::{Definitions, Parser};
pub use polynomial::{Monomial, Polynomial};
pub use prose::{Heading, Prose, Role};
pub use roots::{CountedRoots, Enclosure, Factor, Fraction, check_roots};
pub use rule::{Proof, Rule, Step};
pub use scanner::{LIBRARY, Scanner};
pub use sign::Sign;
pub use sort::{FullSort, Name, Sort, Variable};
pub use syntax::{Body, Definition, Meaning, Node, Op, Relation, Table};
pub use theorem::{Theorem, check, check_while};
