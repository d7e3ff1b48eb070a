//! The count of roots is accepted only when it is right.

use crate::oracle::{Number, number, ratio, seeded};
use crate::parse;
use oneprice_kernel::{Atoms, Enclosure, Factor, Fault, Fraction, Polynomial, check_roots};
use rand::Rng;

type Small = (i64, i64);

fn fraction((above, below): Small) -> Fraction {
    (above.into(), below.into())
}

fn factor(coefficients: &[i64], multiplicity: u32, cuts: &[Small]) -> Factor {
    let coefficients = coefficients.iter().map(|coefficient| (*coefficient).into()).collect();
    Factor { coefficients, multiplicity, cuts: cuts.iter().copied().map(fraction).collect() }
}

fn multiplicities(
    text: &str,
    range: [Option<Small>; 2],
    factors: &[Factor],
    shown: &[(Small, Small, usize)],
) -> Result<Vec<u32>, Fault> {
    let (polynomial, [from, to]) =
        (Atoms::default().polynomial(&parse(text)).unwrap(), range.map(|end| end.map(fraction)));
    let shown: Vec<_> = shown
        .iter()
        .map(|own| Enclosure { low: fraction(own.0), high: fraction(own.1), factor: own.2 })
        .collect();
    let counted = check_roots(&polynomial, (from.as_ref(), to.as_ref()), factors, &shown)?;
    Ok(counted.roots().iter().map(|root| root.2).collect())
}

#[test]
fn names_the_flaw_in_a_count() {
    let (text, positive) = ("-(x^2 - 2)*(2x - 1)^2/3", [Some((0, 1)), None]);
    let factors = [factor(&[-2, 0, 1], 1, &[(0, 1)]), factor(&[-1, 2], 2, &[(0, 1)])];
    let (half, root) = (((1, 2), (1, 2), 1), ((1, 1), (3, 2), 0));
    assert_eq!(multiplicities(text, positive, &factors, &[half, root]), Ok(vec![2, 1]));
    // As many roots as the degree need no count.
    assert_eq!(
        multiplicities("2x - 1", positive, &[factor(&[-1, 2], 1, &[])], &[((0, 1), (1, 1), 0)]),
        Ok(vec![1])
    );
    let showing = |shown: &[_]| multiplicities(text, positive, &factors, shown);
    let first = |own: Factor| multiplicities(text, positive, &[own, factors[1].clone()], &[half, root]);
    for (outcome, flaw) in [
        (showing(&[half]), "a root is left out"),
        (showing(&[root]), "a root is left out"),
        (showing(&[half, ((3, 2), (2, 1), 0)]), "an interval shows no root"),
        (showing(&[half, ((1, 1), (5, 4), 0)]), "an interval shows no root"),
        (showing(&[half, ((1, 2), (2, 1), 0)]), "two intervals overlap"),
        (showing(&[half, root, root]), "two intervals overlap"),
        (showing(&[half, ((2, 1), (1, 1), 0)]), "an interval is upside down or outside the range"),
        (showing(&[((-2, 1), (-1, 1), 0), half]), "an interval is upside down or outside the range"),
        (showing(&[half, ((-1, -1), (2, 1), 0)]), "a denominator is not positive"),
        (showing(&[half, ((1, 1), (1, 0), 0)]), "a denominator is not positive"),
        (showing(&[half, ((1, 1), (2, 1), 2)]), "no such factor"),
        (first(factor(&[-3, 0, 1], 1, &[(0, 1)])), "the factors are not the polynomial's"),
        (first(factor(&[-2, 0, 1], 2, &[(0, 1)])), "the factors are not the polynomial's"),
        (first(factor(&[-2, 0, 1], 0, &[(0, 1)])), "a multiplicity is out of range"),
        (first(factor(&[-2, 0, 1], 1, &[])), "no cuts"),
        (first(factor(&[-2, 0, 1], 1, &[(1, 1)])), "the cuts do not span the range"),
        (first(factor(&[-2, 0, 1], 1, &[(0, 1), (2, 1), (2, 1)])), "the cuts do not ascend"),
        (
            multiplicities("0", positive, &[factor(&[0], 1, &[(0, 1)])], &[]),
            "the factors are not the polynomial's",
        ),
        (
            multiplicities("x^2 - 3x + 2", positive, &[factor(&[2, -3, 1], 1, &[(0, 1)])], &[]),
            "an interval may hold more than one root",
        ),
    ] {
        assert_eq!(outcome, Err(Fault::Roots(flaw)));
    }
}

#[test]
fn accepts_a_random_count_only_if_it_is_right() {
    let (mut random, mut accepted) = (seeded(1), 0);
    for _ in 0..6000 {
        let mut draw = |most: usize| {
            let mut points: Vec<Small> = (0..random.random_range(1..=most))
                .map(|_| (random.random_range(-6..=6), random.random_range(1..=3)))
                .collect();
            points.sort_by_key(|point| ratio(point.0, point.1));
            points
        };
        let (roots, mut cuts) = (draw(3), draw(7));
        cuts.dedup_by_key(|cut| ratio(cut.0, cut.1));
        let line = |root: &Small| {
            &(&Polynomial::variable(0) * &Polynomial::integer(root.1)) - &Polynomial::integer(root.0)
        };
        let start = &(&Polynomial::variable(0) * &Polynomial::variable(0)) + &Polynomial::integer(50);
        let polynomial = roots.iter().fold(start, |product, root| &product * &line(root));
        let mut whole = factor(&vec![0; roots.len() + 3], 1, &cuts);
        for (monomial, coefficient) in polynomial.terms() {
            whole.coefficients[monomial.first().map_or(0, |power| power.1 as usize)] = coefficient.clone();
        }
        let (from, to) =
            (whole.cuts.first().filter(|_| random.random()), whole.cuts.last().filter(|_| random.random()));
        let value = |end: &Fraction| -> Number { number(&end.0) / number(&end.1) };
        let is_inside = |root: &Fraction| {
            from.is_none_or(|from| value(from) <= value(root)) && to.is_none_or(|to| value(root) <= value(to))
        };
        let inside: Vec<_> = roots.into_iter().map(fraction).filter(is_inside).collect();
        let mut shown: Vec<_> = inside.iter().filter(|_| random.random_ratio(4, 5)).collect();
        shown.dedup_by_key(|root| value(root));
        let shown: Vec<_> = shown
            .into_iter()
            .map(|root| Enclosure { low: root.clone(), high: root.clone(), factor: 0 })
            .collect();
        match check_roots(&polynomial, (from, to), std::slice::from_ref(&whole), &shown) {
            Ok(counted) => {
                assert_eq!(counted.roots().len(), inside.len(), "{inside:?} by {cuts:?}");
                accepted += 1;
            }
            Err(Fault::Roots("a root is left out")) => {
                assert!(shown.len() < inside.len(), "{inside:?} by {cuts:?}")
            }
            Err(fault) => assert_eq!(fault, Fault::Roots("an interval may hold more than one root")),
        }
    }
    assert!(accepted > 1000);
}
