//! Near a pole or at infinity, replaces a value of exp or ln by an algebraic bound. Each bound is proved when it
//! is needed, by the same search.

use super::super::state::State;
use super::super::{Stuck, Tactic};
use super::clash;
use super::sign::Wanted;
use crate::Algebra;
use crate::float::{Curve, simplest};
use crate::refute::Effort;
use crate::terms::{self, above_zero, fill, is, parts, signed, tidied};
use oneprice_kernel::{Expr, Op, Polynomial, Proof, Rule, Sort, Variable};

/// A bound on exp(a) or ln(a), and the terms in `a` that are positive where it holds.
struct Bound {
    text: String,
    range: Vec<String>,
}

fn bounds(texts: impl IntoIterator<Item = String>, range: &[&str]) -> Vec<Bound> {
    texts
        .into_iter()
        .map(|text| Bound { text, range: range.iter().map(|end| (*end).into()).collect() })
        .collect()
}

fn exp_series(a: &str, order: u64) -> String {
    (1..=order).fold("1".into(), |sum, power| format!("{sum} + {a}^{power}/{}", (1..=power).product::<u64>()))
}

fn ln_series(order: u64) -> String {
    (1..=order).map(|power| format!("- (1 - a)^{power}/{power}")).collect()
}

/// Ever closer bounds from above, or from below, on a function whose argument tends to `limit`.
fn candidates(is_exp: bool, limit: f64, upper: bool) -> Vec<Bound> {
    let (odd, texts) =
        ([1, 3, 5, 7, 9], |all: &[&str]| Vec::from_iter(all.iter().map(|text| (*text).to_owned())));
    let level = |k: u32| {
        if limit > 1.0 {
            (format!("{k}"), format!("a - 3^{k}"))
        } else {
            (format!("-{k}"), format!("1/3^{k} - a"))
        }
    };
    match (is_exp, upper) {
        (true, true) if limit.abs() < 1e-4 => {
            bounds(odd.map(|n| format!("{} + a^{}", exp_series("a", n), n + 1)), &["a + 1", "1 - a"])
        }
        (true, false) if limit.abs() < 1e-4 => bounds(odd.map(|n| exp_series("a", n)), &["a + 1", "1 - a"]),
        (true, true) if limit < -20.0 => {
            bounds([1, 2, 4, 8, 16].map(|n| format!("1/({})", exp_series("(-a)", n))), &["-a"])
        }
        (true, false) if limit < -20.0 => bounds(texts(&["0"]), &["-a"]),
        (true, false) if limit > 20.0 => bounds([1, 2, 4, 8, 16].map(|n| exp_series("a", n)), &["a"]),
        (false, true) if (limit - 1.0).abs() < 1e-4 => bounds(odd.map(ln_series), &["a - 1/2", "3/2 - a"]),
        (false, false) if (limit - 1.0).abs() < 1e-4 => {
            bounds(odd.map(|n| format!("{} - (1 - a)^{}", ln_series(n), n + 1)), &["a - 1/2", "3/2 - a"])
        }
        (false, true) if limit > 1e4 => bounds(texts(&["a", "2*sqrt(a)", "4*sqrt(sqrt(a))"]), &["a - 1"]),
        (false, false) if limit < 1e-4 => {
            bounds(texts(&["-1/a", "-2/sqrt(a)", "-4/sqrt(sqrt(a))"]), &["a", "1 - a"])
        }
        (false, _) if !(1e-4..1e4).contains(&limit) => {
            [1, 3, 9].map(level).into_iter().flat_map(|(text, end)| bounds([text], &["a", &end])).collect()
        }
        _ => {
            let (value, outward) = (if is_exp { f64::exp } else { f64::ln }, if upper { 1.0 } else { -1.0 });
            let constant = |share: f64| {
                let room = share * if is_exp { 1.0 } else { limit };
                let [low, high] = [-room, room].map(|step| simplest(limit + step / 2.0, limit + step));
                let level =
                    simplest(value(limit + 1.5 * outward * room), value(limit + 2.0 * outward * room))?;
                Some(Bound {
                    text: level.to_string(),
                    range: vec![format!("a - ({})", low?), format!("{} - a", high?)],
                })
            };
            [0.1, 0.01, 1e-4].into_iter().filter_map(constant).collect()
        }
    }
}

