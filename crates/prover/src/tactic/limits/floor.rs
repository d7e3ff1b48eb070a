//! Floors and ceilings, as integers between bounds.

use super::super::state::State;
use super::super::table::{Outcome, Task};
use super::super::unfold::hole;
use super::super::{Stuck, Tactic};
use super::shape::{call, is_call};
use crate::refute::Effort;
use crate::terms::{bounds, fill, is_closed, parts, replace, subterms};
use crate::{Algebra, Rational, print};
use oneprice_kernel::{Atoms, Axiom, Expr, Node, Op, Relation, Sort};

/// The most values of a floor, given those of its variables, that are tried one by one.
const MOST_CARRIES: i64 = 8;

/// A floor or ceiling of a constant that stands in an end of a sum or in a call, with the integer that it is.
fn rounded_constant(term: &Expr, is_inside: bool) -> Option<(Expr, Expr)> {
    if let Some((_, body)) = print::open(term) {
        return rounded_constant(&body, is_inside);
    }
    let Node::Op(op, _) = term.node() else { return None };
    let is_rounding = matches!(op, Op::Call(own) | Op::Named(own)
        if print::is_builtin(own, "floor") || print::is_builtin(own, "ceil"));
    if is_rounding && is_inside && is_closed(term) {
        let [low, high] = bounds(term, 128)?;
        return (low == high).then(|| (term.clone(), low.expr()));
    }
    let is_inside =
        is_inside || (!is_rounding && matches!(op, Op::Sum | Op::Product | Op::Call(_) | Op::Named(_)));
    print::children(term).iter().find_map(|part| rounded_constant(part, is_inside))
}

