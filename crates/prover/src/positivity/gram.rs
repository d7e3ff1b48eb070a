//! The linear equations that Gram matrices must meet for their squares to sum to the target. Multiples of the
//! form's equations count for nothing, so every polynomial is first divided by those.

use super::basis::{Block, Powers};
use super::matrix::{Matrix, add_to, dot};
use super::{Form, exponents, sparse};
use crate::Rational;
use crate::algebra::monomial;
use oneprice_kernel::{Monomial, Polynomial, Sign};
use std::collections::BTreeMap;

/// The equations among a form's sides.
pub(super) struct Ideal<'a> {
    form: &'a Form,
    /// Each one's place, and its leading monomial.
    leads: Vec<(usize, Powers)>,
}

/// Monomials are ordered by their last coordinate first.
fn rank(powers: &Powers) -> Powers {
    powers.iter().rev().copied().collect()
}

impl<'a> Ideal<'a> {
    pub fn new(form: &'a Form) -> Self {
        let equations = form.sides.iter().enumerate().filter(|(_, side)| side.sign == Sign::Zero);
        let lead = |value: &Polynomial| {
            value.terms().iter().map(|term| exponents(&term.0, form.signs.len())).max_by_key(rank)
        };
        Self {
            form,
            leads: equations.filter_map(|(place, side)| Some((place, lead(&side.value)?))).collect(),
        }
    }

    fn divisor(&self, powers: &Powers) -> Option<&(usize, Powers)> {
        self.leads.iter().find(|(_, lead)| lead.iter().zip(powers).all(|(lead, own)| lead <= own))
    }

    pub fn is_normal(&self, powers: &Powers) -> bool {
        self.divisor(powers).is_none()
    }

    /// The remainder, and the multiple of each side that was taken off.
    pub fn divide(&self, mut rest: Polynomial) -> (Polynomial, BTreeMap<usize, Polynomial>) {
        let mut quotients: BTreeMap<usize, Polynomial> = BTreeMap::new();
        loop {
            if self.leads.is_empty() {
                return (rest, quotients);
            }
            let mut steps: BTreeMap<usize, Vec<_>> = BTreeMap::new();
            for (own, coefficient) in rest.terms() {
                let powers = exponents(own, self.form.signs.len());
                if let Some((side, lead)) = self.divisor(&powers) {
                    let excess: Powers = powers.iter().zip(lead).map(|(own, lead)| own - lead).collect();
                    steps.entry(*side).or_default().push((sparse(&excess), coefficient.clone()));
                }
            }
            if steps.is_empty() {
                return (rest, quotients);
            }
            let denominator = rest.denominator().clone();
            for (side, lead) in &self.leads {
                let equation = &self.form.sides[*side].value;
                let Some(top) = equation.terms().iter().find(|term| term.0 == sparse(lead)) else { continue };
                let step = Polynomial::new(steps.remove(side).unwrap_or_default(), denominator.clone());
                let step = &step * &Rational::new(equation.denominator(), &top.1).polynomial();
                rest = &rest - &(&step * equation);
                let quotient = quotients.entry(*side).or_insert(Polynomial::integer(0));
                *quotient = &*quotient + &step;
            }
        }
    }
}

/// A vector by its entries that are not zero.
type Sparse = Vec<(usize, f64)>;

/// How one block's Gram matrix enters the equations.
pub(super) struct Map {
    /// The block's basis, each member over the power of two in `shifts` that leaves it of about unit length.
    pub basis: Matrix,
    pub shifts: Vec<i64>,
    /// For each pair of monomials, the number of their product.
    products: Vec<usize>,
    /// For each product, the factor times it.
    images: Vec<Sparse>,
}

pub(super) struct Equations {
    pub maps: Vec<Map>,
    pub target: Vec<f64>,
}

fn vector(value: &Polynomial, numbers: &mut BTreeMap<Monomial, usize>) -> Sparse {
    let entry = |(monomial, coefficient): &(Monomial, _)| {
        let next = numbers.len();
        (
            *numbers.entry(monomial.clone()).or_insert(next),
            Rational::new(coefficient, value.denominator()).to_f64(),
        )
    };
    value.terms().iter().map(entry).collect()
}

impl Map {
    fn new(block: &Block, ideal: &Ideal, numbers: &mut BTreeMap<Monomial, usize>) -> Self {
        let (mut known, mut images, mut products) = (BTreeMap::new(), Vec::new(), Vec::new());
        for (a, b) in block.monomials.iter().flat_map(|a| block.monomials.iter().map(move |b| (a, b))) {
            let product: Powers = a.iter().zip(b).map(|(a, b)| a + b).collect();
            products.push(*known.entry(product).or_insert_with_key(|product| {
                images.push(vector(&ideal.divide(&block.factor * &monomial(sparse(product))).0, numbers));
                images.len() - 1
            }));
        }
        let heaviest = block.factor.terms().iter().map(|term| term.1.bits()).max().unwrap_or(0) as i64;
        let weight = (heaviest - block.factor.denominator().bits() as i64) / 2;
        let largest = |member: &Vec<oneprice_kernel::Integer>| {
            member.iter().map(|own| own.bits() as i64).max().unwrap_or(1)
        };
        let shifts: Vec<_> = block.basis.iter().map(|member| largest(member) - 1 + weight).collect();
        let basis = Matrix::new(block.basis.len(), block.monomials.len(), |member, place| {
            match &block.basis[member][place] {
                own if own.signum() == 0 => 0.0,
                own => Rational::from(own.clone()).to_f64() / (shifts[member] as f64).exp2(),
            }
        });
        Self { basis, shifts, products, images }
    }

