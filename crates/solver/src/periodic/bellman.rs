//! The Bellman equation, backward in time, for the opportunity cost of a sale with each number of units busy.
//!
//! It is stiff, so it is integrated by RODAS, the Rosenbrock method of order 4 of Hairer and Wanner. The Jacobian is
//! tridiagonal, so a step costs O(C), and the steps lengthen without limit as a period settles.

use super::surplus::Surplus;
use super::tridiagonal::Tridiagonal;
use crate::watch::{Meter, Stopped};
use oneprice_model::{Instance, Offer, Period};

const GAMMA: f64 = 0.25;
/// For each stage after the first, how the earlier ones enter its state, and its right-hand side.
const STAGES: [(&[f64], &[f64]); 5] = [
    (&[1.544], &[-5.6688]),
    (
        &[0.946_678_528_081_582_6, 0.255_701_169_898_328_4],
        &[-2.430_093_356_833_875, -0.206_359_915_709_191_5],
    ),
    (
        &[3.314_825_187_068_521, 2.896_124_015_972_201, 0.998_641_913_997_781_7],
        &[-0.107_352_905_815_137_5, -9.594_562_251_023_355, -20.470_286_148_096_16],
    ),
    (
        &[1.221_224_509_226_641, 6.019_134_481_288_629, 12.537_083_329_320_87, -0.687_886_036_105_895],
        &[7.496_443_313_967_647, -10.246_804_314_643_52, -33.999_903_528_199_05, 11.708_908_932_061_6],
    ),
    (
        &[1.221_224_509_226_641, 6.019_134_481_288_629, 12.537_083_329_320_87, -0.687_886_036_105_895, 1.0],
        &[
            8.083_246_795_921_522,
            -7.981_132_988_064_893,
            -31.521_594_328_743_71,
            16.319_305_431_231_36,
            -6.058_818_238_834_054,
        ],
    ),
];
/// How the stages make the two higher terms of the cubic that joins the ends of a step.
const DENSE: [[f64; 5]; 2] = [
    [
        10.126_235_083_445_86,
        -7.487_995_877_610_167,
        -34.800_918_615_557_47,
        -7.992_771_707_568_823,
        1.025_137_723_295_662,
    ],
    [
        -0.676_280_339_280_125_3,
        6.087_714_651_680_015,
        16.430_843_208_924_78,
        24.767_225_114_183_86,
        -6.594_389_125_716_872,
    ],
];
/// Gauss and Legendre's three points on [0, 1], with their weights.
const GAUSS: [(f64, f64); 3] =
    [(0.112_701_665_379_258_3, 5.0 / 18.0), (0.5, 8.0 / 18.0), (0.887_298_334_620_741_7, 5.0 / 18.0)];
/// The most opportunity costs that a policy may keep: a gigabyte.
const MOST_KEPT: usize = 125_000_000;

/// The opportunity costs through one step of the integration.
#[derive(Clone, Debug)]
pub struct Step {
    pub length: f64,
    pub at_start: Vec<f64>,
    pub at_middle: Vec<f64>,
}

/// The opportunity costs through one period.
#[derive(Clone, Debug, Default)]
pub struct Path {
    /// In the order of time.
    pub steps: Vec<Step>,
    pub at_end: Vec<f64>,
    /// The integral over the period of the greatest residual among the states. Whatever the costs are, no policy
    /// earns more than this, plus the change in the value of its state.
    pub upper_bound: f64,
}

/// The value at `share` of the way along the parabola through three values.
#[inline(always)]
fn parabola(start: f64, middle: f64, end: f64, share: f64) -> f64 {
    start + share * (end - start + (1.0 - share) * (4.0 * middle - 2.0 * (start + end)))
}

impl Path {
    pub fn at_end_of(&self, step: usize) -> &[f64] {
        self.steps.get(step + 1).map_or(&self.at_end, |next| &next.at_start)
    }

    /// The cost with `busy` units busy, at `share` of the way through a step.
    pub fn cost(&self, step: usize, share: f64, busy: usize) -> f64 {
        let Step { at_start, at_middle, .. } = &self.steps[step];
        parabola(at_start[busy], at_middle[busy], self.at_end_of(step)[busy], share)
    }

    /// The same, for each number of busy units.
    #[inline]
    pub fn costs(&self, step: usize, share: f64) -> impl Iterator<Item = f64> {
        let Step { at_start, at_middle, .. } = &self.steps[step];
        let three = at_start.iter().zip(at_middle).zip(self.at_end_of(step));
        three.map(move |((start, middle), end)| parabola(*start, *middle, *end, share))
    }
}

