//! Recurrences that divide by their own value, go back several steps or change their arguments, against
//! the same functions written directly in another library's fractions.

use crate::oracle::{Number, ratio};
use crate::{conditions, document, enclosure, print, refusal, term, unfolded};
use oneprice_kernel::{Axiom, Expr, Fault, Op, Relation};

const HEAD: &str = "
    recurrence B(a, 0) = 1, B(a, n + 1) = a*B(a, n)/(n + 1 + a*B(a, n))
    recurrence T(a, 0) = 1, T(a, 1) = a, T(a, 2) = 5, T(a, n + 3) = 2*a*T(a, n + 2) - T(a, n + 1) + n*T(a, n)
    recurrence V(fn r, int i, 0) = i, V(r, i, n + 1) = r(i) + max(V(r, i - 1, n), V(r, 2*i, n)/3)
    recurrence S(int i, 0) = 1, S(i, n + 1) = sum(k in 0..i: (k + n)*S(k, n))
    recurrence H(a, 0) = 1/a, H(a, n + 1) = H(a/2, n)/(a + n) given a > 0
    recurrence U(a, b, 0) = 1/b, U(a, b, 1) = sqrt(a), U(a, b, n + 2) = U(a + 1, b, n + 1)";

fn b(a: &Number, n: i64) -> Number {
    (1..=n).fold(ratio(1, 1), |last, n| a * &last / (ratio(n, 1) + a * &last))
}

fn t(a: &Number, n: i64) -> Number {
    match n {
        0 => ratio(1, 1),
        1 => a.clone(),
        2 => ratio(5, 1),
        _ => ratio(2, 1) * a * t(a, n - 1) - t(a, n - 2) + ratio(n - 3, 1) * t(a, n - 3),
    }
}

fn v(r: &dyn Fn(i64) -> Number, i: i64, n: i64) -> Number {
    if n == 0 { ratio(i, 1) } else { r(i) + v(r, i - 1, n - 1).max(v(r, 2 * i, n - 1) / ratio(3, 1)) }
}

fn s(i: i64, n: i64) -> Number {
    if n == 0 { ratio(1, 1) } else { (0..=i).map(|k| ratio(k + n - 1, 1) * s(k, n - 1)).sum() }
}

fn h(a: &Number, n: i64) -> Number {
    if n == 0 { a.recip() } else { h(&(a / ratio(2, 1)), n - 1) / (a + ratio(n - 1, 1)) }
}

/// Calls at many arguments, each with its true value.
fn samples() -> Vec<(String, Number)> {
    let at = |(i, n): (i64, i64)| {
        let a = ratio(i, 3);
        [
            (format!("B({i}/3, {n})"), b(&a, n)),
            (format!("T({i}/3, {n})"), t(&a, n)),
            (format!("V(x -> x/2, {i}, {n})"), v(&|x| ratio(x, 2), i, n)),
            (format!("V(x -> V(y -> x*y, 1, 2), {i}, {n})"), v(&|x| v(&|y| ratio(x * y, 1), 1, 2), i, n)),
            (format!("V(x -> T(x, 4), {i}, {n})"), v(&|x| t(&ratio(x, 1), 4), i, n)),
            (format!("S({i}, {n})"), s(i, n)),
            (format!("H({i}/3, {n})"), h(&a, n)),
        ]
    };
    (1..=2).flat_map(|i| (0..=4).map(move |n| (i, n))).flat_map(at).collect()
}

#[track_caller]
fn is_near(term: &Expr, value: &Number) {
    let [low, high] = enclosure(term, 80).unwrap();
    assert!(low <= *value && *value <= high && high - low < ratio(1, 1 << 30), "{}", print::text(term));
}

#[test]
fn intervals_hold_the_true_value() {
    samples().iter().for_each(|(call, value)| is_near(&term(HEAD, call), value));
}

#[test]
fn one_clause_applies_and_gives_the_true_value() {
    for (call, value) in samples() {
        let clauses = Axiom::Unfold.formula(&[term(HEAD, &call)]).unwrap();
        let clauses = print::children(&clauses).iter().map(print::children);
        let applying = Vec::from_iter(
            clauses.filter(|clause| oneprice_kernel::evaluate(&clause[0], 8, 0, 100_000).is_ok()),
        );
        let [[_, equation]] = applying[..] else { panic!("{call}") };
        assert_eq!(equation.operation().unwrap().0, &Op::Compare(Relation::Equal));
        print::children(equation).iter().for_each(|side| is_near(side, &value));
    }
}

#[test]
fn a_recurrence_may_stand_in_the_argument_of_another() {
    let head = format!("{HEAD} recurrence W(x, 0) = x, W(x, n + 1) = V(y -> W(x + y, n), 1, 2)");
    fn w(x: i64, n: i64) -> Number {
        if n == 0 { ratio(x, 1) } else { v(&|y| w(x + y, n - 1), 1, 2) }
    }
    is_near(&term(&head, "W(1, 3)"), &w(1, 3));
}

#[test]
fn each_value_is_worked_out_once_and_their_number_is_limited() {
    let head = "recurrence F(0) = 0, F(1) = 1, F(n + 2) = F(n + 1) + F(n)
                recurrence Z(0) = 0, Z(1) = 0, Z(n + 2) = Z(n + 1)";
    is_near(&term(head, "F(90)"), &ratio(2_880_067_194_370_816_120, 1));
    for call in ["F(-1)", "Z(4000000000)"] {
        assert_eq!(enclosure(&term(head, call), 8), Err(Fault::Unconfirmed(vec![])), "{call}");
    }
}

