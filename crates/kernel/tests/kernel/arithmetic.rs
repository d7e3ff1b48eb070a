//! Integers, polynomials, atoms and the limits on them.

use crate::oracle::seeded;
use crate::parse;
use num_bigint::BigInt;
use oneprice_kernel::{Atoms, Fault, Integer, Polynomial};
use rand::Rng;

fn both(digits: &str, negative: bool) -> (Integer, BigInt) {
    let (ours, theirs) = (Integer::from_digits(digits).unwrap(), digits.parse::<BigInt>().unwrap());
    if negative { (-&ours, -theirs) } else { (ours, theirs) }
}

#[test]
fn integers_agree_with_the_library() {
    let mut random = seeded(1);
    let mut draw = || {
        let length = [1, 1, 2, 19, 20, 38, 39, 60, 300][random.random_range(0..9)];
        let digits: String = (0..length).map(|_| random.random_range('0'..='9')).collect();
        both(&digits, random.random())
    };
    for _ in 0..1500 {
        let ((a, big_a), (b, big_b), (c, big_c)) = (draw(), draw(), draw());
        let same =
            |ours: Integer, theirs: BigInt| assert_eq!(ours.to_string(), theirs.to_string(), "{a}, {b}, {c}");
        same((&a * &c).gcd(&(&b * &c)), num_integer::gcd(&big_a * &big_c, &big_b * &big_c));
        same(&(&a + &b) - &c, &big_a + &big_b - &big_c);
        same(a.pow(3), big_a.pow(3));
        same(a.sqrt(), big_a.magnitude().sqrt().into());
        same(&(&a << 7) >> 9, &big_a >> 2);
        assert_eq!(
            (a.bits(), a.is_one(), a.signum()),
            (big_a.bits(), big_a == 1.into(), big_a.cmp(&0.into()) as i32)
        );
        if b.signum() != 0 {
            same(&a / &b, &big_a / &big_b);
            same(&a % &b, &big_a % &big_b);
        }
    }
    assert!(["", "-1", "+1", "1_0", "1 "].iter().all(|text| Integer::from_digits(text).is_none()));
}

#[test]
fn a_polynomial_is_kept_in_lowest_terms() {
    let terms = |list: &[(u32, i64)]| {
        Vec::from_iter(list.iter().map(|(power, own)| (vec![(0, *power)], (*own).into())))
    };
    let polynomial = Polynomial::new(terms(&[(3, 4), (1, 6), (2, 5), (3, 4), (2, -5)]), (-4).into());
    assert_eq!((polynomial.terms(), polynomial.denominator()), (&terms(&[(1, -3), (3, -4)])[..], &2.into()));
    assert_eq!((polynomial.degree(), polynomial.as_constant()), (3, None));
    assert_eq!(&polynomial - &polynomial, Polynomial::integer(0));
    assert_eq!(&polynomial + &polynomial, Polynomial::new(terms(&[(1, -3), (3, -4)]), 1.into()));
    assert_eq!(Polynomial::variable(0).as_constant(), None);
}

#[test]
fn atoms_are_the_same_only_where_their_values_must_be() {
    for (left, right, same) in [
        ("sqrt(x + y)", "sqrt(y + x)", true),
        ("a(n + 1 - 1)", "a(n)", true),
        ("sum(k in 1..n: 2*k)", "sum(j in 1..n: j + j)", true),
        ("square(x + 1)", "x^2 + 2*x + 1", true),
        ("x/0.5", "2*x", true),
        ("x/x", "1", false),
        ("x/0", "0", false),
        ("x/y", "y/x", false),
        ("sqrt(x^2)", "x", false),
        ("mystery(x)", "sqrt(x)", false),
        ("sum(k in 1..n: k)", "product(k in 1..n: k)", false),
        ("sum(k in 1..n: sum(j in 1..n: j^2*k))", "sum(k in 1..n: sum(j in 1..n: k^2*j))", false),
        ("sum(k in 1..n: sum(j in 1..m: j))", "sum(k in 1..n: sum(j in 1..m: k))", false),
    ] {
        let mut atoms = Atoms::default();
        assert_eq!(
            atoms.polynomial(&parse(left)) == atoms.polynomial(&parse(right)),
            same,
            "{left}, {right}"
        );
    }
}

#[test]
fn expansions_that_explode_are_refused() {
    let outcome =
        |text: &str| Atoms::default().polynomial(&parse(text)).map(|polynomial| polynomial.degree());
    assert_eq!(outcome("(x^1000)^10"), Ok(10_000));
    assert_eq!(outcome("(x + y + z + 1)^20"), Ok(20));
    assert!(matches!(outcome("(x^1000)^10*x"), Err(Fault::TooLarge("the degree of an expansion", _))));
    for text in ["(x + y + z + m + n + 1)^200", "((9^1000)^1000)^1000", &["1e-190000"; 8].join(" + ")] {
        assert!(matches!(outcome(text), Err(Fault::TooLarge("the work of an expansion", _))), "{text}");
    }
}

/// `factor*variable + factor*variable^2 + …`, with `count` terms.
fn powers(factor: &str, variable: &str, count: u32) -> String {
    Vec::from_iter((1..=count).map(|power| format!("{factor}*{variable}^{power}"))).join(" + ")
}

#[test]
fn a_polynomial_may_fill_its_memory_limit_and_no_more() {
    let terms = |text: String| Atoms::default().polynomial(&parse(&text)).map(|found| found.terms().len());
    let refused = Err(Fault::TooLarge("the size of an expansion", 16_000_000));

    // Each term of this sum may be scaled by a denominator of 4,000 words.
    let fraction = format!("({})*({})/((2^1000)^255*2^999)", powers("1", "x", 93), powers("1", "y", 43));
    assert_eq!(terms(format!("{fraction} + z")), Ok(4000));
    assert_eq!(terms(format!("{fraction} + z + m")), refused);

    // The widest terms of these factors take 8,000 words together.
    let product = |left, right| {
        format!("((2^1000)^511*2^39*x + {})*({})", powers("1", "x", left), powers("z", "y", right))
    };
    assert_eq!(terms(product(50, 40)), Ok(2000));
    assert_eq!(terms(product(69, 29)), refused);
}

#[test]
fn work_counts_the_products_of_the_cheaper_way_to_a_power() {
    let mut atoms = Atoms::default();
    // A small term counts as 8 words, so a product of two of them as 64.
    for (text, work) in [
        ("x + y", 0),
        ("x*y", 64),
        ("x*3e-60", 8 * 9),
        ("(x + y)^4", 64 * (2 * 2 + 3 * 3)),
        ("(x*x + x + 1)^4", 64 * (1 + 3 * 3 + 5 * 5)),
        ("(x + y + 1)^4", 64 * (3 * 3 + 6 * 3 + 10 * 3)),
    ] {
        atoms.polynomial(&parse(text)).unwrap();
        assert_eq!(atoms.work(), work, "{text}");
    }
}
