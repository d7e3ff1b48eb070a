//! False statements about every n and every sequence, and what is said of those that stay undecided.

use crate::search::prove;
use crate::{Folder, Run};

fn check(text: &str) -> Run {
    Folder::of_claims(text).run("check own.claims --timeout 300")
}

/// Each first failure was found again by summing in floating point, where its margin is far above rounding.
#[test]
fn finds_the_first_n_that_fails() {
    for (line, first) in [
        ("n! >= 2^n; n >= 1; n integer", 1),
        ("n^3 <= 3^n - 1; n >= 1; n integer", 3),
        ("n! < 50^n; n >= 1; n integer", 133),
        ("(n - 4321)^2 > 0; n integer", 4321),
        ("sum(k in 1..n: 1/sqrt(k)) <= 250; n >= 1; n integer", 15_808),
        ("sum(k in 1..n: sum(j in 1..k: 1/j)) <= 4*n; n >= 1; n integer", 78),
        ("n^n*exp(-n)/n! >= 0.005; n >= 1; n integer", 6367),
    ] {
        prove(line, "").says(1, &format!("counterexample: n = {first}\n"));
    }
}

#[test]
fn finds_failures_in_several_variables_and_below_rounding() {
    for line in [
        "(1 + x)^n >= 1 + n*x; n >= 0; n integer; x >= -3",
        "sum(k in 0..n: r^k) <= 40; n >= 0; n integer; 0 <= r < 1",
        "sum(k in m + 1..n: 1/k^2) <= 0.99*(1/m - 1/n); m, n integer; 1 <= m <= n",
        "sum(k in 1..n: 1/3^k) < 1/2 - 1e-30; n >= 1; n integer",
        "sum(k in 1..n: 1/k^2) < 2 - 1/n; n >= 1; n integer",
    ] {
        prove(line, "").says(1, "counterexample");
    }
}

#[test]
fn tries_sequences_and_functions() {
    let claim =
        |given: &str, show: &str| check(&format!("claim c for int n, seq a given n >= 1{given} show {show}"));
    claim("", "sum(k in 1..n: a(k))^2 <= sum(k in 1..n: a(k)^2)").says(1, "a = k -> 1");
    claim(", (forall int k: a(k) <= a(k + 1))", "a(n) <= a(0) + 5").says(1, "counterexample");
    let weights = ", sum(k in 1..n: a(k)) = 1, (forall int k in 1..n: a(k) >= 0), a(1) = 0";
    claim(weights, "sum(k in 1..n: a(k)^2) >= 0.6").says(1, "a = k -> table(");
    check("claim c for x show floor(2*x) = 2*floor(x)").says(1, "counterexample");
    check("claim c for fn f, x given x > 0 show f(2*x) = 2*f(x)").says(1, "f = x -> 1");
    check("claim c for seq l(i, h) show l(1, 2) = l(2, 1)").says(1, "counterexample");
}

#[test]
fn an_example_is_found_for_a_sequence() {
    check("claim c for seq a given a(1) > a(0), a(2) < a(1) show a(0) + a(2) < 2*a(1)").says(0, "proved");
}

#[test]
fn follows_recurrences_of_every_kind() {
    for (recurrence, show, first) in [
        ("F(0) = 0, F(1) = 1, F(n + 2) = F(n + 1) + F(n)", "F(n) <= n^2", 13),
        ("B(a, 0) = 1, B(a, n + 1) = a*B(a, n)/(n + 1 + a*B(a, n))", "B(n, n) >= 0.1", 56),
        ("C(int k, 0) = 1, C(k, n + 1) = C(k - 1, n) + C(k + 1, n)", "C(0, n) <= 1000", 10),
    ] {
        let text = format!("recurrence {recurrence} claim c for int n given n >= 1 show {show}");
        check(&text).says(1, &format!("counterexample: n = {first}\n"));
    }
}

#[test]
fn a_claim_that_fails_where_it_is_defined_is_refuted() {
    // Nothing here shows that the denominator is never zero.
    prove("1/(sum(k in 1..n: (-1)^k*sqrt(k)) + 1/3) <= 1; n >= 1; n integer", "")
        .says(1, "counterexample: n = 2");
    let undefined = prove("sum(k in 1..n: 1/(k - 4)) <= 1000*n; n >= 1; n integer", "");
    undefined.says(1, "for some k in 1..n, the denominator k - 4 is zero at n = 4");
}

#[test]
fn an_undecided_claim_says_how_far_it_was_seen_to_hold() {
    // It first fails near n = 3e17.
    let arguments =
        ["prove", "sum(k in 1..n: 1/k) <= 41", "--given=n >= 1", "--given=n integer", "--timeout=5"];
    crate::oneprice(&arguments).says(3, "seen to hold: for n from 1 up to").says(3, "This proves nothing");
    let seen = &crate::oneprice(&[&arguments[..], &["--format=json"]].concat()).json()["seen_to_hold"];
    assert!(seen["from"] == 1 && seen["to"].as_i64().unwrap() > 1000 && seen["others_sampled"] == false);
}

#[test]
fn a_violation_that_the_kernel_cannot_reach_does_not_read_like_rounding() {
    // The numbers at the first failure have more bits than an interval may.
    let arguments =
        ["prove", "n! < 20000^n", "--given=n >= 1", "--given=n integer", "--timeout=20", "--format=json"];
    let answer = crate::oneprice(&arguments).json();
    assert!(answer["status"] == "undecided" && answer["least_margin"]["kind"] != "rounding", "{answer}");
    assert_eq!(answer["seems_false_at"]["n"], "54360");
}

#[test]
fn an_undefined_term_is_named_and_is_no_witness() {
    prove("1 + binom(5, k - 1) > 0; k in N", "")
        .says(1, "binom(5, k - 1) is undefined, since k - 1 >= 0 fails");
    check("refute c for x show 1/x > 0 witness x = 0").says(1, "its witness x = 0 is no counterexample");
    check("refute c for x show 1/x > 0 witness x = -1").says(0, "refuted");
}
