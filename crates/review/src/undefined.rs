//! Which term of a claim is undefined.

use oneprice_kernel::{Claim, Expr, Op, Verdict, evaluate, side_conditions};
use oneprice_notation::print;

/// The innermost term of `expr`, as it is written, that needs `condition`.
fn needing<'a>(expr: &'a Expr, condition: &Expr) -> Option<&'a Expr> {
    let has_it = |own: &Expr| {
        own == condition || matches!(own.operation(), Some((Op::And, parts)) if parts.contains(condition))
    };
    let is_term = expr.expect(oneprice_kernel::Sort::Real).is_ok();
    (!is_term || side_conditions(expr).ok()?.iter().any(has_it)).then_some(())?;
    print::children(expr).iter().find_map(|part| needing(part, condition)).or(is_term.then_some(expr))
}

/// That a term of `claim` is undefined where its `condition` fails.
/// Denominators and quantified conditions have words of their own.
pub(crate) fn by_its_term(claim: &Claim, condition: &Expr) -> Option<String> {
    let term = print::parts(claim).find_map(|part| needing(part, condition))?;
    let is_plain = matches!(
        condition.operation(),
        Some((Op::Forall | Op::Exists | Op::Compare(oneprice_kernel::Relation::Unequal), _))
    );
    (!is_plain).then(|| format!("{} is undefined, since {} fails", print::text(term), print::text(condition)))
}

/// Whether the kernel's intervals show that a claim declared refuted is undefined at its witness.
pub(crate) fn at_its_witness(claim: &Claim) -> bool {
    let (variables, values): (Vec<_>, Vec<_>) = claim.point.iter().cloned().unzip();
    let fails = |condition: &Expr| {
        condition.negation().and_then(|opposite| evaluate(&opposite, 128, 0, 5_000_000)).is_ok()
    };
    let conditions =
        claim.conclusion.substitute(&variables, &values).and_then(|there| side_conditions(&there));
    claim.verdict == Verdict::Refuted
        && !values.is_empty()
        && conditions.is_ok_and(|all| all.iter().any(fails))
}
