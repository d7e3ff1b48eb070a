//! What a claim must prove beside its statement.

use crate::{document, print};
use oneprice_kernel::Obligation::{self, *};

fn obligations(claim: &str) -> Vec<(Obligation, String)> {
    let obligations = document(claim).unwrap().claims[0].obligations().unwrap();
    obligations.iter().map(|(obligation, formula)| (*obligation, print::text(formula))).collect()
}

#[test]
fn side_conditions_are_read_from_left_to_right() {
    for (statement, conditions) in [
        ("x/2 + 1/0.5 > 0", None),
        ("exp(x) > pi", None),
        ("ln(1 + x) > 0", Some("1 + x > 0")),
        ("2^x > x^0.5", Some("(2 > 0 or 2 = 0 and x > 0) and (x > 0 or x = 0 and 0.5 > 0)")),
        ("x^(1 - 2) > 0", Some("x != 0 or 1 - 2 >= 0")),
        ("(-1)! > 0", Some("-1 >= 0")),
        ("1/0 > 0", Some("0 != 0")),
        ("1/x + 2/x > sqrt(x)", Some("x != 0 and x >= 0")),
        ("x > 0 and 1/x > 0", Some("x > 0 implies x != 0")),
        ("1/x > 0 and 2/x > 0", Some("x != 0")),
        ("x = 0 or 1/x > 0", Some("x != 0 implies x != 0")),
        ("x > 0 implies 1/x > 0", Some("x > 0 implies x != 0")),
        ("x > 0 implies 1/x > sqrt(x)", Some("x > 0 implies x != 0 and x >= 0")),
        ("square(1/x) > 0", Some("x != 0")),
        ("mystery(1/x) > 0", Some("x != 0")),
        ("power(x, -1) > 0", Some("-1 >= 0")),
        ("harmonic(x, 3) > 0", Some("3 >= 0 and x != 0 and (forall int n in 0..3 - 1: x + n != 0)")),
        ("sum(k in 0..3: 1/k + 1/x) > 0", Some("x != 0 and (forall int k in 0..3: k != 0)")),
        ("exists t: 1/t > x", Some("forall t: t != 0")),
        ("derivative(t -> sqrt(t), 1/x) > 0", Some("x != 0 and 1/x >= 0 and 1/x > 0")),
    ] {
        let found = obligations(&format!("claim c for x show {statement}"));
        let defined =
            found.iter().find(|entry| entry.0 == Defined).map(|entry| entry.1.replacen("forall x: ", "", 1));
        assert_eq!(defined.as_deref(), conditions, "{statement}");
    }
}

#[test]
fn each_verdict_has_its_own_obligations() {
    let of = |keyword: &str, point: &str| {
        obligations(&format!("{keyword} c for x, y given x > y show 1/x > 0 {point} x = sqrt(2)"))
    };
    let defined = (Defined, "forall x: forall y: x > y implies x != 0".to_owned());
    let example = (Example, "exists y: 2 >= 0 and sqrt(2) > y".to_owned());
    let statement = (Statement, "forall x: forall y: x > y implies 1/x > 0".to_owned());
    assert_eq!(of("claim", "example"), [defined.clone(), example.clone(), statement]);
    assert_eq!(of("assume", "example"), [defined, example]);
    let counterexample =
        "exists y: 2 >= 0 and (sqrt(2) > y and 1/sqrt(2) <= 0 and (sqrt(2) > y implies sqrt(2) != 0))";
    assert_eq!(of("refute", "witness"), [(Counterexample, counterexample.to_owned())]);
}
