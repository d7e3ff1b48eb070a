//! Seeded property tests: the kernel's operations agree with the oracle at random rational points.

use crate::oracle::*;
use crate::{document, parse, print};
use oneprice_kernel::{Atoms, Axiom, Expr, Obligation, Polynomial, Sign};

const EVERYTHING: &[&str] = &[
    "# + #",
    "# - #",
    "#*#",
    "#^2",
    "#/#",
    "#/2",
    "#/0",
    "sqrt(#)",
    "square(#)",
    "power(#, n)",
    "harmonic(#, m)",
    "sum(k in m..n: #*k)",
    "product(n in 1..n: # + n)",
    "sum(k in 0..2: sum(j in k..m: #/(j - 2*k + 1)))",
    "derivative(t -> #/(t - x) + sqrt(t), #)",
];

fn random_formula(random: &mut Random, depth: u32) -> String {
    if depth == 0 {
        let shapes = ["# < #", "# <= #", "# = #", "# != #", "# >= #", "# > #"];
        return shaped(random, &shapes, &|random| random_term(random, EVERYTHING, 1));
    }
    let shapes =
        ["#", "# and #", "# or # or #", "# implies #", "forall int n in 0..m: #", "exists int m in -1..n: #"];
    shaped(random, &shapes, &|random| random_formula(random, depth - 1))
}

fn polynomial_value(polynomial: &Polynomial, atoms: &Atoms, point: &Point) -> Result<Number, NoValue> {
    let terms = polynomial.terms().iter().map(|(monomial, coefficient)| {
        let powers =
            monomial.iter().map(|power| Ok(value(atoms.term(power.0).unwrap(), point)?.pow(power.1 as i32)));
        Ok(powers.product::<Result<Number, _>>()? * number(coefficient))
    });
    Ok(terms.sum::<Result<Number, _>>()? / number(polynomial.denominator()))
}

#[test]
fn a_term_and_its_polynomial_have_one_value() {
    let (mut random, mut compared) = (seeded(1), 0);
    // One table of atoms serves many terms, so that any two that it confuses are found out.
    let mut atoms = Atoms::default();
    for round in 0..1500 {
        let text = random_term(&mut random, [POLYNOMIAL, EVERYTHING][round % 2], 2);
        let (term, point) = (parse(&text), random_point(&mut random));
        let polynomial = atoms.polynomial(&term).unwrap();
        if let Ok(expected) = value(&term, &point) {
            assert_eq!(polynomial_value(&polynomial, &atoms, &point).as_ref(), Ok(&expected), "{text}");
            assert_eq!(value(&atoms.write(&polynomial).unwrap(), &point), Ok(expected), "{text}");
            compared += 1;
        }
    }
    assert!(compared > 1000);
}

#[test]
fn every_unfolding_is_true_where_its_term_is_defined() {
    let (mut random, mut compared) = (seeded(2), 0);
    for round in 0..2000 {
        let text = match round % 2 {
            0 => random_term(&mut random, EVERYTHING, 1),
            _ => format!("derivative(x -> {}, z)", random_term(&mut random, SMOOTH, 2)),
        };
        let (term, point) = (parse(&text), random_point(&mut random));
        if let (Ok(axiom), Ok(_)) = (Axiom::Unfold.formula(std::slice::from_ref(&term)), value(&term, &point))
        {
            assert_eq!(holds(&axiom, &point), Ok(true), "{text}");
            compared += 1;
        }
    }
    assert!(compared > 900);
}

#[test]
fn a_negation_holds_exactly_where_its_formula_fails() {
    let (mut random, mut seen) = (seeded(3), [0, 0]);
    for _ in 0..1000 {
        let text = random_formula(&mut random, 2);
        let (formula, point) = (parse(&text), random_point(&mut random));
        if let Ok(truth) = holds(&formula, &point) {
            assert_eq!(holds(&formula.negation().unwrap(), &point), Ok(!truth), "{text}");
            seen[usize::from(truth)] += 1;
        }
    }
    assert!(seen.iter().all(|count| *count > 100));
}

#[test]
fn a_statement_has_a_value_wherever_its_side_conditions_hold() {
    let (mut random, mut seen) = (seeded(4), [0, 0]);
    for _ in 0..1500 {
        let text = random_formula(&mut random, 1);
        let claim =
            document(&format!("claim c for x, y, z, int m, int n show {text}")).unwrap().claims.remove(0);
        let (point, obligations) = (random_point(&mut random), claim.obligations().unwrap());
        let defined =
            obligations.iter().filter(|entry| entry.0 == Obligation::Defined).all(|(_, formula)| {
                let open = |formula: Expr, variable| {
                    formula.operation().unwrap().1[0].at(&Expr::variable(variable)).unwrap()
                };
                holds(&claim.variables.iter().fold(formula.clone(), open), &point) == Ok(true)
            });
        assert!(
            !defined || holds(&claim.conclusion, &point) != Err(NoValue::Undefined),
            "{text} at {point:?}"
        );
        seen[usize::from(defined)] += 1;
    }
    assert!(seen.iter().all(|count| *count > 300));
}

#[test]
fn printed_text_reads_back_as_the_same_formula() {
    let mut random = seeded(5);
    for _ in 0..500 {
        let formula = parse(&random_formula(&mut random, 2));
        assert_eq!(parse(&print::text(&formula)), formula, "{}", print::text(&formula));
    }
}

const SIGNS: [Sign; 5] = [Sign::Zero, Sign::Positive, Sign::NonNegative, Sign::NonZero, Sign::Unknown];

fn members(sign: Sign) -> Vec<i32> {
    match sign {
        Sign::Zero => vec![0],
        Sign::Positive => vec![1, 2],
        Sign::NonNegative => vec![0, 1, 2],
        Sign::NonZero => vec![-2, -1, 1, 2],
        Sign::Unknown => vec![-2, -1, 0, 1, 2],
    }
}

fn strongest(values: impl Iterator<Item = i32> + Clone) -> Sign {
    SIGNS
        .into_iter()
        .find(|sign| values.clone().all(|value| members(*sign).contains(&value.signum())))
        .unwrap()
}

#[test]
fn each_rule_of_signs_gives_the_strongest_true_sign() {
    for a in SIGNS {
        let own = members(a);
        assert!((-1..=1).all(|signum| a.allows(signum) == own.contains(&signum)));
        assert_eq!(a.negated(), strongest(own.iter().map(|x| -x)));
        (0..5).for_each(|exponent| {
            assert_eq!(a.power(exponent), strongest(own.iter().map(|x| x.pow(exponent))))
        });
        for b in SIGNS {
            let pairs: Vec<_> =
                own.iter().flat_map(|x| members(b).into_iter().map(move |y| (*x, y))).collect();
            assert_eq!(a.plus(b), strongest(pairs.iter().map(|(x, y)| x + y)), "{a:?} + {b:?}");
            assert_eq!(a.times(b), strongest(pairs.iter().map(|(x, y)| x * y)), "{a:?} * {b:?}");
        }
    }
}

#[test]
fn a_comparison_holds_exactly_where_its_difference_has_its_sign() {
    let mut random = seeded(6);
    for relation in ["<", "<=", "=", "!=", ">=", ">"].repeat(40) {
        let (formula, point) = (parse(&format!("m {relation} n")), random_point(&mut random));
        let (sign, difference) = Sign::of_comparison(&formula).unwrap();
        let signum = value(&difference, &point).unwrap().cmp(&ratio(0, 1)) as i32;
        assert_eq!(holds(&formula, &point), Ok(sign.allows(signum)), "{relation}");
    }
}
