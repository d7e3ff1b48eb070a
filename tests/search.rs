//! The search on inequalities, mostly in several variables.

use crate::{Run, command, finish};

/// The claim, and then its hypotheses, between semicolons.
pub fn prove(line: &str, flags: &str) -> Run {
    let parts: Vec<_> = line.split("; ").collect();
    let given = parts[1..].iter().map(|own| format!("--given={own}"));
    finish(
        command()
            .args(["prove", "--timeout=300"])
            .args(flags.split_whitespace())
            .args(given)
            .args(["--", parts[0]]),
    )
}

/// One for each method: the statement, a constant in it, and another that makes it false.
const TIGHT: [[&str; 3]; 12] = [
    ["x*y*z <= 1/27; x >= 0; y >= 0; z >= 0; x + y + z = 1", "1/27", "0.037037"],
    ["x^4*y^2 + x^2*y^4 + 1 >= 3*x^2*y^2", "3*", "3.000001*"],
    [
        "x^6 + y^6 + z^6 + 3*x^2*y^2*z^2 >= x^4*(y^2 + z^2) + y^4*(x^2 + z^2) + z^4*(x^2 + y^2)",
        "3*",
        "2.9999*",
    ],
    ["(a^2 + b^2 + c^2)^2 >= 3*(a^3*b + b^3*c + c^3*a)", "3*(", "3.0001*("],
    [
        "(a*b + b*c + c*a)*(1/(a + b)^2 + 1/(b + c)^2 + 1/(c + a)^2) >= 9/4; a > 0; b > 0; c > 0",
        "9/4",
        "2.2501",
    ],
    ["2*(a + b + c) - a*b*c <= 10; a^2 + b^2 + c^2 = 9", "10", "9.999"],
    ["a^2 + b^2 + c^2 >= 1*(a + b + c); a > 0; b > 0; c > 0; a*b*c = 1", "1*", "1.0001*"],
    ["x + y + z >= 3*a; x >= 0; y >= 0; z >= 0; a^3 = x*y*z", "3*a", "3.0001*a"],
    ["t*x + (1 - t)*y > 0; x > 0; y > 0; 0 <= t <= 1", "x > 0", "x >= 0"],
    ["a <= 2; a + b + c = 0; a^2 + b^2 + c^2 = 6", "<= 2", "<= 1.999"],
    ["a^2 + x*b^2 >= 2*y*a*b; x >= y^2", "2*y", "2.0001*y"],
    [
        "sqrt(a) + sqrt(b) + sqrt(c) >= 1*(a*b + b*c + c*a); a >= 0; b >= 0; c >= 0; a + b + c = 3",
        "1*",
        "1.001*",
    ],
];

#[test]
fn proves_tight_bounds_and_refutes_them_made_stronger() {
    for [line, old, new] in TIGHT {
        prove(line, "").says(0, "proved");
        prove(&line.replacen(old, new, 1), "").says(1, "counterexample");
    }
}

#[test]
fn the_certificate_is_the_same_on_any_number_of_threads() {
    let file = TIGHT.iter().enumerate().map(|(index, [line, ..])| {
        let (claim, given) = line.split_once("; ").map_or((*line, String::new()), |(claim, given)| {
            (claim, format!("given {}", given.replace(';', ",")))
        });
        format!("claim c{index} for a, b, c, t, x, y, z {given} show {claim}\n")
    });
    let file: String = file.collect();
    let saved = |threads: &str| {
        let folder = crate::Folder::of_claims(&file);
        let arguments = ["check", "own.claims", "--timeout=300", "--save=saved.claims"];
        finish(command().current_dir(folder.path("")).env("RAYON_NUM_THREADS", threads).args(arguments))
            .says(0, "");
        folder.read("saved.claims")
    };
    let alone = saved("1");
    assert!(alone.contains("certificate") && alone == saved("2") && alone == saved("7"));
}

#[test]
fn finds_irrational_points_on_curves() {
    prove("x + y <= 1.7; x^2 + y^2 = 3/2", "").says(1, "the root of");
    prove("x < 0; x^2 + y^2 = 1; y = 2*x", "").says(1, "y = 2*x");
    prove("y > 0; x^3 = 2; y^3 = x^3 + 1", "").says(0, "proved");
    prove("y < 1; x^2 = 2; y^3 = x + y", "").says(1, "y = the root of y^3 - (x + y)");
    prove("y > 0; x^2 + y^2 = 1; x*y >= 1", "").says(1, "nothing satisfies the hypotheses");
}

#[test]
fn an_undecided_bound_has_its_least_margin() {
    // It is tight at irrational points, and far from a sum of squares.
    let line = "(a*b*(a^2 - b^2) + b*c*(b^2 - c^2) + c*a*(c^2 - a^2))^2 <= 81/512*(a^2 + b^2 + c^2)^4";
    prove(line, "").says(3, "least margin seen:").says(3, "sums of squares with multipliers");
    let least = &prove(line, "--format=json").json()["least_margin"];
    let [a, b, c] = ["a", "b", "c"].map(|name| least["at"][name].as_f64().unwrap());
    let lesser = (a * b * (a * a - b * b) + b * c * (b * b - c * c) + c * a * (c * c - a * a)).powi(2);
    let margin = 81.0 / 512.0 * (a * a + b * b + c * c).powi(4) - lesser;
    assert!((margin - least["value"].as_f64().unwrap()).abs() < 1e-9 && margin < 1e-3);
}

#[test]
fn a_polynomial_in_one_variable_that_barely_fails_gets_a_plain_counterexample() {
    // The least value of x^4 - x is -0.4724..., at 0.6299...
    prove("x^4 >= x - 0.47", "").says(1, "counterexample: x = 5/8");
    prove("x^4 >= x - 0.473", "").says(0, "proved");
}
