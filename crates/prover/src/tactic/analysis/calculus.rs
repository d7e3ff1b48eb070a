//! Signs by the mean value theorem: an increasing function that starts at zero or above is never negative.

use super::super::state::State;
use super::super::{Stuck, Tactic};
use super::clash;
use super::normal::Split;
use super::piece::{Behaviour, End, Piece};
use super::sign::{Method, Wanted};
use crate::float::Curve;
use crate::refute::{Effort, Row, Value};
use crate::terms::{self, above_zero, fill, is, parts, signed, tidied};
use crate::{Algebra, Rational};
use oneprice_kernel::{Axiom, Expr, Op, Proof, Rule, Sort, Variable, differentiate};

/// The sign of a step from the end at `side` into the piece.
fn inward(side: usize) -> i32 {
    1 - 2 * side as i32
}

/// The slope of `term` as it goes inward from `side`, and the conditions under which it has one.
fn slope(term: &Expr, x: &Variable, side: usize) -> Result<(Expr, Vec<Expr>), Stuck> {
    let mut conditions = Vec::new();
    let slope = differentiate(term, x, &mut conditions)?;
    Ok((tidied(&signed(&slope, inward(side))?)?, conditions))
}

impl Tactic<'_> {
    /// Learns that on all of the piece the term is smooth, and its slope inward from `side` has the wanted sign.
    fn learn_slope(&mut self, state: &mut State, wanted: Wanted, side: usize) -> Result<(), Stuck> {
        let mut own = state.bare();
        let piece = Piece {
            x: own.declare(&Variable { name: "t".into(), sort: Sort::Real }),
            ..wanted.piece.clone()
        };
        let term = wanted.piece.at(wanted.term, &Expr::variable(&piece.x))?;
        let (slope, mut conclusions) = slope(&term, &piece.x, side)?;
        let range = Expr::new(Op::And, piece.bounds()?)?;
        own.steps.push(crate::refute::unlabelled(Rule::Fix(piece.x.clone())));
        self.add(&mut own, Rule::Assume, &range)?;
        self.aside(|this| {
            conclusions
                .iter()
                .try_for_each(|condition| this.show_size(&mut own, &piece, &parts(condition)[0]).map(drop))?;
            this.show(&mut own, &piece, &slope, wanted.strict)
        })?;
        conclusions.push(above_zero(&slope, wanted.strict)?);
        let conclusion = Expr::new(Op::And, conclusions)?;
        let proof = self.finish(own, &conclusion, Effort::Linear)?;
        let lemma = range.implies(conclusion)?.quantify(&Op::Forall, std::slice::from_ref(&piece.x))?;
        self.add(state, Rule::Have(lemma.clone(), proof), &lemma)
    }

    /// The row of f(`to`) - f(`from`), where `to` lies further from `side`, and the slope is known between them.
    fn rise(
        &mut self,
        state: &mut State,
        wanted: Wanted,
        side: usize,
        [from, to]: [&Expr; 2],
    ) -> Result<Row, Stuck> {
        let (t, mut own) =
            (state.bare().declare(&Variable { name: "t".into(), sort: Sort::Real }), state.inner());
        let f = wanted.piece.at(wanted.term, &Expr::variable(&t))?.bind(&t)?;
        let (low, high) = if side == 0 { (from, to) } else { (to, from) };
        let width = self.fact(&mut own, &above_zero(&high.minus(low)?, wanted.strict)?, Effort::Linear)?;
        let theorem = self.axiom(&mut own, Axiom::MeanValue, vec![f.clone(), low.clone(), high.clone()])?;
        self.detach(&mut own, &theorem, Effort::Linear)?;
        let point = Expr::variable(self.need(own.scope.last())?);
        self.instantiate(&mut own, std::slice::from_ref(&point))?;
        self.settle(&mut own);
        let derivative = Expr::new(Op::Derivative, [f.clone(), point.clone()])?;
        self.unfold(&mut own, &derivative, Effort::Linear)?;
        let mean = fill("a - b = c*d", &[&f.at(high)?, &f.at(low)?, &derivative, &high.minus(low)?])?;
        let mean = self.fact(&mut own, &mean, Effort::Linear)?;
        let steep = self.fact(
            &mut own,
            &above_zero(&signed(&derivative, inward(side))?, wanted.strict)?,
            Effort::Linear,
        )?;
        state.steps.append(&mut own.steps);
        state.scope = own.scope;
        let mean = Row::constant(&i64::from(inward(side)).into()).times(&mean);
        self.need(mean.zip(steep.times(&width)).and_then(|(mean, gain)| mean.plus(&gain)))
    }

    /// From the value at the end at `side`, and the slope from there on.
    fn rise_from_the_end(&mut self, mut state: State, wanted: Wanted, side: usize) -> Result<Proof, Stuck> {
        let (piece, x) = (wanted.piece, Expr::variable(&wanted.piece.x));
        let start = self.need(piece.ends[side].clone())?;
        let closed = piece.with_end(side, End { is_closed: true, ..start.clone() });
        let is_above = piece.behaviour(wanted.term, side) == Behaviour::Positive;
        let mut own = state.bare();
        let value =
            self.fact(&mut own, &above_zero(&piece.at(wanted.term, &start.at)?, is_above)?, Effort::Full)?;
        own = State {
            steps: own.steps,
            rows: self.ends(&mut state, piece)?.into_iter().map(|end| end.row).collect(),
            ..state.bare()
        };
        let must_rise = wanted.strict && !is_above;
        let is_steep =
            must_rise && piece.behaviour(&slope(wanted.term, &piece.x, side)?.0, side) == Behaviour::Positive;
        let whole = Wanted { piece: &closed, strict: is_steep, ..wanted };
        self.learn_slope(&mut own, whole, side)?;
        let gain = if must_rise && !is_steep {
            // The mean slope may be at the end itself, where it is zero. So the rise is in the second half.
            let middle = fill("(a + b)/2", &[&start.at, &x])?;
            let first = self.rise(&mut own, whole, side, [&start.at, &middle])?;
            self.learn_slope(&mut own, wanted, side)?;
            let second = self.rise(&mut own, wanted, side, [&middle, &x])?;
            self.need(first.plus(&second))?
        } else {
            self.rise(&mut own, whole, side, [&start.at, &x])?
        };
        let denial = self.deny(&mut own, wanted)?;
        Ok(state.then(own.then(clash(&denial.row, &self.need(gain.plus(&value))?)?)))
    }

    /// Where the function is zero at the end at `side`, and smooth there.
    pub(super) fn rise_from_a_zero(
        &mut self,
        state: State,
        wanted: Wanted,
        side: usize,
    ) -> Result<Proof, Stuck> {
        let (piece, (slope, conditions)) = (wanted.piece, slope(wanted.term, &wanted.piece.x, side)?);
        let is_clear = |condition: &Expr| {
            matches!(piece.behaviour(&parts(condition)[0], side), Behaviour::Positive | Behaviour::Negative)
        };
        self.need(conditions.iter().all(is_clear).then_some(()))?;
        self.near_the_end(state, (wanted, side), &[&slope], &|this, state, wanted| {
            this.rise_from_the_end(state, wanted, side)
        })
    }

    /// The term as `others + factor * power` of its outermost logarithm, unless the factor is a number.
    fn around_a_logarithm(&mut self, wanted: Wanted) -> Option<[Expr; 3]> {
        let value = self.refuter.atoms.polynomial(wanted.term).ok()?;
        let is_varying = |atom: &u32| {
            self.refuter
                .atoms
                .term(*atom)
                .is_some_and(|term| is(term, &Op::Ln) && term.mentions(&wanted.piece.x))
        };
        let atom = value.variables().into_iter().rfind(is_varying)?;
        let leading = value.coefficients_in(atom).pop().filter(|leading| leading.degree() > 0)?;
        let power = oneprice_kernel::Polynomial::variable(atom).pow(value.degree_in(atom));
        let [others, factor, power] = [&(&value - &(&leading * &power)), &leading, &power]
            .map(|part| self.refuter.atoms.write(part).ok());
        Some([others?, factor.filter(|factor| factor.mentions(&wanted.piece.x))?, power?])
    }

    /// Uses `method` with the factor of a logarithm divided out, so that the slope has that logarithm no more. It
    /// does so where the factor keeps its sign up to the ends at `sides`.
    pub(super) fn isolated(
        &mut self,
        mut state: State,
        wanted: Wanted,
        sides: &[usize],
        method: Method<Self>,
    ) -> Result<Proof, Stuck> {
        let divided = self.around_a_logarithm(wanted).and_then(|[others, factor, power]| {
            let signum = wanted.piece.signum(&factor)?;
            let size = signed(&factor, signum).ok()?;
            let is_clear =
                sides.iter().all(|side| wanted.piece.behaviour(&size, *side) == Behaviour::Positive);
            Some((others, size, signed(&power, signum).ok()?)).filter(|_| is_clear)
        });
        let Some((others, size, power)) = divided else { return method(self, state, wanted) };
        let (size_row, share) =
            (self.show(&mut state, wanted.piece, &size, true)?, fill("a/b", &[&others, &size])?);
        let divided = share.plus(&power)?;
        let proof = method(self, state.inner(), Wanted { term: &divided, ..wanted })?;
        let shown = self.granted(&mut state, &above_zero(&divided, wanted.strict)?, proof)?;
        self.unfold(&mut state, &share, Effort::Linear)?;
        let equation = self.fact(&mut state, &fill("a = b*c", &[&others, &size, &share])?, Effort::Linear)?;
        let (denial, whole) = (
            self.deny(&mut state, wanted)?,
            size_row.times(&shown).and_then(|product| product.plus(&equation)),
        );
        Ok(state.then(clash(&denial.row, &self.need(whole)?)?))
    }

    /// Uses `method` next to the end at `side`, where `terms` are positive up to the other end too.
    fn clear_of_zeros(
        &mut self,
        state: State,
        (wanted, side): (Wanted, usize),
        terms: &[&Expr],
        method: Method<Self>,
    ) -> Result<Proof, Stuck> {
        let has_room = terms.iter().all(|term| wanted.piece.behaviour(term, 1 - side) == Behaviour::Positive);
        if has_room || wanted.piece.reach(side, terms) != Some(None) {
            return self.near_the_end(state, (wanted, side), terms, method);
        }
        let middle = self.need(wanted.piece.middle())?;
        self.cut(state, wanted.piece, &middle, |this, _, state, piece| {
            this.sign_proof(state, Wanted { piece, ..wanted })
        })
    }

    /// Where the function rises toward the end at `side`.
    pub(super) fn toward_the_end(
        &mut self,
        state: State,
        wanted: Wanted,
        side: usize,
    ) -> Result<Proof, Stuck> {
        let rising = |this: &mut Self, state, wanted: Wanted| {
            let (slope, _) = slope(wanted.term, &wanted.piece.x, 1 - side)?;
            this.near_the_end(state, (wanted, side), &[&slope], &|this, state, wanted| {
                this.rise_from_the_end(state, wanted, 1 - side)
            })
        };
        let Some([_, factor, _]) = self.around_a_logarithm(wanted) else {
            return rising(self, state, wanted);
        };
        let size = signed(&factor, if wanted.piece.reach(side, &[&factor]).is_some() { 1 } else { -1 })?;
        self.clear_of_zeros(state, (wanted, side), &[&size], &|this, state, wanted| {
            this.isolated(state, wanted, &[1 - side], &rising)
        })
    }

    /// Compares b exp(g) with a through g + ln(b) and ln(a).
    pub(super) fn by_logarithms(
        &mut self,
        state: State,
        wanted: Wanted,
        side: usize,
    ) -> Result<Proof, Stuck> {
        let exp = self.need(wanted.functions().pop().filter(|exp| is(exp, &Op::Exp)))?;
        let (value, atom) = (
            self.refuter.atoms.polynomial(wanted.term)?,
            self.refuter.atoms.polynomial(&exp)?.variables().pop_first(),
        );
        let [rest, factor] =
            self.need(atom.and_then(|atom| <[_; 2]>::try_from(value.coefficients_in(atom)).ok()))?;
        let (rest, factor) = (self.refuter.atoms.write(&rest)?, self.refuter.atoms.write(&factor)?);
        let signum = if wanted.piece.reach(side, &[&factor]).is_some() { 1 } else { -1 };
        let (a, b, g) =
            (tidied(&signed(&rest, -signum)?)?, tidied(&signed(&factor, signum)?)?, &parts(&exp)[0]);
        let gap = signed(&fill("c + ln(b) - ln(a)", &[&a, &b, g])?, signum)?;
        self.clear_of_zeros(state, (wanted, side), &[&a, &b], &|this, mut state, wanted| {
            let (a_row, b_row) = (
                this.show(&mut state, wanted.piece, &a, true)?,
                this.show(&mut state, wanted.piece, &b, true)?,
            );
            let mut inner = state.inner();
            let (known, denial) = (
                this.ends(&mut inner, wanted.piece)?,
                this.deny(&mut inner, Wanted { term: &gap, ..wanted })?,
            );
            let denial = this
                .normalised(&mut inner, &known, std::slice::from_ref(&denial), Split::Logarithms)
                .and_then(|mut all| all.pop())
                .unwrap_or(denial);
            let simpler =
                this.show(&mut inner, wanted.piece, &tidied(&signed(&denial.term, -1)?)?, wanted.strict)?;
            let gap_row = this.granted(
                &mut state,
                &above_zero(&gap, wanted.strict)?,
                inner.then(clash(&denial.row, &simpler)?),
            )?;
            let bounds = this.lemma(&mut state, "exp-by-logarithms", &[&a, &b, g])?;
            let (tangent, size) = if signum > 0 {
                (&parts(&bounds)[0], Some(a_row))
            } else {
                (&parts(&bounds)[1], b_row.times(&this.show(&mut state, wanted.piece, &exp, true)?))
            };
            let tangent = this.fact(&mut state, tangent, Effort::Linear)?;
            let (denial, whole) =
                (this.deny(&mut state, wanted)?, size.and_then(|size| size.times(&gap_row)?.plus(&tangent)));
            Ok(state.then(clash(&denial.row, &this.need(whole)?)?))
        })
    }

    /// On a bounded piece where intervals alone are too coarse: monotone parts, and a tiny one at each turn.
    pub(super) fn by_monotone_parts(&mut self, state: State, wanted: Wanted) -> Result<Proof, Stuck> {
        let (piece, (slope, _)) = (wanted.piece, slope(wanted.term, &wanted.piece.x, 0)?);
        let curve = self.need(Curve::new(&slope, &piece.x))?;
        let signs: Vec<_> = piece.samples().into_iter().filter_map(|x| Some((x, curve.signum(x)?))).collect();
        let first = self.need(signs.first())?.1;
        let lowest_side = usize::from(first < 0);
        let Some(turn) = signs.windows(2).find(|pair| pair[1].1 != first) else {
            return self.rise_from_the_end(state, wanted, lowest_side);
        };
        let mut ends = [self.need(Rational::from_f64(turn[0].0))?, self.need(Rational::from_f64(turn[1].0))?];
        let signum = |term: &Expr, at: &Rational| terms::closed_signum(&piece.at(term, &at.expr()).ok()?);
        for round in 0..200 {
            let step = &(&ends[1] - &ends[0]) * &Rational::ratio(1, 8);
            let centre = ends[0].midpoint(&ends[1]);
            let middle = Rational::simplest_between(&(&centre - &step), &(&centre + &step));
            if signum(wanted.term, &middle) != Some(1) {
                self.suspect(&piece.x, Value::Exact(middle));
                break;
            }
            match self.need(signum(&slope, &middle))? {
                0 => ends = [&middle - &step, &middle + &step],
                sign => ends[usize::from(sign != first)] = middle,
            }
            let tiny = Piece { ends: ends.clone().map(|end| End::new(end.expr(), true)), x: piece.x.clone() };
            let is_enough = |whole: Expr| oneprice_kernel::evaluate(&whole, 256, 0, 500_000).is_ok();
            if round > 1 && tiny.throughout(&above_zero(wanted.term, true)?).is_some_and(is_enough) {
                return self.cut(state, piece, &ends[0], |this, side, state, piece| match side {
                    0 => this.rise_from_the_end(state, Wanted { piece, ..wanted }, lowest_side),
                    _ => this.cut(state, piece, &ends[1], |this, side, state, piece| match side {
                        0 => this.by_halving(state, Wanted { piece, ..wanted }),
                        _ => this.deeper(|this| this.by_monotone_parts(state, Wanted { piece, ..wanted })),
                    }),
                });
            }
        }
        self.need(None)
    }
}
