//! A candidate for the maximum in exact numbers, and its refinement beyond the precision of floats.

use super::super::ground::by_intervals;
use crate::sampling::{self, Region, Truth};
use crate::{Rational, float::simplest, terms};
use oneprice_kernel::{Expr, Integer, Sort, Variable, enclose};

type Inverse = fn(f64) -> f64;

/// Closed forms that a constant may have, each with the way back to its rational `a`.
const FORMS: [(&str, Inverse); 10] = [
    ("a", |x| x),
    ("sqrt(a)", |x| x * x),
    ("-sqrt(a)", |x| x * x),
    ("exp(a)", f64::ln),
    ("-exp(a)", |x| (-x).ln()),
    ("ln(a)", f64::exp),
    ("-ln(a)", |x| (-x).exp()),
    ("exp(a) - 1", f64::ln_1p),
    ("1 - exp(a)", |x| (-x).ln_1p()),
    ("a*exp(1)", |x| x / std::f64::consts::E),
];

/// A short closed term within `tolerance` of `value`.
pub(super) fn closed_form(value: f64, tolerance: f64) -> Option<Expr> {
    FORMS.into_iter().find_map(|(form, back)| {
        let [low, high] = [value - tolerance, value + tolerance].map(back);
        let simple = simplest(back(value).min(low).min(high), back(value).max(low).max(high))?;
        let most_bits = if form == "a" { 28 } else { 16 };
        let is_short = simple.numerator().bits() + simple.denominator().bits() <= most_bits;
        let term = terms::fill(form, &[&simple.expr()]).ok().filter(|_| is_short)?;
        ((sampling::value(&term).to_f64() - value).abs() <= 2.0 * tolerance).then_some(term)
    })
}

pub(super) fn ten_to(power: i32) -> Rational {
    let size = Rational::from(Integer::from(10).pow(power.unsigned_abs()));
    if power < 0 { &1.into() / &size } else { size }
}

/// Where a variable goes as the term nears a value that it does not seem to reach.
#[derive(Clone, Debug, PartialEq)]
pub struct Drift {
    pub variable: Variable,
    pub is_upward: bool,
    /// The open end that it nears; or `None` for infinity.
    pub end: Option<Expr>,
}

#[derive(Clone)]
pub(super) struct Place {
    /// The variables that are not on a bound, and their values.
    pub free: Vec<Variable>,
    pub values: Vec<Rational>,
    /// The others, in terms of those.
    tied: Vec<(Variable, Expr)>,
    term: Expr,
    hypotheses: Vec<Expr>,
    /// Decimal places to work to.
    places: u32,
}

impl Place {
    pub fn new(
        region: &mut Region,
        point: &[f64],
        term: &Expr,
        hypotheses: &[Expr],
        places: u32,
    ) -> Option<Self> {
        let (active, exact) = (region.active_bounds(point), region.exact(point, 1e-15)?);
        let mut place = Self::at(vec![], term, hypotheses, places)?;
        for (bound, (variable, value)) in active.into_iter().zip(exact) {
            match bound {
                Some(bound) => place.tied.push((variable, place.untied(&bound.term)?)),
                None => {
                    place.free.push(variable);
                    place.values.push(terms::rational(&value)?);
                }
            }
        }
        place.term = place.untied(term)?;
        place.hypotheses = hypotheses.iter().map(|fact| place.untied(fact)).collect::<Option<_>>()?;
        Some(place)
    }

    /// At closed terms. Those that are not rational stay as they are.
    pub fn at(point: Vec<(Variable, Expr)>, term: &Expr, hypotheses: &[Expr], places: u32) -> Option<Self> {
        let (free, tied): (Vec<_>, _) =
            point.into_iter().partition(|given| terms::rational(&given.1).is_some());
        let (free, values) = free
            .into_iter()
            .filter_map(|(variable, value)| Some((variable, terms::rational(&value)?)))
            .unzip();
        let mut place = Self { free, values, tied, term: term.clone(), hypotheses: vec![], places };
        place.term = place.untied(term)?;
        place.hypotheses = hypotheses.iter().map(|fact| place.untied(fact)).collect::<Option<_>>()?;
        Some(place)
    }

    fn untied(&self, expr: &Expr) -> Option<Expr> {
        let (variables, values): (Vec<_>, Vec<_>) = self.tied.iter().cloned().unzip();
        expr.substitute(&variables, &values).ok()
    }

