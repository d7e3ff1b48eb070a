//! Floors that linear bounds do not settle: of a term that is whole already, of a quotient and of a root.

use super::super::super::Tactic;
use super::super::super::state::State;
use super::super::shape::{call, is_call, minus};
use super::terms::Kink;
use crate::Algebra;
use crate::refute::Effort;
use crate::terms::{fill, is_closed, parts};
use oneprice_kernel::{Expr, Op, Proof, Relation, Sort};

/// For `c`, the floor of a quotient by an unknown integer or of a root: that term, its numerator or
/// radicand, and two integers that this lies between.
fn undone(c: &Expr) -> Option<[Expr; 4]> {
    let (x, is_negated) = match parts(c)[0].operation()? {
        (Op::Neg, [x]) => (x, true),
        _ => (&parts(c)[0], false),
    };
    let (a, b, forms) = match x.operation()? {
        (Op::Div, [a, b]) if b.sort() == Sort::Int && !is_closed(b) => {
            (if is_negated { minus(a)? } else { a.clone() }, b, ["a*b", "a*b + b"])
        }
        (Op::Sqrt, [a]) if !is_negated && Kink::of(x).is_none() => (a.clone(), c, ["a*b", "(a + 1)*(b + 1)"]),
        _ => return None,
    };
    Some([x.clone(), a, fill(forms[0], &[c, b]).ok()?, fill(forms[1], &[c, b]).ok()?])
}

impl Tactic<'_> {
    /// A term whose sort is integer. The state learns what shows it equal to `x`.
    fn as_integer(&mut self, state: &mut State, x: &Expr) -> Option<Expr> {
        if x.sort() == Sort::Int {
            return Some(x.clone());
        }
        if let Some(Kink { switch, values: [a, b] }) = Kink::of(x) {
            let [m, k] = [self.as_integer(state, &a)?, self.as_integer(state, &b)?];
            // It is their mean, and a multiple of the absolute value.
            let mut weights = ["0.5", "-0.5", "1"].into_iter().filter_map(|own| fill(own, &[]).ok());
            let found =
                weights.find_map(|w| self.lemma(state, "either-is-whole", &[x, &w, &switch, &m, &k]).ok());
            return found.and(call("floor", x));
        }
        match x.operation()? {
            (Op::Raise, [b, n]) if b.sort() == Sort::Int && n.sort() == Sort::Int => {
                self.lemma(state, "power-is-whole", &[b, n]).ok().and(call("floor", x))
            }
            (op, [n]) if is_call(op, "factorial") => {
                self.lemma(state, "factorial-is-whole", &[n]).ok().and(call("floor", x))
            }
            (op @ (Op::Add | Op::Neg | Op::Mul | Op::Power(_)), all) => {
                let all = all.iter().map(|own| self.as_integer(state, own)).collect::<Option<Vec<_>>>()?;
                Expr::new(op.clone(), all).ok()
            }
            _ => None,
        }
    }

    /// Learns that the floor changes nothing, if it stands around whole powers, factorials, maxima or minima.
    pub(in super::super) fn learn_if_whole(&mut self, state: &mut State, floor: &Expr) -> Option<()> {
        let x = Some(&parts(floor)[0]).filter(|x| x.sort() != Sort::Int)?;
        let whole = self.as_integer(state, x).filter(|own| own != floor)?;
        self.attempt(state, &x.compare(Relation::Equal, &whole).ok()?, Effort::Algebraic);
        self.lemma(state, "floor-is", &[x, &whole]).ok().map(drop)
    }

    /// An equation between integers, by their bounds with no quotient or root left.
    pub(in super::super) fn by_undoing(
        &mut self,
        mut state: State,
        goal: &Expr,
        floors: &[Expr],
    ) -> Option<Proof> {
        let (Op::Compare(Relation::Equal), [left, right]) = goal.operation()? else { return None };
        let mut bounds = Vec::new();
        for floor in floors {
            let Some([x, a, low, high]) = undone(floor) else { continue };
            self.unfold(&mut state, &x, Effort::Algebraic).ok()?;
            let forms = [if a.sort() == Sort::Int { "a < b + 1" } else { "a <= b" }, "b < c"];
            let inner = call("floor", &a).filter(|own| floors.contains(own));
            self.attempt(&mut state, &fill("0 < a + 1", &[floor]).ok()?, Effort::Algebraic);
            let mut wanted = Vec::from_iter(forms.iter().map(|form| fill(form, &[&low, &a, &high])));
            wanted.extend(
                inner
                    .iter()
                    .flat_map(|own| ["a < b + 1", "b < c"].map(|form| fill(form, &[&low, own, &high]))),
            );
            for bound in wanted.into_iter().flatten() {
                self.attempt(&mut state, &bound, Effort::Algebraic);
                bounds.push(bound);
            }
        }
        (!bounds.is_empty() && left.sort() == Sort::Int && right.sort() == Sort::Int).then_some(())?;
        // The quotients and roots themselves would only burden the algebra.
        let is_plain = |own: &Expr| own.sort() == Sort::Int;
        let atoms = &self.refuter.atoms;
        state.rows.retain(|row| {
            row.value.variables().into_iter().all(|atom| atoms.term(atom).is_some_and(is_plain))
        });
        for relation in [Relation::AtMost, Relation::AtLeast] {
            self.attempt(&mut state, &left.compare(relation, right).ok()?, Effort::Algebraic);
        }
        self.prove(state, goal.clone(), None, Effort::Linear).ok()
    }
}
