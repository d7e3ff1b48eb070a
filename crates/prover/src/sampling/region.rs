//! The points that satisfy some hypotheses, by coordinates that keep to the bounds among them.
//!
//! Each variable is bounded in terms of those before it. Its coordinate is its share of the way between two
//! bounds, or its distance from one, or its value. Those of an integer are always distances or values. The
//! entries of the unknown sequences come last.

use super::bounds::{Bound, bounds};
use super::descent::Freedom;
use super::machine::{ENTRIES, WINDOW};
use super::{Ball, Code, Machine, Reading, Truth};
use crate::Rational;
use oneprice_kernel::{Expr, Op, Sort, Table, Variable};
use rand::Rng;

struct Axis {
    is_whole: bool,
    bounds: Vec<(Bound, Code)>,
}

impl Axis {
    fn has(&self, is_upper: bool) -> bool {
        self.bounds.iter().any(|(bound, _)| bound.is_upper == is_upper)
    }
}

/// The tightest bound on one side at some point: its value, and its place among the axis's bounds.
type End = Option<(Ball, usize)>;

pub(crate) struct Region {
    /// Integers first, and first among them those with no upper bound.
    pub variables: Vec<Variable>,
    sequences: Vec<Variable>,
    axes: Vec<Axis>,
    hypotheses: Code,
    pub machine: Machine,
}

fn ends(axis: &Axis, machine: &mut Machine, earlier: &[Ball]) -> [End; 2] {
    let mut ends: [End; 2] = [None, None];
    for (place, (bound, code)) in axis.bounds.iter().enumerate() {
        let (mut value, outward) = (machine.value(code, earlier), if bound.is_upper { 1.0 } else { -1.0 });
        if axis.is_whole {
            let (outer, slack) = (outward * value.to_f64(), value.error());
            value = Ball::new(
                outward
                    * if bound.is_strict { (outer - slack).ceil() - 1.0 } else { (outer + slack).floor() },
            );
        }
        let end = &mut ends[usize::from(bound.is_upper)];
        if end.is_none_or(|(old, _)| outward * value.to_f64() < outward * old.to_f64()) {
            *end = Some((value, place));
        }
    }
    ends
}

impl Region {
    /// `hypotheses` are comparisons or other formulas, but no conjunctions.
    pub fn new(numbers: &[Variable], sequences: &[Variable], hypotheses: &[Expr]) -> Option<Self> {
        let bounds_on = |variable: &Variable| {
            let own = hypotheses.iter().filter(|fact| fact.mentions(variable));
            Vec::from_iter(own.filter_map(|fact| bounds(fact, variable)).flatten())
        };
        let mut all: Vec<_> =
            numbers.iter().map(|variable| (variable.clone(), bounds_on(variable))).collect();
        all.sort_by_key(|(variable, own)| match variable.sort {
            Sort::Int => u8::from(own.iter().any(|bound| bound.is_upper)),
            _ => 2,
        });
        let (mut machine, mut variables, mut axes) = (Machine::new(sequences), Vec::new(), Vec::new());
        for (variable, own) in all {
            let is_known =
                |bound: &Bound| bound.term.find_variable(&|other| !variables.contains(other)).is_none();
            let compiled = |bound: Bound| machine.compile(&bound.term, &variables).map(|code| (bound, code));
            let bounds = own.into_iter().filter(is_known).map(compiled).collect::<Option<_>>()?;
            axes.push(Axis { is_whole: variable.sort == Sort::Int, bounds });
            variables.push(variable);
        }
        let hypotheses = machine.compile(&Expr::new(Op::And, hypotheses).ok()?, &variables)?;
        Some(Self { variables, sequences: sequences.to_vec(), axes, hypotheses, machine })
    }

    pub fn compile(&mut self, expr: &Expr) -> Option<Code> {
        self.machine.compile(expr, &self.variables)
    }

    pub fn integers(&self) -> usize {
        self.axes.iter().filter(|axis| axis.is_whole).count()
    }

    pub fn dimension(&self) -> usize {
        self.axes.len() + ENTRIES * self.sequences.len()
    }

    /// Whether the variable at `place` has a lower bound, and an upper.
    pub fn sides(&self, place: usize) -> [bool; 2] {
        [false, true].map(|is_upper| self.axes[place].has(is_upper))
    }

