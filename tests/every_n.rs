//! Statements for every n, proved with no hints.

use crate::{Folder, Run, in_checkout, oneprice};

fn check(text: &str, seconds: u32) -> Run {
    let folder = Folder::with("own.claims", format!("format 3\n{text}"));
    let file = folder.0.path().join("own.claims");
    oneprice(&["check", file.to_str().unwrap(), &format!("--timeout={seconds}")])
}

#[test]
fn proves_textbook_statements() {
    let file = in_checkout("tests/cases/every-n.claims");
    oneprice(&["check", file.to_str().unwrap(), "--timeout=600"]).says(0, "proved mean-queue");
}

/// A claim, a part of it, and another that makes it false.
const TIGHT: &[[&str; 3]] = &[
    ["for int n given n >= 0 show sum(k in 0..n: binom(n, k)*3^k) = 4^n", "4^n", "3*n + 1"],
    ["for int n given n >= 5 show n^2 < 2^n", "5", "4"],
    ["for int n given n >= 1 show sum(k in 1..n: 1/k^2) < 1.7", "1.7", "1.6"],
    ["for int n, x given n >= 0, 0 <= x <= 1 show (1 - x)^n >= 1 - n*x", "x <= 1", "x <= 4"],
    ["for int n given n >= 0 show 1/sum(k in 0..n: k!) <= 1", "k!", "k!/2"],
    ["for x given x > 0 show derivative(t -> sum(k in 0..3: t^k), x) = 1 + 2*x + 3*x^2", "3*x", "4*x"],
    ["for x given x > 1 show ln(x^2 - 1) = ln(1 - 1/x) + ln(x + 1) + ln(x)", "1 - 1/x", "1 + 1/x"],
    ["for a, b given 1 < a < b show a*exp(-a) > b*exp(-b)", "1 < a", "0 < a"],
    ["for int n given n >= 1 show n! >= 5/2*sqrt(n)*(n/e)^n", "5/2", "2.6"],
    ["for int n, r given n >= 0, r > 0 show erlang_b(n + 2, r) < erlang_b(n, r)", "n + 2", "n"],
    ["show exists x: x > 1 and exp(x) = 3*x + 1", "x > 1", "x < 0"],
    ["for int n given n >= 1 show sum(k in 1..n: k^3/2^k) < 26", "26", "25.99"],
    ["for int n given n >= 1 show sum(k in 1..n: 1/sqrt(k)) <= 2*sqrt(n) - 1", "- 1", "- 1.1"],
    ["for int n, x given n >= 1, 0 <= x < 1 show sum(k in 1..n: x^k/k) <= -ln(1 - x)", "0 <= x", "-1 <= x"],
    ["for int n, x given n >= 0, x > 0 show sum(k in 0..n: x^k/k!) < exp(x)", "x > 0", "x >= 0"],
    ["for x given x >= 3 show (x + 1)^x < x^(x + 1)", "3", "2"],
    ["for fn f given forall a, b: f(a + b) = f(a) + f(b) show f(2) = 2*f(1)", "2*f", "3*f"],
    ["for x, y given 0 < x < 2, 0 < y < 2, x^3 + y^5 = 2, x^5 + x*y = 2*y^3 show x*y < 1.01", "1.01", "0.99"],
];

#[test]
fn proves_a_statement_and_not_its_false_twin() {
    for [claim, old, new] in TIGHT {
        check(&format!("claim c {claim}"), 600).says(0, "proved c ");
        let twin = check(&format!("claim c {}", claim.replacen(old, new, 1)), 2);
        assert!(
            twin.code != 0 && twin.code != 2 && !twin.stdout.contains("proved c "),
            "{claim}: {}",
            twin.stdout
        );
    }
}

#[test]
fn a_sequence_that_the_hypotheses_give_has_its_example_and_its_counterexample() {
    for (step, closed) in [
        ("a(k + 1) = 2*a(k) + k", "2^(n + 1) - n - 1"),
        ("a(k + 1) = a(k) + 2^k", "2^n"),
        ("a(k + 2) = 3*a(k + 1) - 2*a(k), a(1) = 3", "2^(n + 1) - 1"),
    ] {
        let given = format!("for seq a, int n given n >= 0, a(0) = 1, forall int k: k >= 0 implies {step}");
        check(&format!("claim c {given} show a(n) = {closed}"), 600).says(0, "proved c ");
        check(&format!("claim c {given} show a(n) <= 100*n + 1"), 600).says(1, "refuted c ");
    }
}

#[test]
fn a_hint_is_proved_by_induction_too() {
    let claim = "claim c for int n, x given n >= 0, x > n! show x > n proof have n! >= n; qed";
    check(claim, 600).says(0, "proved c ");
}

#[test]
fn a_false_hint_is_called_false_at_a_point() {
    let claim = |hint: &str| format!("claim c for x given x >= 0 show x + 1 > 0 proof have {hint}; qed");
    check(&claim("x^2 >= x"), 600).says(3, "the hint `x^2 >= x` is false at x = 1/2");
    check(&claim("x^2 + 1 >= x"), 600).says(0, "proved c ");
}

#[test]
fn an_undecided_claim_shows_the_step_that_is_left() {
    // The constant is the best one, and the kernel knows too little of pi to prove it.
    let stuck = check("claim c for int n given n >= 1 show sum(k in 1..n: 1/k^2) < pi^2/6", 5);
    stuck.says(3, "sum(k in 1..n + 1: 1/k^2) < pi^2/6").says(3, "n >= 1");
}

#[test]
fn a_hint_that_first_fails_late_is_called_false_and_leaves_no_goal() {
    for (hint, words) in [
        ("have sum(k in 1..n: 1/k^2) <= 1.644;", "<= 1.644` is false at n = "),
        ("have forall int m: m >= 1 implies m! <= 10^m;", "`factorial(m) <= 10^m` is false at m = "),
        ("induction k from 0: 2^k >= k^2 {} {}; at n;", "`2^k >= k^2` is false at k = 3"),
        ("case n < 3 {} case n > 3 {};", "the cases leave a gap at n = 3"),
        ("use factorial-at-least-sterling;", "there is no claim `factorial-at-least-sterling`"),
    ] {
        let stuck = check(&format!("claim c for int n given n >= 1 show n! >= 1 proof {hint} qed"), 600);
        stuck.says(3, words).says(3, "claim seen to hold: for n from 1");
        assert!(!stuck.stdout.contains("left to show"), "{}", stuck.stdout);
    }
}

#[test]
fn the_goal_that_is_left_is_no_side_goal_of_the_search() {
    let series = check("claim c show sum(k in 1..inf: 1/k^2) = pi^2/6", 2);
    series.says(3, "left to show: sum(k in 1..∞: 1/k^2) = pi^2/6");
    let unmet =
        check("claim c for int n given n >= 0 show n! >= 1 proof use factorial-at-most-stirling; qed", 2);
    unmet.says(3, "left to show: n >= 1").says(3, "from: n >= 0");
}
