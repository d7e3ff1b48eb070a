//! Bisection and golden-section search.

/// Bisects from zero to `high` for the point at which `past` turns true, and gives the floats on either side of it.
/// The ends are not tried.
pub fn boundary(high: f64, past: impl Fn(f64) -> bool) -> (f64, f64) {
    // Positive floats are ordered as their bits are, so 64 steps reach any size.
    let first = first_whole(0, high.to_bits(), |bits| past(f64::from_bits(bits)));
    (f64::from_bits(first - 1), f64::from_bits(first))
}

/// Bisects for the least whole number above `low` for which `past` is true, or else gives `high`.
pub fn first_whole(mut low: u64, mut high: u64, past: impl Fn(u64) -> bool) -> u64 {
    while high - low > 1 {
        let middle = low.midpoint(high);
        *(if past(middle) { &mut high } else { &mut low }) = middle;
    }
    high
}

/// The last point on the way from `inside` to `limit` at which `holds`.
pub fn edge(mut inside: f64, mut limit: f64, holds: impl Fn(f64) -> bool) -> f64 {
    if holds(limit) {
        return limit;
    }
    for _ in 0..32 {
        let middle = inside.midpoint(limit);
        *(if holds(middle) { &mut inside } else { &mut limit }) = middle;
    }
    inside
}

/// Where `height` is greatest: the best of a coarse grid, and then golden sections around it.
pub fn golden_section_max((low, high): (f64, f64), height: impl Fn(f64) -> f64) -> f64 {
    const STEPS: u32 = 16;
    const GOLDEN: f64 = 0.381_966_011_250_105;
    let step = (high - low) / f64::from(STEPS);
    let grid = (0..=STEPS).map(|index| low + step * f64::from(index)).map(|x| (x, height(x)));
    let mut best = grid.reduce(|best, next| if next.1 > best.1 { next } else { best }).unwrap_or_default();
    let (mut low, mut high) = (low.max(best.0 - step), high.min(best.0 + step));
    for _ in 0..44 {
        let far = if best.0 - low > high - best.0 { low } else { high };
        let x = best.0 + GOLDEN * (far - best.0);
        let mut other = (x, height(x));
        if other.1 > best.1 {
            std::mem::swap(&mut best, &mut other);
        }
        *(if other.0 < best.0 { &mut low } else { &mut high }) = other.0;
    }
    best.0
}
