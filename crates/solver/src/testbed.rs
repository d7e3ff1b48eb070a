//! The random instances of the paper's section 5, and the worst ratios among them.

use crate::{Solution, ratio, solve};
use oneprice_model::{Curve, Family, Instance, Performance, Weights};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

/// One draw of the testbed's parameters. The cost is zero.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// From 0.05 to 50.
    pub mean_usage: f64,
    /// From 0.1 to 5.
    pub a: f64,
    /// From 0.5 to 10.
    pub b: f64,
    /// From 0 to 20. Only logistic demand uses it.
    pub p0: f64,
    /// In Table 2, three numbers from 0 to 1, scaled to sum to one.
    pub weights: Weights,
}

/// The least of a ratio, and the instance that has it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Worst {
    /// The static policy's figure over the dynamic one's.
    pub ratio: f64,
    /// The instance.
    pub sample: Sample,
}

/// The worst ratios of profit for one capacity and one kind of demand. `None` where no instance had one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Table1Row {
    /// The capacity.
    pub units: u32,
    /// The kind of demand.
    pub family: Family,
    /// For the price of eq. (9).
    pub constructed: Option<Worst>,
    /// For the best single price.
    pub best: Option<Worst>,
}

/// The worst ratios of the price of eq. (9) for one capacity, under random weights and linear demand.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Table2Row {
    /// The capacity.
    pub units: u32,
    /// Of the weighted objective.
    pub objective: Option<Worst>,
    /// Of profit, among the instances whose optimal policy makes one.
    pub profit: Option<Worst>,
    /// Of market share.
    pub market_share: Option<Worst>,
    /// Of service level.
    pub service_level: Option<Worst>,
}

/// Asked before each draw, from any thread.
type GoesOn<'a> = &'a (dyn Fn() -> bool + Sync);

/// The least of each of `ratios` over `instances` draws. Every cell of a table has its own random stream.
fn worst<const N: usize>(
    (units, family, weighted): (u32, Family, bool),
    seed: u64,
    instances: u32,
    goes_on: GoesOn,
    ratios: impl Fn(&Solution) -> [Option<f64>; N],
) -> [Option<Worst>; N] {
    const VALID: &str = "the testbed's ranges are valid";
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    random.set_stream(u64::from(units) * 8 + family as u64 * 2 + u64::from(weighted));
    let mut worst = [None::<Worst>; N];
    for _ in (0..instances).take_while(|_| goes_on()) {
        let mut draw = |low: f64, high: f64| high - (high - low) * random.random::<f64>();
        let (mean_usage, a, b, p0) = (draw(0.05, 50.0), draw(0.1, 5.0), draw(0.5, 10.0), draw(0.0, 20.0));
        let weights = if weighted {
            Weights::new(draw(0.0, 1.0), draw(0.0, 1.0), draw(0.0, 1.0)).expect(VALID)
        } else {
            Weights::PROFIT
        };
        let demand = Curve { family, a, b, p0 }.demand();
        let instance = demand
            .and_then(|demand| Instance::new(units, mean_usage, demand))
            .expect(VALID)
            .with_weights(weights);
        for (worst, ratio) in worst.iter_mut().zip(ratios(&solve(&instance))) {
            if let Some(ratio) = ratio.filter(|ratio| worst.is_none_or(|worst| *ratio < worst.ratio)) {
                *worst = Some(Worst { ratio, sample: Sample { mean_usage, a, b, p0, weights } });
            }
        }
    }
    worst
}

/// The paper's Table 1, from `instances` draws for each capacity and kind of demand.
pub fn table1(seed: u64, instances: u32) -> Vec<Table1Row> {
    table1_while(seed, instances, &|| true)
}

/// As [`table1`], but it makes no more draws once `goes_on` is false.
pub fn table1_while(seed: u64, instances: u32, goes_on: GoesOn) -> Vec<Table1Row> {
    let families = Family::ALL;
    let cells: Vec<_> = [2, 3, 4, 5, 10, 20, 30, 40, 50]
        .iter()
        .flat_map(|units| families.map(|family| (*units, family)))
        .collect();
    let row = |(units, family)| {
        let [constructed, best] = worst((units, family, false), seed, instances, goes_on, |solution| {
            [solution.constructed_static, solution.best_static]
                .map(|policy| ratio(policy.performance.profit, solution.dynamic.performance.profit))
        });
        Table1Row { units, family, constructed, best }
    };
    cells.into_par_iter().map(row).collect()
}

/// The paper's Table 2, from `instances` draws for each capacity.
pub fn table2(seed: u64, instances: u32) -> Vec<Table2Row> {
    table2_while(seed, instances, &|| true)
}

/// As [`table2`], but it makes no more draws once `goes_on` is false.
pub fn table2_while(seed: u64, instances: u32, goes_on: GoesOn) -> Vec<Table2Row> {
    let figures = |of: Performance| [of.objective, of.profit, of.market_share, of.service_level];
    let row = |units| {
        let [objective, profit, market_share, service_level] =
            worst((units, Family::Linear, true), seed, instances, goes_on, |solution| {
                let (part, whole) =
                    (figures(solution.constructed_static.performance), figures(solution.dynamic.performance));
                std::array::from_fn(|index| ratio(part[index], whole[index]))
            });
        Table2Row { units, objective, profit, market_share, service_level }
    };
    [2, 3, 4, 5, 10, 15, 20].into_par_iter().map(row).collect()
}
