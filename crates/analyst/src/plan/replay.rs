//! Customers played against every size of fleet.

use std::{cmp::Reverse, collections::BinaryHeap};

/// Where customers wait, each size needs a pass of its own. About this many are played, and the rest interpolated.
const SIZES_PLAYED: usize = 40;

#[derive(Clone, Copy)]
pub struct Customer {
    pub start: f64,
    pub stay: f64,
    /// What serving them earns.
    pub margin: f64,
}

/// A sum over some customers.
#[derive(Clone, Copy, Default)]
pub struct Total {
    pub customers: f64,
    pub margin: f64,
}

impl Total {
    fn plus(self, other: Self, weight: f64) -> Self {
        Self {
            customers: self.customers + weight * other.customers,
            margin: self.margin + weight * other.margin,
        }
    }
}

/// For each size of fleet from 0, those who are served. The last serves all.
#[derive(Clone)]
pub struct Served(Vec<Total>);

impl Default for Served {
    fn default() -> Self {
        Self(vec![Total::default()])
    }
}

impl Served {
    pub fn by(&self, units: u32) -> Total {
        self.0[(units as usize).min(self.0.len() - 1)]
    }

    pub fn all(&self) -> Total {
        self.by(u32::MAX)
    }

    /// The least fleet that serves all.
    pub fn largest(&self) -> u32 {
        self.0.len() as u32 - 1
    }

    pub fn share(&self, units: u32) -> f64 {
        if self.all().customers > 0.0 { self.by(units).customers / self.all().customers } else { 1.0 }
    }

    pub fn least_for(&self, share: f64) -> u32 {
        (1..self.largest()).find(|units| self.share(*units) >= share - 1e-12).unwrap_or(self.largest().max(1))
    }

    pub fn add(&mut self, other: &Self, weight: f64) {
        self.0.resize(self.0.len().max(other.0.len()), self.all());
        for (units, own) in (0..).zip(&mut self.0) {
            *own = own.plus(other.by(units), weight);
        }
    }
}

/// When each unit is next free, in a tournament tree that finds the lowest free unit in logarithmic time.
struct Units {
    tree: Vec<f64>,
}

impl Units {
    fn take(&mut self, from: f64, to: f64) -> usize {
        if self.tree[1] > from {
            let leaves = self.tree.len() / 2;
            let mut tree = vec![f64::NEG_INFINITY; 4 * leaves];
            tree[2 * leaves..3 * leaves].copy_from_slice(&self.tree[leaves..]);
            (1..2 * leaves).rev().for_each(|node| tree[node] = tree[2 * node].min(tree[2 * node + 1]));
            self.tree = tree;
        }
        let (tree, mut node) = (&mut self.tree[..], 1);
        let leaves = tree.len() / 2;
        while node < leaves {
            node = 2 * node + usize::from(tree[2 * node] > from);
        }
        let (unit, mut earliest) = (node - leaves, to);
        while node > 0 {
            tree[node] = earliest;
            earliest = if tree[node ^ 1] < earliest { tree[node ^ 1] } else { earliest };
            node /= 2;
        }
        unit
    }
}

/// Customers in order of start, who leave if no unit is free. Only those from the time `since` are counted.
///
/// Each takes the lowest free unit. Then the first n units serve just whom a fleet of n would, so one pass gives every size.
pub fn without_waiting(customers: impl IntoIterator<Item = Customer>, since: f64) -> Served {
    let (mut units, mut served) = (Units { tree: vec![f64::NEG_INFINITY; 2] }, vec![Total::default()]);
    for Customer { start, stay, margin } in customers {
        let size = units.take(start, start + stay) + 1;
        if start >= since {
            served.resize(served.len().max(size + 1), Total::default());
            served[size] = served[size].plus(Total { customers: 1.0, margin }, 1.0);
        }
    }
    for size in 1..served.len() {
        served[size] = served[size].plus(served[size - 1], 1.0);
    }
    Served(served)
}

/// First come, first served. A customer who would wait longer than `patience` leaves.
fn one_fleet(customers: &[Customer], since: f64, units: usize, patience: f64) -> Total {
    let mut free = BinaryHeap::from(vec![Reverse(i64::MIN); units]);
    let mut total = Total::default();
    for &Customer { start, stay, margin } in customers {
        if let Some(mut first) = free.peek_mut().filter(|first| first.0 as f64 <= start + patience) {
            first.0 = (start.max(first.0 as f64) + stay) as i64;
            total = total.plus(Total { customers: 1.0, margin }, f64::from(start >= since));
        }
    }
    total
}

/// Customers who wait up to `patience`. Every size in `exact` is played, and so is every size of a small fleet.
/// It is `None` if `stop` said so.
pub fn with_waiting(
    customers: &[Customer],
    since: f64,
    patience: f64,
    exact: &[u32],
    stop: &dyn Fn() -> bool,
) -> Option<Served> {
    let at_once = without_waiting(customers.iter().copied(), since);
    let largest = without_waiting(customers.iter().copied(), f64::NEG_INFINITY).largest() as usize;
    let stride = largest.div_ceil(SIZES_PLAYED);
    let mut served = vec![Total::default()];
    for units in (1..=largest)
        .filter(|units| units % stride == 0 || *units == largest || exact.contains(&(*units as u32)))
    {
        if stop() {
            return None;
        }
        let (from, last) = (served.len() - 1, served[served.len() - 1]);
        let total = one_fleet(customers, since, units, patience);
        let gain = total.plus(last, -1.0);
        served.extend(
            (from + 1..units).map(|between| last.plus(gain, (between - from) as f64 / (units - from) as f64)),
        );
        served.push(total);
        if total.customers == at_once.all().customers {
            break;
        }
    }
    Some(Served(served))
}

/// How far apart the sizes are that [`with_waiting`] plays unasked, if `largest` units serve all at once.
pub fn stride(largest: u32) -> u32 {
    largest.div_ceil(SIZES_PLAYED as u32)
}
