//! Sequences and functions of two arguments.

use crate::{claim, conditions, print, refusal, term};

#[test]
fn a_value_takes_its_arguments_in_order() {
    let head = "define corner(seq a(i, j), fn g(x, y), fn h(x)) = a(1, 2)/g(3, 4) + h(5)";
    let call = term(head, "corner(i -> j -> i - j, u -> v -> u/v, t -> t)");
    assert_eq!(call, term("", "(1 - 2)/(3/4) + 5"));
    assert_eq!(print::text(&call), "corner(i -> j -> i - j, u -> v -> u/v, t -> t)");
    let unknown = term("opaque any(seq a(i, j))", "any(i -> j -> 1/(i - j))");
    assert_eq!(conditions(&unknown), "forall int i: forall int j: i - j != 0");
    let statement = "for seq a(i, j), fn g(x, y) show a(1, 2) = g(0.5, 2)";
    assert_eq!(print::statement(&claim("", statement)).join(" "), statement);
}

#[test]
fn refuses_arguments_of_another_number_or_sort() {
    for (statement, reason) in [
        ("for seq a(i, j) show a(1) = 0", "expected `,`, found `)`"),
        ("for seq a(i, j) show a(1, 2, 3) = 0", "expected `)`, found `,`"),
        ("for seq a(i, j) show a(1, 0.5) = 0", "expected an integer, found a real number"),
        ("for seq a(i, j) show a(0.5, 1) = 0", "expected an integer, found a real number"),
        ("for fn g(x, y) show g = 0", "expected a real number, found a function of two arguments"),
        ("for seq a(i, j, k) show 0 = 0", "a sequence or a function takes one argument or two"),
        ("for x(i, j) show 0 = 0", "expected `show`, found `(`"),
        ("for seq a(i, j) show 0 = 0 example a = i -> 1", "expected a sequence, found an integer"),
    ] {
        assert_eq!(refusal(&format!("claim c {statement}")), reason, "{statement}");
    }
}

#[test]
fn two_values_are_one_unknown_only_at_equal_arguments() {
    let equal = |other: &str| {
        let proof = "fix seq a(i, j); fix int n; $1: deny; absurd $1;";
        refusal(&format!(
            "claim c for seq a(i, j), int n show a(n, 2) = {other} certificate {{ {proof} }} qed"
        ))
    };
    assert_eq!(equal("a(n + 1 - 1, 1 + 1)"), "");
    for other in ["a(2, n)", "a(n, 3)", "a(n + 1, 2)"] {
        assert_eq!(equal(other), "the combination is no contradiction", "{other}");
    }
}

#[test]
fn a_witness_has_the_sort_that_is_asked_for() {
    let taking = |value: &str| {
        refusal(&format!(
            "claim c show exists fn g(x, y): g(1, 2) = 3 certificate {{ take {value}; $1: deny; absurd $1; }} qed"
        ))
    };
    assert_eq!(taking("[u: [v: u + v]]"), "");
    assert_eq!(taking("[u: [v: u - v]]"), "the combination is no contradiction");
    assert_eq!(taking("[u: 3]"), "expected a function of two arguments, found a function");
    assert_eq!(
        taking("[int u: [int v: 3]]"),
        "expected a function of two arguments, found a sequence of two indices"
    );
}
