//! A piece of the line, and the points at which it is sampled.

use crate::Rational;
use crate::float::{Curve, simplest};
use crate::terms::{self, fill};
use oneprice_kernel::{Expr, Fault, Relation, Variable};

#[derive(Clone)]
pub(super) struct End {
    /// A closed term.
    pub at: Expr,
    pub near: f64,
    pub is_closed: bool,
}

/// The lower end, and the upper; `None` where the piece goes on for ever.
#[derive(Clone)]
pub(super) struct Piece {
    pub x: Variable,
    pub ends: [Option<End>; 2],
}

/// How a function that should not be negative behaves at an end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Behaviour {
    Negative,
    Positive,
    Zero,
    /// The end is at infinity, or the function is undefined there.
    Singular,
}

impl End {
    pub fn new(at: Expr, is_closed: bool) -> Option<Self> {
        Some(Self { near: crate::approximate(&at)?, at, is_closed })
    }
}

impl Piece {
    /// That `x` is on the inner side of each end.
    pub fn bounds(&self) -> Result<Vec<Expr>, Fault> {
        let relations = [[Relation::Greater, Relation::AtLeast], [Relation::Less, Relation::AtMost]];
        let ends =
            self.ends.iter().zip(relations).filter_map(|(end, relations)| Some((end.as_ref()?, relations)));
        ends.map(|(end, relations)| {
            Expr::variable(&self.x).compare(relations[usize::from(end.is_closed)], &end.at)
        })
        .collect()
    }

    pub fn with_end(&self, side: usize, end: End) -> Self {
        let mut piece = self.clone();
        piece.ends[side] = Some(end);
        piece
    }

    pub fn at(&self, term: &Expr, point: &Expr) -> Result<Expr, Fault> {
        terms::replace(term, &Expr::variable(&self.x), point)
    }

    pub fn behaviour(&self, term: &Expr, side: usize) -> Behaviour {
        match self.ends[side].as_ref().and_then(|end| terms::closed_signum(&self.at(term, &end.at).ok()?)) {
            Some(1) => Behaviour::Positive,
            Some(0) => Behaviour::Zero,
            Some(_) => Behaviour::Negative,
            None => Behaviour::Singular,
        }
    }

    /// Inner points, ascending, which crowd toward each end.
    pub fn samples(&self) -> Vec<f64> {
        let near = |side: usize| self.ends[side].as_ref().map(|end| end.near);
        let (low, high) = (near(0).unwrap_or(f64::NEG_INFINITY), near(1).unwrap_or(f64::INFINITY));
        let reach = (high - low).min(1.0);
        let fine = (-160..80).map(|step| reach * (f64::from(step) / 4.0).exp2());
        let offsets: Vec<_> =
            fine.chain((20..1000).step_by(7).map(|power| f64::from(power).exp2())).collect();
        let centres = [near(0), near(1), Some(0.0).filter(|_| low < 0.0 && high > 0.0)].into_iter().flatten();
        let around = centres
            .flat_map(|centre| offsets.iter().flat_map(move |offset| [centre - offset, centre + offset]));
        let even = (1..96).map(|step| low + (high - low) * f64::from(step) / 96.0);
        let mut samples: Vec<_> = around.chain(even).filter(|point| low < *point && *point < high).collect();
        samples.sort_by(f64::total_cmp);
        samples.dedup();
        samples
    }

    /// The one sign that the samples show `term` to have.
    pub fn signum(&self, term: &Expr) -> Option<i32> {
        let curve = Curve::new(term, &self.x)?;
        let mut signs = self.samples().into_iter().filter_map(|point| curve.signum(point));
        signs.next().filter(|first| signs.all(|sign| sign == *first))
    }

    /// A simple point well inside.
    pub fn middle(&self) -> Option<Rational> {
        match &self.ends {
            [Some(low), Some(high)] => {
                simplest(0.6 * low.near + 0.4 * high.near, 0.4 * low.near + 0.6 * high.near)
            }
            [Some(low), None] => simplest(low.near + 1.0, low.near + 2.0 + low.near.abs()),
            [None, Some(high)] => simplest(high.near - 1.0, high.near - 2.0 - high.near.abs()),
            [None, None] => Some(0.into()),
        }
    }

    /// How far from the end at `side` every one of `terms` seems positive: `Some(None)` if throughout, a point
    /// to cut at if for a part, and `None` if not even next to that end.
    pub fn reach(&self, side: usize, terms: &[&Expr]) -> Option<Option<Rational>> {
        let curves: Vec<_> = terms.iter().map(|term| Curve::new(term, &self.x)).collect::<Option<_>>()?;
        let (mut samples, mut last) = (self.samples(), None);
        if side == 1 {
            samples.reverse();
        }
        for point in samples {
            let signs: Vec<_> = curves.iter().map(|curve| curve.signum(point)).collect();
            if signs.contains(&Some(-1)) {
                let last: f64 = last?;
                let outward = if side == 1 { 1.0 } else { -1.0 } * (last.abs() + 1.0);
                let room = self.ends[side].as_ref().map_or(outward, |end| end.near - last);
                return simplest(last + 0.1 * room, last + 0.3 * room).map(Some);
            }
            last = if signs.contains(&None) { last } else { Some(point) };
        }
        Some(None)
    }

    /// For all of its closure, that `formula` holds; if it is bounded.
    pub fn throughout(&self, formula: &Expr) -> Option<Expr> {
        let ([Some(low), Some(high)], t) =
            (&self.ends, Variable { sort: oneprice_kernel::Sort::Real, ..self.x.clone() })
        else {
            return None;
        };
        let (range, body) = (
            fill("b <= a <= c", &[&Expr::variable(&t), &low.at, &high.at]).ok()?,
            self.at(formula, &Expr::variable(&t)).ok()?,
        );
        range.implies(body).ok()?.quantify(&oneprice_kernel::Op::Forall, &[t]).ok()
    }
}
