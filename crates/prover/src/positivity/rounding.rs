//! Makes exact squares of Gram matrices in floating point. A margin is set aside, and the rest is factored and
//! rounded. What that leaves of the target is small, so the margin absorbs it, in squares of binomials.

use super::basis::Block;
use super::gram::{Equations, Ideal};
use super::matrix::{Matrix, add_to};
use super::{InTime, Summand, sparse};
use crate::algebra::monomial;
use crate::{Algebra, Rational, simplex};
use oneprice_kernel::{Polynomial, Sign};
use std::collections::BTreeSet;

/// An entry of a Gram matrix: its block, row and column.
type Entry = (usize, usize, usize);

/// Entries whose products span all that the others do, with short members preferred.
fn spanning(blocks: &[Block], equations: &Equations, rank: usize, in_time: InTime) -> Option<Vec<Entry>> {
    let (mut entries, mut seen) = (Vec::new(), BTreeSet::new());
    for (place, block) in blocks.iter().enumerate() {
        let supports: Vec<Vec<_>> = block
            .basis
            .iter()
            .map(|member| (0..member.len()).filter(|own| member[*own].signum() != 0).collect())
            .collect();
        let uses = |monomial: &&usize| supports.iter().filter(|support| support.contains(monomial)).count();
        let rarest: Vec<_> =
            supports.iter().map(|support| support.iter().min_by_key(uses)).collect::<Option<_>>()?;
        for (a, b) in (0..supports.len()).flat_map(|a| (0..=a).map(move |b| (a, b))) {
            let [left, right] = [a, b].map(|own| &block.monomials[*rarest[own]]);
            let product: Vec<_> =
                (0..left.len()).map(|own| left[own] + right[own] + block.coordinates[own]).collect();
            entries.push((block.sides.len(), supports[a].len() * supports[b].len(), (place, a, b), product));
        }
    }
    entries.sort();
    entries.sort_by_cached_key(|(sides, _, _, product)| !seen.insert((*sides, product.clone())));
    let (mut echelon, mut chosen) = (Vec::<(usize, Vec<f64>)>::new(), Vec::new());
    for (least, &(_, _, entry, _)) in
        [0.05, 1e-6].into_iter().flat_map(|least| entries.iter().map(move |entry| (least, entry)))
    {
        if chosen.len() == rank {
            break;
        }
        in_time()?;
        let mut column = equations.maps[entry.0].column(entry.1, entry.2, equations.target.len());
        let size = column.iter().fold(0.0, |most: f64, own| most.max(own.abs()));
        for (row, known) in &echelon {
            let weight = -column[*row] / known[*row];
            add_to(&mut column, if weight.abs() > 1e-14 { weight } else { 0.0 }, known);
        }
        let row = (0..column.len()).max_by(|a, b| column[*a].abs().total_cmp(&column[*b].abs()))?;
        if column[row].abs() > least * size {
            echelon.push((row, column));
            chosen.push(entry);
        }
    }
    Some(chosen)
}

/// A block's basis, scaled by powers of two so that the Gram matrix has a diagonal of about 1.
struct Balanced {
    members: Vec<Polynomial>,
    gram: Matrix,
    /// The exponent of a power of two that can be taken off the diagonal, twice over.
    margin: i64,
}

impl Balanced {
    fn new(block: &Block, shifts: &[i64], gram: &Matrix) -> Option<Self> {
        let sizes: Vec<_> = (0..gram.rows).map(|own| (gram[own][own].log2() / 2.0).round()).collect();
        let member = |own: usize| {
            &block.polynomial(&block.basis[own])
                * &Rational::power_of_two(sizes[own] as i64 - shifts[own]).polynomial()
        };
        let gram = Matrix::new(gram.rows, gram.rows, |a, b| gram[a][b] / (sizes[a] + sizes[b]).exp2());
        let less = |margin: i64| gram.plus(-(margin as f64).exp2(), &Matrix::identity(gram.rows));
        let margin = (-40..0).rev().find(|margin| less(margin + 1).is_definite())?;
        Some(Self { members: (0..gram.rows).map(member).collect(), gram: less(margin), margin })
    }

    /// What to square, with `bits` after the point.
    fn roots(&self, bits: i64) -> Option<Vec<Polynomial>> {
        let root = |pivot: &super::matrix::Pivot| {
            let terms = pivot.column.iter().zip(&self.members).map(|(weight, member)| {
                let whole = Rational::from_f64((weight * pivot.size.sqrt() * (bits as f64).exp2()).round())?;
                Some(member * &(&whole * &Rational::power_of_two(-bits)).polynomial())
            });
            Some(Polynomial::sum(terms.collect::<Option<Vec<_>>>()?))
        };
        self.gram.pivots(0.0).iter().map(root).collect()
    }
}

