//! The lemmas of the library that tactics cite by name. What a lemma says is read from the lemma.

use super::state::State;
use super::{Stuck, Tactic};
use crate::refute::Effort;
use crate::terms::parts;
use oneprice_kernel::{Claim, Expr, LIBRARY};

impl<'a> Tactic<'a> {
    /// The library's claim `id`, with its full id, unless citing it here could make a cycle.
    pub(super) fn citable(&self, id: &str) -> Option<(String, &'a Claim)> {
        let id = format!("{LIBRARY}{id}");
        let index = *self.library.ids.get(&id).filter(|index| **index < self.horizon)?;
        Some((id, &self.library.claims[index]))
    }

    /// Learns a lemma at `values`, where its hypotheses follow linearly, and gives its conclusion.
    pub(super) fn lemma(&mut self, state: &mut State, id: &str, values: &[&Expr]) -> Result<Expr, Stuck> {
        let (id, claim) = self.need(self.citable(id))?;
        self.cite(state, &id, claim, values.iter().map(|value| (*value).clone()).collect(), Effort::Linear)
    }

    /// Learns a lemma that is an equation, and gives its right side.
    pub(super) fn rewritten_by(
        &mut self,
        state: &mut State,
        id: &str,
        values: &[&Expr],
    ) -> Result<Expr, Stuck> {
        let equation = self.lemma(state, id, values)?;
        self.need(parts(&equation).get(1).cloned())
    }
}
