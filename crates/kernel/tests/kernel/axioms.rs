//! Each axiom says what `docs/soundness.md` says that it does, and refuses arguments of any other shape.

use crate::{parse, print};
use oneprice_kernel::Axiom::{self, *};

fn instance(axiom: Axiom, arguments: &[&str]) -> String {
    match axiom.formula(&Vec::from_iter(arguments.iter().map(|text| parse(text)))) {
        Ok(formula) => print::text(&formula),
        Err(fault) => fault.to_string(),
    }
}

#[test]
fn states_each_axiom() {
    let cases: &[(Axiom, &[&str], &str)] = &[
        (Either, &["x < y"], "x < y or x >= y"),
        (Whole, &["m - n"], "0 < m - n implies 1 <= m - n"),
        (Rewrite, &["f", "x", "y"], "x = y implies f(x) = f(y)"),
        (ExpSum, &["x", "y"], "exp(x + y) = exp(x)*exp(y)"),
        (ExpBound, &["x"], "exp(x) >= 1 + x"),
        (Unfold, &["ln(x)"], "x > 0 implies exp(ln(x)) = x"),
        (Unfold, &["x^y"], "(x > 0 implies x^y = exp(y*ln(x))) and (x = 0 and y > 0 implies x^y = 0)"),
        (
            Unfold,
            &["x^n"],
            "(x > 0 implies x^n = exp(n*ln(x))) and (x = 0 and n > 0 implies x^n = 0) and (n = 0 implies x^n = 1) and (x != 0 or n >= 1 implies x^n = x*x^(n - 1))",
        ),
        (
            Root,
            &["[t: 1/t]", "-1", "1"],
            "-1 <= 1 and 1/(-1)*(1/1) <= 0 and (forall point in -1..1: point != 0) implies exists point in -1..1: 1/point = 0",
        ),
        (Unfold, &["derivative(t -> ln(t), x)"], "x > 0 implies derivative(t -> ln(t), x) = 1/x"),
        (Unfold, &["x/y"], "y != 0 implies y*(x/y) = x"),
        (Unfold, &["sqrt(x)"], "x >= 0 implies sqrt(x) >= 0 and sqrt(x)*sqrt(x) = x"),
        (
            Unfold,
            &["sum(k in m..n: a(k))"],
            "(n < m implies sum(k in m..n: a(k)) = 0) and (m <= n implies sum(k in m..n: a(k)) = sum(k in m..n - 1: a(k)) + a(n))",
        ),
        (
            Unfold,
            &["product(k in m..n: k)"],
            "(n < m implies product(k in m..n: k) = 1) and (m <= n implies product(k in m..n: k) = product(k in m..n - 1: k)*n)",
        ),
        (
            Unfold,
            &["harmonic(x, m)"],
            "(m = 0 implies harmonic(x, m) = 1/x) and (m >= 1 implies harmonic(x, m) = harmonic(x, m - 1) + 1/(x + (m - 1)))",
        ),
        (
            Unfold,
            &["derivative(t -> sqrt(t)/y, x)"],
            "x > 0 implies derivative(t -> sqrt(t)/y, x) = 1/(2*sqrt(x))/y",
        ),
        (
            Unfold,
            &["derivative(t -> square(t), x)"],
            "0 = 0 implies derivative(t -> square(t), x) = (2*x^1)*1",
        ),
        (Unfold, &["derivative(t -> y/t, x)"], "x != 0 implies derivative(t -> y/t, x) = (0*x - y*1)/x^2"),
        (
            InductUp,
            &["[int k: a(k) > 0]", "m"],
            "a(m) > 0 and (forall int k: k >= m implies a(k) > 0 implies a(k + 1) > 0) implies forall int k: k >= m implies a(k) > 0",
        ),
        (
            InductDown,
            &["[int k: a(k) > 0]", "m"],
            "a(m) > 0 and (forall int k: k <= m implies a(k) > 0 implies a(k - 1) > 0) implies forall int k: k <= m implies a(k) > 0",
        ),
        (
            MeanValue,
            &["[t: 1/t]", "x", "y"],
            "x <= y and (forall point in x..y: point != 0) implies exists point in x..y: 1/y - 1/x = derivative(t -> 1/t, point)*(y - x)",
        ),
        (
            Root,
            &["[t: t^2 - z]", "x", "y"],
            "x <= y and (x^2 - z)*(y^2 - z) <= 0 implies exists point in x..y: point^2 - z = 0",
        ),
    ];
    cases.iter().for_each(|(axiom, arguments, formula)| assert_eq!(instance(*axiom, arguments), *formula));
}

#[test]
fn refuses_other_arguments() {
    let smooth = "the rule needs a function made of +, -, *, /, powers, roots, exp, ln and finite sums";
    let cases: &[(Axiom, &[&str], &str)] = &[
        (Either, &["x < y and y < z"], "the rule needs a comparison"),
        (Either, &["x < y", "y < z"], "wrong number of arguments"),
        (Whole, &["x"], "expected an integer, found a real number"),
        (Whole, &["n/2"], "expected an integer, found a real number"),
        (Whole, &["0.5"], "expected an integer, found a real number"),
        (Whole, &["n*x"], "expected an integer, found a real number"),
        (Whole, &["a(n)"], "expected an integer, found a real number"),
        (Whole, &["half(n)"], "expected an integer, found a real number"),
        (Whole, &["sqrt(n)"], "expected an integer, found a real number"),
        (Rewrite, &["a", "x", "y"], "expected an integer, found a real number"),
        (Rewrite, &["[int k: k]", "x", "y"], "expected an integer, found a real number"),
        (Unfold, &["mystery(x)"], "the rule needs a term that has a definition"),
        (Unfold, &["x + y"], "the rule needs a term that has a definition"),
        (Unfold, &["derivative(t -> f(t), x)"], smooth),
        (Unfold, &["derivative(f, x)"], "the rule needs a bound variable"),
        (InductUp, &["[int k: k > 0]", "x"], "expected an integer, found a real number"),
        (InductUp, &["a", "0"], "the rule needs a property"),
        (InductDown, &["[int k: k]", "0"], "expected a formula, found an integer"),
        (MeanValue, &["[t: mystery(t)]", "x", "y"], smooth),
        (MeanValue, &["[int k: k^2]", "m", "n"], "expected a function, found a sequence"),
        (Root, &["[t: mystery(t)]", "-1", "1"], smooth),
        (Unfold, &["exp(x)"], "the rule needs a term that has a definition"),
        (Unfold, &["table(n: 1, 2)"], "the rule needs a term that has a definition"),
        (Whole, &["2^n"], "expected an integer, found a real number"),
        (ExpSum, &["x"], "wrong number of arguments"),
        (ExpSum, &["x", "x > 0"], "expected a real number, found a formula"),
        (ExpBound, &["f"], "expected a real number, found a function"),
    ];
    cases
        .iter()
        .for_each(|(axiom, arguments, why)| assert_eq!(instance(*axiom, arguments), *why, "{arguments:?}"));
}
