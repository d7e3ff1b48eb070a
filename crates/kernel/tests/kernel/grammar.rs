//! Text means what a reader takes it to mean, or is refused at its place.

use crate::{PRELUDE, document, parse, print, try_parse, variable};
use oneprice_kernel::{Definitions, Document, Expr, Fault, Node, Op, Sort, Verdict};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

#[test]
fn reads_what_people_type() {
    for (typed, plain) in [
        ("2x y", "2*x*y"),
        ("2(x + 1)(y)", "2*(x + 1)*y"),
        ("x**2 + x² + x^{2} + x^(2) + x¹⁰", "x^2 + x^2 + x^2 + x^2 + x^10"),
        ("x^-2", "1/x^2"),
        ("x^{n + 1} + x^-y + x^2^3 + x^3!", "x^(n + 1) + x^(-y) + x^(2^3) + x^(factorial(3))"),
        ("e^x + e^{-x} + e^2 + π", "exp(x) + exp(-x) + exp(1)^2 + oneprice.pi"),
        ("|x - |y|| + (x)^+ + y⁺ + z^{+}", "abs(x - abs(y)) + max(x, 0) + max(y, 0) + max(z, 0)"),
        ("min(x, y, z)", "min(min(x, y), z)"),
        ("3!=n", "3 != n"),
        ("3! = n", "factorial(3) = n"),
        ("-x^2", "-(x^2)"),
        ("x - y - z", "x + (-y) + (-z)"),
        ("x/y/z", "(x/y)/z"),
        ("x/2*y z", "(x/2)*y*z"),
        ("x*-y + +z", "x*(-y) + z"),
        ("1e-3 + .5 + 2. + 1.5E+2 + 1e−1 + 12.5e1", "0.001 + 0.5 + 2 + 150 + 0.1 + 125"),
        ("−x·y ÷ 2 ≤ 2√z", "-(x*y/2) <= 2*sqrt(z)"),
        ("0 ≤ x < y ≠ z == 1", "0 <= x and x < y and y != z and z = 1"),
        (
            "x ≥ 0 or y > 0 and z > 0 implies x > 1 implies y > 1",
            "(x >= 0 or (y > 0 and z > 0)) implies (x > 1 implies y > 1)",
        ),
        ("\u{feff}x\u{a0}+ # a comment\r\n y # another\r + z", "x + y + z"),
        ("forall θ₁, int k_2: θ₁ > k_2", "forall t: forall int j: t > j"),
        ("forall t in 0..1: t > x", "forall t: 0 <= t and t <= 1 implies t > x"),
        ("exists int k in m..n: k > x", "exists int k: (m <= k and k <= n) and k > x"),
        ("forall x: exists x: x > y", "forall u: exists v: v > y"),
        ("forall integer, sqrt2: integer > sqrt2", "forall s, t: s > t"),
        ("square(y)", "y^2"),
    ] {
        assert_eq!(parse(typed), parse(plain), "{typed}");
    }
    assert_eq!(print::text(&parse("0.050 + 7 + 1e2 + 2^1000")), "0.050 + 7 + 100 + 2^1000");
}

#[test]
fn tells_different_expressions_apart() {
    let texts = [
        "1",
        "0.1",
        "2",
        "x",
        "y",
        "x + y",
        "x*y",
        "y + x",
        "x^2",
        "x^3",
        "x < y",
        "x <= y",
        "a(n)",
        "f(n)",
        "mystery(x)",
        "forall t: t > 0",
        "forall int t: t > 0",
        "exists t: t > 0",
        "forall s, t: s > t",
        "forall s, t: t > s",
    ];
    let exprs = texts.map(parse);
    for (index, left) in texts.iter().enumerate() {
        assert_eq!(
            Vec::from_iter((0..texts.len()).filter(|other| exprs[*other] == parse(left))),
            [index],
            "{left}"
        );
    }
    let hash = |text| BuildHasherDefault::<DefaultHasher>::new().hash_one(parse(text));
    assert!(hash("square(y)") == hash("y^2") && hash("y^2") != hash("x^2"));
}

