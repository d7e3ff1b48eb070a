//! Proves a formula that has no variables: by the kernel's intervals where they reach, and else part by part.

use crate::refute::unlabelled;
use crate::sampling::{self, PROBES, Truth};
use crate::tactic::{Tactic, is_about_supremum};
use crate::{Budget, Library, Rational, prune};
use oneprice_kernel::{Claim, Expr, Fault, Op, Proof, Rule, Sort, Step, evaluate, limits};
use std::time::Duration;

/// Intervals have a fixed number of bits after the point, so a term such as exp(-n) needs more than these.
const BITS: [u32; 5] = [96, 512, 2_048, 8_192, 32_768];
/// For a part that intervals cannot confirm, such as an equation between fractions.
const ALGEBRA_TIME: Duration = Duration::from_secs(2);

/// The bits with which intervals confirm `formula`; or `Err(true)` if they confirm the opposite.
pub(crate) fn by_intervals(formula: &Expr, most_bits: u32, work: u64) -> Result<u32, bool> {
    let mut depth = 0;
    for (round, bits) in BITS.into_iter().take_while(|bits| *bits <= most_bits).enumerate() {
        if round == 1 && most_bits == u32::MAX {
            depth = sampling::depth(formula);
        }
        let bits = bits.saturating_add(depth);
        match evaluate(formula, bits, 0, work) {
            Ok(()) => return Ok(bits),
            Err(Fault::Unconfirmed(_)) => {}
            Err(_) => break,
        }
        if formula.negation().is_ok_and(|opposite| evaluate(&opposite, bits, 0, work).is_ok()) {
            return Err(true);
        }
    }
    Err(false)
}

pub(crate) struct Ground<'a> {
    /// Whose obligation it is.
    pub claim: &'a Claim,
    pub library: Library<'a>,
    pub budget: &'a Budget,
    /// To try for any `exists`.
    pub witnesses: &'a [Expr],
}

impl Ground<'_> {
    pub fn prove(&self, goal: &Expr) -> Option<Proof> {
        self.part(goal, 0).map(prune::tidy)
    }

    fn part(&self, goal: &Expr, depth: usize) -> Option<Proof> {
        self.budget.check().ok()?;
        let evaluated = |bits| vec![unlabelled(Rule::Evaluate { bits, halvings: 0 })];
        let after = |step: Step, rest: &Expr| Some([vec![step], self.part(rest, depth + 1)?].concat());
        let (op, parts) = goal.operation()?;
        if *op == Op::And && !is_about_supremum(goal) {
            let proofs = parts.iter().map(|part| self.part(part, depth)).collect::<Option<_>>()?;
            return Some(vec![unlabelled(Rule::Parts(proofs))]);
        }
        let truth = sampling::truth(goal);
        (truth > Truth::False).then_some(())?;
        let (most_bits, work) =
            if truth == Truth::Likely { (2_048, 5_000_000) } else { (u32::MAX, limits::WORK) };
        let by_parts = match by_intervals(goal, most_bits, work) {
            Ok(bits) => return Some(evaluated(bits)),
            Err(true) => return None,
            Err(false) => match op {
                Op::Implies if sampling::truth(&parts[0]) > Truth::Doubtful => after(
                    Step { line: 0, label: format!("$given{depth}").into(), rule: Rule::Assume },
                    &parts[1],
                ),
                Op::Or => parts
                    .iter()
                    .enumerate()
                    .find_map(|(place, part)| after(unlabelled(Rule::Choose(place)), part)),
                Op::Exists => self.candidates(&parts[0]).into_iter().find_map(|witness| {
                    let body =
                        parts[0].at(&witness).ok().filter(|body| sampling::truth(body) >= Truth::Likely)?;
                    after(unlabelled(Rule::Witness(witness)), &body)
                }),
                _ => None,
            },
        };
        by_parts.or_else(|| {
            let budget = self.budget.portion(ALGEBRA_TIME);
            budget
                .run(|| Tactic::new(self.library, "", &budget).by_hints(self.claim, goal, None).ok())
                .ok()?
        })
    }

    fn candidates(&self, property: &Expr) -> Vec<Expr> {
        let sort = property.binder().map_or(Sort::Real.into(), |binder| binder.full_sort());
        let probes = PROBES.into_iter().filter_map(Rational::from_f64).map(|value| value.expr());
        self.witnesses.iter().cloned().chain(probes).filter(|value| value.expect_full(sort).is_ok()).collect()
    }
}
