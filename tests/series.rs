//! Limits, series, suprema and floors, decided with no hints.

use crate::{Folder, Run, in_checkout, oneprice};

fn prove(claim: &str, given: &[&str]) -> Run {
    let given = given.iter().flat_map(|hypothesis| ["--given", hypothesis]);
    oneprice(&Vec::from_iter(["prove", "--timeout=600"].into_iter().chain(given).chain(["--", claim])))
}

/// Gives each problem under `heading` its verdict.
fn decides(heading: &str) {
    let text = std::fs::read_to_string(in_checkout("tests/cases/limits.txt")).unwrap();
    let section = text.split("\n\n").find(|section| section.starts_with(&format!("# {heading}"))).unwrap();
    for line in section.lines().skip(1) {
        let fields = Vec::from_iter(line.split(" | "));
        let run = prove(fields[1], &fields[2..]);
        let has_verdict = match fields[0] {
            "undefined" => run.stdout.starts_with("failed") && run.stdout.contains("is undefined"),
            verdict => run.stdout.starts_with(verdict),
        };
        let code = i32::from(fields[0] != "proved");
        assert!(run.code == code && has_verdict, "{line}: {}{}", run.stdout, run.stderr);
    }
}

#[test]
fn sums_geometric_series() {
    decides("Geometric");
}

#[test]
fn sums_poisson_series() {
    decides("Poisson");
}

#[test]
fn sums_telescoping_series() {
    decides("Telescoping");
}

#[test]
fn sums_terms_with_a_kink() {
    decides("Terms with a kink");
}

#[test]
fn sums_negative_binomial_series() {
    decides("Negative binomial");
}

#[test]
fn finds_suprema_over_open_ranges() {
    decides("Open ranges");
}

#[test]
fn sums_from_a_threshold_that_need_be_no_integer() {
    decides("Thresholds");
}

#[test]
fn finds_products() {
    decides("Products");
}

#[test]
fn bounds_alternating_series() {
    decides("Alternating");
}

#[test]
fn compares_series() {
    decides("Comparison");
}

#[test]
fn bounds_a_series_by_its_tail() {
    decides("Bounds");
}

#[test]
fn finds_that_a_series_has_no_sum() {
    decides("Series with no sum");
}

#[test]
fn finds_limits() {
    decides("Limits");
}

#[test]
fn finds_suprema() {
    decides("Suprema");
}

#[test]
fn decides_floors() {
    decides("Floors");
}

#[test]
fn says_why_a_term_has_no_value() {
    prove("sum(k in 0..inf: r^k) >= 1", &["0 <= r <= 1"]).says(1, "r^k) diverges at r = 1");
    prove("limit(n -> (-2)^n) > 0", &[]).says(1, "has no finite limit");
    prove("sup(x in 0..inf: sqrt(x)) > 0", &[]).says(1, "exist: its values are not bounded above");
    prove("sup(x in 1..0: x) > 0", &[]).says(1, "its range is empty");
    prove("sum(k in 0..inf: 1/(k - 3)^2) > 0", &[]).says(1, "the index 3 divides by zero");
    prove("sum(k in 0..inf: ln(k)/2^k) > 0", &[]).says(1, "the index 0 has a root, logarithm");
}

#[test]
fn encloses_a_series_and_a_limit() {
    // pi^2/6 and e.
    oneprice(&["enclose", "sum(k in 1..inf: 1/k^2)", "--timeout=600"])
        .says(0, ">= 1.644934066848226436472415166646");
    oneprice(&["enclose", "limit(n -> (1 + 1/n)^n)", "--digits=12"]).says(0, "<= 2.718281828459");
    let divergent = oneprice(&["enclose", "sum(k in 1..inf: 1/k)", "--timeout=600"]);
    assert_eq!(divergent.notes("diverges").code, 1);
}

#[test]
fn encloses_a_poisson_tail_whose_factors_are_tiny_and_huge() {
    // By mpmath, it is 0.0202251...
    oneprice(&["enclose", "sum(k in 230..inf: exp(-200)*200^k/k!)", "--digits=5", "--timeout=600"])
        .says(0, ">= 0.020225\n")
        .says(0, "<= 0.020226\n");
}

#[test]
fn encloses_a_slow_series_as_far_as_it_can() {
    let enclose =
        |term: &str, digits: &str| oneprice(&["enclose", term, "--digits", digits, "--timeout=600"]);
    // zeta(3/2), and -zeta'(2), which is 0.93754...
    enclose("sum(k in 1..inf: 1/k^(3/2))", "30").says(0, ">= 2.612375348685488343348567567924");
    enclose("sum(k in 1..inf: ln(k)/k^2)", "2").says(0, "<= 0.938");
    let slow = enclose("sum(k in 1..inf: ln(k)/k^2)", "30");
    assert!(slow.code == 3 && (slow.stdout + &slow.stderr).contains("it does with --digits 2"));
}

#[test]
fn encloses_a_real_power_of_zero() {
    oneprice(&["enclose", "1 + 0^(1/2)"]).says(0, ">= 1\n").says(0, "<= 1\n");
    assert_ne!(oneprice(&["enclose", "1 + 0^(-1/2)"]).code, 0);
}

#[test]
fn a_saved_proof_checks_again_and_not_for_another_sum() {
    let folder = Folder::with("own.claims", "format 3\nclaim c show 1.2 < sum(k in 1..inf: 1/k^3) < 1.21\n");
    folder.run("check own.claims --save own.claims --timeout=600").says(0, "proved");
    assert!(folder.read("own.claims").contains("certificate"));
    folder.run("check own.claims").says(0, "proved");
    folder.edit("own.claims", "1/k^3) < 1.21", "1/k^2) < 1.21");
    assert_eq!(folder.run("check own.claims").code, 1);
}
