//! Shows that a term has no upper bound, by a path on which it passes every number.

use super::super::{Decision, Evidence, Session};
use super::place::{Drift, Place};
use crate::sampling::{self, Truth};
use crate::{Rational, terms};
use oneprice_kernel::{Claim, Expr, Op, Relation, Sort, Variable};

/// How fast the path goes, in its parameter `a`.
const PACES: [&str; 5] = ["a", "a^2", "a^4", "exp(a)", "exp(a^2)"];
const WHOLE_PACES: [&str; 3] = ["a", "a^2", "a^4"];

/// For every `parameter` from `start` on, the `point` satisfies the hypotheses and the term is at least `parameter`.
#[derive(Clone, Debug)]
pub struct Path {
    pub parameter: Variable,
    pub start: u32,
    pub point: Vec<(Variable, Expr)>,
}

impl Path {
    /// The claim that says so, of the term and the hypotheses of `base`.
    pub fn claim(&self, base: &Claim, term: &Expr) -> Option<Claim> {
        let (t, (variables, values)): (_, (Vec<_>, Vec<_>)) =
            (Expr::variable(&self.parameter), self.point.iter().cloned().unzip());
        base.variables.iter().all(|variable| variables.contains(variable)).then_some(())?;
        let along = |expr: &Expr| expr.substitute(&variables, &values).ok();
        let mut facts = base.hypotheses.iter().map(along).collect::<Option<Vec<_>>>()?;
        facts.push(along(term)?.compare(Relation::AtLeast, &t).ok()?);
        let (mut claim, start) = (base.clone(), Expr::natural(self.start));
        (claim.variables, claim.hypotheses) =
            (vec![self.parameter.clone()], vec![t.compare(Relation::AtLeast, &start).ok()?]);
        (claim.conclusion, claim.point) =
            (Expr::new(Op::And, facts).ok()?, vec![(self.parameter.clone(), start)]);
        Some(claim)
    }
}

fn path(place: &Place, drifts: &[&Drift], pace: &str, start: u32, sort: Sort) -> Option<Path> {
    let parameter = Variable { name: "t".into(), sort };
    let far = terms::fill(pace, &[&Expr::variable(&parameter)]).ok()?;
    let value = |(variable, value): (&Variable, &Rational)| match drifts
        .iter()
        .find(|drift| drift.variable == *variable)
    {
        Some(Drift { end: None, is_upward, .. }) => terms::signed(&far, if *is_upward { 1 } else { -1 }).ok(),
        Some(Drift { end: Some(end), is_upward, .. }) => {
            let is_zero = terms::rational(end) == Some(0.into());
            terms::fill(
                [["a + 1/b", "a - 1/b"], ["1/b", "-1/b"]][usize::from(is_zero)][usize::from(*is_upward)],
                &[end, &far],
            )
            .ok()
        }
        None if value.abs() > 1_000_000.into() => Some(Rational::from(i64::from(value.signum())).expr()),
        None => Some(crate::float::simplest(0.999 * value.to_f64(), 1.001 * value.to_f64())?.expr()),
    };
    let values: Vec<_> = place.free.iter().zip(&place.values).map(value).collect::<Option<_>>()?;
    Some(Path { parameter, start, point: place.point(&values)? })
}

pub(super) fn unbounded(
    session: &Session,
    base: &Claim,
    term: &Expr,
    place: &Place,
    drifts: &[Drift],
) -> Option<(Path, Evidence)> {
    let alone = drifts.iter().filter(|_| drifts.len() > 1).map(|drift| vec![drift]);
    for drifts in [Vec::from_iter(drifts)].into_iter().chain(alone) {
        let is_whole = drifts.iter().any(|drift| drift.variable.sort == Sort::Int);
        let (sort, paces) = if is_whole { (Sort::Int, &WHOLE_PACES[..]) } else { (Sort::Real, &PACES[..]) };
        for (pace, start) in paces.iter().flat_map(|pace| [10, 10_000].map(|start| (pace, start))) {
            let Some(path) = path(place, &drifts, pace, start, sort) else { continue };
            let Some(claim) = path.claim(base, term) else { continue };
            let seems_true = |factor: u32| {
                let there = claim.conclusion.substitute(&claim.variables, &[Expr::natural(start * factor)]);
                there.is_ok_and(|there| sampling::truth(&there) > Truth::False)
            };
            let brief = session.with_share(0.3);
            if [1, 2, 10, 100].into_iter().all(seems_true)
                && let Ok(Ok(Decision::Proved(evidence))) = brief.budget.run(|| brief.decide(&claim))
            {
                return Some((path, evidence));
            }
        }
    }
    None
}
