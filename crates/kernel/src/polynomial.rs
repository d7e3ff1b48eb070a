//! Polynomials in many variables with rational coefficients, in a canonical form.

use crate::{Integer, meter::Held};
use rustc_hash::FxHashMap;
use std::ops;

/// Pairs of a variable and its positive exponent, ascending by variable.
pub type Monomial = Vec<(u32, u32)>;

/// Integer coefficients over one positive denominator, in lowest terms and sorted, so `==` is equality.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Polynomial {
    terms: Vec<(Monomial, Integer)>,
    denominator: Integer,
    _held: Held,
}

/// About how much memory a term takes.
fn bytes(monomial: &Monomial, coefficient: &Integer) -> usize {
    112 + 8 * monomial.len() + coefficient.bits() as usize / 8
}

/// Cancels the common factor of `terms` and their denominator, and gives that denominator, positive.
fn in_lowest_terms(terms: &mut [(Monomial, Integer)], denominator: Integer) -> Integer {
    let mut common = denominator.abs();
    for (_, coefficient) in &*terms {
        if !common.is_one() {
            common = coefficient.gcd(&common);
        }
    }
    common *= &i64::from(denominator.signum()).into();
    if common.is_one() {
        return denominator;
    }
    terms.iter_mut().for_each(|term| term.1 = &term.1 / &common);
    &denominator / &common
}

impl Polynomial {
    /// The sum of `terms`, over `denominator`.
    ///
    /// # Panics
    /// If the denominator is zero.
    pub fn new(mut terms: Vec<(Monomial, Integer)>, mut denominator: Integer) -> Self {
        assert!(denominator.signum() != 0, "a polynomial's denominator is not zero");
        terms.sort_by(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 += &next.1;
            }
            same
        });
        terms.retain(|term| term.1.signum() != 0);
        if !denominator.is_one() {
            denominator = in_lowest_terms(&mut terms, denominator);
        }
        Self { _held: Held::new(terms.iter().map(|term| bytes(&term.0, &term.1)).sum()), terms, denominator }
    }

    /// # Panics
    /// If the denominator is zero.
    pub fn fraction(numerator: Integer, denominator: Integer) -> Self {
        Self::new(vec![(vec![], numerator)], denominator)
    }

    pub fn integer(value: impl Into<Integer>) -> Self {
        Self::fraction(value.into(), 1.into())
    }

    pub fn variable(index: u32) -> Self {
        Self::new(vec![(vec![(index, 1)], 1.into())], 1.into())
    }

    pub fn terms(&self) -> &[(Monomial, Integer)] {
        &self.terms
    }

    pub fn denominator(&self) -> &Integer {
        &self.denominator
    }

    /// The numerator, if no variable occurs.
    pub fn as_constant(&self) -> Option<Integer> {
        match self.terms.as_slice() {
            [] => Some(0.into()),
            [(monomial, value)] if monomial.is_empty() => Some(value.clone()),
            _ => None,
        }
    }

    pub fn degree(&self) -> u32 {
        self.terms.iter().map(|term| term.0.iter().map(|power| power.1).sum()).max().unwrap_or(0)
    }

    pub fn sum(parts: impl IntoIterator<Item = Self>) -> Self {
        let parts: Vec<Self> = parts.into_iter().collect();
        let mut denominator = Integer::from(1);
        for part in parts.iter().filter(|part| !part.denominator.is_one()) {
            denominator *= &(&part.denominator / &denominator.gcd(&part.denominator));
        }
        let mut terms = Vec::new();
        for mut part in parts {
            if part.denominator != denominator {
                let scale = &denominator / &part.denominator;
                part.terms.iter_mut().for_each(|term| term.1 *= &scale);
            }
            terms.append(&mut part.terms);
        }
        Self::new(terms, denominator)
    }
}

fn multiply_monomials(left: &Monomial, right: &Monomial, product: &mut Monomial) {
    product.clone_from(left);
    for &(variable, exponent) in right {
        match product.binary_search_by_key(&variable, |power| power.0) {
            Ok(place) => product[place].1 += exponent,
            Err(place) => product.insert(place, (variable, exponent)),
        }
    }
}

impl Polynomial {
    /// The product, unless it comes to more than `most_terms` on the way.
    pub(crate) fn times(&self, other: &Self, most_terms: usize) -> Option<Self> {
        // No two products with a single term are alike, so they need no table.
        if let ([(left, a)], terms) | (terms, [(left, a)]) = (&self.terms[..], &other.terms[..]) {
            let product = |(right, b): &(Monomial, Integer)| {
                let mut monomial = Monomial::with_capacity(left.len() + right.len());
                multiply_monomials(left, right, &mut monomial);
                (monomial, a * b)
            };
            let terms = (terms.len() <= most_terms).then(|| terms.iter().map(product).collect())?;
            return Some(Self::new(terms, &self.denominator * &other.denominator));
        }
        let mut sums: FxHashMap<Monomial, Integer> = FxHashMap::default();
        sums.reserve(self.terms.len().max(other.terms.len()));
        let (mut monomial, mut coefficient) = (Monomial::new(), Integer::default());
        let mut held = Vec::new();
        for (left, a) in &self.terms {
            let mut growth = 0;
            for (right, b) in &other.terms {
                multiply_monomials(left, right, &mut monomial);
                coefficient.assign_product(a, b);
                match sums.get_mut(&monomial) {
                    Some(sum) => *sum += &coefficient,
                    None => {
                        growth += bytes(&monomial, &coefficient);
                        sums.insert(monomial.clone(), coefficient.clone());
                    }
                }
                if sums.len() > most_terms {
                    return None;
                }
            }
            held.extend((growth > 0).then(|| Held::new(growth)));
        }
        drop(held);
        Some(Self::new(sums.into_iter().collect(), &self.denominator * &other.denominator))
    }
}

impl ops::Mul for &Polynomial {
    type Output = Polynomial;
    fn mul(self, other: Self) -> Polynomial {
        self.times(other, usize::MAX).expect("memory ends before the count does")
    }
}

impl ops::Neg for &Polynomial {
    type Output = Polynomial;
    fn neg(self) -> Polynomial {
        let terms = self.terms.iter().map(|(monomial, value)| (monomial.clone(), -value)).collect();
        Polynomial { terms, denominator: self.denominator.clone(), _held: self._held.clone() }
    }
}

impl ops::Add for &Polynomial {
    type Output = Polynomial;
    fn add(self, other: Self) -> Polynomial {
        Polynomial::sum([self.clone(), other.clone()])
    }
}

impl ops::Sub for &Polynomial {
    type Output = Polynomial;
    fn sub(self, other: Self) -> Polynomial {
        Polynomial::sum([self.clone(), -other])
    }
}
