//! Runs code in floating point. It remembers each routine's values, so a longer sum costs only its new terms.

use super::compile::{Code, Compiler};
use super::{Ball, Reading, Truth};
use oneprice_kernel::{Expr, Op, Variable, meter};
use rustc_hash::FxHashMap;
use std::ops::RangeInclusive;
use std::rc::Rc;

/// The indices at which an unknown sequence has entries.
pub(crate) const WINDOW: RangeInclusive<i64> = -1..=18;
pub(crate) const ENTRIES: usize = 20;
/// Where a quantifier with no range is tried.
pub(crate) const PROBES: [f64; 19] =
    [0.0, 1.0, 2.0, -1.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 10.0, 13.0, -2.0, -3.0, 0.5, -0.5, 1.5, 0.125, 2.5];

/// Values that are remembered, at 24 bytes each. No routine goes to a higher index.
const MOST_REMEMBERED: usize = 2_000_000;
const MOST_DEPTH: usize = 1_000;

type Key = (usize, Vec<(u64, i64)>);

#[derive(Default)]
pub(crate) struct Machine {
    compiler: Rc<Compiler>,
    /// The place in `values` of each routine on its arguments.
    places: FxHashMap<Key, usize>,
    values: Vec<Vec<Ball>>,
    remembered: usize,
    depth: usize,
    /// Those of each unknown sequence in turn.
    entries: Vec<f64>,
    /// Which of the entries were used.
    pub used: Vec<bool>,
    /// Operations so far. Past `most_work`, sums and recurrences are unknown.
    pub work: u64,
    pub most_work: u64,
    /// The binary exponent of the smallest value so far, if that was tiny.
    pub least_scale: i64,
}

impl Machine {
    pub fn new(sequences: &[Variable]) -> Self {
        let mut compiler = Compiler::default();
        compiler.sequences = sequences.to_vec();
        Self { compiler: compiler.into(), most_work: 20_000_000, ..Self::default() }
    }

    /// After a failure, the machine is of no further use for code that has the same sums or recurrences.
    pub fn compile(&mut self, expr: &Expr, scope: &[Variable]) -> Option<Code> {
        Rc::get_mut(&mut self.compiler)?.compile(expr, scope)
    }

    pub fn has_routines(&self) -> bool {
        !self.compiler.routines.is_empty()
    }

    /// Whether some quantifier is tried at only some of its values.
    pub fn is_sampled(&self) -> bool {
        self.compiler.is_sampled
    }

    fn forget(&mut self) {
        (self.places, self.values, self.remembered) = Default::default();
    }

    /// Readies the machine for another point, where the unknown sequences have these `entries`.
    pub fn move_to(&mut self, entries: &[f64]) {
        meter::spend(64);
        if self.entries != entries || self.remembered > MOST_REMEMBERED {
            self.forget();
            (self.entries, self.used) = (entries.to_vec(), vec![false; entries.len()]);
        }
    }

    /// Has the next evaluation mark afresh the entries that it uses.
    pub fn clear_marks(&mut self) {
        self.forget();
        self.used.fill(false);
    }

    pub fn value(&mut self, code: &Code, slots: &[Ball]) -> Ball {
        let value = self.operate(code, slots);
        self.least_scale = self.least_scale.min(value.key().1);
        value
    }

    #[inline]
    fn operate(&mut self, code: &Code, slots: &[Ball]) -> Ball {
        self.work += 1;
        let (op, parts) = match code {
            Code::Constant(value) => return *value,
            Code::Slot(slot) => return slots[*slot],
            Code::Entry(sequence, index) => {
                let index = self.value(index, slots).whole().filter(|index| WINDOW.contains(index));
                return index.map_or(Ball::UNKNOWN, |index| {
                    let place = sequence * ENTRIES + (index - WINDOW.start()) as usize;
                    self.used[place] = true;
                    Ball::new(self.entries[place])
                });
            }
            Code::WholePower(parts) => {
                self.work += 8;
                return self.value(&parts[0], slots).raise(self.value(&parts[1], slots), true);
            }
            Code::Floor(inner) => return self.value(inner, slots).floor(),
            Code::Call(routine, arguments) => {
                let arguments = arguments.iter().map(|argument| self.value(argument, slots)).collect();
                return self.call(*routine, arguments);
            }
            Code::Extreme(extreme) => return extreme.value(self, slots),
            Code::Quantifier { .. } => return Ball::UNKNOWN,
            Code::Op(op, parts) => (op, parts),
        };
        let first = self.value(&parts[0], slots);
        let mut rest = parts[1..].iter().map(|part| self.value(part, slots));
        match op {
            Op::Add => rest.fold(first, Ball::plus),
            Op::Mul => rest.fold(first, Ball::times),
            Op::Div => rest.fold(first, Ball::over),
            Op::Raise => rest.next().map_or(first, |exponent| first.raise(exponent, false)),
            Op::Neg => first.negated(),
            Op::Power(exponent) => first.power((*exponent).into()),
            Op::Sqrt => first.sqrt(),
            Op::Exp => first.exp(),
            Op::Ln => first.ln(),
            Op::Table(table) => {
                let entry = first.whole().and_then(|index| table.0.get(usize::try_from(index).ok()?));
                entry.map_or(Ball::UNDEFINED, |entry| Ball::of_rational(&entry.clone().into()))
            }
            _ => Ball::UNKNOWN,
        }
    }

