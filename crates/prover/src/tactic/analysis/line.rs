//! Literals in one variable. The line is cut at the points where something vanishes, and then until one literal
//! fails throughout each piece.

use super::super::state::State;
use super::super::{Stuck, Tactic};
use super::piece::{End, Piece};
use super::{Literal, clash, terms_of};
use crate::float::{Curve, simplest};
use crate::refute::{Row, Value};
use crate::terms::{self, fill, parts, subterms};
use crate::{Algebra, Rational};
use oneprice_kernel::{Atoms, Expr, Op, Proof, Sign, Variable};

type Inverse = fn(f64) -> f64;

/// Closed forms that an irrational point may have, each with the way back to its rational `a`.
const FORMS: [(&str, Inverse); 7] = [
    ("a", |x| x),
    ("exp(a)", f64::ln),
    ("exp(a) - 1", f64::ln_1p),
    ("ln(a)", f64::exp),
    ("sqrt(a)", |x| x * x),
    ("-sqrt(a)", |x| x * x),
    ("a*exp(1)", |x| x / std::f64::consts::E),
];

/// The root of a term that is linear in `x`.
fn linear_root(term: &Expr, x: &Variable) -> Option<Expr> {
    let mut atoms = Atoms::default();
    atoms.polynomial(&Expr::variable(x)).ok()?;
    let [rest, slope] = <[_; 2]>::try_from(atoms.polynomial(term).ok()?.coefficients_in(0)).ok()?;
    let root = match (-&rest).divided_by(&slope) {
        Some(root) => atoms.write(&root).ok()?,
        None => fill("a/b", &[&atoms.write(&-&rest).ok()?, &atoms.write(&slope).ok()?]).ok()?,
    };
    terms::is_closed(&root).then_some(root)
}

/// Where `height` is least between two points.
fn golden_section_min(mut low: f64, mut high: f64, height: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..70 {
        let (left, right) = (high - 0.618 * (high - low), low + 0.618 * (high - low));
        if height(left) < height(right) { high = right } else { low = left }
    }
    low
}

/// The zeros of `term` that have a simple closed form.
fn zeros(term: &Expr, line: &Piece) -> Vec<Expr> {
    let (None, Some(curve)) = (linear_root(term, &line.x), Curve::new(term, &line.x)) else {
        return linear_root(term, &line.x).into_iter().collect();
    };
    let (size, samples) = (|x: f64| curve.at(x).abs(), line.samples());
    let is_dip = |three: &&[f64]| {
        (1e-3..1e6).contains(&three[1].abs())
            && size(three[1]) < size(three[0])
            && size(three[1]) <= size(three[2])
    };
    let dips = samples
        .windows(3)
        .filter(is_dip)
        .map(|three| golden_section_min(three[0], three[2], size))
        .filter(|dip| curve.signum(*dip).is_none());
    let guesses = dips.take(12).flat_map(|dip| {
        FORMS.into_iter().filter_map(move |(form, back)| {
            let simple = simplest(back(dip) * (1.0 - 1e-4), back(dip) * (1.0 + 1e-4))
                .filter(|own| own.denominator().bits() < 8)?;
            fill(form, &[&simple.expr()]).ok()
        })
    });
    let is_zero = |point: &Expr| {
        crate::approximate(point).is_some_and(|near| curve.signum(near).is_none())
            && line.at(term, point).ok().and_then(|value| terms::closed_signum(&value)) == Some(0)
    };
    [0, 1, -1].map(|plain| Rational::from(plain).expr()).into_iter().chain(guesses).filter(is_zero).collect()
}

/// Where a literal, a denominator, or what stands under a root or a logarithm vanishes; ascending.
fn special_points(literals: &[Literal], line: &Piece) -> Vec<End> {
    let inner = subterms(terms_of(literals), |op, _| matches!(op, Op::Div | Op::Ln | Op::Sqrt));
    let watched = terms_of(literals).chain(inner.iter().filter_map(|term| parts(term).last()));
    let mut points: Vec<End> = Vec::new();
    for point in watched
        .filter(|term| term.mentions(&line.x))
        .flat_map(|term| zeros(term, line))
        .filter_map(|at| End::new(at, false))
    {
        if points.iter().all(|known| (known.near - point.near).abs() > 1e-14 * point.near.abs()) {
            points.push(point);
        }
    }
    points.sort_by(|a, b| a.near.total_cmp(&b.near));
    points
}

/// A way for a literal to fail: its term has this sign.
struct Failure<'a> {
    literal: &'a Literal,
    signum: i32,
    curve: Curve,
}

impl Failure<'_> {
    fn is_at(&self, x: f64) -> Option<bool> {
        if self.curve.at(x).is_nan() && x.abs() < 100.0 {
            Some(false)
        } else {
            self.curve.signum(x).map(|sign| sign == self.signum)
        }
    }

    /// Where it stops, between a point where it is and one where it is not.
    fn edge(&self, mut inside: f64, mut outside: f64) -> f64 {
        for _ in 0..200 {
            let middle = inside.midpoint(outside);
            if self.is_at(middle) == Some(false) { outside = middle } else { inside = middle }
        }
        outside
    }
}

