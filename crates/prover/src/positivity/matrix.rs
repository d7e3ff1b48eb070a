//! Dense matrices in floating point: as much as the semidefinite programs need.

use std::ops::{Index, IndexMut};

#[derive(Clone)]
pub(super) struct Matrix {
    pub rows: usize,
    pub columns: usize,
    pub entries: Vec<f64>,
}

impl Index<usize> for Matrix {
    type Output = [f64];

    fn index(&self, row: usize) -> &[f64] {
        &self.entries[row * self.columns..][..self.columns]
    }
}

impl IndexMut<usize> for Matrix {
    fn index_mut(&mut self, row: usize) -> &mut [f64] {
        &mut self.entries[row * self.columns..][..self.columns]
    }
}

/// In four running sums, which the processor can do at once.
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let whole = a.len().min(b.len()) / 4 * 4;
    let mut sums = [0.0; 4];
    for (a, b) in a[..whole].chunks_exact(4).zip(b[..whole].chunks_exact(4)) {
        (0..4).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a[whole..].iter().zip(&b[whole..]).map(|(a, b)| a * b).sum::<f64>()
}

pub(super) fn add_to(target: &mut [f64], weight: f64, other: &[f64]) {
    if weight != 0.0 {
        target.iter_mut().zip(other).for_each(|(entry, other)| *entry += weight * other);
    }
}

/// One step of elimination with the largest pivot left: the matrix loses `size` times the square of `column`.
pub(super) struct Pivot {
    pub place: usize,
    pub size: f64,
    /// 1 at its own place, and 0 at those of the pivots before.
    pub column: Vec<f64>,
}

impl Matrix {
    pub fn new(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        Self {
            rows,
            columns,
            entries: (0..rows * columns).map(|place| entry(place / columns, place % columns)).collect(),
        }
    }

    pub fn zero(rows: usize, columns: usize) -> Self {
        Self { rows, columns, entries: vec![0.0; rows * columns] }
    }

    pub fn identity(size: usize) -> Self {
        Self::new(size, size, |row, column| if row == column { 1.0 } else { 0.0 })
    }

    pub fn transposed(&self) -> Self {
        Self::new(self.columns, self.rows, |row, column| self[column][row])
    }

    pub fn symmetric(&self) -> Self {
        Self::new(self.rows, self.rows, |row, column| self[row][column].midpoint(self[column][row]))
    }

    pub fn plus(&self, weight: f64, other: &Self) -> Self {
        let mut sum = self.clone();
        add_to(&mut sum.entries, weight, &other.entries);
        sum
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut product = Self::zero(self.rows, other.columns);
        for row in 0..self.rows {
            (0..self.columns).for_each(|inner| add_to(&mut product[row], self[row][inner], &other[inner]));
        }
        product
    }

    /// Cholesky's lower factor, and whether every pivot was above `least` times its diagonal entry. The
    /// unknowns of the other pivots are held at zero.
    pub fn factor(&self, least: f64) -> (Self, bool) {
        let (mut lower, mut is_definite) = (Self::zero(self.rows, self.rows), true);
        for row in 0..self.rows {
            for column in 0..=row {
                let rest = self[row][column] - dot(&lower[row][..column], &lower[column][..column]);
                lower[row][column] = if column < row {
                    rest / lower[column][column]
                } else if rest > least * self[row][row].abs() {
                    rest.sqrt()
                } else {
                    is_definite = false;
                    f64::INFINITY
                };
            }
        }
        (lower, is_definite)
    }

    pub fn is_definite(&self) -> bool {
        self.factor(0.0).1
    }

    /// Solves the system of which this is Cholesky's factor.
    pub fn solve(&self, right: &[f64]) -> Vec<f64> {
        let mut unknowns = right.to_vec();
        for row in 0..self.rows {
            unknowns[row] = (unknowns[row] - dot(&self[row][..row], &unknowns[..row])) / self[row][row];
        }
        for row in (0..self.rows).rev() {
            unknowns[row] /= self[row][row];
            let known = unknowns[row];
            add_to(&mut unknowns[..row], -known, &self[row][..row]);
        }
        unknowns
    }

    pub fn inverse(&self) -> Option<Self> {
        let ((lower, is_definite), identity) = (self.factor(0.0), Self::identity(self.rows));
        let entries = (0..self.rows).flat_map(|row| lower.solve(&identity[row]));
        is_definite.then(|| Self { entries: entries.collect(), ..*self }.symmetric())
    }

    /// All the pivots above `least`, the largest first.
    pub fn pivots(&self, least: f64) -> Vec<Pivot> {
        let (mut rest, mut open, mut pivots) = (self.clone(), Vec::from_iter(0..self.rows), Vec::new());
        while let Some(place) = open.iter().copied().max_by(|a, b| rest[*a][*a].total_cmp(&rest[*b][*b]))
            && rest[place][place] > least
        {
            let (size, mut column) = (rest[place][place], vec![0.0; self.rows]);
            open.iter().for_each(|row| column[*row] = rest[place][*row] / size);
            open.retain(|row| *row != place);
            open.iter().for_each(|row| add_to(&mut rest[*row], -size * column[*row], &column));
            pivots.push(Pivot { place, size, column });
        }
        pivots
    }
}
