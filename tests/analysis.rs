//! Claims with exp, ln, pi, real powers, absolute values and factorials.

use crate::review::{all_decided, prove};
use crate::{Folder, json, oneprice};

#[test]
fn bounds_that_touch_or_run_to_infinity() {
    all_decided(&[
        ("1 + x <= exp(x)", "", true),
        ("1 + x < exp(x)", "", false),
        ("1 + x + x^2/2 + x^3/6 < exp(x)", "x != 0", true),
        ("x*exp(-x) <= 1/e", "", true),
        ("x*ln(x) >= -1/e", "x > 0", true),
        ("ln(1 + 1/x) > 2/(2*x + 1)", "x > 0", true),
        ("(1 + 1/x)^(x + 1) > e", "x > 0", true),
        ("(1 - 1/n)^n <= exp(-1)", "n >= 1", true),
        ("(exp(x) + exp(-x))/2 <= exp(x^2/2)", "", true),
        ("-p*ln(p) - (1 - p)*ln(1 - p) <= ln(2)", "0 < p < 1", true),
        ("2^n >= n^2", "n >= 4", true),
        ("x^(3/4) <= (3*x + 1)/4", "x >= 0", true),
        ("ln(ln(x)) <= ln(x)/e", "x > 1", true),
    ]);
    assert_eq!(prove("x*exp(-x/e) < 1", &[]).says(1, "refuted").json()["witness"]["x"], "exp(1)");
}

/// The least value of exp(x) - 2x is 2 - 2 ln 2 = 0.61370563888010...
#[test]
fn bounds_that_fail_far_out_or_barely() {
    all_decided(&[
        ("exp(x) >= 2*x + 0.613705638880", "", true),
        ("exp(x) >= 2*x + 0.613705638881", "", false),
        ("exp(x) >= 1 + x + 1e-12", "", false),
        ("ln(x) <= 100", "x > 0", false),
        ("ln(x) <= 5000", "x > 0", false),
        ("exp(x) <= 1000000*x^20", "x >= 1", false),
        ("exp(x) > 0", "", true),
    ]);
}

#[test]
fn several_variables() {
    all_decided(&[
        ("x*ln(x/y) >= x - y", "x > 0; y > 0", true),
        ("x*ln(x/y) >= x - y/2", "x > 0; y > 0", false),
        ("(1 - p)^n >= 1 - n*p", "0 <= p <= 1; n >= 1", true),
        ("x^t*y^(1 - t) <= t*x + (1 - t)*y", "x > 0; y > 0; 0 <= t <= 1", true),
        ("1 - exp(-r*t) >= r*t - (r*t)^2/2", "r >= 0; t >= 0", true),
        ("exp(x) + y^2*ln(2 + x) >= 0.3 + x*y", "0 <= x <= 1; -1 <= y <= 1", true),
        ("ln(4*x*y) = 2*ln(2) + ln(x) + ln(y)", "x > 0; y > 0", true),
    ]);
}

#[test]
fn absolute_values_extremes_and_factorials() {
    all_decided(&[
        ("|x + y| <= |x| + |y|", "", true),
        ("|x + y| >= |x|", "", false),
        ("min(x, y) + max(x, y) = x + y", "", true),
        ("(x)^+ - (-x)^+ = x", "", true),
        ("|ln(1 + x) - x| <= x^2", "|x| <= 1/2", true),
        ("20! = 2432902008176640000", "", true),
        ("binom(n, 2) = n*(n - 1)/2", "", true),
        ("binom(40, 20) > 2^38", "", false),
    ]);
    prove("n! <= 3^n", &["n >= 0"]).says(1, "\"n\": \"7\"");
}

#[test]
fn side_conditions_are_obligations() {
    prove("ln(x) <= x", &[]).says(1, "is undefined, since x > 0 fails");
    prove("x^0.5 >= 0", &["x >= -1"]).says(1, "undefined_at");
    prove("0^x = 0", &["x >= 0"]).says(1, "at x = 0");
    prove("0^x = 0", &["x > 0"]).says(0, "proved");
}

#[test]
fn integers_are_split_between_their_values() {
    prove("k^2 >= k", &["k integer"]).says(0, "for int k");
    prove("k^2 >= k", &[]).says(1, "refuted");
    prove("2^k >= k + 1", &["k in Z"]).says(0, "proved");
}

#[test]
fn a_file_with_its_own_exp_can_use_ours() {
    let folder = Folder::of_claims("define exp(x) = 0 claim c for x given x > 0 show ln(x) + exp(x) <= e^x");
    folder.run("check own.claims --save saved.claims").says(0, "ln(x) + exp(x) <= oneprice.exp(x)");
    folder.run("check saved.claims --timeout 0.000001").says(0, "`exp` is defined here");
}

#[test]
fn encloses_to_any_number_of_digits() {
    // The 762nd to 767th decimals of pi are its six nines.
    assert_eq!(&json("enclose pi --digits 1000")["low"].as_str().unwrap()[763..770], "9999998");
    let enclosed = json("enclose 1-1/e --digits 12");
    assert_eq!([&enclosed["low"], &enclosed["high"]], ["0.6321205588285", "0.6321205588286"]);
    assert_eq!(json("enclose 100!/99! --digits 0")["high"], "100");
    oneprice(&["enclose", "x + 1"]).says(2, "`x` is a variable");
    for (term, reason) in [("ln(0)", "0 > 0 fails"), ("1/(2 - 2)", "the denominator 2 - 2 is zero")] {
        oneprice(&["enclose", term]).says(1, "").notes("undefined: ").notes(reason);
    }
}
