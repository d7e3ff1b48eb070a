//! No undefined term gets a value, and no unknown is taken for another.

use crate::oracle::ratio;
use crate::{claim, conditions, enclosure, print, term};
use oneprice_kernel::{Definitions, Document, Expr, Fault, Obligation, Op, Relation, Sort, side_conditions};

#[test]
fn intervals_give_a_value_only_where_the_obligations_do() {
    let head = "define raised(a, b) = a^b  sealed kept(a, b) = a^b";
    for (defined, value, undefined) in [
        ("3^(999 + 1) - 3^1000", 0, "(-3)^(999 + 1.5)"),
        ("0!", 1, "(-1)!"),
        ("binom(5, 0)", 1, "binom(5, -1)"),
        ("power(2, 3)", 8, "power(2, -3)"),
        ("(-2)^(1 + 1)", 4, "(-2)^(4/2)"),
        ("0^(1 - 1)", 1, "0^0.0"),
        ("0^(4/2)", 0, "0^(1 - 2)"),
        ("1^0.0", 1, "(-1)^0.0"),
        ("raised(-2, 2)", 4, "raised(-2, 2.0)"),
        ("kept(2, 2)", 4, "kept(-2, 2)"),
        ("table(1: 5, 6)", 6, "table(2: 5, 6)"),
        ("table(0: 5, 6)", 5, "table(-1: 5, 6)"),
        ("sum(k in 1..-3: k)", 0, "sum(k in -1..0: k!)"),
        ("(-1)^(1000 + 3)", -1, "0^(1 - 1003)"),
        ("(-1)^(1000 + 4) + 0^(1000 + 4)", 1, "(-1)^(1000 + 0.5)"),
        ("(-0.5)^(1 - 6)", -32, "(1 - 1)^(1 - 6)"),
        ("(-0.5)^(1 - 7)", 64, "(-0.5)^(0.5 - 7)"),
    ] {
        assert_eq!(enclosure(&term(head, defined), 20), Ok([ratio(value, 1), ratio(value, 1)]), "{defined}");
        assert_eq!(enclosure(&term(head, undefined), 20), Err(Fault::Unconfirmed(vec![])), "{undefined}");
    }
}

#[test]
fn a_table_needs_its_index_in_range() {
    assert_eq!(conditions(&term("", "table(n: 5, 6)")), "-1 < n < 2");
    let head = "recurrence total(0) = 0, total(n + 1) = total(n) + table(n: 5, 6)/(n + 1)";
    let stated = claim(head, "for int n show total(n) > 0");
    let defined = |obligations: Vec<(Obligation, Expr)>| print::text(&obligations[0].1);
    assert_eq!(
        defined(stated.obligations().unwrap()),
        "forall int n: n >= 0 and (forall int n_ in 0..n - 1: -1 < n_ < 2 and n_ + 1 != 0)"
    );
    assert_eq!(
        defined(stated.obligations_before_format_3().unwrap()),
        "forall int n: n >= 0 and (forall int n_ in 0..n - 1: n_ + 1 != 0)"
    );
}

#[test]
fn a_table_may_start_a_sequence_in_an_example() {
    let stated =
        claim("", "for seq a, x given a(0) = x show x = x example a = k -> table(k: 5), x = table(0: 5)");
    assert_eq!(print::text(&stated.obligations().unwrap()[0].1), "-1 < 0 < 1 and table(0: 5) = table(0: 5)");
}

#[test]
fn opening_a_binder_captures_no_variable_whatever_its_name() {
    let [inner, outer] = ["t", "%1"].map(|name| crate::variable(name, Sort::Real));
    let compared = |relation| Expr::variable(&inner).compare(relation, &Expr::variable(&outer)).unwrap();
    let quantified =
        |relation, quantifier| compared(relation).quantify(&quantifier, std::slice::from_ref(&inner));
    assert_eq!(
        quantified(Relation::Less, Op::Forall).unwrap().negation(),
        quantified(Relation::AtLeast, Op::Exists)
    );
}

#[test]
fn a_call_of_no_recurrence_has_no_conditions_to_meet() {
    let stray = Expr::new(Op::Recur, [Expr::natural(0)]).unwrap();
    assert_eq!(side_conditions(&stray), Err(Fault::WrongShape("a recurrence")));
}

#[test]
fn an_opaque_function_is_not_the_one_that_it_hides() {
    let is_the_same = |definition: &str| {
        let mut definitions = Definitions::new();
        Document::parse(&format!("format 3 {definition}"), &mut definitions).unwrap();
        definitions.insert("oneprice.f".into(), definitions["f"].clone());
        let text = format!("format 3 {definition} claim c show f(1) = oneprice.f(1)");
        let claim = Document::parse(&text, &mut definitions).unwrap().claims.remove(0);
        print::children(&claim.conclusion)[0] == print::children(&claim.conclusion)[1]
    };
    assert!(!is_the_same("opaque f(x)"));
    assert!(is_the_same("recurrence f(0) = 1, f(n + 1) = 2*f(n)"));
}

#[test]
fn many_bits_of_exp_and_ln_are_right_and_cheap() {
    // ln 2 is the sum of 1/(k 2^k), and e of 1/k!. The terms left out come to less than the last one.
    let ln_2 = term("", "sum(k in 1..900: 1/(k*2^k))");
    let (bits, slack) = (9_000, ratio(1, 2).pow(8_900));
    let [low, high] = enclosure(&term("", "ln(2)"), bits).unwrap();
    let [least, most] = enclosure(&ln_2, 1_000).unwrap();
    assert!(least < low && high < most + ratio(1, 2).pow(900) && &high - &low < slack);
    for (text, value) in [("exp(ln(3))", 3), ("ln(exp(-7))", -7), ("ln(1e-2000)/ln(10)", -2000), ("ln(1)", 0)]
    {
        let [low, high] = enclosure(&term("", text), bits).unwrap();
        let slack = if value == -2000 { ratio(1, 2).pow(2_000) } else { slack.clone() };
        assert!(low <= ratio(value, 1) && ratio(value, 1) <= high && high - low < slack, "{text}");
    }
    let series = "recurrence nested(0) = 1, nested(k + 1) = 1 + nested(k)/(1100 - k)";
    let [low, high] = enclosure(&term(series, "e - nested(1100)"), bits).unwrap();
    assert!(-&slack < low && high < slack);
    assert!(oneprice_kernel::enclose(&term("", "ln(2)"), bits, 600_000).is_ok());
}
