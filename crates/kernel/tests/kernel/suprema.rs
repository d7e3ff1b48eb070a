//! The supremum, sealed definitions, and the limits, series and floors that are defined by them.

use crate::oracle::{holds, random_point, ratio, seeded, shaped, value};
use crate::{claim, conditions, document, enclosure, print, refusal, term, unfolded};
use oneprice_kernel::{Axiom, Expr, Fault, Op, Sort};
use rand::Rng;

#[test]
fn states_the_axiom_and_the_obligation() {
    let exists = "(exists t: t < x) and (exists bound: forall t: t < x implies t <= bound)";
    assert_eq!(conditions(&term("", "supremum(t: t < x)")), exists);
    assert_eq!(
        unfolded(&term("", "supremum(t: t < x)")),
        format!(
            "{exists} implies (forall t: t < x implies t <= supremum(t: t < x)) \
             and (forall below: below < supremum(t: t < x) implies exists t: t < x and below < t)"
        )
    );
    assert!(
        conditions(&term("", "sup(t in 1..2: 1/t)")).starts_with("forall t in 1..2: t != 0; (exists y: ")
    );
}

#[test]
fn the_axiom_holds_of_the_greatest_member_of_a_finite_set_and_of_no_other_number() {
    let shapes =
        ["k <= #", "k^2 <= # + 9", "k < # and k != #", "k = # or k = #", "exists int j in #..4: k <= j - #"];
    let (mut random, mut compared) = (seeded(21), 0);
    for _ in 0..25 {
        let formula = shaped(&mut random, &shapes, &|random| random.random_range(-3..=3).to_string());
        let (supremum, point) = (term("", &format!("supremum(int k: {formula})")), random_point(&mut random));
        let Ok(greatest) = value(&supremum, &point) else { continue };
        let axiom = print::text(&Axiom::Unfold.formula(std::slice::from_ref(&supremum)).unwrap());
        for error in [-1, 0, 1] {
            let stated = axiom.replace(&print::text(&supremum), &format!("({greatest} + {error})"));
            assert_eq!(
                holds(&claim("", &format!("show {stated}")).conclusion, &point),
                Ok(error == 0),
                "{stated}"
            );
        }
        compared += 1;
    }
    assert!(compared > 15);
}

/// Proves that 0 is at most the supremum of the t with `t RELATION 0`, as though 0 were the greatest of them.
fn at_least_zero(relation: &str) -> String {
    let plain = "$d: deny; absurd $d;";
    let exists = format!("parts {{ take 0; {plain} }} {{ take 0; fix t; $b: suppose; exact $b; }};");
    let supremum = format!("supremum(t: t {relation} 0)");
    refusal(&format!(
        "claim c show 0 <= {supremum} certificate {{ {exists} }} {{
           $1: unfold {supremum}; $2: detach $1 {{ {exists} }}; $3: part $2 0; $4: instance $3 with 0;
           $5: detach $4 {{ {plain} }}; exact $5; }} qed"
    ))
}

#[test]
fn rejects_a_set_that_is_empty_or_unbounded() {
    assert_eq!(at_least_zero("<="), "");
    assert_eq!(at_least_zero(">="), "the fact is not the goal");
    assert_eq!(at_least_zero("^2 <"), "the combination is no contradiction");
    let unproved = |term: &str| {
        refusal(&format!("claim c show {term} = {term} certificate {{ $1: deny; absurd $1; }} qed"))
    };
    assert_eq!(unproved("floor(pi)"), "");
    for term in ["supremum(t: t > 0)", "inf(t in 1..0: t)", "limit(n -> (-1)^n)", "sum(k in 1..inf: 1/k)"] {
        assert_eq!(unproved(term), "2 parts or cases need a proof, and 1 have one", "{term}");
    }
}

#[test]
fn only_a_supremum_of_integers_is_an_integer() {
    for (text, sort) in [
        ("supremum(int k: k < x)", Sort::Int),
        ("supremum(t: t < n)", Sort::Real),
        ("sup(int k in 1..2: k/2)", Sort::Real),
        ("floor(x) + ceil(x)", Sort::Int),
        ("limit(k -> k)", Sort::Real),
    ] {
        assert_eq!(term("", text).sort(), sort, "{text}");
    }
    assert_eq!(refusal("define d = supremum(seq a: a(0) < 1)"), "the rule needs a property of numbers");
    assert_eq!(refusal("define d = supremum(t: t + 1)"), "expected a property, found a function");
    assert_eq!(Expr::new(Op::Supremum, [Expr::natural(1)]), Err(Fault::WrongShape("a property of numbers")));
}

#[test]
fn each_range_means_a_set_and_prints_as_it_is_written() {
    for (text, set) in [
        ("sup(t in 0..x: t)", "exists t in 0..x: v <= t"),
        ("inf(t in -1..x: t*y)", "forall t in -1..x: v <= t*y"),
        ("sup(int k in 1..∞: -k)", "exists int k: 1 <= k and v <= -k"),
        ("inf(t in -∞..1: t^2)", "forall t: t <= 1 implies v <= t^2"),
        ("inf(y: y^2)", "forall y: v <= y^2"),
        ("sup(t in 0..1: inf(s in 0..t: s))", "exists t in 0..1: v <= inf(s in 0..t: s)"),
    ] {
        assert_eq!(term("", text), term("", &format!("supremum(v: {set})")), "{text}");
        assert_eq!(term("", text), term("", &text.replace('∞', "inf")));
        assert_eq!(print::text(&term("", text)), text);
    }
    for text in
        ["supremum(v: exists t in 0..v: v <= t)", "supremum(v: forall t: v <= t + v)", "sum(k in n..∞: x^k)"]
    {
        assert_eq!(print::text(&term("", text)), text);
    }
    assert_eq!(term("", "sum(k in 1..inf: x)"), term("", "limit(m -> sum(k in 1..m: x))"));
    assert_eq!(
        refusal("define d(t) = sup(t in 0..t: t)"),
        "a range is for one variable, and cannot mention it"
    );
    assert!(refusal("define d = product(k in 1..inf: k)").starts_with("an infinite product is written"));
    assert_eq!(refusal("define d = supremum(t in 0..1: t < 1)"), "expected `:`, found `in`");
}

