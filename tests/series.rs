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
    prove("sup(x in 0..inf: sqrt(x)) > 0", &[]).says(1, "not bounded above");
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
fn a_saved_proof_checks_again_and_not_for_another_sum() {
    let folder = Folder::with("own.claims", "format 3\nclaim c show 1.2 < sum(k in 1..inf: 1/k^3) < 1.21\n");
    folder.run("check own.claims --save own.claims --timeout=600").says(0, "proved");
    assert!(folder.read("own.claims").contains("certificate"));
    folder.run("check own.claims").says(0, "proved");
    folder.edit("own.claims", "1/k^3) < 1.21", "1/k^2) < 1.21");
    assert_eq!(folder.run("check own.claims").code, 1);
}
