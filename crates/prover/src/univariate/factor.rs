//! Greatest common divisors, and factors without repeated roots.

use super::Dense;
use crate::rational::floor_quotient;
use oneprice_kernel::Integer;

const PRIME: u64 = 2_147_483_647;

/// Whether the two have no common factor modulo a prime, which is the usual case and is quick to see.
fn surely_coprime(a: &Dense, b: &Dense) -> bool {
    let prime = Integer::from(PRIME as i64);
    let residue = |value: &Integer| {
        (value % &prime).to_string().parse::<i64>().unwrap_or(0).rem_euclid(PRIME as i64) as u64
    };
    let [mut a, mut b] = [a, b].map(|dense| dense.coefficients().iter().map(residue).collect::<Vec<_>>());
    if a.last() == Some(&0) || b.last() == Some(&0) {
        return false;
    }
    while let Some(&leading) = b.last() {
        while a.len() >= b.len() {
            let (top, offset) = (a[a.len() - 1], a.len() - b.len());
            a.iter_mut().for_each(|entry| *entry = *entry * leading % PRIME);
            a[offset..]
                .iter_mut()
                .zip(&b)
                .for_each(|(entry, other)| *entry = (*entry + (PRIME - top) * other) % PRIME);
            a.truncate(a.iter().rposition(|entry| *entry != 0).map_or(0, |top| top + 1));
        }
        std::mem::swap(&mut a, &mut b);
    }
    a.len() == 1
}

/// By the heuristic of Char, Geddes and Gonnet: the digits of the gcd of two values at a large base.
fn gcd(a: &Dense, b: &Dense) -> Dense {
    if surely_coprime(a, b) {
        return Dense::new(vec![1.into()]);
    }
    let (a, b) = (a.primitive(), b.primitive());
    let mut bits =
        a.coefficients().iter().chain(b.coefficients()).map(Integer::bits).max().unwrap_or(0) as usize + 3;
    loop {
        let (base, half) = (&Integer::from(1) << bits, &Integer::from(1) << (bits - 1));
        let mut value = a.value_at(&base, &1.into()).gcd(&b.value_at(&base, &1.into()));
        let mut digits = Vec::new();
        while value.signum() != 0 {
            let rest = floor_quotient(&(&value + &half), &base);
            digits.push(&value - &(&rest << bits));
            value = rest;
        }
        let candidate = Dense::new(digits).primitive();
        if a.divided_by(&candidate).is_some() && b.divided_by(&candidate).is_some() {
            return candidate;
        }
        bits += bits / 2;
    }
}

fn quotient(a: &Dense, divisor: &Dense) -> Dense {
    a.divided_by(divisor).expect("a primitive gcd divides exactly")
}

/// For each multiplicity, the factor that has the roots of that multiplicity, once each.
pub(crate) fn square_free(polynomial: &Dense) -> Vec<(Dense, u32)> {
    let mut factors = Vec::new();
    if polynomial.degree() == 0 {
        return factors;
    }
    let mut repeated = gcd(polynomial, &polynomial.derivative());
    let mut distinct = quotient(polynomial, &repeated);
    for multiplicity in 1.. {
        let staying = gcd(&distinct, &repeated);
        factors.extend(
            Some((quotient(&distinct, &staying), multiplicity)).filter(|factor| factor.0.degree() > 0),
        );
        if staying.degree() == 0 {
            break;
        }
        (repeated, distinct) = (quotient(&repeated, &staying), staying);
    }
    factors
}

/// Factors with no root in common or repeated, of whose powers each polynomial is a product.
pub(crate) fn coprime_factors(polynomials: &[Dense]) -> Vec<Dense> {
    let mut factors: Vec<Dense> = Vec::new();
    for (mut new, _) in polynomials.iter().flat_map(square_free) {
        for known in std::mem::take(&mut factors) {
            let shared = gcd(&known, &new);
            new = quotient(&new, &shared);
            factors.extend([quotient(&known, &shared), shared]);
        }
        factors.push(new);
        factors.retain(|factor| factor.degree() > 0);
    }
    factors
}
