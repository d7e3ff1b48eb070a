//! A log as stretches at one price, pooled by price.

use super::Seen;

/// More prices than this are pooled with their neighbours, so that a fit takes no longer for a longer log.
const MOST_PRICES: usize = 500;

#[derive(Clone, Copy)]
pub struct Stretch {
    pub price: f64,
    pub sales: f64,
    /// The time in stock that was surely at this price.
    pub exposure: f64,
    pub gap_before: Gap,
}

/// From the last sale at one price to the first at the next: a time out of stock, and then a time in stock.
#[derive(Clone, Copy, Default)]
pub struct Gap {
    pub full: f64,
    pub free: f64,
}

/// One price, or a few near ones.
pub struct Pool {
    pub price: f64,
    lowest: f64,
    /// Of would-be customers, as last estimated.
    pub rate: f64,
    /// The share of the stretches' exposure in which a unit was free: 1, unless the log leaves that out.
    pub in_stock: f64,
}

pub struct Stretches {
    stretches: Vec<Stretch>,
    /// The pool of each stretch.
    places: Vec<u16>,
    pub pools: Vec<Pool>,
    highest: f64,
}

impl Gap {
    /// How much of the time in stock is expected to precede the change of price, given that it had no sale.
    /// The earlier price sells faster than the later by `faster`.
    fn free_before_change(self, faster: f64) -> f64 {
        let excess = faster * self.free;
        let (share, weight) = if excess.abs() < 1e-4 {
            (0.5, self.free)
        } else {
            (1.0 / excess - 1.0 / excess.exp_m1(), -(-excess).exp_m1() / faster)
        };
        if self.free > 0.0 { self.free * share / (1.0 + self.full / weight) } else { 0.0 }
    }
}

/// How many standard deviations a chi-squared statistic is above its mean, after Wilson and Hilferty.
pub fn z_score(statistic: f64, freedom: f64) -> f64 {
    let variance = 2.0 / (9.0 * freedom);
    ((statistic / freedom).cbrt() - 1.0 + variance) / variance.sqrt()
}

impl Stretches {
    pub fn new(stretches: Vec<Stretch>) -> Self {
        let mut prices: Vec<_> = stretches.iter().map(|stretch| stretch.price).collect();
        prices.sort_unstable_by(f64::total_cmp);
        prices.dedup();
        let pool = |near: &[f64]| Pool {
            price: near.iter().sum::<f64>() / near.len() as f64,
            lowest: near[0],
            rate: 0.0,
            in_stock: 1.0,
        };
        let pools = prices.chunks(prices.len().div_ceil(MOST_PRICES).max(1)).map(pool).collect();
        let mut all =
            Self { stretches, places: Vec::new(), pools, highest: prices.last().copied().unwrap_or(0.0) };
        all.places = all.stretches.iter().map(|stretch| all.place(stretch.price) as u16).collect();
        all
    }

    fn place(&self, price: f64) -> usize {
        self.pools.partition_point(|pool| pool.lowest <= price).saturating_sub(1)
    }

    pub fn rate_at(&self, price: f64) -> f64 {
        self.pools[self.place(price)].rate
    }

    pub fn price_range(&self) -> (f64, f64) {
        (self.pools[0].lowest, self.highest)
    }

    /// Each stretch's pool, sales and time in stock. The log does not say when in a gap the price changed, so
    /// the gap is split as the pools' rates lead one to expect.
    fn each(&self) -> impl Iterator<Item = (usize, f64, f64)> {
        let pool = |index: usize| &self.pools[usize::from(self.places[index])];
        let mut carried = 0.0;
        self.stretches.iter().enumerate().map(move |(index, stretch)| {
            let mut exposure = stretch.exposure * pool(index).in_stock + carried;
            if let Some(gap) = self.stretches.get(index + 1).map(|next| next.gap_before) {
                let before = gap.free_before_change(pool(index).rate - pool(index + 1).rate);
                (exposure, carried) = (exposure + before, gap.free - before);
            }
            (usize::from(self.places[index]), stretch.sales, exposure)
        })
    }

    /// One for each pool.
    pub fn seen(&self) -> Vec<Seen> {
        let mut seen: Vec<_> =
            self.pools.iter().map(|pool| Seen { price: pool.price, sales: 0.0, exposure: 0.0 }).collect();
        for (place, sales, exposure) in self.each() {
            seen[place].sales += sales;
            seen[place].exposure += exposure;
        }
        seen
    }

    /// The variance of the sales about the pools' rates, over what chance gives: Pearson's estimate, or 1
    /// unless chance is ruled out at 1%.
    pub fn scatter(&self, parameters: usize) -> f64 {
        let (mut statistic, mut freedom) = (0.0, -(parameters as f64));
        // Short stretches are joined to later ones at their price, until the count is near to normal.
        let mut joined = vec![(0.0, 0.0); self.pools.len()];
        for (place, sales, exposure) in self.each() {
            let (seen, expected) = &mut joined[place];
            (*seen, *expected) = (*seen + sales, *expected + exposure * self.pools[place].rate);
            if *expected >= 10.0 {
                (statistic, freedom) =
                    (statistic + f64::powi(*seen - *expected, 2) / *expected, freedom + 1.0);
                joined[place] = (0.0, 0.0);
            }
        }
        if freedom >= 1.0 && z_score(statistic, freedom) > 2.33 { statistic / freedom } else { 1.0 }
    }
}
