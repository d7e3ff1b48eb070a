//! The rule `evaluate`: each false formula is rejected, for its own reason, beside a true twin.

use crate::{check_text, parse};
use oneprice_kernel::{Fault, evaluate};

fn outcome(formula: &str, step: &str) -> Result<(), String> {
    let text = format!(
        "define small(x) = x < 1
         define twice(fn f, x) = f(f(x))
         claim d show 0 = 0 certificate {{ $1: have {formula} {{ {step}; }}; $2: deny; absurd $2; }} qed"
    );
    check_text(&text).map(drop).map_err(|rejection| rejection.fault.to_string())
}

#[test]
fn confirms_what_is_true_and_nothing_else() {
    for (shape, right, wrong, place) in [
        ("1 # 1", "<=", "<", ""),
        ("1 # 1", ">=", ">", ""),
        ("1 # 1", "=", "!=", ""),
        ("1 # 2", "<", ">=", ""),
        ("2 # 1", ">", "<=", ""),
        ("1 # 2", "!=", "=", ""),
        ("2 # 1", "!=", "=", ""),
        ("1/3 # 0.33333333333333333333", "< 1 +", "=", ""),
        ("1/3 # 1/3", "< 1 +", "!=", ""),
        ("1/3 # 0.33333333333333333333", "< 1 +", "<=", ""),
        ("0.33333333333333333333 # 1/3", "< 1 +", ">=", ""),
        ("1 - 1/e > #", "0.63212", "0.63213", ""),
        ("1 < 2 and #", "2 < 3", "3 < 2", ""),
        ("2 < 1 or #", "2 < 3", "3 < 2", ""),
        ("# or 1/0 = 1", "2 < 3", "3 < 2", ""),
        ("small(#)", "0.9", "1", ", in `small`"),
        ("small(#)", "0", "1/0", ", in `small`"),
        ("twice(t -> twice(u -> u + t, t), 1) = #", "9", "8", ""),
        ("forall int k in 1..#: small(k/5)", "4", "5", ", at k = 5, in `small`"),
        ("forall int k in #..3: k > 0", "0.1", "0", ", at k = 0"),
        ("forall int k in -2..#: k < 1", "0.9", "1/3*3", ", at k = 1"),
        ("forall int k in 2..#: 0 = 1", "1", "2", ", at k = 2"),
        ("exists int k in 1..#: k^2 = 9", "3", "2.9", ", at k = 2"),
        ("exists int k in #..9: k^2 = 9", "3", "3.00000000000000000001", ", at k = 9"),
        ("exists int k in 1..#: k > 0", "1", "0.99999999999999999999", ""),
        ("forall x in 0..1: x*(1 - x) < #", "0.26", "0.2499", ""),
        ("forall x in #..1: x > 0", "0.001", "0", ""),
        ("forall x in 0..#: x < 1", "0.999", "1", ""),
        ("forall x in 0.5..#: 1/(1 - x) < 0", "0.4", "0.5", ""),
        ("forall x in 1..2: forall y in 0..x: x*y < #", "4.1", "4", ""),
    ] {
        let with = |part: &str| outcome(&shape.replace('#', part), "evaluate 32, 12");
        assert_eq!(with(right), Ok(()), "{shape}");
        assert_eq!(with(wrong), Err(format!("the intervals do not confirm it{place}")), "{shape}");
    }
}

#[test]
fn halves_a_range_only_as_often_as_it_is_told() {
    let with = |halvings: u32| outcome("forall x in 0..1: x - x < 0.25", &format!("evaluate 20, {halvings}"));
    assert_eq!((with(3), with(2).is_err()), (Ok(()), true));
}

#[test]
fn refuses_what_it_cannot_work_out() {
    let unfit = "the rule needs a closed formula with no implication, derivative, limit, supremum or unbounded quantifier";
    for formula in [
        "mystery(1) = mystery(1)",
        "1 > 2 implies 1 > 2",
        "derivative(t -> t, 1) > 0",
        "forall x: 1 > 0",
        "exists x in 0..1: x >= 0",
        "exists int k: 0 <= k <= 1 implies k > 5",
        "forall int k: 0 <= k <= 1 and k > -1",
        "forall x: 0 <= x and x >= 1 implies x < 2",
        "forall x: (0 <= x or x <= 1) implies x < 2",
        "forall x: 0 <= x/2 and x/2 <= 1 implies x < 2",
        "forall x: x - 1 <= x <= 1 implies x > -2",
        "forall x: 0 <= x <= x + 1 implies x < 2",
        "forall seq a: 0 <= a(0) <= 1 implies a(0) < 2",
    ] {
        assert_eq!(outcome(formula, "evaluate 20, 4"), Err(unfit.into()), "{formula}");
    }
    assert_eq!(outcome("forall x: x - x < 1", "fix x; evaluate 20, 0"), Err("`x` is not in scope".into()));
    assert_eq!(outcome("1 > 0", "$3: deny; evaluate 20, 0"), Err("the rule needs a goal".into()));
    for (step, is_allowed) in [
        ("evaluate 0, 0", false),
        ("evaluate 400001, 0", false),
        ("evaluate 400000, 400", true),
        ("evaluate 1, 401", false),
    ] {
        assert_eq!(outcome("1 > 0", step).is_ok(), is_allowed, "{step}");
    }
}

#[test]
fn keeps_to_its_budget() {
    for text in ["sum(k in 1..#: 1) > 0", "forall int k in 1..#: 0 = 0", "2^(#/7)*pi > 0"] {
        let with = |size: &str, bits: u32| evaluate(&parse(&text.replace('#', size)), bits, 0, 100_000);
        assert_eq!(with("100", 64), Ok(()), "{text}");
        assert!(
            matches!(with("100000", 10_000), Err(Fault::TooLarge("the work of an evaluation", _))),
            "{text}"
        );
    }
}

#[test]
fn a_check_stops_when_it_is_told_to() {
    let claim = &crate::document("claim c show 1 > 0").unwrap().claims[0];
    let proofs = crate::certificate::read_proofs("{ evaluate 8, 0; } qed", 0, &Default::default()).unwrap().0;
    let with = |in_time: bool| {
        oneprice_kernel::check_while(claim, &proofs, &|_| None, &|| in_time)
            .map(drop)
            .map_err(|rejection| rejection.fault)
    };
    assert_eq!((with(true), with(false)), (Ok(()), Err(Fault::OutOfTime)));
}