pub(super) struct Rounding<'a> {
    pub blocks: &'a [Block],
    pub equations: &'a Equations,
    pub target: &'a Polynomial,
    pub ideal: &'a Ideal<'a>,
    pub in_time: InTime<'a>,
}

/// A block, a weight, and what is squared.
type Square = (usize, Rational, Polynomial);

impl Rounding<'_> {
    fn less(&self, squares: &[Square]) -> Option<Polynomial> {
        let term = |(block, weight, root): &Square| {
            (self.in_time)()?;
            Some(&(root * root) * &(&self.blocks[*block].factor * &(-weight).polynomial()))
        };
        let sums = squares
            .chunks(16)
            .map(|some| Some(Polynomial::sum(some.iter().map(term).collect::<Option<Vec<_>>>()?)));
        Some(Polynomial::sum(sums.chain([Some(self.target.clone())]).collect::<Option<Vec<_>>>()?))
    }

    fn squares(&self, balanced: &[Balanced], entries: &[Entry], bits: i64) -> Option<Vec<Square>> {
        let (mut squares, mut margins) = (Vec::new(), Vec::new());
        for (block, own) in balanced.iter().enumerate() {
            squares.extend(own.roots(bits)?.into_iter().map(|root| (block, 1.into(), root)));
            margins.push(Vec::from_iter(
                own.members.iter().map(|member| (block, Rational::power_of_two(own.margin), member.clone())),
            ));
        }
        let rest = self.ideal.divide(self.less(&[squares.clone(), margins.concat()].concat())?).0;
        let product = |(block, a, b): &Entry| {
            let members = &balanced[*block].members;
            self.ideal.divide(&(&members[*a] * &members[*b]) * &self.blocks[*block].factor).0
        };
        let products: Vec<_> = entries.iter().map(product).collect();
        let columns: Vec<_> =
            products.iter().map(|product| (product, Sign::Zero)).chain([(&rest, Sign::Positive)]).collect();
        let mut weights = if rest.is_zero() {
            vec![(entries.len(), 1.into())]
        } else {
            simplex::cancel(&columns, self.in_time)?
        };
        let whole = weights.pop()?.1;
        for (column, weight) in weights {
            let ((block, a, b), weight) = (entries[column], &-&weight / &whole);
            if a == b {
                margins[block][a].1 = &margins[block][a].1 + &weight;
                continue;
            }
            let (half, members) = (&weight.abs() * &Rational::ratio(1, 2), &balanced[block].members);
            [a, b].into_iter().for_each(|own| margins[block][own].1 = &margins[block][own].1 - &half);
            squares.push((
                block,
                half,
                if weight.signum() > 0 { &members[a] + &members[b] } else { &members[a] - &members[b] },
            ));
        }
        squares.extend(margins.concat());
        squares.iter().all(|square| square.1.signum() >= 0).then_some(squares)
    }

    pub fn summands(&self, grams: &[Matrix], rank: usize) -> Option<Vec<Summand>> {
        let balanced = (0..grams.len()).map(|block| {
            Balanced::new(&self.blocks[block], &self.equations.maps[block].shifts, &grams[block])
        });
        let balanced = balanced.collect::<Option<Vec<_>>>()?;
        let (entries, margin) = (
            spanning(self.blocks, self.equations, rank, self.in_time)?,
            balanced.iter().map(|own| own.margin).min()?,
        );
        let squares = [12, 24, 52]
            .into_iter()
            .find_map(|more| self.squares(&balanced, &entries, (more - margin).min(52)))?;
        let (rest, multiples) = self.ideal.divide(self.less(&squares)?);
        rest.is_zero().then_some(())?;
        let square = |(block, weight, root): Square| {
            let (block, scale) = (&self.blocks[block], root.normaliser());
            let weight = &monomial(sparse(&block.coordinates)) * &(&weight / &(&scale * &scale)).polynomial();
            Summand { weight, sides: block.sides.clone(), root: Some(&root * &scale.polynomial()) }
        };
        let multiples =
            multiples.into_iter().map(|(side, weight)| Summand { weight, sides: vec![side], root: None });
        Some(
            squares
                .into_iter()
                .filter(|square| !square.2.is_zero())
                .map(square)
                .chain(multiples)
                .filter(|own| !own.weight.is_zero())
                .collect(),
        )
    }
}
