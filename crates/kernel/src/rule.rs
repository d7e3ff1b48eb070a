//! The proof rules, each under its sequent. `Γ ⊢ G` says that the goal `G` follows from the facts `Γ`, and
//! `⊥` is a contradiction. What stands below a line holds if all that stands above it does.

use crate::{Axiom, Expr, Name, Variable};

/// Steps, of which the last, and only the last, meets the goal.
pub type Proof = Vec<Step>;

#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    /// Where the certificate has it, for messages.
    pub line: usize,
    /// The name of the fact that it adds, if it adds one.
    pub label: Name,
    pub rule: Rule,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Rule {
    /// ```text
    ///   Γ ⊢ P(x)
    /// ────────────  x is not in scope, and has y's sort
    /// Γ ⊢ ∀y. P(y)
    /// ```
    Fix(Variable),
    /// ```text
    ///  Γ, A ⊢ B
    /// ─────────
    /// Γ ⊢ A → B
    /// ```
    Assume,
    /// ```text
    /// Γ, ¬A ⊢ ⊥
    /// ─────────  A is a comparison
    ///   Γ ⊢ A
    /// ```
    Deny,
    /// ```text
    ///   Γ ⊢ P(t)
    /// ────────────  t is in scope, and has y's sort
    /// Γ ⊢ ∃y. P(y)
    /// ```
    Witness(Expr),
    /// ```text
    ///      Γ ⊢ Aᵢ
    /// ───────────────
    /// Γ ⊢ A₀ ∨ … ∨ Aₙ
    /// ```
    Choose(usize),
    /// ```text
    /// Γ ⊢ A    Γ, A ⊢ G
    /// ─────────────────  A is in scope
    ///       Γ ⊢ G
    /// ```
    Have(Expr, Proof),
    /// ```text
    /// Γ, A ⊢ G
    /// ────────  A is the formula of a `Theorem`
    ///  Γ ⊢ G
    /// ```
    Use(String),
    /// ```text
    /// Γ, A ⊢ G
    /// ────────  A is the axiom at arguments in scope
    ///  Γ ⊢ G
    /// ```
    Axiom(Axiom, Vec<Expr>),
    /// ```text
    /// Γ, P(t) ⊢ G
    /// ───────────  ∀y. P(y) is in Γ, and t is in scope; again for each further term
    ///    Γ ⊢ G
    /// ```
    Instance(Name, Vec<Expr>),
    /// ```text
    /// Γ ⊢ A    Γ, B ⊢ G
    /// ─────────────────  A → B is in Γ
    ///       Γ ⊢ G
    /// ```
    Detach(Name, Proof),
    /// ```text
    /// Γ, Aᵢ ⊢ G
    /// ─────────  A₀ ∧ … ∧ Aₙ is in Γ
    ///   Γ ⊢ G
    /// ```
    Part(Name, usize),
    /// ```text
    /// Γ, P(x) ⊢ G
    /// ───────────  ∃y. P(y) is in Γ; x is not in scope, and has y's sort
    ///    Γ ⊢ G
    /// ```
    Obtain(Name, Variable),
    /// ```text
    /// Γ, E has the sign s ⊢ G
    /// ───────────────────────  `sign.rs` gives E that sign; a label in E is its sides' difference
    ///          Γ ⊢ G
    /// ```
    Combine(Expr),
    /// ```text
    /// ─────  G is in Γ
    /// Γ ⊢ G
    /// ```
    Exact(Name),
    /// ```text
    /// ─────  E has a sign as in `Combine`, and expands to a constant that lacks it
    /// Γ ⊢ G
    /// ```
    Absurd(Expr),
    /// ```text
    /// Γ ⊢ A₀  …  Γ ⊢ Aₙ
    /// ─────────────────
    ///  Γ ⊢ A₀ ∧ … ∧ Aₙ
    /// ```
    Parts(Vec<Proof>),
    /// ```text
    /// Γ, A₀ ⊢ G  …  Γ, Aₙ ⊢ G
    /// ───────────────────────  A₀ ∨ … ∨ Aₙ is in Γ
    ///          Γ ⊢ G
    /// ```
    Cases(Name, Vec<Proof>),
    /// ```text
    /// ─────  G has no variables, and holds in intervals with this many bits after the point
    /// Γ ⊢ G
    /// ```
    /// A real range may be cut in half `halvings` times over.
    Evaluate { bits: u32, halvings: u32 },
}
