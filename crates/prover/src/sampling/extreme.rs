//! `sup` and `inf` in floating point: at each integer of a range, or on a grid that closes in on the best real point.

use super::{Ball, Code, Machine};

const MOST_INTEGERS: f64 = 1e4;
const GRID: u32 = 12;
const HALVINGS: u32 = 22;

pub(crate) struct Extreme {
    pub is_whole: bool,
    pub is_infimum: bool,
    pub low: Code,
    /// Only a real range may have no upper end.
    pub high: Option<Code>,
    /// Its variable takes the next slot.
    pub term: Code,
}

impl Extreme {
    pub fn value(&self, machine: &mut Machine, slots: &[Ball]) -> Ball {
        let upward = |height: Ball| if self.is_infimum { height.negated() } else { height };
        let (low, high) =
            (machine.value(&self.low, slots), self.high.as_ref().map(|end| machine.value(end, slots)));
        if let Some(end) = [low].into_iter().chain(high).find(|end| end.is_undefined() || end.is_unknown()) {
            return end;
        }
        let mut inner = [slots, &[Ball::UNKNOWN]].concat();
        let mut height = |point: f64| {
            inner[slots.len()] = Ball::new(point);
            let value = if machine.work > machine.most_work {
                Ball::UNKNOWN
            } else {
                machine.value(&self.term, &inner)
            };
            if value.is_undefined() || value.is_unknown() { Err(value) } else { Ok(upward(value)) }
        };
        let best = match high {
            Some(high) if self.is_whole => {
                over_integers([low.negated().floor().negated(), high.floor()], height)
            }
            Some(high) if high.to_f64() < low.to_f64() => Err(Ball::UNDEFINED),
            Some(high) => over_shares(|share| height((1.0 - share) * low.to_f64() + share * high.to_f64())),
            None => over_shares(|share| height(low.to_f64() + share / (1.0 + 1e-9 - share))),
        };
        best.map_or_else(|missing| missing, upward)
    }
}

/// A height, or what stands for one that is undefined or unknown.
type Height = Result<Ball, Ball>;

fn over_integers(ends: [Ball; 2], mut height: impl FnMut(f64) -> Height) -> Height {
    let [Some(low), Some(high)] = ends.map(Ball::whole) else { return Err(Ball::UNKNOWN) };
    if high < low || (high - low) as f64 > MOST_INTEGERS {
        return Err(if high < low { Ball::UNDEFINED } else { Ball::UNKNOWN });
    }
    (low + 1..=high).try_fold(height(low as f64)?, |best, k| {
        height(k as f64).map(|own| if own.to_f64() > best.to_f64() { own } else { best })
    })
}

/// Over the shares of the range, from 0 to 1. The error is taken to be the fall to the last neighbours.
fn over_shares(mut height: impl FnMut(f64) -> Height) -> Height {
    let (mut step, mut fall) = (1.0 / f64::from(GRID), 0.0_f64);
    let mut best = (0.0, height(0.0)?);
    let mut points = Vec::from_iter((1..=GRID).map(|place| f64::from(place) / f64::from(GRID)));
    for _ in 0..=HALVINGS {
        fall = 0.0;
        for point in points.drain(..).filter(|own| (0.0..=1.0).contains(own)) {
            let own = height(point)?;
            fall = fall.max((own.to_f64() - best.1.to_f64()).abs());
            best = if own.to_f64() > best.1.to_f64() { (point, own) } else { best };
        }
        step /= 2.0;
        points.extend([best.0 - step, best.0 + step]);
    }
    Ok(best.1.widened(fall))
}