    /// Every variable's value, where the free ones have these.
    pub fn point(&self, values: &[Expr]) -> Option<Vec<(Variable, Expr)>> {
        let tied = self.tied.iter().map(|(variable, term)| {
            Some((variable.clone(), sampling::simplified(&term.substitute(&self.free, values).ok()?)))
        });
        self.free.iter().cloned().zip(values.iter().cloned()).map(Some).chain(tied).collect()
    }

    pub fn terms(values: &[Rational]) -> Vec<Expr> {
        values.iter().map(Rational::expr).collect()
    }

    /// A number just below the term's value where the free variables have these `values`.
    pub fn height_at(&self, values: &[Expr]) -> Option<Rational> {
        let (there, width) =
            (self.term.substitute(&self.free, values).ok()?, ten_to(-3 * self.places as i32));
        [1, 4, 16].into_iter().find_map(|factor| {
            let ends = enclose(&there, factor * (12 * self.places + 128), 30_000_000).ok()?;
            let [low, high] = ends.map(|(above, below)| Rational::new(&above, &below));
            (&high - &low <= width).then_some(low)
        })
    }

    /// The same, where the hypotheses seem to hold.
    pub fn height_inside(&self, values: &[Expr]) -> Option<Rational> {
        let holds = |fact: &Expr| {
            fact.substitute(&self.free, values).is_ok_and(|there| {
                match by_intervals(&there, 2_048, 1_000_000) {
                    Ok(_) => true,
                    Err(is_false) => !is_false && sampling::truth(&there) >= Truth::Likely,
                }
            })
        };
        self.hypotheses.iter().all(holds).then(|| self.height_at(values))?
    }

    pub fn height(&self) -> Option<Rational> {
        self.height_inside(&Self::terms(&self.values))
    }

    /// The value that is a thousand times further along the drift than `from`, as a round number.
    fn further(from: &Rational, drift: &Drift) -> Option<Rational> {
        let way = Rational::from(if drift.is_upward { 1 } else { -1 });
        let order = |size: &Rational| {
            ((size.numerator().bits() as f64 - size.denominator().bits() as f64) * std::f64::consts::LOG10_2)
                .round() as i32
        };
        let Some(end) = &drift.end else { return Some(&way * &ten_to(order(from).max(0) + 3)) };
        let ends =
            terms::rational(end).map(|end| [end.clone(), end]).or_else(|| terms::bounds(end, 1_024))?;
        let end = &ends[usize::from(!drift.is_upward)];
        Some(end - &(&way * &ten_to(order(&(end - from)) - 3)))
    }

    /// Brings back a variable that is so far out that what is left to gain would not show.
    fn retreat(&mut self, drift: &Drift) -> Option<()> {
        let place =
            self.free.iter().position(|own| *own == drift.variable).filter(|_| drift.end.is_none())?;
        let least = &self.height()? - &ten_to(-(self.places as i32));
        let is_far = |value: &Rational| value.abs() > 20.into() && (value.signum() > 0) == drift.is_upward;
        while is_far(&self.values[place]) {
            let mut values = self.values.clone();
            values[place] = (&values[place] * &Rational::ratio(2, 3)).rounded(0, false);
            self.height_inside(&Self::terms(&values)).filter(|there| *there > least)?;
            self.values = values;
        }
        Some(())
    }

    /// Follows those of the `drifts` along which the term rises, until it stops rising. Gives them, and the last gain.
    pub fn follow(&mut self, drifts: &[Drift], enough: &Rational) -> Option<(Vec<Drift>, Rational)> {
        for drift in drifts {
            self.retreat(drift);
        }
        let (mut best, mut followed, mut gain) = (self.height()?, Vec::new(), Rational::from(0));
        for _ in 0..50 {
            let before = best.clone();
            for drift in drifts {
                let Some(place) = self.free.iter().position(|own| *own == drift.variable) else { continue };
                let mut values = self.values.clone();
                let far = Self::further(&values[place], drift)?;
                // Where that is a sum too long to work out, twice as far may not be.
                let twice = &values[place] + &values[place];
                let is_outward = drift.end.is_none() && twice.signum() == far.signum();
                let there = [far].into_iter().chain(is_outward.then_some(twice)).find_map(|value| {
                    values[place] = value;
                    self.height_inside(&Self::terms(&values))
                });
                if let Some(there) = there.filter(|there| *there > &best + &ten_to(-2 * self.places as i32)) {
                    (self.values, best) = (values, there);
                    followed.extend((!followed.contains(drift)).then(|| drift.clone()));
                }
            }
            if best == before {
                break;
            }
            gain = &best - &before;
            if gain < *enough || best.numerator().bits() > best.denominator().bits() + 400 {
                break;
            }
        }
        Some((followed, gain))
    }