    /// The variables' values at these coordinates.
    pub fn values(&mut self, point: &[f64]) -> Vec<Ball> {
        self.machine.move_to(&point[self.axes.len()..]);
        let mut values = Vec::with_capacity(self.axes.len());
        for (axis, at) in self.axes.iter().zip(point) {
            let step = Ball::new(*at);
            values.push(match ends(axis, &mut self.machine, &values).map(|end| end.map(|end| end.0)) {
                [Some(low), Some(high)] if axis.is_whole => Ball::new((low.to_f64() + at).min(high.to_f64())),
                [Some(_), Some(high)] if *at == 1.0 => high,
                [Some(low), Some(high)] => low.plus(step.times(high.plus(low.negated()))),
                [Some(low), None] => low.plus(step),
                [None, Some(high)] => high.plus(step.negated()),
                [None, None] => step,
            });
        }
        values
    }

    /// The values at these coordinates, if they seem to satisfy the hypotheses.
    pub fn inside(&mut self, point: &[f64]) -> Result<Vec<Ball>, Reading> {
        let values = self.values(point);
        let reading = self.machine.read(&self.hypotheses, &values);
        let is_inside = reading.truth >= Truth::Likely && !values.iter().any(|value| value.is_undefined());
        if is_inside { Ok(values) } else { Err(reading) }
    }

    /// The coordinates that a descent may move: of the real variables, of the entries in use, and perhaps of the integers.
    pub fn freedoms(&self, with_integers: bool) -> Vec<Freedom> {
        let of_variables = self.axes.iter().enumerate().filter(|(_, axis)| with_integers || !axis.is_whole);
        let of_variables = of_variables.map(|(place, axis)| {
            let far = if axis.is_whole { 1e15 } else { 1e30 };
            let (low, high) = match self.sides(place) {
                [true, true] if !axis.is_whole => (0.0, 1.0),
                [false, false] => (-far, far),
                _ => (0.0, far),
            };
            Freedom { place, low, high, is_whole: axis.is_whole }
        });
        let used = self.machine.used.iter().enumerate().filter(|(_, is_used)| **is_used);
        let of_entries = used.map(|(entry, _)| Freedom {
            place: self.axes.len() + entry,
            low: -1e6,
            high: 1e6,
            is_whole: false,
        });
        of_variables.chain(of_entries).collect()
    }

    /// Coordinates that suit a problem of this `size`. The first rounds take plain ones, and the later random ones.
    pub fn sample(&self, size: f64, round: usize, random: &mut impl Rng) -> Vec<f64> {
        let mut pick = |plain: &[f64], place: usize| match round {
            0..3 => plain[round],
            _ if place.is_multiple_of(2) && round < plain.len() => plain[round],
            _ => plain[random.random_range(0..plain.len())],
        };
        let mut point = Vec::new();
        for (place, axis) in self.axes.iter().enumerate() {
            let (sides, inverse) = (self.sides(place), 1.0 / (size + 2.0));
            let at = match sides {
                _ if axis.is_whole => {
                    let half = (size / 2.0).floor();
                    pick(
                        &[
                            size,
                            0.0,
                            1.0,
                            half,
                            (size - 1.0).max(0.0),
                            2.0,
                            2.0 * size + 3.0,
                            size.sqrt().floor(),
                            3.0,
                        ],
                        place,
                    )
                }
                [true, true] => {
                    pick(&[0.5, 1.0, 0.0, 0.25, 0.875, inverse, 1.0 - inverse, 0.75, 0.0625], place)
                }
                _ => pick(
                    &[
                        1.0,
                        2.0,
                        0.0,
                        0.5,
                        size + 1.0,
                        inverse,
                        3.0,
                        2.0 * size + 1.0,
                        0.5 * size + 0.25,
                        10.0,
                    ],
                    place,
                ),
            };
            point.push(if sides == [false, false] { at * pick(&[1.0, -1.0, 1.0, -1.0], place) } else { at });
        }
        let entries: &[f64] = match round % 3 {
            0 => &[1.0, 2.0, 3.0, 0.5],
            1 => &[0.0, 1.0, -1.0, 2.0, -2.0],
            _ => &[0.0, 0.25, 0.5, 0.75, 1.0],
        };
        for _ in &self.sequences {
            let mut own: Vec<_> =
                (0..ENTRIES).map(|_| entries[random.random_range(0..entries.len())]).collect();
            // Hypotheses often ask for an order, which few random lists have.
            let (ordered, way) = (&mut own[1..ENTRIES.min(size as usize + 4)], random.random_range(0..4));
            if way < 2 {
                ordered.sort_by(|a, b| if way == 0 { a.total_cmp(b) } else { b.total_cmp(a) });
            }
            point.extend(own);
        }
        point
    }