/// What is lost per unit of time by `offer`, where the opportunity cost is `cost` and `best` is the best offer.
fn regret(instance: &Instance, offer: Offer, best: Offer, cost: f64) -> f64 {
    let surplus = |offer: Offer| instance.reward(offer) - offer.rate() * cost;
    (surplus(best) - surplus(offer)).max(0.0)
}

/// The best offer for each opportunity cost. Most costs are next to nothing, and share one offer, which saves most
/// of the calls to `exp`.
#[derive(Clone, Copy, Debug)]
pub struct Response {
    myopic: Offer,
    negligible_cost: f64,
}

impl Response {
    /// It loses at most `loss` per unit of time, at a factor of one.
    pub fn new(instance: &Instance, loss: f64) -> Self {
        let myopic = instance.best_offer(0.0);
        // The regret is convex in the cost, so it is smaller still at any smaller cost.
        let mut costs =
            std::iter::successors(Some(instance.reward(myopic) / myopic.rate()), |cost| Some(cost / 2.0))
                .take(60);
        let is_negligible = |cost: &f64| regret(instance, myopic, instance.best_offer(*cost), *cost) <= loss;
        Self { myopic, negligible_cost: costs.find(is_negligible).unwrap_or(0.0) }
    }

    #[inline(always)]
    pub fn to(&self, instance: &Instance, cost: f64) -> Offer {
        if cost <= self.negligible_cost { self.myopic } else { instance.best_offer(cost) }
    }
}

pub struct Bellman<'a> {
    surplus: &'a Surplus<'a>,
    instance: &'a Instance,
    /// The error allowed in a cost, in one step.
    pub tolerance: f64,
    /// For each number of busy units from 0 to C: the best rate of sales, and the rate at which the value grows.
    rates: Vec<f64>,
    growth: Vec<f64>,
    stages: [Vec<f64>; 6],
    matrix: Tridiagonal,
    /// How many costs have been kept since this was last reset.
    pub kept: usize,
}

/// Adds the first `N` stages to `sum` in one pass, each times `scale` and its weight.
fn add_stages<const N: usize>(sum: &mut [f64], scale: f64, weights: &[f64], stages: &[Vec<f64>]) {
    let count = sum.len();
    let weights: [f64; N] = std::array::from_fn(|stage| scale * weights[stage]);
    let stages: [&[f64]; N] = std::array::from_fn(|stage| &stages[stage][..count]);
    for (at, sum) in sum.iter_mut().enumerate() {
        *sum = (0..N).fold(*sum, |sum, stage| sum + weights[stage] * stages[stage][at]);
    }
}

fn combine(sum: &mut [f64], scale: f64, weights: &[f64], stages: &[Vec<f64>]) {
    let by_count = [
        add_stages::<0>,
        add_stages::<1>,
        add_stages::<2>,
        add_stages::<3>,
        add_stages::<4>,
        add_stages::<5>,
    ];
    by_count[weights.len()](sum, scale, weights, stages);
}

/// Fills `rates` and `growth`. As arguments they are known not to overlap `surplus`, which keeps the loop short.
#[inline(never)]
fn respond(
    instance: &Instance,
    surplus: &Surplus,
    factor: f64,
    costs: &[f64],
    rates: &mut [f64],
    growth: &mut [f64],
) {
    let (on_service, service_rate) = (instance.weights().service_level(), 1.0 / instance.mean_usage());
    let (mut returns, mut busy) = (0.0, 0.0);
    for ((cost, rate), growth) in costs.iter().zip(rates).zip(&mut *growth) {
        let line = surplus.line(*cost);
        *rate = factor * line.rate;
        *growth = on_service + returns + factor * line.reward - *rate * cost;
        busy += 1.0;
        returns = busy * service_rate * cost;
    }
    growth[costs.len()] = returns;
}

impl<'a> Bellman<'a> {
    pub fn new(instance: &'a Instance, surplus: &'a Surplus<'a>, tolerance: f64) -> Self {
        let units = instance.units() as usize;
        let (rates, growth, stages) =
            (vec![0.0; units], vec![0.0; units + 1], [(); 6].map(|()| vec![0.0; units]));
        Self { instance, surplus, tolerance, rates, growth, stages, matrix: Tridiagonal::default(), kept: 0 }
    }