impl Tactic<'_> {
    pub(super) fn suspect(&mut self, x: &Variable, value: Value) {
        let clue = self.atom(x).map(|atom| vec![(atom, value)]);
        self.refuter.clues.extend(clue);
    }

    pub(super) fn on_the_line(
        &mut self,
        state: State,
        literals: &[Literal],
        x: &Variable,
    ) -> Result<Proof, Stuck> {
        self.need(self.refuter.start("intervals and derivatives in one variable"))?;
        let line = Piece { x: x.clone(), ends: [None, None] };
        self.need(terms_of(literals).try_for_each(|term| Curve::new(term, x).map(drop)))?;
        self.across(state, literals, &line, &special_points(literals, &line))
    }

    /// Before the first of `points`, at it, and after it.
    fn across(
        &mut self,
        state: State,
        literals: &[Literal],
        piece: &Piece,
        points: &[End],
    ) -> Result<Proof, Stuck> {
        let Some((point, later)) = points.split_first() else { return self.cover(state, literals, piece) };
        let x = Expr::variable(&piece.x);
        self.either(state, literals, &fill("a < b", &[&x, &point.at])?, |this, is_before, state, literals| {
            if is_before {
                return this.cover(state, &literals[1..], &piece.with_end(1, point.clone()));
            }
            this.either(
                state,
                &literals,
                &fill("a > b", &[&x, &point.at])?,
                |this, is_after, mut state, literals| {
                    if is_after {
                        return this.across(state, &literals[2..], &piece.with_end(0, point.clone()), later);
                    }
                    this.fact(&mut state, &fill("a = b", &[&x, &point.at])?, crate::refute::Effort::Linear)?;
                    let proof = this.contradict_with(state, &literals[2..], &x, &point.at);
                    proof.inspect_err(|_| {
                        this.suspect(
                            &piece.x,
                            terms::rational(&point.at).map_or(Value::Term(point.at.clone()), Value::Exact),
                        )
                    })
                },
            )
        })
    }

    /// A point to cut at, such that one literal fails all the way to it; or a point where none fails.
    fn next_cut(failures: &[Failure], samples: &[f64]) -> Option<Result<Rational, Rational>> {
        let stop = |failure: &Failure| samples.iter().position(|x| failure.is_at(*x) == Some(false));
        let (first, place) = failures
            .iter()
            .filter_map(|failure| Some((failure, stop(failure)?)))
            .max_by_key(|(_, place)| *place)?;
        let edge = if place == 0 { samples[0] } else { first.edge(samples[place - 1], samples[place]) };
        let earlier =
            |failure: &Failure| match samples[..place].iter().rfind(|x| failure.is_at(**x) == Some(false)) {
                Some(before) => failure.edge(edge, *before),
                None => samples[0],
            };
        let next = failures
            .iter()
            .filter(|failure| failure.is_at(edge) == Some(true))
            .map(earlier)
            .min_by(f64::total_cmp);
        let Some(start) = next.filter(|start| *start < edge) else {
            let holds = |x: &f64| failures.iter().all(|failure| failure.is_at(*x) == Some(false));
            let end = samples[place..].iter().copied().take_while(holds).take(40).last().unwrap_or(edge);
            return simplest(0.9 * edge + 0.1 * end, 0.1 * edge + 0.9 * end).map(Err);
        };
        let room = (edge - start).min(edge.abs() + 1.0);
        simplest(edge - 0.7 * room, edge - 0.3 * room).map(Ok)
    }

    fn cover(&mut self, mut state: State, literals: &[Literal], piece: &Piece) -> Result<Proof, Stuck> {
        let ways = literals
            .iter()
            .flat_map(|literal| [(literal, -1), (literal, 1)])
            .filter(|(literal, signum)| !literal.row.sign.allows(*signum));
        let failure = |(literal, signum)| {
            Curve::new(&Literal::clone(literal).term, &piece.x).map(|curve| Failure {
                literal,
                signum,
                curve,
            })
        };
        let (mut failures, samples): (Vec<_>, _) = (ways.filter_map(failure).collect(), piece.samples());
        failures.sort_by_key(|failure| terms::is_analytic(&failure.literal.term));
        let whole =
            failures.iter().filter(|failure| samples.iter().all(|x| failure.is_at(*x) != Some(false)));
        let mut outcome = None;
        for Failure { literal, signum, .. } in whole {
            let (mut own, term) = (state.inner(), terms::signed(&literal.term, *signum)?);
            let shown = self.show(&mut own, piece, &term, literal.row.sign != Sign::Positive);
            let row = self.need(Row::constant(&i64::from(-signum).into()).times(&literal.row))?;
            match shown {
                Ok(shown) => return Ok(state.then(own.then(clash(&row, &shown)?))),
                Err(stuck) => outcome = Some(stuck),
            }
        }
        outcome.map_or(Ok(()), Err)?;
        match self.need(Self::next_cut(&failures, &samples))? {
            Ok(cut) => self.deeper(|this| {
                this.cut(state, piece, &cut, |this, _, state, part| this.cover(state, literals, part))
            }),
            Err(point) => {
                self.suspect(&piece.x, Value::Exact(point));
                self.need(None)
            }
        }
    }
}