impl Tactic<'_> {
    /// Learns that `function` is on the side `signum` of `bound`, once its argument is shown to be in range.
    fn learn_bound(
        &mut self,
        state: &mut State,
        function: &Expr,
        bound: &Bound,
        signum: i32,
    ) -> Result<Expr, Stuck> {
        let t = Expr::variable(&Variable { name: "t".into(), sort: Sort::Real });
        let gap = |a: &Expr| {
            signed(
                &fill(
                    &format!("{}(a) - ({})", if is(function, &Op::Exp) { "exp" } else { "ln" }, bound.text),
                    &[a],
                )?,
                signum,
            )
        };
        let range = bound
            .range
            .iter()
            .map(|end| above_zero(&fill(end, &[&t])?, true))
            .collect::<Result<Vec<_>, _>>()?;
        let lemma = Expr::new(Op::And, range)?
            .implies(above_zero(&gap(&t)?, false)?)?
            .quantify(&Op::Forall, &terms::variables_in([&t]))?;
        let proof = self.aside(|this| this.prove(state.bare(), lemma.clone(), None, Effort::Full))?;
        let label = self.refuter.push(&mut state.steps, Rule::Have(lemma.clone(), proof));
        let argument = &parts(function)[0];
        let instance = self.refuter.push(&mut state.steps, Rule::Instance(label, vec![argument.clone()]));
        self.detach(state, &(instance, parts(&lemma)[0].at(argument)?), Effort::Linear)?;
        Ok(above_zero(&gap(argument)?, false)?)
    }

    pub(super) fn by_bounds(
        &mut self,
        mut state: State,
        wanted: Wanted,
        side: usize,
    ) -> Result<Proof, Stuck> {
        let (piece, function) = (wanted.piece, self.need(wanted.functions().pop())?);
        let (argument, value) = (&parts(&function)[0], self.refuter.atoms.polynomial(wanted.term)?);
        let unknown = self.refuter.atoms.polynomial(&function)?;
        let coefficients = value.coefficients_in(self.need(unknown.variables().pop_first())?);
        let outward = if side == 1 { 1.0 } else { -1.0 };
        let near = piece.ends[side]
            .as_ref()
            .map_or(1e10 * outward, |end| end.near - 1e-11 * outward * end.near.abs().max(1e-9));
        let limit = self.need(Curve::new(argument, &piece.x))?.at(near);
        for signum in [1, -1] {
            for bound in candidates(is(&function, &Op::Exp), limit, signum < 0) {
                let stand_in = self.refuter.atoms.polynomial(&fill(&bound.text, &[argument])?)?;
                let bounded = Polynomial::homogeneous(&coefficients, &stand_in, &Polynomial::integer(1));
                let weight = self.need((&value - &bounded).divided_by(&(&unknown - &stand_in)))?;
                let weight = tidied(&signed(&self.refuter.atoms.write(&weight)?, signum)?)?;
                let bounded = tidied(&self.refuter.atoms.write(&bounded)?)?;
                let range =
                    bound.range.iter().map(|end| fill(end, &[argument])).collect::<Result<Vec<_>, _>>()?;
                let positive: Vec<_> = range.iter().chain([&weight, &bounded]).collect();
                let proof = self.near_the_end(
                    state.inner(),
                    (wanted, side),
                    &positive,
                    &|this, mut state, wanted| {
                        let rest = this.show(&mut state, wanted.piece, &bounded, wanted.strict)?;
                        let weight = this.show(&mut state, wanted.piece, &weight, false)?;
                        range
                            .iter()
                            .try_for_each(|end| this.show(&mut state, wanted.piece, end, true).map(drop))?;
                        let gap = this.learn_bound(&mut state, &function, &bound, signum)?;
                        let whole = this
                            .fact(&mut state, &gap, Effort::Linear)?
                            .times(&weight)
                            .and_then(|gain| gain.plus(&rest));
                        let denial = this.deny(&mut state, wanted)?;
                        Ok(state.then(clash(&denial.row, &this.need(whole)?)?))
                    },
                );
                if proof.is_ok() {
                    return proof;
                }
            }
        }
        self.need(None)
    }
}