    fn on_monomials(&self, gram: &Matrix) -> Matrix {
        let across = self.basis.transposed();
        across.times(&across.times(&gram.transposed()).transposed())
    }

    fn gather(&self, on_monomials: &Matrix, into: &mut [f64]) {
        let mut sums = vec![0.0; self.images.len()];
        self.products.iter().zip(&on_monomials.entries).for_each(|(product, entry)| sums[*product] += entry);
        for (image, sum) in self.images.iter().zip(sums) {
            image.iter().for_each(|(row, weight)| into[*row] += weight * sum);
        }
    }

    /// The factor times the product of two members of the basis.
    pub fn column(&self, a: usize, b: usize, length: usize) -> Vec<f64> {
        let (mut column, size) = (vec![0.0; length], self.basis.columns);
        let terms = |member: usize| self.basis[member].iter().enumerate().filter(|term| *term.1 != 0.0);
        for ((left, x), (right, y)) in terms(a).flat_map(|left| terms(b).map(move |right| (left, right))) {
            self.images[self.products[left * size + right]]
                .iter()
                .for_each(|(row, weight)| column[*row] += weight * x * y);
        }
        column
    }

    /// The matrix whose inner product with a Gram matrix weighs its equations by `weights`.
    pub fn adjoint(&self, weights: &[f64]) -> Matrix {
        let values: Vec<f64> = self
            .images
            .iter()
            .map(|image| image.iter().map(|(row, own)| own * weights[*row]).sum())
            .collect();
        let size = self.basis.columns;
        let moments = Matrix {
            rows: size,
            columns: size,
            entries: self.products.iter().map(|product| values[*product]).collect(),
        };
        self.basis.times(&self.basis.times(&moments).transposed())
    }

    /// Adds what a change of each weight does to the equations, through `left * adjoint * right`.
    pub fn add_response(&self, left: &Matrix, right: &Matrix, response: &mut Matrix) {
        let (left, right, size) = (self.on_monomials(left), self.on_monomials(right), self.basis.columns);
        let mut pairs = vec![Vec::new(); self.images.len()];
        self.products
            .iter()
            .enumerate()
            .for_each(|(pair, product)| pairs[*product].push((pair / size, pair % size)));
        for (image, pairs) in self.images.iter().zip(pairs) {
            let (mut moved, mut effect) = (Matrix::zero(size, size), vec![0.0; response.rows]);
            for row in 0..size {
                pairs.iter().for_each(|(a, b)| add_to(&mut moved[row], left[row][*a], &right[*b]));
            }
            self.gather(&moved, &mut effect);
            image.iter().for_each(|(row, weight)| add_to(&mut response[*row], *weight, &effect));
        }
    }
}

impl Equations {
    pub fn new(blocks: &[Block], target: &Polynomial, ideal: &Ideal) -> Self {
        let mut numbers = BTreeMap::new();
        let maps = blocks.iter().map(|block| Map::new(block, ideal, &mut numbers)).collect();
        let terms = vector(&ideal.divide(target.clone()).0, &mut numbers);
        let mut target = vec![0.0; numbers.len()];
        terms.into_iter().for_each(|(row, value)| target[row] = value);
        Self { maps, target }
    }

    /// The target less the sum that these Gram matrices give, with the target taken `share` times.
    pub fn shortfall(&self, share: f64, grams: &[Matrix]) -> Vec<f64> {
        let mut sum = vec![0.0; self.target.len()];
        self.maps.iter().zip(grams).for_each(|(map, gram)| map.gather(&map.on_monomials(gram), &mut sum));
        self.target.iter().zip(sum).map(|(target, sum)| share * target - sum).collect()
    }

    pub fn dual_objective(&self, weights: &[f64]) -> f64 {
        dot(&self.target, weights)
    }

    /// The block and place of each monomial whose square would leave a term that nothing can cancel.
    pub fn unusable(&self) -> Vec<(usize, usize)> {
        // For each equation: whether some entry can raise it, and whether some entry can lower it.
        let mut ways: Vec<_> = self.target.iter().map(|target| [*target < 0.0, *target > 0.0]).collect();
        for map in &self.maps {
            for (pair, product) in map.products.iter().enumerate() {
                let is_square = pair % (map.basis.columns + 1) == 0;
                for (row, weight) in &map.images[*product] {
                    ways[*row][0] |= !is_square || *weight > 0.0;
                    ways[*row][1] |= !is_square || *weight < 0.0;
                }
            }
        }
        let places = self
            .maps
            .iter()
            .enumerate()
            .flat_map(|(block, map)| (0..map.basis.columns).map(move |place| (block, place)));
        let is_stuck = |(block, place): &(usize, usize)| {
            let map = &self.maps[*block];
            map.images[map.products[place * (map.basis.columns + 1)]]
                .iter()
                .any(|(row, _)| ways[*row] != [true; 2])
        };
        places.filter(is_stuck).collect()
    }
}

#[cfg(test)]
impl Equations {
    /// For a polynomial in one variable, of an even degree, with these coefficients from the constant up.
    pub fn of_univariate(target: &[f64]) -> Self {
        let size = target.len().div_ceil(2);
        let map = Map {
            basis: Matrix::identity(size),
            shifts: vec![0; size],
            products: (0..size * size).map(|pair| pair / size + pair % size).collect(),
            images: (0..target.len()).map(|power| vec![(power, 1.0)]).collect(),
        };
        Self { maps: vec![map], target: target.to_vec() }
    }
}
