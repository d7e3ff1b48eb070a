//! Hooke and Jeeves's pattern search, inside a box. It needs no derivatives, and it lands on faces and corners.

/// A coordinate that may move.
#[derive(Clone, Copy)]
pub(crate) struct Freedom {
    pub place: usize,
    pub low: f64,
    pub high: f64,
    pub is_whole: bool,
}

/// How long a descent goes on.
#[derive(Clone, Copy)]
pub(crate) struct Patience {
    /// Steps smaller than this share of a coordinate's size are not tried.
    pub finest: f64,
    pub sweeps: usize,
    /// It stops below this height.
    pub enough: f64,
}

impl Freedom {
    fn moved(self, from: f64, step: f64) -> f64 {
        (if self.is_whole { (from + step).round() } else { from + step }).clamp(self.low, self.high)
    }
}

/// Moves `point` downhill, and gives its height there.
pub(crate) fn descend(
    point: &mut Vec<f64>,
    freedoms: &[Freedom],
    patience: Patience,
    height: &mut dyn FnMut(&[f64]) -> f64,
) -> f64 {
    let mut steps: Vec<_> = freedoms.iter().map(|own| point[own.place].abs().max(1.0)).collect();
    let mut least = height(point);
    for _ in 0..patience.sweeps {
        let (before, mut is_settled) = (point.clone(), true);
        for (own, step) in freedoms.iter().zip(&mut steps) {
            let old = point[own.place];
            let finest =
                if own.is_whole { 1.0 } else { patience.finest * old.abs().max(patience.finest.sqrt()) };
            *step = step.abs().max(finest).copysign(*step);
            let better = [*step, -*step].into_iter().find(|step| {
                point[own.place] = own.moved(old, *step);
                let there = if point[own.place] == old { least } else { height(point) };
                let is_better = there < least;
                least = least.min(there);
                is_better
            });
            is_settled &= better.is_none() && step.abs() <= finest;
            match better {
                Some(better) => *step = (2.0 * better).clamp(own.low - own.high, own.high - own.low),
                None => (point[own.place], *step) = (old, *step / 3.0),
            }
        }
        // Going on the way that the sweep went follows a narrow valley.
        for _ in (0..8).take_while(|_| freedoms.len() > 1) {
            let mut ahead = point.clone();
            freedoms.iter().for_each(|own| {
                ahead[own.place] = own.moved(point[own.place], point[own.place] - before[own.place])
            });
            let there = if ahead == *point { least } else { height(&ahead) };
            if there >= least {
                break;
            }
            (*point, least) = (ahead, there);
        }
        if is_settled || least < patience.enough {
            break;
        }
    }
    least
}