#[test]
fn refuses_a_bad_expression_at_its_place() {
    for (text, offset, message) in [
        ("x +* 2", 3, "expected a number, a name or `(`, found `*`"),
        ("(x + 1", 6, "expected `)`, found the end"),
        ("x + w", 4, "unknown name `w`"),
        ("x + given", 4, "expected a number, a name or `(`, found `given`"),
        ("1/2x", 3, "this could be above or below the line: add brackets or `*`"),
        ("x\ny", 2, "expected the end, found `y`"),
        ("x!", 0, "expected an integer, found a real number"),
        ("|x", 2, "expected `|`, found the end"),
        ("max(x)", 5, "expected `,`, found `)`"),
        ("table(x: 1)", 6, "expected an integer, found a real number"),
        ("table(n: 0.5)", 9, "expected a whole number, found `0`"),
        ("oneprice.square(x)", 0, "unknown name `oneprice.square`"),
        ("x^1001", 2, "over the limit of 1000 on an exponent"),
        ("x¹⁰⁰¹", 1, "over the limit of 1000 on an exponent"),
        ("1e200000", 0, "over the limit of 200000 on the digits of a number"),
        ("1.55e-199998", 0, "over the limit of 200000 on the digits of a number"),
        ("1e99999999999999999999", 0, "over the limit of 200000 on the digits of a number"),
        ("x + (y > 0)", 0, "expected a real number, found a formula"),
        ("x and y", 0, "expected a formula, found a real number"),
        ("a + 1", 0, "expected a real number, found a sequence"),
        ("a(x)", 2, "expected an integer, found a real number"),
        ("half(x)", 5, "expected an integer, found a real number"),
        ("sum(k in 0..x: k)", 0, "expected an integer, found a real number"),
        ("square(x, y)", 8, "expected `)`, found `,`"),
        ("forall x in 0..x: x > 0", 23, "a range is for one variable, and cannot mention it"),
        ("forall x in x..1: x > 0", 23, "a range is for one variable, and cannot mention it"),
        ("forall s, t in 0..1: s > t", 26, "a range is for one variable, and cannot mention it"),
        ("forall $1: $1 > 0", 7, "expected a variable, found `$1`"),
    ] {
        let error = try_parse(text).expect_err(text);
        assert_eq!((error.offset, &*error.message), (offset, message), "{text}");
    }
}

#[test]
fn limits_nesting_depth_and_size() {
    let run = || {
        let bracketed = |levels: usize| try_parse(&format!("{}x{}", "(".repeat(levels), ")".repeat(levels)));
        assert!(
            bracketed(100).is_ok()
                && try_parse(&("-".repeat(100) + "x")).is_ok()
                && try_parse(&["(x)"; 200].join("+")).is_ok()
                && try_parse("1e199999").is_ok()
        );
        for refused in [
            bracketed(101),
            try_parse(&("-".repeat(101) + "x")),
            try_parse(&"x^".repeat(100_000)),
            try_parse(&"|".repeat(100_000)),
            try_parse(&"-".repeat(100_000)),
            try_parse(&"sqrt ".repeat(100_000)),
        ] {
            assert_eq!(refused.unwrap_err().message, "over the limit of 100 on nesting");
        }
        assert!(try_parse(&format!("x{}", "/x".repeat(399))).is_ok());
        assert_eq!(
            try_parse(&format!("x{}", "/x".repeat(400))).unwrap_err().message,
            "over the limit of 400 on the depth of an expression"
        );
        let doubling: String = (0..30).map(|n| format!("define d{} = d{n} + d{n}\n", n + 1)).collect();
        let error = document(&format!("define d0 = 1 {doubling}")).unwrap_err();
        assert_eq!(error.message, "over the limit of 1000000 on the symbols of an expression");
        // A call is as deep as its definition.
        let deep = format!("recurrence r(0) = 1{}, r(n + 1) = 0", "/2".repeat(299));
        let calling = |levels| document(&format!("{deep} define d = r(0){}", "/2".repeat(levels)));
        assert!(calling(99).is_ok());
        assert_eq!(calling(100).unwrap_err().message, "over the limit of 400 on the depth of an expression");
        let sum = |count| Expr::new(Op::Add, vec![Expr::natural(1); count]).map(drop);
        assert_eq!(
            [sum(999_999), sum(1_000_000)],
            [Ok(()), Err(Fault::TooLarge("the symbols of an expression", 1_000_000))]
        );
    };
    std::thread::Builder::new().stack_size(64 << 20).spawn(run).unwrap().join().unwrap();
}

#[test]
fn substitution_captures_nothing() {
    let text = "define total(seq b, int n) = sum(k in 1..n: b(k))
        define above(fn g, y) = forall x: g(x) > y
        claim c for x show forall int k: total(j -> sum(i in j..k: i*j*k), k) > 0, forall y: above(t -> t*y + x, y)";
    let expected =
        "(forall int u: sum(v in 1..u: sum(w in v..u: w*v*u)) > 0) and (forall u: forall v: v*u + x > u)";
    assert_eq!(document(text).unwrap().claims[0].conclusion, parse(expected));
    let (x, y) = (variable("x", Sort::Real), variable("y", Sort::Real));
    assert_eq!(parse("x - y").substitute(&[x.clone(), y], &[parse("y"), parse("x")]), Ok(parse("y - x")));
    assert_eq!(parse("x").substitute(std::slice::from_ref(&x), &[]), Err(Fault::WrongArity));
    assert_eq!(Expr::new(Op::Div, [parse("x")]), Err(Fault::WrongArity));
    for op in [Op::Add, Op::Mul] {
        assert_eq!(Expr::new(op, []), Err(Fault::WrongArity));
    }
    let Node::Lambda(_, fragment) = parse("[t: t > x]").node().clone() else { panic!() };
    assert_eq!(fragment.bind(&x), Err(Fault::WrongShape("a whole expression")));
    let mut claim = document("claim c show 0 = 0").unwrap().claims.remove(0);
    claim.conclusion = fragment.substitute(&[x], &[parse("0")]).unwrap();
    assert_eq!(claim.obligations(), Err(Fault::WrongShape("a whole expression")));
}

