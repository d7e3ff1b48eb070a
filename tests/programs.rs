//! Suprema with no closed form, dynamic programs and floors, decided with no hints.

use crate::{Folder, Run, in_checkout, oneprice};

fn check(text: &str) -> Run {
    Folder::with("own.claims", format!("format 3\n{text}\n")).run("check own.claims --timeout=600")
}

/// Gives each claim under `heading` its verdict.
fn decides(heading: &str) {
    let text = std::fs::read_to_string(in_checkout("tests/cases/programs.txt")).unwrap().replace('\r', "");
    let section = text.split("\n\n").find(|section| section.starts_with(&format!("# {heading}"))).unwrap();
    let (claims, definitions): (Vec<_>, Vec<_>) = section.lines().partition(|line| line.contains(" | "));
    assert!(!claims.is_empty());
    for (verdict, claim) in claims.iter().filter_map(|line| line.split_once(" | ")) {
        let run = check(&format!("{}\nclaim c {claim}", definitions.join("\n")));
        let has_verdict = match verdict {
            "undefined" => run.stdout.starts_with("failed") && run.stdout.contains("is undefined"),
            verdict => run.stdout.starts_with(verdict),
        };
        let code = i32::from(verdict != "proved");
        assert!(run.code == code && has_verdict, "{claim}: {}{}", run.stdout, run.stderr);
    }
}

#[test]
fn bounds_a_supremum_with_no_closed_form() {
    decides("Suprema");
}

#[test]
fn shares_a_stock_between_stages() {
    decides("Sharing");
}

#[test]
fn prices_one_unit() {
    decides("Pricing one unit");
}

#[test]
fn prices_a_stock() {
    decides("Pricing a stock");
}

#[test]
fn prices_on_a_range_with_no_end() {
    decides("Exponential");
}

#[test]
fn chooses_by_a_maximum() {
    decides("Accepting");
}

#[test]
fn takes_a_real_state() {
    decides("A real state");
}

#[test]
fn chooses_the_least_cost() {
    decides("Ordering");
}

#[test]
fn drops_the_floor_of_a_whole_term() {
    decides("Whole terms");
}

#[test]
fn proves_identities_of_floor_and_ceil() {
    decides("Identities");
}

#[test]
fn advises_floor_where_an_integer_is_needed() {
    let step = |state: &str| {
        check(&format!("recurrence V(int s, 0) = s, V(s, n + 1) = V({state}, n)\nclaim c show V(3, 1) = 2"))
    };
    step("max(s - 1, 0)").says(2, "write `floor(...)` around it");
    step("floor(max(s - 1, 0))").says(0, "proved");
    oneprice(&["prove", "sum(k in 1..2^n: 1) >= 0", "--given", "n >= 0"]).says(2, "`floor(...)`");
}