#[test]
fn states_the_clauses_and_the_conditions() {
    assert_eq!(
        unfolded(&term(HEAD, "U(x, y, n)")),
        "(n = 0 implies U(x, y, n) = 1/y) and (n = 1 implies U(x, y, n) = sqrt(x)) \
         and (n >= 2 implies U(x, y, n) = U(x + 1, y, (n - 2) + 1))"
    );
    for (call, needed) in [
        ("B(x, 3)", "3 >= 0 and (forall int n in 0..3 - 1: n + 1 + x*B(x, n) != 0)"),
        ("S(2, n)", "n >= 0"),
        ("U(x, y, n)", "n >= 0 and y != 0 and (forall a: a >= 0)"),
        (
            "H(x, 3)",
            "3 >= 0 and x > 0 and (forall a: a > 0 implies a != 0) and (forall a: a > 0 implies a/2 > 0) \
             and (forall a: a > 0 implies forall int n in 0..3 - 1: a + n != 0)",
        ),
    ] {
        assert_eq!(conditions(&term(HEAD, call)), needed);
    }
    let late = "recurrence L(0) = 0, L(1) = 0, L(n + 2) = 1/(L(n + 1) - n)  recurrence G(a, 0) = 1, G(a, n + 1) = a given a > 1";
    assert_eq!(conditions(&term(late, "L(5)")), "5 >= 0 and (forall int n in 0..5 - 2: L(n + 1) - n != 0)");
    assert_eq!(conditions(&term(late, "G(x, 5)")), "5 >= 0 and x > 1");
}

#[test]
fn one_call_is_enough_to_change_an_argument_and_each_call_meets_all_that_is_given() {
    let head = "recurrence P(a, 0) = 1/a, P(a, n + 1) = P(a, n) + P(a - 1, n)
                recurrence Q(a, 0) = 1, Q(a, n + 1) = Q(a/2, n) given a > 0, a != 9";
    assert_eq!(conditions(&term(head, "P(x, 2)")), "2 >= 0 and (forall a: a != 0)");
    is_near(&term(head, "P(2, 1)"), &ratio(3, 2));
    assert_eq!(
        conditions(&term(head, "Q(x, 2)")),
        "2 >= 0 and x > 0 and x != 9 and (forall a: a > 0 and a != 9 implies a/2 > 0 and a/2 != 9)"
    );
}

#[test]
fn prints_as_it_is_written() {
    let printed = document(HEAD).unwrap().definitions.iter().map(print::definition).collect::<Vec<_>>();
    HEAD.trim().lines().for_each(|line| assert!(printed.contains(&line.trim().to_owned()), "{line}"));
}

#[test]
fn refuses_a_recurrence_that_may_not_end() {
    let unfounded = "the recurrence is not well founded";
    for (shape, sound, unsound, reason) in [
        ("r(0) = 0, r(1) = 0, r(n + 2) = r(#) + 1", "n + 1", "n + 2", unfounded),
        ("r(0) = 0, r(1) = 0, r(n + 2) = r(#) + 1", "n", "n - 1", unfounded),
        ("r(0) = 0, r(n + 1) = sum(k in 0..9: r(#))", "n", "k", unfounded),
        ("r(int i, 0) = 0, r(i, n + 1) = r(n, #)", "n", "i", unfounded),
        ("r(x, 0) = 0, r(x, n + 1) = r(r(x, #), n)", "n", "n + 1", unfounded),
        ("r(seq a, 0) = 0, r(a, n + 1) = r(#, n)", "a", "k -> a(k + 1)", unfounded),
        ("r(0) = 0, r(#) = 1, r(n + 2) = r(n)", "1", "2", "expected a name, found `2`"),
        ("r(0) = 0, r(1) = #, r(n + 2) = r(n)", "1", "r(0)", "unknown name `r`"),
        ("r(0) = 0, r(1) = 1, r(n + #) = r(n)", "2", "1", "expected `2`"),
        ("r(x, 0) = 0, r(x, n + 1) = r(x - 1, n) given # > 0", "x", "n", "unknown name `n`"),
        ("r(x, 0) = 0, r(x, n + 1) = r(x - 1, n) given # > 0", "x", "r(x, 0)", "unknown name `r`"),
    ] {
        let read = |part| document(&format!("recurrence {}", shape.replace('#', part))).map(drop);
        assert_eq!(read(sound), Ok(()), "{shape}");
        assert!(read(unsound).unwrap_err().message.starts_with(reason), "{shape}: {:?}", read(unsound));
    }
}

#[test]
fn rejects_a_step_before_its_turn_and_a_zero_denominator() {
    let step = |n: i32| {
        let goal = format!("T(1, {n}) = 2*1*T(1, {n} - 3 + 2) - T(1, {n} - 3 + 1) + ({n} - 3)*T(1, {n} - 3)");
        let steps = format!(
            "$1: unfold T(1, {n}); $2: part $1 3; $3: detach $2 {{ $4: deny; absurd $4; }}; $5: deny; absurd $5 + $3*-1;"
        );
        refusal(&format!(
            "{HEAD} claim c show 0 = 0 certificate {{ $0: have {goal} {{ {steps} }}; $6: deny; absurd $6; }} qed"
        ))
    };
    assert_eq!((step(3).as_str(), step(2).as_str()), ("", "the combination is no contradiction"));
    let defined = |a: i32| {
        let proof = "{ evaluate 32, 0; }";
        refusal(&format!("{HEAD} claim c show B({a}, 2) != 7 certificate {proof} {proof} qed"))
    };
    assert_eq!(
        (defined(1).as_str(), defined(-1).as_str()),
        ("", "the intervals do not confirm it, at n = 0")
    );
}