    /// Newton's method on the gradient in the real variables that do not drift. Differences give the derivatives.
    pub fn refine(&mut self, drifts: &[Drift]) -> Option<()> {
        let moves = |place: &usize| {
            self.free[*place].sort == Sort::Real
                && drifts.iter().all(|drift| drift.variable != self.free[*place])
        };
        let (axes, step): (Vec<_>, _) =
            ((0..self.free.len()).filter(moves).collect(), ten_to(-(self.places as i32)));
        let shifted = |this: &Self, shifts: &[(usize, i64)]| {
            let mut values = this.values.clone();
            shifts.iter().for_each(|(axis, way)| values[*axis] = &values[*axis] + &(&step * &(*way).into()));
            this.height_at(&Self::terms(&values))
        };
        let difference = |this: &Self, axis: usize, other: (usize, i64)| {
            Some(&shifted(this, &[(axis, 1), other])? - &shifted(this, &[(axis, -1), other])?)
        };
        let bend = |a: usize, b: usize| {
            Some(
                (&(&difference(self, a, (b, 1))? - &difference(self, a, (b, -1))?) / &(&step * &step))
                    .to_f64()
                    / 4.0,
            )
        };
        let hessian: Vec<Vec<_>> =
            axes.iter().map(|a| axes.iter().map(|b| bend(*a, *b)).collect()).collect::<Option<_>>()?;
        let mut best = self.height()?;
        for _ in 0..4 + self.places / 3 {
            let slope = |axis: &usize| Some((&difference(self, *axis, (*axis, 0))? / &step).to_f64() / 2.0);
            let (moves, mut values) = (
                solved(hessian.clone(), axes.iter().map(slope).collect::<Option<_>>()?)?,
                self.values.clone(),
            );
            for (axis, shift) in axes.iter().zip(moves) {
                values[*axis] = (&(&values[*axis] - &Rational::from_f64(shift)?)
                    + &(&step * &Rational::ratio(1, 2)))
                    .rounded(self.places, false);
            }
            best = self.height_inside(&Self::terms(&values)).filter(|there| *there > best)?;
            self.values = values;
        }
        Some(())
    }

    /// The free variables' values as the shortest decimals, of at least `places`, that lose less than `loss`.
    pub fn rounded(&self, places: u32, loss: &Rational) -> Vec<Rational> {
        let at = |places: u32| {
            Vec::from_iter(self.values.iter().map(|value| {
                (value + &(&ten_to(-(places as i32)) * &Rational::ratio(1, 2))).rounded(places, false)
            }))
        };
        let least = self.height().map(|best| &best - loss);
        let is_good = |values: &Vec<Rational>| {
            self.height_inside(&Self::terms(values)).is_some_and(|there| Some(there) > least)
        };
        [places, places + 6, 2 * places + 20]
            .into_iter()
            .map(at)
            .find(is_good)
            .unwrap_or_else(|| self.values.clone())
    }
}

/// By Gaussian elimination with partial pivoting.
fn solved(mut rows: Vec<Vec<f64>>, right: Vec<f64>) -> Option<Vec<f64>> {
    rows.iter_mut().zip(right).for_each(|(row, value)| row.push(value));
    for column in 0..rows.len() {
        let pivot =
            (column..rows.len()).max_by(|a, b| rows[*a][column].abs().total_cmp(&rows[*b][column].abs()))?;
        rows.swap(column, pivot);
        let pivot = rows[column].clone();
        for (_, row) in rows.iter_mut().enumerate().filter(|(place, _)| *place != column) {
            let factor = row[column] / pivot[column];
            row.iter_mut().zip(&pivot).for_each(|(entry, above)| *entry -= factor * above);
        }
    }
    rows.iter()
        .enumerate()
        .map(|(place, row)| Some(row.last()? / row[place]).filter(|value| value.is_finite()))
        .collect()
}