    fn call(&mut self, place: usize, mut slots: Vec<Ball>) -> Ball {
        let compiler = self.compiler.clone();
        let routine = &compiler.routines[place];
        if slots.iter().any(|argument| argument.is_undefined()) {
            return Ball::UNDEFINED;
        }
        let index = match slots.pop().and_then(Ball::whole) {
            Some(index) if index < 0 && !routine.is_range => return Ball::UNDEFINED,
            Some(index) if index <= MOST_REMEMBERED as i64 => index.max(0) as usize,
            _ => return Ball::UNKNOWN,
        };
        self.work += 8;
        let (key, next) = ((place, slots.iter().map(|argument| argument.key()).collect()), self.values.len());
        let own = *self.places.entry(key).or_insert(next);
        if own == next {
            self.values.push(vec![]);
            self.remembered += 8;
        }
        let fixed = slots.len();
        while self.values[own].len() <= index {
            let done = self.values[own].len();
            let is_spent = |this: &Self| this.work > this.most_work || this.remembered > 2 * MOST_REMEMBERED;
            let Some(clause) = routine.clauses.get(done).or(routine.clauses.last()) else {
                return Ball::UNKNOWN;
            };
            if is_spent(self) || self.depth > MOST_DEPTH {
                return Ball::UNKNOWN;
            }
            meter::spend(16);
            slots.truncate(fixed);
            slots.extend([
                Ball::new(done as f64),
                self.values[own].last().copied().unwrap_or(Ball::UNDEFINED),
            ]);
            self.depth += 1;
            let value = self.value(clause, &slots);
            self.depth -= 1;
            if is_spent(self) {
                return Ball::UNKNOWN;
            }
            self.values[own].push(value);
            self.remembered += 1;
        }
        self.values[own][index]
    }

    pub fn read(&mut self, code: &Code, slots: &[Ball]) -> Reading {
        self.work += 1;
        match code {
            Code::Op(Op::Compare(relation), sides) => {
                Reading::of_comparison(self.value(&sides[0], slots), *relation, self.value(&sides[1], slots))
            }
            Code::Op(Op::And, parts) => Reading::all(parts.iter().map(|part| self.read(part, slots))),
            Code::Op(Op::Or, parts) => {
                Reading::all(parts.iter().map(|part| self.read(part, slots).negated())).negated()
            }
            Code::Op(Op::Implies, parts) => {
                let both = parts.iter().enumerate();
                Reading::all(both.map(|(place, part)| self.read(part, slots).negated_if(place == 1)))
                    .negated()
            }
            Code::Quantifier { every, is_whole, range, body } => {
                let ends =
                    range.as_ref().map(|ends| ends.each_ref().map(|end| self.value(end, slots).to_f64()));
                let points: Vec<_> = match ends {
                    Some([low, high]) if (high - low).is_nan() || (*is_whole && high - low > 1e5) => {
                        return Reading::of(Truth::Unknown);
                    }
                    Some([low, high]) if high < low => vec![],
                    Some([low, high]) if *is_whole => {
                        (low.ceil() as i64..=high.floor() as i64).map(|k| k as f64).collect()
                    }
                    Some([low, high]) => {
                        (0..=16).map(|step| low + (high - low) * f64::from(step) / 16.0).collect()
                    }
                    None => PROBES.into_iter().filter(|at| !is_whole || at.fract() == 0.0).collect(),
                };
                let mut inner = [slots, &[Ball::UNKNOWN]].concat();
                let at = |point: f64| {
                    inner[slots.len()] = Ball::new(point);
                    self.read(body, &inner).negated_if(!every)
                };
                let is_exhaustive = *is_whole && range.is_some();
                let unseen = (!is_exhaustive).then(|| Reading { truth: Truth::Likely, gap: -1.0 });
                Reading::all(points.into_iter().map(at).chain(unseen)).negated_if(!every)
            }
            _ => Reading::of(Truth::Unknown),
        }
    }
}