#[test]
fn a_function_applied_under_binders_keeps_their_variables_apart() {
    let inside = |expr: &Expr| print::children(expr).last().unwrap().clone();
    let function = inside(&inside(&parse("[s: sum(k in 0..1: k + s + sum(j in 0..1: j*k*s))]")));
    assert_eq!(function.at(&parse("2")), Ok(inside(&parse("[s: 2 + s + sum(j in 0..1: j*2*s)]"))));
    let index = inside(&parse("[int i: i + 1]"));
    let applied = parse("[int k: sum(j in 0..1: j*k)]").at(&index);
    assert_eq!(applied, Ok(inside(&parse("[int i: sum(j in 0..1: j*(i + 1))]"))));
}

#[test]
fn only_numbers_sequences_and_functions_are_bound_or_applied() {
    assert_eq!(parse("x > 0").bind(&variable("p", Sort::Formula)), Err(Fault::WrongShape("a variable")));
    let applied = Expr::new(Op::Apply, [parse("[t: t > 0]"), parse("1")]);
    assert_eq!(applied, Err(Fault::WrongSort { expected: Sort::Function, found: Sort::Property }));
}

#[test]
fn reads_every_part_of_a_claim() {
    let text = "refute eq-2 \"Eq.  (2)\" note \"Two\n lines\" for x, int n given x > 0 given n > 0, n < 3 show x > n, n > 1
        witness n = 1, x = 1/2 corrected eq-3 proof use a-claim; qed certificate {é} qed claim next show 0 = 0";
    let (claims, whole) = (document(text).unwrap().claims, format!("{PRELUDE}{text}"));
    let expected = "refute eq-2 \"Eq. (2)\"\n  note \"Two lines\"\n  for x, int n\n  given x > 0, n > 0, n < 3\n  \
        show x > n > 1\n  witness n = 1, x = 1/2\n  corrected eq-3\n";
    assert_eq!(print::claim(&claims[0]), expected);
    assert_eq!(
        (claims[0].offset, claims[0].verdict, claims[1].verdict),
        (PRELUDE.len(), Verdict::Refuted, Verdict::Proved)
    );
    assert_eq!(&whole[claims[0].hints.clone().unwrap()], " use a-claim; ");
    assert_eq!(&whole[claims[0].certificate.clone().unwrap()], " {é} ");
    assert!(document("claim c show 0 = 0 proof use claim-x; qed").is_ok());
}

#[test]
fn refuses_a_bad_file() {
    let unfounded = "the recurrence is not well founded";
    for (text, message) in [
        ("recurrence r(0) = 0, r(n + 1) = r(n + 1) + 1", unfounded),
        ("recurrence r(0) = 0, r(n + 1) = r(n + 2)", unfounded),
        ("recurrence r(0) = 0, r(n + 1) = sum(n in 0..9: r(n))", unfounded),
        ("recurrence r(0) = r(0) + 1, r(n + 1) = 0", "unknown name `r`"),
        ("recurrence r(0) = n, r(n + 1) = 0", "unknown name `n`"),
        ("recurrence r(0) = 0, s(n + 1) = 0", "expected `r`, found `s`"),
        ("recurrence r(x, 0) = 0, r(y, n + 1) = 0", "expected `x`, found `y`"),
        ("recurrence r(0) = 0, r(n + 2) = 0", "expected `1`"),
        ("recurrence r(r, 0) = 0, r(r, n + 1) = 0", "`r` is declared twice"),
        ("define d(x) = d(x) + 1", "unknown name `d`"),
        ("define d(seq b) = b", "expected a number or a formula"),
        ("define square(x) = 0", "`square` is already defined"),
        ("define sqrt(x) = 0", "`sqrt` is already defined"),
        ("define d = $1", "`$1` is not in scope"),
        ("claim c show $1 > 0", "`$1` is not in scope"),
        ("claim c for x, int x show x > 0", "`x` is declared twice"),
        ("claim c for x show x", "expected a formula, found a real number"),
        ("claim c for x, y show x > y example x = y", "unknown name `y`"),
        ("claim c for x show x > 0 example x = 1, x = 2", "expected a variable with no value yet"),
        ("claim c for int n show n > 0 example n = 1/2", "expected an integer, found a real number"),
        ("claim c for x given x > 0", "expected `show`, found the end"),
        ("claim \"no id\" show 0 = 0", "expected a claim's id"),
        ("claim c \"open show 0 = 0", "this quotation is never closed"),
        ("claim c show 0 = 0 proof", "this `proof` has no `qed`"),
        ("claim c show 0 = 0 proof\nclaim d show 0 = 1 proof qed", "this `proof` has no `qed`"),
        ("lemma c show 0 = 0", "expected `claim`, `refute`, `assume`"),
    ] {
        let error = document(text).expect_err(text);
        assert!(error.message.starts_with(message), "{text}: {error}");
    }
    let version = |text: &str| Document::parse(text, &mut Definitions::new()).unwrap_err().message;
    assert_eq!(version("format 4"), "this release reads formats 1 to 3, not format 4");
    assert_eq!(version("claim c show 0 = 0"), "expected the line `format 3`, found `claim`");
}
