//! `maximum` and `minimum` of an expression. Values with no closed form are from mpmath, at 50 digits.

use crate::{Run, oneprice};

/// The command, and then the expression and its hypotheses, between semicolons.
fn run(line: &str, flags: &[&str]) -> Run {
    let parts: Vec<_> = line.split("; ").collect();
    let given: Vec<_> = parts[2..].iter().map(|own| format!("--given={own}")).collect();
    let given: Vec<_> = given.iter().map(String::as_str).collect();
    oneprice(&[&parts[..2], &given, flags].concat())
}

fn answer(line: &str) -> serde_json::Value {
    run(line, &["--timeout=200", "--format=json"]).json()
}

fn number(text: &serde_json::Value) -> f64 {
    text.as_str().unwrap().parse().unwrap()
}

#[track_caller]
fn encloses(line: &str, value: f64) -> serde_json::Value {
    let found = answer(line);
    assert_eq!(found["status"], "enclosed", "{found}");
    let (low, high) = (number(&found["low"]), number(&found["high"]));
    assert!(low <= value + 1e-14 && value - 1e-14 <= high && high - low < 1e-9, "{found}");
    found
}

#[test]
fn a_simple_place_gives_the_exact_value() {
    let e = std::f64::consts::E;
    for (line, value, (variable, place)) in [
        ("maximum; x*exp(-x); x >= 0", 1.0 / e, ("x", 1.0)),
        ("minimum; x^x; x > 0", (-1.0 / e).exp(), ("x", 1.0 / e)),
        ("minimum; x + 1/x; x > 0", 2.0, ("x", 1.0)),
        ("maximum; x^2; -1 <= x <= 3", 9.0, ("x", 3.0)),
        ("maximum; x*y*z; x + y + z = 1; x, y, z >= 0", 1.0 / 27.0, ("y", 1.0 / 3.0)),
        ("maximum; 3*x + 4*y; x^2 + y^2 <= 1", 5.0, ("x", 0.6)),
        ("maximum; n*(7.2 - n); n integer", 12.8, ("n", 4.0)),
    ] {
        let found = encloses(line, value);
        assert!(
            (number(&found["at"][variable]) - place).abs() < 1e-9 && found["exact"].is_string(),
            "{found}"
        );
    }
}

#[test]
fn any_other_place_is_found_to_the_digits_too() {
    let found = encloses("maximum; p/(exp(p) + 1); p >= 0", 0.278_464_542_761_073_8);
    assert!((number(&found["at"]["p"]) - 1.278_464_542_761).abs() < 1e-9 && found["exact"].is_null());
    encloses("minimum; x^4 - 3*x^2 + x", -3.513_905_038_934_789);
    encloses("maximum; ln(1 + x + 2*y) - x^2 - y^2; x, y in [0, 1]", 0.500_989_096_830_007);
    let digits = run("maximum; p/(exp(p) + 1); p >= 0", &["--digits=40", "--timeout=200"]);
    digits
        .says(0, ">= 0.27846454276107379510935873902298015543947")
        .says(0, "<= 0.278464542761073795109358739022980155439");
}

#[test]
fn a_narrow_peak_is_not_missed() {
    encloses("maximum; 1/(1 + x^2) + 2/(1 + 1e12*(x - 7.3)^2) - 1/(1 + x^2)", 2.0);
}

#[test]
fn a_bound_that_is_not_attained_is_a_supremum() {
    for (line, value, way) in [
        ("maximum; x/(1 + x); x >= 0", 1.0, "x rises without bound"),
        ("minimum; exp(x)", 0.0, "x falls without bound"),
        ("maximum; 2*x; 0 < x < 1", 2.0, "x rises to 1"),
        ("minimum; 1/n; n >= 1; n integer", 0.0, "n rises without bound"),
    ] {
        let found = encloses(line, value);
        assert!(found["exact"].is_null() && found["approached"][0] == way, "{found}");
    }
    run("maximum; x; x < 10^30", &[]).says(0, "<= 1000000000000000000000000000000.000000000");
    run("maximum; 2*x; 0 < x < 1", &[]).says(0, "the supremum of 2*x").says(0, "not to be attained");
}

#[test]
fn says_why_there_is_none() {
    for (line, status, reason) in [
        ("maximum; x^3 - x", "unbounded", "it is at least t at x = t"),
        ("minimum; ln(x); x > 0", "unbounded", "it is at most -t at x = 1/exp(t)"),
        ("maximum; x*y; x, y >= 0", "unbounded", "at least t"),
        ("maximum; 1/x; -1 <= x <= 1", "undefined", "the denominator x is zero at x = 0"),
        ("minimum; x; x > 1; x < 0", "empty", "nothing satisfies"),
    ] {
        let found = run(line, &["--timeout=200", "--format=json"]).says(1, reason).json();
        assert!(found["status"] == status && found["low"].is_null() && found["high"].is_null(), "{found}");
    }
    oneprice(&["maximum", "--given", "x > 0"]).says(2, "needs an expression");
    run("maximum; x; x <= 1", &["--digits=101"]).says(2, "--digits");
}

#[test]
fn a_bound_that_is_not_proved_is_not_given() {
    let found =
        run("maximum; sum(k in 1..n: 1/k); n >= 1; n integer", &["--timeout=4", "--format=json"]).json();
    assert!(found["status"] != "enclosed" && found["high"].is_null(), "{found}");
}