    fn respond(&mut self, factor: f64, costs: &[f64]) {
        respond(self.instance, self.surplus, factor, costs, &mut self.rates, &mut self.growth);
    }

    /// Puts the costs `length` earlier in `next`, and gives the estimated error over the tolerance.
    fn try_step(&mut self, factor: f64, costs: &[f64], length: f64, next: &mut [f64]) -> f64 {
        for (index, (in_state, in_side)) in [(&[][..], &[][..])].into_iter().chain(STAGES).enumerate() {
            next.copy_from_slice(costs);
            combine(next, 1.0, in_state, &self.stages);
            self.respond(factor, next);
            if index == 0 {
                self.matrix.factor(1.0 / (GAMMA * length), &self.rates, 1.0 / self.instance.mean_usage());
            }
            let (earlier, later) = self.stages.split_at_mut(index);
            later[0]
                .iter_mut()
                .zip(self.growth.windows(2))
                .for_each(|(side, pair)| *side = pair[0] - pair[1]);
            combine(&mut later[0], 1.0 / length, in_side, earlier);
            self.matrix.solve(&mut later[0]);
        }
        combine(next, 1.0, &[1.0], &self.stages[5..]);
        // A cost near zero would sink through the subnormal numbers, which are slow.
        next.iter_mut().for_each(|cost| *cost = cost.max(1e-20 * self.tolerance));
        // Sizes are in the order of their bits, with NaN above all.
        let error =
            f64::from_bits(self.stages[5].iter().fold(0, |most, error| error.abs().to_bits().max(most)));
        if error.is_finite() { error / self.tolerance } else { f64::INFINITY }
    }

    /// The step that was just taken, and its part of [`Path::upper_bound`].
    fn record(&mut self, factor: f64, later: &[f64], earlier: &[f64], length: f64) -> (Step, f64) {
        let [square, cube] = DENSE.map(|weights| {
            let mut term = vec![0.0; later.len()];
            combine(&mut term, 1.0, &weights, &self.stages);
            term
        });
        let terms = || later.iter().zip(earlier).zip(square.iter().zip(&cube));
        let at = |s: f64| {
            Vec::from_iter(terms().map(|((a, b), (c, d))| a + s * (b - a + (1.0 - s) * (c + s * d))))
        };
        let mut bound = 0.0;
        for (s, weight) in GAUSS {
            self.respond(factor, &at(s));
            // The value of each state is that of an idle fleet, held at zero, less the costs on the way to it.
            let (mut fall, mut most) = (0.0, self.growth[0] * length);
            for (((a, b), (c, d)), growth) in terms().zip(&self.growth[1..]) {
                fall += b - a + (1.0 - 2.0 * s) * c + s * (2.0 - 3.0 * s) * d;
                let residual = growth * length + fall;
                // `max` would mind NaN, which makes this loop several times as long.
                most = if residual > most { residual } else { most };
            }
            bound += weight * most;
        }
        (Step { length, at_start: earlier.to_vec(), at_middle: at(0.5) }, bound)
    }

    /// Takes `costs` from the end of `period` back to its start. The path is empty unless it is to be kept.
    pub fn retreat(
        &mut self,
        period: Period,
        costs: &mut [f64],
        keep: bool,
        meter: &mut Meter,
    ) -> Result<Path, Stopped> {
        let mut path = Path { at_end: costs.to_vec(), ..Path::default() };
        let (mut next, mut done, mut was_refused) = (costs.to_vec(), 0.0, false);
        let mut length = self.instance.mean_usage() / costs.len() as f64;
        loop {
            let is_last = 1.05 * length >= period.length - done;
            length = if is_last { period.length - done } else { length };
            let error = self.try_step(period.factor, costs, length, &mut next);
            meter.spend(100 * costs.len())?;
            if error <= 1.0 {
                if keep {
                    let (step, bound) = self.record(period.factor, costs, &next, length);
                    path.steps.push(step);
                    path.upper_bound += bound;
                    self.kept += 2 * costs.len() + 10;
                }
                costs.copy_from_slice(&next);
                done += length;
                if is_last {
                    path.steps.reverse();
                    return Ok(path);
                }
            }
            if self.kept > MOST_KEPT || done + length == done {
                let limit =
                    "the dynamic prices change too fast to follow in 1 GB: take fewer periods or units";
                return Err(Stopped::Limit(limit.into()));
            }
            length *= (0.9 / error.sqrt().sqrt()).clamp(0.1, if was_refused { 1.0 } else { 6.0 });
            was_refused = error > 1.0;
        }
    }
}
