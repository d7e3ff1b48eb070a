//! What people type or paste is echoed as it was understood, or refused with a spelling that works.

use crate::{Run, oneprice};

fn typed(claim: &str, given: &[&str]) -> Run {
    let given = given.iter().flat_map(|hypothesis| ["--given", hypothesis]);
    oneprice(&Vec::from_iter(["prove", claim, "--timeout", "0.000001"].into_iter().chain(given)))
}

#[track_caller]
fn reads(claim: &str, given: &[&str], statement: &str) -> String {
    let run = typed(claim, given);
    let first = run.stdout.lines().next().and_then(|line| line.split_once(": "));
    assert_eq!(first.map(|(_, rest)| rest), Some(statement), "{claim}: {}", run.stderr);
    run.stdout
}

#[test]
fn latex() {
    for (claim, statement) in [
        (r"$\frac{\rho}{1-\rho} \geq \rho$.", "for rho  show rho/(1 - rho) >= rho"),
        (r"\left(1-\frac1n\right)^{n} \le e^{-1}", "for n  show (1 - 1/n)^n <= 1/e^1"),
        (r"2\sqrt{x_1x_{2}} \leq x_1 \cdot x_2", "for x_1, x_2  show 2*sqrt(x_1*x_2) <= x_1*x_2"),
        (r"xe^{-\lambda t} \ne \sqrt[3]{x}", "for x, lambda, t  show x*exp(-lambda*t) != x^(1/3)"),
        (r"\ln x^2 < \log_2 (y) + \max\{x, y\}", "for x, y  show ln(x^2) < ln(y)/ln(2) + max(x, y)"),
        (r"\lvert x \rvert \ge \left[ x \right]^{+}", "for x  show abs(x) >= max(x, 0)"),
        (
            r"x\frac{1}{2} > \bar\lambda_i + λ + \lambda^*",
            "for x, lambda_bar_i, lambda, lambda_star  show x*(1/2) > lambda_bar_i + lambda + lambda_star",
        ),
        (r"\binom{n}{2} \le 2\pi n", "for n  show binom(n, 2) <= 2*pi*n"),
    ] {
        reads(claim, &[], statement);
    }
}

#[test]
fn conditions() {
    for (given, statement) in [
        ("a, b >= 0", "for a, b  given a >= 0, b >= 0"),
        ("a in [0, 1), b ∈ (-∞, 2]", "for a, b  given 0 <= a < 1, b <= 2"),
        (r"a, b \in \left(0, \infty\right)", "for a, b  given 0 < a, 0 < b"),
        ("a integer", "for int a, b"),
        ("a, b are positive integers", "for int a, int b  given a > 0, b > 0"),
        (r"b \in \mathbb{N}", "for a, int b  given b >= 0"),
        ("0 < a, b, c < 1", "for a, b, c  given 0 < a, 0 < b, 0 < c, a < 1, b < 1, c < 1"),
    ] {
        reads("a > b", &[given], &format!("{statement}  show a > b"));
    }
    reads("x^2 >= x for all x >= 1", &[], "for x  given x >= 1  show x^2 >= x");
    reads("x^2 >= x if x >= 1", &[], "for x  given x >= 1  show x^2 >= x");
    typed("a > b", &["0 <= a, b <= 1"]).says(2, "write a, b in [low, high]");
}

#[test]
fn superscripts_and_factorials() {
    reads("2ⁿ > x⁻¹ + xⁿ⁺¹ + x²", &[], "for n, x  show 2^n > 1/x^1 + x^(n + 1) + x^2");
    assert!(
        reads("3! < (n - k)!", &[], "for int n, int k  show factorial(3) < factorial(n - k)")
            .contains("k is read as an integer")
    );
    reads("n!=3", &[], "for n  show n != 3");
}

#[test]
fn says_how_it_read_e_and_log() {
    assert!(
        reads("1 - 1/e >= 0.632", &[], "show 1 - 1/e >= 0.632")
            .contains("Euler's number; to make it a variable, add --given \"e real\"")
    );
    assert!(
        reads("1 - 1/e >= 0.632", &["e real"], "for e  show 1 - 1/e >= 0.632")
            .contains("for Euler's number, write exp(1)")
    );
    reads("a + b + c + d + e > 0", &[], "for a, b, c, d, e  show a + b + c + d + e > 0");
    reads("x > e", &["e > 0"], "for x, e  given e > 0  show x > e");
    reads("d*e^x > 0", &["x >= e"], "for d, x  given x >= e  show d*exp(x) > 0");
    assert!(
        reads("log x < log10(x)", &[], "for x  show ln(x) < ln(x)/ln(10)")
            .contains("log is read as the natural logarithm")
    );
}

#[test]
fn what_is_outside_the_language_gets_a_spelling() {
    for (claim, message) in [
        ("cosh(x) >= 1", "1:1: `cosh` is not in the language, so write (exp(x) + exp(-x))/2"),
        (r"0 \le \int_0^1 x", r"1:7: `\int` is not in the language, which has no integrals"),
        (r"\frac{1}{x > 0", "1:9: this bracket is never closed"),
        (r"\ln 2x > 0", "1:5: the function could apply to more or less of this"),
        (r"x_{n+1} > 0", "1:1: a subscript is part of a name"),
        (r"\frac{1}{2} +* x > 0", "1:14: expected a number"),
        ("xe^x > x", "`xe` could be one variable, or x*e"),
    ] {
        typed(claim, &[]).says(2, message);
    }
    typed(&r"\frac{".repeat(5000), &[]).says(2, "on nesting");
}
