//! Sequences and functions of two arguments.

use crate::{claim, conditions, print, refusal, term};
use oneprice_kernel::{Expr, Fault, FullSort, Sort, Variable};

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

#[test]
fn one_argument_and_two_never_stand_for_each_other() {
    let fixing = |stated: &str, fixed: &str| {
        refusal(&format!(
            "claim c for {stated} show 0 = 0 certificate {{ fix {fixed}; $1: deny; absurd $1; }} qed"
        ))
    };
    assert_eq!(fixing("seq a(i, j)", "seq b(i, j)"), "");
    assert_eq!(fixing("seq a(i, j)", "seq a"), "expected a sequence of two indices, found a sequence");
    assert_eq!(fixing("fn f", "fn f(x, y)"), "expected a function, found a function of two arguments");
    for (statement, reason) in [
        (
            "define d(seq b) = b(1) claim c for seq a(i, j) show d(a) = 0",
            "expected a sequence, found a sequence of two indices",
        ),
        (
            "opaque d(fn g(x, y)) claim c for fn f show d(f) = 0",
            "expected a function of two arguments, found a function",
        ),
        (
            "claim c for fn g(x, y) show derivative(g, 0) = 0",
            "expected a function, found a function of two arguments",
        ),
        ("claim c for seq a, seq a(i, j) show 0 = 0", "`a` is declared twice"),
    ] {
        assert_eq!(refusal(statement), reason, "{statement}");
    }
    let [one, two] =
        ["a", "a(i, j)"].map(|own| claim("", &format!("show forall seq {own}: 0 = 0")).conclusion);
    assert_ne!(one, two);
}

#[test]
fn nothing_takes_three_arguments() {
    for (sort, whole) in [(FullSort::Sequence2, Sort::Int), (FullSort::Function2, Sort::Real)] {
        let two = Expr::variable(&Variable::new("a", sort));
        let (index, row) = (Variable::new("k", whole.into()), two.at(&Expr::natural(1)).unwrap());
        assert_eq!(row.bind(&index).unwrap().full_sort(), sort);
        assert_eq!(two.bind(&index), Err(Fault::WrongFullSort { expected: sort.sort().into(), found: sort }));
    }
}