#[test]
fn a_file_that_uses_the_names_keeps_its_meaning() {
    let head = "define inf = 3  define sup(x) = x + 1  define floor(x) = x  define limit(seq a) = a(0)  define sealed = 2";
    for (text, meaning) in [
        ("sum(k in 1..inf: k)", "sum(k in 1..3: k)"),
        ("sup(x) + floor(0.5) + limit(k -> k) + 2sealed", "(x + 1) + 0.5 + 0 + 2*2"),
        ("sum(k in 1..∞: k) + ceil(x)", "sum(k in 1..inf: k) + ceil(x)"),
        ("sup(t in -inf..inf: t)", "sup(t in -3..3: t)"),
    ] {
        assert_eq!(term(head, text), term("", meaning), "{text}");
    }
    assert_eq!(conditions(&term("sealed limit(seq a) = a(0)", "limit(k -> k)")), "");
}

#[test]
fn a_limit_must_exist_and_its_terms_be_defined_in_the_end() {
    assert_eq!(conditions(&term("", "limit(k -> x)")), "exists l: tends_to(k -> x, l)");
    assert_eq!(
        conditions(&term("", "limit(k -> 1/(k - n))")),
        "exists int start: forall int k: k >= start implies k - n != 0; exists l: tends_to(k -> 1/(k - n), l)"
    );
    assert!(conditions(&term("", "limit(k -> ln(k)/k)")).contains("k >= start implies k > 0 and k != 0;"));
    assert_eq!(conditions(&term("", "sum(k in floor(1/x)..floor(1/y): k)")), "x != 0; y != 0");
}

#[test]
fn a_sealed_function_is_its_body_only_where_that_is_defined() {
    let head = "sealed ratio(a) = a/a";
    assert_eq!(conditions(&term(head, "ratio(0) + ratio(1/x)")), "x != 0");
    assert_eq!(print::definition(document(head).unwrap().definitions.last().unwrap()), head);
    let opened = |a: i32| {
        let steps = format!("$1: unfold ratio({a}); $2: detach $1 {{ $3: deny; absurd $3; }}; exact $2;");
        refusal(&format!(
            "{head} claim c show 0 = 0 certificate {{ $0: have ratio({a}) = {a}/{a} {{ {steps} }}; $4: deny; absurd $4; }} qed"
        ))
    };
    assert_eq!((opened(2).as_str(), opened(0).as_str()), ("", "the combination is no contradiction"));
    assert_eq!(unfolded(&term("sealed s(a) = ln(a)/a", "s(x)")), "x > 0 and x != 0 implies s(x) = ln(x)/x");
    assert_eq!(refusal("sealed small(a) = a < 1"), "expected a real number, found a formula");
}

#[test]
fn intervals_hold_a_floor_and_the_best_of_finitely_many() {
    for above in -7..=7 {
        let x = ratio(above, 3);
        let values = Vec::from_iter((-1..=2).map(|k| (ratio(k, 1) - &x).pow(2)));
        for (text, value) in [
            (format!("floor({above}/3)"), x.floor()),
            (format!("ceil({above}/3)"), x.ceil()),
            (format!("sup(int k in -1..2: (k - {above}/3)^2)"), values.iter().max().unwrap().clone()),
            (format!("inf(int k in -1..2: (k - {above}/3)^2)"), values.iter().min().unwrap().clone()),
        ] {
            let [low, high] = enclosure(&term("", &text), 20).unwrap();
            assert!(low <= value && value <= high && high - low < ratio(1, 1000), "{text}");
        }
    }
    assert_eq!(enclosure(&term("", "floor(3*(1/3))"), 20), Ok([ratio(0, 1), ratio(1, 1)]));
    assert_eq!(enclosure(&term("", "sup(int k in 1..0: k)"), 20), Err(Fault::Unconfirmed(vec![])));
    for unfit in [
        "inf(t in 0..1: (t - 0.5)^2)",
        "supremum(t: t <= 0.5)",
        "supremum(int k: k < 1)",
        "supremum(int k: 1 <= 2)",
        "supremum(int k: k <= k)",
        "supremum(int k: exists int j in 0..1: k <= j/2)",
        "supremum(v: exists int j in 0..1: v <= j + v)",
        "supremum(v: exists int j in 0..1: 0 <= j)",
        "limit(k -> 1)",
    ] {
        assert!(matches!(enclosure(&term("", unfit), 20), Err(Fault::WrongShape(_))), "{unfit}");
    }
}

#[test]
fn ranges_inside_ranges_count_as_nesting() {
    for opening in ["sup(t in ", "sup(t in 0..", "sum(k in ", "forall t in ", "forall t in 0.."] {
        let text = format!("define d = {}", opening.repeat(100_000));
        let deep = std::thread::Builder::new().stack_size(64 << 20).spawn(move || refusal(&text));
        assert_eq!(deep.unwrap().join().unwrap(), "over the limit of 100 on nesting", "{opening}");
    }
}
