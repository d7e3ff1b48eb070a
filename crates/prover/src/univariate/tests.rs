//! The arithmetic in one variable, beside that of the `polynomial` crate over `num-rational`.

use super::{Dense, coprime_factors, factor::square_free, isolate};
use crate::Rational;
use num_rational::BigRational;
use oneprice_kernel::Integer;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

type Peer = polynomial::Polynomial<BigRational>;

fn number(value: impl ToString) -> BigRational {
    value.to_string().parse().unwrap()
}

fn peer(coefficients: &[impl ToString]) -> Peer {
    Peer::new(coefficients.iter().map(|own| number(own.to_string())).collect())
}

fn ours(peer: &Peer) -> Dense {
    let integer = |value: &BigRational| {
        let text = value.to_string();
        let size = Integer::from_digits(text.trim_start_matches('-')).unwrap();
        if text.starts_with('-') { -&size } else { size }
    };
    Dense::new(peer.data().iter().map(integer).collect())
}

fn monic(peer: &Peer) -> Vec<BigRational> {
    peer.data().iter().map(|own| own / peer.data().last().unwrap()).collect()
}

fn product(factors: impl IntoIterator<Item = Peer>) -> Peer {
    factors.into_iter().fold(peer(&[1]), |all, factor| all * factor)
}

/// Of a degree from 1 to 7.
fn any(random: &mut ChaCha8Rng) -> Peer {
    let mut coefficients: Vec<i64> =
        (0..random.random_range(1..8)).map(|_| random.random_range(-1 << 40..1 << 40)).collect();
    coefficients.push(random.random_range(1..1000));
    peer(&coefficients)
}

/// Irreducible, and no two with a root in common.
fn irreducibles() -> Vec<Peer> {
    let all: [&[i64]; 8] =
        [&[0, 1], &[-1, 1], &[5, 3], &[-7, 2], &[-2, 0, 1], &[1, 1, 1], &[-2, 0, 0, 1], &[1, 0, -10, 0, 1]];
    all.map(peer).into()
}

fn power_product(powers: &[usize]) -> Peer {
    product(irreducibles().into_iter().zip(powers).flat_map(|(factor, power)| vec![factor; *power]))
}

#[test]
fn products_and_exact_quotients_agree() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..100 {
        let (a, b) = (any(&mut random), any(&mut random));
        assert_eq!(ours(&a).times(&ours(&b)), ours(&(&a * &b)).primitive());
        assert_eq!(ours(&(&a * &b)).divided_by(&ours(&b)), Some(ours(&a)));
        assert_eq!(ours(&(&a * &b + peer(&[1]))).divided_by(&ours(&b)), None);
    }
}

#[test]
fn values_and_changes_of_variable_agree() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    for _ in 0..100 {
        let (whole, [above, start]) = (any(&mut random), [(); 2].map(|()| random.random_range(-50_i64..50)));
        let (dense, [below, width]) = (ours(&whole), [(); 2].map(|()| random.random_range(1_i64..17)));
        let (x, scale) = (number(above) / number(below), number(below).pow(dense.degree() as i32));
        assert_eq!(number(dense.value_at(&above.into(), &below.into())), whole.eval(x.clone()) * &scale);
        let mut moved = dense.coefficients().to_vec();
        Dense::move_to(&mut moved, &start.into(), &width.into(), &below.into());
        assert_eq!(
            peer(&moved).eval(x.clone()),
            whole.eval((number(start) + number(width) * x) / number(below)) * scale
        );
    }
}

#[test]
fn square_free_factors_have_the_multiplicities_that_were_put_in() {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    for _ in 0..40 {
        let powers = [(); 8].map(|()| random.random_range(0..4));
        let found = square_free(&ours(&(power_product(&powers) * peer(&[-6]))));
        let found =
            found.iter().map(|(factor, power)| (monic(&peer(factor.coefficients())), *power as usize));
        let of_power =
            |power: usize| (monic(&power_product(&powers.map(|own| usize::from(own == power)))), power);
        assert_eq!(
            Vec::from_iter(found),
            Vec::from_iter((1..4).filter(|power| powers.contains(power)).map(of_power))
        );
    }
}

#[test]
fn coprime_factors_group_the_roots_that_always_come_together() {
    let mut random = ChaCha8Rng::seed_from_u64(4);
    for _ in 0..30 {
        let powers = [(); 2].map(|()| [(); 8].map(|()| random.random_range(0..3)));
        let found = coprime_factors(&powers.map(|own| ours(&power_product(&own))));
        let found = found.iter().map(|factor| monic(&peer(factor.coefficients())));
        let group = |pair: usize| {
            std::array::from_fn::<_, 8, _>(|place| {
                usize::from(3 * powers[0][place] + powers[1][place] == pair)
            })
        };
        let wanted =
            (1..9).map(group).filter(|group| group.contains(&1)).map(|group| monic(&power_product(&group)));
        let (mut found, mut wanted) = (Vec::from_iter(found), Vec::from_iter(wanted));
        found.sort();
        wanted.sort();
        assert_eq!(found, wanted);
    }
}

#[test]
fn each_isolated_root_is_one_that_was_put_in() {
    let mut random = ChaCha8Rng::seed_from_u64(5);
    for _ in 0..30 {
        let mut roots: Vec<_> = (0..6)
            .map(|_| Rational::ratio(random.random_range(-999..999), random.random_range(1..999)))
            .collect();
        roots.sort();
        roots.dedup();
        let factors = roots.iter().map(|root| peer(&[-root.numerator(), root.denominator().clone()]));
        let dense = ours(&(product(factors) * peer(&[1, 1, 1])));
        let found = isolate(&dense, None, None, &|| Some(())).unwrap().roots;
        assert_eq!(found.len(), roots.len());
        assert!(found.iter().zip(&roots).all(|(found, root)| found.low <= *root && *root <= found.high));
    }
}