impl Tactic<'_> {
    /// Puts in the value of such a constant, since its bounds alone do not tell how many terms a sum has.
    pub(in super::super) fn by_rounding_constants(&mut self, state: &mut State, task: &Task) -> Outcome {
        let Some((op @ Op::Compare(relation), [left, right])) = task.goal.operation() else {
            return Ok(None);
        };
        let is_open = *relation != Relation::Unequal && !self.has_hints && self.fallback.is_none();
        let Some((old, new)) = is_open.then(|| rounded_constant(task.goal, false)).flatten() else {
            return Ok(None);
        };
        let (mut state, difference) = (state.inner(), left.minus(right)?);
        let hole = hole(&difference, &old, &new);
        let context = replace(&difference, &old, &Expr::variable(&hole))?.bind(&hole)?;
        let valued = Expr::new(op.clone(), [replace(left, &old, &new)?, replace(right, &old, &new)?])?;
        if !self.attempt(&mut state, &valued, Effort::Full)
            || self.rewrite(&mut state, &context, &old, &new).is_err()
        {
            return Ok(None);
        }
        Ok(self.prove(state, task.goal.clone(), None, Effort::Linear).ok())
    }

    /// Learns the bounds of each floor. If they do not prove the goal linearly, it is split by how much the
    /// fractional parts of the variables carry into each floor.
    pub(in super::super) fn by_floors(&mut self, state: &mut State, task: &Task) -> Outcome {
        let formulas = state.facts.iter().map(|fact| &fact.1).chain([task.goal]);
        let mut floors = subterms(formulas, |op, _| is_call(op, "floor"));
        floors.retain(|own| !state.valued.contains(own));
        if floors.is_empty() || self.is_in_limits || self.citable("floor-bounds").is_none() {
            return Ok(None);
        }
        floors.iter().try_for_each(|floor| self.bound_floor(state, floor))?;
        if let Some(proof) = self.by_linear_arithmetic(state, task)? {
            return Ok(Some(proof));
        }
        let (mut split, mut cuts) = (state.inner(), Vec::new());
        if let Some((Op::Compare(Relation::Equal), [left, right])) = task.goal.operation() {
            cuts.extend([left.compare(Relation::Less, right)?, left.compare(Relation::Greater, right)?]);
        }
        for floor in &floors {
            cuts.extend(self.carries(&mut split, floor).unwrap_or_default());
        }
        let proof = self.within_share(0.5, |this| this.by_cuts(split, task.goal, &cuts)).ok();
        Ok(proof
            .or_else(|| self.within_share(0.3, |this| this.by_undoing(state.inner(), task.goal, &floors))))
    }

    fn bound_floor(&mut self, state: &mut State, floor: &Expr) -> Result<(), Stuck> {
        state.valued.push(floor.clone());
        let x = &parts(floor)[0];
        self.lemma(state, "floor-bounds", &[x])?;
        self.learn_if_whole(state, floor);
        // Between integers, a strict bound holds with 1 to spare.
        let mut atoms = Atoms::default();
        let value = atoms.polynomial(x)?;
        let scale = Rational::from(value.denominator().clone());
        let whole = match x.operation() {
            Some((Op::Div, [above, below])) if above.sort() == Sort::Int && below.sort() == Sort::Int => {
                [above.clone(), below.clone()]
            }
            _ => [atoms.write(&(&value * &scale.polynomial()))?, scale.expr()],
        };
        if whole[0].sort() == Sort::Int {
            let effort = if is_closed(&whole[1]) { Effort::Linear } else { Effort::Algebraic };
            for bound in ["b*c <= a", "a < b*c + b"] {
                self.attempt(state, &fill(bound, &[&whole[0], &whole[1], floor])?, effort);
            }
        }
        Ok(())
    }

    /// For the floor of a sum of whole multiples of unknowns: comparisons that tell apart its few possible
    /// distances from the same sum of their floors.
    fn carries(&mut self, state: &mut State, floor: &Expr) -> Option<Vec<Expr>> {
        let mut atoms = Atoms::default();
        let value = atoms.polynomial(&parts(floor)[0]).ok()?;
        let (mut base, mut range) = (vec![], [Rational::from(0), Rational::from(0)]);
        for (monomial, coefficient) in value.terms() {
            let factor = Rational::new(coefficient, value.denominator());
            if monomial.is_empty() {
                range = range.map(|end| &end + &factor);
                continue;
            }
            // A fractional multiple is an unknown of its own.
            let (unit, times) =
                (Rational::new(&1.into(), factor.denominator()), Rational::from(factor.numerator().clone()));
            let unknown =
                atoms.write(&(&crate::algebra::monomial(monomial.clone()) * &unit.polynomial())).ok()?;
            let whole = if unknown.sort() == Sort::Int { unknown.clone() } else { call("floor", &unknown)? };
            if whole != unknown {
                let end = &mut range[usize::from(times.signum() > 0)];
                *end = &*end + &times;
                if !state.valued.contains(&whole) {
                    self.bound_floor(state, &whole).ok()?;
                }
            }
            base.push(times.expr().times(&whole).ok()?);
        }
        let carry = floor.minus(&Expr::new(Op::Add, base).ok()?).ok()?;
        let [low, high] = range.map(|end| Rational::from(end.floor()).to_f64() as i64);
        (high - low <= MOST_CARRIES && !atoms.polynomial(&carry).ok()?.is_zero()).then_some(())?;
        (low - 1..=high)
            .map(|value| carry.compare(Relation::AtMost, &Rational::from(value).expr()).ok())
            .collect()
    }

    fn by_cuts(
        &mut self,
        mut state: State,
        goal: &Expr,
        cuts: &[Expr],
    ) -> Result<oneprice_kernel::Proof, Stuck> {
        self.refuter.in_time().ok_or_else(|| self.no_proof(goal))?;
        if let Ok(proof) = self.prove(state.inner(), goal.clone(), None, Effort::Linear) {
            return Ok(state.then(proof));
        }
        let (cut, rest) = cuts.split_first().ok_or_else(|| self.no_proof(goal))?;
        let either = self.axiom(&mut state, Axiom::Either, vec![cut.clone()])?;
        self.by_cases(state, &either, |this, _, state| this.by_cuts(state, goal, rest))
    }
}
