//! R(z) for a given capacity, multiplied out from the steady state and eq. (9).

use oneprice_kernel::{Integer, Monomial, Polynomial};
use oneprice_prover::Rational;
use rayon::prelude::*;
use std::fmt::Write;

/// R has C(2C, C) terms: 184,756 at this capacity, and nearly four times as many at each one more.
pub const MOST_UNITS: u32 = 10;

/// R, over the variables 1 to C, with the factor C^C taken out above and below.
pub struct Derivation {
    pub numerator: Polynomial,
    pub denominator: Polynomial,
}

pub fn derive(units: u32) -> Derivation {
    let count = i64::from(units);
    let z = |index: u32| if index > units { Polynomial::integer(1) } else { Polynomial::variable(index) };
    // a_i / C, for i from 1.
    let falling: Vec<_> =
        std::iter::successors(Some((1, count - 1)), |(value, next)| Some((value * next, next - 1)))
            .take(units as usize)
            .collect();
    let falling: Vec<_> = falling.iter().map(|entry| Polynomial::integer(entry.0)).collect();
    let weighted = |offset: u32| Polynomial::sum((1..).zip(&falling).map(|(free, a)| a * &z(free + offset)));
    // State i has the weight a_i z_(i+1), and sells at mu z_i / z_(i+1). So eq. (9)'s load is `sales / stocked`.
    let (stocked, sales) = (weighted(1), weighted(0));
    // At that load, times stocked^C, the static weights are sales^C for no free unit and C stocked `open` for the rest.
    let open = || {
        let (mut open, mut power) = (Polynomial::integer(1), Polynomial::integer(1));
        for a in &falling[1..] {
            power = &power * &stocked;
            open = Polynomial::sum([&open * &sales, a * &power]);
        }
        open
    };
    let (open, blocked) =
        rayon::join(open, || (0..units).fold(Polynomial::integer(1), |power, _| &power * &sales));
    let (in_stock, rest) =
        rayon::join(|| &open * &(&stocked * &Polynomial::integer(count)), || &open * &z(1));
    let (numerator, denominator) = rayon::join(
        || Polynomial::sum([in_stock.clone(), rest]),
        || Polynomial::sum([in_stock.clone(), blocked]),
    );
    Derivation { numerator, denominator }
}

pub fn monomial_text(monomial: &Monomial) -> String {
    let mut text = String::new();
    write_term(&mut text, monomial, &1.into());
    text
}

fn write_term(out: &mut String, monomial: &Monomial, coefficient: &Integer) {
    let mut separator = "";
    if monomial.is_empty() || !coefficient.is_one() {
        let _ = write!(out, "{coefficient}");
        separator = "*";
    }
    for (variable, exponent) in monomial {
        let _ = if *exponent == 1 {
            write!(out, "{separator}z{variable}")
        } else {
            write!(out, "{separator}z{variable}^{exponent}")
        };
        separator = "*";
    }
}

/// A polynomial with positive whole coefficients, in z1, z2 and so on.
pub fn polynomial_text(polynomial: &Polynomial) -> String {
    let chunks = polynomial.terms().par_chunks(4096).map(|terms| {
        let mut text = String::new();
        for (monomial, coefficient) in terms {
            text.push_str(" + ");
            write_term(&mut text, monomial, coefficient);
        }
        text
    });
    let mut text = chunks.collect::<Vec<_>>().concat();
    text.drain(..text.len().min(3));
    text
}

impl Derivation {
    /// Each monomial with its coefficients above and below. The two have the same monomials.
    pub fn coefficients(&self) -> impl Iterator<Item = (&Monomial, &Integer, &Integer)> {
        self.numerator.terms().iter().zip(self.denominator.terms()).map(|(above, below)| {
            assert_eq!(above.0, below.0, "every monomial of degree C or less occurs above and below");
            (&above.0, &above.1, &below.1)
        })
    }

    /// The least ratio of two matching coefficients, which bounds R from below, and its monomial.
    pub fn least_ratio(&self) -> (Rational, &Monomial) {
        let below_one =
            self.coefficients().filter(|(monomial, above, below)| above < below || monomial.is_empty());
        let (monomial, above, below) =
            below_one.min_by(|a, b| (a.1 * b.2).cmp(&(b.1 * a.2))).expect("R has a constant term");
        (Rational::new(above, below), monomial)
    }
}