    /// For each variable, its lower and its upper bound at these coordinates, with their values.
    pub fn tightest_bounds(&mut self, point: &[f64]) -> Vec<[Option<(Bound, f64)>; 2]> {
        let values = self.values(point);
        let tightest = self.axes.iter().enumerate().map(|(place, axis)| {
            let with_term = |(value, bound): (Ball, usize)| (axis.bounds[bound].0.clone(), value.to_f64());
            ends(axis, &mut self.machine, &values[..place]).map(|end| end.map(with_term))
        });
        tightest.collect()
    }

    /// For each variable, the bound that it is on at these coordinates, in terms of the variables before it.
    pub fn active_bounds(&mut self, point: &[f64]) -> Vec<Option<Bound>> {
        let values = self.values(point);
        let active = self.axes.iter().enumerate().map(|(place, axis)| {
            let ends = ends(axis, &mut self.machine, &values[..place]).into_iter().flatten();
            let mut met = ends
                .filter(|(end, _)| values[place].plus(end.negated()).signum().is_none_or(|sign| sign == 0));
            met.next().filter(|_| !axis.is_whole).map(|(_, bound)| axis.bounds[bound].0.clone())
        });
        active.collect()
    }

    /// Simple closed terms near these coordinates: each moves by at most about `tolerance` of its distance from its bounds.
    pub fn exact(&mut self, point: &[f64], tolerance: f64) -> Option<Vec<(Variable, Expr)>> {
        let (mut values, mut exact) = (Vec::new(), Vec::new());
        for (place, active) in self.active_bounds(point).into_iter().enumerate() {
            let term = if let Some(bound) = active {
                super::simplified(&bound.term.substitute(&self.variables[..place], &exact).ok()?)
            } else {
                let (axis, at) = (&self.axes[place], point[place]);
                let ends = ends(axis, &mut self.machine, &values).map(|end| end.map(|end| end.0.to_f64()));
                let (value, room) = match ends {
                    _ if axis.is_whole => (self.values(point)[place].to_f64(), 0.0),
                    [Some(low), Some(high)] => (low + at * (high - low), at.min(1.0 - at) * (high - low)),
                    [Some(low), None] => (low + at, at),
                    [None, Some(high)] => (high - at, at),
                    [None, None] => (at, at.abs().max(tolerance.sqrt())),
                };
                crate::float::simplest(value - tolerance * room, value + tolerance * room)?.expr()
            };
            values.push(super::value(&term));
            exact.push(term);
        }
        let mut all: Vec<_> = self.variables.iter().cloned().zip(exact).collect();
        for (place, sequence) in self.sequences.iter().enumerate() {
            let own = place * ENTRIES..(place + 1) * ENTRIES;
            let entries = &point[self.axes.len()..][own.clone()];
            all.push((sequence.clone(), table(entries, &self.machine.used[own], tolerance)?));
        }
        Some(all)
    }
}

/// The entries that are used, as `k -> table(k - 1: ...)/4`. The kernel's intervals hold such fractions exactly.
fn table(entries: &[f64], used: &[bool], tolerance: f64) -> Option<Expr> {
    let first = used.iter().position(|is_used| *is_used).unwrap_or(1);
    let last = used.iter().rposition(|is_used| *is_used).unwrap_or(first);
    let mut unit = (0.25 / tolerance).log2().round().clamp(0.0, 40.0).exp2();
    let entry = |place: usize| if used[place] { (entries[place] * unit).round() as i64 } else { 0 };
    let mut whole: Vec<_> = (first..=last).map(entry).collect();
    while unit > 1.0 && whole.iter().all(|entry| entry % 2 == 0) {
        whole.iter_mut().for_each(|entry| *entry /= 2);
        unit /= 2.0;
    }
    let k = Variable { name: "k".into(), sort: Sort::Int };
    let index = match first as i64 + WINDOW.start() {
        0 => Ok(Expr::variable(&k)),
        shift @ 1.. => Expr::variable(&k).minus(&Expr::natural(shift as u32)),
        shift => Expr::variable(&k).plus(&Expr::natural(-shift as u32)),
    };
    let entry =
        Expr::new(Op::Table(Table(whole.into_iter().map(Into::into).collect())), [index.ok()?]).ok()?;
    let unit = Rational::from(unit as i64);
    if unit == 1.into() { entry } else { Expr::new(Op::Div, [entry, unit.expr()]).ok()? }.bind(&k).ok()
}
